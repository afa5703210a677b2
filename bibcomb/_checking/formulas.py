"""The subscripts and superscripts of a formula that TeX rejects."""

from bibcomb._checking.tex_modes import MATH_ALPHABETS
from bibcomb.combinators import Rule, ahead, alt, char_except, char_in, seq
from bibcomb.refiners._tex.tokens import blanks, command, control_symbol, control_word, group

_operand = alt(
    group,
    seq(command(*MATH_ALPHABETS), group),
    control_word,
    control_symbol,
    char_except("\\{}$^_"),
)


def _script(sign: str) -> Rule[object]:
    return seq(sign, blanks, _operand, blanks)


# A prime is a superscript too. It may stand before a `^`, but not after one.
_double_superscript = seq(_script("^"), _script("_").optional(), ahead(char_in("^'")))
_double_subscript = seq(_script("_"), char_in("'").many(), _script("^").optional(), ahead("_"))
_empty = seq(char_in("^_"), blanks, ahead(alt(char_in("^_$}"), "\\)", "\\]")))
_fault = alt(
    _double_superscript.result("begins a double superscript, which is an error"),
    _double_subscript.result("begins a double subscript, which is an error"),
    _empty.result("has nothing after it to raise or lower"),
).optional()
_LONGEST_SCRIPTS = 200


def script_fault(value: str, offset: int) -> str | None:
    """What is wrong with the script that starts at this `^` or `_` in a formula, if anything."""
    return _fault.parse_partial(value[offset : offset + _LONGEST_SCRIPTS])[0]
