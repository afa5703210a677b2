"""What all parsing expressions share.

A parsing expression without recursion is a regular expression with atomic groups, so sequence,
choice and repetition each know their pattern. What a pattern cannot say (a warning, an error,
deep nesting) is left out of it: where the pattern fails, the expression runs step by step.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property
from typing import Any, Self

from bibcomb.combinators._losses import ANYTHING, ONLY_TEXT, Outcomes
from bibcomb.combinators._marks import FAILED, flatten
from bibcomb.combinators._parsy import Result
from bibcomb.combinators._patterns.syntax import Writer

# Traits: what an expression holds, at any depth. One with none is exactly its pattern.
MARKS = 1  # tokens or nodes
NOTES = 2  # warnings
NESTING = 4  # brackets, which the pattern follows only so deep
GAPS = 8  # alternatives that the pattern leaves out
OPAQUE = 16  # a plain Parsy parser: there is no pattern at all
UNKNOWN = 32  # a function, so only running it shows whether it gives marks
HIDDEN = 64  # marks inside a value where the reader does not look

Replace = Callable[["Expression"], "Expression"]


class Expression:
    """Unless a subclass says otherwise, it reads what its one child reads."""

    children: tuple[Expression, ...] = ()
    traits = 0
    name = ""
    arguments: tuple[Any, ...]

    def __new__(cls, *arguments: Any) -> Self:
        expression = super().__new__(cls)
        expression.arguments = arguments  # enough to build it again around other expressions
        return expression

    def __init__(self, *children: Expression, traits: int = 0) -> None:
        self.children = children
        for child in children:
            traits |= child.traits
        self.traits = traits

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), self.arguments, {"name": self.name}  # without what it has cached

    def parse(self, text: str, index: int) -> Result:
        """Run step by step, as a Parsy parser does."""
        return self.children[0].parse(text, index)

    def scan(self, text: str, index: int, marks: list[object]) -> int:
        """The `Scanner` that takes no shortcut."""
        result = self.parse(text, index)
        if not result.status:
            return FAILED
        flatten(result.value, marks)
        return result.index

    def pattern(self, writer: Writer) -> str:
        return writer.write(self.children[0])

    @cached_property
    def source(self) -> str:
        """The thorough pattern."""
        return Writer(thorough=True).write(self)

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(self.source, re.DOTALL)

    def outcomes(self) -> Outcomes:
        """For each way to match, the kinds of mark that it gives."""
        if self.traits & UNKNOWN and not self.children:
            return ANYTHING
        return self.children[0].outcomes() if self.children else ONLY_TEXT

    def copy(self) -> Self:
        """The same expression, without its name."""
        return type(self)(*self.arguments)

    def rebuilt(self, replace: Replace) -> Expression:
        """This expression around the replacements of those inside it, or itself if none is new."""
        new = [replace(each) if isinstance(each, Expression) else each for each in self.arguments]
        if all(one is other for one, other in zip(new, self.arguments, strict=True)):
            return self
        return type(self)(*new)
