"""Runs a file grammar for its marks alone, where no pattern recognises the whole item.

A reader needs no values and, unless the item fails without a problem of its own, no record of what
was expected. Without those, each stretch that is exactly its pattern takes one pattern call.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import groupby

from bibcomb._core.nodes import Span
from bibcomb.combinators._expressions.base import UNKNOWN, Expression
from bibcomb.combinators._expressions.marking import ItemOf, Marking
from bibcomb.combinators._expressions.nesting import Delimited
from bibcomb.combinators._expressions.structure import (
    Choice,
    Look,
    Rare,
    Repeat,
    Series,
    Stepwise,
)
from bibcomb.combinators._expressions.values import Later, Text
from bibcomb.combinators._marks import flatten

# Takes a text, an offset and the marks so far. It adds its own marks and gives its end, or it
# leaves the marks as they were and gives FAILED. After a `Halt`, they hold what was read before.
Scanner = Callable[[str, int, list[object]], int]
FAILED = -1

# A longer pattern is not joined to its neighbours, as it would be compiled again for each use.
_WORTH_JOINING = 300


def _is_small(expression: Expression) -> bool:
    return not expression.traits and len(expression.source) < _WORTH_JOINING


def _spread(children: Iterable[Expression], kind: type[Expression]) -> Iterator[Expression]:
    """The children, with the members of each nested series, or choice, in its place."""
    for child in children:
        if type(child) in (Rare, Stepwise) or (isinstance(child, kind) and not _is_small(child)):
            yield from _spread(child.children, kind)
        else:
            yield child


class Scanners:
    """The scanners of one grammar, each made when it is first needed."""

    def __init__(self) -> None:
        self._made: dict[Expression, Scanner] = {}

    def of(self, expression: Expression) -> Scanner:
        if expression not in self._made:
            self._made[expression] = self._make(expression)
        return self._made[expression]

    def _make(self, expression: Expression) -> Scanner:
        kind = type(expression)
        if isinstance(expression, Look):
            return self._look(expression)
        if isinstance(expression, Series | Choice) and not _is_small(expression):
            return self._choice(expression) if kind is Choice else self._series(expression)
        if not expression.traits:
            return _by_pattern(expression)
        if isinstance(expression, Repeat):
            return self._repeat(expression)
        if isinstance(expression, Marking):
            return self._marking(expression)
        if isinstance(expression, Delimited):
            return lambda text, index, _marks: expression.end(text, index)
        if isinstance(expression, Later):
            return lambda text, index, marks: self.of(expression.built)(text, index, marks)
        if kind in (Rare, Stepwise) or (kind is Text and not expression.traits & UNKNOWN):
            return self.of(expression.children[0])
        return by_steps(expression)

    def _members(self, expression: Expression, kind: type[Series | Choice]) -> list[Scanner]:
        members: list[Expression] = []
        for is_small, run in groupby(_spread(expression.children, kind), _is_small):
            neighbours = list(run)
            if is_small and len(neighbours) > 1:
                neighbours = [Text(kind(*neighbours))]
            members += neighbours
        return [self.of(member) for member in members]

    def _series(self, series: Expression) -> Scanner:
        steps: list[Scanner] = []

        def scan(text: str, index: int, marks: list[object]) -> int:
            nonlocal steps
            before = len(marks)
            for step in steps or (steps := self._members(series, Series)):
                if (index := step(text, index, marks)) < 0:
                    del marks[before:]
                    break
            return index

        return scan

    def _choice(self, choice: Expression) -> Scanner:
        options: list[Scanner] = []

        def scan(text: str, index: int, marks: list[object]) -> int:
            nonlocal options
            for option in options or (options := self._members(choice, Choice)):
                if (end := option(text, index, marks)) >= 0:
                    return end
            return FAILED

        return scan

    def _repeat(self, repeat: Repeat) -> Scanner:
        item, least, most = self.of(repeat.children[0]), repeat.least, repeat.most

        def scan(text: str, index: int, marks: list[object]) -> int:
            count, before = 0, len(marks)
            while count < most:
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

    def _marking(self, marking: Marking) -> Scanner:
        child, make, new_span = self.of(marking.children[0]), marking.marks, tuple.__new__

        def scan_item(text: str, index: int, marks: list[object]) -> int:
            marks += marking.if_halted
            if (end := child(text, index, marks)) < 0:
                marks.pop()
            return end

        def scan(text: str, index: int, marks: list[object]) -> int:
            before = len(marks)
            if (end := child(text, index, marks)) >= 0:
                marks[before:] = make(marks[before:], text, new_span(Span, (index, end)))
            return end

        return scan_item if type(marking) is ItemOf else scan


def _by_pattern(expression: Expression) -> Scanner:
    def scan(text: str, index: int, marks: list[object]) -> int:
        match = expression.regex.match(text, index)
        return match.end() if match else FAILED

    return scan


def by_steps(expression: Expression) -> Scanner:
    """The scanner that takes no shortcut."""

    def scan(text: str, index: int, marks: list[object]) -> int:
        result = expression.parse(text, index)
        if not result.status:
            return FAILED
        flatten(result.value, marks)
        return result.index

    return scan
