"""The tools that a file is mended for. Their dialects are asked what they make of a short text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import TypeVar

from attrs import evolve

from bibcomb._core.diagnostics import Diagnostic, ParseError, Problem, has_errors
from bibcomb._core.limits import LimitError, Limits
from bibcomb._core.nodes import Block, Entry, Invalid, Preamble, StringDef
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import get_dialect
from bibcomb._reading.reader import Reader, Reading
from bibcomb._resolving.bibliography import Bibliography, resolve
from bibcomb.meaning import nfc

DEFAULT_TARGETS = ("bibtex", "biber")
TargetNames = str | Dialect | Iterable[str | Dialect] | None

T = TypeVar("T")

ENDS_EARLY = Problem("unbalanced-braces", "$tool ends the entry inside this value")

ITEMS = (Entry, StringDef, Preamble)

# The real biber crashes on a NUL in an item and on Unicode's noncharacters. Its dialect fails only
# on a NUL in a value.
_PLANE_ENDS = "".join(chr(plane << 16 | end) for plane in range(17) for end in (0xFFFE, 0xFFFF))
UNSTORABLE = re.compile(f"[\0\ufdd0-\ufdef{_PLANE_ENDS}]")


def choose_targets(names: TargetNames) -> list[Dialect]:
    """The dialects for a name, names with commas between them, or a collection."""
    if isinstance(names, str):
        names = names.replace(",", " ").split()
    elif isinstance(names, Dialect):
        names = [names]
    if not (dialects := [*map(get_dialect, DEFAULT_TARGETS if names is None else names)]):
        raise ValueError("targets must name at least one dialect")
    return list(dict.fromkeys(dialects))


def _comparable(target: Dialect, home: Dialect) -> Dialect:
    """The dialect without two differences that no edit to the file should remove.

    What `jan` stands for is a convention, and an undefined macro may be defined elsewhere.
    """
    if target.undefined_macros == "empty":
        target = evolve(target, undefined_macros=home.undefined_macros)
    # A dialect that judges an entry's date needs its months as its tool has them.
    return target if target.refiners.entry_date else evolve(target, macros=home.macros)


def refined(refiner: Callable[[str], T], text: str) -> T | ParseError:
    """The refiner's reading of the text, or the error with which it refuses it."""
    try:
        return refiner(text)
    except LimitError:
        raise
    except ParseError as error:
        return error


def keeps_blanks(dialect: Dialect) -> bool:
    """Whether the tool leaves the blanks in a value for a later stage to tidy."""
    return dialect.spacing.macro("a  b") != "a b"


