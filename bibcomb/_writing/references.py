"""Keys: finding an entry by one, and the fields of other entries that name it."""

import re
from collections.abc import Iterator

from bibcomb._core.diagnostics import quote
from bibcomb._core.kinds import Kind
from bibcomb._core.nodes import Entry, Field
from bibcomb._dialect.definition import key_identity
from bibcomb._loading.document import Document, reading_of
from bibcomb._resolving.data_model import field_kind
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._writing.expanding import Expander
from bibcomb._writing.rereading import Rereader

_LINKS = ("crossref", "xref", "xdata", "related", "entryset")
_KEYS_IN = {
    Kind.ENTRY_KEY: re.compile(r"(?s)\S(?:.*\S)?"),
    Kind.ENTRY_KEYS: re.compile(r"[^,\s]++(?:\s++[^,\s]++)*"),
}
# `xdata=key-field` takes one field from an @xdata entry, and can stand in any value.
ONE_FIELD_OF = re.compile(r"(?<=(?i:xdata)=)(?<![^\s,]......)[^\s,=-]+(?=-)")


def key_pattern(field: str) -> re.Pattern[str] | None:
    """What finds the keys in a field that is made of them."""
    kind = field_kind(field)
    return _KEYS_IN.get(kind) if kind else None


class Keys:
    """A document's entries, found as its bibliography would find them."""

    def __init__(self, doc: Document) -> None:
        self._doc, self._dialect = doc, doc.dialect
        self._rereader, self._identity = Rereader.of(doc), key_identity(doc.dialect)
        entries = doc.entries if doc.dialect.repeated_keys == "last" else reversed(doc.entries)
        self._entries = {self._same(entry.key): entry for entry in entries}
        self._by_any_case: dict[str, Entry] = {}

    def _same(self, key: str) -> str:
        return self._identity(self._dialect.spell_key(key))

    def get(self, key: str) -> Entry | None:
        if (entry := self._entries.get(self._same(key))) or self._dialect.key_case != "preferred":
            return entry
        if not self._by_any_case:
            self._by_any_case = {e.key.casefold(): e for e in reversed(self._doc.entries)}
        return self._by_any_case.get(key.casefold())

    def find(self, key: str) -> Entry:
        if not isinstance(key, str) or (entry := self.get(key)) is None:
            raise KeyError(key)
        return entry

    def check_free(self, key: str, but_for: Entry | None = None) -> None:
        same = self._same(key)
        owners = [entry for entry in self._doc.entries if self._same(entry.key) == same]
        for entry, expander in self._mentioning("ids"):
            if same in map(self._same, split_keys(expander.field(entry, "ids"))):
                owners.append(entry)
        for owner in owners:
            if owner is not but_for:
                line = self._doc.locate(owner.span.start)[0]
                raise ValueError(
                    f"the key {quote(key)} is taken by the entry {quote(owner.key)} on line {line}"
                )

    def _mentioning(self, *names: str) -> Iterator[tuple[Entry, Expander]]:
        """Only the entries that may have such a field, as reading the fields of all is slow."""
        expander = Expander(reading_of(self._doc), self._rereader)
        for block in expander.blocks():
            if type(block) is Entry:
                text = block.text.lower()
                if any(name in text for name in names):
                    yield block, expander

    def references(
        self, target: Entry, new_key: str
    ) -> Iterator[tuple[Entry, Field, list[tuple[int, int]], str | None]]:
        """Each field that names the target, and the key's places in its one piece of text.

        If the value is not one literal piece, the places are in its expansion, which is given too.
        """
        for entry, expander in self._mentioning(*_LINKS):
            for field in entry.fields:
                name, parts = self._dialect.fold_name(field.name), field.value.parts
                pattern = (name in _LINKS and key_pattern(name)) or ONE_FIELD_OF
                is_literal = len(parts) == 1 and parts[0].kind in ("braced", "quoted")
                text = parts[0].text if is_literal else expander.expand(field.value, entry)[0]
                places = [
                    key.span() for key in pattern.finditer(text) if self.get(key[0]) is target
                ]
                if not places:
                    continue
                if not pattern.fullmatch(new_key) and (
                    pattern is not ONE_FIELD_OF or re.search(r"[\s,=-]", new_key)
                ):
                    raise ValueError(
                        f"the field {quote(name)} of {quote(entry.key)} names this entry, "
                        f"and cannot hold the key {quote(new_key)}"
                    )
                yield entry, field, places, None if is_literal else text
