"""The `compare` command, and its report in the terminal."""

from __future__ import annotations

import re
import sys
from collections import Counter
from pathlib import Path

import click
from attrs import asdict

from bibcomb._cli import options
from bibcomb._cli.output import Screen, print_file, print_json, progress
from bibcomb._cli.reports import MOST_ALIKE, show_briefly
from bibcomb._compare import Comparison, Difference, compare_named, text_compared, wording
from bibcomb._core.diagnostics import counted
from bibcomb._core.saving import write_atomically

_STDOUT = "-"
_WIDEST_NAMES = 30  # more dialects than fit in this get a line above their reading


@click.command()
@click.argument("file", required=False, metavar="FILE")
@options.dialects_option
@click.option(
    "--all", "show_all", is_flag=True, help="Show differences of convention, and repeats."
)
@click.option(
    "--html",
    "page",
    is_flag=False,
    flag_value=_STDOUT,
    metavar="[PAGE]",
    help="Write the report as a web page to PAGE, or else to standard output.",
)
@options.encoding_option
@options.json_option
def compare(
    file: str | None,
    dialects: list[str],
    show_all: bool,
    page: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Show where tools read FILE differently, and why."""
    file, page = _file_and_page(file, page)
    if as_json and page == _STDOUT:
        raise click.UsageError("--json and --html cannot both print; name a file after --html")
    data, name = options.read_input(file)
    with progress(f"Comparing {name}"):
        comparison = compare_named(data, name, dialects, show_all, encoding)
    if page is not None:
        _write_page(comparison, name, text_compared(data, encoding), page)
    screen = Screen(sys.stdout)
    if as_json:
        print_json({"file": name, **asdict(comparison)})
    elif page is None:
        show_briefly(wording.unexplained_errors(comparison), screen)
        _show_differences(screen, name, comparison, show_all)
        _show_verdicts(screen, comparison)
    elif page != _STDOUT:
        _show_verdicts(screen, comparison)
        screen.line(f"The report is in {page}.")
    is_ok = all(verdict.ok for verdict in comparison.verdicts.values())
    sys.exit(int(bool(comparison.differences) or not is_ok))


def _file_and_page(file: str | None, page: str | None) -> tuple[str, str | None]:
    """The file to read and the page to write. In `compare --html refs.bib`, the name is FILE."""
    if file is None:
        if page is None or page.lower().endswith((".html", ".htm")):
            raise click.UsageError("Missing argument 'FILE', the .bib file to compare.")
        return page, _STDOUT
    if page is not None and page != _STDOUT and _holds_other_data(Path(page)):
        raise click.UsageError(
            f"--html would write a web page over {page}; name another file, such as report.html"
        )
    return file, page


def _holds_other_data(page: Path) -> bool:
    if ".bib" in (page.suffix.lower(), Path(page.stem).suffix.lower()) and page.suffix != ".html":
        return True
    if not page.is_file():
        return False
    with page.open("rb") as stream:
        start = stream.read(1024).lower()
    return bool(start) and b"<html" not in start


def _write_page(comparison: Comparison, name: str, text: str, page: str) -> None:
    from bibcomb._compare.page import as_page

    content = as_page(comparison, name, text)
    if page == _STDOUT:
        print_file(content)
    else:
        write_atomically(page, content.encode())


def _show_differences(screen: Screen, name: str, comparison: Comparison, show_all: bool) -> None:
    """Of many differences for the same reason, only the first few are shown."""
    total = Counter(map(_likeness, comparison.differences))
    seen = Counter[object]()
    for difference in comparison.differences:
        likeness = _likeness(difference)
        folds = total[likeness] > 2 * MOST_ALIKE and not show_all
        seen[likeness] += 1
        if folds and seen[likeness] > MOST_ALIKE:
            continue
        _show_difference(screen, name, comparison, difference)
        if folds and seen[likeness] == MOST_ALIKE:
            more = total[likeness] - MOST_ALIKE
            screen.line((f"  {more} more of this kind follow; --all shows them.", "dim"))
        screen.line()


def _likeness(difference: Difference) -> object:
    return difference.kind, re.sub(r"""\"[^"]*"|'[^']*'""", "", difference.reason)


def _show_difference(
    screen: Screen, name: str, comparison: Comparison, difference: Difference
) -> None:
    place = (f"{name}:{difference.line}: ", "bold")
    if subject := wording.subject(difference):
        screen.paragraph(place, text=subject, indent=2, style="bold")
    else:
        screen.line((place[0].rstrip(), "bold"))
    screen.paragraph("  ", text=wording.reason_as_sentence(difference))
    rows = wording.labelled_readings(comparison, difference)
    width = max((len(names) for names, _ in rows if len(names) <= _WIDEST_NAMES), default=2)
    for names, text in rows:
        if len(names) > width:
            screen.paragraph("    ", text=names, style="cyan")
        label = names if len(names) <= width else ""
        screen.paragraph((f"    {label:<{width}}  ", "cyan"), text=text)
    if also := wording.also_affected(difference):
        screen.paragraph("  ", text=also)
    if difference.hint:
        screen.paragraph(("  Hint: ", "green"), text=difference.hint, indent=2)


def _show_verdicts(screen: Screen, comparison: Comparison) -> None:
    screen.line((f"{counted(len(comparison.differences), 'difference')}.", "bold"))
    width = max(map(len, comparison.verdicts))
    for dialect, verdict in comparison.verdicts.items():
        runs, keeps = wording.verdict_in_words(comparison, dialect)
        colour = "green" if verdict.ok else "yellow" if verdict.runs else "red"
        screen.line(f"  {dialect:<{width}}  ", (runs, colour), f", {keeps}")
