"""`xdata`: a record takes fields, or single values, from `@xdata` entries."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from bibcomb._core.diagnostics import ParseError, Problem, Severity, quote
from bibcomb._core.kinds import Kind
from bibcomb._core.ordering import targets_first
from bibcomb._resolving.data_model import DATE_PREFIXES, field_kind
from bibcomb._resolving.inheritance.annotations import is_annotation, pass_on_annotations
from bibcomb._resolving.inheritance.dates import MERGED_FIELDS, merge_dates
from bibcomb._resolving.inheritance.family import Draft, Family, HeldField, Link
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._resolving.record import Record, context_of

MISSING = Problem(
    "missing-xdata",
    "$key refers to $target, but no @xdata entry has that key, so nothing is inherited",
    "correct the key, or add an @xdata entry with it",
    Severity.WARNING,
)
UNRESOLVED = Problem(
    "unresolved-xdata",
    "$reference stays as text in the field $field of $key: $cause",
    "write xdata=key-field for a field of the same kind, or xdata=key-field-n for one of its items",
    Severity.WARNING,
)
OVERWRITES = Problem(
    "xdata-overwrites",
    "$target replaces what $key itself has in $fields",
    "remove the field from one of the two entries, or use crossref, which replaces nothing",
    Severity.WARNING,
)
CYCLE = Problem(
    "xdata-cycle",
    "$key refers to $target, whose xdata leads back to $key",
    "remove one reference of the cycle",
)

_LISTS = (Kind.NAMES, Kind.LITERALS, Kind.TERMS)
_NEVER_GRANULAR = (None, Kind.DATE, Kind.ENTRY_KEYS, Kind.KEYWORDS, Kind.OPTIONS)
_is_reference = re.compile(r"(?i:xdata)=\S+").fullmatch
_read_reference = re.compile(r"[^=]+=([^-]+)-([^-]+)(?:-0*(\d{1,9}))?").fullmatch


class _Reference(NamedTuple):
    """`xdata=key-field-position` as one `item` of a value, or a key in the field `xdata`."""

    link: Link
    item: int = 0
    text: str = ""
    field: str = ""
    position: int | None = None


def inherit_xdata(family: Family) -> None:
    _Xdata(family).resolve()


def may_refer(value: str) -> bool:
    return "=" in value and "xdata=" in value.lower()


def _uses_xdata(record: Record) -> bool:
    """An `@xdata` entry is resolved only for those that use it, so an unused cycle is no error."""
    fields = record._fields
    return record.type != "xdata" and ("xdata" in fields or any(map(may_refer, fields.values())))


def _items(kind: Kind | None, value: str) -> list[str]:
    from bibcomb.refiners._lists.strict import literals

    try:
        return [item.strip(" ") for item in literals.read(value)] if kind in _LISTS else [value]
    except ParseError:
        return [value]


def _countable(kind: Kind | None, value: str) -> list[str]:
    """The items that a position counts: among names, `others` is none."""
    items = _items(kind, value)
    return [item for item in items if kind is not Kind.NAMES or item.lower() != "others"]


def _is_lost(draft: Draft, field: str, before: HeldField) -> bool:
    """Whether a value written in the record itself is no longer there."""
    is_own = before.origin[0] is draft.record and before.name in draft.record._fields
    is_kept = field in draft.fields and draft.fields[field].value == before.value
    return is_own and not is_kept and not _is_reference(before.value)


class _Xdata:
    def __init__(self, family: Family) -> None:
        self._family, self._as_in_biber = family, family.schema.xdata_overwrites
        self._references: dict[Draft, dict[str, list[_Reference]]] = {}
        self._countable, self._date_part = cache(_countable), cache(_date_part)

    def resolve(self) -> None:
        family = self._family
        users = [family.draft(record) for record in family.records if _uses_xdata(record)]
        for draft in targets_first(users, self._links, self._on_cycle):
            # In the order of the fields, so the later of two writes to a field stands.
            for field, references in self._references.pop(draft).items():
                if field != "xdata":
                    self._substitute(draft, field, references)
                    continue
                for reference in references:
                    self._copy_all(draft, reference.link)

    def _on_cycle(self, link: Link) -> None:
        self._family.report(CYCLE, link.field, target=quote(link.target.record.key))

    def _links(self, draft: Draft) -> list[Link]:
        found = self._references[draft] = {
            field: references
            for field, held in draft.fields.items()
            if (references := [*self._find_references(field, held)])
        }
        return [reference.link for references in found.values() for reference in references]

    def _find_references(self, field: str, held: HeldField) -> Iterator[_Reference]:
        if field == "xdata":
            links = (self._follow(key, held) for key in split_keys(held.value))
            yield from (_Reference(link) for link in links if link)
        elif (
            self._as_in_biber
            and may_refer(held.value)
            and (kind := field_kind(field)) not in _NEVER_GRANULAR
        ):
            for index, item in enumerate(_items(kind, held.value)):
                is_braced = kind in (Kind.LITERALS, Kind.TERMS) and item[:1] + item[-1:] == "{}"
                if not _is_reference(text := item[1:-1] if is_braced else item):
                    continue
                if not (found := _read_reference(text)):
                    self._refuse(held, text, 'it needs a key and a field, neither with a "-"')
                elif link := self._follow(found[1], held):
                    position = int(found[3]) if found[3] else None
                    yield _Reference(link, index, text, found[2], position)

    def _follow(self, key: str, held: HeldField) -> Link | None:
        target = self._family.follow(key, held)
        if target is not None and (target.type == "xdata" or not self._as_in_biber):
            return Link(target, held)
        self._family.report(MISSING, held, target=quote(key))
        return None

    def _refuse(self, held: HeldField, text: str, cause: str) -> None:
        self._family.report(UNRESOLVED, held, reference=quote(text), cause=cause)

    def _copy_all(self, draft: Draft, link: Link) -> None:
        family, source = self._family, link.target
        draft.has_parent = True
        offers = {
            field: held
            for field, held in source.fields.items()
            if field not in ("ids", "xdata") and not is_annotation(family, field)
            if self._as_in_biber or field not in draft.fields
        }
        if crossref := offers.get("crossref"):
            family.spend(draft, len(crossref.value))
            if not family.exists(crossref.value):
                del offers["crossref"]
        at_stake = {f: draft.fields[f] for f in (*offers, *MERGED_FIELDS) if f in draft.fields}
        if family.schema.merges_dates:
            merge_dates(family, draft, offers, overwrite=self._as_in_biber)
        for field, held in offers.items():
            family.give(draft, field, held)
        pass_on_annotations(family, source, draft, offers)
        if lost := [own.name for field, own in at_stake.items() if _is_lost(draft, field, own)]:
            fields = quote(", ".join(lost), longest=80)
            family.report(OVERWRITES, link.field, target=quote(source.record.key), fields=fields)

    def _substitute(self, draft: Draft, field: str, references: list[_Reference]) -> None:
        written, kind = references[0].link.field, field_kind(field)
        items, origin = _items(kind, written.value), None
        for reference in references:
            if fetched := self._fetch(kind, reference):
                self._family.spend(draft, len(fetched.value))
                items[reference.item] = fetched.value
                # A list with several items is the record's own, whatever they are.
                origin = fetched.origin if len(items) == 1 else written.origin
        if origin:
            draft.put(field, HeldField(written.name, " and ".join(items), origin))

    def _fetch(self, kind: Kind | None, reference: _Reference) -> HeldField | None:
        source, field, position = reference.link.target, reference.field, reference.position
        held = self._date_part(source, field) or source.fields.get(field)
        if held is None:
            cause = f"{quote(source.record.key)} has no field that biblatex calls {quote(field)}"
        elif field_kind(field) is not kind:
            cause = f"{quote(field)} is another kind of field"
        elif position is None or kind not in _LISTS:
            return held
        elif 0 < position <= len(items := self._countable(kind, held.value)):
            return held._replace(value=items[position - 1])
        else:
            cause = f"{quote(field)} has no item {position}"
        self._refuse(reference.link.field, reference.text, cause)
        return None


def _date_part(source: Draft, field: str) -> HeldField | None:
    """`year` and its like, if they are part of a date."""
    for prefix in DATE_PREFIXES:
        unit, date = field.removeprefix(prefix), source.fields.get(prefix + "date")
        if date and field.startswith(prefix) and unit in ("year", "month", "day"):
            try:
                number = getattr(
                    context_of(source.record).refiners.date(date.value).start, unit, None
                )
            except ParseError:
                return None
            return None if number is None else date._replace(value=str(number))
    return None
