"""TeX text as plain Unicode: the tokens are set one after another, as TeX itself sets them."""

import re
import sys
import unicodedata
from itertools import groupby
from typing import NamedTuple

from bibcomb.combinators import BLANKS
from bibcomb.refiners._tex.arguments import ARGUMENTS, KEPT, MATH, SCRIPTS, Argument, gap
from bibcomb.refiners._tex.pairs import pair_up
from bibcomb.refiners._tex.symbols import symbol
from bibcomb.refiners._tex.tokens import VERBATIM_COMMANDS, tokens_of

_MARKUP = re.compile(r"[\\{$~`]|--|''")
_NAME = re.compile(r"\\([A-Za-z]+|.?)[ \t\r\n]*", re.DOTALL)
_ESCAPE_IN_ADDRESS = re.compile(r"\{\\([_%&#$~])(?:\{\})?\}|\\([_%&#$~])(?:\{\})?")
_LIGATURES = {"--": "–", "---": "—", "``": "“", "''": "”", "!`": "¡", "?`": "¿", "`": "‘"}
# The T1 font encoding's slots from 16 on, where ASCII has control characters.
_T1_SLOTS = dict(enumerate(["“", "”", "„", "«", "»", "–", "—", "", "0", "ı", "ȷ"], start=16))
_ONE_TOKEN = -1
# Longer arguments are not rewritten, or nested ones would take quadratic time.
_LONGEST_REWRITTEN = 500


def to_unicode(text: str) -> str:
    """The plain text, in NFC, that a piece of TeX stands for."""
    if _MARKUP.search(text):
        text = _Typesetter(text).run()
    return text if text.isascii() else _composed(text)


def unknown_commands(text: str) -> tuple[str, ...]:
    """The commands, each with its backslash, whose meaning `to_unicode` has to guess."""
    typesetter = _Typesetter(text)
    typesetter.run()
    return tuple(typesetter.unknown)


def _composed(text: str) -> str:
    if len(text) > _LONGEST_REWRITTEN and not unicodedata.is_normalized("NFC", text):
        # Python takes quadratic time to put a run of combining marks in order.
        apart = "".join([unicodedata.normalize("NFD", char) for char in text])
        runs = groupby(apart, lambda char: unicodedata.combining(char) > 0)
        text = "".join(["".join(sorted(run, key=unicodedata.combining)) for _, run in runs])
    return unicodedata.normalize("NFC", text)


def _numbered_character(code: str) -> str | None:
    code = code.strip("{} ")
    base = {"'": 8, '"': 16, "x": 16}.get(code[0], 10)
    number = int(code.lstrip("'\"x")[:9], base)
    if number > sys.maxunicode or unicodedata.category(chr(number)) in ("Cc", "Cs"):
        return _T1_SLOTS.get(number)
    return chr(number)


class _Scope(NamedTuple):
    """A group, formula or argument that is being set."""

    argument: Argument
    later: tuple[Argument, ...]  # of the same command
    start: int  # in the output
    end: int  # the index of the token that closes it, or _ONE_TOKEN
    outer_math: bool


