"""What is no entry, `@string` or `@preamble` stays in the file, where every tool passes over it."""

from __future__ import annotations

import re

from bibcomb._core.diagnostics import quote
from bibcomb._core.nodes import Comment, Invalid, Junk
from bibcomb._fixing.patch import Patch, repair, without_at
from bibcomb._fixing.targets import ITEMS, Survey, Targets
from bibcomb._reading.reader import PAST_HORIZON

HID_AT = repair(
    "stray-at", 'wrote "(at)" for the "@" of $text, which BibTeX would take to start an entry'
)
CLOSED_COMMENT = repair("unclosed-entry", 'added the "}" that closes this @comment')
COMMENT_TO_REMARK = repair(
    "bad-comment", 'made this @comment a "%" remark, which both tools accept'
)
ITEM_TO_REMARK = repair(
    "unreadable-item",
    'made $text a "%" remark, as it cannot be read',
    "if it was meant as an entry, write it as @type{key, name = {value}}",
)
BROKE_LAST_LINE = repair(
    "ignored-last-line", "began a new line here, as BibTeX reads only one item on the last line"
)


def mend_between(survey: Survey, patch: Patch) -> None:
    blocks, targets = survey.document.blocks, survey.targets
    has_items = any(type(block) in (*ITEMS, Comment) for block in blocks)
    for block in blocks:
        if type(block) is Junk:
            if "@" in block.text and not targets.pass_over(block.text, has_items):
                _hide_ats(patch, *block.span)
        elif type(block) is Comment:
            _mend_comment(block, targets, patch)
        elif type(block) is Invalid:
            patch.comment_out(block.span)
            patch.report(ITEM_TO_REMARK, block.span.start, text=quote(block.text.strip()))


def _hide_ats(patch: Patch, start: int, end: int) -> None:
    for found in re.compile(r"@(?=([^\s,@]{0,40}))").finditer(patch.text, start, end):
        patch.replace(*found.span(), without_at("@"))
        patch.report(HID_AT, found.start(), text=quote(f"@{found[1]}"))


def _mend_comment(comment: Comment, targets: Targets, patch: Patch) -> None:
    if targets.pass_over(comment.text):
        return
    (start, end), hidden = comment.span, "@" + without_at(comment.text[1:])
    if targets.pass_over(hidden):
        _hide_ats(patch, start + 1, end)
    elif targets.pass_over(hidden + "}"):
        _hide_ats(patch, start + 1, end)
        patch.replace(end, end, "}")
        patch.report(CLOSED_COMMENT, end)
    else:
        patch.comment_out(comment.span)
        patch.report(COMMENT_TO_REMARK, start)


def free_last_line(survey: Survey, patch: Patch) -> None:
    """With the last item on a line of its own, no other ends on the last line."""
    cuts = [d.offset for r in survey.readings for d in r.diagnostics if d.code == PAST_HORIZON.code]
    last = next((b for b in reversed(survey.document.blocks) if type(b) in ITEMS), None)
    if cuts and last and cuts[0] <= (start := last.span.start):
        patch.replace(start, start, patch.newline)
        patch.report(BROKE_LAST_LINE, start)
