"""The names that pybtex fails on as it reads, and what its styles fail on or lose."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from bibcomb._core.diagnostics import Problem
from bibcomb.meaning import Objection
from bibcomb.refiners._judges.common import Link, name_objections, parents_first
from bibcomb.refiners._names.pybtex import pybtex_names

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record

NO_TEMPLATE = Problem(
    "unknown-type",
    "$tool reads $key, but its styles stop at the type @$type, for which they have no template",
    "use one of BibTeX's types, such as @inproceedings or @misc",
).as_warning()
MISSING_FIELD = Problem(
    "missing-field",
    "$key has no $names, so the styles of $tool cannot print it (Sphinx prints a complaint)",
    "add what is missing, or use the type @misc",
).as_warning()
COMMENT = Problem(
    "unescaped-character",
    'the styles of $tool take the "%" in the field $field of $key for a comment, and $outcome',
    r"write \%",
).as_warning()
CYCLE = Problem(
    "crossref-cycle",
    "the crossref of $key leads back to $key; $tool goes round the cycle once, and carries on",
    "remove one crossref of the cycle",
).as_warning()

# The types that its styles have a template for, and the fields that each cannot do without.
_REQUIRED = {
    "article": "author title journal year",
    "book": "author|editor title publisher year",
    "booklet": "author title year",
    "inbook": "author|editor title publisher year",
    "incollection": "author title booktitle year",
    "inproceedings": "author title booktitle year",
    "manual": "title",
    "mastersthesis": "author title school year",
    "phdthesis": "author title school year",
    "proceedings": "title year",
    "techreport": "author title institution year",
    "unpublished": "author title note",
    **dict.fromkeys(("dataset", "misc", "online", "patent", "software"), ""),
}
_CHOICES = {
    kind: [choice.split("|") for choice in fields.split()] for kind, fields in _REQUIRED.items()
}
_INHERITABLE = frozenset("booktitle institution journal note publisher school title year".split())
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
        key: [Link(record["crossref"].lower(), record, "crossref")]
        for key, record in by_key.items()
        if record.keys() & {"crossref"}
    }
    order, cycles = parents_first(links, CYCLE)
    yield from cycles
    inherited: dict[str, set[str]] = {}
    for key in filter(links.__contains__, order):
        if (parent := links[key][0].parent) in by_key:
            inherited[key] = by_key[parent].keys() & _INHERITABLE | inherited.get(parent, set())
    for key, record in by_key.items():
        yield from name_objections(record, record.keys() & ("author", "editor"), pybtex_names)
        yield from _template_objections(record, record.keys() | inherited.get(key, ()))
        for field, value in record.items():
            if "%" in value and field in _PRINTED and (sign := _PERCENT.search(value)):
                before = value[: sign.start()]
                in_braces = before.count("{") > before.count("}")
                outcome = "stop there" if in_braces else "lose the rest of the value"
                yield Objection(COMMENT, record, field, sign.start(), {"outcome": outcome})


def _template_objections(record: Record, fields: set[str]) -> Iterator[Objection]:
    if record.type not in _CHOICES:
        yield Objection(NO_TEMPLATE, record, details={"type": record.type})
        return
    fields -= {role for role in ("author", "editor") if role in fields and not record[role]}
    if missing := [" or ".join(each) for each in _CHOICES[record.type] if fields.isdisjoint(each)]:
        yield Objection(MISSING_FIELD, record, details={"names": " and no ".join(missing)})
