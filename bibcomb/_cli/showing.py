"""`names`, `date` and `dialects`, which read no file."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import TypeVar

import click
from attrs import asdict

import bibcomb
from bibcomb._cli import options
from bibcomb._cli.output import Screen, print_json
from bibcomb._core.diagnostics import Diagnostic, ParseError, diagnostic_data, printable
from bibcomb.refiners._names.value import PARTS

T = TypeVar("T")
Rows = dict[str, str]
# A value may well start with a minus sign: the year -44, for one.
_TAKES_DASHES = {"ignore_unknown_options": True}
_MOST_COLUMNS = 4  # with more dialects than fit, those that agree share a column


@click.command(context_settings=_TAKES_DASHES)
@click.argument("text")
@options.dialects_option
@options.json_option
def names(text: str, dialects: list[str], as_json: bool) -> None:
    """Show how each dialect divides a list of names."""

    def data(value: bibcomb.Names) -> dict[str, object]:
        people = [{part: getattr(name, part) for part in PARTS} for name in value]
        return {"names": people, "others": value.others}

    def rows(value: bibcomb.Names) -> Rows:
        parts = {
            f"{number} {part}": getattr(name, part)
            for number, name in enumerate(value, 1)
            for part in PARTS
        }
        return parts | {"others": "yes" * value.others}

    _side_by_side(text, dialects, as_json, bibcomb.parse_names, data, rows)


@click.command(context_settings={**_TAKES_DASHES, "help_option_names": ["--help"]})
@click.argument("text")
@options.dialects_option
@options.json_option
def date(text: str, dialects: list[str], as_json: bool) -> None:
    """Show how each dialect reads a date."""

    def rows(value: bibcomb.Date) -> Rows:
        shown = {name: getattr(value, name) for name in ("start", "end", "earliest", "latest")}
        shown = {"date": value, **shown}
        return {label: "" if each is None else str(each) for label, each in shown.items()}

    def data(value: bibcomb.Date) -> dict[str, object]:
        return {"text": str(value), **asdict(value)}

    _side_by_side(text, dialects, as_json, bibcomb.parse_date, data, rows)


def _side_by_side(
    text: str,
    dialects: Sequence[str],
    as_json: bool,
    refine: Callable[[str, str], T],
    data: Callable[[T], dict[str, object]],
    rows: Callable[[T], Rows],
) -> None:
    text = sys.stdin.read().strip() if text == options.STDIN else text
    values: dict[str, T] = {}
    said: dict[str, Sequence[Diagnostic]] = {}
    for dialect in dialects:
        try:
            values[dialect] = refine(text, dialect)
            said[dialect] = getattr(values[dialect], "diagnostics", ())
        except ParseError as error:
            said[dialect] = error.diagnostics
    if as_json:
        print_json(
            {
                dialect: {
                    "value": data(values[dialect]) if dialect in values else None,
                    "diagnostics": [diagnostic_data(found) for found in said[dialect]],
                }
                for dialect in dialects
            }
        )
    else:
        columns = {d: rows(values[d]) if d in values else {"": "(rejected)"} for d in dialects}
        columns = _merged(columns) if len(columns) > _MOST_COLUMNS else columns
        labels = dict.fromkeys(k for c in sorted(columns.values(), key=len)[::-1] for k in c)
        table = [[label, *(c.get(label, "") for c in columns.values())] for label in labels]
        _print_table(["", *columns], [row for row in table if any(row[1:])])
        screen = Screen(sys.stderr)
        for dialect, diagnostics in said.items():
            for found in diagnostics:
                hint = f" ({found.hint})" if found.hint else ""
                screen.paragraph((f"{dialect}: ", "cyan"), text=f"{found}{hint}", indent=2)
    sys.exit(int(len(values) < len(dialects)))


def _merged(columns: dict[str, Rows]) -> dict[str, Rows]:
    sharers: dict[tuple[tuple[str, str], ...], list[str]] = {}
    for dialect, rows in columns.items():
        sharers.setdefault(tuple(rows.items()), []).append(dialect)
    return {", ".join(names): dict(rows) for rows, names in sharers.items()}


@click.command()
@options.json_option
def dialects(as_json: bool) -> None:
    """List the dialects that are installed."""
    found = [bibcomb.get_dialect(name) for name in bibcomb.available_dialects()]
    if as_json:
        print_json(
            [{"name": d.name, "aliases": d.aliases, "description": d.description} for d in found]
        )
    else:
        rows = [[each.name, ", ".join(each.aliases), each.description] for each in found]
        _print_table(["name", "alias", "reads as"], rows)


def _print_table(headings: list[str], rows: list[list[str]]) -> None:
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False)
    for heading in headings:
        table.add_column(Text(printable(heading)), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    screen = Screen(sys.stdout)
    console = Console(width=screen.width, color_system=None)
    with console.capture() as capture:
        console.print(table)
    for number, line in enumerate(capture.get().splitlines()):
        screen.line((line, "" if number else "bold"))
    sys.stdout.flush()
