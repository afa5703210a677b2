"""One entry as its tool sees it, with methods that read its values as names, dates and text."""

from __future__ import annotations

from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, ValuesView
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from bibcomb._core.diagnostics import ParseError
from bibcomb._core.kinds import VERBATIM_KINDS, Kind
from bibcomb._core.nodes import Entry
from bibcomb._core.source import Source
from bibcomb._resolving.context import Context
from bibcomb._resolving.places import home_of, offset_of, origins_of, relocate
from bibcomb.meaning import ascii_lower

if TYPE_CHECKING:
    from bibcomb.refiners._annotations.value import Annotation
    from bibcomb.refiners._dates.value import Date
    from bibcomb.refiners._identifiers.value import Identifier, IdentifierKind
    from bibcomb.refiners._lists.value import Literals, Ranges, SeparatedValues
    from bibcomb.refiners._names.value import Names

T = TypeVar("T")


class Record(Mapping[str, str]):
    """A read-only mapping of lower-case field name to expanded value. TeX is left as written."""

    __slots__ = (
        "_context",
        "_entry",
        "_fields",
        "_key",
        "_origins",
        "_repeats",
        "_source",
        "_type",
    )

    _key: str
    _type: str
    _fields: dict[str, str]
    _context: Context
    # After pickling there is no entry, and the source is empty but for its name and our place.
    _entry: Entry | None
    _source: Source
    # For each inherited field, where it was written. Unset on most records, to keep `_make` cheap.
    _origins: dict[str, tuple[Record, str]]
    # The later values of a field such as `keywords` that is written more than once. Mostly unset.
    _repeats: dict[str, list[str]]

    @classmethod
    def _make(
        cls,
        key: str,
        kind: str,
        fields: dict[str, str],
        context: Context,
        entry: Entry | None,
        source: Source,
    ) -> Record:
        record = cls.__new__(cls)
        record._key, record._type, record._fields = key, kind, fields
        record._context, record._entry, record._source = context, entry, source
        return record

    def _with(self, fields: dict[str, str], origins: dict[str, tuple[Record, str]]) -> Record:
        made = self._make(self._key, self._type, fields, self._context, self._entry, self._source)
        made._origins, made._repeats = origins, getattr(self, "_repeats", {})
        return made

    @property
    def key(self) -> str:
        """The citation key."""
        return self._key

    @property
    def type(self) -> str:
        """The entry type in lower case, such as `"article"`."""
        return self._type

    @property
    def file(self) -> str | None:
        """The name of the file that holds the entry, or None if it came from a string."""
        return self._source.file

    @property
    def line(self) -> int:
        """The line, from 1, on which the entry starts."""
        return self._source.locate(offset_of(self))[0]

    def __getitem__(self, name: str) -> str:
        try:
            return self._fields[name]
        except KeyError:
            if isinstance(name, str):
                for folded in (ascii_lower(name), name.lower(), name.casefold()):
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
        origins = origins_of(self)
        parents = {id(parent): parent._with({}, {}) for parent, _ in origins.values()}
        origins = {name: (parents[id(parent)], field) for name, (parent, field) in origins.items()}
        place = self.file, self._source.locate(offset_of(self))
        own = self._key, self._type, self._fields, self._context
        return _unpickle, (*own, *place, origins, getattr(self, "_repeats", {}))

    def origin(self, field: str) -> tuple[str, str] | None:
        """Find out where an inherited value was written.

        Args:
            field: The field's name, or its alias.

        Returns:
            The other entry's key and the field's name there, or None for the record's own field.

        Raises:
            KeyError: The record has no such field.
        """
        if (name := held_as(self, field)) not in self._fields:
            raise KeyError(field)
        parent, written = home_of(self, name)
        return None if parent is self else (parent.key, written)

    def text(self, field: str) -> str:
        """A value as plain Unicode, free of TeX and of the HTML that exporters leave.

        Args:
            field: The field's name, or its alias.

        Returns:
            The text, or "" if there is no such field. URLs, file names and keys are as written.

        Raises:
            ParseError: The value passes one of the limits, as a command that calls itself does.
        """
        from bibcomb.refiners._tex.text import escaped_text, field_text

        name = held_as(self, field)
        if kind_of(self, name) in VERBATIM_KINDS:
            return self._fields.get(name, "")
        convert = escaped_text if name.startswith("csl-") else field_text
        return self._refine_expanded(convert, name, "")

    def unknown_commands(self, field: str) -> tuple[str, ...]:
        r"""The TeX commands in a value whose meaning `text` has to guess.

        Args:
            field: The field's name, or its alias.

        Returns:
            Each such command once, with its backslash, as in `("\\pkg",)`.

        Raises:
            ParseError: The value passes one of the limits.
        """
        from bibcomb.refiners._tex.text import unknown_commands

        if kind_of(self, held_as(self, field)) in VERBATIM_KINDS:
            return ()
        return self._refine_expanded(unknown_commands, field, ())

    def names(self, field: str = "author") -> Names:
        """The people in a name list.

        Args:
            field: The field's name, or its alias.

        Returns:
            The names, whose parts are still TeX. There are none if the field is absent.

        Raises:
            ParseError: The dialect rejects the value, or it passes one of the limits.
        """
        from bibcomb.refiners._names.value import Names

        names = self._refine(self._context.refiners.names, field, Names())
        if not self._context.may_expand(self._fields.get(held_as(self, field), "")):
            return names
        from bibcomb.refiners._tex.names import expand_names

        expand, read = self._context.expand, self._context.refiners.names
        return self._refine(lambda _: expand_names(names, expand, read), field, names)

    def date(self, field: str = "date") -> Date | None:
        """A date, from its own field or else from `year`, `month` and `day`.

        Args:
            field: The date's field. `origdate` falls back on `origyear`, and so on.

        Returns:
            The date, or None if there is none. A `year` that is no number is not an error.

        Raises:
            ParseError: The dialect rejects the value, or it passes one of the limits.
        """
        from bibcomb.refiners._dates.legacy import completed, is_placeholder

        refiners, name = self._context.refiners, field.lower()
        if not name.endswith("date"):
            return self._refine_expanded(refiners.date, field, None)
        units = [name.removesuffix("date") + unit for unit in ("year", "month", "day")]
        parts = {unit: expanded(self, unit) for unit in (name, *units) if unit in self._fields}
        if refiners.entry_date:
            return refiners.entry_date(self._fields | parts, name)
        date = self._refine_expanded(refiners.date, field, None)
        if date and date.year is None and is_placeholder(parts.get(name, "")):
            date = None
        return completed(date, *(parts.get(unit, "") for unit in units))

    def literals(self, field: str) -> Literals:
        """The items of a list joined by `and`, such as `publisher`.

        Args:
            field: The field's name, or its alias.

        Returns:
            The items, which are still TeX. There are none if the field is absent.

        Raises:
            ParseError: The dialect rejects the value, or it passes one of the limits.
        """
        from bibcomb.refiners._lists.value import Literals

        return self._refine_expanded(self._context.refiners.literals, field, Literals())

    def xsv(self, field: str, separator: str | None = None) -> SeparatedValues:
        """The items of a separated list, such as `keywords`.

        Args:
            field: The field's name, or its alias.
            separator: What stands between the items. By default the dialect decides.

        Returns:
            The items, which are still TeX. A dialect may count each of a repeated field's values.

        Raises:
            ParseError: The dialect rejects the value, or it passes one of the limits.
        """
        from bibcomb.refiners._lists.value import SeparatedValues, joined

        split = self._context.refiners.xsv
        first = self._refine_expanded(
            lambda value: split(value, separator), field, SeparatedValues()
        )
        if repeats := repeats_of(self, held_as(self, field)):
            return joined([first, *(split(self._context.expand(v), separator) for v in repeats)])
        return first

    def ranges(self, field: str) -> Ranges:
        """The ranges in a field such as `pages`.

        Args:
            field: The field's name, or its alias.

        Returns:
            The ranges. There are none if the field is absent.

        Raises:
            ParseError: The dialect rejects the value, or it passes one of the limits.
        """
        from bibcomb.refiners._lists.value import Ranges

        return self._refine_expanded(self._context.refiners.ranges, field, Ranges())

    def identifiers(self, kind: IdentifierKind) -> tuple[Identifier, ...]:
        """The work's identifiers of one kind, from whichever fields hold them.

        Args:
            kind: `"doi"`, `"url"`, `"arxiv"`, `"isbn"` or `"issn"`.

        Returns:
            Each distinct identifier, starting with those in the field of that name.

        Raises:
            ValueError: The kind is unknown.
        """
        from bibcomb.refiners._identifiers.fields import identifiers_of

        return identifiers_of(self._fields, kind)

    def annotations(self, field: str) -> tuple[Annotation, ...]:
        """biblatex's data annotations of a field: for `author`, those in `author+an`.

        Args:
            field: The field that is annotated. Named annotations (`author+an:role`) count too.

        Returns:
            Each annotation, in the order written.

        Raises:
            ParseError: An annotation has no `=`, or nothing after it.
        """
        from bibcomb.refiners._annotations import grammar
        from bibcomb.refiners._annotations.fields import split_annotation_field

        wanted, found = (field.lower(), held_as(self, field)), list["Annotation"]()
        for name in self._fields:
            if (split := split_annotation_field(name)) and split[0] in wanted:
                found += self._refine(partial(grammar.annotations, name=split[1]), name, ())
        return tuple(found)

    def refine(self, field: str) -> Any:
        """The value by the dialect's refiner for this field, or else by the field's kind.

        Args:
            field: The field's name, or its alias.

        Returns:
            `Names`, a `Date`, `Literals`, `SeparatedValues` or `Ranges`, or else the field's text.

        Raises:
            ParseError: The dialect rejects the value, or it passes one of the limits.
        """
        name = held_as(self, field)
        own = self._context.refiners.fields
        if refiner := own.get(name) or own.get(field.lower()):
            return self._refine(refiner, name, None)
        match kind_of(self, name):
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

    def _refine_expanded(self, refiner: Callable[[str], T], field: str, if_absent: T) -> T:
        expand = self._context.expand
        return self._refine(lambda value: refiner(expand(value)), field, if_absent)

    def _refine(self, refiner: Callable[[str], T], field: str, if_absent: T) -> T:
        name = held_as(self, field)
        if not (value := self._fields.get(name)):
            return if_absent
        try:
            return refiner(value)
        except ParseError as error:
            found = [relocate(self, each, name) for each in error.diagnostics]
            raise type(error)(found) from None


