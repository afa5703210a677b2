import re

import pytest
from hypothesis import given

from bibcomb import ParseError, parse_names
from bibcomb.refiners._names.value import is_doubtful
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
        ("Kelp Science & Technology Institute", "one body or several people"),
        ("id=7, family=", "has no given, prefix, family or suffix"),
        ("family=Salt, Pepper", '"Pepper" is not of the form key=value'),
    ],
)
def test_a_toss_up_is_refused_with_its_cause(text, cause):
    with pytest.raises(ParseError, match=cause):
        read(text)


ORLA_AND_TOM = "Orla||Venn| + Tom||Ashby|"
ORDER, SEPARATOR, DOUBT, LEFT_OUT = (
    "name-order",
    "name-separator",
    "ambiguous-names",
    "name-part-ignored",
)


@pytest.mark.parametrize(
    ("text", "expected", "kinds"),
    [
        # PubMed, Scopus and GB/T 7714 put the initials last.
        ("Venn AB and Ashby T", "AB||Venn| + T||Ashby|", {ORDER}),
        ("Venn AB; Ashby T", "AB||Venn| + T||Ashby|", {ORDER, SEPARATOR}),
        ("Venn AB et al.", "AB||Venn| + ...", {ORDER, "et-al"}),
        ("van Dam JP and Ortega Ruiz A", "JP|van|Dam| + A||Ortega Ruiz|", {ORDER}),
        ("Venn MA and Kim J-H and Ashby T Jr", "MA||Venn| + J-H||Kim| + T||Ashby|Jr", {ORDER}),
        ("Venn MD and Ashby T and {Kelp Team}", "MD||Venn| + T||Ashby| + ||{Kelp Team}|", {ORDER}),
        ("Venn A and Kelp Study Group", "A||Venn| + Kelp Study||Group|", {ORDER}),
        ("Venn AB and Ashby TR.", "AB||Venn| + TR.||Ashby|", {ORDER}),
        ("Li X and Wang X", "X||Li| + X||Wang|", {ORDER}),
        ("LI X M, WU Y", "X M||LI| + Y||WU|", {SEPARATOR}),
        ("Ashby T.R", "T.R||Ashby|", {ORDER}),
        ("King Jr. M.L.", "M.L.||King|Jr.", {ORDER}),
        ("King M.L., Jr.", "M.L.||King|Jr.", {ORDER}),
        ("Ashby T", "T||Ashby|", {DOUBT}),
        ("Van Dam JP", "JP||Van Dam|", {DOUBT}),
        ("Venn AB and Mara Dahl", "AB||Venn| + Mara||Dahl|", {DOUBT}),
        ("Venn AHJM and Ashby AL", "AHJM||Venn| + AL||Ashby|", {ORDER}),
        ("Ivanov IV and Ashby T", "IV||Ivanov| + T||Ashby|", {ORDER}),
        ("Venn SA, Ashby MA", "SA||Venn| + MA||Ashby|", {SEPARATOR}),
        # Commas for "and".
        ("Wei LI, Ann LEE, Bo XU", "Wei||LI| + Ann||LEE| + Bo||XU|", {SEPARATOR}),
        ("Orla Venn, Tom Ashby, et al.", f"{ORLA_AND_TOM} + ...", {DOUBT, "et-al"}),
        ("Van Vu, Tom Ashby, and Mara Dahl", "Van||Vu| + Tom||Ashby| + Mara||Dahl|", {DOUBT}),
        ("OM Venn, TR Ashby", "OM||Venn| + TR||Ashby|", {SEPARATOR}),
        ("Di Wu, Tom Ashby and Mara Dahl", "Di||Wu| + Tom||Ashby| + Mara||Dahl|", {DOUBT}),
        ("Venn, Orla, Tom Ashby, and Mara Dahl", f"{ORLA_AND_TOM} + Mara||Dahl|", {SEPARATOR}),
        ("Venn, Orla, Tom Ashby and Mara Dahl", f"{ORLA_AND_TOM} + Mara||Dahl|", {DOUBT}),
        ("Paz Ruiz, Ana Sol, and Venn, Orla", "Ana Sol||Paz Ruiz| + Orla||Venn|", {DOUBT}),
        ("Dahl, Mara and Ashby J., Tom J.", "Mara||Dahl| + Tom J.||Ashby J.|", {DOUBT}),
        ("Orla Venn, Tom Ashby, and Mara Dahl", f"{ORLA_AND_TOM} + Mara||Dahl|", {SEPARATOR}),
        ("Orla Venn, Tom Ashby and Mara Dahl", f"{ORLA_AND_TOM} + Mara||Dahl|", {DOUBT}),
        ("Orla Venn, Tom Ashby & Mara Dahl", f"{ORLA_AND_TOM} + Mara||Dahl|", {DOUBT, SEPARATOR}),
        ("Venn, Orla, Ashby, Tom and Dahl, Mara", f"{ORLA_AND_TOM} + Mara||Dahl|", {DOUBT}),
        ("Venn, Ashby, Lee and Dahl", "||Venn| + ||Ashby| + ||Lee| + ||Dahl|", {DOUBT}),
        ("{Kelp}, A. Venn, Ashby T.", f"||{{Kelp}}| + {TWO}", {SEPARATOR}),
        ("Venn, J. -P., Ashby, T.", "J. -P.||Venn| + T.||Ashby|", {SEPARATOR}),
        ("Venn, Orla, M.", "Orla M.||Venn|", {DOUBT}),
        ("Dahl, Mara and Ashby J, Thomas J", "Mara||Dahl| + Thomas J||Ashby J|", {DOUBT}),
        # CNKI, CiNii and their like.
        ("林海潮,周小潮", "||林海潮| + ||周小潮|", {SEPARATOR}),
        ("林海，周潮", "||林海| + ||周潮|", {SEPARATOR}),
        ("林海、周小潮、吴岸", "||林海| + ||周小潮| + ||吴岸|", {SEPARATOR}),
        ("林海潮;周小潮;", "||林海潮| + ||周小潮|", {SEPARATOR}),
        ("林海 周小潮 吴岸", "||林海| + ||周小潮| + ||吴岸|", {SEPARATOR}),
        ("林海潮,周小潮,等", "||林海潮| + ||周小潮| + ...", {SEPARATOR, "et-al"}),
        ("林海潮等", "||林海潮| + ...", {"et-al"}),
        ("山田太郎, 鈴木花子", "||山田太郎| + ||鈴木花子|", {SEPARATOR}),
        ("山田 太郎, 鈴木 花子", "太郎||山田| + 花子||鈴木|", {SEPARATOR}),
        ("山田 太郎、鈴木 花子", "太郎||山田| + 花子||鈴木|", {SEPARATOR, ORDER}),
        ("高橋 健太郎", "健太郎||高橋|", {ORDER}),
        ("林, 海潮, 周, 小潮", "海潮||林| + 小潮||周|", {SEPARATOR}),
        ("김철수, 이영희", "||김철수| + ||이영희|", {SEPARATOR}),
        ("柳岸,岳潮,易海", "||柳岸| + ||岳潮| + ||易海|", {SEPARATOR}),
        ("山田さくら,鈴木ひろし", "||山田さくら| + ||鈴木ひろし|", {SEPARATOR}),
        ("阿依·买买提,周小潮", "||阿依·买买提| + ||周小潮|", {SEPARATOR}),
        ("林海潮,Tom Ashby,周小潮", "||林海潮| + Tom||Ashby| + ||周小潮|", {SEPARATOR}),
        # What exporters add to a name.
        ("0001, Orla Venn and Ashby, Tom", ORLA_AND_TOM, {LEFT_OUT}),
        ("Orla Venn 0001 et al.", "Orla||Venn| + ...", {LEFT_OUT, "et-al"}),
        ("Orla Venn, Ed. and Tom Ashby ed.", ORLA_AND_TOM, {LEFT_OUT}),
        ("(ed.) Orla Venn and Tom Ashby(ed.)", ORLA_AND_TOM, {LEFT_OUT}),
        ("Orla Venn {(ed.)} and Tom Ashby (series editor)", ORLA_AND_TOM, {LEFT_OUT}),
        ("Orla M. Venn, MA", "Orla M.||Venn|MA", {ORDER}),
        ("Orla Venn, MS and Tom Ashby, MEng", "Orla||Venn|MS + Tom||Ashby|MEng", {ORDER}),
        ("a.B. Venn, Orla", "Orla a.B.||Venn|", {ORDER}),
        ("Orla Venn 0001 and Tom Ashby", ORLA_AND_TOM, {LEFT_OUT}),
        ("Venn 0001, Orla and Ashby, Tom 0012", ORLA_AND_TOM, {LEFT_OUT}),
        ("Orla Venn (ed.) and Tom Ashby [Hrsg.]", ORLA_AND_TOM, {LEFT_OUT}),
        ("Orla Venn and Tom Ashby, eds.", ORLA_AND_TOM, {LEFT_OUT}),
        ("Venn, Orla, 1950-2010 and Ashby, Tom (1961-)", ORLA_AND_TOM, {LEFT_OUT}),
        ("Venn, Orla (57190000000); Ashby, Tom (6600000000)", ORLA_AND_TOM, {LEFT_OUT, SEPARATOR}),
        ("Orla Venn (https://example.org/users/7)", "Orla||Venn|", {LEFT_OUT}),
        ("Orla Venn, MD", "Orla||Venn|MD", {DOUBT}),
        ("Orla M. Venn, M.D.", "Orla M.||Venn|M.D.", {ORDER}),
        ("Orla Venn, PhD, MS", "Orla||Venn|PhD MS", {ORDER}),
        ("Venn, Orla, MD, MPH", "Orla||Venn|MD MPH", {ORDER}),
        (
            "Orla Venn, MD, Tom Ashby, MSc, and Li",
            "Orla||Venn|MD + Tom||Ashby|MSc + ||Li|",
            {SEPARATOR},
        ),
        ("Orla Venn, PhD, Tom Ashby, MD", "Orla||Venn|PhD + Tom||Ashby|MD", {SEPARATOR}),
        ("a. Venn, Orla", "Orla a.||Venn|", {ORDER}),
        ("a. B. van Dam, Joost", "Joost a. B.|van|Dam|", {ORDER}),
        ("Orla a. Venn", "Orla a.||Venn|", {ORDER}),
    ],
)
def test_what_exporters_write(text, expected, kinds):
    names = read(text)
    assert (shown(names), {made.code for made in names.diagnostics}) == (expected, kinds)
    assert is_doubtful(names) == bool(kinds & {DOUBT, LEFT_OUT})


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Wei LI", "Wei||LI|"),
        ("Wei LI and Andrew NG and others", "Wei||LI| + Andrew||NG| + ..."),
        ("Malcolm X", "Malcolm||X|"),
        ("Siemens AG and Bosch AG", "Siemens||AG| + Bosch||AG|"),
        ("Working Group B", "Working Group||B|"),
        ("Rishi T and Mara Dahl", "Rishi||T| + Mara||Dahl|"),
        ("Ivanov, IV and Venn, II", "IV||Ivanov| + II||Venn|"),
        ("Silva, Junior, Ana Pilar and Tom Ashby", "Ana Pilar||Silva|Junior + Tom||Ashby|"),
        ("Ó Briain, Dara Sean", "Dara Sean||Ó Briain|"),
        ("Op den Kamp, Orla Marie", "Orla Marie||Op den Kamp|"),
        ("Di Salvo, Orla Marie", "Orla Marie||Di Salvo|"),
        ("Paz y Gil, Ana Sol and Tom Ashby", "Ana Sol||Paz y Gil| + Tom||Ashby|"),
        ("司马, 江潮", "江潮||司马|"),
        ("柳田, 周平", "周平||柳田|"),
        ("山田, さくら", "さくら||山田|"),
        ("ジョン スミス", "ジョン||スミス|"),
        ("Den Hollow, Orla Marie", "Orla Marie||Den Hollow|"),
        ("Ortega Ruiz, Ana Pilar and Venn, Orla", "Ana Pilar||Ortega Ruiz| + Orla||Venn|"),
        ("Van Dam, Ana Pilar and Tom Ashby", "Ana Pilar||Van Dam| + Tom||Ashby|"),
        ("Venn, MD", "MD||Venn|"),
        ("Van Dam, M.D.", "M.D.||Van Dam|"),
        ("Ortega Ruiz, MA", "MA||Ortega Ruiz|"),
        ("Ortega Ruiz, MD and Venn, AB", "MD||Ortega Ruiz| + AB||Venn|"),
        ("Venn, Orla and Plato", "Orla||Venn| + ||Plato|"),
        ("林, 海潮", "海潮||林|"),
        ("海潮 林", "海潮||林|"),
        ("高橋, 健太郎", "健太郎||高橋|"),
        ("Paz Ruiz, Ana Sol and Gil Paz, Eva Luz", "Ana Sol||Paz Ruiz| + Eva Luz||Gil Paz|"),
        ("欧阳, 海潮", "海潮||欧阳|"),
        ("佐々木, 健太郎", "健太郎||佐々木|"),
        ("Venn, Ed.", "Ed.||Venn|"),
        ("Venn, Robert (Bob)", "Robert (Bob)||Venn|"),
        ("The Kelp Editors", "The Kelp||Editors|"),
        ("v. Dam, Joost", "Joost|v.|Dam|"),
        ("Thomas a Kempis", "Thomas|a|Kempis|"),
    ],
)
def test_no_guess_spoils_an_ordinary_name(text, expected):
    names = read(text)
    assert (shown(names), names.diagnostics) == (expected, ())


@given(simple_lists)
def test_no_word_is_lost(text):
    def letters(text):
        return sorted(re.findall(r"\w", re.sub("(?i)and|others", "", text)))

    try:
        names = read(text)
    except ParseError as error:
        assert error.diagnostics[0].code == "ambiguous-names"
    else:
        kept = letters(" ".join(name.given_first for name in names))
        assert kept == letters(text) or LEFT_OUT in {made.code for made in names.diagnostics}


@pytest.mark.parametrize(
    ("text", "families"),
    [
        ("Orla M. Venn, Tom R. Ashby", ["Venn", "Ashby"]),
        ("Venn, O., T. Ashby, and I. Körbel", ["Venn", "Ashby", "Körbel"]),
    ],
)
def test_initials_show_where_a_comma_parts_two_people(text, families):
    assert [name.family for name in parse_names(text)] == families
