"""The value of a field in a damaged item: each reading that may be meant, the likeliest first."""

from typing import NamedTuple

from bibcomb import repairs
from bibcomb._core.nodes import PartKind, Value
from bibcomb.combinators import (
    WHITESPACE,
    Rule,
    absent,
    ahead,
    alt,
    behind,
    braced,
    char_in,
    chars_in,
    delimited,
    is_balanced,
    nothing,
    quoted,
    seq,
    string,
    text_until,
)
from bibcomb.repairs import landmarks as see
from bibcomb.repairs import repair
from bibcomb.repairs._pieces import (
    CLOSERS,
    MOST_BRACKETS,
    alphanumerics,
    newline,
    spaces,
    tabs,
    value_opener,
)

OPENING_QUOTES, CLOSING_QUOTES = "“”„‘’«»'`＂｛", "\"“”‘’«»'＂｝"
QUOTE_SET = frozenset(CLOSING_QUOTES)

# What comes after a value
optional_comma = seq(see.near, see.commas).optional()


def last_bracket(closers: str) -> Rule[object]:
    """The bracket that closes the item, with the rest of its line to itself."""
    closer = seq(optional_comma, see.near, char_in(closers))
    is_last = absent(see.more_fields | see.more_text | closer)
    return seq(closer, is_last, see.commas.optional(), see.line_end | see.next_item)


field_or_bracket = alt(
    last_bracket(CLOSERS),
    seq(seq(see.near, see.commas) | see.line_end, see.near, see.field_head),
    seq(see.near, see.sure_field_head),
    seq(behind(char_in('}"')), see.near, see.short_field_head),
).text()
value_is_over = (field_or_bracket | seq(optional_comma, see.item_is_over)).text()
stray_brackets = seq(seq(spaces, char_in("})")).times(1, MOST_BRACKETS), field_or_bracket)
no_value = ahead(value_is_over | seq(see.near, see.commas))


class Extents(NamedTuple):
    """How far a value goes when its delimiters cannot be trusted."""

    unclosed: Rule[str]  # up to the next field, or the end of the item
    closed: Rule[str]  # the same, or up to a brace or quote that ends the value
    bare: Rule[str]  # the same as `unclosed`, or up to a remark or a field on its line
    address: Rule[str]  # up to a blank


def extents(closers: str) -> Extents:
    # In running text a bracket may just be a bracket, so it needs a line or the next item.
    closer = seq(char_in(closers), absent(see.more_fields | see.more_text), see.commas.optional())
    item_end = alt(
        seq(see.line_end, see.near, closer, see.line_end),
        seq(see.near, closer, see.next_item),
        see.next_item,
    )
    landmark = see.next_field | seq(seq(see.inline, see.commas).optional(), item_end)
    blanks = chars_in(WHITESPACE)
    bare_end = seq(blanks, "%") | seq(absent("%"), last_bracket(closers) | landmark)
    field_on_line = alt(
        seq(see.inline, see.commas, see.inline, see.short_field_head),
        seq(blanks, see.sure_field_head),
    )
    return Extents(
        unclosed=see.up_to(landmark),
        closed=see.up_to(seq(char_in("}" + CLOSING_QUOTES), value_is_over) | landmark),
        bare=text_until(bare_end | field_on_line, see.stride),
        address=text_until(blanks | bare_end, see.stride),
    )


# Tests that a reading must pass
one_field = see.up_to(see.next_field | seq(see.line_end, see.near, see.item_head))


def is_one_value(text: str) -> bool:
    """Whether delimited text holds no other field, and does not end in the entry's own bracket."""
    ends_alone = text.rstrip(" \t").endswith(("\r", "\n"))
    return not ends_alone and one_field(text, 0).index == len(text)


def is_paired(text: str) -> bool:
    return is_balanced(text) and text.count('"') % 2 == 0


def has_no_quotes(text: str) -> bool:
    """Whether its braces balance, and it holds no quote that could have been meant to close it."""
    return is_balanced(text) and QUOTE_SET.isdisjoint(text)


def between(opener: Rule[object] | str, content: Rule[str], closers: str) -> Rule[object]:
    return seq(opener, content.role("content"), char_in(closers), ahead(value_is_over))


