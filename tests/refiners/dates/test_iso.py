import re

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb import ParseError
from bibcomb.refiners import forgiving_date, iso_date
from tests.oracles import real_biber
from tests.real_tools import texlive_file
from tests.recorded import each_case

# Each is also put to the real biber.
ODDITIES = {
    "1987-06:00": "1987",
    "1987-06-09:00": "1987-06",
    "1987-21Z": "1987-21",
    "Y12000+01:00": "Y12000",
    "1987+01:60": None,
    "Y00000": "0000",
    "Y" + "0" * 30 + "12345": "Y12345",
    "1971-12-31T23:59:60Z": None,
    "1972-06-30T23:59:60Z": "1972-06-30T23:59:60Z",
    "2016-12-31T23:59:61Z": None,
    "2016-12-31T18:59:60-05:00": "2016-12-31T18:59:60-05:00",
    "2016-12-31T23:59:60-00:00": "2016-12-31T23:59:60Z",
    "2016-12-31T23:59:60+01:00": None,
    "2017-01-02T00:59:60+25:00": None,
    "2016-12-30T23:59:60-24:00": None,
    "1987–XX": "1987-XX",
    "1987−06‐XX": "1987-06-XX",
    "1987--XX": None,
    r"1987\textendash XX": "1987-XX",
    r"1987\textendash{}XX": None,
    r"1987\textpercent": "1987%",
    r"1987\nobreakspace?": "1987?",
    r"1987\textasciitilde": None,
    "१९८७-٠٦": "1987-06",
    "१९८७-XX": None,
    "१९८७/1991": "1987/1991",
    "\u00a01987\u2003?\t": "1987?",
    "1987\x1c?": None,
    "1987? / 1991~": "1987?/1991~",
    "1987? / 1991": None,
    "../1987~": "../1987",
    "1987/ ": "1987/",
    "1987\t": None,
    "1987\t\n": None,
    "1987\n\t": "1987",
    "\n1987\t": "1987",
    "\u20291900-10-08\t": "1900-10-08",
    "\t\n1987": "1987",
    "\t\t\n1987": None,
}

# Where biber has a bug: our reading, which is not biber's.
DEPARTURES = {
    "1987-20": None,
    "1987/0": None,
    "0/1987": None,
    "198X/2000": None,
    "198X/": None,
    "१९८X": "198X",
    "1९८७": None,
    "06-१९८७": None,
    "१९८७?1": None,
    "Y11111111111111111": "Y11111111111111111",
    "2017-01-01T05:29:60+05:30": "2017-01-01T05:29:60+05:30",
    "1982-07-01T23:59:60+24:00": "1982-07-01T23:59:60+24:00",
}


def read(text):
    try:
        return iso_date(text)
    except ParseError:
        return None


def as_recorded(date):
    if date is None:
        return None
    parts = attrs.asdict(date)
    parts["range"] = parts.pop("is_range")
    return parts


@each_case("biber-dates")
def test_recorded(given, expected):
    date = read(given)
    assert as_recorded(date) == expected
    if date:
        assert iso_date(str(date)) == forgiving_date(given) == date


@pytest.mark.parametrize(("text", "expected"), (ODDITIES | DEPARTURES).items())
def test_odd_input(text, expected):
    date = read(text)
    assert (date and str(date)) == expected


@pytest.mark.slow
@pytest.mark.needs("biber")
def test_biber_agrees_on_the_oddities_and_on_no_departure():
    texts = [*ODDITIES, *DEPARTURES]
    answers = zip(texts, real_biber.dates(texts), strict=True)
    assert [text for text, real in answers if as_recorded(read(text)) != real] == [*DEPARTURES]


@pytest.mark.slow
@pytest.mark.needs("biber")
def test_leap_seconds_are_bibers():
    days = [f"{year}-{day}" for year in range(1970, 2025) for day in ("06-30", "12-31")]
    texts = [f"{day}T23:59:60Z" for day in days]
    ours = [as_recorded(read(text)) for text in texts]
    assert ours == real_biber.dates(texts)
    assert sum(map(bool, ours)) == 27


