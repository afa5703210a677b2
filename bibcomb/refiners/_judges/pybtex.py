"""The names that pybtex fails on as it reads, and what its styles fail on or lose."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from bibcomb._core.diagnostics import Problem
from bibcomb.meaning import Objection
from bibcomb.refiners._judges.common import circle_objections, name_objections, parents_first
from bibcomb.refiners._names.pybtex import pybtex_names

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record

NO_TEMPLATE = Problem(
    "unknown-type",
    "$tool reads $key, but its styles stop at the type @$type, for which they have no template",
    "use one of BibTeX's types, such as @inproceedings or @misc",
).as_warning()
COMMENT = Problem(
    "unescaped-character",
    'the styles of $tool take the "%" in the field $field of $key for a comment, and $outcome',
    r"write \%",
).as_warning()
CIRCLE = Problem(
    "crossref-cycle",
    "the crossref of $key leads back to $key: $tool reads that, but its styles crash on it",
    "remove one crossref of the circle",
).as_warning()

_TYPES = frozenset(
    """
    article book booklet dataset inbook incollection inproceedings manual mastersthesis misc online
    patent phdthesis proceedings software techreport unpublished
    """.split()
)
_PRINTED = frozenset(
    """
    address author booktitle chapter edition editor howpublished institution isbn journal month note
    number organization pages publisher school series title type volume year
    """.split()
)
_PERCENT = re.compile(r"(?<!\\)%")


def pybtex_objections(records: Sequence[Record]) -> Iterator[Objection]:
    by_key = {record.key.lower(): record for record in records}
    links = {
        key: [(r["crossref"].lower(), "crossref")]
        for key, r in by_key.items()
        if r.keys() & {"crossref"}
    }
    yield from circle_objections(parents_first(links)[1], by_key, CIRCLE)
    for record in records:
        yield from name_objections(record, record.keys() & ("author", "editor"), pybtex_names)
        if record.type not in _TYPES:
            yield Objection(NO_TEMPLATE, record, details={"type": record.type})
        for field, value in record.items():
            if "%" in value and field in _PRINTED and (sign := _PERCENT.search(value)):
                before = value[: sign.start()]
                in_braces = before.count("{") > before.count("}")
                outcome = "stop there" if in_braces else "lose the rest of the value"
                yield Objection(COMMENT, record, field, sign.start(), {"outcome": outcome})
