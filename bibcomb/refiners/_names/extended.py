"""Names as biber reads them: much like BibTeX's, or as `family=Dam, given=Joost`.

biber decodes TeX and then splits. Here the TeX stays, so the grammar knows what decoding does.
"""

import re
import unicodedata

from bibcomb._core.diagnostics import ParseError, Problem, quote
from bibcomb.combinators import (
    Rule,
    absent,
    ahead,
    alt,
    braced,
    char_in,
    chars_except,
    chars_in,
    eof,
    finder,
    refusal,
    regex,
    rest,
    seq,
)
from bibcomb.meaning import unfold_lines
from bibcomb.refiners._names.forms import (
    COMMA,
    GAP,
    family,
    form_finder,
    given,
    note,
    parts_of,
    person,
    prefix,
    suffix,
)
from bibcomb.refiners._names.letters import (
    SMALL_LETTER_COMMANDS,
    UNICODE_BLANKS,
    accent,
    blank,
    blanks,
    letter,
    letter_command,
    named_accent,
    punctuation_command,
)
from bibcomb.refiners._names.lists import (
    SEPARATOR_HINT,
    Remarks,
    list_cutter,
    tidy,
)
from bibcomb.refiners._names.options import NAME_KEYS, REPEATED_KEY, list_option, name_of_pairs
from bibcomb.refiners._names.plain_lists import UNUSUAL, plain_list_reader
from bibcomb.refiners._names.value import PARTS, Name, Names, name_read, names_read

EMPTY = Problem("empty-name", 'there is no name between "and" and "and"', "remove one of them")
ZERO = Problem("empty-name", "the name 0 counts as empty, which loses the entry", "remove it")
TOO_MANY_COMMAS = Problem("bad-name", "the name $name has more than two commas", SEPARATOR_HINT)
DOUBLED_COMMA = Problem("bad-name", "the name $name has two commas in a row", "remove one of them")
NO_FAMILY = Problem("bad-name", "the name $name starts with a comma", "add the family name")
BLANK_PART = Problem("bad-name", "the part $part holds only blanks", "remove it")
STRAY_QUOTE = Problem(
    "name-part-ignored",
    "the name $name is read as empty, because of a quotation mark",
    'quotation marks go round a whole pair, as in "family=Salt, Pepper"',
)
IGNORED = Problem(
    "name-part-ignored",
    "$piece is left out of the name",
    'write key=value with no blank before "=", and quote a pair that holds a comma',
)

# As in TeX, a blank after these commands ends no word: `Bj\o rn`, `Fran\c cois`, `Gro\ss and`.
command_and_blanks = alt(
    seq(letter_command | punctuation_command, blanks),
    seq(accent, blanks, ahead(letter | letter_command)),
    seq(named_accent, blanks, ahead("{")),
)
command = seq(ahead(regex(r"\\.[A-Za-z]*+\s")), command_and_blanks)

_items = list_cutter(alt(chars_except(" {}\\"), braced, command, "\\"), " ")

# The tokens of the simple format. Ties and hyphens do not separate words.
gap = alt(blanks, seq("\\", blank)).at_least(1)
piece = alt(chars_except(UNICODE_BLANKS + ",{}\\"), braced, command, "\\" >> absent(blank))
token = alt(piece.at_least(1), gap, ",")

# Its forms. A word is of class `l` if it is in lower case, and of class `U` otherwise.
word = char_in("lU")
words = word.many()
end = seq(chars_in(COMMA, least=0), eof)  # commas at the end are ignored

# The von part is the first run of words in lower case, but it never takes the last word of all.
von = seq("l", ahead(word)).many()
von_last = seq(prefix(von), family(words))
first = given(seq("U", ahead(word)).many())

name = alt(
    note(NO_FAMILY, chars_in(COMMA), word, rest),
    note(DOUBLED_COMMA, word, words, COMMA, COMMA, COMMA | eof, rest),
    person(first, von_last, end),
    person(von_last, COMMA, given(words), end),
    person(von_last, COMMA, suffix(words), seq(COMMA, given(words)).many()),
)

# What the first character of a word becomes. Braces go only from round one accented letter.
base = alt(letter, letter_command << regex(r"(?:\{\}|\s+)?"))
accented = accent >> alt("{" >> base << "}", blanks.optional() >> base)
first_letter: Rule[str] = alt("{" >> accented << "}", accented, letter_command)
_closing = finder(seq(alt(seq("{", accented, "}"), accented, seq(letter_command, "{}")), eof))
_CHAR_CODE = re.compile(r"""\\char(?:"([0-9A-Fa-f]{1,5})|'([0-7]{1,6})|([0-9]{1,6}))""")
# biber's table of small letters is from 2012. These are younger, or became small since.
_UNKNOWN_SMALL = re.compile(
    "[\u0529-\u052f\u0560\u0588\u10d0-\u13fd\u1c80-\u1c8f\u2c5f\ua699-\ua69b\ua794-\ua79f"
    "\ua7af-\ua7f6\uab30-\uabbf\U000104d8-\U0001d3ff\U0001df00-\U0010ffff]"
)

# The extended format is one record of CSV, in which braces mean nothing.
diaeresis = seq('\\"', ahead(alt(seq("{", base, "}"), seq(blanks.optional(), base))))
padding = chars_in(" \t", least=0)
in_quotes = seq('"', alt(chars_except('"\\'), '""', diaeresis, "\\").many().text(), '"')
cell: Rule[str] = padding >> alt(
    (in_quotes << padding).map(lambda texts: texts[1].replace('""', '"')),
    alt(chars_except(',"\\'), diaeresis, "\\").many().text().map(lambda text: text.rstrip(" \t")),
)
record = cell.text().joined_by(",")

