r"""A shortcut for the usual value: ordinary words, with islands of TeX such as `{\"o}` among them.

An island gives the same text wherever it stands, so each is typeset once and then remembered.
"""

import re
from functools import lru_cache

from bibcomb._core.limits import active_limits
from bibcomb.combinators import Rule, absent, ahead, alt, any_char, char_in, chars_except, eof, seq
from bibcomb.combinators._patterns.finding import row_finder
from bibcomb.refiners._tex.tokens import VERBATIM_COMMANDS, control_symbol
from bibcomb.refiners._tex.typesetter import Typesetter

_DEPTH = 4
_LONGEST_REMEMBERED = 60
# These may reach past the end of an island, and a fraction looks at what stands before it.
_FAR_REACHING = re.compile(rf"\\(?:{'|'.join(VERBATIM_COMMANDS)}|ifmmode|over\b|over\d|[a-z]*frac)")


def _group(depth: int) -> Rule[object]:
    inner = [_group(depth - 1)] if depth > 1 else []
    return seq("{", alt(chars_except("\\{}"), control_symbol, *inner).many(), "}")


formula = seq(
    "$",
    ahead(seq("\\", chars_except("$\\")) | char_in("^_")),
    alt(chars_except("\\{}$"), control_symbol, _group(_DEPTH - 1)).many(),
    "$",
    absent("$"),
)
words = alt(chars_except("\\{}$~'-"), seq("-", absent("-")), seq("'", absent("'"))).many()
escaped_sign = seq("\\", char_in("&%#_$"))
ligature = alt("---", "--", "''", "~")
island = alt(seq(absent("{}"), _group(_DEPTH)), formula, escaped_sign, ligature, any_char, eof)
_rows_of = row_finder(seq(words, island), words, island)


class _NotAnIsland(Exception):
    """What a piece stands for depends on the text around it."""


def typeset_quickly(text: str, marks_literals: bool, keeps_styles: bool) -> str | None:
    """What the `Typesetter` gives for the text, or None if the text is not that simple."""
    if active_limits.get().depth < _DEPTH or "`" in text or "://" in text:
        return None
    if _FAR_REACHING.search(text):
        return None
    try:
        return _set(text, marks_literals, keeps_styles)
    except _NotAnIsland:
        return None


def _set(text: str, marks_literals: bool, keeps_styles: bool) -> str:
    known = _known_islands(marks_literals, keeps_styles)
    return "".join([words + known[island] for words, island in _rows_of(text)])


class _Islands(dict[str, str]):
    def __init__(self, marks_literals: bool, keeps_styles: bool) -> None:
        self._options = marks_literals, keeps_styles

    def __missing__(self, island: str) -> str:
        if island in ("\\", "{", "}", "$"):
            raise _NotAnIsland
        text = None
        if island[:1] == "{" and not self._options[1]:
            text = typeset_quickly(island[1:-1], *self._options)
        if text is None:
            text = Typesetter(island, *self._options).run()
            if island[:1] == "$" and "$" in text:
                raise _NotAnIsland
        if len(island) <= _LONGEST_REMEMBERED:
            if len(self) > 10_000:
                self.clear()
            self[island] = text
        return text


_known_islands = lru_cache(_Islands)
