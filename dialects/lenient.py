"""What the author meant: all that BibTeX or biber accept, and a warning for each repair.

This file has the tokens, then the plain grammar, then the repairs. They apply only where the plain
grammar fails, and stop where the next item starts, so one damaged entry costs no other. Those of
keys and values are in `bibcomb.repairs`, and are imported on first use: a sound file needs none.
The landmarks that all repairs look for are called `see` here.
"""

from functools import cache

from bibcomb import Comment, Dialect, Entry, Field, Preamble, StringDef, Value, refiners, repairs
from bibcomb.combinators import (
    BLANKS,
    CONTROLS,
    DIGITS,
    WHITESPACE,
    Grammar,
    Rule,
    absent,
    ahead,
    alt,
    at_start,
    behind,
    braced,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    digits,
    halt,
    keyword,
    later,
    nothing,
    quoted,
    seq,
    skim,
    string,
    text_until,
)
from bibcomb.problems import STRAY_FIELD
from bibcomb.repairs import landmarks as see
from bibcomb.repairs import repair
from bibcomb.repairs.landmarks import (
    CLOSERS,
    LONGEST_LINE,
    LONGEST_WORD,
    WIDE_COMMAS,
    ascii_letter,
    word_char,
)

# Tokens
LINE_ENDS = "\r\n\f\v\x85\u2028\u2029"
SPACE = LINE_ENDS + " \t"
INVISIBLE = "\xa0\xad\u202f\u205f\u2060\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x2010)))
NOT_IN_KEYS = CONTROLS + SPACE + INVISIBLE + '"%(),={}'
NOT_IN_NAMES = NOT_IN_KEYS + WIDE_COMMAS + "#'"

remark = seq("%", chars_except(LINE_ENDS, least=0)).text().named("line_comment")
gap = (chars_in(BLANKS) | (remark | chars_in(SPACE)).rare()).many().text().named("gap")
invisible = chars_in(INVISIBLE)
letters = chars_except(NOT_IN_NAMES)
only_inside = chars_in(INVISIBLE + WIDE_COMMAS)  # at the edge of a word, these are no letters
word = seq(letters, seq(only_inside, letters).rare().many()).text()
name_start = absent(char_in(DIGITS + "“”„‘’«»＂｛"))
name = seq(name_start, word).text()
wide_commas = chars_in(WIDE_COMMAS).rare().optional()  # no comma is ever due beside a type
type_name = seq(wide_commas, word, wide_commas).text()
field_name = name.named("field_name").role("name")
equals = string("=").named("equals")
key = chars_except(NOT_IN_KEYS).named("key").role("key")


def reserved(*words: str) -> Rule[str]:
    return seq(keyword(*words), absent(word_char | char_in("!$&*+-./:;<>?@[\\]^`|~"))).text()


def bracketed(body: Rule[object]) -> Rule[object]:
    return gap >> (seq("{", gap, body, gap, "}") | seq("(", gap, body, gap, ")"))


# The plain grammar. A `#` or `%` in a bare web address belongs to the address.
atom = digits.part("number") | seq(absent(see.address), name).text().part("macro")
part = (braced.part("braced") | quoted.part("quoted") | atom).named("value_part")
value = part.joined_by(seq(gap, "#", gap)).node(Value)
assignment = seq(field_name, gap, equals, gap, value)
next_field = seq(gap, ",", gap, assignment.node(Field))
intact_fields = skim(seq(next_field, ahead(seq(see.near, ",", see.near, see.short_field_head))))
last_comma = seq(gap, ",").optional()
last_fields = seq(next_field.many(), last_comma)
entry_body = seq(key, ahead(seq(gap, ",")), intact_fields, last_fields)
nothing_more = absent(see.more_fields | see.more_text)
directive = reserved("comment", "preamble", "string")
entry_type = seq(absent(directive), type_name.role("type"))
plain_item = alt(
    seq(entry_type, bracketed(entry_body), nothing_more).node(Entry),
    seq(reserved("preamble"), bracketed(value)).node(Preamble),
    seq(reserved("string"), bracketed(assignment << last_comma)).node(StringDef),
)
plain_comment = (braced | delimited("(", ")", brackets="()").stepwise()).part("braced")
byte_order_mark = seq(at_start, "\ufeff")
prose = alt(chars_in(SPACE), remark, byte_order_mark, chars_except(SPACE + "@"))

