"""The initials of given names."""

import re
import unicodedata
from itertools import takewhile

from bibcomb.combinators import alt, any_char, braced, finder
from bibcomb.refiners._names.capitals import could_be_initials, is_given_name

# `{\relax Ch}ris` is BibTeX's way to keep two letters together as one initial.
_DIGRAPH = re.compile(r"\{\\relax\s+([^\W\d_]+)\}")
_GROUPED_LETTERS = re.compile(r"\{([^\W\d_]{2,})\}")
# Two private-use characters, which are in no name.
_GLUE = "\U0010fffd"  # joins letters into one initial
_SEAL = "\U0010fffc"  # stands for what would separate words, were it not in braces
_HYPHENS = "-‐‑–"
_WORD = re.compile(rf"(?P<hyphen>[{_HYPHENS}])?(?P<word>[^{_HYPHENS}\s.]+)")
_SEPARATOR = re.compile(rf"(?<!\\)[{_HYPHENS}\s.~]")
_pieces = finder(alt(braced, any_char))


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


def _sealed(given: str) -> str:
    """The text with each group in braces made one word, whose letters are no initials."""

    def seal(group: str) -> str:
        if group[1] == "\\" or len(group) < len("{ab}"):
            return group
        return _SEPARATOR.sub(_SEAL, group[:-1]) + _SEAL + "}"

    return "".join(seal(piece) if len(piece) > 1 else piece for piece in _pieces(given))


def _initials_in(word: str, in_capitals: bool, is_first: bool) -> list[str]:
    """One initial, unless the word is several of them run together, as in `Venn, JA`."""
    is_word = is_given_name(word, family_in_capitals=in_capitals)
    is_numeral = word == "III" or (word == "II" and not is_first)
    if could_be_initials(word) and not (is_word or is_numeral):
        return list(word)
    start = sum(1 for _ in takewhile(_is_no_initial, word))
    return [_with_marks(word, start)] if start < len(word) else []


def _is_word_in_capitals(word: str) -> bool:
    return len(word) > 3 and word.isupper() and not could_be_initials(word)


def initials_of(given: str, family: str = "") -> str:
    """The initials of the given names. The family name tells whether capitals are just a style."""
    if "{" in given:
        given = _sealed(_DIGRAPH.sub(_glued, given))
    words = _WORD.findall(_plain(given))
    in_capitals = _plain(family).isupper() or any(_is_word_in_capitals(w) for _, w in words)
    pieces: list[str] = []
    for hyphen, word in words:
        if initials := _initials_in(word, in_capitals, is_first=not pieces):
            pieces += ["-" if hyphen else " ", ". ".join(initials), "."]
    return "".join(pieces[1:])


def stated_initials(stated: str) -> str:
    """`given-i=` has one initial to a letter, and braces make one of several: `{Ch}M`."""
    letters = _plain(_GROUPED_LETTERS.sub(_glued, stated))
    return initials_of(re.sub(r"(?<=\w)(?=\w)", " ", letters))
