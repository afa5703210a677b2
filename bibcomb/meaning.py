"""The pieces that a dialect's rules of meaning are made of."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import normalize

from attrs import field, frozen

from bibcomb._core.diagnostics import Problem

if TYPE_CHECKING:
    from bibcomb._core.kinds import Kind
    from bibcomb._resolving.record import Record

_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
MONTH_NAMES: Mapping[str, str] = MappingProxyType({name[:3].lower(): name for name in _MONTHS})
MONTH_NUMBERS: Mapping[str, str] = MappingProxyType(
    {macro: str(number) for number, macro in enumerate(MONTH_NAMES, 1)}
)

_SPACES = re.compile("   *")
_LINE_ENDS = "\n\r\f\v\x85\u2028\u2029"
_UNFOLDED = (
    rf'[{_LINE_ENDS}][^{{}}()"\\]*+'  # from a line end to the next sign that the lexer stops at
    rf'|(?<![^{{}}()"])\t(?![^{{}}()"{_LINE_ENDS}])'  # a tab alone between two such signs
)
_TO_SPACE = dict.fromkeys(map(ord, _LINE_ENDS + "\t"), " ")
_TO_LOWER = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}


def as_written(text: str) -> str:
    """Leave a text as it is, where a dialect asks for a function that rewrites it.

    Args:
        text: A name, a key or a piece of a value.

    Returns:
        The same text.
    """
    return text


def ascii_lower(text: str) -> str:
    """Put A to Z in lower case and leave all other letters, as BibTeX does.

    Args:
        text: A name or a key.

    Returns:
        The text in that lower case.
    """
    return text.lower() if text.isascii() else text.translate(_TO_LOWER)


def nfc(text: str) -> str:
    """Compose each letter with its accents.

    Args:
        text: Any text.

    Returns:
        The text in Unicode's normal form C.
    """
    return text if text.isascii() else normalize("NFC", text)


def concatenate(*pieces: str) -> str:
    """Join the pieces of a value, and keep all their blanks.

    Args:
        *pieces: The texts that `#` joins, with their macros expanded.

    Returns:
        The value.
    """
    return "".join(pieces)


def squeeze(*pieces: str) -> str:
    """Join the pieces of a value, and make each run of spaces, tabs and line ends one space.

    Args:
        *pieces: The texts that `#` joins, with their macros expanded.

    Returns:
        The value, which may still start or end with a space.
    """
    text = "".join(pieces)
    if "\n" in text or "\t" in text or "\r" in text:
        text = text.replace("\n", " ").replace("\t", " ").replace("\r", " ")
    return _SPACES.sub(" ", text)


def squeeze_and_trim(*pieces: str) -> str:
    """Join the pieces of a value as `squeeze` does, and remove a space at either end.

    Args:
        *pieces: The texts that `#` joins, with their macros expanded.

    Returns:
        The value.
    """
    text = "".join(pieces)
    if "\n" in text or "\t" in text or "\r" in text or "  " in text:
        text = squeeze(text)
    return text.strip(" ")


def unfold_lines(text: str) -> str:
    r"""Replace each line end with a space, as btparse, the lexer of biber, does.

    A tab stays, except after a line end (up to the next of `{}()"\`) or alone between two of
    `{}()"`. There it becomes a space too.

    Args:
        text: One piece of a value.

    Returns:
        The piece on one line.
    """
    if "\t" in text:
        return re.sub(_UNFOLDED, lambda found: found[0].translate(_TO_SPACE), text)
    for line_end in _LINE_ENDS:
        if line_end in text:
            text = text.replace(line_end, " ")
    return text


class Spacing(NamedTuple):
    """How the pieces of a value become one string.

    Args:
        field: Joins the pieces of a field.
        macro: Joins the pieces of an `@string`.
        preamble: Joins the pieces of an `@preamble`.
        literal: First rewrites each piece that is written out, but not a macro's text.
    """

    field: Callable[..., str] = squeeze_and_trim
    macro: Callable[..., str] = squeeze
    preamble: Callable[..., str] = squeeze
    literal: Callable[[str], str] = as_written


class Veto(NamedTuple):
    """A tool's objection to values that hold a certain text, which costs nothing in other files.

    Args:
        trigger: That text.
        judge: Gets the field's name and such a value, and gives a problem or None.
    """

    trigger: str
    judge: Callable[[str, str], Problem | None]


class Objection(NamedTuple):
    """What a tool fails on, or loses, in one entry.

    Args:
        problem: What to report. Its message may use `$tool`, `$key`, `$field` and `$value`.
        record: The entry.
        field: The field that the diagnostic points at, or None for the entry as a whole.
        offset: The place in that field's value.
        details: The text for each further `$name` in the message or the hint.
        drops_entry: Whether the tool leaves the entry out because of this.
    """

    problem: Problem
    record: Record
    field: str | None = None
    offset: int = 0
    details: Mapping[str, object] = MappingProxyType({})
    drops_entry: bool = False


@frozen(kw_only=True)
class Judges:
    """What a tool objects to in a file whose syntax it has accepted.

    Args:
        entries: Gets all records, before inheritance, and gives its objections to them.
        piece: Gets a field's name and one braced or quoted piece of its value, also from a macro
            or from a repeated field, and gives a problem or None.
        problems: Each replaces the built-in problem that has its code, such as `repeated-key`,
            `repeated-field` or `undefined-macro`. This is how a warning is made an error.
        hidden_types: The types of entry that can be inherited from, but are then left out.
    """

    entries: Callable[[Sequence[Record]], Iterable[Objection]] | None = None
    piece: Callable[[str, str], Problem | None] | None = None
    problems: tuple[Problem, ...] = ()
    hidden_types: tuple[str, ...] = ()


def _kinds(given: Mapping[str, str]) -> Mapping[str, Kind]:
    if not given:
        return {}  # the usual case, which then imports nothing
    from bibcomb._core.kinds import Kind

    for name, kind in given.items():
        if kind not in list(Kind):
            known = ", ".join(Kind)
            raise ValueError(f"the field {name!r} has the kind {kind!r}, which is none of {known}")
    return {name.lower(): Kind(kind) for name, kind in given.items()}


def _requirements(given: Mapping[str, str]) -> Mapping[str, str]:
    return {name.lower(): required.lower() for name, required in given.items()}


@frozen(kw_only=True, eq=False)
class Declarations:
    """Fields and entry types beyond the standard ones, as a biblatex style's data model has them.

    Args:
        fields: Each field's kind, such as `"names"`, `"date"`, `"literal"` or `"verbatim"`.
        types: The fields that each type requires, such as `"director|producer title"`.

    Raises:
        ValueError: A kind is unknown. The message lists them all.
    """

    fields: Mapping[str, Kind] = field(factory=dict, converter=_kinds)
    types: Mapping[str, str] = field(factory=dict, converter=_requirements)


__all__ = [
    "MONTH_NAMES",
    "MONTH_NUMBERS",
    "Declarations",
    "Judges",
    "Objection",
    "Spacing",
    "Veto",
    "as_written",
    "ascii_lower",
    "concatenate",
    "nfc",
    "squeeze",
    "squeeze_and_trim",
    "unfold_lines",
]
