"""Formatting inside converted text, as marks that stand before and after each styled piece.

The marks are halves of surrogate pairs, which are no characters and so cannot be text.
"""

import re
from enum import Enum


class Style(Enum):
    """A kind of formatting. Each has a mark that opens it, and one that closes it."""

    ITALIC = 0xD800
    BOLD = 0xD802
    SMALL_CAPS = 0xD804
    SUPERSCRIPT = 0xD806
    SUBSCRIPT = 0xD808
    PROTECTED = 0xD80A  # from changes of letter case

    def __init__(self, code: int) -> None:
        self.marks = self.opening, self.closing = chr(code), chr(code + 1)

    def around(self, text: str) -> str:
        """The text between this style's marks."""
        return self.opening + text + self.closing


# It follows a `&` or `<` that was written so as not to start an HTML entity or tag.
LITERAL = "\ud80c"
MARKS = "".join(style.around("") for style in Style) + LITERAL
MARK = re.compile(f"([{MARKS}])")


def without_marks(text: str) -> str:
    """The text alone."""
    return MARK.sub("", text)
