"""Sequence, choice, repetition and lookahead.

Each keeps the furthest failure inside it, and what was expected there, exactly as Parsy does.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import inf
from typing import Any

from bibcomb.combinators._expressions.base import (
    GAPS,
    HIDDEN,
    MARKS,
    NOTES,
    OPAQUE,
    UNKNOWN,
    Expression,
    Replace,
)
from bibcomb.combinators._expressions.terminals import Position
from bibcomb.combinators._losses import NO_TEXT, Outcomes, in_turn
from bibcomb.combinators._marks import Halt, holds_marks
from bibcomb.combinators._parsy import NO_EXPECTATION, SOMETHING_ELSE, Result
from bibcomb.combinators._patterns.syntax import NEVER, Writer, choice_pattern, repeat_pattern


class Series(Expression):
    def parse(self, text: str, index: int) -> Result:
        values: list[object] = []
        furthest, expected = -1, NO_EXPECTATION
        try:
            for child in self.children:
                result = child.parse(text, index)
                if result.furthest > furthest:
                    if not result.status:
                        return result
                    furthest, expected = result.furthest, result.expected
                else:
                    if result.expected and result.furthest == furthest:
                        expected |= result.expected
                    if not result.status:
                        return Result(False, -1, None, furthest, expected)
                values.append(result.value)
                index = result.index
        except Halt as halt:
            halt.marks[:0] = values
            raise
        return Result(True, index, self._combine(values), furthest, expected)

    def _combine(self, values: list[Any]) -> object:
        return values

    def pattern(self, writer: Writer) -> str:
        pieces = [writer.write(child) for child in self.children]
        return NEVER if NEVER in pieces else "".join(pieces)

    def outcomes(self) -> Outcomes:
        found = NO_TEXT
        for child in self.children:
            found = in_turn(found, child.outcomes())
        return found


class Pick(Series):
    """`a >> b` and `a << b`. Marks and warnings on the other side are not thrown away."""

    def __init__(self, kept: int, *pair: Expression) -> None:
        super().__init__(*pair)
        self._kept, self._other_traits = kept, pair[1 - kept].traits & (MARKS | NOTES | UNKNOWN)

    def _combine(self, values: list[Any]) -> object:
        traits = self._other_traits
        if traits and (traits != UNKNOWN or holds_marks(values[1 - self._kept])):
            return values
        return values[self._kept]


class Prepend(Series):
    """One value and a list of more, as one list."""

    def _combine(self, values: list[Any]) -> object:
        return [values[0], *values[1]]


class Choice(Expression):
    def __init__(self, *choices: Expression) -> None:
        flat = [c for one in choices for c in (one.children if type(one) is Choice else [one])]
        super().__init__(*flat)

    def parse(self, text: str, index: int) -> Result:
        furthest, expected = -1, NO_EXPECTATION
        try:
            for child in self.children:
                result = child.parse(text, index)
                if result.status and (result.furthest > furthest or furthest < 0):
                    return result
                if result.furthest > furthest:
                    furthest, expected = result.furthest, result.expected
                elif result.furthest == furthest:
                    expected |= result.expected
                if result.status:
                    return Result(True, result.index, result.value, furthest, expected)
        except Halt as halt:
            halt.recall_failure(furthest, expected)
            raise
        return Result(False, -1, None, furthest, expected)

    def pattern(self, writer: Writer) -> str:
        return choice_pattern(writer.write_choices(self.children))

    def outcomes(self) -> Outcomes:
        return frozenset().union(*[child.outcomes() for child in self.children])


class Repeat(Expression):
    def __init__(self, item: Expression, least: int, most: float) -> None:
        super().__init__(item)
        self.least, self.most = least, most
        # An item that matches nothing would be repeated for ever, or repeat its marks.
        self.stops_if_empty = most == inf or bool(self.traits & (MARKS | NOTES))

    def parse(self, text: str, index: int) -> Result:
        parse = self.children[0].parse
        values: list[object] = []
        furthest, expected = -1, NO_EXPECTATION
        try:
            while len(values) < self.most:
                result = parse(text, index)
                if result.furthest > furthest:
                    furthest, expected = result.furthest, result.expected
                elif result.expected and result.furthest == furthest:
                    expected |= result.expected
                if not result.status:
                    break
                if result.index == index and self.stops_if_empty and len(values) >= self.least:
                    break
                values.append(result.value)
                index = result.index
        except Halt as halt:
            halt.marks[:0] = values
            raise
        if len(values) < self.least:
            return Result(False, -1, None, furthest, expected)
        return Result(True, index, values, furthest, expected)

    def pattern(self, writer: Writer) -> str:
        item = self.children[0]
        choices: Sequence[Expression] = item.children if type(item) is Choice else [item]
        return repeat_pattern(writer.plain.write_choices(choices), self.least, self.most)

    def outcomes(self) -> Outcomes:
        once = self.children[0].outcomes()
        found = in_turn(once, once) if self.most > 1 else once
        return found if self.least else found | NO_TEXT


class Look(Expression):
    """Lookahead. It consumes nothing, and the marks that it sees count for nothing."""

    def __init__(self, ahead: Expression, is_wanted: bool) -> None:
        super().__init__(ahead)
        self.is_wanted = is_wanted
        self._is_exact = not self.traits
        self.traits &= ~(MARKS | NOTES | UNKNOWN | HIDDEN)

    def parse(self, text: str, index: int) -> Result:
        ahead = self.children[0]
        if type(text) is not str:
            return self._explain(ahead.parse(text, index), text, index)
        if self._is_exact:
            matches = ahead.regex.match(text, index) is not None
        else:
            matches = ahead.parse(text, index).status
        if matches == self.is_wanted:
            return Result(True, index, None, -1, NO_EXPECTATION)
        return Result(False, -1, None, index, SOMETHING_ELSE)

    def _explain(self, seen: Result, text: str, index: int) -> Result:
        if seen.status == self.is_wanted:
            return Result(True, index, None, -1, NO_EXPECTATION)
        if self.is_wanted:
            return seen
        unwanted = text[index : min(seen.index, index + 20)]
        expected = frozenset([f"anything but {unwanted}"]) if unwanted else SOMETHING_ELSE
        return Result(False, -1, None, index, expected)

    def pattern(self, writer: Writer) -> str:
        if not self.is_wanted:
            return f"(?!{self.children[0].source})"
        ahead = writer.plain.write(self.children[0])
        return NEVER if ahead == NEVER else f"(?={ahead})"

    def outcomes(self) -> Outcomes:
        return NO_TEXT


class Behind(Position):
    """Lookbehind, which only a pattern can do."""

    def __init__(self, child: Expression) -> None:
        if child.traits:
            raise ValueError("behind() takes a rule of fixed length, without problems or marks")
        super().__init__(f"(?<={child.source})", f"a place after {child.source}")


class Rare(Expression):
    """Its child, which only the thorough pattern includes."""

    def pattern(self, writer: Writer) -> str:
        return writer.write(self.children[0]) if writer.thorough else NEVER

    def rebuilt(self, replace: Replace) -> Expression:
        # The old child overlapped no later choice, but a new one may, so it is not left out.
        new = replace(self.children[0])
        return self if new is self.children[0] else new


class Stepwise(Expression):
    """Its child, which no pattern includes."""

    def __init__(self, child: Expression) -> None:
        super().__init__(child)
        self.traits = self.traits & ~OPAQUE | GAPS

    def pattern(self, writer: Writer) -> str:
        return NEVER
