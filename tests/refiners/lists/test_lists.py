import pickle
import random
import re
import sys
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibcomb._core.diagnostics import ParseError
from bibcomb.refiners import (
    forgiving_literals,
    forgiving_ranges,
    forgiving_xsv,
    strict_literals,
    strict_ranges,
    strict_xsv,
)
from bibcomb.refiners._lists.common import DASHES
from bibcomb.refiners._lists.value import Literals, Range, Ranges, joined
from bibcomb.refiners._tex.text import to_unicode
from tests.oracles import real_biber
from tests.real_tools import texlive_file
from tests.recorded import each_case

BLANKS = [" ", " ", "\t", "\n", "\r", "\xa0", "~"]
LIST_PIECES = [*BLANKS, *[" and "] * 4, "and", "A", "bc", "Others", ",", r"\ss ", r"\"o", r"\&"]
XSV_PIECES = [*BLANKS, *",,,;a0(", "bc", "e\u0301"]
RANGE_PIECES = [*BLANKS, *"--–−,;3B(", "--", "17", "29", "pp.", r"\textendash"]


def pairs(refiner, text):
    try:
        return [[found.start, found.end] for found in refiner(text)]
    except ParseError:
        return None


def comparable(items, others):
    """biber decodes TeX and its oracle drops braces. We keep both."""
    plain = [to_unicode(re.sub("[{}]", "", to_unicode(item))) for item in items]
    return ["".join(item.split()) for item in plain], others


def assert_lists_as_in_biber(texts):
    for text, real in zip(texts, real_biber.lists(texts), strict=True):
        ours = strict_literals(text)
        assert comparable(ours, ours.others) == comparable(**real), text


def values(pieces):
    flat = st.lists(st.sampled_from(pieces), max_size=4).map("".join)
    return st.lists(flat | flat.map("{{{}}}".format), max_size=4).map("".join)


def samples(pieces):
    """Values without what the .bbl garbles: `,}` and `{{}}`."""
    pick = random.Random(3)
    shapes = ["{}"] * 7 + ["{{{}}}"]
    made = (
        "".join(pick.choice(shapes).format(piece) for piece in pick.choices(pieces, k=size % 8))
        for size in range(250)
    )
    return [text for text in made if "{,}" not in text]


@each_case("biber-lists")
def test_recorded_literals(given, expected):
    ours = strict_literals(given)
    assert comparable(ours, ours.others) == comparable(**expected)


@each_case("biber-xsv")
def test_recorded_xsv(given, expected):
    assert strict_xsv(given, None) == expected


@each_case("biber-ranges")
def test_recorded_ranges(given, expected):
    assert pairs(strict_ranges, given) == expected


ODD_RANGES = [
    ("\t", None),
    ("17\t", [["17\t", None]]),
    ("{\t}3", [["{ }3", None]]),
    ("iv--\n3\t ", [["iv", "3"]]),
    ("a\nb\t(\tc", [["a b (\tc", None]]),
    ("~-5", [[" ", "5"]]),
    ("pp. 17 -- 29", [["pp. 17 ", " 29"]]),
    ("B-3---B-9", [["B-3-", "B-9"]]),
    ("{B-3}", [["{B", "3}"]]),
    ("{0}", None),
    (r"17\textendash 29", [["17", "29"]]),
    (r"17\textendash29", [[r"17\textendash29", None]]),
    (r"17\--29", [["17", "29"]]),
    ("3\\--\u2003,", [["3", ""]]),
]
ODD_LISTS = [
    ("\t", []),
    ("A\tand\tB", ["A\tand\tB"]),
    ("A\nx\tand\tB", ["A x", "B"]),
    (r"Gro\ss and Klein", [r"Gro\ss and Klein"]),
    ("A\u2029and\u2029B", ["A", "B"]),
    ("Gro\\ss\xa0 and Klein", ["Gro\\ss\xa0 and Klein"]),
    (r"Gro\ss\ and Klein", [r"Gro\ss{}", "Klein"]),
    ("{{A}} and {B}{C}", ["{A}", "{B}{C}"]),
]


@pytest.mark.parametrize(("text", "expected"), ODD_RANGES)
def test_odd_ranges(text, expected):
    assert pairs(strict_ranges, text) == expected


@pytest.mark.parametrize(("text", "expected"), ODD_LISTS)
def test_odd_literals(text, expected):
    assert strict_literals(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("3,,5", [["3", None], ["5", None]]), ("3, -", None), ("9--0", [["9", "0"]]), ("--29", None)],
)
def test_bugs_of_biber_are_not_copied(text, expected):
    assert pairs(strict_ranges, text) == expected


