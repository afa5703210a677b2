"""Dates are inherited part by part, whether they stand in `date` or in `year` and `month`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from bibcomb._core.diagnostics import ParseError
from bibcomb._resolving.data_model import DATE_PARTS, DATE_PREFIXES
from bibcomb._resolving.inheritance.family import Datum, Draft, Family
from bibcomb._resolving.record import context_of
from bibcomb.refiners._dates.calendar import days_in_month
from bibcomb.refiners._dates.value import Date, DatePoint

Fields = dict[str, Datum]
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
    """Where the draft has a date too, merge the offered one into it, and take it off the offers."""
    for prefix in DATE_PREFIXES:
        own, offered = _date_fields(draft.data, prefix), _date_fields(offers, prefix)
        if not (own and offered and "date" in own | offered):
            continue
        family.spend(draft, sum(len(datum.value) for datum in (*own.values(), *offered.values())))
        merged = _merge(draft, prefix, *((offered, own) if overwrite else (own, offered)))
        if "date" in merged and merged["date"] not in (own.get("date"), offered.get("date")):
            merged["date"] = merged["date"]._replace(origin=next(iter(offered.values())).origin)
        for unit in _UNITS:
            offers.pop(prefix + unit, None)
            if unit in own and unit not in merged:
                draft.remove(prefix + unit)
            elif merged.get(unit) != own.get(unit):
                family.give(draft, prefix + unit, merged[unit])


def _date_fields(fields: Mapping[str, Datum], prefix: str) -> Fields:
    return {unit: fields[prefix + unit] for unit in _UNITS if prefix + unit in fields}


def _merge(draft: Draft, prefix: str, upper: Fields, lower: Fields) -> Fields:
    """The fields that hold all parts of `upper`, and those of `lower` that it lacks."""
    over, under = _read(draft, upper), _read(draft, lower)
    if over is None:
        return upper  # a bad date stays, so that asking for it gives the error
    merged = {unit: datum for unit, datum in lower.items() if unit not in {*over, "date"}} | upper
    if under is None:
        return merged if "year" in over else lower | upper
    parts = under | over
    if "date" not in lower or parts == over:
        return merged
    if parts == under:
        return merged | {"date": lower["date"]}
    if parts["year"]:
        return merged | {"date": lower["date"]._replace(value=str(_assemble(parts)))}
    # No date can hold a year such as "in press", so the other parts get fields of their own.
    for unit in ("month", "day"):
        if unit not in over and (number := parts.get(unit, {}).get(unit)):
            merged[unit] = Datum(prefix + unit, str(number), lower["date"].origin)
    return merged


def _read(draft: Draft, fields: Fields) -> Parts | None:
    """None for a bad `date`. A `year` or `month` that is no number is a part with nothing in it."""
    from bibcomb.refiners._dates.legacy import legacy_date

    text = {unit: datum.value for unit, datum in fields.items()}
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
