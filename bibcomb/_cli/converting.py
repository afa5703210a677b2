"""`convert`: .bib to JSON of several shapes, and JSON back to .bib."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack

import click

from bibcomb._cli import options
from bibcomb._cli.output import json_bytes, print_file, print_json, progress, say_error
from bibcomb._cli.reports import show_briefly
from bibcomb._core.diagnostics import has_errors, quote
from bibcomb._core.files import open_binary
from bibcomb._core.limits import limits_or_default
from bibcomb._exports import FORMATS, RESOLVED_FORMATS, export
from bibcomb._exports.plain import record_data
from bibcomb._loading.document import reading_of
from bibcomb._loading.parsing import parse_together
from bibcomb._loading.streaming import iter_records
from bibcomb._resolving.bibliography import resolve


@click.command()
@options.files_argument
@click.option(
    "--to",
    type=click.Choice([*FORMATS, "jsonl", "bib"]),
    default="json",
    show_default=True,
    help="jsonl streams, one entry a line. bib reads CSL-JSON, and our own json and jsonl.",
)
@options.dialect_option
@click.option(
    "--inherit/--no-inherit", default=True, help="Apply crossref and xdata (json and csl-json)."
)
@click.option(
    "--number",
    type=click.Choice(["auto", "number", "bigint", "string"]),
    default="auto",
    help="How the bibtex-parse formats give numbers.",
)
@click.option(
    "--rich-text", is_flag=True, help="Keep italics and protected capitals as tags (csl-json)."
)
@options.encoding_option
def convert(
    files: tuple[str, ...],
    to: str,
    dialect: str,
    inherit: bool,
    number: str,
    rich_text: bool,
    encoding: str | None,
) -> None:
    """Print the files in another format. After an error, what could be read is still printed."""
    if rich_text and to != "csl-json":
        raise ValueError("--rich-text is only for --to csl-json")
    if to == "jsonl":
        sys.exit(int(not _stream(files, dialect, encoding)))
    inputs = [options.read_input(file) for file in files]
    if to == "bib":
        print_file(_as_bib(inputs, encoding, dialect))
        return
    if to not in RESOLVED_FORMATS and len(files) > 1:
        raise ValueError(f"--to {to} shows one file as written, so give it only one")
    limits = limits_or_default(None)
    with progress("Converting"):
        chosen, documents = parse_together(inputs, dialect, encoding, limits)
        if to in RESOLVED_FORMATS:
            readings = [reading_of(document) for document in documents]
            bib = resolve(readings, chosen, "collect", limits, inherit, None)
            data, diagnostics = export(bib, to, rich_text=rich_text), bib.diagnostics
        else:
            data, diagnostics = export(documents[0], to, number=number), documents[0].diagnostics
    show_briefly(diagnostics)
    print_json(data)
    sys.exit(int(has_errors(diagnostics)))


def _as_bib(inputs: list[tuple[bytes, str]], encoding: str | None, dialect: str) -> str:
    from bibcomb._exports.csl.from_csl import csl_to_bib
    from bibcomb._exports.csl.reading import id_of, parse_csl
    from bibcomb._writing.json_entries import exports_to_bib

    if (text := exports_to_bib(inputs, encoding, dialect)) is not None:
        return text
    items = [item for data, name in inputs for item in parse_csl(data, name, encoding)]
    for repeated, count in Counter(map(id_of, items)).items():
        if count > 1:
            message = f"{count} items have the id {quote(repeated)}; each gets a key of its own"
            say_error(message, "warning: ")
    return csl_to_bib(items)


def _stream(files: Sequence[str], dialect: str, encoding: str | None) -> bool:
    ok, strings, write = True, dict[str, str](), sys.stdout.buffer.write
    for file in files:
        with ExitStack() as stack:
            is_file = file != options.STDIN
            source = stack.enter_context(open_binary(file)) if is_file else sys.stdin.buffer
            size = os.path.getsize(file) if is_file else 0
            # Entries that scroll past are their own sign of progress.
            advance = (
                None if sys.stdout.isatty() else stack.enter_context(progress(file, size or None))
            )
            records = iter_records(
                source, dialect, errors="collect", encoding=encoding, strings=strings
            )
            for count, record in enumerate(records):
                write(json_bytes(record_data(record)))
                if records.diagnostics:
                    show_briefly(records.diagnostics)
                    records.diagnostics.clear()
                if advance and size and count % 1000 == 0:
                    advance(os.lseek(source.fileno(), 0, os.SEEK_CUR))
            show_briefly(records.diagnostics)
            ok, strings = ok and records.ok, dict(records.strings)
    return ok
