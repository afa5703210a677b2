"""Literal lists, separated values and ranges, as biber reads them."""

import re

from bibcomb._core.diagnostics import ParseError, Problem, quote
from bibcomb.combinators import (
    Rule,
    absent,
    ahead,
    alt,
    any_char,
    braced,
    char_in,
    chars_except,
    chars_in,
    eof,
    keyword,
    refusal,
    rest,
    seq,
    success,
    text_until,
)
from bibcomb.meaning import nfc, unfold_lines
from bibcomb.refiners._lists.common import (
    DASHES,
    balanced,
    checked_separator,
    without_outer_braces,
)
from bibcomb.refiners._lists.value import (
    Literals,
    Range,
    Ranges,
    SeparatedValues,
    range_read,
    spelt_as,
)
from bibcomb.refiners._names.letters import (
    UNICODE_BLANKS,
    named_accent,
    other_letter_command,
    punctuation_command,
    small_letter_command,
    symbol_accent,
)

UNBALANCED = Problem(
    "unbalanced-braces", "the brace here has no partner in $value", "add its partner, or remove it"
)
NO_RANGE = Problem("empty-range", "$value names no page", 'write pages as in "17--29, 41"')
BAD_RANGE = Problem("bad-range", "$piece is not a page or a range: $cause", "$remedy")

# Literal lists. biber decodes TeX first, and a command that it knows takes the blanks after it
# along, so `Gro\ss and Klein` is one item.
decoded = small_letter_command | other_letter_command | punctuation_command
swallowing = seq(decoded | named_accent | symbol_accent, chars_in(UNICODE_BLANKS))
conjunction = seq(" ", keyword("and"), ahead(" "))
literal = text_until(conjunction, step=chars_except(" {\\") | braced | swallowing)
literals = literal.joined_by(conjunction)

# One range. The first of the four shapes that fits is taken.
spaces = chars_in(UNICODE_BLANKS, least=0)
dash = char_in(DASHES)
dashless = chars_except(DASHES, least=0)
group = seq("{", chars_except("}"), "}").text()
first: Rule[str] = spaces >> (group << ahead(spaces >> dash) | chars_except(DASHES + " "))
# With nothing else before the dash, even a tab will do as a page.
tab = (
    seq(chars_in(" ", least=0), chars_in(UNICODE_BLANKS))
    .text()
    .map(lambda run: run.rstrip(" ")[-1])
)
last = group << spaces << eof | dashless << eof


def _page(text: str) -> str:
    return text.lstrip(UNICODE_BLANKS) or text[-1]


def split_at_last(mark: Rule[object]) -> Rule[list[str]]:
    inner_mark = seq(mark, ahead(any_char))
    last_mark = seq(ahead(inner_mark), absent(seq(any_char, text_until(inner_mark), inner_mark)))
    return seq(seq(any_char, text_until(last_mark)).text().map(_page) << inner_mark, rest)


single_page = seq(chars_except(DASHES).map(_page) << eof, success(None))
simple_range = seq((first | tab) << spaces << chars_in(DASHES) << spaces, last)
page_range = alt(
    single_page, simple_range, split_at_last(seq(dash, dash)), split_at_last(dash), rest.result([])
)

_is_group = re.compile(r"\{[^}]+\}").fullmatch
_DASH_COMMANDS = {"textendash": "–", "textemdash": "—", "---": "—", "--": "–"}
_DASH_COMMAND = re.compile(rf"\\({'|'.join(_DASH_COMMANDS)})(?: \{{\}}|\s+|\b)")
_TIE = re.compile(r"(?<!\\)~|~(?![^\W\d_]|\{[^\W\d_]\})")
_CONTROL_SPACE = re.compile(r"(\\[A-Za-z]++)\\(?= (?ai:and) )")


def _tidied(text: str) -> str:
    """The value as biber has it once it has read the file, which it does twice."""
    if not text.isprintable() or "  " in text:
        for _ in range(2):
            text = " ".join(filter(None, unfold_lines(text).split(" ")))
    return nfc(text.strip(" "))


def strict_literals(text: str) -> Literals:
    """Split a list such as `publisher` at each `and`, as biber does.

    Args:
        text: The field's value.

    Returns:
        The items, each without one pair of outer braces.

    Raises:
        ParseError: The braces do not balance.
    """
    if "{" in text or "}" in text:
        balanced.read(text, UNBALANCED)
    if not (value := _tidied(text)):
        return Literals()
    written = literals.read(_CONTROL_SPACE.sub(r"\1{}", value))
    items = [without_outer_braces(item.strip(" ")) for item in written]
    others = items[-1].lower() == "others"
    found = Literals(tuple(items[: len(items) - others]), others)
    # A brace put beside a tab could turn it into a space.
    return spelt_as(text, found) if "\t" in value else found


def _split(value: str, separator: str) -> list[str]:
    """White space goes from around each separator, and empty pieces from the end."""
    pieces = value.split(separator)
    pieces[1:] = [piece.lstrip(UNICODE_BLANKS) for piece in pieces[1:]]
    pieces[:-1] = [piece.rstrip(UNICODE_BLANKS) for piece in pieces[:-1]]
    while pieces and not pieces[-1]:
        pieces.pop()
    return pieces


def strict_xsv(text: str, separator: str | None = None) -> SeparatedValues:
    """Split a list such as `keywords`, as biber does. Braces protect nothing.

    Args:
        text: The field's value.
        separator: What stands between two items. The default is a comma.

    Returns:
        The items, less any empty ones at the end.

    Raises:
        ValueError: The separator is empty.
    """
    value = _tidied(text)
    separator = "," if separator is None else checked_separator(separator)
    return spelt_as(value, SeparatedValues(tuple(_split(value, separator))))


def _unbraced(page: str) -> str:
    return page[1:-1] if _is_group(page) else page


def strict_ranges(text: str) -> Ranges:
    """Read the ranges in a field such as `pages`, as biber does.

    Args:
        text: The field's value.

    Returns:
        Each page or range, in order.

    Raises:
        ParseError: The value is empty, or biber would reject one of its ranges.
    """
    ranges: list[Range] = []
    value = _DASH_COMMAND.sub(lambda command: _DASH_COMMANDS[command[1]], _tidied(text))
    for number, piece in enumerate(_split(value.replace(";", ","), ",")):
        if not piece and ranges:
            continue  # biber repeats the range before it.
        start, end = page_range.read(_TIE.sub(" ", piece)) or ("", None)
        if not start.strip(DASHES) or _unbraced(start) == "0":
            raise _bad_range(text, number, piece, start)
        ranges.append(range_read(piece, _unbraced(start), end and _unbraced(end)))
    if not ranges:
        raise refusal(NO_RANGE, text)
    return Ranges(tuple(ranges))


def _bad_range(text: str, number: int, piece: str, start: str) -> ParseError:
    *before, written = text.replace(";", ",").split(",")[: number + 1]
    offset = sum(map(len, before)) + len(before) + len(written) - len(written.lstrip())
    if start.strip(DASHES):
        cause, remedy = "biber takes page 0 for no page", 'write it as "00"'
    elif not piece:
        cause, remedy = "nothing stands before the separator", "remove the separator"
    elif piece.lstrip(UNICODE_BLANKS + "~")[0] in DASHES:
        cause, remedy = "it has no first page", "put the first page before the dash"
    else:
        cause, remedy = "it has no last page", 'put the first page in braces, as in "{B-3}--"'
    return refusal(BAD_RANGE, text, offset, piece=quote(piece), cause=cause, remedy=remedy)
