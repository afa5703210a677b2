"""The fast path: patterns derived from a grammar, and the marks that their matches stand for."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cached_property
from itertools import product, takewhile
from math import inf
from sys import intern
from typing import Any, cast

from bibcomb._core.nodes import DELIMITED, DraftField, Entry, Field, Span, Value, recognition_of
from bibcomb.combinators._expressions.base import MARKS, OPAQUE, Expression
from bibcomb.combinators._expressions.marking import ItemOf, Marking, NodeOf, PartOf, TokenOf
from bibcomb.combinators._expressions.nesting import Delimited
from bibcomb.combinators._expressions.structure import Choice, Repeat, Series
from bibcomb.combinators._patterns.syntax import NEVER, Capture, Writer

_new_span = tuple.__new__
_SAMPLE_SIZE, _MOST_UNROLLED = 20_000, 24  # characters; fields


def _is_loop(expression: object) -> bool:
    return type(expression) is Repeat and bool(expression.traits & MARKS)


def _is_node(expression: object, node_type: type) -> bool:
    return isinstance(expression, NodeOf | ItemOf) and expression.node_type is node_type


def _has_role(expression: object, role: str) -> bool:
    return type(expression) is TokenOf and expression.role == role


def _descendants(expression: Expression) -> Iterator[Expression]:
    yield expression
    for child in expression.children:
        if child.traits & MARKS:
            yield from _descendants(child)


def _all(captures: list[Capture]) -> list[Capture]:
    return [found for capture in captures for found in (capture, *_all(capture.inside))]


def _compile(pattern: str, groups: int) -> re.Pattern[str]:
    compiled = re.compile(pattern, re.DOTALL)
    if compiled.groups != groups:
        raise ValueError("a regex() in this grammar has a capturing group; write (?:...) instead")
    return compiled


def _alternatives(expression: Expression) -> list[Expression]:
    """The choices of item and of bracket, multiplied out, so that each gets a small pattern."""
    if not expression.traits & MARKS:
        return [expression]
    if type(expression) is Choice:
        return [each for child in expression.children for each in _alternatives(child)]
    if isinstance(expression, Series):
        return [Series(*pieces) for pieces in product(*map(_alternatives, expression.children))]
    if type(expression) is ItemOf:
        inside = _alternatives(expression.children[0])
        return [ItemOf(each, expression.node_type) for each in inside]
    return [expression]


def _has_group(expression: object) -> bool:
    return isinstance(expression, Marking) or _is_loop(expression)


class Shape:
    """One expression's pattern, with a group for each mark. It is compiled when first tried."""

    def __init__(self, expression: Expression, thorough: bool, kind: type[Writer] = Writer) -> None:
        self._expression, self._thorough, self._kind = expression, thorough, kind
        writer = self._writer()
        self.pattern = NEVER if expression.traits & OPAQUE else writer.write(expression)
        self._captures, self._groups = writer.captures, writer.groups
        self._loops: dict[int, LoopShape] = {}
        self.can_match = self.pattern != NEVER

    def _writer(self) -> Writer:
        return self._kind(self._thorough, _has_group)

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return _compile(self.pattern, self._groups)

    def marks(self, match: re.Match[str]) -> list[object]:
        """What the expression would give if it ran step by step."""
        return self._collect(match, self._captures, [])

    def _collect(
        self, match: re.Match[str], captures: list[Capture], marks: list[object]
    ) -> list[object]:
        for group, expression, inside in captures:
            start, end = span = match.span(group)
            if start < 0:
                continue
            if isinstance(expression, Marking):
                inner = self._collect(match, inside, []) if inside else []
                marks += expression.marks(inner, match.string, _new_span(Span, span))
            elif start < end:
                self._loop(group, expression).repeat(match.string, start, end, marks)
        return marks

    def _loop(self, group: int, loop: object) -> LoopShape:
        if group not in self._loops:
            item = cast(Repeat, loop).children[0]
            self._loops[group] = LoopShape(item, self._thorough, self._kind)
        return self._loops[group]


