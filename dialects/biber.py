"""biber 2.18. `%` starts a comment, and a single error means that it writes no bibliography."""

import re
from unicodedata import normalize

from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    CONTROLS,
    DIGITS,
    Grammar,
    Rule,
    absent,
    ahead,
    braced,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    digits,
    eof,
    halt,
    is_balanced,
    keyword,
    quoted,
    refuse,
    regex,
    seq,
    string,
)
from bibcomb.meaning import (
    MONTH_NUMBERS,
    Declarations,
    Spacing,
    Veto,
    ascii_lower,
    nfc,
    unfold_lines,
)
from bibcomb.refiners import judges_of

VANISHES = Problem(
    "dropped-characters",
    "$tool drops $text here: outside a value, it skips this sign and the character after it",
    "keep backslashes and apostrophes out of keys and names",
).as_warning()
NO_ITEM = Problem(
    "no-items",
    '$tool fails on a file that has an "@" but no entry',
    "add an entry, or remove the commented-out ones",
)
BREAKS_PREAMBLE = Problem(
    "quote-in-preamble",
    "$tool puts a preamble between quotes and reads it again, which fails on the quote in this one",
    'put braces around the quote: {"}',
)
BREAKS_VALUE = Problem(
    "char-is-brace",
    r"$tool turns \char into a brace in $field and reads the value again, which then fails",
    r"write \textbraceleft or \textbraceright",
)
CRASHES = Problem(
    "bad-character", "$tool crashes on the NUL character in $field", "remove the character"
)

# Tokens
LINE_ENDS = "\n\r\f\v\x85\u2028\u2029"
SPACE = LINE_ENDS + " \t"
ILLEGAL = "".join(char for char in CONTROLS if char not in SPACE) + "\x7f\\'"
NOT_IN_NAMES = SPACE + ILLEGAL + '"#%(),={}'

remark = seq("%", chars_except(LINE_ENDS, least=0)).text().named("line_comment")
# The lexer skips a character that it does not know, and the byte after it too.
vanishing = seq(char_in(ILLEGAL), regex(r"\r\n|[\x00-\x7f]|")).warn(VANISHES)
gap = (chars_in(SPACE) | remark.rare() | vanishing).many().named("gap")

name_char = char_except(NOT_IN_NAMES)
word = chars_except(NOT_IN_NAMES)
number = seq(digits, absent(name_char)).text()
name = seq(absent(char_in(DIGITS)), word).text()


def symbol(sign: Rule[object] | str) -> Rule[object]:
    return seq(gap, sign)


def reserved(*words: str) -> Rule[object]:
    return seq(keyword(*words), absent(name_char)).text()


# Values. A backslash escapes nothing, and whatever is not a number is a macro, even `12--15`.
piece = braced.part("braced") | quoted.part("quoted") | number.part("number") | word.part("macro")
unclosed_piece = seq(ahead(char_in('{"')), halt(error.UNCLOSED_VALUE))
part = (piece.named("value_part") | unclosed_piece).expect(error.MISSING_VALUE)
value = part.joined_by(seq(symbol("#"), gap)).node(Value)

# Items. The two brackets need not match.
opener = symbol(char_in("{(")).expect(error.MISSING_OPENER)
closer = symbol(char_in("})"))
trailing_comma = symbol(",").optional()
next_item = ahead(symbol(eof | seq("@", word.optional(), gap, char_in("{("))))
unclosed = seq(next_item, halt(error.UNCLOSED_ITEM))

equals = symbol(string("=").named("equals")).expect(error.MISSING_EQUALS)
assignment = seq(name.named("field_name").role("name"), equals, gap, value)
field = seq(symbol(","), refuse(next_item, error.UNCLOSED_ITEM), gap, assignment.node(Field))
no_field = seq(symbol(","), gap, halt(error.MISSING_NAME))
end_of_fields = (seq(trailing_comma, closer) | unclosed | no_field).expect(error.MISSING_COMMA)


def entry_with(key: Rule[object]) -> Rule[object]:
    return seq(
        absent(reserved("comment", "preamble", "string") | number),
        word.role("type"),
        opener,
        symbol(key.named("key").role("key").expect(error.MISSING_KEY)),
        ahead(symbol(",")).expect(error.MISSING_COMMA_AFTER_KEY),
        field.many(),
        end_of_fields,
    ).node(Entry)


