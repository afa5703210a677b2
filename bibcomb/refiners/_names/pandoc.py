"""Names as pandoc reads them. Only `and` in small letters separates."""

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import (
    ahead,
    alt,
    at_start,
    char_in,
    delimited,
    eof,
    finder,
    regex,
    rest,
    seq,
    string,
)
from bibcomb.refiners._names.forms import COMMA, family, given, note, person, prefix, suffix
from bibcomb.refiners._names.lists import SEPARATOR_HINT, Remarks
from bibcomb.refiners._names.split_lists import (
    as_list,
    first_character,
    name_divider,
    run_until,
    splitter,
    stated_parts,
)
from bibcomb.refiners._names.value import Names, name_read
from bibcomb.refiners._tex.pandoc import readable_part

TOO_MANY_COMMAS = Problem(
    "name-commas",
    "$name has more than two commas, and pandoc loses all after the third",
    SEPARATOR_HINT,
)

# The tokens. As in TeX, a command takes the blanks after it along.
blanks = regex(r"[ \t\r\n]++")
gap = blanks | regex(r"[~\xa0]|\\ ")
group = delimited("{", "}", escaped="{}\\")
nothing = string("{}").many()  # pandoc drops empty braces, even inside a word
and_word = seq(nothing, "a", nothing, "n", nothing, "d", nothing)
command = regex(r"\\(?:[A-Za-z]++[ \t]*+|.)")
unit = alt(regex(r"[^\s,~{$\\]++"), group, regex(r"\$[^$]*+\$"), command)
capital = regex(r"[^\W\d_a-z]")
joined_initial = seq(capital, ".", ahead(seq(capital, regex(r"[\s.,]") | eof)))  # the J. of J.R.
word_token = joined_initial | run_until(gap | COMMA, unit)

# The forms. A word is of class `U` if it starts with a capital, and of class `l` otherwise.
word = char_in("Ul")
words = word.many()
von_last = seq(prefix(seq("l", ahead(word)).many()), family(words))
surplus = seq(string(COMMA).many(), eof) | seq(note(TOO_MANY_COMMAS, COMMA), rest)
name = alt(
    person(given(seq("U", ahead(word)).many()), von_last, eof),
    person(von_last, COMMA, given(words), eof),
    person(von_last, COMMA, suffix(words), COMMA, given(words), surplus),
)

# Digits and groups say nothing of a word's case, so {\'E}mile starts with a small letter.
_caseless_start = finder(seq(at_start, alt(regex("[0-9]"), group).at_least(1)))


def _class_of(text: str) -> str:
    first = first_character(text.removeprefix("".join(_caseless_start(text))))
    return "U" if not first or first.isupper() or first.istitle() else "l"


_items = splitter(seq(blanks, and_word, blanks), unit)
_pairs = splitter(string(COMMA), unit)
_starts_with_pair = finder(seq(at_start, regex(r"[^\s{\\=]*+=")))
_divide = name_divider(name, gap, word_token, _class_of, "pandoc")


def pandoc_names(text: str) -> Names:
    remarks, readable, names = Remarks(text), readable_part(text), []
    indent = len(readable) - len(readable.lstrip())
    for offset, item in _items(readable.strip()):
        is_pairs = _starts_with_pair(item)
        parts = stated_parts(_pairs(item)) if is_pairs else _divide(item, indent + offset, remarks)
        if any(part.strip("{} ") for part in parts):
            names.append(name_read(pandoc_names, item, *parts))
    return as_list(pandoc_names, text, names, remarks)
