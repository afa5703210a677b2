"""The ways in: `parse`, `parse_file`, `load` and `loads`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from bibcomb._core.collector import collector_paused
from bibcomb._core.diagnostics import Diagnostic, ParseError
from bibcomb._core.files import OpenFile, Path, check_size, each_file, read_content
from bibcomb._core.limits import Limits, limits_or_default
from bibcomb._core.nodes import Entry, Preamble, StringDef
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect, ErrorPolicy
from bibcomb._dialect.registry import DEFAULT_DIALECT, DialectError, get_dialect
from bibcomb._loading.document import Document, reading_of
from bibcomb._reading.reader import Reader, Reading

if TYPE_CHECKING:
    from bibcomb._reading.decoding import Decoded
    from bibcomb._resolving.bibliography import Bibliography
    from bibcomb._resolving.context import Commands
    from bibcomb._resolving.inheritance import Schema

AUTO = "auto"


def parse(
    text: str | bytes,
    dialect: str | Dialect = DEFAULT_DIALECT,
    *,
    errors: ErrorPolicy | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> Document:
    """Parse the text of a .bib file into a tree that keeps every character.

    Args:
        text: The content of the file, as text or as bytes.
        dialect: As in `load`.
        errors: As in `load`.
        encoding: As in `load`.
        limits: As in `load`.

    Returns:
        The document. Its `resolve()` gives the records.

    Raises:
        ParseError: As in `load`, for the syntax alone.
        LookupError: The dialect or the encoding is unknown.
    """
    return parse_named(check_text(text), None, dialect, errors, encoding, limits)


def parse_file(
    path: Path | OpenFile,
    dialect: str | Dialect = DEFAULT_DIALECT,
    *,
    errors: ErrorPolicy | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> Document:
    """Parse a .bib file into a tree that keeps every character.

    Args:
        path: A path (`.gz` too) or an open file.
        dialect: As in `load`.
        errors: As in `load`.
        encoding: As in `load`.
        limits: As in `load`.

    Returns:
        The document. Its `resolve()` gives the records.

    Raises:
        ParseError: As in `load`, for the syntax alone.
        OSError: The file cannot be read.
        LookupError: The dialect or the encoding is unknown.
    """
    content, name = read_content(path, limits_or_default(limits))
    return parse_named(content, name, dialect, errors, encoding, limits)


def load(
    *paths: Path | OpenFile | Iterable[Path | OpenFile],
    dialect: str | Dialect = DEFAULT_DIALECT,
    errors: ErrorPolicy | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
    inherit: bool | str | Schema = True,
    strings: Mapping[str, str] | None = None,
    commands: Commands | None = None,
) -> Bibliography:
    r"""Read one or more files, in order, into one bibliography, as one run of the tool would.

    Args:
        paths: Paths (`.gz` too), open files or `StringIO`s, or collections of them. Later files
            see the `@string`s and keys of earlier ones.
        dialect: The tool whose reading you want, by name or as a `Dialect`. `"auto"` takes the
            one that the file declares for Emacs or JabRef, and else the default.
        errors: `"raise"` fails if there is any error, and `"collect"` goes on as the tool does.
            Left out, `lenient` collects and the other dialects raise.
        encoding: The encoding of the bytes. Left out, it is detected.
        limits: Bounds on the size and nesting of the input.
        inherit: How `crossref` and `xdata` are followed: `True` for the dialect's own rule,
            `False`, `"bibtex"`, `"biblatex"` or a `Schema`.
        strings: Your own macros by name, as if they were defined before the first file.
        commands: Your own TeX commands, for `Record.text` and its like: definitions as a preamble
            has them (`r"\newcommand{\ml}{Marine Letters}"`), or a mapping of name to text.

    Returns:
        A mapping of key to `Record`, with the diagnostics of all the files.

    Raises:
        ParseError: There is an error and `errors` is `"raise"`, or a limit is passed.
        OSError: A file cannot be read.
        LookupError: The dialect or the encoding is unknown.
    """
    from bibcomb._resolving.bibliography import resolve

    limits = limits_or_default(limits)
    _refuse_dialect_as_path(paths[1:])
    inputs = [read_content(file, limits) for file in each_file(paths, "load")]
    chosen, documents = parse_together(inputs, dialect, encoding, limits)
    del inputs
    readings = [reading_of(document) for document in documents]
    policy = error_policy(errors, chosen)
    with collector_paused():
        return resolve(readings, chosen, policy, limits, inherit, strings, commands)


def loads(
    text: str | bytes,
    dialect: str | Dialect = DEFAULT_DIALECT,
    *,
    errors: ErrorPolicy | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
    inherit: bool | str | Schema = True,
    strings: Mapping[str, str] | None = None,
    commands: Commands | None = None,
) -> Bibliography:
    """Read the text of a .bib file into a bibliography: `parse(text).resolve()` in one call.

    Args:
        text: The content of the file, as text or as bytes.
        dialect: As in `load`.
        errors: As in `load`.
        encoding: As in `load`.
        limits: As in `load`.
        inherit: As in `load`.
        strings: As in `load`.
        commands: As in `load`.

    Returns:
        A mapping of key to `Record`.

    Raises:
        ParseError: As in `load`.
        LookupError: The dialect or the encoding is unknown.
    """
    document = parse(text, dialect, errors=errors, encoding=encoding, limits=limits)
    return document.resolve(inherit, strings, commands=commands)


def _refuse_dialect_as_path(paths: Iterable[object]) -> None:
    """`parse` takes the dialect as its second argument, so people try that with `load` too."""
    for given in paths:
        name = given.name if isinstance(given, Dialect) else None
        if isinstance(given, str) and not os.path.exists(given):
            with suppress(DialectError):
                name = given if given == AUTO else get_dialect(given).name
        if name:
            raise _DialectAsPathError(
                f"{name!r} is a dialect, not a file: load() takes any number of files, so write "
                f"load(..., dialect={name!r})"
            )


class _DialectAsPathError(TypeError, FileNotFoundError):
    """A wrong call, and for a caller who did mean a file of that name, a missing file."""


def check_text(text: str | bytes) -> str | bytes:
    """Refuse what is not the content of a file. A path is the usual slip."""
    if isinstance(text, bytearray | memoryview):
        return bytes(text)
    if isinstance(text, os.PathLike):
        raise TypeError("this is a path, not text: read files with parse_file() or load()")
    if not isinstance(text, str | bytes):
        raise TypeError(f"expected the text or bytes of a .bib file, not {type(text).__name__}")
    if isinstance(text, str) and text[-4:].lower() == ".bib" and os.path.isfile(text):
        raise ParseError(foreign_format_diagnostics(Reading(Source(text), [], [])))
    return text


def error_policy(errors: ErrorPolicy | None, dialect: Dialect) -> ErrorPolicy:
    if errors not in (None, "raise", "collect"):
        raise ValueError(f'errors must be "raise" or "collect", not {errors!r}')
    return errors or dialect.errors


def choose_dialect(
    dialect: str | Dialect, contents: Iterable[str | bytes], encoding: str | None
) -> Dialect:
    """The named dialect. For "auto", the first that the contents declare, or the default."""
    if dialect != AUTO:
        return get_dialect(dialect)
    from bibcomb._reading.sniffing import declared_dialect

    default = get_dialect(DEFAULT_DIALECT)
    for content in contents:
        if name := declared_dialect(_decode(content, encoding, default)[0]):
            with suppress(DialectError):
                return get_dialect(name)
    return default


def parse_named(
    content: str | bytes,
    name: str | None,
    dialect: str | Dialect,
    errors: ErrorPolicy | None,
    encoding: str | None,
    limits: Limits | None,
    keys: set[str] | None = None,
) -> Document:
    limits = limits_or_default(limits)
    check_size(len(content), name, limits)
    chosen = choose_dialect(dialect, [content], encoding)
    policy = error_policy(errors, chosen)
    text, decoded = _decode(content, encoding, chosen)
    document = read_document(Source(text, name), chosen, policy, limits, decoded, keys)
    if policy == "raise" and not document.ok:
        raise ParseError(document.diagnostics)
    return document


def parse_together(
    inputs: Sequence[tuple[str | bytes, str | None]],
    dialect: str | Dialect,
    encoding: str | None,
    limits: Limits,
) -> tuple[Dialect, list[Document]]:
    """Parse named contents as one run of a tool would, collecting errors."""
    chosen = choose_dialect(dialect, (content for content, _ in inputs), encoding)
    keys: set[str] = set()
    return chosen, [
        parse_named(content, name, chosen, "collect", encoding, limits, keys)
        for content, name in inputs
    ]


def _decode(
    content: str | bytes, encoding: str | None, dialect: Dialect
) -> tuple[str, Decoded | None]:
    if isinstance(content, str):
        return content, None
    from bibcomb._reading.decoding import decode

    decoded = decode(content, encoding, dialect)
    return decoded.text, decoded


def read_document(
    source: Source,
    dialect: Dialect,
    errors: ErrorPolicy,
    limits: Limits,
    decoded: Decoded | None = None,
    keys: set[str] | None = None,
) -> Document:
    """Run the grammar over a decoded text. Errors are collected, whatever `errors` is."""
    with collector_paused():
        reading = Reader(source, dialect, limits, keys).read()
    findings = decoded.findings if decoded and decoded.text is source.text else ()
    diagnostics = foreign_format_diagnostics(reading) or [
        *(source.diagnose(f.problem, f.offset, None, None, **f.details) for f in findings),
        *reading.diagnostics,
    ]
    return Document((*reading.blocks,), (*diagnostics,), dialect, source, decoded, errors, limits)


def foreign_format_diagnostics(reading: Reading) -> list[Diagnostic]:
    """One error in place of all others, if the text is another kind of file."""
    for block in reading.blocks:
        # Binary data has an `@` and a bracket now and then, but hardly a field after them.
        if type(block) in (StringDef, Preamble) or (type(block) is Entry and "=" in block.text):
            if not reading.source.text.startswith(("%PDF-", "PK\x03\x04", "\x1f")):
                return []
            break
    from bibcomb._reading.sniffing import NOT_BIB, foreign_format

    details = foreign_format(reading.source.text)
    return [reading.source.diagnose(NOT_BIB, 0, None, None, **details)] if details else []
