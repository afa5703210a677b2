"""BibTeX 0.99d. It has no comments, an error undoes nothing, and it resumes at the next `@`."""

from collections.abc import Callable

from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    BLANKS,
    CONTROLS,
    DIGITS,
    Grammar,
    Rule,
    absent,
    ahead,
    alt,
    braced,
    char_except,
    char_in,
    chars_except,
    chars_in,
    digits,
    eof,
    halt,
    keyword,
    quoted,
    refuse,
    regex,
    rest,
    seq,
    string,
)
from bibcomb.refiners import Refiners, classic_names

SWALLOWS_NEXT_ENTRY = Problem(
    "unclosed-entry",
    "the entry $key is not closed, so $tool takes the next one for a field and loses it",
    'add "}" after the last field of $key',
)
PERCENT_IS_NO_COMMENT = Problem(
    "percent-in-entry",
    '"%" starts no comment in $tool, which skips the rest of the entry',
    "move the remark out of the entry",
)

# Tokens
NOT_IN_NAMES = CONTROLS + " \"#%'(),={}"
remark = alt().named("line_comment")  # BibTeX has none, so this never matches
gap = (chars_in(BLANKS) | remark).many().text().named("gap")
identifier = seq(absent(char_in(DIGITS)), chars_except(NOT_IN_NAMES)).text()
not_at_end = refuse(seq(gap, eof), error.UNCLOSED_ITEM)
no_comment = refuse(ahead("%"), PERCENT_IS_NO_COMMENT)


def followed_by(chars: str, problem: Problem) -> Rule[object]:
    """An identifier that runs into any other character than a blank or these is not used."""
    return refuse(ahead(char_except(BLANKS + chars)), problem)


def word(text: str) -> Rule[object]:
    return seq(keyword(text), absent(char_except(NOT_IN_NAMES))).text()


# Values. A backslash escapes nothing, so an open one runs to a surplus `}` or the end of the file.
unclosed_braces = seq("{", rest, halt(error.UNCLOSED_VALUE))
unclosed_quotes = seq(
    '"',
    (chars_except('"{}') | braced).many(),
    refuse(ahead("}"), error.UNBALANCED_BRACES),
    rest,
    halt(error.UNCLOSED_VALUE),
)
literal = braced.part("braced") | quoted.part("quoted") | digits.part("number")


def value(closer: str) -> Rule[object]:
    macro = seq(identifier.part("macro"), followed_by(",#" + closer, error.MISSING_COMMA))
    piece = (literal | macro).named("value_part")
    part = (piece | unclosed_braces | unclosed_quotes).expect(error.MISSING_VALUE)
    # A value counts once any character is seen after it, whatever that is.
    return seq(part.joined_by(seq(gap, "#", gap)), not_at_end).node(Value)


# Items
equals_sign = string("=").named("equals")
field_name = identifier.named("field_name")
name_ends = refuse(absent(char_in(BLANKS) | remark | equals_sign | eof), error.MISSING_EQUALS)
name = seq(field_name.role("name"), name_ends)
equals = seq(gap, equals_sign.expect(error.MISSING_EQUALS), gap)
next_entry = seq(ahead("@"), identifier, gap, ahead(char_in("{(")))


def entry_body(closer: str) -> Rule[object]:
    # A key ends at a comma or a blank, so `)` may be part of it, even in @misc(...).
    key = chars_except(BLANKS + "," + closer.strip(")"), least=0).named("key").role("key")
    field = seq(refuse(next_entry, SWALLOWS_NEXT_ENTRY), name, equals, value(closer)).node(Field)
    no_field = seq(",", gap, not_at_end, no_comment, halt(error.MISSING_NAME))
    unclosed = refuse(ahead(eof | "@"), error.UNCLOSED_ITEM)
    no_comma = seq(unclosed, no_comment, halt(error.MISSING_COMMA))
    return seq(
        not_at_end,
        key,
        refuse(seq(gap, ahead(char_except(BLANKS + "," + closer))), error.MISSING_COMMA_AFTER_KEY),
        seq(gap, ",", gap, field).many(),
        gap,
        seq(",", gap, closer) | closer | no_field | no_comma,
    )


def string_body(closer: str) -> Rule[object]:
    # The macro exists as soon as its name is accepted.
    accepted = seq(field_name, name_ends).role("name")
    return seq(accepted.expect(error.MISSING_NAME), equals, preamble_body(closer))


def preamble_body(closer: str) -> Rule[object]:
    return seq(value(closer), gap, string(closer).expect(error.UNCLOSED_ITEM))


def bracketed(body: Callable[[str], Rule[object]]) -> Rule[object]:
    either = seq("{", gap, body("}")) | seq("(", gap, body(")"))
    return gap >> either.expect(error.MISSING_OPENER)


# `@comment` is only a word: what follows it is junk, so an entry "inside" it is read.
after_word = ahead(char_in(BLANKS + "{(") | eof).expect(error.MISSING_OPENER)
comment = seq(word("comment"), after_word).node(Comment)
preamble = seq(word("preamble"), bracketed(preamble_body)).node(Preamble)
macro = seq(word("string"), bracketed(string_body)).node(StringDef)
reserved = word("comment") | word("preamble") | word("string")
entry = seq(absent(reserved), identifier.role("type"), bracketed(entry_body)).node(Entry)
item = seq("@", gap, (comment | preamble | macro | entry).expect(error.MISSING_TYPE))

# The file
field_like = regex(r'[A-Za-z][\w-]*+[ \t]*+=[ \t]*+[{"]')
stray_field = absent(field_like) | ahead(field_like).warn(error.STRAY_FIELD)
prose = (remark | char_except("@")).many().text()
junk = seq(chars_in(BLANKS + ",", least=0), stray_field, prose)
up_to_blank_line = regex(r"(?:[^@ \t\r\n]++|[ \t]*+(?>\r\n?|\n|)[ \t]*+(?=[^@ \t\r\n]))*")


def start_of_last_line(text: str) -> int:
    """BibTeX tests for the end of the file between items, with the last line already loaded."""
    return max(text.rfind("\n", 0, len(text) - 1), text.rfind("\r", 0, len(text) - 1)) + 1


dialect = Dialect(
    name="bibtex",
    aliases=("strict",),
    tool="BibTeX",
    description="BibTeX 0.99d",
    grammar=Grammar(
        junk=junk,
        item=item,
        skip=up_to_blank_line,
        keeps_partial=True,
        horizon=start_of_last_line,
    ),
    encodings="8-bit",
    key_case="ignored",
    repeated_keys="abandon",
    repeated_fields="first",
    undefined_macros="empty",
    macros_see_themselves=False,
    inheritance="bibtex",
    data_model="bibtex",
    refiners=Refiners(names=classic_names),
)
