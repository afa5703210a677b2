"""Cutting a name into words as people write them, and finding the case of each."""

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
    finder,
    keyword,
    regex,
    seq,
)
from bibcomb.refiners._names.letters import (
    LETTER_COMMANDS,
    SMALL_LETTER_COMMANDS,
    UNICODE_BLANKS,
    accent,
    blank,
    blanks,
    letter,
    letter_command,
)
from bibcomb.refiners._names.lists import tidy

COMMAS, SEMICOLONS = ",，", ";；、"  # the last is the comma for lists in Chinese and Japanese
AMPERSANDS = ("&", "\\&", "{\\&}", "&amp;", "\\&amp;")
MARKS = frozenset([*COMMAS, *SEMICOLONS, *AMPERSANDS])

command = regex(r"\\[A-Za-z]++")
not_and = absent(seq(keyword("and"), blank))

# `Bj\o rn` and `Fran\c cois` are one word each, but `Gro\ss and` and `Gro\ss Meier` are two.
command_and_blanks: Rule[object] = ahead(regex(r"\\.[A-Za-z]*+\s")) >> alt(
    seq(letter_command, blanks, not_and, ahead(regex("[a-z]"))),
    seq(accent, blanks, not_and, ahead(letter | char_in("{") | command)),
)
gap = alt(blanks, "~", seq("\\", blank | char_in(",;"))).at_least(1)
escape = seq("\\", absent(blank | char_in(",;")), char_in("~&\\").optional())
entity = regex(r"&#?\w{1,8};")
ordinary = chars_except(UNICODE_BLANKS + COMMAS + SEMICOLONS + "~\\&{")
word = alt(ordinary, braced, command_and_blanks, regex(r"\\&amp;"), escape, entity, "&", "{")
# The initials of `D.E.Knuth` are a word of their own.
stuck_initials = seq(regex(r"[A-Z]\.-?").at_least(1), ahead(regex("[A-Z][a-z]{2}")))
token = alt(stuck_initials, word.at_least(1), gap, char_in(COMMAS + SEMICOLONS))
tokens_of = finder(token)

# A word's case is that of its first letter. Plain braces hide it, as in `{van} Dam`.
spelt_letter = command.where(LETTER_COMMANDS.__contains__)
styling = seq(absent(spelt_letter), regex(r"\\(?:[A-Za-z]++|.)\s*+\{?"))
opening = seq(char_in("'’ʻʿ‘`").optional(), alt(seq("{", ahead("\\")), styling).many())
first_letter: Rule[str] = opening >> (spelt_letter | letter)
_GAP_STARTS = UNICODE_BLANKS + "~"
_GEORGIAN = re.compile("[\u10d0-\u10ff]")  # its small letters begin names too

_TEX = re.compile(r"\\[A-Za-z]++\s*+(?=[\w\\]|\{[^}])|\\[^A-Za-z]|[\\{}\u0300-\u036f]")
_INITIALS = re.compile(r"(?:[^\W\d_]h?\.-?|[^\W\d_]-)*[^\W\d_](?:h?\.)?")

# Not V or JR, which may be initials.
_GENERATIONS = "Jr jr Sr sr Jnr jnr Snr snr II III IV VI VII VIII fils père 2nd 3rd"
_TITLES = """
    Esq PhD Ph.D Phd PHD DPhil D.Phil MPhil M.Phil MSc M.Sc BSc B.Sc DSc D.Sc ScD Sc.D EdD Ed.D MEd
    BEng MEng M.Eng PEng MTech MRes MLIS LL.B LL.M PsyD Psy.D DrPH PharmD Pharm.D MBBS MBChB MSPH
    MSCE FRCP FRCS FRCPC FRCPath FRACP MRCP FACP FACS FACC FAAP FAAN FAHA LCSW
"""
SUFFIXES = frozenset([*_GENERATIONS.split(), *_TITLES.split(), *(f"{n}th" for n in range(4, 10))])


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


Words = list[Word]


def words_of(text: str, offset: int) -> Words:
    words, joint = [], ""
    for found in tokens_of(text):
        if is_gap(found):
            joint = tidy(found)
        else:
            words.append(Word(found, offset, joint))
            joint = " " if found in COMMAS else ""
        offset += len(found)
    return words


def is_gap(text: str) -> bool:
    if text[0] == "\\":
        return len(text) > 1 and text[1] in UNICODE_BLANKS + ",;"
    return text[0] in _GAP_STARTS


def joined(words: Words) -> str:
    if len(words) < 2:
        return tidy(words[0].text) if words else ""
    return tidy(words[0].text + "".join([word.joint + word.text for word in words[1:]]))


def case_of(text: str) -> Case:
    first = text[0]
    if not first.isalpha() or first in "ʻʿ":
        found = first_letter(text, 0)
        if not found.status:
            return Case.NONE
        first = found.value
        if first in LETTER_COMMANDS:
            return Case.LOWER if first in SMALL_LETTER_COMMANDS else Case.UPPER
    if first.isupper() or first.istitle():
        return Case.UPPER
    is_small = unicodedata.category(first) == "Ll" and not _GEORGIAN.match(first)
    return Case.LOWER if is_small else Case.NONE


def is_initials(text: str) -> bool:
    """As in `A`, `A.`, `J.-P.`, `{\\'E}.` and `Th.`."""
    letters = text if text.isascii() and "\\" not in text else _TEX.sub("", text)
    return bool(_INITIALS.fullmatch(letters)) and case_of(text) is Case.UPPER


def is_suffix(text: str) -> bool:
    return text.removesuffix(".") in SUFFIXES
