"""Runs a file grammar for its marks alone, where no pattern recognises the whole item.

A reader needs no values and, unless the item fails without a problem of its own, no record of what
was expected. Without those, patterns can do most of the steps: see `bounds`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from math import inf

from bibcomb._core.nodes import Span
from bibcomb.combinators._expressions.base import MARKS, NESTING, NOTES, UNKNOWN, Expression
from bibcomb.combinators._expressions.marking import ItemOf, Marking, TokenOf
from bibcomb.combinators._expressions.nesting import Delimited
from bibcomb.combinators._expressions.structure import (
    Choice,
    Look,
    Rare,
    Repeat,
    Series,
    Stepwise,
)
from bibcomb.combinators._expressions.terminals import Constant
from bibcomb.combinators._expressions.values import Later, Text, Where
from bibcomb.combinators._marks import FAILED, Role, Scanner, Token
from bibcomb.combinators._patterns.bounds import SureWriter, guard, sure
from bibcomb.combinators._patterns.shapes import LoopShape
from bibcomb.combinators._patterns.skimming import Skim
from bibcomb.combinators._patterns.syntax import NEVER

Matcher = Callable[[str, int], re.Match[str] | None]
_new = tuple.__new__

# Patterns longer than these take more time to compile than they are likely to save.
_LONGEST_STRETCH, _LONGEST_LOOP = 1200, 8000
_SHORT_VALUE = 200  # the end of a longer one is remembered, and not searched for again


def _is_stretch(expression: Expression) -> bool:
    """Does it give no marks, and can a short pattern mostly stand in for it?"""
    if expression.traits & (MARKS | NESTING | UNKNOWN):
        return False
    return (pattern := sure(expression)) != NEVER and len(pattern) < _LONGEST_STRETCH


def _spread(children: Iterable[Expression], kind: type[Expression]) -> Iterator[Expression]:
    """The children, with the members of each nested series, or choice, in its place."""
    for child in children:
        if type(child) in (Rare, Stepwise) or isinstance(child, kind):
            yield from _spread(child.children, kind)
        else:
            yield child


def _joined(steps: Iterable[Expression]) -> Iterator[Expression]:
    """The steps, with neighbours joined for as long as they make one stretch."""
    run: list[Expression] = []
    for step in steps:
        if run and not _is_stretch(Series(*run, step)):
            yield Series(*run) if run[1:] else run[0]
            run = []
        run.append(step)
    if run:
        yield Series(*run) if run[1:] else run[0]


class Scanners:
    """The scanners of one grammar, each made when it is first needed."""

    def __init__(self) -> None:
        self._made: dict[Expression, Scanner] = {}

    def of(self, expression: Expression) -> Scanner:
        if expression not in self._made:
            self._made[expression] = self._make(expression)
        return self._made[expression]

    def _make(self, expression: Expression) -> Scanner:
        if not expression.traits and not isinstance(expression, Look):
            return _by_pattern(expression)
        if expression.traits and _is_stretch(expression):
            return _by_bounds(expression, self._in_parts(expression))
        return self._in_parts(expression)

    def _in_parts(self, expression: Expression) -> Scanner:
        if isinstance(expression, Series):
            return self._series(expression)
        if isinstance(expression, Choice):
            return self._choice(expression)
        if isinstance(expression, Repeat):
            return self._repeat(expression)
        if isinstance(expression, Look):
            return self._look(expression)
        if isinstance(expression, Marking):
            return self._marking(expression)
        if isinstance(expression, Delimited):
            return _by_brackets(expression)
        if isinstance(expression, Later):
            built = cache(lambda: self.of(expression.built))
            return lambda text, index, marks: built()(text, index, marks)
        if isinstance(expression, Skim):
            repeat = expression.shape.repeat
            return lambda text, index, marks: repeat(text, index, len(text), marks)
        if isinstance(expression, Where) and type(expression.children[0]) is Text:
            return self._where(expression)
        kind = type(expression)
        if kind in (Rare, Stepwise) or (kind is Text and not expression.traits & UNKNOWN):
            return self.of(expression.children[0])
        return expression.scan

    def _series(self, series: Series) -> Scanner:
        # A step that is exactly a short pattern comes with that, to save a call.
        steps: list[tuple[Matcher | None, Scanner]] = []

        def prepare() -> list[tuple[Matcher | None, Scanner]]:
            members = _spread(series.children, Series)
            members = members if _is_stretch(series) else _joined(members)
            steps[:] = [(_matcher(member), self.of(member)) for member in members]
            return steps

        def scan(text: str, index: int, marks: list[object]) -> int:
            before = len(marks)
            for match_at, step in steps or prepare():
                if match_at:
                    if match := match_at(text, index):
                        index = match.end()
                        continue
                elif (index := step(text, index, marks)) >= 0:
                    continue
                del marks[before:]
                return FAILED
            return index

        return scan

    def _choice(self, choice: Choice) -> Scanner:
        members = list(_spread(choice.children, Choice))
        options: list[Scanner | None] = [None for _ in members]
        finders: list[Matcher | None] = [None for _ in members]
        is_its_guard = [not each.traits and guard(each) == each.source for each in members]
        count = len(members)

        def finder_from(first: int) -> Matcher:
            """It finds the next alternative that may match, by the group after its guard."""
            guards = "|".join(f"{guard(member)}()" for member in members[first:])
            finder = finders[first] = re.compile(guards, re.DOTALL).match
            return finder

        def scan(text: str, index: int, marks: list[object]) -> int:
            first = 0
            while first < count and (found := (finders[first] or finder_from(first))(text, index)):
                chosen = first + (found.lastindex or 0) - 1
                if is_its_guard[chosen]:
                    return found.end()
                if (option := options[chosen]) is None:
                    option = options[chosen] = self.of(members[chosen])
                if (end := option(text, index, marks)) >= 0:
                    return end
                first = chosen + 1
            return FAILED

        return scan

    def _repeat(self, repeat: Repeat) -> Scanner:
        item, least, most = self.of(repeat.children[0]), repeat.least, repeat.most
        shape = None
        if repeat.traits & MARKS and not least and most == inf:
            shape = LoopShape(repeat.children[0], False, SureWriter)
        skim = (
            shape.repeat
            if shape and shape.can_match and len(shape.pattern) < _LONGEST_LOOP
            else None
        )

        def scan(text: str, index: int, marks: list[object]) -> int:
            count, before = 0, len(marks)
            while count < most:
                if skim:
                    index = skim(text, index, len(text), marks)
                known = len(marks)
                if (end := item(text, index, marks)) < 0:
                    break
                if end == index and repeat.stops_if_empty and count >= least:
                    del marks[known:]
                    break
                count, index = count + 1, end
            if count < least:
                del marks[before:]
                return FAILED
            return index

        return scan

    def _look(self, look: Look) -> Scanner:
        ahead, is_wanted = look.children[0], look.is_wanted

        def by_pattern(text: str, index: int, marks: list[object]) -> int:
            return FAILED if (ahead.regex.match(text, index) is None) == is_wanted else index

        if not ahead.traits:
            return by_pattern
        scan_ahead = self.of(ahead)

        def scan(text: str, index: int, marks: list[object]) -> int:
            before = len(marks)
            matches = scan_ahead(text, index, marks) >= 0
            del marks[before:]
            return index if matches == is_wanted else FAILED

        return scan

    def _where(self, where: Where) -> Scanner:
        child, test = self.of(where.children[0]), where.test

        def scan(text: str, index: int, marks: list[object]) -> int:
            end = child(text, index, marks)
            return end if end >= 0 and test(text[index:end]) else FAILED

        return scan

    def _marking(self, marking: Marking) -> Scanner:
        child, make, if_halted = self.of(marking.children[0]), marking.marks, marking.if_halted

        def scan_item(text: str, index: int, marks: list[object]) -> int:
            marks += if_halted
            if (end := child(text, index, marks)) < 0:
                marks.pop()
            return end

        def scan(text: str, index: int, marks: list[object]) -> int:
            before = len(marks)
            if (end := child(text, index, marks)) >= 0:
                marks[before:] = make(marks[before:], text, _new(Span, (index, end)))
            return end

        def scan_leaf(text: str, index: int, marks: list[object]) -> int:
            if (end := child(text, index, marks)) >= 0:
                marks += make([], text, _new(Span, (index, end)))
            return end

        def scan_place(text: str, index: int, marks: list[object]) -> int:
            marks += make([], text, _new(Span, (index, index)))
            return index

        if type(marking.children[0]) is Constant:
            return scan_place
        if type(marking) is ItemOf:
            return scan_item
        if type(marking) is TokenOf and (match_at := _matcher(marking.children[0])):
            return _by_token(marking.role, match_at)
        return scan if marking.children[0].traits & (MARKS | NOTES | UNKNOWN) else scan_leaf


def _matcher(expression: Expression) -> Matcher | None:
    return expression.regex.match if not expression.traits and _is_stretch(expression) else None


def _by_token(role: Role, match_at: Matcher) -> Scanner:
    def scan(text: str, index: int, marks: list[object]) -> int:
        if not (match := match_at(text, index)):
            return FAILED
        marks.append(_new(Token, (role, match[0], _new(Span, match.span()))))
        return match.end()

    return scan


def _by_pattern(expression: Expression) -> Scanner:
    def scan(text: str, index: int, marks: list[object]) -> int:
        match = expression.regex.match(text, index)
        return match.end() if match else FAILED

    return scan


def _by_brackets(delimited: Delimited) -> Scanner:
    match_flat = re.compile(delimited.flat_pattern).match

    def scan(text: str, index: int, marks: list[object]) -> int:
        match = match_flat(text, index, index + _SHORT_VALUE)
        return match.end() if match else delimited.end(text, index)

    return scan


def _by_bounds(expression: Expression, otherwise: Scanner) -> Scanner:
    @cache
    def bounds() -> re.Pattern[str]:
        return re.compile(f"{sure(expression)}()|{guard(expression)}", re.DOTALL)

    def scan(text: str, index: int, marks: list[object]) -> int:
        if match := bounds().match(text, index):
            return match.end() if match.lastindex else otherwise(text, index, marks)
        return FAILED

    return scan
