import re

import attrs
import pytest
from hypothesis import example, given

import bibcomb
from bibcomb._compare.wording import verdict_in_words
from bibcomb.meaning import MONTH_NAMES
from tests.generated import any_texts, sound_files
from tests.oracles import real_biber, real_bibtex
from tests.readings import as_biber, as_bibtex
from tests.real_tools import texlive_file
from tests.recorded import load_cases

TOOLS = ["bibtex", "biber"]
MANY = "".join(f"@misc{{k{i}, title = {{T}}}}\n" for i in range(300))


def only(text, *arguments, **options):
    [difference] = bibcomb.compare(text, *arguments, **options).differences
    return difference


def outline(reading):
    return reading["ok"] and [entry["key"] for entry in reading["entries"]]


def recorded_inputs():
    return [case["input"] for tool in TOOLS for case in load_cases(f"{tool}-syntax")]


def without_conventions(reading):
    """The month macros aside, whatever their values."""
    months = "|".join([*MONTH_NAMES.values(), r"\d"])
    return reading["ok"] and [
        (
            entry["key"],
            {name.lower(): re.sub(months, "", text) for name, text in entry["fields"].items()},
        )
        for entry in reading["entries"]
    ]


def test_each_recorded_case_that_our_two_dialects_read_differently_has_a_difference():
    differing = 0
    for text in recorded_inputs():
        view = outline if "crossref" in text.lower() else without_conventions
        if view(as_bibtex(text)) != view(as_biber(text)):
            differing += 1
            assert bibcomb.compare(text, TOOLS).differences, text
    assert differing > 250


@pytest.mark.slow
@pytest.mark.needs("bibtex", "biber")
def test_so_has_each_that_the_real_tools_disagree_on():
    """Each case has one tool's answer, and the other is asked only where we find no difference."""
    for tool, ask_other in (("bibtex", real_biber.read), ("biber", real_bibtex.read)):
        for case in load_cases(f"{tool}-syntax"):
            if not bibcomb.compare(case["input"], TOOLS).differences:
                try:
                    other = ask_other(case["input"])
                except (real_biber.NoVerdict, real_bibtex.OracleError):
                    continue
                assert outline(other) == outline(case["expect"]), case["id"]


@given(any_texts)
@example("@comment{{}}\ufeff")
def test_a_different_verdict_or_set_of_entries_always_shows(text):
    comparison = bibcomb.compare(text, bibcomb.available_dialects())
    if len({(verdict.ok, verdict.entries) for verdict in comparison.verdicts.values()}) > 1:
        assert comparison.differences or "not-a-bib-file" in str(comparison)
    for difference in comparison.differences:
        assert difference.reason and difference.line > 0


@given(sound_files)
def test_a_sound_file_shows_none(text):
    assert bibcomb.compare(text).differences == ()


def test_a_missing_comma():
    difference = only("@a{k,\n  author = {V}\n  title = {T},\n  year = 1,\n}\n")
    assert (difference.kind, difference.key, difference.field) == ("error", "k", "author")
    assert (difference.line, difference.reason) == (2, 'a comma is missing before "title"')
    assert difference.readings == {
        "bibtex": "error; keeps the entry but drops title and year",
        "biber": "error; stops and writes no bibliography",
        "lenient": "reads the entry",
    }


def test_a_missing_brace_is_one_difference_however_much_it_costs():
    difference = only('@a{k,\n  title = "{{T",\n}\n' + MANY)
    assert (difference.key, difference.line) == ("k", 2)
    assert difference.readings["bibtex"].endswith('loses the entries "k0", "k1" and 298 more')


def test_that_a_tool_stops_is_said_once():
    differences = bibcomb.compare("@a{i}\n@a{j}\n@a{k}\n").differences
    assert [each.readings["biber"].count("stops") for each in differences] == [1, 0, 0]


def test_one_macro_is_one_cause():
    difference = only(MANY.replace("{T}", "June"))
    assert difference.readings == {"bibtex": "", "biber": "", "lenient": "June"}
    assert (difference.key, difference.field, len(difference.also)) == ("k0", "title", 299)


def test_so_is_a_broken_string():
    difference = only('@string{s "x"}\n' + MANY.replace("{T}", "s"))
    assert (difference.line, len(difference.also)) == (1, 300)


def test_so_is_one_comment():
    difference = only("@comment{\n" + MANY + "}\n")
    assert (difference.key, len(difference.also)) == ("k0", 299)
    assert difference.readings["biber"] == "passes over it"
    assert "@comment{...} hides nothing from BibTeX" in difference.reason


