"""Reading paths and open files, within the limit on their size."""

import errno
import os
from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from typing import IO, Any, TypeGuard, cast

from bibcomb._core.limits import Limits, exceeded
from bibcomb._core.source import Source

Path = str | PathLike[str]
OpenFile = IO[bytes] | IO[str]

_STEP = 1 << 22
# A gzip file that unpacks to more than this is measured before any more of it is kept.
_UNPACKED_ON_TRUST = 1 << 24


def is_open_file(given: object) -> TypeGuard[OpenFile]:
    return hasattr(given, "read") and not isinstance(given, PathLike)


def open_file_name(stream: OpenFile) -> str | None:
    name = getattr(stream, "name", None)
    return name if isinstance(name, str) and name else None


def file_name(path: object) -> str:
    if not isinstance(path, str | bytes | PathLike):
        raise TypeError(f"expected a path or an open file, not {type(path).__name__}")
    name = os.fsdecode(path)
    if "@" in name and ("\n" in name or "{" in name) and not os.path.exists(name):
        raise ValueError(
            "this is the text of a .bib file, not a path: give it to parse() or loads()"
        )
    return name


def each_file(files: Sequence[Any], caller: str) -> Iterator[Any]:
    """Each argument is a path or an open file, or a collection of them."""
    if not files:
        raise TypeError(f"{caller}() needs at least one path")
    for given in files:
        is_one = isinstance(given, str | bytes) or is_open_file(given)
        yield from given if isinstance(given, Iterable) and not is_one else [given]


def file_names(paths: Sequence[Path | Iterable[Path]], caller: str) -> list[str]:
    return [file_name(path) for path in each_file(paths, caller)]


def distinct_files(names: Iterable[str]) -> list[str]:
    """The first name of each file, for one that is named twice or through a link."""
    first: dict[object, str] = {}
    for name in names:
        status = os.stat(name) if os.path.exists(name) else None
        first.setdefault((status.st_dev, status.st_ino) if status and status.st_ino else name, name)
    return list(first.values())


def open_binary(name: str) -> IO[bytes]:
    """A file whose name ends in `.gz` is unpacked as it is read."""
    if name.endswith(".gz"):
        import gzip

        return cast(IO[bytes], gzip.open(name))
    return open(name, "rb")


def read_some(stream: IO[Any], size: int, name: str | None) -> Any:
    if not (name and name.endswith(".gz")):
        return stream.read(size)
    import gzip
    import zlib

    try:
        return stream.read(size)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:  # none of these names the file
        raise OSError(errno.EIO, f"damaged gzip file ({error})", name) from None


def _chunks(stream: IO[Any], name: str | None, limits: Limits) -> Iterator[Any]:
    size = 0
    while chunk := read_some(stream, _STEP, name):
        size += len(chunk)
        check_size(size, name, limits)
        yield chunk


def read_all(stream: IO[bytes], name: str | None, limits: Limits) -> bytes:
    return b"".join(_chunks(stream, name, limits))


def read_file(name: str, limits: Limits) -> bytes:
    with open_binary(name) as stream:
        check_size(os.path.getsize(name), name, limits)
        if name.endswith(".gz") and stream.seekable():
            head = cast(bytes, read_some(stream, _UNPACKED_ON_TRUST, name))
            if len(head) < _UNPACKED_ON_TRUST:
                check_size(len(head), name, limits)
                return head
            del head
            stream.seek(0)
            for _ in _chunks(stream, name, limits):
                pass
            stream.seek(0)
        return read_all(stream, name, limits)


def read_content(file: Path | OpenFile, limits: Limits) -> tuple[str | bytes, str | None]:
    """What a path or an open file holds, and the name under which to report it."""
    if not is_open_file(file):
        path = file_name(file)
        return read_file(path, limits), path
    name = open_file_name(file)
    chunks = list(_chunks(file, name, limits))
    return chunks[0][:0].join(chunks) if chunks else "", name


def check_size(size: int, name: str | None, limits: Limits) -> None:
    if size > limits.input_size:
        raise exceeded(limits, "input_size", "the size of the input", Source("", name), 0)
