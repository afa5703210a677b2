"""A caller's keys, names and values as text, refused unless the dialect reads them back whole."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

from bibcomb._core.diagnostics import fill, quote
from bibcomb._writing.rereading import Atom, Atoms, Fingerprint, Rereader
from bibcomb.combinators import is_balanced

_ONE = (Atom("1"),)
_LONGEST_NAMED = 200


@contextmanager
def naming(key: str, field: object = None) -> Iterator[None]:
    """Add the entry's key, and the field's name, to the message of a refusal."""
    try:
        yield
    except (TypeError, ValueError) as error:
        if type(error) not in (TypeError, ValueError):
            raise
        entry = quote(key, _LONGEST_NAMED)
        place = f"entry {entry}" if field is None else f"field {quote(str(field))} of {entry}"
        raise type(error)(f"in the {place}: {error}") from None


def require_text(what: str, given: object) -> str:
    if not isinstance(given, str):
        raise TypeError(f"{what} must be a str, not {type(given).__name__}")
    return given


def check_key(rereader: Rereader, key: str) -> None:
    _check_words(rereader, "a key", key, key=require_text("a key", key))


def check_type(rereader: Rereader, name: str) -> None:
    _check_words(rereader, "an entry type", name, entry_type=require_text("an entry type", name))


def check_name(rereader: Rereader, name: str) -> None:
    _check_words(rereader, "a field name", name, field=require_text("a field name", name))


def _check_words(rereader: Rereader, what: str, word: str, **words: str) -> None:
    if not (word and can_read(rereader, **words)):
        raise ValueError(f"{rereader.dialect.tool} cannot read {quote(word)} as {what}")


@lru_cache(maxsize=1000)
def can_read(
    rereader: Rereader,
    entry_type: str = "misc",
    key: str = "key",
    field: str = "note",
    *,
    with_warnings: bool = False,
) -> bool:
    """Whether the dialect reads an entry with this type, key and field name as just that."""
    fold = rereader.dialect.fold_name
    fingerprint = Fingerprint(fold(entry_type), key, ((fold(field), _ONE),))
    entry = f"@{entry_type}{{{key},\n  {field} = {{1}}\n}}"
    return rereader.reads_as(entry, fingerprint, with_warnings=with_warnings)


def check_encoding(text: str, encoding: str) -> None:
    try:
        text.encode(encoding)
    except UnicodeEncodeError as error:
        char = quote(error.object[error.start])
        raise ValueError(f"{char} cannot be written in the encoding {encoding}") from None


def with_line_ends(atoms: Atoms, newline: str) -> Atoms:
    return tuple(
        Atom(re.sub(r"\r?\n", newline, atom.text))
        if "\n" in atom.text and not atom.is_macro
        else atom
        for atom in atoms
    )


def write_value(rereader: Rereader, field: str, atoms: Atoms, prefer_quotes: bool) -> str:
    """The value as it is to stand in the file."""
    return " # ".join(_write_piece(rereader, field, atom, prefer_quotes) for atom in atoms)


def _write_piece(rereader: Rereader, field: str, atom: Atom, prefer_quotes: bool) -> str:
    tool, text = rereader.dialect.tool, atom.text
    if atom.is_macro:
        check_macro(rereader, text)
        return text
    check_braces(text)
    written = rereader.delimit(text, prefer_quotes)
    if written is None or not (text.isprintable() or rereader.holds(written, (atom,))):
        raise ValueError(f"{tool} cannot read {quote(text)} as the value of a field")
    check_vetoes(rereader, field, text)
    return written


@lru_cache(maxsize=1000)
def check_macro(rereader: Rereader, name: str) -> None:
    if not rereader.holds(name, (Atom(name, is_macro=True),)):
        raise ValueError(
            f"{rereader.dialect.tool} cannot read {quote(name)} as the name of a macro"
        )


def check_braces(text: str) -> None:
    if not is_balanced(text):
        raise ValueError(
            f"the braces in {quote(text)} do not balance (a backslash does not hide one; "
            r"write \textbraceleft or \textbraceright, as escape() does)"
        )


def check_vetoes(rereader: Rereader, field: str, text: str) -> None:
    """Refuse a value that the dialect reads, but that makes its tool fail."""
    dialect = rereader.dialect
    for trigger, judge in dialect.vetoes:
        if trigger in text and (problem := judge(dialect.fold_name(field), text)):
            raise ValueError(fill(problem.message, {"tool": dialect.tool, "field": "this field"}))
