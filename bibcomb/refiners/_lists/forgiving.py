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
    any_char,
    behind,
    braced,
    char_except,
    char_in,
    chars_except,
    chars_in,
    digits,
    eof,
    finder,
    keyword,
    refusal,
    rest,
    seq,
    string,
    text_until,
)
from bibcomb.refiners._lists.common import (
    DASHES,
    checked_separator,
    without_any_outer_braces,
    without_outer_braces,
)
from bibcomb.refiners._lists.value import (
    Literals,
    Range,
    Ranges,
    SeparatedValues,
    range_read,
    spelt_as,
    with_remark,
)
from bibcomb.refiners._names.letters import UNICODE_BLANKS

ONLY_DASH = Problem(
    "range-without-pages", "$piece has a dash but no page", 'write a range as in "17--29"'
)

# What hides a separator. An HTML entity may have been escaped for TeX: `\&\#8217;`.
escape = seq("\\", char_except("{}")).text()
entity = seq(alt("&", "\\&"), alt("#", "\\#", ""), chars_in(ascii_letters + DIGITS), ";").text()
protected = braced | entity | escape

# Literal lists
conjunction = seq(char_in(UNICODE_BLANKS), keyword("and"), ahead(char_in(UNICODE_BLANKS)))
literal = text_until(conjunction, step=chars_except(UNICODE_BLANKS + "{") | braced)
literals = literal.joined_by(conjunction)

# Separated values. The first kind of separator that stands between two items is the list's.
SEMICOLONS, BULLETS, COMMAS = ";；", "·•|", ",，、"
bullet = seq(behind(" "), char_in(BULLETS), ahead(" "))
aside = seq("(", chars_except("(){}"), ")") | seq("[", chars_except("[]{}"), "]")
locants = seq(seq(char_in(DIGITS + "N"), ",").times(1, 5), char_in(DIGITS + "N"), "-")  # 2,4-D
item_step = alt(locants, chars_in(ascii_letters + DIGITS), protected, aside, any_char)
separators = {SEMICOLONS: char_in(SEMICOLONS), BULLETS: bullet, COMMAS: char_in(COMMAS)}
item_finders = {
    signs: finder(seq(absent(separator), item_step).at_least(1))
    for signs, separator in separators.items()
}

# One range
PAGE_LABELS = ("pp.", "p.", "pp ", "pages ", "page ", "págs.", "pág.", "pagg.", "pag.", "str.")
gap = chars_in(UNICODE_BLANKS + "~", least=0)
dash_name = seq("\\", alt("textendash", "textemdash", "endash", "bibrangedash"))
dash_command = alt(seq("{", dash_name, "}"), seq(dash_name, string("{}").optional()))
dash_entity = seq(alt("&", "\\&"), alt("ndash", "mdash", "#8211", "\\#8211", "#x2013"), ";")
dash_word = seq(alt(" to ", " bis "), ahead(digits))
dash = alt(
    chars_in(DASHES + "−～"), dash_command, dash_entity, "{--}", "{-}", "$-$", dash_word
).text()
page = text_until(dash, step=chars_except(DASHES + "−～ {\\&$") | protected)
page_label = seq(keyword(*PAGE_LABELS) | alt("S. ", "S.~", "с.", "С."), gap, absent(eof))
pages_and_dashes: Rule[list[Any]] = page_label.optional() >> seq(page, seq(dash, page).many())
plain_range = seq(digits, seq(chars_in("-–"), digits).optional()).text()
numbers_in = finder(digits)
# East Asian journals write "17~29". Anywhere else a "~" is a space.
tilde_range = seq(digits << "~", digits << eof)
# IEEE Xplore adds "vol.2" to a last page, and MathSciNet "(electronic)".
last_page_and_remark = seq(digits << " ", seq(keyword("vol.", "("), rest).text())
AND_FOLLOWING = ("+", "&", "\\&")  # as ADS and Web of Science end a range

# A list of ranges. Read as a list, `1,204--1,210` would run backwards from 204 to 1.
thousands = seq(char_in(DIGITS).times(1, 2), ",", char_in(DIGITS).times(3), absent(digits))
long_range = seq(gap, page_label.optional(), thousands, gap, dash, gap, thousands)
looks_like_page = seq(chars_in(ascii_letters, least=0), char_in(DIGITS + DASHES))
range_end = char_in(SEMICOLONS + COMMAS) | seq(alt(" and ", "\\ and "), ahead(looks_like_page))
any_range = seq(
    long_range.optional(),
    text_until(range_end, step=chars_except(SEMICOLONS + COMMAS + " {\\&") | protected),
).text()
# CNKI lists the pages on which an article goes on: "17-29+41". But "xvi+364" is one extent.
continued = seq(
    ahead(seq(digits, "-")) >> plain_range, ("+" >> plain_range).at_least(1) << eof
).combine(lambda first, others: [first, *others])
range_list: Rule[list[str]] = continued | any_range.joined_by(range_end)


