import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb import Severity
from bibcomb.refiners import forgiving_date, iso_date
from bibcomb.refiners._dates.legacy import legacy_date, legacy_problems
from tests.real_tools import texlive_bib_files

YEARS = {
    "2011": "2011",
    "{2011}": "2011",
    "2001a": "2001",
    "44": "0044",
    "-44": "-0044",
    "1986--1987": "1986/1987",
    "2005-2016": "2005/2016",
    "1900–1950": "1900/1950",
    "2023-24": "2023/2024",
    "2011-03-04": "2011-03-04",
    "March 2011": "2011-03",
    "ca. 1900": "1900~",
    "19xx": "19XX",
    "198?": "198X",
    "1987--date{}": "1987/..",
    r"1989\unskip--": "1989/..",
    r"{\noopsort{1973c}}1981": "1981",
}
MONTHS = {
    "2011-01": "jan|January|1|01|{JAN}|Jan.|janvier|1月|一月|1월|января"
    "|January 2011|2011-01|1/2011",
    "2011-09": "Sept.|septembre",
    "2011-12": r"d{\'{e}}cembre",
    "2011-23": "Fall|autumn|FAL|Fall 2011",
    "2011-36": "4th Quarter|Fourthquarter",
    "2011-01/2011-02": r"January/February|1/2|jan--feb|1\slash 2|Jan\slash{} Feb|1, 2|jan and feb",
    "2011-12/2012-01": "December/January|12/1|2011 Dec-Jan",
    "2011-02-12": "12~February|February 12|February~12,|Sat 12 Feb|2011/02/12|{2011 FEB 12}",
    "2011-08-31": "31 8|8~31",
    "2011-06-12/2011-06-15": "June 12--15|6 12--15|12--15 6",
    "2011": "| |{}",
}


@pytest.mark.parametrize(
    ("fields", "iso"),
    [
        *(((year,), iso) for year, iso in YEARS.items()),
        *((("2011", month), iso) for iso, months in MONTHS.items() for month in months.split("|")),
        (("2011", "mar", "4"), "2011-03-04"),
        (("2011", "3", "8--9"), "2011-03-08/2011-03-09"),
        (("2011", "mar/apr", "30--2"), "2011-03-30/2011-04-02"),
        (("1986--1987", "dec/jan"), "1986-12/1987-01"),
        (("1986--1987", "dec"), "1986-12/1987"),
        (("2011", "March 2011", "4"), "2011-03-04"),
        (("", "March 2011"), "2011-03"),
        (("March 2011", "mar", "4"), "2011-03-04"),
        (("2011-03-04", "3", "4"), "2011-03-04"),
        (("1 BC",), "0000"),
        (("1986?", "dec"), "1986-12?"),
    ],
)
def test_read_whole(fields, iso):
    assert legacy_date(*fields) == iso_date(iso)
    assert legacy_problems(*fields) == []


