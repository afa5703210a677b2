import json
import os
import pty
import shutil
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest
from click.testing import CliRunner

from bibcomb._cli import cli

EXAMPLES = Path(__file__).parents[2] / "docs/examples"
COMMAND = [sys.executable, "-m", "bibcomb"]
HOSTILE = "@a{[red]k\x1b[2J\x9b,\n  t = {\x1b]0;x\x07[/]\u202e} u = {a & b},\n  t = 2}\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    for path in EXAMPLES.glob("*.bib"):
        shutil.copy(path, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(arguments, stdin=None):
    return CliRunner().invoke(cli, arguments, input=stdin, catch_exceptions=False)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("compare library.bib", 0),
        ("compare library.bib --all", 1),
        ("compare refs.bib -d biber,serde -d lenient", 1),
        ("check library.bib --strict", 0),
        ("check refs.bib", 0),
        ("check refs.bib --strict", 1),
        ("check refs.bib --strict --ignore missing-comma", 0),
        ("check refs.bib --dialect biber", 1),
        ("check refs.bib library.bib --strict --ignore missing-comma", 1),
        ("check refs.bib library.bib --strict --ignore missing-comma --separately", 0),
        ("convert refs.bib --dialect bibtex", 1),
        ("convert refs.bib --dialect bibtex --to jsonl", 1),
        ("fix --check library.bib", 0),
        ("fix --check library.bib refs.bib", 1),
        ("format --check library.bib", 1),
        ("date 2011-02-30", 1),
        ("date -0044", 0),
    ],
)
def test_exit_status(arguments, status):
    assert run(arguments).exit_code == status


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("check none.bib", "none.bib: No such file"),
        ("convert --to jsonl none.bib", "none.bib: No such file"),
        ("compare .", ".: Is a directory"),
        ("convert refs.bib --dialect bibtx", "choose from biber, bibtex,"),
        ("fix refs.bib --encoding utf-9", 'unknown encoding "utf-9"'),
        ("compare refs.bib --dialect biber", "at least two"),
        ("format refs.bib library.bib", "several files need"),
        ("format refs.bib --indent wide", "indent must be"),
        ("fix - --in-place", "--in-place goes with"),
        ("convert refs.bib library.bib --to ast", "only one"),
    ],
)
def test_a_wrong_call_gets_one_line(arguments, words):
    result = run(arguments)
    [line] = result.stderr.splitlines()
    assert (result.exit_code, result.stdout, words in line) == (2, "", True)


def test_compare_as_json():
    data = json.loads(run("compare --json - -d bibtex,biber", "@a{k, t = 1, t = 2}\n").stdout)
    assert data["file"] == "<stdin>"
    assert data["verdicts"]["biber"] == {"ok": True, "entries": 1, "errors": []}
    [difference] = data["differences"]
    assert difference["readings"] == {"bibtex": "1", "biber": "2"}
    names = "kind line key field readings reason hint also is_convention"
    assert list(difference) == names.split()


def test_check_as_json_and_for_editors():
    data = json.loads(run("check --json refs.bib").stdout)
    [found] = data["diagnostics"]
    assert list(found) == [
        "severity",
        "code",
        "message",
        "line",
        "column",
        "hint",
        "file",
        "key",
        "field",
        "offset",
    ]
    assert (data["ok"], found["severity"], found["key"]) == (True, "warning", "venn2011")
    assert run("check --brief refs.bib").stdout == (
        'refs.bib:9:24: warning[missing-comma]: a comma is missing before "title"\n'
    )


@pytest.mark.parametrize("before", ["", "潮汐\t", "word " * 60])
def test_the_caret_stands_under_its_place_within_80_columns(before):
    lines = run("check -", f"@misc{{k, note = {{{before}& {'more ' * 40}}}}}").stdout.splitlines()
    excerpt, caret = next(pair for pair in pairwise(lines) if "^" in pair[1])
    assert excerpt.index("&") + before.count("潮") * 2 == caret.index("^")
    assert max(map(len, lines)) <= 80


def test_a_warning_that_recurs_is_folded():
    text = "".join(f"@misc{{k{i}, note = {{&}}}}\n" for i in range(50))
    assert run("check -", text).stdout.count("^") == 3
    assert "47 more of this kind" in run("check -", text).stdout
    assert run("check --all -", text).stdout.count("^") == 50


def test_so_is_a_difference():
    text = "".join(f"@misc{{k{i}, t = 1 u = {{2}}}}\n" for i in range(50))
    assert run("compare -", text).stdout.count("A comma is missing") == 3


def test_a_diff_is_in_the_files_own_bytes():
    diff = run("format --diff -", b"@A{k,\n  t = {caf\xe9},\n}\n").stdout_bytes
    assert b"\n   t = {caf\xe9},\n" in diff


def test_a_repeated_csl_id_is_reported():
    assert '2 items have the id "1"' in run("convert - --to bib", '[{"id": 1}, {"id": 1}]').stderr


