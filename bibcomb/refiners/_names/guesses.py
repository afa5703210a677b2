"""What the words and commas between two `and`s most likely mean: one name, or several."""

import re
from typing import NamedTuple

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import refusal
from bibcomb.refiners._names.lists import SEPARATED, SEPARATOR_HINT, Remarks, first_run, unwrapped
from bibcomb.refiners._names.words import (
    Case,
    Word,
    case_of,
    is_initials,
    is_run_of_capitals,
    is_suffix,
    joined,
)

REORDERED = Problem("name-order", "$name is read as $meant", "write it in that order")
AMBIGUOUS = Problem(
    "ambiguous-names", "cannot tell which commas in $name separate people", SEPARATOR_HINT
)
MAYBE_TWO = Problem(
    "ambiguous-names", '$name is read as one "Family, Given", but may be two people', SEPARATOR_HINT
)

# Where nothing is capitalised, case says nothing, and only these are taken for a prefix.
_PARTICLE = re.compile("a[fl]|bin|d[aeiou]|d[aeo]s|de[lnr]|della|el|ibn|l[ae]|te[nr]|v[ao]n|zu")
_COMPANY_ENDING = re.compile(r"(?:Inc|Ltd|Corp|LLC|GmbH)\.?")
_LINKS = ("y", "e", "i")  # between two family names, as in `Ortega y Gasset`
_LINKS_IN_BODIES = ("of", "for", "the", "on", "in", "für", "pour")
# What may stand between the two commas of `Family, Suffix, Given`, besides a sure suffix.
_LIKE_SUFFIX = re.compile(
    r"[a-z\d].*|[IVX]+|[A-Z]{2,}\.?|[A-Z][a-z]{1,2}\..*|Junior|Senior|Filho|Neto"
)

Words = list[Word]


class Person(NamedTuple):
    given: Words
    prefix: Words
    family: Words
    suffix: Words


def people(sections: list[Words], is_list: bool, remarks: Remarks) -> list[Person]:
    """`sections` are the words between commas. `is_list` says that a `, and` follows them."""
    if len(sections) == 1:
        return [_uncommaed(sections[0], remarks)]
    everything = [word for section in sections for word in section]
    start, end = everything[0].offset, everything[-1].end
    shown = quote(remarks.text[start:end])
    if listed := _as_list(sections, is_list):
        remarks.add(SEPARATED, remarks.text.find(",", sections[0][-1].end), mark="the comma")
        return listed
    match sections:
        case [name, [ending]] if _COMPANY_ENDING.fullmatch(ending.text):
            return [Person([], [], name, [ending])]
        case [name, suffix] if _all_suffixes(suffix):
            person = _given_first(name)
            person.suffix.extend(suffix)
        case [family, given, suffix] if _all_suffixes(suffix) and not _all_suffixes(given):
            person = _family_first(family, given, suffix)
        case [family, suffix, given] if _all_suffixes(suffix) or _LIKE_SUFFIX.fullmatch(
            joined(suffix)
        ):
            return [_family_first(family, given, suffix)]
        case [family, given]:
            if _is_full_name(family) and _is_full_name(given) and not _has_prefix_first(family):
                remarks.add(MAYBE_TWO, start, name=shown)
            person = _family_first(family, given, [])
            if not person.suffix:
                return [person]
        case _:
            raise refusal(AMBIGUOUS, remarks.text, start, name=shown)
    _note_order(person, start, end, remarks)
    return [person]


def could_be_person(sections: list[Words]) -> bool:
    """Not so `Johnson` or `Ministry of Trade`, either of which may be half the name of a body."""
    words = [word.text for section in sections for word in section]
    return len(words) > 1 and not any(word in _LINKS_IN_BODIES for word in words)


def _note_order(person: Person, start: int, end: int, remarks: Remarks) -> None:
    pieces = joined(person.prefix + person.family), joined(person.suffix), joined(person.given)
    meant = quote(", ".join(filter(None, pieces)))
    remarks.add(REORDERED, start, name=quote(remarks.text[start:end]), meant=meant)


