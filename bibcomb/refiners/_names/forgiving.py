"""Names as their author meant them. Each guess is a warning, and a toss-up is an error.

This file cuts a list into items, at `and` and at the marks that people write in its place. The
grammars in one_name.py, comma_lists.py and habits.py then find the people in each item.
"""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import alt, braced, chars_except, refusal
from bibcomb.refiners._names.asides import (
    ET_AL,
    could_be_person,
    is_like_suffix,
    may_be_aside,
    may_mean_others,
    names_a_body,
    without_asides,
    without_others,
)
from bibcomb.refiners._names.degrees import UNDECIDED
from bibcomb.refiners._names.forms import COMMA, GAP, REMEMBERED_WORDS, Person
from bibcomb.refiners._names.habits import MAYBE_FEWER, Habit, form_in, habit_of, plain_form
from bibcomb.refiners._names.letters import UNICODE_BLANKS
from bibcomb.refiners._names.lists import (
    SEPARATED,
    SEPARATOR_HINT,
    UNBALANCED,
    Remarks,
    list_cutter,
    lone_brace,
)
from bibcomb.refiners._names.one_name import COMMA_AND, WHICH_COMMAS
from bibcomb.refiners._names.plain_lists import UNUSUAL, plain_list_reader
from bibcomb.refiners._names.value import Name, Names, name_read, names_read
from bibcomb.refiners._names.word_classes import class_of
from bibcomb.refiners._names.words import (
    AMPERSANDS,
    COMMAS,
    MARKS,
    SEMICOLONS,
    Words,
    is_gap,
    joined,
    tokens_of,
    words_of,
)

EMPTY = Problem("empty-name", '"and" has no name on one side', "remove it")
STRAY_COMMA = Problem("name-commas", "a comma in $name separates nothing", "remove the comma")
MAYBE_BODY = Problem(
    "ambiguous-names", "cannot tell whether $name is one body or several people", SEPARATOR_HINT
)

_COMMA_THEN_AND = re.compile(r"(?i),[\s~]*+(?:and\b|\\?&)")


@lru_cache(REMEMBERED_WORDS)
def _class_if_usual(text: str) -> str:
    if text == "~":
        return GAP
    if (text in MARKS and text != ",") or "=" in text or text.lower() == "and" or is_gap(text):
        return UNUSUAL
    letter = class_of(text)
    return UNUSUAL if letter in UNDECIDED or may_mean_others(text) or may_be_aside(text) else letter


list_items = list_cutter(alt(chars_except(UNICODE_BLANKS + "{"), braced, "{"), UNICODE_BLANKS)
_read_if_plain = plain_list_reader(tokens_of, _class_if_usual, plain_form)


def forgiving_names(text: str) -> Names:
    """Split a name list as its author most likely meant it.

    Args:
        text: The value of a field such as `author`.

    Returns:
        The names, with a warning in their `diagnostics` for each guess.

    Raises:
        ParseError: The list has no one reading, or an extended name is malformed.
    """
    if (plain := _read_if_plain(forgiving_names, text)) is not None:
        return plain
    reader = _ListReader(text)
    if (place := lone_brace(text)) is not None:
        reader.remarks.add(UNBALANCED, place, value=quote(text))
    for offset, item in list_items(text):
        if item:
            reader.take(words_of(item, offset))
        else:
            reader.remarks.add(EMPTY, offset)
    return reader.names()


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


def _without_stray_commas(words: Words) -> Words:
    kept: Words = []
    for word in words:
        if word.text not in COMMAS or (kept and kept[-1].text not in COMMAS):
            kept.append(word)
    return kept[:-1] if kept and kept[-1].text in COMMAS else kept


def _parts(who: Person, words: Words) -> tuple[str, str, str, str]:
    given, prefix, family, suffix = [
        " ".join([joined(words[stretch]) for stretch in part]) if part else "" for part in who
    ]
    return given, prefix, family, suffix


class _Item(NamedTuple):
    """Words that stand between two separators, with no comma at either end."""

    words: Words
    shape: str
    written: str


