"""The files at the start of a round, as the default dialect reads them and as each target does."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from bibcomb._core.diagnostics import Diagnostic
from bibcomb._core.nodes import Block, Entry, Field, Junk, Preamble, StringDef, Value
from bibcomb._dialect.definition import Dialect
from bibcomb._fixing.patch import Patch, Plan
from bibcomb._fixing.targets import ITEMS, UNSTORABLE, Targets, keeps_blanks
from bibcomb._fixing.text import ODD_BLANK
from bibcomb._loading.document import Document, reading_of, source_of
from bibcomb._reading.reader import Reading
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.places import entry_of
from bibcomb._resolving.record import Record
from bibcomb.meaning import MONTH_NAMES, nfc


class File:
    """One file during one round: how it is read, and the edits that are planned for it."""

    def __init__(self, document: Document, patch: Patch) -> None:
        self.document, self.patch, self.plan = document, patch, Plan()
        self.readings: list[Reading] = []  # one for each target
        # Blocks are named by the offset of their start.
        self.suspects: set[int] = set()  # those that a dialect objects to, or reads differently
        self.kept: set[int] = set()  # those that failed the self-check, and must not be edited
        # Values that use a macro which may be defined elsewhere, so that their text is unknown.
        self.unknown_values: set[int] = set()
        self._starts = [block.span.start for block in document.blocks]
        self._fields: dict[int, dict[str, list[Field]]] = {}

    def block_at(self, offset: int) -> Block:
        return self.document.blocks[bisect_right(self._starts, offset) - 1]

    def may_edit(self, block: Block) -> bool:
        start = block.span.start
        return start not in self.kept and start not in self.plan.removed

    def planned_blocks(self) -> set[int]:
        return {self.block_at(offset).span.start for offset in self.plan.offsets()}

    def fields_named(self, entry: Entry, name: str) -> list[Field]:
        if (by_name := self._fields.get(entry.span.start)) is None:
            by_name = self._fields[entry.span.start] = {}
            for field in entry.fields:
                by_name.setdefault(self.document.dialect.fold_name(field.name), []).append(field)
        return by_name[name]

    @cached_property
    def unstorable(self) -> list[int]:
        """The offsets of the characters on which biber crashes."""
        text = self.document.dumps()
        if text.isascii() and "\0" not in text:
            return []
        found = UNSTORABLE.finditer(text)
        return [
            m.start() for m in found if m[0] != "\0" or type(self.block_at(m.start())) is not Junk
        ]


class Located(NamedTuple):
    """An entry, with the file that it is in and what the home dialect reads in it."""

    file: File
    entry: Entry
    record: Record

    def field(self, name: str) -> Field:
        """The field that counts, of those with this name."""
        return self.file.fields_named(self.entry, name)[0]

    def is_known(self, name: str) -> bool:
        """Whether these files define all the macros that the value uses."""
        return self.field(name).value.span.start not in self.file.unknown_values

    def may_edit(self, name: str) -> bool:
        """Whether this round may still change the field, as nothing is planned for it yet."""
        field, plan = self.field(name), self.file.plan
        is_taken = field.value.span.start in plan.values or field.span.start in plan.set_aside
        return self.file.may_edit(self.entry) and not is_taken

    def may_replace(self, name: str) -> bool:
        return self.may_edit(name) and self.is_known(name)

    def written(self, name: str) -> str:
        """The value's text. One that is a single literal piece keeps its line breaks."""
        value = self.field(name).value
        return value.parts[0].text if is_literal(value) else self.record[name]

    def set_value(self, name: str, text: str) -> int:
        """Plan a new value for the field. Returns the offset at which to report that."""
        start = self.field(name).value.span.start
        self.file.plan.values[start] = text
        return start

    def set_aside(self, name: str) -> int:
        """Plan to make the field a remark. Returns the offset at which to report that."""
        start = self.field(name).span.start
        self.file.plan.set_aside.add(start)
        return start


def is_literal(value: Value) -> bool:
    return len(value.parts) == 1 and value.parts[0].kind != "macro"


