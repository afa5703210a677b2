"""Rules that change how quickly a grammar is built or run, and not what it reads."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from bibcomb.combinators._bracket_cache import bracket_cache_of
from bibcomb.combinators._parsy import NO_EXPECTATION, Result
from bibcomb.combinators._patterns.shapes import Shape
from bibcomb.combinators._patterns.syntax import NEVER, Writer
from bibcomb.combinators._rule import GAPS, MARKS, NOTES, Rule

if TYPE_CHECKING:
    from bibcomb.combinators._replacing import Replacer

T = TypeVar("T")


class Later(Rule[Any]):
    def __init__(self, build: Callable[[], Rule[Any]], origin: object) -> None:
        self._traits = GAPS | MARKS | NOTES
        self._build = build
        self.origin = origin  # the place in a grammar's source that it comes from

    @cached_property
    def built(self) -> Rule[Any]:
        return self._build()

    def _rebuilt(self, replace: Replacer) -> Rule[Any]:
        return Later(lambda: replace(self.built), self.origin)

    def wrapped_fn(self, text: str, index: int) -> Result:
        return self.built.wrapped_fn(text, index)

    def _pattern(self, writer: Writer) -> str:
        return NEVER


class _Skim(Rule[Any]):
    def __init__(self, rule: Rule[Any]) -> None:
        self._traits = rule._traits | GAPS
        self._rule = rule

    @cached_property
    def _shape(self) -> Shape:
        return Shape(self._rule, thorough=False)

    def wrapped_fn(self, text: str, index: int) -> Result:
        marks: list[object] = []
        if bracket_cache_of(text).allows_patterns:
            while (match := self._shape.regex.match(text, index)) and match.end() > index:
                marks += self._shape.marks(match)
                index = match.end()
        return Result(True, index, marks, -1, NO_EXPECTATION)

    def _pattern(self, writer: Writer) -> str:
        return ""


def later(build: Callable[[], Rule[T]]) -> Rule[T]:
    """The rule that `build` gives, built when it is first needed. Patterns leave it out."""
    return Later(build, getattr(build, "__code__", build))


def skim(rule: Rule[object]) -> Rule[object]:
    """In a step-by-step reading, take as many of the rule as its pattern alone recognises.

    It may take none, so what comes after it must be able to read the same text.
    """
    return _Skim(rule)