class _ListReader:
    """Collects the items of one list, as none can be read before all are known."""

    def __init__(self, text: str) -> None:
        self.remarks = Remarks(text)
        self._text = text
        self._items: list[_Item | Name] = []
        self._options: dict[str, str] = {}
        self._others = False

    def take(self, words: Words) -> None:
        """Take what stood between two `and`s, which is most often one item as it stands."""
        shape = "".join([_class_if_usual(word.text) for word in words])
        if UNUSUAL not in shape and all(shape.split(COMMA)):
            self._items.append(_Item(words, shape, self._written(words)))
        else:
            self._cut_at_ands(words)

    def _cut_at_ands(self, words: Words) -> None:
        """An `and` may be left at an end, or beside a comma or a tie."""
        runs, ands = _cut(words, lambda word: word.lower() == "and")
        for run in filter(None, runs):
            self._cut_at_semicolons(run)
        if ands and not all(runs):
            self.remarks.add(EMPTY, ands[min(runs.index([]), len(ands) - 1)].offset)

    def _cut_at_semicolons(self, words: Words) -> None:
        if "=" in self._written(words) and self._take_if_extended(words):
            return
        words = self._without_others(without_asides(words, self.remarks))
        runs, marks = _cut(words, SEMICOLONS.__contains__)
        if marks:
            mark = "the semicolon" if marks[0].text == ";" else quote(marks[0].text)
            self.remarks.add(SEPARATED, marks[0].offset, mark=mark)
        for run in filter(None, runs):
            self._cut_at_ampersands(run)

    def _take_if_extended(self, words: Words) -> bool:
        """Take a name that is written as `key=value` pairs, or an option for the whole list."""
        from bibcomb.refiners._names.options import list_option
        from bibcomb.refiners._names.pairs import is_extended, paired_names

        if not (is_extended(written := self._written(words)) or list_option(written)):
            return False
        written = self._written(self._without_others(words))
        if option := list_option(written):
            self._options.update([option])
        else:
            self._items += paired_names(forgiving_names, written, words[0].offset, self.remarks)
        return True

    def _without_others(self, words: Words) -> Words:
        words, others = without_others(words, self.remarks)
        self._others |= others
        return words

    def _cut_at_ampersands(self, words: Words) -> None:
        sides, ampersands = _cut(words, AMPERSANDS.__contains__)
        if ampersands:
            if not all(could_be_person(side) for side in sides if side):
                name = quote(self._written(words))
                raise refusal(MAYBE_BODY, self._text, ampersands[0].offset, name=name)
            self.remarks.add(SEPARATED, ampersands[0].offset, mark='"&"')
        for side in filter(None, sides):
            kept, written = _without_stray_commas(side), self._written(side)
            before_and = bool(kept and _COMMA_THEN_AND.match(self._text, side[-1].offset))
            if len(kept) + before_and < len(side):
                self.remarks.add(STRAY_COMMA, side[0].offset, name=quote(written))
            if kept:
                shape = "".join([class_of(word.text) for word in kept]) + COMMA_AND * before_and
                self._items.append(_Item(kept, shape, written))

    def names(self) -> Names:
        items = [item for item in self._items if isinstance(item, _Item)]
        shapes = [item.shape for item in items if not names_a_body(item.words)]
        is_longer = self._others or len(shapes) < len(self._items)
        has_et_al = any(made.code == ET_AL.code for made in self.remarks.made)
        habit = habit_of(shapes, is_longer=is_longer, has_et_al=has_et_al)
        names: list[Name] = []
        for item in self._items:
            names += self._people(item, habit) if isinstance(item, _Item) else [item]
        diagnostics = tuple(sorted(self.remarks.made, key=lambda made: made.offset))
        options = tuple(sorted(self._options.items()))
        return names_read(forgiving_names, self._text, names, self._others, diagnostics, options)

    def _people(self, item: _Item, habit: Habit) -> list[Name]:
        words, start = item.words, item.words[0].offset
        form = form_in(Habit.UNKNOWN if names_a_body(words) else habit, item.shape)
        people = form.people if form else ()
        names = [name_read(forgiving_names, item.written, *_parts(who, words)) for who in people]
        problems = [note.problem for note in form.notes] if form else [WHICH_COMMAS]
        for problem in problems:
            shown = quote(self._written(words))
            if problem is not WHICH_COMMAS:
                self.remarks.add(problem, start, name=shown, meant=quote(names[0].family_first))
            elif not (names and is_like_suffix(names[0].suffix)):
                raise refusal(problem, self._text, start, name=shown)
        if len(names) > 1 and MAYBE_FEWER not in problems:
            comma = next((word for word in words if word.text in COMMAS), None)
            place, mark = (comma.offset, "the comma") if comma else (words[0].end, "the blank")
            self.remarks.add(SEPARATED, place, mark=mark)
        return names

    def _written(self, words: Words) -> str:
        return self._text[words[0].offset : words[-1].end]
