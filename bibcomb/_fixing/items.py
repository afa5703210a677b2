"""Writing an entry, `@string` or `@preamble` again, node by node, so that sound ones stay."""

from __future__ import annotations

import re
from collections.abc import Callable

from bibcomb import repairs
from bibcomb._core.diagnostics import quote
from bibcomb._core.nodes import Entry, Field, Part, Preamble, StringDef, Value
from bibcomb._fixing.patch import Effect, repair
from bibcomb._fixing.punctuation import Punctuator
from bibcomb._fixing.survey import File
from bibcomb._fixing.targets import Targets
from bibcomb._fixing.text import respaced, with_quotes_braced
from bibcomb._resolving.data_model import field_kind, is_verbatim
from bibcomb._writing.braces import balanced
from bibcomb._writing.unique_names import UniqueNames
from bibcomb.meaning import nfc

RENAMED_TYPE = repair(
    "odd-name", "changed the type $old to $new, which $tools can hold", "", Effect.READING
)
RENAMED_FIELD = repair(
    "odd-name", "renamed the field $old to $new, which $tools can hold", "", Effect.READING
)
MOVED_REPEAT = repair(
    "repeated-field",
    "made the repeated field $field a remark above $key, and kept the first",
    "merge the values, if both are wanted",
    Effect.PRINT,
)
DROPPED_REPEAT = repair("repeated-field", "removed an exact repeat of the field $field from $key")
EMPTY_STRING = repair("missing-name", 'made this @string a "%" remark, as it defines nothing')
GAVE_VALUE = repair("missing-value", "wrote {} for the missing value of $field")
BRACED_BARE = repair("bare-value", "put the value of $field in braces", effect=Effect.PRINT)
CLOSED_VALUE = repair("unclosed-value", "closed the value of $field", effect=Effect.PRINT)
OPENED_VALUE = repair("unopened-value", "opened the value of $field")
REPLACED_QUOTES = repair(
    "odd-quotes", "changed the quotes round the value of $field to a true pair", "", Effect.PRINT
)
BRACED_QUOTED = repair("inner-quote", "put the value of $field in braces, as it holds quotes")
BALANCED = repair(
    "unbalanced-braces",
    "balanced the braces in the value of $field: it now has $text",
    "",
    Effect.PRINT,
)
RESPACED = repair(
    "odd-blank", "wrote spaces for the tabs or page breaks in the value of $field", "", Effect.PRINT
)

_INLINE = re.compile(r"[ \t]*")


def mend_items(file: File, targets: Targets, starts: set[int]) -> None:
    """Carry out the file's plan in the items that start here, and mend their syntax."""
    writer = _ItemWriter(file, targets)
    for block in map(file.block_at, sorted(starts)):
        if not file.may_edit(block):
            continue
        if type(block) is Entry:
            writer.entry(block)
        elif type(block) is StringDef:
            writer.string(block)
        elif type(block) is Preamble:
            writer.preamble(block)


