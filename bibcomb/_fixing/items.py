"""Writing an entry, `@string` or `@preamble` again, node by node, so that sound ones stay."""

from __future__ import annotations

import re
from collections.abc import Callable

from bibcomb import repairs
from bibcomb._core.diagnostics import quote
from bibcomb._core.nodes import Entry, Field, Part, Preamble, StringDef, Value
from bibcomb._fixing.patch import Patch, Plan, repair
from bibcomb._fixing.punctuation import Gaps
from bibcomb._fixing.targets import Survey
from bibcomb._fixing.text import balanced, respaced, with_quotes_braced
from bibcomb._resolving.data_model import is_verbatim
from bibcomb._writing.unique_names import UniqueNames
from bibcomb.meaning import nfc

RENAMED_TYPE = repair("odd-name", "changed the type $old to $new, which both tools read alike")
RENAMED_FIELD = repair("odd-name", "renamed the field $old to $new, which both tools read alike")
MOVED_REPEAT = repair(
    "repeated-field",
    "made the repeated field $field a remark above $key, and kept the first",
    "merge the values, if both are wanted",
)
EMPTY_STRING = repair("missing-name", 'made this @string a "%" remark, as it defines nothing')
GAVE_VALUE = repair("missing-value", "wrote {} for the missing value of $field")
BRACED_BARE = repair("bare-value", "put the value of $field in braces")
CLOSED_VALUE = repair("unclosed-value", "closed the value of $field")
OPENED_VALUE = repair("unopened-value", "opened the value of $field")
REPLACED_QUOTES = repair(
    "odd-quotes", "changed the quotes round the value of $field to a true pair"
)
BRACED_QUOTED = repair("inner-quote", "put the value of $field in braces, as it holds quotes")
BALANCED = repair(
    "unbalanced-braces", "balanced the braces in the value of $field: it now has $text"
)
RESPACED = repair("odd-blank", "wrote spaces for the tabs or page breaks in the value of $field")

_INLINE = re.compile(r"[ \t]*")


def mend_items(survey: Survey, plan: Plan, patch: Patch) -> None:
    mender, wanted = _Items(survey, plan, patch), survey.suspects | plan.blocks
    for block in survey.document.blocks:
        if type(block) is Entry:
            if block.span.start in wanted:
                mender.entry(block)
        elif type(block) is StringDef:
            mender.string(block)
        elif type(block) is Preamble:
            mender.preamble(block)


