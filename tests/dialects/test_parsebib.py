import re

import pytest
from hypothesis import given

import bibcomb
from tests.dialects import checks
from tests.oracles import real_parsebib
from tests.readings import codes, entries, resolved
from tests.real_tools import texlive_bib_files
from tests.recorded import each_case


def reading(text):
    bib = resolved(text, "parsebib", inherit=False)
    return (entries(bib), dict(bib.strings)) if bib.ok else None


def of_real(result):
    return (result["entries"], result["strings"]) if result["ok"] else None


@each_case("parsebib")
def test_recorded(given, expected):
    assert reading(given) == of_real(expected)


# The text, the fields of its last entry, and the warnings.
UNTIDY = [
    ('@string{s = "a " # " b"}\n@a{k, t = s # {c   d}}', {"t": "a  bc d"}, []),
    ("@string{1 = {one}}\n@a{k, t = 1, u = 2}", {"t": "one", "u": "2"}, []),
    ("@a{k, t = {x\xa0\u2003y}, u = 1 # \xa02}", {"t": "x y", "u": "12"}, []),
    ("@a{k, {t = 1}, u = 2}", {"t": "1", "u": "2"}, []),
    ("@a{k, t = 1, draft, u = 2}", {"t": "1"}, ["dropped-text"]),
    ("@a{t = {x, u = 2}}", {"u": "2"}, ["missing-key"]),
    ('@a{k, t = "x } y", u = 2}', {"t": "x } y"}, ["unclosed-value"]),
    ('@a{k, t = "x { y", u = 2}}', {"t": "x { y", "u": "2"}, []),
    ("@a{k, draft\n@b{j, u = 2}}", {"u": "2"}, ["dropped-text"]),
    ("@a{k, t = 1} @b{j, u = 2}", {"t": "1"}, ["ignored-item"]),
    ("@a{k, t = 1}\n% @b{j, u = 2}", {"t": "1"}, []),
    ("@a[b{k, t = 1}", {"t": "1"}, []),
]
DEPARTURES = [
    ("@a{k, t = {x} u = {y}}", {"t": "x", "u": "y"}, ["missing-comma"]),
    ("@a{k, t = {x} % why\n}", {"t": "x"}, ["percent-in-entry"]),
    ('@a{k, t = "x {"} y"}', {"t": 'x {"} y'}, []),
    ('@string{ s = "x"}\n@a{k, t = s}', {"t": "x"}, []),
    ("@string{s}\n@a{k, t = string}", {"t": "string"}, ["dropped-text", "undefined-macro"]),
    ("@unheard(k, t = {x)}, u = 2)", {"t": "x)", "u": "2"}, []),
    ("@book(k,, t = (1))", {"t": "1"}, []),
    ('@string{s = "x}\n@a{k, t = s # "y"}', {"t": "xy"}, ["unclosed-value"]),
    ("@a{k,\r\n t = 1\r\n}\n", {"t": "1"}, []),
]


@pytest.mark.parametrize(("text", "fields", "warnings"), UNTIDY + DEPARTURES)
def test_untidy_items(text, fields, warnings):
    bib = resolved(text, "parsebib")
    assert (dict(bib.records[-1]), codes(bib)) == (fields, warnings)


@pytest.mark.needs("parsebib")
def test_only_the_departures_differ_from_the_real_one():
    texts = [text for text, _, _ in UNTIDY + DEPARTURES]
    pairs = zip(texts, real_parsebib.read(texts), strict=True)
    differing = [text for text, real in pairs if reading(text) != of_real(real)]
    assert differing == [text for text, _, _ in DEPARTURES]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("@foo bar", ("missing-opener", 1, 5)),
        ("@a#b{k,}", ("missing-opener", 1, 3)),
        ("@a+b{k,}", ("bad-type", 1, 3)),
        ("\n@ book{k,}", ("missing-type", 2, 2)),
        ("@book{k, t = 1\n@book{j,}", ("unclosed-entry", 1, 6)),
    ],
)
def test_errors_name_place_and_cause(text, problem):
    assert checks.first_problem(text, "parsebib") == problem


def test_comments_and_preambles():
    doc = bibcomb.parse("@comment(x)\n@comment y z\n@preamble{two  words}", "parsebib")
    assert [comment.content for comment in doc.comments] == ["x", " y z"]
    assert doc.preambles[0].value.text == "two  words"


def shields_a_quote(entry):
    parts = [part for field in entry.fields for part in field.value.parts]
    return any(p.kind == "quoted" and re.search(r'(?<!\\)"', p.text) for p in parts)


@pytest.mark.needs("parsebib", "texlive")
def test_real_files_read_as_in_the_real_one():
    files = [path for path in texlive_bib_files() if path.stat().st_size < 500_000]
    # The real one misreads a blank before a macro's name, and a quote inside braces.
    texts = [re.sub(r"(?i)(@string *\{) +", r"\1", path.read_text("utf-8")) for path in files]
    compared = 0
    for path, text, real in zip(files, texts, real_parsebib.read(texts), strict=True):
        doc = bibcomb.parse(text, "parsebib")
        misread = {entry.key for entry in doc.entries if shields_a_quote(entry)}
        bib = doc.resolve(inherit=False)
        ours, theirs = (
            [entry for entry in found if entry["key"] not in misread]
            for found in (entries(bib), real["entries"])
        )
        assert (ours, bib.strings) == (theirs, real["strings"]), path.name
        compared += len(ours)
    assert compared > 1000


def test_well_formed_entries_take_the_fast_path():
    checks.assert_takes_the_fast_path("parsebib")


@given(checks.texts)
def test_patterns_and_steps_agree(text):
    checks.assert_both_speeds_agree(text, "parsebib")


@checks.each_hostile_text
def test_hostile_text_is_read_to_its_end(text):
    checks.assert_nothing_is_lost(text, "parsebib")
