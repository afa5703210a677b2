"""What the grammars of name lists have in common."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity
from bibcomb._core.source import Source
from bibcomb.combinators import (
    Rule,
    absent,
    alt,
    braced,
    char_in,
    chars_except,
    finder,
    keyword,
    refusal,
    regex,
    seq,
)
from bibcomb.refiners._names.letters import UNICODE_BLANKS

SEPARATOR_HINT = 'put "and" between names, and braces round the name of a body'
SEPARATED = Problem("name-separator", "$mark is read as separating names", SEPARATOR_HINT)
UNBALANCED = Problem(
    "bad-name", "the brace $found in $value has no partner", "add its partner, or remove it"
)

_AND_IN_ANY_CASE = keyword("and")
_BLANK_RUN = re.compile(f"[{UNICODE_BLANKS}]+")

_balanced_start = finder(seq(regex(r"\A"), (chars_except("{}") | braced).at_least(1)))


def lone_brace(text: str) -> int | None:
    """The offset of the first brace that has no partner."""
    if "{" not in text and "}" not in text:
        return None
    end = sum(map(len, _balanced_start(text)))
    return end if end < len(text) else None


def list_cutter(
    piece: Rule[Any], blanks: str, separator: Rule[str] | str = _AND_IN_ANY_CASE
) -> Callable[[str], Iterator[tuple[int, str]]]:
    """A function that cuts a list at each `and` between blanks, giving (offset, item).

    An item is made of `piece`s and blanks. A lone brace is refused, unless it is a piece.
    """
    gap = char_in(blanks).at_least(1)
    and_ = seq(separator, char_in(blanks))
    # Each match but the first begins with the `and` before it, as one more of its pieces.
    find_items = finder(seq(alt(piece, gap << absent(and_)).at_least(1), gap.optional()))

    def cut(text: str) -> Iterator[tuple[int, str]]:
        trimmed = text.strip(blanks)
        found = find_items(trimmed)
        if sum(map(len, found)) < len(trimmed):
            raise refusal(UNBALANCED, text, lone_brace(text) or 0)
        end, skipped = len(text) - len(text.lstrip(blanks)), 0
        for match in found:
            end += len(match)
            item = match[skipped:].lstrip(blanks)
            yield end - len(item), item.rstrip(blanks)
            skipped = len("and")

    return cut


class Remarks:
    """Collects the diagnostics of a value that is read in spite of them."""

    def __init__(self, text: str, severity: Severity = Severity.WARNING) -> None:
        self.text, self._severity = text, severity
        self.made: list[Diagnostic] = []
        self._source: Source | None = None

    def add(self, problem: Problem, offset: int, **details: object) -> None:
        self._source = self._source or Source(self.text)
        if self._severity is Severity.WARNING:
            problem = problem.as_warning()
        self.made.append(self._source.diagnose(problem, offset, None, None, **details))


_groups = finder(braced)


def unwrapped(text: str) -> str:
    """The text without one pair of braces round the whole of it, unless they hold nothing."""
    wrapped = len(text) > 2 and text[0] + text[-1] == "{}" and _groups(text) == [text]
    return text[1:-1] if wrapped else text


def tidy(text: str) -> str:
    """The text with each run of blanks as one space."""
    return text if text.isprintable() and "  " not in text else _BLANK_RUN.sub(" ", text)
