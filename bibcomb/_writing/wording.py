"""A caller's keys, names and values as text, refused unless the dialect reads them back whole."""

import re
from collections.abc import Sequence

from attrs import frozen

from bibcomb._diagnostics import fill, quote
from bibcomb._writing.rereading import Atom, Atoms, Gist, Referee
from bibcomb.combinators import is_balanced


@frozen
class Macro:
    """The name of an `@string`, to be written without braces: `Macro("jan")`."""

    name: str


FieldValue = str | int | Macro | Sequence[str | int | Macro]

_ONE = (Atom("1"),)


def _check_word(referee: Referee, what: str, word: str, probe: str, gist: Gist) -> None:
    if not (word and referee.reads_as(probe, gist)):
        raise ValueError(f"{referee.dialect.tool} cannot read {quote(word)} as {what}")


def _text(what: str, given: str) -> str:
    if not isinstance(given, str):
        raise TypeError(f"{what} must be a str, not {type(given).__name__}")
    return given


def check_key(referee: Referee, key: str) -> None:
    gist = Gist("misc", _text("a key", key), (("note", _ONE),))
    _check_word(referee, "a key", key, f"@misc{{{key},\n  note = {{1}}\n}}", gist)


def check_type(referee: Referee, name: str) -> None:
    gist = Gist(referee.dialect.fold_name(_text("an entry type", name)), "key", (("note", _ONE),))
    _check_word(referee, "an entry type", name, f"@{name}{{key,\n  note = {{1}}\n}}", gist)


def check_name(referee: Referee, name: str) -> None:
    gist = Gist("misc", "key", ((referee.dialect.fold_name(_text("a field name", name)), _ONE),))
    _check_word(referee, "a field name", name, f"@misc{{key,\n  {name} = {{1}}\n}}", gist)


def write_value(
    referee: Referee, name: str, value: FieldValue, newline: str, prefer_quotes: bool
) -> tuple[str, Atoms]:
    """The value as it is to stand in the file, and what that says."""
    pieces = value if isinstance(value, list | tuple) else [value]
    if not pieces:
        raise ValueError(f'the value of {quote(name)} has no pieces: give "" for an empty one')
    atoms = tuple(_atom(name, piece, newline) for piece in pieces)
    return " # ".join(_write(referee, name, atom, prefer_quotes) for atom in atoms), atoms


def _atom(name: str, piece: object, newline: str) -> Atom:
    if isinstance(piece, Macro):
        return Atom(_text("a macro's name", piece.name), is_macro=True)
    if isinstance(piece, bool) or not isinstance(piece, str | int):
        found = type(piece).__name__
        raise TypeError(f"the value of {quote(name)} must be a str, an int or a Macro, not {found}")
    return Atom(re.sub(r"\r?\n", newline, str(piece)))


def _write(referee: Referee, name: str, atom: Atom, prefer_quotes: bool) -> str:
    dialect, text = referee.dialect, atom.text
    if atom.is_macro:
        if not referee.holds(text, (atom,)):
            raise ValueError(f"{dialect.tool} cannot read {quote(text)} as the name of a macro")
        return text
    if not is_balanced(text):
        raise ValueError(
            f"the braces in the value of {quote(name)} do not balance: {quote(text)} "
            r"(a backslash does not hide one; write \textbraceleft or \textbraceright)"
        )
    written = referee.delimit(text, prefer_quotes)
    if written is None or not referee.holds(written, (atom,)):
        raise ValueError(f"{dialect.tool} cannot read {quote(text)} as the value of {quote(name)}")
    for trigger, judge in dialect.vetoes:
        if trigger in text and (problem := judge(dialect.fold_name(name), text)):
            raise ValueError(fill(problem.message, {"tool": dialect.tool, "field": quote(name)}))
    return written
