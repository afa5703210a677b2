"""The options and inputs that the commands share."""

from __future__ import annotations

import sys
from collections.abc import Iterable

import click

from bibcomb._core.files import read_all, read_file
from bibcomb._core.limits import limits_or_default
from bibcomb._dialect.registry import (
    DEFAULT_DIALECT,
    USUAL_DIALECTS,
    available_dialects,
    get_dialect,
)
from bibcomb._loading.parsing import AUTO
from bibcomb._reading.decoding import codec_name

STDIN, STDIN_NAME = "-", "<stdin>"
ALL = "all"


def _known_encoding(_context: object, _option: object, name: str | None) -> str | None:
    try:
        return name and codec_name(name)
    except LookupError as error:
        raise ValueError(str(error)) from None


def _known_dialect(_context: object, _option: object, name: str) -> str:
    return name if name == AUTO else get_dialect(name).name


def split_commas(values: Iterable[str]) -> list[str]:
    return [name.strip() for value in values for name in value.split(",") if name.strip()]


def _known_dialects(_context: object, _option: object, values: tuple[str, ...]) -> list[str]:
    given = split_commas(values) or USUAL_DIALECTS
    names = (each for name in given for each in (available_dialects() if name == ALL else [name]))
    return list(dict.fromkeys(_known_dialect(None, None, name) for name in names))


files_argument = click.argument("files", nargs=-1, required=True, metavar="FILE...")
dialect_option = click.option(
    "-d",
    "--dialect",
    default=DEFAULT_DIALECT,
    show_default=True,
    metavar="NAME",
    callback=_known_dialect,
    help='Read as this tool does. "auto" follows the file\'s own declaration.',
)
dialects_option = click.option(
    "-d",
    "--dialect",
    "--dialects",
    "dialects",
    multiple=True,
    metavar="NAME",
    callback=_known_dialects,
    help=f'The dialects to compare, separated by commas, or "{ALL}".  '
    f"[default: {','.join(USUAL_DIALECTS)}]",
)
encoding_option = click.option(
    "--encoding",
    metavar="NAME",
    callback=_known_encoding,
    help="The encoding of the input. It is detected if left out.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")


def read_input(file: str) -> tuple[bytes, str]:
    """The content of a file or of standard input, and the name to report it under."""
    if file == STDIN:
        return read_all(sys.stdin.buffer, STDIN_NAME, limits_or_default(None)), STDIN_NAME
    return read_file(file, limits_or_default(None)), file
