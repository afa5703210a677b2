"""The edits that one round of `fix` makes to one file, and how they are reported."""

from __future__ import annotations

import re
from bisect import bisect_right
from enum import IntEnum
from typing import NamedTuple

from attrs import Factory, frozen

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity
from bibcomb._core.nodes import Span
from bibcomb._loading.document import Document, source_of

# All that ends a line for any of the tools.
LINE_ENDS = "\r\n\f\v\x85\u2028\u2029"
_LINE_START = re.compile(f"(?:\\A|(?<=[{LINE_ENDS}]))(?=[^{LINE_ENDS}])(%?)")


class Effect(IntEnum):
    """How much a repair can change. Each level includes those before it."""

    SOURCE = 0  # a tool that accepted the text prints the same as before
    PRINT = 1  # such a tool may print something else, though the home dialect reads the same
    READING = 2  # the home dialect reads something else too, so the self-check allows for it


@frozen
class Repair(Problem):
    effect: Effect = Effect.SOURCE


class Report(NamedTuple):
    """One edit, as the user is told of it."""

    diagnostic: Diagnostic
    effect: Effect


def repair(code: str, message: str, hint: str = "", effect: Effect = Effect.SOURCE) -> Repair:
    return Repair(code, message, hint, Severity.WARNING, effect)


def unsafe_edit(code: str, message: str, advice: str, edit: str) -> Problem:
    """The warning for a fault that is left, because the edit for it could be wrong."""
    return Problem(code, message, f"{advice}; unsafe=True (--unsafe) {edit}", Severity.WARNING)


def without_at(text: str) -> str:
    """BibTeX has no comments: wherever an `@` stands between entries, it starts one."""
    return text.replace("@", "(at)")


def as_remark(text: str) -> str:
    """The text as lines that every tool passes over."""
    return _LINE_START.sub(lambda start: start[1] or "% ", without_at(text))


@frozen
class Plan:
    """What is to change in a file's items. Each node is named by the offset of its start."""

    keys: dict[int, str] = Factory(dict)  # by entry
    types: dict[int, str] = Factory(dict)  # by entry
    values: dict[int, str] = Factory(dict)  # the text that replaces a whole value
    parts: dict[int, str] = Factory(dict)  # the text that replaces one piece of a value
    set_aside: set[int] = Factory(set)  # fields that become remarks
    merged: set[int] = Factory(set)  # repeated fields whose values the first one takes over
    macros: dict[int, str] = Factory(dict)  # the macro that replaces one piece of a value
    macro_names: dict[int, str] = Factory(dict)  # by @string
    removed: set[int] = Factory(set)  # blocks that are already deleted, or made remarks

    def offsets(self) -> set[int]:
        """The starts of all the nodes that are to change."""
        texts = (self.keys, self.types, self.values, self.parts, self.macros, self.macro_names)
        return self.set_aside.union(*texts)


class _Edit(NamedTuple):
    start: int
    end: int
    text: str


class Patch:
    """Edits must not overlap. Of two insertions at one place, the one made first comes first."""

    def __init__(self, document: Document, tools: str, unsafe: bool) -> None:
        self.text, self.newline = document.dumps(), document.newline
        self._source, self._tools, self._unsafe = source_of(document), tools, unsafe
        self.reports: list[Report] = []
        self.unmended: list[Diagnostic] = []
        self.mended_blocks: set[int] = set()
        self._edits: list[_Edit] = []
        self._new_starts: list[int] = []

    @property
    def has_edits(self) -> bool:
        return bool(self._edits)

    def report(
        self,
        done: Repair,
        offset: int,
        key: str | None = None,
        field: str | None = None,
        **details: object,
    ) -> None:
        found = self._source.diagnose(done, offset, key, field, tools=self._tools, **details)
        self.reports.append(Report(found, done.effect))

    def leave(
        self,
        problem: Problem,
        offset: int,
        key: str | None = None,
        field: str | None = None,
        **details: object,
    ) -> None:
        """Report a fault that stays."""
        found = self._source.diagnose(problem, offset, key, field, tools=self._tools, **details)
        self.unmended.append(found)

    def allows(
        self,
        otherwise: Problem,
        offset: int,
        key: str | None = None,
        field: str | None = None,
        **details: object,
    ) -> bool:
        """Whether an unsafe edit may be made. If not, the fault is reported as one that stays."""
        if not self._unsafe:
            self.leave(otherwise, offset, key, field, **details)
        return self._unsafe

    def replace(self, start: int, end: int, text: str) -> bool:
        """Returns whether that changes anything."""
        if differs := text != self.text[start:end]:
            self._edits.append(_Edit(start, end, text))
        return differs

    def insert_above(self, offset: int, lines: list[str]) -> None:
        """Put lines before the item at this offset, which keeps its indentation."""
        before = self.text[max(offset - 200, 0) : offset]
        indent = before[len(before.rstrip(" \t")) :]
        starts_line = before.removesuffix(indent)[-1:] in ("", "\ufeff", *LINE_ENDS)
        lead, indent = ("", indent) if starts_line else (self.newline, "")
        self.replace(offset, offset, lead + "".join(f"{s}{self.newline}{indent}" for s in lines))

    def comment_out(self, span: Span) -> None:
        start, end = span
        written = self.text[start:end]
        lead = " " if self.text[start - 1 : start].strip(" \t\r\n") else ""
        ends_line = written[-1] in LINE_ENDS or self.text[end : end + 1] in LINE_ENDS
        self.replace(start, end, lead + as_remark(written) + ("" if ends_line else self.newline))

    def delete(self, span: Span) -> None:
        """Remove a block, with its line end if it had its lines to itself."""
        start, end = span
        starts_line = self.text[start - 1 : start] in ("", "\r", "\n")
        has_lines = starts_line and self.text.startswith(self.newline, end)
        self.replace(start, end + len(self.newline) * has_lines, "")

    def apply(self) -> str:
        self._edits.sort(key=lambda edit: (edit.start, edit.end))
        pieces, position, length = [], 0, 0
        for start, end, text in self._edits:
            pieces += [self.text[position:start], text]
            self._new_starts.append(length + start - position)
            position, length = end, self._new_starts[-1] + len(text)
        return "".join([*pieces, self.text[position:]])

    def origin(self, offset: int) -> int:
        """Where an offset of the text that `apply` gave was before."""
        if (index := bisect_right(self._new_starts, offset) - 1) < 0:
            return offset
        edit, inside = self._edits[index], offset - self._new_starts[index]
        if inside < len(edit.text):
            return min(edit.start + inside, edit.end)
        return edit.end + inside - len(edit.text)
