import pytest
from hypothesis import given

import bibcomb
from bibcomb.meaning import MONTH_NUMBERS
from tests.dialects import checks
from tests.readings import entries, resolved
from tests.recorded import each_case


@each_case("serde")
def test_recorded(given, expected):
    doc = bibcomb.parse(given, "serde", errors="collect")
    keys = {"keys": [entry.key for entry in doc.entries]} if doc.ok else {}
    assert {"ok": doc.ok, **keys} == expected


def test_a_last_comment_needs_no_line_end():
    assert bibcomb.parse("@misc{k}\n% the end", "serde").ok


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("@string{a}", ("missing-equals", 1, 10)),
        ("@preamble{k, a = 1}", ("unclosed-entry", 1, 12)),
        ("@comment{k, a = {1}", ("bad-comment", 1, 9)),
        ("@misc{, a = 1}", ("missing-key", 1, 7)),
        ("@misc{k, a = {x} b = 1}", ("missing-comma", 1, 17)),
        ("@misc{k,, a = 1}", ("missing-name", 1, 9)),
        ("@misc{k,\n a = {x}, b = {y\n", ("unclosed-value", 2, 15)),
        ("@misc{k, a = 1,\n@misc{j}", ("unclosed-entry", 1, 16)),
    ],
)
def test_errors_name_place_and_cause(text, problem):
    assert checks.first_problem(text, "serde") == problem


def test_names_ignore_case_and_blanks_are_kept():
    bib = resolved('@string{Ort = " am\n See"}@BOOK{k, NÖTE = {Hof } # ORT}', "serde")
    assert entries(bib) == [{"key": "k", "type": "book", "fields": {"nöte": "Hof  am\n See"}}]


def test_an_undefined_macro_fails_only_when_values_are_asked_for():
    doc = bibcomb.parse("@misc{k, month = feb}", "serde")
    assert doc.resolve(strings=MONTH_NUMBERS)["k"]["month"] == "2"
    with pytest.raises(bibcomb.ParseError, match='"feb" is not a defined @string'):
        doc.resolve()


def test_bytes_need_not_be_utf8():
    data = "@misc{k, title = {Grüße}}".encode("latin-1")
    doc = bibcomb.parse(data, "serde")
    assert (doc.resolve()["k"]["title"], doc.to_bytes()) == ("Grüße", data)


def test_well_formed_entries_take_the_fast_path():
    checks.assert_takes_the_fast_path("serde")


@given(checks.texts)
def test_patterns_and_steps_agree(text):
    checks.assert_both_speeds_agree(text, "serde")


@checks.each_hostile_text
def test_hostile_text_is_read_to_its_end(text):
    checks.assert_nothing_is_lost(text, "serde")


def test_case_is_folded_fully():
    bib = resolved('@string{STRASSE = "x"}@misc{k, MASS = 1, maß = straße}', "serde")
    assert (dict(bib["k"]), bib["k"]["maß"]) == ({"mass": "x"}, "x")
