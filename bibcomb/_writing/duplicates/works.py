"""What a record says about the work that it stands for, free of spelling."""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from bibcomb._core.diagnostics import ParseError
from bibcomb._resolving.places import origins_of
from bibcomb._resolving.record import Record
from bibcomb._writing.simplifying import simplified
from bibcomb.refiners._identifiers.fields import identifiers_of

_LEVELS = {
    **dict.fromkeys(["inbook", "incollection", "inproceedings", "conference"], "part"),
    **dict.fromkeys(["bookinbook", "inreference", "suppbook", "suppcollection"], "part"),
    **dict.fromkeys(["book", "collection", "proceedings", "reference", "periodical"], "whole"),
    **dict.fromkeys(["mvbook", "mvcollection", "mvproceedings", "mvreference"], "whole"),
}
_NUMBER_WORDS = [
    "first second third fourth fifth sixth seventh eighth ninth tenth",
    "one two three four five six seven eight nine ten",
    "i ii iii iv v vi vii viii ix x",
]
_NUMBERS = {w: str(n) for words in _NUMBER_WORDS for n, w in enumerate(words.split(), 1)}
_PART_LETTERS = {letter: str(number) for number, letter in enumerate("abcdefgh", 1)}
# These tell titles apart, as in "C" and "C++".
_SIGNS_AS_WORDS = str.maketrans({"&": " and ", "+": " plus ", "#": " sharp "})
_ARXIV_DOI = "10.48550/"


class Work(NamedTuple):
    """What tells one work from another. Each is "" if the record does not give it."""

    title: str
    title_words: tuple[str, ...]  # with numbers in digits
    author: str
    initials: frozenset[str]  # of the first author's given names
    year: str
    doi: str
    arxiv: str
    level: str  # a whole book, or a part of one
    first_page: str
    edition: str
    part: str
    chapter: str
    volume: str
    number: str


def work_of(record: Record, title: str, doi: str, arxiv: str) -> Work:
    page = re.search(r"\d+", record.get("pages", ""))
    return Work(
        title.replace(" ", ""),
        tuple(_with_numbers_in_digits(title.split())),
        *_first_author(record),
        _year(record),
        doi,
        arxiv,
        _LEVELS.get(record.type, ""),
        page[0].lstrip("0") if page else "",
        _number(record, "edition") or _number(record, "version"),
        _number(record, "part") or _number(record, "titleaddon"),
        *(_number(record, name) for name in ("chapter", "volume", "number")),
    )


def _with_numbers_in_digits(words: list[str]) -> Iterator[str]:
    """`2` for "II", "Part Two" and "Part B"."""
    for before, word in pairwise(["", *words]):
        if before == "part" and word in _PART_LETTERS:
            yield _PART_LETTERS[word]
        elif word != "part":
            yield _NUMBERS.get(word, word)


def title_and_identifiers(record: Record) -> tuple[str, str, str]:
    """The title, the DOI and the arXiv id. An inherited identifier is the parent's alone."""
    inherited = origins_of(record)
    own = {name: value for name, value in record.items() if name not in inherited}
    dois = (each.canonical for each in identifiers_of(own, "doi"))
    arxiv = (each.canonical for each in identifiers_of(own, "arxiv"))
    doi = next((doi for doi in dois if not doi.startswith(_ARXIV_DOI)), "")
    return _title(record), doi or _malformed_doi(own), next(arxiv, "") or _malformed_arxiv_id(own)


def _malformed_doi(fields: dict[str, str]) -> str:
    """A mistyped identifier still shows that one entry was copied from another."""
    doi = "".join(fields.get("doi", "").lower().partition("10.")[1:])
    return doi if doi.partition("/")[2] and not doi.startswith(_ARXIV_DOI) else ""


def _malformed_arxiv_id(fields: dict[str, str]) -> str:
    archive = fields.get("eprinttype") or fields.get("archiveprefix") or ""
    number = fields.get("eprint", "").partition("v")[0]
    return number if archive.lower() == "arxiv" and number.replace(".", "").isdecimal() else ""


def _text(record: Record, field: str) -> str:
    with suppress(ParseError):
        return record.text(field)
    return record.get(field, "")


def _title(record: Record) -> str:
    title = f"{_text(record, 'title')} {_text(record, 'subtitle')}"
    return simplified(title.translate(_SIGNS_AS_WORDS), separates=True)


def _first_author(record: Record) -> tuple[str, frozenset[str]]:
    """The last word of the family name, on which the spellings of `van Dam` agree, and initials."""
    for field in ("author", "editor"):
        with suppress(ParseError):
            if names := record.names(field):
                name = names[0].to_unicode()
                family, given = (
                    simplified(part, True).split() for part in (name.family, name.given)
                )
                return "".join(family[-1:]), frozenset(word[0] for word in given)
        if record.get(field):
            return simplified(_text(record, field)), frozenset()
    return simplified(_text(record, "organization")), frozenset()


def _year(record: Record) -> str:
    written = _text(record, "date") or _text(record, "year")
    year = re.search(r"\d{4}", written)
    return year[0] if year else simplified(written)


def _number(record: Record, field: str) -> str:
    """`2` for "2nd", "Second edition" and "II"."""
    text = simplified(_text(record, field), separates=True)
    if digits := re.findall(r"\d+", text):
        return " ".join(each.lstrip("0") or "0" for each in digits)
    return next((_NUMBERS[word] for word in text.split() if word in _NUMBERS), text)
