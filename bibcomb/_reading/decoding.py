"""From bytes to text and back to the same bytes."""

from __future__ import annotations

import codecs
import re
from collections.abc import Mapping
from typing import NamedTuple

from bibcomb._core.diagnostics import Problem, Severity, quote
from bibcomb._dialect.definition import Dialect

GUESSED = Problem(
    "guessed-encoding",
    "the file is not UTF-8, and was read as Windows-1252",
    "save it as UTF-8, or name its encoding with encoding= (--encoding)",
    Severity.WARNING,
)
MIXED = Problem(
    "mixed-encoding",
    "the file is UTF-8 but for $count bytes, which were read as Windows-1252",
    "type those characters again, or name the encoding with encoding= (--encoding)",
    Severity.WARNING,
)
NOT_WESTERN = Problem(
    "unknown-encoding",
    "the file is neither UTF-8 nor a Western encoding, so its letters come out wrong",
    "name its encoding with encoding= (--encoding); it could be $candidates",
)
DOUBTED = Problem(
    "doubtful-encoding",
    "the file declares the encoding $encoding and was read so, but it looks like UTF-8",
    "correct the declaration, or pass encoding= (--encoding)",
    Severity.WARNING,
)
UNUSABLE = Problem(
    "doubtful-encoding",
    "the file declares the encoding $encoding, but cannot be read that way",
    "correct the declaration, or pass encoding= (--encoding)",
    Severity.WARNING,
)
UNDECODABLE = Problem(
    "wrong-encoding",
    "the bytes here are not $encoding, and were read as Windows-1252",
    "name the right encoding with encoding= (--encoding)",
)
SPLICED = Problem(
    "unknown-encoding",
    "the file is partly UTF-16 and partly 8-bit text, so only one of the parts could be read",
    "save the parts as UTF-8 and join them again",
)
UNSUPPORTED = Problem(
    "unsupported-encoding",
    "$tool cannot read this file: it is $encoding, not UTF-8",
    "save it as UTF-8, or name its encoding with encoding= (--encoding)",
)

_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# Windows-1252 as browsers read it: its five gaps are control characters, so no byte is lost.
_WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
FALLBACK = "bibcomb-western"
DECLARATION = rb"(?im)^[ \t]*(?:%[^\r\n]{0,200}?\b(?:en)?|)coding:[ \t]*([a-z][\w.-]{1,40})"
DECLARATION_ROOM = 3000
_NARROW_ITEM = rb"@[A-Za-z]{3,20} ?\{[!-~]{1,99}\s{0,9}[,=]"
_WIDE_ITEM = rb"@(?:\0{%d}[A-Za-z]){3}"
_OTHER_SPELLINGS = {"iso-latin-1": "latin-1", "iso-latin-2": "latin2", "iso-latin-9": "latin9"}


def _western(data: bytes) -> str:
    return data.decode("latin-1").translate(_WESTERN)


