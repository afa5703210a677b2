"""Dates as people type them, wherever only one reading is possible."""

from __future__ import annotations

from bibcomb._core.diagnostics import ParseError, Problem
from bibcomb.combinators import (
    Rule,
    absent,
    ahead,
    alt,
    char_in,
    eof,
    keyword,
    regex,
    rest,
    seq,
    string,
)
from bibcomb.refiners._dates import east_asian
from bibcomb.refiners._dates.informal import (
    MonthDay,
    Period,
    ambiguity,
    certain_month,
    comma,
    crosses_new_year,
    dash,
    day,
    gap,
    long_dash,
    month_day,
    month_name,
    month_number,
    month_or_short_range,
    period,
    period_in,
    point_in,
    short_range,
    slash,
    small_number,
    to,
    weekday,
    weekday_first,
    word,
)
from bibcomb.refiners._dates.iso import four_digits, iso_date, long_year, two_digits
from bibcomb.refiners._dates.parts import (
    IMPOSSIBLE,
    Marks,
    Number,
    Refused,
    Time,
    between,
    calendar_point,
    marked,
    number,
    read_date,
    signed,
    timed,
    utc_offset,
)
from bibcomb.refiners._dates.unspecified import century, decade, some_day, some_month
from bibcomb.refiners._dates.value import Date, DatePoint

NOT_A_DATE = Problem(
    "bad-date",
    "cannot read the date $value",
    "write it like 2011, 2011-03-04, 4 March 2011 or 2011/2012, with the year in full",
)


def _day_and_month(one: Number, other: Number, year: Number) -> DatePoint:
    if one.value != other.value and all(1 <= part.value <= 12 for part in (one, other)):
        day_first = Date(calendar_point(year.value, other, one))
        raise ambiguity(one.offset, day_first, Date(calendar_point(year.value, one, other)))
    month, day = (other, one) if one.value > 12 else (one, other)
    return calendar_point(year.value, month, day)


def _before_christ(year: Number) -> int:
    if not year.value:
        raise Refused(IMPOSSIBLE, year.offset, reason="there is no year 0 BC")
    return 1 - year.value


def _period_of(period: Period, year: int) -> Date:
    """A year that is written last is the year of the end."""
    return period_in(period, year - crosses_new_year(period), year)


def _period_from(year: int, period: Period) -> Date:
    """A year that is written first is the year of the start."""
    return period_in(period, year, year + crosses_new_year(period))


def _padded_point(year: Number, month: Number | None, day: Number | None) -> DatePoint:
    """A point whose unknown parts are left empty, or filled with zeros."""
    month, day = (part if part and part.value else None for part in (month, day))
    if day and not month:
        raise Refused(IMPOSSIBLE, day.offset, reason="it has a day, but no month")
    return calendar_point(year.value, month, day)


def _on_the_24_hour_clock(time: Time, half: str | None) -> Time:
    if half is None or time.hour.value > 12:
        return time
    hour = time.hour.value % 12 + 12 * (half[0] in "pP")
    return time._replace(hour=Number(hour, time.hour.offset))


def _years_before_christ(first: Number, last: int) -> Date:
    return Date(DatePoint(_before_christ(first)), DatePoint(last))


