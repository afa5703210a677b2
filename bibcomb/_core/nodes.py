"""The lossless tree. A document's blocks lie end to end, and together they are its text."""

import re
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

from attrs import fields, frozen

PartKind = Literal["braced", "quoted", "number", "macro", "bare"]
DELIMITED = ("braced", "quoted")


class Span(NamedTuple):
    """Character offsets into the document's text: `text[start:end]`.

    Args:
        start: The offset of the first character.
        end: The offset after the last.
    """

    start: int
    end: int


@frozen
class Part:
    """One piece of a value.

    Args:
        kind: `"braced"`, `"quoted"`, `"number"`, `"macro"`, or `"bare"` for undelimited text.
        text: The piece without its own braces or quotes.
        span: Where it stands in the document, with those.
    """

    kind: PartKind
    text: str
    span: Span


@frozen
class Value:
    """The value of a field, an `@string` or an `@preamble`.

    Args:
        parts: Its pieces, which `#` joins.
        text: The value as it is written, with its delimiters and its macros unexpanded.
        span: Where `text` stands in the document.
    """

    parts: tuple[Part, ...]
    text: str
    span: Span


@frozen
class Field:
    """`name = value` in an entry.

    Args:
        name: The name as it is written.
        value: The value.
        span: Where the field stands in the document, without a comma.
    """

    name: str
    value: Value
    span: Span


def draft_of(node_type: type) -> Any:
    """A class like this frozen one, whose instances start empty and take plain assignments.

    Filling one in and then setting its `__class__` is three times as quick as the constructor.
    """
    plain = {name: getattr(object, name) for name in ("__init__", "__setattr__", "__delattr__")}
    slots = {slot.name: getattr(node_type, slot.name) for slot in fields(node_type)}
    return type(f"Draft{node_type.__name__}", (node_type,), {"__slots__": (), **plain, **slots})


# A field that ends with its value, of one part, may hold one plain tuple as both its value and its
# span: the part's kind and text as written, the field's start, the value's start, and the end.
# They are unpacked when asked for. The garbage collector then has one object to visit and not
# six, and those visits would take twice as long as building all the fields of a large file.
DraftField, DraftValue, DraftPart = map(draft_of, (Field, Value, Part))
_stored_span, _stored_value = DraftField.span.__get__, DraftField.value.__get__
_new_span = tuple.__new__
_last_unpacked: tuple[object, object] = (None, None)  # a field's value is mostly used at once


def _span_of(field: Field) -> object:
    """Where the field stands in the document."""
    span = _stored_span(field)
    is_packed = type(span) is tuple and span is _stored_value(field)
    return _new_span(Span, (span[2], span[4])) if is_packed else span


def _value_of(field: Field) -> object:
    """The field's value."""
    global _last_unpacked
    packed, last = _stored_value(field), _last_unpacked
    if packed is last[0]:
        return last[1]
    if type(packed) is not tuple:
        return packed
    part, value = DraftPart(), DraftValue()
    kind, written, _, start, end = packed
    part.kind = kind
    part.text = written[1:-1] if kind in DELIMITED else written
    value.parts = (part,)
    value.text = written
    value.span = part.span = _new_span(Span, (start, end))
    part.__class__, value.__class__ = Part, Value
    _last_unpacked = packed, value
    return value


if not TYPE_CHECKING:
    Field.span = property(_span_of, DraftField.span.__set__)
    Field.value = property(_value_of, DraftField.value.__set__)


class Unfolder(Protocol):
    """Builds the rest of an entry that one pattern call recognised."""

    def fields(self, match: re.Match[str]) -> tuple[Field, ...]: ...

    def key_span(self, match: re.Match[str]) -> Span: ...


class _Lazy:
    """Fills its empty slots on first use, so attrs' equality, repr and pickling just work."""

    __slots__ = ("_match", "_unfolder")
    _match: re.Match[str]
    _unfolder: Unfolder

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name == "span":
                value = Span(*self._match.span())
            elif name == "text":
                value = self._match[0]
            elif name in ("fields", "key_span"):
                value = getattr(self._unfolder, name)(self._match)
            else:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            object.__setattr__(self, name, value)
            return value


@frozen(weakref_slot=False)
class Entry(_Lazy):
    """`@type{key, ...}`.

    Args:
        type: The type as it is written.
        key: The citation key as it is written.
        fields: All fields in their order, repeated ones too.
        text: The item as it is written, from its `@`.
        span: Where `text` stands in the document.
        key_span: Where the key stands.
    """

    type: str
    key: str
    fields: tuple[Field, ...]
    text: str
    span: Span
    key_span: Span


def recognition_of(entry: Entry) -> tuple[Unfolder, re.Match[str]] | None:
    """The pattern that recognised the whole entry and its match, if one did."""
    try:
        return entry._unfolder, entry._match
    except AttributeError:
        return None


@frozen
class StringDef:
    """`@string{name = value}`.

    Args:
        name: The macro's name as it is written.
        value: Its value, or None if the definition breaks off before that.
        text: The item as it is written, from its `@`.
        span: Where `text` stands in the document.
    """

    name: str
    value: Value | None
    text: str
    span: Span


@frozen
class Preamble:
    """`@preamble{value}`.

    Args:
        value: The value.
        text: The item as it is written, from its `@`.
        span: Where `text` stands in the document.
    """

    value: Value
    text: str
    span: Span


@frozen
class Comment:
    """An `@comment` item.

    Args:
        content: What the dialect takes to be inside it.
        text: The item as it is written, from its `@`.
        span: Where `text` stands in the document.
    """

    content: str
    text: str
    span: Span


@frozen(weakref_slot=False)
class Junk:
    """Whatever stands between items: blank space, `%` comments, prose.

    Args:
        text: That text.
        span: Where `text` stands in the document.
    """

    text: str
    span: Span


@frozen
class Invalid:
    """Text that the dialect could not read. An error diagnostic says why.

    Args:
        text: That text.
        span: Where `text` stands in the document.
    """

    text: str
    span: Span


DraftEntry, DraftJunk, DraftInvalid = map(draft_of, (Entry, Junk, Invalid))
_stored_junk_span = DraftJunk.span.__get__


def _span_of_junk(junk: Junk) -> object:
    """Where `text` stands in the document."""
    span = _stored_junk_span(junk)  # just its start, which the garbage collector need not visit
    return Span(span, span + len(junk.text)) if type(span) is int else span


if not TYPE_CHECKING:
    Junk.span = property(_span_of_junk, DraftJunk.span.__set__)

Block = Entry | StringDef | Preamble | Comment | Junk | Invalid
