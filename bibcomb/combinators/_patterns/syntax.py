"""Writing rules as regular expressions."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

NEVER = "(?!)"

# Early Python 3.11 releases mismatch a possessive group. An atomic one is right, but slower.
_probe = re.match("(?:ab?c)*+", "aca")
_POSSESSIVE_GROUPS = _probe is not None and _probe.end() == 2


class Patterned(Protocol):
    def _pattern(self, writer: Writer) -> str: ...


class Capture(NamedTuple):
    """A numbered group, the rule that it stands for, and the groups inside it."""

    group: int
    rule: Patterned
    inside: list[Capture]


class Writer:
    """Writes one pattern, with a capturing group for each rule that is `wanted`.

    A `thorough` pattern includes rare alternatives and follows brackets deeper.
    """

    def __init__(self, thorough: bool, wanted: Callable[[Patterned], bool] | None = None) -> None:
        self.thorough = thorough
        self.captures: list[Capture] = []
        self.groups = 0
        self.plain: Writer = self if wanted is None else Writer(thorough)
        self._wanted = wanted

    def write(self, rule: Patterned) -> str:
        siblings, known, groups = self.captures, len(self.captures), self.groups
        if self._wanted is not None and self._wanted(rule):
            self.groups += 1
            self.captures = []
            siblings.append(Capture(self.groups, rule, self.captures))
            inner = rule._pattern(self)
            self.captures = siblings
            pattern = NEVER if inner == NEVER else f"({inner})"
        else:
            pattern = rule._pattern(self)
        if pattern == NEVER:
            self.groups = groups
            del siblings[known:]
        return pattern

    def write_choices(self, rules: Iterable[Patterned]) -> list[str]:
        return [pattern for rule in rules if (pattern := self.write(rule)) != NEVER]


def _is_set(pattern: str) -> bool:
    """Is it one character class? Terminals escape every `]` inside theirs."""
    body = pattern[1:-1].replace("\\\\", "").replace("\\]", "")
    return pattern.startswith("[") and pattern.endswith("]") and "]" not in body


def repeat_pattern(choices: list[str], least: int, most: float) -> str:
    """Any of `choices`, repeated as a parser repeats: greedily, and never giving back."""
    if not choices:
        return NEVER if least else ""
    count = f"{{{least},{'' if most == float('inf') else most}}}"
    count = {"{0,}": "*", "{1,}": "+"}.get(count, count)
    first, *others = choices
    if not others and _is_set(first):
        return f"{first}{count}+"
    if count == "*" and first.endswith("++") and _is_set(first[:-2]):
        # (a+|b)* is a*(ba*)*, which enters the costly loop only for a `b`.
        run = f"{first[:-2]}*+"
        return run + (_loop(_either(others) + run, count) if others else "")
    return _loop(_either(choices), count)


def _either(choices: list[str]) -> str:
    return choices[0] if len(choices) == 1 else f"(?>{'|'.join(choices)})"


def _loop(item: str, count: str) -> str:
    return f"(?:{item}){count}+" if _POSSESSIVE_GROUPS else f"(?>(?:{item}){count})"
