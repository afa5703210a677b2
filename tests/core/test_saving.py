import errno
import gzip
import os

import pytest

from bibcomb._core.saving import Replacement, replace_files, write_atomically


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def linked(tmp_path):
    (tmp_path / "a.bib").write_bytes(b"the old text")
    os.link(tmp_path / "a.bib", tmp_path / "b.bib")
    return tmp_path / "a.bib"


def test_hard_links_all_get_the_new_content(linked):
    write_atomically(linked, b"new")
    assert contents(linked.parent) == {"a.bib": b"new", "b.bib": b"new"}


def test_a_linked_file_is_restored_if_writing_fails(linked, monkeypatch):
    outcomes = iter([None, OSError(errno.ENOSPC, "No space left"), None])

    def fsync(_descriptor):
        if error := next(outcomes):
            raise error

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OSError, match=r"No space left.*a\.bib"):
        write_atomically(linked, b"new")
    assert contents(linked.parent) == {"a.bib": b"the old text", "b.bib": b"the old text"}


def test_chunks_that_fail_leave_the_file_alone_and_keep_their_own_error(tmp_path):
    def chunks():
        yield b"new"
        raise FileNotFoundError(errno.ENOENT, "absent", "other.bib")

    (tmp_path / "a.bib").write_bytes(b"old")
    with pytest.raises(OSError, match=r"other\.bib"):
        write_atomically(tmp_path / "a.bib", chunks())
    assert contents(tmp_path) == {"a.bib": b"old"}


def test_a_gz_name_is_packed(tmp_path):
    write_atomically(tmp_path / "a.gz", [b"ne", b"w"])
    replace_files([Replacement(tmp_path / "a.gz", b"new", b"newer")])
    assert gzip.decompress((tmp_path / "a.gz").read_bytes()) == b"newer"


@pytest.mark.parametrize("now", [b"OLD", b"old and more", b""])
def test_no_file_is_replaced_if_one_has_changed(tmp_path, now):
    (tmp_path / "a").write_bytes(b"old")
    (tmp_path / "b").write_bytes(now)
    with pytest.raises(OSError, match=r"changed while.*b'"):
        replace_files([Replacement(tmp_path / name, b"old", b"new") for name in "ab"])
    assert contents(tmp_path) == {"a": b"old", "b": now}
