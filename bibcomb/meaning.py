"""The pieces that a dialect's rules of meaning are made of."""

import re
from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from bibcomb._core.diagnostics import Problem

_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
MONTH_NAMES: Mapping[str, str] = MappingProxyType({name[:3].lower(): name for name in _MONTHS})
MONTH_NUMBERS: Mapping[str, str] = MappingProxyType(
    {macro: str(number) for number, macro in enumerate(MONTH_NAMES, 1)}
)

_SPACES = re.compile("   *")
_TO_LOWER = {code: code + 32 for code in range(ord("A"), ord("Z") + 1)}


def as_written(text: str) -> str:
    return text


def ascii_lower(text: str) -> str:
    """Lower case as the C library knows it: other letters than A to Z have no case."""
    return text.lower() if text.isascii() else text.translate(_TO_LOWER)


def concatenate(*pieces: str) -> str:
    return "".join(pieces)


def squeeze(*pieces: str) -> str:
    """Join the pieces, and make each run of spaces, tabs and line ends one space."""
    text = "".join(pieces)
    if "\n" in text or "\t" in text or "\r" in text:
        text = text.replace("\n", " ").replace("\t", " ").replace("\r", " ")
    return _SPACES.sub(" ", text)


def squeeze_and_trim(*pieces: str) -> str:
    text = "".join(pieces)
    if "\n" in text or "\t" in text or "\r" in text or "  " in text:
        text = squeeze(text)
    return text.strip(" ")


class Spacing(NamedTuple):
    """How the pieces of a value become one string, in a field, an `@string` and an `@preamble`.

    `literal` is first applied to each piece that is written out, and not to a macro's text.
    """

    field: Callable[..., str] = squeeze_and_trim
    macro: Callable[..., str] = squeeze
    preamble: Callable[..., str] = squeeze
    literal: Callable[[str], str] = as_written


class Veto(NamedTuple):
    """A tool's objection to a field's value. `judge` gets the field's name and that value.

    It is asked only about values that hold `trigger`.
    """

    trigger: str
    judge: Callable[[str, str], Problem | None]


__all__ = [
    "MONTH_NAMES",
    "MONTH_NUMBERS",
    "Spacing",
    "Veto",
    "as_written",
    "ascii_lower",
    "concatenate",
    "squeeze",
    "squeeze_and_trim",
]
