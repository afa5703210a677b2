"""Asking the dialects of the target tools what they make of a file, a block or a word."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property

from attrs import evolve

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, has_errors
from bibcomb._core.limits import Limits
from bibcomb._core.nodes import Block, Entry, Field, Invalid, Junk, Preamble, StringDef
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import get_dialect
from bibcomb._loading.document import Document, decoding_of, reading_of, source_of
from bibcomb._reading.reader import Reader, Reading
from bibcomb._resolving.bibliography import Bibliography, resolve
from bibcomb._resolving.places import entry_of
from bibcomb._resolving.record import Record
from bibcomb.meaning import nfc

TARGETS = ("bibtex", "biber")

READ_OTHERWISE = Problem("read-otherwise", "$tool still reads $key otherwise than it was meant")
ITEMS = (Entry, StringDef, Preamble)

# The real biber crashes on a NUL in an item and on Unicode's noncharacters. Its dialect fails only
# on a NUL in a value.
_PLANE_ENDS = "".join(chr(plane << 16 | end) for plane in range(17) for end in (0xFFFE, 0xFFFF))
UNSTORABLE = re.compile(f"[\0\ufdd0-\ufdef{_PLANE_ENDS}]")


class Targets:
    """The target dialects, and the `home` one whose reading they are to share."""

    def __init__(self, home: Dialect, limits: Limits) -> None:
        self.home, self.limits = home, limits
        # What a month's macro stands for is a convention, not a difference.
        self.dialects = [evolve(get_dialect(name), macros=home.macros) for name in TARGETS]
        self.everyone = [home, *self.dialects]
        self.holds_key = cache(self._holds_key)
        self.holds_type = cache(self._holds_type)
        self.holds_field = cache(self._holds_field)
        self.holds_macro = cache(self._holds_macro)
        self._is_letter = cache(lambda char: char.isprintable() and self._holds_key(f"a{char}a"))

    def read(self, source: Source, dialect: Dialect) -> Reading:
        return Reader(source, dialect, self.limits).read()

    def resolve(self, reading: Reading, dialect: Dialect) -> Bibliography:
        return resolve([reading], dialect, "collect", self.limits, False, None)

    def _all_read(self, text: str, test: Callable[[Block, Dialect], bool]) -> bool:
        source = Source(text)
        for dialect in self.everyone:
            _, blocks, diagnostics = self.read(source, dialect)
            if len(blocks) != 1 or has_errors(diagnostics) or not test(blocks[0], dialect):
                return False
        return not UNSTORABLE.search(text)

    def _holds_key(self, key: str) -> bool:
        # The real biber takes the key 0 for none at all, a bug that its dialect does not share.
        return key not in ("", "0") and self._all_read(
            f"@misc{{{key},}}", lambda block, _: type(block) is Entry and block.key == key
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

    def _holds_macro(self, name: str) -> bool:
        return self._all_read(
            f"@string{{{name} = 1}}",
            lambda block, _: type(block) is StringDef and block.name == name,
        )

    def respell(self, word: str, holds: Callable[[str], bool], joiner: str = "-") -> str:
        """The nearest word that the tools hold: what parts words is a joiner, and the rest goes."""
        pieces = ("".join(filter(self._is_letter, piece)) for piece in re.split(r"[\s,]+", word))
        kept = joiner.join(filter(None, pieces))
        return next(filter(holds, (kept, f"x{joiner}{kept}" if kept else "x")), "x")

    def pass_over(self, text: str, before_item: bool = True) -> bool:
        """Does this text give no tool an item or an error, nor cost it the item that follows?"""
        source = Source(text + "\n\n" + "@misc{k,}\n" * before_item)
        for dialect in self.dialects:
            _, blocks, diagnostics = self.read(source, dialect)
            starts = [block.span.start for block in blocks if type(block) in (*ITEMS, Invalid)]
            if starts != [len(text) + 2] * before_item or has_errors(diagnostics):
                return False
        return True

    def space_alike(self, text: str) -> bool:
        return len({nfc(dialect.spacing.macro(text)) for dialect in self.everyone}) == 1


class Survey:
    """A document as its own dialect reads it, beside the targets' readings of the same text."""

    def __init__(self, document: Document, targets: Targets) -> None:
        self.document, self.targets = document, targets
        self.meant = targets.resolve(reading_of(document), document.dialect)
        self.linked = self.meant.inherit()
        self.entries = list(zip(document.entries, self.meant.records, strict=True))
        self.readings = [
            targets.resolve(targets.read(source_of(document), dialect), dialect)
            for dialect in targets.dialects
        ]
        self._starts = [block.span.start for block in document.blocks]
        self._fields: dict[int, dict[str, Field]] = {}

    def block_at(self, offset: int) -> Block:
        return self.document.blocks[bisect_right(self._starts, offset) - 1]

    def field(self, entry: Entry, name: str) -> Field:
        """The field that counts, of those with this name."""
        if (start := entry.span.start) not in self._fields:
            fold = self.document.dialect.fold_name
            self._fields[start] = {fold(field.name): field for field in reversed(entry.fields)}
        return self._fields[start][name]

    def _beside(self, bib: Bibliography) -> Iterator[tuple[Entry, Record, Record | None]]:
        theirs = {entry.span: record for record in bib.records if (entry := entry_of(record))}
        return ((entry, record, theirs.get(entry.span)) for entry, record in self.entries)

    @cached_property
    def linked_readings(self) -> list[Bibliography]:
        return [bib.inherit() for bib in self.readings]

    @cached_property
    def unstorable(self) -> list[int]:
        text = self.document.dumps()
        if text.isascii() and "\0" not in text:
            return []
        found = UNSTORABLE.finditer(text)
        return [
            m.start() for m in found if m[0] != "\0" or type(self.block_at(m.start())) is not Junk
        ]

    @cached_property
    def suspects(self) -> set[int]:
        """The starts of the blocks that are not plainly healthy."""
        found = {
            self.block_at(diagnostic.offset).span.start
            for bib in (self.meant, *self.readings)
            for diagnostic in bib.diagnostics
            if self._starts
        }
        found.update(self.block_at(offset).span.start for offset in self.unstorable)
        for bib in self.readings:
            found.update(e.span.start for e, ours, theirs in self._beside(bib) if ours != theirs)
        return found

    def complaints(self) -> Iterator[Diagnostic]:
        """The home dialect's diagnostics, the targets' errors, and entries that they misread."""
        yield from _about_the_text(self.linked.diagnostics, self.document)
        for bib, linked in zip(self.readings, self.linked_readings, strict=True):
            errors = [d for d in linked.diagnostics if d.severity is Severity.ERROR]
            yield from errors
            for entry, ours, theirs in () if errors else self._beside(bib):
                if ours != theirs and (theirs is None or _composed(ours) != _composed(theirs)):
                    source, tool = source_of(self.document), bib.dialect.tool
                    yield source.diagnose(READ_OTHERWISE, entry.span.start, entry.key, tool=tool)


def _about_the_text(found: Sequence[Diagnostic], document: Document) -> Iterator[Diagnostic]:
    """Without those about the encoding, which a result no longer has."""
    decoded = decoding_of(document)
    codes = {f.problem.code for f in decoded.findings} if decoded else set()
    return (diagnostic for diagnostic in found if diagnostic.code not in codes)


def _composed(record: Record) -> tuple[str, str, dict[str, str]]:
    return nfc(record.key), nfc(record.type), {nfc(k): nfc(v) for k, v in record.items()}
