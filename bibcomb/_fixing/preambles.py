"""Preambles that reach LaTeX in another form than they were written in."""

from __future__ import annotations

import re

from bibcomb._core.nodes import Entry, Preamble
from bibcomb._fixing.patch import Effect, as_remark, repair, unsafe_edit
from bibcomb._fixing.survey import File, Survey
from bibcomb._fixing.text import with_quotes_braced
from bibcomb._loading.document import reading_of
from bibcomb._resolving.resolver import Resolver
from bibcomb.combinators import BLANKS, is_balanced

BRACED_QUOTE = repair(
    "quote-in-preamble",
    "put braces round the quotes in this @preamble, on which a tool fails",
    "check that TeX still reads it as meant",
    Effect.PRINT,
)
QUOTE_STAYS = unsafe_edit(
    "quote-in-preamble",
    "left the quotes in this @preamble: a tool fails on them, but braces may change what TeX does",
    "move that code into the document",
    "puts braces round them",
)
MOVED_COMMENTS = repair(
    "percent-in-entry",
    'moved the "%" comments above this @preamble, as a tool joins its lines',
    effect=Effect.READING,
)
COMMENTS_STAY = unsafe_edit(
    "percent-in-entry",
    'left the "%" in this @preamble: a tool joins its lines, so that it hides the later ones too',
    "move the comment above the @preamble",
    "does that, which brings those lines into force",
)
TRIMMED = repair("blank-in-preamble", "removed blanks that only BibTeX keeps from this @preamble")
GUARDED = repair("blank-in-preamble", 'added "{}", so that biber keeps a blank of this @preamble')

_TEX_TOKEN = re.compile(r"(?s)\\[A-Za-z]++|\\.|(?P<comment>%[^\r\n]*+)(?P<line_end>\s*+)|[ \t]++|.")


def plan_preambles(survey: Survey) -> None:
    preambles = [(file, each) for file in survey.files for each in file.document.preambles]
    if not preambles:
        return
    targets = survey.targets
    is_trimmed = any(each.spacing.preamble("a ") == "a" for each in targets.dialects)
    judges = [each.judge_preamble for each in targets.dialects if each.judge_preamble]
    before = ""
    for (file, preamble), text in zip(preambles, _expanded_preambles(survey), strict=True):
        value = preamble.value
        # Braces are balanced first, and the rest is left for the round after that.
        is_ready = all(is_balanced(part.text) for part in value.parts)
        if is_ready and file.may_edit(preamble) and value.span.start not in file.unknown_values:
            has_quotes = with_quotes_braced(text) != text and any(each(text) for each in judges)
            if _move_comments(file, preamble):
                pass  # the next round sees to the rest
            elif has_quotes and file.patch.allows(QUOTE_STAYS, value.span.start):
                _rewrite(file, preamble, [*map(with_quotes_braced, _pieces(preamble, text))])
                file.patch.report(BRACED_QUOTE, value.span.start)
            elif is_trimmed and text != text.strip(" "):
                _mend_edges(file, preamble, text, before)
        before = text or before


def _expanded_preambles(survey: Survey) -> list[str]:
    resolver = Resolver(survey.targets.home, survey.targets.limits, None)
    readings = [reading_of(file.document) for file in survey.files]
    readings = [r._replace(blocks=[b for b in r.blocks if type(b) is not Entry]) for r in readings]
    resolver.foresee(readings)
    for reading in readings:
        list(resolver.records(reading))
    return resolver.preambles


def _without_comments(code: str) -> tuple[str, list[str]]:
    """TeX code that means the same on one line, and the comments that were taken out of it."""
    kept, comments, depth = [""], list[str](), 0
    for token in _TEX_TOKEN.finditer(code):
        if not (token["comment"] and is_balanced(token["comment"])):
            depth += (token[0] == "{") - (token[0] == "}")
            kept.append(token[0])
            continue
        comments.append(token["comment"].rstrip())
        # A comment swallows its line end. That matters only where a blank would count.
        if kept[-1].isspace():
            kept[-1] = token["line_end"]
        elif kept[-1][1:].isalpha() or (depth == 0 and code.startswith("\\", token.end())):
            kept.append(token["line_end"])
    return "".join(kept), comments


def _move_comments(file: File, preamble: Preamble) -> bool:
    """Move the comments that would hide later lines above the item. Returns whether it did."""
    parts, start = preamble.value.parts, preamble.span.start
    if not any(re.search(r"%[^%\r\n]*+[\r\n]\s*+\S", part.text) for part in parts):
        return False
    pieces, found = zip(*(_without_comments(part.text) for part in parts), strict=True)
    comments = [comment for each in found for comment in each]
    # No tool reads a preamble without delimiters, so no document can depend on what it hides.
    if not comments or not (parts[0].kind == "bare" or file.patch.allows(COMMENTS_STAY, start)):
        return False
    _rewrite(file, preamble, [*pieces])
    if remarks := [as_remark(comment) for comment in comments if comment.strip("%")]:
        file.patch.insert_above(start, remarks)
    file.patch.report(MOVED_COMMENTS, start)
    return True


def _pieces(preamble: Preamble, text: str) -> list[str]:
    """The texts to edit: the value's own pieces if they are all literal, or else its expansion."""
    parts = preamble.value.parts
    is_written_out = all(part.kind != "macro" for part in parts) and all(
        re.search(r"\S", part.text) for part in (parts[0], parts[-1])
    )
    return [part.text for part in parts] if is_written_out else [text]


def _rewrite(file: File, preamble: Preamble, pieces: list[str]) -> None:
    value = preamble.value
    if len(pieces) == len(value.parts):
        changed = (
            pair for pair in zip(value.parts, pieces, strict=True) if pair[0].text != pair[1]
        )
        file.plan.parts.update((part.span.start, new) for part, new in changed)
    else:
        file.plan.values[value.span.start] = pieces[0]


def _mend_edges(file: File, preamble: Preamble, text: str, before: str) -> None:
    """Remove a blank at either end, or keep it with `{}` if it may end a word."""
    bare = text.strip(" ")
    # After a "}" TeX needs no blank to see where a word ends. Another file's preamble may follow.
    keeps_head = text[0] == " " and before[-1:] not in ("", "}", " ")
    keeps_tail = text[-1] == " " and (
        bare.endswith("\\") or bare[-1:] not in ("", "}") or (keeps_head and not bare)
    )
    pieces = _pieces(preamble, text)
    pieces[0] = "{}" + pieces[0] if keeps_head else pieces[0].lstrip(BLANKS)
    pieces[-1] = pieces[-1] + "{}" if keeps_tail else pieces[-1].rstrip(BLANKS)
    _rewrite(file, preamble, pieces)
    file.patch.report(GUARDED if keeps_head or keeps_tail else TRIMMED, preamble.value.span.start)
