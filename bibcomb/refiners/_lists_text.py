"""What the strict and the forgiving list grammars share."""

import re

from bibcomb.combinators import Rule, braced, chars_except

# Unicode's White_Space property, and its category Pd.
SPACES = " \t\n\v\f\r\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)
DASHES = "-֊־᐀᠆‐‑‒–—―⸗⸚⸺⸻⹀\u2e5d〜〰゠︱︲﹘﹣－\U00010ead"

_LINE_END = re.compile("[\n\v\f\r\x85\u2028][ \t\n\v\f\r\x85\u2028]*")
_SPACE_RUN = re.compile("  +")

balanced: Rule[str] = (chars_except("{}") | braced).many().text()


def on_one_line(text: str) -> str:
    """The value as biber has it once the file is read. Tabs stay."""
    return _SPACE_RUN.sub(" ", _LINE_END.sub(" ", text)).strip(" ")


def is_balanced(text: str) -> bool:
    return balanced.wrapped_fn(text, 0).index == len(text)


def without_outer_braces(text: str) -> str:
    if text[:1] != "{" or text[-1] != "}":
        return text
    return text[1:-1] if is_balanced(text[1:-1]) else text


def checked_separator(separator: str) -> str:
    """Blanks around a separator count for nothing, so `", "` is `","`."""
    if not separator:
        raise ValueError('the separator is empty: pass one such as ";", or None')
    return separator.strip() or separator
