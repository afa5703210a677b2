"""The ranges that X digits stand for."""

from bibcomb.refiners._dates.calendar import days_in_month
from bibcomb.refiners._dates.parts import Number, within
from bibcomb.refiners._dates.value import Date, DatePoint, Unspecified


def decade(digits: Number) -> Date:
    return _years(digits.value * 10, 10, "yearindecade")


def century(digits: Number) -> Date:
    return _years(digits.value * 100, 100, "yearincentury")


def _years(first: int, count: int, unspecified: Unspecified) -> Date:
    return Date(DatePoint(first), DatePoint(first + count - 1), unspecified=unspecified)


def some_month(year: Number) -> Date:
    return Date(DatePoint(year.value, 1), DatePoint(year.value, 12), unspecified="monthinyear")


def some_day(year: Number, month: Number | None = None) -> Date:
    first, last = (within(month, 1, 12, "month"),) * 2 if month else (1, 12)
    return Date(
        DatePoint(year.value, first, 1),
        DatePoint(year.value, last, days_in_month(year.value, last)),
        unspecified="dayinmonth" if month else "dayinyear",
    )
