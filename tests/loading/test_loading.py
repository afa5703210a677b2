import gzip
import io
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import bibcomb
from bibcomb import Limits
from tests.readings import codes, entries, resolved


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def test_files_share_their_strings_in_order(write):
    first = write("a.bib", '@string{s = "one"}\n@preamble{"P"}\n@a{i, t = s}\n')
    second = write("b.bib", '@a{j, t = s # u}\n@string{s = "two"}\n@a{k, t = s}\n')
    bib = bibcomb.load(first, str(second), dialect="bibtex", strings={"U": "!"})
    assert [record["t"] for record in bib.records] == ["one", "one!", "two"]
    assert (bib.strings, bib.preamble) == ({"u": "!", "s": "two"}, "P")
    assert (bib["K"].file, bib["K"].line) == (str(second), 3)
    assert bibcomb.load([first, second]).records[2] == bib["k"]


@pytest.mark.parametrize(("dialect", "kept"), [("bibtex", 1), ("biber", 1), ("lenient", 2)])
def test_a_key_repeated_in_a_later_file(write, dialect, kept):
    paths = write("a.bib", "@a{k, t = 1}\n"), write("b.bib", "\n@a{k, t = 2}\n")
    bib = bibcomb.load(*paths, dialect=dialect, errors="collect")
    [found] = bib.diagnostics
    assert (found.code, found.file, found.line) == ("repeated-key", str(paths[1]), 2)
    assert (len(bib.records), bib["k"]["t"]) == (kept, "1")


@pytest.mark.parametrize(
    ("dialect", "finds"), [("bibtex", True), ("biber", False), ("lenient", True)]
)
def test_keys_match_by_the_dialects_rule(dialect, finds):
    assert ("VENN" in resolved("@a{Venn, t = 1}\n", dialect)) is finds


def test_only_lenient_collects_by_default():
    assert not bibcomb.parse("@{").ok
    for dialect in ("strict", "biblatex"):
        with pytest.raises(bibcomb.ParseError, match=r"1:2: error\[missing-type\]") as raised:
            bibcomb.parse("@{", dialect)
        assert pickle.loads(pickle.dumps(raised.value)).diagnostics == raised.value.diagnostics


def test_resolve_keeps_the_documents_choice():
    text = "@a{k, crossref = {nowhere}}\n"
    assert not bibcomb.parse(text, "bibtex", errors="collect").resolve().ok
    with pytest.raises(bibcomb.ParseError, match="missing-crossref"):
        bibcomb.parse(text, "bibtex").resolve()


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda path: bibcomb.load(path.with_name("none.bib")), FileNotFoundError, "none.bib"),
        (lambda path: bibcomb.load(path.parent), OSError, "Is a directory"),
        (lambda path: bibcomb.load(path, dialect="bibtx"), ValueError, "biber, bibtex, "),
        (lambda path: bibcomb.load(path, errors="ignore"), ValueError, '"raise" or "collect"'),
        (lambda path: bibcomb.load(path, encoding="utf-9"), LookupError, "utf-9"),
        (lambda path: bibcomb.load(path.read_text()), ValueError, r"give it to parse\(\)"),
        (lambda path: bibcomb.load(), TypeError, "at least one path"),
        (lambda path: bibcomb.parse(path), TypeError, "parse_file"),
        (lambda path: bibcomb.parse(str(path)), bibcomb.ParseError, "parse_file"),
        (lambda path: bibcomb.load(path, "biber"), TypeError, "dialect='biber'"),
        (
            lambda path: bibcomb.load(path, bibcomb.get_dialect("biber")),
            TypeError,
            "dialect='biber'",
        ),
        (lambda path: bibcomb.load(path, "absent.bib"), FileNotFoundError, "absent.bib"),
        (lambda path: bibcomb.load(0), TypeError, "expected a path or an open file, not int"),
        (
            lambda path: bibcomb.iter_records([path]),
            TypeError,
            "expected a path or an open file, not list",
        ),
        (lambda path: bibcomb.load(path, limits={"depth": 3}), TypeError, "bibcomb.Limits"),
        (lambda path: Limits(depth=None), ValueError, "depth must be a number"),
        (lambda path: bibcomb.load(path, strings={"p": 1}), TypeError, "strings must map"),
        (lambda path: bibcomb.parse(None), TypeError, "not NoneType"),
    ],
)
def test_a_wrong_call_gets_one_clear_message(write, call, error, words):
    with pytest.raises(error, match=words):
        call(write("refs.bib", "@a{k, t = 1}\n"))


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.5\n%\xe2\xe3\n@x{\x01,a=1}", "PDF"),
        (b"TY  - JOUR\nAU  - Venn, Orla\nER  - \n", "RIS"),
        (b'[\n  {"id": "k", "note": "a@b.org"}\n]', "CSL-JSON"),
        (b"<!DOCTYPE html>\n<style>@media (x) {a{b:c}}</style>", "HTML"),
        (b"\\begin{thebibliography}{1}\n\\bibitem{k} x", ".bbl"),
        (gzip.compress(b"@a{k,}", mtime=0), "compressed"),
        ("no-such-file.bib", "file name"),
    ],
)
@pytest.mark.parametrize("dialect", ["bibtex", "lenient"])
def test_another_kind_of_file_is_named(content, kind, dialect):
    [found] = bibcomb.parse(content, dialect, errors="collect").diagnostics
    assert (found.code, found.severity) == ("not-a-bib-file", "error")
    assert kind in found.message