@pytest.mark.parametrize(
    ("refiner", "text", "message"),
    [
        (strict_ranges, "3, 5;  -29", r'1:8: error\[bad-range\]: "-29" .* no first page'),
        (strict_ranges, "3, 0--9", "1:4: .*page 0"),
        (strict_ranges, "pp. 17-", "1:1: .*no last page"),
        (strict_ranges, ",3", "1:1: .*nothing stands before"),
        (strict_ranges, "", "empty-range"),
        (strict_literals, "A and {B", r"1:7: error\[unbalanced-braces\]"),
        (strict_literals, "A} and B", r"1:2: error\[unbalanced-braces\]"),
        (forgiving_ranges, "3, --", "1:4: .*a dash but no page"),
    ],
)
def test_errors_name_place_and_cause(refiner, text, message):
    with pytest.raises(ParseError, match=message):
        refiner(text)


@pytest.mark.parametrize("refiner", [strict_xsv, forgiving_xsv])
def test_separator_of_the_caller(refiner):
    assert refiner("a, b : c;d", ":") == ["a, b", "c;d"]
    assert refiner("a||b|c", " || ") == ["a", "b|c"]
    with pytest.raises(ValueError, match="separator is empty"):
        refiner("a", "")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{optics, wave}, lasers", ["optics, wave", "lasers"]),
        ("Tides, Lunar; Kelp;", ["Tides, Lunar", "Kelp"]),
        ("a, b;", ["a", "b"]),
        (r"{a; b}, R&amp;D,, 5\,m", ["a; b", "R&amp;D", r"5\,m"]),
        ("{Tides, Lunar; Kelp}", ["Tides, Lunar", "Kelp"]),
        ("{Tides, Lunar}", ["Tides, Lunar"]),
        ("潮汐；海带，紫菜", ["潮汐", "海带，紫菜"]),
        ("潮汐，海带、紫菜", ["潮汐", "海带", "紫菜"]),
        ("Tides, Lunar · N·m | Kelp", ["Tides, Lunar", "N·m", "Kelp"]),
        ("2,4-D, kelp (red, brown), 1,2", ["2,4-D", "kelp (red, brown)", "1", "2"]),
        (r"Orla\&\#8217;s test, b", [r"Orla\&\#8217;s test", "b"]),
        ("{a, b", ["{a", "b"]),
        ("", []),
    ],
)
def test_forgiving_xsv(text, expected):
    assert forgiving_xsv(text, None) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A\tAND\nB and and {C and D}", Literals(("A", "B", "C and D"))),
        ("Oslo, Bergen, and Bodø and et al.", Literals(("Oslo, Bergen", "Bodø"), others=True)),
        (r"Gro\ss and {Klein", Literals((r"Gro\ss", "{Klein"))),
        (" ", Literals()),
    ],
)
def test_forgiving_literals(text, expected):
    assert forgiving_literals(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("pp. 17 − 29; 0-3,, 41-", [["17", "29"], ["0", "3"], ["41", ""]]),
        (r"17{\textendash}29, 3 to 5, -9", [["17", "29"], ["3", "5"], ["", "9"]]),
        ("{101-109}", [["101", "109"]]),
        ("{{101-9, 120}}", [["101", "9"], ["120", None]]),
        ("{3-1}", [["3-1", None]]),
        ("17-29+41+43-44", [["17", "29"], ["41", None], ["43", "44"]]),
        ("front and back", [["front and back", None]]),
        ("xvi+364", [["xvi+364", None]]),
        ("17～29；41~43，50", [["17", "29"], ["41", "43"], ["50", None]]),
        (r"i--xvi\ and 3--9 and 12", [["i", "xvi"], ["3", "9"], ["12", None]]),
        (r"0630-+, 101-\&", [["0630", ""], ["101", ""]]),
        ("3--9 vol.2, 12--14 (electronic)", [["3", "9"], ["12", "14"]]),
        ("7524V-7524V-12", [["7524V", "7524V-12"]]),
        ("S. 3 bis 9, S3&ndash;S9, págs. 6$-$8", [["3", "9"], ["S3", "S9"], ["6", "8"]]),
        ("1,204--1,210", [["1,204", "1,210"]]),
        ("100,105-110,120", [["100", None], ["105", "110"], ["120", None]]),
        ("B-3, B-3--B-9, 3-1-3-9", [["B-3", None], ["B-3", "B-9"], ["3-1", "3-9"]]),
        ("{3,4-5}, 1-2-3, i-x", [["3,4-5", None], ["1-2-3", None], ["i", "x"]]),
        ("", []),
    ],
)
def test_forgiving_ranges(text, expected):
    assert pairs(forgiving_ranges, text) == expected


