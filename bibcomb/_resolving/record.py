"""One entry as its tool sees it, and the refiners' way to its values."""

from __future__ import annotations

from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from itertools import chain
from typing import TYPE_CHECKING, TypeVar

from attrs import evolve

from bibcomb._core.diagnostics import Diagnostic, ParseError, Problem, quote
from bibcomb._core.nodes import Entry, Field
from bibcomb._core.source import Source
from bibcomb.meaning import ascii_lower
from bibcomb.refiners import Refiners

if TYPE_CHECKING:
    from bibcomb.refiners._dates.value import Date
    from bibcomb.refiners._lists.value import Literals, Ranges, SeparatedValues
    from bibcomb.refiners._names.value import Names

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
        # Of a parent, only its key and place go along.
        origins = self._inherited()
        parents = {id(parent): parent._with({}, {}) for parent, _ in origins.values()}
        origins = {name: (parents[id(parent)], field) for name, (parent, field) in origins.items()}
        place = self.file, self._source.locate(self._offset())
        return _unpickle, (self._key, self._type, self._fields, self._refiners, *place, origins)

    def origin(self, field: str) -> tuple[str, str] | None:
        """The key and field where an inherited value was written. None for the record's own."""
        if (name := self._held_as(field)) not in self._fields:
            raise KeyError(field)
        parent, written = self._home(name)
        return None if parent is self else (parent.key, written)

    def text(self, field: str) -> str:
        """The value as plain Unicode, or "". URLs, file names and keys are left as they are."""
        from bibcomb._resolving.data_model import is_verbatim
        from bibcomb.refiners._tex.text import to_unicode

        name = self._held_as(field)
        return self._refine(str if is_verbatim(name) else to_unicode, name, "")

    def names(self, field: str = "author") -> Names:
        """The people in a name list."""
        from bibcomb.refiners._names.value import Names

        return self._refine(self._refiners.names, field, Names())

    def date(self, field: str = "date") -> Date | None:
        """The date or else what `year`, `month` and `day` hold, which is never an error.

        `origdate` falls back on `origyear`, and so on.
        """
        from bibcomb.refiners._dates.legacy import legacy_date

        date: Date | None = self._refine(self._refiners.date, field, None)
        if (prefix := field.lower().removesuffix("date")) == field.lower():
            return date
        year, month, day = (self._fields.get(prefix + u, "") for u in ("year", "month", "day"))
        if date is None:
            return legacy_date(year, month, day)
        # As in biber, `date` overrides only the parts that it has.
        start = date.start
        if month and start and not (start.month or start.season or date.unspecified):
            other = legacy_date("2000", month)
            if other and other.start and abs(start.year) <= 9999:  # a `Y` year stands alone
                return evolve(date, start=evolve(start, month=other.start.month))
        return date

    def literals(self, field: str) -> Literals:
        """The items of a list joined by `and`, such as `publisher`."""
        from bibcomb.refiners._lists.value import Literals

        return self._refine(self._refiners.literals, field, Literals())

    def xsv(self, field: str, separator: str | None = None) -> SeparatedValues:
        """The items of a separated list, such as `keywords`."""
        from bibcomb.refiners._lists.value import SeparatedValues

        split = self._refiners.xsv
        return self._refine(lambda value: split(value, separator), field, SeparatedValues())

    def ranges(self, field: str) -> Ranges:
        """The ranges in a field such as `pages`."""
        from bibcomb.refiners._lists.value import Ranges

        return self._refine(self._refiners.ranges, field, Ranges())

    def refine(self, field: str) -> str | Names | Date | Literals | SeparatedValues | Ranges | None:
        """The value as biblatex's data model has it. A field that it does not know is text."""
        from bibcomb._resolving.data_model import Kind, field_kind

        match field_kind(self._held_as(field)):
            case Kind.NAMES:
                return self.names(field)
            case Kind.DATE:
                return self.date(field)
            case Kind.LITERALS | Kind.TERMS:
                return self.literals(field)
            case Kind.KEYWORDS | Kind.OPTIONS | Kind.ENTRY_KEYS:
                return self.xsv(field)
            case Kind.RANGES:
                return self.ranges(field)
            case _:
                return self.text(field)

    def _held_as(self, field: str) -> str:
        """The name under which the record has this field: that name if filled, else its alias."""
        if not isinstance(field, str):
            raise TypeError(f"expected a field's name as a str, not {type(field).__name__}")
        fields = self._fields
        if fields.get(field):
            return field
        from bibcomb._resolving.data_model import synonym

        name = next((n for n in (field, ascii_lower(field)) if n in fields), field.lower())
        other = synonym(name)
        return other if other and fields.get(other) and not fields.get(name) else name

    def _refine(self, refiner: Callable[[str], T], field: str, if_absent: T) -> T:
        name = self._held_as(field)
        if not (value := self._fields.get(name)):
            return if_absent
        try:
            return refiner(value)
        except ParseError as error:
            found = [self._relocate(each, name) for each in error.diagnostics]
            raise type(error)(found) from None

    def _inherited(self) -> dict[str, tuple[Record, str]]:
        return getattr(self, "_origins", {})

    def _home(self, field: str) -> tuple[Record, str]:
        """The record in which a field was written, and its name there."""
        return self._inherited().get(field, (self, field))

    def _written(self, field: str) -> Field | None:
        """The field's node in this record's own entry."""
        nodes = [f for f in self._entry.fields if f.name.lower() == field] if self._entry else []
        value = self.get(field, "")
        exact = (f for f in nodes if len(f.value.parts) == 1 and f.value.parts[0].text == value)
        likely = (f for f in nodes if value in f.value.text)
        return next(chain(exact, likely, nodes), None)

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
        """A problem with this record, or with one of its fields, where that was written."""
        home, written = self._home(field) if field else (self, None)
        return home._source.diagnose(problem, home._offset(written), self._key, field, **details)

    def _relocate(self, found: Diagnostic, field: str) -> Diagnostic:
        """A refiner's diagnostic, moved from its place in the value to its place in the file."""
        home, written = self._home(field)
        # A value that was put together from pieces stands nowhere in the file as it is.
        inside = found.offset if home.get(written) == self._fields.get(field) else 0
        offset = home._offset(written, inside)
        line, column = home._source.locate(offset)
        where = f"in the field {quote(field)} of {quote(self._key)}"
        if home is not self:
            where += f", inherited from {quote(written)} of {quote(home.key)}"
        message = f"{where}: {found.message}"
        found = evolve(found, file=home.file, line=line, column=column, offset=offset)
        return evolve(found, message=message, key=self._key, field=field)


def _unpickle(
    key: str,
    kind: str,
    fields: dict[str, str],
    refiners: Refiners,
    file: str | None,
    place: tuple[int, int],
    origins: dict[str, tuple[Record, str]],
) -> Record:
    record = Record._make(key, kind, fields, refiners, None, Source("", file, place))
    record._origins = origins
    return record
