"""ISO 8601-2 level 1, as biber reads it."""

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import (
    Rule,
    absent,
    ahead,
    alt,
    char_in,
    chars_in,
    eof,
    halt,
    regex,
    seq,
    string,
)
from bibcomb.meaning import unfold_lines
from bibcomb.refiners._dates.parts import (
    MIXED_DIGITS,
    Marks,
    Number,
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


def _bad(cause: str, hint: str) -> Problem:
    return Problem("bad-date", f"cannot read the date $value: {cause}", hint)


NO_YEAR = _bad("expected a year of four digits, found $found", "write 2011, 0987 or 2011-03-04")
NO_MONTH = _bad("a month has two digits", "write 2011-03; a range of years is 2011/2012")
NO_DAY = _bad("a day has two digits", "write 2011-03-04")
NO_TIME = _bad("a time has hours, minutes and seconds", "write 2011-03-04T09:05:00")
NO_ZONE = _bad("a time zone has hours and minutes", "write +02:00, or Z for UTC")
SLASHED = _bad('"/" stands only between the two ends of a range', "write a day as 2011-03-04")
STRAY_X = _bad(
    "X digits cannot have a sign or a mark, or be part of a range",
    "the forms are 198X, 19XX, 1987-XX, 1987-06-XX and 1987-XX-XX",
)
LEFT_OVER = _bad("unexpected $found", "write 2011-03-04, 2011/2012, or 2011~ for circa 2011")

# Unicode's Dash property.
DASHES = (
    "-\u058a\u05be\u1400\u1806\u2010\u2011\u2012\u2013\u2014\u2015\u2053\u207b\u208b\u2212\u2e17"
    "\u2e1a\u2e3a\u2e3b\u2e40\u2e5d\u301c\u3030\u30a0\ufe31\ufe32\ufe58\ufe63\uff0d\U00010ead"
)

margin = chars_in(" ", least=0)
end_of_value = margin << eof
# biber has also decoded these commands.
blanks = regex(r"(?:[^\S\x1c-\x1f]++|\\nobreakspace\b)*")
percent = regex(r"%|\\textpercent\b")
dash = char_in(DASHES) | regex(r"\\text(?:endash|emdash|minus)(?:\s++|\b)")

two_digits = number(r"\d\d(?!\d)")
four_digits = number(r"\d{4}(?!\d)")
minus = string("-").optional()

utc = string("Z").result(0)
offset = seq(char_in("+-"), two_digits << ":", two_digits).combine(utc_offset)
zone = utc | offset | regex(r"[+-](?=\d)(?<=:\d\d.)") >> halt(NO_ZONE)
hyphen = regex(r"-(?!\d\d:\d\d)")  # "1987-06:00" is a year and a zone

year = seq(minus, four_digits.expect(NO_YEAR)).combine(signed)
long_year = "Y" >> seq(minus, number(r"\d{5,}")).combine(signed).map(DatePoint)
month: Rule[Number] = hyphen >> two_digits.expect(NO_MONTH)
day: Rule[Number] = hyphen >> two_digits.expect(NO_DAY)
milliseconds = regex(r"\.\d{3}(?!\d)")
clock = seq(two_digits << ":", two_digits << ":", two_digits << milliseconds.optional())
time: Rule[Time] = regex(r"(?<=-\d\d-\d\d)T") >> clock.combine(Time).expect(NO_TIME)
calendar = seq(year, month.optional(), day.optional()).combine(calendar_point)
bare_point = seq(long_year | calendar, time.optional(), zone.optional()).combine(timed)

marks = seq(
    (blanks >> percent).result(Marks(approximate=True, uncertain=True)).optional(Marks()),
    (blanks >> "~").result(Marks(approximate=True)).optional(Marks()),
    (blanks >> "?").result(Marks(uncertain=True)).optional(Marks()),
)
# Only a point that has a mark may have blanks around it.
has_mark = ahead(regex(r"[^/]*?(?:[%~?]|\\textpercent)"))
marked_point = seq(has_mark >> blanks >> bare_point, marks << blanks)
two_scripts = ahead(regex(r"(?=[^/]*?[0-9])[^/]*?[^\D0-9]"))
point = alt(
    two_scripts >> halt(MIXED_DIGITS),
    marked_point.combine(lambda point, marks: marked(point, *marks)),
    bare_point,
)

# biber rejects a whole year in other scripts' digits here.
x_year, x_month = number("[0-9]{4}"), number("[0-9]{2}")
unspecified = alt(
    (number(r"\d{3}") << "X").map(decade),
    (number(r"\d{2}") << "XX").map(century),
    (x_year << dash << "XX" << dash << "XX").map(some_day),
    (x_year << dash << "XX").map(some_month),
    seq(x_year << dash, x_month << dash << "XX").combine(some_day),
)

open_end = string("..").result("open")
unknown_end = ahead("/" | end_of_value).result("unknown")
range_end = open_end | unknown_end | point
date_range: Rule[Date] = absent("/" >> end_of_value) >> seq(range_end << "/", range_end).combine(
    between
)

date: Rule[Date] = margin >> alt(
    unspecified << end_of_value,
    regex(".*?(?<![A-Za-z])(?=X)") >> halt(STRAY_X),
    regex(r"[^/]*+/[^/]*+(?=/)") >> halt(SLASHED),
    ahead(regex("[^/]*+/")) >> date_range << end_of_value,
    point.map(Date) << end_of_value,
)


def iso_date(text: str) -> Date:
    """Read a date as biber does.

    Args:
        text: The field's value.

    Returns:
        The date or the range of dates.

    Raises:
        ParseError: The text is not in ISO 8601-2 level 1, or names a day that does not exist.
    """
    return read_date(date, unfold_lines(text), LEFT_OVER)
