"""What a date field means."""

from __future__ import annotations

import datetime
from functools import total_ordering
from typing import Literal

from attrs import field, frozen

from bibcomb.refiners._dates.calendar import (
    DIVISIONS,
    SECONDS_IN_DAY,
    Day,
    as_date,
    day_number,
    days_in_month,
)

Unspecified = Literal["yearindecade", "yearincentury", "monthinyear", "dayinmonth", "dayinyear"]

# What each writes in place of the end of its first point.
_X_DIGITS: dict[Unspecified, str] = {
    "yearindecade": "X",
    "yearincentury": "XX",
    "monthinyear": "XX",
    "dayinmonth": "XX",
    "dayinyear": "XX-XX",
}
_MARKS = {(False, False): "", (True, False): "~", (False, True): "?", (True, True): "%"}


@total_ordering
@frozen
class DatePoint:
    """A year, and as much more as was written. Points sort by when they begin, then end.

    Args:
        year: In the Gregorian calendar. Year 0 is 1 BC.
        month: 1 to 12. Like each smaller unit, it is None if it was not written.
        day: The day of the month.
        hour: 0 to 23.
        minute: 0 to 59.
        second: 0 to 59, or 60 for a leap second.
        utc_offset: Minutes east of UTC.
        season: In place of a month, the ISO 8601-2 code (21 to 41) of a season or a quarter.
        approximate: Whether it was marked with `~` or "circa".
        uncertain: Whether it was marked with `?`.
    """

    year: int
    month: int | None = None
    day: int | None = None
    hour: int | None = None
    minute: int | None = None
    second: int | None = None
    utc_offset: int | None = field(default=None, kw_only=True)
    season: int | None = field(default=None, kw_only=True)
    approximate: bool = field(default=False, kw_only=True)
    uncertain: bool = field(default=False, kw_only=True)

    @property
    def earliest(self) -> datetime.date | None:
        """The first day that this can mean, or None outside the years 1 to 9999."""
        return as_date(self._days()[0])

    @property
    def latest(self) -> datetime.date | None:
        """The last day that this can mean, or None outside the years 1 to 9999."""
        return as_date(self._days()[1])

    def _days(self) -> tuple[Day, Day]:
        if self.season:
            first, months = DIVISIONS[self.season]
        else:
            first, months = (self.month, 1) if self.month else (1, 12)
        last_year, last = divmod(self.year * 12 + first + months - 2, 12)
        last_day = self.day or days_in_month(last_year, last + 1)
        return (self.year, first, self.day or 1), (last_year, last + 1, last_day)

    def _seconds(self) -> tuple[int, int]:
        """The first and last second, in UTC. A time without a zone counts as UTC."""
        first, last = (day_number(*day) * SECONDS_IN_DAY for day in self._days())
        if self.hour is None:
            return first, last + SECONDS_IN_DAY - 1
        minute = first + (self.hour * 60 + (self.minute or 0) - (self.utc_offset or 0)) * 60
        if self.second is None:
            return minute, minute + 59
        second = minute + min(self.second, 59)  # a leap second belongs to the minute that it ends
        return second, second

    def _order(self) -> tuple[tuple[int, int], int, str]:
        return self._seconds(), self.second or 0, str(self)

    def __lt__(self, other: DatePoint) -> bool:
        return self._order() < other._order() if isinstance(other, DatePoint) else NotImplemented

    def __str__(self) -> str:
        sign = "-" if self.year < 0 else ""
        text = f"{'Y' if abs(self.year) > 9999 else ''}{sign}{abs(self.year):04}"
        parts = (self.season or self.month, self.day, self.hour, self.minute, self.second)
        for separator, part in zip("--T::", parts, strict=True):
            if part is not None:
                text += f"{separator}{part:02}"
        return text + _zone_text(self.utc_offset) + _MARKS[self.approximate, self.uncertain]


def _zone_text(utc_offset: int | None) -> str:
    if not utc_offset:
        return "" if utc_offset is None else "Z"
    hours, minutes = divmod(abs(utc_offset), 60)
    return f"{'-' if utc_offset < 0 else '+'}{hours:02}:{minutes:02}"


@total_ordering
@frozen
class Date:
    """One point in time, or a range. `str()` gives its ISO 8601-2 text.

    Dates sort by when their first known point begins, then by when they end. Those without a
    point come last.

    Args:
        start: The point, or the start of the range. None if that is open or unknown.
        end: The end of the range. None if that is open or unknown, or if this is no range.
        is_range: Whether this is a range. The default is whether it has an `end`.
        start_unknown: Whether a start of None means unknown, as in `/1991`, and not open.
        end_unknown: Whether an end of None means unknown, as in `1987/`, and not open.
        unspecified: Which `X` digits the range was written with, such as `"yearindecade"`.
    """

    start: DatePoint | None
    end: DatePoint | None = None
    is_range: bool = field(kw_only=True)
    start_unknown: bool = field(default=False, kw_only=True)
    end_unknown: bool = field(default=False, kw_only=True)
    unspecified: Unspecified | None = field(default=None, kw_only=True)

    @is_range.default
    def _has_end(self) -> bool:
        return self.end is not None

    @property
    def year(self) -> int | None:
        """The year of the start or, if there is none, of the end."""
        point = self.start or self.end
        return point.year if point else None

    @property
    def earliest(self) -> datetime.date | None:
        """The first day covered. None without a start, or outside the years 1 to 9999."""
        return as_date(min(self._days())) if self.start else None

    @property
    def latest(self) -> datetime.date | None:
        """The last day covered. None if the end is open or unknown, or outside 1 to 9999."""
        return as_date(max(self._days())) if self._last else None

    @property
    def _last(self) -> DatePoint | None:
        return self.end if self.is_range else self.start

    def _points(self) -> list[DatePoint]:
        return [point for point in (self.start, self.end) if point]

    def _days(self) -> list[Day]:
        return [day for point in self._points() for day in point._days()]

    def _order(self) -> tuple[bool, int, bool, int, list[DatePoint], str]:
        points = self._points()
        seconds = [second for point in points for second in point._seconds()] or [0]
        return not points, min(seconds), self._last is None, max(seconds), points, str(self)

    def __lt__(self, other: Date) -> bool:
        return self._order() < other._order() if isinstance(other, Date) else NotImplemented

    def __str__(self) -> str:
        if self.unspecified:
            x_digits = _X_DIGITS[self.unspecified]
            return str(self.start)[: -len(x_digits)] + x_digits
        if not self.is_range:
            return str(self.start or "unknown")
        if self.start_unknown and self.end_unknown:
            return "unknown/unknown"
        start = self.start or ("" if self.start_unknown else "..")
        end = self.end or ("" if self.end_unknown else "..")
        return f"{start}/{end}"
