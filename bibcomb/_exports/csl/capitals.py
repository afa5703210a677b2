"""Which capitals of a title need braces, so that a BibTeX style does not lower them."""

import re
from collections.abc import Callable

_WORD = re.compile(r"(?<![\\\w])[^\W_]++")
# Title case leaves these in lower case too, so they say nothing about a title.
_SMALL_WORDS = frozenset(
    """about above across after against along among amongst around based before behind below
    beneath beside between beyond despite down during from inside into near onto over since than
    that their through throughout toward towards under until upon using versus with within without
    and are but for its nor off out per the via yet der des van von del les""".split()
)
_LOWER_CASE_WORD = re.compile(r"(?<!\S)[^\W\d_]{3,}+(?![^\s,.:;?!])")


def protector(title: str) -> Callable[[str, bool, bool], str]:
    """A function that adds the braces to a piece of this title.

    A word such as DNA or iPod always gets them. In sentence case a capital marks a proper noun, so
    there any word with one gets them too, unless it starts the title or follows a colon.

    Args:
        title: The whole title, without tags.

    Returns:
        A function of the piece's TeX, whether it starts the title, and whether it is in braces.
    """
    words = _LOWER_CASE_WORD.findall(title)
    is_sentence_case = any(word.islower() and word not in _SMALL_WORDS for word in words)

    def protected(tex: str, is_first: bool, is_in_braces: bool) -> str:
        first = _WORD.search(tex) if is_first else None

        def word_in_tex(found: re.Match[str]) -> str:
            word, start = found[0], found.start()
            needs_braces = word[1:] != word[1:].lower()
            if is_sentence_case and word[0].isupper() and not is_in_braces:
                needs_braces |= not (
                    (first and start == first.start()) or tex.endswith(": ", 0, start)
                )
            return f"{{{word}}}" if needs_braces else word

        return _WORD.sub(word_in_tex, tex)

    return protected
