"""parsebib 4.3, for Emacs. It finds an item's end first, then takes what it can from inside."""

import re
from collections.abc import Callable

import parsy

from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    Grammar,
    Rule,
    absent,
    ahead,
    alt,
    any_char,
    braced,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    digits,
    eof,
    halt,
    keyword,
    nothing,
    refuse,
    regex,
    rest,
    seq,
    string,
)
from bibcomb.meaning import MONTH_NAMES, Spacing, as_written, concatenate

BAD_TYPE = Problem(
    "bad-type", '$tool cannot read a type with "+", "*", "?" or "[...]" in it', "rename the type"
)
NOT_FIRST_ON_LINE = Problem(
    "ignored-item",
    '$tool passes over $text, as its "@" is not first on the line',
    "start each item on a line of its own",
).as_warning()
NO_KEY = Problem(
    "missing-key",
    "$tool finds no key and comma here, so it leaves the key empty and skips to the next comma",
    error.MISSING_KEY.hint,
).as_warning()
DROPPED = Problem(
    "dropped-text",
    "$tool reads no further in this item, and drops $text",
    "write name = {value}, or move this out of the item",
).as_warning()
REMARK = Problem(
    "percent-in-entry",
    '"%" starts no comment in $tool, which may take $text for part of the value',
    "move the remark out of the entry",
).as_warning()
RUNS_ON = Problem(
    "unclosed-value",
    "the item ends before this quote is closed, so $tool reads on into what follows",
    "close the quote, or balance the braces inside it",
).as_warning()
NO_COMMA = Problem(
    "missing-comma",
    "a comma is missing before $found, which $tool may take for part of the value before it",
    "add a comma after the value",
).as_warning()

# Tokens. Emacs turns every line end into LF when it loads a file.
BLANKS = " \t\n\r\f"
SPACES = BLANKS + "\xa0\u202f\u205f\u3000" + "".join(map(chr, range(0x2000, 0x200C)))
NOT_IN_KEYS = BLANKS + "\"@\\#%',={}"
line_comment = alt().named("line_comment")  # parsebib has none, so this never matches
gap = (chars_in(BLANKS) | line_comment).many().text().named("gap")
spaces = chars_in(SPACES, least=0)
comma = seq(gap, ",", gap)
equals_sign = string("=").named("equals")
equals = seq(spaces, equals_sign)
identifier = chars_except(NOT_IN_KEYS + "()")
field_name = identifier.named("field_name").role("name")
key = seq(chars_except(NOT_IN_KEYS).named("key").role("key"), ahead(comma))
indent = seq(regex(r"\A\ufeff?|(?<=[\r\n])"), chars_in(" \t", least=0))
item_start = seq(indent, "@")

quoted = delimited('"', '"', escaped='"\\')
number = seq(digits, absent(identifier)).text()
bare = number.part("number") | identifier.part("macro")

# Nearly every item is tidy.
piece = braced.part("braced") | quoted.part("quoted") | seq(absent(char_in(SPACES)), bare)
value = piece.named("value_part").joined_by(seq(gap, "#", gap)).node(Value)
assignment = seq(field_name, gap, equals_sign, gap, value)


def tidy(*contents: Rule[object]) -> Rule[object]:
    return seq("{", gap, *contents, comma | gap, "}") | seq("(", gap, *contents, comma | gap, ")")


# In the others, the end is where the brackets balance. Quotes hide only a round one.
escape = seq("\\", char_except("{}").optional())
in_round = chars_except('\\{"()\r\n') | escape | braced | quoted | char_in('"\r\n')
nested_round = seq("(", (absent(item_start) >> in_round).many(), ")")
round_item = seq("(", (absent(item_start) >> (in_round | nested_round)).many(), ")")


def untidy(contents: Callable[[Rule[object]], Rule[object]]) -> Rule[object]:
    """`contents` gets a rule that matches nothing, and only before the closing bracket."""

    def up_to(end: int) -> Rule[object]:
        inside = alt(parsy.index).where(lambda index: index < end - 1)
        at_closer = alt(parsy.index).where(lambda index: index == end - 1)
        return seq(any_char, contents(ahead(inside)), seq(ahead(at_closer), any_char).optional())

    end = parsy.peek(alt(braced, round_item) >> parsy.index)
    unclosed = seq(ahead(char_in("{(")), halt(error.UNCLOSED_BRACKET))
    return alt(end.bind(up_to)).stepwise() | unclosed


def run(inside: Rule[object], chars: Rule[str], single: str) -> Rule[object]:
    """Runs of `chars`, and brackets from `single` one at a time, as any may be the last."""
    return seq(inside, chars | char_in(single)).many()


def verbatim(inside: Rule[object]) -> Rule[object]:
    return run(inside, chars_except("})"), "})").part("bare")


open_quote = regex(r'"(?:[^"\\]++|\\.)*')
after_piece = regex(r'(?<=[\s}"])')
next_field = ahead(seq(after_piece, identifier, gap, equals_sign))
remark = seq(after_piece, "%", (chars_except("\r\n,{})") | braced).many()).warn(REMARK)


def overruns(inside: Rule[object]) -> Rule[object]:
    return ahead(seq(open_quote, absent(inside), '"')).warn(RUNS_ON)


