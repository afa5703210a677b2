import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibcomb import ParseError
from bibcomb.refiners import forgiving_date, iso_date
from bibcomb.refiners._dates.legacy import legacy_date, legacy_problems

# ISO's spelling, and the others that mean the same.
SPELLINGS = {
    "2011-03-04": "2011/03/04|2011-3-4|2011.03.04|20110304|4 March 2011|March 4, 2011"
    "|Mar. 4th 2011|4th of March, 2011|4. März 2011|4 de marzo de 2011|4-Mar-2011|2011-Mar-04"
    "|4~March~2011|2011–03–04|2011/03/04/|Friday, March 4, 2011|Fri. 4 Mar 2011|2011 Mar 4"
    "|Freitag, den 4. März 2011|4 March 2011 (Friday)|Friday the 4th of March 2011|Fri 2011-03-04"
    "|2011年3月4日|2011 年 03 月 04 日|２０１１年３月４日|2011년 3월 4일|2011年3月4日(金)"
    "|平成23年3月4日|二〇一一年三月四日|民國100年3月4日 星期五|4 марта 2011 г.|2011-03-04TZ"
    "|Accessed: 4 March 2011|[last visited on 2011-03-04]",
    "2011": "2011///|2011//|2011/00/00|2011-00-00|2011年|2011 г.",
    "2019-12-25": "令和元年十二月二十五日",
    "2011-12-25": "25.12.2011|25. 12. 2011|12/25/2011|25-12-2011",
    "2011-04-04": "04/04/2011",
    "2011-03": "March 2011|2011 March|2011/03|2011/3|2011.03|2011-3|03/2011|+2011-03"
    "|2011/03/|2011/03//|2011-03-00|2011年3月",
    "1999-12": r"d{\'{e}}cembre 1999|D\'ec. 1999|décembre 1999",
    "2011-21": "Spring 2011|2011 Spring|2011///Spring|SPR 2011|2011年春",
    "2011-33": "Q1 2011|first quarter 2011|Firstquarter 2011|1st Qtr 2011",
    "1999": "+1999|{1999}|[1999]|1999.|\t1999",
    "1987-06": "१९८७-06",
    "0987": "987|AD 987|987 CE",
    "-0043-03-15": "15 March 44 BC|March 15, 44 B.C.",
    "-0430/-0403": "431--404 BC|431 BC to 404 BC",
    "1900~": "ca. 1900|c.1900|circa 1900|~1900|ca.~1900",
    "1900?": "[1900?]|1900 (?)",
    "1900%": r"1900?~|1900\%|ca. 1900?",
    "1900~/1910": "ca. 1900--1910",
    "1986/1987": "1986--1987|1986-1987|1986 – 1987|1986--87|1986-87|1986/87|1986 / 1987|1986..1987",
    "1999/2000": "1999/00|1999--00",
    "2011/2012": "2011--12",
    "1986/..": "1986--|1986-|1986--present|1986/open",
    "../1986": "--1986",
    "1999/": "1999/unknown",
    "/1999": "unknown/1999",
    "2011-03-04/2011-03-06": "4--6 March 2011|March 4--6, 2011|2011/3/4--2011/3/6|2011 Mar 4-6"
    "|2011年3月4日～6日|4. bis 6. März 2011",
    "2011-03/2011-04": "March--April 2011|March/April 2011|2011/03--2011/04|2011 Mar-Apr",
    "2010-12-30/2011-01-02": "30 Dec--2 Jan 2011",
    "2010-12/2011-01": "2010 Dec-2011 Jan|2010 Dec-Jan",
    "2011-03-04T22:30:15": "March 4, 2011 at 10:30:15 PM|Fri Mar 4 22:30:15 MST 2011",
    "2011-03-04T00:30:15Z": "Fri, 04 Mar 2011 00:30:15 GMT|Fri Mar 4 12:30:15 a.m. UTC 2011",
    "199X": "199x|199?|1990s|199u",
    "19XX": "19xx|19??",
    "2011-03-04T10:30:15+02:00": "2011-03-04 10:30:15.5 +0200|4 March 2011, 10:30:15 UTC+02",
}


@pytest.mark.parametrize(
    ("text", "iso"), [(text, iso) for iso, texts in SPELLINGS.items() for text in texts.split("|")]
)
def test_spellings(text, iso):
    assert forgiving_date(text) == iso_date(iso)


