import gzip
import io
import random
import tracemalloc

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import bibcomb
from bibcomb._loading import streaming
from bibcomb._resolving import resolver
from tests.bench.samples import modern_entry
from tests.generated import any_files
from tests.readings import codes


def in_small_chunks(patch, size=40):
    patch.setattr(streaming, "_CHUNK", size)
    patch.setattr(streaming, "_LOOKAHEAD", 250)


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient", "serde", "bibtex-parse"])
@given(texts=st.lists(any_files, min_size=3, max_size=4), size=st.integers(20, 300))
def test_a_stream_gives_what_load_gives(dialect, texts, size):
    data = "".join(texts).encode()
    whole = bibcomb.parse(data, dialect, errors="collect").resolve(inherit=False)
    assume("macro-used-early" not in codes(whole))
    with pytest.MonkeyPatch.context() as patch:
        in_small_chunks(patch, size)
        stream = bibcomb.iter_records(io.BytesIO(data), dialect, errors="collect")
        records = list(stream)
    assert [(r, r.line) for r in records] == [(r, r.line) for r in whole.records]
    assert stream.diagnostics == list(whole.diagnostics)
    assert (stream.strings, stream.preamble, stream.ok) == (whole.strings, whole.preamble, whole.ok)


@pytest.mark.parametrize(
    ("head", "encoding", "found"),
    [
        ("", "utf-8", []),
        ("", "utf-16", []),
        ("", "cp1252", ["guessed-encoding"]),
        ("% Encoding: latin-1\n", "latin-1", []),
    ],
)
def test_characters_are_not_cut_between_chunks(monkeypatch, head, encoding, found):
    in_small_chunks(monkeypatch, 41)
    text = head + "".join(f"@a{{k{i}, t = {{Größe é}}}}\r\n" for i in range(99))
    stream = bibcomb.iter_records(io.BytesIO(text.encode(encoding)))
    assert [record["t"] for record in stream] == ["Größe é"] * 99
    assert codes(stream) == found


def test_paths_archives_and_text_streams(tmp_path):
    path = tmp_path / "refs.bib.gz"
    path.write_bytes(gzip.compress(b"@a{k, t = s}\n"))
    for source in (path, str(path), io.StringIO("@a{k, t = s}\n")):
        with bibcomb.iter_records(source, strings={"s": "x"}) as stream:
            assert [dict(record) for record in stream] == [{"t": "x"}]
    with pytest.raises(FileNotFoundError):
        bibcomb.iter_records(tmp_path / "none.bib")


def test_records_before_an_error_come_out_before_it_is_raised():
    stream = bibcomb.iter_records(io.StringIO("@a{i,}\n@a{j t}\n@a{k,}\n"), "bibtex")
    assert next(stream).key == "i"
    with pytest.raises(bibcomb.ParseError, match="2:6"):
        next(stream)


def test_a_stream_cannot_look_ahead():
    stream = bibcomb.iter_records(io.StringIO('@a{k, t = s}\n@string{s = "x"}\n'))
    assert ([record["t"] for record in stream], codes(stream)) == (["s"], ["undefined-macro"])


def test_memory_does_not_grow_with_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(streaming, "_CHUNK", 1 << 16)
    monkeypatch.setattr(resolver, "_MEMO_SIZE", 1000)

    def peak(count):
        path, chance = tmp_path / "large.bib", random.Random(1)
        path.write_text("".join(modern_entry(i, chance) for i in range(count)), "utf-8")
        tracemalloc.start()
        try:
            assert sum(1 for _ in bibcomb.iter_records(path)) == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(3000) < 1.5 * peak(750)
