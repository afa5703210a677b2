"""Small changes to the text of a value."""

import html
import re
import unicodedata
from collections.abc import Callable

from bibcomb.meaning import MONTH_NAMES

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_CHAR_CODE = re.compile(r"""\\char("[0-9A-Fa-f]++|'[0-7]++|[0-9]++) ?""")
ODD_BLANK = re.compile("[\t\f\v\x85\u2028\u2029]")
_ENTITY = re.compile(r"&#?\w+;")
_MARKUP = re.compile(r"\\textbrace(?:left|right)|[\\{}]")
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308", "`'^~\"", strict=True))
_TEX_SPELLINGS = {
    "&": r"\&",
    "<": "{$<$}",
    ">": "{$>$}",
    "'": "'",
    "\xa0": "~",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "ç": r"{\c c}",
    "Ç": r"{\c C}",
    "ß": r"{\ss}",
    "å": r"{\aa}",
    "Å": r"{\AA}",
    "æ": r"{\ae}",
    "Æ": r"{\AE}",
    "ø": r"{\o}",
    "Ø": r"{\O}",
}


def entity_as_tex(entity: str) -> str | None:
    r"""`{\"o}` for `&ouml;`. It is ASCII, which suits a document in any encoding."""
    char = html.unescape(entity)
    decomposed = unicodedata.normalize("NFD", char)
    letter, accent = decomposed[:1], _ACCENTS.get(decomposed[1:])
    if accent and letter.isascii():
        return f"{{\\{accent}{letter}}}"
    return _TEX_SPELLINGS.get(char)


def wording(text: str) -> str:
    """The text without what a repair may change: braces, backslashes, blanks and HTML entities."""
    plain = _ENTITY.sub(lambda found: entity_as_tex(found[0]) or found[0], _MARKUP.sub("", text))
    return " ".join(_MARKUP.sub("", plain).split())


def month_macro(word: str) -> str | None:
    """`jun` for an English name such as `June`, `JUN` or `Jun.`. A style may define any other."""
    word = word.lower().removesuffix(".")
    return word[:3] if MONTH_NAMES.get(word[:3], "").lower().startswith(word or "?") else None


def without_controls(text: str) -> str:
    """The text without control characters. Most come from UTF-8 that was read as Latin-1."""

    def decoded(found: re.Match[str]) -> str:
        return found[0].encode("latin-1").decode(errors="ignore")

    if not _CONTROL.search(text):
        return text
    return _CONTROL.sub("", re.sub("[\xc2-\xf4][\x80-\xbf]+", decoded, text))


def respaced(text: str) -> str:
    """Tabs and page breaks as spaces, but for the tabs that indent a line."""
    return re.sub(f"([\r\n][ \t]*+)|{ODD_BLANK.pattern}", lambda found: found[1] or " ", text)


def with_symbols(text: str, is_harmful: Callable[[int], bool]) -> str:
    r"""`\symbol{n}` for each harmful `\charn`. LaTeX prints the same, and biber leaves it be."""

    def respell(found: re.Match[str]) -> str:
        base = {'"': 16, "'": 8}.get(found[1][0], 10)
        code = int(found[1].lstrip("\"'0")[:9] or "0", base)
        return f"\\symbol{{{found[1]}}}" if is_harmful(code) else found[0]

    return _CHAR_CODE.sub(respell, text)


def with_quotes_braced(text: str) -> str:
    r"""Braces round each quote that has none, and round the whole of `\"o`."""
    depth = 0

    def brace(found: re.Match[str]) -> str:
        nonlocal depth
        depth += (found[0] == "{") - (found[0] == "}")
        return f"{{{found[0]}}}" if '"' in found[0] and not depth else found[0]

    return re.sub(r'\\\\|\\"(?:\{[^{}]*+\}| ?\\[A-Za-z]++| ?\w)?|["{}]', brace, text)
