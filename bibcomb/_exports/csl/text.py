"""CSL's text as field values that nothing can break out of."""

import re
from collections.abc import Callable
from typing import TypeVar
from urllib.parse import quote as percent_encoded

from bibcomb._core.diagnostics import ParseError
from bibcomb.refiners._tex.escape import from_unicode

T = TypeVar("T")

_BLANKS = re.compile(r"[\x00-\x20\x7f-\x9f\u2028\u2029]+")
# Halves of surrogate pairs and non-characters: UTF-8 cannot hold them, or biber refuses them.
_NOT_TEXT = re.compile(
    r"[\ud800-\udfff\ufdd0-\ufdef"
    + "".join(f"{chr(plane << 16 | 0xFFFE)}{chr(plane << 16 | 0xFFFF)}" for plane in range(17))
    + "]"
)
_MARKUP = {
    "<i>": ("</i>", r"\textit{"),
    "<b>": ("</b>", r"\textbf{"),
    "<sup>": ("</sup>", r"\textsuperscript{"),
    "<sub>": ("</sub>", r"\textsubscript{"),
    "<sc>": ("</sc>", r"\textsc{"),
    '<span style="font-variant:small-caps;">': ("</span>", r"\textsc{"),
    '<span class="nocase">': ("</span>", "{"),
}
_TAG = re.compile(f"({'|'.join([*_MARKUP, *sorted({end for end, _ in _MARKUP.values()})])})")
_DEEPEST_MARKUP = 10
_WORD = re.compile(r"(?<![\\\w])[^\W_]++")


def tried(refiner: Callable[[str], T], text: str) -> T | None:
    """What the refiner makes of the text, or None if it refuses."""
    try:
        return refiner(text)
    except ParseError:
        return None


def one_line(text: str) -> str:
    return _NOT_TEXT.sub("\ufffd", _BLANKS.sub(" ", text)).strip(" ")


def escaped(text: str) -> str:
    # biber would take `xdata=key-field` for a reference to another entry.
    return re.sub("(?i)(?<=xdata)=", "{=}", from_unicode(text))


def rich_text(text: str, keep_capitals: bool = False) -> str:
    """CSL's tags become commands where they pair up. `keep_capitals` shields DNA and iPod."""
    if not text:
        return ""
    tokens = _TAG.split(one_line(text))
    written = [escaped(token) for token in tokens]
    if keep_capitals:
        written[::2] = [_WORD.sub(_shielded, tex) for tex in written[::2]]
    opened: list[int] = []
    for index in range(1, len(tokens), 2):
        if tokens[index] in _MARKUP:
            opened.append(index)
        elif opened and _MARKUP[tokens[opened[-1]]][0] == tokens[index]:
            start = opened.pop()
            if len(opened) < _DEEPEST_MARKUP:
                written[start], written[index] = _MARKUP[tokens[start]][1], "}"
    return "".join(written)


def _shielded(word: re.Match[str]) -> str:
    rest = word[0][1:]
    return word[0] if rest == rest.lower() else f"{{{word[0]}}}"


def verbatim(text: str) -> str:
    """For an address, in which TeX's escapes would be taken as they stand."""
    return re.sub(r"[{}]|\\(?![^\W_])", lambda char: percent_encoded(char[0]), one_line(text))


def literal_list(text: str) -> str:
    items = (rich_text(item) for item in one_line(text).split("; "))
    return " and ".join(re.sub(r"(?i)(?<!\S)and(?!\S)", r"{\g<0>}", item) for item in items if item)


def page_ranges(text: str) -> str:
    """A hyphen makes a range only if it is the one dash between two commas."""
    pieces = re.split("([,;])", escaped(one_line(text)).replace("-{}", "-"))
    return "".join(
        re.sub(" ?-+ ?", "--", piece)
        if "–" not in piece and len(re.findall("-+", piece)) == 1
        else piece.replace("–", "--")
        for piece in pieces
    )
