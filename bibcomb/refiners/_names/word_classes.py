"""The class of each word of a name, as one letter, for the grammars of the forgiving refiner.

U  Venn     capitalised            I  A.  T.R  initials with a dot
P  Van      capitalised particle   A  A   J-P  initials without one
J  Junior   a name, or a suffix    V  V        an initial, or a Roman numeral
l  vanden   lower case             R  IV       a Roman numeral, or initials
p  van      a well-known particle  C  JA       capitals that spell no word
y  y        links family names     W  AG       capitals that may be a word
N  محمد     without case           L  LI       capitals that may be a family name
B  {NASA}   a group in braces      a  a.       the initial A, as Mendeley writes it
E  Inc.     ends a company's name  S  Jr.      a suffix (s if in lower case)
Q  Di       a particle, or a name  D  MD       a degree, or initials (M with dots)
                                   d  MA       initials, or less often a degree

east_asian.py explains the classes F, f, h and H.
"""

from functools import lru_cache

from bibcomb.refiners._names.capitals import FAMILY_NAMES, could_be_initials, could_be_word
from bibcomb.refiners._names.east_asian import east_asian_class
from bibcomb.refiners._names.forms import COMMA, REMEMBERED_WORDS
from bibcomb.refiners._names.lists import unwrapped
from bibcomb.refiners._names.words import COMMAS, SUFFIXES, Case, case_of, is_initials

_WORDS_OF_CLASS = {
    "P": "Abd Abu Dal Das De Degli Dei Del Della Delle Den Der Dos Du El Ibn La Lo Mac Mc "
    "Ní Op Ó Saint San Sankt St St. Te Ten Ter Ua Uí Van Vande Vanden Vander Vom Von Zum Zur",
    "Q": "Bin Da Des Di Le Nic",
    "p": "af al bin da das de del della den der di do dos du el ibn la le ten ter van von zu",
    "y": "y e i",
    "V": "I V X",
    "R": "II IV VI",
    "J": "Junior Senior Filho Neto",
    "E": "Inc Inc. Ltd Ltd. Corp Corp. LLC LLC. GmbH GmbH.",
    "D": "MD MPH MBA DDS DMD DVM DPT DNP RN LLB LLM FRS CPA CFA",
    "M": "M.D. M.D M.P.H. M.B.A. D.D.S. D.M.D. D.V.M. R.N. F.R.S.",
    "d": "BA BS DO JD MA MS MHS MSN MSW MFA BSN NP RD",
    COMMA: " ".join(COMMAS),
}
_CLASSES = {
    **{word + dot: "s" if word[0].islower() else "S" for word in SUFFIXES for dot in ("", ".")},
    **{word: letter for letter, words in _WORDS_OF_CLASS.items() for word in words.split()},
}


@lru_cache(REMEMBERED_WORDS)
def class_of(word: str) -> str:
    if listed := _CLASSES.get(word):
        return listed
    if len(word) > 1 and word.isalpha() and word.istitle() and word[0] not in "ʻʿ":
        return "U"
    if word == "a." or (word.startswith("a.") and is_initials(word[2:])):
        return "a"
    if is_initials(word.removeprefix("-")):  # ADS writes `J. -P.`
        return "I" if "." in word else "A"
    if could_be_initials(capitals := word.removesuffix(".")):  # the dot may end the list
        return "L" if capitals in FAMILY_NAMES else "W" if could_be_word(capitals) else "C"
    match case_of(word):
        case Case.UPPER:
            return "U"
        case Case.LOWER:
            return "l"
    return east_asian_class(word) or ("N" if unwrapped(word) == word else "B")