class _ItemWriter:
    def __init__(self, file: File, targets: Targets) -> None:
        self._targets, self._home = targets, targets.home
        self._plan, self._patch = file.plan, file.patch
        code = repairs.UNCLOSED_ITEM.code
        self._open_ends = {d.offset for d in file.document.diagnostics if d.code == code}

    def _begin(self, item: Entry | StringDef | Preamble, word: str) -> tuple[Punctuator, int]:
        """Mend up to the word after the `@`, and tell where that word ends."""
        openers = "{(" if self._targets.accept("@misc(k, a = 1)") else "{"
        key = item.key if type(item) is Entry else None
        cursor = Punctuator(self._patch, item.span, key, openers)
        start = cursor.find(word)
        if self._targets.accept("@ misc{k, a = 1}"):
            cursor.mend_gap(start)
        else:
            cursor.join_type(start)
        return cursor, start + len(word)

    def _close(
        self, cursor: Punctuator, item: Entry | StringDef | Preamble, comma: str = ""
    ) -> None:
        end = item.span.end
        cursor.close(end not in self._open_ends and cursor.position < end, comma)

    def _respell(self, name: str, holds: Callable[[str], bool]) -> str:
        spelling = name if name.isascii() else self._home.fold_name(name)
        return self._targets.respell(spelling, holds)

    def entry(self, entry: Entry) -> None:
        cursor, end = self._begin(entry, entry.type)
        if entry.span.start in self._plan.types:
            cursor.write(end, self._plan.types[entry.span.start])
        elif self._targets.holds_type(entry.type):
            cursor.position = end
        else:
            new = self._respell(entry.type, self._targets.holds_type)
            cursor.report(RENAMED_TYPE, cursor.position, old=quote(entry.type), new=quote(new))
            cursor.write(end, new)
        cursor.mend_gap(entry.key_span.start, "{")
        cursor.write(entry.key_span.end, self._plan.keys.get(entry.span.start, entry.key))
        has_fields = self._fields(cursor, entry.fields)
        cursor.field = None
        self._close(cursor, entry, ",?" if has_fields else ",")

    def _fields(self, cursor: Punctuator, fields: tuple[Field, ...]) -> bool:
        """Returns whether any field stays."""
        fold, holds = self._home.fold_name, self._targets.holds_field

        def identity(name: str) -> str:
            return nfc(fold(name))

        namer = UniqueNames((f.name for f in fields if holds(f.name)), identity)
        firsts, held, any_stays = dict[str, Field](), set[str](), False
        for field in fields:
            name, start = fold(field.name), field.span.start
            first = firsts.setdefault(name, field)
            if first is not field or start in self._plan.set_aside:
                is_copy = first is not field and field.value.text == first.value.text
                is_merged = start in self._plan.merged
                cursor.leave_out(field.span, as_remark=not (is_copy or is_merged))
                if first is not field and not is_merged:
                    cursor.field = name
                    cursor.report(DROPPED_REPEAT if is_copy else MOVED_REPEAT, start)
                continue
            cursor.mend_gap(start, ",")
            cursor.field, new, any_stays = name, field.name, True
            if not holds(new) or identity(new) in held:
                new = self._respell(new, holds)
                # People put a sign before a field's name to switch it off, and it must stay off.
                is_switched_off = new.lower() != name and field_kind(new.lower()) is not None
                new = namer.claim("OPT" * is_switched_off + new)
                cursor.report(RENAMED_FIELD, start, old=quote(field.name), new=quote(new))
            held.add(identity(new))
            cursor.write(start + len(field.name), new)
            self._value(cursor, field.value, "=")
        return any_stays

    def string(self, definition: StringDef) -> None:
        if not definition.name or definition.value is None:
            self._patch.comment_out(definition.span)
            self._patch.report(EMPTY_STRING, definition.span.start)
            return
        cursor, end = self._begin(definition, "string")
        cursor.position = end
        cursor.mend_gap(start := cursor.find(name := definition.name), "{")
        cursor.field = name
        cursor.write(start + len(name), self._plan.macro_names.get(definition.span.start, name))
        self._value(cursor, definition.value, "=")
        self._close(cursor, definition)

    def preamble(self, preamble: Preamble) -> None:
        cursor, end = self._begin(preamble, "preamble")
        cursor.position = end
        self._value(cursor, preamble.value, "{")
        self._close(cursor, preamble)

    def _value(self, cursor: Punctuator, value: Value, sign: str) -> None:
        parts, planned = value.parts, self._plan.values.get(value.span.start)
        if not parts:
            at = max(value.span.start, cursor.position)
            blanks = _INLINE.match(self._patch.text, at)
            if blanks and self._patch.text.startswith((",", "}"), blanks.end()):
                at = blanks.end()
            cursor.mend_gap(at, sign)
            cursor.write(at, "{}")
            cursor.report(GAVE_VALUE, at)
            return
        if planned is not None:
            cursor.mend_gap(parts[0].span.start, sign)
            cursor.replace_pieces(parts, self._literal(cursor, parts[0], planned))
            return
        for index, part in enumerate(parts):
            cursor.mend_gap(part.span.start, "#" if index else sign)
            cursor.write(part.span.end, self._part(cursor, part))

    def _part(self, cursor: Punctuator, part: Part) -> str:
        if part.span.start in self._plan.parts:
            return self._literal(cursor, part, self._plan.parts[part.span.start])
        if part.span.start in self._plan.macros:
            return self._plan.macros[part.span.start]
        is_bare = part.kind in ("macro", "number")
        return part.text if is_bare else self._literal(cursor, part, part.text)

    def _literal(self, cursor: Punctuator, part: Part, text: str) -> str:
        """The text between delimiters: those that the piece has, if they will do."""
        start, end = part.span
        if (even := balanced(text, is_verbatim(cursor.field or ""))) != text:
            first = next((i for i, c in enumerate(text) if c != even[i]), len(text))
            cursor.report(BALANCED, start, text=quote(even[max(first - 15, 0) :]))
        if respaced(text := even) != text and not self._targets.space_alike(text):
            text = respaced(text)
            cursor.report(RESPACED, start)
        written = self._patch.text[start:end]
        is_quoted = part.kind == "quoted" and written.startswith('"')
        keeps_quotes = is_quoted and with_quotes_braced(text) == text
        opener, closer = '""' if keeps_quotes else "{}"
        if part.kind == "bare":
            cursor.report(BRACED_BARE, start)
        elif part.kind in ("braced", "quoted") and written != opener + part.text + closer:
            if len(written) > len(part.text) + 1:
                holds_quotes = is_quoted and not keeps_quotes
                cursor.report(BRACED_QUOTED if holds_quotes else REPLACED_QUOTES, start)
            elif written[0] in '{"':
                cursor.report(CLOSED_VALUE, end)
            else:
                cursor.report(OPENED_VALUE, start)
        return opener + text + closer
