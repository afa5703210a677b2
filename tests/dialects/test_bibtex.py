import pytest
from hypothesis import given, reject

import bibcomb
from tests.generated import any_files
from tests.oracles import real_bibtex
from tests.readings import as_bibtex, codes, entries, resolved
from tests.real_tools import texlive_bib_files
from tests.recorded import each_case


def error_lines(text):
    found = bibcomb.parse(text, "bibtex", errors="collect").diagnostics
    return [each.line for each in found if each.severity == "error"]


def assert_reads_as(text, real):
    assert as_bibtex(text) == {name: real[name] for name in ("ok", "entries", "preamble")}
    if "error_lines" in real and "\r\n" not in text:  # BibTeX counts CRLF as two lines
        assert error_lines(text) == real["error_lines"]


@each_case("bibtex-syntax")
def test_recorded(given, expected):
    assert_reads_as(given, expected)


@pytest.mark.needs("bibtex")
@given(any_files)
def test_generated_files_read_as_in_the_real_bibtex(text):
    try:
        real = real_bibtex.read(text)
    except real_bibtex.OracleError:
        reject()
    assert_reads_as(text, real)


@pytest.mark.needs("bibtex", "texlive")
def test_real_files_read_as_in_the_real_bibtex():
    count = 0
    for path in texlive_bib_files():
        text = path.read_bytes().decode()
        real = real_bibtex.read(text)
        assert_reads_as(text, real)
        count += len(real["entries"])
    assert count > 10_000


def test_crlf_lines_are_counted_once():
    assert error_lines("@misc{a,\r\n  t = 1\r\n  u = 2\r\n}\r\n") == [3]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("@misc{a, t = 1} @misc{b, t = 2}\n", "ignored-last-line"),
        ("@misc{a, t = nope}\n", "undefined-macro"),
        ('@string{s = "x"}\n@string{s = s}\n', "undefined-macro"),
        ("@misc{a, t = 1, T = 2}\n", "repeated-field"),
        ("@misc{a, t = {x}},\n  u = {y}}\n", "stray-field"),
    ],
)
def test_what_bibtex_drops_in_silence_is_a_warning(text, code):
    bib = resolved(text, "bibtex")
    assert bib.ok
    assert codes(bib) == [code]


def test_a_broken_entry_is_kept_as_far_as_it_was_read():
    document = bibcomb.parse("@a{k, t = 1\n u = 2}\n\n@b{j,}\n", "bibtex", errors="collect")
    kinds = [type(block).__name__ for block in document.blocks]
    assert kinds == ["Entry", "Invalid", "Junk", "Entry", "Junk"]
    assert document.blocks[1].text == "u = 2}"
    assert entries(document.resolve())[0]["fields"] == {"t": "1"}


def test_an_unclosed_entry_says_that_it_costs_the_next():
    [found] = resolved("@a{k, t = 1,\n@b{j, t = 2}\n\n", "bibtex").diagnostics
    assert (found.code, found.key, found.line) == ("unclosed-entry", "k", 2)
    assert "loses it" in found.message