class LoopShape(Shape):
    """The pattern of what is repeated: mostly a field, whose value is mostly one part."""

    def __init__(self, expression: Expression, thorough: bool, kind: type[Writer] = Writer) -> None:
        super().__init__(expression, thorough, kind)
        # If each match is one field, the group and the kind of each plain part.
        self._parts: list[tuple[int, str]] = []
        match self._captures:
            case [Capture(1, field, [Capture(2, name, []), Capture(3, value, parts)])] if (
                _is_node(field, Field) and _has_role(name, "name") and _is_node(value, Value)
            ):
                self._parts = [
                    (group, part.kind)
                    for group, part, inside in parts
                    if type(part) is PartOf and not inside
                ]

    def repeat(self, text: str, index: int, end: int, marks: list[Any]) -> int:
        """Add the marks of one match after another, up to `end`. Gives where the last ended."""
        match_at, parts = self.regex.match, self._parts
        while index < end and (match := match_at(text, index)) and (after := match.end()) > index:
            index = after
            for group, kind in parts:
                # A part that is the whole value, and ends the match, ends the field too.
                if match.end(group) == after and (start := match.start(group)) == match.start(3):
                    field = DraftField()
                    field.name = intern(match[2] or "")
                    field.value = field.span = (kind, match[3], match.start(1), start, after)
                    field.__class__ = Field
                    marks.append(field)
                    break
            else:
                self._collect(match, self._captures, marks)
        return index


