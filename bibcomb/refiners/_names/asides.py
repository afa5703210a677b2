"""Words in a name list that are no part of a person's name: `et al.`, `(ed.)`, dblp's `0001`."""

import re

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.refiners._names.lists import Remarks
from bibcomb.refiners._names.word_classes import class_of
from bibcomb.refiners._names.words import COMMAS, MARKS, Word, Words, joined

ET_AL = Problem("et-al", '$words is read as "and others"', 'write "and others"')
ASIDE = Problem("name-part-ignored", "$piece is no part of a name, and is left out", "remove it")

_OTHERS = re.compile(r"(?i)\{?others\.?\}?")
_ET_AL = re.compile(
    r"(?i)(?:\\emph|\\textit|[(\[])?\{?(?:\\it |\\em )?"  # as it may be set
    r"(?:et(?:\.?[ ~]|\.)al(?:ii)?|(?-i:\\?etal|u\.[ ~]?a\.)|等|ほか)[.{})\]]*"
)
_SIGN_OF_OTHERS = re.compile(r"(?i)\bet(?:\b|al)|others|(?-i:\bu\.)|等|ほか")

_ROLE = r"(?i:[eé]ds?|editors?|hrsg|hgg?|red|dir|coords?|trans|translators?)\.?"
_YEARS = r"[12]\d{3}[-–]++(?:[12]\d{3})?\.?"  # of birth and death, as libraries add them
_IN_BRACKETS = rf"[(\[](?:{_ROLE}|{_YEARS}|\d{{10,11}})[)\]]"  # the digits are Scopus's author id
_ASIDE = re.compile(rf"(?:{_IN_BRACKETS}|\{{{_IN_BRACKETS}\}})\.?|0\d{{3}}")  # and dblp's number
_ROLES_AFTER_COMMA = frozenset(
    "ed. Ed. eds eds. Eds Eds. editor editor. Editor Editor. editors editors. Editors Editors. "
    "Hrsg Hrsg.".split()
)
_IN_PARENTHESES = re.compile(r"\([^()]+\)")  # an employer, or MathOverflow's link to the user

# What may stand between the two commas of `Family, Suffix, Given`, besides a well-known suffix.
_LIKE_SUFFIX = re.compile(
    r"[a-z\d].*|[IVX]+|[A-Z]{2,}\.?|[A-Z][a-z]{1,2}\..*|Junior|Senior|Filho|Neto"
)
_WORDS_OF_BODIES = """
    of for the on in für pour Administration Agency Association Board Center Centre College
    Commission Committee Company Consortium Corporation Council Department Division Foundation
    Group Institute Laboratory Ministry Office Organisation Organization Research School Services
    Society Team University Co. Corp. GmbH Inc Inc. LLC LLP Ltd Ltd.
"""
_BODY_WORDS = frozenset(_WORDS_OF_BODIES.split())


def may_mean_others(word: str) -> bool:
    return bool(_SIGN_OF_OTHERS.search(word))


def may_be_aside(word: str) -> bool:
    return word[0].isdigit() or "(" in word or "[" in word or word in _ROLES_AFTER_COMMA


def is_like_suffix(text: str) -> bool:
    return bool(_LIKE_SUFFIX.fullmatch(text))


def names_a_body(words: Words) -> bool:
    return not _BODY_WORDS.isdisjoint([word.text for word in words])


def could_be_person(words: Words) -> bool:
    """Not so `Johnson` or `Ministry of Trade`, either of which may be half the name of a body."""
    texts = [word.text for word in words if word.text not in COMMAS]
    is_whole = len(texts) > 1 or any(class_of(text) == "F" for text in texts)
    return is_whole and not names_a_body(words)


def _split_off(word: Word, start: int) -> Words:
    """The word as two, where a blank is missing before `start`."""
    return [word._replace(text=word.text[:start]), Word(word.text[start:], word.offset + start, "")]


def _with_asides_apart(word: Word) -> Words:
    start = word.text.rfind("(")
    is_stuck = start > 0 and _ASIDE.fullmatch(word.text, start)
    return _split_off(word, start) if is_stuck else [word]


def _is_aside_after(before: Words, word: str) -> bool:
    if _ASIDE.fullmatch(word):
        return True
    if before[-1].text in COMMAS:
        return len(before) > 2 and (word in _ROLES_AFTER_COMMA or bool(re.fullmatch(_YEARS, word)))
    # After `Orla Venn`, these would be taken for the family name.
    return (
        (word in ("ed.", "eds.") or bool(_IN_PARENTHESES.fullmatch(word)))
        and len(before) > 1
        and MARKS.isdisjoint(each.text for each in before)
        and not names_a_body(before)
    )


def _with_last_remark_whole(words: Words) -> Words:
    """The same, but a closing remark such as `(series editor)` is one word."""
    start = next((place for place, word in enumerate(words) if word.text[0] == "("), 0)
    if start and _is_aside_after(words[:start], remark := joined(words[start:])):
        return [*words[:start], words[start]._replace(text=remark)]
    return words


def without_asides(words: Words, remarks: Remarks) -> Words:
    """The words without the remarks before or after a name, each of which is reported."""
    words = [part for word in words for part in _with_asides_apart(word)]
    # A tool that took dblp's number for the family name has written `0001, Orla Venn`.
    if _ASIDE.fullmatch(words[0].text) and len(words) > 2:
        has_comma = words[1].text in COMMAS
        if has_comma or not words[0].text.isdigit():
            remarks.add(ASIDE, words[0].offset, piece=quote(words[0].text))
            words = words[1 + has_comma :]
    words = _with_last_remark_whole(words)
    kept: Words = []
    for word, following in zip(words, [*(each.text for each in words[1:]), ","], strict=True):
        ends_name = bool(kept) and (following in MARKS or may_mean_others(following))
        if ends_name and _is_aside_after(kept, word.text):
            remarks.add(ASIDE, word.offset, piece=quote(word.text))
            if len(kept) > 1 and kept[-1].text in COMMAS:
                kept.pop()
        else:
            kept.append(word)
    return kept


def without_others(words: Words, remarks: Remarks) -> tuple[Words, bool]:
    """The words without a closing `others` or `et al.`, and whether there was one."""
    last = words[-1]
    if not any(may_mean_others(word.text) for word in words[-2:]):
        return words, False
    if _OTHERS.fullmatch(last.text) and (len(words) == 1 or words[-2].text in MARKS):
        return words[:-2], True
    if last.text.endswith("等") and len(last.text) > 2:  # Chinese has no blank before it
        words = [*words[:-1], *_split_off(last, len(last.text) - 1)]
    for count in (1, 2):
        if _ET_AL.fullmatch(tail := joined(words[-count:])):
            remarks.add(ET_AL, words[-count:][0].offset, words=quote(tail))
            words = words[:-count]
            return words[:-1] if words and words[-1].text in MARKS else words, True
    return words, False
