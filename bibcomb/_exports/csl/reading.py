"""Reading CSL-JSON files."""

import json
import math
import re
import warnings
from collections.abc import Iterable, Iterator

from attrs import evolve

from bibcomb._core.diagnostics import ParseError, Problem, Severity, printable, quote
from bibcomb._core.files import Path, check_size, file_names, read_file
from bibcomb._core.limits import Limits, limits_or_default
from bibcomb._core.source import Source
from bibcomb._dialect.registry import DEFAULT_DIALECT, get_dialect
from bibcomb._exports.csl.model import Item
from bibcomb._exports.csl.strings import as_list
from bibcomb._reading.decoding import decode

MALFORMED = Problem("malformed-json", "this is not valid JSON: $cause")
TOO_DEEP = Problem(
    "json-too-deep", "brackets are nested more than $limit deep here", "CSL-JSON needs only five"
)
BAD_NUMBER = Problem(
    "malformed-json", "$number is not a number that can be read", "put it in double quotes"
)
REPEATED_NAME = Problem(
    "repeated-variable", "$name is given twice in one object", "remove one, or join the two"
)
NOT_AN_ITEM = Problem(
    "not-csl-json",
    "expected a CSL-JSON item, but found $found",
    'a file is a list of items, as in [{"id": "venn2011", "type": "book"}]',
)
MISSING_ID = Problem(
    "missing-id",
    'this item needs an "id" that is text or a number',
    'add one, as in "id": "venn2011"',
)
REPEATED_ID = Problem(
    "repeated-id",
    "this item replaces a different one with the id $id, at $place",
    severity=Severity.WARNING,
)

_DEEPEST = 100
_LONGEST_NUMBER = 600  # int() can be set to refuse anything over 640 digits
_TOKEN = re.compile(r'("[^"\\]*+(?:\\.[^"\\]*+)*")([ \t\r\n]*+:)?|[\[\]{}]|[\w.+-]+')
# The start of the json module's message, and ours.
_CAUSES = {
    "Expecting value": "expected a value, but found $found",
    "Expecting property": "expected a name in double quotes, but found $found",
    "Expecting ','": "expected a comma or a closing bracket, but found $found",
    "Expecting ':'": 'expected ":" after the name, but found $found',
    "Illegal trailing": "a comma cannot stand before a closing bracket",
    "Unterminated": "the text in quotes that starts here is never closed",
    "Invalid control": "text in quotes cannot hold a line break or a tab; is a quote missing?",
    "Invalid \\": "this backslash starts no escape; write two for a real one",
    "Extra data": "expected the end of the file, but found $found",
}


def read_csl(
    *paths: Path | Iterable[Path], encoding: str | None = None, limits: Limits | None = None
) -> dict[str, Item]:
    """The items of one or more CSL-JSON files, by id.

    Of two different items with one id the later is kept, and a `UserWarning` gives both places.

    Args:
        paths: The files. Each holds a list of items, one item, or an answer of Crossref's API.
        encoding: Needed only if it is not UTF-8 or UTF-16.
        limits: A bound on the size of each file.

    Returns:
        The items as they are written. One without an `id` is found by its DOI.

    Raises:
        ParseError: A file is not valid JSON, or holds something that is not an item.
        OSError: A file cannot be read.
    """
    limits = limits_or_default(limits)
    items: dict[str, Item] = {}
    places: dict[str, tuple[Source, int]] = {}
    for name in file_names(paths, "read_csl"):
        source = _source(read_file(name, limits), name, encoding)
        for item, offset in _placed_items(source):
            key = id_of(item)
            if items.get(key, item) != item:
                details = {"id": quote(key), "place": _place(*places[key])}
                found = source.diagnose(REPEATED_ID, offset, key, None, **details)
                warnings.warn(str(found), stacklevel=2)
            items[key], places[key] = item, (source, offset)
    return items


def parse_csl(
    data: bytes, name: str | None, encoding: str | None = None, limits: Limits | None = None
) -> list[Item]:
    """Every item in the bytes of a file, in order, even those that share an id."""
    check_size(len(data), name, limits_or_default(limits))
    return [item for item, _ in _placed_items(_source(data, name, encoding))]


def id_of(item: Item) -> str:
    """The item's id, or "". What a DOI look-up returns has none, and goes by its DOI."""
    given = item.get("id", item.get("DOI"))
    return str(given) if type(given) in (str, int, float) else ""


def _place(source: Source, offset: int) -> str:
    line, column = source.locate(offset)
    return f"{printable(source.file or '')}:{line}:{column}"


def _source(data: bytes, name: str | None, encoding: str | None) -> Source:
    decoded = decode(data, encoding, get_dialect(DEFAULT_DIALECT))
    source = Source(decoded.text.removeprefix("\ufeff"), name)
    # JSON is Unicode by definition, so what is only a guess for a .bib file is an error here.
    errors = [
        source.diagnose(evolve(problem, severity=Severity.ERROR), offset, None, None, **details)
        for problem, offset, details in decoded.findings
    ]
    if errors:
        raise ParseError(errors)
    return source


def _placed_items(source: Source) -> list[tuple[Item, int]]:
    content = None
    try:
        content = json.loads(source.text)
    except json.JSONDecodeError as error:
        cause = next((ours for start, ours in _CAUSES.items() if error.msg.startswith(start)), None)
        problem = evolve(MALFORMED, message=MALFORMED.message.replace("$cause", cause or error.msg))
        raise ParseError([source.diagnose(problem, error.pos)]) from None
    except (RecursionError, ValueError):
        # Deep brackets or an endless number: the survey says which, and where.
        list(_survey(source))
        raise
    offsets = list(_survey(source))
    placed = [(content, offsets[0])]
    if isinstance(content, list):
        placed = list(zip(content, offsets[1:], strict=True))
    elif isinstance(content, dict) and "message-type" in content:
        # Crossref's API wraps its answer, which is one work or a list of them.
        message = content.get("message")
        works = message.get("items", message) if isinstance(message, dict) else message
        placed = [(work, offsets[0]) for work in as_list(works)]
    errors = [
        source.diagnose(MISSING_ID if isinstance(item, dict) else NOT_AN_ITEM, offset)
        for item, offset in placed
        if not (isinstance(item, dict) and id_of(item))
    ]
    if errors:
        raise ParseError(errors)
    return placed


def _survey(source: Source) -> Iterator[int]:
    """Where the outermost value starts, then each of its members, which `json` does not tell.

    Raises for what `json` would lose in silence, or fail on without a place.
    """
    names_in_open_brackets: list[set[str]] = []

    def refusal(problem: Problem, **details: object) -> ParseError:
        return ParseError([source.diagnose(problem, token.start(), None, None, **details)])

    for token in _TOKEN.finditer(source.text):
        text = token[0]
        if token[2]:
            name = json.loads(token[1]) if "\\" in text else token[1][1:-1]
            if name in names_in_open_brackets[-1]:
                raise refusal(REPEATED_NAME, name=quote(name)) from None
            names_in_open_brackets[-1].add(name)
        elif text in "]}":
            names_in_open_brackets.pop()
        else:
            if len(names_in_open_brackets) < 2:
                yield token.start()
            if text in "[{":
                names_in_open_brackets.append(set())
                if len(names_in_open_brackets) > _DEEPEST:
                    raise refusal(TOO_DEEP, limit=_DEEPEST) from None
            elif not token[1] and text not in ("true", "false", "null") and not _is_number(text):
                raise refusal(BAD_NUMBER, number=quote(text)) from None


def _is_number(text: str) -> bool:
    return len(text) <= _LONGEST_NUMBER and math.isfinite(float(text))
