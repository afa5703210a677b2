"""Ask a dialect's judge about the records, and report each objection at its place in the file."""

from __future__ import annotations

from collections.abc import Sequence

from bibcomb._core.diagnostics import Diagnostic, quote
from bibcomb._dialect.definition import Dialect
from bibcomb._resolving.places import diagnose_at, offset_of
from bibcomb._resolving.record import Record


def judge_records(records: list[Record], dialect: Dialect) -> tuple[list[Record], list[Diagnostic]]:
    """The records that the tool keeps, and a diagnostic for each of its objections."""
    if dialect.judges.entries is None:
        return records, []
    diagnostics, dropped = [], set()
    for problem, record, field, offset, details, drops_entry in dialect.judges.entries(records):
        details = {"tool": dialect.tool, "value": quote(record.get(field or "", "")), **details}
        place = offset_of(record, field, offset)
        diagnostics.append(diagnose_at(record, problem, place, field, **details))
        if drops_entry:
            dropped.add(id(record))
    return [record for record in records if id(record) not in dropped], diagnostics


def without_hidden(records: Sequence[Record], dialect: Dialect) -> Sequence[Record]:
    """The records, less those that the tool only inherits from."""
    hidden = dialect.judges.hidden_types
    return [record for record in records if record.type not in hidden] if hidden else records
