"""The punctuation of one item: between two of its nodes stand blanks, one sign and nothing else."""

from __future__ import annotations

import re
from collections.abc import Iterator

from bibcomb._core.diagnostics import quote
from bibcomb._core.nodes import Part, Span
from bibcomb._fixing.patch import LINE_ENDS, Effect, Patch, Repair, as_remark, repair

_ADDED = {
    ",": repair("missing-comma", "added a comma"),
    "=": repair("missing-equals", 'added "=" after the name $field'),
    "#": repair("missing-value", 'added "#" between two pieces of the value of $field'),
    "{": repair("missing-opener", 'added the "{" that opens the item'),
}
CLOSED = repair("unclosed-entry", "added the $sign that closes the item")
MATCHED = repair("mismatched-bracket", "changed $old to $sign, to match the opening bracket")
_TO_COMMA = repair("missing-comma", "changed $old to a comma", effect=Effect.PRINT)
_TO_EQUALS = repair("missing-equals", 'changed $old to "=" after the name $field')
# For each sign, those that people type in its place.
_STAND_INS = {
    **{(typed, ","): _TO_COMMA for typed in ";，；、。"},
    **{(typed, "="): _TO_EQUALS for typed in ":：＝"},
}
_EARLY_CLOSER = repair(
    "stray-brace", "removed a $sign that ended the item early", effect=Effect.PRINT
)
_SURPLUS = {
    **dict.fromkeys(",;，；、。", repair("doubled-comma", "removed a $sign too many")),
    **dict.fromkeys("})｝", _EARLY_CLOSER),
    **dict.fromkeys("=:：＝", repair("missing-equals", "removed a $sign too many")),
    "#": repair("missing-value", 'removed a "#" with nothing after it'),
}
BRACED_ITEM = repair("missing-opener", 'changed $old to "{", as a tool takes no other bracket')
JOINED_TYPE = repair("missing-type", 'removed the blank after "@", on which a tool fails')
BLANKED = repair(
    "invisible-character", "replaced the invisible $text with plain blank space", "", Effect.PRINT
)
MOVED_REMARK = repair(
    "percent-in-entry", 'moved the remark $text above its item, as BibTeX knows no "%" remarks'
)
MOVED_TEXT = repair(
    "unreadable-text",
    "made $text a remark above its item, as it is no field",
    "if it was meant as one, write name = {value}",
)

_ZERO_WIDTH = "\xad\u200b-\u200f\u2060\ufeff"
_TOKEN = re.compile(
    r"(?P<blank>[ \t\r\n]++)"
    rf"|(?P<unseen>(?:[^\S \t\r\n\x1c-\x1f]|[{_ZERO_WIDTH}])+)"
    rf"|(?P<remark>%[^{LINE_ENDS}]*+)"
    rf"|(?P<sign>[{''.join(_SURPLUS)}])"
    r"|(?P<text>(?:\{[^{}\r\n]*+\}|[^,，\r\n])+)"
)
_LINE_IS_OVER = re.compile(r",?[ \t]*+[\r\n]")
_LEADING_COMMA = re.compile(r"[\r\n][ \t]*+,[ \t]*+\Z")
_BEFORE_WORD = re.compile(rf"[ \t\r\n]++|%[^{LINE_ENDS}]*+|(?s:.)")


