"""A document while it is being edited, held block by block so that an edit costs only its entry."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple, cast

from attrs import define

from bibcomb._core.collector import collector_paused
from bibcomb._core.nodes import Block, Entry, Invalid, Junk
from bibcomb._core.source import LINE_END, first_line_end
from bibcomb._loading.document import Document
from bibcomb._writing.editing import style
from bibcomb._writing.rereading import Fingerprint, Rereader
from bibcomb._writing.splicing import Change, Misread, Splice, checked_splice

# The rules of layout look at a few characters on each side, past any blank space.
_LEAST_CONTEXT, _MOST_NEIGHBOURS = 8, 20
_PLACES_TRIED = 3


class NeedsWholeText(Exception):
    """An entry is read otherwise by itself than in its place, as a damaged one can be."""


@define(eq=False, repr=False)
class Slot:
    """One block's text as it is now. `block` is None for text that was added."""

    block: Block | None
    text: str
    # The text again: ranges of the original document, and new strings.
    sources: list[range | str]
    offset: int  # in the original document, where it was or where it was added
    key: str | None = None  # of an entry
    fingerprint: Fingerprint | None = None  # of an entry that was changed or added
    previous: "Slot | None" = None
    next: "Slot | None" = None

    def splice(self, start: int, end: int, new: str) -> None:
        self.sources = [*self.between(0, start), new, *self.between(end, len(self.text))]
        self.text = self.text[:start] + new + self.text[end:]

    def between(self, start: int, end: int) -> Iterator[range | str]:
        for source in self.sources:
            if part := source[max(start, 0) : max(end, 0)]:
                yield part
            start, end = start - len(source), end - len(source)


class View(NamedTuple):
    """An entry's node, and the text that its spans refer to."""

    slot: Slot
    text: str
    entry: Entry


class Window(NamedTuple):
    """A slot's text with some of its neighbours'. `start` is the slot's place in `text`."""

    slots: list[Slot]
    text: str
    start: int


def _walk(slot: Slot | None, forward: bool = True) -> Iterator[Slot]:
    while slot:
        yield slot
        slot = slot.next if forward else slot.previous


def _neighbours(slot: Slot, forward: bool) -> list[Slot]:
    found, size = [], 0
    for other in islice(_walk(slot, forward), 1, _MOST_NEIGHBOURS):
        found.append(other)
        size += len(other.text)
        if size >= _LEAST_CONTEXT and other.text.strip():
            break
    return found


def window_around(slot: Slot) -> Window:
    before = _neighbours(slot, forward=False)[::-1]
    slots = [*before, slot, *_neighbours(slot, forward=True)]
    return Window(slots, "".join([s.text for s in slots]), sum(len(s.text) for s in before))


