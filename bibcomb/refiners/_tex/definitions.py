r"""The commands that a preamble defines with `\newcommand`, `\def` and their like."""

from collections import ChainMap
from collections.abc import Mapping
from string import ascii_letters
from typing import NamedTuple, cast

from bibcomb.combinators import (
    BLANKS,
    absent,
    alt,
    any_char,
    char_in,
    chars_except,
    chars_in,
    delimited,
    finder,
    seq,
    string,
    success,
)
from bibcomb.refiners._tex.tokens import blanks, command


class Definition(NamedTuple):
    """What a command stands for."""

    body: str | None  # None if it is defined in a way that cannot be followed
    # For each parameter, the command that ends its argument. That is "" for a plain one.
    parameters: tuple[str, ...] = ()
    default: str | None = None  # of the first argument, if that is optional
    is_alias: bool = False  # made by \let, so the body is not expanded again
    is_fallback: bool = False  # it applies only if the command does not exist already
    is_new: bool = False  # made by \newcommand, which LaTeX refuses after an earlier definition


class _Guard(NamedTuple):
    r"""A test such as `\ifx\undefined\name`, which makes the definition after it a fallback."""

    name: str


def _latex(name: str, count: str, default: str | None, body: str) -> tuple[str, Definition]:
    return name, Definition(body, ("",) * int(count), default)


def _xparse(name: str, first: str | None, others: list[str], body: str) -> tuple[str, Definition]:
    return name, Definition(body, ("",) * (len(others) + (first is not None)), first)


def _as_fallback(named: tuple[str, Definition]) -> tuple[str, Definition]:
    return named[0], named[1]._replace(is_fallback=True)


def _as_new(named: tuple[str, Definition]) -> tuple[str, Definition]:
    return named[0], named[1]._replace(is_new=True)


letters = chars_in(ascii_letters + "@")
name = "\\" >> (letters | any_char) << blanks
target = (seq("{", blanks) >> name << seq("}", blanks)) | name
group = delimited("{", "}", escaped="{}\\") << blanks
body = group | name.map("\\{}".format)
star = seq(string("*").optional(), blanks)

# \newcommand{\name}[2][default]{body}
count = seq("[", blanks) >> char_in("0123456789") << seq(blanks, "]", blanks)
default = delimited("[", "]") << blanks
latex_style = star >> seq(target, count.optional("0"), default.optional(), body).combine(_latex)

# \NewDocumentCommand{\name}{O{default} m}{body}
optional_first = ("O" >> group) | seq("o", blanks).result("")
mandatory = seq(string("+").optional(), "m", blanks)
xparse_style = seq(
    target << seq("{", blanks), optional_first.optional(), mandatory.many() << "}" << blanks, body
).combine(_xparse)

# \def\name#1#2{body}, and \def\name#1\end{body}
parameter = seq("#", char_in("123456789")) >> (name.map("\\{}".format) | blanks.result(""))
plain_style = seq(name, parameter.at_most(9), group).combine(
    lambda name, parameters, body: (name, Definition(body, tuple(parameters)))
)

replacing = alt(
    command("renewcommand", "DeclareRobustCommand", "renewrobustcmd") >> latex_style,
    command("RenewDocumentCommand", "DeclareDocumentCommand") >> xparse_style,
    command("def", "gdef", "edef", "xdef") >> plain_style,
    seq(command("let") >> name << string("=").optional() << blanks, name).combine(
        lambda name, other: (name, Definition(f"\\{other}", is_alias=True))
    ),
    seq(command("DeclareMathOperator") >> star >> target, group).combine(
        lambda name, text: (name, Definition(f"\\operatorname{{{text}}}"))
    ),
    (command("font", "newfont") >> target).map(lambda name: (name, Definition("\\relax"))),
)
creating = alt(
    command("newcommand", "newrobustcmd") >> latex_style,
    command("NewDocumentCommand") >> xparse_style,
).map(_as_new)
providing = alt(
    command("providecommand", "providerobustcmd") >> latex_style,
    command("DeclareTextCommandDefault", "ProvideTextCommandDefault") >> latex_style,
    command("ProvideDocumentCommand") >> xparse_style,
).map(_as_fallback)
_OTHER_DEFINERS = """
    def gdef edef xdef let chardef mathchardef urldef newbox newcount newdimen newlength newsavebox
    DeclareTextCommand ProvideTextCommand DeclareTextSymbol DeclareTextAccent DeclareMathSymbol
    DeclareMathAlphabet DeclareTextFontCommand DeclareUrlCommand DeclarePairedDelimiter
    NewDocumentCommand ProvideDocumentCommand RenewDocumentCommand DeclareDocumentCommand
"""
opaque = (command(*_OTHER_DEFINERS.split()) >> target).map(lambda name: (name, Definition(None)))