@pytest.mark.parametrize(
    ("text", "kind", "readings", "words"),
    [
        ("@a{k, t = 1, t = 2}\n", "value", ["1", "2"], "first one; biber keeps only the last"),
        ("@a{k, t = {a\tb}}\n", "value", ["a b", "a\tb"], "tabs"),
        ("@a{k, t = {e\u0301}}\n", "value", ["e\u0301", "é"], "accent"),
        ("@a{o\\k, t = 1}\n", "key", ["o\\k", "o"], "drops"),
        ("@a{i,} @a{k,}\n", "entry", ["passes over it", "reads the entry"], "last line"),
        ("@a{k,}\n@a{K,}\n", "error", ["error; skips it", "reads the entry"], "used before"),
        (
            "@a{k, author = {Émile Zola}}\n",
            "names",
            ['prefix "Émile", family "Zola"', 'given "Émile", family "Zola"'],
            "case",
        ),
        (
            "@a{k, crossref = {P}}\n@b{p, year = 1}\n",
            "inheritance",
            ['inherits year from "p"', "inherits nothing"],
            'BibTeX takes fields from "p", and biber does not',
        ),
        (
            "@a{k, xdata = {p}}\n@xdata{p, year = 1}\n",
            "inheritance",
            ["inherits nothing", 'inherits year from "p"'],
            'biber takes fields from "p"',
        ),
        (
            "@a{k, crossref = {p}}\n",
            "inheritance",
            ["error; inherits nothing", "inherits nothing"],
            "no entry has that key",
        ),
        (
            b"@a{k, t = {caf\xe9}}\n",
            "error",
            ["reads the file", "error; stops and writes no bibliography"],
            "UTF-8",
        ),
    ],
)
def test_each_kind(text, kind, readings, words):
    difference = only(text, TOOLS)
    assert (difference.kind, list(difference.readings.values())) == (kind, readings)
    assert words in difference.reason


def test_a_date_that_only_one_reads():
    difference = only("@a{k, date = {4 March 2011}}", ["biber", "lenient"])
    assert difference.readings == {"biber": None, "lenient": "2011-03-04"}


def test_a_name_that_makes_biber_fail_is_in_its_verdict():
    comparison = bibcomb.compare("@a{k, author = {a, b, c, d}}\n", TOOLS)
    assert [(each.ok, each.entries) for each in comparison.verdicts.values()] == [
        (False, 1),
        (False, 0),
    ]
    assert comparison.differences[0].readings["biber"] == "error; drops the entry"


@pytest.mark.parametrize(
    ("fields", "verdicts"),
    [
        ("author = {Venn, O.,}", [(False, 1), (True, 1)]),
        ("author = {Venn, O. and and Ash, T.}", [(True, 1), (True, 0)]),
        ("crossref = {k}", [(True, 1), (False, 0)]),
    ],
)
def test_verdicts_go_beyond_syntax(fields, verdicts):
    comparison = bibcomb.compare(f"@a{{k, {fields}}}\n", TOOLS)
    assert [(each.ok, each.entries) for each in comparison.verdicts.values()] == verdicts
    assert len(comparison.differences) == 1


def test_a_broken_parent_is_one_cause():
    assert only("@misc{c, crossref = {p}}\n@book{p, title = {T} year = 2}\n").key == "p"


def test_so_is_a_bare_value():
    assert only("@misc{a, pages = 12--15}\n").readings == {
        "bibtex": 'error; keeps the entry, with "12" for pages',
        "biber": 'reads the entry, with "" for pages',
        "lenient": "reads the entry",
    }


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("@a{k, month = jan}\n@a{j, month = feb}\n", ["January", "1"]),
        (
            "@inbook{k, crossref = {p}}\n@book{p, title = {T}}\n",
            ['inherits title from "p"', 'inherits booktitle from "p"'],
        ),
        ('@preamble{"x "}\n', ["x ", "x"]),
    ],
)
def test_conventions_show_only_when_asked_for(text, readings):
    assert bibcomb.compare(text).differences == ()
    difference = only(text, TOOLS, conventions=True)
    assert (difference.is_convention, list(difference.readings.values())) == (True, readings)


def test_a_plug_in_gets_reasons_from_its_own_rules():
    last = attrs.evolve(
        bibcomb.get_dialect("lenient"), name="last", tool="Last", repeated_fields="last"
    )
    assert "Last keeps only the last one" in only("@a{k, t = 1, t = 2}", ["lenient", last]).reason


