"""Differences in what the same value means: how names divide, and which date is meant."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Literal

from bibcomb._compare.difference import FAILS, Difference, Findings, explained_by
from bibcomb._compare.items import Place
from bibcomb._compare.objections import Told, outcome
from bibcomb._compare.values import records_of
from bibcomb._compare.view import View
from bibcomb._core.diagnostics import Diagnostic, ParseError, Severity, counted, quote
from bibcomb._core.kinds import Kind
from bibcomb._core.limits import LimitError
from bibcomb._resolving.data_model import field_kind
from bibcomb._resolving.places import line_of, offset_of, relocate
from bibcomb._resolving.record import Record
from bibcomb.meaning import squeeze_and_trim
from bibcomb.refiners._names.value import PARTS, Name, Names, written_form

# What in a name makes tools disagree.
_SIGNS = (
    (r"\w=", "it is written in the key=value format, which not every tool knows"),
    (r"(?:^|[\s~-])[^\x00-\x7f]", "a word starts with a letter whose case not every tool sees"),
    (r"(?<!\\)~", 'not every tool takes "~" to separate two words'),
    (
        r"(?:^|[\s~-])\{*\\",
        "a word starts with a TeX command, whose case the tools see differently",
    ),
    (r"\\~", r'not every tool sees that "\~" is an accent and no tie'),
    (r"-[a-z]", "a hyphen before a small letter starts a prefix for some tools only"),
    (r"(?:^|\s)[^\w\s]", "a word starts with a sign, and the tools judge its case differently"),
    (r"(?:^|\s)[a-z]", "the tools pick the prefix from the words in lower case differently"),
)
_STYLED = ("author", "editor")  # the lists that every style divides
_NAME_HINT = 'write "Family, Given", with braces round words that belong together'


class Refined:
    """Compares each distinct name list and date once."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._agreed: set[tuple[Kind, str]] = set()
        self._kinds: dict[str, Kind | None] = {}
        self._told: set[tuple[str | None, str]] = set()
        self._last_place: tuple[object, int] = (None, 0)

    def compare(self, place: Place) -> Told:
        """Compare an entry's lists and dates. Returns the complaints that this has reported."""
        records = records_of(place)
        self._told = set()
        for name, written in next(iter(records.values()), {}).items():
            if name not in self._kinds:
                self._kinds[name] = field_kind(name)
            kind = self._kinds[name]
            if (
                kind not in (Kind.NAMES, Kind.DATE)
                or not written
                or (kind, written) in self._agreed
            ):
                continue
            # Where the text itself differs, that is the cause.
            value = squeeze_and_trim(written)
            alike = {v: r for v, r in records.items() if squeeze_and_trim(r.get(name, "")) == value}
            compare = self._compare_names if kind is Kind.NAMES else self._compare_dates
            if not compare(alike, name, written) and len(alike) == len(records):
                self._agreed.add((kind, written))
        return self._told

    def _compare_dates(self, records: Mapping[View, Record], field: str, value: str) -> bool:
        readings: dict[str, str | None] = {}
        errors: list[Diagnostic] = []
        for view, record in records.items():
            if view.objections_to(offset_of(record), field):
                return True  # the objection says more
            try:
                readings[view.name] = str(view.dialect.refiners.date(record[field]))
            except LimitError:
                raise
            except ParseError as error:
                readings[view.name] = None
                errors += error.diagnostics
        if len(set(readings.values())) == 1:
            return False
        reason = explained_by(errors[:1]) or "the dialects read this date differently"
        self._add("date", value, records, field, readings, reason, errors[0].hint if errors else "")
        return True

    def _compare_names(self, records: Mapping[View, Record], field: str, value: str) -> bool:
        lists: dict[View, Names] = {}
        readings: dict[str, str | None] = {}
        said: list[Diagnostic] = []
        for view, record in records.items():
            start = offset_of(record)
            objections = view.objections_to(start, field)
            try:
                lists[view] = view.dialect.refiners.names(record[field])
            except LimitError:
                raise
            except ParseError as error:
                is_known = bool(objections)  # or else the tool itself may never split names
                refusal = outcome(view, start, objections) if is_known else "rejects the list"
                readings[view.name] = refusal
                said += error.diagnostics
                continue
            said += lists[view].diagnostics
            errors = [each for each in lists[view].diagnostics if each.severity is Severity.ERROR]
            if errors and objections:
                readings[view.name] = outcome(view, start, objections)
                del lists[view]
            elif errors and field in _STYLED:
                view.name_errors.append(relocate(record, errors[0], field))
                readings[view.name] = f"{FAILS}; {_describe_list(lists.pop(view))}"
        said.sort(key=lambda found: found.severity is not Severity.ERROR)
        if readings or len({(len(names), names.others) for names in lists.values()}) > 1:
            readings |= {view.name: _describe_list(names) for view, names in lists.items()}
            if len(set(readings.values())) > 1:
                readings = {view.name: readings[view.name] for view in records}
                reason = explained_by(said[:1]) or "the dialects divide this list differently"
                self._add("names", value, records, field, readings, reason, _hint(said))
                self._told |= {(field, found.code) for found in said}
            return True
        differs = False
        for people in zip(*lists.values(), strict=True):
            if not _alike(people):
                differs = True
                readings = {v.name: _describe(one) for v, one in zip(lists, people, strict=True)}
                reason = _why(people, value, said)
                self._add(
                    "names", (*readings.values(),), records, field, readings, reason, _NAME_HINT
                )
        return differs

    def _line(self, record: Record, field: str) -> int:
        """Finding it takes a pass over the value, and one long list may differ in every name."""
        if self._last_place[0] != (place := (id(record), field)):
            self._last_place = place, line_of(record, field)
        return self._last_place[1]

    def _add(
        self,
        kind: Literal["names", "date"],
        cause: object,
        records: Mapping[View, Record],
        field: str,
        readings: dict[str, str | None],
        reason: str,
        hint: str,
    ) -> None:
        record = next(iter(records.values()))
        if not self._findings.repeats((kind, cause), record.key):
            difference = Difference(
                kind=kind,
                line=self._line(record, field),
                key=record.key,
                field=field,
                readings=readings,
                reason=reason,
                hint=hint,
            )
            self._findings.add((kind, cause), difference)


def _hint(said: list[Diagnostic]) -> str:
    return said[0].hint if said else _NAME_HINT


def _alike(people: tuple[Name, ...]) -> bool:
    if all(person == people[0] for person in people):
        return True
    return len({_words(person.to_unicode()) for person in people}) == 1


def _words(person: Name) -> tuple[str, ...]:
    """The parts, whatever joins their words."""
    return tuple(re.sub(r"[\s\\.-]+", " ", getattr(person, part)).strip() for part in PARTS)


def _describe(person: Name) -> str:
    parts = [f"{part} {quote(text, 60)}" for part in PARTS if (text := getattr(person, part))]
    return ", ".join(parts) or "an empty name"


def _describe_list(names: Names) -> str:
    shown = [_describe(person) for person in names[:3]] + ["..."] * (len(names) > 3)
    count = counted(len(names), "name")
    return f"{count}{' and others' * names.others}: {' | '.join(shown)}".removesuffix(": ")


def _why(people: tuple[Name, ...], value: str, said: list[Diagnostic]) -> str:
    written = next(filter(None, map(written_form, people)), value)
    start = value.find(written)
    if about := [found for found in said if 0 <= start <= found.offset < start + len(written)]:
        return about[0].message
    general = "the dialects divide this name differently"
    return next((f"{general}: {why}" for sign, why in _SIGNS if re.search(sign, written)), general)