# Repairs of blanks and commas. `slack` is the gap between two tokens of a damaged item.
tabs, spaces = chars_in(" \t", least=0), chars_in(WHITESPACE, least=0)
invisible_blank = repair(repairs.INVISIBLE, example="@misc{k,\xa0a = {x}}", rule=invisible)
slack = seq(gap, absent(invisible)).text() | (invisible_blank | gap).many()

missing_comma = repair(repairs.MISSING_COMMA, example="@misc{k, a = {x} b = {y}}", rule=nothing)
wrong_comma = repair(repairs.WRONG_COMMA, example="@misc{k，a = {x}}", rule=see.mistyped_comma)
doubled_comma = repair(
    repairs.DOUBLED_COMMA, example="@misc{k,, a = {x}}", rule=char_in("," + WIDE_COMMAS)
)
comma = seq(slack, "," | wrong_comma, seq(slack, doubled_comma).many())
# The plain grammar would take `jan，year` for one macro.
wide_separator = seq(ahead(char_in(WIDE_COMMAS)), see.odd_separator)
macro_before_comma = seq(seq(name_start, letters).text().part("macro"), ahead(wide_separator))

# Repairs of names
more_of_name = seq(chars_in(" \t'()"), word) | chars_in("'()")
odd_name = repair(
    repairs.ODD_NAME,
    example="@misc{k, Times Cited = {3}}",
    rule=(seq(word, more_of_name.at_least(1)) | seq(ahead(digits), word)).text(),
)
doubled_equals = repair(
    repairs.MISSING_EQUALS, example="@misc{k, a == {x}}", rule=seq(tabs, chars_in("="))
)
wrong_equals = repair(
    repairs.MISSING_EQUALS, example="@misc{k, a: {x}}", rule=":" | seq(tabs, char_in("＝："))
)
missing_equals = repair(
    repairs.MISSING_EQUALS, example="@misc{k, a {x}}", rule=ahead(seq(tabs, char_in('{"')))
)
plain_name = seq(ascii_letter, (word_char | char_in("-")).many()).text()
field_head = alt(
    seq(field_name, chars_in(" ", least=0), equals, absent(seq(tabs, "="))),
    seq((odd_name | word).role("name"), slack, equals, doubled_equals.optional()),
    seq(plain_name.role("name"), wrong_equals | missing_equals),
)
odd_type = repair(
    repairs.ODD_TYPE,
    example="@journal article{k, a = {x}}",
    rule=seq(word, seq(" ", word).times(1, 2), ahead(seq(see.inline, "{", see.keyed))).text(),
)
type_before_wide_brace = seq(plain_name, ahead("｛"))
any_type = seq(absent(directive), alt(type_before_wide_brace, odd_type, type_name).role("type"))

# Repairs of brackets. "@name (a few words)" is prose, so "(" after a blank needs more to count.
MOST_BRACKETS = 99
any_closer = char_in("})")
line_is_over = see.item_is_over | see.line_end
missing_opener = repair(repairs.MISSING_OPENER, example="@misc k, a = {x}}", rule=nothing)
wide_opener = repair(repairs.MISSING_OPENER, example="@misc｛k, a = {x}}", rule=string("｛"))
blank_before_key = seq(chars_in(" \t"), ahead(see.keyed))
opening_brace = alt("{", seq(slack, "{" | wide_opener), seq(blank_before_key, missing_opener))
looks_like_a_body = seq(see.near, see.keyed | see.sure_field_head | char_in('{"'))
opening_parenthesis = "(" | seq(slack, "(", ahead(looks_like_a_body))

more_closers = seq(seq(spaces, any_closer).times(1, MOST_BRACKETS), line_is_over)
early_closer = repair(
    repairs.EARLY_CLOSER,
    example="@misc{k, a = {x}}, b = {y}}",
    rule=seq(any_closer, ahead(see.more_fields | more_closers)),
)
early_closers = absent(seq(see.near, any_closer)) | seq(slack, early_closer).many()
wrong_closer = repair(repairs.WRONG_CLOSER, example="@misc(k, a = {x}}", rule=char_in(CLOSERS))
unclosed_item = repair(
    repairs.UNCLOSED_ITEM, example="@misc{k, a = {x}\n@misc{j, b = {y}}", rule=nothing
)


