"""What a comparison finds."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Literal

import attrs
from attrs import evolve, frozen

from bibcomb._core.diagnostics import Diagnostic, quote

Kind = Literal["error", "entry", "key", "value", "preamble", "names", "date", "inheritance"]


@frozen(kw_only=True)
class Difference:
    """One cause. `readings` gives, by dialect, the value read (None: no value) or what happens.

    `also` holds the keys of other entries that the same cause affects.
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
    """Whether a dialect's tool accepts the file, how many records it reads, and its errors."""

    ok: bool
    entries: int
    errors: tuple[Diagnostic, ...]


@frozen
class Comparison:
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
