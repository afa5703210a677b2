"""What BibTeX's standard styles define, and what they do to a title."""

import re

from bibcomb.meaning import ascii_lower

# The journals that plain.bst, abbrv.bst, alpha.bst and unsrt.bst all have a macro for.
STYLE_MACROS = frozenset(
    """acmcs acta cacm ibmjrd ibmsj ieeese ieeetc ieeetcad ipl jacm jcss scp sicomp tocs tods tog
    toms toois toplas tcs""".split()
)
# The titles of these types are printed as they are written.
_KEEP_THEIR_CASE = frozenset("book inbook manual phdthesis proceedings".split())
_BRACE = re.compile("([{}])")
_SENTENCE_START = re.compile(r"((?::\s+)+.)", re.DOTALL)
_ENDS_IN_COLON = re.compile(r":\s+\Z")
_COMMAND = re.compile(r"(\\[A-Za-z]*)")
_CAPITAL_LETTERS = ("\\L", "\\O", "\\OE", "\\AE", "\\AA")


def is_lowered(field: str, entry_type: str) -> bool:
    """Whether the standard styles change the case of this field, where they print it."""
    return entry_type not in _KEEP_THEIR_CASE if field == "title" else field in ("edition", "type")


def sentence_case(title: str) -> str:
    r"""The title as BibTeX's `change.case$` leaves it, which is always of the same length.

    Braces protect their text, unless a backslash follows the outermost one. The name of a
    command outside all braces is lowered like any word, so `\LaTeX` becomes `\latex`.
    """
    pieces = _BRACE.split(title)
    depth, is_accent = 0, False
    for index, piece in enumerate(pieces):
        if piece == "{":
            depth += 1
            if depth == 1:
                before = pieces[index - 1]
                starts = (index == 1 and not before) or _ENDS_IN_COLON.search(before)
                is_accent = pieces[index + 1].startswith("\\") and not starts
        elif piece == "}":
            depth = max(depth - 1, 0)
        elif depth == 0:
            pieces[index] = _lower_words(piece, keep_first=index == 0)
        elif is_accent:
            pieces[index] = _lower_around_commands(piece)
    return "".join(pieces)


def _lower_words(text: str, keep_first: bool) -> str:
    parts = _SENTENCE_START.split(text)
    parts[::2] = map(ascii_lower, parts[::2])
    lowered = "".join(parts)
    return text[:1] + lowered[1:] if keep_first else lowered


def _lower_around_commands(text: str) -> str:
    return "".join(
        part if part.startswith("\\") and part not in _CAPITAL_LETTERS else ascii_lower(part)
        for part in _COMMAND.split(text)
    )
