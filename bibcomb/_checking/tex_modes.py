"""The tokens of a value, each with the mode in which TeX would meet it."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple

from bibcomb._checking.latex_tables import biber_accent, biber_symbol
from bibcomb._core.diagnostics import Problem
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


class Failure(NamedTuple):
    """A problem at an offset in a value, with the details for its message."""

    offset: int
    problem: Problem
    details: dict[str, str]


class Scan(NamedTuple):
    """What `scan` finds in a value."""

    tokens: list[Token]
    unpaired: list[Token]  # each brace, `$`, `\left` or the like that has no partner
    enclosed: list[tuple[int, int]]  # the start and end of each outermost group or formula


MATH_ALPHABETS = "mathrm mathit mathbf mathsf mathtt mathcal mathbb mathfrak".split()
# The modes of a command's arguments. None stands for the mode around the command.
_Arguments = tuple[Mode | None, ...]
_ARGUMENTS_BY_NAMES: dict[str, _Arguments] = {
    "ensuremath": (Mode.MATH,),
    """text mbox hbox fbox makebox emph textrm textit textbf textsf texttt textsc textsl textup
    textmd textnormal textsuperscript textsubscript textcircled enquote textquote mkbibquote
    mkbibemph mkbibitalic mkbibbold mkbibparens mkbibbrackets mkbibacro footnote
    centerline""": (Mode.TEXT,),
    """cite citep citet nocite ref pageref eqref label index input includegraphics detokenize
    begin end url path nolinkurl""": (Mode.LITERAL,),
    "href textcolor foreignlanguage": (Mode.LITERAL, None),
    "raisebox": (Mode.LITERAL, Mode.TEXT),
    " ".join(MATH_ALPHABETS): (None,),
    """sqrt hat bar tilde vec overline underline MakeUppercase MakeLowercase uppercase lowercase
    b c d k r t u v H""": (None,),
    "frac": (None, None),
    """em it bf rm sf tt sc sl itshape bfseries scshape upshape ttfamily normalfont tiny scriptsize
    footnotesize small normalsize large Large relax protect newblock dots ldots TeX LaTeX""": (),
}
_ARGUMENTS = {name: modes for names, modes in _ARGUMENTS_BY_NAMES.items() for name in names.split()}
_MOST_ARGUMENTS = 9
_COMMAND_NAME = re.compile(r"\\([A-Za-z]+|.?)", re.DOTALL)
_OPTION = re.compile(r"\[(?:[^][{}$]|\{[^][{}]*\})*(?<!\\)\]")
_ENVIRONMENT_EDGE = re.compile(r"\\(?:begin|end)\{[a-z]+\*?\}")
_DISPLAYS = "displaymath equation equation* eqnarray eqnarray* align align* gather multline".split()
_FORMULA_CLOSERS = {
    # Within a line, LaTeX takes any of the closers for any of the openers.
    **dict.fromkeys(["$", "\\(", "\\begin{math}"], ("$", "\\)", "\\end{math}")),
    "$$": ("$$",),
    "\\[": ("\\]",),
    **{f"\\begin{{{name}}}": (f"\\end{{{name}}}",) for name in _DISPLAYS},
}
_FORMULA_SIGNS = set(_FORMULA_CLOSERS).union(*_FORMULA_CLOSERS.values())
_PAIRED_COMMANDS = (("left", "right"), ("begin", "end"))


class _Group(NamedTuple):
    """An open brace or bracket, and what holds again when it closes."""

    brace: Token
    formula: Token | None
    arguments: _Arguments


def takes_an_argument(command: str) -> bool:
    """Whether the command is known to need an argument."""
    return bool(_ARGUMENTS.get(command) or biber_accent(command))


def scan(value: str) -> Scan:
    """Follow TeX through a value. Unlike `to_unicode`, this takes every `$` for a formula's.

    Args:
        value: TeX text.

    Returns:
        All the tokens but those that open and close groups, optional arguments and formulas.
    """
    found = Scan([], [], [])
    groups: list[_Group] = []
    mode, formula = Mode.TEXT, None
    arguments: _Arguments = ()
    option: _Group | None = None
    start = None  # of the outermost group or formula
    for offset, text in _tokens_with_offsets(value):
        if formula and text == "$" and formula.text == "$" and formula.offset == offset - 1:
            formula = formula._replace(text="$$")
            continue
        if formula and text == "$" and formula.text == "$$" and value.startswith("$$", offset):
            formula = formula._replace(text="$")  # the next token closes it
            continue
        name = _COMMAND_NAME.match(text)
        token = Token(offset, text, name[1] if name else "", mode)
        if text == "[" and arguments and _OPTION.match(value, offset):
            # An optional argument may hold anything, and the main one comes after it.
            option, arguments = _Group(token, formula, arguments), ()
            mode = Mode.UNKNOWN if mode is Mode.TEXT else mode
        elif text == "]" and option:
            mode, arguments, option = option.brace.mode, option.arguments, None
        elif text == "{":
            groups.append(_Group(token, formula, arguments[1:]))
            mode, formula, arguments = _mode_inside(mode, arguments), None, ()
        elif text == "}" and groups:
            found.unpaired.extend([formula] if formula else [])
            brace, formula, arguments = groups.pop()
            mode = brace.mode
        elif formula and text in _FORMULA_CLOSERS[formula.text]:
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
    found.unpaired.extend(_unpaired_commands(found.tokens))
    return found


def _tokens_with_offsets(value: str) -> Iterator[tuple[int, str]]:
    """The tokens, with `\\begin{math}` and each other edge of a formula as a single one."""
    offset = done = 0
    for text in tokens_of(value):
        if offset >= done:
            edge = text in ("\\begin", "\\end") and _ENVIRONMENT_EDGE.match(value, offset)
            token = edge[0] if edge and edge[0] in _FORMULA_SIGNS else text
            yield offset, token
            done = offset + len(token)
        offset += len(text)


def _unpaired_commands(tokens: list[Token]) -> Iterator[Token]:
    for opener, closer in _PAIRED_COMMANDS:
        waiting: list[Token] = []
        for token in (each for each in tokens if each.command in (opener, closer)):
            if token.command == closer and waiting and waiting[-1].command == opener:
                waiting.pop()
            elif token.mode in (Mode.TEXT, Mode.MATH):
                waiting.append(token._replace(text=f"\\{token.command}"))
        yield from waiting


def _mode_inside(mode: Mode, arguments: _Arguments) -> Mode:
    return mode if mode is Mode.LITERAL or not arguments else arguments[0] or mode


def _arguments_after(token: Token, pending: _Arguments) -> _Arguments:
    if token.command in _ARGUMENTS:
        return _ARGUMENTS[token.command]
    if token.command.isalpha():
        is_plain = token.mode is Mode.MATH or biber_symbol(token.command)
        return () if is_plain else (Mode.UNKNOWN,) * _MOST_ARGUMENTS
    return pending if token.text == "*" else ()
