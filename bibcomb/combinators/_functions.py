"""The functions that put rules together."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators._characters import any_char
from bibcomb.combinators._expressions.base import Expression
from bibcomb.combinators._expressions.structure import Behind, Choice, Look, Series
from bibcomb.combinators._expressions.terminals import Constant, Stop
from bibcomb.combinators._expressions.values import Later
from bibcomb.combinators._patterns.skimming import Skim
from bibcomb.combinators._rule import Operand, Rule, expression_of

T = TypeVar("T")


def seq(*rules: Operand) -> Rule[list[Any]]:
    """Match each rule in turn.

    Args:
        rules: Rules, strings or plain Parsy parsers.

    Returns:
        A rule that gives a list of their values.
    """
    return Rule(Series(*map(expression_of, rules)))


def alt(*rules: Operand) -> Rule[Any]:
    """Match the first rule that fits. A failure after it does not bring another try.

    Args:
        rules: Rules, strings or plain Parsy parsers. With none, it never matches.

    Returns:
        A rule that gives that one's value.
    """
    return Rule(Choice(*map(expression_of, rules)))


def success(value: T) -> Rule[T]:
    """Match no text.

    Args:
        value: The rule's value.

    Returns:
        A rule that never fails.
    """
    return Rule(Constant(value))


def ahead(rule: Operand) -> Rule[object]:
    """Match no text, and only where a rule would match.

    Args:
        rule: That rule. Its marks count for nothing.

    Returns:
        A rule that gives `None`.
    """
    return Rule(Look(expression_of(rule), True))


def absent(rule: Operand) -> Rule[object]:
    """Match no text, and only where a rule would not match.

    Args:
        rule: That rule.

    Returns:
        A rule that gives `None`.
    """
    return Rule(Look(expression_of(rule), False))


def behind(rule: Operand) -> Rule[object]:
    """Match no text, and only straight after text that a rule matches.

    Args:
        rule: That rule. It must always match the same number of characters.

    Returns:
        A rule that gives `""`.

    Raises:
        ValueError: The rule has brackets, problems, marks or a plain Parsy parser in it.
    """
    return Rule(Behind(expression_of(rule)))


def halt(problem: Problem) -> Rule[Any]:
    """End the item, or the value, with an error. No other alternative is tried.

    Args:
        problem: The error.

    Returns:
        A rule that never matches.
    """
    return Rule(Stop(problem))


def refuse(rule: Operand, problem: Problem) -> Rule[object]:
    """Halt at the end of a rule if it matches, and otherwise match no text.

    Args:
        rule: What must not come here.
        problem: The error.

    Returns:
        A rule that gives `None`.
    """
    return seq(rule, halt(problem)).optional()


def text_until(stop: Operand, step: Operand | None = None) -> Rule[str]:
    """Match any text up to where a rule matches, or up to the end.

    Args:
        stop: That rule.
        step: What to pass over in one go, where it matches. Otherwise one character is.

    Returns:
        A rule that gives the text.
    """
    advance = any_char if step is None else alt(step, any_char)
    return seq(absent(stop), advance).many().text()


def later(build: Callable[[], Rule[T]]) -> Rule[T]:
    """Defer a rule that is recursive, or costly to build. Patterns leave it out.

    Args:
        build: Gives the rule, when it is first needed.

    Returns:
        A rule that reads as that one does.
    """
    return Rule(Later(partial(_built, build), id(getattr(build, "__code__", build))))


def _built(build: Callable[[], Operand]) -> Expression:
    return expression_of(build())


def skim(rule: Rule[object]) -> Rule[object]:
    """In a step-by-step reading, take as many of a rule as its pattern alone recognises.

    Args:
        rule: That rule. None of it may be taken, so what follows must be able to read the same.

    Returns:
        A rule that gives their marks.
    """
    return Rule(Skim(expression_of(rule)))
