"""Cutting a value at separators, for the tools that cut a name list before they look at it."""

from collections.abc import Callable, Iterable
from typing import Any

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import Rule, absent, alt, any_char, finder, regex, seq
from bibcomb.refiners._names.lists import Remarks
from bibcomb.refiners._tex.text import to_unicode

_LONGEST_LETTER = 30
Splitter = Callable[[str], list[tuple[int, str]]]

CAPITAL_AND = Problem(
    "name-separator",
    "$tool does not separate names at $word, and reads those on both sides of it as one",
    'write "and" in small letters',
)


def splitter(separator: Rule[Any], unit: Rule[Any]) -> Splitter:
    """A function that cuts a text at each separator that stands outside every `unit`.

    It gives each piece with its offset, the empty ones too.
    """
    tokens = finder(alt(separator, seq(absent(separator), unit | any_char).at_least(1)))

    def split(text: str) -> list[tuple[int, str]]:
        pieces, offset = [(0, "")], 0
        for token in tokens(text):
            if separator(text, offset).status:
                pieces.append((offset + len(token), ""))
            else:
                pieces[-1] = offset, token
            offset += len(token)
        return pieces

    return split


def word_finder(gap: Rule[Any], unit: Rule[Any]) -> Callable[[str], list[str]]:
    """A function that lists the words of a text."""
    split = splitter(gap, unit)
    return lambda text: [word for _, word in split(text) if word]


def first_character(word: str) -> str:
    """The word's first character, with a TeX accent or letter decoded."""
    return (to_unicode(word[:_LONGEST_LETTER]) if word.startswith("\\") else word)[:1]


def joined(*parts: Iterable[str]) -> list[str]:
    """Each part's words as one text."""
    return [" ".join(words) for words in parts]


def capital_and_finder(unit: Rule[Any], tool: str) -> Callable[[str, int, Remarks], None]:
    """A function that remarks on an `AND` in a name, which BibTeX would have taken for `and`."""
    split = splitter(regex(r"\s(?!and)(?ai:and)\s"), unit)

    def remark(name: str, offset: int, remarks: Remarks) -> None:
        for after, _ in split(name)[1:2] if "and" in name.lower() else ():
            start = after - len("and ")
            remarks.add(CAPITAL_AND, offset + start, word=quote(name[start : after - 1]), tool=tool)

    return remark
