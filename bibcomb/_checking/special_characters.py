"""The characters in a value that mean something else to TeX: `& % # _ ^ $`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bibcomb._checking.formulas import script_fault
from bibcomb._checking.tex_modes import Mode, Token, scan
from bibcomb._core.kinds import VERBATIM_KINDS, Kind
from bibcomb._resolving.data_model import canonical_field, field_kind

_SPECIAL = re.compile(r"[&%#_^$]|\\(?:[][(){}]|begin|end|\Z)")
_SIGN = re.compile(r"\^\^|(&(?:[A-Za-z]{2,8}|#\d{1,7}|#[xX][0-9A-Fa-f]{1,6});|[&%#_^])")
_HAS_ALIGNMENT = re.compile(r"\\(?:begin|[pb]?matrix|cases|eqalign|halign)(?![A-Za-z])")
_HAS_DEFINITION = re.compile(r"\\(?:[egx]?def|(?:re)?newcommand|providecommand)(?![A-Za-z])")
_LONGEST_WORD = 40
_QUOTE_THE_NEXT_CHARACTER = ("string", "noexpand")
# A `%` that begins or ends a line of a long value may be meant as a TeX comment.
_COMMENT_SIGN = re.compile(r"(?<=[\r\n])[ \t]*%+|(?<![\d ])%(?=[ \t]*[\r\n])")

# Biber writes these into the .bbl file, though the usual styles print none of them.
_ONLY_PASSED_ON = frozenset(
    """abstract annotation keywords library indextitle indexsorttitle entrysubtype gender langid
    langidopts relatedtype options relatedoptions""".split()
)
# Biber uses these itself.
_NOT_PASSED_ON = frozenset("presort sortkey sortname sortshorthand sorttitle sortyear".split())
# biblatex stores each field as a macro. That fails on these two, even inside `\url`.
BREAK_ANY_FIELD = "%#"


class Unescaped(NamedTuple):
    """A special character at `value[start:end]`, with the whole of an HTML entity that it begins.

    `replacement` is None unless that text can mean only one thing. `mode` is `LITERAL` for a `%`
    or `#` in `\\url` or its like, which breaks biblatex alone. `fault` says what is wrong with a
    `^` or `_` in a formula.
    """

    start: int
    end: int
    sign: str
    mode: Mode
    replacement: str | None
    fault: str | None = None


def is_passed_on(field: str, kind: Kind | None = None) -> bool:
    """Whether biber hands the field to LaTeX as TeX text, be it printed or not.

    Args:
        field: Its name, in lower case.
        kind: Its kind, if the dialect declares one.

    Returns:
        False for verbatim fields, dates, keys, sort keys and fields that biblatex does not know.
    """
    kind = kind or field_kind(field)
    is_text = kind not in (None, Kind.DATE, *VERBATIM_KINDS)
    return is_text and canonical_field(field) not in _NOT_PASSED_ON


def is_typeset(field: str, kind: Kind | None = None) -> bool:
    """Whether styles print the field as TeX text, for some type of entry.

    Args:
        field: Its name, in lower case.
        kind: Its kind, if the dialect declares one.

    Returns:
        As `is_passed_on`, but False for `abstract`, `keywords` and their like.
    """
    return is_passed_on(field, kind) and canonical_field(field) not in _ONLY_PASSED_ON


def unescaped_in_field(field: str, value: str, kind: Kind | None = None) -> list[Unescaped]:
    """The special characters that break LaTeX in this field, after BibTeX or after biber.

    Args:
        field: Its name, in lower case.
        value: Its text, as it is written or as it was read.
        kind: Its kind, if the dialect declares one.

    Returns:
        All of them in a field that is typeset, and only `%` and `#` in one such as `abstract`.
    """
    found = unescaped_in(value) if is_passed_on(field, kind) else []
    if found and not is_typeset(field, kind):
        return [each for each in found if set(BREAK_ANY_FIELD) & set(value[each.start : each.end])]
    return found


def unescaped_in(value: str) -> list[Unescaped]:
    """The special characters of a text that is typeset.

    Args:
        value: TeX text.

    Returns:
        In their order: each bare `& % # _ ^`, each `_` or `^` that a formula cannot take, and each
        brace, `$` or `\\left` without a partner.
    """
    if not _SPECIAL.search(value):
        return []
    tokens, unpaired, _ = scan(value)
    found = [
        Unescaped(each.offset, each.offset + len(each.text), each.text, each.mode, None)
        for each in unpaired
    ]
    comments = {at for sign in _COMMENT_SIGN.finditer(value) for at in range(*sign.span())}
    for token, start, end in _bare_signs(value, tokens):
        sign = value[start]
        if token.mode is Mode.MATH and sign in "_^":
            if not unpaired and (fault := script_fault(value, start)):
                found.append(Unescaped(start, end, sign, token.mode, None, fault))
            continue
        # Next to a formula that is not closed, nobody can tell text from mathematics.
        is_clear = token.mode is Mode.TEXT and not (unpaired and sign == "_")
        replacement = _escaped(value, start, end) if is_clear and start not in comments else None
        # Some exporters escape twice, as in `{\\&}`. No line break is meant there.
        start -= 2 * bool(replacement and value.endswith("\\\\", 0, start))
        found.append(Unescaped(start, end, sign, token.mode, replacement))
    return sorted(found, key=lambda each: each.start)


def _bare_signs(value: str, tokens: list[Token]) -> Iterator[tuple[Token, int, int]]:
    allowed = "&" * bool(_HAS_ALIGNMENT.search(value)) + "#" * bool(_HAS_DEFINITION.search(value))
    done = 0  # the offset up to which characters are accounted for
    for token in tokens:
        end = token.offset + len(token.text)
        if token.command:
            done = end + (token.command in _QUOTE_THE_NEXT_CHARACTER)
            continue
        harmful = "&%#_^" if token.mode in (Mode.TEXT, Mode.MATH) else BREAK_ANY_FIELD
        for at in range(max(done, token.offset), end) if _SPECIAL.search(token.text) else ():
            if at < done or not (sign := _SIGN.match(value, at)):
                continue
            if not sign[1] or (at > token.offset and value[at - 1] == "\\"):
                done = sign.end()
            elif value[at] in harmful and value[at] not in allowed:
                done = sign.end()
                yield token, at, done


def _escaped(value: str, start: int, end: int) -> str | None:
    text = value[start:end]
    if text == "&amp;":
        return "\\&"
    word = value[max(start - _LONGEST_WORD, 0) : start].rpartition(" ")[2]
    word += value[start : start + _LONGEST_WORD].partition(" ")[0]
    is_subscript = text == "_" and (value[end : end + 1] in ("{", "\\") or "^" in word)
    return f"\\{text}" if text in ("&", "%", "#", "_") and not is_subscript else None