def _decade_or_century(digits: Number) -> Date:
    if digits.value % 10 == 0:
        hundreds = Number(digits.value // 10, digits.offset)
        raise ambiguity(digits.offset, decade(digits), century(hundreds))
    return decade(digits)


def _qualified(before: Marks, point: DatePoint, after: list[Marks]) -> DatePoint:
    return marked(point, before, *after)


def _numeric(separator: Rule[str]) -> Rule[DatePoint]:
    """A day in figures. It keeps to one separator, so that another can join a range."""
    small: Rule[Number] = separator >> small_number
    return alt(
        seq(full_year, small, small << absent(":")).combine(calendar_point),
        seq(small_number, small, separator >> four_digits).combine(_day_and_month),
    )


end: Rule[str] = gap >> regex(r"[\])]?[.,]?") >> gap >> eof

any_digits = number(r"\d+")
bc_year = (any_digits << gap << word(r"BCE?|B\.\s?C\.(?:\s?E\.)?")).map(_before_christ)
ad = word(r"AD|CE|A\.\s?D\.|C\.\s?E\.")
era_year = bc_year | (any_digits << gap << ad | ad >> gap >> any_digits).map(lambda n: n.value)
full_year = seq(char_in("+-\u2212").optional(), four_digits).combine(signed)
plain_year = number(r"\d{3,4}(?!\d)").map(lambda year: year.value)
year_word = seq(gap, word("года|г")).optional()
year = era_year | east_asian.year | plain_year << year_word

utc = word("Z|UTC|GMT").result(0)
offset = seq(char_in("+-\u2212"), number(r"\d\d") << regex(":?"), two_digits.optional())
zone: Rule[int] = gap >> (
    utc.optional() >> offset.combine(utc_offset) << absent(regex(r"[-:\d]")) | utc
)
seconds = ":" >> two_digits << regex(r"(?:[.,]\d+)?")
clock = seq(small_number << ":", two_digits, seconds.optional()).combine(Time)
half_of_day = gap >> word(r"[ap]\.?m\.?")
time: Rule[Time] = (char_in("Tt") | comma << (word("at") << gap).optional()) >> seq(
    clock, half_of_day.optional()
).combine(_on_the_24_hour_clock)

separator = dash | char_in("/.")
joint = separator | comma
numeric_day = alt(_numeric(dash), _numeric(slash), _numeric(regex(r"\. ?")))
compact_day = seq(number(r"\d{4}").map(lambda year: year.value), number(r"\d\d"), two_digits)
calendar = alt(
    numeric_day,
    compact_day.combine(calendar_point),
    seq(month_day << (joint << gap) << regex("(?:of|de) ").optional(), year).combine(
        lambda part, year: point_in(year, part)
    ),
    seq(year << joint, seq(month_name, (joint >> day).optional()).combine(MonthDay)).combine(
        point_in
    ),
    (era_year | east_asian.year).map(DatePoint),
    seq(full_year << "-", small_number).combine(calendar_point),
    seq(four_digits << (slash | dash), two_digits).combine(certain_month),
    seq(full_year << separator, month_number).combine(calendar_point),
    seq(month_number << separator, four_digits).combine(
        lambda month, year: calendar_point(year.value, month)
    ),
    (full_year | plain_year).map(DatePoint) << year_word,
    long_year,
)
weekday_last = seq(comma, char_in("(（").optional(), weekday, char_in(")）").optional())
named_day = weekday_first.optional() >> calendar << weekday_last.optional()
# As Unix writes it: "Fri Mar 4 10:30:00 MST 2011". Only UTC is known by its name.
named_zone = gap >> regex("[A-Z]{3,4}").result(None)
unix_point = seq(month_day, time, (zone | named_zone).optional(), gap >> year).combine(
    lambda part, time, zone, year: timed(point_in(year, part), time, zone)
)
bare_point = alt(
    seq(named_day, time, zone.optional()).combine(timed),
    unix_point,
    named_day << string("TZ").optional(),  # a timestamp whose time was left empty
)

# RIS has "2019/03/04/" and "2019///Spring". Databases have "2019-03-00" and "2019-00-00".
ris_shape = regex(r"\d{4}/\d{0,2}/\d{0,2}(?!\d)")
ris_part = "/" >> small_number.optional()
ris_point = seq(four_digits, ris_part, ris_part << string("/").at_most(2)).combine(_padded_point)
# After a whole date, the fourth part is free text.
ris_remark = ahead(regex(r"\d{4}/\d\d?/\d\d?/(?:[^\W\d]|\d\d?:)")) >> ris_point << rest
ris_season = seq(four_digits.map(lambda year: year.value) << "///", period).combine(_period_from)
zeros = "-" >> number("00")
zero_padded = seq(four_digits, "-" >> two_digits, zeros).combine(_padded_point)

circa = (word("circa|ca|c|about|around|approx") << regex(r"\.?") | "~").result(Marks(True))
mark: Rule[Marks] = gap >> alt(
    regex(r"\\?%").result(Marks(approximate=True, uncertain=True)),
    regex(r"~(?![\s~]*+--)").result(Marks(approximate=True)),
    regex(r"\?|\(\?\)").result(Marks(uncertain=True)),
)
point = seq((circa << gap).optional(Marks()), bare_point, mark.at_most(3)).combine(_qualified)

unknown = word(r"unknown|undated|no date|[ns]\.\s?d\.?|o\.\s?J\.?|0000[-/]00[-/]00").result(
    "unknown"
)
open_word = (word("open|present|date|now|today|ongoing") | regex(r"\.{2,3}|\*")).result("open")
range_end = unknown | open_word | point
date_range = alt(
    seq(range_end << (to | gap >> regex(r"\.\.") << gap), range_end),
    seq(range_end, gap >> slash.result("unknown") | to.result("open")),
    seq(slash.result("unknown") << gap | long_dash.result("open") << gap, point),
).combine(between)

x = regex(r"[Xxu?]")
xx: Rule[str] = x >> x
unspecified = alt(
    (number(r"\d{3}") << x).map(decade),
    (number(r"\d{3}") << regex("0'?s")).map(_decade_or_century),
    (number(r"\d{2}") << xx).map(century),
    (four_digits << dash << xx << dash << xx).map(some_day),
    (four_digits << dash << xx).map(some_month),
    seq(four_digits << dash, small_number << dash << xx).combine(some_day),
)

# In "2011-13" the month is mistyped: after a hyphen only what is no ISO code can end a range.
no_iso_code = regex(r"-(?=4[2-9]|[5-9]\d)")
year_pair = alt(
    seq(four_digits << gap << long_dash << gap, two_digits << end).combine(short_range),
    seq(four_digits << (no_iso_code | absent("-") >> (slash | dash)), two_digits << end).combine(
        month_or_short_range
    ),
)

date: Rule[Date] = (gap >> regex(r"[\[(]?") >> gap) >> alt(
    unknown.result(Date(None, start_unknown=True)) << end,
    unspecified << end,
    year_pair,
    seq(any_digits << to, bc_year << end).combine(_years_before_christ),
    (ahead(ris_shape) >> ris_point << end | zero_padded << end).map(Date),
    ris_remark.map(Date),
    ris_season << end,
    point.map(Date) << end,
    seq(year << joint, period << end).combine(_period_from),  # PubMed's "2020 Mar-Apr"
    seq(period << comma, year << end).combine(_period_of),
    date_range << end,
)
# As in `urldate = {Accessed: 4 March 2011}`.
visit = seq(keyword("last ").optional(), word("accessed|retrieved|visited|viewed|cited"))
visit_label = seq(gap, char_in("[(").optional(), visit, gap, (word("on") | ":").optional())
labelled_date = visit_label.optional() >> date


def forgiving_date(text: str) -> Date:
    """Read a date in ISO form, or as people and exporters write it.

    Args:
        text: The field's value.

    Returns:
        The date or the range of dates.

    Raises:
        ParseError: The text is no date, or could be either of two.
    """
    try:
        return iso_date(text)
    except ParseError:
        pass  # outside the handler, so that an error does not drag ISO's along
    return read_date(labelled_date, text, NOT_A_DATE)
