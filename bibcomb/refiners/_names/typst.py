"""Names as Typst reads them. Only `and` in small letters separates, and a tie joins words."""

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import (
    ahead,
    alt,
    char_in,
    delimited,
    eof,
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
from bibcomb.refiners._tex.typst import KNOWN_COMMANDS

TOO_MANY_COMMAS = Problem(
    "name-commas", "$name has more than two commas, and Typst reads it as one name", SEPARATOR_HINT
)

# The tokens. A command that Typst knows takes the blanks after it along.
gap = regex(r"\s++")
known_command = regex(rf"\\(?:{'|'.join(sorted(filter(str.isalpha, KNOWN_COMMANDS)))})(?=\s)")
unit = alt(
    regex(r"[^\s,{$\\]++"),
    delimited("{", "}", escaped="{}\\"),
    regex(r"\$[^$]*+\$"),
    seq(known_command, gap),
    regex(r"\\\S"),
)

# The forms. A word starts with a capital (`U`), a small letter (`l`), a brace (`{`) or else (`?`).
word = char_in("Ul{?")
words = word.many()
all_but_last = seq(prefix(seq(word, ahead(word)).many()), family(words))

# Without a comma, the family name starts at the last capital word that follows a small one.
capital, not_capital = char_in("U{"), char_in("l?")
von = seq(capital.many(), not_capital.at_least(1), ahead(capital)).at_least(1)
first_von_last = seq(given(capital.many()), prefix(von), family(words))
first_last = seq(given(seq(capital, ahead(word)).many()), all_but_last)

# Before a comma, the prefix runs to the last small word, and a brace counts as small.
small, not_small = char_in("l{"), char_in("U?")
no_given = seq(words, COMMA, seq(words, COMMA).optional(), eof)
von_last = alt(
    seq(ahead(no_given | seq(small.many(), COMMA)), all_but_last),
    seq(prefix(seq(not_small.many(), small).many()), family(words)),
)
surplus = seq(note(TOO_MANY_COMMAS, COMMA), rest)

name = alt(
    person(first_von_last | first_last, eof),
    person(von_last, COMMA, given(words), eof),
    person(von_last, COMMA, suffix(words), COMMA, given(words, surplus.optional())),
)


def _class_of(text: str) -> str:
    first = first_character(text)
    return "{" if text[0] == "{" else "U" if first.isupper() else "l" if first.islower() else "?"


_items = splitter(regex(r"(?<=\S)\s++and(?=\s++\S)"), unit)
_pairs = splitter(string(COMMA), unit)
_divide = name_divider(name, gap, run_until(gap | COMMA, unit), _class_of, "Typst")


def typst_names(text: str) -> Names:
    remarks, names = Remarks(text), []
    for offset, item in _items(text) if text.strip() else ():
        is_pairs = "=" in item.replace("\\=", "")
        parts = stated_parts(_pairs(item)) if is_pairs else _divide(item, offset, remarks)
        names.append(name_read(typst_names, item.strip() or ",", *parts))
    return as_list(typst_names, text, names, remarks)
