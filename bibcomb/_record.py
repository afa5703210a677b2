"""One entry as its tool sees it, and the refiners' way to its values."""

from __future__ import annotations

from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from typing import TYPE_CHECKING, TypeVar

from attrs import evolve

from bibcomb._diagnostics import Diagnostic, ParseError, Problem, quote
from bibcomb._nodes import Entry, Field
from bibcomb._source import Source
from bibcomb.meaning import ascii_lower
from bibcomb.refiners import Refiners

if TYPE_CHECKING:
    from bibcomb.refiners._date import Date
    from bibcomb.refiners._name import Names

T = TypeVar("T")


class Record(Mapping[str, str]):
    """A read-only mapping of lower-case field name to expanded value. TeX is left as written."""

    __slots__ = ("_entry", "_fields", "_key", "_origins", "_refiners", "_source", "_type")

    _key: str
    _type: str
    _fields: dict[str, str]
    _refiners: Refiners
    # After pickling there is no entry, and the source is empty but for its name and our place.
    _entry: Entry | None
    _source: Source
    # For each inherited field, where it was written. Unset on most records, to keep `_make` cheap.
    _origins: dict[str, tuple[Record, str]]

    @classmethod
    def _make(
        cls,
        key: str,
        kind: str,
        fields: dict[str, str],
        refiners: Refiners,
        entry: Entry | None,
        source: Source,
    ) -> Record:
        record = cls.__new__(cls)
        record._key, record._type, record._fields = key, kind, fields
        record._refiners, record._entry, record._source = refiners, entry, source
        return record

    def _with(self, fields: dict[str, str], origins: dict[str, tuple[Record, str]]) -> Record:
        made = self._make(self._key, self._type, fields, self._refiners, self._entry, self._source)
        made._origins = origins
        return made

    @property
    def key(self) -> str:
        return self._key

    @property
    def type(self) -> str:
        return self._type

    @property
    def file(self) -> str | None:
        return self._source.file

    @property
    def line(self) -> int:
        return self._source.locate(self._offset())[0]

    def __getitem__(self, name: str) -> str:
        try:
            return self._fields[name]
        except KeyError:
            if isinstance(name, str):
                for folded in (ascii_lower(name), name.lower()):
                    if folded in self._fields:
                        return self._fields[folded]
            raise

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def keys(self) -> KeysView[str]:
        return self._fields.keys()

    def values(self) -> ValuesView[str]:
        return self._fields.values()

    def items(self) -> ItemsView[str, str]:
        return self._fields.items()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Record):
            return (self._key, self._type, self._fields) == (other._key, other._type, other._fields)
        return self._fields == other

    def __hash__(self) -> int:
        return hash((self._key, self._type))

    def __repr__(self) -> str:
        return f"Record(key={self._key!r}, type={self._type!r}, fields={self._fields!r})"

    def __reduce__(self) -> tuple[Callable[..., Record], tuple[object, ...]]:
        place = self._source.locate(self._offset())
        return _unpickle, (self._key, self._type, self._fields, self._refiners, self.file, place)

    def names(self, field: str = "author") -> Names:
        return self._refine(self._refiners.names, field)

    def date(self, field: str = "date") -> Date | None:
        return self._refine(self._refiners.date, field) if self.get(field) else None

    def _refine(self, refiner: Callable[[str], T], field: str) -> T:
        try:
            return refiner(self.get(field, ""))
        except ParseError as error:
            found = [self._relocate(each, field.lower()) for each in error.diagnostics]
            raise type(error)(found) from None

    def _written(self, field: str) -> Field | None:
        """The field's node, unless the field was inherited."""
        nodes = [f for f in self._entry.fields if f.name.lower() == field] if self._entry else []
        value = self.get(field, "")
        return next((f for f in nodes if value in f.value.text), nodes[0] if nodes else None)

    def _offset(self, field: str | None = None, inside: int = 0) -> int:
        """Where in the file the record is, or one of its values, or an offset `inside` that."""
        node = self._written(field.lower()) if field else None
        if node is None or field is None:
            return self._entry.span.start if self._entry else 0
        parts = node.value.parts
        if len(parts) != 1 or parts[0].kind not in ("braced", "quoted"):
            return node.value.span.start
        # Only blank space differs between the two texts, so count the other characters.
        wanted = len("".join(self.get(field, "")[:inside].split()))
        visible = [index for index, char in enumerate(parts[0].text) if not char.isspace()]
        within = visible[wanted] if wanted < len(visible) else len(parts[0].text)
        return parts[0].span.start + 1 + within

    def _diagnose(
        self, problem: Problem, field: str | None = None, **details: object
    ) -> Diagnostic:
        """A problem with this record, or with one of its fields."""
        return self._source.diagnose(problem, self._offset(field), self._key, field, **details)

    def _relocate(self, found: Diagnostic, field: str) -> Diagnostic:
        """A refiner's diagnostic, moved from its place in the value to its place in the file."""
        offset = self._offset(field, found.offset)
        line, column = self._source.locate(offset)
        message = f"in the field {quote(field)} of {quote(self._key)}: {found.message}"
        place = {"line": line, "column": column, "offset": offset}
        return evolve(found, message=message, file=self.file, key=self._key, field=field, **place)


def _unpickle(
    key: str,
    kind: str,
    fields: dict[str, str],
    refiners: Refiners,
    file: str | None,
    place: tuple[int, int],
) -> Record:
    return Record._make(key, kind, fields, refiners, None, Source("", file, place))
