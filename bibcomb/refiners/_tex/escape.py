"""Plain text as a field value."""

import re

_ESCAPES = {
    **{char: f"\\{char}" for char in "&%$#_"},
    # BibTeX counts the brace in `\{` too, so only commands keep a value balanced.
    "{": r"{\textbraceleft}",
    "}": r"{\textbraceright}",
    "\\": r"{\textbackslash}",
    "~": r"{\textasciitilde}",
    "^": r"{\textasciicircum}",
    "`": r"{\textasciigrave}",
}
_TRANSLATION = str.maketrans(_ESCAPES)
_INSIDE_LIGATURE = re.compile(r"(?<=([-']))(?=\1)")


def from_unicode(text: str) -> str:
    """TeX with balanced braces that `to_unicode` turns back into the text, or its NFC form."""
    return _INSIDE_LIGATURE.sub("{}", text.translate(_TRANSLATION))