def loose_piece(inside: Rule[object]) -> Rule[object]:
    """A quote that its braces do not fit is closed by the next one, even past the item's end."""
    return alt(
        braced.part("braced"),
        seq(regex(r"(?<!\\)"), quoted.part("quoted")),
        seq(overruns(inside).optional(), seq(open_quote, '"').part("quoted")),
        bare,
        seq(char_in('{"'), rest, halt(error.UNCLOSED_VALUE)),
    )


def loose_value(inside: Rule[object], piece: Rule[object]) -> Rule[object]:
    """It runs to the next comma. Signs that can start no piece are passed over."""
    sign = seq("#", spaces) | chars_in(BLANKS + "=") | char_in("@\\%'()}")
    signs = seq(inside, remark | sign).many()
    pieces = seq(inside, piece, seq(signs, inside, absent(next_field), piece).many())
    return seq(seq(inside, sign).many(), pieces.node(Value).optional(), signs)


def left_over(inside: Rule[object]) -> Rule[object]:
    step = seq(inside, chars_except("\r\n})") | any_char)
    return seq(
        seq(inside, chars_in(BLANKS + ",")).optional(), step.at_least(1).warn(DROPPED).optional()
    )


def loose_entry(inside: Rule[object]) -> Rule[object]:
    no_key = seq(nothing.role("key"), run(inside, chars_except(",})"), "})").warn(NO_KEY))
    before_name = run(inside, chars_in(BLANKS + "\"#%'(,={"), ")}")
    missing_comma = seq(inside, next_field).warn(NO_COMMA)
    field = seq(field_name, ahead(equals), loose_value(inside, loose_piece(inside)))
    fields = seq(before_name, inside, field.node(Field), missing_comma.optional()).many()
    # parsebib looks for the next item from where the fields end, not from the closing bracket.
    return seq(gap, key | no_key, fields, before_name, left_over(seq(inside, absent(item_start))))


def loose_definition(inside: Rule[object]) -> Rule[object]:
    # After @string, parsebib goes back to the closing bracket, so later items are not lost.
    into_next_item = regex(r'"(?:[^"\\\r\n]++|\\.|[\r\n](?![ \t]*+@))*(?=[\r\n][ \t]*+@)')
    cut_short = seq(ahead(into_next_item), overruns(inside), '"', verbatim(inside))
    value = loose_value(inside, cut_short | loose_piece(inside))
    definition = seq(field_name, equals, spaces, value)
    return seq(gap, definition.optional(), left_over(inside))


# Items
def reserved(*words: str) -> Rule[object]:
    return seq(keyword(*words), absent(identifier))


def bracketed(body: Rule[object]) -> Rule[object]:
    return seq(spaces, body).expect(error.MISSING_OPENER)


rest_of_line = chars_except("\r\n", least=0).role("content")
comment_text = seq(spaces, braced.part("braced") | untidy(verbatim)) | rest_of_line.stepwise()
comment = seq(reserved("comment"), comment_text).node(Comment)
preamble_body = tidy(value) | untidy(lambda inside: verbatim(inside).node(Value))
preamble = seq(reserved("preamble"), bracketed(preamble_body)).node(Preamble)
macro_body = tidy(assignment) | untidy(loose_definition)
macro = seq(reserved("string"), bracketed(macro_body)).node(StringDef)

# parsebib uses the type as a regular expression, unescaped.
type_chars = seq(ahead(identifier), chars_except(NOT_IN_KEYS + "()+*?[", least=0))
entry_type = seq(
    absent(reserved("comment", "preamble", "string")),
    seq(type_chars, seq("[", chars_except(NOT_IN_KEYS + "()]", least=0)).optional()).role("type"),
    refuse(ahead(identifier), BAD_TYPE),
)
entry_body = tidy(key, seq(comma, assignment.node(Field)).many()) | untidy(loose_entry)
entry = seq(entry_type, bracketed(entry_body)).node(Entry)
item = seq("@", (comment | preamble | macro | entry).expect(error.MISSING_TYPE))

# The file. A `%` before an item hides it as any other text does, but there it is meant to.
mid_line_item = regex(r"@[A-Za-z]++(?=[ \t]*+[{(])")
prose = alt(
    chars_except("\r\n@%"),
    seq("%", chars_except("\r\n", least=0)),
    mid_line_item.warn(NOT_FIRST_ON_LINE),
    absent(mid_line_item) >> string("@"),
    chars_in("\r\n"),
)
junk = seq((absent(item_start) >> prose).many(), seq(indent, ahead("@")) | eof)

_SPACE_RUN = re.compile(f"[{SPACES}]+")


def squeeze_spaces(text: str) -> str:
    return text if text.isprintable() and "  " not in text else _SPACE_RUN.sub(" ", text)


dialect = Dialect(
    name="parsebib",
    description="parsebib 4.3, the Emacs library",
    grammar=Grammar(junk=junk, item=item),
    stops_at_error=True,
    fold_name=str.lower,
    fold_macro=as_written,
    repeated_keys="last",
    repeated_fields="last",
    macros={month: month for month in MONTH_NAMES},
    undefined_macros="name",
    numeric_macros=True,
    spacing=Spacing(concatenate, concatenate, concatenate, literal=squeeze_spaces),
)
