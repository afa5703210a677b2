"""The report of the `compare` command, in the terminal and as a web page."""

import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from bibcomb._cli import cli
from tests.compare.browser import chromium

MOVING = (Path(__file__).parents[2] / "docs/examples/moving.bib").read_text("utf-8")
MARKUP = '<img src="missing.png" onerror="document.title=1"></pre><b>'
VISIBLE_LINES = """
    [...document.querySelectorAll("tbody tr")].filter(row => row.offsetHeight)
        .map(row => +row.querySelector("h2").textContent.split(" ")[1])
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("refs.bib").write_text(MOVING, "utf-8")


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as running:
        yield running


def run(arguments):
    return CliRunner().invoke(cli, ["compare", *arguments.split()], catch_exceptions=False)


def page_of(text, dialects):
    Path("refs.bib").write_text(text, "utf-8")
    run(f"refs.bib -d {dialects} --html report.html")
    return Path("report.html").resolve()


def test_dialects_that_agree_share_a_line():
    assert "    bibtex, pybtex  reads it\n" in run("refs.bib -d bibtex,typst,pybtex").stdout
    assert re.search(r"\n    the other \d+ +reads it\n", run("refs.bib -d all").stdout)


def test_many_dialects_that_divide_a_name_alike_share_a_column():
    arguments = ["names", "Émile Zola", "-d", "bibtex,biber,lenient,typst,intellij"]
    heading = CliRunner().invoke(cli, arguments).stdout.splitlines()[0]
    assert re.split(r"  +", heading.strip()) == ["bibtex, intellij", "biber, lenient, typst"]


def test_the_summary_says_whether_each_tool_runs_and_what_it_keeps():
    Path("refs.bib").write_text(MOVING + "@misc{venn2011, title = {T}}\n", "utf-8")
    assert run("refs.bib -d bibtex,pandoc,typst").stdout.splitlines()[-3:] == [
        "  bibtex  runs with 1 error, 3 entries",
        "  pandoc  ok, 3 entries, 1 with losses",
        "  typst   fails with 2 errors, 0 entries",
    ]


@pytest.mark.parametrize("arguments", ["--html refs.bib", "refs.bib --html", "refs.bib --html -"])
def test_without_a_second_name_the_page_is_printed(arguments):
    assert run(arguments).stdout.startswith("<!DOCTYPE html>")
    assert Path("refs.bib").read_text("utf-8") == MOVING


def test_the_page_is_written_again_and_may_go_with_json():
    assert "The report is in report.html" in run("refs.bib --html report.html").stdout
    result = run("--html report.html refs.bib -d bibtex,typst --json")
    assert (result.exit_code, len(json.loads(result.stdout)["differences"])) == (1, 2)
    assert "forthcoming" in Path("report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--html refs.bib notes.txt", "over refs.bib"),
        ("refs.bib --html refs.bib", "over refs.bib"),
        ("refs.bib --html notes.txt", "over notes.txt"),
        ("--html report.html", "Missing argument"),
        ("", "Missing argument"),
        ("refs.bib --json --html", "cannot both print"),
    ],
)
def test_the_page_replaces_nothing_but_a_page(arguments, cause):
    Path("notes.txt").write_text(MOVING, "utf-8")
    result = run(arguments)
    assert (result.exit_code, cause in result.stderr) == (2, True)
    assert {path.read_text("utf-8") for path in Path().iterdir()} == {MOVING}


@pytest.mark.needs("chromium")
def test_the_keyboard_filters_by_tool(browser):
    browser.open(page_of(MOVING, "bibtex,pandoc,typst"))
    assert browser.value(VISIBLE_LINES) == [5, 7, 13, 22]
    browser.press("Tab", "ArrowRight")
    assert browser.value(VISIBLE_LINES) == []
    assert "No finding affects this tool" in browser.value("document.body.innerText")
    browser.press("ArrowRight")
    assert browser.value(VISIBLE_LINES) == [5, 13]
    browser.press("ArrowRight")
    assert browser.value(VISIBLE_LINES) == [7, 22]
    shown = browser.value("document.body.innerText")
    assert "year      = {forthcoming}," in shown and "Hint: give a year" in shown


@pytest.mark.needs("chromium")
def test_text_from_the_file_stays_text_and_nothing_is_loaded(browser):
    page = page_of(f"@misc{{<i>k, note = {{{MARKUP}}}, note = {{x}}}}\n", "bibtex,biber")
    browser.open(page)
    assert MARKUP in browser.value("document.querySelector('pre').textContent")
    assert browser.value("document.querySelectorAll('img, i, script, pre b, dd b').length") == 0
    assert browser.requests() == [page.as_uri()]


@pytest.mark.needs("chromium")
def test_the_page_follows_a_dark_theme(browser):
    def brightness(style):
        colour = browser.value(f"getComputedStyle(document.body).{style}")
        return sum(map(int, re.findall(r"\d+", colour))) / 3

    page = page_of(MOVING, "bibtex,typst")
    browser.open(page, "dark")
    assert brightness("backgroundColor") < 50 < 200 < brightness("color")
    browser.open(page, "light")
    assert brightness("color") < 50 < 200 < brightness("backgroundColor")


@pytest.mark.slow
@pytest.mark.needs("chromium")
def test_5000_entries_with_a_finding_each(browser):
    fields = ["note = {5%% off %d}", "url = {example.org/%d}"]
    entries = [f"@misc{{k{n}, {fields[n % 2] % n}}}\n" for n in range(5000)]
    browser.open(page_of("".join(entries), "bibtex,pandoc,typst"))
    assert browser.value(VISIBLE_LINES) == list(range(1, 5001))
    browser.press("Tab", "ArrowRight", "ArrowRight", "ArrowRight")
    assert browser.value(VISIBLE_LINES) == list(range(2, 5001, 2))
