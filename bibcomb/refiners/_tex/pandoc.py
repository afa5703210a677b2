"""What pandoc's LaTeX reader loses of a field: all of it, the rest of a line, or a command."""

import re
from typing import NamedTuple

from bibcomb._core.diagnostics import Problem, Severity
from bibcomb.combinators import alt, char_in, delimited, finder, regex, seq


def _loses_field(cause: str, hint: str, code: str = "unescaped-character") -> Problem:
    message = f"$tool loses the whole field $field of $key, because {cause}"
    return Problem(code, message, hint, Severity.WARNING)


PARAMETER = _loses_field("it takes $text for the parameter of a macro", r"write \#")
OPEN_FORMULA = _loses_field(
    "$text starts mathematics that never ends", r"write \$ for a dollar sign, or close the formula"
)
HIDDEN_CLOSER = _loses_field('the comment that "%" starts hides a closing brace', r"write \%")
MISPLACED = _loses_field("it cannot read $text there", "remove it, or reword", "unreadable-tex")
COMMENT = Problem(
    "unescaped-character",
    '$tool takes the "%" in the field $field of $key for a comment, and loses $text',
    r"write \%",
    Severity.WARNING,
)
UNKNOWN_COMMAND = Problem(
    "dropped-text",
    "$tool does not know the command, and prints nothing for $text in the field $field of $key",
    "write the plain text or the Unicode character in its place",
    Severity.WARNING,
)

# The commands that pandoc reads outside mathematics, less those that only a document would have.
KNOWN_COMMANDS = frozenset(
    """
    AA AE G H L LaTeX MakeLowercase MakeTextLowercase MakeTextUppercase MakeUppercase O OE P RN Rn S
    SI SIrange TeX U aa ac acf acl acp acs addabbrvspace adddot adddotspace ae ang autocap autocite
    b backslash bar bf bfseries bibstring bshyp c cite citealp citealt citeauthor citep citet
    citeyear colonhyp copyright d dothyp dots dq em emph enquote ensuremath euro f flq flqq footcite
    footnote foreignlanguage foreignquote frq frqq fshyp glq glqq gls glspl grq grqq guillemetleft
    guillemetright guillemotleft guillemotright guilsinglleft guilsinglright h hl href hyp hyperlink
    hyphen i it item itshape j k l ldots lowercase lq lstinline mdots mkbibbold mkbibbrackets
    mkbibemph mkbibitalic mkbibparens mkbibquote newline newtie nocite nohyphens nolinkurl num
    numrange o oe par parencite pounds qty quotedblbase quotesinglbase r rm rq scshape sep si sim sl
    slash slshape sout ss t texorpdfstring textasciicircum textasciitilde textbackslash textbaht
    textbf textbigcircle textblank textbrokenbar textbullet textcentoldstyle textcircled textcite
    textcolor textcopyright textdagger textdegree textdollar textdong textenglish textfrench
    textgerman textgreater textgreek textit textitalian textless textlira textmd textmu
    textmusicalnote textnormal textogonekcentered textonehalf textonequarter textparagraph
    textpertenthousand textpeso textquotedbl textquotedblleft textquotedblright textquoteleft
    textquoteright textquotesingle textregistered textrm textrussian textsc textsection textsf
    textsl textspanish textsterling textsubscript textsuperscript textthreequarters
    textthreesuperior texttt texttwosuperior textup textyen today tt u ul uline underline unit
    uppercase url v vdots verb
    """.split()
)
# These print nothing in LaTeX either: the first not even their arguments.
_INVISIBLE = frozenset("hspace hyphenation index label noop noopsort phantom vphantom".split())
_SWITCHES = frozenset(
    """
    allowbreak else fi footnotesize ifmmode ignorespaces leavevmode linebreak nobreak normalfont
    penalty protect relax sc sf small unskip upshape xspace
    """.split()
)


class Loss(NamedTuple):
    problem: Problem
    offset: int
    text: str


group = delimited("{", "}", escaped="{}\\")
comment = regex(r"%[^\n]*+")
address = regex(r"\\(?:url|href|nolinkurl)\s*+\{[^{}]*+\}")
verbatim = alt(*(regex(rf"\\verb\*?[{bar}][^{bar}\n]*+[{bar}]") for bar in "|+!=/\"'@*#"))
command = regex(r"\\(?:[A-Za-z]++|.)")
arguments = seq(regex(" *+"), group).many()
_tokens = finder(alt(address, verbatim, command, comment, regex("#[0-9]"), char_in("${}")))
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
        elif token == "\\and":
            return Loss(MISPLACED, start, token)
        elif token[0] == "\\" and (name := token[1:]).isalpha() and name not in KNOWN_COMMANDS:
            end = arguments(text, seen).index if text.startswith(("{", " {"), seen) else seen
            if not (dropped or _prints_nothing(name, text[seen:end])):
                dropped = Loss(UNKNOWN_COMMAND, start, text[start:end])
    if not opened:
        return cut or dropped
    if cut and (opened[-1] is not formula or "$" in cut.text):
        return cut._replace(problem=HIDDEN_CLOSER)
    return opened[-1]


def _prints_nothing(name: str, written_arguments: str) -> bool:
    return name in _INVISIBLE or (name in _SWITCHES and not written_arguments.strip(" {}"))


def readable_part(text: str) -> str:
    """What pandoc keeps of a list: blanks in place of comments, or nothing if it loses it all."""
    loss = loss_in(text)
    is_lost = loss is not None and loss.problem not in (COMMENT, UNKNOWN_COMMAND)
    if is_lost or _BLANK_LINE.search(text.strip()):  # a list must be one paragraph
        return ""
    return re.sub(
        r"\\.|(%[^\n]*)", lambda found: " " * len(found[0]) if found[1] else found[0], text
    )