def _pieces(*choices):
    return st.tuples(*(st.sampled_from(choice.split("|")) for choice in choices)).map("".join)


_years = "1987|2000|1900|0000|-0004|0987|987|+1987|Y12000|Y-250000|Y1987"
_marks = "||||?|~|%|~?|?~| ? |\t%"
_points = st.one_of(
    _pieces(_years, "|-02|-12|-13|-00|-2|-21|-41|-42", "|||Z|-06:00", _marks),
    _pieces(_years, "-02|-04", "-01|-29|-30|-31", _marks),
    _pieces(
        "2016-12-31|1987-06-09",
        "T23:59:60|T23:59:59.250|T00:00:00|T24:00:00|T10:30",
        "|Z|+00:00|-08:00|+05:30|+01:60|+02",
        _marks,
    ),
    st.sampled_from(["", "..", "१९८७-०६", "१९८७-06", "１９８７?"]),
)
_unspecified = _pieces("198X|19XX|1XXX|1987-XX|1900-02-XX|1987-13-XX|1987-XX-XX", "|||~")
texts = _points | _unspecified | st.tuples(_points, _points | _unspecified).map("/".join)


@pytest.mark.slow
@pytest.mark.needs("biber")
@settings(max_examples=max(settings().max_examples // 20, 2))
@given(st.lists(texts, min_size=80, max_size=80))
def test_agrees_with_biber(texts):
    assert [as_recorded(read(text)) for text in texts] == real_biber.dates(texts)


@given(texts)
def test_the_forgiving_refiner_reads_it_the_same_way(text):
    if date := read(text):
        assert forgiving_date(text) == date


@pytest.mark.slow
@pytest.mark.needs("biber", "texlive")
def test_every_date_of_biblatexs_examples():
    path = texlive_file("biblatex-examples.bib")
    records = bibcomb.parse_file(path, dialect="biber").resolve(inherit=False).records
    found = [(record, name) for record in records for name in record if name.endswith("date")]
    written = re.findall(r"^ *[a-z]*date *=", path.read_text("utf-8"), re.M)
    assert len(found) == len(written) > 80
    expected = real_biber.dates([record[name] for record, name in found])
    assert all(expected)
    assert [as_recorded(record.date(name)) for record, name in found] == expected


@pytest.mark.parametrize(
    ("text", "code", "column", "cause"),
    [
        ("June 1987", "bad-date", 1, 'year of four digits, found "June"'),
        ("2011-3", "bad-date", 6, "a month has two digits"),
        ("2011-03-4", "bad-date", 9, "a day has two digits"),
        ("2011-03-04T10:30", "bad-date", 12, "hours, minutes and seconds"),
        ("2011-03-04T10:30:00+02", "bad-date", 21, "a time zone has hours and minutes"),
        ("2011/03/04", "bad-date", 8, "two ends of a range"),
        ("1975/198X", "bad-date", 9, "X digits"),
        ("1987.", "bad-date", 5, 'unexpected "."'),
        ("2011-13", "impossible-date", 6, "no month 13"),
        ("2010/2011-02-29", "impossible-date", 14, "February 2011 has only 28 days"),
        ("2011-03-04T24:00:00", "impossible-date", 12, "no hour 24"),
        ("2016-12-31T23:59:60", "impossible-date", 18, "needs a time zone"),
        ("2015-12-31T23:59:60Z", "impossible-date", 18, "no leap second"),
        ("१९८७-06", "mixed-digits", 1, "two scripts"),
        ("Y" + "1" * 101, "year-too-long", 2, "over 100 digits"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, code, column, cause):
    with pytest.raises(ParseError) as raised:
        iso_date(text)
    [diagnostic] = raised.value.diagnostics
    assert (diagnostic.code, diagnostic.column) == (code, column)
    assert cause in diagnostic.message
