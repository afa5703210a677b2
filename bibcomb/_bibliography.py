"""What a tool holds once it has read its files."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from attrs import frozen

from bibcomb._diagnostics import Diagnostic, ParseError, has_errors
from bibcomb._dialect import Dialect, ErrorPolicy
from bibcomb._limits import Limits
from bibcomb._reader import Reading
from bibcomb._record import Record
from bibcomb._resolver import Resolver

if TYPE_CHECKING:
    from bibcomb._inheritance import Schema


@frozen(slots=False, repr=False, eq=False)
class Bibliography(Mapping[str, Record]):
    """A mapping of key to record. `records` also has those whose key an earlier one took."""

    records: tuple[Record, ...]
    strings: Mapping[str, str]
    preamble: str
    diagnostics: tuple[Diagnostic, ...]
    dialect: Dialect

    @property
    def ok(self) -> bool:
        return not has_errors(self.diagnostics)

    @cached_property
    def _by_key(self) -> dict[str, Record]:
        identity = self.dialect._key_identity()
        by_key: dict[str, Record] = {}
        for record in self.records:
            by_key.setdefault(identity(record.key), record)
        return by_key

    @cached_property
    def _by_any_case(self) -> dict[str, Record]:
        return {record.key.casefold(): record for record in reversed(self.records)}

    def __getitem__(self, key: str) -> Record:
        if isinstance(key, str):
            record = self._by_key.get(self.dialect._key_identity()(self.dialect.spell_key(key)))
            if record is None and self.dialect.key_case == "preferred":
                record = self._by_any_case.get(key.casefold())
            if record is not None:
                return record
        raise KeyError(key)

    def __iter__(self) -> Iterator[str]:
        return (record.key for record in self._by_key.values())

    def __len__(self) -> int:
        return len(self._by_key)

    def __repr__(self) -> str:
        counts = f"{len(self.records)} records, {len(self.diagnostics)} diagnostics"
        return f"<Bibliography read as {self.dialect.name}: {counts}>"


def resolve(
    readings: Sequence[Reading],
    dialect: Dialect,
    errors: ErrorPolicy,
    limits: Limits,
    inherit: bool | str | Schema,
    strings: Mapping[str, str] | None,
) -> Bibliography:
    resolver = Resolver(dialect, limits, strings)
    resolver.foresee(readings)
    records: list[Record] = []
    diagnostics: list[Diagnostic] = []
    for reading in readings:
        records += resolver.records(reading)
        diagnostics += sorted([*reading.diagnostics, *resolver.diagnostics], key=lambda d: d.offset)
        resolver.diagnostics.clear()
    if dialect.repeated_keys == "last":
        identity = dialect._key_identity()
        records = list({identity(record.key): record for record in records}.values())
    preamble = "".join(resolver.preambles)
    bib = Bibliography(tuple(records), resolver.macros.defined, preamble, (*diagnostics,), dialect)
    if errors == "raise" and not bib.ok:
        raise ParseError(bib.diagnostics)
    return bib
