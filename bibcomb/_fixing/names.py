"""Name lists on which a tool fails or finds other people, written as they were meant."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple
from unicodedata import east_asian_width

from bibcomb._core.diagnostics import ParseError, Problem, has_errors
from bibcomb._dialect.definition import Dialect
from bibcomb._fixing.patch import Effect, repair, unsafe_edit
from bibcomb._fixing.targets import Targets, refined
from bibcomb._fixing.text import wording
from bibcomb.combinators import BLANKS, is_balanced
from bibcomb.refiners._names.classic import list_items
from bibcomb.refiners._names.pairs import is_extended
from bibcomb.refiners._names.value import Name, Names, is_doubtful

_CHANGED = "changed $old to $new in $field of $key"
RESPELT = repair("bad-name", _CHANGED, effect=Effect.PRINT)
GUESSED = repair("ambiguous-names", _CHANGED, "check that these are the people", Effect.READING)
BRACED = repair(
    "ambiguous-names",
    "put $old in braces, so that it is printed as it stands: a tool fails on its commas",
    'if these are several people, put "and" between them instead',
    Effect.READING,
)
DROPPED_EMPTY = repair(
    "empty-name", 'removed an "and" with no name after it from $field of $key', "", Effect.PRINT
)
LOWERED_AND = repair(
    "name-separator",
    'changed $old to "and" in $field of $key, as a tool knows only that spelling',
    effect=Effect.PRINT,
)
DOUBTFUL_STAYS = unsafe_edit(
    "ambiguous-names",
    "left $old in $field of $key: a tool fails on it, but it has more than one reading",
    'put "and" between people, and braces round the name of a body',
    "writes $new",
)
SEVERAL_STAY = unsafe_edit(
    "ambiguous-names",
    "left $old in $field of $key: it may name more people than a tool finds in it",
    'put "and" between people, and braces round a family name of several words',
    "writes $new",
)
EXTENDED_STAYS = unsafe_edit(
    "name-commas",
    "left $old, which is in biber's own format, though another tool fails on its commas",
    "write it as von Last, Jr, First",
    "does that, and drops its options",
)
RESPELT_EXTENDED = repair("name-commas", _CHANGED, effect=Effect.READING)

_MAY_NEED_MENDING = re.compile(
    r"[,;&0\u3000-\U0010ffff]|\bal\b|etal|A[Nn][Dd]|and\s++and|\Aand|and\Z"
)
_MARKS = re.compile("[,;&，；、]")
_CONJUNCTION = re.compile(r"(?i)\sand\s|&")
# The home dialect's warnings that it found other people than the tools do.
_OTHER_PEOPLE = ("name-separator", "et-al")
_AND_OTHERS = " and others"


class Note(NamedTuple):
    """Something that was done to a name, or left undone."""

    problem: Problem
    old: str = ""
    new: str = ""


class Mended(NamedTuple):
    text: str
    notes: list[Note]


def read_names(dialect: Dialect, text: str) -> Names | None:
    """The dialect's reading of a name list, unless it refuses the list."""
    names = refined(dialect.refiners.names, text)
    return None if isinstance(names, ParseError) else names


def _people(names: Names | None) -> object:
    """What two readings have in common if they name the same people, however they are braced."""
    if names is None:
        return None
    parts = [(name.given, name.prefix, name.family, name.suffix) for name in names]
    return [[*map(wording, each)] for each in parts], names.others


def _words(names: str) -> list[str]:
    """All of a list but what may separate its people."""
    words = _MARKS.sub(" ", wording(names)).replace("~", " ").split()
    return sorted(word for word in words if word.lower() not in ("and", "et", "al.", "others"))


def same_people(dialect: Dialect, old: str, new: str) -> bool:
    """Whether the new list has the people of the old, or its words if it cannot be read."""
    if wording(old) == wording(new):
        return True
    if (meant := read_names(dialect, old)) is None:
        return _words(old) == _words(new)
    return _people(meant) == _people(read_names(dialect, new))


def _is_whole(name: Name) -> bool:
    """A lone word may be half a name, except in the scripts of East Asia."""
    return bool(name.given) or east_asian_width(name.family[:1] or " ") == "W"


def _with_braced_ends(name: str) -> str | None:
    """biber counts even the commas in braces, unless the name starts and ends with a brace."""
    if not (name[0].isupper() or name[0] == "{"):
        return None
    return (name if name[0] == "{" else f"{{{name[0]}}}{name[1:]}") + "{}" * (name[-1] != "}")


