"""What is no entry, `@string` or `@preamble` stays in the file, where every tool passes over it."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import cached_property

from bibcomb._core.diagnostics import Severity, quote
from bibcomb._core.nodes import Block, Comment, Entry, Invalid, Junk
from bibcomb._fixing.patch import Effect, repair, unsafe_edit, without_at
from bibcomb._fixing.survey import File, Survey
from bibcomb._fixing.targets import ITEMS
from bibcomb._reading.reader import PAST_HORIZON

HID_AT = repair(
    "stray-at", 'wrote "(at)" for the "@" of $text, which a tool would take to start an entry'
)
HID_ITEM = repair(
    "stray-at",
    'wrote "(at)" for the "@" of $text, which is commented out but which a tool still read',
    "if the item is wanted, take it out of the comment",
    Effect.PRINT,
)
CLOSED_COMMENT = repair("unclosed-entry", 'added the "}" that closes this @comment')
COMMENT_TO_REMARK = repair(
    "bad-comment", 'made this @comment a "%" remark, which $tools can pass over', "", Effect.PRINT
)
ITEM_TO_REMARK = repair(
    "unreadable-item",
    'made $text a "%" remark, as it cannot be read',
    "if it was meant as an entry, write it as @type{key, name = {value}}",
    Effect.PRINT,
)
BROKE_LAST_LINE = repair(
    "ignored-last-line",
    "began a new line here, as BibTeX reads only one item on the last line",
    effect=Effect.PRINT,
)
ENDED_LAST_LINE = repair("bad-comment", 'ended the last line, as a tool fails on a "%" there')
HIDDEN_ITEM_STAYS = unsafe_edit(
    "stray-at",
    "left $text: it is commented out, but a tool still reads it, and a document may use it",
    "take it out of the comment, or delete it",
    "hides it from every tool",
)
MANAGER_DATA_STAYS = unsafe_edit(
    "stray-at",
    'left the "@" in this @comment: a tool fails on it, but a reference manager keeps data here',
    "change that path or name in the manager",
    'writes "(at)" for it',
)

# How the comments begin in which JabRef, BibDesk and KBibTeX keep their paths, groups and settings.
_MANAGER_DATA = re.compile(r"(?i)\s*(?:jabref-|\w+-meta:|bibdesk |(?:x-)?kbibtex)")
_AT = re.compile(r"@(?=([^\s,@]{0,40}))")


class CommentMender:
    """Mends the blocks between the items of one file."""

    def __init__(self, file: File, survey: Survey) -> None:
        self._file, self._patch, self._survey = file, file.patch, survey
        self._pass_over = survey.targets.pass_over

    def mend(self) -> None:
        blocks = self._file.document.blocks
        has_items = any(type(block) in (*ITEMS, Comment) for block in blocks)
        for block in blocks:
            if type(block) is Junk:
                is_harmless = "@" not in block.text or self._pass_over(block.text, has_items)
                if not is_harmless and self._file.may_edit(block):
                    self._mend_junk(block, has_items)
            elif type(block) is Comment:
                if not self._pass_over(block.text) and self._file.may_edit(block):
                    self._mend_comment(block)
            elif type(block) is Invalid and self._file.may_edit(block):
                self._patch.comment_out(block.span)
                self._patch.report(ITEM_TO_REMARK, block.span.start, text=quote(block.text.strip()))

    @cached_property
    def _read_items(self) -> dict[int, tuple[Block, bool]]:
        """By its start, each item that a target reads, and whether it does so without an error."""
        found: dict[int, tuple[Block, bool]] = {}
        for _, blocks, diagnostics in self._file.readings:
            errors = sorted(d.offset for d in diagnostics if d.severity is Severity.ERROR)
            for block in (each for each in blocks if type(each) in ITEMS):
                start, end = block.span
                is_sound = bisect_left(errors, start) == bisect_left(errors, end + 1)
                if is_sound or start not in found:
                    found[start] = block, is_sound
        return found

    def _without_live_items(self, block: Block) -> str:
        """The block's text with blanks for each commented-out item that must stay readable."""
        (start, end), text = block.span, list(block.text)
        for at in _AT.finditer(self._patch.text, start + (type(block) is Comment), end):
            item, is_sound = self._read_items.get(at.start(), (block, False))
            if not is_sound or item.span.end > end:
                continue
            # An old version of an entry would hide the one that took its place.
            if type(item) is Entry and self._survey.find(item.key):
                continue
            if not self._patch.allows(HIDDEN_ITEM_STAYS, at.start(), text=quote(f"@{at[1]}")):
                text[item.span.start - start : item.span.end - start] = " " * len(item.text)
        return "".join(text)

    def _hide_ats(self, text: str, start: int) -> None:
        for found in _AT.finditer(text):
            at = start + found.start()
            self._patch.replace(at, at + 1, without_at("@"))
            done = HID_ITEM if at in self._read_items else HID_AT
            self._patch.report(done, at, text=quote(f"@{found[1]}"))

    def _mend_junk(self, junk: Junk, has_items: bool) -> None:
        text = self._without_live_items(junk)
        if not self._pass_over(text, has_items):
            self._hide_ats(text, junk.span.start)

    def _mend_comment(self, comment: Comment) -> None:
        start, end = comment.span
        at = comment.text.find("@", 1) if _MANAGER_DATA.match(comment.content) else -1
        if at > 0 and not self._patch.allows(MANAGER_DATA_STAYS, start + at):
            return
        text = self._without_live_items(comment)
        hidden = "@" + without_at(text[1:])
        if self._pass_over(text):
            return
        if self._pass_over(hidden):
            self._hide_ats(text[1:], start + 1)
        elif self._pass_over(hidden + "}"):
            self._hide_ats(text[1:], start + 1)
            self._patch.replace(end, end, "}")
            self._patch.report(CLOSED_COMMENT, end)
        elif text == comment.text:
            self._patch.comment_out(comment.span)
            self._patch.report(COMMENT_TO_REMARK, start)


def end_last_line(file: File) -> None:
    """A tool may fail on a `%` remark that no line end follows."""
    text = file.patch.text
    if not text or text[-1] in "\r\n" or type(last := file.document.blocks[-1]) is not Junk:
        return
    found = (d for reading in file.readings for d in reading.diagnostics)
    if any(d.code == "bad-comment" and d.offset >= last.span.start for d in found):
        file.patch.replace(len(text), len(text), file.patch.newline)
        file.patch.report(ENDED_LAST_LINE, len(text))


def free_last_line(file: File) -> None:
    """With the last item on a line of its own, no other ends on the last line."""
    cuts = [d.offset for r in file.readings for d in r.diagnostics if d.code == PAST_HORIZON.code]
    last = next((b for b in reversed(file.document.blocks) if type(b) in ITEMS), None)
    if cuts and last and cuts[0] <= (start := last.span.start) and file.may_edit(last):
        file.patch.replace(start, start, file.patch.newline)
        file.patch.report(BROKE_LAST_LINE, start)