def test_joined_lists_parse_back():
    items = joined(forgiving_xsv(text, None) for text in ("Tides, Lunar; Kelp", "Kelp, Salt"))
    assert forgiving_xsv(str(items), None) == items == ["Tides, Lunar", "Kelp", "Salt"]


def test_values_are_immutable_sequences():
    items = strict_literals("A and B and others")
    assert items == ("A", "B") and items == ["A", "B"] and items != Literals(("A", "B"))
    assert (items[-1], items[:1], hash(items)) == ("B", ("A",), hash(("A", "B")))
    with pytest.raises(AttributeError):
        items.others = False
    for value in (items, strict_xsv("a;b", ";"), strict_ranges("B-3--B-9, 4")):
        copy = pickle.loads(pickle.dumps(value))
        assert (copy, str(copy)) == (value, str(value))


def test_literals_with_tabs_parse_back():
    items = strict_literals("A and \t{ and }")
    assert strict_literals(str(items)) == items == ["A", "\t{ and }"]


def test_str_of_ranges():
    assert str(strict_ranges("3 – 5;7,9-")) == "3--5, 7, 9--"
    assert str(Ranges((Range("B-3", "B-9"),))) == "{B-3}--{B-9}"


@pytest.mark.parametrize("refiner", [strict_literals, forgiving_literals])
@given(text=values(LIST_PIECES))
def test_literals_parse_back(refiner, text):
    assert refiner(str(refiner(text))) == refiner(text)


@pytest.mark.parametrize("refiner", [strict_xsv, forgiving_xsv])
@given(text=values(XSV_PIECES), separator=st.sampled_from([None, ";"]))
def test_xsv_parses_back(refiner, text, separator):
    assert refiner(str(refiner(text, separator)), separator) == refiner(text, separator)


@pytest.mark.parametrize("refiner", [strict_ranges, forgiving_ranges])
@given(text=values(RANGE_PIECES))
def test_ranges_parse_back(refiner, text):
    if (found := pairs(refiner, text)) is not None:
        assert pairs(refiner, str(refiner(text))) == found


def test_dashes_are_unicode_s():
    chars = map(chr, range(sys.maxunicode + 1))
    known = {char for char in chars if unicodedata.category(char) == "Pd"}
    assert set(DASHES) == known - {"\U00010d6e"}  # newer than biber 2.18's Perl


def test_huge_input():
    deep = "{" * 9_000 + "a" + "}" * 9_000
    assert strict_literals(f"{deep} and b") == [deep[1:-1], "b"]
    assert forgiving_xsv("{" * 15_000 + ",a", None) == ["{" * 15_000, "a"]
    assert strict_ranges("a-" * 15_000 + "b") == [Range("a-" * 14_999 + "a", "b")]
    assert forgiving_ranges("1" + " " * 1_000_000 + "-2") == [Range("1", "2")]


@pytest.mark.slow
@pytest.mark.needs("biber")
def test_literals_as_in_biber():
    assert_lists_as_in_biber(samples(LIST_PIECES) + [text for text, _ in ODD_LISTS])


@pytest.mark.slow
@pytest.mark.needs("biber")
def test_xsv_as_in_biber():
    texts = samples(XSV_PIECES)
    assert [strict_xsv(text, None) for text in texts] == real_biber.xsv(texts)


@pytest.mark.slow
@pytest.mark.needs("biber")
def test_ranges_as_in_biber():
    def shows_a_bug(real):
        starts = [start for start, _ in real or []]
        return len(set(starts)) < len(starts) or any(not start.strip(DASHES) for start in starts)

    texts = samples(RANGE_PIECES) + [text for text, _ in ODD_RANGES]
    for text, real in zip(texts, real_biber.ranges(texts), strict=True):
        assert pairs(strict_ranges, text) == real or shows_a_bug(real), text


@pytest.mark.slow
@pytest.mark.needs("biber", "texlive")
def test_biblatex_examples_refine_as_in_biber():
    entries = real_biber.read(texlive_file("biblatex-examples.bib").read_text("utf-8"))["entries"]

    def written(names):
        return [e["fields"][name] for e in entries for name in names.split() if name in e["fields"]]

    pages, keywords = written("pages"), written("keywords")
    lists = written(
        "institution language location organization origlanguage origlocation origpublisher"
        " publisher"
    )
    assert len(pages) > 25 and len(lists) > 100 and keywords
    assert [pairs(strict_ranges, text) for text in pages] == real_biber.ranges(pages)
    assert [strict_xsv(text, None) for text in keywords] == real_biber.xsv(keywords)
    assert_lists_as_in_biber(lists)
