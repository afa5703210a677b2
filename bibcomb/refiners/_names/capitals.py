"""Telling initials without dots (`Venn JA`) from a short word in capitals (`Wei LI`)."""

_FAMILY_NAMES = """
    AI AN AO BA BI BO CU DI DO DU EK FU GE GO GU HA HE HO HU IM IP JI JO JU KE KO KU LE LI LO LU LV
    LY MA MI MO MU NA NG NI NO OH OU OZ PI PU QI QU RO RU SI SO SU TO TU VO VU WU XI XU YE YI YU
    ABE CAI CAO CHO CHU CUI DAI FAN GAO GUO HAN HOU ITO JIN KIM LAM LAU LEE LIM LIN LIU LUO PAN QIN
    QIU REN ROY SHI SUN TAN WEI XIE YAN YAO ZHU ZOU
"""
_GIVEN_NAMES = """
    ADA ALI AMY ANA ANN BEN BOB DAN EVA GUY HAO HUI IAN IDA JAN JIE JIM JOE JON JUN LEI LEO MAX MIN
    SAM SUE TIM TOM UWE XIN ZOE
"""
_ENDINGS_OF_BODIES = "AG AI BV EU KG NV SA SE UK UN US LLC LLP PLC"
FAMILY_NAMES = frozenset(_FAMILY_NAMES.split())
_WORDS = FAMILY_NAMES | {*_GIVEN_NAMES.split(), *_ENDINGS_OF_BODIES.split()}
_CONSONANTS = frozenset("BCDFGHJKLMNPQRSTVWXZ")


def _has_no_vowel(letters: str) -> bool:
    return _CONSONANTS.issuperset(letters)


def could_be_initials(word: str) -> bool:
    """Is this two or three capitals, or four with three consonants in a row?"""
    if not (word.isalpha() and word.isupper()):
        return False
    return len(word) in (2, 3) or (len(word) == 4 and any(map(_has_no_vowel, (word[:3], word[1:]))))


def could_be_word(capitals: str) -> bool:
    """True of `LI` and `JAB`, and not of `JA` or `JRR`."""
    return capitals in _WORDS or (len(capitals) > 2 and not _has_no_vowel(capitals))


def is_given_name(capitals: str, *, family_in_capitals: bool) -> bool:
    """True in `Venn, TOM` and `WANG, YU`, and not in `Dahl, DI`, where they are initials."""
    if family_in_capitals:
        return could_be_word(capitals)
    return len(capitals) > 2 and capitals in _WORDS