# The repairs
escaped_brace = repair(
    repairs.ESCAPED_BRACE,
    example=r"@misc{k, a = {x \{ y}}",
    rule=delimited("{", "}", escaped="{}\\"),
)
escaped_quote = repair(
    repairs.ESCAPED_QUOTE,
    example=r'@misc{k, a = "M\"ohl"}',
    rule=delimited('"', '"', escaped='"{}\\'),
)
never_closed = repair(repairs.UNCLOSED_VALUE, example="@misc{k, a = {x,\nb = {y}}", rule=nothing)
missing_value = repair(repairs.MISSING_VALUE, example="@misc{k, a = , b = {y}}", rule=no_value)
dangling_hash = repair(
    repairs.DANGLING_HASH, example="@misc{k, a = {x} #}", rule=seq("#", no_value)
)


def intact(
    literal: Rule[str], kind: PartKind, escaped: Rule[object], ends: Rule[object]
) -> Rule[object]:
    """The delimiters match, so the damage lies elsewhere, or is a backslash before one."""
    with_escapes = seq(escaped.part(kind), ahead(field_or_bracket))
    readings = alt(
        seq(literal.part(kind), ahead(field_or_bracket)),
        with_escapes,
        seq(literal.part(kind), ahead(stray_brackets)),
        seq(literal.where(is_one_value).part(kind), ends),
    )
    return seq(ahead(literal), readings) | with_escapes


def trailing_text(literal: Rule[str], text: Extents) -> Rule[object]:
    return repair(
        repairs.TRAILING_TEXT,
        example="@misc{k, a = {x} y}",
        rule=seq(ahead(literal.where(is_one_value)), text.bare.where(is_balanced)),
    ).part("bare")


def unclosed(opener: str, content: Rule[str]) -> Rule[object]:
    return seq(opener, content.role("content"), never_closed)


def cut_off(text: Extents) -> Rule[object]:
    """Nothing closes the value, and nothing in it could have been meant to: the one reading."""
    content = text.unclosed.where(has_no_quotes)
    return alt(
        seq(ahead("{"), absent(braced | escaped_brace), unclosed("{", content)).part("braced"),
        seq(ahead('"'), absent(quoted | escaped_quote), unclosed('"', content)).part("quoted"),
    )


def after_a_brace(text: Extents, ends: Rule[object]) -> Rule[object]:
    """A value that starts with `{`. Readings whose braces balance come first."""
    closed_by_quote = repair(
        repairs.ODD_QUOTES,
        example='@misc{k, a = {x", b = {y}}',
        rule=ahead(seq("{", text.closed, '"')) >> between("{", text.closed.where(is_paired), '"'),
    )
    unbalanced = repair(
        repairs.UNBALANCED,
        example="@misc{k, a = {x} y},\nb = {z}}",
        rule=between("{", text.closed.where(bool), "}"),
    )
    return alt(
        intact(braced, "braced", escaped_brace, ends),
        ahead(braced) >> trailing_text(braced, text),
        unclosed("{", text.unclosed.where(has_no_quotes)).part("braced"),
        closed_by_quote.part("braced"),
        unclosed("{", text.unclosed.where(is_balanced)).part("braced"),
        unbalanced.part("braced"),
        unclosed("{", text.unclosed).part("braced"),
    )


def after_a_quote(text: Extents, ends: Rule[object]) -> Rule[object]:
    """A value that starts with `"`. Readings whose braces balance come first."""
    balanced = text.closed.where(is_balanced)
    inner_quotes = repair(
        repairs.INNER_QUOTE,
        example='@misc{k, a = "the "slack" hour"}',
        rule=between('"', balanced, '"'),
    )
    unbalanced = repair(
        repairs.UNBALANCED,
        example='@misc{k, a = "x { y"}',
        rule=between('"', text.closed.where(bool), '"'),
    )
    closed_by_curly_quote = repair(
        repairs.ODD_QUOTES,
        example='@misc{k, a = "x”}',
        rule=between('"', balanced, CLOSING_QUOTES),
    )
    closed_by_brace = repair(
        repairs.ODD_QUOTES,
        example='@misc{k, a = "x}, b = {y}}',
        rule=between('"', balanced, "}"),
    )
    ends_in_a_quote = ahead(seq('"', text.closed, char_in(CLOSING_QUOTES)))
    return alt(
        intact(quoted, "quoted", escaped_quote, ends),
        ends_in_a_quote >> (inner_quotes | unbalanced | closed_by_curly_quote).part("quoted"),
        trailing_text(quoted, text),
        unclosed('"', text.unclosed.where(is_balanced)).part("quoted"),
        closed_by_brace.part("quoted"),
        unclosed('"', text.unclosed).part("quoted"),
    )


