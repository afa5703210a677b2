"""pybtex 0.26, which Sphinx uses. Its grammar is nearly BibTeX's, but it stops at any error."""

from collections.abc import Callable
from itertools import accumulate

from attrs import evolve

from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, Schema, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    Grammar,
    Rule,
    absent,
    ahead,
    alt,
    braced,
    char_except,
    char_in,
    digits,
    eof,
    halt,
    keyword,
    quoted,
    refuse,
    regex,
    seq,
    string,
)
from bibcomb.meaning import Spacing, concatenate
from bibcomb.refiners import judges_of, refiners_of

PERCENT_IS_NO_COMMENT = Problem(
    "percent-in-entry",
    '"%" starts no comment in $tool, which fails on it inside an entry',
    "move the remark out of the entry",
)
TOO_DEEP = Problem(
    "bad-value", "$tool fails on braces nested more than 100 deep in $field", "remove some of them"
)
REPEATED_KEY = Problem(
    "repeated-key",
    "the key $key was used before, in this or another letter case, so $tool fails "
    "(Sphinx only warns, but loses every later entry)",
    "give one of the two entries another key",
)
REPEATED_FIELD = Problem(
    "repeated-field",
    "the field $field is repeated in $key, so $tool fails "
    "(Sphinx only warns, but loses every later entry)",
    "merge the values, or remove one of them",
)

# Tokens. Names are ASCII, and blanks are all that Python takes for white space.
remark = alt().named("line_comment")  # pybtex has none, so this never matches
gap = (regex(r"\s++") | remark).many().text().named("gap")
name_char = regex(r"[A-Za-z0-9@!$&*+\-./:;<>?\[\\\]^_`|~\x7f]")
name = seq(absent(digits), name_char.at_least(1)).text()


def word(*words: str) -> Rule[object]:
    return seq(keyword(*words), absent(name_char)).text()


def is_too_deep(text: str) -> bool:
    depths = accumulate(1 if char == "{" else -1 for char in text if char in "{}")
    return max(depths, default=0) > 100


# Values. A backslash escapes nothing.
too_deep = refuse(ahead((braced | quoted).where(is_too_deep)), TOO_DEEP)
literal = braced.part("braced") | quoted.part("quoted") | digits.part("number")
piece = (literal | name.part("macro")).named("value_part")
unclosed_value = seq(ahead(char_in('{"')), halt(error.UNCLOSED_VALUE))
part = seq(too_deep, (piece | unclosed_value).expect(error.MISSING_VALUE))
value = part.joined_by(seq(gap, "#", gap)).node(Value)

# Items
equals = seq(gap, string("=").named("equals").expect(error.MISSING_EQUALS), gap)
assignment = seq(name.named("field_name").role("name"), equals, value)
next_item = ahead(seq(gap, eof | seq(ahead("@"), name, gap, char_in("{("))))
still_open = refuse(next_item, error.UNCLOSED_ITEM)
field = seq(still_open, gap, assignment.node(Field))
commas = seq(gap, ",").at_least(1).text()
no_closer = seq(
    still_open,
    refuse(seq(commas.optional(), gap, ahead("%")), PERCENT_IS_NO_COMMENT),
    refuse(seq(commas, gap), error.MISSING_NAME),
    halt(error.MISSING_COMMA),
)


def entry_body(closer: str) -> Rule[object]:
    # A key ends at a comma or a blank, so `)` may be part of it, even in @misc(...).
    key = regex(rf"[^\s,{closer.strip(')')}]++").named("key").role("key")
    return seq(
        key.expect(error.MISSING_KEY),
        field.stepwise().optional(),  # the comma after the key may be left out
        seq(commas, field).many(),
        seq(commas.optional(), gap, closer) | no_closer,
    )


def closed(rule: Rule[object]) -> Callable[[str], Rule[object]]:
    return lambda closer: seq(rule, gap, string(closer).expect(error.UNCLOSED_ITEM))


def bracketed(body: Callable[[str], Rule[object]]) -> Rule[object]:
    either = seq("{", gap, body("}")) | seq("(", gap, body(")"))
    return gap >> either.expect(error.MISSING_OPENER)


# What follows the opener of `@comment` is junk, so an entry "inside" it is read.
opener_ahead = ahead(seq(gap, char_in("{("))).expect(error.BAD_COMMENT)
comment = seq(word("comment"), opener_ahead).node(Comment)
preamble = seq(word("preamble"), bracketed(closed(value))).node(Preamble)
definition = assignment.expect(error.MISSING_NAME)
macro = seq(word("string"), bracketed(closed(definition))).node(StringDef)
entry_type = seq(absent(word("comment", "preamble", "string")), name.role("type"))
entry = seq(entry_type, bracketed(entry_body)).node(Entry)
item = seq("@", gap, (comment | preamble | macro | entry).expect(error.MISSING_TYPE))
junk = (remark | char_except("@")).many().text()


def join_words(*pieces: str) -> str:
    return " ".join("".join(pieces).split())


dialect = Dialect(
    name="pybtex",
    aliases=("sphinx",),
    description="pybtex 0.26, which Sphinx uses",
    grammar=Grammar(junk=junk, item=item),
    stops_at_error=True,
    encodings="utf-8",
    key_case="ignored-unicode",
    repeated_keys="first",
    repeated_fields="first",
    undefined_macros="error",
    spacing=Spacing(field=join_words, macro=concatenate, preamble=join_words),
    judges=evolve(judges_of("pybtex"), problems=(REPEATED_KEY, REPEATED_FIELD)),
    inheritance=Schema(empty_is_absent=False),
    data_model="bibtex",
    feeds_latex=False,
    refiners=refiners_of("pybtex"),
)
