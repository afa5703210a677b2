"""Dates are inherited part by part, whether they stand in `date` or in `year` and `month`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from bibcomb._core.diagnostics import ParseError
from bibcomb._resolving.data_model import DATE_PARTS, DATE_PREFIXES
from bibcomb._resolving.inheritance.family import Draft, Family, HeldField
from bibcomb._resolving.record import context_of
from bibcomb.refiners._dates.calendar import days_in_month
from bibcomb.refiners._dates.value import Date, DatePoint

Fields = dict[str, HeldField]
# "year", "month", "day", "time", "zone" and the same after "end", each with `DatePoint`'s
# arguments for it. An end that is open or unknown has a year without a number.
Parts = dict[str, dict[str, Any]]

# For each of an entry's dates, all the fields that can hold a part of it.
DATE_FIELDS = [{prefix + part for part in ("date", *DATE_PARTS)} for prefix in DATE_PREFIXES]

_UNITS = ("date", "year", "month", "day")
MERGED_FIELDS = [prefix + unit for prefix in DATE_PREFIXES for unit in _UNITS]
_ATTRIBUTES = {
    "year": ("year", "approximate", "uncertain"),
    "month": ("month", "season"),
    "day": ("day",),
    "time": ("hour", "minute", "second"),
    "zone": ("utc_offset",),
}
_LEAP_YEAR = "2000"


def merge_dates(family: Family, draft: Draft, offers: Fields, overwrite: bool) -> None:
    """Merge each date that the parent offers into the record's own, and drop it from `offers`."""
    for prefix in DATE_PREFIXES:
        own, offered = _date_fields(draft.fields, prefix), _date_fields(offers, prefix)
        if not (own and offered and "date" in own | offered):
            continue
        family.spend(draft, sum(len(held.value) for held in (*own.values(), *offered.values())))
        merged = _merge(draft, prefix, *((offered, own) if overwrite else (own, offered)))
        if "date" in merged and merged["date"] not in (own.get("date"), offered.get("date")):
            merged["date"] = merged["date"]._replace(origin=next(iter(offered.values())).origin)
        for unit in _UNITS:
            offers.pop(prefix + unit, None)
            if unit in own and unit not in merged:
                draft.remove(prefix + unit)
            elif merged.get(unit) != own.get(unit):
                family.give(draft, prefix + unit, merged[unit])


def _date_fields(fields: Mapping[str, HeldField], prefix: str) -> Fields:
    return {unit: fields[prefix + unit] for unit in _UNITS if prefix + unit in fields}


def _merge(draft: Draft, prefix: str, winning: Fields, losing: Fields) -> Fields:
    """The fields that hold all parts of `winning`, and those of `losing` that it lacks."""
    winning_parts, losing_parts = _parts_in(draft, winning), _parts_in(draft, losing)
    if winning_parts is None:
        return winning  # a bad date stays, so that asking for it gives the error
    merged = {
        unit: held for unit, held in losing.items() if unit not in {*winning_parts, "date"}
    } | winning
    if losing_parts is None:
        return merged if "year" in winning_parts else losing | winning
    parts = losing_parts | winning_parts
    if "date" not in losing or parts == winning_parts:
        return merged
    if parts == losing_parts:
        return merged | {"date": losing["date"]}
    if parts["year"]:
        return merged | {"date": losing["date"]._replace(value=str(_assemble(parts)))}
    # No date can hold a year such as "in press", so the other parts get fields of their own.
    for unit in ("month", "day"):
        if unit not in winning_parts and (number := parts.get(unit, {}).get(unit)):
            merged[unit] = HeldField(prefix + unit, str(number), losing["date"].origin)
    return merged


def _parts_in(draft: Draft, fields: Fields) -> Parts | None:
    """None for a bad `date`. A `year` or `month` that is no number is a part with nothing in it."""
    from bibcomb.refiners._dates.legacy import legacy_date

    text = {unit: held.value for unit, held in fields.items()}
    in_year = legacy_date(_LEAP_YEAR, text.get("month", ""), text.get("day", ""))
    parts: Parts = {unit: {} for unit in ("year", "month") if unit in text}
    parts |= {unit: part for unit, part in _split(in_year).items() if unit in ("month", "day")}
    if "date" not in text:
        return parts | _split(legacy_date(text.get("year", "")))
    parts.pop("day", None)  # biber ignores `day`, and so does `Record.date` beside a `date`
    try:
        return parts | _split(context_of(draft.record).refiners.date(text["date"]))
    except ParseError:
        return None


def _split(date: Date | None) -> Parts:
    if date is None:
        return {}
    parts: Parts = {}
    sides = [("", date.start, date.start_unknown), ("end", date.end, date.end_unknown)]
    for side, point, is_unknown in sides[: 1 + date.is_range]:
        if point is None:
            parts[side + "year"] = {"unknown": is_unknown}
            continue
        for unit, names in _ATTRIBUTES.items():
            values = {name: getattr(point, name) for name in names}
            if any(value is not None for value in values.values()):
                parts[side + unit] = values
    return parts


def _assemble(parts: Parts) -> Date:
    return Date(
        _point(parts, ""),
        _point(parts, "end"),
        is_range="endyear" in parts,
        start_unknown=parts["year"].get("unknown", False),
        end_unknown=parts.get("endyear", {}).get("unknown", False),
    )


def _point(parts: Parts, side: str) -> DatePoint | None:
    """As many parts, from the year down, as make a real date."""
    values: dict[str, Any] = {}
    if "year" not in parts.get(side + "year", {}):
        return None
    for unit in _ATTRIBUTES:
        if not (part := parts.get(side + unit)):
            break
        if unit == "day" and (
            not values["month"] or part["day"] > days_in_month(values["year"], values["month"])
        ):
            break
        values |= part
        if abs(values["year"]) > 9999:  # a year written with `Y` stands alone
            break
    if values.get("second") == 60:  # a leap second belongs to the day that it came from
        values["second"] = 59
    return DatePoint(**values)
