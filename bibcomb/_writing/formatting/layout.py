"""One entry, `@string` or `@preamble`, laid out afresh from its nodes."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from bibcomb._core.nodes import Block, Entry, Field, Preamble, Span, StringDef, Value
from bibcomb._writing.formatting.gaps import Gaps, WouldLoseText
from bibcomb._writing.formatting.value_layout import ValueLayout
from bibcomb._writing.options import Arranger, Options
from bibcomb._writing.rereading import Atom, Atoms, Fingerprint, Rereader

_WORD = re.compile("[A-Za-z]+")


class _Row(NamedTuple):
    """A field and the remarks that belong to it."""

    field: Field
    above: list[str]
    beside: str


class Layout:
    """Lays out the items of `text`. `expanded` has the text to write for a value, by its span."""

    def __init__(
        self,
        text: str,
        newline: str,
        rereader: Rereader,
        options: Options,
        expanded: Mapping[Span, str],
    ) -> None:
        self._text, self._newline, self._rereader = text, newline, rereader
        self._options, self._expanded = options, expanded
        self._gaps = Gaps(rereader, keeps_remarks=not options.expand)
        self.arranger = Arranger(options, rereader.dialect.fold_name)
        self.values = ValueLayout(rereader, self._gaps, options.delimiters, newline)

    def rewrite(self, block: Block) -> str | None:
        """The item's new text, or None if no new text would be read as the old one was."""
        for text, fingerprint in self.drafts(block):
            is_unchanged = text == block.text and not self._expanded
            if is_unchanged or self._rereader.reads_as(text, fingerprint):
                return text
        return None

    def drafts(self, block: Block) -> Iterator[tuple[str, Fingerprint]]:
        """New texts for the item, the best first, and what each must be read as."""
        try:
            if isinstance(block, Entry):
                yield from self._entry_drafts(block)
            elif isinstance(block, StringDef | Preamble) and block.value and block.value.parts:
                yield self._command(block, block.value)
        except WouldLoseText:
            return

    def _command(self, block: StringDef | Preamble, value: Value) -> tuple[str, Fingerprint]:
        name = block.name if isinstance(block, StringDef) else ""
        before = self._text[block.span.start : value.span.start]
        word = _WORD.search(before)
        if not word or self._gaps.remarks(
            before[word.end() :].replace(name, "", 1),
            before[: word.start()],
            self._text[value.span.end : block.span.end],
        ):
            raise WouldLoseText
        head = f"@{self.arranger.cased(word[0])}{{{name and name + ' = '}"
        written, atoms = self._value(value, " " * len(head))
        return f"{head}{written}}}", Fingerprint(f"@{type(block).__name__}", name, (("", atoms),))

    def _entry_drafts(self, entry: Entry) -> Iterator[tuple[str, Fingerprint]]:
        indent, fold = self._options.indent, self._rereader.dialect.fold_name
        beside_key, rows, below = self._rows(entry)
        field_lines = self.arranger.lines(tuple(field.name for field in entry.fields))
        lines, fields = [beside_key], []
        for line in field_lines:
            field, above, beside = rows[line.position]
            lines += [indent + remark for remark in above]
            value, atoms = self._value(field.value, line.margin)
            fields.append((fold(field.name), atoms))
            comma = "," if self._options.trailing_comma or line is not field_lines[-1] else ""
            start = line.head + value if value else line.head.removesuffix(" = ")
            lines.append(start + comma + beside)
        body = self._newline.join([*lines, *(indent + remark for remark in below), ""])
        head = f"@{self.arranger.cased(entry.type)}"
        fingerprint = Fingerprint(fold(entry.type), entry.key, tuple(fields))
        yield f"{head}{{{entry.key},{body}}}", fingerprint
        yield f"{head}({entry.key},{body})", fingerprint  # these can hold a key with `}` in it
        if not entry.key:
            yield f"{head}{{{body}}}", fingerprint

    def _rows(self, entry: Entry) -> tuple[str, list[_Row], list[str]]:
        """The remark beside the key, the fields, and the remarks below the last one."""
        text, gaps = self._text, self._gaps
        before_key = text[entry.span.start : entry.key_span.start].replace(entry.type, "", 1)
        starts = [*(field.span.start for field in entry.fields), entry.span.end]
        beside_key, above = gaps.beside_and_below(text[entry.key_span.end : starts[0]])
        above = gaps.remarks(before_key) + above
        rows = []
        for field, stop in zip(entry.fields, starts[1:], strict=True):
            if "%" in field.name:
                raise WouldLoseText
            name_end = field.span.start + len(field.name)
            value_start, end = field.value.span if field.value.parts else (name_end, name_end)
            if (around_equals := text[name_end:value_start]).strip(" ="):
                above += gaps.remarks(around_equals)
            beside, above_next = gaps.beside_and_below(text[end:stop])
            rows.append(_Row(field, above, beside))
            above = above_next
        return beside_key, rows, above

    def _value(self, value: Value, margin: str) -> tuple[str, Atoms]:
        if (text := self._expanded.get(value.span)) is not None:
            return self.values.delimit(text) or "", (Atom(text),)
        return self.values.write(value, self._text, margin)
