"""Removes the TeX and HTML that exporters put in and around an identifier.

This differs from decoding text: `~`, `--`, `%` and `_` stand for themselves in an address.
"""

from string import ascii_letters

from bibcomb.combinators import (
    DIGITS,
    Rule,
    ahead,
    alt,
    any_char,
    braced,
    char_in,
    chars_except,
    chars_in,
    keyword,
    seq,
    string,
)

# What each command stands for. Those that choose a font or allow a line break leave nothing.
_COMMANDS = {
    **dict.fromkeys(["textasciitilde", "texttildelow", "sim", "tilde"], "~"),
    **dict.fromkeys(["textless", "less", "langle"], "<"),
    **dict.fromkeys(["textgreater", "greater", "rangle"], ">"),
    **dict.fromkeys(["textbackslash", "backslash"], "\\"),
    **dict.fromkeys(["textendash", "texthyphen", "hyp"], "-"),
    **dict.fromkeys(["textslash", "slash"], "/"),
    "textunderscore": "_",
    "textasciicircum": "^",
    "textbar": "|",
    "mathsemicolon": ";",
    "textpercent": "%",
    "textampersand": "&",
    "textdollar": "$",
    "mathplus": "+",
    "lbrack": "[",
    "rbrack": "]",
    "newline": " ",
    "newblock": " ",
    **dict.fromkeys(["allowbreak", "linebreak", "relax", "string", "protect", "url"], ""),
    **dict.fromkeys(["tt", "texttt", "em", "emph", "it", "textit", "rm", "textrm", "mbox"], ""),
    **dict.fromkeys(["sf", "textsf", "small", "footnotesize", "scriptsize", "ensuremath"], ""),
}
# The commands whose argument is an identifier, each with the label that it implies.
_LINKS = {"url": "", "nolinkurl": "", "path": "", "href": "", "doi": "doi:", "arxiv": "arXiv:"}
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">"}

blanks = chars_in(" ", least=0)
command_name = "\\" >> chars_in(ascii_letters)
command = command_name.where(_COMMANDS.__contains__).map(_COMMANDS.__getitem__) << blanks
escaped_sign = "\\" >> char_in("_&%#$~^{}")
in_math = "$" >> alt(command, escaped_sign, char_in("[]<>_|+")) << string("{}").optional() << "$"
line_break = alt(string("\\\\").result(" "), string("\\ ").result(" "), string("\\-").result(""))
# `{\_}` or `\_`, exported once more
backslash = alt("$\\backslash$", "{\\textbackslash}", seq("\\textbackslash", blanks))
special = escaped_sign | char_in("_&%#~")
escaped_twice = ("\\{" >> special << "\\}") | ((backslash | "\\\\") >> special)
sign = alt(escaped_twice, in_math, command, escaped_sign)

entity = alt("&", "\\&", "{\\&}") >> keyword(*_ENTITIES) << alt(";", "$\\mathsemicolon$")
anchor = keyword('<a href="') >> chars_except('"') << '"' << chars_except("<>", least=0) << ">"
html = alt(
    entity.map(lambda name: _ENTITIES[name.lower()]),
    anchor.map(lambda address: f" {address} "),
    keyword("</a>").result(" "),
)

# Mendeley joins several identifiers with a `\n` or `\r` that is spelt out.
next_identifier = char_in(DIGITS) | "www." | seq(chars_in(ascii_letters + DIGITS), "://")
spelt_line_end = seq(backslash | "\\", char_in("nr"), ahead(next_identifier)).result(" ")

# Braces only group, except in a query such as `?id={6F9619FF-8B86}`.
braced_argument = seq("={", chars_except("{}\\$"), "}").text()
brace = char_in("{}").result("")

ordinary = chars_except("\\{}$&<=")
piece = alt(ordinary, html, spelt_line_end, sign, line_break, braced_argument, brace, any_char)
pieces: Rule[str] = piece.many().map("".join)

link_name = command_name.map(str.lower).where(_LINKS.__contains__) << blanks
link = seq(link_name, braced).combine(
    lambda name, inside: f" {_LINKS[name]}{pieces.read(inside).strip()} "
)
value: Rule[str] = (ordinary | link | piece).many().map("".join)


def unescaped(text: str) -> str:
    """The characters that the value stands for, on one line. A link has a space on each side."""
    if ordinary(text, 0).index != len(text):
        text = value.read(text)
    return " ".join(text.split())
