"""The formatter's fast path: an entry without remarks, laid out without building its nodes.

It works from the rows of the grammar's field table, and gives the text that `Layout` would give.
"""

import re
from functools import lru_cache
from typing import NamedTuple, cast

from bibcomb._core.nodes import Block, Entry, recognition_of
from bibcomb._core.source import LINE_END
from bibcomb._writing.formatting.gaps import WouldLoseText
from bibcomb._writing.formatting.layout import Layout
from bibcomb._writing.formatting.value_layout import column_at
from bibcomb._writing.options import FieldLine, Options
from bibcomb._writing.rereading import Rereader
from bibcomb.combinators._patterns.shapes import EntryShape, FieldTable

Texts = tuple[str, ...]

_MOST_REMEMBERED = 2000


class Rows(NamedTuple):
    """An entry that one pattern recognised, with its field names and its values as written."""

    shape: EntryShape
    match: re.Match[str]
    names: Texts
    values: Texts
    later_pieces: Texts  # of each value, all from its first `#` on


def rows_of(block: Block) -> Rows | None:
    known = recognition_of(block) if type(block) is Entry else None
    if known is None:
        return None
    shape, match = cast(EntryShape, known[0]), known[1]
    rows = shape.table.rows(match) if shape.table else None
    return Rows(shape, match, *zip(*rows, strict=True)) if rows else None


def checksum(entry_type: str, key: str, names: Texts, values: Texts) -> int:
    """Stands for an entry's content, so that a large file need not be held twice to check it."""
    return hash((entry_type, key, names, values))


class _Template(NamedTuple):
    """All of an entry after its key, as it is and as it will be, with `%s` for each value."""

    old: str
    new: str
    lines: list[FieldLine]
    new_names: Texts
    columns: list[int | None]  # where each value starts, if its field starts a line


def _without_blanks(text: str) -> str:
    return "".join(text.split())


class PlainLayout:
    def __init__(self, layout: Layout, rereader: Rereader, options: Options, newline: str) -> None:
        self._arranger, self._values, self._rereader = layout.arranger, layout.values, rereader
        self._options, self._newline = options, newline
        self._keeps_order = not (options.field_order or options.sort_fields)
        self._templates: dict[Texts, _Template] = {}
        self._by_nodes = lru_cache(_MOST_REMEMBERED)(self._value_by_nodes)

    def draft(self, entry: Entry) -> tuple[str, int] | None:
        """The entry's new text and its checksum. None if it has to be laid out from its nodes."""
        if (rows := rows_of(entry)) is None:
            return None
        text, (start, end) = rows.match.string, rows.match.span()
        head = f"@{entry.type}{{{entry.key}"
        if not text.startswith(head, start):
            return None
        body = text[start + len(head) : end]
        template = self._templates.get(rows.names)
        if template is None or template.old % rows.values != body:
            template = self._template(body, rows)
        if template is None:
            return None
        try:
            values = self._new_values(rows, template)
        except WouldLoseText:
            return None
        entry_type = self._arranger.cased(entry.type)
        new = f"@{entry_type}{{{entry.key}{template.new % values}"
        return new, checksum(entry_type, entry.key, template.new_names, values)

    def _template(self, body: str, rows: Rows) -> _Template | None:
        """None unless only blank space, commas and equals signs stand between the tokens."""
        gaps, position = [], 0
        for name, value in zip(rows.names, rows.values, strict=True):
            start = body.find(value, body.find("=", position))
            gaps.append(gap := body[position:start])
            if not value or start < 0 or "%" in name or _without_blanks(gap) != f",{name}=":
                return None
            position = start + len(value)
        if _without_blanks(body[position:]) not in ("}", ",}"):
            return None
        lines = self._arranger.lines(rows.names)
        new = "".join([f",{self._newline}{line.head}%s" for line in lines])
        if len(self._templates) >= _MOST_REMEMBERED:
            self._templates.clear()
        template = self._templates[rows.names] = _Template(
            old="%s".join([*gaps, body[position:]]),
            new=f"{new}{',' * self._options.trailing_comma}{self._newline}}}",
            lines=lines,
            new_names=tuple([line.name for line in lines]),
            columns=list(map(_column_after, gaps)),
        )
        return template

    def _new_values(self, rows: Rows, template: _Template) -> Texts:
        values, later_pieces = list(rows.values), rows.later_pieces
        table = cast(FieldTable, rows.shape.table)
        redelimits = self._options.delimiters != "keep"
        for position, _, _, margin in template.lines:
            value = values[position]
            if later_pieces[position]:
                values[position] = self._by_nodes(value, margin, table)
            elif redelimits or "\n" in value:
                values[position] = self._one_piece(value, template.columns[position], margin, table)
        if self._keeps_order:
            return tuple(values)
        return tuple([values[line.position] for line in template.lines])

    def _one_piece(self, written: str, column: int | None, margin: str, table: FieldTable) -> str:
        opener, inside, closer = written[0], written[1:-1], written[-1]
        if table.closers.get(opener) != closer:
            if "\n" in written:
                raise WouldLoseText
            return self._by_nodes(written, margin, table)
        if "\n" in inside:
            if column is None:
                raise WouldLoseText
            inside = self._values.shifted(inside, column, margin)
        written = opener + inside + closer
        wanted = {"braces": "{}", "quotes": '""'}.get(self._options.delimiters)
        if wanted is None or opener == wanted[0]:
            return written
        changed = wanted[0] + inside + wanted[1]
        # Only a quote could end the new piece early and leave the rest to be read as more pieces.
        return changed if '"' not in inside else self._values.delimit(inside) or written

    def _value_by_nodes(self, written: str, margin: str, table: FieldTable) -> str:
        if (value := table.value(written)) is None:
            raise WouldLoseText
        new, atoms = self._values.write(value, written, margin)
        if new != written and not self._rereader.holds(new, atoms):
            raise WouldLoseText
        return new


@lru_cache(_MOST_REMEMBERED)
def _column_after(gap: str) -> int | None:
    return column_at(gap, len(gap)) if LINE_END.search(gap) else None
