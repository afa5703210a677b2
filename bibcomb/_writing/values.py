"""A caller's Python value as the pieces of a field's value."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from attrs import frozen

from bibcomb._core.diagnostics import ParseError, quote
from bibcomb._core.kinds import Kind
from bibcomb._dialect.definition import Dialect
from bibcomb._resolving.data_model import field_kind
from bibcomb._writing.rereading import Atom, Atoms
from bibcomb.refiners._dates.value import Date, DatePoint
from bibcomb.refiners._lists.value import Literals, Range, Ranges, SeparatedValues
from bibcomb.refiners._names.value import Name, Names


@frozen
class Macro:
    """The name of an `@string`, to be written without braces.

    Args:
        name: The macro's name, such as `"jan"`.
    """

    name: str


_Refined = Names | Date | DatePoint | datetime.date | Ranges | Literals | SeparatedValues
_Item = str | int | Macro | Name | Range
FieldValue = _Item | _Refined | Sequence[_Item]


class _ListSyntax(NamedTuple):
    """`left_open` and `right_open` find the ends at which two pieces already fit together."""

    separator: str
    left_open: re.Pattern[str]
    right_open: re.Pattern[str]


def _syntax(separator: str, signs: str) -> _ListSyntax:
    return _ListSyntax(separator, re.compile(rf"(?:{signs})\s*\Z"), re.compile(rf"\s*(?:{signs})"))


_AND = _syntax(" and ", r"(?<!\S)(?i:and)(?!\S)|[,~/-]")
_COMMAS = _syntax(", ", "[,;]")
_LIST_SYNTAX = {
    **dict.fromkeys([Kind.NAMES, Kind.LITERALS, Kind.TERMS], _AND),
    **dict.fromkeys([Kind.KEYWORDS, Kind.OPTIONS, Kind.ENTRY_KEYS], _COMMAS),
    Kind.RANGES: _syntax(", ", "[,;+–—-]"),
}
_NEEDS_BRACES = re.compile(r"(?i)[,=]|(?<!\S)(?:and|others)(?!\S)")


def atoms_of(
    value: object, field: str, dialects: Sequence[Dialect], macro_text: Callable[[str], str] = str
) -> Atoms:
    """The pieces that stand for a value in this field, which is given by its folded name.

    Names are spelt so that all the dialects read them back, if that can be done. `macro_text`
    gives what a macro stands for.
    """
    if not isinstance(value, list | tuple):
        return (_atom(value, field, dialects),)
    if not value:
        raise ValueError('the list is empty: give "" for an empty value')
    atoms = tuple(_atom(item, field, dialects) for item in value)
    declared = (dialect.declarations.fields.get(field) for dialect in dialects)
    kind = next(filter(None, declared), None) or field_kind(field) or _kind_of_items(value)
    if kind is None or kind not in _LIST_SYNTAX:
        return atoms
    return _separated(atoms, _LIST_SYNTAX[kind], macro_text)


def _kind_of_items(items: Sequence[object]) -> Kind | None:
    kinds = ((Name, Kind.NAMES), (Range, Kind.RANGES))
    return next((kind for cls, kind in kinds for item in items if isinstance(item, cls)), None)


def _separated(atoms: Atoms, syntax: _ListSyntax, macro_text: Callable[[str], str]) -> Atoms:
    """With the separator between each two items, unless they already supply it."""
    items = [atom for atom in atoms if atom.text]
    pieces = items[:1]
    for before, after in pairwise(items):
        left, right = (macro_text(a.text) if a.is_macro else a.text for a in (before, after))
        is_spaced = not (left[-1:].strip() and right[:1].strip())
        # `[Macro("salt"), " Press"]` is one item, and so is `["Orla", " ", "Venn"]`.
        is_one_item = before.is_macro or after.is_macro or left.isspace() or right.isspace()
        fits = syntax.left_open.search(left[-80:]) or syntax.right_open.match(right)
        pieces += (
            [after] if fits or (is_spaced and is_one_item) else [Atom(syntax.separator), after]
        )
    if len(pieces) == len(items):
        return atoms
    if any(piece.is_macro for piece in pieces):
        return tuple(pieces)
    return (Atom("".join(piece.text for piece in pieces)),)


def _atom(item: object, field: str, dialects: Sequence[Dialect]) -> Atom:
    if isinstance(item, Macro):
        if not isinstance(item.name, str):
            raise TypeError(f"a macro's name must be a str, not {type(item.name).__name__}")
        return Atom(item.name, is_macro=True)
    if isinstance(item, Name):
        return Atom(_spelling(item, dialects))
    if isinstance(item, Names):
        options = [f"{key}={value}" for key, value in item.options]
        names = [_spelling(name, dialects) for name in item]
        return Atom(" and ".join([*options, *names, *["others"] * item.others]))
    if isinstance(item, Date | DatePoint | datetime.date):
        return Atom(_date_text(item, field))
    if isinstance(item, bool) or not isinstance(item, str | int | Range | _Refined):
        raise TypeError(
            "a value must be a str, an int, a Macro, Names, a Date, Ranges, Literals or a list, "
            f"not {type(item).__name__}"
        )
    return Atom(str(item))


def _date_text(date: Date | DatePoint | datetime.date, field: str) -> str:
    text = date.isoformat("T", "seconds") if isinstance(date, datetime.datetime) else str(date)
    if field_kind(field) is Kind.DATE_PART and not (field.endswith("year") and text.isdecimal()):
        raise ValueError(
            f'this field holds one part of a date: put {text} in a field such as "date"'
        )
    return text


def _spelling(name: Name, dialects: Sequence[Dialect]) -> str:
    """The first spelling that all the dialects read back, or else one that some dialect does."""
    parts = _parts(name)
    if not any(parts):
        raise ValueError("a name has no parts: give at least its family name")
    given, prefix, family, suffix = (_shielded(part) for part in parts)
    # Braces make one word of a family name, so that no part of it is taken for a prefix.
    whole = f"{{{name.family}}}"
    spellings = [
        str(name),
        Name(given, prefix, family, suffix).family_first,
        Name(given, prefix, whole, suffix).family_first,
        Name(given or "{}", prefix, whole, suffix).family_first,
    ]
    understood = None
    for spelling in dict.fromkeys(spellings):
        verdicts = [_reads_back(dialect, spelling, name) for dialect in dialects]
        if all(verdicts):
            return spelling
        understood = understood or (spelling if any(verdicts) else None)
    if understood is None:
        raise ValueError(f"no spelling of the name {quote(name.given_first)} is read back as it")
    return understood


def _parts(name: Name) -> tuple[str, str, str, str]:
    return name.given, name.prefix, name.family, name.suffix


def _shielded(part: str) -> str:
    return f"{{{part}}}" if _NEEDS_BRACES.search(part) else part


def _reads_back(dialect: Dialect, spelling: str, name: Name) -> bool:
    with suppress(ParseError):
        found = dialect.refiners.names(spelling)
        return len(found) == 1 and _words(found[0]) == _words(name)
    return False


def _words(name: Name) -> object:
    """What a name says, whatever its braces and ties."""
    return name.options, [re.sub("[{}]", "", p).replace("~", " ").split() for p in _parts(name)]