class EditedText:
    """A linked list of slots, between two that are always empty: `start` and `end`."""

    def __init__(self, doc: Document) -> None:
        self.doc, self._rereader = doc, Rereader.of(doc)
        self.start, self.end = Slot(None, "", [], 0), Slot(None, "", [], len(doc.dumps()))
        self.start.next, self.end.previous = self.end, self.start
        self._has_returns = "\r" in doc.dumps()
        self._removed: list[Slot] = []
        self.is_changed = False
        offset = 0
        for block in doc.blocks:
            slot = Slot(block, block.text, [range(offset, offset + len(block.text))], offset)
            slot.key = block.key if type(block) is Entry else None
            self._link(slot, before=self.end)
            offset += len(block.text)

    def entries(self, forward: bool = True) -> Iterator[Slot]:
        slots = _walk(self.start if forward else self.end, forward)
        return (slot for slot in slots if slot.key is not None)

    @property
    def newline(self) -> str:
        """The first line end of the text as it is now."""
        for slot in _walk(self.start) if self._has_returns else ():
            if LINE_END.search(slot.text):
                return first_line_end(slot.text + cast(Slot, slot.next).text[:1])
        return "\n"

    def slot_of(self, block: Block) -> Slot:
        return next(slot for slot in _walk(self.start) if slot.block is block)

    def fingerprint(self, slot: Slot) -> Fingerprint:
        return slot.fingerprint or self._rereader.fingerprint(cast(Entry, slot.block))

    def node(self, slot: Slot) -> Entry:
        """The entry's node, for its values only."""
        return self.view(slot).entry if slot.fingerprint else cast(Entry, slot.block)

    def view(self, slot: Slot) -> View:
        if not self.is_changed:
            return View(slot, self.doc.dumps(), cast(Entry, slot.block))
        text = "".join([slot.text, *(other.text for other in _neighbours(slot, forward=True))])
        entry = self._rereader.read(text).blocks[0]
        if type(entry) is not Entry or entry.text != slot.text:
            raise NeedsWholeText
        if slot.fingerprint and self._rereader.fingerprint(entry) != slot.fingerprint:
            raise NeedsWholeText
        return View(slot, text, entry)

    def change(self, view: View, splices: Sequence[Splice], fingerprint: Fingerprint) -> None:
        """Splice an entry, which must then be read as `fingerprint`."""
        slot, origin = view.slot, view.entry.span.start
        for start, end, new in sorted(splices, key=lambda each: each[:2])[::-1]:
            self._splice(slot, start - origin, end - origin, new)
        slot.fingerprint, slot.key = fingerprint, fingerprint.key

    def remove(self, slot: Slot) -> None:
        window = window_around(slot)
        start, end, _ = style.cut_entry(window.text, window.start, window.start + len(slot.text))
        self._splice(slot, start - window.start, end - window.start, "")
        if slot.block:
            self._removed.append(slot)
        slot.block = slot.key = slot.fingerprint = None
        if not slot.text:
            self._unlink(slot)

    def insert(self, place: Slot, entry: str, fingerprint: Fingerprint) -> Slot:
        """Add an entry after an item, or at `start` or `end`."""
        window = window_around(place)
        offset = window.start + len(place.text)
        at, above, below = style.room_for_entry(window.text, offset, self.newline)
        following = self.end if place is self.end else self._split(place, at - offset)
        slots = [Slot(None, text, [text], following.offset) for text in (above, entry, below)]
        slots[1].key, slots[1].fingerprint = fingerprint.key, fingerprint
        for slot in slots:
            if slot.text:
                self._link(slot, before=following)
        self.is_changed = True
        return slots[1]

    def _split(self, slot: Slot, distance: int) -> Slot:
        """The slot that starts so many characters past this one's end. It is made if need be."""
        while distance:
            slot = cast(Slot, slot.next)
            if distance < (size := len(slot.text)):
                rest = Slot(
                    None, slot.text[distance:], [*slot.between(distance, size)], slot.offset
                )
                slot.splice(distance, size, "")
                self._link(rest, before=cast(Slot, slot.next))
            distance -= len(slot.text)
        return cast(Slot, slot.next)

    def _splice(self, slot: Slot, start: int, end: int, new: str) -> None:
        self.is_changed, size = True, len(slot.text)
        if start < 0 or end > size:
            window = window_around(slot)
            position = -window.start
            for other in window.slots:
                first, last = max(start - position, 0), min(end - position, len(other.text))
                position += len(other.text)
                if other is not slot and first < last:
                    other.splice(first, last, "")
                    if not other.text:
                        self._unlink(other)
        slot.splice(max(start, 0), min(end, size), new)

    def _link(self, slot: Slot, before: Slot) -> None:
        slot.previous, slot.next = cast(Slot, before.previous), before
        slot.previous.next = before.previous = slot

    def _unlink(self, slot: Slot) -> None:
        cast(Slot, slot.previous).next, cast(Slot, slot.next).previous = slot.next, slot.previous

    @collector_paused()
    def finish(self) -> Document:
        """Read the whole text, and check that it says what the edits meant and nothing else."""
        if not self.is_changed:
            return self.doc
        changes, last_item_end = [Change(slot.offset, None) for slot in self._removed], 0
        for slot in _walk(self.start):
            if slot.fingerprint:
                offset = slot.offset if slot.block else last_item_end
                changes.append(Change(offset, slot.fingerprint, is_new=not slot.block))
            if slot.block and type(slot.block) is not Junk:
                last_item_end = slot.offset + len(slot.block.text)
        return checked_splice(self.doc, list(self._splices()), changes)

    def _splices(self) -> Iterator[Splice]:
        position, added, size = 0, list[str](), len(self.doc.dumps())
        sources = [source for slot in _walk(self.start) for source in slot.sources]
        for source in [*sources, range(size, size)]:
            if isinstance(source, str):
                added.append(source)
                continue
            if added or source.start > position:
                yield Splice(position, source.start, "".join(added))
                added.clear()
            position = source.stop


def add_before_damage(doc: Document, entry: str, fingerprint: Fingerprint) -> tuple[Document, bool]:
    """Add an entry as late as nothing unclosed swallows it, and tell whether that is at the end."""
    items = [block for block in doc.blocks if not isinstance(block, Junk | Invalid)][::-1]
    damage = min((diagnostic.offset for diagnostic in doc.diagnostics), default=0)
    last_sound = islice((item for item in items if item.span.end < damage), 1)

    def add_after(find: Callable[[EditedText], Slot]) -> Document:
        text = EditedText(doc)
        text.insert(find(text), entry, fingerprint)
        return text.finish()

    with suppress(Misread):
        return add_after(lambda text: text.end), True
    for item in [*items[:_PLACES_TRIED], *last_sound]:
        with suppress(Misread):
            return add_after(partial(EditedText.slot_of, block=item)), False
    return add_after(lambda text: text.start), False