class Survey:
    """All the files as one bibliography. Their names differ, as diagnostics are placed by them."""

    def __init__(self, documents: Sequence[Document], targets: Targets, unsafe: bool) -> None:
        self.targets = targets
        self.files = [File(each, Patch(each, targets.tools, unsafe)) for each in documents]
        self._by_name = {file.document.file: file for file in self.files}
        self.meant = targets.resolve([*map(reading_of, documents)], targets.home)
        self.linked = self.meant.inherit()
        nodes = [(file, entry) for file in self.files for entry in file.document.entries]
        self.entries = [
            Located(file, entry, record)
            for (file, entry), record in zip(nodes, self.meant.records, strict=True)
        ]
        self._by_node = {id(each.entry): each for each in self.entries}
        self.readings: list[Bibliography] = []
        for dialect in targets.dialects:
            keys: set[str] = set()
            for file in self.files:
                file.readings.append(targets.read(source_of(file.document), dialect, keys))
            self.readings.append(targets.resolve([f.readings[-1] for f in self.files], dialect))
        self._find_suspects()

    @property
    def has_edits(self) -> bool:
        return any(file.patch.has_edits for file in self.files)

    def find(self, key: str) -> Located | None:
        """The entry that a reference with this key means."""
        record = self.linked.get(key) if key else None
        return None if record is None else self._by_node[id(entry_of(record))]

    def file_of(self, found: Diagnostic) -> File:
        return self._by_name[found.file]

    def entry_at(self, found: Diagnostic) -> Located | None:
        return self._by_node.get(id(self.file_of(found).block_at(found.offset)))

    def beside(self, bib: Bibliography) -> Iterator[tuple[Located, Record | None]]:
        """Each entry, and what a target reads in its place."""
        theirs = {(r.file, entry.span): r for r in bib.records if (entry := entry_of(r))}
        for ours in self.entries:
            yield ours, theirs.get((ours.record.file, ours.entry.span))

    @cached_property
    def linked_readings(self) -> list[Bibliography]:
        return [bib.inherit() for bib in self.readings]

    def _find_suspects(self) -> None:
        for bib in (self.meant, *self.readings):
            for found in bib.diagnostics:
                if (file := self.file_of(found)).document.blocks:
                    file.suspects.add(file.block_at(found.offset).span.start)
        for bib in self.readings:
            for ours, theirs in self.beside(bib):
                if ours.record != theirs:
                    ours.file.suspects.add(ours.entry.span.start)
        for file in self.files:
            file.suspects.update(file.block_at(offset).span.start for offset in file.unstorable)
            definitions = [b for b in file.document.blocks if type(b) in (StringDef, Preamble)]
            file.suspects.update(b.span.start for b in definitions if ODD_BLANK.search(b.text))
            for reading in file.readings if definitions else ():
                same = {block.span: block for block in reading.blocks if type(block) in ITEMS}
                file.suspects.update(b.span.start for b in definitions if same.get(b.span) != b)

    def misread_fields(self, ours: Located, theirs: Record, dialect: Dialect) -> list[str]:
        """The fields in which a target reads other text, beyond its conventions."""
        if ours.record == theirs:
            return []
        tidy = (lambda text: " ".join(nfc(text).split())) if keeps_blanks(dialect) else nfc
        read = {nfc(name): tidy(text) for name, text in theirs.items()}
        differ = [n for n, text in ours.record.items() if read.get(nfc(n)) != tidy(text)]
        if dialect.macros is self.targets.home.macros:
            return differ
        return [name for name in differ if not _has_month_macro(ours.field(name).value)]

    def is_misread(self, ours: Located, theirs: Record | None, dialect: Dialect) -> bool:
        if theirs is None:
            return ours.record.type not in dialect.judges.hidden_types
        heads = {(nfc(each.key), nfc(each.type), len(each)) for each in (ours.record, theirs)}
        return len(heads) > 1 or bool(self.misread_fields(ours, theirs, dialect))


def _has_month_macro(value: Value) -> bool:
    return any(part.kind == "macro" and part.text.lower() in MONTH_NAMES for part in value.parts)
