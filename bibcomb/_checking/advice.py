"""What is legal in a value, but prints badly."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from bibcomb._checking.styles import is_lowered, sentence_case
from bibcomb._checking.tex_modes import scan
from bibcomb._core.diagnostics import Problem, Severity, quote
from bibcomb.refiners._identifiers.grammar import find_identifiers, sole_identifier
from bibcomb.refiners._identifiers.value import IdentifierKind, check_digit

UNPROTECTED_CAPITALS = Problem(
    "unprotected-capitals",
    "many styles will print $text in the title of $key in lower case",
    "write $replacement",
    Severity.WARNING,
)
TITLE_IN_CAPITALS = Problem(
    "unprotected-capitals",
    "the title of $key is in capitals, and many styles will keep only the first capital",
    "write it as a sentence, with braces around names and acronyms",
    Severity.WARNING,
)
DOI_AS_ADDRESS = Problem(
    "doi-as-address",
    "the doi of $key starts with an address or a label, and styles add their own before it",
    "write $replacement",
    Severity.WARNING,
)
HYPHEN_IN_RANGE = Problem(
    "hyphen-in-range",
    "the pages $text of $key have a hyphen, which not every style makes a dash",
    "write $replacement",
    Severity.WARNING,
)
BAD_CHECK_DIGIT = Problem(
    "bad-check-digit",
    "the $kind $text of $key cannot be right: its other digits call for $digit at the end",
    "look it up, as any digit may be the wrong one",
    Severity.WARNING,
)

_WORD = re.compile(r"[^\W_]+")
_ACCENTS = frozenset("'`^\"~=.")
# A page with a leading zero, as in `034501-1`, is an article's number and a page within it.
_HYPHENATED_RANGE = re.compile(r"(?:\A|(?<=,))\s*(([A-Za-z]?)[1-9]\d*) ?- ?(\2?\d+)(?=\s*(?:,|\Z))")
_FEWEST_WORDS_OF_A_SENTENCE = 3


class Advice(NamedTuple):
    """A finding at `value[start:end]`. `replacement` is None unless it has only one answer.

    `details` fills the problem's message and hint.
    """

    problem: Problem
    start: int
    end: int
    replacement: str | None
    details: dict[str, str]


def advice_on(field: str, value: str, entry_type: str) -> list[Advice]:
    """The advice on one value.

    Args:
        field: The field's name, in lower case.
        value: Its whole text, as it is written or as it was read.
        entry_type: The type of its entry, in lower case.

    Returns:
        The findings in their order. No two replacements overlap.
    """
    match field:
        case "title" if is_lowered(field, entry_type):
            return list(_lowered_capitals(value))
        case "doi":
            return list(_decorated_doi(value))
        case "pages":
            return list(_hyphenated_ranges(value))
        case "isbn":
            return list(_bad_check_digits(value, "isbn"))
        case "issn":
            return list(_bad_check_digits(value, "issn"))
    return []


def _replace(problem: Problem, value: str, start: int, end: int, replacement: str) -> Advice:
    details = {"text": quote(value[start:end]), "replacement": quote(replacement, 80)}
    return Advice(problem, start, end, replacement, details)


def _lowered_capitals(title: str) -> Iterator[Advice]:
    # BibTeX trims a value, so the first letter that it sees may stand after some blanks.
    blanks = len(title) - len(title.lstrip())
    lowered = title[:blanks] + sentence_case(title[blanks:])
    if lowered == title:
        return
    words = [word for word in title.split() if word.isalpha()]
    if len(words) >= _FEWEST_WORDS_OF_A_SENTENCE and all(map(str.isupper, words)):
        yield Advice(TITLE_IN_CAPITALS, blanks, len(title), None, {})
        return
    for start, end in sorted(_spans_whose_case_matters(title)):
        if (text := title[start:end]) != lowered[start:end]:
            protected = f"{{{{{text}}}}}" if text.startswith("\\") else f"{{{text}}}"
            yield _replace(UNPROTECTED_CAPITALS, title, start, end, protected)


def _spans_whose_case_matters(title: str) -> Iterator[tuple[int, int]]:
    r"""Each acronym, formula, logo such as `\LaTeX`, and group such as `{\em DNA}`."""
    tokens, unpaired, enclosed = scan(title)
    if unpaired:
        return
    inside = {at for span in enclosed for at in range(*span)}
    # Braces must not come between a command and its argument.
    after_command = {
        token.offset + len(token.text)
        for token in tokens
        if token.command.isalpha() or token.command in _ACCENTS
    }
    for start, end in enclosed:
        words = _WORD.findall(re.sub(r"\\[A-Za-z]+", " ", title[start:end]))
        has_acronym = any(len(word) > 1 and _is_acronym(word) for word in words)
        if start not in after_command and (title[start] != "{" or has_acronym):
            yield start, end
    for token in (each for each in tokens if each.offset not in inside):
        if token.command.isalpha():
            end = token.offset + len(token.command) + 1
            # A blank after the command would be printed once it follows a brace.
            if title.startswith("{}", end) or not re.match(r"[\s{[*]", title[end : end + 1]):
                yield token.offset, end
        elif not token.command and "://" not in token.text:
            for word in _WORD.finditer(title, token.offset, token.offset + len(token.text)):
                is_part = word.start() in after_command or _touches_accent(title, *word.span())
                if _is_acronym(word[0]) and not (is_part and len(word[0]) == 1):
                    yield word.start() + (word.start() in after_command), word.end()


def _touches_accent(title: str, start: int, end: int) -> bool:
    r"""The `M` of `M{\"u}ller` and the `L` of `L'eau` are no words of their own."""
    is_joined = re.match(r"[{'’]|\\[^ &,;/(]", title[end : end + 2])
    return bool(is_joined) or title[start - 1 : start] == "}"


def _is_acronym(word: str) -> bool:
    """`DNA`, `McCay`, `3D` and the `D` of a vitamin are, but a word that starts a phrase is not."""
    if len(word) == 1:
        return word.isupper() and word not in "AÀ"
    return word[1:] != word[1:].lower() or (word[0].isupper() and word[1:].isdigit())


def _decorated_doi(value: str) -> Iterator[Advice]:
    if not value.lstrip("{ \t\r\n").startswith("10.") and (doi := sole_identifier(value, "doi")):
        yield _replace(DOI_AS_ADDRESS, value, 0, len(value), doi.value)


def _hyphenated_ranges(pages: str) -> Iterator[Advice]:
    for found in _HYPHENATED_RANGE.finditer(pages):
        dashed = f"{found[1]}--{found[3]}"
        yield _replace(HYPHEN_IN_RANGE, pages, found.start(1), found.end(), dashed)


def _bad_check_digits(value: str, kind: IdentifierKind) -> Iterator[Advice]:
    for number in find_identifiers(value, kind):
        if not number.is_valid:
            digit = check_digit(number.value.replace("-", "")[:-1])
            details = {"kind": kind.upper(), "text": number.value, "digit": digit}
            yield Advice(
                BAD_CHECK_DIGIT, max(value.find(number.value), 0), len(value), None, details
            )
