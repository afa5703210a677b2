"""`check`, whose report is its result."""

from __future__ import annotations

import sys
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING, NamedTuple, get_args

import click

from bibcomb._checking.latex_tables import Engine
from bibcomb._cli import options
from bibcomb._cli.output import Screen, counted, print_json, progress, say_error
from bibcomb._cli.reports import each_cause_once, show_briefly, show_diagnostics
from bibcomb._core.diagnostics import Diagnostic, Severity, diagnostic_data, fill
from bibcomb._core.files import distinct_files
from bibcomb._core.limits import LimitError, limits_or_default
from bibcomb._loading.document import Document
from bibcomb._loading.parsing import parse_together

if TYPE_CHECKING:
    from bibcomb._checking.check import Criteria


@click.command()
@options.files_argument
@options.dialect_option
@click.option(
    "--engine",
    type=click.Choice(get_args(Engine)),
    help="Also report the commands and characters that this engine cannot typeset.",
)
@click.option(
    "--packages", multiple=True, metavar="NAME,...", help="LaTeX packages that the document loads."
)
@click.option(
    "--commands", multiple=True, metavar="NAME,...", help="Commands that the document defines."
)
@click.option("--advice", is_flag=True, help="Also report what is legal but prints badly.")
@click.option(
    "--ignore", multiple=True, metavar="CODE", help="Leave out this code. Repeat it, or use commas."
)
@click.option("--strict", is_flag=True, help="Fail on warnings too.")
@click.option("--separately", is_flag=True, help="The files share no keys and no @strings.")
@click.option("--brief", is_flag=True, help="One file:line:column: line for each problem.")
@click.option("--all", "show_all", is_flag=True, help="Show every repeat of a warning.")
@options.encoding_option
@options.json_option
def check(
    files: tuple[str, ...],
    dialect: str,
    engine: Engine | None,
    packages: tuple[str, ...],
    commands: tuple[str, ...],
    advice: bool,
    ignore: tuple[str, ...],
    strict: bool,
    separately: bool,
    brief: bool,
    show_all: bool,
    encoding: str | None,
    as_json: bool,
) -> None:
    """List every problem in the files, read in order as one bibliography."""
    from bibcomb._checking.check import Criteria

    loaded, defined = options.split_commas(packages), options.split_commas(commands)
    criteria = Criteria(engine=engine, packages=loaded, commands=defined, advice=advice)
    inputs = [options.read_input(file) for file in distinct_files(files)]
    report = _Report([], [], {})
    with progress("Checking"):
        for group in [[each] for each in inputs] if separately else [inputs]:
            _add_problems(group, dialect, encoding, criteria, report)
    found = _without(options.split_commas(ignore), report.found)
    errors = sum(each.severity is Severity.ERROR for each in found)
    fails = bool(found if strict else errors)
    shown = found if show_all else each_cause_once(found)
    screen = Screen(sys.stdout)
    if as_json:
        print_json({"ok": not fails, "diagnostics": [diagnostic_data(each) for each in found]})
    elif brief:
        show_briefly(shown, screen)
    else:
        texts = {document.file: document.dumps() for document in report.documents}
        show_diagnostics(screen, shown, texts, report.notes, show_all)
        totals = f"{counted(errors, 'error')} and {counted(len(found) - errors, 'warning')}"
        entries = counted(sum(len(each.entries) for each in report.documents), "entry", "entries")
        screen.line((f"{totals} in {entries}.", "bold"))
    sys.exit(int(fails))


class _Report(NamedTuple):
    documents: list[Document]
    found: list[Diagnostic]
    notes: dict[Diagnostic, str]


def _add_problems(
    inputs: list[tuple[bytes, str]],
    dialect: str,
    encoding: str | None,
    criteria: Criteria,
    report: _Report,
) -> None:
    from bibcomb._checking.check import check_documents

    try:
        chosen, documents = parse_together(inputs, dialect, encoding, limits_or_default(None))
        found, notes = check_documents(documents, chosen, criteria)
    except LimitError as error:
        report.found.extend(error.diagnostics)
    else:
        report.documents.extend(documents)
        report.found.extend(found)
        report.notes.update(notes)


def _without(ignored: Collection[str], found: Sequence[Diagnostic]) -> list[Diagnostic]:
    """The diagnostics with other codes. A code that does not exist gets a warning."""
    from bibcomb._checking.codes import UNKNOWN_CODE, unknown_code

    reported = {each.code for each in found}  # a plug-in may have codes of its own
    for code in dict.fromkeys(ignored):
        if code not in reported and (details := unknown_code(code)):
            message = fill(f"{UNKNOWN_CODE.message}; {UNKNOWN_CODE.hint}", {**details})
            say_error(message, prefix="warning: ")
    return [each for each in found if each.code not in ignored]
