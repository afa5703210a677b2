"""Diagnostics as a person reads them."""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from unicodedata import combining, east_asian_width

from attrs import evolve

from bibcomb._cli.output import Screen
from bibcomb._core.diagnostics import Diagnostic, Severity, printable

_COLOURS = {Severity.ERROR: "bold red", Severity.WARNING: "bold yellow"}
MOST_ALIKE = 3
# The message of these names only the cause, which one package or one definition cures everywhere.
_ONE_CURE_FOR_ALL = ("unknown-command", "unsupported-character")


def each_cause_once(diagnostics: Sequence[Diagnostic]) -> list[Diagnostic]:
    """The diagnostics, with only the first for each command or character, which gets a count."""
    entries: dict[str, set[tuple[str | None, str | None]]] = {}
    for found in diagnostics:
        if found.code in _ONE_CURE_FOR_ALL:
            entries.setdefault(found.message, set()).add((found.file, found.key))
    shown = []
    for found in diagnostics:
        if found.code not in _ONE_CURE_FOR_ALL:
            shown.append(found)
        elif count := len(entries.pop(found.message, ())):
            message = f"{found.message} (in {count} entries)" if count > 1 else found.message
            shown.append(evolve(found, message=message))
    return shown


def show_briefly(diagnostics: Iterable[Diagnostic], screen: Screen | None = None) -> None:
    """One line each, as editors read them. By default on standard error."""
    screen = screen or Screen(sys.stderr)
    for found in diagnostics:
        screen.line(str(found))


def show_diagnostics(
    screen: Screen,
    diagnostics: Sequence[Diagnostic],
    texts: Mapping[str | None, str],
    notes: Mapping[Diagnostic, str],
    show_all: bool,
) -> None:
    """Each with an excerpt. Of a kind of warning that recurs, only the first few."""
    warnings = (found for found in diagnostics if found.severity is Severity.WARNING)
    total = Counter(found.code for found in warnings if found.code not in _ONE_CURE_FOR_ALL)
    seen = Counter[str]()
    for found in diagnostics:
        folds = found.severity is Severity.WARNING and total[found.code] > 2 * MOST_ALIKE
        seen[found.code] += folds
        if folds and seen[found.code] > MOST_ALIKE and not show_all:
            continue
        place = (f"{found.file}:{found.line}:{found.column}: ", "bold")
        label = (f"{found.severity}[{found.code}]: ", _COLOURS[found.severity])
        screen.paragraph(place, label, text=found.message, indent=3)
        _show_excerpt(screen, found, texts.get(found.file, ""))
        if note := notes.get(found):
            screen.paragraph("   ", text=note)
        if folds and seen[found.code] == MOST_ALIKE and not show_all:
            more = total[found.code] - MOST_ALIKE
            screen.line((f"   {more} more of this kind follow; --all shows them.", "dim"))
        screen.line()


def _cells(text: str) -> int:
    return sum(0 if combining(char) else 1 + (east_asian_width(char) in "WF") for char in text)


def _show_excerpt(screen: Screen, found: Diagnostic, text: str) -> None:
    gutter = f"{found.line:>5} | "
    room = screen.width - len(gutter) - 1  # the caret may stand after the last character
    at = (
        found.offset
        if found.offset < len(text)
        else len(text.removesuffix("\n").removesuffix("\r"))
    )
    before, after = (
        printable(part.replace("\t", " "))
        for part in (
            text[max(at - found.column + 1, at - room, 0) : at],
            re.split("[\r\n]", text[at : at + room + 1])[0],
        )
    )
    keep = room // 2 if _cells(before + after) > room else room
    if _cells(before) > max(keep, room - _cells(after)):
        while _cells(before) > max(keep, room - _cells(after)) - 3:
            before = before[1:]
        before = "..." + before
    if _cells(before + after) > room:
        while _cells(before + after) > room - 3:
            after = after[:-1]
        after += "..."
    screen.line((gutter, "dim"), before + after)
    bar, caret = (f"{'|':>{len(gutter) - 1}} ", "dim"), " " * _cells(before) + "^ "
    if len(caret + found.hint) <= room:
        screen.line(bar, (caret + found.hint, _COLOURS[found.severity]))
    else:
        screen.line(bar, (caret, _COLOURS[found.severity]))
        style = _COLOURS[found.severity]
        screen.paragraph(" " * len(gutter), text=found.hint, style=style)
