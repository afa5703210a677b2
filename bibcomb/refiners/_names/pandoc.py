"""Names as pandoc reads them. Only `and` in small letters separates."""

import re
from itertools import takewhile

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import alt, delimited, finder, regex, seq, string
from bibcomb.refiners._names.lists import SEPARATOR_HINT, Remarks, unwrapped
from bibcomb.refiners._names.splitting import (
    capital_and_finder,
    first_character,
    joined,
    splitter,
    word_finder,
)
from bibcomb.refiners._names.value import PARTS, Name, Names, name_read, names_read
from bibcomb.refiners._tex.pandoc import readable_part

TOO_MANY_COMMAS = Problem(
    "name-commas",
    "$name has more than two commas, and pandoc loses all after the third",
    SEPARATOR_HINT,
)

blanks = regex(r"[ \t\r\n]++")
group = delimited("{", "}", escaped="{}\\")
command = regex(r"\\(?:[A-Za-z]++[ \t]*+|.)")  # as in TeX, it takes the blanks after it along
unit = alt(regex(r"[^\s,~{$\\]++"), group, regex(r"\$[^$]*+\$"), command)
_names = splitter(seq(blanks, "and", blanks), unit)
_sections = splitter(string(","), unit)
_spaced_words = word_finder(blanks | regex(r"[~\xa0]|\\ "), unit)
_remark_on_capital_and = capital_and_finder(unit, "pandoc")
# Digits and groups say nothing of a word's case, so {\'E}mile starts with a small letter.
_caseless_start = finder(seq(regex(r"\A"), alt(regex("[0-9]"), group).at_least(1)))
_BETWEEN_INITIALS = re.compile(r"(?<![^\s.~])\w\.(?=(\w)(?![^\s.]))")
_is_pairs = finder(regex(r"\A[^\s{\\]*="))


def pandoc_names(text: str) -> Names:
    remarks, readable = Remarks(text), readable_part(text)
    indent = len(readable) - len(readable.lstrip())
    read = (_name(item, indent + at, remarks) for at, item in _names(readable.strip()))
    names = [name for name in read if name != Name()]
    if others := len(names) > 0 and names[-1] == Name(family="others"):
        names.pop()
    return names_read(pandoc_names, text, names, others, tuple(remarks.made))


def _name(written: str, offset: int, remarks: Remarks) -> Name:
    _remark_on_capital_and(written, offset, remarks)
    sections = _sections(written)
    if _is_pairs(written):
        pairs = (section.strip().partition("=") for _, section in sections)
        stated = {key: unwrapped(value.strip()) for key, _, value in pairs}
        parts = [stated.get(part, "") for part in PARTS]
    else:
        if any(section.strip() for _, section in sections[3:]):
            remarks.add(TOO_MANY_COMMAS, offset + sections[3][0] - 1, name=quote(written))
        parts = _parts(*[_words(section) for _, section in sections[:3]])
    return name_read(pandoc_names, written, parts[0], parts[1], parts[2], parts[3])


def _words(text: str) -> list[str]:
    """J.R. counts as two words."""
    return _spaced_words(_BETWEEN_INITIALS.sub(_space_if_capitals, text) if "." in text else text)


def _space_if_capitals(found: re.Match[str]) -> str:
    return found[0] + " " * (found[0].isupper() and found[1].isupper())


def _parts(words: list[str], *later: list[str]) -> list[str]:
    """The prefix is the first run of small words. Before a comma, it must start the name."""
    if later:
        given, suffix = later[-1], later[0] if len(later) > 1 else []
    else:
        given, suffix = list(takewhile(_is_capital, words[:-1])), []
        words = words[len(given) :]
    prefix = list(takewhile(lambda word: not _is_capital(word), words[:-1]))
    return joined(given, prefix, words[len(prefix) :], suffix)


def _is_capital(word: str) -> bool:
    first = first_character(word.removeprefix("".join(_caseless_start(word))))
    return not first or first.isupper() or first.istitle()
