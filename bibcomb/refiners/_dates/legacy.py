"""A date from BibTeX's fields `year`, `month` and `day`, which may hold any text."""

from __future__ import annotations

from functools import lru_cache
from typing import TypeVar

from attrs import evolve

from bibcomb._core.diagnostics import ParseError, Problem, Severity, fill, quote
from bibcomb.combinators import Rule, alt, eof, regex, seq, text_until
from bibcomb.refiners._dates import forgiving
from bibcomb.refiners._dates.informal import (
    SORT_KEY,
    MonthDay,
    Period,
    comma,
    crosses_new_year,
    day,
    days,
    days_of,
    gap,
    month_name,
    month_number,
    month_or_short_range,
    period,
    period_in,
    to,
    word,
)
from bibcomb.refiners._dates.iso import four_digits, two_digits
from bibcomb.refiners._dates.parts import Number, Refused, number, read_date, signed
from bibcomb.refiners._dates.value import Date, DatePoint

T = TypeVar("T")


def _warning(code: str, message: str, hint: str) -> Problem:
    return Problem(code, message, hint, Severity.WARNING)


NO_YEAR = _warning(
    "unreadable-year",
    "the year $value holds no year, so the entry has no date",
    'give a year like 2011; words like "in press" belong in pubstate or note',
)
PARTLY_READ_YEAR = _warning(
    "partly-read-year",
    "the year $value is read as $date, and the rest is left out of the date",
    "give a year like 2011 or a range like 2011--2012, and put the rest in note",
)
BAD_MONTH = _warning(
    "unreadable-month",
    "the month $value cannot be read, and is left out of the date",
    "write jan, feb and so on, without braces",
)
BAD_DAY = _warning(
    "unreadable-day",
    "the day $value cannot be read, and is left out of the date",
    "give a number like 4 or a range like 4--6",
)
MISFIT = _warning(
    "date-part-left-out",
    "the $part $value does not go with $rest, and is left out of the date",
    "check that year, month and day make a date together",
)
DAY_IN_MONTH = _warning(
    MISFIT.code,
    "the day in the month $value is impossible, and is left out of the date",
    MISFIT.hint,
)


def _neighbours(first: Number, last: Number) -> Period | None:
    """A list of two months is a range only if nothing lies between them."""
    return Period(MonthDay(first), MonthDay(last)) if last.value == first.value % 12 + 1 else None


def _day_beside_month(one: Number, other: Number) -> Period | None:
    """Where months expand to numbers, `"31 " # aug` is "31 8", but "9 4" could be either way."""
    month, day = sorted((one, other))
    is_clear = 1 <= month.value <= 12 and (day.value > 12 or day.value == month.value)
    return Period(MonthDay(month, day)) if is_clear else None


end: Rule[str] = gap >> eof
month_end: Rule[str] = comma >> eof  # "December~1," is written for styles that put the year next

# Unlike in a date field, "2023-24" is two years here and not a winter.
year_pair = seq(four_digits << "-", two_digits << end).combine(month_or_short_range)
labelled_year = four_digits.map(lambda year: year.value) << regex("[a-z]")  # 2001a
short_year = seq(regex("-").optional(), number(r"\d{1,3}")).combine(signed)
only_year = (labelled_year | short_year).map(DatePoint).map(Date) << end
whole_year: Rule[Date] = (gap >> (year_pair | only_year)) | forgiving.date
before_year = text_until(regex(r"\d{4}(?!\d)"), step=regex(rf"{SORT_KEY}|\d+"))
first_year: Rule[Number] = before_year >> four_digits << regex(".*")

month = month_name | month_number << regex(r"\.?")
day_range = seq(day, to >> day)
month_list: Rule[str] = gap >> (regex(r",|\\?&") | word("and")) << gap
month_field: Rule[Period | None] = gap >> alt(
    period << month_end,
    seq(month.map(MonthDay), (to >> month.map(MonthDay)).optional()).combine(Period) << end,
    seq(month << month_list, month << end).combine(_neighbours),
    seq(month << gap, day_range << end).combine(days_of),
    seq(day_range << gap, month << end).combine(lambda days, month: days_of(month, days)),
    seq(day << gap, day << end).combine(_day_beside_month),
)
day_field: Rule[list[Number]] = gap >> days << end


def _read(rule: Rule[T], text: str) -> T | None:
    try:
        return read_date(rule, text, NO_YEAR)
    except ParseError:
        return None


def is_placeholder(text: str) -> bool:
    """Whether it is like `0000` or `0000-00-00`, which exporters write for an unknown date."""
    return "0" in text and not text.strip("0-/{} \t\r\n")


def _year(text: str) -> tuple[Date | None, Problem | None]:
    if len(text) == 4 and text.isascii() and text.isdigit() and int(text):  # nearly every year
        return Date(DatePoint(int(text))), None
    if is_placeholder(text):
        return None, NO_YEAR
    if (date := _read(whole_year, text)) and date.year is not None:
        return date, None
    if (year := _read(first_year, text)) and year.value:
        return Date(DatePoint(year.value)), PARTLY_READ_YEAR
    return None, NO_YEAR


