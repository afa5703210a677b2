"""Using a pattern in the middle of a step-by-step reading."""

from __future__ import annotations

from functools import cached_property

from bibcomb.combinators._bracket_cache import bracket_cache_of
from bibcomb.combinators._expressions.base import GAPS, Expression
from bibcomb.combinators._losses import NO_TEXT, Outcomes
from bibcomb.combinators._parsy import NO_EXPECTATION, Result
from bibcomb.combinators._patterns.shapes import LoopShape
from bibcomb.combinators._patterns.syntax import Writer


class Skim(Expression):
    """As many of `item` as its pattern alone recognises, which may be none."""

    def __init__(self, item: Expression) -> None:
        self.traits = item.traits | GAPS
        self._item = item

    @cached_property
    def shape(self) -> LoopShape:
        return LoopShape(self._item, thorough=False)

    def parse(self, text: str, index: int) -> Result:
        marks: list[object] = []
        if bracket_cache_of(text).allows_patterns:
            index = self.shape.repeat(text, index, len(text), marks)
        return Result(True, index, marks, -1, NO_EXPECTATION)

    def pattern(self, writer: Writer) -> str:
        return ""

    def outcomes(self) -> Outcomes:
        return self._item.outcomes() | NO_TEXT
