"""Cutting a value into pieces with one pattern call."""

from __future__ import annotations

import re
from collections.abc import Callable

from bibcomb._core.limits import active_limits
from bibcomb._core.source import Source
from bibcomb.combinators._bracket_cache import BracketCache
from bibcomb.combinators._characters import chars_except, delimited
from bibcomb.combinators._expressions.base import NESTING, Expression
from bibcomb.combinators._expressions.nesting import THOROUGH_DEPTH, Delimited
from bibcomb.combinators._patterns.syntax import Writer
from bibcomb.combinators._rule import Rule, expression_of

_shallow = expression_of((chars_except("{}") | delimited("{", "}")).many())


def _only_plain_braces(expression: Expression) -> bool:
    if isinstance(expression, Delimited):
        return expression.is_plain_braces
    return all(map(_only_plain_braces, expression.children))


def finder(rule: Rule[object]) -> Callable[[str], list[str]]:
    """Make a function that lists the texts that a rule matches, passing over what lies between.

    Args:
        rule: The rule, which must not match the empty text.

    Returns:
        A function from a text to the list.
    """
    expression = expression_of(rule)
    exact = not expression.traits
    exact_if_shallow = expression.traits == NESTING and _only_plain_braces(expression)

    def find_all(text: str) -> list[str]:
        if exact or (
            exact_if_shallow
            and (
                "{" not in text
                or (active_limits.get().depth > THOROUGH_DEPTH and _shallow.regex.fullmatch(text))
            )
        ):
            return expression.regex.findall(text)
        found, index = [], 0
        with BracketCache(Source(text)):
            while index < len(text):
                result = rule.wrapped_fn(text, index)
                if result.status and result.index > index:
                    found.append(text[index : result.index])
                index = max(result.index, index + 1)
        return found

    return find_all


def row_finder(
    rule: Rule[object], *columns: Rule[object]
) -> Callable[[str], list[tuple[str, ...]]]:
    """Like `finder`, but each match is a row: the text of each use of a column within the rule.

    The rule must be exactly its pattern, and no column may stand inside a repetition.
    """
    expression, wanted = expression_of(rule), list(map(expression_of, columns))
    if expression.traits:
        raise ValueError("row_finder needs a rule without brackets, errors or marks")
    pattern = Writer(thorough=True, wanted=lambda each: each in wanted).write(expression)
    return re.compile(pattern, re.DOTALL).findall
