"""A document as items and paragraphs of prose, and the blank space that goes between them."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from attrs import define

from bibcomb._core.diagnostics import has_errors
from bibcomb._core.nodes import Block, Comment, Entry, Invalid, Junk, StringDef
from bibcomb._core.source import LINE_END
from bibcomb._reading.reader import Reading
from bibcomb._writing.rereading import diagnostics_by_block
from bibcomb.combinators import BLANKS

BOM = "\ufeff"
# What editors and TeX tools look for at the top of a file.
FILE_SETTING = re.compile(r"(?i)coding:|-\*-|^\W*!\s*(?:tex|bib)|dialect|bibcomb:")
_LINE = re.compile(r"[^\r\n]+")


@define(eq=False)
class Piece:
    """An item, or a line of the text between items. `before` and `after` are blank space."""

    block: Block
    whole_text: str
    start: int
    end: int
    is_prose: bool
    before: str = ""
    after: str = ""
    is_damaged: bool = False  # its text stays as it is
    is_pinned: bool = False  # so do its place, and the space around it
    belongs_to_item_above: bool = False  # it is a remark beside or below that item
    is_joined: bool = False  # it is one of several definitions in one `@string`

    @property
    def text(self) -> str:
        return self.whole_text[self.start : self.end]

    def hold(self) -> None:
        """Leave the piece exactly as it is, and where it is."""
        self.is_damaged = self.is_pinned = True


def line_breaks(space: str) -> int:
    return len(LINE_END.findall(space)) if "\r" in space else space.count("\n")


def split_into_pieces(reading: Reading) -> list[Piece]:
    complaints = diagnostics_by_block(reading.blocks, reading.diagnostics)
    text = reading.source.text
    pieces: list[Piece] = []
    position = int(text.startswith(BOM))
    for index, block in enumerate(reading.blocks):
        if (is_prose := type(block) is Junk) and not block.text.strip(BLANKS):
            continue
        found = complaints.get(index)
        start, stop = block.span
        start = max(start, position)
        for begin, end in _lines(text, start, stop) if is_prose else [(start, stop)]:
            piece = Piece(block, text, begin, end, is_prose, text[position:begin], "", bool(found))
            if type(block) is Invalid or (found and (is_prose or has_errors(found))):
                piece.hold()
            pieces.append(piece)
            position = end
    for piece, following in pairwise(pieces):
        piece.after = following.before
        if type(following.block) is StringDef and not following.text.startswith("@"):
            # Some tools take several definitions in one `@string`, and each is a block.
            piece.is_joined = following.is_joined = True
            piece.hold()
            following.hold()
    if pieces:
        pieces[-1].after = text[position:]
    _attach(pieces)
    return pieces


def _lines(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    for line in _LINE.finditer(text, start, end):
        if content := line[0].rstrip(BLANKS):
            yield line.start(), line.start() + len(content)


def _attach(pieces: Sequence[Piece]) -> None:
    """Prose belongs to an item if it starts on its last line, or lies below it with a gap after."""
    below: list[Piece] | None = None
    for previous, piece in pairwise(pieces):
        if not piece.is_prose:
            below = None
            continue
        breaks = line_breaks(piece.before)
        if not previous.is_prose:
            below = []
            # What cannot be read is often the rest of the item above.
            previous.is_pinned |= piece.is_pinned
        if below is None or breaks > 1:
            below = None
        elif breaks == 0:
            piece.belongs_to_item_above = True
        else:
            below.append(piece)
        if below and (line_breaks(piece.after) > 1 or piece is pieces[-1]):
            for line in below:
                line.belongs_to_item_above = True


def hold_commented_out(pieces: Sequence[Piece]) -> None:
    """Pin the commented-out items that this dialect reads, so that other tools still skip them."""
    opened: list[int | None] = []  # for each open brace, the `@comment` that it belongs to
    enclosures: list[tuple[int, int]] = []
    for index, (previous, piece) in enumerate(pairwise(pieces), 1):
        if not piece.is_prose:
            if previous.is_prose and "%" in previous.text and not line_breaks(piece.before):
                previous.hold()
                piece.hold()
            continue
        follows_word = type(previous.block) is Comment and "{" not in previous.text
        owner = index - 1 if follows_word and piece.text.lstrip().startswith("{") else None
        for brace in re.findall("[{}]", piece.text):
            if brace == "{":
                opened.append(owner)
                owner = None
            elif opened and (first := opened.pop()) is not None:
                while enclosures and enclosures[-1][0] > first:
                    enclosures.pop()
                enclosures.append((first, index))
    for first, last in enclosures:
        holds_items = not all(piece.is_prose for piece in pieces[first + 1 : last])
        for piece in pieces[first + 1 : last + 1]:
            piece.belongs_to_item_above = True
        if holds_items:
            for piece in pieces[first : last + 1]:
                piece.hold()


def blank_spaces(pieces: Sequence[Piece], newline: str) -> Iterator[str]:
    """The blank space before each piece, and then after the last.

    Items get one empty line between them. Prose, and a run of `@string`s, keep their own spacing.
    """
    if not pieces:
        yield ""
        return
    yield pieces[0].before if pieces[0].is_pinned else ""
    beside_entry = _beside_entry(pieces)
    for index, (previous, piece) in enumerate(pairwise(pieces), 1):
        breaks = line_breaks(piece.before)
        if previous.is_pinned:
            space = previous.after
        elif piece.is_pinned or (piece.belongs_to_item_above and previous.is_prose):
            space = piece.before
        elif previous.is_prose and not previous.belongs_to_item_above:
            space = previous.after
            if not piece.is_prose and (breaks := line_breaks(space)):
                space = newline * min(breaks, 2)
        elif piece.belongs_to_item_above:
            space = newline * min(breaks, 2)
        else:
            space = newline * (2 if breaks > 1 or beside_entry[index] else 1)
        yield space
    yield pieces[-1].after if pieces[-1].is_pinned else newline


def _beside_entry(pieces: Sequence[Piece]) -> list[bool]:
    """For each piece, whether the last item before it, or the first from it on, is an entry."""
    found, is_entry = [], False
    for piece in pieces:
        found.append(is_entry)
        is_entry = is_entry if piece.is_prose else type(piece.block) is Entry
    is_entry = False
    for index in reversed(range(len(pieces))):
        piece = pieces[index]
        is_entry = is_entry if piece.is_prose else type(piece.block) is Entry
        found[index] |= is_entry
    return found
