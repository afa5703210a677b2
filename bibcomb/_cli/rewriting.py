"""`fix` and `format`, which give a file's new text."""

from __future__ import annotations

import difflib
import re
import sys
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar, get_args

import click
from attrs import evolve

import bibcomb
from bibcomb._cli import options
from bibcomb._cli.output import print_file, progress, say_error
from bibcomb._cli.reports import show_briefly
from bibcomb._core.diagnostics import Diagnostic, ParseError, has_errors, printable
from bibcomb._core.files import write_atomically
from bibcomb._dialect.registry import DEFAULT_DIALECT
from bibcomb._loading.document import encode_like
from bibcomb._loading.parsing import parse_named
from bibcomb._writing.options import Case, Delimiters, EntryOrder

F = TypeVar("F", bound=Callable[..., None])


class _Rewritten(NamedTuple):
    before: str
    after: str
    data: bytes
    diagnostics: Sequence[Diagnostic]


def _output_options(command: F) -> F:
    for flag, meaning in (
        (("-i", "--in-place"), "Replace each file, all or nothing."),
        (("--check",), "Change nothing, and exit 1 if anything would change."),
        (("--diff",), "Print the changes instead of the new text."),
    ):
        command = click.option(*flag, is_flag=True, help=meaning)(command)
    return command


@click.command()
@options.files_argument
@_output_options
@options.encoding_option
def fix(files: tuple[str, ...], encoding: str | None, **mode: bool) -> None:
    """Mend the files, with the smallest edits, so that BibTeX and biber read them alike."""
    from bibcomb._fixing import fix_document

    def rewrite(data: bytes, name: str) -> _Rewritten:
        document = parse_named(data, name, DEFAULT_DIALECT, "collect", encoding, None)
        result = fix_document(document)
        said = (*result.repairs, *result.diagnostics)
        return _Rewritten(document.dumps(), result.text, result.to_bytes(), said)

    _run(files, rewrite, **mode)


@click.command("format")
@options.files_argument
@_output_options
@click.option("--indent", default="2", metavar="N|tab", show_default=True, help="Before a field.")
@click.option("--align", is_flag=True, help="Line up the = signs of each entry.")
@click.option(
    "--delimiters", type=click.Choice(get_args(Delimiters)), default="keep", show_default=True
)
@click.option("--trailing-comma/--no-trailing-comma", default=True, show_default=True)
@click.option(
    "--case",
    type=click.Choice(get_args(Case)),
    default="lower",
    show_default=True,
    help="Of types and field names.",
)
@click.option("--field-order", multiple=True, metavar="NAME,...", help="Put these fields first.")
@click.option("--sort-fields", is_flag=True, help="Put the other fields in alphabetical order.")
@click.option("--sort-entries", type=click.Choice(get_args(EntryOrder)))
@click.option("--expand", is_flag=True, help="Expand macros, and drop comments and @strings.")
@options.dialect_option
@options.encoding_option
def format_(
    files: tuple[str, ...],
    dialect: str,
    encoding: str | None,
    diff: bool,
    check: bool,
    in_place: bool,
    **style: Any,
) -> None:
    """Lay the files out evenly. What cannot be read is left as it is."""
    style["field_order"] = options.split_commas(style["field_order"])
    style["indent"] = int(style["indent"]) if style["indent"].isdecimal() else style["indent"]

    def rewrite(data: bytes, name: str) -> _Rewritten:
        document = parse_named(data, name, dialect, "collect", encoding, None)
        text = bibcomb.format_bib(document, **style)
        return _Rewritten(document.dumps(), text, encode_like(document, text), document.diagnostics)

    _run(files, rewrite, diff=diff, check=check, in_place=in_place)


def _run(
    files: Sequence[str],
    rewrite: Callable[[bytes, str], _Rewritten],
    diff: bool,
    check: bool,
    in_place: bool,
) -> None:
    if in_place and (check or options.STDIN in files):
        raise ValueError("--in-place goes with neither --check nor standard input")
    if len(files) > 1 and not (diff or check or in_place):
        raise ValueError("several files need --in-place, --diff or --check")
    fails = False
    for file, (data, name) in [(file, options.read_input(file)) for file in files]:
        try:
            with progress(name):
                result = rewrite(data, name)
        except ParseError as error:
            show_briefly(evolve(each, file=name) for each in error.diagnostics)
            fails = True
            continue
        show_briefly(result.diagnostics)
        changes = result.data != data
        fails |= has_errors(result.diagnostics) or (check and changes)
        if diff:
            _print_diff(result, data, printable(name))
        elif not (check or in_place):
            print_file(result.after, result.data)
        if check and changes:
            say_error(f"{name} would change", prefix="")
        if in_place and changes:
            write_atomically(file, result.data)
    sys.exit(int(fails))


def _print_diff(result: _Rewritten, data: bytes, name: str) -> None:
    """For a pipe, a diff of the bytes, which `patch` can apply whatever their encoding."""
    if sys.stdout.isatty() or b"\0" in data:
        print_file(_diff(result.before, result.after, name))
    else:
        before, after, label = (
            each.decode("latin-1") for each in (data, result.data, name.encode())
        )
        print_file("", _diff(before, after, label).encode("latin-1"))


def _diff(before: str, after: str, name: str) -> str:
    old, new = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (before, after))
    lines = difflib.unified_diff(old, new, name, name)
    return "".join(
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n" for line in lines
    )
