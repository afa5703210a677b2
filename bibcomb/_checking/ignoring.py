"""The comment `% bibcomb: ignore[code]`, which silences a code in the item below it."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from bibcomb._checking.codes import UNKNOWN_CODE, unknown_code
from bibcomb._core.diagnostics import Diagnostic, Problem
from bibcomb._core.nodes import Span
from bibcomb._core.source import Source

MALFORMED = Problem(
    UNKNOWN_CODE.code,
    "this comment names no code, and so silences nothing",
    "write % bibcomb: ignore[code], with commas between several codes",
    UNKNOWN_CODE.severity,
)
_COMMENT = re.compile(
    r"(?:^\ufeff?|(?<=\r))[ \t]*(%)%*[ \t]*bibcomb:(?:[ \t]*ignore[ \t]*\[([^]\r\n]*)\])?", re.M
)
_CODE = re.compile(r"[^,\s]+")


class _Mention(NamedTuple):
    source: Source
    offset: int
    code: str | None


class IgnoreComments:
    """The comments of several files."""

    def __init__(self) -> None:
        self._mentions: list[_Mention] = []
        # By file and code, the spans in which it is silenced, in their order.
        self._silenced: dict[tuple[str | None, str], list[Span]] = {}

    def read(self, source: Source, items: Sequence[Span]) -> None:
        """Take in the comments of one file, whose items have these spans."""
        for comment in _COMMENT.finditer(source.text):
            codes = list(_CODE.finditer(source.text, *comment.span(2))) if comment[2] else []
            self._mentions += [_Mention(source, code.start(), code[0]) for code in codes]
            self._mentions += [] if codes else [_Mention(source, comment.start(1), None)]
            below = bisect_left(items, comment.end(), key=lambda span: span.end)
            for code in codes if below < len(items) else ():
                self._silenced.setdefault((source.file, code[0]), []).append(items[below])

    def silence(self, file: str | None, offset: int, code: str) -> bool:
        """Whether a comment silences this code at this place."""
        spans = self._silenced.get((file, code), [])
        index = bisect_left(spans, offset + 1, key=lambda span: span.end)
        return index < len(spans) and spans[index].start <= offset

    def applied_to(self, found: Sequence[Diagnostic]) -> Iterator[Diagnostic]:
        """The diagnostics that no comment silences, and a warning for each misspelt code."""
        yield from (each for each in found if not self.silence(each.file, each.offset, each.code))
        reported = {each.code for each in found}  # a plug-in may have codes of its own
        for source, offset, code in self._mentions:
            if code is None:
                yield source.diagnose(MALFORMED, offset)
            elif code not in reported and (details := unknown_code(code)):
                yield source.diagnose(UNKNOWN_CODE, offset, **details)
