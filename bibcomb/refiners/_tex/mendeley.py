r"""Formulas that Mendeley escaped as if they were text: `{\$}\backslashpi{\^{}}0{\$}`."""

from bibcomb.combinators import absent, ahead, alt, any_char, chars_except, seq, string, text_until

_DOLLAR = r"{\$}"
_ESCAPES = {
    **dict.fromkeys([r"$\backslash$", r"\backslash"], "\\"),
    r"{\^{}}": "^",
    r"{\_}": "_",
    r"{\{}": "{",
    r"{\}}": "}",
}
_LONGEST = 200

escape = alt(*(string(written).result(sign) for written, sign in _ESCAPES.items()))
piece = absent(_DOLLAR) >> (escape | any_char)
# Without a command or a script between them, the two signs may well be dollars.
math_sign = alt(r"\backslash", r"{\^{}}", r"{\_}")
has_math_sign = ahead(seq(text_until(math_sign | _DOLLAR), math_sign))
formula = (seq(_DOLLAR, has_math_sign) >> piece.at_most(_LONGEST) << _DOLLAR).map(
    lambda pieces: f"${''.join(pieces)}$"
)
value = alt(formula, chars_except("{"), any_char).many()


def with_formulas_restored(tex: str) -> str:
    """The TeX that the author wrote, before it was escaped."""
    return "".join(value.read(tex))
