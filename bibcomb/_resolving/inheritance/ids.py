"""`ids`: other keys that a record goes by."""

from __future__ import annotations

from collections.abc import Sequence

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, quote
from bibcomb._dialect.definition import Dialect, key_identity
from bibcomb._resolving.places import offset_of
from bibcomb._resolving.record import Record

TAKEN = Problem(
    "alias-taken",
    "the alias $alias of $key is ignored, since it already names $owner",
    "remove it from ids",
    Severity.WARNING,
)


def split_keys(value: str) -> list[str]:
    return [key for piece in value.split(",") if (key := piece.strip())]


def has_inherited(record: Record) -> bool:
    """Whether a parent that the record names was found, even if it had nothing to give."""
    return hasattr(record, "_origins")


def find_ids(
    records: Sequence[Record], dialect: Dialect
) -> tuple[dict[str, int], list[Diagnostic]]:
    """Each alias and its record's position. A real key beats an alias, as an earlier alias does."""
    aliased = [(position, r) for position, r in enumerate(records) if "ids" in r._fields]
    identity = key_identity(dialect)
    owners = {identity(record.key): record for record in reversed(records)} if aliased else {}
    ids: dict[str, int] = {}
    diagnostics: list[Diagnostic] = []
    for position, record in aliased:
        offset = None
        for alias in dict.fromkeys(split_keys(record["ids"])):
            same = identity(dialect.spell_key(alias))
            if same not in owners:
                owners[same], ids[same] = record, position
                continue
            offset = offset or offset_of(record, "ids")
            details = {"alias": quote(alias), "owner": quote(owners[same].key)}
            diagnostics.append(record._source.diagnose(TAKEN, offset, record.key, "ids", **details))
    return ids, diagnostics
