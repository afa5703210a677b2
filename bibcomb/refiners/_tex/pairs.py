"""Which tokens of a TeX text open and close its groups and formulas. The others are text."""

import re

from bibcomb._core.limits import active_limits, exceeded
from bibcomb._core.source import Source

_FORMULA_CLOSERS = {"$": "$", "\\(": "\\)", "\\[": "\\]"}
_DELIMITERS = {"{", "}", *_FORMULA_CLOSERS, *_FORMULA_CLOSERS.values()}
_TOKENS_JUDGED = 40

_MATH_SIGN = re.compile(r"\\[A-Za-z]{2}|[\^_=<>]")
_PRICE_THEN_WORD = re.compile(r"\d[\d.,]*+[A-Za-z]{0,2}[,.;:]? +[A-Za-z]{2}")
_WORD_BETWEEN_BLANKS = re.compile(r" [A-Za-z]{2,} ")


def _is_formula(tokens: list[str], opener: int, closer: int) -> bool:
    """Is it `$x$`, and not `from $5 to $10` or `Ke$ha and A$AP`?"""
    content = "".join(tokens[opener + 1 : min(closer, opener + _TOKENS_JUDGED)])
    starts_blank, ends_blank = content[:1].isspace(), tokens[closer - 1][-1].isspace()
    digit_follows = closer + 1 < len(tokens) and tokens[closer + 1][0].isdigit()
    if not content.strip() or (_PRICE_THEN_WORD.match(content) and (ends_blank or digit_follows)):
        return False
    if _MATH_SIGN.search(content):
        return True
    is_price = (content[0].isdigit() and digit_follows) or _PRICE_THEN_WORD.match(content)
    return not (is_price or starts_blank != ends_blank or _WORD_BETWEEN_BLANKS.search(content))


def pair_up(tokens: list[str]) -> dict[int, int]:
    """The index of each opening token, with that of its closing one. Pairs never overlap."""
    closers: dict[int, int] = {}
    limits = active_limits.get()
    groups: list[tuple[int, int | None]] = []  # each open brace, and the formula open around it
    formula = closed = None
    for index, token in enumerate(tokens):
        if token not in _DELIMITERS or index == closed:
            continue
        if token == "{":
            groups.append((index, formula))
            formula = None
        elif token == "}":
            if len(groups) > limits.depth:
                offset = sum(map(len, tokens[: groups[limits.depth][0]]))
                raise exceeded(
                    limits, "depth", "the nesting of braces", Source("".join(tokens)), offset
                )
            if groups:
                opener, formula = groups.pop()
                closers[opener] = index
        elif (
            formula is not None
            and token == _FORMULA_CLOSERS[tokens[formula]]
            and (token[0] != "$" or _is_formula(tokens, formula, index))
        ):
            # `$$x$$` cannot be one token a side, because of `$x$$y$`.
            is_doubled = tokens[formula - 1 : formula] == tokens[index + 1 : index + 2] == ["$"]
            closers[formula] = index
            if is_doubled and formula - 1 != closed:
                closed = closers[formula - 1] = index + 1
            else:
                closed = index
            formula = None
        elif token in _FORMULA_CLOSERS:
            formula = index
    return closers
