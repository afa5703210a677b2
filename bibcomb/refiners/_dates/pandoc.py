"""Dates as pandoc reads them. Nothing is fatal: what it cannot read, it leaves out."""

from collections.abc import Mapping

from bibcomb._core.diagnostics import ParseError, Problem
from bibcomb.combinators import Rule, alt, regex, seq, string
from bibcomb.meaning import MONTH_NUMBERS
from bibcomb.refiners._dates.calendar import days_in_month
from bibcomb.refiners._dates.parts import BAD_DATE
from bibcomb.refiners._dates.value import Date, DatePoint
from bibcomb.refiners._tex.pandoc import without_markup

IGNORED_DATE = Problem(
    "bad-date",
    "$tool cannot read $value in the field $field of $key, and leaves it out",
    BAD_DATE.hint,
).as_warning()
EMPTY_DATE = Problem(
    "bad-date",
    "$tool finds no date in the field $field of $key, and then does not print the year either",
    "remove the field, or write a date like 2011-04-09",
).as_warning()
LOST_MONTH = Problem(
    "unreadable-month",
    "$tool loses the month $value of $key: it knows only numbers and three-letter names",
    "write jan, feb and so on, without braces",
).as_warning()
ODD_MONTH = Problem(
    "unreadable-month",
    "the month in $value is over 12, so $tool prints a season or nothing in $key",
    "give a month from 1 to 12",
).as_warning()
LOST_DAY = Problem(
    "unreadable-day", "$tool loses the day $value of $key", "give one number, such as 4"
).as_warning()
WITHOUT_YEAR = Problem(
    "date-part-left-out",
    "$tool loses the month $value of $key, because the year is not a plain number",
    "give a year like 2011, and put the rest in note",
).as_warning()

_SEASONS = {number: 21 + (number - 13) % 4 for number in (13, 14, 15, 16, 21, 22, 23, 24)}

gap = regex(r"\s*+")


def _point(year: int, month: int | None = None, day: int | None = None) -> DatePoint:
    if month is None or not 1 <= month <= 12:
        return DatePoint(year, season=_SEASONS.get(month or 0))
    return DatePoint(year, month, day if day and 1 <= day <= days_in_month(year, month) else None)


# The field `date`. Whatever follows a time or a mark of doubt is passed over.
year = (regex("-?[0-9]{4}") | "y" >> regex("-?[0-9]{4,18}")).map(int)
two_digits = "-" >> regex("[0-9]{2}").map(int)
passed_over = regex(r"(?:[T~?%\xa0][^/]*+)?")
point = seq(year, two_digits.optional(), two_digits.optional()).combine(_point)
indent = regex(r"[^\S\xa0]*+")  # a no-break space counts as "~"
end: Rule[DatePoint | None] = indent >> (point | regex("y?-?").result(None)) << passed_over << gap
open_end = seq(string("open") | "unknown", regex(r"\Z")).result(None)
ends = seq(end, ("/" >> alt(open_end, end)).many())

# The fields `year`, `month` and `day` hold what Haskell reads as a whole number.
integer = regex(r"(?:-\s*+)?[0-9]{1,18}").map(lambda text: int("".join(text.split())))
number = gap >> (integer | "(" >> gap >> integer << gap << ")") << gap

Findings = list[tuple[str, Problem]]


def pandoc_date(text: str) -> Date:
    if "u" in text and "/" not in text:  # 199u is a decade
        text = f"{text.replace('u', '0')}/{text.replace('u', '9')}"
    start, later = ends.read(text, BAD_DATE)
    return Date(start, later[0] if later else None, is_range=bool(later))


def pandoc_entry_date(fields: Mapping[str, str], field: str) -> Date | None:
    return read_date(fields, field.removesuffix("date"))[0]


def read_date(fields: Mapping[str, str], prefix: str) -> tuple[Date | None, Findings]:
    """The date that pandoc prints, and each field of which it loses something."""
    findings: Findings = []
    if (field := prefix + "date") in fields:
        try:
            date = pandoc_date(fields[field])
        except ParseError:
            findings.append((field, IGNORED_DATE))
        else:
            if date.start or date.end:
                return date, []
            return None, [(field, EMPTY_DATE)] if prefix + "year" in fields else []
    start, end = (_from_parts(fields, prefix + side, findings) for side in ("", "end"))
    if start is None:
        start, end = end, None
    return Date(start, end) if start else None, findings


def _number(text: str) -> int | None:
    if len(text) <= 4 and text.isascii() and text.isdigit():  # nearly every value
        return int(text)
    try:
        return number.read(text)
    except ParseError:
        return None


def _from_parts(fields: Mapping[str, str], prefix: str, findings: Findings) -> DatePoint | None:
    if prefix + "year" not in fields:
        return None
    year, month, day = (fields.get(prefix + unit, "") for unit in ("year", "month", "day"))
    year_number = _number(without_markup(year))
    month_number = _number(MONTH_NUMBERS.get(month.lower(), month)) if month else None
    day_number = _number(day) if day else None
    if month.strip() and (year_number is None or not 1 <= (month_number or 0) <= 12):
        odd = LOST_MONTH if (month_number or 0) <= 12 else ODD_MONTH
        findings.append((prefix + "month", WITHOUT_YEAR if year_number is None else odd))
    elif month_number and day.strip() and day_number is None:
        findings.append((prefix + "day", LOST_DAY))
    return _point(year_number, month_number, day_number) if year_number else None
