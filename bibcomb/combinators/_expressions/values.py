"""Expressions that work out a value, or that call a function to find out what to read."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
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
from bibcomb.combinators._expressions.structure import Stepwise
from bibcomb.combinators._losses import ANYTHING, ONLY_TEXT, Outcomes
from bibcomb.combinators._marks import holds_marks
from bibcomb.combinators._parsy import NO_EXPECTATION, AnyParser, Parser, Result
from bibcomb.combinators._patterns.syntax import NEVER, Writer

_TEXT_DROPS_MARKS = "text() would throw away the marks or warnings inside this rule"


class Map(Expression):
    def __init__(self, child: Expression, function: Callable[[Any], object]) -> None:
        # A pattern cannot know what the function does to marks.
        super().__init__(child, traits=OPAQUE | UNKNOWN if child.traits & MARKS else 0)
        self._function = function

    def parse(self, text: str, index: int) -> Result:
        result = self.children[0].parse(text, index)
        if not result.status:
            return result
        value = self._function(result.value)
        return Result(True, result.index, value, result.furthest, result.expected)

    def outcomes(self) -> Outcomes:
        return ANYTHING if self.traits & UNKNOWN else super().outcomes()


class Hiding(Expression):
    """Its child, whose value is a tuple, a string or a constant, and so shows no marks."""

    def __init__(self, child: Expression) -> None:
        super().__init__(child, traits=HIDDEN | OPAQUE if child.traits & MARKS else 0)


class Where(Stepwise):
    def __init__(self, child: Expression, test: Callable[[Any], bool]) -> None:
        super().__init__(child)
        self.test = test
        name = getattr(test, "__name__", "<unnamed>")
        self._expected = frozenset([f"what passes {name if name.isidentifier() else 'the test'}"])

    def parse(self, text: str, index: int) -> Result:
        result = self.children[0].parse(text, index)
        if result.status and not self.test(result.value):
            return Result(False, -1, None, index, self._expected)
        return result


class Text(Expression):
    """One token. It skips the details of a failure, except under `parse` and in a list."""

    def __init__(self, child: Expression) -> None:
        super().__init__(child)
        if self.traits & (MARKS | NOTES):
            raise ValueError(_TEXT_DROPS_MARKS)

    @cached_property
    def _expected(self) -> frozenset[str]:
        return frozenset([self.source])

    def parse(self, text: str, index: int) -> Result:
        is_token = type(text) is str
        if is_token and not self.traits:
            if match := self.regex.match(text, index):
                return Result(True, match.end(), match[0], -1, NO_EXPECTATION)
            return Result(False, -1, None, index, self._expected)
        result = self.children[0].parse(text, index)
        if not result.status:
            return result
        if self.traits & UNKNOWN and holds_marks(result.value):
            raise ValueError(_TEXT_DROPS_MARKS)
        failure = (-1, NO_EXPECTATION) if is_token else (result.furthest, result.expected)
        return Result(True, result.index, text[index : result.index], *failure)

    def outcomes(self) -> Outcomes:
        return ONLY_TEXT


class Borrowed(Expression):
    """What one of Parsy's own methods makes of the operands, with the pattern of `equivalent`."""

    def __init__(self, equivalent: Expression, method: str, *operands: object) -> None:
        super().__init__(equivalent)
        parsers = [
            Parser(each.parse) if isinstance(each, Expression) else each for each in operands
        ]
        self.method = method
        self._parser: AnyParser = getattr(Parser, method)(*parsers)

    def parse(self, text: str, index: int) -> Result:
        return self._parser(text, index)


class Foreign(Expression):
    """A plain Parsy parser."""

    def __init__(self, parser: AnyParser) -> None:
        self.traits = OPAQUE | UNKNOWN
        self._parser = parser

    def parse(self, text: str, index: int) -> Result:
        return self._parser(text, index)

    def pattern(self, writer: Writer) -> str:
        return NEVER


class Bind(Expression):
    """Its child, and then the expression that a function makes of the child's value."""

    def __init__(self, child: Expression, choose: Callable[[Any], Expression]) -> None:
        super().__init__(child, traits=OPAQUE | UNKNOWN)
        self._choose = choose

    def parse(self, text: str, index: int) -> Result:
        first = self.children[0].parse(text, index)
        if not first.status:
            return first
        result = self._choose(first.value).parse(text, first.index).aggregate(first)
        if result.status and self.children[0].traits & (MARKS | NOTES):
            value = [first.value, result.value]
            return Result(True, result.index, value, result.furthest, result.expected)
        return result

    def pattern(self, writer: Writer) -> str:
        return NEVER

    def outcomes(self) -> Outcomes:
        return ANYTHING

    def rebuilt(self, replace: Replace) -> Expression:
        return Bind(replace(self.children[0]), lambda value: replace(self._choose(value)))


class Later(Expression):
    """An expression that is built when it is first needed. `origin` stands for its source code."""

    def __init__(self, build: Callable[[], Expression], origin: int) -> None:
        self.traits = GAPS | UNKNOWN
        self._build, self.origin = build, origin

    @cached_property
    def built(self) -> Expression:
        return self._build()

    def parse(self, text: str, index: int) -> Result:
        return self.built.parse(text, index)

    def pattern(self, writer: Writer) -> str:
        return NEVER

    def rebuilt(self, replace: Replace) -> Expression:
        return Later(lambda: replace(self.built), self.origin)
