"""Landmarks: the signs that show where something damaged was meant to end.

They are for looking ahead. Each looks only so far, which keeps the time of a reading linear.
"""

from bibcomb.combinators import (
    DIGITS,
    WHITESPACE,
    Rule,
    absent,
    ahead,
    alt,
    any_char,
    behind,
    char_except,
    char_in,
    chars_except,
    chars_in,
    eof,
    keyword,
    seq,
    string,
    text_until,
)
from bibcomb.repairs._pieces import (
    CLOSERS,
    LONGEST_LINE,
    LONGEST_WORD,
    MOST_BRACKETS,
    SHORT_GAP,
    WIDE_COMMAS,
    alphanumerics,
    ascii_letter,
    bounded_spaces,
    letter,
    newline,
    spaces,
    tabs,
    value_opener,
    word_char,
    word_with,
)

_MOST_REMARKS = 40  # between two tokens
_FEW_REMARKS = 9  # after a bracket that may have ended its entry
_MOST_COMMAS = 20
_MORE_WORDS = 5  # in the name of a field, after its first
_WIDEST_WORD_GAP = 3
_SHORTEST_NAME = 3  # "n = 20," is a formula
_LONGEST_SCHEME = 9

# Space. `near` is all that may stand between two tokens, and `inline` stays on its line.
_ZERO_WIDTH = "\xad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
_remark = seq("%", chars_except("\r\n", least=0, most=LONGEST_LINE))
_remarks = seq(_remark, spaces).at_most(_MOST_REMARKS)
near = seq(chars_in(WHITESPACE + _ZERO_WIDTH, least=0), _remarks).text()
inline = chars_in(WHITESPACE.replace("\r", "").replace("\n", ""), least=0)
line_end = seq(inline, _remark.optional(), newline).text()
# No landmark starts inside one of these, so a search may pass over it whole.
stride = alt(alphanumerics, chars_in(WHITESPACE), chars_in(",;")).text()

# Commas
_full_stop = seq(behind(char_in('}"')), char_in(".。"), ahead(seq(tabs, newline)))
mistyped_comma = (char_in(WIDE_COMMAS + ";") | _full_stop).text()
_another_comma = seq(chars_in(WHITESPACE, least=0, most=SHORT_GAP), char_in(WIDE_COMMAS + ",;"))
commas = seq("," | mistyped_comma, _another_comma.at_most(_MOST_COMMAS))

# The start of a field: `name =`, `Several Words =`, and one that running text would not hold.
_NOT_IN_WORDS = WHITESPACE + WIDE_COMMAS + '"#%,;=＝{}@?'
_word = seq(absent(char_in("')")), chars_except(_NOT_IN_WORDS, most=LONGEST_WORD))
_next_word = seq(chars_in(" ", most=_WIDEST_WORD_GAP), _word)
_equals = seq(bounded_spaces, char_in("=＝"))
short_field_head = seq(_word, _equals)
field_head = seq(_word, _next_word.at_most(_MORE_WORDS), _equals)

# A mistyped comma that cannot be part of a key or a macro, going by what follows it.
odd_separator = seq(
    chars_in(WIDE_COMMAS + ";", most=_MOST_COMMAS),
    line_end | seq(near, short_field_head | char_in(CLOSERS)),
)

_delimited_value = seq(bounded_spaces, char_in('{"“｛'))
_last_word = seq(
    bounded_spaces, alphanumerics, spaces, char_in(",}"), inline, char_in("\r\n") | eof
)
_is_long_enough = ahead(char_except(WHITESPACE + "=").times(_SHORTEST_NAME))
sure_field_head = seq(
    absent(char_in(DIGITS)),
    seq(short_field_head, _delimited_value) | seq(_is_long_enough, short_field_head, _last_word),
)
next_field = alt(
    seq(inline, commas, line_end, near, field_head),
    seq(line_end, near, commas, near, field_head),
    seq(line_end | seq(near, commas), near, sure_field_head),
)

# The start of an item: `@type{` first on its line, or anywhere if a key and a field follow.
_type = seq(chars_in(" \t", least=0, most=SHORT_GAP), letter, word_with(":.-"))
item_head = seq("@", _type, seq(bounded_spaces, char_in("{｛")) | "(").text()


