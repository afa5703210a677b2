"""Grammars over the words of a name, such as `First von Last | von Last, First`.

A refiner gives each word one letter for its class, so that `van Dam, Joost` may have the shape
`lU,U`. Its grammar parses the shape, and marks which words make which part. A bibliography has
few shapes however many names it has, so each is parsed once and its form is remembered.
"""

from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import parsy

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import Rule, seq
from bibcomb.refiners._names.value import PARTS

# The classes that mean the same in every shape.
GAP = " "  # between words. A grammar never sees it
HYPHEN = "-"  # a gap that the grammar does see. It is left off the start of a part
COMMA = ","

REMEMBERED_SHAPES = 2048
REMEMBERED_WORDS = 16384

Stretches = tuple[slice, ...]


class Person(NamedTuple):
    """Which tokens make each part. A part has several stretches if it goes on after a comma."""

    given: Stretches
    prefix: Stretches
    family: Stretches
    suffix: Stretches


class Note(NamedTuple):
    """Something to report, and the tokens that it is about."""

    problem: Problem
    tokens: slice


class Form(NamedTuple):
    """What a grammar makes of a shape."""

    people: tuple[Person, ...]
    notes: tuple[Note, ...]


class _Mark(NamedTuple):
    role: str | Problem
    start: int
    end: int


def _marking(role: str | Problem) -> Callable[..., Rule[object]]:
    def mark(*rules: Rule[Any] | str) -> Rule[object]:
        return seq(parsy.index, seq(*rules), parsy.index).combine(
            lambda start, inner, end: [_Mark(role, start, end), inner]
        )

    return mark


# Each of these matches its rules in turn, and says what the matched words are.
person = _marking("person")
given, prefix, family, suffix = map(_marking, PARTS)


def note(problem: Problem, *rules: Rule[Any] | str) -> Rule[object]:
    """Match the rules in turn, and have the problem reported for those words."""
    return _marking(problem)(*rules)


def _marks_in(value: object) -> Iterator[_Mark]:
    if isinstance(value, _Mark):
        yield value
    elif isinstance(value, list):
        for inner in value:
            yield from _marks_in(inner)


def form_finder(grammar: Rule[Any]) -> Callable[[str], Form | None]:
    """A function from a shape to its form, or to None if the grammar does not match all of it."""

    @lru_cache(REMEMBERED_SHAPES)
    def form_of(shape: str) -> Form | None:
        letters = shape.replace(GAP, "")
        result = grammar(letters, 0)
        if not result.status or result.index < len(letters):
            return None
        places = [place for place, letter in enumerate(shape) if letter != GAP]
        people: list[dict[str, list[slice]]] = []
        notes = []
        for role, start, end in _marks_in(result.value):
            start += letters.startswith(HYPHEN, start, end)
            tokens = slice(places[start], places[end - 1] + 1) if start < end else slice(0)
            if isinstance(role, Problem):
                notes.append(Note(role, tokens))
            elif role not in PARTS:
                people.append({part: [] for part in PARTS})
            elif start < end:
                people[-1][role].append(tokens)
        return Form(tuple(Person(*map(tuple, parts.values())) for parts in people), tuple(notes))

    return form_of


def shape_test(rule: Rule[Any]) -> Callable[[str], bool]:
    """A function that says whether a shape without gaps starts with what the rule matches."""
    return lru_cache(REMEMBERED_SHAPES)(lambda shape: rule(shape, 0).status)


def parts_of(who: Person, tokens: list[str]) -> tuple[str, str, str, str]:
    """The text of the given name, prefix, family name and suffix."""
    first, von, last, junior = [" ".join(["".join(tokens[s]) for s in part]) for part in who]
    return first, von, last, junior
