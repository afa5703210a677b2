"""What TeX commands do with their arguments."""

import re
import unicodedata
from collections.abc import Callable
from functools import partial

from attrs import frozen


@frozen
class Argument:
    """It is put between `before` and `after`, unless it is short and there is a `rewrite`."""

    before: str = ""
    after: str = ""
    rewrite: Callable[[str], str] | None = None
    math: bool | None = None  # None: as around the command
    hidden: bool = False


KEPT, HIDDEN = Argument(), Argument(hidden=True)
TEXT, MATH = Argument(math=False), Argument(math=True)

# Unicode's name for the mark: the commands, and what stands for the accent with no letter.
_ACCENTS = {
    "GRAVE ACCENT": ("` grave", "`"),
    "ACUTE ACCENT": ("' acute", "´"),
    "CIRCUMFLEX ACCENT": ("^ hat widehat", "^"),
    "TILDE": ("~ tilde widetilde", "~"),
    "MACRON": ("= bar", "¯"),
    "BREVE": ("u U breve", "˘"),
    "DOT ABOVE": (". dot", "˙"),
    "DIAERESIS": ('" ddot', "¨"),
    "HOOK ABOVE": ("h texthookabove", ""),
    "RING ABOVE": ("r mathring", "˚"),
    "DOUBLE ACUTE ACCENT": ("H", "˝"),
    "CARON": ("v check", "ˇ"),
    "DOUBLE GRAVE ACCENT": ("G C textdoublegrave", ""),
    "INVERTED BREVE": ("f textroundcap", ""),
    "COMMA ABOVE": ("textcommaabove", ""),
    "HORN": ("horn texthorn", ""),
    "DOT BELOW": ("d textsubdot", "."),
    "RING BELOW": ("textsubring", ""),
    "COMMA BELOW": ("textcommabelow cb", ","),
    "CEDILLA": ("c", "¸"),
    "OGONEK": ("k polhk textpolhook textogonekcentered", "˛"),
    "BREVE BELOW": ("textsubbreve", ""),
    "MACRON BELOW": ("b textsubbar", "ˍ"),
    "LONG SOLIDUS OVERLAY": ("not", "/"),
    "DOUBLE INVERTED BREVE": ("t", "⁀"),
    "RIGHT ARROW ABOVE": ("vec", "→"),
    "THREE DOTS ABOVE": ("dddot", ""),
    "FOUR DOTS ABOVE": ("ddddot", ""),
}
_DOTTED = {"ı": "i", "ȷ": "j"}


def _accented(mark: str, alone: str, letters_only: bool, text: str) -> str:
    text = text.lstrip(" ") or text
    if not text.strip() or (letters_only and not text[0].isalpha()):
        return alone + text
    end = 1
    while end < len(text) and unicodedata.combining(text[end]):
        end += 1
    return _DOTTED.get(text[0], text[0]) + text[1:end] + mark + text[end:]


def _accents() -> dict[str, tuple[Argument, ...]]:
    accents: dict[str, tuple[Argument, ...]] = {}
    for unicode_name, (names, alone) in _ACCENTS.items():
        mark = unicodedata.lookup(f"COMBINING {unicode_name}")
        for name in names.split():
            # `\~5` and `\^2` are attempts to escape the character.
            rewrite = partial(_accented, mark, alone, name in "~^")
            accents[name] = (Argument(after=mark, rewrite=rewrite),)
    return accents