class _Items:
    def __init__(self, survey: Survey, plan: Plan, patch: Patch) -> None:
        self._targets, self._home = survey.targets, survey.targets.home
        self._plan, self._patch = plan, patch
        code = repairs.UNCLOSED_ITEM.code
        self._open_ends = {d.offset for d in survey.document.diagnostics if d.code == code}

    def _begin(self, item: Entry | StringDef | Preamble, word: str) -> tuple[Gaps, int]:
        """Mend up to the word after the `@`, and tell where that word ends."""
        gaps = Gaps(self._patch, item.span, item.key if type(item) is Entry else None)
        gaps.bridge(start := gaps.find(word))
        return gaps, start + len(word)

    def _close(self, gaps: Gaps, item: Entry | StringDef | Preamble, comma: str = "") -> None:
        end = item.span.end
        gaps.close(end not in self._open_ends and gaps.position < end, comma)

    def _respell(self, name: str, holds: Callable[[str], bool]) -> str:
        spelling = name if name.isascii() else self._home.fold_name(name)
        return self._targets.respell(spelling, holds)

    def entry(self, entry: Entry) -> None:
        gaps, end = self._begin(entry, entry.type)
        if self._targets.holds_type(entry.type):
            gaps.position = end
        else:
            new = self._respell(entry.type, self._targets.holds_type)
            gaps.report(RENAMED_TYPE, gaps.position, old=quote(entry.type), new=quote(new))
            gaps.write(end, new)
        gaps.bridge(entry.key_span.start, "{")
        gaps.write(entry.key_span.end, self._plan.keys.get(entry.span.start, entry.key))
        has_fields = self._fields(gaps, entry.fields)
        gaps.field = None
        self._close(gaps, entry, ",?" if has_fields else ",")

    def _fields(self, gaps: Gaps, fields: tuple[Field, ...]) -> bool:
        """Returns whether any field stays."""
        fold, holds = self._home.fold_name, self._targets.holds_field

        def identity(name: str) -> str:
            return nfc(fold(name))

        namer = UniqueNames((f.name for f in fields if holds(f.name)), identity)
        seen, held, any_stays = set[str](), set[str](), False
        for field in fields:
            name, start = fold(field.name), field.span.start
            if name in seen or start in self._plan.set_aside:
                gaps.leave_out(field.span)
                if name in seen:
                    gaps.field = name
                    gaps.report(MOVED_REPEAT, start)
                seen.add(name)
                continue
            seen.add(name)
            gaps.bridge(start, ",")
            gaps.field, new, any_stays = name, field.name, True
            if not holds(new) or identity(new) in held:
                new = namer.claim(self._respell(new, holds))
                gaps.report(RENAMED_FIELD, start, old=quote(field.name), new=quote(new))
            held.add(identity(new))
            gaps.write(start + len(field.name), new)
            self._value(gaps, field.value, "=")
        return any_stays

    def string(self, definition: StringDef) -> None:
        if not definition.name or definition.value is None:
            self._patch.comment_out(definition.span)
            self._patch.report(EMPTY_STRING, definition.span.start)
            return
        gaps, end = self._begin(definition, "string")
        gaps.position = end
        gaps.bridge(start := gaps.find(name := definition.name), "{")
        gaps.field = name
        gaps.write(start + len(name), self._plan.macro_names.get(self._home.fold_macro(name), name))
        self._value(gaps, definition.value, "=")
        self._close(gaps, definition)

    def preamble(self, preamble: Preamble) -> None:
        gaps, end = self._begin(preamble, "preamble")
        gaps.position = end
        self._value(gaps, preamble.value, "{")
        self._close(gaps, preamble)

    def _value(self, gaps: Gaps, value: Value, sign: str) -> None:
        parts, planned = value.parts, self._plan.values.get(value.span.start)
        if not parts:
            at = max(value.span.start, gaps.position)
            blanks = _INLINE.match(self._patch.text, at)
            if blanks and self._patch.text.startswith((",", "}"), blanks.end()):
                at = blanks.end()
            gaps.bridge(at, sign)
            gaps.write(at, "{}")
            gaps.report(GAVE_VALUE, at)
            return
        if planned is not None:
            gaps.bridge(parts[0].span.start, sign)
            gaps.replace_pieces(parts, self._literal(gaps, parts[0], planned))
            return
        for index, part in enumerate(parts):
            gaps.bridge(part.span.start, "#" if index else sign)
            gaps.write(part.span.end, self._part(gaps, part))

    def _part(self, gaps: Gaps, part: Part) -> str:
        if part.span.start in self._plan.parts:
            return self._literal(gaps, part, self._plan.parts[part.span.start])
        if part.kind == "macro":
            return self._plan.macro_names.get(self._home.fold_macro(part.text), part.text)
        return part.text if part.kind == "number" else self._literal(gaps, part, part.text)

    def _literal(self, gaps: Gaps, part: Part, text: str) -> str:
        """The text between delimiters: those that the piece has, if they will do."""
        start, end = part.span
        if (even := balanced(text, is_verbatim(gaps.field or ""))) != text:
            first = next((i for i, c in enumerate(text) if c != even[i]), len(text))
            gaps.report(BALANCED, start, text=quote(even[max(first - 15, 0) :]))
        if not self._targets.space_alike(text := even):
            text = respaced(text)
            gaps.report(RESPACED, start)
        written = self._patch.text[start:end]
        is_quoted = part.kind == "quoted" and written.startswith('"')
        keeps_quotes = is_quoted and with_quotes_braced(text) == text
        opener, closer = '""' if keeps_quotes else "{}"
        if part.kind == "bare":
            gaps.report(BRACED_BARE, start)
        elif part.kind in ("braced", "quoted") and written != opener + part.text + closer:
            if len(written) > len(part.text) + 1:
                holds_quotes = is_quoted and not keeps_quotes
                gaps.report(BRACED_QUOTED if holds_quotes else REPLACED_QUOTES, start)
            elif written[0] in '{"':
                gaps.report(CLOSED_VALUE, end)
            else:
                gaps.report(OPENED_VALUE, start)
        return opener + text + closer