def test_entries_in_a_web_page_are_still_read():
    assert list(resolved("<html><pre>\n@a{k, t = 1}\n</pre></html>")) == ["k"]


@pytest.mark.parametrize(
    ("declaration", "dialect"),
    [
        ("@Comment{jabref-meta: databaseType:biblatex;}", "biber"),
        ("@Comment{jabref-meta: databaseType:bibtex;}", "bibtex"),
        ("@Comment{Local Variables:\nbibtex-dialect: BibTeX\nEnd:}", "bibtex"),
        ("% -*- bibtex-dialect: biblatex -*-", "biber"),
        ("% bibtex-dialect: other", "lenient"),
        ("", "lenient"),
    ],
)
def test_auto_follows_the_files_declaration(write, declaration, dialect):
    path = write("refs.bib", f"@a{{k, t = 1}}\n{declaration}\n")
    assert bibcomb.parse_file(path, "auto").dialect.name == dialect
    assert bibcomb.load(path, dialect="auto").dialect.name == dialect


def test_a_gzip_file_is_unpacked_and_a_damaged_one_named(tmp_path):
    path, data = tmp_path / "refs.bib.gz", gzip.compress(b"@a{k, t = 1}\n")
    path.write_bytes(data)
    assert list(bibcomb.load(path)) == ["k"]
    path.write_bytes(data[:-6])
    with pytest.raises(OSError, match=r"damaged gzip file.*refs\.bib\.gz"):
        bibcomb.load(path)


DOUBLING = '@string{a = "xxxxxxxx"}\n' + "@string{a = a # a}\n" * 60
LARGE_MACRO = f'@string{{a = "{"x" * 10**6}"}}\n' + "".join(
    f"@a{{k{i}, t = a}}\n" for i in range(999)
)


@pytest.mark.parametrize("dialect", ["biber", "lenient", "serde", "intellij"])
@pytest.mark.parametrize(
    ("text", "limits", "name"),
    [
        pytest.param("@a{k, t = " + "{" * 10_001 + "}" * 10_001 + "}", None, "depth", id="deep"),
        pytest.param(DOUBLING, None, "expansion", id="doubling"),
        pytest.param(LARGE_MACRO, None, "expansion", id="large macro"),
        ("@a{k, t = {{{x}}}}", Limits(depth=2), "depth=2"),
        ("@a{k, t = {123456}}", Limits(value_size=5), "value_size=5"),
        ('@a{k, t = "123" # "456"}', Limits(value_size=5), "value_size=5"),
        ("@a{k, t = 1}", Limits(input_size=5), "input_size=5"),
    ],
)
def test_past_a_limit_even_collecting_raises(text, limits, name, dialect):
    with pytest.raises(bibcomb.ParseError, match=f"limit-exceeded.*{name}"):
        bibcomb.parse(text, dialect, errors="collect", limits=limits).resolve()


def test_at_a_limit_all_is_well():
    bib = bibcomb.parse("@a{k, t = {{x}}}", limits=Limits(depth=2, value_size=3)).resolve()
    assert bib["k"]["t"] == "{x}"


def test_refiners_have_limits_too():
    deep = "{" * 20 + "x" + "}" * 20
    for refine in (bibcomb.parse_names, bibcomb.parse_literals, bibcomb.to_unicode):
        with pytest.raises(bibcomb.ParseError, match="depth=10"):
            refine(deep, limits=Limits(depth=10))
    with pytest.raises(bibcomb.ParseError, match="value_size=3"):
        bibcomb.parse_date("2011", limits=Limits(value_size=3))


def test_a_long_chain_of_later_macros_needs_no_recursion():
    chain = "".join(f"@string{{m{i} = m{i + 1}}}\n" for i in range(3000))
    bib = resolved("@a{k, t = m0 # c}\n" + chain + '@string{m3000 = "end"}@string{c = c # "!"}')
    assert bib["k"]["t"] == "endc!"
    assert set(codes(bib)) == {"macro-used-early", "undefined-macro"}


def test_text_from_a_file_reaches_a_message_as_text():
    [found] = resolved("@a{k, t = 1 \x1b[2J}\n", "bibtex").diagnostics
    assert "\\x1b" in str(found)
    assert str(found).isprintable()


def test_threads_share_a_dialect():
    damaged = (Path(__file__).parents[2] / "docs/examples/refs.bib").read_text("utf-8")
    texts = [damaged + "@a{k, t = {{" * count for count in range(40)]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(lambda text: entries(resolved(text)), texts))
    assert together == [entries(resolved(text)) for text in texts]


def test_open_files_are_read_like_paths(tmp_path):
    path = tmp_path / "refs.bib"
    path.write_bytes("@a{k, t = s # {é}}\n".encode("cp1252"))
    with path.open("rb") as stream:
        bib = bibcomb.load(io.StringIO('@string{s = "caf"}'), [stream])
        assert not stream.closed
    assert (bib["k"]["t"], bib["k"].file) == ("café", str(path))
    assert bibcomb.parse_file(io.BytesIO(b"@a{k,}")).dumps() == "@a{k,}"
    assert len(bibcomb.load(io.StringIO())) == 0


def test_loads_is_parse_and_resolve():
    bib = bibcomb.loads("@a{k, t = s, month = jan}", "biber", strings={"s": "Salt"})
    assert dict(bib["k"]) == {"t": "Salt", "month": "1"}
