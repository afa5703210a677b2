"""The tokens of a value, each with the mode in which TeX would meet it."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from bibcomb.refiners._tex.tokens import VERBATIM_COMMANDS, tokens_of


class Mode(Enum):
    """What TeX makes of the characters at one place."""

    TEXT = auto()
    MATH = auto()
    LITERAL = auto()  # an address, a key or a file name, as in `\url` and `\cite`
    UNKNOWN = auto()  # the argument of a command that may treat it in any of these ways


class Token(NamedTuple):
    """A token at its offset in the value. `command` is its name without the backslash, or ""."""

    offset: int
    text: str
    command: str
    mode: Mode


class Scan(NamedTuple):
    """What `scan` finds in a value."""

    tokens: list[Token]
    unpaired: list[Token]  # each brace, `$`, `\(` or `\)` without a partner, and a last `\`
    enclosed: list[tuple[int, int]]  # the start and end of each outermost group or formula


# The modes of a command's arguments. None stands for the mode around the command.
_Arguments = tuple[Mode | None, ...]
_ARGUMENTS_BY_NAMES: dict[str, _Arguments] = {
    "ensuremath": (Mode.MATH,),
    """text mbox hbox fbox makebox emph textrm textit textbf textsf texttt textsc textsl textup
    textmd textnormal textsuperscript textsubscript enquote textquote mkbibquote mkbibemph
    mkbibitalic mkbibbold mkbibparens mkbibbrackets mkbibacro footnote underline""": (Mode.TEXT,),
    """cite citep citet nocite ref pageref eqref label index input includegraphics detokenize
    begin end url path nolinkurl""": (Mode.LITERAL,),
    "href": (Mode.LITERAL, None),
    "textcolor foreignlanguage": (Mode.LITERAL, None),
    """mathrm mathit mathbf mathsf mathtt mathcal mathbb mathfrak sqrt hat bar tilde vec overline
    MakeUppercase MakeLowercase uppercase lowercase b c d k r t u v H""": (None,),
    "frac": (None, None),
}
_ARGUMENTS = {name: modes for names, modes in _ARGUMENTS_BY_NAMES.items() for name in names.split()}
_MOST_ARGUMENTS = 9
_TAKE_NO_ARGUMENT = frozenset(
    "em it bf rm sf tt sc sl itshape bfseries scshape upshape ttfamily relax protect".split()
)
_COMMAND_NAME = re.compile(r"\\([A-Za-z]+|.?)", re.DOTALL)
_FORMULA_CLOSERS = {"$": "$", "$$": "$$", "\\(": "\\)", "\\[": "\\]"}
_FORMULA_SIGNS = {*_FORMULA_CLOSERS, *_FORMULA_CLOSERS.values()}


class _Group(NamedTuple):
    """An open brace, and what holds again when it closes."""

    brace: Token
    formula: Token | None
    arguments: _Arguments


def scan(value: str) -> Scan:
    """Follow TeX through a value. Unlike `to_unicode`, this takes every `$` for a formula's.

    Args:
        value: TeX text.

    Returns:
        All the tokens but the braces and the signs that open and close formulas.
    """
    found = Scan([], [], [])
    groups: list[_Group] = []
    mode, formula = Mode.TEXT, None
    arguments: _Arguments = ()
    start = None  # of the outermost group or formula
    for offset, text in _with_offsets(tokens_of(value)):
        if formula and text == "$" and formula.text == "$" and formula.offset == offset - 1:
            formula = formula._replace(text="$$")
            continue
        if formula and text == "$" and formula.text == "$$" and value.startswith("$$", offset):
            formula = formula._replace(text="$")  # the next token closes it
            continue
        name = _COMMAND_NAME.match(text)
        token = Token(offset, text, name[1] if name else "", mode)
        if text == "{":
            groups.append(_Group(token, formula, arguments[1:]))
            mode, formula, arguments = _mode_inside(mode, arguments), None, ()
        elif text == "}" and groups:
            found.unpaired.extend([formula] if formula else [])
            brace, formula, arguments = groups.pop()
            mode = brace.mode
        elif formula and text == _FORMULA_CLOSERS[formula.text]:
            mode, formula, arguments = formula.mode, None, ()
        elif text in _FORMULA_CLOSERS and mode in (Mode.TEXT, Mode.UNKNOWN):
            mode, formula, arguments = Mode.MATH, token, ()
        elif text in ("}", "\\") or (text in _FORMULA_SIGNS and mode is not Mode.LITERAL):
            found.unpaired.append(token)
        elif token.command in VERBATIM_COMMANDS and not text[1:].strip().isalpha():
            found.tokens.append(token._replace(text=f"\\{token.command}"))
            length = len(token.command) + 1
            found.tokens.append(Token(offset + length, text[length:], "", Mode.LITERAL))
            arguments = ()
        else:
            found.tokens.append(token)
            arguments = _arguments_after(token, arguments)
        if start is None and (groups or formula):
            start = offset
        elif start is not None and not (groups or formula):
            found.enclosed.append((start, offset + len(text)))
            start = None
    found.unpaired.extend([formula] if formula else [])
    found.unpaired.extend(group.brace for group in groups)
    return found


def _with_offsets(texts: list[str]) -> Iterator[tuple[int, str]]:
    offset = 0
    for text in texts:
        yield offset, text
        offset += len(text)


def _mode_inside(mode: Mode, arguments: _Arguments) -> Mode:
    return mode if mode is Mode.LITERAL or not arguments else arguments[0] or mode


def _arguments_after(token: Token, pending: _Arguments) -> _Arguments:
    if token.command in _ARGUMENTS:
        return _ARGUMENTS[token.command]
    if token.command.isalpha():
        is_plain = token.mode is Mode.MATH or token.command in _TAKE_NO_ARGUMENT
        return () if is_plain else (Mode.UNKNOWN,) * _MOST_ARGUMENTS
    is_option = token.text.startswith("[") and token.text.endswith("]")
    return pending if is_option or token.text == "*" else ()
