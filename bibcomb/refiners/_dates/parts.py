"""From the numbers that a date grammar has read to a date that exists."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypeVar

import parsy
from attrs import evolve

from bibcomb import meaning
from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import Rule, refusal, regex, seq
from bibcomb.refiners._dates.calendar import (
    DIVISIONS,
    SECONDS_IN_DAY,
    day_number,
    days_in_month,
    follows_leap_second,
)
from bibcomb.refiners._dates.value import Date, DatePoint

T = TypeVar("T")

MONTH_NAMES = tuple(meaning.MONTH_NAMES.values())
MOST_DIGITS = 100  # int() takes quadratic time, and can be set to refuse 640 digits

BAD_DATE = Problem(
    "bad-date", "cannot read the date $value", "write a date like 2011, 2011-04 or 2011-04-09"
)
IMPOSSIBLE = Problem("impossible-date", "$value is not a date: $reason")
MIXED_DIGITS = Problem(
    "mixed-digits", "the date $value mixes the digits of two scripts", "write them all as 0 to 9"
)
YEAR_TOO_LONG = Problem("year-too-long", f"the year in $value has over {MOST_DIGITS} digits")


class Refused(Exception):
    """Text that has the shape of a date, and is none. `read_date` words it as a ParseError."""

    def __init__(self, problem: Problem, offset: int, **details: object) -> None:
        self.problem, self.offset, self.details = problem, offset, details


def read_date(rule: Rule[T], text: str, problem: Problem) -> T:
    try:
        return rule.read(text, problem)
    except Refused as refused:
        raise refusal(refused.problem, text, refused.offset, **refused.details) from None


class Number(NamedTuple):
    value: int
    offset: int


class Time(NamedTuple):
    hour: Number
    minute: Number
    second: Number | None


class Marks(NamedTuple):
    approximate: bool = False
    uncertain: bool = False


# An end of a range.
End = DatePoint | Literal["open", "unknown"]

here: Rule[int] = seq(parsy.index).combine(int)


def number(pattern: str) -> Rule[Number]:
    """The digits that the pattern matches, in any one script."""
    return seq(here, regex(pattern)).combine(_number)


def _number(offset: int, digits: str) -> Number:
    zeros = {chr(ord(digit) - int(digit)) for digit in set(digits)}
    if len(zeros) > 1:
        raise Refused(MIXED_DIGITS, offset)
    if len(digits.lstrip(zeros.pop())) > MOST_DIGITS:
        raise Refused(YEAR_TOO_LONG, offset)
    return Number(int(digits[-MOST_DIGITS:]), offset)


def within(part: Number, least: int, most: int, unit: str) -> int:
    if not least <= part.value <= most:
        raise Refused(IMPOSSIBLE, part.offset, reason=f"there is no {unit} {part.value}")
    return part.value


def signed(sign: str | None, year: Number) -> int:
    return year.value if sign in (None, "+") else -year.value


def utc_offset(sign: str, hours: Number, minutes: Number | None) -> int:
    east = hours.value * 60 + (within(minutes, 0, 59, "minute") if minutes else 0)
    return east if sign == "+" else -east


def calendar_point(year: int, month: Number | None = None, day: Number | None = None) -> DatePoint:
    """A year, a month or a day. With no day, `month` may be a season."""
    if month is None:
        return DatePoint(year)
    if abs(year) > 9999:
        raise Refused(IMPOSSIBLE, month.offset, reason="a year of five digits or more stands alone")
    if day is None and month.value in DIVISIONS:
        return DatePoint(year, season=month.value)
    length = days_in_month(year, within(month, 1, 12, "month"))
    if day and length < day.value <= 31:
        reason = f"{MONTH_NAMES[month.value - 1]} {year} has only {length} days"
        raise Refused(IMPOSSIBLE, day.offset, reason=reason)
    return DatePoint(year, month.value, within(day, 1, length, "day") if day else None)


def timed(point: DatePoint, time: Time | None, zone: int | None) -> DatePoint:
    """The day at this time. A zone means nothing without a time."""
    if time is None:
        return point
    if point.month is None or point.day is None:
        raise Refused(IMPOSSIBLE, time.hour.offset, reason="it has a time, but no day")
    hour, minute = within(time.hour, 0, 23, "hour"), within(time.minute, 0, 59, "minute")
    second = within(time.second, 0, 60, "second") if time.second else None
    if time.second and second == 60:
        midnight = day_number(point.year, point.month, point.day) * SECONDS_IN_DAY
        _check_leap_second(midnight + (hour * 60 + minute + 1) * 60, zone, time.second.offset)
    return evolve(point, hour=hour, minute=minute, second=second, utc_offset=zone)


def _check_leap_second(next_second: int, zone: int | None, offset: int) -> None:
    if zone is None:
        raise Refused(IMPOSSIBLE, offset, reason="second 60, a leap second, needs a time zone")
    # biber finds none in a zone that is more than a day away from UTC.
    if not (-24 * 60 < zone <= 24 * 60 and follows_leap_second(next_second - zone * 60)):
        raise Refused(IMPOSSIBLE, offset, reason="there was no leap second at that time")


def marked(point: DatePoint, *marks: Marks) -> DatePoint:
    if not any(map(any, marks)):
        return point
    approximate, uncertain = map(any, zip(*marks, strict=True))
    return evolve(point, approximate=approximate, uncertain=uncertain)


def between(start: End, end: End) -> Date:
    if isinstance(end, DatePoint) and not isinstance(start, DatePoint):
        # biber looks at the end's marks only if the range has a start.
        end = evolve(end, approximate=False, uncertain=False)
    return Date(
        start if isinstance(start, DatePoint) else None,
        end if isinstance(end, DatePoint) else None,
        is_range=True,
        start_unknown=start == "unknown",
        end_unknown=end == "unknown",
    )
