"""`compare`, and its report as a person reads it."""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Mapping

import click
from attrs import asdict

from bibcomb._cli import options
from bibcomb._cli.output import Screen, counted, print_json, progress
from bibcomb._cli.reports import MOST_ALIKE, show_briefly
from bibcomb._compare import Comparison, Difference, compare_named
from bibcomb._compare.difference import listed
from bibcomb._core.diagnostics import quote


@click.command()
@options.file_argument
@options.dialects_option
@click.option(
    "--all", "show_all", is_flag=True, help="Show differences of convention, and repeats."
)
@options.encoding_option
@options.json_option
def compare(
    file: str, dialects: list[str], show_all: bool, encoding: str | None, as_json: bool
) -> None:
    """Show where tools read FILE differently, and why."""
    data, name = options.read_input(file)
    with progress(f"Comparing {name}"):
        comparison = compare_named(data, name, dialects, show_all, encoding)
    verdicts = comparison.verdicts
    if as_json:
        print_json({"file": name, **asdict(comparison)})
    else:
        screen = Screen(sys.stdout)
        if not comparison.differences:
            show_briefly(dict.fromkeys(v.errors[0] for v in verdicts.values() if v.errors), screen)
        show_comparison(screen, name, comparison, show_all)
    sys.exit(int(bool(comparison.differences) or not all(v.ok for v in verdicts.values())))


def show_comparison(screen: Screen, name: str, comparison: Comparison, show_all: bool) -> None:
    """Of differences for the same reason, only the first few."""
    total = Counter(map(_likeness, comparison.differences))
    seen = Counter[object]()
    for difference in comparison.differences:
        likeness = _likeness(difference)
        folds = total[likeness] > 2 * MOST_ALIKE and not show_all
        seen[likeness] += 1
        if folds and seen[likeness] > MOST_ALIKE:
            continue
        _show_difference(screen, name, difference)
        if folds and seen[likeness] == MOST_ALIKE:
            more = total[likeness] - MOST_ALIKE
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
