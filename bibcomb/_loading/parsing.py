"""The ways in: `parse`, `parse_file` and `load`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING

from bibcomb._core.diagnostics import Diagnostic, ParseError
from bibcomb._core.files import Path, check_size, file_name, file_names, read_file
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
    """Parse the text of a .bib file, or its bytes, into a lossless tree."""
    return parse_named(check_text(text), None, dialect, errors, encoding, limits)


def parse_file(
    path: Path,
    dialect: str | Dialect = DEFAULT_DIALECT,
    *,
    errors: ErrorPolicy | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> Document:
    """Parse a .bib file into a lossless tree."""
    name = file_name(path)
    data = read_file(name, limits_or_default(limits))
    return parse_named(data, name, dialect, errors, encoding, limits)


def load(
    *paths: Path | Iterable[Path],
    dialect: str | Dialect = DEFAULT_DIALECT,
    errors: ErrorPolicy | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
    inherit: bool | str | Schema = True,
    strings: Mapping[str, str] | None = None,
    commands: Commands | None = None,
) -> Bibliography:
    """Read one or more files, in order, into one bibliography. They share their `@string`s."""
    from bibcomb._resolving.bibliography import resolve

    limits = limits_or_default(limits)
    inputs = [(read_file(name, limits), name) for name in file_names(paths, "load")]
    chosen, documents = parse_together(inputs, dialect, encoding, limits)
    del inputs
    readings = [reading_of(document) for document in documents]
    return resolve(
        readings, chosen, error_policy(errors, chosen), limits, inherit, strings, commands
    )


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
    inputs: list[tuple[bytes, str]], dialect: str | Dialect, encoding: str | None, limits: Limits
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
