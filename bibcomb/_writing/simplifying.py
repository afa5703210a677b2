"""Text reduced to what counts when it is sorted or compared."""

import re
import unicodedata
from functools import cache

# The letters that neither come apart into a letter and an accent, nor are named after one.
_SPELT_OUT = {"æ": "ae", "œ": "oe", "þ": "th", "ð": "d", "ı": "i", "ȷ": "j", "ŋ": "n", "ə": "e"}
_MARKED_LETTER = re.compile(r"LATIN SMALL LETTER (\w) (?:WITH .*|BAR)")
_NOT_IN_WORDS = re.compile(r"[^\w\s]+")
_SEPARATOR = re.compile("[-‐‑–—/.]")
_ACCENTS = re.compile("[\u0300-\u036f]")
_OTHER_LATIN = re.compile("[\xdf-\u024f]")


@cache
def _base_letter(letter: str) -> str:
    """`l` for `ł`, and `o` for `ø`."""
    named = _MARKED_LETTER.fullmatch(unicodedata.name(letter, ""))
    return named[1].lower() if named else _SPELT_OUT.get(letter, letter)


def without_accents(text: str) -> str:
    """The text in lower case, with `e` for `é` and `l` for `Ł`."""
    if text.isascii():
        return text.lower()
    letters = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return _OTHER_LATIN.sub(lambda letter: _base_letter(letter[0]), letters)


def simplified(text: str, separates: bool = False) -> str:
    """Only the letters and digits, without accents or capitals, and one blank between words.

    With `separates`, a dash, a slash or a full stop ends a word, as a blank does.
    """
    if separates:
        text = _SEPARATOR.sub(" ", text)
    return " ".join(_NOT_IN_WORDS.sub("", without_accents(text)).split())
