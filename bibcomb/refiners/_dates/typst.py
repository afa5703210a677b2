"""Dates as Typst reads them. A bad `date` is dropped, but a bad `year` or `day` is fatal."""

from collections.abc import Mapping
from operator import mul

from attrs import evolve

from bibcomb._core.diagnostics import ParseError, Problem
from bibcomb.combinators import Rule, absent, alt, char_in, regex, rest, seq, string
from bibcomb.meaning import MONTH_NAMES
from bibcomb.refiners._dates.calendar import days_in_month
from bibcomb.refiners._dates.parts import BAD_DATE
from bibcomb.refiners._dates.value import Date, DatePoint
from bibcomb.refiners._tex.typst import without_markup

_WRITE_MONTH = "write jan, feb and so on, without braces, and put the day in the field day"
DROPPED_DATE = Problem(
    "bad-date",
    "$tool cannot read $value in the field $field of $key, and prints no date",
    BAD_DATE.hint,
).as_warning()
ONLY_END = Problem(
    "date-part-left-out",
    "$tool prints only the end of the range $value in $key",
    "give one date, and put the range in note",
).as_warning()
BAD_YEAR = Problem(
    "unreadable-year",
    "$tool fails on the year $value of $key, which must start with one to four digits",
    'give a year like 2011; words like "in press" belong in note',
)
PARTLY_READ_YEAR = Problem(
    "partly-read-year",
    "$tool prints only the number at the start of the year $value of $key",
    "give a year like 2011, and put the rest in note",
).as_warning()
LOST_MONTH = Problem(
    "unreadable-month", "$tool finds no month in $value, in $key", _WRITE_MONTH
).as_warning()
DAY_FOR_MONTH = Problem(
    "unreadable-month",
    "$tool finds no month in $value, in $key, and prints the day where the month belongs",
    _WRITE_MONTH,
).as_warning()
PARTLY_READ_MONTH = Problem(
    "date-part-left-out",
    "$tool prints only the start of the month $value of $key",
    "give one month, and put the rest in note",
).as_warning()
NO_DAY_IN_MONTH = Problem(
    "unreadable-month",
    "$tool fails on the month $value of $key: after a blank or a hyphen it needs a day, 1 to 31",
    _WRITE_MONTH,
)
BAD_DAY = Problem(
    "unreadable-day",
    "$tool fails on the day $value of $key, which must be one number from 1 to 31",
    "give one day, or remove the field",
)
YEAR_CRASHES = evolve(BAD_YEAR, message="$tool crashes on the year $value of $key")
MONTH_CRASHES = evolve(NO_DAY_IN_MONTH, message="$tool crashes on the month $value of $key")

_MONTHS = {
    spelling: number
    for number, (short, name) in enumerate(MONTH_NAMES.items(), 1)
    for spelling in (short, name.lower())
}

gap = regex(r"\s*+")


def number(least: int, most: int, lowest: int = 0, highest: int = 9999) -> Rule[int]:
    digits = regex(f"[0-9]{{{least},{most}}}(?![0-9])").map(int)
    return gap >> digits.where(lambda value: lowest <= value <= highest) << gap


# The field `date`. Of a range, and of a date with X for digits, only the end is kept.
hyphen = regex(r"\s*+-++\s*+")
sign = gap >> alt(string("-").result(-1), string("+").optional().result(1))
short_year = seq(sign, number(2, 2)).combine(mul).map(lambda n: n + (2000 if n < 50 else 1900))
iso_year = short_year | seq(sign, number(4, 4)).combine(mul)
hour, minute = number(1, 2, 0, 23), ":" >> number(1, 2, 0, 59)
zone = seq("Z", rest) | seq(char_in("+-"), hour, seq(minute, rest).optional())
time = seq("T", hour, seq(minute, seq(minute, zone.optional()).optional()).optional())
iso_month, iso_day = hyphen >> number(1, 2, 1, 12), hyphen >> number(1, 2, 1, 31)
full_date = seq(iso_year, iso_month, iso_day << time.optional())
point: Rule[DatePoint] = alt(
    full_date.where(lambda parts: parts[2] <= days_in_month(*parts[:2])),
    seq(iso_year, iso_month.optional()),
).combine(DatePoint)
year_span = regex(r"(?:[0-9]{2}XX|[0-9]{3}X)(?!X)").map(lambda text: [int(text.replace("X", "9"))])
any_month = seq(hyphen, "XX", seq(hyphen, "XX", absent("X"), rest).optional())
any_day = seq(number(4, 4), hyphen >> number(2, 2, 1, 12) << hyphen << "XX")
unspecified: Rule[DatePoint] = alt(
    gap >> year_span << rest,
    seq(number(4, 4), any_month.result(12)),
    any_day.combine(lambda year, month: [year, month, days_in_month(year, month)]),
).combine(DatePoint)
open_end = string("..") | gap
points = alt(
    seq(point, "/" >> point),
    seq(open_end >> "/" >> point),
    seq(point << seq("/", open_end).optional()),
)

