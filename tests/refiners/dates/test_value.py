"""The values: their text, their order and the days that they cover."""

import datetime
import pickle
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibcomb.refiners import forgiving_date, iso_date
from bibcomb.refiners._dates.calendar import day_number, days_in_month
from bibcomb.refiners._dates.value import Date, DatePoint


@st.composite
def points(draw, marked=True):
    marks = {name: marked and draw(st.booleans()) for name in ("approximate", "uncertain")}
    year = draw(st.integers(-9999, 9999) | st.integers(1999, 2001))
    month = draw(st.integers(1, 12))
    day = draw(st.integers(1, days_in_month(year, month)))
    time = draw(st.tuples(st.integers(0, 23), st.integers(0, 59), st.integers(0, 59)))
    zone = draw(st.none() | st.integers(-5999, 5999))
    choices = [
        DatePoint(draw(st.integers(-(10**30), 10**30)), **marks),
        DatePoint(year, **marks),
        DatePoint(year, season=draw(st.integers(21, 41)), **marks),
        DatePoint(year, month, **marks),
        DatePoint(year, month, day, **marks),
        DatePoint(year, month, day, *time, utc_offset=zone, **marks),
    ]
    return draw(st.sampled_from(choices))


dates = st.one_of(
    st.builds(Date, points()),
    st.builds(Date, points(), points()),
    st.builds(Date, points(), is_range=st.just(True), end_unknown=st.booleans()),
    st.builds(Date, st.none(), points(marked=False), start_unknown=st.booleans()),
    st.from_regex(r"[0-9]{3}X|[0-9]{2}XX|[0-9]{4}(-0[1-9]|-XX)?-XX", fullmatch=True).map(iso_date),
)


@given(dates)
def test_text_parses_back(date):
    assert iso_date(str(date)) == forgiving_date(str(date)) == date


@given(dates, dates)
def test_order_is_total(one, other):
    assert [one < other, one == other, one > other].count(True) == 1


def test_order():
    texts = """Y-12000 -0431 1986-24 1987-01 1987-XX 1987/1991 1987/.. 1987-01-02
        1987-01-02T12:00:00+05:00 1987-01-02T09:00:00Z 1987-21 ../1988
        2016-12-31T23:59:59Z 2016-12-31T23:59:60Z 2017-01-01T00:00:00Z Y12000 ../.."""
    assert all(one < other for one, other in pairwise(map(iso_date, texts.split())))


def test_points_sort_and_other_types_do_not():
    assert DatePoint(-1) < DatePoint(2011, 1) < DatePoint(2011) <= DatePoint(2011)
    for value in (DatePoint(2011), Date(DatePoint(2011))):
        with pytest.raises(TypeError):
            sorted([value, 2012])


@pytest.mark.parametrize(
    ("text", "year", "earliest", "latest"),
    [
        ("2011", 2011, "2011-01-01", "2011-12-31"),
        ("2012-02~", 2012, "2012-02-01", "2012-02-29"),
        ("2011-03-04T23:00:00-08:00", 2011, "2011-03-04", "2011-03-04"),
        ("198X", 1980, "1980-01-01", "1989-12-31"),
        ("2011-21", 2011, "2011-03-01", "2011-05-31"),
        ("2011-24", 2011, "2011-12-01", "2012-02-29"),
        ("2011-32", 2011, "2011-06-01", "2011-08-31"),
        ("2011-36", 2011, "2011-10-01", "2011-12-31"),
        ("2011-38", 2011, "2011-05-01", "2011-08-31"),
        ("2011-41", 2011, "2011-07-01", "2011-12-31"),
        ("1991/1987", 1991, "1987-01-01", "1991-12-31"),
        ("1987/..", 1987, "1987-01-01", None),
        ("/1987", 1987, None, "1987-12-31"),
        ("../..", None, None, None),
        ("0000/0001", 0, None, "0001-12-31"),
        ("9999-24", 9999, "9999-12-01", None),
        ("Y12000", 12000, None, None),
    ],
)
def test_days_covered(text, year, earliest, latest):
    date = iso_date(text)
    days = [day and datetime.date.fromisoformat(day) for day in (earliest, latest)]
    assert [date.year, date.earliest, date.latest] == [year, *days]
    if not date.is_range:
        assert [date.start.earliest, date.start.latest] == days


@given(st.dates())
def test_day_numbers_are_datetimes(day):
    assert day_number(day.year, day.month, day.day) == day.toordinal()


def test_dates_pickle_and_hash():
    date = iso_date("1987-06~/1991")
    assert {date} == {pickle.loads(pickle.dumps(date))}
