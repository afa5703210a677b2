"""The proleptic Gregorian calendar, for years beyond `datetime`'s too."""

import datetime

Day = tuple[int, int, int]  # year, month, day

SECONDS_IN_DAY = 86_400
_DAYS_IN_400_YEARS = 146_097

# ISO 8601-2's divisions of the year, each as its first month and its length in months.
# Seasons are meteorological. The standard gives 21 to 24 no hemisphere: we take the northern.
_NORTHERN = [(3, 3), (6, 3), (9, 3), (12, 3)]  # spring, summer, autumn, winter
_SOUTHERN = [(9, 3), (12, 3), (3, 3), (6, 3)]
_QUARTERS = [(1, 3), (4, 3), (7, 3), (10, 3)]
_THIRDS = [(1, 4), (5, 4), (9, 4)]
_HALVES = [(1, 6), (7, 6)]
DIVISIONS = dict(enumerate(_NORTHERN * 2 + _SOUTHERN + _QUARTERS + _THIRDS + _HALVES, 21))

# The years in which a leap second ended June, or December.
_LEAP_JUNES = (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)
_LEAP_DECEMBERS = (*range(1972, 1980), 1987, 1989, 1990, 1995, 1998, 2005, 2008, 2016)


def days_in_month(year: int, month: int) -> int:
    if month == 2:
        return 29 if year % 4 == 0 and (year % 100 != 0 or year % 400 == 0) else 28
    return 30 if month in (4, 6, 9, 11) else 31


def day_number(year: int, month: int, day: int) -> int:
    """`datetime.date.toordinal`, for any year: the calendar repeats every 400."""
    cycles, years = divmod(year - 1, 400)
    return cycles * _DAYS_IN_400_YEARS + datetime.date(years + 1, month, day).toordinal()


def as_date(day: Day) -> datetime.date | None:
    return datetime.date(*day) if datetime.MINYEAR <= day[0] <= datetime.MAXYEAR else None


def follows_leap_second(utc_seconds: int) -> bool:
    """Whether a leap second came just before this moment, counted as `day_number` counts."""
    number, seconds = divmod(utc_seconds, SECONDS_IN_DAY)
    return seconds == 0 and (
        any(number - 1 == day_number(year, 6, 30) for year in _LEAP_JUNES)
        or any(number - 1 == day_number(year, 12, 31) for year in _LEAP_DECEMBERS)
    )
