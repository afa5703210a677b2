"""Writing files all or nothing."""

from __future__ import annotations

import errno
import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, NamedTuple

from bibcomb._core.files import Path, open_binary

_NEW_FILE = os.O_WRONLY | os.O_CREAT | os.O_EXCL | getattr(os, "O_BINARY", 0)
_GZIP_FORMAT = 31  # zlib's code for a gzip header and the largest window


class Replacement(NamedTuple):
    """A file, the content that was read from it, and the content that it is to have."""

    path: Path
    before: bytes
    after: bytes


def write_atomically(path: Path, data: bytes | Iterable[bytes]) -> None:
    """Replace the file that `path` leads to. If anything fails, it stays as it was."""
    with _drafted(path, [data] if isinstance(data, bytes) else data) as draft:
        _put_in_place(draft, path)


def replace_files(replacements: Sequence[Replacement]) -> None:
    """Replace all the files, or none if one cannot be written or changed after it was read."""
    with ExitStack() as cleanup:
        drafts = [cleanup.enter_context(_drafted(each.path, [each.after])) for each in replacements]
        for path, before, _ in replacements:
            with open_binary(os.fspath(path)) as stream:
                if stream.read(len(before) + 1) != before:
                    message = "the file changed while bibcomb ran, so no file was replaced"
                    raise OSError(errno.EAGAIN, message, os.fspath(path))
        for draft, each in zip(drafts, replacements, strict=True):
            _put_in_place(draft, each.path)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """An error names the caller's path, and not a draft's."""
    try:
        yield
    except OSError as error:
        error.filename, error.filename2 = os.fspath(path), None
        raise


@contextmanager
def _drafted(path: Path, chunks: Iterable[bytes]) -> Iterator[str]:
    """A temporary file beside the target, with the new content and the target's permissions."""
    target = os.path.realpath(path)
    before = os.stat(target) if os.path.exists(target) else None
    if before and not stat.S_ISREG(before.st_mode):
        raise OSError(errno.EINVAL, "not a regular file", os.fspath(path))
    if before and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    draft = os.path.join(os.path.dirname(target), f".bibcomb-{os.urandom(6).hex()}")
    mode = stat.S_IMODE(before.st_mode) if before else 0o666
    try:
        with _naming(path):
            descriptor = os.open(draft, _NEW_FILE, mode)
        with open(descriptor, "wb") as stream:
            _write(stream, _packed(chunks) if os.fspath(path).endswith(".gz") else chunks, path)
        if before:
            with suppress(PermissionError, AttributeError):
                os.chown(draft, before.st_uid, before.st_gid)
            with _naming(path):
                os.chmod(draft, mode)
        yield draft
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _packed(chunks: Iterable[bytes]) -> Iterator[bytes]:
    import zlib

    packer = zlib.compressobj(wbits=_GZIP_FORMAT)
    yield from map(packer.compress, chunks)
    yield packer.flush()


def _write(stream: IO[bytes], chunks: Iterable[bytes], path: Path) -> None:
    # The chunks may be read from another file, whose errors must keep its name.
    for chunk in chunks:
        with _naming(path):
            stream.write(chunk)
    with _naming(path):
        stream.truncate()
        stream.flush()
        os.fsync(stream.fileno())


def _put_in_place(draft: str, path: Path) -> None:
    target = os.path.realpath(path)
    with _naming(path):
        if not os.path.exists(target) or os.stat(target).st_nlink == 1:
            os.replace(draft, target)
            return
        # A rename would leave the file's other hard links with the old content.
        with open(draft, "rb") as new, open(target, "rb") as stream:
            old, content = stream.read(), new.read()
        try:
            _overwrite(target, content)
        except BaseException:
            _overwrite(target, old)
            raise


def _overwrite(target: str, content: bytes) -> None:
    """Without truncating first, so that a full disk always has room for the old content."""
    with open(target, "r+b") as stream:
        _write(stream, [content], target)
