"""Sets the tokens of a TeX text one after another, as TeX itself does, but into a string."""

import re
import sys
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from bibcomb.combinators import BLANKS
from bibcomb.refiners._tex import guesses
from bibcomb.refiners._tex.arguments import (
    BRACKET,
    HIDDEN,
    KEPT,
    NUMERATOR,
    PROTECTED,
    SCRIPTS,
    Argument,
    Translation,
    gap,
)
from bibcomb.refiners._tex.cursor import Cursor
from bibcomb.refiners._tex.packages import (
    ARGUMENTS,
    DECLARATIONS,
    TRANSLATIONS,
    is_standard,
    symbol,
)
from bibcomb.refiners._tex.packages.latex import ENVIRONMENTS_WITH_ARGUMENT, INFIXES, MATH_ARGUMENTS
from bibcomb.refiners._tex.styles import LITERAL, Style, without_marks
from bibcomb.refiners._tex.tokens import VERBATIM_COMMANDS

_NAME = re.compile(r"\\([A-Za-z]+|.?)[ \t\r\n]*", re.DOTALL)
_ESCAPE_IN_ADDRESS = re.compile(r"\{\\([_%&#$~])(?:\{\})?\}|\\([_%&#$~])(?:\{\})?")
_LIGATURES = {"--": "–", "---": "—", "``": "“", "''": "”", "!`": "¡", "?`": "¿", "`": "‘"}
_LIGATURES["~"] = "\u00a0"
# The T1 font encoding's slots from 16 on, where ASCII has control characters.
_T1_SLOTS = dict(enumerate(["“", "”", "„", "«", "»", "–", "—", "", "0", "ı", "ȷ"], start=16))
# The slots in which TeX's own fonts have accents.
_ACCENT_SLOTS = dict(zip((*range(18, 25), 94, 95, 125, 126, 127), "`'vu=rc^.H~\"", strict=True))
_FORMULA = Argument(math=True, style=Style.PROTECTED)
_ONE_TOKEN = -1
# Longer arguments are not rewritten, or nested ones would take quadratic time.
_LONGEST_REWRITTEN = 500
_DEEPEST_TRANSLATION = 4


class _Scope(NamedTuple):
    """A group, formula or argument that is being set."""

    argument: Argument
    later: tuple[Argument, ...]  # of the same command
    start: int  # in the output
    end: int  # the index of the token that closes it, or _ONE_TOKEN
    outer_math: bool
    shares_end: bool  # with the scope around it, as what follows `\em` or `\over` does