_PAIR_AHEAD = re.compile(rf"(?:{'|'.join(PARTS)})\s*=")


def _class_of(text: str) -> str:
    if text[0] in UNICODE_BLANKS or (text[0] == "\\" and text[1:] and text[1] in UNICODE_BLANKS):
        return GAP
    return COMMA if text == "," else "l" if _is_lower(text) else "U"


def _class_if_usual(text: str) -> str:
    hides_comma = "," in text and text != ","
    is_unusual = hides_comma or "others" in text.lower() or text == "0" or "=" in text
    return UNUSUAL if is_unusual else _class_of(text)


_tokens = finder(token)
_form_of = form_finder(name)
_read_if_plain = plain_list_reader(_tokens, _class_if_usual, _form_of)


def extended_names(text: str) -> Names:
    """Split a name list as biber 2.18 does.

    Args:
        text: The value of a field such as `author`.

    Returns:
        The names. Their `diagnostics` say what biber leaves out of an extended name.

    Raises:
        ParseError: biber fails on the list (`bad-name`), or drops its entry (`empty-name`).
    """
    if (plain := _read_if_plain(extended_names, text)) is not None:
        return plain
    remarks = Remarks(text)
    names: list[Name] = []
    options: dict[str, str] = {}
    others = False
    spaced = unfold_lines(text)
    for offset, item in _items(spaced):
        if not item:
            raise refusal(EMPTY, text, offset)
        if item == "0":
            raise refusal(ZERO, text, offset)
        if option := list_option(item):
            options.update([option])
            continue
        read = _extended_name if "=" in item and _PAIR_AHEAD.search(item) else _simple_name
        found = read(item, offset, remarks)
        if _is_others(found, item):
            others = True
        else:
            names.append(found)
    if not names or not spaced.strip(" \t"):
        names, others = [], False
    diagnostics, listed = tuple(remarks.made), tuple(sorted(options.items()))
    return names_read(extended_names, text, names, others, diagnostics, listed)


def _is_others(name: Name, written: str) -> bool:
    whole = " ".join(filter(None, (name.given, name.prefix, name.family, name.suffix))).lower()
    # A simple name loses all braces from round the whole of it, and one pair from round a part.
    bare = written.strip("{}" + UNICODE_BLANKS).lower()
    return "others" in (whole, bare) or (whole == "{others}" and "=" not in written)


def _simple_name(written: str, offset: int, remarks: Remarks) -> Name:
    if written.count(",") > 1:
        _count_commas(written, offset, remarks.text)
    tokens = _tokens(written)
    form = _form_of("".join(map(_class_of, tokens)))
    assert form, "the grammar matches every shape"
    for problem, _ in form.notes:
        place = offset + (written.rindex(",") if problem is DOUBLED_COMMA else 0)
        raise refusal(problem, remarks.text, place, name=quote(written))
    first, von, last, junior = map(tidy, parts_of(form.people[0], tokens))
    return name_read(extended_names, written, first, von, last, junior)


def _count_commas(written: str, offset: int, text: str) -> None:
    """Braces hide no comma from biber's count, unless the name starts and ends with a brace."""
    is_wrapped = written[0] + written[-1] == "{}"
    if is_wrapped and not (first_letter(written, 0).status or _closing(written)):
        return
    if len(pieces := written.split(",", 3)) > 3:
        place = offset + len(written) - len(pieces[3]) - 1
        raise refusal(TOO_MANY_COMMAS, text, place, name=quote(written))
    if ",," in written:
        raise refusal(DOUBLED_COMMA, text, offset + written.index(",,"), name=quote(written))


def _is_lower(token: str) -> bool:
    """Is the very first character a small letter, once TeX is decoded?"""
    first = token[0]
    if first in "\\{":
        if code := _CHAR_CODE.match(token):
            hexadecimal, octal, decimal = code.groups()
            first = chr(
                int(hexadecimal, 16) if hexadecimal else int(octal or decimal, 8 if octal else 10)
            )
        elif (found := first_letter(token, 0)).status:
            first = found.value
            if first[0] == "\\":
                return first in SMALL_LETTER_COMMANDS
    return unicodedata.category(first) == "Ll" and not _UNKNOWN_SMALL.match(first)


def _extended_name(written: str, offset: int, remarks: Remarks) -> Name:
    found: dict[str, str] = {}
    try:
        pieces = record.read(written)
    except ParseError as error:
        remarks.add(STRAY_QUOTE, offset + error.diagnostics[0].offset, name=quote(written))
        pieces = []
    for piece in pieces:
        pair = cell.read(piece)
        # The value is what follows the last `=` that has anything after it.
        key, _, value = pair[:-1].rpartition("=")
        key, value = key.lower(), tidy(value + pair[-1:]).strip(" ")
        place = offset + len(piece) - len(piece.lstrip())
        if key in PARTS and not value:
            raise refusal(BLANK_PART, remarks.text, place, part=quote(key))
        if key in NAME_KEYS:
            if key in found:
                remarks.add(REPEATED_KEY, place, part=quote(key), lost=quote(found[key]))
            found[key] = value
        elif pair:
            remarks.add(IGNORED, place, piece=quote(pair))
        offset += len(piece) + 1
    return name_of_pairs(extended_names, written, found)
