"""The combinators that dialects and refiners are written with. See docs/writing-a-dialect.md."""

from bibcomb._core.source import refusal
from bibcomb.combinators._characters import (
    any_char,
    at_start,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    eof,
    is_balanced,
    keyword,
    nothing,
    regex,
    rest,
    string,
)
from bibcomb.combinators._functions import (
    absent,
    ahead,
    alt,
    behind,
    halt,
    later,
    refuse,
    seq,
    skim,
    success,
    text_until,
)
from bibcomb.combinators._grammar import Grammar
from bibcomb.combinators._patterns.finding import finder
from bibcomb.combinators._patterns.syntax import WHITESPACE
from bibcomb.combinators._rule import Rule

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
    "WHITESPACE",
    "Grammar",
    "Rule",
    "absent",
    "ahead",
    "alt",
    "any_char",
    "at_start",
    "behind",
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
