"""bibtex-parse 2.1, from npm. Keys and values are optional, and a backslash hides a brace."""

from collections.abc import Callable

from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    BLANKS,
    Grammar,
    Rule,
    absent,
    ahead,
    alt,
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
    seq,
    string,
    text_until,
)
from bibcomb.meaning import Spacing, as_written, concatenate

PASSED_OVER = Problem(
    "ignored-item",
    "this looks like an item, but $tool takes it for a comment",
    'write the type straight after the "@", starting with a letter',
).as_warning()

# Tokens
ESCAPED = '\\{}"'
remark = alt().named("line_comment")  # bibtex-parse has none, so this never matches
gap = (chars_in(BLANKS) | remark).many().text().named("gap")
equals = string("=").named("equals")
comma = seq(gap, ",", gap)
NOT_IN_NAMES = BLANKS + "=#,{}()[]"
identifier = chars_except(NOT_IN_NAMES)
name = identifier.joined_by(chars_in("# ")).text().named("field_name")
opening = seq(gap, char_in("{("))
item_head = seq("@", identifier, opening)

# Values. Between quotes, a brace without a partner is text.
braced = delimited("{", "}", escaped=ESCAPED)
escape = regex(r'\\[\\{}"]?')
in_quotes = chars_except('\\{}"@') | escape | braced | "{"
after_lone_brace = (in_quotes | "}" | seq(absent(item_head), "@", chars_except(ESCAPED, 0))).many()
loosely_quoted = seq('"', (in_quotes | "@").many(), after_lone_brace, '"')
literal = alt(
    braced.part("braced"),
    delimited('"', '"', escaped=ESCAPED).part("quoted"),
    loosely_quoted.part("quoted").stepwise(),
    digits.part("number"),
    absent('"') >> identifier.part("macro"),
).named("value_part")
expression = literal.joined_by(seq(gap, "#", gap)).node(Value)
assignment = seq(name.role("name"), seq(gap, equals, gap, expression).optional())
field = assignment.node(Field)

# The rules above give up quietly, so these tell from what is left over what went wrong.
bad_value = seq(
    seq(gap, equals | "#", gap),
    refuse(ahead(char_in('{"')), error.UNCLOSED_VALUE),
    halt(error.MISSING_VALUE),
)
still_open = refuse(ahead(seq(gap, eof | item_head)), error.UNCLOSED_ITEM)
nothing_read = regex(r"(?<=[{( \t\r\n])")
no_key = seq(nothing_read, still_open, halt(error.MISSING_KEY))
bad_fields = seq(
    refuse(seq(gap, ",", ahead(seq(gap, char_in(",=#{[]")))), error.MISSING_NAME),
    seq(gap, ",").optional(),
    still_open,
    halt(error.MISSING_COMMA),
)
bad_entry = no_key | bad_value | bad_fields


# Items
def bracketed(contents: Callable[[str], Rule[object]]) -> Rule[object]:
    return gap >> (seq("{", gap, contents("}")) | seq("(", gap, contents(")")))


def entry_body(closer: str, otherwise: Rule[object]) -> Rule[object]:
    # A key needs its comma: @misc{k} has no key, and a field `k` without a value.
    key = seq(identifier.named("key").role("key"), ahead(comma))
    spare_comma = seq(comma, ahead(seq(comma, closer))).optional()
    keyed = seq(key, spare_comma, seq(comma, absent(item_head), field).many())
    keyless = seq(absent(key), nothing.role("key"), field.joined_by(comma).optional())
    return seq(keyed | keyless, seq(comma | gap, closer) | otherwise)


def entry(otherwise: Rule[object]) -> Rule[object]:
    entry_type = seq(absent(seq(keyword("comment", "preamble", "string"), opening)), identifier)
    body = bracketed(lambda closer: entry_body(closer, otherwise))
    return seq(entry_type.role("type"), body).node(Entry)


def definition(closer: str) -> Rule[object]:
    end = (seq(gap, closer) | bad_value).expect(error.UNCLOSED_ITEM)
    return seq(assignment.expect(error.MISSING_NAME), end)


def unenclosed(text: Rule[object]) -> Rule[object]:
    return text.many().part("bare").node(Value).stepwise()


preamble_body = alt(
    bracketed(lambda closer: seq(expression, gap, closer)),
    seq(gap, "{", unenclosed(chars_except("\\{}") | escape | braced), "}"),
    seq(gap, "(", unenclosed(chars_except("()") | delimited("(", ")", brackets="()")), ")"),
    seq(gap, ahead(char_in("{(")), halt(error.UNCLOSED_BRACKET)),
)
preamble = seq(keyword("preamble"), preamble_body).node(Preamble)
macro = seq(keyword("string"), bracketed(definition)).node(StringDef)

rest_of_line = seq(absent(identifier << opening), chars_except("\r\n", least=0).role("content"))
comment_text = seq(gap, braced.part("braced")) | rest_of_line.stepwise()
comment = seq(keyword("comment"), comment_text).node(Comment)

# An `@` that starts no item is text, and so is a broken entry whose type starts with a sign.
letter_or_digit = regex("[A-Za-z0-9]")
usual_entry = seq(ahead(letter_or_digit), entry(otherwise=bad_entry))
odd_entry = seq(absent(letter_or_digit), entry(otherwise=absent(nothing)))
looks_like_item = ahead(seq(gap, absent("@"), identifier, opening)).warn(PASSED_OVER)
sign = seq(absent(letter_or_digit), char_except(NOT_IN_NAMES)).text()
signs_first = seq(sign.at_least(1), chars_except(NOT_IN_NAMES + "@", least=0)).text()
stray = seq(
    looks_like_item.optional(),
    (signs_first.joined_by("@") | identifier).optional(),
    seq(gap, "@", eof).optional(),
)
item = seq(
    string("@"),
    refuse(eof, error.MISSING_TYPE),
    preamble | macro | comment | usual_entry | (odd_entry | stray).stepwise(),
)
junk = (remark | char_except("@")).many().text()
next_item = text_until(seq(gap, item_head), step=chars_in(BLANKS) | identifier)

dialect = Dialect(
    name="bibtex-parse",
    description="bibtex-parse 2.1, the npm package",
    grammar=Grammar(junk=junk, item=item, skip=next_item),
    stops_at_error=True,
    fold_name=str.lower,
    fold_macro=as_written,
    repeated_keys="all",
    repeated_fields="last",
    undefined_macros="empty",
    spacing=Spacing(field=concatenate, macro=concatenate, preamble=concatenate),
)