def _fall_back(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return _western(error.object[error.start : error.end]), error.end


codecs.register_error(FALLBACK, _fall_back)


class Finding(NamedTuple):
    problem: Problem
    offset: int = 0
    details: Mapping[str, object] = {}


class Decoded(NamedTuple):
    """`original` is kept only where encoding the text again would not give it."""

    text: str
    encoding: str
    findings: tuple[Finding, ...] = ()
    original: bytes | None = None

    def encode(self, text: str) -> bytes:
        """Encode this text or an edit of it. Lines that are unchanged keep their bytes."""
        if self.original is None:
            return self._encode(text)
        if text == self.text:
            return self.original
        before = re.split(r"(?<=[\r\n])", self.text)
        raw = re.split(rb"(?<=[\r\n])", self.original)
        if is_wide(self.encoding) or len(before) != len(raw):
            return self._encode(text)
        known = dict(zip(before, raw, strict=True))
        lines = re.split(r"(?<=[\r\n])", text)
        return b"".join(known.get(line) or self._encode(line) for line in lines)

    def _encode(self, text: str) -> bytes:
        try:
            return text.encode(self.encoding, "surrogateescape")
        except UnicodeEncodeError as error:
            char = quote(error.object[error.start])
            raise ValueError(f"{char} cannot be written in the encoding {self.encoding}") from None


def is_wide(encoding: str) -> bool:
    return encoding.startswith(("utf-16", "utf-32"))


def codec_name(encoding: str) -> str:
    try:
        "".encode(encoding)
        b"".decode(encoding)
        return codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise LookupError(f"unknown encoding {quote(encoding)}") from None


def _marked(head: bytes) -> str | None:
    """The encoding that a BOM gives away, or the zero bytes of UTF-16."""
    for bom, encoding in _BOMS.items():
        if head.startswith(bom):
            return encoding
    even, odd = head[:4096:2], head[1:4096:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > max(len(zeros) / 4, 2) and others.count(0) * 8 < zeros.count(0):
            return encoding
    # Text in other scripts has few zero bytes, but the start of an item always has them.
    if b"\0" in head and not re.search(_NARROW_ITEM, head):
        for width, name in ((2, "utf-16"), (4, "utf-32")):
            if found := re.search(_WIDE_ITEM % (width - 1), head):
                return f"{name}-{'be' if found.start() % width else 'le'}"
    return None


def _is_spliced(data: bytes) -> bool:
    """Has UTF-16 been appended to 8-bit text, or the reverse? PowerShell's `>>` does that."""
    wide = b"\0" in data and re.search(_WIDE_ITEM % 1, data)
    return bool(wide and re.search(_NARROW_ITEM, data))


def declared_encoding(data: bytes) -> str | None:
    ends = data[:DECLARATION_ROOM].split(b"\n@")[0], data[-DECLARATION_ROOM:]
    head, tail = (end.replace(b"\r", b"\n") for end in ends)
    variables = tail.partition(b"Local Variables:")[2]
    if b"oding:" not in head and not variables:
        return None
    found = re.search(DECLARATION, head) or re.search(DECLARATION, variables)
    if found is None:
        return None
    name = re.sub(r"(-with-signature)?(-unix|-dos|-mac)?$", "", found[1].decode().lower(), count=1)
    return _OTHER_SPELLINGS.get(name, name)


def _reads_ascii(encoding: str) -> bool:
    sample = b"@a{k, t = {\\u0041 +AGE- ~{}}}"
    try:
        return sample.decode(codec_name(encoding)) == sample.decode("ascii")
    except (LookupError, ValueError):
        return False


def _strictly(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeError:
        return None


def decode_as(data: bytes, encoding: str, is_named: bool) -> Decoded:
    """Stray bytes in UTF-8 are a warning, unless the caller has named that encoding."""
    problem = MIXED if encoding == "utf-8" and not is_named else UNDECODABLE
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = data.decode(encoding, FALLBACK)
        offset = len(data[: error.start].decode(encoding, FALLBACK))
        count = len(text) - len(data.decode(encoding, "ignore"))
        finding = Finding(problem, offset, {"encoding": encoding, "count": count})
        return Decoded(text, encoding, (finding,), data)
    comes_back = encoding.startswith("utf-") or text.encode(encoding, "replace") == data
    return Decoded(text, encoding, (), None if comes_back else data)


def _is_western(strays: str) -> bool:
    """Western text has its accented letters one or two at a time, between ASCII ones."""
    runs = re.findall(r"[^\x00-\x7f]+", strays)
    runs = [run for run in runs if re.search(r"[\udc80-\udcff]", run)]
    total = sum(map(len, runs))
    crowded = sum(len(run) for run in runs if len(run) > 2)
    # These lead most Shift JIS characters, and Western text has next to no use for them.
    unusual = len(re.findall(r"[\udc81-\udc83\udc88\udc89\udc8b\udc8d\udc8f\udc90]", strays))
    return total < 4 or (crowded * 2 < total and unusual * 3 < total)


def _candidates(data: bytes) -> str:
    fitting = [name for name in ("cp1251", "gbk", "shift_jis") if _strictly(data, name)]
    return " or ".join(fitting or ["cp1251", "gbk", "shift_jis"]).replace("cp", "windows-")


def guess(data: bytes) -> Decoded:
    """UTF-8, else UTF-8 with a few pasted bytes, else Windows-1252."""
    if (text := _strictly(data, "utf-8")) is not None:
        return Decoded(text, "utf-8")
    strays = data.decode("utf-8", "surrogateescape")
    western = _is_western(strays)
    bad = len(re.findall(r"[\udc80-\udcff]", strays))
    good = len(re.findall(r"[^\x00-\x7f\udc80-\udcff]", strays))
    # A Windows-1252 pair can pass for UTF-8 by chance, but hardly for a Latin letter or a dash.
    if good > bad or (western and re.search(r"[\xa0-\u017f\u2010-\u2027]", strays)):
        return decode_as(data, "utf-8", is_named=False)
    first = len(re.split(rb"[\x80-\xff]", data, maxsplit=1)[0])
    finding = (
        Finding(GUESSED, first)
        if western
        else Finding(NOT_WESTERN, first, {"candidates": _candidates(data)})
    )
    return Decoded(
        _western(data), "cp1252", (finding,), None if _strictly(data, "cp1252") else data
    )


def choose(data: bytes, encoding: str | None, dialect: Dialect) -> str | None:
    """The encoding that the caller or the file names, if any. A BOM stays part of the text."""
    marked = _marked(data)
    if encoding is not None:
        name = codec_name(encoding).removesuffix("-sig")
        if name in ("utf-16", "utf-32"):
            return marked if marked and marked.startswith(name) else f"{name}-le"
        return name
    if marked is not None:
        return marked
    if dialect.encodings == "utf-8" and _strictly(data, "utf-8") is not None:
        return None
    declared = declared_encoding(data)
    if declared and _reads_ascii(declared) and _strictly(data, declared) is not None:
        return codec_name(declared)
    return None


def decode(data: bytes, encoding: str | None, dialect: Dialect) -> Decoded:
    chosen = choose(data, encoding, dialect)
    if _is_spliced(data):
        return decode_as(data, chosen or "utf-8", is_named=False)._replace(
            findings=(Finding(SPLICED),)
        )
    if encoding is not None:
        return decode_as(data, chosen or encoding, is_named=True)
    if chosen is None:
        decoded = guess(data)
        if decoded.findings and (declared := declared_encoding(data)):
            finding = Finding(UNUSABLE, 0, {"encoding": quote(declared)})
            decoded = decoded._replace(findings=(finding, *decoded.findings))
    else:
        decoded = decode_as(data, chosen, is_named=False)
        if not (chosen.startswith("utf-") or data.isascii()) and _strictly(data, "utf-8"):
            decoded = decoded._replace(findings=(Finding(DOUBTED, 0, {"encoding": chosen}),))
    return judge(decoded, dialect)


def judge(decoded: Decoded, dialect: Dialect) -> Decoded:
    """Put the findings as the dialect's tool would see them."""
    if dialect.encodings == "any":
        return decoded
    is_utf8 = decoded.encoding == "utf-8" and decoded.original is None
    if is_wide(decoded.encoding) or (dialect.encodings == "utf-8" and not is_utf8):
        first = next((f.offset for f in decoded.findings if f.problem is not UNUSABLE), 0)
        seen = "partly Windows-1252" if decoded.encoding == "utf-8" else decoded.encoding
        if any(finding.problem is NOT_WESTERN for finding in decoded.findings):
            seen = "in a non-Western encoding"
        details = {"tool": dialect.tool, "encoding": seen}
        return decoded._replace(findings=(Finding(UNSUPPORTED, first, details),))
    findings = tuple(f._replace(problem=f.problem.as_warning()) for f in decoded.findings)
    return decoded._replace(findings=findings)
