import gzip
import io
import tracemalloc

import pytest

import bibcomb
from bibcomb._core import files


@pytest.fixture
def packed_blanks(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "_STEP", 10_000)
    monkeypatch.setattr(files, "_UNPACKED_ON_TRUST", 100_000)
    path = tmp_path / "refs.bib.gz"
    path.write_bytes(gzip.compress(b" " * 5_000_000 + b"@a{k,}"))
    return path


def test_a_gzip_file_past_the_limit_is_refused_without_being_held(packed_blanks):
    load, limits = bibcomb.load, bibcomb.Limits(input_size=4_000_000)
    load(io.StringIO())  # so that no import is counted
    tracemalloc.start()
    with pytest.raises(bibcomb.ParseError, match="input_size=4000000"):
        load(packed_blanks, limits=limits)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1_000_000


def test_a_large_gzip_file_within_the_limit_is_read_whole(packed_blanks):
    assert len(bibcomb.parse_file(packed_blanks).dumps()) == 5_000_006


def test_a_lack_of_memory_is_not_called_damage():
    class Exhausted:
        def read(self, _size):
            raise MemoryError

    with pytest.raises(MemoryError):
        files.read_some(Exhausted(), 1, "refs.bib.gz")