@lru_cache(maxsize=128)  # a library has few ways to write a month
def _month(text: str) -> Period | None:
    return _read(month_field, text)


@lru_cache(maxsize=128)
def _date_in_month(text: str) -> Date | None:
    """The date in a month that repeats the year, such as "March 2011" or "2011/03/04"."""
    # In this field, "2011/12" cannot be two years.
    date = _read(forgiving.date, text) or _read(forgiving.date, text.replace("/", "-"))
    has_month = date and date.start and (date.start.month or date.start.season)
    return date if has_month else None


def _finer(one: Date, other: Date) -> Date | None:
    """Of two dates, the one that says all that the other says, if there is one."""
    for fine, coarse in ((one, other), (other, one)):
        if fine == coarse or (not coarse.is_range and str(fine).startswith(f"{coarse}-")):
            return fine
    return None


def _with_period(years: Date, period: Period) -> Date | None:
    """The years narrowed to this part of them, if that makes a date."""
    start, end = years.start, years.end
    if start is None or years.unspecified:
        return None
    if any(point and (point.month or point.season) for point in (start, end)):
        # The year holds a month as well, so the two must agree.
        narrow = _with_period(Date(DatePoint(start.year)), period)
        return narrow and _finer(years, narrow)
    if period.last and years.is_range and end is None:
        return None
    try:
        last_year = end.year if end else start.year + crosses_new_year(period)
        narrow = period_in(period, start.year, last_year)
    except Refused:
        return None
    return evolve(
        years,
        start=_marked_like(start, narrow.start),
        end=_marked_like(end or start, narrow.end) or end,
        is_range=years.is_range or narrow.is_range,
    )


def _marked_like(model: DatePoint, point: DatePoint | None) -> DatePoint | None:
    if point is None or not (model.approximate or model.uncertain):
        return point
    return evolve(point, approximate=model.approximate, uncertain=model.uncertain)


def _with_days(period: Period, days: list[Number]) -> Period | None:
    months = [part for part in period if part]
    if len(months) > len(days) or any(part.day for part in months):
        return None
    ends = zip((months[0], months[-1]), days, strict=False)
    return Period(*(MonthDay(part.month, day) for part, day in ends))


def _without_days(period: Period) -> Period:
    months = {part.month.value: MonthDay(part.month) for part in period if part}
    return Period(*months.values())


def _combine(year: str, month: str, day: str) -> tuple[Date | None, list[tuple[str, Problem]]]:
    texts = {"year": year, "month": month, "day": day}
    problems: list[tuple[str, Problem]] = []

    def report(field: str, problem: Problem) -> None:
        if _read(end, texts[field]) is None:  # an empty field loses nothing
            rest = f"the date {date}" if date else "an entry that has no year"
            details: dict[str, object] = {
                "value": quote(texts[field]),
                "part": field,
                "date": date,
                "rest": rest,
            }
            problems.append((field, evolve(problem, message=fill(problem.message, details))))

    years, year_problem = _year(year)
    date = years
    if year_problem:
        report("year", year_problem)
    if problems and not years:
        return None, problems

    period = _month(month)
    if month and not period and (whole := _date_in_month(month)):
        date = years = (_finer(years, whole) or years) if years else whole
        if not _finer(date, whole):
            report("month", MISFIT)
        elif whole.start and whole.start.month:
            period = Period(MonthDay(Number(whole.start.month, 0)))
    elif years and period and (narrowed := _with_period(years, period)):
        date = narrowed
    elif years and period and (narrowed := _with_period(years, _without_days(period))):
        date = narrowed
        report("month", DAY_IN_MONTH)
    elif month:
        report("month", MISFIT if period else BAD_MONTH)
        period = None

    numbers = _read(day_field, day) if day else None
    dated = _with_days(period, numbers) if period and numbers else None
    if years and dated and (narrowed := _with_period(years, dated)):
        date = narrowed
    elif day:
        report("day", MISFIT if numbers else BAD_DAY)
    return date, problems


def legacy_date(year: str, month: str = "", day: str = "") -> Date | None:
    """As much of a date as the fields hold: None if they hold no year. It never raises."""
    return _combine(year, month, day)[0]


def completed(date: Date | None, year: str, month: str, day: str) -> Date | None:
    """An entry's date, from its `date` and the older fields, which only fill in what it lacks."""
    if date is None or (date.year is None and not date.is_range):
        return legacy_date(year, month, day) or date
    start = date.start
    if month and start and not (start.month or start.season or date.unspecified):
        other = legacy_date(f"{start.year:04}" if 0 < start.year <= 9999 else "2000", month)
        if other and other.start and abs(start.year) <= 9999:  # a `Y` year stands alone
            return evolve(date, start=evolve(start, month=other.start.month))
    return date


def legacy_problems(year: str, month: str = "", day: str = "") -> list[tuple[str, Problem]]:
    """A field's name and a warning, already worded, for all that `legacy_date` leaves out."""
    return _combine(year, month, day)[1]
