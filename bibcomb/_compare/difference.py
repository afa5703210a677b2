"""What a comparison finds."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Literal

import attrs
from attrs import evolve, frozen

from bibcomb._core.diagnostics import Diagnostic, quote

Kind = Literal["error", "entry", "key", "value", "preamble", "names", "date", "inheritance", "loss"]

# Readings that describe what a tool does. More may follow `FAILS`, after a semicolon.
FAILS = "error"
LOSES = "reads it, but does not print it properly"


@frozen(kw_only=True)
class Difference:
    """One cause for which dialects read a file differently, at the first place where it does.

    Args:
        kind: What differs, such as `"error"`, `"value"`, `"names"` or `"loss"`.
        line: The line in the file, counted from 1.
        key: The entry's key, if the difference is in an entry.
        field: The field's name, if it is in a field.
        readings: For each dialect, the value that it reads (None for none), or what it does.
        reason: The cause, in words.
        hint: What to do about it.
        also: The keys of the other entries that the same cause affects.
        is_convention: Whether no author needs to act on it, as with the value of `jan`.
    """

    kind: Kind
    line: int
    key: str | None = None
    field: str | None = None
    readings: Mapping[str, str | None] = attrs.field(hash=False)
    reason: str
    hint: str = ""
    also: tuple[str, ...] = ()
    is_convention: bool = False


@frozen
class Verdict:
    """How one tool fares with the file.

    Args:
        ok: Whether it reports no error.
        entries: How many entries it keeps. That is 0 if it stops at an error.
        errors: All its errors, though a tool that stops shows only the first.
    """

    ok: bool
    entries: int
    errors: tuple[Diagnostic, ...]

    @property
    def runs(self) -> bool:
        """Whether the tool gives a bibliography, with errors or without."""
        return self.ok or self.entries > 0


@frozen
class Comparison:
    """What `compare` returns.

    Args:
        differences: One for each cause, in the order of the file.
        verdicts: The verdict of each dialect, by its name.
    """

    differences: tuple[Difference, ...]
    verdicts: Mapping[str, Verdict] = attrs.field(hash=False)


class Findings:
    """Collects differences, and folds those with the same cause into the first."""

    def __init__(self) -> None:
        self._first: dict[Hashable, Difference] = {}
        self._also: dict[Hashable, dict[str, None]] = {}

    def repeats(self, cause: Hashable, key: str | None) -> bool:
        """If the cause is known, note that it affects this entry too."""
        if cause not in self._first:
            return False
        if key is not None and key != self._first[cause].key:
            self._also.setdefault(cause, {})[key] = None
        return True

    def add(self, cause: Hashable, difference: Difference) -> None:
        if not self.repeats(cause, difference.key):
            self._first[cause] = difference

    def in_file_order(self) -> list[Difference]:
        found = [
            evolve(first, also=(*first.also, *self._also.get(cause, ())))
            for cause, first in self._first.items()
        ]
        return sorted(found, key=lambda difference: difference.line)


def listed(names: Iterable[str], most: int = 4) -> str:
    """As in `a, b and c`, or `a, b, c and 7 more`."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1} more"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def entries_called(keys: Sequence[str]) -> str:
    return f"the {'entry' if len(keys) == 1 else 'entries'} {listed(map(quote, keys), 3)}"


def explained_by(diagnostics: Iterable[Diagnostic]) -> str:
    """The dialects' own words, each said once."""
    first, *others = list(dict.fromkeys(found.message for found in diagnostics))[:3] or [""]
    # "x is repeated, and A keeps the first" and "x is repeated, and B ..." share their start.
    shared = re.match(r".*, (?:and|so) ", first)
    return "; ".join([first, *(each.removeprefix(shared[0] if shared else "") for each in others)])
