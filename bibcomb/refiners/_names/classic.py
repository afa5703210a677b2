"""Names as BibTeX reads them: `First von Last`, `von Last, First` and `von Last, Jr, First`."""

import re
from string import ascii_letters

from bibcomb._core.diagnostics import Problem, Severity, quote
from bibcomb.combinators import (
    BLANKS,
    ahead,
    alt,
    braced,
    char_in,
    chars_except,
    chars_in,
    eof,
    finder,
    seq,
)
from bibcomb.refiners._names.forms import (
    COMMA,
    GAP,
    HYPHEN,
    family,
    form_finder,
    given,
    note,
    parts_of,
    person,
    prefix,
    suffix,
)
from bibcomb.refiners._names.lists import SEPARATOR_HINT, Remarks, list_cutter
from bibcomb.refiners._names.plain_lists import UNUSUAL, plain_list_reader
from bibcomb.refiners._names.value import Name, Names, name_read, names_read

TOO_MANY_COMMAS = Problem("name-commas", "the name $name has more than two commas", SEPARATOR_HINT)
TRAILING_COMMA = Problem("name-commas", "the name $name ends with a comma", "remove the comma")

# The tokens. Hyphens and ties separate words even after a backslash, so `Pe\~na` is two.
JOINERS = "-~"
GAPS = BLANKS + JOINERS
token = alt(alt(chars_except(GAPS + ",{}"), braced).at_least(1), chars_in(GAPS), ",")

# The forms. A word is of class `l` if it is in lower case, and of class `U` otherwise.
hyphen = char_in(HYPHEN)
lower = seq(hyphen.optional(), "l")
upper = seq(hyphen.optional(), "U")
word = lower | upper
words = word.many()
comma = seq(hyphen.optional(), COMMA)
compound = seq(word, seq(ahead(hyphen), word).many())  # Morel-Petit

# The von part ends at the last word in lower case, but it never takes the last word of all.
von = seq(upper.many(), lower, ahead(word)).at_least(1)

first_von_last = seq(given(upper.many()), prefix(von), family(words))
first_last = seq(given(seq(compound, ahead(word)).many()), family(words))
von_last = seq(prefix(von.optional()), family(words))
# BibTeX complains of a third comma, and reads it and any later ones as blanks.
surplus = seq(
    hyphen.optional(), note(TOO_MANY_COMMAS, COMMA), given(words), seq(comma, given(words)).many()
)

name = alt(
    person(first_von_last, eof),
    person(first_last, eof),
    person(von_last, comma, given(words), eof),
    person(von_last, comma, suffix(words), comma, given(words), surplus.optional()),
)

# The case of a word is that of its first clue. A group is a clue only if it starts `{\`.
_clues = finder(alt(char_in(ascii_letters), braced))
# A command's name is of ASCII letters and all beyond ASCII. Negated, that compiles much faster.
_COMMAND_AND_LETTER = re.compile(r"\{\\([^\x00-@\[-`{-\x7f]*+)[^A-Za-z]*+(.?)")
_LETTER_COMMANDS = {"i", "j", "oe", "ae", "aa", "o", "l", "ss", "OE", "AE", "AA", "O", "L"}
_BLANK_RUN = re.compile(f"[{BLANKS}]+")


def _is_lower(text: str) -> bool:
    if "A" <= text[0] <= "Z":
        return False
    for clue in _clues(text):
        if special := _COMMAND_AND_LETTER.match(clue):
            command, letter = special.groups()
            return (command if command in _LETTER_COMMANDS else letter).islower()
        if clue[0] != "{":
            return clue.islower()
    return False


def _class_of(text: str) -> str:
    if text[0] in GAPS:
        return HYPHEN if text[0] == "-" else GAP
    return COMMA if text == "," else "l" if _is_lower(text) else "U"


def _as_kept(text: str) -> str:
    """BibTeX keeps only the first character of a gap, and makes each run of blanks one space."""
    if text[0] in GAPS:
        return text[0] if text[0] in JOINERS else " "
    return _BLANK_RUN.sub(" ", text) if "{" in text else text


def _class_if_usual(text: str) -> str:
    return UNUSUAL if text == "others" or text != _as_kept(text) else _class_of(text)


list_items = list_cutter(chars_except(BLANKS + "{}") | braced, BLANKS)
_tokens = finder(token)
_form_of = form_finder(name)
_read_if_plain = plain_list_reader(_tokens, _class_if_usual, _form_of)


def classic_names(text: str) -> Names:
    """Split a name list as BibTeX 0.99d does.

    Args:
        text: The value of a field such as `author`.

    Returns:
        The names. BibTeX's errors for surplus commas are in their `diagnostics`.

    Raises:
        ParseError: A brace has no partner.
    """
    if (plain := _read_if_plain(classic_names, text)) is not None:
        return plain
    remarks = Remarks(text, Severity.ERROR)
    names = [_read_name(item, offset, remarks) for offset, item in list_items(text)]
    others = bool(names) and names[-1].family == "others" and names[-1] == Name(family="others")
    if others:
        names.pop()
    return names_read(classic_names, text, names, others, tuple(remarks.made))


def _read_name(written: str, offset: int, remarks: Remarks) -> Name:
    trimmed = written.rstrip(GAPS + ",")
    tokens = _tokens(trimmed)
    form = _form_of("".join(map(_class_of, tokens)))
    assert form, "the grammar matches every shape that ends with a word"
    for problem, about in form.notes:
        remarks.add(problem, offset + sum(map(len, tokens[: about.start])), name=quote(written))
    if (place := written.find(",", len(trimmed))) >= 0:
        remarks.add(TRAILING_COMMA, offset + place, name=quote(written))
    parts = parts_of(form.people[0], [*map(_as_kept, tokens)])
    return name_read(classic_names, written or ",", *parts)