class NameMender:
    """Remembers its answers, as each round asks about the same lists."""

    def __init__(self, targets: Targets, unsafe: bool) -> None:
        self._home, self._dialects, self._unsafe = targets.home, targets.dialects, unsafe
        self._flat = targets.home.spacing.field
        self._any_case_of_and = all(len(each) == 2 for each in self._readings("A AND B") or ())
        self.needs_mending = cache(self._needs_mending)
        self.mend = cache(self._mend)

    def _readings(self, text: str) -> list[Names] | None:
        """Each target's reading, unless one of them refuses the text."""
        readings = [read_names(dialect, text) for dialect in self._dialects]
        return None if None in readings else [each for each in readings if each is not None]

    def _is_accepted(self, text: str) -> bool:
        # The real biber takes the name 0 for none and drops the entry. Its refiner refuses that
        # too, but cuts a list otherwise at a tab or after a command.
        if "0" in text and any(item == "0" for _, item in list_items(text)):
            return False
        readings = self._readings(text)
        return readings is not None and not any(has_errors(each.diagnostics) for each in readings)

    def _has_other_people(self, meant: Names | None) -> bool:
        """Whether the home dialect is sure of a separator or an "et al." that no tool knows."""
        if meant is None or is_doubtful(meant):
            return False
        return any(found.code in _OTHER_PEOPLE for found in meant.diagnostics)

    def _should_split(self, item: Names | None, whole: Names | None, is_last: bool) -> bool:
        """Whether to rewrite an item that the tools accept."""
        if item is None or whole is None or is_doubtful(whole):
            return False
        is_complete = all(name.given for name in item) and (is_last or len(item) > 1)
        return is_complete and self._has_other_people(item)

    def _loses_people(self, text: str, meant: Names | None) -> bool:
        """Whether a target accepts this text, but finds fewer people than are meant."""
        if meant is None or any(is_extended(item) for _, item in list_items(text)):
            return False
        counts = (len(each) + each.others for each in self._readings(text) or ())
        return any(count < len(meant) + meant.others for count in counts)

    def _is_settled(self, old: str, meant: Names, new: str) -> bool:
        """Whether the list leaves no real doubt that it means this new one."""
        if _words(old) != _words(new) or not same_people(self._home, old, new):
            return False
        if not is_doubtful(meant):
            return all(map(_is_whole, meant)) and bool(_MARKS.search(old))
        # A list in prose has one "and", before its last person. But what looks like three people
        # may be two, as in `Ortega Ruiz, Ana Pilar and Mara Dahl`, which the tools print rightly.
        if len(meant) == 3 and "&" not in old and self._is_accepted(old):
            return False
        first, *others = _CONJUNCTION.split(old)
        last = read_names(self._home, others[0]) if len(others) == 1 else None
        return last is not None and len(last) == 1 and len(meant) > 2 and "," in first

    def _needs_mending(self, text: str) -> bool:
        # Braces are balanced first, and the names are looked at in the round after that.
        if not (_MAY_NEED_MENDING.search(text) and is_balanced(text)):
            return False
        if not self._any_case_of_and and re.search(r"\sA(?i:nd)\s", text):
            return True
        if not self._is_accepted(text):
            return True
        meant = read_names(self._home, text)
        return self._has_other_people(meant) or self._loses_people(text, meant)

    def _mend(self, text: str) -> Mended:
        """The list with its faulty items changed, or all written again if that is not enough."""
        old = self._flat(text)
        meant = read_names(self._home, old)
        by_items = self._mend_items(text, meant)
        new, problems = self._flat(by_items.text), {note.problem for note in by_items.notes}
        is_guessed = bool(problems & {GUESSED, BRACED, RESPELT_EXTENDED})
        is_true = is_guessed or same_people(self._home, old, new)
        loses_people = self._loses_people(new, meant)
        is_done = is_true and not (loses_people or problems & {GUESSED, DOUBTFUL_STAYS})
        # The rest of a list can decide how an item is read.
        if meant and not is_done and self._is_accepted(whole := self._join(meant, old)):
            is_sure = not (is_true or is_doubtful(meant)) and same_people(self._home, old, whole)
            if is_sure or self._is_settled(old, meant, whole):
                return Mended(whole, [Note(RESPELT, old, whole)])
            if loses_people and not self._loses_people(whole, meant):
                stays = SEVERAL_STAY if self._is_accepted(old) else DOUBTFUL_STAYS
                return self._if_allowed(text, whole, stays)
        if is_true:
            return by_items
        if self._is_accepted(old):
            return Mended(text, [])
        return self._if_allowed(text, by_items.text, DOUBTFUL_STAYS)

    def _if_allowed(self, text: str, guess: str, otherwise: Problem) -> Mended:
        note = Note(GUESSED if self._unsafe else otherwise, self._flat(text), self._flat(guess))
        return Mended(guess if self._unsafe else text, [note])

    def _mend_items(self, text: str, meant: Names | None) -> Mended:
        items = [*list_items(text)]
        pieces, notes, position, follows_name = list[str](), list[Note](), 0, False
        for index, (offset, item) in enumerate(items):
            separator, position = text[position:offset], offset + len(item)
            if not (self._any_case_of_and or separator == separator.lower()):
                notes.append(Note(LOWERED_AND, separator.strip()))
                separator = separator.lower()
            if new := self._mend_item(item, index + 1 == len(items), meant, notes):
                pieces += [separator if follows_name else " and " * bool(pieces), new]
            elif not item:
                notes.append(Note(DROPPED_EMPTY))
            follows_name = bool(new)
        return Mended("".join(pieces), notes)

    def _mend_item(self, item: str, is_last: bool, whole: Names | None, notes: list[Note]) -> str:
        """The new text for what stands between two `and`s. It adds to `notes` what it did."""
        flat = self._flat(item)
        if not flat.strip(",~ "):
            notes += [Note(DROPPED_EMPTY)] * bool(flat)
            return ""
        # A comma before "and" shows that the commas before it separate people.
        follows = "" if is_last else _AND_OTHERS
        meant = read_names(self._home, flat + follows)
        is_sure = meant is not None and not is_doubtful(meant)
        if self._is_accepted(flat) and not self._should_split(meant, whole, is_last):
            return item
        as_meant = self._join(meant, flat, is_last) if meant else None
        if is_extended(flat) and as_meant and self._is_accepted(as_meant):
            notes.append(Note(RESPELT_EXTENDED if self._unsafe else EXTENDED_STAYS, flat, as_meant))
            return as_meant if self._unsafe else item
        for new in (item.strip(BLANKS + ",~"), as_meant, _with_braced_ends(item)):
            if new is None or not self._is_accepted(shown := self._flat(new)):
                continue
            reading = read_names(self._home, shown + follows)
            is_same = meant is not None and _people(reading) == _people(meant)
            if is_same and not self._has_other_people(reading) and (is_sure or new is not as_meant):
                notes.append(Note(RESPELT, flat, shown))
                return new
        return self._guess(item, as_meant, notes)

    def _guess(self, item: str, as_meant: str | None, notes: list[Note]) -> str:
        """What to write for an item that has no sure spelling."""
        flat = self._flat(item)
        if self._is_accepted(flat):
            return item
        done = GUESSED
        for new in (as_meant, item.strip(BLANKS + ",~"), _with_braced_ends(item)):
            if new and self._is_accepted(self._flat(new)):
                break
        else:
            # biber drops the braces round an accented letter, so these must not look like those.
            new = f"{{{item}}}" if self._is_accepted(f"{{{flat}}}") else f"{{{{}}{item}{{}}}}"
            done = BRACED if "," in flat else RESPELT
        is_allowed = self._unsafe or done is RESPELT
        notes.append(Note(done if is_allowed else DOUBTFUL_STAYS, flat, self._flat(new)))
        return new if is_allowed else item

    def _join(self, names: Names, written: str, ends_list: bool = True) -> str:
        """The people with `and` between them."""
        if len(names) == 1:
            family_first = names[0].given_first not in written
        else:
            family_first = any(name.family_first in written for name in names if name.given)
        spelt = " and ".join(self._spell(name, family_first) for name in names)
        return spelt + _AND_OTHERS * (names.others and ends_list)

    def _spell(self, name: Name, family_first: bool) -> str:
        """In the order that the author chose, if the tools then find the same parts."""
        spellings = [name.given_first, name.family_first][:: -1 if family_first else 1]
        wanted = [Names([name])] * len(self._dialects)
        return next((s for s in spellings if self._readings(s) == wanted), name.family_first)
