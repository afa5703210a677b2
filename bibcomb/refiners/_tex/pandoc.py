"""What pandoc's LaTeX reader loses of a field: all of it, the rest of a line, or a command."""

import re
from typing import NamedTuple

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import alt, any_char, char_in, delimited, finder, regex, seq

_LOST = "$tool loses the whole field $field of $key, because "
PARAMETER = Problem(
    "unescaped-character", _LOST + "it takes $text for the parameter of a macro", r"write \#"
).as_warning()
OPEN_FORMULA = Problem(
    "unescaped-character",
    _LOST + "$text starts mathematics that never ends",
    r"write \$ for a dollar sign, or close the formula",
).as_warning()
HIDDEN_CLOSER = Problem(
    "unescaped-character", _LOST + 'the comment that "%" starts hides a closing brace', r"write \%"
).as_warning()
MISPLACED = Problem(
    "unreadable-tex", _LOST + "it cannot read $text there", "remove it, or write plain text instead"
).as_warning()
NO_ARGUMENT = Problem(
    "unreadable-tex",
    _LOST + "it finds no argument for $text",
    "put the argument in braces after the command, or remove the command",
).as_warning()
BLANK_LINE = Problem(
    "lost-field", _LOST + "there is a blank line in the list", "remove the blank line"
).as_warning()
COMMENT = Problem(
    "unescaped-character",
    '$tool takes the "%" in the field $field of $key for a comment, and loses $text',
    r"write \%",
).as_warning()
UNKNOWN_COMMAND = Problem(
    "dropped-text",
    "$tool does not know the command, and prints nothing for $text in the field $field of $key",
    "write the plain text or the Unicode character in its place",
).as_warning()

# The commands that pandoc reads outside mathematics, less those that only a document would have.
# The first need an argument in braces, and the second take any next word or character for one.
_NEED_BRACES = frozenset(
    """
    SI SIrange ac acf acl acp acs ang autocite bibstring cite citealp citealt citeauthor citep citet
    citeyear ensuremath footcite footnote foreignlanguage foreignquote gls glspl href hyperlink
    nocite nolinkurl num numrange parencite qty texorpdfstring textcite textcolor url
    """.split()
)
_NEED_ARGUMENT = frozenset(
    """
    MakeLowercase MakeTextLowercase MakeTextUppercase MakeUppercase autocap emph enquote hl
    lowercase mkbibbold mkbibbrackets mkbibemph mkbibitalic mkbibparens mkbibquote nohyphens si sout
    textbf textenglish textfrench textgerman textgreek textit textitalian textmd textnormal textrm
    textrussian textsc textsf textsl textspanish textsubscript textsuperscript texttt textup ul
    uline underline unit uppercase
    """.split()
)
_OTHER_COMMANDS = frozenset(
    """
    AA AE G H L LaTeX O OE P RN Rn S TeX U aa addabbrvspace adddot adddotspace ae b backslash bar bf
    bfseries bshyp c colonhyp copyright d dothyp dots dq em euro f flq flqq frq frqq fshyp glq glqq
    grq grqq guillemetleft guillemetright guillemotleft guillemotright guilsinglleft guilsinglright
    h hyp hyphen i it item itshape j k l ldots lq lstinline mdots newline newtie o oe par pounds
    quotedblbase quotesinglbase r rm rq scshape sep sim sl slash slshape ss t textasciicircum
    textasciitilde textbackslash textbaht textbigcircle textblank textbrokenbar textbullet
    textcentoldstyle textcircled textcopyright textdagger textdegree textdollar textdong textgreater
    textless textlira textmu textmusicalnote textogonekcentered textonehalf textonequarter
    textparagraph textpertenthousand textpeso textquotedbl textquotedblleft textquotedblright
    textquoteleft textquoteright textquotesingle textregistered textsection textsterling
    textthreequarters textthreesuperior texttwosuperior textyen today tt u v vdots verb
    """.split()
)
KNOWN_COMMANDS = _NEED_BRACES | _NEED_ARGUMENT | _OTHER_COMMANDS
# These print nothing in LaTeX either: the first not even their arguments.
_INVISIBLE = frozenset("hspace hyphenation index label noop noopsort phantom vphantom".split())
_SWITCHES = frozenset(
    """
    allowbreak else fi footnotesize ifmmode ignorespaces leavevmode linebreak nobreak normalfont
    penalty protect relax sc sf small unskip upshape xspace
    """.split()
)


class Loss(NamedTuple):
    """What pandoc does, and the place and the text of the value that make it do so."""

    problem: Problem
    offset: int
    text: str