undefined = command("undefined", "@undefined")
guard = alt(
    command("ifx") >> ((undefined >> name) | (name << undefined)),
    command("ifdefined") >> name,
    command("@ifundefined") >> group,
).map(_Guard)

other_text = alt(chars_except("\\"), name, any_char) >> success(None)
preamble = alt(replacing, creating, providing, opaque, guard, other_text).many()

# BibTeX joins a preamble's lines, so a `%` with no line end after it is taken for text.
comment = seq("%", chars_except("\n", least=0), "\n", chars_in(" \t", least=0))
last_line = seq("%", chars_except("\n", least=0), absent("\n"))
_pieces_of = finder(alt(chars_except("\\%"), seq("\\", any_char), comment, last_line, any_char))
_parameters_in = finder(seq("\\", any_char) | seq("#", char_in("#123456789")))


def read_definitions(
    tex: str, earlier: Mapping[str, Definition] | None = None
) -> dict[str, Definition]:
    """The commands that a piece of TeX defines.

    Args:
        tex: A preamble, or any TeX. Whatever is not a definition is passed over.
        earlier: What was defined before it.

    Returns:
        Each new definition that holds at the end, by the command's name without its backslash.
    """
    new: dict[str, Definition] = {}
    defined = ChainMap(new, cast("dict[str, Definition]", earlier or {}))
    guarded = None
    for found in filter(None, preamble.read(_without_comments(tex))):
        if isinstance(found, _Guard):
            guarded = found.name
            continue
        name, definition = found
        if definition.is_alias:
            definition = defined.get(definition.body[1:], definition)
            definition = definition._replace(is_fallback=False, is_new=False)
        if name == guarded:
            definition, guarded = definition._replace(is_fallback=True), None
        if name not in defined or not (definition.is_fallback or definition.is_new):
            new[name] = definition
    return new


def given_definitions(commands: str | Mapping[str, str]) -> dict[str, Definition]:
    """The definitions that a caller gave as `commands=`.

    Args:
        commands: TeX, or a mapping in which `#1` to `#9` stand for a command's arguments.

    Returns:
        Each definition, by the command's name without its backslash.

    Raises:
        TypeError: `commands` is neither of the two.
        ValueError: A key of the mapping cannot be the name of a command.
    """
    if isinstance(commands, str):
        return read_definitions(commands + "\n")
    if not isinstance(commands, Mapping):
        raise TypeError(f"commands must be a str or a mapping, not {type(commands).__name__}")
    defined = {}
    for key, text in commands.items():
        if not (isinstance(key, str) and isinstance(text, str)):
            raise TypeError(f"commands must map a name to a str, not {key!r} to {text!r}")
        name = key.removeprefix("\\")
        if not (len(name) == 1 or (name.isascii() and name.isalpha())) or name in BLANKS:
            raise ValueError(f"{key!r} in commands is no name of a command: use only A-Z and a-z")
        used = [int(each[1]) for each in _parameters_in(text) if each[0] == "#" != each[1]]
        defined[name] = Definition(text, ("",) * max(used, default=0))
    return defined


def _without_comments(tex: str) -> str:
    if "%" not in tex:
        return tex
    return "".join(piece for piece in _pieces_of(tex) if piece[0] != "%" or "\n" not in piece)