def test_convert_keeps_results_and_diagnostics_apart():
    result = run("convert --to json -", '@string{s = "x"}@preamble{"p"}@A{k, T = s u = {1}}')
    entry = {"key": "k", "type": "a", "fields": {"t": "x", "u": "1"}}
    assert json.loads(result.stdout) == {"entries": [entry], "strings": {"s": "x"}, "preamble": "p"}
    assert "<stdin>:1:42: warning[missing-comma]" in result.stderr


def test_json_lines_are_the_entries_without_inheritance(folder):
    (folder / "more.bib").write_text("@a{k, journal = marine}")
    lines = run("convert --to jsonl library.bib more.bib").stdout.splitlines()
    whole = json.loads(run("convert --no-inherit library.bib more.bib").stdout)
    assert list(map(json.loads, lines)) == whole["entries"]


@pytest.mark.parametrize("to", ["ast", "csl-json", "bibtex-parse", "bibtex-parse-ast"])
def test_every_export_is_reachable(to):
    assert "venn2011" in json.dumps(json.loads(run(f"convert library.bib --to {to}").stdout))


def test_csl_json_and_back():
    bib = run("convert - --to bib", run("convert library.bib --to csl-json").stdout).stdout
    assert "@article{venn2011," in bib


def test_fix_prints_diffs_and_replaces(folder):
    before = (folder / "refs.bib").read_text("utf-8")
    printed = run("fix refs.bib")
    assert "refs.bib:9:24" in printed.stderr
    assert "+  author  = {Orla Venn},\n" in run("fix --diff refs.bib").stdout
    assert (folder / "refs.bib").read_text("utf-8") == before
    assert run("fix --in-place refs.bib").stdout == ""
    assert (folder / "refs.bib").read_text("utf-8") == printed.stdout != before


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-8-sig"])
def test_format_in_place_keeps_encoding_and_line_ends(folder, encoding):
    (folder / "a.bib").write_bytes("@A{k,u=1,\r\nT={é}}\r\n".encode(encoding))
    run("format -i a.bib --indent tab --field-order t --no-trailing-comma")
    expected = "@a{k,\r\n\tt = {é},\r\n\tu = 1\r\n}\r\n"
    assert (folder / "a.bib").read_bytes() == expected.encode(encoding)


def test_names_and_dates_side_by_side():
    rows = [line.split() for line in run(["names", "Émile Zola"]).stdout.splitlines()]
    assert rows[0] == ["bibtex", "biber", "lenient"]
    assert ["1", "prefix", "Émile"] in rows
    data = json.loads(run(["date", "--json", "4 March 2011"]).stdout)
    assert (data["biber"]["value"], data["lenient"]["value"]["text"]) == (None, "2011-03-04")


def test_dialects():
    listed = {each["name"]: each["aliases"] for each in json.loads(run("dialects --json").stdout)}
    assert (listed["bibtex"], len(listed)) == (["strict"], 10)


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        arguments, stdout=theirs, stderr=theirs, env=os.environ | {"TERM": "xterm"}
    )
    os.close(theirs)
    output = b""
    with open(ours, "rb", buffering=0) as terminal, pytest.raises(OSError):  # EIO marks the end
        while chunk := terminal.read(4096):
            output += chunk
    process.wait()
    return output.decode()


@pytest.mark.skipif(sys.platform != "linux", reason="reads a Linux pseudo-terminal to its end")
@pytest.mark.parametrize("command", ["check", "compare", "convert", "format", "fix"])
def test_text_from_a_file_stays_text_on_a_terminal(folder, command):
    (folder / "a.bib").write_text(HOSTILE, "utf-8")
    shown = on_a_terminal(*COMMAND, command, "a.bib")
    assert "[red]k" in shown
    assert not any(sign in shown for sign in ("\x1b[2J", "\x1b]", "\x07", "\x9b", "\u202e"))


@pytest.mark.skipif(sys.platform != "linux", reason="reads a Linux pseudo-terminal to its end")
def test_a_progress_bar_shows_on_a_terminal_and_not_in_a_pipe():
    program = (
        "import time; from bibcomb._cli import output; output._PATIENCE = 0\n"
        "with output.progress('Working', 10) as advance: advance(5); time.sleep(0.5)"
    )
    assert "50%" in on_a_terminal(sys.executable, "-c", program)
    piped = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    assert piped.stdout + piped.stderr == b""


def test_a_closed_pipe_ends_it_quietly(folder):
    (folder / "a.bib").write_text("".join(f"@a{{k{i}, t = 1}}\n" for i in range(20_000)))
    pipe = subprocess.PIPE
    with subprocess.Popen(
        [*COMMAND, "convert", "--to", "jsonl", "a.bib"], stdout=pipe, stderr=pipe
    ) as process:
        assert process.stdout.readline().startswith(b'{"key": "k0"')
        process.stdout.close()
        assert process.stderr.read() == b""
