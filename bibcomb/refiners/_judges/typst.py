"""The entries that make Typst fail, and what it silently loses or garbles of the others."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import TYPE_CHECKING

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.meaning import Objection
from bibcomb.refiners._dates.typst import read_date
from bibcomb.refiners._judges.common import (
    Fields,
    Link,
    Links,
    date_judge,
    name_objections,
    parents_first,
)
from bibcomb.refiners._names.typst import typst_names
from bibcomb.refiners._tex.typst import printed_as_written, without_markup

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record

CYCLE = Problem(
    "crossref-cycle",
    "the $field of $key leads back to $key, so $tool crashes",
    "remove one reference of the cycle",
)
KEY_IS_ALIAS = Problem(
    "alias-taken",
    "$tool fails because the field ids of $key has $other, which is the key of a later entry",
    "take it out of ids, or give that entry another key",
)
BAD_VOLUMES = Problem(
    "bad-value",
    "$tool fails on $value in the field $field of $key, which must be one number",
    "give the number of volumes alone",
)
PARENTS_DATE = Problem(
    "date-part-left-out",
    "$tool gives $key the date of $other, from which it inherits, in place of its own",
    "copy the inherited fields into the entry, and remove its crossref",
).as_warning()
LOST_ADDRESS = Problem(
    "lost-field",
    "$tool does not pass the address of $key on to $other, which inherits from it",
    "copy the address into each entry that refers to this one",
).as_warning()
LOST_URL = Problem(
    "lost-field",
    "$tool loses the url $value of $key, which is not a complete web address",
    "write the address alone, starting with https://",
).as_warning()
LOST_SUBTITLE = Problem(
    "lost-field",
    "$tool does not print the subtitle of $key",
    "add it to the title, after a colon",
).as_warning()
DASH_IN_LINK = Problem(
    "garbled-value",
    '$tool turns "--" in the field $field of $key into a dash, which breaks the link',
    "write %2D for the second hyphen",
).as_warning()
ESCAPE_IN_LINK = Problem(
    "garbled-value",
    "$tool keeps the backslash of $text in the field $field of $key, which breaks the link",
    "remove the backslash",
).as_warning()
RAW_TEX = Problem(
    "garbled-value",
    "$tool prints $text in the field $field of $key as it stands",
    "write the plain text or the Unicode character in its place",
).as_warning()
JOINED_PAGES = Problem(
    "garbled-value",
    "$tool runs the pages $value of $key together, without the comma",
    "give one range, and put the others in note",
).as_warning()
CONTROL_CHARACTER = Problem(
    "bad-character",
    "$tool cannot print the character $text in the field $field of $key, and its HTML export fails",
    "remove it: it is often left by text that was decoded in the wrong encoding",
).as_warning()

_NAME_FIELDS = frozenset("author bookauthor editor translator".split())
_PRINTED = _NAME_FIELDS | frozenset(
    """
    address booktitle edition eventtitle howpublished institution journal journaltitle location
    maintitle note number organization pages publisher school series title type venue volume
    """.split()
)
_RARELY_PRINTED = frozenset(
    "abstract addendum annotation annote chapter doi isbn issn issue".split()
)
_PLACES = frozenset(("address", "location"))
# Every other type takes its parent's date, even over its own.
_KEEP_THEIR_DATE = frozenset("booklet manual misc set software unpublished xdata".split())
_WITH_EVENT = frozenset("conference inproceedings mvproceedings proceedings".split())
_WITH_VOLUMES = frozenset(
    """
    book bookinbook collection conference inbook incollection inproceedings inreference periodical
    proceedings reference report suppbook suppcollection suppperiodical techreport unpublished
    """.split()
)

_WEB_SCHEME = r"(?i:https?|ftp|wss?):"
_is_address = re.compile(
    rf"\s*+(?:{_WEB_SCHEME}[/\\]*+(?:[^/\\?#]*@)?(?:[^\s/\\?#:<>\[\]^|@]++|\[[0-9A-Fa-f:.]++\])"
    rf"(?::[0-9]{{0,5}})?(?:[/\\?#]|\s*+\Z)|(?!{_WEB_SCHEME})[A-Za-z][A-Za-z0-9+.-]*+:)"
).match
_is_whole_number = re.compile(r"\s*+(?:[-+]?[0-9]{1,18}|[IVXLCDM]++|[ivxlcdm]++)\s*+").fullmatch
_is_page_list = re.compile(r"(?: ?[0-9]++(?: ?-++ ?[0-9]++)?(?:,|\Z)){2,}").fullmatch
_LINK_FAULT = re.compile(r"--|\\[_%&#~$]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\ufdd0-\ufdef\ufffe\uffff]")
_judge_date = date_judge(read_date)


def typst_objections(records: Sequence[Record]) -> Iterator[Objection]:
    by_key: dict[str, Record] = {}
    for record in records:
        if (other := by_key.get(record.key)) is not None:
            yield Objection(KEY_IS_ALIAS, other, "ids", details={"other": quote(record.key)})
        by_key |= dict.fromkeys([record.key, *_keys(record, "ids")], record)
    own = {record.key: record for record in records}
    links = {
        record.key: [
            Link(by_key[key].key, record, field)
            for field in ("crossref", "xdata")
            for key in _keys(record, field)
            if key in by_key
        ]
        for record in records
    }
    order, cycles = parents_first(links, CYCLE)
    yield from cycles
    yield from _addresses_not_passed_on(links, own)
    dated_by: dict[str, Record] = {}  # for each key, the entry whose date it gets
    for key in order:
        record, fields = own[key], dict(own[key].items())
        givers = [dated_by[link.parent] for link in links[key] if link.parent in dated_by]
        if givers and record.type not in _KEEP_THEIR_DATE:
            dated_by[key] = givers[-1]
            yield from _replaced_date(record, fields, givers[-1])
        elif "date" in fields or "year" in fields:
            dated_by[key] = record
            yield from _judge_date(record, fields, "")
        yield from _value_objections(record, fields)


def _keys(record: Record, field: str) -> list[str]:
    if field not in record.keys():  # noqa: SIM118 (quicker than a look-up that ignores case)
        return []
    text = without_markup(record[field])
    return [text] if field == "crossref" else re.split(r"\s*,\s*", text)


def _addresses_not_passed_on(links: Links, by_key: Mapping[str, Record]) -> Iterator[Objection]:
    """One objection for each parent, which names its first child that has no address."""
    first_child: dict[str, Record] = {}
    for parent, child, _ in chain.from_iterable(links.values()):
        if child.keys().isdisjoint(_PLACES) and by_key[parent].keys() & _PLACES == {"address"}:
            first_child.setdefault(parent, child)
    for parent, child in first_child.items():
        yield Objection(
            LOST_ADDRESS, by_key[parent], "address", details={"other": quote(child.key)}
        )


def _replaced_date(record: Record, fields: Fields, giver: Record) -> Iterator[Objection]:
    given = read_date(giver, "")[0]
    # In BibTeX, a child that has only a month would take the year from its parent.
    meant = read_date({"year": giver.get("year", ""), **fields}, "")[0]
    if meant and not str(given).startswith(str(meant)):  # the parent's may say more, but not less
        field = next((name for name in ("date", "year", "month") if name in fields), None)
        if field:
            yield Objection(PARENTS_DATE, record, field, details={"other": quote(giver.key)})


def _value_objections(record: Record, fields: Fields) -> Iterator[Objection]:
    yield from name_objections(record, _NAME_FIELDS.intersection(fields), typst_names)
    if record.type in _WITH_EVENT:
        yield from _judge_date(record, fields, "event")
    if _is_address(without_markup(url := fields.get("url", ""))):
        yield from _judge_date(record, fields, "url")
    elif url.strip():
        yield Objection(LOST_URL, record, "url")
    is_volume = record.type in _WITH_VOLUMES and "maintitle" in fields and "volume" in fields
    if is_volume and not _is_whole_number(without_markup(fields.get("volumes", "1"))):
        yield Objection(BAD_VOLUMES, record, "volumes")
    if fields.get("subtitle", "").strip():
        yield Objection(LOST_SUBTITLE, record, "subtitle")
    if "," in fields.get("pages", "") and _is_page_list(fields["pages"]):
        yield Objection(JOINED_PAGES, record, "pages")
    for field, value in fields.items():
        control = None if value.isprintable() else _CONTROL.search(value)
        if control and (field in _PRINTED or field in _RARELY_PRINTED):
            details = {"text": quote(control[0])}
            yield Objection(CONTROL_CHARACTER, record, field, control.start(), details)
        if field in ("url", "doi") and (fault := _LINK_FAULT.search(value)):
            problem = DASH_IN_LINK if fault[0] == "--" else ESCAPE_IN_LINK
            yield Objection(problem, record, field, fault.start(), {"text": quote(fault[0])})
        elif field in _PRINTED and (raw := printed_as_written(value)):
            yield Objection(RAW_TEX, record, field, raw[0], {"text": quote(raw[1])})
