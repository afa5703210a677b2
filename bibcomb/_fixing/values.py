"""Values that every tool's grammar takes, and on which a tool fails or differs all the same."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from functools import cache, partial

from bibcomb._core.diagnostics import quote
from bibcomb._core.kinds import Kind
from bibcomb._core.nodes import Entry, Field, Preamble, Value
from bibcomb._fixing.names import NameMender
from bibcomb._fixing.patch import Patch, Plan, repair
from bibcomb._fixing.targets import UNSTORABLE, Survey
from bibcomb._fixing.text import with_quotes_braced, with_symbols
from bibcomb._loading.document import limits_of, reading_of, source_of
from bibcomb._resolving.data_model import field_kind, is_verbatim
from bibcomb._resolving.resolver import Resolver
from bibcomb.combinators import BLANKS, is_balanced

_SYMBOL = r"wrote \symbol for a \char in $field, on which biber fails"
RESPELT_BRACE = repair("char-is-brace", _SYMBOL)
RESPELT_CHAR = repair("bad-character", _SYMBOL)
BRACED_QUOTE = repair(
    "quote-in-preamble",
    "put braces round the quotes in this @preamble, on which biber fails",
    "check that TeX still reads it as meant",
)
TRIMMED = repair("blank-in-preamble", "removed blanks that only BibTeX keeps from this @preamble")
GUARDED = repair("blank-in-preamble", 'added "{}", so that biber keeps a blank of this @preamble')


def _is_literal(value: Value) -> bool:
    return len(value.parts) == 1 and value.parts[0].kind != "macro"


def _is_brace(code: int) -> bool:
    return code in map(ord, "{}")


def _crashes(code: int) -> bool:
    return code > sys.maxunicode or 0xD800 <= code <= 0xDFFF or bool(UNSTORABLE.match(chr(code)))


def plan_values(survey: Survey, plan: Plan, patch: Patch) -> None:
    targets, source = survey.targets, source_of(survey.document)
    vetoes = [veto for dialect in targets.dialects for veto in dialect.vetoes]
    # A macro may bring a trigger in from anywhere, but not from outside the text.
    vetoes = [veto for veto in vetoes if veto.trigger in patch.text]
    mender = NameMender(targets)
    holds_names = cache(lambda name: field_kind(name) is Kind.NAMES)

    def rewrite(entry: Entry, field: Field, value: str, change: Callable[[str], str]) -> bool:
        """A value that is written out keeps its line breaks."""
        at = field.value.span.start
        old = plan.values.get(at, field.value.parts[0].text if _is_literal(field.value) else value)
        if field.span.start in plan.set_aside or (new := change(old)) == old:
            return False
        plan.values[at] = new
        plan.blocks.add(entry.span.start)
        return True

    for entry, record in survey.entries:
        for name, value in record.items():
            if vetoes and any(veto.trigger in value for veto in vetoes):
                is_vetoed = any(veto.judge(name, value) for veto in vetoes)
                if is_vetoed or not is_verbatim(name):
                    problem, test = (
                        (RESPELT_BRACE, _is_brace) if is_vetoed else (RESPELT_CHAR, _crashes)
                    )
                    field = survey.field(entry, name)
                    if rewrite(entry, field, value, partial(with_symbols, is_harmful=test)):
                        patch.report(problem, field.value.span.start, entry.key, name)
            if holds_names(name) and not mender.is_accepted(value):
                field = survey.field(entry, name)
                rewrite(entry, field, value, mender.mend)
                for problem, is_mended, old, new in mender.take_notes():
                    details = {"old": quote(old, 60), "new": quote(new, 60)}
                    at = field.value.span.start
                    found = source.diagnose(problem, at, entry.key, name, **details)
                    (patch.repairs if is_mended else patch.unmended).append(found)


def plan_preambles(survey: Survey, plan: Plan, patch: Patch) -> None:
    document = survey.document
    if not (preambles := document.preambles):
        return
    resolver = Resolver(document.dialect, limits_of(document), None)
    blocks = [block for block in document.blocks if type(block) is not Entry]
    resolver.foresee([reading := reading_of(document)._replace(blocks=blocks)])
    list(resolver.records(reading))
    before = ""
    for preamble, text in zip(preambles, resolver.preambles, strict=True):
        # Up to a "}" TeX needs no blank to see where a word ends.
        needs_blank = before[-1:] not in ("", "}", " ")
        _plan_preamble(preamble, text, needs_blank, preamble is preambles[-1], plan, patch)
        before = text or before


def _plan_preamble(
    preamble: Preamble, text: str, needs_blank: bool, is_last: bool, plan: Plan, patch: Patch
) -> None:
    """biber trims a preamble, puts it between quotes and reads it again."""
    value, bare = preamble.value, text.strip(" ")
    has_quotes = with_quotes_braced(text) != text
    # Braces are balanced first, and the rest is left for the round after that.
    if (bare == text and not has_quotes) or not all(is_balanced(p.text) for p in value.parts):
        return
    keeps_head = text[0] == " " and needs_blank
    keeps_tail = text[-1] == " " and (
        bare.endswith("\\") or not (is_last or bare[-1:] in ("", "}")) or (keeps_head and not bare)
    )
    parts = value.parts
    is_written_out = all(part.kind != "macro" for part in parts) and all(
        re.search(r"\S", part.text) for part in (parts[0], parts[-1])
    )
    texts = [part.text for part in parts] if is_written_out else [text]
    texts[0] = "{}" + texts[0] if keeps_head else texts[0].lstrip(BLANKS)
    texts[-1] = texts[-1] + "{}" if keeps_tail else texts[-1].rstrip(BLANKS)
    if has_quotes:
        texts = [with_quotes_braced(piece) for piece in texts]
        patch.report(BRACED_QUOTE, value.span.start)
    if bare != text:
        patch.report(GUARDED if keeps_head or keeps_tail else TRIMMED, value.span.start)
    if is_written_out:
        changed = (pair for pair in zip(parts, texts, strict=True) if pair[0].text != pair[1])
        plan.parts.update((part.span.start, new) for part, new in changed)
    else:
        plan.values[value.span.start] = texts[0]
