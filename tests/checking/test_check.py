import re
import subprocess

import pytest
from attrs import evolve
from hypothesis import given

import bibcomb
from bibcomb.meaning import Declarations
from tests.generated import any_texts
from tests.real_tools import texlive_file
from tests.recorded import load_cases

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
        ("date = {2012-03}", "conflicting-fields", "warning", "2011"),
        (
            "note = {{In print},\n pages = {3--9}, volume = 2}",
            "swallowed-field",
            "warning",
            ",\n pa",
        ),
        ("editor = {Orla Venn, Tom Ashby}", "ambiguous-names", "warning", "Orla"),
        ("author+an = {1=}", "bad-annotation", "warning", ""),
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
        r"note = {\url{https://x.org/?a=1&b_c} \path|a&b|}",
        "url = {https://x.org/?a=1&b=%20}",
        "abstract = {Salt & sand, x_1}",
        "numpages = {9}, mrnumber = {5}, OPTnote = {}, url2 = {x}, _title = {x}, eissn = {1}",
        "date = {2011-03}",
        "date = {2009/2012}",
        "note = {In the sample, pages = 4, and no more}",
        "bibtex = {@book{k, note = {x}, pages = {1}}}",
        "author+an = {1=corresponding}",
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
@pytest.mark.slow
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
    # Biber also asks for the year of each @set, though it gives a set that of its first member.
    assert {each.key for each in found if each.code == "missing-field"} == theirs - {
        "set",
        "stdmodel",
    }
    assert {"poor", "thin"} <= theirs
    assert len(found) < 8


def codes(text, dialect="lenient", **options):
    document = bibcomb.parse(text, dialect, errors="collect")
    return [each.code for each in bibcomb.check(document, **options)]


def test_the_recorded_entries_get_no_noise():
    cases = [case for case in load_cases("everyday-mending") if case["input"]["ask"] == "check"]
    assert cases
    for case in cases:
        assert sorted(set(codes(case["input"]["given"]))) in case["expect"]


@pytest.mark.parametrize(
    ("written", "meant"),
    [("yaer", "year"), ("adres", "address"), ("book_title", "booktitle"), ("dio", "doi")],
)
def test_a_likely_slip_in_a_field_is_named(written, meant):
    [found] = check(f"@misc{{k, {written} = {{x}}}}")
    assert (found.code, found.hint) == ("unknown-field", f'did you mean "{meant}"?')


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "pandoc", "typst", "pybtex"])
def test_naming_a_tool_hides_no_doubt_about_the_names(dialect):
    text = BOOK.replace("Venn, O.", "Orla Venn, Tom Ashby, Jan Kay et al.") % ""
    found = check(text, dialect)
    assert [each.code for each in found] == codes(text) == ["name-separator", "et-al"]
    assert all("but not by" in each.message for each in found)


def test_the_default_warns_of_a_date_that_biber_drops():
    [found] = check("@misc{k, date = {2011/03/04}}")
    assert (found.code, found.severity, found.hint) == ("bad-date", "warning", "write 2011-03-04")
    assert "biber drops it" in found.message


@pytest.mark.parametrize("value", ["05.03.2011", "2011-02-30", "soon"])
def test_the_default_has_no_error_where_both_tools_succeed(value):
    assert [each.severity for each in check(BOOK % f"urldate = {{{value}}}")] == ["warning"]


def test_a_name_on_which_the_tools_fail_stays_an_error():
    assert [each.severity for each in check("@misc{k, author = {a, b, c, d}}")] == ["error"]


def test_an_author_and_an_editor_clash_only_where_the_style_takes_one():
    text = BOOK % "editor = {Ashby, T.}"
    assert codes(text) == codes(text, "bibtex") == ["conflicting-fields"]
    assert codes(text, "biber") == codes(text.replace("year", "date")) == []
    assert codes(text.replace("@book{k,", "@incollection{k, booktitle = {B},")) == []


