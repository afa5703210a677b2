"""TeX text as plain Unicode."""

import re
import unicodedata
from itertools import groupby

from bibcomb.refiners._tex.islands import typeset_quickly
from bibcomb.refiners._tex.styles import LITERAL, MARK
from bibcomb.refiners._tex.typesetter import Typesetter

_MARKUP = re.compile(r"[\\{$~`]|--|''")
_SHORTHAND = re.compile(r'(?<!\\)"\S|<<')
_BLANKS = re.compile("  +")
_LONG = 500


def to_unicode(text: str) -> str:
    """The plain text, in NFC, that a piece of TeX stands for."""
    return _composed(_typeset(text, False, False))


def field_text(value: str) -> str:
    """Like `to_unicode`, but also without the HTML that exporters leave in a field."""
    return _converted(value, False)


def styled_text(value: str) -> str:
    """Like `field_text`, but with the marks of each `Style` around the text that has it."""
    return _converted(value, True)


def escaped_text(value: str) -> str:
    """The text of a value that bibcomb escaped itself, in which nothing needs a guess."""
    return _composed(Typesetter(value).run())


def unknown_commands(text: str) -> tuple[str, ...]:
    """The commands, each with its backslash, whose meaning `to_unicode` has to guess."""
    typesetter = Typesetter(text)
    typesetter.run()
    return tuple(typesetter.unknown)


def _converted(value: str, keeps_styles: bool) -> str:
    if not value.isascii() and MARK.search(value):
        return to_unicode(MARK.sub("\ufffd", value) if keeps_styles else value)
    text = _typeset(value, True, keeps_styles)
    if "&" in text or "<" in text:
        from bibcomb.refiners._tex.html import without_html

        text = without_html(text, keeps_styles).replace(LITERAL, "")
    return _composed(text)


def _typeset(text: str, marks_literals: bool, keeps_styles: bool) -> str:
    if ('"' in text or "<" in text) and _SHORTHAND.search(text):
        from bibcomb.refiners._tex.shorthands import without_shorthands

        text = without_shorthands(text)
    if not _MARKUP.search(text):
        return text
    if text.count(r"{\$}") > 1:
        from bibcomb.refiners._tex.mendeley import with_formulas_restored

        text = with_formulas_restored(text)
    plain = typeset_quickly(text, marks_literals, keeps_styles)
    if plain is None:
        plain = Typesetter(text, marks_literals, keeps_styles).run()
    # The blanks on both sides of a command that gives no text have come together.
    return _BLANKS.sub(" ", plain) if "  " in plain and "  " not in text else plain


def _composed(text: str) -> str:
    if text.isascii():
        return text
    if len(text) > _LONG and not unicodedata.is_normalized("NFC", text):
        # Python takes quadratic time to put a run of combining marks in order.
        apart = "".join([unicodedata.normalize("NFD", char) for char in text])
        runs = groupby(apart, lambda char: unicodedata.combining(char) > 0)
        text = "".join(["".join(sorted(run, key=unicodedata.combining)) for _, run in runs])
    return unicodedata.normalize("NFC", text)
