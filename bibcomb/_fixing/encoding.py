"""If a target reads only UTF-8, the file is written in that, and has to declare it."""

from __future__ import annotations

import re

from bibcomb._core.diagnostics import ParseError, Problem, quote
from bibcomb._core.nodes import Comment, Junk
from bibcomb._fixing.patch import Effect, Patch, repair
from bibcomb._fixing.targets import Targets
from bibcomb._loading.document import Document, decoding_of, limits_of, source_of
from bibcomb._loading.parsing import parse_named
from bibcomb._reading.decoding import (
    DECLARATION,
    DECLARATION_ROOM,
    DOUBTED,
    GUESSED,
    MIXED,
    NOT_WESTERN,
    UNDECODABLE,
    codec_name,
    declared_encoding,
    is_wide,
)
from bibcomb._reading.sniffing import NOT_BIB

UNDECODED = Problem(
    "unknown-encoding",
    "the text holds $found, which stands for a byte that was never decoded",
    "pass the file's bytes instead",
)
_OLD_DOCUMENT = (
    "if the document loads inputenc for that encoding, make it UTF-8 too, "
    'or keep the encoding with targets="bibtex" (--for bibtex)'
)
RECODED = repair(
    "recoded",
    "wrote the file as UTF-8, which biber needs; it was $encoding",
    _OLD_DOCUMENT,
    Effect.PRINT,
)
RECODED_BY_GUESS = repair(
    "recoded",
    "wrote the file as UTF-8, which biber needs; it was taken to be $encoding",
    "if letters come out wrong, name the encoding with encoding= (--encoding); " + _OLD_DOCUMENT,
    Effect.PRINT,
)
REDECLARED = repair("encoding-declaration", "changed the declared encoding from $old to UTF-8")
REPLACED = repair(
    "bad-character",
    "wrote U+FFFD for the character $text, on which biber crashes",
    effect=Effect.READING,
)


def readable(document: Document) -> Document:
    """Refuse a document that writing out would garble."""
    refused = (NOT_BIB.code, NOT_WESTERN.code, UNDECODABLE.code)
    if errors := [found for found in document.diagnostics if found.code in refused]:
        raise ParseError(errors)
    if stray := re.search("[\ud800-\udfff]", document.dumps()):
        raise ParseError([source_of(document).diagnose(UNDECODED, stray.start())])
    if (decoded := decoding_of(document)) and any(f.problem is DOUBTED for f in decoded.findings):
        # The tools go by the bytes, and to follow the declaration would encode them twice.
        data, limits = document.to_bytes(), limits_of(document)
        return parse_named(data, document.file, document.dialect, "collect", "utf-8", limits)
    return document


def _is_utf8(document: Document) -> bool:
    return document.to_bytes() == document.dumps().encode()


def keeps_encoding(document: Document, targets: Targets) -> bool:
    """Whether the file stays in an encoding other than UTF-8, as every target reads that."""
    decoded = decoding_of(document)
    is_needed = decoded is None or targets.need_utf8 or is_wide(decoded.encoding)
    return not (is_needed or _is_utf8(document))


def report_recoding(document: Document, patch: Patch) -> bool:
    """Returns whether the document's bytes are other than UTF-8."""
    decoded = decoding_of(document)
    if decoded is None or _is_utf8(document):
        return False
    guess = next((f for f in decoded.findings if f.problem in (GUESSED, MIXED)), None)
    if guess is None:
        patch.report(RECODED, 0, encoding=decoded.encoding)
    else:
        seen = "partly Windows-1252" if guess.problem is MIXED else "Windows-1252"
        patch.report(RECODED_BY_GUESS, guess.offset, encoding=seen)
    if document.has_bom and decoded.encoding != "utf-8":
        patch.replace(0, 1, "")
    return True


def replace_unstorable(offsets: list[int], patch: Patch) -> None:
    for offset in offsets:
        patch.replace(offset, offset + 1, "\ufffd")
        patch.report(REPLACED, offset, text=quote(patch.text[offset]))


def _names_another(line: str) -> bool:
    try:
        return (
            codec_name(declared_encoding(line.encode()) or "utf-8").removesuffix("-sig") != "utf-8"
        )
    except LookupError:
        return False


def correct_declaration(document: Document, patch: Patch, is_recoded: bool) -> None:
    text = patch.text
    if not is_recoded and text.isascii():
        return
    head, tail = text[:DECLARATION_ROOM], max(len(text) - DECLARATION_ROOM, 0)
    head_end = len(re.split(r"\n@", head, maxsplit=1)[0])
    variables = text.find("Local Variables:", tail)
    for start, end in ((0, head_end), (max(variables, head_end), len(text) * (variables >= 0))):
        lines = re.sub("[\r\ufeff]", "\n", text[start:end])
        for found in re.finditer(DECLARATION.decode(), lines):
            at, old = start + found.start(1), re.sub("-(unix|dos|mac)$", "", found[1])
            block = document.item_at(at)
            in_remark = type(block) in (Comment, Junk) or not block or block.span.start > at
            if in_remark and _names_another(found[0]):
                # JabRef writes the name in capitals, and Emacs knows it only in small letters.
                patch.replace(at, at + len(old), "UTF-8" if "ncoding" in found[0] else "utf-8")
                patch.report(REDECLARED, at, old=quote(old))
