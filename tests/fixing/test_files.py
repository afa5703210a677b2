"""Several files as one bibliography, and replacing them, by the library and by the command."""

from pathlib import Path

import pytest
from click.testing import CliRunner

import bibcomb
from bibcomb._cli import cli, rewriting
from bibcomb._fixing import rounds


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(*texts):
    paths = [Path(f"{name}.bib") for name in "abc"[: len(texts)]]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text, "utf-8")
    return paths


def read(paths):
    return [path.read_text("utf-8") for path in paths]


def run(arguments):
    return CliRunner().invoke(cli, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (["@string{s = {S}}", "@a{k, t = s, crossref = {p}}", "@a{p,}"], None),
        (["@a{k, crossref = {p q}}", "@a{p q,}"], ["@a{k, crossref = {p-q}}", "@a{p-q,}"]),
        (["@a{k,}", "@b{k,}", "@a{k-2,}"], ["@a{k,}", "@b{k-3,}", "@a{k-2,}"]),
        (["@a{k, t = 1}", "@a{k, t = 1}"], ["@a{k, t = 1}", "% (at)a{k, t = 1}"]),
        (["@string{s = {&}}", "@a{k, title = s}"], ["@string{s = {\\&}}", "@a{k, title = s}"]),
        (["@string{a\\b = 1}", "@a{k, t = a\\b}"], ["@string{ab = 1}", "@a{k, t = ab}"]),
        (["@string{June = 6}", "@a{k, month = June}"], None),
    ],
)
def test_macros_and_keys_hold_across_files(before, after):
    paths = write(*before)
    results = bibcomb.fix_files(paths, unsafe=True)
    assert [result.text for result in results.values()] == (after or before)
    assert (list(results), read(paths)) == ([*map(str, paths)], before)
    for name, result in results.items():
        assert result.diagnostics == ()
        assert {found.file for found in result.repairs} <= {name}
    assert run(["fix", "-i", "--unsafe", *map(str, paths)]).exit_code == 0
    assert read(paths) == (after or before)


def test_a_macro_of_a_later_file_is_not_moved():
    paths = write("@a{k, t = s}", "@string{s = {S}}")
    first, second = bibcomb.fix_files(*paths).values()
    assert (first.repairs, second.repairs, first.ok) == ((), (), True)
    assert [found.code for found in first.diagnostics] == ["macro-used-early"]
    bibcomb.fix_files(*paths, unsafe=True, in_place=True)
    assert read(paths) == ["@string{s = {S}}\n@a{k, t = s}", "@string{s = {S}}"]


def test_unrelated_files_can_be_mended_separately():
    paths = write("@a{k}", "@b{k}")
    run("fix -i --separately a.bib b.bib")
    assert read(paths) == ["@a{k,}", "@b{k,}"]


def test_a_file_that_is_named_twice_counts_once_and_keeps_its_links():
    paths = write("@a{k}")
    Path("link.bib").hardlink_to("a.bib")
    assert list(bibcomb.fix_files("a.bib", "./a.bib", "link.bib")) == ["a.bib"]
    run("fix -i a.bib ./a.bib link.bib")
    assert read([*paths, Path("link.bib")]) == ["@a{k,}"] * 2


def test_no_file_is_replaced_if_one_cannot_be_read():
    paths = write("@a{k}", "%PDF-1.5\n@x")
    with pytest.raises(bibcomb.ParseError, match=r"b\.bib"):
        bibcomb.fix_files(paths, in_place=True)
    result = run("fix -i a.bib b.bib")
    assert (result.exit_code, "no file was mended" in result.stderr) == (1, True)
    assert read(paths)[0] == "@a{k}"


def edit_meanwhile(monkeypatch, module, function):
    original = getattr(module, function)

    def editing(*arguments):
        Path("b.bib").write_text("@a{new,}", "utf-8")
        return original(*arguments)

    monkeypatch.setattr(module, function, editing)


@pytest.mark.parametrize("command", ["fix", "format"])
def test_the_command_refuses_a_file_that_changed_meanwhile(monkeypatch, command):
    paths = write("@A{k,t=1,,}", "@A{j,t=1,,}")
    edit_meanwhile(monkeypatch, rewriting, "parse_named")
    result = run(f"{command} -i a.bib b.bib")
    assert (result.exit_code, "b.bib: the file changed" in result.stderr) == (2, True)
    assert read(paths) == ["@A{k,t=1,,}", "@a{new,}"]


def test_the_library_refuses_a_file_that_changed_meanwhile(monkeypatch):
    paths = write("@a{k}", "@a{j}")
    edit_meanwhile(monkeypatch, rounds, "plan_keys")
    with pytest.raises(OSError, match="changed"):
        bibcomb.fix_files(paths, in_place=True)
    assert read(paths) == ["@a{k}", "@a{new,}"]


def test_the_command_marks_visible_repairs_and_names_flags():
    write("@a{k,, month = June, journal = cacm, pages = {1-2}}")
    result = run("fix --advice a.bib")
    assert result.stdout == "@a{k, month = jun, journal = cacm, pages = {1--2}}"
    lines = result.stderr.splitlines()
    assert [line.endswith(rewriting.VISIBLE_MARK) for line in lines] == [False, True, True, False]
    assert ("--unsafe" in lines[-1], "unsafe=" in lines[-1], result.exit_code) == (True, False, 0)


def test_the_command_mends_for_other_tools():
    write("@misc(k, year = 2011, month = {June})\n")
    assert run("fix --for typst,pandoc a.bib").stdout == "@misc{k, year = 2011, month = jun}\n"
    result = run("fix --for tipst a.bib")
    assert (result.exit_code, "typst" in result.stderr) == (2, True)
