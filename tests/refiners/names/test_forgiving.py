import re

import pytest
from hypothesis import given

from bibcomb import ParseError, parse_names
from tests.refiners.names.samples import codes, parts, simple_lists


def read(text):
    return parse_names(text, dialect="lenient")


def shown(names):
    return " + ".join(["|".join(name) for name in parts(names)] + ["..."] * names.others)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", ""),
        ("Émile Zola", "Émile||Zola|"),
        ("Отто фон Берг", "Отто|фон|Берг|"),
        ("ნინო დე ბერიძე", "ნინო დე||ბერიძე|"),
        ("山田，花子", "花子||山田|"),
        ("Chih-sung Tang", "Chih-sung||Tang|"),
        (r"Ana Pe\~na", r"Ana||Pe\~na|"),
        ("M.~E.~Lindqvist", "M.~E.||Lindqvist|"),
        ("D.E.Knuth", "D.E.||Knuth|"),
        (r"\'{E}mile \v{S}imek Zola", r"\'{E}mile \v{S}imek||Zola|"),
        (r"Ann {\'e}l Cruz", r"Ann|{\'e}l|Cruz|"),
        ("Joost {van} Dam", "Joost {van}||Dam|"),
        (r"Bj\o rn Gro\ss and Fran\c cois Roy", r"Bj\o rn||Gro\ss| + Fran\c cois||Roy|"),
        ("dahl, mara", "mara||dahl|"),
        ("bell hooks", "bell||hooks|"),
        ("van dam, joost", "joost|van|dam|"),
        ("Gerard 't Hooft", "Gerard|'t|Hooft|"),
        ("José Ortega y Gasset", "José||Ortega y Gasset|"),
        ("Ana de Souza e Lima", "Ana|de|Souza e Lima|"),
        ("Ortega Ruiz, Ana P.", "Ana P.||Ortega Ruiz|"),
        ("King, Jr., Martin", "Martin||King|Jr."),
        ("Smith, MD, John", "John||Smith|MD"),
        ("Adobe Systems, Inc.", "||Adobe Systems|Inc."),
        ("{Salt & Pepper; Oil, and Co.} and others", "||{Salt & Pepper; Oil, and Co.}| + ..."),
        ("M&uuml;ller, J.", "J.||M&uuml;ller|"),
        ("Venn, Orla, and Tom Ashby", "Orla||Venn| + Tom||Ashby|"),
        ('Family = "Salt, Pepper", Given = Ann', "Ann||Salt, Pepper|"),
        ('"family=Salt, Pepper" and family={Oil, Ltd}', "||Salt, Pepper| + ||Oil, Ltd|"),
        ("given=Mara family=Dahl", "Mara||Dahl|"),
    ],
)
def test_read_without_a_guess(text, expected):
    names = read(text)
    assert (shown(names), names.diagnostics) == (expected, ())


TWO = "A.||Venn| + T.||Ashby|"


@pytest.mark.parametrize(
    ("text", "expected", "warnings"),
    [
        ("Martin Luther King, Jr.", "Martin Luther||King|Jr.", [("name-order", 0)]),
        ("King, Martin, Jr.", "Martin||King|Jr.", [("name-order", 0)]),
        ("King Jr., Martin", "Martin||King|Jr.", [("name-order", 0)]),
        ("Ann Lee and Chidi Okafor III", "Ann||Lee| + Chidi||Okafor|III", [("name-order", 12)]),
        ("Ann Lee Jr., PhD", "Ann||Lee|Jr. PhD", [("name-order", 0)]),
        ("Venn A.", "A.||Venn|", [("name-order", 0)]),
        ("A. Venn, T. Ashby", TWO, [("name-separator", 7)]),
        ("A. Venn, T. Ashby, I. Körbel", f"{TWO} + I.||Körbel|", [("name-separator", 7)]),
        ("A. Venn, T. Ashby, {The Team}", f"{TWO} + ||{{The Team}}|", [("name-separator", 7)]),
        ("A. Venn, Jr., T. Ashby", "A.||Venn|Jr. + T.||Ashby|", [("name-separator", 7)]),
        ("Al Venn, Bo Ray, and Li", "Al||Venn| + Bo||Ray| + ||Li|", [("name-separator", 7)]),
        ("Venn, A., Ashby, T.", TWO, [("name-separator", 4)]),
        ("Venn AB, Ashby T", "AB||Venn| + T||Ashby|", [("name-separator", 7)]),
        ("Venn, A.; Ashby, T.", TWO, [("name-separator", 8)]),
        (r"Venn, A., \& Ashby, T.", TWO, [("name-separator", 10)]),
        ("A. Venn & T. Ashby", TWO, [("name-separator", 8)]),
        ("family=Venn; family=Ashby", "||Venn| + ||Ashby|", [("name-separator", 11)]),
        ("Orla Venn, Tom Ashby", "Tom Ashby||Orla Venn|", [("ambiguous-names", 0)]),
        ("Venn et al.", "||Venn| + ...", [("et-al", 5)]),
        ("Venn, O., et~al", "O.||Venn| + ...", [("et-al", 10)]),
        (r"Venn and \emph{et al.}", "||Venn| + ...", [("et-al", 9)]),
        ("A. Venn, T. Ashby, others", f"{TWO} + ...", [("name-separator", 7)]),
        ("A. Venn and and T. Ashby and", TWO, [("empty-name", 12), ("empty-name", 25)]),
        ("Ford, , Henry", "Henry||Ford|", [("name-commas", 0)]),
        ("Orla {Venn", "Orla||{Venn|", [("bad-name", 5)]),
        ("family=Dam, middle=Jo", "||Dam|", [("name-part-unknown", 12)]),
        ("family=Dam, family=Lee", "||Lee|", [("name-part-ignored", 12)]),
    ],
)
def test_a_guess_is_a_warning(text, expected, warnings):
    names = read(text)
    assert (shown(names), codes(names)) == (expected, warnings)
    assert {made.severity for made in names.diagnostics} == {"warning"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Venn, Ashby, Körbel", "which commas"),
        ("Venn, Orla, Ashby, Tom", "which commas"),
        ("Johnson & Johnson", "one body or several people"),
        ("Ministry of Trade & Heavy Industry", "one body or several people"),
        ("id=7, family=", "has no given, prefix, family or suffix"),
        ("family=Salt, Pepper", '"Pepper" is not of the form key=value'),
    ],
)
def test_a_toss_up_is_refused_with_its_cause(text, cause):
    with pytest.raises(ParseError, match=cause):
        read(text)


@given(simple_lists)
def test_no_word_is_lost(text):
    def letters(text):
        return sorted(re.findall(r"\w", re.sub("(?i)and|others", "", text)))

    try:
        names = read(text)
    except ParseError as error:
        assert error.diagnostics[0].code == "ambiguous-names"
    else:
        assert letters(" ".join(name.given_first for name in names)) == letters(text)


@pytest.mark.parametrize(
    ("text", "families"),
    [
        ("Orla M. Venn, Tom R. Ashby", ["Venn", "Ashby"]),
        ("Venn, O., T. Ashby, and I. Körbel", ["Venn", "Ashby", "Körbel"]),
    ],
)
def test_initials_show_where_a_comma_parts_two_people(text, families):
    assert [name.family for name in parse_names(text)] == families
