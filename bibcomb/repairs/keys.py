"""The key of a damaged entry, which may be missing, or hold blanks, commas and braces."""

from bibcomb import repairs
from bibcomb.combinators import (
    WHITESPACE,
    Rule,
    absent,
    ahead,
    alt,
    char_in,
    chars_except,
    chars_in,
    eof,
    nothing,
    seq,
    string,
)
from bibcomb.repairs import landmarks as see
from bibcomb.repairs import repair
from bibcomb.repairs._pieces import (
    LONGEST_LINE,
    LONGEST_WORD,
    WIDE_COMMAS,
    alphanumerics,
    spaces,
    tabs,
    value_opener,
    word_char,
)

# What may go on after the first word of a key, as long as no field starts there.
value_head = seq(alphanumerics, string(":").optional(), spaces, value_opener)
inner_comma = seq(tabs, ",", tabs, absent(see.field_head | value_head))
inner_blanks = seq(chars_in(" \t"), absent(see.short_field_head))
parenthesis = seq(
    "(", seq(chars_except(WHITESPACE + "(),", least=0, most=LONGEST_WORD), ")").optional()
)
group = seq("{", chars_except(WHITESPACE + "{}", least=0, most=LONGEST_WORD), "}")

# What shows whether there is a key at all.
word_and_comma = seq(chars_except(WHITESPACE + '{}",', most=LONGEST_LINE), ",")
field_first = seq(see.line_end, see.near, see.field_head) | seq(see.near, see.short_field_head)

missing_key = repair(repairs.MISSING_KEY, example="@misc{a = {x}}", rule=nothing.role("key"))
braces_in_key = repair(
    repairs.ODD_KEY,
    example=r"@misc{M{\o}ller, a = {x}}",
    rule=seq(group, absent(seq(spaces, "@" | eof))) | "{",
)


def damaged_key(slack: Rule[object], blanks: str, invisible: str, closer: str) -> Rule[object]:
    """A key that goes on, over blanks and commas, to the end of its line or to the first field.

    Args:
        slack: What the grammar allows between two tokens.
        blanks: The characters that separate words.
        invisible: The characters that are a blank beside a word, and a letter inside one.
        closer: The bracket that ends the entry.

    Returns:
        A rule that always matches. It marks the key, with a warning for each repair.
    """
    signs = alt(
        chars_except(blanks + invisible + WIDE_COMMAS + ",;{}(" + closer),
        parenthesis,
        absent(see.odd_separator) >> alt(seq(";", ahead(word_char)), char_in(WIDE_COMMAS)),
        seq(chars_in(invisible), ahead(word_char)),
    )
    word = (signs.text() | braces_in_key).at_least(1)
    more_words = repair(
        repairs.ODD_KEY,
        example="@misc{Venn, Orla 2011, a = {x}}",
        rule=seq(inner_comma | inner_blanks, absent(char_in("%@")), word).at_least(1),
    )
    whole_key = seq(absent(char_in(invisible)), word, more_words.optional()).role("key")
    return alt(
        seq(absent(see.item_is_over), ahead(word_and_comma), whole_key),
        seq(ahead(see.item_is_over | field_first), missing_key),
        seq(slack, whole_key),
        missing_key,
    )


__all__ = ["damaged_key"]
