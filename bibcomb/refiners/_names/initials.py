"""The initials of given names."""

import re
import unicodedata
from itertools import takewhile

# `{\relax Ch}ris` is BibTeX's way to keep two letters together as one initial.
_DIGRAPH = re.compile(r"\{\\relax\s+([^\W\d_]+)\}")
_GROUPED_LETTERS = re.compile(r"\{([^\W\d_]{2,})\}")
_GLUE = "\U0010fffd"  # a private-use character, which is in no name
_HYPHENS = "-‐‑–"
_WORD = re.compile(rf"(?P<hyphen>[{_HYPHENS}])?(?P<word>[^{_HYPHENS}\s.]+)")


def _plain(text: str) -> str:
    from bibcomb.refiners._tex.text import to_unicode

    return to_unicode(text)


def _with_marks(text: str, start: int) -> str:
    """The character at `start`, and the combining marks and glued letters that belong to it."""
    end = start + 1
    while end < len(text) and (_is_mark(text[end]) or _GLUE in text[end - 1 : end + 1]):
        end += 1
    return text[start:end].replace(_GLUE, "")


def _is_mark(char: str) -> bool:
    return unicodedata.category(char).startswith("M")


def _is_no_initial(char: str) -> bool:
    # Modifier letters, such as the ayn of ʿAli, are passed over like punctuation.
    return not char.isalnum() or unicodedata.category(char) == "Lm"


def _glued(match: re.Match[str]) -> str:
    return _GLUE.join(match[1])


def initials_of(given: str) -> str:
    pieces: list[str] = []
    for match in _WORD.finditer(_plain(_DIGRAPH.sub(_glued, given))):
        word = match["word"]
        start = sum(1 for _ in takewhile(_is_no_initial, word))
        if start < len(word):
            pieces += ["-" if match["hyphen"] else " ", _with_marks(word, start), "."]
    return "".join(pieces[1:])


def stated_initials(stated: str) -> str:
    """`given-i=` has one initial to a letter, and braces make one of several: `{Ch}M`."""
    letters = _plain(_GROUPED_LETTERS.sub(_glued, stated))
    return initials_of(re.sub(r"(?<=\w)(?=\w)", " ", letters))