_SCRIPTABLE = "0123456789+-−–=()"
_RAISED = dict(zip(_SCRIPTABLE + "∘∗", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁼⁽⁾°*", strict=True))
_RAISED |= {sign: sign for sign in "°*'′″†‡®©™"}
_LOWERED = dict(zip(_SCRIPTABLE, "₀₁₂₃₄₅₆₇₈₉₊₋₋₋₌₍₎", strict=True))


def _operand(before: str, after: str, text: str) -> str:
    """The text, in parentheses if it is more than one word or number."""
    text = text.strip()
    is_whole = len(text) < 2 or text.replace(".", "").isalnum()
    return f"{before}{text}{after}" if is_whole else f"{before}({text}){after}"


def _script(forms: dict[str, str], sign: str, text: str) -> str:
    chars = text.replace(" ", "")
    if all(char in forms for char in chars):
        return "".join(forms[char] for char in chars)
    if len(chars) > 2 and all(char in forms or char == "." for char in chars):
        return "".join(forms.get(char, char) for char in chars)
    if sign == "^" and chars == "o":
        return "°"
    return _operand(sign, "", text) if sign else text


def _alphabet(style: str, older_style: str, text: str) -> str:
    """Letters in a mathematical alphabet. Unicode had some of them earlier, under other names."""

    def styled(char: str) -> str:
        if char.isascii() and char.isalpha():
            letter = f"{'CAPITAL' if char.isupper() else 'SMALL'} {char.upper()}"
            try:
                return unicodedata.lookup(f"MATHEMATICAL {style} {letter}")
            except KeyError:
                return unicodedata.lookup(f"{older_style} {letter}")
        return char

    return "".join(map(styled, text))


def _ordinal(number: str) -> str:
    suffix = {"1": "st", "2": "nd", "3": "rd"}.get(number[-1:], "th")
    return number + ("th" if number[-2:-1] == "1" else suffix)


def gap(width: str) -> str:
    """A space for a width such as `0.2em`, and nothing for `0pt` or `-1pt`."""
    return " " if re.match(r"[^-]*[1-9]", width) else ""


SCRIPTS = {
    "^": (Argument("^(", ")", partial(_script, _RAISED, "^")),),
    "_": (Argument("_(", ")", partial(_script, _LOWERED, "_")),),
}
_FRACTION = (
    Argument("(", ")/", partial(_operand, "", "/")),
    Argument("(", ")", partial(_operand, "", "")),
)
_COMMANDS = {
    "ensuremath": (MATH,),
    "text mbox hbox textrm textit textbf textsf texttt textsc textsl textup textnormal": (TEXT,),
    "textsuperscript mkbibsuperscript": (Argument(rewrite=partial(_script, _RAISED, "")),),
    "textsubscript mkbibsubscript": (Argument(rewrite=partial(_script, _LOWERED, "")),),
    "mathbb Bbb mathds": (Argument(rewrite=partial(_alphabet, "DOUBLE-STRUCK", "DOUBLE-STRUCK")),),
    "mathcal mathscr": (Argument(rewrite=partial(_alphabet, "SCRIPT", "SCRIPT")),),
    "mathfrak": (Argument(rewrite=partial(_alphabet, "FRAKTUR", "BLACK-LETTER")),),
    "MakeUppercase MakeTextUppercase uppercase": (Argument(rewrite=str.upper),),
    "MakeLowercase MakeTextLowercase lowercase": (Argument(rewrite=str.lower),),
    "frac dfrac tfrac nicefrac sfrac textfrac": _FRACTION,
    "sqrt": (Argument("√(", ")", partial(_operand, "√", "")),),
    "binom": (Argument("C(", ", "), Argument(after=")")),
    "ket": (Argument("|", "⟩"),),
    "bra": (Argument("⟨", "|"),),
    "enquote mkbibquote textquote": (Argument("“", "”"),),
    "mkbibparens": (Argument("(", ")"),),
    "mkbibbrackets": (Argument("[", "]"),),
    "footnote thanks pmod": (Argument(" (", ")"),),
    "cite citep citet parencite textcite autocite": (Argument("[", "]"),),
    "nth": (Argument(rewrite=_ordinal),),
    "cs": (Argument("\\"),),
    "ion SI qty": (Argument(after=" "), KEPT),
    "texorpdfstring": (KEPT, HIDDEN),
    "href textcolor colorbox foreignlanguage raisebox scalebox": (HIDDEN, KEPT),
    "noopsort noop SortNoop sortnoop NOOP phantom hphantom vphantom vspace": (HIDDEN,),
    "color selectlanguage fontencoding fontfamily label index begin end": (HIDDEN,),
    "hspace mspace": (Argument(rewrite=gap),),
    "rule fontsize": (HIDDEN, HIDDEN),
    "discretionary": (HIDDEN, HIDDEN, KEPT),
}


ARGUMENTS = _accents() | {name: use for names, use in _COMMANDS.items() for name in names.split()}
