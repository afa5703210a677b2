"""The text between an item's tokens: blank space, punctuation and remarks."""

import re
from functools import cached_property

from bibcomb._core.source import LINE_END
from bibcomb._writing.rereading import Atom, Rereader
from bibcomb.combinators import Rule, alt, regex

_SIGNS = r"[\s,=#@{}()]"
_USUAL_GAP = re.compile(rf"(?:{_SIGNS}++|%[^\r\n]*+)*").fullmatch
_USUAL_REMARK = re.compile(r"%[^\r\n]*")


class WouldLoseText(Exception):
    """Between two tokens stands something other than punctuation and remarks."""


class Gaps:
    """Finds the remarks in the gaps of one dialect's items."""

    def __init__(self, rereader: Rereader, keeps_remarks: bool = True) -> None:
        self._rereader, self._keeps_remarks = rereader, keeps_remarks

    def remarks(self, *gaps: str) -> list[str]:
        found: list[str] = []
        for gap in gaps:
            if not _USUAL_GAP(gap):
                found += self._by_grammar(gap)
            elif "%" in gap:
                if not self._percent_starts_remark:
                    raise WouldLoseText
                found += _USUAL_REMARK.findall(gap)
        return [remark.rstrip(" \t") for remark in found] if self._keeps_remarks else []

    def beside_and_below(self, gap: str) -> tuple[str, list[str]]:
        """The remark on the gap's first line, ready to append, and those on later lines."""
        if not gap.strip(", \r\n"):
            return "", []
        remarks = self.remarks(gap)
        if remarks and not LINE_END.search(gap, 0, gap.index(remarks[0])):
            return f" {remarks[0]}", remarks[1:]
        return "", remarks

    @cached_property
    def _percent_starts_remark(self) -> bool:
        """In some dialects a `%` only looks like a remark: it is part of a name, or is skipped."""
        return self._rereader.holds("% a remark, or = two\n {}", (Atom(""),))

    @cached_property
    def _gap(self) -> Rule[list[str]]:
        rules = self._rereader.dialect.grammar.rules
        remark = rules.get("line_comment", alt()).text()
        sign = rules.get("equals", alt()) | regex(_SIGNS)
        return (remark | sign.result("")).many()

    def _by_grammar(self, gap: str) -> list[str]:
        """The remarks, where a dialect has its own kind of them or its own equals sign."""
        result = self._gap(gap, 0)
        if result.index != len(gap):
            raise WouldLoseText
        return list(filter(None, result.value))
