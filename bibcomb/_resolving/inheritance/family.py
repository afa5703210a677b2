"""The state of one pass of inheritance: a working copy of each record, and the diagnostics."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, quote
from bibcomb._core.limits import Limits, exceeded
from bibcomb._dialect.definition import Dialect
from bibcomb._resolving.data_model import IMPLIED_TYPE_FIELD, canonical_field, canonical_type
from bibcomb._resolving.inheritance.schema import Schema
from bibcomb._resolving.places import offset_of
from bibcomb._resolving.record import Record

WRONG_CASE = Problem(
    "key-in-wrong-case",
    "$key refers to $target, which is read as the entry $real",
    "write the key as $real, since biber tells capitals from small letters",
    Severity.WARNING,
)
# Even an empty field takes memory, so each counts as this many characters more than it has.
_COST_OF_A_FIELD = 32


class HeldField(NamedTuple):
    """A field as a record holds it, and the record and field where its value was written."""

    name: str
    value: str
    origin: tuple[Record, str]


class Draft:
    """A working copy of one record.

    `fields` uses the schema's names (`location`), and `names` maps each of those to the name that
    the record has for it (`address`). An empty field is left out if the schema says so.
    """

    __slots__ = ("changes", "fields", "has_full_date", "has_parent", "names", "record", "type")

    def __init__(self, record: Record, schema: Schema) -> None:
        self.record = record
        self.type = canonical_type(record.type) if schema.aliases else record.type
        self.names = {name: name for name in record}
        if schema.aliases:
            for alias in [name for name in record if canonical_field(name) != name]:
                self.names.setdefault(canonical_field(alias), self.names.pop(alias))
        self.fields = {
            field: HeldField(name, value, (record, name))
            for field, name in self.names.items()
            if (value := record[name]) or not schema.empty_is_absent
        }
        if schema.aliases and record.type in IMPLIED_TYPE_FIELD and "type" not in record:
            self.fields["type"] = HeldField(
                "type", IMPLIED_TYPE_FIELD[record.type], (record, "type")
            )
        # Whether the record, or a crossref ancestor, has a `date` written in it.
        self.has_full_date = "date" in self.fields
        self.has_parent = False  # even one that has nothing to give
        self.changes: dict[str, HeldField | None] = {}

    def put(self, field: str, held: HeldField) -> None:
        """Where the record has a name of its own for the field, that name stays."""
        name = self.names.setdefault(field, held.name)
        self.fields[field] = self.changes[name] = HeldField(name, held.value, held.origin)

    def remove(self, field: str) -> None:
        self.changes[self.fields.pop(field).name] = None

    def finish(self) -> Record:
        if not (self.changes or self.has_parent):
            return self.record
        fields, origins = dict(self.record.items()), {}
        for name, held in self.changes.items():
            if held is None:
                fields.pop(name, None)
                continue
            fields[name] = held.value
            if held.origin[0] is not self.record:
                origins[name] = held.origin
        return self.record._with(fields, origins)


class Family:
    """All the records that may inherit from one another.

    `find` gives the record for a key or an alias. `room` is how many characters they may still
    gain in all before `Limits.expansion` is exceeded.
    """

    def __init__(
        self,
        records: Sequence[Record],
        find: Callable[[str], Record | None],
        schema: Schema,
        dialect: Dialect,
        limits: Limits,
        room: int,
    ) -> None:
        self.records, self.schema, self._find = records, schema, find
        self._dialect, self._limits, self._room = dialect, limits, room
        self._drafts: dict[int, Draft] = {}
        self._offsets: dict[tuple[int, str], int] = {}
        self.diagnostics: list[Diagnostic] = []

    def draft(self, record: Record) -> Draft:
        if (draft := self._drafts.get(id(record))) is None:
            draft = self._drafts[id(record)] = Draft(record, self.schema)
        return draft

    def exists(self, key: str) -> bool:
        return self._find(key) is not None

    def follow(self, key: str, link: HeldField) -> Draft | None:
        """The record that a key in this field names."""
        if (record := self._find(key)) is None:
            return None
        is_guess = self._dialect.key_case == "preferred" and key.casefold() == record.key.casefold()
        if is_guess and self._dialect.spell_key(key) != record.key:
            self.report(WRONG_CASE, link, target=quote(key), real=quote(record.key))
        return self.draft(record)

    def having(self, field: str) -> list[Draft]:
        """In file order, the records that have this field, written or inherited."""
        drafts = self._drafts
        likely = (self.draft(r) for r in self.records if field in r._fields or id(r) in drafts)
        return [draft for draft in likely if field in draft.fields]

    def give(self, draft: Draft, field: str, held: HeldField) -> None:
        self.spend(draft, len(held.name) + len(held.value) + _COST_OF_A_FIELD)
        draft.put(field, held)

    def spend(self, draft: Draft, size: int) -> None:
        """Count these characters against the limit on growth."""
        self._room -= size
        if self._room < 0:
            what, record = "the growth of all values through inheritance", draft.record
            raise exceeded(self._limits, "expansion", what, record._source, offset_of(record))

    def report(self, problem: Problem, at: HeldField, **details: object) -> None:
        """Report a problem where the field was written."""
        record, field = at.origin
        # Finding a field takes a pass over its entry, and one field may have many problems.
        if (offset := self._offsets.get((id(record), field))) is None:
            offset = self._offsets[id(record), field] = offset_of(record, field)
        self.diagnostics.append(
            record._source.diagnose(problem, offset, record.key, field, **details)
        )

    def finish(self) -> tuple[Record, ...]:
        drafts = self._drafts
        return tuple([drafts[id(r)].finish() if id(r) in drafts else r for r in self.records])


class Link(NamedTuple):
    """A reference to another record, and the field that it stands in."""

    target: Draft
    field: HeldField
