"""What a file grammar's rules give as their values, and how nodes are made of it.

Rules return nested lists, as Parsy's do. Only the marks in them count: tokens, nodes and notes.
"""

from collections.abc import Callable, Iterable
from typing import Any, Literal, NamedTuple, TypeVar

from bibcomb._core.diagnostics import Problem, quote
from bibcomb._core.nodes import (
    DELIMITED,
    Block,
    Comment,
    DraftField,
    DraftPart,
    DraftValue,
    Entry,
    Field,
    Part,
    PartKind,
    Preamble,
    Span,
    StringDef,
    Value,
)
from bibcomb._core.source import Source
from bibcomb.combinators._parsy import NO_EXPECTATION, ParseError

T = TypeVar("T")
Role = Literal["type", "key", "name", "content"]
ItemType = type[Entry] | type[StringDef] | type[Preamble] | type[Comment]
NodeType = ItemType | type[Field] | type[Value]
ITEM_TYPES = (Entry, StringDef, Preamble, Comment)
# Takes a text, an offset and the marks so far. It adds its own marks and gives its end, or it
# leaves the marks as they were and gives FAILED. After a `Halt`, they hold what was read before.
Scanner = Callable[[str, int, list[object]], int]
FAILED = -1
HIDDEN_MARKS = (
    "this grammar would lose text: a .role(), .part() or .node() is hidden inside another value, "
    "as by .tag(), .mark(), .result() or parsy.seq(name=...); join such rules with seq(a, b)"
)


class Token(NamedTuple):
    role: Role
    text: str
    span: Span


class Note(NamedTuple):
    problem: Problem
    span: Span


_MARK_TYPES = frozenset([Token, Note, Part, Value, Field, type])


class Halt(ParseError):
    """An error that no other alternative can mend. `marks` is what was read before it.

    It is one of Parsy's errors, since a plain Parsy parser around a rule lets it through.
    """

    def __init__(self, problem: Problem, text: str, index: int) -> None:
        self.problem, self.stream, self.index = problem, text, index
        self.marks: list[object] = []
        self.furthest, self._expected = index, NO_EXPECTATION

    def recall_failure(self, furthest: int, expected: frozenset[str]) -> None:
        """Learn what the choices before this one expected, if they got as far."""
        if furthest >= self.index and not self._expected:
            self.furthest, self._expected = furthest, expected

    @property
    def expected(self) -> frozenset[str]:
        if self._expected:
            return self._expected
        message = self.problem.message
        if isinstance(text := self.stream, str):
            details: dict[str, Any] = {"tool": "the grammar", "value": quote(text), "line": 1}
            message = Source(text).diagnose(self.problem, self.index, **details).message
        return frozenset([f"text without this error: {message}"])


def flatten(value: object, marks: list[object]) -> list[object]:
    """Append the marks in a rule's value to `marks`, in order."""
    for item in value if type(value) is list else [value]:
        if item is None or type(item) is str:
            continue
        if type(item) is list:
            flatten(item, marks)
        elif type(item) in _MARK_TYPES:
            marks.append(item)
        elif holds_marks(item):
            raise ValueError(HIDDEN_MARKS)
    return marks


def holds_marks(value: object) -> bool:
    """Is the value a mark, or a list, tuple or dict with one at any depth?"""
    if type(value) in _MARK_TYPES:
        return type(value) is not type or value in ITEM_TYPES
    inside = list(value.values()) if isinstance(value, dict) else value
    return isinstance(inside, list | tuple) and any(map(holds_marks, inside))


def token(marks: Iterable[object], role: Role) -> Token | None:
    for mark in marks:
        if type(mark) is Token and mark.role == role:
            return mark
    return None


def _first(marks: Iterable[object], kind: type[T]) -> T | None:
    for mark in marks:
        if type(mark) is kind:
            return mark
    return None


def _no_value(offset: int) -> Value:
    return Value((), "", Span(offset, offset))


def make_part(kind: PartKind, marks: list[object], text: str, span: Span) -> object:
    part = DraftPart()
    part.kind, part.span = kind, span
    if marks and (content := token(marks, "content")):
        part.text = content.text
    else:
        margin = kind in DELIMITED
        part.text = text[span[0] + margin : span[1] - margin]
    part.__class__ = Part
    return part


def make_value(marks: list[object], text: str, span: Span) -> object:
    value = DraftValue()
    value.parts = tuple([mark for mark in marks if type(mark) is Part])
    value.text, value.span = text[span[0] : span[1]], span
    value.__class__ = Value
    return value


def make_field(marks: list[object], span: Span) -> object:
    field = DraftField()
    name = token(marks, "name")
    field.name, field.span = name.text if name else "", span
    field.value = _first(marks, Value) or _no_value(span.end)
    field.__class__ = Field
    return field


def make_item(marks: list[object], text: str, span: Span, whole: bool = True) -> Block | None:
    """The block that an item's marks describe. Of a broken item, as much as was read, if any."""
    written = text[span.start : span.end]
    kind = _first(marks, type)
    if kind is Entry:
        entry_type, key = token(marks, "type"), token(marks, "key")
        if entry_type is None or (key is None and not whole):
            return None
        key = key or Token("key", "", Span(entry_type.span.end, entry_type.span.end))
        fields = tuple([mark for mark in marks if type(mark) is Field])
        return Entry(entry_type.text, key.text, fields, written, span, key.span)
    if kind is Comment and whole:
        content = _first(marks, Part) or token(marks, "content")
        return Comment(content.text if content else "", written, span)
    value = _first(marks, Value)
    if kind is StringDef and ((name := token(marks, "name")) or whole):
        if whole and value is None:
            value = _no_value(span.end - 1)
        return StringDef(name.text if name else "", value, written, span)
    if kind is Preamble and (value or whole):
        return Preamble(value or _no_value(span.end - 1), written, span)
    return None
