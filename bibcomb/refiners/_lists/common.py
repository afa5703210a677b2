"""What the strict and the forgiving list grammars share."""

from bisect import bisect_left

from bibcomb.combinators import Rule, braced, chars_except

# Unicode's category Pd.
DASHES = "-֊־᐀᠆‐‑‒–—―⸗⸚⸺⸻⹀\u2e5d〜〰゠︱︲﹘﹣－\U00010ead"


balanced: Rule[str] = (chars_except("{}") | braced).many().text()


def is_balanced(text: str) -> bool:
    return balanced.wrapped_fn(text, 0).index == len(text)


def without_outer_braces(text: str) -> str:
    if text[:1] != "{" or text[-1] != "}":
        return text
    return text[1:-1] if is_balanced(text[1:-1]) else text


def without_any_outer_braces(text: str) -> str:
    most = min(len(text) - len(text.lstrip("{")), len(text) - len(text.rstrip("}")))
    pairs = bisect_left(range(1, most + 1), True, key=lambda n: not is_balanced(text[n:-n]))
    return text[pairs : len(text) - pairs]


def checked_separator(separator: str) -> str:
    """Blanks around a separator count for nothing, so `", "` is `","`."""
    if not separator:
        raise ValueError('the separator is empty: pass one such as ";", or None')
    return separator.strip() or separator