class _Typesetter:
    def __init__(self, text: str) -> None:
        self._tokens = tokens_of(text)
        self._closers = pair_up(self._tokens)
        self._closing = set(self._closers.values())
        self._next = 0
        self._output: list[str] = []
        self._scopes = [_Scope(KEPT, (), 0, len(self._tokens), False)]
        self._wanted: tuple[Argument, ...] = ()
        self._math = False
        self.unknown: dict[str, None] = {}
        self._in_single_quotes = False

    def run(self) -> str:
        scopes = self._scopes
        while scopes:
            if self._wanted:
                self._begin_argument()
            elif scopes[-1].end == _ONE_TOKEN:
                self._close()
            elif self._next == scopes[-1].end:
                self._next += 1
                self._close()
            else:
                self._set_token()
        return "".join(self._output)

    def _peek(self, distance: int = 0) -> str:
        index = self._next + distance
        return self._tokens[index] if 0 <= index < len(self._tokens) else ""

    def _skip_blanks(self) -> None:
        if rest := self._peek().lstrip(BLANKS):
            self._tokens[self._next] = rest
        elif self._peek():
            self._next += 1

    def _open(self, argument: Argument, end: int, later: tuple[Argument, ...] = ()) -> None:
        self._scopes.append(_Scope(argument, later, len(self._output), end, self._math))
        self._output.append(argument.before)
        if argument.math is not None:
            self._math = argument.math

    def _close(self) -> None:
        argument, self._wanted, start, _, self._math = self._scopes.pop()
        output = self._output
        if argument.hidden:
            del output[start:]
            return
        if argument.rewrite and len(output) - start <= _LONGEST_REWRITTEN:
            pieces = output[start + 1 :]
            if sum(map(len, pieces)) <= _LONGEST_REWRITTEN:
                output[start:] = [argument.rewrite("".join(pieces))]
                return
        if argument.after:
            output.append(argument.after)

    def _begin_argument(self) -> None:
        """An argument is a group, a command with its own arguments, or one character."""
        argument, later, self._wanted = self._wanted[0], self._wanted[1:], ()
        self._skip_blanks()
        token = self._peek()
        if self._next in self._closers and token == "{":
            self._open(argument, self._closers[self._next], later)
            self._next += 1
            return
        # A word after `\label` or `\rule` is more likely text than an argument without braces.
        is_text = argument.hidden and not token.startswith("\\")
        self._open(KEPT if is_text else argument, _ONE_TOKEN, later)
        if not token or self._next in self._closing:
            return
        if token[0] == "\\" or len(token) == 1 or self._next in self._closers:
            self._set_token()
        else:
            self._output.append(token[0])
            self._tokens[self._next] = token[1:]

    def _set_token(self) -> None:
        token, end = self._tokens[self._next], self._closers.get(self._next)
        self._next += 1
        if end is not None:
            self._open(KEPT if token == "{" else MATH, end)
            if token != "{":
                self._skip_blanks()
        elif token[0] == "\\":
            self._set_command(token)
        elif token == "~":
            self._output.append("\u00a0")
        elif not self._math:
            self._output.append(self._punctuated(token))
        elif token in SCRIPTS:
            self._wanted = SCRIPTS[token]
        else:
            is_last = self._next == self._scopes[-1].end and self._peek() != "}"
            self._output.append(token.rstrip(BLANKS) if is_last else token)

    def _punctuated(self, token: str) -> str:
        """An apostrophe stays as it is, unless it ends a `quotation'."""
        if token == "`":
            self._in_single_quotes = True
        elif token == "'" and self._in_single_quotes and not self._peek()[:1].isalpha():
            self._in_single_quotes = False
            return "’"
        return _LIGATURES.get(token, token)

    def _set_command(self, token: str) -> None:
        head = _NAME.match(token)
        assert head
        name, operand = head[1], token[head.end() :]
        if name in ARGUMENTS:
            self._wanted = ARGUMENTS[name]
        elif operand and (text := self._with_operand(name, operand)) is not None:
            self._output.append(text)
        elif (text := symbol(name)) is None:
            self._output.append(self._unknown(name, token))
        elif text == " ":
            self._set_space()
        else:
            # `$a \times b$` and `$\log n$` keep the space that TeX would put back.
            is_spaced = text.isascii() if text.isalpha() else self._peek(-2).endswith(" ")
            keeps_space = self._math and text and is_spaced and token[-1] in BLANKS
            is_last = self._next == self._scopes[-1].end
            self._output.append(text + " " if keeps_space and not is_last else text)

    def _set_space(self) -> None:
        if not (self._output and self._output[-1].endswith(" ")) and self._peek()[:1] != " ":
            self._output.append(" ")

    def _with_operand(self, name: str, operand: str) -> str | None:
        """The commands that the grammar reads together with what follows them."""
        if name in VERBATIM_COMMANDS:
            content = operand.removeprefix("*")[1:-1]
            return content if name == "verb" else _ESCAPE_IN_ADDRESS.sub(r"\1\2", content)
        if name in ("char", "symbol", "unicode"):
            character = _numbered_character(operand)
            return f"\\{name}{operand}" if character is None else character
        if name == "hskip":
            return gap(operand)
        return symbol(name) or ""

    def _unknown(self, name: str, token: str) -> str:
        r"""A command before a group or at the start of one gives no text: `\pkg{x}`, `{\smc x}`.

        Any other is taken for a logo or an abbreviation, and gives its name: `\XML`.
        """
        self.unknown[f"\\{name}"] = None
        if not name.isalpha():
            return name or token
        is_spaced, is_lower = token[-1] in BLANKS, name.islower()
        is_abbreviation = (name.isupper() and len(name) > 1) or (is_spaced and not is_lower)
        has_argument = self._peek() == "{" and self._peek(1) != "}" and not is_abbreviation
        is_declaration = self._peek(-2) == "{" and self._peek() != "}" and is_lower and is_spaced
        return "" if has_argument or is_declaration else name + " " * is_spaced