def undelimited(atom: Rule[object], text: Extents, ends: Rule[object]) -> Rule[object]:
    """A value that starts with neither `{` nor `"`."""
    odd_opener = seq(absent("``"), char_in(OPENING_QUOTES))  # two backticks are TeX's own quote
    odd_quotes = repair(
        repairs.ODD_QUOTES,
        example="@misc{k, a = “x y”}",
        rule=between(odd_opener, text.closed.where(is_balanced), CLOSING_QUOTES),
    )
    never_opened = repair(
        repairs.UNOPENED_VALUE,
        example="@misc{k, a = x y}, b = {z}}",
        rule=between(nothing, text.closed.where(is_paired), '}"') << ahead(field_or_bracket),
    )
    bare_address = repair(
        repairs.BARE_VALUE,
        example="@misc{k, a = http://x.org/a%20b#c}",
        rule=seq(ahead(see.address), text.address, ahead(value_is_over)),
    )
    bare_text = repair(repairs.BARE_VALUE, example="@misc{k, a = 17--29}", rule=text.bare)
    return alt(
        seq(atom, ahead(stray_brackets) | ends),
        odd_quotes.part("quoted"),
        never_opened.part("braced"),
        bare_address.part("bare"),
        bare_text.part("bare"),
    )


# The `#` of `C# and F#` joins nothing.
delimited_piece = seq(seq(alphanumerics, "#").optional(), spaces, value_opener)
sharp_in_text = ahead(seq(alphanumerics, "#", absent(delimited_piece)))


def damaged_value(atom: Rule[object], slack: Rule[object], closers: str) -> Rule[object]:
    """What comes after a field's `=` in a damaged item, whether the value is damaged or not.

    Args:
        atom: The grammar's number or macro, marked with `.part()`.
        slack: What the grammar allows between two tokens.
        closers: The brackets that may end the item.

    Returns:
        A rule that always matches. It makes a `Value`, with a warning for each repair.
    """
    text = extents(closers)
    last_comma = seq(see.inline, see.commas, see.line_end)
    ends = ahead(value_is_over | last_comma) | seq(slack, dangling_hash)
    last_piece = alt(
        ahead("{") >> after_a_brace(text, ends),
        ahead('"') >> after_a_quote(text, ends),
        undelimited(atom, text, ends),
    )
    # Only the last piece of a value is repaired.
    piece = braced.part("braced") | quoted.part("quoted") | absent(value_opener) >> atom
    earlier_pieces = seq(piece, slack, "#", absent(value_is_over), slack).many()
    repaired = seq(sharp_in_text | earlier_pieces, last_piece)
    undamaged = piece.joined_by(seq(slack, "#", slack))
    return alt(
        seq(tabs, cut_off(text).node(Value)),
        seq(slack, undamaged.node(Value), ahead(field_or_bracket)),
        missing_value.node(Value),
        seq(slack, repaired.node(Value)),
    )


up_to_next_item = see.up_to(see.next_item)


def holds_no_item(text: str) -> bool:
    return "@" not in text[up_to_next_item(text, 0).index :]


def bare_tex(value: Rule[object], closer: str) -> Rule[object]:
    """TeX without delimiters, as the value of a `@preamble` or `@string`.

    It keeps its lines, `%` and `#1`. Its item's bracket ends it, or else an empty line.

    Args:
        value: The grammar's sound value. Text that is one is left to it.
        closer: The bracket that ends the item.

    Returns:
        A rule that makes a `Value` with a warning, and fails unless the text starts as TeX does.
    """
    ends_line = see.item_is_over | see.line_end
    bracket = seq(string(",").optional(), spaces, "}" | seq(closer, ends_line))
    tex = text_until(bracket | see.next_item, step=braced | "\\," | see.stride)
    empty_line = seq(see.inline, newline).times(2)
    without_bracket = seq(
        absent(seq(value, see.item_is_over)), see.up_to(empty_line | see.next_item)
    )
    commands = repair(
        repairs.BARE_VALUE,
        example="@preamble{\\def\\a{x}\n\\def\\b#1{y}\n}",
        rule=seq(tex.where(holds_no_item), ahead(bracket)) | without_bracket,
    )
    is_tex = seq(absent(seq(value, bracket)), ahead(seq(seq(braced, spaces).optional(), "\\")))
    return seq(is_tex, commands.part("bare").node(Value))


__all__ = ["bare_tex", "damaged_value"]