def held_as(record: Record, field: str) -> str:
    """The name under which the record has this field: that name if filled, else its alias."""
    if not isinstance(field, str):
        raise TypeError(f"expected a field's name as a str, not {type(field).__name__}")
    fields = record._fields
    if fields.get(field):
        return field
    from bibcomb._resolving.data_model import synonym

    name = next((n for n in (field, ascii_lower(field)) if n in fields), field.lower())
    other = synonym(name)
    return other if other and fields.get(other) and not fields.get(name) else name


def kind_of(record: Record, name: str) -> Kind | None:
    """The kind that the dialect declares for a field, or else the one that biblatex gives it."""
    return record._context.kind_of(name)


def repeats_of(record: Record, name: str) -> list[str]:
    """The later values of a field such as `keywords`, in a dialect that counts them all."""
    home, written = home_of(record, name)
    repeats: list[str] = getattr(home, "_repeats", {}).get(written, [])
    return repeats


def context_of(record: Record) -> Context:
    """What the record shares with the others of its bibliography."""
    return record._context


def expanded(record: Record, name: str) -> str:
    """A field's value, or "", with the defined TeX commands replaced by what they stand for."""
    value = record._fields.get(name, "")
    if record._context.may_expand(value):
        return record._refine(record._context.expand, name, "")
    return value


def in_context(record: Record, context: Context) -> Record:
    """The same record, with other definitions of TeX commands."""
    made = record._with(record._fields, dict(origins_of(record)))
    made._context = context
    return made


def _unpickle(
    key: str,
    kind: str,
    fields: dict[str, str],
    context: Context,
    file: str | None,
    place: tuple[int, int],
    origins: dict[str, tuple[Record, str]],
    repeats: dict[str, list[str]],
) -> Record:
    record = Record._make(key, kind, fields, context, None, Source("", file, place))
    record._origins, record._repeats = origins, repeats
    return record
