import re
import subprocess

import pytest
from hypothesis import given

import bibcomb
from tests.generated import any_texts
from tests.real_tools import texlive_file

BOOK = "@book{k, author = {Venn, O.}, title = {T}, publisher = {P}, year = 2011, %s}\n"


def check(text, dialect="lenient"):
    return bibcomb.check(bibcomb.parse(text, dialect, errors="collect"))


@pytest.mark.parametrize(
    ("fields", "code", "severity", "at"),
    [
        ("titel = {x}", "unknown-field", "warning", "titel"),
        ("note = {40% off}", "unescaped-character", "warning", "% off"),
        ("note = {Salt\n  & Sand}", "unescaped-character", "warning", "& Sand"),
        ("editor = {a, b, c, d}", "bad-name", "error", ", d"),
        ("urldate = {2011-02-30}", "impossible-date", "error", "30"),
        ("pages = {-29}", "bad-range", "warning", "-29"),
        ("month = {Brumaire}", "unreadable-month", "warning", "Brumaire"),
        ("note = nope", "undefined-macro", "warning", "nope"),
        ("related = {nope}", "missing-reference", "warning", "nope"),
        ("crossref = {k}", "crossref-cycle", "error", "k}"),
    ],
)
def test_each_problem_has_its_place(fields, code, severity, at):
    [found] = check(BOOK % fields, "biber")
    assert (found.code, found.severity, found.key) == (code, severity, "k")
    assert (BOOK % fields)[found.offset :].startswith(at)


@pytest.mark.parametrize(
    "fields",
    [
        r"note = {40\% \& more}",
        r"note = {\url{https://x.org/?a=1&b=%20} \path|a&b|}",
        "url = {https://x.org/?a=1&b=%20}",
        "abstract = {40% off}",
        "timestamp = {2020}, bdsk-url-1 = {x}",
    ],
)
def test_what_is_healthy_gets_no_warning(fields):
    assert check(BOOK % fields) == ()


def test_an_unknown_name_is_reported_once_with_a_suggestion():
    found = check("@artcle{a, jurnal = {J}}\n@artcle{b, jurnal = {J}}")
    assert [each.hint for each in found] == ['did you mean "article"?', 'did you mean "journal"?']
    assert all("2 entries" in each.message for each in found)


def test_required_fields_follow_the_dialects_model():
    text = "@book{k, author = {V}, title = {T}, date = {2011}}\n"
    assert check(text, "biber") == check(text, "lenient") == ()
    assert [each.message for each in check(text, "bibtex")] == [
        '"k", of type @book, has no publisher and no year'
    ]


def test_an_inherited_field_counts_and_is_checked_only_in_the_parent():
    text = "@book{c, crossref = {k}}\n" + BOOK % "note = {a & b}"
    assert [(each.key, each.code) for each in check(text)] == [("k", "unescaped-character")]


@given(any_texts)
def test_it_reports_all_that_reading_does(text):
    for dialect in ("bibtex", "biber", "lenient"):
        bib = bibcomb.parse(text, dialect, errors="collect").resolve()
        left_out = {each.code for each in set(bib.diagnostics) - set(bibcomb.check(bib))}
        assert left_out <= (set() if bib.ok else {"undefined-macro", "missing-crossref"})


@pytest.mark.parametrize(
    "text",
    [
        "@misc{c, crossref = {p}}\n@book{p, title = {T} year = 2}\n",
        "@string{J = {J}\n@article{a, journal = j}\n",
    ],
)
def test_what_follows_from_an_error_is_left_out(text):
    assert [each.severity for each in check(text, "biber")] == ["error"]


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("@misc{O'Venn2011, title = {T}}\n", 1, 'after the key "O"'),
        ("\r\n@misc{a,\r\n % note = {x},\r\n title = {T}}\r\n", 3, '"%" starts no comment'),
        ("% mail me@example.org\n@misc{a, title = {T}}\n", 1, '"%" hides nothing'),
        ("@misc{a}\n", 1, 'expected ","'),
    ],
)
def test_the_default_warns_of_what_only_a_tool_fails_on(text, line, words):
    [found] = check(text)
    assert (found.code, found.severity, found.line) == ("fails-in-tool", "warning", line)
    assert words in found.message


def test_a_surplus_comma_in_a_name_is_an_error_as_in_bibtex():
    [found] = check("@misc{a, author = {Venn, O.,}}\n", "bibtex")
    assert (found.code, found.severity) == ("name-commas", "error")


@pytest.mark.needs("biber", "texlive")
def test_missing_fields_are_those_that_biber_finds(tmp_path):
    text = texlive_file("biblatex-examples.bib").read_text("utf-8")
    text += "\n@article{poor, title = {T}, date = 2011}\n@thesis{thin, author = {V}, year = 1}\n"
    (tmp_path / "in.bib").write_text(text, "utf-8")
    command = [
        "biber",
        "--tool",
        "--validate-datamodel",
        "--output-resolve",
        "--noconf",
        "--nolog",
        "in.bib",
    ]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    theirs = set(re.findall(r"ntry '(.+?)' \(in.bib\): Missing mandatory", log))
    found = check(text, "biber")
    assert {each.key for each in found if each.code == "missing-field"} == theirs
    assert {"poor", "thin"} <= theirs
    assert len(found) < 8
