"""The name lists for which biber drops an entry."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

from attrs import evolve

from bibcomb._core.diagnostics import ParseError, Severity
from bibcomb._core.limits import LimitError
from bibcomb.meaning import Objection
from bibcomb.refiners import extended_names
from bibcomb.refiners._judges.common import as_objection
from bibcomb.refiners._names.screening import may_be_refused

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record

_NAME_FIELDS = frozenset(
    """
    afterword annotator author bookauthor commentator editor editora editorb editorc foreword holder
    introduction namea nameb namec shortauthor shorteditor sortname translator
    """.split()
)


def biber_objections(records: Sequence[Record]) -> Iterator[Objection]:
    accepted: set[str] = set()
    # People recur more often than whole lists do. Each is screened as if another followed.
    is_suspect = cache(lambda name: may_be_refused(f"{name} and A"))
    for record in records:
        for field in _NAME_FIELDS.intersection(record.keys()):
            if (value := record[field]) in accepted:
                continue
            try:
                if any(map(is_suspect, value.split(" and "))) and may_be_refused(value):
                    extended_names(value)
            except LimitError:
                raise
            except ParseError as error:
                if _is_refused(record, field):
                    yield _dropped(record, field, error)
            else:
                accepted.add(value)


def _is_refused(record: Record, field: str) -> bool:
    """A dialect that is derived from biber's may read names in its own way."""
    try:
        record.names(field)
    except ParseError:
        return True
    return False


def _dropped(record: Record, field: str, error: ParseError) -> Objection:
    found, outcome = error.diagnostics[0], "; $tool drops the entry and ends with an error"
    if found.code == "empty-name":
        found, outcome = evolve(found, severity=Severity.WARNING), "; $tool drops the entry"
    return as_objection(found, record, field, outcome)._replace(drops_entry=True)
