"""The characters and bounds that the landmarks and the repairs of values are made of."""

from bibcomb.combinators import WHITESPACE, Rule, alt, char_in, chars_in, regex

# How far a landmark looks. Without bounds, many damaged items would take quadratic time.
LONGEST_WORD = 99
LONGEST_LINE = 999
LONGEST_GAP = 99
SHORT_GAP = 9
MOST_BRACKETS = 99

# Chinese and Japanese keyboards type the full-width twin of a sign.
WIDE_COMMAS = "，；、"
CLOSERS = "})｝"

word_char = regex(r"\w")  # a letter or digit of any script, or "_"
letter = regex(r"[^\W\d]")
ascii_letter = regex("[A-Za-z]")
newline = alt("\r\n", char_in("\r\n"))
spaces = chars_in(WHITESPACE, least=0)
bounded_spaces = chars_in(WHITESPACE, least=0, most=LONGEST_GAP)
tabs = chars_in(" \t", least=0)
alphanumerics = word_char.at_least(1)
value_opener = char_in('{"')


def word_with(signs: str, least: int = 0) -> Rule[list[str]]:
    """A run of letters, digits and these signs."""
    return (word_char | char_in(signs)).times(least, LONGEST_WORD)
