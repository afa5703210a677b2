"""`select` and `merge`, which make one .bib file of others."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from bibcomb._cli import options
from bibcomb._cli.output import print_file, progress, say_error
from bibcomb._cli.reports import show_briefly
from bibcomb._core.diagnostics import has_errors, quote
from bibcomb._core.files import distinct_files
from bibcomb._loading.document import Document
from bibcomb._loading.parsing import choose_dialect, parse_named

if TYPE_CHECKING:
    from bibcomb._writing.selecting.cited_keys import Citation

output_option = click.option(
    "-o", "--output", metavar="FILE", help="Write this file, atomically, instead of printing."
)


@click.command()
@options.files_argument
@click.option(
    "--cited",
    multiple=True,
    metavar="FILE",
    help="Keep what this .aux, .bcf, .tex, .md or .typ file cites. It can be repeated.",
)
@click.option("--keys", multiple=True, metavar="KEY,...", help="Keep the entries with these keys.")
@output_option
@options.dialect_option
@options.encoding_option
def select(
    files: tuple[str, ...],
    cited: tuple[str, ...],
    keys: tuple[str, ...],
    output: str | None,
    dialect: str,
    encoding: str | None,
) -> None:
    """Keep the entries that a paper cites, with the parents and @strings that they need."""
    from bibcomb._writing.selecting import select_from
    from bibcomb._writing.selecting.cited_keys import read_citations

    if not (cited or keys):
        raise ValueError("say which entries to keep, with --cited FILE or --keys KEY,...")
    if output and _is_among(output, cited):
        raise ValueError(f"--output would replace {quote(output)}, which is given to --cited")
    citations: list[Citation] = []
    for paper in cited:
        found, warnings = read_citations(paper)
        citations += found
        show_briefly(warnings)
        if not found:
            say_error(f"{paper} cites nothing", "warning: ")
    docs, named = _parse(files, dialect, encoding), options.split_commas(keys)
    with progress("Selecting"):
        selected, unknown = select_from(docs, [*named, *(each.key for each in citations)])
    missing = set(unknown)
    first_citations = {c.key: c for c in reversed(citations) if c.is_sure and c.key in missing}
    errors = [c.as_unknown() for c in citations if first_citations.get(c.key) is c]
    show_briefly(errors)
    for key in dict.fromkeys(key for key in named if key in missing):
        say_error(f"no entry has the key {quote(key, 200)}")
    # Damage elsewhere in the files matters only if it may hide an entry that was asked for.
    is_incomplete = bool(errors or missing.intersection(named))
    damage = [each for doc in docs for each in doc.diagnostics if has_errors([each])]
    show_briefly(damage if is_incomplete or not selected.ok else ())
    if output and _is_among(output, files) and (is_incomplete or not (named or citations)):
        # A misspelt key would cost the only copy of its entry.
        say_error(f"{quote(output, 200)} is one of the inputs, so it is left as it was")
        sys.exit(1)
    _write(selected, output)
    sys.exit(int(is_incomplete or not selected.ok))


@click.command()
@options.files_argument
@click.option("--deduplicate", is_flag=True, help="Also join entries that describe the same work.")
@output_option
@options.dialect_option
@options.encoding_option
def merge(
    files: tuple[str, ...],
    deduplicate: bool,
    output: str | None,
    dialect: str,
    encoding: str | None,
) -> None:
    """Join the files into one. Copies are dropped, and keys and @strings that clash are renamed."""
    from bibcomb._writing.merging import merge as merge_documents

    docs = _parse(files, dialect, encoding)
    with progress("Merging"):
        result = merge_documents(docs, deduplicate=deduplicate)
    # A repeated key is the one error that merging mends.
    damage = [each for doc in docs for each in doc.diagnostics if each.code != "repeated-key"]
    show_briefly([*damage, *result.diagnostics])
    _write(result.document, output)
    sys.exit(int(has_errors(damage)))


def _is_among(path: str, others: Sequence[str]) -> bool:
    existing = filter(os.path.exists, others)
    return os.path.exists(path) and any(os.path.samefile(path, other) for other in existing)


def _parse(files: Sequence[str], dialect: str, encoding: str | None) -> list[Document]:
    from bibcomb._writing.excerpts import require_readable

    inputs = [options.read_input(file) for file in distinct_files(files)]
    chosen = choose_dialect(dialect, (data for data, _ in inputs), encoding)
    docs = [parse_named(data, name, chosen, "collect", encoding, None) for data, name in inputs]
    for doc in docs:
        require_readable(doc)
    return docs


def _write(doc: Document, output: str | None) -> None:
    if output in (None, "-"):
        print_file(doc.dumps(), doc.to_bytes())
    else:
        doc.write(str(output))
