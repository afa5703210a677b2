"""Checks for the authors of dialects. They need no test framework."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from random import Random

from bibcomb._core.diagnostics import has_errors
from bibcomb._core.limits import Limits
from bibcomb._core.nodes import Block, Entry, Invalid, Junk, Preamble, StringDef
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import get_dialect
from bibcomb._reading.reader import Reader, Reading
from bibcomb._resolving.bibliography import resolve
from bibcomb.combinators._grammar import literals_of
from bibcomb.testing._samples import (
    PLAIN_ENTRIES,
    any_file,
    damage,
    each_substitution,
    nearly_sound_item,
    odd_item,
    sound_file,
)

_Fault = tuple[str, str]  # what is wrong, and the details


def check_dialect(
    dialect: str | Dialect, *, examples: Iterable[str] = (), count: int = 2000, seed: int = 0
) -> None:
    """Try a dialect on generated files, sound and damaged, for what every dialect must do.

    - The blocks add up to the text, and each span shows its node's text.
    - Reading by patterns and step by step gives the same blocks, diagnostics and records.
    - No text raises an exception, and text that cannot be read comes with an error.
    - Of a sound file, no entry, field or piece of a value is left out without a diagnostic.

    Args:
        dialect: The dialect, or its name.
        examples: Texts in the dialect's own syntax. They are tried as they are, and damaged.
        count: How many random files to try, besides a few hundred fixed ones.
        seed: The same seed gives the same files.

    Raises:
        AssertionError: The dialect fails. The message says how, and has a short text that shows it.
        LookupError: No dialect has this name.
    """
    chosen, random = get_dialect(dialect), Random(seed)
    given = [examples] if isinstance(examples, str) else list(examples)
    for text in [*PLAIN_ENTRIES, *(sound_file(random) for _ in range(count // 10))]:
        if fault := _fault_in(text, chosen) or _silent_loss(_read(text, chosen)):
            raise _failure(chosen, fault, text)
    has_read_an_entry = False
    for text in [*given, *_any_texts(random, count - count // 10, given, chosen)]:
        if fault := _fault_in(text, chosen):
            text = _shortened(text, chosen, fault)
            raise _failure(chosen, _fault_in(text, chosen) or fault, text)
        has_read_an_entry = has_read_an_entry or _has_entry(_read(text, chosen))
    if not has_read_an_entry:
        raise AssertionError(f"{chosen.name} read no entry at all: pass examples= in its syntax")


def _failure(dialect: Dialect, fault: _Fault, text: str) -> AssertionError:
    return AssertionError(f"{dialect.name}: {fault[0]}\n  text: {text!r}\n  {fault[1]}")


def _any_texts(random: Random, count: int, examples: list[str], dialect: Dialect) -> Iterator[str]:
    own_signs = literals_of(dialect.grammar)
    yield from each_substitution(own_signs)
    for _ in range(count):
        kind = random.random()
        if kind < 0.15 and examples:
            yield damage(random, random.choice(examples), own_signs)
        elif kind < 0.35:
            yield any_file(random)
        elif kind < 0.45:
            yield damage(random, sound_file(random), own_signs)
        elif kind < 0.55:
            yield odd_item(random, own_signs)
        else:
            yield nearly_sound_item(random, own_signs)


def _read(text: str, dialect: Dialect, use_patterns: bool = True) -> Reading:
    return Reader(Source(text), dialect, Limits(), use_patterns=use_patterns).read()


def _has_entry(reading: Reading) -> bool:
    return any(type(block) is Entry for block in reading.blocks)


def _fault_in(text: str, dialect: Dialect) -> _Fault | None:
    try:
        readings = _read(text, dialect), _read(text, dialect, use_patterns=False)
        quick, stepwise = (_all_that_is_read(reading, dialect) for reading in readings)
    except Exception as error:
        return f"reading raises {type(error).__name__}", str(error)
    for one, other in zip_longest(quick, stepwise):
        if one != other:
            return "the two speeds differ", f"by patterns:  {one!r}\n  step by step: {other!r}"
    _, blocks, diagnostics = readings[0]
    if (written := "".join(block.text for block in blocks)) != text:
        return "the blocks do not add up to the text", f"they give: {written!r}"
    for block in blocks:
        if not _spans_are_right(block, text):
            return "a span does not show its node's text", repr(block)
        if type(block) is Invalid and not has_errors(diagnostics):
            return "text is not read, and no error says so", repr(block)
    return None


def _all_that_is_read(reading: Reading, dialect: Dialect) -> Sequence[object]:
    bibliography = resolve([reading], dialect, "collect", Limits(), False, None)
    records = [(record.key, dict(record)) for record in bibliography.records]
    return [*reading.blocks, *bibliography.diagnostics, *records]


def _spans_are_right(block: Block, text: str) -> bool:
    shown = [(block.span, block.text)]
    if type(block) is Entry:
        shown += [
            (block.key_span, block.key),
            *((f.value.span, f.value.text) for f in block.fields),
        ]
    return all(text[start:end] == expected for (start, end), expected in shown)


def _silent_loss(reading: Reading) -> _Fault | None:
    """A sound file has no comments in its items, so each word there belongs in some node."""
    faults = [diagnostic.offset for diagnostic in reading.diagnostics]
    for block in reading.blocks:
        if type(block) is Junk and "@book{" in block.text and _has_entry(reading) and not faults:
            return "an entry is taken for junk, without a diagnostic", repr(block)
        kept = _kept_text(block)
        if kept is None or any(block.span.start <= offset <= block.span.end for offset in faults):
            continue
        if _count_letters(kept) < _count_letters(block.text):
            return "part of an item is in no node, and no diagnostic says so", repr(block)
    return None


def _kept_text(block: Block) -> str | None:
    if type(block) is Entry:
        words = [block.type, block.key, *(field.name for field in block.fields)]
        values = [field.value for field in block.fields]
    elif isinstance(block, StringDef | Preamble):
        words = ["string", block.name] if isinstance(block, StringDef) else ["preamble"]
        values = [block.value] if block.value else []
    else:
        return None
    return "".join([*words, *(part.text for value in values for part in value.parts)])


def _count_letters(text: str) -> int:
    return sum(map(str.isalnum, text))


def _shortened(text: str, dialect: Dialect, fault: _Fault) -> str:
    """The text without the stretches that make no difference to the fault."""
    size = len(text) // 2
    while size:
        start = 0
        while start < len(text):
            shorter = text[:start] + text[start + size :]
            if (found := _fault_in(shorter, dialect)) and found[0] == fault[0]:
                text = shorter
            else:
                start += size
        size //= 2
    return text


__all__ = ["check_dialect"]
