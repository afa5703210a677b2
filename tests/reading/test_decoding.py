from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from tests.readings import codes, entries

EXAMPLES = [
    Path(__file__).parents[2] / "docs/examples" / name for name in ("library.bib", "refs.bib")
]
ENTRY = "@book{k, title = {%s}}\n"


def title(document):
    return document.resolve()["k"]["title"]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_saved_another_way_a_file_reads_the_same(path, encoding, newline):
    data = path.read_text("utf-8").replace("\n", newline).encode(encoding)
    document = bibcomb.parse(data)
    assert entries(document.resolve()) == entries(bibcomb.load(path))
    assert document.to_bytes() == data
    assert document.newline == newline
    assert document.has_bom == (encoding in ("utf-8-sig", "utf-16", "utf-32"))


@given(
    st.binary() | st.lists(st.sampled_from([b"\xe9", b"\xc3\xa9", b"\x81", b"a\n"])).map(b"".join)
)
def test_any_bytes_are_written_back_as_they_came(data):
    assert bibcomb.parse(data).to_bytes() == data


@pytest.mark.parametrize(
    ("head", "tail", "encoding"),
    [
        ("% Encoding: Cp1251\n", "", "cp1251"),
        ("% This file was created with JabRef 2.9.\n% Encoding: GBK\n", "", "gbk"),
        ("%% -*- mode: bibtex; coding: koi8-r-unix -*-\n", "", "koi8-r"),
        ("", "@Comment{Local Variables:\ncoding: shift_jis\nEnd:}\n", "shift_jis"),
    ],
)
def test_a_declaration_is_followed(head, tail, encoding):
    document = bibcomb.parse((head + ENTRY % "Приливы" + tail).encode(encoding))
    assert (title(document), document.encoding, codes(document)) == ("Приливы", encoding, [])


def test_the_callers_word_comes_first_and_then_a_bom():
    text = "% Encoding: Cp1251\n" + ENTRY % "Größe"
    assert title(bibcomb.parse(text.encode("mac_roman"), encoding="mac_roman")) == "Größe"
    assert title(bibcomb.parse(text.encode("utf-8-sig"))) == "Größe"


@pytest.mark.parametrize(
    ("data", "expected", "found"),
    [
        ("Größe “x”".encode("cp1252"), "Größe “x”", ["guessed-encoding"]),
        ("CAFÉ” été".encode("cp1252"), "CAFÉ” été", ["guessed-encoding"]),
        ("Größe 潮 ".encode() + b"\x93caf\xe9\x94", "Größe 潮 “café”", ["mixed-encoding"]),
    ],
)
def test_windows_1252_is_the_last_resort(data, expected, found):
    document = bibcomb.parse(ENTRY.encode() % data)
    assert (title(document), codes(document), document.ok) == (expected, found, True)
    assert "encoding=" in document.diagnostics[0].hint


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Приливы и отливы", "cp1251"), ("潮汐表研究", "gbk"), ("タイドテーブル", "shift_jis")],
)
def test_text_that_is_not_western_is_an_error(text, encoding):
    [found] = bibcomb.parse((ENTRY % text).encode(encoding)).diagnostics
    assert (found.code, found.severity, found.column) == ("unknown-encoding", "error", 19)
    assert encoding.removeprefix("cp") in found.hint


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_text_in_another_script_needs_no_bom(encoding):
    document = bibcomb.parse(("% " + "潮汐" * 2000 + "\n" + ENTRY % "Мир").encode(encoding))
    assert (title(document), document.encoding, codes(document)) == ("Мир", encoding, [])


@pytest.mark.parametrize("parts", [("utf-8", "utf-16"), ("utf-16", "utf-8")])
@pytest.mark.parametrize("counts", [(1, 1), (1, 9), (9, 1)])
def test_a_file_joined_from_utf_8_and_utf_16_is_an_error(parts, counts):
    data = b"".join((ENTRY % "x" * n).encode(each) for each, n in zip(parts, counts, strict=True))
    document = bibcomb.parse(data)
    assert "partly UTF-16" in document.diagnostics[0].message
    assert (document.ok, document.to_bytes()) == (False, data)


def test_a_stray_nul_does_not_make_a_short_file_utf_16():
    assert bibcomb.parse(b"a\0b\n").encoding == "utf-8"


def test_a_declaration_that_cannot_be_right_is_reported():
    stale = bibcomb.parse(("% Encoding: Cp1252\n" + ENTRY % "Größe").encode())
    assert codes(stale) == ["doubtful-encoding"]
    wrong = bibcomb.parse(("% Encoding: UTF-8\n" + ENTRY % "Größe").encode("cp1252"))
    assert (title(wrong), codes(wrong)) == ("Größe", ["doubtful-encoding", "guessed-encoding"])


def test_bytes_that_are_not_the_named_encoding_are_an_error():
    [found] = bibcomb.parse(b"\n" + ENTRY.encode() % b"caf\xe9", encoding="utf-8").diagnostics
    assert (found.code, found.line, found.column) == ("wrong-encoding", 2, 22)


@pytest.mark.parametrize(
    ("encoding", "bibtex_reads", "biber_reads"),
    [("utf-8-sig", True, True), ("cp1251", True, False), ("utf-16", False, False)],
)
def test_the_tools_verdicts(encoding, bibtex_reads, biber_reads):
    data = (ENTRY % "Приливы").encode(encoding)
    verdicts = [bibcomb.parse(data, tool, errors="collect").ok for tool in ("bibtex", "biber")]
    assert verdicts == [bibtex_reads, biber_reads]
    assert title(bibcomb.parse(data, "biber", encoding=encoding)) == "Приливы"


def test_writing_keeps_permissions_and_links(tmp_path):
    real, link = tmp_path / "real.bib", tmp_path / "link.bib"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    bibcomb.parse("@a{k,}").write(link)
    assert link.is_symlink()
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("@a{k,}", 0o640)


def test_a_failed_write_leaves_the_original_and_no_litter(tmp_path, monkeypatch):
    def full_disk(_descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "refs.bib"
    path.write_text("old")
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(OSError, match=r"refs\.bib"):
        bibcomb.parse("@a{k,}").write(path)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [("refs.bib", "old")]
