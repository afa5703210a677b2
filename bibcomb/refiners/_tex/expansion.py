"""Replacing defined commands by what they stand for. The result is TeX again."""

import re
from collections.abc import Iterable, Mapping

from bibcomb._core.diagnostics import quote
from bibcomb._core.limits import LimitError, Limits, active_limits, enforcing, exceeded
from bibcomb._core.source import Source
from bibcomb.combinators import (
    BLANKS,
    alt,
    any_char,
    char_except,
    char_in,
    chars_except,
    finder,
    seq,
)
from bibcomb.refiners._tex.definitions import (
    Definition,
    given_definitions,
    read_definitions,
)
from bibcomb.refiners._tex.packages import is_known, is_standard
from bibcomb.refiners._tex.tokens import control_symbol, control_word, verbatim

_commands_in = finder(control_word | control_symbol)
_short_run = char_except("\\{}[]").times(1, 100)  # so that taking a letter off one is cheap
_tokens_of = finder(alt(_short_run, verbatim, control_word, control_symbol, any_char))
_body_pieces = finder(
    alt(chars_except("\\#"), control_word, control_symbol, seq("#", char_in("#123456789")), "#")
)
# A body with one of these draws a sign from boxes or primes, which says nothing about its text.
_DRAWING = re.compile(
    r"\\(?:setbox|[hv]box|ooalign|accent|kern|raise|lower|[lr]lap|mathhexbox|font|if)|\$'"
)
# Conditions are not evaluated, so both branches would be printed, and a loop would never end.
_CONDITION = re.compile(r"\\@?if(?!mmode|f\b)")
# However short a value is, its commands may add this many characters.
_ALWAYS_ALLOWED = 10_000


class Expander:
    """Holds the definitions of a caller and of some preambles, and applies them.

    Args:
        commands: The caller's definitions, which overrule those of any preamble.
        limits: The bounds on the growth of a text. By default, those that are being enforced.

    Raises:
        TypeError: `commands` is neither TeX nor a mapping of names to TeX.
        ValueError: One of its names cannot be that of a command.
    """

    def __init__(
        self, commands: str | Mapping[str, str] | None = None, limits: Limits | None = None
    ) -> None:
        self._limits = limits
        self._given: dict[str, Definition] = {}
        self._in_preambles: dict[str, Definition] = {}
        self._followed: dict[str, Definition] = {}
        if commands is not None:
            self.overrule(commands)

    def overrule(self, commands: str | Mapping[str, str]) -> None:
        """Add a caller's definitions."""
        given = given_definitions(commands)
        self._given |= given
        self._followed |= {name: each for name, each in given.items() if each.body is not None}

    def learn(self, preamble: str) -> None:
        """Add the definitions in a preamble."""
        with enforcing(self._limits or active_limits.get()):
            new = read_definitions(preamble, self._in_preambles)
        self._in_preambles |= new
        for name in new.keys() - self._given.keys():
            if _is_worth_following(name, new[name]):
                self._followed[name] = new[name]
            else:
                self._followed.pop(name, None)

    def defines(self, name: str) -> bool:
        """Whether there is a definition for this name, even one that is not expanded."""
        return name in self._given or name in self._in_preambles

    def expand(self, text: str) -> str:
        """The text with each defined command replaced, until none is left.

        Raises:
            ParseError: The text grows past the limits, as it does when a command calls itself.
        """
        followed = self._followed
        if followed and any(_name_of(token) in followed for token in _commands_in(text)):
            return _Expansion(text, followed, self._limits or active_limits.get()).run()
        return text


def _is_worth_following(name: str, definition: Definition) -> bool:
    r"""Whether the definition says more about the command's text than the tables or a guess do.

    It does not if it only draws a known sign, as that of `\polhk` does, or if it stands in for one
    of LaTeX's own commands in case that is missing.
    """
    if definition.body is None or _CONDITION.search(definition.body):
        return False
    if definition.is_fallback and is_standard(name):
        return False
    return not (_DRAWING.search(definition.body) and is_known(name))


def _name_of(token: str) -> str:
    return token[1:].rstrip(BLANKS) if token[0] == "\\" else ""


