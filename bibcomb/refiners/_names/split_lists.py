"""The common steps of the tools that cut a name list first, and then look at each name alone."""

from collections.abc import Callable
from typing import Any

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import Rule, absent, alt, any_char, finder, regex, seq
from bibcomb.refiners._names.forms import COMMA, GAP, form_finder, parts_of
from bibcomb.refiners._names.lists import Remarks, unwrapped
from bibcomb.refiners._names.value import PARTS, Name, Names, Reader, names_read
from bibcomb.refiners._tex.text import to_unicode

Parts = tuple[str, str, str, str]

CAPITAL_AND = Problem(
    "name-separator",
    "$tool does not separate names at $word, and reads those on both sides of it as one",
    'write "and" in small letters',
)
_capital_and = regex(r"(?<=\s)(?!and)(?ai:and)\s++\S")
_LONGEST_LETTER = 30


def run_until(stop: Rule[Any], unit: Rule[Any]) -> Rule[Any]:
    """Text up to a `stop` that stands outside every `unit`."""
    return seq(absent(stop), unit | any_char).at_least(1)


def splitter(separator: Rule[Any], unit: Rule[Any]) -> Callable[[str], list[tuple[int, str]]]:
    """A function that cuts a text at each separator that stands outside every `unit`.

    It gives each piece with its offset, the empty ones too.
    """
    tokens = finder(separator | run_until(separator, unit))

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


def name_divider(
    name: Rule[Any],
    gap: Rule[Any],
    word: Rule[Any],
    class_of: Callable[[str], str],
    blind_to_capital_and: str = "",
) -> Callable[[str, int, Remarks], Parts]:
    """A function that divides one name, which stands at an offset in its list, into its parts.

    `name` is a grammar over the classes of the words, and matches any sequence of them.
    `blind_to_capital_and` is the tool's name, if it does not take `AND` for `and`.
    """
    find_tokens, form_of = finder(alt(gap.at_least(1), COMMA, word)), form_finder(name)

    def divide(written: str, offset: int, remarks: Remarks) -> Parts:
        tokens, shape, starts = [], "", []
        end = 0
        for token in find_tokens(written):
            is_gap = gap(written, end).status
            shape += GAP if is_gap else COMMA if token == COMMA else class_of(token)
            tokens.append(" " if is_gap else token)
            starts.append(offset + end)
            if blind_to_capital_and and _capital_and(written, end).status:
                remarks.add(CAPITAL_AND, offset + end, word=quote(token), tool=blind_to_capital_and)
            end += len(token)
        form = form_of(shape)
        assert form, "the grammar matches every shape"
        for problem, about in form.notes:
            remarks.add(problem, starts[about.start], name=quote(written))
        return parts_of(form.people[0], tokens)

    return divide


def stated_parts(pairs: list[tuple[int, str]]) -> Parts:
    """The parts of a name that is written as `family=Dam, given=Joost`."""
    sides = (pair.partition("=") for _, pair in pairs)
    stated = {key.strip(): unwrapped(value.strip()) for key, _, value in sides}
    given, prefix, family, suffix = (stated.get(part, "") for part in PARTS)
    return given, prefix, family, suffix


def first_character(word: str) -> str:
    """The word's first character, with a TeX accent or letter decoded."""
    return (to_unicode(word[:_LONGEST_LETTER]) if word.startswith("\\") else word)[:1]


def as_list(reader: Reader, text: str, names: list[Name], remarks: Remarks) -> Names:
    """The names as a list, in which a last "others" is no name."""
    others = len(names) > 0 and names[-1] == Name(family="others")
    return names_read(reader, text, names[:-1] if others else names, others, tuple(remarks.made))
