"""What pandoc silently loses of an entry, and the cycles of references that it never leaves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.meaning import Objection
from bibcomb.refiners._dates.pandoc import read_date
from bibcomb.refiners._judges.common import (
    Fields,
    Link,
    date_judge,
    name_objections,
    parents_first,
)
from bibcomb.refiners._names.pandoc import pandoc_names
from bibcomb.refiners._tex.pandoc import loss_in, loss_in_names

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record

CYCLE = Problem(
    "crossref-cycle",
    "the $field of $key leads back to $key, so $tool hangs: it never finishes",
    "remove one reference of the cycle",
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
# Parts of books, and then whole books, which have a booktitle to pass on through crossref.
_WITH_BOOKTITLE = frozenset(
    """
    bookinbook inbook incollection inproceedings inreference
    book collection mvbook mvcollection mvproceedings proceedings xdata
    """.split()
)
_judge_date = date_judge(read_date)


def pandoc_objections(records: Sequence[Record]) -> Iterator[Objection]:
    links = {record.key: _links(record) for record in records}
    # pandoc follows an @xdata entry only from an entry that uses it.
    printed = [record.key for record in records if record.type != "xdata"]
    yield from parents_first(links, CYCLE, printed)[1]
    for record in records:
        yield from _losses(record, dict(record.items()))


def _links(record: Record) -> list[Link]:
    return [
        Link(key, record, field)
        for field in sorted(record.keys() & {"crossref", "xdata"})
        for key in record[field].replace(",", " ").split()
    ]


def _losses(record: Record, fields: Fields) -> Iterator[Objection]:
    yield from _judge_date(record, fields, "")
    if "urldate" in fields:
        yield from _judge_date(record, fields, "url")
    yield from name_objections(record, _NAME_FIELDS.intersection(fields), pandoc_names)
    for field, value in fields.items():
        find_loss = loss_in_names if field in _NAME_FIELDS else loss_in
        if field in _READ_AS_TEX and (loss := find_loss(value)):
            yield Objection(loss.problem, record, field, loss.offset, {"text": quote(loss.text)})
    has_journal = fields.get("journal") or fields.get("journaltitle")
    if fields.get("booktitle") and record.type not in _WITH_BOOKTITLE and not has_journal:
        yield Objection(LOST_BOOKTITLE, record, "booktitle", details={"type": record.type})
