"""One dialect's reading of a text, indexed by offset so that it can be compared with others."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property

from attrs import define, evolve

from bibcomb._core.diagnostics import Diagnostic, Severity, has_errors, in_file_order
from bibcomb._core.nodes import Block, Comment, Invalid, Junk, StringDef
from bibcomb._loading.document import Document, limits_of, reading_of
from bibcomb._resolving.bibliography import Bibliography, resolve
from bibcomb._resolving.judging import judge_records
from bibcomb._resolving.places import entry_of, offset_of
from bibcomb._resolving.record import Record


@define(eq=False)
class Item:
    """A block, with what is skipped after an error in it, and all that was said about it."""

    block: Block
    start: int
    end: int
    record: Record | None = None
    errors: Sequence[Diagnostic] = ()
    syntax_warnings: tuple[Diagnostic, ...] = ()
    value_warnings: tuple[Diagnostic, ...] = ()
    # The fields that a difference for the whole item has already reported.
    told: frozenset[str] = frozenset()

    @property
    def is_passed_over(self) -> bool:
        return type(self.block) in (Junk, Comment)


class View:
    """`macros` stands in for the dialect's predefined ones, whose values are only a convention."""

    def __init__(self, document: Document, macros: Mapping[str, str]) -> None:
        self.document, self.dialect, self.name = document, document.dialect, document.dialect.name
        self.bib = self.resolved(macros)
        self.inherited = self.bib.inherit()
        self.name_errors: list[Diagnostic] = []  # those that show only when a style prints a name
        self.encoding_errors: list[Diagnostic] = []
        self._items = self._gather_items()
        self._starts = [item.start for item in self._items]
        self._record_starts = [item.start for item in self._items if item.record is not None]
        self._file_diagnostics()
        # What the tool objects to in entries that it has read, and those that it drops, by place.
        self.objections: dict[int, list[Diagnostic]] = {}
        self.dropped: set[int] = set()
        if self.dialect.judges.entries:
            self._ask_judge()

    def resolved(self, macros: Mapping[str, str]) -> Bibliography:
        """Every record, also those that the tool would go on to drop or hide."""
        judges = evolve(self.dialect.judges, entries=None, hidden_types=())
        dialect = evolve(self.dialect, macros=macros, judges=judges)
        limits = limits_of(self.document)
        return resolve([reading_of(self.document)], dialect, "collect", limits, False, None)

    def _ask_judge(self) -> None:
        # A tool that has its own rule for dates must be asked about its own month macros.
        has_own_dates = self.dialect.refiners.entry_date is not None
        records = list((self.resolved(self.dialect.macros) if has_own_dates else self.bib).records)
        kept, objections = judge_records(records, self.dialect)
        if len(kept) < len(records):
            self.dropped = {*map(offset_of, records)} - {*map(offset_of, kept)}
        for found in objections:
            self.objections.setdefault(self.item_at(found.offset).start, []).append(found)

    def objections_to(self, start: int, field: str | None) -> list[Diagnostic]:
        return [found for found in self.objections.get(start, ()) if found.field == field]

    def _gather_items(self) -> list[Item]:
        records = {id(entry_of(record)): record for record in self.bib.records}
        items: list[Item] = []
        for block in self.document.blocks:
            start, end = block.span
            is_rest = type(block) is Invalid and not block.text.startswith("@")
            if is_rest and items and not items[-1].is_passed_over:
                items[-1].end = end
            else:
                items.append(Item(block, start, end, records.get(id(block))))
        return items

    def _file_diagnostics(self) -> None:
        """Put each diagnostic with the item that it is about."""
        by_item: dict[Item, list[Diagnostic]] = {}
        for found in self.bib.diagnostics:
            is_error = found.severity is Severity.ERROR
            if found.code.endswith(("-encoding", "-file")) or not self._items:
                self.encoding_errors += [found] * is_error
                continue
            # An item's error may lie just past its end, on the sign that should not have come yet.
            item = self.item_at(found.offset)
            if found.offset == item.start and (is_error or found.key is not None):
                before = self.item_at(max(found.offset - 1, 0))
                item = item if before.is_passed_over else before
            by_item.setdefault(item, []).append(found)
        syntax = set(self.document.diagnostics)
        for item, said in by_item.items():
            item.errors = [found for found in said if found.severity is Severity.ERROR]
            warnings = [found for found in said if found.severity is not Severity.ERROR]
            item.syntax_warnings = tuple(found for found in warnings if found in syntax)
            item.value_warnings = tuple(found for found in warnings if found not in syntax)

    @cached_property
    def definitions(self) -> dict[str, list[int]]:
        """Where the `@string`s start, by their name in lower case."""
        starts: dict[str, list[int]] = {}
        for block in self.document.strings:
            starts.setdefault(block.name.lower(), []).append(block.span.start)
        return starts

    def item_at(self, offset: int) -> Item:
        return self._items[bisect_right(self._starts, offset) - 1]

    def reads_whole(self, offset: int) -> bool:
        item = self.item_at(offset)
        return item.start == offset and item.record is not None and not item.errors

    def item_starts(self) -> list[int]:
        return [item.start for item in self._items if type(item.block) is not Junk]

    def sound_definitions(self) -> set[tuple[int, int]]:
        """The start and end of each `@string` that is read without an error."""
        definitions = (item for item in self._items if type(item.block) is StringDef)
        return {(item.start, item.end) for item in definitions if not item.errors}

    def keys_between(self, start: int, end: int) -> dict[int, str]:
        """The records that start after `start` and before `end`, by place."""
        starts = self._record_starts
        inside = starts[bisect_right(starts, start) : bisect_left(starts, end)]
        return {at: record.key for at in inside if (record := self.item_at(at).record) is not None}

    @property
    def entries_kept(self) -> int:
        # An error for which the tool drops the entry does not stop it.
        fatal = (has_errors(said) for at, said in self.objections.items() if at not in self.dropped)
        stops = self.dialect.stops_at_error and (not self.inherited.ok or any(fatal))
        return 0 if stops else len(self.bib.records) - len(self.dropped)

    def errors(self) -> tuple[Diagnostic, ...]:
        objections = [found for said in self.objections.values() for found in said]
        objected = {(found.code, found.key) for found in objections}
        others = [e for e in self.inherited.diagnostics if (e.code, e.key) not in objected]
        everything = (*others, *objections, *self.name_errors)
        return in_file_order(found for found in everything if found.severity is Severity.ERROR)
