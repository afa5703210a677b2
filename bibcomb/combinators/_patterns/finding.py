"""Cutting a value into pieces with one pattern call."""

from __future__ import annotations

import re
from collections.abc import Callable

from bibcomb._core.limits import active_limits
from bibcomb._core.source import Source
from bibcomb.combinators._bracket_cache import BracketCache
from bibcomb.combinators._nesting import THOROUGH_DEPTH, Delimited, delimited
from bibcomb.combinators._patterns.syntax import Writer
from bibcomb.combinators._rule import NESTING, Rule
from bibcomb.combinators._terminals import chars_except

_shallow = (chars_except("{}") | delimited("{", "}")).many()


def _only_plain_braces(rule: Rule[object]) -> bool:
    if isinstance(rule, Delimited):
        return rule.is_plain_braces
    return all(map(_only_plain_braces, rule._children))


def finder(rule: Rule[object]) -> Callable[[str], list[str]]:
    """A function that lists the texts that the rule matches, passing over what lies between.

    The rule must not match the empty text.
    """
    exact = not rule._traits
    exact_if_shallow = rule._traits == NESTING and _only_plain_braces(rule)

    def find_all(text: str) -> list[str]:
        if exact or (
            exact_if_shallow
            and (
                "{" not in text
                or (active_limits.get().depth > THOROUGH_DEPTH and _shallow._regex.fullmatch(text))
            )
        ):
            return rule._regex.findall(text)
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
    if rule._traits:
        raise ValueError("row_finder needs a rule without brackets, errors or marks")
    pattern = Writer(thorough=True, wanted=lambda each: each in columns).write(rule)
    return re.compile(pattern, re.DOTALL).findall
