import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bibcomb import ParseError, parse_names
from tests.oracles import real_bibtex
from tests.real_tools import texlive_file
from tests.recorded import each_case
from tests.refiners.names.samples import as_bibtex, codes, from_bibtex, name_lists, parts


def read(text):
    return parse_names(text, dialect="bibtex")


@each_case("bibtex-names")
def test_recorded(given, expected):
    assert as_bibtex(given) == from_bibtex(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("J.-P.~M. Lloyd--Jones", ("J.-P.~M.", "", "Lloyd-Jones", "")),
        ("Chih-sung Tang", ("Chih", "sung", "Tang", "")),
        (r"Pe\~na, {Ann  Mary}", ("{Ann Mary}", "", r"Pe\~na", "")),
        ("Aa, Bb, Cc,Dd", ("Cc Dd", "", "Aa", "Bb")),
    ],
)
def test_a_part_keeps_the_first_joiner_between_its_words(text, expected):
    assert parts(read(text)) == [expected]


def test_only_a_last_others_is_the_flag():
    names = read("others and Ann Lee and others")
    assert ([name.family for name in names], names.others) == (["others", "Lee"], True)
    assert not read("Ann Lee and Others").others


def test_complaints_about_commas_are_placed_in_the_value():
    assert codes(read(" Ann Lee and  a, b, c, d, e and Ray ,")) == [
        ("name-commas", 21),
        ("name-commas", 36),
    ]


@pytest.mark.parametrize(("text", "offset"), [("A {B} {C", 6), ("A} B", 1), ("{" * 15_000, 0)])
def test_a_lone_brace_is_refused(text, offset):
    with pytest.raises(ParseError, match="no partner") as caught:
        read(text)
    assert caught.value.diagnostics[0].offset == offset


@pytest.mark.needs("bibtex")
@settings(max_examples=settings().max_examples // 10)
@given(st.lists(name_lists, min_size=20, max_size=20))
def test_agrees_with_bibtex(texts):
    assert list(map(as_bibtex, texts)) == list(map(from_bibtex, real_bibtex.names(texts)))


@pytest.mark.needs("bibtex", "texlive")
def test_every_author_of_tugboat():
    entries = real_bibtex.read(texlive_file("tugboat.bib").read_text("utf-8"))["entries"]
    authors = [entry["fields"]["author"] for entry in entries]
    assert len(authors) > 4000
    assert list(map(as_bibtex, authors)) == list(map(from_bibtex, real_bibtex.names(authors)))
