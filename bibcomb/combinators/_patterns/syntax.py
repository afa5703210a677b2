"""Writing rules as regular expressions."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from functools import lru_cache
from math import inf
from typing import NamedTuple, Protocol

NEVER = "(?!)"
# What `\s` matches, and `str.isspace` accepts.
_WIDE_SPACES = "\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200B)))
WHITESPACE = " \t\n\v\f\r\x1c\x1d\x1e\x1f\x85\xa0" + _WIDE_SPACES

# Early Python 3.11 releases mismatch a possessive group. An atomic one is right, but slower.
_probe = re.match("(?:ab?c)*+", "aca")
_POSSESSIVE_GROUPS = _probe is not None and _probe.end() == 2


class Patterned(Protocol):
    def pattern(self, writer: Writer) -> str: ...


class Capture(NamedTuple):
    """A numbered group, the expression that it stands for, and the groups inside it."""

    group: int
    expression: Patterned
    inside: list[Capture]


class Writer:
    """Writes one pattern, with a capturing group for each expression that is `wanted`.

    A `thorough` pattern includes rare alternatives and follows brackets deeper.
    """

    def __init__(self, thorough: bool, wanted: Callable[[Patterned], bool] | None = None) -> None:
        self.thorough = thorough
        self.captures: list[Capture] = []
        self.groups = 0
        self.plain: Writer = self if wanted is None else type(self)(thorough)
        self._wanted = wanted
        # For a wanted expression, a pattern to put in its group, and the number of groups in that.
        self.ready_made: dict[Patterned, tuple[str, int]] = {}

    def write(self, expression: Patterned) -> str:
        siblings, known, groups = self.captures, len(self.captures), self.groups
        if self._wanted is not None and self._wanted(expression):
            self.groups += 1
            self.captures = []
            siblings.append(Capture(self.groups, expression, self.captures))
            inner, inner_groups = self.ready_made.get(expression) or (self._body(expression), 0)
            self.groups += inner_groups
            self.captures = siblings
            pattern = NEVER if inner == NEVER else f"({inner})"
        else:
            pattern = self._body(expression)
        if pattern == NEVER:
            self.groups = groups
            del siblings[known:]
        return pattern

    def _body(self, expression: Patterned) -> str:
        return expression.pattern(self)

    def write_choices(self, choices: Iterable[Patterned]) -> list[str]:
        return [pattern for each in choices if (pattern := self.write(each)) != NEVER]


@lru_cache
def character_class(chars: str, negated: bool) -> str:
    """Where it can, it says `\\s`: characters past U+00FF make a class slow to compile."""
    members, spaces = set(chars), set(WHITESPACE)
    sign, other_sign = ("^", "") if negated else ("", "^")
    if members >= spaces:
        return f"[{sign}\\s{_ranges(members - spaces)}]"
    if spaces >= members >= set(_WIDE_SPACES):
        return f"[{other_sign}\\S{_ranges(spaces - members)}]"
    if not members:
        return f"[{other_sign}\\s\\S]"
    return f"[{sign}{_ranges(members)}]"


def _ranges(chars: set[str]) -> str:
    runs: list[list[int]] = []
    for code in sorted(map(ord, chars)):
        if runs and runs[-1][1] == code - 1:
            runs[-1][1] = code
        else:
            runs.append([code, code])
    return "".join("-".join(re.escape(chr(code)) for code in dict.fromkeys(run)) for run in runs)


def is_one_character(pattern: str) -> bool:
    """Is it a character class, a short form of one, or a character that stands for itself?"""
    is_short_form = len(pattern) == 2 and pattern[0] == "\\" and pattern[1] in "dDsSwW"
    is_literal = 0 < len(pattern) < 3 and re.escape(pattern[-1]) == pattern
    return is_short_form or is_literal or _is_set(pattern)


def count_pattern(least: int, most: float | None) -> str:
    count = f"{{{least},{'' if most is None or most == inf else int(most)}}}"
    return {"{0,}": "*", "{1,}": "+"}.get(count, count)


def _is_set(pattern: str) -> bool:
    """Is it one character class? Terminals escape every `]` inside theirs."""
    if not (pattern.startswith("[") and pattern.endswith("]")):
        return False
    body = pattern[1:].replace("\\\\", "").replace("\\]", "")
    return body.find("]") == len(body) - 1


def repeat_pattern(choices: list[str], least: int, most: float) -> str:
    """Any of `choices`, repeated as a parser repeats: greedily, and never giving back."""
    if not choices:
        return NEVER if least else ""
    count = count_pattern(least, most)
    first, *others = choices
    if not others and is_one_character(first):
        return f"{first}{count}+"
    if count == "*" and first.endswith("++") and _is_set(first[:-2]):
        # (a+|b)* is a*(ba*)*, which enters the costly loop only for a `b`.
        run = f"{first[:-2]}*+"
        return run + (_loop(choice_pattern(others) + run, count) if others else "")
    return _loop(choice_pattern(choices), count)


def choice_pattern(choices: list[str]) -> str:
    """The first of `choices` that matches."""
    if len(choices) < 2:
        return choices[0] if choices else NEVER
    # In a plain group, `re` makes one class of single characters.
    return f"(?{':' if all(map(is_one_character, choices)) else '>'}{'|'.join(choices)})"


def _loop(item: str, count: str) -> str:
    return f"(?:{item}){count}+" if _POSSESSIVE_GROUPS else f"(?>(?:{item}){count})"
