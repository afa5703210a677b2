"""Patterns that bound an expression from both sides, whatever its warnings and errors.

Where its *sure* pattern matches, the expression matches the same text, and reports nothing. Where
its *guard* does not match, it fails, and reports nothing. Only between the two must it be run.
Unlike the patterns of whole items, these hold for every grammar, and are the longer for it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from weakref import WeakKeyDictionary

from bibcomb.combinators._expressions.base import Expression
from bibcomb.combinators._expressions.marking import Marking
from bibcomb.combinators._expressions.nesting import Delimited
from bibcomb.combinators._expressions.structure import Choice, Look, Rare, Repeat, Series, Stepwise
from bibcomb.combinators._expressions.values import Bind, Map, Text
from bibcomb.combinators._patterns.syntax import NEVER, Patterned, Writer, choice_pattern

ANYWHERE = ""
_LONGEST_GUARD = 500
_CAPTURING_GROUP = r"(?<!\\)(?:\\\\)*\((?!\?[^P])"

_guards: WeakKeyDictionary[Expression, str] = WeakKeyDictionary()


def is_exact(expression: Expression) -> bool:
    """Is it just its pattern, and can that stand inside another without upsetting its groups?"""
    return not expression.traits and not re.search(_CAPTURING_GROUP, expression.source)


class SureWriter(Writer):
    """Writes sure patterns: an alternative counts only where those before it are sure to fail."""

    def _body(self, expression: Patterned) -> str:
        assert isinstance(expression, Expression)
        if not expression.traits:
            return expression.source if is_exact(expression) else NEVER
        if isinstance(expression, Choice):
            return self._first_of(expression.children)
        if isinstance(expression, Repeat):
            item = expression.children[0]
            loop = Repeat(Series(item), expression.least, expression.most).pattern(self)
            return _joined(loop, _unless(item))
        if isinstance(expression, Look) and not expression.is_wanted:
            return _unless(expression.children[0])
        if type(expression) in (Rare, Stepwise, Text):
            return self.write(expression.children[0])
        if isinstance(expression, Series | Look | Delimited | Marking):
            return expression.pattern(self)
        return NEVER

    def _first_of(self, choices: Sequence[Expression]) -> str:
        written, excluded = [], ""
        for choice in choices:
            if (pattern := self.write(choice)) != NEVER:
                written.append(excluded + pattern)
            if not is_exact(choice):
                if (failure := _unless(choice)) == NEVER:
                    break
                excluded += failure
        return choice_pattern(written)


def _joined(first: str, second: str) -> str:
    return NEVER if NEVER in (first, second) else first + second


def _unless(expression: Expression) -> str:
    return f"(?!{guard(expression)})"


def sure(expression: Expression) -> str:
    return SureWriter(thorough=False).write(expression)


def guard(expression: Expression) -> str:
    if expression not in _guards:
        pattern = _guard(expression)
        _guards[expression] = pattern if len(pattern) <= _LONGEST_GUARD else ANYWHERE
    return _guards[expression]


def _guard(expression: Expression) -> str:
    if is_exact(expression) and len(expression.source) <= _LONGEST_GUARD:
        return expression.source
    if isinstance(expression, Series):
        return _guard_of_series(expression.children, _LONGEST_GUARD)
    if isinstance(expression, Choice):
        guards = [guard(child) for child in expression.children]
        return ANYWHERE if ANYWHERE in guards else choice_pattern(guards)
    if isinstance(expression, Delimited):
        return re.escape(expression.opener)
    starts_with_child = (
        isinstance(expression, Marking | Rare | Stepwise | Text | Map | Bind)
        or (isinstance(expression, Repeat) and expression.least > 0)
        or (isinstance(expression, Look) and expression.is_wanted)
    )
    return guard(expression.children[0]) if starts_with_child else ANYWHERE


def _guard_of_series(steps: Sequence[Expression], room: int) -> str:
    """It follows the steps as far as there is room."""
    if not steps:
        return ANYWHERE
    first, alone = steps[0], guard(steps[0])
    passed = sure(first)
    size = len(passed) if is_exact(first) else 2 * len(passed) + len(alone) + 10
    if passed == NEVER or size > room or not (more := _guard_of_series(steps[1:], room - size)):
        return alone if len(alone) <= room else ANYWHERE
    return passed + more if is_exact(first) else f"(?>{passed}{more}|(?!{passed}){alone})"
