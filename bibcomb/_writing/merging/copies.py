"""Cutting copies out of the documents that are merged, without losing a remark."""

import re
from collections.abc import Iterable, Iterator

from bibcomb._core.nodes import Block, Comment, Entry
from bibcomb._loading.document import Document
from bibcomb._writing import excerpts
from bibcomb._writing.excerpts import Group
from bibcomb._writing.pieces import Piece
from bibcomb._writing.rereading import Rereader
from bibcomb._writing.splicing import Splice

_REMARK = re.compile(r"%[^\r\n]*")


class CopyCutter:
    """Is given the documents in their order, and remembers their preambles and remarks."""

    def __init__(self) -> None:
        self._preambles: set[object] = set()
        self._remarks: set[tuple[str, ...]] = set()

    def repeated_preambles(self, doc: Document, renames: list[Splice]) -> set[int]:
        """Those that an earlier document has. LaTeX would refuse to define their commands again."""
        rereader, new_names = Rereader.of(doc), {start: new for start, _, new in renames}
        meanings = {
            id(preamble): tuple(
                (rereader.is_macro(part), *new_names.get(part.span.start, part.text).split())
                for part in preamble.value.parts
            )
            for preamble in doc.preambles
        }
        repeated = {block for block, meaning in meanings.items() if meaning in self._preambles}
        self._preambles.update(meanings.values())
        return repeated

    def cuts(self, doc: Document, groups: list[Group], copies: set[int]) -> list[Splice]:
        """Cut out the items with these `id`s. Their remarks go only if they are copies too."""
        kept, splices, remarks = set[Piece](), list[Splice](), list[tuple[str, ...]]()

        def is_new(lines: Iterable[str]) -> bool:
            remarks.append(tuple(lines))
            return remarks[-1] not in self._remarks

        for group in groups:
            is_copy = id(group.item) in copies
            for paragraph in group.apart:
                # An `@comment` often holds an editor's settings, which must not stand twice.
                has_comment = any(type(piece.block) is Comment for piece in paragraph)
                if is_new(piece.text for piece in paragraph) or not (is_copy or has_comment):
                    kept.update(paragraph)
            item = next((piece for piece in group.attached if piece.block is group.item), None)
            around = [piece for piece in group.attached if piece is not item]
            if is_new(piece.text for piece in around) or not is_copy:
                kept.update(around)
            inside = list(_remarks_inside(doc, group.item))
            has_new_inside = bool(inside) and is_new(inside)
            if item and (has_new_inside or not is_copy):
                kept.add(item)
                if is_copy:
                    lines = "".join(remark + doc.newline for remark in inside)
                    splices.append(Splice(item.start, item.end, lines))
        self._remarks.update(remarks)
        return [*splices, *excerpts.cuts(doc, groups, kept)]


def _remarks_inside(doc: Document, item: Block | None) -> Iterator[str]:
    if type(item) is Entry and item.text.count("%") > item.text.count("\\%"):
        edges = [edge for field in item.fields for edge in field.value.span]
        edges = [item.key_span.end, *edges, item.span.end]
        for start, end in zip(edges[::2], edges[1::2], strict=True):
            yield from _REMARK.findall(doc.dumps(), start, end)
