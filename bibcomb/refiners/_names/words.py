"""The words of a name as people write them, and what each looks like."""

import re
import unicodedata
from enum import Enum, auto
from typing import NamedTuple

from bibcomb.combinators import (
    Rule,
    absent,
    ahead,
    alt,
    braced,
    char_in,
    chars_except,
    eof,
    finder,
    keyword,
    regex,
    seq,
)
from bibcomb.refiners._names.letters import (
    UNICODE_BLANKS,
    accent,
    blank,
    blanks,
    letter,
    letter_command,
    small_letter_command,
)
from bibcomb.refiners._names.lists import SUFFIX, tidy

COMMAS, SEMICOLONS = ",，", ";；"
AMPERSANDS = ("&", "\\&", "{\\&}", "&amp;", "\\&amp;")

not_and = absent(seq(keyword("and"), blank))

# `Bj\o rn` and `Fran\c cois` are one word each, but `Gro\ss and` and `Gro\ss Meier` are two.
command_and_blanks: Rule[object] = ahead(regex(r"\\.[A-Za-z]*+\s")) >> alt(
    seq(letter_command, blanks, not_and, ahead(regex("[a-z]"))),
    seq(accent, blanks, not_and, ahead(letter | letter_command | "{")),
)
gap = alt(blanks, "~", seq("\\", blank | char_in(",;"))).at_least(1)
escape = seq("\\", absent(blank | char_in(",;")), char_in("~&\\").optional())
entity = regex(r"&#?\w{1,8};")
ordinary = chars_except(UNICODE_BLANKS + COMMAS + SEMICOLONS + "~\\&{")
word = alt(ordinary, braced, command_and_blanks, regex(r"\\&amp;"), escape, entity, "&", "{")
# The initials of `D.E.Knuth` are a word of their own.
stuck_initials = seq(regex(r"[A-Z]\.-?").at_least(1), ahead(regex("[A-Z][a-z]{2}")))
_tokens = finder(alt(stuck_initials, word.at_least(1), gap, char_in(COMMAS + SEMICOLONS)))

# A word's case is that of its first letter. Plain braces hide it, as in `{van} Dam`.
styling = seq(absent(letter_command), regex(r"\\(?:[A-Za-z]++|.)\s*+\{?"))
opening = seq(regex("['’ʻʿ‘`]?"), alt(seq("{", ahead("\\")), styling).many())
_up_to_letter = finder(seq(regex(r"\A"), opening, letter_command | letter))
_small_command = finder(seq(small_letter_command, eof))
_letter_command = finder(seq(letter_command, eof))
_GAP_STARTS = UNICODE_BLANKS + "~\\"
_GEORGIAN = re.compile("[\u10d0-\u10ff]")  # its small letters begin names too

_TEX = re.compile(r"\\[A-Za-z]++\s*+(?=[\w\\]|\{[^}])|\\[^A-Za-z]|[\\{}\u0300-\u036f]")
_INITIALS = re.compile(r"(?:[^\W\d_]h?\.-?|[^\W\d_]-)*[^\W\d_](?:h?\.)?")
_SUFFIX = re.compile(SUFFIX)


class Case(Enum):
    LOWER = auto()
    UPPER = auto()
    NONE = auto()


class Word(NamedTuple):
    """A word, a comma or a semicolon, with its offset in the value."""

    text: str
    offset: int
    joint: str  # what stands before it, with blanks as one space

    @property
    def end(self) -> int:
        return self.offset + len(self.text)


def words_of(text: str, offset: int) -> list[Word]:
    words, joint = [], ""
    for token in _tokens(text):
        if token[0] in _GAP_STARTS and _is_gap(token):
            joint = " " if token == " " else tidy(token)
        else:
            words.append(Word(token, offset, joint))
            joint = " " if token in COMMAS else ""
        offset += len(token)
    return words


def _is_gap(token: str) -> bool:
    return token[0] != "\\" or (len(token) > 1 and token[1] in UNICODE_BLANKS + ",;")


def joined(words: list[Word]) -> str:
    if not words:
        return ""
    return tidy(words[0].text + "".join([word.joint + word.text for word in words[1:]]))


def case_of(text: str) -> Case:
    first = text[0]
    if not first.isalpha() or first in "ʻʿ":
        found = _up_to_letter(text)
        if not found:
            return Case.NONE
        if _letter_command(found[0]):
            return Case.LOWER if _small_command(found[0]) else Case.UPPER
        first = found[0][-1]
    if first.isupper() or first.istitle():
        return Case.UPPER
    is_small = unicodedata.category(first) == "Ll" and not _GEORGIAN.match(first)
    return Case.LOWER if is_small else Case.NONE


def is_initials(text: str) -> bool:
    """As in `A`, `A.`, `J.-P.`, `{\\'E}.` and `Th.`."""
    letters = text if text.isascii() and "\\" not in text else _TEX.sub("", text)
    return bool(_INITIALS.fullmatch(letters)) and case_of(text) is Case.UPPER


def is_run_of_capitals(text: str) -> bool:
    """Initials as medical journals write them: `AB`."""
    return len(text) <= 3 and text.isalpha() and text.isupper()


def is_suffix(text: str) -> bool:
    return bool(_SUFFIX.fullmatch(text))
