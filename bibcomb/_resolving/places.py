"""Where a record and its values stand in their file, and diagnostics that point there."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping
from functools import lru_cache
from itertools import chain
from typing import TYPE_CHECKING

from attrs import evolve

from bibcomb._core.diagnostics import Diagnostic, Problem, quote
from bibcomb._core.nodes import Entry, Field
from bibcomb._core.source import Source

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record


def entry_of(record: Record) -> Entry | None:
    """The record's node. One that was pickled has none."""
    return record._entry


def source_of_record(record: Record) -> Source:
    return record._source


def origins_of(record: Record) -> Mapping[str, tuple[Record, str]]:
    """For each inherited field, the record in which it was written and its name there."""
    return getattr(record, "_origins", {})


def home_of(record: Record, field: str) -> tuple[Record, str]:
    """The record in which a field was written, and its name there."""
    return origins_of(record).get(field, (record, field))


def field_node(record: Record, field: str) -> Field | None:
    """The field's node in the record's own entry."""
    nodes = [f for f in record._entry.fields if f.name.lower() == field] if record._entry else []
    value = record.get(field, "")
    exact = (f for f in nodes if len(f.value.parts) == 1 and f.value.parts[0].text == value)
    likely = (f for f in nodes if value in f.value.text)
    return next(chain(exact, likely, nodes), None)


def offset_of(record: Record, field: str | None = None, inside: int = 0) -> int:
    """Where in the file the record is, or one of its values, or an offset `inside` that."""
    node = field_node(record, field.lower()) if field else None
    if node is None or field is None:
        return record._entry.span.start if record._entry else 0
    parts = node.value.parts
    if len(parts) != 1 or parts[0].kind not in ("braced", "quoted"):
        return node.value.span.start
    # Only blank space differs between the two texts, so count the other characters.
    wanted = bisect_left(_visible_offsets(record.get(field, "")), inside) if inside else 0
    visible = _visible_offsets(parts[0].text)
    within = visible[wanted] if wanted < len(visible) else len(parts[0].text)
    return parts[0].span.start + 1 + within


@lru_cache(maxsize=2)  # one long value may have thousands of diagnostics
def _visible_offsets(text: str) -> list[int]:
    return [index for index, char in enumerate(text) if not char.isspace()]


def line_of(record: Record, field: str | None = None) -> int:
    return record._source.locate(offset_of(record, field))[0]


def diagnose_at(
    record: Record, problem: Problem, offset: int, field: str | None = None, **details: object
) -> Diagnostic:
    """A problem with the record, at this offset in its file."""
    return record._source.diagnose(problem, offset, record.key, field, **details)


def diagnose(
    record: Record, problem: Problem, field: str | None = None, **details: object
) -> Diagnostic:
    """A problem with the record, or with one of its fields, where that was written."""
    home, written = home_of(record, field) if field else (record, None)
    return home._source.diagnose(problem, offset_of(home, written), record.key, field, **details)


def relocate(record: Record, found: Diagnostic, field: str) -> Diagnostic:
    """A refiner's diagnostic, moved from its place in the value to its place in the file."""
    home, written = home_of(record, field)
    # A value that was put together from pieces stands nowhere in the file as it is.
    inside = found.offset if home.get(written) == record._fields.get(field) else 0
    offset = offset_of(home, written, inside)
    line, column = home._source.locate(offset)
    where = f"in the field {quote(field)} of {quote(record.key)}"
    if home is not record:
        where += f", inherited from {quote(written)} of {quote(home.key)}"
    message = f"{where}: {found.message}"
    found = evolve(found, file=home.file, line=line, column=column, offset=offset)
    return evolve(found, message=message, key=record.key, field=field)