@pytest.mark.parametrize(
    ("fields", "iso", "field", "code"),
    [
        (("in press", "jan", ""), None, "year", "unreadable-year"),
        (("0000", "", ""), None, "year", "unreadable-year"),
        (("{0}", "jan", ""), None, "year", "unreadable-year"),
        (("0000-00-00", "", ""), None, "year", "unreadable-year"),
        (("2011", "March 2012", ""), "2011", "month", "date-part-left-out"),
        (("March 2011", "apr", ""), "2011-03", "month", "date-part-left-out"),
        (("n.d.", "", ""), None, "year", "unreadable-year"),
        ((r"{\noopsort{9999}}in press", "", ""), None, "year", "unreadable-year"),
        (("", "jan", ""), None, "month", "date-part-left-out"),
        (("1994 (to appear)", "may", ""), "1994-05", "year", "partly-read-year"),
        (("1979, 1980", "", ""), "1979", "year", "partly-read-year"),
        (("2005-06", "", ""), "2005", "year", "partly-read-year"),
        ((r"{\noopsort{1973a}}{\x{--90}{1968}}", "", ""), "1968", "year", "partly-read-year"),
        (("2011", "????", ""), "2011", "month", "unreadable-month"),
        (("2011", "0", ""), "2011", "month", "unreadable-month"),
        (("2011", "21", ""), "2011", "month", "unreadable-month"),
        (("2011", "9 4", ""), "2011", "month", "unreadable-month"),
        (("2011", "jan, jun", ""), "2011", "month", "unreadable-month"),
        (("2011", "9/4", ""), "2011", "month", "date-part-left-out"),
        (("19xx", "may", ""), "19XX", "month", "date-part-left-out"),
        (("9999", "dec/jan", ""), "9999", "month", "date-part-left-out"),
        (("2011", "February 30", ""), "2011-02", "month", "date-part-left-out"),
        (("2011", "feb", "30"), "2011-02", "day", "date-part-left-out"),
        (("2011", "feb 3", "4"), "2011-02-03", "day", "date-part-left-out"),
        (("2011", "Winter", "3"), "2011-24", "day", "date-part-left-out"),
        (("2011", "", "3"), "2011", "day", "date-part-left-out"),
        (("2011", "feb", "Monday"), "2011-02", "day", "unreadable-day"),
    ],
)
def test_what_is_left_out_is_reported(fields, iso, field, code):
    assert legacy_date(*fields) == (iso and iso_date(iso))
    [(name, problem)] = legacy_problems(*fields)
    assert (name, problem.code, problem.severity) == (field, code, Severity.WARNING)
    assert fields[("year", "month", "day").index(field)] in problem.message
    assert "$" not in problem.message


def test_no_fields_are_no_date_and_no_problem():
    assert (legacy_date(""), legacy_problems("")) == (None, [])


def _values(words):
    return st.lists(st.sampled_from(words.split("|")), max_size=3).map("".join) | st.text()


@given(
    _values("2011|9999|19xx|44|Y12000|--|/|?|a|-03|{|March "),
    _values("jan|Dec|2|12|31|Winter|/|--| |, "),
    _values("0|1|29|31|--"),
)
def test_never_raises_and_parses_back(year, month, day):
    if date := legacy_date(year, month, day):
        assert date.year is not None
        assert forgiving_date(str(date)) == date
    elif year.strip("{ ").isalnum():
        assert legacy_problems(year, month, day)[0][1].code == "unreadable-year"


@pytest.mark.slow
@pytest.mark.needs("texlive")
def test_the_years_and_months_of_tex_lives_files():
    values = {
        (record["year"], record.get("month", ""))
        for path in texlive_bib_files()
        for record in bibcomb.load(path, dialect="bibtex", errors="collect").records
        if re.search(r"\d{4}", record.get("year", ""))
    }
    assert len(values) > 500
    for year, month in values:
        assert str(legacy_date(year, month).year) in year
        unread = [p for _, p in legacy_problems(year, month) if p.code == "unreadable-month"]
        assert bool(unread) == ("??" in month), month


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("date = {0000-00-00}", "None"),
        ("date = {0000-00-00}, year = 2011", "2011"),
        ("date = {n.d.}, year = 2011, month = 3", "2011-03"),
        ("date = {n.d.}", "unknown"),
        ("date = {0000}", "0000"),  # ISO's 1 BC
        ("date = {2019/03/04/Spring}", "2019-03-04"),
        ("date = {2019/03/04//}", "2019-03-04"),
        ("year = 2011, month = {2011/12}", "2011-12"),
        ("date = {2019/03/04/10:30}", "2019-03-04"),
        ("date = {2019/03/04/2019/03/06}", "2019-03-04/2019-03-06"),
    ],
)
def test_what_databases_put_in_a_date(fields, expected):
    assert str(bibcomb.parse(f"@misc{{k, {fields}}}").resolve()["k"].date()) == expected