def test_a_time_without_seconds_has_none():
    date = forgiving_date("2011-03-04T10:30-05")
    point = date.start
    assert (point.hour, point.minute, point.second, point.utc_offset) == (10, 30, None, -300)
    assert forgiving_date(str(date)) == date


@pytest.mark.parametrize("text", ["unknown", "n.d.", "No date", "s.d.", "0000-00-00"])
def test_unknown(text):
    date = forgiving_date(text)
    assert (date.year, date.start_unknown, date.is_range) == (None, True, False)
    assert str(date) == "unknown"


def refusal(text):
    with pytest.raises(ParseError) as raised:
        forgiving_date(text)
    [diagnostic] = raised.value.diagnostics
    return diagnostic


@pytest.mark.parametrize(
    ("text", "readings", "hint"),
    [
        ("03/04/2011", "3 April 2011 or 4 March 2011", "2011-04-03 or 2011-03-04"),
        ("3.4.2011", "3 April 2011 or 4 March 2011", "2011-04-03 or 2011-03-04"),
        ("2011/12", "December 2011 or 2011 to 2012", "2011-12 or 2011/2012"),
        ("ca. 2005–06", "June 2005 or 2005 to 2006", "2005-06 or 2005/2006"),
        ("1900s", "1900 to 1909 or 1900 to 1999", "190X or 19XX"),
    ],
)
def test_two_readings_are_both_named(text, readings, hint):
    diagnostic = refusal(text)
    assert (diagnostic.code, diagnostic.hint) == ("ambiguous-date", f"write {hint}")
    assert diagnostic.message.endswith(readings)


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("2011-13", 6, "no month 13"),
        ("2011-20", 6, "no month 20"),
        ("2011-02-30", 9, "only 28 days"),
        ("February 30, 2011", 10, "only 28 days"),
        ("13/13/2011", 4, "no month 13"),
        ("2011-03-04 25:00", 12, "no hour 25"),
        ("March 2011 10:30", 12, "no day"),
        ("4 Spring 2011", 1, "season"),
        ("6--4 March 2011", 4, "ends before it starts"),
        ("2011--03", 7, "ends before it starts"),
        ("2011//04/", 7, "no month"),
        ("2011年2月30日", 8, "only 28 days"),
        ("0 BC", 1, "no year 0"),
        ("March 12000 BC", 1, "stands alone"),
    ],
)
def test_impossible(text, column, cause):
    diagnostic = refusal(text)
    assert (diagnostic.code, diagnostic.column) == ("impossible-date", column)
    assert cause in diagnostic.message


@pytest.mark.parametrize(
    "text", ["", "in press", "87", "4/3/11", "March 4", "jui 2011", "198X/2000"]
)
def test_unreadable(text):
    assert refusal(text).code == "bad-date"


@given(st.dates(), st.sampled_from("/.-"), st.booleans())
def test_day_and_month_are_never_guessed(day, separator, day_first):
    numbers = (day.day, day.month) if day_first else (day.month, day.day)
    text = separator.join([*map(str, numbers), f"{day.year:04}"])
    if day.day <= 12 and day.day != day.month:
        assert refusal(text).code == "ambiguous-date"
    else:
        assert forgiving_date(text).earliest == day


_WORDS = (
    "2011 1999 9999 0000 987 198 19 03 4 12 25 21 00 12000 March Dec Winter Q1 BC ca. unknown open"
    " X XX Y T Z 10:30 :60 s - - -- / / . , ? ~ % .. { } + १२"
)
word_salad = st.lists(st.sampled_from([*_WORDS.split(), " ", " "]), max_size=6).map("".join)


@given(st.lists(word_salad | st.text(max_size=8), min_size=6, max_size=6))
def test_any_text_is_refused_or_parses_back(texts):
    for text in texts:
        try:
            date = forgiving_date(text)
        except ParseError as error:
            assert 0 <= error.diagnostics[0].offset <= len(text)
        else:
            assert forgiving_date(str(date)) == date


@pytest.mark.parametrize(
    "unit", [" ", "\n", "1", "{", "/", "-", "?", "~", "a", "X", "\\noop{", "1 "]
)
def test_long_input(unit):
    text = "Y" + unit * 100_000 + "x"
    for hostile in (text, text[1:]):
        assert len(refusal(hostile).message) < 200
        assert legacy_date(hostile) is None
        assert len(legacy_problems("2011", hostile, hostile)) == 2
