"""`format_bib`: a document laid out afresh, and read again to see that it says the same."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from bibcomb._core.nodes import Block, Comment, Entry, Span, StringDef
from bibcomb._core.source import LINE_END, first_line_end
from bibcomb._loading.document import Document, decoding_of, reading_of
from bibcomb._reading.reader import Reading
from bibcomb._reading.sniffing import NOT_BIB
from bibcomb._writing.expanding import expand_values, needed_macros
from bibcomb._writing.formatting.layout import Layout
from bibcomb._writing.formatting.plain_layout import PlainLayout, checksum, rows_of
from bibcomb._writing.options import Case, Delimiters, EntryOrder, Options
from bibcomb._writing.pieces import BOM, Piece, blank_spaces, hold_commented_out, split_into_pieces
from bibcomb._writing.rereading import Rereader, items_of, values_of

# Where a damaged block ends can depend on any text after it. These are the numbers of items after
# each that are left alone, tried in turn until all is read as before.
_REACHES = (0, 1, 4, None)
_MOST_PASSES = 8
_TEXTS_JOINED_AT_ONCE = 4000

# A piece's new text, and the checksum that it must have when it is read again, if it is unchecked.
_Draft = tuple[str, int | None]


def format_bib(
    doc: Document,
    *,
    indent: int | Literal["tab"] = 2,
    align: bool = False,
    delimiters: Delimiters = "keep",
    trailing_comma: bool = True,
    case: Case = "lower",
    field_order: Iterable[str] = (),
    sort_fields: bool = False,
    sort_entries: EntryOrder | None = None,
    expand: bool = False,
) -> str:
    """Lay out a whole document evenly, without changing what its dialect reads from it.

    Text that could not be read, or only with a repair, is left as it is.

    Args:
        doc: A document from `parse` or `parse_file`.
        indent: The number of spaces before a field, from 0 to 100, or `"tab"`.
        align: Line up the `=` signs of each entry.
        delimiters: `"braces"`, `"quotes"` or `"keep"`. A value that the chosen ones cannot hold
            keeps its own.
        trailing_comma: Put a comma after the last field.
        case: `"lower"`, `"upper"` or `"keep"`, for entry types and field names.
        field_order: The names of the fields that come first, in this order.
        sort_fields: Put the other fields in alphabetical order.
        sort_entries: `"key"`, `"type"`, `"author"`, `"year"` or `"title"`. None keeps the order.
        expand: Expand the macros, and drop `@string`s and comments.

    Returns:
        The new text, with the document's line ends and byte order mark.

    Raises:
        TypeError: `doc` is not a `Document`.
        ValueError: An option has a wrong value.
    """
    rereader = Rereader.of(doc)
    options = Options(
        indent=indent,
        align=align,
        delimiters=delimiters,
        trailing_comma=trailing_comma,
        case=case,
        field_order=field_order,
        sort_fields=sort_fields,
        sort_entries=sort_entries,
        expand=expand,
    )
    if any(diagnostic.code == NOT_BIB.code for diagnostic in doc.diagnostics):
        return doc.dumps()
    reading = _without_encoding_diagnostics(doc)
    for _ in range(_MOST_PASSES):
        before = reading.source.text
        reading, is_final = _Pass(reading, rereader, options, doc.encoding).run()
        if is_final or reading.source.text == before:
            break
    return reading.source.text


def _without_encoding_diagnostics(doc: Document) -> Reading:
    """They come first, and are about the bytes, so no item is left alone for them."""
    decoded = decoding_of(doc)
    count = len(decoded.findings) if decoded and decoded.text is doc.dumps() else 0
    return reading_of(doc)._replace(diagnostics=doc.diagnostics[count:])


class _Written(NamedTuple):
    """An item, where it stands in the new text, and the checksum of its draft."""

    piece: Piece
    start: int
    end: int
    checksum: int | None


class _Pass:
    """One run over the text. Another may follow, if this one changed how damaged text ends."""

    def __init__(
        self, reading: Reading, rereader: Rereader, options: Options, encoding: str
    ) -> None:
        self._reading, self._rereader, self._options = reading, rereader, options
        self._text = text = reading.source.text
        self._needs_declaration = not encoding.startswith("utf-")
        self._newline = first_line_end(text)
        self._expanded: dict[Span, str] = expand_values(reading, rereader) if options.expand else {}
        self._pieces = split_into_pieces(reading)
        if not options.expand:
            hold_commented_out(self._pieces)
        self._layout = Layout(text, self._newline, rereader, options, self._expanded)
        self._plain = PlainLayout(self._layout, rereader, options, self._newline)
        self._rewritten: dict[Piece, str] = {}

    def run(self) -> tuple[Reading, bool]:
        """The reading of the new text, and whether another pass is sure to change nothing."""
        damaged = {piece for piece in self._pieces if piece.is_damaged}
        # Expanding frees entries from their macros, so they may then sort further.
        may_go_on = bool(damaged or (self._options.sort_entries and self._options.expand))
        reading = None if self._options.expand else self._attempt(self._quick_draft)
        if reading is None:
            reading, reach = self._attempt_item_by_item(damaged)
            may_go_on |= reach != 0
        return reading, not may_go_on and first_line_end(reading.source.text) == self._newline

    def _quick_draft(self, piece: Piece) -> _Draft:
        """One reading of the whole new text checks all these drafts, which is the quick way."""
        if piece.is_damaged or piece.is_prose:
            return piece.text, None
        if type(block := piece.block) is Entry:
            return self._plain.draft(block) or (self._layout.rewrite(block) or piece.text, None)
        for text, fingerprint in self._layout.drafts(block):
            return text, hash(fingerprint)
        return piece.text, None

    def _attempt_item_by_item(self, damaged: set[Piece]) -> tuple[Reading, int | None]:
        """Check each item by itself, and leave ever more of those near damaged text alone."""
        self._rewritten = {
            piece: rewritten
            for piece in self._pieces
            if not piece.is_damaged and (rewritten := self._layout.rewrite(piece.block))
        }
        for reach in _REACHES:
            if reach != 0:
                self._hold_around(damaged, reach)
            if reading := self._attempt(lambda p: (self._rewritten.get(p) or p.text, None)):
                return reading, reach
        return self._reading, None

    def _attempt(self, draft: Callable[[Piece], _Draft]) -> Reading | None:
        """The reading of the new text, unless that differs from the old one."""
        pieces = self._needed_in_normal_form() if self._options.expand else self._pieces
        if order := self._options.sort_entries:
            from bibcomb._writing.formatting.sorting import sort_entries

            pieces = sort_entries(pieces, self._reading, self._rereader, order)
        text, items = self._write(pieces, draft)
        if text == self._text:
            return self._reading
        reading = self._rereader.read(text)
        return reading if self._is_read_alike(reading, items) else None

    def _write(
        self, pieces: Sequence[Piece], draft: Callable[[Piece], _Draft]
    ) -> tuple[str, list[_Written]]:
        text = BOM if self._text.startswith(BOM) else ""
        spaces = blank_spaces(pieces, self._newline)
        end, waiting, items = len(text), list[str](), []
        for piece, space in zip(pieces, spaces, strict=False):
            new, wanted = draft(piece)
            start = end + len(space)
            end = start + len(new)
            if not piece.is_prose:
                items.append(_Written(piece, start, end, wanted))
            waiting += space, new
            if len(waiting) >= _TEXTS_JOINED_AT_ONCE:
                # The text grows in place, where one join at the end would hold all of it twice.
                text += "".join(waiting)
                waiting.clear()
        text += "".join([*waiting, *spaces])
        return text, items

    def _hold_around(self, damaged: set[Piece], reach: int | None) -> None:
        left = 0
        for piece in self._pieces:
            if piece in damaged:
                left = 1 + (len(self._pieces) if reach is None else reach)
            if left:
                piece.hold()
                left -= piece in damaged or not piece.is_prose
        # What stands before one on its line may be what hides it.
        for piece, previous in pairwise(reversed(self._pieces)):
            if piece.is_damaged and not LINE_END.search(piece.before):
                previous.hold()
        self._rewritten = {p: text for p, text in self._rewritten.items() if not p.is_damaged}

    def _needed_in_normal_form(self) -> list[Piece]:
        """Without prose, comments and the `@string`s that nothing needs any longer."""
        kept = [p for p in self._pieces if type(p.block) is not StringDef or p.is_damaged]
        values = (
            value
            for piece in kept
            for value in values_of(piece.block)
            if piece not in self._rewritten or value.span not in self._expanded
        )
        unread = (piece.text for piece in kept if piece.is_damaged)
        needed = needed_macros(self._reading.blocks, values, unread, self._rereader)
        return [piece for piece in self._pieces if self._is_needed(piece, needed)]

    def _is_needed(self, piece: Piece, macros: set[str]) -> bool:
        if piece.is_damaged:
            return True
        if type(piece.block) is StringDef:
            return self._rereader.dialect.fold_macro(piece.block.name) in macros
        if piece.is_prose:
            return self._needs_declaration and "coding:" in piece.text.lower()
        return type(piece.block) is not Comment

    def _is_read_alike(self, reading: Reading, items: Sequence[_Written]) -> bool:
        codes = [Counter(d.code for d in each.diagnostics) for each in (reading, self._reading)]
        found, text = items_of(reading.blocks), reading.source.text
        if codes[0] != codes[1] or len(found) != len(items):
            return False
        fingerprint = self._rereader.fingerprint
        for block, (piece, start, end, wanted) in zip(found, items, strict=True):
            if type(block) is not type(piece.block):
                return False
            if block.span != (start, end) and (
                block.text.removeprefix(BOM) != text[start:end].removeprefix(BOM)
            ):
                return False
            if wanted is not None and self._checksum(block) != wanted:
                return False
            if piece.is_damaged and fingerprint(block) != fingerprint(piece.block):
                return False
        return True

    def _checksum(self, block: Block) -> int | None:
        if type(block) is not Entry:
            return hash(self._rereader.fingerprint(block))
        rows = rows_of(block)
        return checksum(block.type, block.key, rows.names, rows.values) if rows else None