class Punctuator:
    """Goes through one item from left to right. What has no place in it is put above it."""

    def __init__(self, patch: Patch, span: Span, key: str | None, openers: str) -> None:
        self._patch, self._span, self._key, self._openers = patch, span, key, openers
        self.field: str | None = None
        self.position = span.start + 1
        self._closer = "}"
        self._left_out: list[Span] = []
        self._dropped: set[int] = set()  # the starts of those that leave no remark
        self._remarks: list[str] = []
        self._last_moved = -1  # where the last of them ended: a comma there was its own

    def report(self, done: Repair, offset: int, **details: object) -> None:
        self._patch.report(done, offset, self._key, self.field, **details)

    def find(self, word: str) -> int:
        """Where a word comes next, for the words that have no span of their own."""
        text = self._patch.text
        starts = (m.start() for m in _BEFORE_WORD.finditer(text, self.position, self._span.end))
        if word in ("string", "preamble"):
            return next(at for at in starts if text[at : at + len(word)].casefold() == word)
        return next(at for at in starts if text.startswith(word, at))

    def write(self, end: int, text: str) -> bool:
        """Replace all up to `end`. Returns whether that changes anything."""
        start, self.position = self.position, end
        if changed := self._patch.replace(start, end, text):
            self._patch.mended_blocks.add(self._span.start)
        return changed

    def replace_pieces(self, parts: tuple[Part, ...], text: str) -> None:
        """One text for all the pieces of a value. Remarks between them are still kept."""
        self.write(parts[0].span.end, text)
        for part in parts[1:]:
            self._gap(part.span.start, "#")
            self.write(part.span.end, "")

    def leave_out(self, span: Span, as_remark: bool) -> None:
        """A field that leaves the item, and so is part of the next gap."""
        self._left_out.append(span)
        if not as_remark:
            self._dropped.add(span.start)

    def mend_gap(self, end: int, sign: str = "") -> None:
        """Mend the gap up to the node that starts at `end`. "{" stands for either opener."""
        self.write(end, self._gap(end, sign))

    def join_type(self, start: int) -> None:
        """Remove all between the `@` and the word that starts here."""
        if self._gap(start, ""):
            self.report(JOINED_TYPE, self.position)
        self.write(start, "")

    def close(self, is_closed: bool, comma: str) -> None:
        """Mend the last gap. `comma` is "," if one is needed, ",?" if one is allowed, or ""."""
        patch, (start, end) = self._patch, self._span
        gap = self._gap(end - is_closed, comma)
        sign = quote(self._closer)
        if not is_closed:
            self.report(CLOSED, end, sign=sign)
            has_lines = patch.text.find(patch.newline, start, end) >= 0
            gap += patch.newline if has_lines and not gap.endswith(("\r", "\n")) else ""
        elif patch.text[end - 1] != self._closer:
            self.report(MATCHED, end - 1, old=quote(patch.text[end - 1]), sign=sign)
        self.write(end, gap + self._closer)
        if self._remarks:
            patch.insert_above(start, self._remarks)

    def _tokens(self, end: int, wants_opener: bool) -> Iterator[tuple[str, int, str]]:
        text, position = self._patch.text, self.position
        left_out, self._left_out = self._left_out, []
        for stop, resume in [*left_out, (end, end)]:
            while position < stop and (found := _TOKEN.match(text, position, stop)):
                is_opener = wants_opener and text[position] in "{(｛"
                token = text[position] if is_opener else found[0]
                yield "opener" if is_opener else str(found.lastgroup), position, token
                position += len(token)
            if resume > stop:
                yield "field", stop, text[stop:resume]
            position = resume

    def _gap(self, end: int, sign: str) -> str:
        wanted, kept = sign[:1], list[str]()
        for kind, at, token in self._tokens(end, wanted == "{"):
            if kind == "blank":
                kept.append(token)
            elif kind == "unseen":
                kept.append(" " * len(re.sub(f"[{_ZERO_WIDTH}]", "", token)))
                self.report(BLANKED, at, text=quote(token[0]))
            elif kind == "opener":
                if token not in self._openers:
                    self.report(BRACED_ITEM, at, old=quote(token))
                kept.append(token if token in self._openers else "{")
                wanted, self._closer = "", "}" if kept[-1] == "{" else ")"
            elif kind == "sign" and (token == wanted or (token, wanted) in _STAND_INS):
                if token != wanted:
                    self.report(_STAND_INS[token, wanted], at, old=quote(token))
                kept.append(wanted)
                wanted = ""
            else:
                if kind == "field" and _LEADING_COMMA.search("".join(kept[-3:])):
                    while kept.pop() != ",":
                        pass
                    wanted = ","
                self._take_out(kind, at, token, kept)
        if wanted and sign != ",?":
            self.report(_ADDED[wanted], self.position)
            kept.insert(0, wanted)
        return "".join(kept)

    def _take_out(self, kind: str, at: int, token: str, kept: list[str]) -> None:
        text = self._patch.text
        if kind != "sign":
            if at not in self._dropped:
                self._remarks.append(as_remark(token if kind == "field" else token.rstrip(" \t")))
            self._last_moved = at + len(token)
            if kind != "field":
                self.report(MOVED_REMARK if kind == "remark" else MOVED_TEXT, at, text=quote(token))
        elif not (token == "," and at == self._last_moved):
            self.report(_SURPLUS[token], at, sign=quote(token))
        # What had a line to itself takes the line along.
        ends_line = _LINE_IS_OVER.match(text, at + len(token))
        if kept and kept[-1].isspace() and (ends_line or kind != "sign"):
            kept[-1] = kept[-1].rstrip(" \t")
            if ends_line:
                kept[-1] = kept[-1].removesuffix("\n").removesuffix("\r")
