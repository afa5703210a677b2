"""`fix` and `format`, which give a file's new text."""

from __future__ import annotations

import difflib
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar, get_args

import click
from attrs import evolve

import bibcomb
from bibcomb._cli import options
from bibcomb._cli.output import print_file, progress, say_error
from bibcomb._cli.reports import show_briefly
from bibcomb._core.diagnostics import Diagnostic, ParseError, has_errors, printable
from bibcomb._core.files import distinct_files
from bibcomb._core.saving import Replacement, replace_files
from bibcomb._dialect.registry import DEFAULT_DIALECT
from bibcomb._loading.document import encode_like
from bibcomb._loading.parsing import parse_named
from bibcomb._writing.options import Case, Delimiters, EntryOrder

F = TypeVar("F", bound=Callable[..., None])

VISIBLE_MARK = "[may change the print]"


class _Input(NamedTuple):
    path: str
    data: bytes
    name: str  # as it is reported


class _Rewritten(NamedTuple):
    before: str
    after: str
    data: bytes
    diagnostics: Sequence[Diagnostic]
    repairs: Sequence[Diagnostic] = ()


Rewriter = Callable[[Sequence[_Input]], list[_Rewritten]]


def _output_options(command: F) -> F:
    for flag, meaning in (
        (("-i", "--in-place"), "Replace each file, atomically."),
        (("--check",), "Change nothing, and exit 1 if anything would change."),
        (("--diff",), "Print the changes instead of the new text."),
    ):
        command = click.option(*flag, is_flag=True, help=meaning)(command)
    return command


@click.command()
@options.files_argument
@_output_options
@click.option(
    "--unsafe",
    is_flag=True,
    help="Also make edits that are wrong for some documents, such as bracing an undefined macro.",
)
@click.option("--advice", is_flag=True, help="Also mend what is legal but prints badly.")
@click.option(
    "--for",
    "targets",
    multiple=True,
    metavar="NAME,...",
    help="Mend for these dialects.  [default: bibtex,biber]",
)
@click.option("--separately", is_flag=True, help="Treat each file as a separate bibliography.")
@options.encoding_option
def fix(
    files: tuple[str, ...],
    unsafe: bool,
    advice: bool,
    targets: tuple[str, ...],
    separately: bool,
    encoding: str | None,
    **mode: bool,
) -> None:
    """Mend the files, with the smallest safe edits, so that BibTeX and biber read them alike.

    Several files are one bibliography: give them in the order in which the document lists them.
    """
    from bibcomb._fixing import fix_documents

    def rewrite(inputs: Sequence[_Input]) -> list[_Rewritten]:
        documents = [
            parse_named(data, name, DEFAULT_DIALECT, "collect", encoding, None)
            for _, data, name in inputs
        ]
        results = fix_documents(documents, unsafe, advice, options.split_commas(targets) or None)
        return [
            _Rewritten(old.dumps(), new.text, new.to_bytes(), new.diagnostics, _marked(new))
            for old, new in zip(documents, results, strict=True)
        ]

    _run(files, rewrite, together=not separately, **mode)


def _marked(result: bibcomb.FixResult) -> list[Diagnostic]:
    visible = set(result.visible_repairs)
    return [
        evolve(each, message=f"{each.message} {VISIBLE_MARK}") if each in visible else each
        for each in result.repairs
    ]


@click.command("format")
@options.files_argument
@_output_options
@click.option(
    "--indent", default="2", metavar="N|tab", show_default=True, help="The indent of a field."
)
@click.option("--align", is_flag=True, help="Line up the = signs of each entry.")
@click.option(
    "--delimiters",
    type=click.Choice(get_args(Delimiters)),
    default="keep",
    show_default=True,
    help="What to put round each value.",
)
@click.option(
    "--trailing-comma/--no-trailing-comma",
    default=True,
    show_default=True,
    help="Put a comma after the last field.",
)
@click.option(
    "--case",
    type=click.Choice(get_args(Case)),
    default="lower",
    show_default=True,
    help="The letter case of entry types and field names.",
)
@click.option("--field-order", multiple=True, metavar="NAME,...", help="Put these fields first.")
@click.option("--sort-fields", is_flag=True, help="Put the other fields in alphabetical order.")
@click.option(
    "--sort-entries",
    type=click.Choice(get_args(EntryOrder)),
    help="Sort the entries in this order.",
)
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

    def rewrite(inputs: Sequence[_Input]) -> list[_Rewritten]:
        [(_, data, name)] = inputs
        document = parse_named(data, name, dialect, "collect", encoding, None)
        text = bibcomb.format_bib(document, **style)
        data = encode_like(document, text)
        return [_Rewritten(document.dumps(), text, data, document.diagnostics)]

    _run(files, rewrite, together=False, diff=diff, check=check, in_place=in_place)


def _run(
    files: Sequence[str], rewrite: Rewriter, together: bool, diff: bool, check: bool, in_place: bool
) -> None:
    """Rewrite the files, all at once or one by one. None is replaced until all are ready."""
    if in_place and (check or options.STDIN in files):
        raise ValueError("--in-place goes with neither --check nor standard input")
    if len(files) > 1 and not (diff or check or in_place):
        raise ValueError("several files need --in-place, --diff or --check")
    inputs = [_Input(file, *options.read_input(file)) for file in distinct_files(files)]
    fails, replacements = False, []
    for group in [inputs] if together else [[each] for each in inputs]:
        try:
            with progress(", ".join(each.name for each in group)):
                results = rewrite(group)
        except ParseError as error:
            _show_faults(
                evolve(each, file=each.file or group[0].name) for each in error.diagnostics
            )
            if len(group) > 1:
                say_error("no file was mended, as they are one bibliography; see --separately")
            fails = True
            continue
        for (path, data, name), result in zip(group, results, strict=True):
            show_briefly(result.repairs)
            _show_faults(result.diagnostics)
            changes = result.data != data
            fails |= has_errors(result.diagnostics) or (check and changes)
            if diff:
                _print_diff(result, data, printable(name))
            elif not (check or in_place):
                print_file(result.after, result.data)
            if check and changes:
                say_error(f"{name} would change", prefix="")
            if in_place and changes:
                replacements.append(Replacement(path, data, result.data))
    replace_files(replacements)
    sys.exit(int(fails))


def _show_faults(diagnostics: Iterable[Diagnostic]) -> None:
    """The user must mend these by hand, so each line ends with its hint."""
    show_briefly(evolve(d, message=f"{d.message} ({d.hint})") if d.hint else d for d in diagnostics)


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