def test_bibtex_knows_the_macros_of_its_styles():
    text = "@article{k, author = {V}, title = {T}, journal = CACM}"
    assert [each.message for each in check(text, "bibtex")] == [
        '"k", of type @article, has no year'
    ]
    assert codes(text, "biber") == codes(text) == ["undefined-macro"]


def test_the_name_of_an_undefined_macro_is_not_taken_for_its_text():
    assert codes(BOOK % "series = IEEE_J_PROC") == ["undefined-macro"]


def test_a_dialects_own_refiners_and_declarations_are_used():
    biber = bibcomb.get_dialect("biber")
    dialect = evolve(
        biber,
        refiners=evolve(biber.refiners, fields={"reels": int}),
        declarations=Declarations(
            fields={"director": "names", "studio": "literal"}, types={"film": "director title"}
        ),
    )
    assert codes("@film{k, director = {Venn, O.}, title = {T}, reels = 2}", dialect) == []
    text = "@film{k,\n director = {a, b, c, d},\n reels = {two},\n studio = {A & B}, studoi = 1}"
    assert codes(text, dialect) == [
        *("missing-field", "bad-name", "bad-value", "unescaped-character", "unknown-field")
    ]


@pytest.mark.parametrize("dialect", ["pandoc", "typst", "pybtex"])
def test_what_matters_only_to_latex_is_left_out_for_other_tools(dialect):
    text = BOOK % "note = {Salt & β}, pages = {1-9}"
    assert codes(text, dialect, engine="pdflatex", advice=True) == []


@pytest.mark.parametrize("dialect", ["biber", "pybtex"])
def test_what_reading_rejects_is_told_once(dialect):
    found = check(BOOK % "editor = {Venn, O., Ashby, T., Dahl, M.}", dialect)
    assert [each.severity for each in found] == ["error"]


IGNORING = """\
% bibcomb: ignore[missing-field, unknown-field]
% A remark may follow.
@article{a, titel = {A & B}, note = {A & B}}
@article{b, titel = {T}}
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_comment_silences_its_codes_in_the_next_entry_only(line_end):
    document = bibcomb.parse(IGNORING.replace("\n", line_end))
    for read in (document, document.resolve()):
        found = [(each.key, each.code) for each in bibcomb.check(read)]
        assert found == [
            ("a", "unescaped-character"),
            ("b", "missing-field"),
            ("b", "unknown-field"),
        ]


def test_a_comment_silences_what_reading_reports_too():
    assert codes("% bibcomb: ignore[missing-comma]\n@misc{a, title = {T} year = 2011}") == []


@pytest.mark.parametrize(
    ("comment", "hint"),
    [
        ("ignore[mising-field]", 'did you mean "missing-field"?'),
        ("ignore missing-field", "write %"),
    ],
)
def test_a_misspelt_comment_gets_a_warning(comment, hint):
    [found] = check(f"% bibcomb: {comment}\n@misc{{a, title = {{T}}}}")
    assert (found.code, found.severity, found.line) == ("unknown-code", "warning", 1)
    assert found.hint.startswith(hint)


def test_an_error_of_reading_is_a_warning_where_both_tools_succeed():
    def severities(crossref):
        found = bibcomb.check(bibcomb.parse(f"@misc{{c, crossref = {{{crossref}}}, title = 1}}"))
        return [each.severity for each in found if each.code == "crossref-cycle"]

    assert severities("C") == [bibcomb.Severity.WARNING]
    assert severities("c") == [bibcomb.Severity.ERROR]


def test_every_swallowed_field_is_named():
    [found] = bibcomb.check(bibcomb.parse("@misc{k, note = {{A}, pages = 12, volume = 3}}"))
    assert '"pages", "volume"' in found.message


def test_a_field_that_is_set_aside_or_common_is_no_slip():
    assert bibcomb.check(bibcomb.parse("@misc{k, type_ = 1, data = 1, annotations = 1}")) == ()


def test_a_tool_that_reads_no_dates_takes_any_year():
    text = "@misc{k, title = {T}, year = {forthcoming}, month = {Brumaire}}"
    assert check(text, "pybtex") == ()
    assert "unreadable-year" in [each.code for each in check(text)]
