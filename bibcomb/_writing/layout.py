"""One entry, `@string` or `@preamble`, laid out afresh."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from bibcomb._core.nodes import Block, Entry, Field, Part, Preamble, Span, StringDef, Value
from bibcomb._core.source import LINE_END
from bibcomb._writing.options import Options
from bibcomb._writing.rereading import Atom, Atoms, Fingerprint, Rereader
from bibcomb.meaning import ascii_lower

_WIDEST_MARGIN = 80
_INDENT = re.compile(r"(?<=\n)[ \t]*+(?![\r\n])")
_REMARK = re.compile(r"%[^\r\n]*")
_ONLY_SIGNS = re.compile(r"(?:[\s,=#@{}()]++|%[^\r\n]*+)*").fullmatch


class _WouldLoseText(Exception):
    """Between two tokens stands something other than the usual sign and remarks."""


class _Row(NamedTuple):
    """A field and the remarks that belong to it."""

    field: Field
    above: list[str]
    beside: str


class Layout:
    """`expanded` has the text to write in place of a value, by the value's span."""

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
        self._fold, self._cased = cache(rereader.dialect.fold_name), cache(self._change_case)
        names = dict.fromkeys(map(self._fold, options.field_order))
        self._ranks = {name: rank for rank, name in enumerate(names)}
        # Elsewhere a `%` is part of a name or is passed over, and other tools see a remark.
        self._has_remarks = rereader.holds("% a remark, or = two\n {}", (Atom(""),))

    def rewrite(self, block: Block) -> str | None:
        """The item's new text, or None if no new text would be read as the old one was."""
        try:
            for text, fingerprint in self._drafts(block):
                if (text == block.text and not self._expanded) or self._rereader.reads_as(
                    text, fingerprint
                ):
                    return text
        except _WouldLoseText:
            pass
        return None

    def _drafts(self, block: Block) -> Iterator[tuple[str, Fingerprint]]:
        if isinstance(block, Entry):
            yield from self._entry_drafts(block)
        elif isinstance(block, StringDef | Preamble) and block.value and block.value.parts:
            yield self._command(block, block.value)

    def _command(self, block: StringDef | Preamble, value: Value) -> tuple[str, Fingerprint]:
        name = block.name if isinstance(block, StringDef) else ""
        before = self._text[block.span.start : value.span.start]
        word = re.search("[A-Za-z]+", before)
        if not word or self._remarks(
            before[word.end() :].replace(name, "", 1),
            before[: word.start()],
            self._text[value.span.end : block.span.end],
        ):
            raise _WouldLoseText
        head = f"@{self._cased(word[0])}{{{name and name + ' = '}"
        written, atoms = self._value(value, " " * len(head))
        return f"{head}{written}}}", self._rereader.fingerprint(block)._replace(
            fields=(("", atoms),)
        )

    def _entry_drafts(self, entry: Entry) -> Iterator[tuple[str, Fingerprint]]:
        options, fold = self._options, self._fold
        beside_key, rows, below = self._rows(entry)
        if self._ranks or options.sort_fields:
            rows.sort(key=self._rank)
        # One absurdly long name must not pad every other line.
        lengths = [len(row.field.name) for row in rows if len(row.field.name) <= 40]
        width = max(lengths, default=0) if options.align else 0
        lines, fields = [beside_key], []
        for row in rows:
            lines += [options.indent + remark for remark in row.above]
            name = self._cased(row.field.name).ljust(width)
            value, atoms = self._value(row.field.value, options.indent + " " * (len(name) + 3))
            fields.append((fold(row.field.name), atoms))
            comma = "," if options.trailing_comma or row is not rows[-1] else ""
            lines.append(f"{options.indent}{name}{value and ' = '}{value}{comma}{row.beside}")
        body = self._newline.join([*lines, *(options.indent + remark for remark in below), ""])
        head, fingerprint = (
            f"@{self._cased(entry.type)}",
            Fingerprint(fold(entry.type), entry.key, (*fields,)),
        )
        yield f"{head}{{{entry.key},{body}}}", fingerprint
        yield f"{head}({entry.key},{body})", fingerprint  # these can hold a key with `}` in it
        if not entry.key:
            yield f"{head}{{{body}}}", fingerprint

    def _rank(self, row: _Row) -> tuple[int, str]:
        name = self._fold(row.field.name)
        return self._ranks.get(name, len(self._ranks)), name if self._options.sort_fields else ""

    def _rows(self, entry: Entry) -> tuple[str, list[_Row], list[str]]:
        """The remark beside the key, the fields, and the remarks below the last one."""
        text = self._text
        early = self._remarks(
            text[entry.span.start : entry.key_span.start].replace(entry.type, "", 1)
        )
        starts = [*(field.span.start for field in entry.fields), entry.span.end]
        beside_key, above = self._after(entry.key_span.end, starts[0])
        above = early + above
        rows = []
        for field, stop in zip(entry.fields, starts[1:], strict=True):
            if "%" in field.name:
                raise _WouldLoseText
            name_end = field.span.start + len(field.name)
            value_start, end = field.value.span if field.value.parts else (name_end, name_end)
            if (around_equals := text[name_end:value_start]).strip(" ="):
                above += self._remarks(around_equals)
            beside, above_next = self._after(end, stop)
            rows.append(_Row(field, above, beside))
            above = above_next
        return beside_key, rows, above

    def _after(self, start: int, end: int) -> tuple[str, list[str]]:
        """The remark on the line where a token ends, ready to append, and those on later lines."""
        gap = self._text[start:end]
        if not gap.strip(", \r\n"):
            return "", []
        remarks = self._remarks(gap)
        if remarks and not LINE_END.search(gap, 0, gap.index("%")):
            return f" {remarks[0]}", remarks[1:]
        return "", remarks

    def _remarks(self, *gaps: str) -> list[str]:
        remarks: list[str] = []
        for gap in gaps:
            if not _ONLY_SIGNS(gap) or ("%" in gap and not self._has_remarks):
                raise _WouldLoseText
            if "%" in gap and not self._options.expand:
                remarks += [remark.rstrip(" \t") for remark in _REMARK.findall(gap)]
        return remarks

    def _change_case(self, name: str) -> str:
        if self._options.case == "keep":
            return name
        if self._options.case == "lower":
            spellings = name.lower(), ascii_lower(name)
        else:
            spellings = name.upper(), re.sub("[a-z]+", lambda run: run[0].upper(), name)
        return next((each for each in spellings if self._fold(each) == self._fold(name)), name)

    def _value(self, value: Value, margin: str) -> tuple[str, Atoms]:
        """Its text and what that says. Where a line was broken, the next starts at `margin`."""
        if (text := self._expanded.get(value.span)) is not None:
            return self._delimit(text) or "", (Atom(text),)
        margin = margin[:_WIDEST_MARGIN]
        if len(value.parts) == 1:
            part = value.parts[0]
            text = self._shifted(part, margin) if "\n" in part.text else part.text
            return self._part(part, text), (Atom(text, self._rereader.is_macro(part)),)
        written = [self._part(part, part.text) for part in value.parts[:1]]
        for previous, part in pairwise(value.parts):
            start, end = previous.span.end, part.span.start
            if "#" not in self._text[start:end]:
                raise _WouldLoseText
            beside, above = self._after(start, end)
            space = self._newline + margin if LINE_END.search(self._text, start, end) else " "
            written.append(space.join([f" #{beside}", *above, self._part(part, part.text)]))
        return "".join(written), self._rereader.atoms(value)

    def _shifted(self, part: Part, margin: str) -> str:
        """Lines that stood under a value's start move with it, if the dialect ignores indents."""
        start = part.span.start
        line = LINE_END.split(self._text[max(start - _WIDEST_MARGIN, 0) : start])[-1]
        column = len(line.removeprefix("\ufeff").expandtabs())
        widths = [len(indent.expandtabs()) for indent in _INDENT.findall(part.text)]
        if part.kind == "bare" or not widths or min(widths) < column:
            return part.text
        if column == len(margin.expandtabs()) or len(margin) == _WIDEST_MARGIN:
            return part.text
        surplus = (" " * (width - column) for width in widths)
        text = _INDENT.sub(lambda _: margin + next(surplus), part.text)
        spacing = self._rereader.dialect.spacing
        joins, literal = (spacing.field, spacing.macro, spacing.preamble), spacing.literal
        is_same = all(join(literal(text)) == join(literal(part.text)) for join in joins)
        return text if is_same else part.text

    def _part(self, part: Part, text: str) -> str:
        written = self._text[part.span.start : part.span.end]
        if text != part.text:
            written = written[0] + text + written[-1]
        if self._options.delimiters == "keep" or self._rereader.is_macro(part):
            return written
        return written if part.kind == "bare" else self._delimit(text) or written

    def _delimit(self, text: str) -> str | None:
        return self._rereader.delimit(text, prefer_quotes=self._options.delimiters == "quotes")