class Typesetter:
    """Converts one text.

    Args:
        text: The TeX.
        marks_literals: Put the mark `LITERAL` where the text keeps a sign from being HTML.
        keeps_styles: Put the marks of each `Style` around the text that has it.
    """

    def __init__(
        self, text: str, marks_literals: bool = False, keeps_styles: bool = False, depth: int = 0
    ) -> None:
        self.unknown: dict[str, None] = {}
        self._cursor = Cursor(text)
        self._marks_literals, self._keeps_styles, self._depth = marks_literals, keeps_styles, depth
        self._output = [""]
        self._scopes = [_Scope(KEPT, (), 0, len(self._cursor.tokens), False, False)]
        self._wanted: tuple[Argument, ...] = ()
        self._math = False
        self._in_single_quotes = False

    def run(self) -> str:
        """The converted text. `unknown` then has the commands that no table knows."""
        cursor, scopes = self._cursor, self._scopes
        while scopes:
            if self._wanted:
                self._begin_argument()
            elif (end := scopes[-1].end) == _ONE_TOKEN:
                self._close()
            elif cursor.next == end:
                cursor.next += not scopes[-1].shares_end
                self._close()
            else:
                self._set_token()
        return "".join(self._output)

    def _open(
        self, argument: Argument, end: int, later: tuple[Argument, ...] = (), shares: bool = False
    ) -> None:
        if self._keeps_styles:
            argument = argument.styled or argument
        if argument is NUMERATOR:
            self._part_from_whole_number(len(self._output))
        self._scopes.append(_Scope(argument, later, len(self._output), end, self._math, shares))
        self._output.append(argument.before)
        if argument.math is not None:
            self._math = argument.math

    def _part_from_whole_number(self, start: int) -> None:
        r"""`2\frac{1}{2}` is "2 1/2", and must not become "21/2"."""
        if without_marks("".join(self._output[max(start - 4, 0) : start]))[-1:].isdecimal():
            self._output[start - 1] += " "

    def _close(self) -> None:
        argument, self._wanted, start, _, self._math, _ = self._scopes.pop()
        if argument is not KEPT:
            self._finish(argument, start)

    def _finish(self, argument: Argument, start: int) -> None:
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
        if argument.style and self._keeps_styles and not self._is_only_a_sign(argument, start):
            output[start] = argument.style.opening + output[start]
            output.append(argument.style.closing)

    def _is_only_a_sign(self, argument: Argument, start: int) -> bool:
        r"""Marks around `$\less$` or `{;}` would protect nothing, and hide a tag or an entity."""
        is_short = argument.style is Style.PROTECTED and len(self._output) - start < 4
        return is_short and "".join(self._output[start:]) in ("<", ">", "&", ";", "#")

    def _begin_argument(self) -> None:
        """An argument is a group, a command with its own arguments, or one character."""
        cursor, argument, later = self._cursor, self._wanted[0], self._wanted[1:]
        self._wanted = ()
        if argument.optional:
            end = cursor.option_end()
            if end is None:
                self._wanted = later
                return
            cursor.closing.add(end)
        else:
            cursor.skip_blanks()
            if cursor.peek() == "[" and argument is not BRACKET:
                cursor.skip_options()
            end = cursor.group_end()
        if end is not None:
            self._open(argument, end, later)
            cursor.next += 1
            return
        token = cursor.peek()
        # A word after `\label` or `\rule` is more likely text than an argument without braces.
        is_text = argument.hidden and not token.startswith("\\")
        self._open(KEPT if is_text else argument, _ONE_TOKEN, later)
        if not token or cursor.next in cursor.closing:
            return
        if token[0] == "\\" or len(token) == 1 or cursor.next in cursor.closers:
            self._set_token()
        else:
            self._output.append(token[0])
            cursor.tokens[cursor.next] = token[1:]

    def _set_token(self) -> None:
        cursor = self._cursor
        token, end = cursor.tokens[cursor.next], cursor.closers.get(cursor.next)
        cursor.next += 1
        if end is not None:
            self._begin_pair(token, end)
        elif token[0] == "\\":
            self._set_command(token)
        elif not self._math or token == "~":
            self._output.append(self._punctuated(token) if token[0] in "`'~-!?" else token)
        elif token in SCRIPTS:
            self._wanted = SCRIPTS[token]
        else:
            is_last = cursor.next == self._scopes[-1].end and cursor.peek() != "}"
            self._output.append(token.rstrip(BLANKS) if is_last else token)

    def _begin_pair(self, token: str, end: int) -> None:
        cursor = self._cursor
        if token != "{":
            self._open(_FORMULA, end)
            cursor.skip_blanks()
        elif end == cursor.next:
            # After a command's name, an empty group only ends that name.
            is_barrier = self._marks_literals and not cursor.peek(-2)[1:].rstrip().isalpha()
            if is_barrier and self._output[-1].endswith(("&", "<")):
                self._output.append(LITERAL)
            cursor.next += 1
        else:
            # As in BibTeX, a group that starts with a command is a letter or a font, no protection.
            protects = self._keeps_styles and not self._math and cursor.peek()[0] != "\\"
            self._open(PROTECTED if protects else KEPT, end)

    def _punctuated(self, token: str) -> str:
        """An apostrophe stays as it is, unless it ends a `quotation'."""
        if token == "`":
            self._in_single_quotes = True
        elif token == "'" and self._in_single_quotes and not self._cursor.peek()[:1].isalpha():
            self._in_single_quotes = False
            return "’"
        return _LIGATURES.get(token, token)

    def _set_command(self, token: str) -> None:
        name, operand = _split(token) if len(token) < 40 else _split.__wrapped__(token)
        if operand:
            self._set_with_operand(name, operand)
        elif name == "begin" and self._cursor.peek(1) in ENVIRONMENTS_WITH_ARGUMENT:
            self._wanted = HIDDEN, HIDDEN
        elif name in ARGUMENTS:
            self._cursor.skip_star()
            self._wanted = (self._math and MATH_ARGUMENTS.get(name)) or ARGUMENTS[name]
        elif name in DECLARATIONS:
            self._declare(DECLARATIONS[name])
        elif name in TRANSLATIONS:
            self._translate(TRANSLATIONS[name])
        elif (text := symbol(name)) is not None:
            self._set_symbol(text, token)
        elif name in INFIXES and self._math:
            self._set_infix(*INFIXES[name])
        else:
            self._set_unknown(name, token)

    def _set_symbol(self, text: str, token: str) -> None:
        cursor, output = self._cursor, self._output
        if text == " " or (token.startswith("\\xspace") and cursor.peek()[:1].isalnum()):
            if not output[-1].endswith(" ") and cursor.peek()[:1] != " ":
                output.append(" ")
        elif (
            self._math and text and (token[-1] in BLANKS or _precedes_operand(text, cursor.peek()))
        ):
            # `$a \times b$` and `$\log n$` keep the space that TeX would put back.
            is_spaced = text.isascii() if text.isalpha() else cursor.peek(-2).endswith(" ")
            output.append(text + " " * (is_spaced and cursor.next != self._scopes[-1].end))
        else:
            if text.startswith("\u00a0»"):  # it brings its own space
                output[-1] = output[-1].rstrip(" \u00a0")
            # TeX drops the blank in `\PS code`, but a logo is not meant to run into a word.
            is_logo = len(text) > 3 and text[-1].isalpha() and not is_standard(token[1:].rstrip())
            is_spaced = is_logo and token[-1] in BLANKS and cursor.peek()[:1].isalnum()
            output.append(text + " " * is_spaced)

    def _set_with_operand(self, name: str, operand: str) -> None:
        """The commands that the grammar reads together with what follows them."""
        if name in VERBATIM_COMMANDS:
            text = operand.removeprefix("*")[1:-1]
            if name != "verb":
                text = _ESCAPE_IN_ADDRESS.sub(r"\1\2", text)
            elif self._marks_literals:
                text = text.replace("&", "&" + LITERAL).replace("<", "<" + LITERAL)
            self._output.append(Style.PROTECTED.around(text) if self._keeps_styles else text)
        elif name in ("a", "'"):
            self._wanted = ARGUMENTS[operand if name == "a" else '"']
        elif name == "accent":
            self._wanted = ARGUMENTS.get(_ACCENT_SLOTS.get(_number(operand), ""), ())
        elif name in ("char", "symbol", "unicode"):
            character = _character(_number(operand))
            self._output.append(f"\\{name}{operand}" if character is None else character)
        else:
            self._output.append(gap(operand) if name == "hskip" else symbol(name) or "")

    def _declare(self, style: Style | None) -> None:
        if not self._keeps_styles or self._scopes[-1].end == _ONE_TOKEN:
            return
        if style:
            self._open(Argument(style=style), self._scopes[-1].end, shares=True)
        while not style and self._scopes[-1].shares_end and self._scopes[-1].argument.style:
            self._close()

    def _set_infix(self, first: Argument, second: Argument) -> None:
        r"""`{a \over b}`: all of the group so far turns out to be the first argument."""
        scope, output = self._scopes[-1], self._output
        if scope.end == _ONE_TOKEN or len(output) - scope.start > _LONGEST_REWRITTEN:
            output.append("/")
            return
        if first is NUMERATOR:
            self._part_from_whole_number(scope.start)
        output.insert(scope.start + 1, first.before)
        self._finish(first, scope.start + 1)
        self._open(second, scope.end, shares=True)

    def _translate(self, translation: Translation) -> None:
        if self._depth < _DEEPEST_TRANSLATION:
            self._cursor.skip_star()
            if written := self._cursor.written_arguments(translation.count, _LONGEST_REWRITTEN):
                tex = translation.to_tex(*written)
                inner = Typesetter(tex, self._marks_literals, self._keeps_styles, self._depth + 1)
                text = inner.run()
                self._output.append(Style.PROTECTED.around(text) if self._keeps_styles else text)
                self.unknown |= inner.unknown

    def _set_unknown(self, name: str, token: str) -> None:
        if not name.isalpha():
            self._output.append(name or token)
            return
        self.unknown[f"\\{name}"] = None
        cursor, is_spaced = self._cursor, token[-1] in BLANKS
        before, start = cursor.peek(-2), cursor.next
        cursor.skip_star()
        cursor.skip_options()
        if not guesses.is_markup(name, is_spaced, before, cursor.peek(), cursor.peek(1)):
            cursor.next = start
            text = guesses.run_together(name, self._output[-1][-1:].isalpha()) or name
            self._output.append(text + " " * is_spaced)


def _precedes_operand(text: str, following: str) -> bool:
    r"""Whether this is the name of a function before a letter, as in `\sin\theta`."""
    is_name = len(text) > 1 and text.isascii() and text.isalpha()
    return is_name and following[:1] == "\\" and (symbol(following[1:].rstrip()) or "").isalpha()


@lru_cache(maxsize=2000)
def _split(token: str) -> tuple[str, str]:
    """A command's name, and whatever else its token holds but the blanks after the name."""
    head = _NAME.match(token)
    assert head
    return head[1], token[head.end() :]


def _number(code: str) -> int:
    if code[0] == "`":
        return ord(code[2] if code[1] == "\\" and len(code) > 2 else code[1])
    code = code.strip("{} ")
    return int(code.lstrip("'\"x")[:9], {"'": 8, '"': 16, "x": 16}.get(code[0], 10))


def _character(number: int) -> str | None:
    if number > sys.maxunicode or unicodedata.category(chr(number)) in ("Cc", "Cs"):
        return _T1_SLOTS.get(number)
    return chr(number)
