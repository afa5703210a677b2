"""Compare the mended files with the originals, to find edits that changed more than they said."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from bibcomb._core.kinds import Kind
from bibcomb._core.nodes import Span
from bibcomb._fixing.names import same_people
from bibcomb._fixing.patch import Effect, Report
from bibcomb._fixing.references import find_links
from bibcomb._fixing.survey import File, Located, Survey
from bibcomb._fixing.targets import refined
from bibcomb._fixing.text import wording
from bibcomb._resolving.data_model import field_kind
from bibcomb.refiners._dates.value import Date


class History(NamedTuple):
    """What was done to one file. The reports are placed in its original text."""

    reports: Sequence[Report]
    origin: Callable[[int], int]  # where an offset of the mended text was


class Mismatch(NamedTuple):
    """An item of the original that is now read differently, and the part of it that is."""

    file: File
    offset: int
    what: str


def mismatches(before: Survey, after: Survey, histories: Sequence[History]) -> list[Mismatch]:
    """Each change in the home dialect's reading that no repair reported."""
    return [*_Comparison(before, after, histories).mismatches()]


class _Comparison:
    def __init__(self, before: Survey, after: Survey, histories: Sequence[History]) -> None:
        self._before, self._after, self._home = before, after, before.targets.home
        self._reported = {
            file: sorted(r.diagnostic.offset for r in history.reports if r.effect is Effect.READING)
            for file, history in zip(before.files, histories, strict=True)
        }
        pasts = dict(zip(after.files, zip(before.files, histories, strict=True), strict=True))
        self._mended: dict[tuple[File, int], Located] = {}
        for each in after.entries:
            file, history = pasts[each.file]
            self._mended[file, history.origin(each.entry.span.start)] = each

    def _is_reported(self, file: File, span: Span) -> bool:
        offsets = self._reported[file]
        return bisect_left(offsets, span.start) < bisect_left(offsets, span.end + 1)

    def mismatches(self) -> Iterator[Mismatch]:
        unclaimed = dict(self._mended)
        for old in self._before.entries:
            start = old.entry.span.start
            if what := self._difference(old, unclaimed.pop((old.file, start), None)):
                yield Mismatch(old.file, start, what)
        for file, offset in unclaimed:
            yield Mismatch(file, file.block_at(offset).span.start, "the number of entries")
        yield from self._misunderstood_entries()
        yield from self._broken_links()
        yield from self._changed_preambles()

    def _difference(self, old: Located, new: Located | None) -> str | None:
        if new is not None and old.record == new.record:
            return None
        file, entry, record = old
        head_is_reported = self._is_reported(file, Span(entry.span.start, entry.key_span.end))
        if new is None:
            return None if head_is_reported else "the number of entries"
        if (record.key, record.type) != (new.record.key, new.record.type) and not head_is_reported:
            return "its key or type"
        excused = 0
        for name, value in record.items():
            if self._is_reported(file, old.field(name).span):
                excused += name not in new.record
            elif name not in new.record or not self._means_the_same(name, value, new.record[name]):
                return f'its field "{name}"'
        # Only a field that was renamed accounts for a new one.
        return "its fields" if len(new.record.keys() - record.keys()) > excused else None

    def _means_the_same(self, name: str, old: str, new: str) -> bool:
        if old == new:
            return True
        kind = field_kind(name)
        if kind is Kind.NAMES:
            return same_people(self._home, old, new)
        if kind is Kind.DATE and isinstance(date := refined(self._home.refiners.date, old), Date):
            return date == refined(self._home.refiners.date, new)
        return wording(old) == wording(new)

    def _misunderstood_entries(self) -> Iterator[Mismatch]:
        """The home dialect may take a target's own syntax for damage, and so find less in it."""
        for bib in self._before.readings:
            for (file, entry, ours), theirs in self._before.beside(bib):
                if theirs is None or not theirs.key or len(theirs) < len(ours):
                    continue
                if (theirs.key, len(theirs)) == (ours.key, len(ours)):
                    continue
                new = self._mended.get((file, entry.span.start))
                is_edited = new is None or new.entry.text != entry.text
                if is_edited and self._before.targets.is_own_syntax(entry.text):
                    yield Mismatch(file, entry.span.start, f"how {bib.dialect.tool} reads it")

    def _broken_links(self) -> Iterator[Mismatch]:
        """A reference that found an entry must still find one."""
        for link in find_links(self._before):
            old, name, pattern = link
            new = self._mended.get((old.file, old.entry.span.start))
            keys = pattern.findall(new.record.get(name, "")) if new and name != "ids" else []
            for old_key, key in zip(link.keys, keys, strict=False):
                target = self._before.find(old_key)
                if target and link.can_name(target) and not self._after.find(key):
                    yield Mismatch(old.file, old.entry.span.start, f'its field "{name}"')
                    yield Mismatch(target.file, target.entry.span.start, "a reference to it")

    def _changed_preambles(self) -> Iterator[Mismatch]:
        old, new = (wording(s.meant.preamble).replace(" ", "") for s in (self._before, self._after))
        items = [
            (file, each.span) for file in self._before.files for each in file.document.preambles
        ]
        if old != new and not any(self._is_reported(*item) for item in items):
            yield from (Mismatch(file, span.start, "the preamble") for file, span in items)