def test_one_dialect_is_no_comparison():
    with pytest.raises(ValueError, match="at least two"):
        bibcomb.compare("", ["bibtex", "strict"])


@pytest.mark.needs("texlive")
@pytest.mark.parametrize(
    ("name", "most"), [("xampl", 1), ("biblatex-examples", 0), ("tugboat", 15)]
)
def test_reports_on_real_files_are_short(name, most):
    comparison = bibcomb.compare(texlive_file(f"{name}.bib").read_bytes())
    assert len(comparison.differences) <= most
    assert all(verdict.ok for verdict in comparison.verdicts.values())


def test_all_stands_for_every_installed_dialect():
    assert list(bibcomb.compare("", "all").verdicts) == list(bibcomb.available_dialects())
    assert next(iter(bibcomb.compare("", ["typst", "all"]).verdicts)) == "typst"


def entry(fields):
    return f"@misc{{k,\n  title = {{T}},\n  {fields}}}\n"


@pytest.mark.parametrize(
    ("tool", "fields", "field", "words"),
    [
        ("pandoc", "month = {March}, year = 2011", "month", 'loses the month "March"'),
        ("pandoc", "note = {50% off}", "note", "for a comment"),
        ("pandoc", "date = {4 March 2011}", "date", "leaves it out"),
        ("typst", "url = {example.org}", "url", "loses the url"),
    ],
)
def test_what_a_tool_silently_loses_is_a_finding(tool, fields, field, words):
    comparison = bibcomb.compare(entry(fields), ["bibtex", tool])
    [loss] = comparison.differences
    assert (loss.kind, loss.line, loss.key, loss.field) == ("loss", 3, "k", field)
    assert loss.readings == {"bibtex": "reads it", tool: "reads it, but does not print it properly"}
    assert words in loss.reason and loss.hint
    assert comparison.verdicts[tool] == bibcomb.Verdict(True, 1, ())


def test_the_same_loss_in_many_entries_is_one_cause():
    text = MANY.replace("title = {T}", "month = {March}, year = 2011")
    assert len(only(text, ["bibtex", "pandoc"]).also) == 299


def test_a_loss_in_the_same_words_is_one_cause_whatever_the_value():
    text = "".join(f"@misc{{{key}, note = {{\\url{{{key}.org}}}}}}\n" for key in "ab")
    assert only(text, ["bibtex", "typst"]).also == ("b",)


def test_an_escaped_brace_that_ends_an_entry_early_is_named_and_counted():
    comparison = bibcomb.compare(entry("note = {a \\{ b}},\nyear = 2011"), ["bibtex", "pandoc"])
    assert "only some count \\{" in comparison.differences[0].reason
    assert verdict_in_words(comparison, "pandoc") == ("ok", "1 entry, 1 with losses")


def test_a_value_that_stops_a_tool_hides_no_other_finding():
    comparison = bibcomb.compare(entry("year = {soon},\nurl = {example.org}"), ["bibtex", "typst"])
    assert [each.kind for each in comparison.differences] == ["error", "loss"]
    assert comparison.differences[0].readings["typst"].endswith("writes no bibliography")
    assert [(each.runs, each.entries) for each in comparison.verdicts.values()] == [
        (True, 1),
        (False, 0),
    ]


@pytest.mark.parametrize("dialects", [["bibtex", "pandoc", "typst"], ["pandoc", "typst", "pybtex"]])
@pytest.mark.parametrize(
    "fields", ["month = mar, year = 2011", "author = { Venn, Orla and\n\t Ashby, Tom }"]
)
def test_month_macros_and_the_layout_of_a_value_are_no_findings(dialects, fields):
    assert bibcomb.compare(entry(fields), dialects).differences == ()


def test_a_tool_that_keeps_the_last_of_two_keys_loses_the_first():
    first, _ = bibcomb.compare(entry("") + entry(""), ["bibtex", "pandoc"]).differences
    assert first.reason == "a later entry has the same key, and replaces this one in pandoc"


def test_blanks_between_initials_are_no_finding():
    text = entry("author = {Orla M.J. Venn}")
    assert bibcomb.compare(text, ["bibtex", "pandoc"]).differences == ()


def test_a_bad_name_is_one_finding_and_costs_biber_only_its_entry():
    comparison = bibcomb.compare(
        entry("author = {a, b, c, d}") + MANY, ["biber", "pybtex", "serde"]
    )
    assert [each.kind for each in comparison.differences] == ["names"]
    verdicts = [(each.ok, each.entries) for each in comparison.verdicts.values()]
    assert verdicts == [(False, 300), (False, 0), (True, 301)]
