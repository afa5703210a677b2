"""Cutting items out of documents together with their remarks, and joining documents into one."""

import re
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from bibcomb._core.diagnostics import ParseError, Severity
from bibcomb._core.nodes import Block, Comment, Entry, Invalid, Junk, Preamble, StringDef
from bibcomb._core.source import Source
from bibcomb._loading.document import Document, decoding_of, error_policy_of, limits_of, reading_of
from bibcomb._loading.parsing import read_document
from bibcomb._reading.decoding import Decoded
from bibcomb._reading.sniffing import NOT_BIB
from bibcomb._writing.pieces import BOM, Piece, line_breaks, split_into_pieces
from bibcomb._writing.splicing import Splice, spliced, spliced_document

ITEMS = (Entry, StringDef, Preamble)
_DECLARED_ENCODING = re.compile(r"(?i)\b(?:en)?coding:[ \t]*(?!utf-?8)([a-z][\w.-]{1,40})")


class Group(NamedTuple):
    """An item and its remarks. `item` is None for the text after the last one.

    `apart` has the paragraphs before it that an empty line sets off. `attached` has the item, and
    the remarks directly above, beside and below it.
    """

    item: Block | None
    apart: list[list[Piece]]
    attached: list[Piece]


def groups_of(doc: Document) -> list[Group]:
    groups: list[Group] = []
    paragraphs: list[list[Piece]] = []
    for piece in split_into_pieces(reading_of(doc)):
        is_set_off = line_breaks(piece.before) > 1
        if isinstance(piece.block, ITEMS):
            above = paragraphs.pop() if paragraphs and not is_set_off else []
            groups.append(Group(piece.block, paragraphs, [*above, piece]))
            paragraphs = []
        elif groups and not paragraphs and _belongs_to(groups[-1], piece):
            groups[-1].attached.append(piece)
        elif paragraphs and not is_set_off:
            paragraphs[-1].append(piece)
        else:
            paragraphs.append([piece])
    return [*groups, Group(None, paragraphs, [])]


def _belongs_to(group: Group, piece: Piece) -> bool:
    is_rest_of_item = type(piece.block) is Invalid and piece.start == group.attached[-1].end
    return piece.belongs_to_item_above or is_rest_of_item


def pieces_of(groups: Sequence[Group]) -> Iterator[Piece]:
    for group in groups:
        for paragraph in (*group.apart, group.attached):
            yield from paragraph


def cuts(doc: Document, groups: Sequence[Group], kept: Container[Piece]) -> list[Splice]:
    """The splices that leave only these pieces, with tidy blank space where others were."""
    splices, newline = [], doc.newline
    end, breaks, is_first = int(doc.has_bom), None, True
    for piece in pieces_of(groups):
        if piece not in kept:
            breaks = max(breaks or 1, line_breaks(piece.before), line_breaks(piece.after))
            continue
        if breaks:
            splices.append(Splice(end, piece.start, "" if is_first else newline * min(breaks, 2)))
        end, breaks, is_first = piece.end, None, False
    if breaks:
        splices.append(Splice(end, len(doc.dumps()), "" if is_first else newline))
    return splices


def require_readable(doc: Document) -> None:
    """Refuse another kind of file, and one whose letters would be garbled in another encoding."""
    decoded = decoding_of(doc)
    codes = {
        NOT_BIB.code,
        *(finding.problem.code for finding in (decoded.findings if decoded else ())),
    }
    errors = [d for d in doc.diagnostics if d.code in codes and d.severity is Severity.ERROR]
    if errors:
        raise ParseError(errors)


def joined(parts: Sequence[tuple[Document, list[Splice]]]) -> Document:
    """The spliced documents, one after another. It is in UTF-8 if their encodings differ."""
    first = parts[0][0]
    if len(parts) == 1:
        return spliced_document(first, _without_overlaps(parts[0][1]))
    encodings = {doc.encoding for doc, _ in parts}
    encoding = first.encoding if len(encodings) == 1 else "utf-8"
    texts: list[str] = []
    for doc, splices in parts:
        declarations = _new_declarations(doc) if len(encodings) > 1 else ()
        text = spliced(doc.dumps(), _without_overlaps([*splices, *declarations])).removeprefix(BOM)
        if text.strip():
            if texts:
                blank_space = texts[-1][len(texts[-1].rstrip(" \t\r\n")) :]
                texts.append(first.newline * max(2 - line_breaks(blank_space), 0))
            texts.append(text)
    text = "".join([BOM * (first.has_bom and first.encoding == encoding), *texts])
    policy, limits = error_policy_of(first), limits_of(first)
    return read_document(Source(text), first.dialect, policy, limits, Decoded(text, encoding))


def _new_declarations(doc: Document) -> Iterator[Splice]:
    for block in doc.blocks:
        if isinstance(block, Junk | Comment) and "oding:" in block.text:
            for found in _DECLARED_ENCODING.finditer(doc.dumps(), *block.span):
                # JabRef writes the name in capitals, and Emacs knows it only in small letters.
                yield Splice(*found.span(1), "UTF-8" if "ncoding" in found[0] else "utf-8")


def _without_overlaps(splices: list[Splice]) -> list[Splice]:
    """In order, and without those that lie inside another."""
    kept: list[Splice] = []
    for splice in sorted(splices, key=lambda each: (each.start, -each.end)):
        if not kept or splice.start >= kept[-1].end:
            kept.append(splice)
    return kept