def item_end(closer: str) -> Rule[object]:
    closing = seq(slack, closer | wrong_closer) | unclosed_item
    return alt(
        seq(ahead(see.item_is_over), unclosed_item),
        seq(early_closers, comma.optional(), early_closers, closing),
    )


# Repairs of what an item holds, and the damaged item as a whole
group = seq("{", chars_except("{}\r\n", least=0, most=LONGEST_LINE), "}")
debris = text_until(char_in(",\r\n") | seq(any_closer, line_is_over), see.stride | group)
no_field = repair(
    repairs.UNREADABLE_TEXT,
    example="@misc{k, a = {x},\n???,\nb = {y}}",
    rule=seq(group | char_except(CLOSERS) | seq(any_closer, ahead(see.more_text)), debris),
)
name_alone = repair(repairs.MISSING_VALUE, example="@string{s}", rule=nothing)
missing_hash = repair(
    repairs.MISSING_HASH,
    example='@preamble{"x"\n"y"}',
    rule=seq(behind('"'), ahead(seq(chars_in(BLANKS), '"'))),
)
loose_pieces = part.joined_by(seq(gap, "#", gap) | seq(missing_hash, gap)).node(Value)
usual_key = seq(key, ahead(seq(",", see.near, see.field_head)))
goes_on = absent(see.item_is_over)
up_to_next_item = see.up_to(see.next_item)


@cache
def any_value(closer: str) -> Rule[object]:
    from bibcomb.repairs.values import damaged_value

    return damaged_value(macro_before_comma | part, slack, closers="}｝" + closer)


@cache
def any_field(closer: str) -> Rule[object]:
    return seq(field_head, any_value(closer)).node(Field)


def other_fields(closer: str) -> Rule[object]:
    """All that follows an entry's first intact fields."""
    plain_comma = seq(",", goes_on, chars_in(BLANKS, least=0), ahead(ascii_letter))
    any_comma = seq(goes_on, early_closers, comma | missing_comma, early_closers, goes_on, slack)
    member = seq(plain_comma | any_comma, any_field(closer) | no_field, intact_fields)
    return seq(member.many(), item_end(closer))


def damaged_item(opener: Rule[object], closer: str) -> Rule[object]:
    from bibcomb.repairs.keys import damaged_key
    from bibcomb.repairs.values import bare_tex

    any_key = usual_key | damaged_key(slack, SPACE, INVISIBLE, closer)
    after_opener = seq(behind(char_in("{(｛")), goes_on, slack, absent(see.odd_separator))
    key_or_field = seq(any_key, seq(after_opener, any_field(closer)).optional())
    tex_or_value = seq(slack, bare_tex(value, closer)) | any_value(closer)
    definition = seq(field_head, tex_or_value) | seq(word.role("name"), name_alone)
    macro = seq(goes_on, slack, definition).optional()
    preamble = seq(slack, loose_pieces, ahead(seq(gap, closer, line_is_over))) | tex_or_value
    end = item_end(closer)
    return alt(
        seq(any_type, opener, key_or_field, intact_fields, other_fields(closer)).node(Entry),
        seq(reserved("preamble"), opener, preamble, end).node(Preamble),
        seq(reserved("string"), opener, macro, end).node(StringDef),
    )


# Repairs of `@comment`. A broken entry inside upsets the count of braces, but two lines that
# start with `}` still show the end.
MOST_HIDDEN_ENTRIES = 20
line_start = absent(behind(char_except("\r\n")))
both_closers = seq(spaces, line_start, "}").times(2)
entry_head = seq(see.near, absent(seq("@", reserved("comment"))), see.item_head)
hidden_entry = seq(entry_head, see.up_to(both_closers | see.next_item))
broken_comment = repair(
    repairs.BROKEN_COMMENT,
    example="@comment{\n@misc{k,\na = {x\n}\n}",
    rule=seq("{", hidden_entry.times(1, MOST_HIDDEN_ENTRIES), both_closers).text(),
)
unclosed_comment = repair(repairs.UNCLOSED_ITEM, example="@comment{old entries", rule=nothing)
bare_comment = repair(
    repairs.UNDELIMITED_COMMENT,
    example="@comment old entries",
    rule=chars_except(LINE_ENDS, least=0).role("content"),
)
comment_body = alt(
    seq(slack, plain_comment),
    seq(see.inline, broken_comment.part("braced")),
    seq(see.inline, char_in("{("), up_to_next_item.role("content"), unclosed_comment),
    bare_comment,
)

