"""Small changes to the text of a value."""

import html
import re
from collections.abc import Callable, Iterable

from bibcomb.combinators import is_balanced
from bibcomb.meaning import MONTH_NAMES

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_CHAR_CODE = re.compile(r"""\\char("[0-9A-Fa-f]++|'[0-7]++|[0-9]++) ?""")
ODD_BLANK = re.compile("[\t\f\v\x85\u2028\u2029]")
_ENTITY = re.compile(r"&#?\w+;")
_MARKUP = re.compile(r"\\textbrace(?:left|right)|[\\{}]")


def wording(text: str) -> str:
    """The text without what a repair may change: braces, backslashes, blanks and HTML entities."""
    plain = _ENTITY.sub(lambda entity: html.unescape(entity[0]), _MARKUP.sub("", text))
    return " ".join(plain.split())


def replaced(text: str, edits: Iterable[tuple[int, int, str]]) -> str:
    """The text with each `(start, end, replacement)` applied. They must not overlap."""
    pieces, position = [], 0
    for start, end, replacement in sorted(edits):
        pieces += [text[position:start], replacement]
        position = end
    return "".join([*pieces, text[position:]])


def month_macro(word: str) -> str | None:
    """`jun` for an English name such as `June`, `JUN` or `Jun.`. A style may define any other."""
    word = word.lower().removesuffix(".")
    return word[:3] if MONTH_NAMES.get(word[:3], "").lower().startswith(word or "?") else None


def balanced(text: str, is_verbatim: bool = False) -> str:
    r"""A lone brace gets a partner at the other end of its word, and a lone `\{` a name."""
    if is_balanced(text):
        return text
    if is_verbatim:
        return _with_partners(re.findall(r"[{}]|[\s,]++|[^\s,{}]++", text))
    text = _with_partners(re.findall(r"(?s)[{}]|[\s,]++|(?>(?:[^\s,{}\\]++|\\.)+)|\\", text))
    return text if is_balanced(text) else named_braces(text)


def named_braces(text: str, keep_groups: bool = False) -> str:
    r"""`\textbraceleft{}` for each `\{`, and likewise for `\}`.

    With `keep_groups`, each still opens or closes a group, as it did for BibTeX.
    """
    left, right = r"\textbraceleft{}", r"\textbraceright{}"
    names = {"{": "{" * keep_groups + left, "}": right + "}" * keep_groups}
    return re.sub(r"(?s)\\(.)", lambda pair: names.get(pair[1], pair[0]), text)


def without_controls(text: str) -> str:
    """The text without control characters. Most come from UTF-8 that was read as Latin-1."""

    def decoded(found: re.Match[str]) -> str:
        return found[0].encode("latin-1").decode(errors="ignore")

    if not _CONTROL.search(text):
        return text
    return _CONTROL.sub("", re.sub("[\xc2-\xf4][\x80-\xbf]+", decoded, text))


def _with_partners(tokens: list[str]) -> str:
    def is_word(index: int) -> bool:
        return 0 <= index < len(tokens) and not re.match(r"[\s,{}]|\\\Z", tokens[index])

    mended, opened = [*tokens], []
    for index, token in enumerate(tokens):
        if token == "{":
            opened.append(index)
        elif token == "}" and opened:
            opened.pop()
        elif token == "}":
            at = index - is_word(index - 1)
            mended[at] = "{" + mended[at]
    for index in opened:
        mended[index + is_word(index + 1)] += "}"
    return "".join(mended)


def respaced(text: str) -> str:
    """Tabs and page breaks as spaces, but for the tabs that indent a line."""
    return re.sub(f"([\r\n][ \t]*+)|{ODD_BLANK.pattern}", lambda found: found[1] or " ", text)


def with_symbols(text: str, is_harmful: Callable[[int], bool]) -> str:
    r"""`\symbol{n}` for each harmful `\charn`. LaTeX prints the same, and biber leaves it be."""

    def respell(found: re.Match[str]) -> str:
        base = {'"': 16, "'": 8}.get(found[1][0], 10)
        code = int(found[1].lstrip("\"'0")[:9] or "0", base)
        return f"\\symbol{{{found[1]}}}" if is_harmful(code) else found[0]

    return _CHAR_CODE.sub(respell, text)


def with_quotes_braced(text: str) -> str:
    r"""Braces round each quote that has none, and round the whole of `\"o`."""
    depth = 0

    def brace(found: re.Match[str]) -> str:
        nonlocal depth
        depth += (found[0] == "{") - (found[0] == "}")
        return f"{{{found[0]}}}" if '"' in found[0] and not depth else found[0]

    return re.sub(r'\\\\|\\"(?:\{[^{}]*+\}| ?\\[A-Za-z]++| ?\w)?|["{}]', brace, text)
