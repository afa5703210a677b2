"""A caller's keys, names and values as text, refused unless the dialect reads them back whole."""

import re
from collections.abc import Sequence

from attrs import frozen

from bibcomb._core.diagnostics import fill, quote
from bibcomb._writing.rereading import Atom, Atoms, Fingerprint, Rereader
from bibcomb.combinators import is_balanced


@frozen
class Macro:
    """The name of an `@string`, to be written without braces: `Macro("jan")`."""

    name: str


FieldValue = str | int | Macro | Sequence[str | int | Macro]

_ONE = (Atom("1"),)


def _check_word(
    rereader: Rereader, what: str, word: str, probe: str, fingerprint: Fingerprint
) -> None:
    if not (word and rereader.reads_as(probe, fingerprint)):
        raise ValueError(f"{rereader.dialect.tool} cannot read {quote(word)} as {what}")


def _text(what: str, given: str) -> str:
    if not isinstance(given, str):
        raise TypeError(f"{what} must be a str, not {type(given).__name__}")
    return given


def check_key(rereader: Rereader, key: str) -> None:
    fingerprint = Fingerprint("misc", _text("a key", key), (("note", _ONE),))
    _check_word(rereader, "a key", key, f"@misc{{{key},\n  note = {{1}}\n}}", fingerprint)


def check_type(rereader: Rereader, name: str) -> None:
    fingerprint = Fingerprint(
        rereader.dialect.fold_name(_text("an entry type", name)), "key", (("note", _ONE),)
    )
    _check_word(rereader, "an entry type", name, f"@{name}{{key,\n  note = {{1}}\n}}", fingerprint)


def check_name(rereader: Rereader, name: str) -> None:
    fingerprint = Fingerprint(
        "misc", "key", ((rereader.dialect.fold_name(_text("a field name", name)), _ONE),)
    )
    _check_word(rereader, "a field name", name, f"@misc{{key,\n  {name} = {{1}}\n}}", fingerprint)


def write_value(
    rereader: Rereader, name: str, value: FieldValue, newline: str, prefer_quotes: bool
) -> tuple[str, Atoms]:
    """The value as it is to stand in the file, and what that says."""
    pieces = value if isinstance(value, list | tuple) else [value]
    if not pieces:
        raise ValueError(f'the value of {quote(name)} has no pieces: give "" for an empty one')
    atoms = tuple(_atom(name, piece, newline) for piece in pieces)
    return " # ".join(_write(rereader, name, atom, prefer_quotes) for atom in atoms), atoms


def _atom(name: str, piece: object, newline: str) -> Atom:
    if isinstance(piece, Macro):
        return Atom(_text("a macro's name", piece.name), is_macro=True)
    if isinstance(piece, bool) or not isinstance(piece, str | int):
        found = type(piece).__name__
        raise TypeError(f"the value of {quote(name)} must be a str, an int or a Macro, not {found}")
    return Atom(re.sub(r"\r?\n", newline, str(piece)))


def _write(rereader: Rereader, name: str, atom: Atom, prefer_quotes: bool) -> str:
    dialect, text = rereader.dialect, atom.text
    if atom.is_macro:
        if not rereader.holds(text, (atom,)):
            raise ValueError(f"{dialect.tool} cannot read {quote(text)} as the name of a macro")
        return text
    if not is_balanced(text):
        raise ValueError(
            f"the braces in the value of {quote(name)} do not balance: {quote(text)} "
            r"(a backslash does not hide one; write \textbraceleft or \textbraceright)"
        )
    written = rereader.delimit(text, prefer_quotes)
    if written is None or not rereader.holds(written, (atom,)):
        raise ValueError(f"{dialect.tool} cannot read {quote(text)} as the value of {quote(name)}")
    for trigger, judge in dialect.vetoes:
        if trigger in text and (problem := judge(dialect.fold_name(name), text)):
            raise ValueError(fill(problem.message, {"tool": dialect.tool, "field": quote(name)}))
    return written
