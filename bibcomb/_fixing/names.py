"""Name lists on which a tool fails or finds other people, written as they were meant."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from bibcomb._core.diagnostics import ParseError, Problem, has_errors
from bibcomb._core.limits import LimitError
from bibcomb._dialect.definition import Dialect
from bibcomb._fixing.patch import Effect, repair, unsafe_edit
from bibcomb._fixing.targets import Targets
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
EXTENDED_STAYS = unsafe_edit(
    "name-commas",
    "left $old, which is in biber's own format, though another tool fails on its commas",
    "write it as von Last, Jr, First",
    "does that, and drops its options",
)
RESPELT_EXTENDED = repair("name-commas", _CHANGED, effect=Effect.READING)

_MAY_NEED_MENDING = re.compile(r"[,;&0，；、]|\bal\b|etal|A[Nn][Dd]|and\s++and|\Aand|and\Z")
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
    try:
        return dialect.refiners.names(text)
    except LimitError:
        raise
    except ParseError:
        return None


def _people(names: Names | None) -> object:
    """What two readings have in common if they name the same people, however they are braced."""
    if names is None:
        return None
    parts = [(name.given, name.prefix, name.family, name.suffix) for name in names]
    return [[*map(wording, each)] for each in parts], names.others


def _words(names: str) -> list[str]:
    """All of a list but what may separate its people."""
    words = wording(names).translate(dict.fromkeys(map(ord, ",;&~"), " ")).split()
    return sorted(word for word in words if word.lower() not in ("and", "et", "al.", "others"))


def same_people(dialect: Dialect, old: str, new: str) -> bool:
    """Whether the new list has the people of the old, or its words if it cannot be read."""
    if wording(old) == wording(new):
        return True
    if (meant := read_names(dialect, old)) is None:
        return _words(old) == _words(new)
    return _people(meant) == _people(read_names(dialect, new))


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
        """Whether to rewrite an item that the tools accept. A lone word may be half a name."""
        if item is None or whole is None or is_doubtful(whole):
            return False
        is_complete = all(name.given for name in item) and (is_last or len(item) > 1)
        return is_complete and self._has_other_people(item)

    def _needs_mending(self, text: str) -> bool:
        # Braces are balanced first, and the names are looked at in the round after that.
        if not (_MAY_NEED_MENDING.search(text) and is_balanced(text)):
            return False
        if not self._any_case_of_and and re.search(r"\sA(?i:nd)\s", text):
            return True
        return not self._is_accepted(text) or self._has_other_people(read_names(self._home, text))

    def _mend(self, text: str) -> Mended:
        """The list with only its faulty items changed."""
        meant = read_names(self._home, self._flat(text))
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
        return self._checked(text, meant, Mended("".join(pieces), notes))

    def _checked(self, text: str, meant: Names | None, result: Mended) -> Mended:
        """The result if the whole list still names the same people, or else another."""
        old, (mended, notes) = self._flat(text), result
        is_guessed = any(note.problem in (GUESSED, BRACED, RESPELT_EXTENDED) for note in notes)
        if is_guessed or same_people(self._home, old, self._flat(mended)):
            return result
        # The rest of a list can decide how an item is read.
        if meant and not is_doubtful(meant):
            whole = self._join(meant, old)
            if self._is_accepted(whole) and same_people(self._home, old, whole):
                return Mended(whole, [Note(RESPELT, old, whole)])
        if self._is_accepted(old):
            return Mended(text, [])
        note = Note(GUESSED if self._unsafe else DOUBTFUL_STAYS, old, self._flat(mended))
        return Mended(mended if self._unsafe else text, [note])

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