def _joined(tokens: Iterable[str]) -> str:
    """Text that is read as these tokens again: a command's name must not run into what follows."""
    pieces: list[str] = []
    is_after_word = False
    for token in filter(None, tokens):
        if is_after_word and token[0] in BLANKS:
            pieces.append("{}")
        elif is_after_word and token[0].isalpha() and pieces[-1][-1] not in BLANKS:
            pieces.append(" ")
        pieces.append(token)
        is_after_word = _name_of(token).isalpha()
    return "".join(pieces)


class _Expansion:
    def __init__(self, text: str, definitions: Mapping[str, Definition], limits: Limits) -> None:
        self._text, self._definitions, self._limits = text, definitions, limits
        self._unread = _tokens_of(text)[::-1]
        self._used: set[str] = set()
        self._allowed = _ALWAYS_ALLOWED + limits.expansion * len(text)
        self._spent = 0

    def run(self) -> str:
        output: list[str] = []
        # How many commands were replaced since a token of the text itself was last read.
        nested, left_of_text = 0, len(self._unread)
        while self._unread:
            token = self._unread.pop()
            if len(self._unread) < left_of_text:
                nested, left_of_text = 0, len(self._unread)
            definition = self._definitions.get(name := _name_of(token))
            if definition is None:
                output.append(token)
            elif definition.is_alias:
                output.append(definition.body or "")
            elif (nested := nested + 1) > self._limits.depth:
                raise self._over("depth", name)
            else:
                self._unread += _tokens_of(self._replacement(name, definition))[::-1]
        return _joined(output)

    def _replacement(self, name: str, definition: Definition) -> str:
        body = definition.body or ""
        if name not in self._used:
            self._used.add(name)
            self._allowed += self._limits.expansion * (len(body) + len(definition.default or ""))
        self._spend(name, len(name) + len(body))
        arguments = {"##": ["#"]}
        for number, end in enumerate(definition.parameters, start=1):
            if number == 1 and definition.default is not None:
                argument = self._optional_argument(definition.default)
            else:
                argument = self._tokens_before(end) if end else self._argument()
            arguments[f"#{number}"] = argument
            self._spend(name, sum(map(len, argument)) * max(body.count(f"#{number}"), 1))
        return _joined(t for piece in _body_pieces(body) for t in arguments.get(piece, [piece]))

    def _spend(self, name: str, size: int) -> None:
        self._spent += size
        if self._spent > min(self._allowed, self._limits.value_size):
            raise self._over("expansion" if self._spent > self._allowed else "value_size", name)

    def _over(self, limit: str, name: str) -> LimitError:
        command = f"\\{name}"
        what = f"the text that {quote(command)} stands for (does the command call itself?)"
        offset = max(self._text.find(command), 0)
        return exceeded(self._limits, limit, what, Source(self._text), offset)

    def _skip_blanks(self) -> str:
        """Pass over blanks, and give the next token without reading it."""
        unread = self._unread
        while unread and unread[-1][0] in BLANKS:
            if rest := unread.pop().lstrip(BLANKS):
                unread.append(rest)
        return unread[-1] if unread else ""

    def _argument(self) -> list[str]:
        """A group without its braces, a command, or one character."""
        if self._skip_blanks() in ("", "}"):
            return []
        token = self._unread.pop()
        if token == "{":
            return self._tokens_before("}")
        if token[0] != "\\" and len(token) > 1:
            self._unread.append(token[1:])
            return [token[0]]
        return [token]

    def _optional_argument(self, default: str) -> list[str]:
        if self._skip_blanks() != "[":
            return _tokens_of(default)
        self._unread.pop()
        return self._tokens_before("]")

    def _tokens_before(self, end: str) -> list[str]:
        """Read up to `end`, outside inner braces, or as far as the group around it goes."""
        tokens: list[str] = []
        depth = 0
        while self._unread and (depth or end == "}" or self._unread[-1] != "}"):
            token = self._unread.pop()
            if not depth and token.rstrip(BLANKS) == end:
                break
            depth += (token == "{") - (token == "}")
            tokens.append(token)
        return tokens
