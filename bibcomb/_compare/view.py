"""One dialect's reading of a text, arranged by place so that it can be laid beside another's."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping

from attrs import Factory, define, evolve

from bibcomb._core.diagnostics import Diagnostic, Severity
from bibcomb._core.nodes import Block, Comment, Invalid, Junk
from bibcomb._loading.document import Document, limits_of, reading_of
from bibcomb._resolving.bibliography import Bibliography, resolve
from bibcomb._resolving.places import entry_of
from bibcomb._resolving.record import Record


@define(eq=False)
class Item:
    """A block, with what is skipped after an error in it, and all that was said about it."""

    block: Block
    start: int
    end: int
    record: Record | None = None
    errors: list[Diagnostic] = Factory(list)
    syntax_warnings: list[Diagnostic] = Factory(list)
    value_warnings: list[Diagnostic] = Factory(list)
    # Fields whose value a difference for the whole item has already told of.
    told: set[str] = Factory(set)

    @property
    def is_passed_over(self) -> bool:
        return type(self.block) in (Junk, Comment)


class View:
    """`macros` stands in for the dialect's predefined ones, whose values are only a convention."""

    def __init__(self, document: Document, macros: Mapping[str, str]) -> None:
        self.document, self.dialect, self.name = document, document.dialect, document.dialect.name
        self.bib = self.resolved(macros)
        self.inherited = self.bib.inherit()
        self.refusals: list[Diagnostic] = []
        self.dropped: set[int] = set()  # the records that a refusal costs, by id
        self.encoding_errors: list[Diagnostic] = []
        self._items = self._gather_items()
        self._starts = [item.start for item in self._items]
        self._record_starts = [item.start for item in self._items if item.record is not None]
        syntax = set(document.diagnostics)
        for found in self.bib.diagnostics:
            self._file(found, is_syntax=found in syntax)

    def resolved(self, macros: Mapping[str, str]) -> Bibliography:
        dialect, limits = evolve(self.dialect, macros=macros), limits_of(self.document)
        return resolve([reading_of(self.document)], dialect, "collect", limits, False, None)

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

    def _file(self, found: Diagnostic, is_syntax: bool) -> None:
        is_error = found.severity is Severity.ERROR
        if found.code.endswith(("-encoding", "-file")) or not self._items:
            self.encoding_errors += [found] * is_error
            return
        # An item's error may lie just past its end, on the sign that should not have come yet.
        item = self.item_at(found.offset)
        if found.offset == item.start and (is_error or found.key is not None):
            before = self.item_at(max(found.offset - 1, 0))
            item = item if before.is_passed_over else before
        kind = item.syntax_warnings if is_syntax else item.value_warnings
        (item.errors if is_error else kind).append(found)

    def item_at(self, offset: int) -> Item:
        return self._items[bisect_right(self._starts, offset) - 1]

    def reads_whole(self, offset: int) -> bool:
        item = self.item_at(offset)
        return item.start == offset and item.record is not None and not item.errors

    def item_starts(self) -> list[int]:
        return [item.start for item in self._items if type(item.block) is not Junk]

    def keys_between(self, start: int, end: int) -> dict[int, str]:
        """The records that start after `start` and before `end`, by place."""
        starts = self._record_starts
        inside = starts[bisect_right(starts, start) : bisect_left(starts, end)]
        return {at: record.key for at in inside if (record := self.item_at(at).record) is not None}

    @property
    def entries_kept(self) -> int:
        stops = self.dialect.stops_at_error and not self.inherited.ok
        return 0 if stops else len(self.bib.records) - len(self.dropped)

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        found = [each for each in self.inherited.diagnostics if each.severity is Severity.ERROR]
        return (*found, *self.refusals)
