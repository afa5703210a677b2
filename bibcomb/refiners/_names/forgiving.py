"""Names as their author meant them. Each guess is a warning, and a toss-up is an error."""

import re
from collections.abc import Callable

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import alt, braced, chars_except, refusal
from bibcomb.refiners._names.common_forms import plain_name, plain_names
from bibcomb.refiners._names.guesses import (
    Person,
    Words,
    could_be_person,
    people,
)
from bibcomb.refiners._names.letters import UNICODE_BLANKS
from bibcomb.refiners._names.lists import (
    SEPARATED,
    SEPARATOR_HINT,
    UNBALANCED,
    Remarks,
    list_cutter,
    lone_brace,
)
from bibcomb.refiners._names.options import list_option
from bibcomb.refiners._names.pairs import is_extended, paired_names
from bibcomb.refiners._names.value import Name, Names, name_read, names_read
from bibcomb.refiners._names.words import AMPERSANDS, COMMAS, SEMICOLONS, joined, words_of

EMPTY = Problem("empty-name", '"and" has no name on one side', "remove it")
ET_AL = Problem("et-al", '$words is read as "and others"', 'write "and others"')
STRAY_COMMA = Problem("name-commas", "a comma in $name parts nothing", "remove the comma")
MAYBE_BODY = Problem(
    "ambiguous-names", "cannot tell whether $name is one body or several people", SEPARATOR_HINT
)

_ET_AL = re.compile(
    r"(?i)(?:\\emph|\\textit|[(\[])?\{?(?:\\it |\\em )?"  # as it may be set
    r"(?:et(?:\.?[ ~]|\.)al(?:ii)?|(?-i:\\?etal))[.{})\]]*"
)
_COMMA_AND = re.compile(r"(?i),[\s~]*+(?:and\b|\\?&)")
_OTHERS = re.compile(r"(?i)\{?others\.?\}?")
_MARKS = frozenset([*COMMAS, *SEMICOLONS, *AMPERSANDS])

_items = list_cutter(alt(chars_except(UNICODE_BLANKS + "{"), braced, "{"), UNICODE_BLANKS)


def forgiving_names(text: str) -> Names:
    if (plain := plain_names(forgiving_names, text)) is not None:
        return plain
    reading = _Reading(text)
    if (place := lone_brace(text)) is not None:
        reading.remarks.add(UNBALANCED, place, value=quote(text))
    for offset, item in _items(text):
        if name := plain_name(forgiving_names, item):
            reading.names.append(name)
        elif item:
            reading.add_words(words_of(item, offset))
        else:
            reading.remarks.add(EMPTY, offset)
    diagnostics = tuple(sorted(reading.remarks.made, key=lambda made: made.offset))
    options = tuple(sorted(reading.options.items()))
    return names_read(forgiving_names, text, reading.names, reading.others, diagnostics, options)


def _cut(words: Words, is_separator: Callable[[str], bool]) -> tuple[list[Words], Words]:
    """The runs of words between separators, and the separators."""
    runs: list[Words] = [[]]
    separators = []
    for word in words:
        if is_separator(word.text):
            separators.append(word)
            runs.append([])
        else:
            runs[-1].append(word)
    return runs, separators


def _sections(words: Words) -> list[Words]:
    return [section for section in _cut(words, COMMAS.__contains__)[0] if section]


class _Reading:
    def __init__(self, text: str) -> None:
        self.remarks = Remarks(text)
        self.names: list[Name] = []
        self.options: dict[str, str] = {}
        self.others = False

    def add_words(self, words: Words) -> None:
        """Read an item. It may still hold an `and`: at an end, or beside a comma or a tie."""
        runs, ands = _cut(words, lambda word: word.lower() == "and")
        for run in filter(None, runs):
            self._add_item(run)
        if ands and not all(runs):
            self.remarks.add(EMPTY, ands[min(runs.index([]), len(ands) - 1)].offset)

    def _add_item(self, words: Words) -> None:
        """Read what stands between two `and`s."""
        words = self._without_others(words)
        if not words:
            return
        written = self._written(words)
        if option := list_option(written):
            self.options.update([option])
        elif is_extended(written):
            self.names += paired_names(forgiving_names, written, words[0].offset, self.remarks)
        elif not any(word.text in _MARKS for word in words):
            self._add_people(people([words], False, self.remarks), written)
        else:
            runs, semicolons = _cut(words, SEMICOLONS.__contains__)
            if semicolons:
                self.remarks.add(SEPARATED, semicolons[0].offset, mark="the semicolon")
            for run in filter(None, runs):
                self._add_run(run)

    def _add_run(self, words: Words) -> None:
        """Read words among which there may be commas and ampersands."""
        sides, ampersands = _cut(words, AMPERSANDS.__contains__)
        if ampersands:
            if not all(could_be_person(_sections(side)) for side in sides if side):
                name = quote(self._written(words))
                raise refusal(MAYBE_BODY, self.remarks.text, ampersands[0].offset, name=name)
            self.remarks.add(SEPARATED, ampersands[0].offset, mark='"&"')
        for side in filter(None, sides):
            sections = _sections(side)
            closes_list = bool(_COMMA_AND.match(self.remarks.text, side[-1].offset))
            if sum(word.text in COMMAS for word in side) >= len(sections) + closes_list:
                self.remarks.add(STRAY_COMMA, side[0].offset, name=quote(self._written(side)))
            if sections:
                self._add_people(people(sections, closes_list, self.remarks), self._written(side))

    def _add_people(self, found: list[Person], written: str) -> None:
        for person in found:
            given, prefix, family, suffix = map(joined, person)
            self.names.append(name_read(forgiving_names, written, given, prefix, family, suffix))

    def _without_others(self, words: Words) -> Words:
        if _OTHERS.fullmatch(words[-1].text) and (len(words) == 1 or words[-2].text in _MARKS):
            self.others = True
            return words[:-2]
        if "al" not in words[-1].text.lower():
            return words
        for count in (1, 2):
            tail = joined(words[-count:])
            if _ET_AL.fullmatch(tail):
                self.others = True
                self.remarks.add(ET_AL, words[-count:][0].offset, words=quote(tail))
                words = words[:-count]
                return words[:-1] if words and words[-1].text in _MARKS else words
        return words

    def _written(self, words: Words) -> str:
        return self.remarks.text[words[0].offset : words[-1].end]
