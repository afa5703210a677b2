import pytest
from hypothesis import given

import bibcomb
from tests.dialects import checks
from tests.oracles import real_bibtex_parse
from tests.readings import codes, resolved
from tests.real_tools import texlive_bib_files
from tests.recorded import each_case


def reading(text):
    doc = bibcomb.parse(text, "bibtex-parse", errors="collect")
    if not doc.ok:
        return {"ok": False}
    flat, tree = (bibcomb.export(doc, to) for to in ("bibtex-parse", "bibtex-parse-ast"))
    return {"ok": True, "entries": flat, "ast": tree}


@each_case("bibtex-parse")
def test_recorded(given, expected):
    assert reading(given) == expected


# The text, and the fields of each entry in it. None stands for an error.
ODD = [
    ("@a{k,,}", [{}]),
    ("@a{,}", [{}]),
    ("@a{k,, t = 1}", None),
    ('@a(k, t = "x { y")', [{"T": "x { y"}]),
    ('@a{k, t = "x } me@host y"}', [{"T": "x } me@host y"}]),
    (r"@a{k, t = {x{y\\}}}", [{"T": r"x{y\}"}]),
    ("@é{k, t = 1}", [{"T": 1}]),
    ("@é{k, t = }", []),
    ("@é@a{k, t = }", []),
    ("@éx@a{k, t = }", None),
    ("@ x@a{k, t = 1}", [{"T": 1}]),
    ("@comment{ @a{k,}\n@a{j, t = 1}", [{"T": 1}]),
    ("@string{s}@a{k, t = s}", [{"T": ""}]),
    ("@string x", []),
    ("@ @", []),
]
DEPARTURES = [
    (r"@a{k, t = {\TeX{} and {B}}}", [{"T": r"\TeX and B"}]),
    ('@a{k, t = "abc}', None),
    ("@string{z = 0}@a{k, t = z}", [{"T": 0}]),
    ("@a{k, t = constructor}", [{"T": ""}]),
    ("@preamble(two words)", []),
    ("@stringent{k, t = 1}", [{"T": 1}]),
    ("@commentary{k, t = 1}", [{"T": 1}]),
    ("write to me@host", []),
    ("me@host\n@a{k, t = 1}", [{"T": 1}]),
    ("@\n@a{k, t = 1}", [{"T": 1}]),
    ('@a{k, t = "x } @b{y} z"}', None),
]


@pytest.mark.parametrize(("text", "expected"), ODD + DEPARTURES)
def test_odd_items(text, expected):
    found = reading(text).get("entries")
    assert (found and [{n: e[n] for n in e if n.isupper()} for e in found]) == expected


@pytest.mark.needs("bibtex-parse")
def test_only_the_departures_differ_from_the_real_one():
    texts = [text for text, _ in ODD + DEPARTURES]
    pairs = zip(texts, real_bibtex_parse.read(texts), strict=True)
    assert [text for text, real in pairs if reading(text) != real] == [t for t, _ in DEPARTURES]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("@misc{, a = 1}", ("missing-key", 1, 7)),
        ("@misc{k, a = , b = 1}", ("missing-value", 1, 14)),
        ("@misc{k, a = 3rd}", ("missing-comma", 1, 15)),
        ("@misc{k,\n a = {x\\}", ("unclosed-value", 2, 6)),
        ("@misc{k, a = 1,\n@misc{j,}", ("unclosed-entry", 1, 16)),
        ("@preamble{ x", ("unclosed-entry", 1, 10)),
        ("x @", ("missing-type", 1, 4)),
    ],
)
def test_errors_name_place_and_cause(text, problem):
    assert checks.first_problem(text, "bibtex-parse") == problem


@pytest.mark.parametrize("text", ["@ book{k, a = 1}", "@é{k, a = }"])
def test_an_item_taken_for_a_comment_is_reported(text):
    assert codes(resolved(text, "bibtex-parse")) == ["ignored-item"]


def test_records_keep_their_tex():
    record = resolved("@a{k, t = { 5\\%  {B}} # feb, draft}", "bibtex-parse")["k"]
    assert dict(record) == {"t": " 5\\%  {B}February", "draft": ""}


@pytest.mark.needs("bibtex-parse", "texlive")
def test_real_files_read_as_in_the_real_one():
    files = [path for path in texlive_bib_files() if path.stat().st_size < 500_000]
    # The real one mispairs braces after `{}`, and takes @commented for @comment.
    texts = [
        path.read_text("utf-8").replace("{}", "{ }").replace("@COMMENTED", "@NOTED")
        for path in files
    ]
    results = real_bibtex_parse.read(texts)
    for path, text, real in zip(files, texts, results, strict=True):
        assert reading(text) == real, path.name
    assert sum(len(real["entries"]) for real in results) > 1000


def test_well_formed_entries_take_the_fast_path():
    checks.assert_takes_the_fast_path("bibtex-parse")


@given(checks.texts)
def test_patterns_and_steps_agree(text):
    checks.assert_both_speeds_agree(text, "bibtex-parse")


@checks.each_hostile_text
def test_hostile_text_is_read_to_its_end(text):
    checks.assert_nothing_is_lost(text, "bibtex-parse")
