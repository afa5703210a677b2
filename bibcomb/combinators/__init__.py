"""The combinators that dialects and refiners are written with. See docs/writing-a-dialect.md."""

from bibcomb._core.source import refusal
from bibcomb.combinators._grammar import Grammar
from bibcomb.combinators._nesting import delimited, is_balanced
from bibcomb.combinators._patterns.finding import finder
from bibcomb.combinators._rule import Rule
from bibcomb.combinators._shortcuts import later, skim
from bibcomb.combinators._terminals import (
    absent,
    ahead,
    alt,
    any_char,
    char_except,
    char_in,
    chars_except,
    chars_in,
    eof,
    halt,
    keyword,
    nothing,
    refuse,
    regex,
    rest,
    seq,
    string,
    success,
    text_until,
)

BLANKS = " \t\r\n"
CONTROLS = "".join(map(chr, range(32)))
DIGITS = "0123456789"

braced = delimited("{", "}")
quoted = delimited('"', '"')
digits = chars_in(DIGITS)

__all__ = [
    "BLANKS",
    "CONTROLS",
    "DIGITS",
    "Grammar",
    "Rule",
    "absent",
    "ahead",
    "alt",
    "any_char",
    "braced",
    "char_except",
    "char_in",
    "chars_except",
    "chars_in",
    "delimited",
    "digits",
    "eof",
    "finder",
    "halt",
    "is_balanced",
    "keyword",
    "later",
    "nothing",
    "quoted",
    "refusal",
    "refuse",
    "regex",
    "rest",
    "seq",
    "skim",
    "string",
    "success",
    "text_until",
]
