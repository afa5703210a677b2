"""Small rules for text that both directions of the CSL conversion use."""

import re
from collections.abc import Callable
from typing import TypeVar
from urllib.parse import quote as percent_encoded

from bibcomb._core.diagnostics import ParseError
from bibcomb.refiners._tex.escape import escape

T = TypeVar("T")

_BLANKS = re.compile(r"[\x00-\x20\x7f-\x9f\u2028\u2029]+")
# Halves of surrogate pairs and non-characters: UTF-8 cannot hold them, or biber refuses them.
_NOT_TEXT = re.compile(
    r"[\ud800-\udfff\ufdd0-\ufdef"
    + "".join(f"{chr(plane << 16 | 0xFFFE)}{chr(plane << 16 | 0xFFFF)}" for plane in range(17))
    + "]"
)


def tried(refiner: Callable[[str], T], text: str) -> T | None:
    """What the refiner makes of the text, or None if it refuses."""
    try:
        return refiner(text)
    except ParseError:
        return None


def one_line(text: str) -> str:
    """The text without control characters, or anything else that a .bib file cannot hold."""
    return _NOT_TEXT.sub("\ufffd", _BLANKS.sub(" ", text)).strip(" ")


def is_same_title(first: str, second: str) -> bool:
    """Whether the two are the same but for letter case, or one is the other and a subtitle."""
    shorter, longer = sorted((first.casefold(), second.casefold()), key=len)
    return longer.startswith(shorter) and longer.removeprefix(shorter).lstrip()[:1] in ":.,;(-–—"


def verbatim(text: str) -> str:
    """For an address, in which TeX's escapes would be taken as they stand."""
    return re.sub(r"[{}]|\\(?![^\W_])", lambda char: percent_encoded(char[0]), one_line(text))


def page_ranges(text: str) -> str:
    """A hyphen makes a range only if it is the one dash between two commas."""
    pieces = re.split("([,;])", escape(one_line(text)).replace("-{}", "-"))
    return "".join(
        re.sub(" ?-+ ?", "--", piece)
        if "–" not in piece and len(re.findall("-+", piece)) == 1
        else piece.replace("–", "--")
        for piece in pieces
    )
