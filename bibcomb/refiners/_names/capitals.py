"""Telling initials without dots (`Venn JA`) from a short word in capitals (`Wei LI`)."""

_FAMILY_NAMES = """
    AI AN AO BA BI BO CU DI DO DU EK FU GE GO GU HA HE HO HU IM IP JI JO JU KE KO KU LE LI LO LU LV
    LY MA MI MO MU NA NG NI NO OH OU OZ PI PU QI QU RO RU SI SO SU TO TU VO VU WU XI XU YE YI YU
"""
_GIVEN_NAMES = "AL ED"
_ENDINGS_OF_BODIES = "AG AI BV EU KG NV SA SE UK UN US LLC LLP PLC"
_SHORT_WORDS = frozenset(f"{_FAMILY_NAMES} {_GIVEN_NAMES} {_ENDINGS_OF_BODIES}".split())
_CONSONANTS = frozenset("BCDFGHJKLMNPQRSTVWXZ")


def could_be_initials(word: str) -> bool:
    """Is this two or three capitals, or four that cannot be pronounced?"""
    is_short = 2 <= len(word) <= 3 or (len(word) == 4 and _CONSONANTS.issuperset(word))
    return is_short and word.isalpha() and word.isupper()


def could_be_word(capitals: str) -> bool:
    """True of `LI` and `LEE`, and not of `JA` or `JRR`."""
    return capitals in _SHORT_WORDS or (len(capitals) > 2 and not _CONSONANTS.issuperset(capitals))
