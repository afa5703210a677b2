r"""babel's German and French shorthands, such as `"u` and `<<`, rewritten as ordinary TeX.

A value does not say its language, so they count only where they cannot be quotation marks.
"""

import re
from string import ascii_letters
from typing import NamedTuple

from bibcomb.combinators import alt, any_char, chars_except, finder, seq
from bibcomb.refiners._tex.tokens import address, character, control_symbol, verbatim

# What follows the `"`, and the TeX for the two together.
_UMLAUTS = {spelt: f'\\"{vowel}' for vowel in "aouAOUei" for spelt in (vowel, f"{{{vowel}}}")}
_SHARP_S = {"s": "ß", "z": "ß", "S": "SS"}
_OPENING_QUOTES = {"`": "„", "<": "«"}
_CLOSING_QUOTES = {"'": "“", ">": "»"}
_JOINTS = {"=": "-", "~": "-", "/": "/", "-": "{}", "|": "{}", '"': "{}"}
_JOINTS |= {letters: letters for letters in ("ck", "ff", "ll", "mm", "nn", "pp", "rr", "tt")}
# What else than a letter may stand before one: `3D"=Druck`, `{DNA}"=Test`, `x-""Achse`.
_BEFORE_JOINT = {"=": "0123456789}$", '"': "-/"}
_GERMAN = _UMLAUTS | _SHARP_S | _OPENING_QUOTES | _CLOSING_QUOTES | _JOINTS

# German words that start with an umlaut, and the English ones that would be taken for them.
_GERMAN_STARTS = tuple(
    """agy ahn alt amt ande apfel aquator aqui arg arz asth atz au"s ausse
    off oko ol ort ost oz ub uppig""".split()
)
_ENGLISH_STARTS = tuple(
    "alter argu asthm off- offi offl offs old oli oly orth osteo ozo ubi ubunt".split()
)
# Among these words, a `"` with no partner is an umlaut even at the start of a word.
_GERMAN_WORD = re.compile(r"\b(?:[Dd](?:er|as|es)|Die|[Ee]ine?|und|oder|im|zu[mr]|mit|auf)\b")

shorthand = seq('"', alt(*sorted(_GERMAN, key=len, reverse=True)))
untouched = alt(verbatim, character, control_symbol, address, seq("$", chars_except("$"), "$"))
_pieces_of = finder(alt(chars_except('"\\$:<>'), untouched, shorthand, "<<", ">>", any_char))


class _Mark(NamedTuple):
    """A `"`, or a `<<` or `>>`, in its surroundings."""

    before: str  # one character
    rest: str  # of the shorthand that it may start
    after: str  # a few characters


def without_shorthands(tex: str) -> str:
    """The same text in TeX that needs no babel."""
    pieces = _pieces_of(tex)
    _replace_guillemets(pieces)
    marks = {i: _mark_at(pieces, i) for i, piece in enumerate(pieces) if piece[0] == '"'}
    marks = _without_quotations(marks)
    is_for_babel = any(map(_is_shorthand, marks.values())) or (
        any(map(_is_usual_in_german, marks.values())) and _has_german_words(tex)
    )
    if is_for_babel and all(map(_may_be_shorthand, marks.values())):
        for index, mark in marks.items():
            pieces[index] = _GERMAN[mark.rest]
    return "".join(pieces)


def _is_usual_in_german(mark: _Mark) -> bool:
    """An umlaut, or the hyphen of `Nord"= und Ostsee`. The mark in `3"-Diskette` means inches."""
    return mark.rest in _UMLAUTS or (mark.rest in ("=", "~") and mark.before.isalpha())


def _has_german_words(tex: str) -> bool:
    """A text with other quotation marks does not count: one of them may be the partner."""
    return bool(_GERMAN_WORD.search(tex)) and not any(q in tex for q in ("''", "``", *"“”„"))


def _mark_at(pieces: list[str], index: int) -> _Mark:
    after = "".join([piece[:8] for piece in pieces[index + 1 : index + 4]])
    return _Mark(pieces[index - 1][-1] if index else " ", pieces[index][1:], after + " ")


def _without_quotations(marks: dict[int, _Mark]) -> dict[int, _Mark]:
    """Leave out each mark before a word that has a partner after a word."""
    left, opener, in_german = dict(marks), None, False
    for index, mark in marks.items():
        is_telling = mark.rest not in ("-", "/") and _is_shorthand(mark)
        if mark.rest in _OPENING_QUOTES and is_telling:
            opener, in_german = None, True
        elif mark.before in " ([{~" or (opener is None and not mark.before.isalnum()):
            opener = index if mark.rest not in _CLOSING_QUOTES else None
        elif in_german and mark.rest in _CLOSING_QUOTES:
            opener, in_german = None, False
        elif opener is not None and not is_telling:
            del left[opener], left[index]
            opener = None
    return left


def _may_be_shorthand(mark: _Mark) -> bool:
    if mark.rest in _SHARP_S:
        return mark.before in ("AEIOU" if mark.rest == "S" else "aeiouyAEIOU}")
    if mark.rest in ("e", "i"):  # as in Citroën: a diaeresis parts two vowels
        return mark.before in "aeiou"
    return mark.rest in _GERMAN and not (mark.rest in _JOINTS and mark.before == " ")


def _is_shorthand(mark: _Mark) -> bool:
    """Whether this mark alone shows that the value is written for babel."""
    before, rest, after = mark
    if rest in _OPENING_QUOTES:
        return not before.isalnum() and (after[0].isalnum() or after[0] in '"{\\')
    if rest in _JOINTS:
        return (before.isalpha() or before in _BEFORE_JOINT.get(rest, "")) and after[0].isalpha()
    if rest in _SHARP_S:
        # `Alice"s` is a slip for an apostrophe.
        return _may_be_shorthand(mark) and (before != "e" or after[0].isalpha())
    if rest not in _UMLAUTS or not _may_be_shorthand(mark):
        return False
    if before in ascii_letters or rest[0] == "{" or before + after[0] == "{}":
        return True
    starts = (rest + after).lower().startswith
    return starts(_GERMAN_STARTS) and not starts(_ENGLISH_STARTS)


def _replace_guillemets(pieces: list[str]) -> None:
    """`<<mot>>` and `<<~mot~>>`, but not the operators in `a << b` or `a<<b and c>>d`."""
    opener = None
    for index, piece in enumerate(pieces):
        if piece in ("<<", ">>"):
            before, _, after = _mark_at(pieces, index)
            if piece == "<<":
                opener = None if before.isalnum() or after.startswith((" ", "<", "{}")) else index
            elif opener is not None and before != " " and not after[0].isalnum():
                pieces[opener], pieces[index], opener = "«", "»", None
