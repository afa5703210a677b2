"""Names on which a tool fails, written again as the home dialect understood them."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

from bibcomb._core.diagnostics import ParseError, Problem
from bibcomb._core.limits import LimitError
from bibcomb._fixing.patch import repair
from bibcomb._fixing.targets import Targets
from bibcomb.combinators import BLANKS, braced, chars_except, is_balanced
from bibcomb.refiners._names.classic import TOO_MANY_COMMAS
from bibcomb.refiners._names.lists import list_cutter
from bibcomb.refiners._names.pairs import is_extended
from bibcomb.refiners._names.value import Name, Names

RESPELT = repair("bad-name", "changed $old to $new in $field of $key")
BRACED = repair(
    "ambiguous-names",
    "put $old in braces, so that it is printed as it stands: a tool fails on its commas",
    'if these are several people, put "and" between them instead',
)
DROPPED_EMPTY = repair("empty-name", 'removed an "and" with no name after it from $field of $key')
EXTENDED = repair(
    "name-commas",
    "$old is in biber's own format, and a BibTeX style that prints it fails on its commas",
    "for BibTeX, write it as von Last, Jr, First",
)

_items = list_cutter(chars_except(BLANKS + "{}") | braced, BLANKS)
_MAY_FAIL = re.compile(r"(?i)[,0]|and\s++and")


class Note(NamedTuple):
    problem: Problem
    is_mended: bool
    old: str = ""
    new: str = ""


def _with_braced_ends(name: str) -> str | None:
    """biber counts even the commas in braces, unless the name starts and ends with a brace."""
    if not (name[0].isupper() or name[0] == "{"):
        return None
    return (name if name[0] == "{" else f"{{{name[0]}}}{name[1:]}") + "{}" * (name[-1] != "}")


class NameMender:
    def __init__(self, targets: Targets) -> None:
        self._home = targets.home
        self._dialects = targets.dialects
        self._notes: list[Note] = []
        self.is_accepted = cache(self._is_accepted)

    def take_notes(self) -> list[Note]:
        """What `mend` has done, or could not do, since this was last asked."""
        notes, self._notes = self._notes, []
        return notes

    def _readings(self, text: str) -> list[Names] | None:
        """Each target's reading, unless one of them refuses the text."""
        try:
            return [dialect.refiners.names(text) for dialect in self._dialects]
        except LimitError:
            raise
        except ParseError:
            return None

    def _is_accepted(self, text: str) -> bool:
        # Braces are balanced first, and the names are looked at in the round after that.
        if not (_MAY_FAIL.search(text) and is_balanced(text)):
            return True
        # The real biber takes the name 0 for none and drops the entry. Its refiner refuses that
        # too, but cuts a list otherwise at a tab or after a command.
        if "0" in text and any(item == "0" for _, item in _items(text)):
            return False
        readings = self._readings(text)
        # BibTeX goes on after a comma too many, but ends with an error.
        return readings is not None and not any(
            found.code == TOO_MANY_COMMAS.code for names in readings for found in names.diagnostics
        )

    def mend(self, text: str) -> str:
        """The list with only its faulty items changed."""
        pieces, position, follows_name = list[str](), 0, False
        for offset, item in _items(text):
            separator, position = text[position:offset], offset + len(item)
            if new := self._mend_item(item):
                pieces += [separator if follows_name else " and " * bool(pieces), new]
            elif not item:
                self._notes.append(Note(DROPPED_EMPTY, True))
            follows_name = bool(new)
        return "".join(pieces)

    def _mend_item(self, item: str) -> str:
        flat = self._home.spacing.field(item)
        if self.is_accepted(flat):
            return item
        if is_extended(flat) and self._readings(flat) is not None:
            self._notes.append(Note(EXTENDED, False, flat))
            return item
        for new in (item.strip(BLANKS + ",~"), self._as_meant(flat), _with_braced_ends(item)):
            if new is not None and self.is_accepted(new):
                self._notes.append(Note(RESPELT, True, flat, self._home.spacing.field(new)))
                return new
        self._notes.append(Note(BRACED if "," in flat else RESPELT, True, flat, f"{{{flat}}}"))
        # biber decodes the braces away from an accented letter, so these must not look like one.
        return f"{{{item}}}" if self.is_accepted(f"{{{flat}}}") else f"{{{{}}{item}{{}}}}"

    def _as_meant(self, item: str) -> str | None:
        try:
            names = self._home.refiners.names(item)
        except LimitError:
            raise
        except ParseError:
            return None
        surname_first = len(names) == 1 or any(n.family_first in item for n in names if n.given)
        spelt = [self._spell(name, surname_first) for name in names]
        return " and ".join(spelt + ["others"] * names.others)

    def _spell(self, name: Name, surname_first: bool) -> str:
        """In the order that the author chose, if the tools then find the same parts."""
        spellings = [name.given_first, name.family_first][:: -1 if surname_first else 1]
        wanted = [Names([name])] * len(self._dialects)
        return next((s for s in spellings if self._readings(s) == wanted), name.family_first)
