"""Delimited text in which brackets nest, read without recursion and in linear time."""

from __future__ import annotations

import re
from functools import cached_property
from math import inf

from bibcomb._core.limits import active_limits, exceeded
from bibcomb.combinators._bracket_cache import BracketCache, bracket_cache_of
from bibcomb.combinators._expressions.base import NESTING, Expression
from bibcomb.combinators._parsy import NO_EXPECTATION, Result
from bibcomb.combinators._patterns.syntax import Writer, character_class, repeat_pattern

# How deep patterns follow brackets: the first that is tried, and the thorough one.
QUICK_DEPTH, THOROUGH_DEPTH = 3, 8
_UNCLOSED = -1
_ASCII = frozenset(map(chr, range(128)))
_WORTH_REMEMBERING = 200


class Delimited(Expression):
    def __init__(self, opener: str, closer: str, brackets: str, escaped: str, barred: str) -> None:
        if len(opener) != 1 or len(closer) != 1 or len(brackets) not in (0, 2):
            raise ValueError("delimiters are single characters, and `brackets` is a pair of them")
        self.traits = NESTING
        self.opener, self.closer = opener, closer
        self._brackets, self._escaped, self._barred = brackets, escaped, barred
        self._way_of_counting = f"{brackets} {escaped}"
        self._is_one_group = opener + closer == brackets and not barred
        self.is_plain_braces = opener + closer == brackets == "{}" and not escaped + barred

    def pattern(self, writer: Writer) -> str:
        depth = THOROUGH_DEPTH if writer.thorough else QUICK_DEPTH
        group: list[str] = []
        for _ in range(depth if self._brackets else 0):
            group = [self._level(self._brackets[0], self._brackets[1], "", group)]
        if not self.is_plain_braces:
            return self._level(self.opener, self.closer, self._barred, group, self._ascii_run)
        # A search for one character is several times quicker than for either of two, so look
        # which brace comes first and then run to that one. A group that is too deep, or is never
        # closed, takes all the text, so that the closer fails.
        up_to_group = rf"(?![^{{]*\}})[^{{]*+(?:{group[0]}|(?s:.*+))"
        return rf"\{{{repeat_pattern([up_to_group], 0, inf)}[^}}]*+\}}"

    @property
    def flat_pattern(self) -> str:
        """The pattern of such a text with no brackets inside."""
        return self._level(self.opener, self.closer, self._barred, [])

    @cached_property
    def _ascii_run(self) -> str:
        """Most text starts with this, which `re` matches more quickly than a negated class."""
        special = set(self._brackets + self.closer + self._barred + "\\" * bool(self._escaped))
        return character_class("".join(sorted(_ASCII - special)), False) + "*+"

    def _level(
        self, opener: str, closer: str, barred: str, group: list[str], start: str = ""
    ) -> str:
        special = self._brackets + closer + barred
        if self._escaped:
            special += "\\"
            group = [*group, f"\\\\[{re.escape(self._escaped)}]?+"]
        run = f"[^{re.escape(''.join(dict.fromkeys(special)))}]++"
        inside = start + repeat_pattern([run, *group], 0, inf)
        return re.escape(opener) + inside + re.escape(closer)

    def _finder(self, chars: str) -> re.Pattern[str]:
        escape = f"\\\\[{re.escape(self._escaped)}]|" if self._escaped else ""
        return re.compile(f"{escape}[{re.escape(''.join(dict.fromkeys(chars)))}]")

    @cached_property
    def _inner_stops(self) -> re.Pattern[str]:
        return self._finder(self._brackets)

    @cached_property
    def _outer_stops(self) -> re.Pattern[str]:
        return self._finder(self._brackets + self.closer + self._barred)

    def parse(self, text: str, index: int) -> Result:
        if (end := self.end(text, index)) < 0:
            missing = self.closer if text.startswith(self.opener, index) else self.opener
            return Result(False, -1, None, index, frozenset([missing]))
        return Result(True, end, text[index + 1 : end - 1], -1, NO_EXPECTATION)

    def end(self, text: str, start: int) -> int:
        """The offset after the closer, or -1 if nothing opens at `start` or it never closes."""
        if not text.startswith(self.opener, start):
            return -1
        cache = bracket_cache_of(text)
        if self._is_one_group:
            return self._group_end(text, start, cache)
        index = start + 1
        while stop := self._outer_stops.search(text, index):
            index = stop.end()
            if stop[0] == self.closer:
                return index
            if stop[0] == self._brackets[:1]:
                index = self._group_end(text, stop.start(), cache)
                if index == _UNCLOSED:
                    return _UNCLOSED
            elif len(stop[0]) == 1:
                return _UNCLOSED
        cache.reached_end = True
        return _UNCLOSED

    def _group_end(self, text: str, start: int, cache: BracketCache) -> int:
        ends = cache.ends[self._way_of_counting]
        if start in ends:
            return ends[start]
        opener, closer = self._brackets[0], self._brackets[1]
        limits = active_limits.get()
        open_at: list[int] = []
        deepest = 0
        for stop in self._inner_stops.finditer(text, start):
            if stop[0] == opener:
                open_at.append(stop.start())
                deepest = max(deepest, len(open_at))
                if ends.get(open_at[-1]) == _UNCLOSED:
                    break
            elif stop[0] == closer:
                opened, end = open_at.pop(), stop.end()
                if deepest - len(open_at) > limits.depth:
                    raise exceeded(limits, "depth", "the nesting of brackets", cache.source, opened)
                if end - opened > _WORTH_REMEMBERING:
                    ends[opened] = end
                if not open_at:
                    return end
        cache.reached_end = True
        ends.update(dict.fromkeys(open_at, _UNCLOSED))
        return _UNCLOSED
