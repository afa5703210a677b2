"""What a file grammar's rules give as their values, and how nodes are made of it.

Rules return nested lists, as Parsy's do. Only the marks in them count: tokens, nodes and notes.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from bibcomb._core.diagnostics import Problem
from bibcomb._core.nodes import (
    Block,
    Comment,
    Entry,
    Field,
    Part,
    PartKind,
    Preamble,
    Span,
    StringDef,
    Value,
)

Role = Literal["type", "key", "name", "content"]
ItemType = type[Entry] | type[StringDef] | type[Preamble] | type[Comment]
NodeType = ItemType | type[Field] | type[Value]
DELIMITED = ("braced", "quoted")


class Token(NamedTuple):
    role: Role
    text: str
    span: Span


class Note(NamedTuple):
    problem: Problem
    span: Span


class Halt(Exception):
    """An error that no other alternative can mend. `marks` is what was read before it."""

    def __init__(self, problem: Problem, index: int) -> None:
        self.problem = problem
        self.index = index
        self.marks: list[object] = []


def flatten(value: object, marks: list[object]) -> list[object]:
    """Append the marks in a rule's value to `marks`, in order."""
    if type(value) is list:
        for item in value:
            if type(item) is list:
                flatten(item, marks)
            elif item is not None and type(item) is not str:
                marks.append(item)
    elif value is not None and type(value) is not str:
        marks.append(value)
    return marks


def token(marks: Iterable[object], role: Role) -> Token | None:
    for mark in marks:
        if type(mark) is Token and mark.role == role:
            return mark
    return None


def _value(marks: Iterable[object]) -> Value | None:
    for mark in marks:
        if type(mark) is Value:
            return mark
    return None


def _no_value(offset: int) -> Value:
    return Value((), "", Span(offset, offset))


def make_part(kind: PartKind, marks: list[object], text: str, span: Span) -> Part:
    if marks and (content := token(marks, "content")):
        return Part(kind, content.text, span)
    margin = kind in DELIMITED
    return Part(kind, text[span.start + margin : span.end - margin], span)


def make_value(marks: list[object], text: str, span: Span) -> Value:
    parts = tuple([mark for mark in marks if type(mark) is Part])
    return Value(parts, text[span.start : span.end], span)


def make_field(marks: list[object], span: Span) -> Field:
    name = token(marks, "name")
    return Field(name.text if name else "", _value(marks) or _no_value(span.end), span)


def make_item(marks: list[object], text: str, span: Span, whole: bool = True) -> Block | None:
    """The block that an item's marks describe. Of a broken item, as much as was read, if any."""
    written = text[span.start : span.end]
    kind = next((mark for mark in marks if isinstance(mark, type)), None)
    if kind is Entry:
        entry_type, key = token(marks, "type"), token(marks, "key")
        if entry_type is None or (key is None and not whole):
            return None
        key = key or Token("key", "", Span(entry_type.span.end, entry_type.span.end))
        fields = tuple([mark for mark in marks if type(mark) is Field])
        return Entry(entry_type.text, key.text, fields, written, span, key.span)
    value = _value(marks)
    if kind is StringDef and ((name := token(marks, "name")) or whole):
        if whole and value is None:
            value = _no_value(span.end - 1)
        return StringDef(name.text if name else "", value, written, span)
    if kind is Preamble and (value or whole):
        return Preamble(value or _no_value(span.end - 1), written, span)
    if kind is Comment and whole:
        part = next((mark for mark in marks if type(mark) is Part), None)
        content = part or token(marks, "content")
        return Comment(content.text if content else "", written, span)
    return None
