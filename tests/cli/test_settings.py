import json
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from bibcomb._cli import cli
from bibcomb._cli.settings import SETTINGS, _options_of

ROOT = Path(__file__).parents[2]
BIB = "@article{k, author = {Venn, O.}, title = {On \\apj}, year = 2011}\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "paper/refs").mkdir(parents=True)
    (tmp_path / "paper/refs/a.bib").write_text(BIB)
    monkeypatch.chdir(tmp_path)


def run(arguments, stdin=None):
    return CliRunner().invoke(cli, arguments, input=stdin, catch_exceptions=False)


def codes(flags=""):
    report = json.loads(run(f"check paper/refs/a.bib --json {flags}").stdout)
    return [each["code"] for each in report["diagnostics"]]


def write(name, text):
    Path(name).write_text(text, "utf-8")


def test_settings_are_found_above_the_file_and_flags_win():
    write("paper/bibcomb.toml", 'engine = "pdflatex"\nignore = ["missing-field"]\n')
    assert codes() == ["unknown-command"]
    assert codes("--ignore unknown-command") == codes("--no-settings") == ["missing-field"]


def test_the_nearest_file_that_has_settings_counts_alone():
    write("bibcomb.toml", 'ignore = "missing-field"')
    write("paper/refs/pyproject.toml", '[project]\ndependencies = ["bibcomb"]')
    assert codes() == []
    write("paper/pyproject.toml", '[tool.bibcomb.check]\nengine = "pdflatex"')
    assert codes() == ["missing-field", "unknown-command"]
    write("paper/bibcomb.toml", '\ufeffengine = "pdflatex"\r\ncommands = ["apj"]\r\n')
    assert codes() == ["missing-field"]


def test_a_commands_table_overrules_the_top():
    write("bibcomb.toml", "indent = 8\nstrict = true\n[format]\nindent = 4\n")
    assert "\n    author" in run("format paper/refs/a.bib").stdout
    assert "\n author" in run("format paper/refs/a.bib --indent 1").stdout
    assert run("check paper/refs/a.bib").exit_code == 1


def test_commands_without_a_file_look_in_the_working_folder():
    before = run(["names", "Orla Venn"]).stdout, run("check - --brief", BIB).stdout
    write("bibcomb.toml", 'dialects = ["bibtex"]\nignore = ["missing-field"]')
    assert run(["names", "Orla Venn"]).stdout == run(["names", "Orla Venn", "-d", "bibtex"]).stdout
    assert run(["names", "Orla Venn"]).stdout != before[0]
    assert run("check - --brief", BIB).stdout == "" != before[1]


def test_files_that_stand_alone_each_have_their_own_settings():
    write("b.bib", BIB)
    write("paper/bibcomb.toml", 'ignore = ["missing-field"]\nindent = 1')
    done = run("check --brief --separately --strict paper/refs/a.bib b.bib")
    assert (done.exit_code, [line[:5] for line in done.stdout.splitlines()]) == (1, ["b.bib"])
    run("format -i paper/refs/a.bib b.bib")
    assert "\n author" in Path("paper/refs/a.bib").read_text()
    assert "\n  author" in Path("b.bib").read_text()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('engin = "pdflatex"', '"engin" is no setting; did you mean "engine"?'),
        ("sort_fields = true", 'did you mean "sort-fields"?'),
        ("[chek]\nstrict = true", '"chek" is no command; did you mean "check"?'),
        ("[format]\nstrict = true", '"strict" is no setting for format'),
        ("[fix]\nin-place = true", '"in-place" is no setting for fix'),
        ('strict = "yes"', '"strict" must be true or false'),
        ("ignore = [1]", '"ignore" must be a list of strings'),
        ('engine = "tex"', "'tex' is not one of"),
        ('dialect = "bibre"', "biber"),
        ("strict =", "not valid TOML"),
    ],
)
def test_a_wrong_setting_is_an_error_that_names_the_file(text, words):
    write("bibcomb.toml", text)
    done = run("check paper/refs/a.bib")
    assert done.exit_code == 2
    assert "bibcomb.toml: " in done.stderr
    assert words in done.stderr


def test_a_misspelt_code_is_a_warning():
    write("bibcomb.toml", 'ignore = ["missing-feild"]')
    done = run("check paper/refs/a.bib")
    assert done.exit_code == 0
    assert 'code "missing-feild"; did you mean "missing-field"?' in done.stderr


def test_every_setting_is_an_option_and_is_in_the_manual():
    assert {name for command in cli.commands.values() for name in _options_of(command)} == SETTINGS
    manual = (ROOT / "docs/checking.md").read_text("utf-8")
    assert [name for name in SETTINGS if f"`{name}`" not in manual] == []


def test_each_cause_is_shown_once_with_a_count():
    write("b.bib", "".join(f"@misc{{k{n}, note = {{\\apj β}}}}\n" for n in range(9)))
    lines = run("check b.bib --engine pdflatex --brief").stdout.splitlines()
    assert [line.endswith("(in 9 entries)") for line in lines] == [True, True]
    assert len(run("check b.bib --engine pdflatex --brief --all").stdout.splitlines()) == 18


def hooks():
    """pre-commit's file is a list of flat mappings."""
    items = (ROOT / ".pre-commit-hooks.yaml").read_text().split("\n- ")[1:]
    parsed = [dict(line.strip().split(": ", 1) for line in item.splitlines()) for item in items]
    return {hook["id"]: hook for hook in parsed}


def test_the_hooks_show_what_they_find_and_mend_it():
    write("refs.bib", (ROOT / "docs/examples/refs.bib").read_text("utf-8"))
    check, fix = (hooks()[name] for name in ("bibcomb-check", "bibcomb-fix"))
    assert check["verbose"] == fix["verbose"] == "true"
    checking, fixing = ([*shlex.split(each["entry"])[1:], "refs.bib"] for each in (check, fix))
    assert "missing-comma" in run(checking).stdout
    assert run(fixing).exit_code == 0
    assert run(checking).stdout == ""


def test_a_flag_can_turn_a_setting_off():
    write("bibcomb.toml", "strict = true\n")
    assert run("check paper/refs/a.bib").exit_code == 1
    assert run("check paper/refs/a.bib --no-strict").exit_code == 0


def test_the_heading_of_pyproject_is_explained_in_bibcomb_toml():
    write("bibcomb.toml", "[tool.bibcomb]\nstrict = true\n")
    assert "leave that heading out" in run("check paper/refs/a.bib").stderr


def test_settings_in_another_encoding_are_refused_with_the_cure():
    Path("bibcomb.toml").write_text("strict = true", "utf-16")
    assert "save it as UTF-8" in run("check paper/refs/a.bib").stderr
