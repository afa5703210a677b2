import re

import attrs
import pytest
from hypothesis import given, reject, settings

import bibcomb
from bibcomb.refiners import Refiners, forgiving_names
from tests.generated import any_files
from tests.oracles import real_biber
from tests.readings import as_biber, codes, resolved
from tests.real_tools import texlive_bib_files
from tests.recorded import each_case

# Found by asking biber 2.18: the title that it reads, or None where it fails.
FOUND = [
    ("@book{k, title={a\n b\tc}}", "a b c"),
    ("@book{k, title={a\n b\t(x\ty}}", "a b (x\ty"),
    ("@book{k, title={a\n}#{\tb}}", "a \tb"),
    ("@book{k, title={{a}\t{b}\tc}}", "{a} {b}\tc"),
    ("@book{k, title={ \t(}}", "("),
    ("@book{k, title={a}\x01x}", "a"),
    ("@book{k, title={a}#{\u0301}}", "á"),
    ('@book{k, title={\\char"7B}}', None),
    ("@book{k, title={\\char123 \\char125}}", "\\char123 \\char125"),
    ("@string{s={\\char123}}@book{k, title=s}", None),
    ('@preamble{{a""b}}@book{k, title=1}', None),
    ("@book{k, title=1}x@", "1"),
    ("% @book{k, title=1}\n", None),
    ("@", None),
]


def title(reading):
    return reading["entries"][0]["fields"]["title"] if reading["ok"] else None


@each_case("biber-syntax")
def test_recorded(given, expected):
    assert as_biber(given) == expected


@pytest.mark.parametrize(("text", "expected"), FOUND)
def test_found_by_asking_biber(text, expected):
    assert title(as_biber(text)) == expected


@pytest.mark.needs("biber")
def test_the_real_biber_still_answers_so():
    assert [title(real_biber.read(text)) for text, _ in FOUND] == [found for _, found in FOUND]


@pytest.mark.slow
@pytest.mark.needs("biber")
@settings(max_examples=settings().max_examples // 2)
@given(any_files)
def test_generated_files_read_as_in_the_real_biber(text):
    try:
        real = real_biber.read(text)
    except real_biber.NoVerdict:
        reject()
    assert as_biber(text) == real


@pytest.mark.slow
@pytest.mark.needs("biber", "texlive")
def test_real_files_read_as_in_the_real_biber():
    """biber is slow on the large files: `python -m tests.bench.real_files` has them too."""
    accepted = 0
    for path in texlive_bib_files():
        if path.stat().st_size < 70_000:
            text = path.read_bytes().decode()
            if (real := real_biber.read(text))["ok"]:
                assert as_biber(text) == real, path.name
                accepted += 1
    assert accepted > 10


def test_all_errors_are_listed():
    text = "@a{k t = 1}\n\n% @a{old,}\n@a{j, t = 1,\n@a{i, t = {x} u = 2}\n@a{good,}\n"
    document = bibcomb.parse(text, "biber", errors="collect")
    found = [(each.code, each.line) for each in document.diagnostics]
    assert found == [("missing-comma", 1), ("unclosed-entry", 4), ("missing-comma", 5)]
    assert [entry.key for entry in document.entries] == ["good"]
    assert "@a{old,}" in document.blocks[1].text


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("@a{o\\k, t = 1}", "dropped-characters"),
        ("@a{k, pages = 12--15}", "undefined-macro"),
        ("@a{k, t = 1, t = 2}", "repeated-field"),
        ("@a{k,}@b{k,}", "repeated-key"),
        ("@a{k, t = {x}},\n  u = {y}}", "stray-field"),
    ],
)
def test_what_biber_drops_is_a_warning(text, code):
    bib = resolved(text, "biber")
    assert bib.ok
    assert codes(bib) == [code]


def test_a_nul_in_a_value_is_an_error_as_biber_crashes_on_it():
    assert codes(resolved("@book{k, title = {a\0b}}", "biber")) == ["bad-character"]


def test_the_key_zero_is_kept_though_biber_skips_it():
    assert list(resolved("@book{0, title = {T}}", "biber")) == ["0"]


# Whether biber ends without an error, and the keys that it keeps.
NAME_LISTS = [
    ("author = {Venn, O., Ashby, T., Dahl, M.}", False, ["j"]),
    ("translator = {Venn,, Orla}", False, ["j"]),
    ("author = {Venn and and Ashby}", True, ["j"]),
    ("author = {Venn, O. and Ashby, T. and {Salt, Tide, Reed, Ltd}}", True, ["j", "k"]),
    ("publisher = {Venn, O., Ashby, T. and and Dahl}", True, ["j", "k"]),
]


@pytest.mark.parametrize(("field", "ok", "keys"), NAME_LISTS)
def test_a_bad_name_costs_the_entry(field, ok, keys):
    bib = resolved(f"@book{{j,}}\n@book{{k, {field}}}\n", "biber")
    assert (bib.ok, list(bib)) == (ok, keys)
    places = [(found.key, found.field) for found in bib.diagnostics]
    assert places == [("k", field.split()[0])] * ("k" not in keys)


@pytest.mark.needs("biber")
def test_the_real_biber_drops_the_same_entries():
    for field, ok, keys in NAME_LISTS:
        real = real_biber.run(f"@book{{j,}}\n@book{{k, {field}}}\n")
        assert (real.status == 0, re.findall(r"\\entry\{(\w+)", real.bbl)) == (ok, keys), field


def test_a_derived_dialect_keeps_the_names_that_its_own_refiner_reads():
    refiners = Refiners(names=forgiving_names)
    dialect = attrs.evolve(bibcomb.get_dialect("biber"), refiners=refiners)
    bib = resolved("@book{k, author = {Venn, O., Ashby, T., Dahl, M.}}", dialect)
    assert (bib.diagnostics, len(bib["k"].names())) == ((), 3)
