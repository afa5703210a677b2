"""Names as pybtex reads them: like BibTeX, but hyphens join words and all letters have a case."""

from itertools import dropwhile

from bibcomb._core.diagnostics import Problem, Severity, quote
from bibcomb.combinators import alt, braced, chars_except, finder, keyword, regex, seq, string
from bibcomb.refiners._names.lists import SEPARATOR_HINT, Remarks
from bibcomb.refiners._names.splitting import joined, splitter, word_finder
from bibcomb.refiners._names.value import Name, Names, name_read, names_read

TOO_MANY_COMMAS = Problem(
    "name-commas", "pybtex fails on the name $name, which has more than two commas", SEPARATOR_HINT
)

unit = braced | chars_except("{ ,~\\")
_names = splitter(seq(" ", keyword("and"), " "), unit)
_sections = splitter(string(","), unit)
_words = word_finder(regex(r"\\ |\s|(?<!\\)~"), braced)

# The case of a word is that of its first letter outside braces, or in a group that starts `{\`.
letter = regex(r"[^\W\d_]")
_clues = finder(alt(letter, braced))


def pybtex_names(text: str) -> Names:
    remarks = Remarks(text, Severity.ERROR)
    items = _names(text) if text.strip() else []
    names = [_name(item.strip(), offset, remarks) for offset, item in items]
    if others := len(names) > 0 and names[-1] == Name(family="others"):
        names.pop()
    return names_read(pybtex_names, text, names, others, tuple(remarks.made))


def _name(written: str, offset: int, remarks: Remarks) -> Name:
    sections = _sections(written)
    if len(sections) > 3:
        remarks.add(TOO_MANY_COMMAS, offset + sections[3][0] - 1, name=quote(written))
    words, *later = [_words(section) for _, section in sections]
    lower = [place for place, word in enumerate(words[:-1]) if _is_lower(word)]
    if later:
        suffix = later.pop(0) if len(later) > 1 else []
        start, given = 0, [word for section in later for word in section]
    else:
        start = lower[0] if lower else max(len(words) - 1, 0)
        suffix, given = [], words[:start]
    end = lower[-1] + 1 if lower else start
    given_text, prefix, family, suffix_text = joined(given, words[start:end], words[end:], suffix)
    return name_read(pybtex_names, written or ",", given_text, prefix, family, suffix_text)


def _is_lower(word: str) -> bool:
    for clue in _clues(word):
        if clue.startswith("{\\"):
            after_command = dropwhile(str.isalpha, clue[2:])
            return next(filter(str.isalpha, after_command), "").islower()
        if clue.isalpha():
            return clue.islower()
    return False
