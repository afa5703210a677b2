"""The expressions that hold no others."""

from __future__ import annotations

import re
from functools import cached_property

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators._expressions.base import GAPS, Expression
from bibcomb.combinators._losses import NO_MATCH, NO_TEXT, Outcomes
from bibcomb.combinators._marks import Halt
from bibcomb.combinators._parsy import NO_EXPECTATION, SOMETHING_ELSE, Result
from bibcomb.combinators._patterns.syntax import NEVER, Writer, character_class, count_pattern


class ShortText(str):
    """A text so short that stepping through its characters is quicker than compiling patterns."""


class Literal(Expression):
    def __init__(self, literal: str) -> None:
        self.literal = literal
        self._expected = frozenset([literal])

    def parse(self, text: str, index: int) -> Result:
        try:
            if text.startswith(self.literal, index):
                return Result(True, index + len(self.literal), self.literal, -1, NO_EXPECTATION)
        except AttributeError:  # in a list, it matches one equal item
            if index < len(text) and text[index] == self.literal:
                return Result(True, index + 1, text[index], -1, NO_EXPECTATION)
        return Result(False, -1, None, index, self._expected)

    def pattern(self, writer: Writer) -> str:
        return re.escape(self.literal)

    def outcomes(self) -> Outcomes:
        return super().outcomes() if self.literal else NO_TEXT


class Regex(Expression):
    def __init__(self, pattern: str, description: str = "") -> None:
        self.source = pattern
        self._expected = frozenset([description or pattern])

    def parse(self, text: str, index: int) -> Result:
        if match := self.regex.match(text, index):
            return Result(True, match.end(), match[0], -1, NO_EXPECTATION)
        return Result(False, -1, None, index, self._expected)

    def pattern(self, writer: Writer) -> str:
        return self.source


class Characters(Regex):
    """One character of a set, or a run of them. Its pattern is written when first needed."""

    def __init__(self, chars: str, negated: bool, count: tuple[int, float] | None = None) -> None:
        self._set, self._count = (chars, negated), count

    def parse(self, text: str, index: int) -> Result:
        if type(text) is not ShortText:
            if match := self.regex.match(text, index):
                return Result(True, match.end(), match[0], -1, NO_EXPECTATION)
            return Result(False, -1, None, index, self._expected)
        (chars, negated), (least, most) = self._set, self._count or (1, 1)
        end, limit = index, min(len(text), index + most)
        while end < limit and (text[end] in chars) != negated:
            end += 1
        if end - index < least:
            return Result(False, -1, None, index, SOMETHING_ELSE)
        return Result(True, end, text[index:end], -1, NO_EXPECTATION)

    @cached_property
    def source(self) -> str:
        run = f"{count_pattern(*self._count)}+" if self._count else ""
        return character_class(*self._set) + run

    @cached_property
    def _expected(self) -> frozenset[str]:  # type: ignore[override]
        return frozenset([character_class(*self._set)])


class AnyItem(Regex):
    """One character of a text, or one item of a list."""

    def parse(self, text: str, index: int) -> Result:
        if index < len(text):
            return Result(True, index + 1, text[index], -1, NO_EXPECTATION)
        return Result(False, -1, None, index, self._expected)


class Position(Regex):
    """A place in the text, and no character."""

    def outcomes(self) -> Outcomes:
        return NO_TEXT


class End(Position):
    """The end of a text or a list."""

    def parse(self, text: str, index: int) -> Result:
        if index >= len(text):
            return Result(True, index, "", -1, NO_EXPECTATION)
        return Result(False, -1, None, index, self._expected)


class Constant(Expression):
    def __init__(self, value: object) -> None:
        self._value = value

    def parse(self, text: str, index: int) -> Result:
        return Result(True, index, self._value, -1, NO_EXPECTATION)

    def pattern(self, writer: Writer) -> str:
        return ""

    def outcomes(self) -> Outcomes:
        return NO_TEXT


class Stop(Expression):
    def __init__(self, problem: Problem) -> None:
        self.traits = GAPS
        self._problem = problem

    def parse(self, text: str, index: int) -> Result:
        raise Halt(self._problem, text, index)

    def scan(self, text: str, index: int, marks: list[object]) -> int:
        raise Halt(self._problem, text, index)

    def pattern(self, writer: Writer) -> str:
        return NEVER

    def outcomes(self) -> Outcomes:
        return NO_MATCH
