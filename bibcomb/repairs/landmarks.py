"""The signs by which a reader sees where something damaged was meant to end.

They are for looking ahead. Each looks only so far, which keeps the time of a reading linear.
"""

from bibcomb.combinators import Rule, absent, alt, char_in, eof, keyword, regex, seq, text_until

# Space
near = regex(r"[\s\xad\u200b-\u200f\u2060\ufeff]*+(?:%[^\r\n]{0,999}+\s*+){0,40}")
inline = regex(r"[^\S\r\n]*+")
line_end = regex(r"[^\S\r\n]*+(?:%[^\r\n]{0,999}+)?(?:\r\n?|\n)")
mistyped_comma = regex(r'[;，]|(?<=[}"])\.(?=[ \t]*+[\r\n])')
commas = seq("," | mistyped_comma, regex(r"(?:\s{0,9}+[,;]){0,20}"))
stride = regex(r"\w++|\s++|[,;]++")  # no landmark starts inside one of these

# The start of a field: `name =`, `Several Words =`, and one that running text would not hold.
_word = regex(r"""(?![')])[^\s"#%,;={}@?，]{1,99}+""")
_equals = regex(r"\s{0,99}+=")
_delimited = regex(r'\s{0,99}+[{"“]')
_last_word = regex(r"\s{0,99}+\w++\s*+[,}]\s*?(?:[\r\n]|\Z)")
_no_variable = regex(r"(?=[^\s=]{3})")  # as in "n = 20,"
short_field_head = seq(_word, _equals)
field_head = seq(_word, seq(regex(" {1,3}"), _word).at_most(5), _equals)
sure_field_head = seq(
    regex(r"(?![0-9])"),
    seq(short_field_head, _delimited) | seq(_no_variable, short_field_head, _last_word),
)
next_field = alt(
    seq(inline, commas, line_end, near, field_head),
    seq(line_end, near, commas, near, field_head),
    seq(line_end | seq(near, commas), near, sure_field_head),
)

# The start of an item: `@type{` first on its line, or anywhere if a key and a field follow.
item_head = regex(r"@[ \t]{0,9}+[^\W\d][\w:.-]{0,99}+(?:\s{0,99}+\{|\()")
keyed = seq(regex(r"[^\s,{}]{0,999}+"), near, ",", near, short_field_head | char_in("})"))
_opener = seq(near, char_in("{("), near)
_type = regex(r"""[^\s"#%'(),={}]{1,99}+""")
sure_item_head = seq(
    regex(r"@\s*+"),
    seq(keyword("comment", "preamble", "string"), _opener) | seq(_type, _opener, keyed),
)
_unglued = regex(r"(?<!\w)")  # not the `@` of an e-mail address
_fence = regex("```")  # of Markdown
next_item = seq(line_end, near, item_head | _fence) | seq(near, _unglued >> sure_item_head | eof)

# Between tokens, an item is over at any `@`, and after an empty line unless more of it follows.
_more_of_it = seq(near, field_head | char_in(",;})#") | regex(r'\w++:?[ \t]*+[{"]'))
item_is_over = alt(
    seq(near, eof | _fence | seq("@", absent(short_field_head))),
    seq(line_end, inline, char_in("\r\n"), absent(_more_of_it)),
).text()

# After a closing bracket, these show that it was one too many: another field straight after it,
# or the rest of a value. One that is first on its line is believed, short of a comma or an indent.
_plain_head = regex(r"[A-Za-z][\w.:+-]{0,99}+(?: \w{1,99}+){0,5}[ \t]*+=")
_after_comma = regex(r"\s{0,99}+,++\s*+(?:%[^\r\n@]{0,999}+\s++){0,9}")
_no_comma = regex(r"(?<![\r\n].)(?:\r\n?|\n)?[ \t]*+|(?:\r\n?|\n)[ \t]++")
more_fields = seq(
    regex(r"[ \t})]{0,99}+"),
    seq(_after_comma, _plain_head) | seq(_no_comma, _plain_head, regex(r'[ \t]*+[{"0-9]')),
)
more_text = seq(regex(r'[^\r\n@%]{0,999}[}"],[ \t]*+[\r\n]\s*+'), _plain_head)

address = regex(r'[A-Za-z]{2,9}+://|www\.[\w.-]{1,99}+/|[\w.]{0,99}+/[^\s,{}"#%]{0,999}+%')


def up_to(landmark: Rule[object]) -> Rule[str]:
    """Any text up to the landmark. Inside running text, `%` starts no remark."""
    return text_until(seq(absent(seq(inline, "%")), landmark), stride)


__all__ = [
    "address",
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
    "short_field_head",
    "stride",
    "sure_field_head",
    "sure_item_head",
    "up_to",
]
