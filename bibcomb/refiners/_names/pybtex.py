"""Names as pybtex reads them: like BibTeX, but hyphens join words and all letters have a case."""

from itertools import dropwhile

from bibcomb._core.diagnostics import Problem, Severity
from bibcomb.combinators import (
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
    string,
)
from bibcomb.refiners._names.forms import COMMA, family, given, note, person, prefix, suffix
from bibcomb.refiners._names.lists import SEPARATOR_HINT, Remarks
from bibcomb.refiners._names.split_lists import as_list, name_divider, run_until, splitter
from bibcomb.refiners._names.value import Names, name_read

TOO_MANY_COMMAS = Problem(
    "name-commas", "pybtex fails on the name $name, which has more than two commas", SEPARATOR_HINT
)

gap = regex(r"\\ |\s|(?<!\\)~")

# The forms. A word is of class `l` if it is in lower case, and of class `U` otherwise.
word = char_in("Ul")
words = word.many()
von_last = seq(prefix(seq(string("U").many(), "l", ahead(word)).many()), family(words))
surplus = seq(note(TOO_MANY_COMMAS, COMMA), given(words).joined_by(COMMA))
name = alt(
    person(given(seq("U", ahead(word)).many()), von_last, eof),
    person(von_last, COMMA, given(words), eof),
    person(von_last, COMMA, suffix(words), COMMA, given(words), surplus.optional()),
)

# The case of a word is that of its first letter outside braces, or in a group that starts `{\`.
_clues = finder(alt(regex(r"[^\W\d_]"), braced))


def _class_of(text: str) -> str:
    for clue in _clues(text):
        if clue.startswith("{\\"):
            after_command = dropwhile(str.isalpha, clue[2:])
            return "l" if next(filter(str.isalpha, after_command), "").islower() else "U"
        if clue.isalpha():
            return "l" if clue.islower() else "U"
    return "U"


_items = splitter(seq(" ", keyword("and"), " "), braced | chars_except("{ "))
_divide = name_divider(name, gap, run_until(gap | COMMA, braced), _class_of)


def pybtex_names(text: str) -> Names:
    remarks = Remarks(text, Severity.ERROR)
    names = [
        name_read(pybtex_names, item.strip() or ",", *_divide(item, offset, remarks))
        for offset, item in (_items(text) if text.strip() else ())
    ]
    return as_list(pybtex_names, text, names, remarks)
