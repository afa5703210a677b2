"""What a TeX command can do with its arguments. The tables in `packages` are made of these."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial

from attrs import frozen

from bibcomb.meaning import nfc
from bibcomb.refiners._tex.styles import MARKS, Style, without_marks


@frozen
class Argument:
    """It is put between `before` and `after`, unless it is short and there is a `rewrite`."""

    before: str = ""
    after: str = ""
    rewrite: Callable[[str], str] | None = None
    math: bool | None = None  # None: as around the command
    hidden: bool = False
    optional: bool = False  # it stands in square brackets, or is left out
    style: Style | None = None
    # What takes the place of all the above where formatting is kept.
    styled: "Argument | None" = None


@frozen
class Translation:
    """A command whose arguments are in a language of their own, such as units or chemistry.

    `to_tex` gets the last option or "", and then each argument as it is written.
    """

    count: int
    to_tex: Callable[..., str]


KEPT, HIDDEN = Argument(), Argument(hidden=True)
HIDDEN_OPTION = Argument(hidden=True, optional=True)
TEXT = Argument(math=False)
PROTECTED = Argument(style=Style.PROTECTED)
# What follows `\left` or `\right`. A full stop there is a bracket that is not printed.
BRACKET = Argument(rewrite=lambda bracket: bracket.removeprefix("."))
_DOTTED = {"ı": "i", "ȷ": "j"}


def font(style: Style) -> tuple[Argument]:
    """The argument of a command such as `\\textit`."""
    return (Argument(math=False, style=style),)


def accent(unicode_names: str, alone: str = "", letters_only: bool = False) -> tuple[Argument]:
    """The argument of an accent.

    Args:
        unicode_names: The names of the combining marks, without "COMBINING", joined by "+".
        alone: What stands for the accent with no letter.
        letters_only: Before any other character, the accent stands alone too.
    """
    marks = "".join(unicodedata.lookup(f"COMBINING {name}") for name in unicode_names.split("+"))
    return (Argument(after=marks, rewrite=partial(_accented, marks, alone, letters_only)),)


def _accented(mark: str, alone: str, letters_only: bool, text: str) -> str:
    text = text.lstrip(" ") or text
    rest = text.lstrip(MARKS)
    if not rest.strip() or (letters_only and not rest[0].isalpha()):
        return alone + text
    end = 1
    while end < len(rest) and unicodedata.combining(rest[end]):
        end += 1
    letter = _DOTTED.get(rest[0], rest[0]) + rest[1:end]
    return text.removesuffix(rest) + letter + mark + rest[end:]


def line(short: str, joining: str, text: str) -> str:
    """A bar or line: the mark `short` on one character, or `joining` on each of several."""
    mark = short if len(without_marks(text).strip()) == 1 else joining
    return "".join(c if c in MARKS or c.isspace() else _DOTTED.get(c, c) + mark for c in text)


def operand(before: str, after: str, text: str) -> str:
    """The text, in parentheses if it is more than one word or number."""
    text = text.strip()
    bare = without_marks(text)
    is_whole = len(bare) < 2 or "".join(filter(_is_base, bare.replace(".", ""))).isalnum()
    return f"{before}{text}{after}" if is_whole else f"{before}({text}){after}"


def _is_base(char: str) -> bool:
    return not unicodedata.combining(char)


NUMERATOR = Argument("(", ")/", partial(operand, "", "/"))
DENOMINATOR = Argument("(", ")", partial(operand, "", ""))
BINOMIAL = (Argument("C(", ", ", lambda n: f"C({n.strip()}, "), Argument(after=")"))

_SCRIPTABLE = "0123456789+-−–=()"
_RAISED = dict(zip(_SCRIPTABLE, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾", strict=True))
_LOWERED = dict(zip(_SCRIPTABLE, "₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎", strict=True))
# As a superscript, each of these is a sign that stands above the line by itself.
_HIGH_SIGNS = {"∘": "°", "∗": "*", "TM": "™", **{sign: sign for sign in "°*'′″†‡®©™"}}
_RAISED |= _HIGH_SIGNS
_ORDINAL_ENDINGS = ("st", "nd", "rd", "th", "er", "ère", "ème")
_RAISED_LETTERS = str.maketrans("dijkmnpr", "ᵈⁱʲᵏᵐⁿᵖʳ")


def _in_forms(forms: dict[str, str], text: str) -> str | None:
    chars = text.replace(" ", "")
    if chars in forms:
        return forms[chars]
    if all(char in forms or (char == "." and len(chars) > 2) for char in chars):
        return "".join(forms.get(char, char) for char in chars)
    return None


def raised(text: str) -> str:
    """The text in Unicode's superscripts, if there is one for each character."""
    return _in_forms(_RAISED, text) or text


def lowered(text: str) -> str:
    """The text in Unicode's subscripts, if there is one for each character."""
    return _in_forms(_LOWERED, text) or text


def root_index(text: str) -> str:
    """The index of a root. On the line, a letter there would read as a factor."""
    return raised(text).translate(_RAISED_LETTERS)


def _exponent(text: str) -> str:
    if nfc(text.strip()) in _ORDINAL_ENDINGS:
        return text.strip()
    small = "°" if text == "o" else _in_forms(_RAISED, text)
    return operand("^", "", text) if small is None else small


def _index(text: str) -> str:
    small = _in_forms(_LOWERED, text)
    return operand("_", "", text) if small is None else small


def _styled_superscript(text: str) -> str:
    if text in _HIGH_SIGNS or all(char in _HIGH_SIGNS for char in text):
        return raised(text)
    return Style.SUPERSCRIPT.around(text)


_STYLED_SUPERSCRIPT = Argument(*Style.SUPERSCRIPT.marks, _styled_superscript)
_STYLED_SUBSCRIPT = Argument(style=Style.SUBSCRIPT)
SUPERSCRIPT = (Argument(rewrite=raised, styled=_STYLED_SUPERSCRIPT),)
SUBSCRIPT = (Argument(rewrite=lowered, styled=_STYLED_SUBSCRIPT),)
SCRIPTS = {
    "^": (Argument("^(", ")", _exponent, styled=_STYLED_SUPERSCRIPT),),
    "_": (Argument("_(", ")", _index, styled=_STYLED_SUBSCRIPT),),
}


def alphabet(style: str, older_style: str) -> tuple[Argument]:
    """The argument of a mathematical alphabet. Unicode had some letters under an older name."""

    def styled(char: str) -> str:
        if char.isascii() and char.isalpha():
            letter = f"{'CAPITAL' if char.isupper() else 'SMALL'} {char.upper()}"
            try:
                return unicodedata.lookup(f"MATHEMATICAL {style} {letter}")
            except KeyError:
                return unicodedata.lookup(f"{older_style} {letter}")
        return char

    return (Argument(rewrite=lambda text: "".join(map(styled, text))),)


def gap(width: str) -> str:
    """A space for a width such as `0.2em`, and nothing for `0pt` or `-1pt`."""
    return " " if re.match(r"[^-]*[1-9]", width) else ""
