"""`format_bib`: a document laid out afresh, and read again to see that it says the same."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal

from bibcomb._core.nodes import Comment, Span, StringDef
from bibcomb._core.source import LINE_END, first_line_end
from bibcomb._loading.document import Document
from bibcomb._reading.sniffing import NOT_BIB
from bibcomb._writing import pieces as cutting
from bibcomb._writing import sorting
from bibcomb._writing.expanding import expand_values, needed_macros
from bibcomb._writing.layout import Layout
from bibcomb._writing.options import Case, Delimiters, EntryOrder, Options, field_names, indentation
from bibcomb._writing.pieces import BOM, Piece
from bibcomb._writing.rereading import Rereader, items_of, values_of

# Where a damaged block ends can depend on any text after it. These are the numbers of items after
# each that are left alone, tried in turn until all is read as before.
_REACHES = (0, 1, 4, None)
_MOST_PASSES = 8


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
    """The document's text in one layout. Its dialect reads the same records from it as before.

    Whatever could not be read, or only with a repair, is left as it is. docs/editing.md explains
    each option.
    """
    rereader = Rereader.of(doc)
    options = Options(
        indent=indentation(indent),
        align=align,
        delimiters=delimiters,
        trailing_comma=trailing_comma,
        case=case,
        field_order=field_names(field_order),
        sort_fields=sort_fields,
        sort_entries=sort_entries,
        expand=expand,
    )
    text = doc.dumps()
    if any(diagnostic.code == NOT_BIB.code for diagnostic in doc.diagnostics):
        return text
    for _ in range(_MOST_PASSES):
        formatted, is_final = _Pass(text, rereader, options, doc.encoding).run()
        if is_final or formatted == text:
            return formatted
        text = formatted
    return text


class _Pass:
    def __init__(self, text: str, rereader: Rereader, options: Options, encoding: str) -> None:
        self._text, self._rereader, self._options = text, rereader, options
        self._needs_declaration = not encoding.startswith("utf-")
        self._reading = rereader.read(text)
        self._newline = first_line_end(text)
        self._expanded: dict[Span, str] = (
            expand_values(self._reading, rereader) if options.expand else {}
        )
        self._pieces = cutting.split(self._reading)
        if not options.expand:
            cutting.hold_commented_out(self._pieces)
        layout = Layout(text, self._newline, rereader, options, self._expanded)
        self._rewritten = {
            piece: rewritten
            for piece in self._pieces
            if not piece.is_damaged and (rewritten := layout.rewrite(piece.block))
        }

    def run(self) -> tuple[str, bool]:
        """The new text, and whether it is sure that another pass would change nothing."""
        damaged = {piece for piece in self._pieces if piece.is_damaged}
        for reach in _REACHES:
            if reach != 0:
                self._hold_around(damaged, reach)
            pieces = self._without_surplus() if self._options.expand else self._pieces
            if order := self._options.sort_entries:
                pieces = sorting.sort_entries(pieces, self._reading, self._rereader, order)
            texts = [self._rewritten.get(piece, piece.text) for piece in pieces]
            bom = BOM if self._text.startswith(BOM) else ""
            text = bom + cutting.join(pieces, texts, self._newline)
            if self._is_read_alike(text, pieces, texts):
                # Expanding frees entries from their macros, so they may now sort further.
                may_go_on = damaged or reach != 0 or (order and self._options.expand)
                return text, not may_go_on and first_line_end(text) == self._newline
        return self._text, True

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

    def _without_surplus(self) -> list[Piece]:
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

    def _is_read_alike(self, text: str, pieces: Sequence[Piece], texts: Sequence[str]) -> bool:
        reading, fingerprint = self._rereader.read(text), self._rereader.fingerprint
        codes = [Counter(d.code for d in each.diagnostics) for each in (reading, self._reading)]
        wanted = [pair for pair in zip(pieces, texts, strict=True) if not pair[0].is_prose]
        found = items_of(reading.blocks)
        return (
            codes[0] == codes[1]
            and len(found) == len(wanted)
            and all(
                type(block) is type(piece.block)
                and block.text.removeprefix(BOM) == written.removeprefix(BOM)
                and (not piece.is_damaged or fingerprint(block) == fingerprint(piece.block))
                for block, (piece, written) in zip(found, wanted, strict=True)
            )
        )
