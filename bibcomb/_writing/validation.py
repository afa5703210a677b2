"""A caller's keys, names and values as text, refused unless the dialect reads them back whole."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Literal

from bibcomb._core.diagnostics import fill, quote
from bibcomb._dialect.definition import Dialect
from bibcomb._writing.rereading import Atom, Atoms, Fingerprint, Rereader
from bibcomb.combinators import is_balanced

Role = Literal["entry_type", "key", "field"]

_ROLES = {"entry_type": "an entry type", "key": "a key", "field": "a field name"}
_SAMPLE_WORDS = {"entry_type": "misc", "key": "key", "field": "note"}
_LONGEST_QUOTED_KEY = 200


def place(key: str, field: object = None) -> str:
    """The start of a message about an entry, or about one of its fields."""
    entry = quote(key, _LONGEST_QUOTED_KEY)
    if field is None:
        return f"in the entry {entry}: "
    return f"in the field {quote(str(field))} of {entry}: "


@contextmanager
def naming(key: str, field: object = None) -> Iterator[None]:
    """Add the entry's key, and the field's name, to the message of a refusal."""
    try:
        yield
    except (TypeError, ValueError) as error:
        if type(error) not in (TypeError, ValueError):
            raise
        raise type(error)(f"{place(key, field)}{error}") from None


def require_text(what: str, given: object) -> str:
    if not isinstance(given, str):
        raise TypeError(f"{what} must be a str, not {type(given).__name__}")
    return given


def check_word(rereader: Rereader, role: Role, word: str, encoding: str) -> None:
    """Refuse an entry type, a key or a field name that the file could not hold."""
    if not (require_text(_ROLES[role], word) and can_read(rereader, role, word)):
        raise ValueError(unreadable(rereader.dialect, role, word))
    check_encoding(word, encoding)


def unreadable(dialect: Dialect, role: Role, word: str) -> str:
    return f"{dialect.tool} cannot read {quote(word)} as {_ROLES[role]}"


@lru_cache(maxsize=1000)
def can_read(rereader: Rereader, role: Role, word: str, with_warnings: bool = False) -> bool:
    """Whether the dialect reads an entry that has this word in this role as just that."""
    entry_type, key, field = (_SAMPLE_WORDS | {role: word}).values()
    fold = rereader.dialect.fold_name
    fingerprint = Fingerprint(fold(entry_type), key, ((fold(field), (Atom("1"),)),))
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
    if problem := veto(rereader.dialect, field, text):
        raise ValueError(problem)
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


def veto(dialect: Dialect, field: str, text: str) -> str | None:
    """Why the dialect's tool fails on this value, although its grammar reads it."""
    for trigger, judge in dialect.vetoes:
        if trigger in text and (problem := judge(dialect.fold_name(field), text)):
            return fill(problem.message, {"tool": dialect.tool, "field": "this field"})
    return None
