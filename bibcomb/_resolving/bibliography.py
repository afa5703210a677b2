"""What a tool holds once it has read its files."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from attrs import Factory, evolve, frozen

from bibcomb._core.diagnostics import Diagnostic, ParseError, has_errors, in_file_order
from bibcomb._core.limits import DEFAULT_LIMITS, Limits
from bibcomb._dialect.definition import Dialect, ErrorPolicy, key_identity
from bibcomb._reading.reader import Reading
from bibcomb._resolving.context import Commands
from bibcomb._resolving.inheritance.schema import SCHEMAS, Schema
from bibcomb._resolving.judging import judge_records, without_hidden
from bibcomb._resolving.keys import KeyIndex
from bibcomb._resolving.record import Record
from bibcomb._resolving.resolver import Resolver


@frozen(slots=False, repr=False, eq=False)
class Bibliography(Mapping[str, Record]):
    """A mapping of key to record: what a tool holds once it has read its files.

    It comes from `load` or `Document.resolve`. An alias from `ids` finds its record too, but is not
    among the keys.

    Attributes:
        records: All records in file order, also those whose key an earlier one took.
        strings: The text of each macro that the files or the caller define.
        preamble: All preambles, joined.
        diagnostics: The errors and warnings of reading, in file order, then those of inheritance.
        dialect: The dialect that read the files.
    """

    records: tuple[Record, ...]
    strings: Mapping[str, str]
    preamble: str
    diagnostics: tuple[Diagnostic, ...]
    dialect: Dialect
    _errors: ErrorPolicy = "collect"
    _limits: Limits = DEFAULT_LIMITS
    # How many more characters inheritance may add.
    _room: int = DEFAULT_LIMITS.value_size
    # Other keys that the records go by, and each record's position.
    _ids: dict[str, int] = Factory(dict)
    _before_inheritance: Bibliography | None = None

    @property
    def ok(self) -> bool:
        """Whether there is no error among the diagnostics."""
        return not has_errors(self.diagnostics)

    def inherit(self, schema: bool | str | Schema = True) -> Bibliography:
        """Apply inheritance, in place of any that was applied before.

        Args:
            schema: True for the dialect's own rules, False for none, "bibtex", "biblatex" or a
                `Schema`.

        Returns:
            What `resolve(inherit=schema)` gives.

        Raises:
            ParseError: There is an error and the files were read with `errors="raise"`, or a limit
                is passed.
            ValueError: No schema has that name.
        """
        chosen = _choose(schema, self.dialect)
        bib = self if self._before_inheritance is None else self._before_inheritance
        if chosen is not None and _has_links(bib.records):
            bib = bib._inherit(Schema.named(chosen) if isinstance(chosen, str) else chosen)
        if len(shown := without_hidden(bib.records, self.dialect)) < len(bib.records):
            bib = bib._with_only(shown)
        if self._errors == "raise" and not bib.ok:
            raise ParseError(bib.diagnostics)
        return bib

    def _with_only(self, records: Sequence[Record]) -> Bibliography:
        places = {id(record): place for place, record in enumerate(records)}
        moved = {alias: places.get(id(self.records[at])) for alias, at in self._ids.items()}
        ids = {alias: at for alias, at in moved.items() if at is not None}
        before = self if self._before_inheritance is None else self._before_inheritance
        return evolve(self, records=(*records,), ids=ids, before_inheritance=before)

    def _inherit(self, schema: Schema) -> Bibliography:
        from bibcomb._resolving.inheritance.crossref import inherit_from_parents
        from bibcomb._resolving.inheritance.family import Family
        from bibcomb._resolving.inheritance.ids import find_ids
        from bibcomb._resolving.inheritance.xdata import inherit_xdata

        ids, problems = find_ids(self.records, self.dialect) if schema.ids else ({}, [])
        bib = evolve(self, ids=ids, before_inheritance=self)
        family = Family(self.records, bib.get, schema, self.dialect, self._limits, self._room)
        if schema.xdata:
            inherit_xdata(family)
        inherit_from_parents(family)
        files = (record.file for record in self.records)
        # What the dialect's own judge has said of an entry need not be said again.
        told = {(each.code, each.key) for each in self.diagnostics}
        problems += family.diagnostics
        found = in_file_order((d for d in problems if (d.code, d.key) not in told), files)
        return evolve(bib, records=family.finish(), diagnostics=(*self.diagnostics, *found))

    @cached_property
    def _index(self) -> KeyIndex[Record]:
        aliases = ((alias, self.records[at]) for alias, at in self._ids.items())
        return KeyIndex(self.dialect, ((record.key, record) for record in self.records), aliases)

    @cached_property
    def _keys(self) -> list[str]:
        return [record.key for record in self._index.firsts()]

    def __getitem__(self, key: str) -> Record:
        if not isinstance(key, str) or (record := self._index.get(key)) is None:
            raise KeyError(key)
        return record

    def __iter__(self) -> Iterator[str]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def __repr__(self) -> str:
        counts = f"{len(self.records)} records, {len(self.diagnostics)} diagnostics"
        return f"<Bibliography read as {self.dialect.name}: {counts}>"


def bibliography_limits(bib: Bibliography) -> Limits:
    """The limits under which it was read."""
    return bib._limits


def is_alias(bib: Bibliography, key: str) -> bool:
    """Whether a record has this key in its `ids`."""
    return key in bib._ids


def _choose(inherit: bool | str | Schema, dialect: Dialect) -> str | Schema | None:
    if inherit is False or (inherit is True and dialect.inheritance is None):
        return None
    chosen = dialect.inheritance if inherit is True else inherit
    if isinstance(chosen, Schema) or (isinstance(chosen, str) and chosen in SCHEMAS):
        return chosen
    names = ", ".join(f'"{name}"' for name in SCHEMAS)
    error = ValueError if isinstance(chosen, str) else TypeError
    raise error(f"inherit must be True, False, {names} or a Schema, not {chosen!r}")


def _has_links(records: Sequence[Record]) -> bool:
    for record in records:
        fields = record._fields
        if "crossref" in fields or "xdata" in fields or "ids" in fields or record._type == "xdata":
            return True
    return False


def resolve(
    readings: Sequence[Reading],
    dialect: Dialect,
    errors: ErrorPolicy,
    limits: Limits,
    inherit: bool | str | Schema,
    strings: Mapping[str, str] | None,
    commands: Commands | None = None,
) -> Bibliography:
    resolver = Resolver(dialect, limits, strings, commands)
    resolver.foresee(readings)
    records: list[Record] = []
    diagnostics: list[Diagnostic] = []
    for reading in readings:
        records += resolver.records(reading)
        diagnostics += sorted([*reading.diagnostics, *resolver.diagnostics], key=lambda d: d.offset)
        resolver.diagnostics.clear()
    if dialect.repeated_keys == "last":
        identity, hidden = key_identity(dialect), dialect.judges.hidden_types
        # An entry that is left out in the end takes no other's place.
        records = list({(identity(r.key), r.type in hidden): r for r in records}.values())
    records, objections = judge_records(records, dialect)
    if objections:
        files = [reading.source.file for reading in readings]
        diagnostics = [*in_file_order([*diagnostics, *objections], files)]
    preamble = "".join(resolver.preambles)
    macros = resolver.macros
    return Bibliography(
        (*records,), macros.defined, preamble, (*diagnostics,), dialect, errors, limits, macros.room
    ).inherit(inherit)
