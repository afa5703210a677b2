"""Dates between CSL's `date-parts` and ISO 8601-2. CSL has no year 0: its -1 is 1 BC."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from attrs import evolve

from bibcomb._exports.csl.model import FIRST_SEASON, OTHER_DIVISIONS, SEASONS, AnyItem, Item
from bibcomb._exports.csl.strings import date_points, date_text, is_circa, value_text
from bibcomb._exports.csl.text import tried
from bibcomb.refiners import forgiving_date, iso_date
from bibcomb.refiners._dates.legacy import legacy_date, legacy_problems
from bibcomb.refiners._dates.value import Date, DatePoint

_OPEN_END = 0
# Processors take the months 13 to 16, and 21 to 24, for the seasons.
_SEASON_IN_MONTH = {first + n: FIRST_SEASON + n for first in (13, FIRST_SEASON) for n in range(4)}
_SEASON_CALLED = {
    "fall": FIRST_SEASON + SEASONS.index("Autumn"),
    **{str(n): code for n, code in enumerate(range(FIRST_SEASON, FIRST_SEASON + 4), start=1)},
    **{name.lower(): code for code, name in enumerate(SEASONS, start=FIRST_SEASON)},
    **{name.lower(): code for code, name in OTHER_DIVISIONS.items()},
}


def csl_date(date: Date | None, written: str) -> Item:
    """What `date-parts` cannot hold is a literal, as it was written."""
    if date is None:
        return {"literal": written}
    points = [point for point in (date.start, date.end) if point]
    has_division = any(point.season in OTHER_DIVISIONS for point in points)
    if date.start is None or (date.is_range and has_division):
        return {"literal": written}
    parts = [_parts(point) for point in points]
    made: Item = {"date-parts": parts}
    if date.is_range and date.end is None:
        parts.append([_OPEN_END])
    elif not date.is_range and (season := date.start.season):
        in_month = parts[0].pop()
        made["season"] = OTHER_DIVISIONS.get(season, in_month - FIRST_SEASON + 1)
    if any(point.approximate or point.uncertain for point in points):
        made["circa"] = True
    return made


def copied(date: Item) -> Item:
    """A CSL date that shares nothing with this one."""
    if "date-parts" not in date:
        return date.copy()
    return {**date, "date-parts": [point.copy() for point in date["date-parts"]]}


def says_all_of(date: Date, written: dict[str, str]) -> bool:
    """Whether the date says all that these fields `year`, `month` and `day` say."""
    fields = written.get("year", str(date.year)), written.get("month", ""), written.get("day", "")
    stated = legacy_date(*fields)
    if stated is None or legacy_problems(*fields):
        return False
    return stated == date or str(date).startswith(str(stated))


def _parts(point: DatePoint) -> list[int]:
    year = point.year if point.year > 0 else point.year - 1
    if point.season:
        return [year, FIRST_SEASON + (point.season - FIRST_SEASON) % len(SEASONS)]
    return [year, *filter(None, (point.month, point.day))]


class ReadDate(NamedTuple):
    """`text` is the whole value in words, unless `date` says all of it."""

    date: Date | None
    text: str


def read_date(value: object) -> ReadDate:
    if value is None:
        return ReadDate(None, "")
    given: AnyItem = value if isinstance(value, Mapping) else {"raw": value}
    literal, raw = value_text(given.get("literal")), value_text(given.get("raw"))
    if points := date_points(given):
        date = _from_points(points)
    else:
        date = tried(iso_date, literal) if literal else tried(forgiving_date, raw)
    is_whole = not (points and literal)
    if date and (season := value_text(given.get("season") or None)):
        start, code = date.start, _SEASON_CALLED.get(season.lower())
        if code and start and not (start.month or start.season):
            date = evolve(date, start=evolve(start, season=code))
        else:
            is_whole = False
    if date and is_circa(given):
        start, end = (p and evolve(p, approximate=True) for p in (date.start, date.end))
        date = Date(start, end, is_range=date.is_range)
    # Only a date that biber reads will do: it refuses 30 February, for one.
    date = date and tried(iso_date, str(date))
    if date and is_whole:
        return ReadDate(date, "")
    says_it_all = len(points) < 3 and all(len(point) < 4 for point in points)
    return ReadDate(date, (says_it_all and date_text(given)) or _anything_in(given))


def _anything_in(given: AnyItem) -> str:
    has_more = any(value for name, value in given.items() if name != "date-parts")
    return value_text(dict(given)) if has_more or date_points(given) else ""


def _from_points(points: list[list[object]]) -> Date | None:
    texts = [[value_text(part).strip() for part in point] for point in points]
    if not all(re.fullmatch("(?:-?[0-9]{1,9})?", text) for point in texts for text in point):
        return None
    numbers = [[int(text or 0) for text in point] for point in texts]
    for point in numbers:
        while point and not point[-1]:
            point.pop()
    if len(numbers) > 2 or not numbers[0] or any(len(p) > 3 or 0 in p for p in numbers):
        return None
    start, end = (_point(*point) if point else None for point in (*numbers, [])[:2])
    return Date(start, end, is_range=len(numbers) == 2)


def _point(year: int, month: int | None = None, day: int | None = None) -> DatePoint:
    year += year < 0
    if month in _SEASON_IN_MONTH:
        return DatePoint(year, day=day, season=_SEASON_IN_MONTH[month])
    # ISO would take a month such as 25 for a season, so make it one that is refused.
    return DatePoint(year, 99 if month and month > 12 else month, day)