# biber writes each item out and reads it again. Two definitions do not survive that, and nor do
# unbalanced braces in @comment(...).
definition = symbol(assignment) << trailing_comma
end = closer.expect(error.UNCLOSED_ITEM)
macro_body = seq(definition, end) | closer | symbol(halt(error.MISSING_NAME))
in_parentheses = delimited("(", ")", brackets="()").where(is_balanced)
comment_body = symbol((braced | in_parentheses).part("braced")).expect(error.BAD_COMMENT)

macro = seq(reserved("string"), opener, macro_body).node(StringDef)
preamble = seq(reserved("preamble"), opener, gap, value, end).node(Preamble)
comment = seq(reserved("comment"), comment_body).node(Comment)


def item_with(key: Rule[object]) -> Rule[object]:
    kinds = comment | preamble | macro | entry_with(key)
    return seq("@", gap, kinds.expect(error.MISSING_TYPE))


# The file. `%` starts a comment only where a word could start, and a last `@` is never seen.
field_like = regex(r'[A-Za-z][\w-]*+[ \t]*+=[ \t]*+[{"]')
stray_field = absent(field_like) | ahead(field_like).warn(error.STRAY_FIELD)
prose = chars_in(SPACE) | remark | regex(r"\A\ufeff") | chars_except(SPACE + "@") | seq("@", eof)
only_prose = seq(regex(r"\A"), ahead(seq(prose.many(), eof)), chars_except("@", 0), ahead("@"))
junk = seq(
    refuse(only_prose, NO_ITEM),
    regex(r"(?:,(?=\s))?"),
    chars_in(SPACE, least=0),
    stray_field,
    prose.many().text(),
)

# Meaning
LISTS_OF_BODIES = ("institution", "organization", "origpublisher", "publisher", "school")
_SPACES = re.compile("   *")


def join_macro(*pieces: str) -> str:
    return nfc(_SPACES.sub(" ", "".join(map(unfold_lines, pieces))))


def join_field(first: str = "", *more: str) -> str:
    text = first + "".join(more) if more else first
    # Most values have nothing to unfold, and a search for one character is the quickest test.
    if not (
        "\n" in text or "\t" in text or "\r" in text or "\f" in text or "\v" in text or "  " in text
    ):
        if text.isascii():
            return text.strip(" ")
        if not ("\x85" in text or "\u2028" in text or "\u2029" in text):
            return normalize("NFC", text).strip(" ")
    text = join_macro(first, *more).strip(" ")
    return join_macro(text).strip(" ") if "\t" in text else text  # it reads each value twice


def judge_preamble(text: str) -> Problem | None:
    if '"' not in text:
        return None
    rewritten = f'"{text}"'
    plain = (quoted | digits | word).joined_by(regex(" *# *"))
    return None if plain(rewritten, 0).index == len(rewritten) else BREAKS_PREAMBLE


def judge_char(field_name: str, text: str) -> Problem | None:
    if field_name in ("doi", "eprint", "file", "url", "verba", "verbb", "verbc"):
        return None
    text = re.sub(r"""\\char(?:"0*7[Bb](?![0-9A-Fa-f])|'0*173(?!\d)|123(?!\d))""", "{", text)
    text = re.sub(r"""\\char(?:"0*7[Dd](?![0-9A-Fa-f])|'0*175(?!\d)|125(?!\d))""", "}", text)
    return None if is_balanced(text) else BREAKS_VALUE


dialect = Dialect(
    name="biber",
    aliases=("biblatex",),
    description="biber 2.18, the backend of biblatex",
    grammar=Grammar(junk=junk, item=item_with(key=word)),
    stops_at_error=True,
    encodings="utf-8",
    fold_name=lambda text: nfc(text).lower(),
    fold_macro=lambda text: ascii_lower(nfc(text)),
    spell_key=nfc,
    repeated_keys="first",
    repeated_fields="last",
    macros=MONTH_NUMBERS,
    undefined_macros="empty",
    spacing=Spacing(field=join_field, macro=join_macro, preamble=join_field),
    vetoes=(Veto(r"\char", judge_char), Veto("\0", lambda _name, _text: CRASHES)),
    judge_preamble=judge_preamble,
    judges=judges_of("biber"),
    inheritance="biblatex",
    data_model="biblatex",
    declarations=Declarations(fields=dict.fromkeys(LISTS_OF_BODIES, "literals")),
)
