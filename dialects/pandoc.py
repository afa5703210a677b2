"""pandoc 3.9, which Quarto and R Markdown use. One syntax error, and it reads no entry at all."""

import re

from attrs import evolve

from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, Schema, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    WHITESPACE,
    Grammar,
    Rule,
    absent,
    ahead,
    any_char,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    digits,
    eof,
    halt,
    refuse,
    regex,
    seq,
    string,
)
from bibcomb.meaning import MONTH_NAMES, Spacing, concatenate, squeeze
from bibcomb.refiners import judges_of, refiners_of

BLANK_AFTER_AT = Problem(
    "missing-type", '$tool takes no blank between "@" and the type', "remove the blank"
)
ROUND_BRACKETS = Problem(
    "missing-opener", "$tool does not read an item in round brackets", 'use "{" and "}" instead'
)
UNENDED_COMMENT = Problem(
    "bad-comment", '$tool fails on a "%" in the last line if no line end follows', "add a line end"
)
UNCLOSED_VALUE = evolve(error.UNCLOSED_VALUE, hint=r"count its braces and quotes, but not \{ or \}")
COMMA_IN_STRING = Problem(
    "unclosed-entry", "$tool takes one definition in an @string, and no comma", "remove the comma"
)

# Tokens
SPACE = re.sub("[\x1c-\x1f\x85\u2028\u2029]", "", WHITESPACE)
remark = seq("%", chars_except("\n", least=0), ahead("\n")).text().named("line_comment")
gap = (chars_in(SPACE) | remark.rare()).many().text().named("gap")


def word(char: Rule[str]) -> Rule[str]:
    """A run of such characters. pandoc deletes every CR before it reads, even inside a word."""
    return char.at_least(1).joined_by(chars_in("\r")).text()


name = word(regex(r"[\w+\-:]"))
key = word(regex(r"[\w!$&'()+*\-./:;=?@\[\]`]")).named("key")
letters = word(regex("[A-Za-z]") | any_char.where(str.isalpha))

# Values. A backslash hides the next character, and whatever is bare is a macro, even `1--2`.
braced = delimited("{", "}", escaped='{}"\\')
balanced_quotes = delimited('"', '"', escaped='{}"\\')
inside_quotes = (chars_except('"{\\') | seq("\\", any_char) | braced).many().text()
any_quotes = seq('"', inside_quotes, string('"').expect(UNCLOSED_VALUE))  # may hold a lone "}"
sound_literal = braced.part("braced") | balanced_quotes.part("quoted")
literal = sound_literal | any_quotes.part("quoted").stepwise()
piece = literal | seq(digits, absent(name)).part("number") | name.part("macro")
part = piece.named("value_part") | seq(ahead("{"), halt(UNCLOSED_VALUE))
parts = seq(part, seq(gap, "#", gap, part.expect(error.MISSING_VALUE)).many())
no_parts = ahead(char_in(",}")).stepwise()
value = (parts | no_parts).expect(error.MISSING_VALUE).node(Value)

# Items
before_brace = seq(gap, refuse(ahead("("), ROUND_BRACKETS))
opener = seq(before_brace, string("{").expect(error.MISSING_OPENER), gap)
equals = seq(gap, string("=").named("equals").expect(error.MISSING_EQUALS), gap)
assignment = seq(name.named("field_name").role("name"), equals, value)
comma = seq(gap, ",", gap)
still_open = refuse(seq(comma | gap, ahead(eof | "@")), error.UNCLOSED_ITEM)
no_closer = seq(still_open, refuse(comma, error.MISSING_NAME), gap, halt(error.MISSING_COMMA))


def reserved(*words: str) -> Rule[object]:
    """One of these words in any letter case, and with any CRs."""
    spellings = "|".join("\r*".join(each) for each in words)
    return seq(regex(f"(?ai:{spellings})\r*"), absent(letters)).text()


# An "@string" that goes on with a key and a comma is an entry of that type.
string_word = seq(reserved("string"), absent(seq(gap, "{", gap, key, gap, ",")))
entry = seq(
    absent(reserved("comment", "preamble") | string_word),
    letters.role("type"),
    opener,
    key.role("key").expect(error.MISSING_KEY),
    ahead(comma).expect(error.MISSING_COMMA_AFTER_KEY),
    seq(comma, assignment.node(Field)).many(),
    seq(comma | gap, "}") | no_closer,
).node(Entry)
definition = seq(assignment.expect(error.MISSING_NAME), gap, refuse(ahead(","), COMMA_IN_STRING))
closer = string("}").expect(error.UNCLOSED_ITEM)
macro = seq(string_word, opener, definition, closer).node(StringDef)

# pandoc passes over a preamble as it does over a comment, so one that holds no value is a comment.
blanks = chars_in(SPACE, least=0)
sound_value = sound_literal.joined_by(seq(blanks, "#", blanks)).node(Value)
preamble = seq(reserved("preamble"), gap, "{", blanks, sound_value, blanks, "}").node(Preamble)
any_text = seq(before_brace, braced.part("braced").expect(error.BAD_COMMENT))
comment = seq(reserved("comment") | reserved("preamble").stepwise(), any_text).node(Comment)

at_sign = seq(regex("@\r*"), refuse(ahead(char_in(SPACE)), BLANK_AFTER_AT))
item = seq(at_sign, (entry | macro | preamble | comment).expect(error.MISSING_TYPE))
junk = seq((remark | char_except("@%")).many().text(), absent("%").expect(UNENDED_COMMENT))

# Meaning
_needs_lines = re.compile(r"%|\n[ \t\r]*+\n|\\[A-Za-z]++[ \t\r]*+\n").search


def without_cr(text: str) -> str:
    return text.replace("\r", "")


def fold(text: str) -> str:
    return without_cr(text).lower()


def join_field(*pieces: str) -> str:
    """Line ends stay where they end a comment, a paragraph or a command."""
    text = "".join(pieces)
    return without_cr(text) if "\n" in text and _needs_lines(text) else squeeze(text)


dialect = Dialect(
    name="pandoc",
    aliases=("quarto",),
    description="pandoc 3.9, which Quarto and R Markdown use",
    grammar=Grammar(junk=junk, item=item),
    stops_at_error=True,
    encodings="utf-8",
    fold_name=fold,
    fold_macro=fold,
    spell_key=without_cr,
    repeated_keys="last",
    repeated_fields="last",
    macros={month: month for month in MONTH_NAMES},
    undefined_macros="name",
    numeric_macros=True,
    spacing=Spacing(field=join_field, macro=concatenate),
    judges=judges_of("pandoc"),
    inheritance=evolve(
        Schema.named("biblatex"),
        empty_is_absent=False,
        aliases=False,
        merges_dates=False,
        xdata_overwrites=False,
    ),
    feeds_latex=False,
    refiners=refiners_of("pandoc"),
)