class Targets:
    """The target dialects, and `home`: the forgiving one, which says what the file means."""

    def __init__(self, home: Dialect, dialects: Sequence[Dialect], limits: Limits) -> None:
        self.home, self.limits = home, limits
        self.dialects = [_comparable(dialect, home) for dialect in dialects]
        self.everyone = [home, *self.dialects]
        self.need_utf8 = any(dialect.encodings == "utf-8" for dialect in dialects)
        # How messages refer to them.
        self.tools = {1: dialects[0].tool, 2: "both tools"}.get(len(dialects), "all the tools")
        self.accept = cache(self._accept)
        self.objections = cache(self._objections)
        self.holds_key = cache(self._holds_key)
        self.holds_type = cache(self._holds_type)
        self.holds_field = cache(self._holds_field)
        self.holds_macro = cache(self._holds_macro)
        self._is_letter = cache(lambda char: char.isprintable() and self._holds_key(f"a{char}a"))

    def read(self, source: Source, dialect: Dialect, keys: set[str] | None = None) -> Reading:
        return Reader(source, dialect, self.limits, keys).read()

    def resolve(self, readings: Sequence[Reading], dialect: Dialect) -> Bibliography:
        return resolve(readings, dialect, "collect", self.limits, False, None)

    def _all_read(
        self, text: str, test: Callable[[Block, Dialect], bool], only: Dialect | None = None
    ) -> bool:
        source = Source(text)
        for dialect in [only] if only else self.everyone:
            _, blocks, diagnostics = self.read(source, dialect)
            if len(blocks) != 1 or has_errors(diagnostics) or not test(blocks[0], dialect):
                return False
        return not UNSTORABLE.search(text)

    def _accept(self, item: str) -> bool:
        """Whether every tool reads this text as one item, without an error."""
        return self._all_read(item, lambda block, _: type(block) in ITEMS)

    def is_own_syntax(self, item: str) -> bool:
        """Whether the targets all read this item, though neither BibTeX nor biber can."""

        def reads(dialect: Dialect) -> bool:
            return self._all_read(item, lambda block, _: type(block) in ITEMS, dialect)

        return all(map(reads, self.dialects)) and not any(map(reads, choose_targets(None)))

    def _objections(self, kind: str, fields: str) -> list[Diagnostic]:
        """What the targets report on an entry of this type with these fields."""
        source, found = Source(f"@{kind}{{k, {fields}, last = 1}}\n"), list[Diagnostic]()
        for dialect in self.dialects:
            bib = self.resolve([self.read(source, dialect)], dialect)
            found += bib.diagnostics
            if bib.ok and any("last" not in record for record in bib.records):
                found.append(source.diagnose(ENDS_EARLY, 0, tool=dialect.tool))
        return found

    def _holds_key(self, key: str, only: Dialect | None = None) -> bool:
        # The real biber takes the key 0 for none at all, a bug that its dialect does not share.
        return key not in ("", "0" * (not only)) and self._all_read(
            f"@misc{{{key},}}", lambda block, _: type(block) is Entry and block.key == key, only
        )

    def _is_named(self, read: str, meant: str, dialect: Dialect) -> bool:
        return read == meant and nfc(dialect.fold_name(read)) == nfc(self.home.fold_name(meant))

    def _holds_type(self, name: str) -> bool:
        return self._all_read(
            f"@{name}{{k,}}",
            lambda block, by: type(block) is Entry and self._is_named(block.type, name, by),
        )

    def _holds_field(self, name: str) -> bool:
        def test(block: Block, dialect: Dialect) -> bool:
            fields = block.fields if type(block) is Entry else ()
            return len(fields) == 1 and self._is_named(fields[0].name, name, dialect)

        return self._all_read(f"@misc{{k, {name} = 1}}", test)

    def _holds_macro(self, name: str, only: Dialect | None = None) -> bool:
        return self._all_read(
            f"@string{{{name} = 1}}",
            lambda block, _: type(block) is StringDef and block.name == name,
            only,
        )

    def respell(self, word: str, holds: Callable[[str], bool], joiner: str = "-") -> str:
        """The nearest word that the tools hold. Blanks become the joiner, and odd signs go."""
        pieces = ("".join(filter(self._is_letter, piece)) for piece in re.split(r"[\s,]+", word))
        kept = joiner.join(filter(None, pieces))
        stems = (kept, re.sub(r"[^A-Za-z0-9_-]", "", kept), re.sub("[^A-Za-z]", "", kept))
        spellings = (each for stem in stems if stem for each in (stem, f"x{joiner}{stem}"))
        return next(filter(holds, spellings), "x")

    def pass_over(self, text: str, before_item: bool = True) -> bool:
        """Whether no tool finds an item or an error in this text, or misses the next item."""
        source = Source(text + "\n\n" + "@misc{k,}\n" * before_item)
        for dialect in self.dialects:
            _, blocks, diagnostics = self.read(source, dialect)
            starts = [block.span.start for block in blocks if type(block) in (*ITEMS, Invalid)]
            if starts != [len(text) + 2] * before_item or has_errors(diagnostics):
                return False
        return True

    def space_alike(self, text: str) -> bool:
        """Whether the tools all make the same of the blank space in this text."""
        tidy = (dialect for dialect in self.everyone if not keeps_blanks(dialect))
        return len({nfc(dialect.spacing.macro(text)) for dialect in tidy}) == 1
