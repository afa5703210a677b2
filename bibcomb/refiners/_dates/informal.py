"""Pieces of dates as people type them, shared by the forgiving and the legacy grammar."""

from __future__ import annotations

from typing import NamedTuple

import parsy

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import Rule, alt, char_in, keyword, regex, seq
from bibcomb.refiners._dates import east_asian
from bibcomb.refiners._dates.calendar import DIVISIONS
from bibcomb.refiners._dates.iso import DASHES
from bibcomb.refiners._dates.parts import (
    IMPOSSIBLE,
    MONTH_NAMES,
    Number,
    Refused,
    calendar_point,
    here,
    number,
    within,
)
from bibcomb.refiners._dates.value import Date, DatePoint
from bibcomb.refiners._dates.words import is_weekday, month_or_season

AMBIGUOUS = Problem(
    "ambiguous-date", "the date $value could be $one or $other", "write $oneiso or $otheriso"
)
_FIRST_QUARTER = 33
_LONGEST_WRAP = 3  # months from "November" to the "February" of the next year
_LONGEST_ROLLOVER = 20  # years from "1998" to an "02" of the next century


class MonthDay(NamedTuple):
    """A part of a year. `month` may be a season."""

    month: Number
    day: Number | None = None


class Period(NamedTuple):
    """A part of a year, or a range of such parts."""

    first: MonthDay
    last: MonthDay | None = None


def word(pattern: str) -> Rule[str]:
    """A whole word, in any letter case."""
    return regex(rf"(?i:{pattern})(?![^\W\d_])")


def _known_month(found: tuple[int, str]) -> object:
    offset, letters = found
    code = month_or_season(letters)
    return parsy.success(Number(code, offset)) if code else parsy.fail("a month")


def _quarter(offset: int, place: int) -> Number:
    return Number(_FIRST_QUARTER + place, offset)


def days_of(month: Number, days: list[Number]) -> Period:
    return Period(*(MonthDay(month, day) for day in days))


def point_in(year: int, part: MonthDay) -> DatePoint:
    if part.day and part.month.value in DIVISIONS:
        raise Refused(IMPOSSIBLE, part.day.offset, reason="a season has no numbered days")
    return calendar_point(year, *part)


def _first_month(part: MonthDay) -> int:
    return DIVISIONS.get(part.month.value, (part.month.value,))[0]


def crosses_new_year(period: Period) -> bool:
    """Whether it is like "December/January". One that just runs backwards is refused."""
    first, last = period
    if last is None:
        return False
    months = _first_month(last) - _first_month(first)
    if months == 0 and first.day and last.day and last.day.value < first.day.value:
        raise Refused(IMPOSSIBLE, last.day.offset, reason="it ends before it starts")
    if -12 + _LONGEST_WRAP < months < 0:
        raise Refused(IMPOSSIBLE, last.month.offset, reason="it ends before it starts")
    return months < 0


def period_in(period: Period, first_year: int, last_year: int) -> Date:
    last = point_in(last_year, period.last) if period.last else None
    return Date(point_in(first_year, period.first), last)


def ambiguity(offset: int, one: Date, other: Date) -> Refused:
    readings = {"one": _in_words(one), "other": _in_words(other)}
    return Refused(AMBIGUOUS, offset, oneiso=one, otheriso=other, **readings)


def _in_words(date: Date) -> str:
    points = [point for point in (date.start, date.end) if point]
    parts = [(p.day, p.month and MONTH_NAMES[p.month - 1], str(p.year)) for p in points]
    return " to ".join(" ".join(str(part) for part in point if part) for point in parts)


def short_range(year: Number, last_digits: Number) -> Date:
    """As "1986--87" and "1999--00" are read."""
    span = (last_digits.value - year.value) % 100
    if not span or (last_digits.value < year.value % 100 and span > _LONGEST_ROLLOVER):
        raise Refused(IMPOSSIBLE, last_digits.offset, reason="it ends before it starts")
    return Date(DatePoint(year.value), DatePoint(year.value + span))


def month_or_short_range(year: Number, digits: Number) -> Date:
    """2011/03 is a month and 1986/87 two years, but 2011/12 could be either."""
    if not 1 <= digits.value <= 12 and _could_be_later_year(year, digits):
        return short_range(year, digits)
    return Date(certain_month(year, digits))


def certain_month(year: Number, digits: Number) -> DatePoint:
    month = DatePoint(year.value, within(digits, 1, 12, "month"))
    if _could_be_later_year(year, digits):
        raise ambiguity(digits.offset, Date(month), short_range(year, digits))
    return month


def _could_be_later_year(year: Number, digits: Number) -> bool:
    return digits.value > year.value % 100 or digits.value == (year.value + 1) % 100


# A group that only steers BibTeX's sorting, and prints nothing.
SORT_KEY = r"\\(?i:noopsort|sortnoop|noop)\s*+\{[^{}]*+\}"
# A "~" is a tie before a word, and otherwise means "about".
gap = regex(rf"(?:[\s{{}}]++|(?<=[^/])~(?=[\w{{\\])|\\[ ,;]|\\(?:unskip|relax)\b|{SORT_KEY})*")
dash = char_in(DASHES)
long_dash = regex(r"-{2,3}|\\text(?:en|em)dash\b")
slash = regex(r"/|\\slash\b")
to: Rule[str] = gap >> (long_dash | dash | slash | "～" | word("to|through|bis|au|al")) << gap
comma: Rule[str] = gap >> regex(",?") << gap

letters = regex(r"(?:[^\W\d_]++|[\u0300-\u036f]|\{?\\['`^\"~]\{?[a-zA-Z]\}{0,2})+")
month_word = alt(parsy.seq(here, parsy.peek(letters)).bind(_known_month)) << letters
# IEEE Xplore writes "Firstquarter".
_ORDINALS = ("first", "second", "third", "fourth", "1st", "2nd", "3rd", "4th")
nth = keyword(*_ORDINALS).map(lambda ordinal: _ORDINALS.index(ordinal.lower()) % 4)
numbered_quarter = keyword("Q") >> char_in("1234").map(lambda digit: int(digit) - 1)
quarter = seq(here, nth << gap << word("quarter|qtr") | numbered_quarter).combine(_quarter)
month_name: Rule[Number] = (month_word | quarter | east_asian.month) << regex(r"\.?")
weekday = seq(letters.where(is_weekday) | east_asian.weekday, regex(r"\.?"))
weekday_first = seq(weekday, comma, word("the|den|le").optional(), gap)

small_number = number(r"\d\d?(?!\d)")
month_number = number(r"(?:0?[^\D0]|1[0-2])(?!\d)")
day = east_asian.day | small_number << (word("st|nd|rd|th|er") | regex(r"\.?"))
days = seq(day, to >> day) | seq(day)
day_to_month: Rule[str] = gap >> (word("of|de") | regex("[-/]?")) << gap

month_day = weekday_first.optional() >> alt(
    seq(day << day_to_month, month_name).combine(lambda day, month: MonthDay(month, day)),
    seq(month_name, (gap >> day).optional()).combine(MonthDay),
)
period: Rule[Period] = alt(
    seq(month_day << to, month_day).combine(Period),  # 30 March--2 April; March/April
    seq(days << day_to_month, month_name).combine(lambda days, month: days_of(month, days)),
    seq(month_name << gap, days).combine(days_of),
    month_day.map(Period),
)