# The fields `year`, `month` and `day`. Each rule gives what it has read, and what is left.
era = regex("AD|CE|BCE?")
year_field = seq(gap >> regex(r"(?:[-+]\s*+)?"), number(1, 4), era.optional(), rest)
long_number = regex("[0-9]{3,}")  # Typst reads past it, in search of a month's name
month_word = long_number.optional() >> regex("[A-Za-z]*+").map(str.lower).map(_MONTHS.get)
month_field = seq(
    gap >> (regex(r"[0-9]{1,2}(?![0-9])").map(int) | month_word),
    (regex(r"[-\s]++") >> regex("[0-9]*+")).optional(),
    rest,
)
day_field = regex(r"\s*+\+?(?=[0-9])(?:0(?=[0-9]))*") >> number(1, 2, 1, 31)

Findings = list[tuple[str, Problem]]


def _ends(text: str) -> list[DatePoint]:
    """One point, or two for a range. Of the two, only the last is used."""
    plain = without_markup(text).upper().rstrip()
    plain = plain[:-1] if plain.endswith(("?", "~", "%")) else plain
    return [unspecified.read(plain, BAD_DATE)] * 2 if "X" in plain else points.read(plain, BAD_DATE)


def typst_date(text: str) -> Date:
    return Date(_ends(text)[-1])


def typst_entry_date(fields: Mapping[str, str], field: str) -> Date | None:
    return read_date(fields, field.removesuffix("date"))[0]


def read_date(fields: Mapping[str, str], prefix: str) -> tuple[Date | None, Findings]:
    """The date that Typst prints, and each field in which it fails or loses something."""
    date, year, month, day = (prefix + unit for unit in ("date", "year", "month", "day"))
    if date in fields:
        try:
            ends = _ends(fields[date])
        except ParseError:
            is_idle = not fields[date].strip() and year not in fields
            return None, [] if is_idle else [(date, DROPPED_DATE)]
        return Date(ends[-1]), [(date, ONLY_END)] if len(ends) > 1 else []
    if year not in fields:
        return None, []
    year_number, problem = _year(without_markup(fields[year]))
    findings = [(year, problem)] if problem else []
    month_number = day_number = None
    if month in fields:  # without a month, the day is not even looked at
        month_number, day_number, problem = _month(without_markup(fields[month]), day in fields)
        findings += [(month, problem)] if problem else []
        if day in fields:
            try:
                day_number = day_field.read(without_markup(fields[day]))
            except ParseError:
                findings.append((day, BAD_DAY))
    if year_number is None:
        return None, findings
    if month_number is None:  # as DAY_FOR_MONTH says
        month_number, day_number = day_number, None
    if not month_number or month_number > 12:
        return Date(DatePoint(year_number)), findings
    is_possible = (day_number or 1) <= days_in_month(year_number, month_number)
    return Date(DatePoint(year_number, month_number, day_number if is_possible else None)), findings


def _year(text: str) -> tuple[int | None, Problem | None]:
    try:
        signs, year, marker, left = year_field.read(text)
    except ParseError:
        return None, BAD_YEAR
    if len(signs) > 1:
        return None, YEAR_CRASHES
    if marker and (signs or year == 0 or left[:1].isalnum()):
        return None, BAD_YEAR
    year = -year if signs == "-" else 1 - year if marker in ("BC", "BCE") else year
    return year, PARTLY_READ_YEAR if left.strip() else None


def _month(text: str, has_day_field: bool) -> tuple[int | None, int | None, Problem | None]:
    month, digits, left = month_field.read(text)
    day = None
    if digits is not None and not has_day_field:
        day = int(digits.lstrip("0")[:4] or "0")
        if not 1 <= day <= 31:
            return month, None, MONTH_CRASHES if day > 255 else NO_DAY_IN_MONTH
    if month is None and (day or has_day_field):
        return None, day, DAY_FOR_MONTH
    if not month or month > 12:
        return month, day, LOST_MONTH if text.strip() else None
    is_whole = not left.strip(". ") and not (digits and has_day_field)
    return month, day, None if is_whole else PARTLY_READ_MONTH
