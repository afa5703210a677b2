"""Where new text goes in a document and how it is laid out: as its neighbours are."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from bibcomb._core.nodes import Entry, Field
from bibcomb._core.source import LINE_END
from bibcomb._writing.splicing import Splice

_UP_TO_COMMA = re.compile(r"(?:\s++|%[^\r\n]*+)*,")
_REST_OF_LINE = re.compile(r"[ \t]*+(?:%[^\r\n]*+)?(?=[\r\n])")
_BLANK_LINE = re.compile(r"[ \t]*+(?:\r\n?|\n|\Z)")
_SPACES = re.compile(r"[ \t]*+")


class Style(NamedTuple):
    newline: str
    lead: str  # before a field: a line end and the indent, or a blank
    equals: str = " = "
    equals_column: int = 0  # the width that names are padded to before `=`
    value_column: int = 0  # and the width of all that comes before a value
    has_trailing_comma: bool = True
    closing: str = ""  # the blank space before the closing bracket
    prefers_quotes: bool = False

    def field(self, name: str, value: str) -> str:
        return (name.ljust(self.equals_column) + self.equals).ljust(self.value_column) + value

    def entry(self, entry_type: str, key: str, fields: Sequence[str]) -> str:
        comma = "," if self.has_trailing_comma or not fields else ""
        members = f",{self.lead}".join([key, *fields])
        return f"@{entry_type}{{{members}{comma}{self.closing}}}"


def _space_before(text: str, offset: int, blanks: str = " \t") -> int:
    while offset and text[offset - 1] in blanks:
        offset -= 1
    return offset


def _starts_line(text: str, offset: int) -> bool:
    return offset == 0 or text[offset - 1] in "\r\n" or (offset == 1 and text[0] == "\ufeff")


def default_style(newline: str) -> Style:
    return Style(newline, newline + "  ", closing=newline)


def style_of(entry: Entry, text: str, usual_newline: str) -> Style:
    """The style of an entry that has fields, and stands in `text`."""
    line_end = LINE_END.search(entry.text)
    newline = line_end[0] if line_end else usual_newline
    last = entry.fields[-1]

    def space_at(offset: int) -> str:
        start = _space_before(text, offset)
        return (newline if _starts_line(text, start) else "") + text[start:offset]

    leads = [space_at(field.span.start) for field in entry.fields]
    kinds = [part.kind for field in entry.fields for part in field.value.parts]
    style = Style(
        newline=newline,
        lead=next((lead for lead in reversed(leads) if lead.startswith(newline)), leads[-1]),
        has_trailing_comma=bool(_UP_TO_COMMA.match(text, last.span.end, entry.span.end)),
        closing=space_at(entry.span.end - 1) if entry.text.endswith(("}", ")")) else newline,
        prefers_quotes=kinds.count("quoted") > kinds.count("braced"),
    )
    return _with_alignment(style, text, entry.fields)


def _with_alignment(style: Style, text: str, fields: Sequence[Field]) -> Style:
    heads = [text[field.span.start : field.value.span.start] for field in fields]
    shapes = [shape for head in heads if (shape := re.fullmatch(r"[^\s=]+([ \t]*)=([ \t]*)", head))]
    if not shapes:
        return style
    before, after = (min((shape[side] for shape in shapes), key=len) for side in (1, 2))
    widest = [max(shapes, key=lambda shape: len(shape[side])) for side in (1, 2)]
    if widest[0][1].startswith("  ") or (widest[0][1] == " " and not before):
        before = before[:1]
        style = style._replace(equals_column=widest[0].end(1) - len(before))
    elif widest[1][2].startswith("  "):
        after = after[:1]
        style = style._replace(value_column=widest[1].end(2))
    return style._replace(equals=f"{before}={after}")


def append_field(text: str, entry: Entry, field: str, style: Style) -> list[Splice]:
    """Add a field after the last one, and after any remark on its line."""
    end = entry.fields[-1].span.end if entry.fields else entry.key_span.end
    comma = _UP_TO_COMMA.match(text, end, entry.span.end)
    after = comma.end() if comma else end
    line = _REST_OF_LINE.match(text, after, entry.span.end)
    at = line.end() if line and LINE_END.match(style.lead) else after
    new = style.lead + field + ("," if style.has_trailing_comma else "")
    if not entry.fields and at == entry.span.end - 1:
        new += style.closing
    return [Splice(at, at, new)] if comma else [Splice(end, end, ","), Splice(at, at, new)]


def cut_field(text: str, entry: Entry, index: int) -> list[Splice]:
    """Cut out the field and one comma. Remarks around it stay."""
    start, end = entry.fields[index].span
    previous = entry.fields[index - 1].span.end if index else entry.key_span.end
    own, earlier = (_UP_TO_COMMA.match(text, at, entry.span.end) for at in (end, previous))
    if earlier and earlier.end() > start:
        earlier = None
    between = text[earlier.end() if earlier else previous : start]
    if earlier and (index or own) and LINE_END.search(earlier[0]) and not between.strip(" \t"):
        return [_cut(text, earlier.end() - 1, end)]  # commas are first on their lines here
    if own and "%" not in own[0]:
        return [_cut(text, start, own.end())]
    comma = own or (earlier if index else None)
    if comma is None:
        return [_cut(text, start, end)]
    has_remark = _REST_OF_LINE.match(text, end) and not _BLANK_LINE.match(text, end)
    if comma is earlier and not between.strip() and not has_remark:
        return [Splice(comma.end() - 1, end, "")]
    return [_cut(text, start, end), Splice(comma.end() - 1, comma.end(), "")]


def _cut(text: str, start: int, end: int) -> Splice:
    """Cut out text with its whole line, if it is alone there, or else with blanks on one side."""
    margin = _space_before(text, start)
    if not _starts_line(text, margin):
        return Splice(margin, end, "")
    if rest := _BLANK_LINE.match(text, end):
        return Splice(margin, rest.end(), "")
    spaces = _SPACES.match(text, end)
    return Splice(start, spaces.end() if spaces else end, "")


def cut_entry(text: str, start: int, end: int) -> Splice:
    """Cut out the item between these offsets, with one of the empty lines around it."""
    start, end, _ = cut = _cut(text, start, _space_before(text, end, " \t\r\n"))
    if not (_starts_line(text, start) and (end == len(text) or _starts_line(text, end))):
        return cut
    above = re.search(r"(?:\r\n|\n|\r(?!\n))(\r\n?|\n)\Z", text[max(start - 4, 0) : start])
    if end == len(text):
        return Splice(start - (len(above[1]) if above else 0), end, "")
    below = _BLANK_LINE.match(text, end)
    return Splice(start, below.end(), "") if below and (above or start <= 1) else cut


def room_for_entry(text: str, offset: int, newline: str) -> tuple[int, str, str]:
    """Where a new entry goes, and the blank space to put before and after it.

    `offset` is the start of the text, its end, or the end of an item. A remark beside that item
    stays with it.
    """
    if offset == len(text):
        start = _space_before(text, offset, " \t\r\n\ufeff")
        missing = max(2 - len(LINE_END.findall(text, start)), text[-1:] in (" ", "\t"))
        return offset, newline * (missing if start else 0), newline
    if offset == 0:
        return int(text.startswith("\ufeff")), "", newline * 2
    line = _REST_OF_LINE.match(text, offset)
    if line and "@" not in line[0]:
        return line.end(), newline * 2, ""
    return offset, newline * 2, newline
