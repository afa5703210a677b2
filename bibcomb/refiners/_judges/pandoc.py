"""What pandoc silently loses of an entry, and the circles of references that it never leaves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.meaning import Objection
from bibcomb.refiners._dates.pandoc import read_date
from bibcomb.refiners._judges.common import (
    Fields,
    circle_objections,
    date_judge,
    name_objections,
    parents_first,
)
from bibcomb.refiners._names.pandoc import pandoc_names
from bibcomb.refiners._tex.pandoc import loss_in

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record

CIRCLE = Problem(
    "crossref-cycle",
    "the $field of $key leads back to $key, so $tool hangs: it never finishes",
    "remove one reference of the circle",
)
LOST_BOOKTITLE = Problem(
    "lost-field",
    "$tool loses the booktitle of $key, as it expects none in the type @$type",
    "use @inproceedings or @incollection",
).as_warning()

_NAME_FIELDS = frozenset("author bookauthor director editor translator".split())
_READ_AS_TEX = _NAME_FIELDS | frozenset(
    """
    addendum address booksubtitle booktitle booktitleaddon chapter edition eventtitle howpublished
    institution issue issuetitle journal journalsubtitle journaltitle location mainsubtitle
    maintitle note number organization origtitle pages pagetotal publisher school series
    shortjournal shorttitle subtitle title titleaddon venue version volume volumes
    """.split()
)
_PARTS_OF_BOOKS = frozenset("bookinbook inbook incollection inproceedings inreference".split())
# These are a whole book, and have a booktitle only to hand it on through crossref.
_BOOKS = frozenset("book collection mvbook mvcollection mvproceedings proceedings xdata".split())
_judge_date = date_judge(read_date)


def pandoc_objections(records: Sequence[Record]) -> Iterator[Objection]:
    by_key = {record.key: record for record in records}
    # An @xdata entry is only followed for the sake of another.
    users = {key: _parents(record) for key, record in by_key.items() if record.type != "xdata"}
    links = {key: _parents(record) for key, record in by_key.items() if key not in users}
    reached = parents_first(users | links, users)[1]
    yield from circle_objections(reached, by_key, CIRCLE)
    for record in records:
        yield from _losses(record, dict(record.items()))


def _parents(record: Record) -> list[tuple[str, str]]:
    names = record.keys()
    fields = [field for field in ("crossref", "xdata") if field in names]
    return [(key, field) for field in fields for key in record[field].replace(",", " ").split()]


def _losses(record: Record, fields: Fields) -> Iterator[Objection]:
    yield from _judge_date(record, fields, "")
    if "urldate" in fields:
        yield from _judge_date(record, fields, "url")
    yield from name_objections(record, _NAME_FIELDS.intersection(fields), pandoc_names)
    for field, value in fields.items():
        if field in _READ_AS_TEX and (loss := loss_in(value)):
            yield Objection(loss.problem, record, field, loss.offset, {"text": quote(loss.text)})
    has_container = fields.get("journal") or fields.get("journaltitle")
    if (
        fields.get("booktitle")
        and record.type not in _PARTS_OF_BOOKS | _BOOKS
        and not has_container
    ):
        yield Objection(LOST_BOOKTITLE, record, "booktitle", details={"type": record.type})
