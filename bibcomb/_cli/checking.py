"""`check`, whose report is its result."""

from __future__ import annotations

import sys
from typing import NamedTuple

import click

from bibcomb._checking.check import check_documents
from bibcomb._cli import options
from bibcomb._cli.output import Screen, counted, print_json, progress
from bibcomb._cli.reports import show_briefly, show_diagnostics
from bibcomb._core.diagnostics import Diagnostic, Severity, diagnostic_data
from bibcomb._core.limits import DEFAULT_LIMITS, LimitError
from bibcomb._loading.document import Document
from bibcomb._loading.parsing import parse_together


@click.command()
@options.files_argument
@options.dialect_option
@click.option("--ignore", multiple=True, metavar="CODE", help="Repeat it, or use commas.")
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option("--separately", is_flag=True, help="The files share no keys and no @strings.")
@click.option("--brief", is_flag=True, help="One file:line:column: line for each problem.")
@click.option("--all", "show_all", is_flag=True, help="Show every repeat of a warning.")
@options.encoding_option
@options.json_option
def check(
    files: tuple[str, ...],
    dialect: str,
    ignore: tuple[str, ...],
    strict: bool,
    separately: bool,
    brief: bool,
    show_all: bool,
    encoding: str | None,
    as_json: bool,
) -> None:
    """List every problem in the files, read in order as one bibliography."""
    inputs = [options.read_input(file) for file in dict.fromkeys(files)]
    report = _Report([], [], {})
    with progress("Checking"):
        for group in [[each] for each in inputs] if separately else [inputs]:
            _add_problems(group, dialect, encoding, report)
    ignored = set(options.split_commas(ignore))
    documents, notes = report.documents, report.notes
    found = [each for each in report.found if each.code not in ignored]
    errors = sum(each.severity is Severity.ERROR for each in found)
    fails = bool(found if strict else errors)
    screen = Screen(sys.stdout)
    if as_json:
        print_json({"ok": not fails, "diagnostics": [diagnostic_data(each) for each in found]})
    elif brief:
        show_briefly(found, screen)
    else:
        show_diagnostics(screen, found, {d.file: d.dumps() for d in documents}, notes, show_all)
        totals = f"{counted(errors, 'error')} and {counted(len(found) - errors, 'warning')}"
        entries = counted(sum(len(each.entries) for each in documents), "entry", "entries")
        screen.line((f"{totals} in {entries}.", "bold"))
    sys.exit(int(fails))


class _Report(NamedTuple):
    documents: list[Document]
    found: list[Diagnostic]
    notes: dict[Diagnostic, str]


def _add_problems(
    inputs: list[tuple[bytes, str]], dialect: str, encoding: str | None, report: _Report
) -> None:
    try:
        chosen, documents = parse_together(inputs, dialect, encoding, DEFAULT_LIMITS)
        found, notes = check_documents(documents, chosen)
    except LimitError as error:
        report.found.extend(error.diagnostics)
    else:
        report.documents.extend(documents)
        report.found.extend(found)
        report.notes.update(notes)
