"""The smallest rules, and the functions that put rules together."""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any, TypeVar

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators._parsy import NO_EXPECTATION, AnyParser, Result
from bibcomb.combinators._patterns.syntax import Writer
from bibcomb.combinators._rule import (
    Choice,
    Constant,
    Literal,
    Look,
    Rule,
    Series,
    Stop,
    Text,
    lift,
)

T = TypeVar("T")


class _Regex(Rule[str]):
    def __init__(self, pattern: str) -> None:
        self._source = pattern
        self._expected = frozenset([pattern])

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        return re.compile(self._source, re.DOTALL)

    def wrapped_fn(self, text: str, index: int) -> Result:
        if match := self._regex.match(text, index):
            return Result(True, match.end(), match[0], -1, NO_EXPECTATION)
        return Result(False, -1, None, index, self._expected)

    def _pattern(self, writer: Writer) -> str:
        return self._source


def _members(chars: str) -> str:
    """The inside of a character class, with runs of code points as ranges."""
    runs: list[list[int]] = []
    for code in sorted(set(map(ord, chars))):
        if runs and runs[-1][1] == code - 1:
            runs[-1][1] = code
        else:
            runs.append([code, code])
    return "".join("-".join(re.escape(chr(code)) for code in dict.fromkeys(run)) for run in runs)


def string(literal: str) -> Rule[str]:
    """Exactly this text. Beside another rule, the bare string will do."""
    return Literal(literal)


def regex(pattern: str) -> Rule[str]:
    """What the pattern matches. It has no capturing groups, and `.` matches a line end too."""
    return _Regex(f"(?>{pattern})")


def char_in(chars: str) -> Rule[str]:
    """One of these characters."""
    return _Regex(f"[{_members(chars)}]")


def char_except(chars: str) -> Rule[str]:
    """One character that is not one of these."""
    return _Regex(f"[^{_members(chars)}]")


def chars_in(chars: str, least: int = 1) -> Rule[str]:
    """A run of these characters."""
    return _Regex(f"[{_members(chars)}]{_at_least(least)}")


def chars_except(chars: str, least: int = 1) -> Rule[str]:
    """A run of any characters but these."""
    return _Regex(f"[^{_members(chars)}]{_at_least(least)}")


def _at_least(least: int) -> str:
    return {0: "*+", 1: "++"}.get(least, f"{{{least},}}+")


def keyword(*words: str) -> Rule[str]:
    """The first of these words that fits, in any ASCII letter case."""
    return regex(f"(?ai:{'|'.join(map(re.escape, words))})")


def seq(*rules: AnyParser | str) -> Rule[list[Any]]:
    """Each rule in turn, giving a list of their values."""
    return Series(*map(lift, rules))


def alt(*rules: AnyParser | str) -> Rule[Any]:
    """The first rule that matches."""
    return Choice(*map(lift, rules))


def success(value: T) -> Rule[T]:
    return Constant(value)


class _Collapsed(Choice):
    """A rule whose value is not needed, as one pattern call if it can be."""

    def __init__(self, rule: Rule[Any]) -> None:
        super().__init__(Text(rule) if rule._children and not rule._traits else rule)


def ahead(rule: AnyParser | str) -> Rule[object]:
    """Match nothing, and only where the rule would match."""
    return Look(lift(rule), True)


def absent(rule: AnyParser | str) -> Rule[object]:
    """Match nothing, and only where the rule would not match."""
    return Look(lift(rule), False)


def halt(problem: Problem) -> Rule[Any]:
    """End the item, or the value, with this error."""
    return Stop(problem)


def refuse(rule: AnyParser | str, problem: Problem) -> Rule[object]:
    """If the rule matches, an error at its end. Otherwise nothing."""
    return seq(_Collapsed(lift(rule)), halt(problem)).optional()


def text_until(stop: AnyParser | str, step: AnyParser | str | None = None) -> Rule[str]:
    """Any text up to `stop` or the end. `stop` is tried after each `step`, or each character."""
    advance = any_char if step is None else alt(step, any_char)
    return seq(absent(stop), advance).many().text()


any_char: Rule[str] = _Regex(".")
rest: Rule[str] = _Regex(".*+")
eof: Rule[str] = _Regex(r"\Z")
nothing: Rule[str] = success("")