class EntryShape(Shape):
    """An entry's pattern. Its matches become entries whose fields are built on demand."""

    def __init__(self, expression: Expression, thorough: bool) -> None:
        super().__init__(expression, thorough)
        captures = _all(self._captures)
        types = [c.group for c in captures if _has_role(c.expression, "type")]
        keys = [c.group for c in captures if _has_role(c.expression, "key")]
        self.is_lazy = len(types) == len(keys) == 1
        self.type_group, self.key_group = (types[0], keys[0]) if self.is_lazy else (0, 0)
        holders = [c for c in captures if _is_loop(c.expression) or _is_node(c.expression, Field)]
        is_one_loop = len(holders) == 1 and _is_loop(holders[0].expression)
        self._field_loop = holders[0] if is_one_loop else None
        self._unrolled: dict[int, EntryShape] = {}

    def fields(self, match: re.Match[str]) -> tuple[Field, ...]:
        captures = [self._field_loop] if self._field_loop else self._captures
        return tuple([mark for mark in self._collect(match, captures, []) if type(mark) is Field])

    def key_span(self, match: re.Match[str]) -> Span:
        return _new_span(Span, match.span(self.key_group))

    @cached_property
    def table(self) -> FieldTable | None:
        """A way to all fields in one call, if they are one loop of `name = part (# part)*`."""
        return self._field_loop and _table_of(self._field_loop, self._thorough)

    def fitted_to(self, text: str) -> EntryShape:
        """This shape, unrolled for as many fields as most entries of the text have."""
        if self.table is None or self._field_loop is None:
            return self
        loop, middle = cast(Repeat, self._field_loop.expression), len(text) // 2
        sample = self.regex.finditer(text, middle, middle + _SAMPLE_SIZE)
        counts = sorted(len(self.table.rows(match)) for match in sample) or [0]
        width = min(counts[len(counts) * 3 // 4], _MOST_UNROLLED)
        if not width or (loop.least, loop.most) != (0, inf):
            return self
        if width not in self._unrolled:
            self._unrolled[width] = UnrolledShape(self._expression, loop, self.table, width)
        return self._unrolled[width]


class UnrolledShape(EntryShape):
    """An entry's pattern in which the first fields are written out, each with groups of its own.

    Its match holds their rows, so they need no second scan. But it is slow to compile.
    """

    def __init__(self, entry: Expression, loop: Repeat, table: FieldTable, width: int) -> None:
        self._unrolled_loop, self._width = loop, width
        # Each row is optional, and holds the next. The last holds a loop for any further fields.
        nested = f"({Writer(thorough=False).write(loop)})"
        for _ in range(width):
            nested = f"(?:{table.row_pattern}{nested}|)"
        self._loop_pattern = f"(?>{nested})"
        super().__init__(entry, thorough=False)

    def _writer(self) -> Writer:
        writer = super()._writer()
        writer.ready_made[self._unrolled_loop] = self._loop_pattern, 3 * self._width + 1
        return writer

    @cached_property
    def table(self) -> FieldTable | None:
        return self._field_loop and _table_of(self._field_loop, self._thorough, self._width)


def _table_of(loop: Capture, thorough: bool, unrolled: int = 0) -> FieldTable | None:
    writer = Writer(
        thorough, lambda each: _has_role(each, "name") or _is_node(each, Value) or _is_loop(each)
    )
    pattern = writer.write(cast(Repeat, loop.expression).children[0])
    match writer.captures:
        case [Capture(1, TokenOf(), []), Capture(2, NodeOf() as value, [Capture(3, _, [])])]:
            return FieldTable(pattern, value, thorough, loop.group, unrolled)
    return None


def _brackets_of(part: PartOf) -> Delimited | None:
    inside = part.children[0]
    return inside if part.kind in DELIMITED and type(inside) is Delimited else None


class FieldTable:
    """An entry's fields as rows of text: name, value as written, and all after its first piece."""

    def __init__(
        self, row_pattern: str, value: Expression, thorough: bool, loop_group: int, unrolled: int
    ) -> None:
        self.row_pattern = row_pattern
        # The last choice takes the end of the entry, where findall would otherwise go searching.
        self._find_all = _compile(f"{row_pattern}|.+", 3).findall
        # The groups of the fields that are written out, and the one that holds all others.
        self._cell_groups = tuple(range(loop_group + 1, loop_group + 1 + 3 * unrolled))
        self._others_group = self._cell_groups[-1] + 1 if unrolled else loop_group
        self._value = Shape(value, thorough)
        # The delimiters that prove a piece to be literal text: no other kind is tried before them.
        parts = [_brackets_of(each) for each in _descendants(value) if type(each) is PartOf]
        self.closers = {each.opener: each.closer for each in takewhile(bool, parts) if each}

    def rows(self, match: re.Match[str]) -> list[tuple[str, str, str]]:
        rows: list[tuple[str, str, str]] = []
        if self._cell_groups:
            cells = iter(match.group(*self._cell_groups))
            rows += zip(cells, cells, cells)  # noqa: B905, as `strict` takes time
            while rows and rows[-1][0] is None:
                rows.pop()
        start, end = match.span(self._others_group)
        if start < end:
            rows += self._find_all(match.string, start, match.end())
            if end < match.end():
                rows.pop()
        return rows

    def value(self, written: str) -> Value | None:
        match = self._value.regex.fullmatch(written)
        return cast(Value, self._value.marks(match)[0]) if match else None


def table_and_rows(entry: Entry) -> tuple[FieldTable | None, list[tuple[str, str, str]]]:
    """The entry's fields as rows of text, if a pattern that has a table recognised it."""
    known: Any = recognition_of(entry)
    if known is None or (table := known[0].table) is None:
        return None, []
    return table, table.rows(known[1])


def shapes_of(item: Expression) -> Iterator[Shape]:
    """An item's patterns, in the order in which they are worth trying."""
    entries: list[Expression] = []
    others: list[Expression] = []
    for choice in _alternatives(item):
        if choice.traits & OPAQUE:
            break  # nothing tells whether it would win over the choices after it
        is_entry = any(_is_node(each, Entry) for each in _descendants(choice))
        (entries if is_entry else others).append(choice)
    yield from (EntryShape(each, thorough=False) for each in entries[:1])
    yield from (Shape(each, thorough=False) for each in others)
    yield from (EntryShape(each, thorough=False) for each in entries[1:])
    yield from (EntryShape(each, thorough=True) for each in entries)