@lru_cache(maxsize=16)
def separated_by(separator: str) -> Rule[list[str]]:
    plain = chars_except("{\\&" + separator[0])
    return text_until(separator, step=plain | protected).joined_by(separator)


def _on_one_line(text: str) -> str:
    return re.sub(r"[ \t\r\n]+", " ", text).strip(" ")


def _trimmed(texts: list[str], also: str = "") -> list[str]:
    return [kept for text in texts if (kept := text.strip(UNICODE_BLANKS + also))]


def forgiving_literals(text: str) -> Literals:
    """Split a list such as `publisher` at each `and`. No text is refused.

    Args:
        text: The field's value.

    Returns:
        The items that are not empty, each without one pair of outer braces.
    """
    written = _trimmed(literals.read(_on_one_line(text)), also=",")
    items = [item for item in map(without_outer_braces, written) if item]
    others = bool(items) and items[-1].lower() in ("others", "et al.")
    return Literals(tuple(items[: len(items) - others]), others)


def _usual_items(value: str) -> list[str]:
    # Web of Science puts a second pair of braces round each value, and uses semicolons.
    if (inside := without_outer_braces(value)) != value:
        listed = _trimmed(item_finders[SEMICOLONS](inside))
        return listed if len(listed) > 1 else [value]
    items = _trimmed([value])
    for signs, items_in in item_finders.items():
        if len(items) == 1 and any(sign in items[0] for sign in signs):
            items = _trimmed(items_in(items[0]))
    return items


def forgiving_xsv(text: str, separator: str | None = None) -> SeparatedValues:
    """Split a list such as `keywords`. Braces protect a separator.

    Args:
        text: The field's value.
        separator: What stands between two items. The default is a semicolon if the list has
            one, or else a bullet, or else a comma.

    Returns:
        The items that are not empty, each without one pair of outer braces.

    Raises:
        ValueError: The separator is empty.
    """
    value = _on_one_line(text)
    if separator is None:
        written = _usual_items(value)
    else:
        written = _trimmed(separated_by(checked_separator(separator)).read(value))
    items = [item for item in map(without_outer_braces, written) if item]
    return spelt_as(value, SeparatedValues(tuple(items)))


def _ends(written: str) -> tuple[str, str | None]:
    """Split at the middle one of the long dashes or, with none, of the hyphens."""
    if (tilde := tilde_range(written, 0)).status:
        return tilde.value[0], tilde.value[1]
    first, further = pages_and_dashes.read(written)
    parts = [first, *[part for pair in further for part in pair]]
    dashes = range(1, len(parts), 2)
    splits = [index for index in dashes if parts[index] not in ("-", "‐", "‑")]
    # `B-3` is page 3 of section B.
    is_labelled = len(parts) == 3 and len(first) == 1 and first in ascii_uppercase + "e"
    if not splits and not (is_labelled and parts[2].isdigit()):
        splits = list(dashes)
    if len(splits) == 2 and first and first == parts[2]:
        splits.pop()  # SPIE's `7524-7524-12` ends on page 12 of paper 7524
    if len(splits) % 2 == 0:
        return _page(parts), None
    middle = splits[len(splits) // 2]
    return _page(parts[:middle]), _page(parts[middle + 1 :])


def _page(parts: list[str]) -> str:
    return without_outer_braces("".join(parts).strip(UNICODE_BLANKS + "~"))


def _range(written: str) -> Range:
    start, end = _ends(written)
    if start and end in AND_FOLLOWING:
        return spelt_as(written, Range(start, ""))
    if end and (last := last_page_and_remark(end, 0)).status:
        end, remark = last.value
        return spelt_as(written, with_remark(remark, Range(start, end)))
    return range_read(written, start, end)


def _is_protected_page(inside: str) -> bool:
    """As a range, `{3-1}` would run backwards, so its braces are there to keep it one page."""
    start, _, end = inside.partition("-")
    return (start + end).isdecimal() and len(start) == len(end) and start > end


def forgiving_ranges(text: str) -> Ranges:
    """Read the ranges in a field such as `pages`, as people and exporters write them.

    Args:
        text: The field's value.

    Returns:
        Each page or range, in order.

    Raises:
        ParseError: A dash has no page on either side.
    """
    if plain_range(text, 0).index == len(text):  # nearly every value
        return Ranges((Range(*numbers_in(text)),))
    listed = _listed(text)
    if len(listed) == 1 and listed[0].startswith("{"):  # braces round the whole value
        inside = without_any_outer_braces(listed[0])
        listed = listed if _is_protected_page(inside) else _listed(inside)
    ranges = []
    for written in listed:
        found = _range(written)
        if found.start or found.end:
            ranges.append(found)
        elif found.end is not None:
            place = re.search(rf"(?<![^,;{{\s]){re.escape(written)}\s*(?![^,;}}])", text)
            raise refusal(ONLY_DASH, text, place.start() if place else 0, piece=quote(written))
    return Ranges(tuple(ranges))


def _listed(text: str) -> list[str]:
    return _trimmed(range_list.read(_on_one_line(text)), also="~")
