"""Replacing stretches of a document's text, with every other byte and reading left as it was."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import AnyStr, NamedTuple

from attrs import evolve

from bibcomb._core.nodes import Block, Entry, Junk
from bibcomb._core.source import Source
from bibcomb._loading.document import Document, decoding_of, error_policy_of, limits_of, reading_of
from bibcomb._loading.parsing import read_document
from bibcomb._reading.decoding import FALLBACK, Decoded
from bibcomb._reading.reader import ABANDONED, Reading
from bibcomb._writing.rereading import Fingerprint, Rereader, diagnostics_by_block


class Splice(NamedTuple):
    start: int
    end: int
    text: str


class Change(NamedTuple):
    """What the old or new entry at an offset should read as. None means that it is removed."""

    offset: int
    fingerprint: Fingerprint | None
    is_new: bool = False


class Misread(ValueError):
    """The edited text would not be read as was meant."""


def checked_splice(doc: Document, splices: Sequence[Splice], changes: Sequence[Change]) -> Document:
    """The spliced document, if its dialect reads just these changes and no others into it."""
    edited = spliced_document(doc, splices)
    if changes:
        _compare(doc, edited, changes)
    return edited


def spliced_document(doc: Document, splices: Sequence[Splice]) -> Document:
    """The document read again with these splices, which must be in order."""
    text, before = spliced(doc.dumps(), splices), decoding_of(doc)
    decoded = before and _recode(before, text, splices)
    policy, limits = error_policy_of(doc), limits_of(doc)
    return read_document(Source(text, doc.file), doc.dialect, policy, limits, decoded)


def spliced(whole: AnyStr, splices: Iterable[tuple[int, int, AnyStr]]) -> AnyStr:
    pieces: list[AnyStr] = []
    position = 0
    for start, end, new in splices:
        pieces += [whole[position:start], new]
        position = end
    pieces.append(whole[position:])
    return whole[:0].join(pieces)


def _recode(decoded: Decoded, text: str, splices: Sequence[Splice]) -> Decoded:
    """Where bytes do not follow from the text, as in a file of mixed encodings, splice them too."""
    encoding, data = decoded.encoding, None
    findings = tuple(
        finding._replace(offset=_moved(finding.offset, splices)) for finding in decoded.findings
    )
    if decoded.original is not None:
        with suppress(UnicodeError):
            data = spliced(decoded.original, _in_bytes(decoded.original, encoding, splices))
        if data is None or data.decode(encoding, FALLBACK) != text:
            data = decoded.encode(text)
        if encoding == "utf-8" and data == text.encode():  # the last stray byte has gone
            return Decoded(text, encoding)
    return Decoded(text, encoding, findings, data)


def _moved(offset: int, splices: Sequence[Splice]) -> int:
    return offset + sum(
        len(new) - (end - start) if end <= offset else start - offset
        for start, end, new in splices
        if start < offset
    )


def _in_bytes(
    data: bytes, encoding: str, splices: Sequence[Splice]
) -> Iterator[tuple[int, int, bytes]]:
    # Each stray byte is one character here, as it is in the document's text.
    text, position, size = data.decode(encoding, "surrogateescape"), 0, 0
    for start, end, new in splices:
        first = size + len(text[position:start].encode(encoding, "surrogateescape"))
        position, size = end, first + len(text[start:end].encode(encoding, "surrogateescape"))
        yield first, size, new.encode(encoding)


def _readings(doc: Document, edited: Document) -> tuple[Reading, Reading]:
    """An entry that was skipped for its repeated key may now count, so read such entries too."""
    if any(diagnostic.code == ABANDONED.code for diagnostic in doc.diagnostics):
        rereader = Rereader(evolve(doc.dialect, repeated_keys="all"), limits_of(doc))
        return rereader.read(doc.dumps()), rereader.read(edited.dumps())
    return reading_of(doc), reading_of(edited)


def _compare(doc: Document, edited: Document, changes: Sequence[Change]) -> None:
    before, after = _readings(doc, edited)
    fingerprint = Rereader.of(doc).fingerprint
    found = (block for block in after.blocks if type(block) is not Junk)
    for wanted, is_damaged, place in _expected(before, changes):
        block = next(found, None)
        if block is None:
            is_right = False
        elif isinstance(wanted, Fingerprint):
            is_right = fingerprint(block) == wanted
        else:
            is_right = type(block) is type(wanted) and block.text.strip() == wanted.text.strip()
            is_right = is_right and not (is_damaged and fingerprint(block) != fingerprint(wanted))
        if not is_right:
            raise _misread(doc, place)
    old, new = (Counter(each.code for each in one.diagnostics) for one in (before, after))
    if next(found, None) or new - old:
        raise _misread(doc, changes[0].offset)


def _expected(
    reading: Reading, changes: Sequence[Change]
) -> Iterator[tuple[Block | Fingerprint, bool, int]]:
    """Each item as it should be afterwards, whether it is damaged, and where it is now."""
    damaged = diagnostics_by_block(reading.blocks, reading.diagnostics)
    waiting = sorted(changes, key=lambda change: change.offset)[::-1]
    position = 0
    for index, block in enumerate(reading.blocks):
        start, position = position, position + len(block.text)
        is_kept = type(block) is not Junk
        while waiting and waiting[-1].offset <= start:
            change = waiting.pop()
            is_kept = is_kept and (change.is_new or type(block) is not Entry)
            if change.fingerprint:
                yield change.fingerprint, False, change.offset
        if is_kept:
            yield block, index in damaged, start
    yield from (
        (change.fingerprint, False, change.offset) for change in waiting[::-1] if change.fingerprint
    )


def _misread(doc: Document, offset: int) -> Misread:
    return Misread(
        f"this edit would change how {doc.dialect.tool} reads the text at line "
        f"{doc.locate(offset)[0]} in other ways too; if the file is damaged there, fix that first"
    )