# Items. Most entries start in one way, so that start is read once for both the plain grammar and
# the repairs. This only saves time, and `later` keeps it out of the patterns.
usual_start = seq(ahead(ascii_letter), entry_type, "{", usual_key, intact_fields)
either_end = seq(last_fields, gap, "}", nothing_more) | later(lambda: other_fields("}"))
repaired_item = alt(
    later(lambda: damaged_item(opening_brace, closer="}")),
    later(lambda: damaged_item(opening_parenthesis, closer=")")),
)
item = alt(
    seq("@", slack, seq(reserved("comment"), comment_body).node(Comment)),
    seq("@", later(lambda: seq(usual_start, either_end).node(Entry))),
    seq("@", gap, plain_item),
    seq("@", absent(see.next_item), slack, repaired_item).stepwise(),
    seq("@", halt(repairs.UNREADABLE_ITEM)),
)

# Repairs between items. As in biber, `%` starts a remark only where a word could start.
# After a lone `@`, the tools would take the next one for part of a type.
at_sign = seq("@", absent(seq(ahead(char_in(WHITESPACE + "%")), see.near, "@")))
item_start = ahead(at_sign) >> alt(
    see.sure_item_head,
    line_start,
    seq("@", (word_char | char_in("-")).times(1, LONGEST_WORD), "{"),
    seq(absent(behind(word_char)), see.item_head),
)
rest_of_word = chars_except(SPACE + "@", least=0)
short_name = seq(ascii_letter, (word_char | char_in("-")).at_most(LONGEST_WORD))
field_like = seq(short_name, tabs, "=", tabs, char_in('{"') | seq(digits, ","))
type_like = ascii_letter.times(2, LONGEST_WORD)
key_like = chars_except(WHITESPACE + ",{}", least=0, most=LONGEST_LINE)
entry_like = seq(type_like, "{", key_like, ",", spaces, see.short_field_head)

stray_at = repair(
    repairs.STRAY_AT,
    example="Write to orla@example.org (home).",
    rule=seq(absent(item_start), "@", rest_of_word).text(),
)
missing_at = repair(
    repairs.MISSING_AT, example="misc{k, a = {x}}", rule=seq(ahead(entry_like), prose.many()).text()
)
stray_field = repair(
    STRAY_FIELD, example="%@misc{k,\na = {x}}", rule=seq(ahead(field_like), prose.many()).text()
)
stray_brace = repair(
    repairs.STRAY_BRACE, example="@misc{k, a = {x}}\n}", rule=seq("}", rest_of_word)
)
harmless = seq(absent(field_like | entry_like | "}"), prose).many().text()
suspect = alt(stray_at, missing_at, stray_field, stray_brace)
junk = alt(
    seq(chars_in(BLANKS, least=0), ahead(at_sign)),
    seq(harmless, seq(suspect, harmless).many()).stepwise(),
)

dialect = Dialect(
    name="lenient",
    tool="the lenient dialect",
    description="what the author meant, with a warning for each repair",
    grammar=Grammar(junk=junk, item=item, skip=up_to_next_item),
    errors="collect",
    fold_name=str.lower,
    key_case="preferred",
    repeated_keys="all",
    repeated_fields="first",
    cumulative_fields=("keywords", "keyword"),
    undefined_macros="name",
    forward_macros=True,
    inheritance="biblatex",
    refiners=refiners.Refiners(
        names=refiners.forgiving_names,
        date=refiners.forgiving_date,
        literals=refiners.forgiving_literals,
        xsv=refiners.forgiving_xsv,
        ranges=refiners.forgiving_ranges,
    ),
)
