"""What Typst makes of TeX: where it fails, and what it prints as it stands."""

import re

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import (
    absent,
    ahead,
    alt,
    at_start,
    braced,
    char_in,
    eof,
    finder,
    regex,
    seq,
)

LONE_DOLLAR = Problem(
    "unescaped-character",
    '$tool fails on the field $field of $key, where a "$" starts mathematics that never ends',
    r'write \$ for a dollar sign, or close the formula with a second "$"',
)
SWALLOWED_DOLLAR = Problem(
    "unescaped-character",
    '$tool fails on the field $field of $key: it takes a "$" for part of the command before it',
    'put braces round the command that stands before the "$"',
)
STRAY_BRACE = Problem(
    "unbalanced-braces",
    '$tool fails on the field $field of $key, where it finds a "}" that closes nothing',
    r"balance the braces, inside each formula too, or write \} for the sign itself",
)
OPEN_ARGUMENT = Problem(
    "unbalanced-braces",
    "$tool fails on the field $field of $key, where the argument of a command is not closed",
    r"balance its braces: in an argument, \{ and \} count too",
)

VERBATIM_FIELDS = frozenset("doi eprint file pdf uri url urlraw verba verbb verbc".split())
KNOWN_COMMANDS = frozenset(
    """
    " ' - . = ^ ` ~ ´ b c d H k r u v aa AA ae AE dh DH dj DJ i l L ng NG o O oe OE ss SS th TH
    copyright ddag dots guillemotleft guillemotright guilsinglleft guilsinglright LaTeX P pounds
    quotedblbase quotesinglbase S TeX textasciicircum textasciigrave textasciitilde
    textasteriskcentered textbackslash textbar textbraceleft textbraceright textbullet textdagger
    textdaggerdbl textdollar textellipsis textemdash textendash textexclamdown textgreater textless
    textordfeminine textordmasculine textparagraph textperiodcentered textquestiondown textquotedbl
    textquotedblleft textquotedblright textquoteleft textquoteright textquotesingle
    textquotestraightbase textquotestraightdblbase textregistered textsection texttrademark
    textunderscore textvisiblespace
    """.split()
)

escape = seq("\\", regex(r"[{}\\#&%$_:\s\x00-\x1f\x7f-\x9f]"))
accent = char_in("\"'.=^`~\xb4")
# A command's name runs on through digits and most signs, even through "$".
command_name = accent | "-" | regex(r""".[^@{}"#'(),=%\\~\s\x00-\x1f\x7f-\x9f]*+""")
command = seq("\\", command_name).text()
# Without braces, an accent takes any one character.
bare_accent = seq(
    "\\", seq(accent, regex(r"\s*+")) | regex(r"[bcdHkruv]\s++"), absent("{"), regex(".?")
)
with_argument = seq(command, braced | ahead("{"))
formula = regex(r"\$[^$]*+\$")
_tokens = finder(alt(escape, bare_accent, with_argument, command, formula, char_in("${}\\~")))
_verbatim_tokens = finder(regex(r"\\[{}\\]|[{}]"))
_escape = finder(seq(at_start, escape))
_bare_accent = finder(seq(at_start, absent(seq(command, eof)), bare_accent))
_command = finder(seq(at_start, command))
_MAY_FAIL = re.compile(r"[$\\}]")
# Each level of arguments is read again, so following them all would take quadratic time.
_DEEPEST_ARGUMENT = 20


def _argument(token: str) -> str | None:
    """What a command has between braces."""
    if token[0] == "\\" and token[-1] == "}" and not (_escape(token) or _bare_accent(token)):
        return token[len(_command(token)[0]) + 1 : -1] if len(token) > 2 else None
    return None


def typst_piece_objection(field: str, text: str) -> Problem | None:
    """Why Typst fails on one braced or quoted piece of a field's value, if it does."""
    if not _MAY_FAIL.search(text):
        return None
    return _fault(text, field in VERBATIM_FIELDS, _DEEPEST_ARGUMENT)


def _fault(text: str, is_verbatim: bool, levels: int) -> Problem | None:
    depth = end = 0
    has_swallowed = False
    for token in (_verbatim_tokens if is_verbatim else _tokens)(text):
        end = text.index(token, end) + len(token)
        if token == "{":
            depth += 1
        elif token == "}":
            if (depth := depth - 1) < 0:
                return STRAY_BRACE
        elif token == "$":
            return SWALLOWED_DOLLAR if has_swallowed else LONE_DOLLAR
        elif token == "\\":
            return OPEN_ARGUMENT
        elif token[0] != "\\" or _escape(token) or _bare_accent(token):
            continue
        elif (argument := _argument(token)) is not None:
            if levels and (fault := _fault(argument, False, levels - 1)):
                return fault
        elif text.startswith("{", end):
            return OPEN_ARGUMENT
        else:
            has_swallowed |= "$" in token
    return None


def printed_as_written(text: str) -> tuple[int, str] | None:
    """The first piece of TeX that Typst prints as it stands, and its offset."""
    if "\\" not in text and "~" not in text:
        return None
    end = 0
    for token in _tokens(text):
        start = text.index(token, end)
        end = start + len(token)
        if token == "~" or token == "\\ " or (token[0] == "$" and "\\" in token):
            return start, token
        if token[0] == "\\" and not _escape(token) and (found := _command(token)):
            if found[0][1:] not in KNOWN_COMMANDS:
                return start, found[0]
            if token[-1] == "\\":  # the accent in \'\i lands on the backslash
                return start, text[start : end + 1]
    return None


_PLAIN = {"---": "\N{EM DASH}", "--": "\N{EN DASH}", "{": "", "}": "", "\\-": "", "\\~{}": "~"}
_MARKUP = re.compile(r"---?|\\~\{\}|\\[-{}\\#&%$_:]|[{}]")


def without_markup(text: str) -> str:
    """The text as Typst has it when it looks for a number, a date or a key."""
    return _MARKUP.sub(lambda found: _PLAIN.get(found[0], found[0][-1]), text)
