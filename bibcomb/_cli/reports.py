"""Diagnostics and comparisons as a person reads them."""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from unicodedata import combining, east_asian_width

from bibcomb._cli.output import Screen, counted
from bibcomb._compare import Comparison, Difference
from bibcomb._compare.difference import listed
from bibcomb._core.diagnostics import Diagnostic, Severity, printable, quote

_COLOURS = {Severity.ERROR: "bold red", Severity.WARNING: "bold yellow"}
_MOST_ALIKE = 3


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
    total = Counter(found.code for found in diagnostics if found.severity is Severity.WARNING)
    seen = Counter[str]()
    for found in diagnostics:
        folds = found.severity is Severity.WARNING and total[found.code] > 2 * _MOST_ALIKE
        seen[found.code] += folds
        if folds and seen[found.code] > _MOST_ALIKE and not show_all:
            continue
        place = (f"{found.file}:{found.line}:{found.column}: ", "bold")
        label = (f"{found.severity}[{found.code}]: ", _COLOURS[found.severity])
        screen.paragraph(place, label, text=found.message, indent=3)
        _show_excerpt(screen, found, texts.get(found.file, ""))
        if note := notes.get(found):
            screen.paragraph("   ", text=note)
        if folds and seen[found.code] == _MOST_ALIKE and not show_all:
            more = total[found.code] - _MOST_ALIKE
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


def show_comparison(screen: Screen, name: str, comparison: Comparison, show_all: bool) -> None:
    """Of differences for the same reason, only the first few."""
    total = Counter(map(_likeness, comparison.differences))
    seen = Counter[object]()
    for difference in comparison.differences:
        likeness = _likeness(difference)
        folds = total[likeness] > 2 * _MOST_ALIKE and not show_all
        seen[likeness] += 1
        if folds and seen[likeness] > _MOST_ALIKE:
            continue
        _show_difference(screen, name, difference)
        if folds and seen[likeness] == _MOST_ALIKE:
            more = total[likeness] - _MOST_ALIKE
            screen.line((f"  {more} more of this kind follow; --all shows them.", "dim"))
        screen.line()
    verdicts = comparison.verdicts.items()
    width = max(len(dialect) for dialect, _ in verdicts)
    screen.line((f"{counted(len(comparison.differences), 'difference')}.", "bold"))
    for dialect, verdict in verdicts:
        outcome = ("ok", "green") if verdict.ok else (counted(len(verdict.errors), "error"), "red")
        entries = counted(verdict.entries, "entry", "entries")
        screen.line(f"  {dialect:<{width}}  ", outcome, f", {entries}")


def _likeness(difference: Difference) -> object:
    return difference.kind, re.sub(r"""\"[^"]*"|'[^']*'""", "", difference.reason)


def _show_difference(screen: Screen, name: str, difference: Difference) -> None:
    subject = ", ".join(part[:60] for part in (difference.key, difference.field) if part)
    screen.paragraph((f"{name}:{difference.line}: ", "bold"), text=subject, indent=2, style="bold")
    reason = difference.reason[:1].upper() + difference.reason[1:]
    if difference.reason.startswith(tuple(difference.readings)):
        reason = difference.reason  # a tool may spell its own name with a small letter
    screen.paragraph("  ", text=f"{reason}.")
    is_text = difference.kind in ("value", "key", "preamble", "date")
    shown = _shortened(difference.readings) if is_text else difference.readings
    width = max(map(len, shown))
    for dialect, reading in shown.items():
        text = "(nothing)" if reading is None else reading
        screen.paragraph((f"    {dialect:<{width}}  ", "cyan"), text=text)
    if difference.also:
        others = listed(key[:60] for key in difference.also)
        screen.paragraph("  ", text=f"Also affects {others}.")
    if difference.hint:
        screen.paragraph(("  Hint: ", "green"), text=difference.hint, indent=2)


def _shortened(readings: Mapping[str, str | None]) -> dict[str, str | None]:
    """Values in quotes. Long ones are cut down to the place where they part."""
    texts = sorted(text for text in readings.values() if text)
    pairs = zip(texts[0], texts[-1], strict=False) if len(texts) > 1 else iter(())
    common = next((at for at, (one, other) in enumerate(pairs) if one != other), None)
    if common is None:
        common = min(map(len, texts)) if len(set(texts)) > 1 else 0
    start = common - 20 if common > 40 else 0
    return {
        dialect: None if text is None else quote("..." * bool(start and text) + text[start:], 62)
        for dialect, text in readings.items()
    }
