"""Literal lists, separated values and ranges, as their author meant them."""

import re
from functools import lru_cache
from string import ascii_letters, ascii_uppercase
from typing import Any

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import (
    DIGITS,
    Rule,
    absent,
    ahead,
    alt,
    braced,
    char_except,
    char_in,
    chars_except,
    chars_in,
    digits,
    eof,
    keyword,
    refusal,
    seq,
    string,
    text_until,
)
from bibcomb.refiners._lists.common import (
    DASHES,
    SPACES,
    checked_separator,
    without_outer_braces,
)
from bibcomb.refiners._lists.value import Literals, Ranges, SeparatedValues, range_read, spelt_as

ONLY_DASH = Problem(
    "range-without-pages", "$piece has a dash but no page", 'write a range as in "17--29"'
)

escape = seq("\\", char_except("{}")).text()
entity = seq("&", string("#").optional(), chars_in(ascii_letters + DIGITS), ";").text()
protected = braced | escape | entity

conjunction = seq(char_in(SPACES), keyword("and"), ahead(char_in(SPACES)))
literal = text_until(conjunction, step=chars_except(SPACES + "{") | braced)
literals = literal.joined_by(conjunction)

gap = chars_in(SPACES + "~", least=0)
dash_name = seq("\\", alt("textendash", "textemdash", "endash", "bibrangedash"))
dash_command = alt(seq("{", dash_name, "}"), seq(dash_name, string("{}").optional()))
dash = alt(chars_in(DASHES + "−"), dash_command, "{--}", seq(" to ", ahead(digits))).text()
page = text_until(dash, step=chars_except(DASHES + "− {\\&") | protected)
page_label = seq(keyword("pp.", "p.", "pp ", "pages ", "page "), gap, absent(eof))
pages_and_dashes: Rule[list[Any]] = page_label.optional() >> seq(page, seq(dash, page).many())

# Read as a list, `1,204--1,210` would run backwards from 204 to 1.
thousands = seq(char_in(DIGITS).times(1, 2), ",", char_in(DIGITS).times(3), absent(digits))
long_range = seq(gap, page_label.optional(), thousands, gap, dash, gap, thousands)
range_end = char_in(",;")
piece = seq(
    long_range.optional(), text_until(range_end, step=chars_except(",;{\\&") | protected)
).text()
pieces = piece.joined_by(range_end)


@lru_cache(maxsize=16)
def separated_by(separator: str) -> Rule[list[str]]:
    plain = chars_except("{\\&" + separator[0])
    return text_until(separator, step=plain | protected).joined_by(separator)


def _on_one_line(text: str) -> str:
    return re.sub(r"[ \t\r\n]+", " ", text).strip(" ")


def _trimmed(texts: list[str], also: str = "") -> list[str]:
    return [kept for text in texts if (kept := text.strip(SPACES + also))]


def forgiving_literals(text: str) -> Literals:
    written = _trimmed(literals.read(_on_one_line(text)), also=",")
    items = [item for item in map(without_outer_braces, written) if item]
    others = bool(items) and items[-1].lower() in ("others", "et al.")
    return Literals(tuple(items[: len(items) - others]), others)


def forgiving_xsv(text: str, separator: str | None = None) -> SeparatedValues:
    value = _on_one_line(text)
    if separator is not None:
        written = _trimmed(separated_by(checked_separator(separator)).read(value))
    elif len(written := _trimmed(separated_by(";").read(value))) == 1:
        written = _trimmed(separated_by(",").read(written[0]))
    items = [item for item in map(without_outer_braces, written) if item]
    return spelt_as(value, SeparatedValues(tuple(items)))


def _ends(written: str) -> tuple[str, str | None]:
    """Split at the middle one of the long dashes or, with none, of the hyphens."""
    first, further = pages_and_dashes.read(written)
    parts = [first, *[part for pair in further for part in pair]]
    dashes = range(1, len(parts), 2)
    splits = [index for index in dashes if parts[index] not in ("-", "‐", "‑")]
    # `B-3` is page 3 of section B.
    is_labelled = len(parts) == 3 and len(first) == 1 and first in ascii_uppercase + "e"
    if not splits and not (is_labelled and parts[2].isdigit()):
        splits = list(dashes)
    if len(splits) % 2 == 0:
        return _page(parts), None
    middle = splits[len(splits) // 2]
    return _page(parts[:middle]), _page(parts[middle + 1 :])


def _page(parts: list[str]) -> str:
    return without_outer_braces("".join(parts).strip(SPACES + "~"))


def forgiving_ranges(text: str) -> Ranges:
    ranges, offset = [], 0
    for found in pieces.read(text):
        if written := _on_one_line(found).strip(SPACES + "~"):
            start, end = _ends(written)
            if start or end:
                ranges.append(range_read(written, start, end))
            elif end is not None:
                offset += len(found) - len(found.lstrip())
                raise refusal(ONLY_DASH, text, offset, piece=quote(written))
        offset += len(found) + 1
    return Ranges(tuple(ranges))
