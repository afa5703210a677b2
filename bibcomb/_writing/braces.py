"""Balancing the braces of a value that was read from damaged text."""

import re

from bibcomb.combinators import is_balanced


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
