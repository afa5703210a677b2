import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from bibcomb import ParseError, parse_names
from bibcomb.refiners._names.screening import may_be_refused
from tests.oracles import real_biber
from tests.real_tools import texlive_file
from tests.recorded import each_case
from tests.refiners.names.samples import as_biber, codes, from_biber, name_lists, parts, scraps

# biber's own readings of what is easy to get wrong. They are put to the real program below.
ODD = {
    r"Ann Gro\ss and Bob Ray": [(r"Ann Gro\ss and Bob", "", "Ray", "")],
    r"Gro\ss\ Ann Lee": [(r"Gro\ss\ Ann", "", "Lee", "")],
    r"Ann {\ss}a Lee": [(r"Ann {\ss}a", "", "Lee", "")],
    r"Ann \ss{}a Lee": [("Ann", r"\ss{}a", "Lee", "")],
    r"Ann {\'{e}}l Lee": [("Ann", r"{\'{e}}l", "Lee", "")],
    r"Ann {\'el} Lee": [(r"Ann {\'el}", "", "Lee", "")],
    r"Ann {\v s}a Lee": [("Ann", r"{\v s}a", "Lee", "")],
    "Ann ꞔa Lee": [("Ann ꞔa", "", "Lee", "")],
    r"Ann \ de Lee": [("Ann", "de", "Lee", "")],
    "{A}, B, C, D, {E}": [("C D {E}", "", "{A}", "B")],
    "{A},,{B}": [("{B}", "", "{A}", "")],
    ", ,": [("", "", "", "")],
    "A and \t and B": [("", "", "A", ""), ("", "", "", ""), ("", "", "B", "")],
    "A\n\tand\n\tB": [("", "", "A", ""), ("", "", "B", "")],
    "\t": [],
    "\u2003": [("", "", "", "")],
    "family={Salt, Pepper}": [("", "", "{Salt", "")],
    '"family=A""B"': [("", "", 'A"B', "")],
    '"family=A" x, given=B': [("", "", "", "")],
    "family=A,\tgiven=B=": [("B=", "", "A", "")],
    "family=A,\xa0given=B": [("", "", "A", "")],
    "family={{others}}": [("", "", "{others}", "")],
    "A\nB\tand C": [("A", "", "B", ""), ("", "", "C", "")],
    "Ann Lee and \t{{Others}}": [("Ann", "", "Lee", "")],
}


def read(text):
    return parse_names(text, dialect="biber")


@each_case("biber-names")
def test_recorded(given, expected):
    assert as_biber(given) == from_biber(expected)


@pytest.mark.parametrize(("text", "expected"), ODD.items())
def test_odd_names(text, expected):
    assert parts(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("dahl, mara", ("mara", "", "dahl", "")),
        ("van dam, jr, joost", ("joost", "van", "dam", "jr")),
        (r"Ivo \v {S}imek", ("Ivo", "", r"\v {S}imek", "")),
        ("van Dam, , Joost", ("Joost", "van", "Dam", "")),
        ("{A}, B,,{E}", ("{E}", "", "{A}", "B")),
        ("Agent 0", ("Agent", "", "0", "")),
    ],
)
def test_bugs_of_biber_are_not_copied(text, expected):
    assert parts(read(text)) == [expected]


@pytest.mark.parametrize(
    ("text", "code", "offset"),
    [
        ("Ann Lee and and Bob Ray", "empty-name", 12),
        ("Ann Lee and a, b, c, d", "bad-name", 19),
        (r"{\'E}, B, C, {D}", "bad-name", 11),
        ("Lee,, Ann", "bad-name", 3),
        ("{A},,,{B}", "bad-name", 5),
        ("Lee, ,", "bad-name", 5),
        ("Ann Lee\n  and , Mara", "bad-name", 14),
        ('given=A, "family= "', "bad-name", 9),
        ("Ann {Lee", "bad-name", 4),
    ],
)
def test_refusals(text, code, offset):
    with pytest.raises(ParseError) as caught:
        read(text)
    assert [(d.severity, d.code, d.offset) for d in caught.value.diagnostics] == [
        ("error", code, offset)
    ]


def test_options():
    names = read("useprefix=false and family=Dam, prefix=van, UsePrefix=true, id=d1 and Ann Lee")
    assert names.options == (("useprefix", "false"),)
    assert [(name.useprefix, name.id) for name in names] == [(True, "d1"), (None, "")]


def test_what_is_ignored_is_reported():
    assert codes(read("family=Dam, middle=Jo, Joost")) == [
        ("name-part-ignored", 12),
        ("name-part-ignored", 23),
    ]
    assert codes(read('family="Dam"')) == [("name-part-ignored", 7)]
    assert codes(read("family=Dam, family=Lee")) == [("name-part-ignored", 12)]


def assert_agreement(texts):
    assert list(map(as_biber, texts)) == list(map(from_biber, real_biber.names(texts)))


@pytest.mark.needs("biber")
def test_the_odd_names_are_read_so_by_biber():
    assert_agreement(list(ODD))


@given(name_lists | scraps)
@example("Gro\\ss and, A, B and C, D")
@example("A, {b and c}, {d and e}, f")
@example("A AND\nand B")
def test_the_screen_passes_no_list_that_is_refused(text):
    if not may_be_refused(text):
        assert as_biber(text) is not None


def test_the_screen_passes_ordinary_lists():
    assert not may_be_refused(
        'van Dam, J.-P. and\n  J{\\"o}rg Lee and {Salt and Pepper} and others'
    )


@pytest.mark.needs("biber")
def test_a_tab_after_a_line_end_is_a_blank_to_biber():
    assert_agreement(["Ann Lee\n and\tBob Ray", "Ann Lee and\tBob Ray", "{A}\t{B} and C"])


def test_the_list_option_of_newer_biber():
    names = read("namehashtemplatename=short and Ann Lee")
    assert (len(names), names.options) == (1, (("namehashtemplatename", "short"),))


def crashes_biber(text):
    try:
        read(text)
    except ParseError as error:
        return "starts with a comma" in str(error) or "in a row" in str(error)
    return False


@pytest.mark.slow
@pytest.mark.needs("biber")
@settings(max_examples=settings().max_examples // 20)
@given(st.lists(name_lists.filter(lambda text: not crashes_biber(text)), min_size=20, max_size=20))
def test_agrees_with_biber(texts):
    for text, answer in zip(texts, real_biber.names(texts), strict=True):
        # The mark of the bug of `dahl, mara` is a prefix and no family name.
        if not (answer and any(n["prefix"] and not n["family"] for n in answer["names"])):
            assert as_biber(text) == from_biber(answer)


@pytest.mark.slow
@pytest.mark.needs("biber", "texlive")
def test_every_name_of_biblatex_examples():
    roles = "author editor editora editorb translator commentator annotator introduction foreword"
    roles += " afterword bookauthor holder shortauthor shorteditor sortname"
    entries = real_biber.read(texlive_file("biblatex-examples.bib").read_text("utf-8"))["entries"]
    texts = [e["fields"][role] for e in entries for role in roles.split() if role in e["fields"]]
    assert len(texts) > 100
    assert_agreement(texts)


@pytest.mark.parametrize("written", ["O Thers", "Thers, O", "given=O, family=Thers"])
def test_parts_that_spell_others_together_are_a_person(written):
    """biber joins the parts in the order of a Perl hash, so its own answer varies between runs."""
    names = read(f"Ann Lee and {written}")
    assert (names[-1].family, names.others) == ("Thers", False)
