import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from bibcomb._cli import cli


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.bib").write_text("@misc{a, doi = {10.5555/a}}\n\n@misc{b, title = {B}}\n")
    Path("b.bib").write_text("@misc{b, title = {Other}}\n\n@misc{c, doi = {10.5555/a}}\n")
    Path("paper.tex").write_text("\\cite{c}\n% \\cite{a}\n")


def run(*arguments):
    result = CliRunner().invoke(cli, arguments, catch_exceptions=False)
    return result.exit_code, result.stdout, result.stderr


def test_select_prints_what_is_cited():
    assert run("select", "a.bib", "b.bib", "--cited", "paper.tex", "--keys", "b") == (
        0,
        "@misc{b, title = {B}}\n\n@misc{c, doi = {10.5555/a}}\n",
        "",
    )


def test_select_names_the_keys_that_no_file_has():
    status, out, said = run("select", "a.bib", "--cited=paper.tex", "--keys=b,x", "-o", "out.bib")
    assert (status, out, Path("out.bib").read_text()) == (1, "", "@misc{b, title = {B}}\n")
    assert said.splitlines() == [
        'paper.tex:1:1: error[unknown-citation]: "c" is cited, but no entry has that key',
        'error: no entry has the key "x"',
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["select", "a.bib"], "--cited FILE or --keys"),
        (["select", "a.bib", "--cited", "gone.aux"], "gone.aux: No such file"),
        (["select", "a.bib", "--cited", "paper.tex", "-o", "paper.tex"], "would replace"),
        (["merge", "a.bib", "gone.bib", "-o", "a.bib"], "gone.bib: No such file"),
    ],
)
def test_wrong_calls(arguments, words):
    status, out, said = run(*arguments)
    assert (status, out) == (2, "")
    assert words in said


def test_merge_reports_each_change():
    status, out, said = run("merge", "a.bib", "b.bib", "--deduplicate", "-o", "a.bib")
    assert (status, out) == (0, "")
    assert Path("a.bib").read_text() == (
        "@misc{a, doi = {10.5555/a}, ids = {c}}\n\n@misc{b, title = {B}}\n\n"
        "@misc{b-2, title = {Other}}\n"
    )
    assert [line.split("]")[0] for line in said.splitlines()] == [
        "b.bib:1:7: warning[merge-renamed-key",
        "b.bib:3:1: warning[merge-dropped-duplicate",
    ]


def test_merge_refuses_another_kind_of_file():
    Path("c.json").write_text(json.dumps([{"id": "k", "type": "book"}]))
    status, out, said = run("merge", "a.bib", "c.json")
    assert (status, out) == (1, "")
    assert "c.json:1:1: error" in said


@pytest.mark.parametrize("shape", ["json", "jsonl"])
def test_convert_takes_our_own_json_back(shape):
    Path("a.json").write_text(run("convert", "a.bib", "--to", shape)[1])
    assert run("convert", "a.json", "--to", "bib") == run("format", "a.bib")


@pytest.mark.parametrize("asked", ["--keys=a,typo", "--cited=blank.tex"])
def test_select_replaces_no_input_after_a_slip(asked):
    Path("blank.tex").write_text("")
    before = Path("a.bib").read_text()
    status, _, said = run("select", "a.bib", asked, "-o", "a.bib")
    assert (status, Path("a.bib").read_text()) == (1, before)
    assert "left as it was" in said