group = delimited("{", "}", escaped="{}\\")
comment = regex(r"%[^\n]*+")
address = regex(r"\\(?:url|href|nolinkurl)\s*+\{[^{}]*+\}")
_VERB_BARS = "|+!=/\"'@*#.,:;?$%&_"
verbatim = alt(*(regex(rf"\\verb\*?[{bar}][^{bar}\n]*+[{bar}]") for bar in _VERB_BARS))
command = regex(r"\\(?:[A-Za-z]++|.)")
arguments = seq(regex(" *+"), group).many()
_tokens = finder(alt(address, verbatim, command, comment, regex("#[0-9]"), char_in("${}")))
_braced_argument = seq(regex(r"\*?\s*+"), regex(r"\[[^\]]*+\]\s*+").many(), "{")
_any_argument = regex(r"\s*+[^}]")
_unknown_command = command.where(lambda text: text[1:].isalpha() and text[1:] not in KNOWN_COMMANDS)
_unseen = seq(_unknown_command, arguments) | comment | char_in("{}")
_space = regex(r"~|\\[ ,]").result(" ")
_plain_text = (_unseen.result("") | _space | command | any_char).many().map("".join)
_MAY_LOSE = re.compile(r"[%$#]|\\(?:[(\[]|[A-Za-z])")
_FORMULA_ENDS = {"$": "$", "$$": "$$", "\\(": "\\)", "\\[": "\\]"}
_BLANK_LINE = re.compile(r"\n[ \t\r]*+\n")


def loss_in(text: str) -> Loss | None:
    """The worst that pandoc loses of this value."""
    if not _MAY_LOSE.search(text):
        return None
    opened: list[Loss] = []  # the groups, environments and formula that are still open
    formula: Loss | None = None
    cut: Loss | None = None
    dropped: Loss | None = None
    seen = end = 0  # `end` runs ahead where a token takes the next ones along
    for token in _tokens(text):
        start = text.index(token, seen)
        seen = start + len(token)
        if start < end:
            continue
        if text.startswith("$$", start) and not (formula and formula.text == "$"):
            token, end = "$$", start + 2
            if formula is None and text.find("$$", end) < 0:
                continue  # an empty formula
        if token[0] == "%":
            cut = cut or (Loss(COMMENT, start, token) if token[1:].strip() else None)
        elif formula and token == _FORMULA_ENDS[formula.text] and opened[-1] is formula:
            opened.pop()
            formula = None
        elif token in ("{", "\\begin"):
            opened.append(Loss(MISPLACED, start, token))
        elif token in ("}", "\\end"):
            if not opened or opened[-1] is formula:
                return formula or Loss(MISPLACED, start, token)
            opened.pop()
        elif formula:
            continue
        elif token in _FORMULA_ENDS:
            opened.append(formula := Loss(OPEN_FORMULA, start, token))
        elif token[0] == "#":
            return Loss(PARAMETER, start, token)
        elif token in ("\\and", "\\verb"):  # a sound \verb is a token with its text
            return Loss(MISPLACED, start, token)
        elif _lacks_argument(token[1:], text, seen):
            return Loss(NO_ARGUMENT, start, token)
        elif token[0] == "\\" and (name := token[1:]).isalpha() and name not in KNOWN_COMMANDS:
            end = arguments(text, seen).index if text.startswith(("{", " {"), seen) else seen
            if not (dropped or _prints_nothing(name, text[seen:end])):
                dropped = Loss(UNKNOWN_COMMAND, start, text[start:end])
    if not opened:
        return cut or dropped
    if cut and (opened[-1] is not formula or "$" in cut.text):
        return cut._replace(problem=HIDDEN_CLOSER)
    return opened[-1]


def _lacks_argument(name: str, text: str, after: int) -> bool:
    if name in _NEED_BRACES:
        return not _braced_argument(text, after).status
    return name in _NEED_ARGUMENT and not _any_argument(text, after).status


def _prints_nothing(name: str, written_arguments: str) -> bool:
    return name in _INVISIBLE or (name in _SWITCHES and not written_arguments.strip(" {}"))


def without_markup(text: str) -> str:
    """The text as pandoc has it when it looks for a number: `\\noopsort{a}2011` is 2011."""
    return text if text.isdigit() else _plain_text.read(text)


def loss_in_names(text: str) -> Loss | None:
    """The worst that pandoc loses of a name list, which must also be one paragraph."""
    gap = _BLANK_LINE.search(text, len(text) - len(text.lstrip()), len(text.rstrip()))
    return Loss(BLANK_LINE, gap.start(), gap[0]) if gap else loss_in(text)


def readable_part(text: str) -> str:
    """What pandoc keeps of a name list: blanks for its comments, or nothing if it loses it all."""
    loss = loss_in_names(text)
    if loss and loss.problem not in (COMMENT, UNKNOWN_COMMAND):
        return ""
    return re.sub(
        r"\\.|(%[^\n]*)", lambda found: " " * len(found[0]) if found[1] else found[0], text
    )