def _key_before(commas: str) -> Rule[object]:
    key = chars_except(WHITESPACE + commas + ",{}", least=0, most=LONGEST_LINE)
    return seq(key, near, char_in(commas), near)


keyed = seq(_key_before(",") | _key_before("，"), short_field_head | char_in("})"))
_opener = seq(near, char_in("{("), near)
_any_type = chars_except(WHITESPACE + "\"#%'(),={}", most=LONGEST_WORD)
_directive = keyword("comment", "preamble", "string")
sure_item_head = seq("@", spaces, seq(_directive, _opener) | seq(_any_type, _opener, keyed))

_not_in_email_address = absent(behind(word_char))
_markdown_fence = string("```")
next_item = alt(
    seq(line_end, near, item_head | _markdown_fence),
    seq(near, _not_in_email_address >> sure_item_head | eof),
)

# Between tokens, an item is over at any `@`, and after an empty line unless more of it follows.
_name_and_value = seq(alphanumerics, string(":").optional(), tabs, value_opener)
_more_of_the_item = seq(near, field_head | char_in(CLOSERS + ",;#") | _name_and_value)
item_is_over = alt(
    seq(near, eof | _markdown_fence | seq("@", absent(short_field_head))),
    seq(line_end, inline, char_in("\r\n"), absent(_more_of_the_item)),
).text()

# After a closing bracket, these show that it was one too many: another field straight after it,
# or the rest of a value. One that is first on its line is believed, short of a comma or an indent.
_plain_word = seq(" ", word_char.times(1, LONGEST_WORD))
_plain_head = seq(ascii_letter, word_with(".:+-"), _plain_word.at_most(_MORE_WORDS), tabs, "=")
_short_remark = seq("%", chars_except("\r\n@", least=0, most=LONGEST_LINE), chars_in(WHITESPACE))
_comma = seq(bounded_spaces, chars_in(","), spaces, _short_remark.at_most(_FEW_REMARKS))
_was_first_on_line = behind(seq(char_in("\r\n"), any_char))
_no_comma = seq(absent(_was_first_on_line), newline.optional(), tabs) | seq(
    newline, chars_in(" \t")
)
more_fields = seq(
    chars_in(" \t})", least=0, most=MOST_BRACKETS),
    seq(_comma, _plain_head) | seq(_no_comma, _plain_head, tabs, char_in('{"' + DIGITS)),
)
_end_of_value = seq(char_in('}"'), ",", tabs, char_in("\r\n"), spaces)
_rest_of_value = seq(absent(_end_of_value), char_except("\r\n@%")).at_most(LONGEST_LINE)
more_text = seq(_rest_of_value, _end_of_value, _plain_head)

# The start of a web address, which may hold `#` and `%`.
_path = chars_except(WHITESPACE + ',{}"#%', least=0, most=LONGEST_LINE)
address = alt(
    seq(ascii_letter.times(2, _LONGEST_SCHEME), "://"),
    seq("www.", word_with(".-", least=1), "/"),
    seq(word_with("."), "/", _path, "%"),
).text()


def up_to(landmark: Rule[object]) -> Rule[str]:
    """Any text up to a landmark. Inside running text, `%` starts no remark.

    Args:
        landmark: Where to stop. It is not consumed.

    Returns:
        A rule that always matches, up to the end of the text if the landmark never comes.
    """
    return text_until(seq(absent(seq(inline, "%")), landmark), stride)


__all__ = [
    "CLOSERS",
    "LONGEST_LINE",
    "LONGEST_WORD",
    "WIDE_COMMAS",
    "address",
    "ascii_letter",
    "commas",
    "field_head",
    "inline",
    "item_head",
    "item_is_over",
    "keyed",
    "line_end",
    "mistyped_comma",
    "more_fields",
    "more_text",
    "near",
    "next_field",
    "next_item",
    "odd_separator",
    "short_field_head",
    "stride",
    "sure_field_head",
    "sure_item_head",
    "up_to",
    "word_char",
]
