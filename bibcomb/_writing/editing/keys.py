"""The keys, aliases and references of a document while it is being edited."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import cast

from bibcomb._core.diagnostics import quote
from bibcomb._core.nodes import Field
from bibcomb._loading.document import reading_of
from bibcomb._reading.reader import ABANDONED
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._resolving.keys import KeyIndex
from bibcomb._writing.editing.text import EditedText, Slot
from bibcomb._writing.expanding import MacroHistory
from bibcomb._writing.references import LINK_FIELDS, keys_in, literal_text
from bibcomb._writing.rereading import Rereader
from bibcomb.meaning import nfc


class _MentionIndex:
    """For a key in any letter case, the entries that mention it in some fields, or once did.

    Reading an entry's fields is slow, so that is put off until the index is asked, and is done
    only if one of the fields' names occurs in the entry's text.
    """

    def __init__(
        self, slots: Iterable[Slot], fields: Sequence[str], read: Callable[[Slot], Iterable[str]]
    ) -> None:
        self.unread = dict.fromkeys(slots)
        self._fields, self._read = fields, read
        self._slots: dict[str, dict[Slot, None]] = {}

    def candidates(self, key: str) -> list[Slot]:
        unread, self.unread = self.unread, {}
        for slot in unread:
            text = slot.text.lower()
            if slot.key is not None and any(field in text for field in self._fields):
                for mentioned in self._read(slot):
                    self._slots.setdefault(nfc(mentioned).casefold(), {})[slot] = None
        return [slot for slot in self._slots.get(nfc(key).casefold(), ()) if slot.key is not None]


class EditedKeys:
    """Finds entries as the edited document's bibliography would, but not by their aliases."""

    def __init__(self, text: EditedText) -> None:
        self._text, self._dialect, self._rereader = text, text.doc.dialect, Rereader.of(text.doc)
        self.macros = MacroHistory(reading_of(text.doc), self._rereader)
        slots = list(text.entries(forward=self._dialect.repeated_keys != "last"))
        self._index = KeyIndex(self._dialect, ((cast(str, slot.key), slot) for slot in slots))
        self._aliases = _MentionIndex(slots, ["ids"], self._aliases_of)
        self._links = _MentionIndex(slots, LINK_FIELDS, self._links_of)
        skipped = (d.key for d in text.doc.diagnostics if d.code == ABANDONED.code and d.key)
        self._skipped = set(map(self._index.identity, skipped))

    def find(self, key: str) -> Slot:
        if not isinstance(key, str) or (slot := self._index.get(key)) is None:
            raise KeyError(key)
        return slot

    def add(self, slot: Slot) -> None:
        self._index.add(cast(str, slot.key), slot)
        self.note_change(slot)

    def remove(self, slot: Slot) -> None:
        self._index.remove(cast(str, slot.key), slot)

    def note_change(self, slot: Slot) -> None:
        self._aliases.unread[slot] = self._links.unread[slot] = None

    def hides_an_entry(self, key: str) -> bool:
        """Whether the dialect skipped an entry because an earlier one had this key."""
        return self._index.identity(key) in self._skipped

    def check_free(self, key: str, but_for: Slot | None = None) -> None:
        identity = self._index.identity
        aliased = [
            slot
            for slot in self._aliases.candidates(key)
            if identity(key) in map(identity, self._aliases_of(slot))
        ]
        for owner in [*self._index.holders(key), *aliased]:
            if owner is not but_for:
                line = self._text.doc.locate(owner.offset)[0]
                where = f" on line {line}" if owner.block else ", which was just added"
                entry = quote(cast(str, owner.key))
                raise ValueError(f"the key {quote(key)} is taken by the entry {entry}{where}")

    def referrers(self, target: Slot) -> list[Slot]:
        """The entries that may name this one. `mentions` tells whether they do."""
        return self._links.candidates(cast(str, target.key))

    def mentions(self, slot: Slot, field: Field, target: Slot) -> list[re.Match[str]]:
        """The keys in an entry's field that lead to the target."""
        return [key for key in self._keys_in(slot, field) if self._index.get(key[0]) is target]

    def _keys_in(self, slot: Slot, field: Field) -> list[re.Match[str]]:
        text = literal_text(field) or self.macros.expand(field.value, slot.offset)
        return keys_in(self._dialect.fold_name(field.name), text)

    def _links_of(self, slot: Slot) -> Iterator[str]:
        fields = self._text.node(slot).fields
        return (key[0] for field in fields for key in self._keys_in(slot, field))

    def _aliases_of(self, slot: Slot) -> list[str]:
        ids = self._rereader.value_named(self._text.node(slot), "ids")
        return split_keys(self.macros.expand(ids, slot.offset)) if ids else []
