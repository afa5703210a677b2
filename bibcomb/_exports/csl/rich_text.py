"""CSL's tags for formatting: written from styled text, and read back as TeX."""

import re

from bibcomb._exports.csl.capitals import protector
from bibcomb._exports.csl.text import one_line
from bibcomb.refiners._tex.escape import escape
from bibcomb.refiners._tex.styles import MARK, Style

_NO_CASE = '<span class="nocase">', "</span>"
_TAGS = {
    Style.ITALIC: ("<i>", "</i>"),
    Style.BOLD: ("<b>", "</b>"),
    Style.SMALL_CAPS: ('<span style="font-variant:small-caps;">', "</span>"),
    Style.SUPERSCRIPT: ("<sup>", "</sup>"),
    Style.SUBSCRIPT: ("<sub>", "</sub>"),
    Style.PROTECTED: _NO_CASE,
}
_OPENED_BY = {style.opening: style for style in Style}
_DEEPEST = 10
# CSL has no escapes. A `<` that is only text is wrapped, so that it cannot start a tag.
_LIKE_A_TAG = re.compile(r"<(?=/?(?:i|b|sc|sup|sub|span)(?![^\s>]))")
_LITERAL_BRACKET = "<".join(_NO_CASE)
# Processors change the case of English titles, and leave Greek letters alone.
_CASED_LETTER = re.compile("[A-Za-z\u00c0-\u024f\u0400-\u052f\u1e00-\u1eff]")


def tagged(text: str, protects_case: bool) -> str:
    """Text with the marks of styles, as text with CSL's tags, which are always paired.

    Args:
        text: What `styled_text` gave.
        protects_case: Whether styles change the case of this variable, as they do of a title.

    Returns:
        The rich text.
    """
    pieces = MARK.split(text)
    if "<" in text:
        pieces = _with_literal_brackets(pieces)
    # Each style that is open, with the text that it has so far.
    opened: list[tuple[Style | None, list[str]]] = [(None, [pieces[0]])]
    too_deep = 0  # how many more are open, and get no tags
    for mark, piece in zip(pieces[1::2], pieces[2::2], strict=True):
        if too_deep or (mark in _OPENED_BY and len(opened) > _DEEPEST):
            too_deep += 1 if mark in _OPENED_BY else -1
        elif mark in _OPENED_BY:
            opened.append((_OPENED_BY[mark], []))
        elif len(opened) > 1:
            _close(opened, protects_case)
        opened[-1][1].append(piece)
    while len(opened) > 1:
        _close(opened, protects_case)
    return "".join(opened[0][1])


def _with_literal_brackets(pieces: list[str]) -> list[str]:
    """Judged on the text alone, since a mark between `<` and `i>` may not become a tag."""
    starts = {found.start() for found in _LIKE_A_TAG.finditer("".join(pieces[::2]))}
    offset = 0
    for index in range(0, len(pieces), 2):
        chars = enumerate(pieces[index], start=offset)
        offset += len(pieces[index])
        pieces[index] = "".join([_LITERAL_BRACKET if at in starts else c for at, c in chars])
    return pieces


def _close(opened: list[tuple[Style | None, list[str]]], protects_case: bool) -> None:
    style, pieces = opened.pop()
    assert style
    text = "".join(pieces)
    if style is Style.PROTECTED:
        is_repeated = any(around is style for around, _ in opened)
        is_needed = protects_case and not is_repeated and _has_cased_letter(text)
    else:
        is_needed = bool(text.strip())
    opened[-1][1].append(text.join(_TAGS[style]) if is_needed else text)


def _has_cased_letter(rich: str) -> bool:
    return bool(_CASED_LETTER.search(_SCRIPT_OR_TAG.sub("", rich) if "<" in rich else rich))


_COMMANDS = {
    "<i>": ("</i>", r"\textit{"),
    "<b>": ("</b>", r"\textbf{"),
    "<sup>": ("</sup>", r"\textsuperscript{"),
    "<sub>": ("</sub>", r"\textsubscript{"),
    "<sc>": ("</sc>", r"\textsc{"),
    '<span style="font-variant:small-caps;">': ("</span>", r"\textsc{"),
    '<span class="nocase">': ("</span>", "{"),
}
_TAG = re.compile(f"({'|'.join([*_COMMANDS, *sorted({end for end, _ in _COMMANDS.values()})])})")
_SCRIPT_OR_TAG = re.compile(f"<su[bp]>[^<]*+|{_TAG.pattern}")
_TAG_OR_LITERAL = re.compile(f"({_LITERAL_BRACKET}|{_TAG.pattern[1:]}")


def as_tex(text: str, is_title: bool = False) -> str:
    """CSL's text as TeX, with commands for the tags that pair up.

    Args:
        text: A variable's value.
        is_title: Put braces round the capitals that a BibTeX style must not lower.

    Returns:
        TeX with balanced braces.
    """
    tokens = _TAG_OR_LITERAL.split(one_line(text))
    paired: dict[int, str] = {}
    opened: list[int] = []
    for index in range(1, len(tokens), 2):
        if tokens[index] == _LITERAL_BRACKET:
            tokens[index] = "<"
        elif tokens[index] in _COMMANDS:
            opened.append(index)
        elif opened and _COMMANDS[tokens[opened[-1]]][0] == tokens[index]:
            start = opened.pop()
            if len(opened) < _DEEPEST:
                paired[start], paired[index] = _COMMANDS[tokens[start]][1], "}"
    protected = protector("".join(tokens[::2])) if is_title else None
    written: list[str] = []
    start = depth = 0
    for end in (*sorted(paired), len(tokens)):
        tex = escape("".join(tokens[start:end]))
        written += protected(tex, start == 0, depth > 0) if protected else tex, paired.get(end, "")
        start, depth = end + 1, depth + (-1 if paired.get(end) == "}" else 1)
    return "".join(written)


def literal_list(text: str) -> str:
    """Names of publishers or places, which CSL joins by `; `, as a list joined by `and`."""
    items = [as_tex(item) for item in one_line(text).split("; ")]
    return " and ".join(_AND.sub(r"{\g<0>}", item) for item in items if item)


def publisher_list(text: str) -> str:
    """Like `literal_list`. Braces show a dialect that keeps `and` in a name that this is a list."""
    tex = literal_list(text)
    if " and " not in tex or "{and}" in tex:
        return tex
    return " and ".join(f"{{{item}}}" for item in tex.split(" and "))


_AND = re.compile(r"(?i)(?<!\S)and(?!\S)")