def _uncommaed(words: Words, remarks: Remarks) -> Person:
    if words[-1].text[-1] == "." and (person := _initials_last(words)):
        _note_order(person, words[0].offset, words[-1].end, remarks)
        return person
    person = _given_first(words)
    if person.suffix:
        _note_order(person, words[0].offset, words[-1].end, remarks)
    return person


def _as_list(sections: list[Words], is_list: bool) -> list[Person]:
    """The people of a list that has commas for `and`, if it can be read in only one way."""
    names: list[Words] = []
    for section in sections:
        if names and _all_suffixes(section):
            names[-1].extend(section)
        else:
            names.append(list(section))
    if len(names) < 2:
        return []
    # `Venn AB, Ashby T`
    if all(found := [_initials_last(name) for name in names]):
        return [person for person in found if person]
    # `A. Venn, T. Ashby`. Two full names alone may be one, as in `Ortega Ruiz, Ana Pilar`.
    stand_alone = _is_full_name(names[0]) and all(_is_full_name(n) or _is_body(n) for n in names)
    if stand_alone and (len(names) > 2 or is_list or _has_initials(names[0])):
        return [_given_first(name) for name in names]
    # `Venn, A., T. Ashby`, where only the first is inverted
    is_inverted = not _has_initials(names[0]) and all(is_initials(word.text) for word in names[1])
    others = names[2:]
    if is_inverted and others and all(_is_full_name(n) and is_initials(n[0].text) for n in others):
        return [_family_first(names[0], names[1], []), *map(_given_first, others)]
    # `Venn, A., Ashby, T.`
    families, givens = names[::2], names[1::2]
    if len(names) > 2 and len(names) % 2 == 0 and not any(map(_has_initials, families)):
        initialled = [_is_any_initials(_without_suffix(name)[0][-1].text) for name in givens]
        if all(initialled) or (any(initialled) and not any(map(_is_full_name, families))):
            return [_family_first(*pair, []) for pair in zip(families, givens, strict=True)]
    return []


def _all_suffixes(words: Words) -> bool:
    return all(is_suffix(word.text) for word in words)


def _is_any_initials(text: str) -> bool:
    return is_initials(text) or is_run_of_capitals(text)


def _has_initials(words: Words) -> bool:
    return any(is_initials(word.text) for word in words)


def _has_prefix_first(words: Words) -> bool:
    return case_of(words[0].text) is Case.LOWER


def _is_full_name(words: Words) -> bool:
    person = _given_first(words)
    return bool(person.given) and not is_initials(person.family[-1].text)


def _is_body(words: Words) -> bool:
    return len(words) == 1 and unwrapped(words[0].text) != words[0].text


def _without_suffix(words: Words) -> tuple[Words, Words]:
    end = len(words)
    while end > 1 and is_suffix(words[end - 1].text):
        end -= 1
    return words[:end], words[end:]


def _lower_words(words: Words, context: Words) -> list[bool]:
    cases = [case_of(word.text) for word in words]
    if Case.UPPER in cases or any(case_of(word.text) is Case.UPPER for word in context):
        return [case is Case.LOWER for case in cases]
    return [bool(_PARTICLE.fullmatch(word.text)) for word in words]


def _given_first(words: Words) -> Person:
    words, suffix = _without_suffix(words)
    start, end = first_run(_lower_words(words, []))
    if end - start == 1 and start > 1 and words[start].text in _LINKS:
        start = end = start - 1
    return Person(words[:start], words[start:end], words[end:], suffix)


def _family_first(family: Words, given: Words, suffix: Words) -> Person:
    if not suffix:
        family, suffix = _without_suffix(family)
    if not suffix:
        given, suffix = _without_suffix(given)
    start, end = first_run(_lower_words(family, given))
    end = 0 if start else end
    return Person(given, family[:end], family[end:], suffix)


def _initials_last(words: Words) -> Person | None:
    """As in `Venn A. B.` and `van Dam JP`."""
    words, suffix = _without_suffix(words)
    end = len(words)
    while end and _is_any_initials(words[end - 1].text):
        end -= 1
    if end in (0, len(words)) or _has_initials(words[:end]):
        return None
    return _family_first(words[:end], words[end:], suffix)
