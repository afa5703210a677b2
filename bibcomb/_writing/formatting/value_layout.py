"""One value laid out afresh: its delimiters, the `#` signs, and the indent of its later lines."""

import re
from itertools import pairwise

from bibcomb._core.nodes import Part, Value
from bibcomb._core.source import LINE_END
from bibcomb._writing.formatting.gaps import Gaps, WouldLoseText
from bibcomb._writing.options import Delimiters
from bibcomb._writing.rereading import Atom, Atoms, Rereader

WIDEST_MARGIN = 80
_INDENT = re.compile(r"\n[ \t]*+(?![\r\n])")


def column_at(text: str, offset: int) -> int:
    """How wide the line is up to this offset."""
    line = LINE_END.split(text[max(offset - WIDEST_MARGIN, 0) : offset])[-1]
    return len(line.removeprefix("\ufeff").expandtabs())


class ValueLayout:
    def __init__(self, rereader: Rereader, gaps: Gaps, delimiters: Delimiters, newline: str):
        self._rereader, self._gaps, self._newline = rereader, gaps, newline
        self.delimiters = delimiters

    def write(self, value: Value, text: str, margin: str) -> tuple[str, Atoms]:
        """The new form of a value that stands in `text`, and its pieces.

        Where a line was broken, the next one starts at `margin`.
        """
        margin = margin[:WIDEST_MARGIN]
        if len(value.parts) == 1:
            part = value.parts[0]
            inside = part.text
            if "\n" in inside and part.kind != "bare":
                inside = self.shifted(inside, column_at(text, part.span.start), margin)
            return self._part(part, text, inside), (Atom(inside, self._rereader.is_macro(part)),)
        written = [self._part(part, text, part.text) for part in value.parts[:1]]
        for previous, part in pairwise(value.parts):
            gap = text[previous.span.end : part.span.start]
            if "#" not in gap:
                raise WouldLoseText
            beside, above = self._gaps.beside_and_below(gap)
            space = self._newline + margin if LINE_END.search(gap) else " "
            written.append(space.join([f" #{beside}", *above, self._part(part, text, part.text)]))
        return "".join(written), self._rereader.atoms(value)

    def shifted(self, text: str, column: int, margin: str) -> str:
        """Lines that stood under a value's start move with it, if the dialect ignores indents."""
        if len(margin) >= WIDEST_MARGIN or column == len(margin.expandtabs()):
            return text
        moved = {}
        for indent in set(_INDENT.findall(text)):
            if (surplus := len(indent[1:].expandtabs()) - column) < 0:
                return text
            moved[indent] = f"\n{margin}{' ' * surplus}"
        new = _INDENT.sub(lambda indent: moved[indent[0]], text)
        *joins, literal = self._rereader.dialect.spacing
        before, after = literal(text), literal(new)
        for join in set(joins):
            if join(before) != join(after):
                return text
        return new

    def delimit(self, inside: str) -> str | None:
        return self._rereader.delimit(inside, prefer_quotes=self.delimiters == "quotes")

    def _part(self, part: Part, text: str, inside: str) -> str:
        written = text[part.span.start : part.span.end]
        if inside != part.text:
            written = written[0] + inside + written[-1]
        if self.delimiters == "keep" or part.kind == "bare" or self._rereader.is_macro(part):
            return written
        return self.delimit(inside) or written
