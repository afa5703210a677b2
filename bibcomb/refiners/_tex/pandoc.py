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


class Loss(NamedTuple):
    problem: Problem
    offset: int
    text: str


group = delimited("{", "}", escaped="{}\\")
comment = regex(r"%[^\n]*+")
address = seq(regex(r"\\(?:url|href|nolinkurl|path|doi)\s*+"), group)
verbatim = alt(*(regex(rf"\\verb\*?[{sign}][^{sign}\n]*+[{sign}]") for sign in "|+!=/\"'@*#"))
command = regex(r"\\(?:[A-Za-z]++|.)")
_tokens = finder(alt(address, verbatim, command, comment, regex("#[0-9]"), char_in("${}")))
_MAY_LOSE = re.compile(r"[%$#]|\\(?:[(\[]|and|begin|end)")
_FORMULA_ENDS = {"$": "$", "\\(": "\\)", "\\[": "\\]"}
_BLANK_LINE = re.compile(r"\n[ \t\r]*\n")


def loss_in(text: str) -> Loss | None:
    """The worst that pandoc loses of this value."""
    if not _MAY_LOSE.search(text):
        return None
    opened: list[Loss] = []  # the groups, environments and formula that are still open
    formula: Loss | None = None
    cut: Loss | None = None
    end = 0
    for token in _tokens(text):
        start = text.index(token, end)
        end = start + len(token)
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
        elif token[0] == "#" or token == "\\and":
            return Loss(PARAMETER if token[0] == "#" else MISPLACED, start, token)
    if not opened:
        return cut
    if cut and opened[-1] is not formula:
        return cut._replace(problem=HIDDEN_CLOSER)
    return cut._replace(problem=HIDDEN_CLOSER) if cut and "$" in cut.text else opened[-1]


def readable_part(text: str) -> str:
    """What pandoc keeps of a list: blanks in place of comments, or nothing if it loses it all."""
    loss = loss_in(text)
    if (loss and loss.problem is not COMMENT) or _BLANK_LINE.search(text.strip()):
        return ""
    return re.sub(r"\\.|(%[^\n]*)", lambda m: " " * len(m[0]) if m[1] else m[0], text)
