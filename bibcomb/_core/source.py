"""A text and its name: turns offsets into lines, and problems into diagnostics."""

import re
from contextvars import ContextVar

from bibcomb._core.diagnostics import Diagnostic, ParseError, Problem, fill, quote
from bibcomb._core.nodes import draft_of

LINE_END = re.compile(r"\r\n?|\n")
_STRIDE = 2048
_DraftDiagnostic = draft_of(Diagnostic)

# A hint names an option as `encoding= (--encoding)`. The command's users get only the flag.
hints_name_flags = ContextVar("hints_name_flags", default=False)
_ARGUMENT_AND_FLAG = r"\w+=\S* \((--[^)]*)\)"


class Source:
    """`origin` is the line and column of offset 0, for a text cut from a longer one."""

    __slots__ = ("_last", "_milestones", "file", "text")

    def __init__(self, text: str, file: str | None = None, origin: tuple[int, int] = (1, 1)):
        self.text = text
        self.file = file
        # The line and column of every _STRIDE-th offset, so that no look-up reads far.
        self._milestones = {0: origin}
        self._last = 0, origin  # problems come in order, so the next is mostly near the last

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset. LF, CR and CRLF each end one line."""
        known, place = self._last
        if not known <= offset < known + _STRIDE:
            known = offset - offset % _STRIDE
            place = self._milestone(offset // _STRIDE)
        place = self._advance(place, known, offset)
        self._last = offset, place
        return place

    def _milestone(self, nearest: int) -> tuple[int, int]:
        milestones = self._milestones
        for known in range(len(milestones) - 1, nearest):
            start = known * _STRIDE
            milestones[known + 1] = self._advance(milestones[known], start, start + _STRIDE)
        return milestones[nearest]

    def _advance(self, place: tuple[int, int], start: int, end: int) -> tuple[int, int]:
        text = self.text
        breaks = text.count("\n", start, end)
        last = text.rfind("\n", start, end)
        if text.find("\r", start, end) >= 0:
            breaks += text.count("\r", start, end) - text.count("\r\n", start, end + 1)
            inside_crlf = text.startswith("\r\n", end - 1)
            last = max(last, text.rfind("\r", start, end - inside_crlf))
        return (place[0] + breaks, end - last) if breaks else (place[0], place[1] + end - start)

    def diagnose(
        self,
        problem: Problem,
        offset: int,
        key: str | None = None,
        field: str | None = None,
        **details: object,
    ) -> Diagnostic:
        """The problem at this offset. `$found`, `$key` and `$field` need no details."""
        message, hint = problem.message, problem.hint
        if "$" in message or "$" in hint:
            if "$found" in message or "$found" in hint:
                details.setdefault("found", self._found(offset))
            if "$key" in message or "$key" in hint:
                details["key"] = "this entry" if key is None else quote(key)
            if "$field" in message or "$field" in hint:
                details["field"] = "this item" if field is None else quote(field)
            message, hint = fill(message, details), fill(hint, details) if "$" in hint else hint
        if "(--" in hint and hints_name_flags.get():
            hint = re.sub(_ARGUMENT_AND_FLAG, r"\1", hint)
        found = _DraftDiagnostic()
        found.severity, found.code = problem.severity, problem.code
        found.message, found.hint = message, hint
        found.line, found.column = self.locate(self.on_a_line(offset))
        found.file, found.key, found.field, found.offset = self.file, key, field, offset
        found.__class__ = Diagnostic
        return found  # type: ignore[no-any-return]

    def on_a_line(self, offset: int) -> int:
        """The end of a text is shown at the end of its last line, not on a line that is not."""
        if offset < len(self.text) or not self.text.endswith(("\n", "\r")):
            return offset
        return offset - (2 if self.text.endswith("\r\n") else 1)

    def _found(self, offset: int) -> str:
        ahead = self.text[offset : offset + 200]
        if token := re.search(r"@?\w+|[^ \t\r\n]", ahead):
            return quote(token[0])
        return "blank space" if len(ahead) == 200 else "the end of the text"


def first_line_end(text: str) -> str:
    """The line end that new lines in this text should have."""
    found = LINE_END.search(text)
    return found[0] if found else "\n"


def refusal(problem: Problem, text: str, offset: int = 0, **details: object) -> ParseError:
    """Make the error that a refiner raises for a value that it cannot read.

    Args:
        problem: What is wrong. `$value` in its message or hint stands for the value.
        text: The value.
        offset: Where in the value the fault is.
        details: The text for each other `$name` in the problem.

    Returns:
        The error, for the caller to raise.
    """
    details.setdefault("value", quote(text))
    return ParseError([Source(text).diagnose(problem, offset, None, None, **details)])
