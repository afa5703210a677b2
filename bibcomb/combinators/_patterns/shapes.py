"""The fast path: patterns derived from a grammar, and the marks that their matches stand for."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import product
from typing import Any, cast

from bibcomb._core.nodes import Entry, Field, Span, Value
from bibcomb.combinators._marks import DELIMITED, flatten
from bibcomb.combinators._nesting import Delimited
from bibcomb.combinators._patterns.syntax import NEVER, Capture, Writer
from bibcomb.combinators._rule import (
    MARKS,
    OPAQUE,
    Choice,
    Marking,
    NodeOf,
    PartOf,
    Repeat,
    Rule,
    Series,
    Tagged,
)


def _is_loop(rule: object) -> bool:
    return type(rule) is Repeat and bool(rule._traits & MARKS)


def _is_node(rule: object, node_type: type) -> bool:
    return type(rule) is NodeOf and rule.node_type is node_type


def _has_role(rule: object, role: str) -> bool:
    return type(rule) is Tagged and rule.tag_role == role


def _descendants(rule: Rule[Any]) -> Iterator[Rule[Any]]:
    yield rule
    for child in rule._children:
        if child._traits & MARKS:
            yield from _descendants(child)


def _all(captures: list[Capture]) -> list[Capture]:
    return [found for capture in captures for found in (capture, *_all(capture.inside))]


def _compile(pattern: str, groups: int) -> re.Pattern[str]:
    compiled = re.compile(pattern, re.DOTALL)
    if compiled.groups != groups:
        raise ValueError("a regex() in this grammar has a capturing group; write (?:...) instead")
    return compiled


def alternatives(rule: Rule[Any]) -> list[Rule[Any]]:
    """The rule's choices of item and of bracket, multiplied out, so each gets a small pattern."""
    if not rule._traits & MARKS or _is_node(rule, Value) or _is_node(rule, Field):
        return [rule]
    if type(rule) is Choice:
        return [each for child in rule._children for each in alternatives(child)]
    if isinstance(rule, Series):
        return [Series(*pieces) for pieces in product(*map(alternatives, rule._children))]
    if type(rule) is NodeOf:
        return [NodeOf(each, rule.node_type) for each in alternatives(rule._children[0])]
    return [rule]


class Shape:
    """One rule's pattern, with a group for each mark. It is compiled when it is first tried."""

    def __init__(self, rule: Rule[Any], thorough: bool) -> None:
        self._rule, self._thorough = rule, thorough
        writer = Writer(thorough, lambda each: isinstance(each, Marking) or _is_loop(each))
        self._pattern = NEVER if rule._traits & OPAQUE else writer.write(rule)
        self._captures, self._groups = writer.captures, writer.groups
        self._loops: dict[int, Shape] = {}
        self.can_match = self._pattern != NEVER

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return _compile(self._pattern, self._groups)

    def marks(self, match: re.Match[str]) -> list[object]:
        """What the rule would give if it ran step by step."""
        return self._collect(match, self._captures, [])

    def _collect(
        self, match: re.Match[str], captures: list[Capture], marks: list[object]
    ) -> list[object]:
        text = match.string
        for group, rule, inside in captures:
            start, end = match.span(group)
            if start < 0:
                continue
            if isinstance(rule, Marking):
                inner = self._collect(match, inside, []) if inside else []
                flatten(rule.make(inner, text, Span(start, end)), marks)
                continue
            while start < end:
                body = self._loops.get(group) or self._loop_body(group, cast(Repeat, rule))
                turn = cast(re.Match[str], body.regex.match(text, start))
                body._collect(turn, body._captures, marks)
                start = turn.end()
        return marks

    def _loop_body(self, group: int, loop: Repeat) -> Shape:
        return self._loops.setdefault(group, Shape(loop._children[0], self._thorough))


class EntryShape(Shape):
    """An entry's pattern. Its matches become entries whose fields are built on demand."""

    def __init__(self, rule: Rule[Any], thorough: bool) -> None:
        super().__init__(rule, thorough)
        captures = _all(self._captures)
        types = [c.group for c in captures if _has_role(c.rule, "type")]
        keys = [c.group for c in captures if _has_role(c.rule, "key")]
        self.is_lazy = len(types) == len(keys) == 1
        self.type_group, self.key_group = (types[0], keys[0]) if self.is_lazy else (0, 0)

    def fields(self, match: re.Match[str]) -> tuple[Field, ...]:
        return tuple([mark for mark in self.marks(match) if type(mark) is Field])

    def key_span(self, match: re.Match[str]) -> Span:
        return Span(*match.span(self.key_group))

    @cached_property
    def table(self) -> FieldTable | None:
        """A way to all fields in one call, if they are one loop of `name = part (# part)*`."""
        loops = [c for c in _all(self._captures) if _is_loop(c.rule) or _is_node(c.rule, Field)]
        if len(loops) != 1 or not _is_loop(loops[0].rule):
            return None
        writer = Writer(
            self._thorough,
            lambda each: _has_role(each, "name") or _is_node(each, Value) or _is_loop(each),
        )
        pattern = writer.write(cast(Repeat, loops[0].rule)._children[0])
        match writer.captures:
            case [Capture(1, Tagged(), []), Capture(2, NodeOf() as value, [Capture(3, _, [])])]:
                return FieldTable(pattern, loops[0].group, value, self._thorough)
        return None


class FieldTable:
    """An entry's fields as rows of text: name, value as written, and all after its first piece."""

    def __init__(self, pattern: str, loop_group: int, value: Rule[Any], thorough: bool) -> None:
        # The last choice takes the end of the entry, where findall would otherwise go searching.
        self._find_all = _compile(f"{pattern}|.+", 3).findall
        self._loop_group = loop_group
        self._value = Shape(value, thorough)
        self.closers = {
            inside.opener: inside.closer
            for part in _descendants(value)
            if type(part) is PartOf and part.kind in DELIMITED
            if type(inside := part._children[0]) is Delimited
        }

    def rows(self, match: re.Match[str]) -> list[tuple[str, str, str]]:
        start, end = match.span(self._loop_group)
        if start == end:
            return []
        rows = self._find_all(match.string, start, match.end())
        if end < match.end():
            rows.pop()
        return rows

    def value(self, written: str) -> Value | None:
        match = self._value.regex.fullmatch(written)
        return cast(Value, self._value.marks(match)[0]) if match else None


def shapes_of(item: Rule[Any]) -> Iterator[Shape]:
    """An item's patterns, in the order in which they are worth trying."""
    entries: list[Rule[Any]] = []
    others: list[Rule[Any]] = []
    for rule in alternatives(item):
        if rule._traits & OPAQUE:
            break  # nothing tells whether it would win over the choices after it
        is_entry = any(_is_node(each, Entry) for each in _descendants(rule))
        (entries if is_entry else others).append(rule)
    yield from (EntryShape(rule, thorough=False) for rule in entries[:1])
    yield from (Shape(rule, thorough=False) for rule in others)
    yield from (EntryShape(rule, thorough=False) for rule in entries[1:])
    yield from (EntryShape(rule, thorough=True) for rule in entries)
