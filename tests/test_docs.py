"""Every example in the README and the docs runs, and shows what it really prints."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from bibcomb._cli import cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```$", page.read_text("utf-8"))


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    """The examples are in the current folder, and under docs/examples/ as in a clone."""
    for folder in (tmp_path, tmp_path / "docs/examples"):
        shutil.copytree(ROOT / "docs/examples", folder, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pages_with("pycon")
def test_examples_at_the_prompt(page):
    test = doctest.DocTestParser().get_doctest(
        "\n".join(blocks(page, "pycon")), {}, page.name, None, 0
    )
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert (failed, attempted > 0) == (0, True)


@pages_with("python")
def test_programs(page):
    for program in blocks(page, "python"):
        Path("program.py").write_text(program, "utf-8")
        done = subprocess.run([sys.executable, "program.py"], capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")


def output_of(command):
    arguments = shlex.split(command.rpartition("bibcomb ")[2])
    return CliRunner().invoke(cli, arguments, catch_exceptions=False).stdout


@pages_with("console")
def test_commands(page):
    for example in blocks(page, "console"):
        for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", example):
            assert output_of(command) == shown


def test_the_readme_shows_what_its_first_command_prints():
    assert output_of(blocks(PAGES[0], "sh")[0]) == blocks(PAGES[0], "text")[0]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?ms)^```.*?^```$|`[^`\n]*`", "", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            slugs = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
            assert anchor in slugs


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
