"""Reading and writing files."""

import errno
import os
import stat
from collections.abc import Iterable, Sequence
from contextlib import suppress
from io import IOBase
from os import PathLike
from typing import IO, Any, cast

from bibcomb._core.limits import Limits, exceeded
from bibcomb._core.source import Source

Path = str | PathLike[str]
_STEP = 1 << 22


def file_name(path: object) -> str:
    if not isinstance(path, str | bytes | PathLike):
        advice = ": give what it reads to parse()" if isinstance(path, IOBase) else ""
        raise TypeError(f"expected a path, not {type(path).__name__}{advice}")
    name = os.fsdecode(path)
    if "@" in name and ("\n" in name or "{" in name) and not os.path.exists(name):
        raise ValueError("this is the text of a .bib file, not a path: give it to parse()")
    return name


def file_names(paths: Sequence[Path | Iterable[Path]], caller: str) -> list[str]:
    """Each argument is a path, or a collection of them."""
    if not paths:
        raise TypeError(f"{caller}() needs at least one path")
    names: list[str] = []
    for given in paths:
        if isinstance(given, Iterable) and not isinstance(given, str | bytes | IOBase):
            names += map(file_name, given)
        else:
            names.append(file_name(given))
    return names


def open_binary(name: str) -> IO[bytes]:
    """A file whose name ends in `.gz` is unpacked as it is read."""
    if name.endswith(".gz"):
        import gzip

        return cast(IO[bytes], gzip.open(name))
    return open(name, "rb")


def read_some(stream: IO[Any], size: int, name: str | None) -> Any:
    try:
        return stream.read(size)
    except Exception as error:
        # gzip has three ways to say that an archive is damaged, and none names the file.
        if name and name.endswith(".gz"):
            raise OSError(errno.EIO, f"damaged gzip file ({error})", name) from None
        raise


def read_all(stream: IO[bytes], name: str | None, limits: Limits) -> bytes:
    chunks, size = [], 0
    while chunk := read_some(stream, _STEP, name):
        chunks.append(chunk)
        size += len(chunk)
        check_size(size, name, limits)
    return b"".join(chunks)


def read_file(name: str, limits: Limits) -> bytes:
    with open_binary(name) as stream:
        check_size(os.path.getsize(name), name, limits)
        return read_all(stream, name, limits)


def check_size(size: int, name: str | None, limits: Limits) -> None:
    if size > limits.input_size:
        raise exceeded(limits, "input_size", "the size of the input", Source("", name), 0)


def write_atomically(path: Path, data: bytes) -> None:
    """Replace the file that `path` leads to. If anything fails, it stays as it was."""
    target = os.path.realpath(path)
    if os.fspath(path).endswith(".gz"):
        import gzip

        data = gzip.compress(data)
    before = os.stat(target) if os.path.exists(target) else None
    if before and not stat.S_ISREG(before.st_mode):
        raise OSError(errno.EINVAL, "not a regular file", os.fspath(path))
    if before and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))
    draft = os.path.join(os.path.dirname(target), f".bibcomb-{os.urandom(6).hex()}")
    mode = stat.S_IMODE(before.st_mode) if before else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if before:
            with suppress(PermissionError, AttributeError):
                os.chown(draft, before.st_uid, before.st_gid)
            os.chmod(draft, mode)
        os.replace(draft, target)
    except BaseException as error:
        with suppress(OSError):
            os.unlink(draft)
        if isinstance(error, OSError):
            error.filename, error.filename2 = os.fspath(path), None
        raise
