"""`find_duplicates`: the records that stand for one work."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from functools import cache
from itertools import pairwise, product, starmap, zip_longest
from typing import NamedTuple

from bibcomb._core.diagnostics import ParseError
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.places import origins_of
from bibcomb._resolving.record import Record
from bibcomb._writing.simplifying import simplified
from bibcomb.refiners._identifiers.fields import identifiers_of

_NO_WORKS = ("set", "xdata")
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
# A record is compared with this many others at most, among those that share a DOI or a title.
_MOST_COMPARED = 20
_LEAST_LIKENESS, _LONGEST_COMPARED = 0.85, 300


class _Work(NamedTuple):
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


def find_duplicates(bib: Bibliography | Iterable[Record]) -> list[list[Record]]:
    """Find the records that stand for the same work.

    They share a DOI or an arXiv id, or else their title, first author and year, whatever the
    letter case, accents and TeX. Chapters of one book, parts, volumes and editions are kept apart.

    Args:
        bib: A bibliography, or any records.

    Returns:
        Groups of two or more records. The groups, and the records in each, are in file order.

    Raises:
        TypeError: `bib` holds something other than records.
    """
    records = [record for record in _records(bib) if record.type not in _NO_WORKS]
    labels = list(map(_labels, records))
    by_identifier: dict[object, list[int]] = defaultdict(list)
    by_title: dict[object, list[int]] = defaultdict(list)
    for index, (title, *identifiers) in enumerate(labels):
        for identifier in filter(None, identifiers):
            by_identifier[identifier].append(index)
        if title and "title" not in origins_of(records[index]):
            by_title[title.replace(" ", "")].append(index)
    groups = _Groups(records, cache(lambda index: _work(records[index], *labels[index])))
    for indexes in _shared(by_identifier):
        groups.join(indexes, _are_apart_despite_identifier)
    for indexes in _shared(by_title):
        by_author: dict[object, list[int]] = defaultdict(list)
        for index in indexes:
            if (work := groups.work(index)).author:
                by_author[work.author, work.year].append(index)
        for alike in _shared(by_author):
            groups.join(alike, _are_apart_despite_title)
    return groups.in_order()


def _records(bib: Bibliography | Iterable[Record]) -> Iterator[Record]:
    given = bib.records if isinstance(bib, Bibliography) else bib
    for record in given if isinstance(given, Iterable) else [given]:
        if not isinstance(record, Record):
            found = type(bib).__name__
            raise TypeError(f"expected a Bibliography from load(), or records, not {found}")
        yield record


def _shared(indexes: dict[object, list[int]]) -> list[list[int]]:
    return [each for each in indexes.values() if len(each) > 1]


class _Groups:
    """Groups that grow by joining. No group holds two records that are known to be apart."""

    def __init__(self, records: Sequence[Record], work: Callable[[int], _Work]) -> None:
        self._records, self.work = records, work
        self._groups: dict[int, list[int]] = {}

    def join(self, indexes: list[int], are_apart: Callable[[_Work, _Work], bool]) -> None:
        leaders: list[int] = []
        twins: dict[_Work, int] = {}
        for index in indexes:
            work = self.work(index)
            candidates = [twins[work]] if work in twins else leaders[-_MOST_COMPARED:]
            if not any(self._unite(other, index, are_apart) for other in candidates):
                leaders.append(index)
            twins.setdefault(work, index)

    def _unite(self, one: int, other: int, are_apart: Callable[[_Work, _Work], bool]) -> bool:
        small, large = sorted((self._groups.get(at, [at]) for at in (one, other)), key=len)
        if small is large:
            return True
        if are_apart(self.work(one), self.work(other)):
            return False
        # A record without pages must not be the bridge between two with different pages.
        members = (map(self.work, group[:_MOST_COMPARED]) for group in (small, large))
        if any(starmap(_cannot_share_group, product(*members))):
            return False
        large += small
        self._groups.update(dict.fromkeys([large[0], *small], large))
        return True

    def in_order(self) -> list[list[Record]]:
        groups = sorted(sorted(group) for at, group in self._groups.items() if group[0] == at)
        return [[self._records[index] for index in group] for group in groups]


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def _cannot_share_group(one: _Work, other: _Work) -> bool:
    has_one_id = (one.doi and one.doi == other.doi) or (one.arxiv and one.arxiv == other.arxiv)
    if has_one_id:
        return _are_apart_despite_identifier(one, other)
    return (_are_apart_despite_title if one.title == other.title else _are_other_parts)(one, other)


def _are_other_parts(one: _Work, other: _Work) -> bool:
    """A book and its chapter, two chapters, two parts or two editions."""
    return (
        _differ(one.level, other.level)
        or _differ(one.edition, other.edition)
        or _differ(one.part, other.part)
        or _differ(one.chapter, other.chapter)
        or (one.level == other.level == "whole" and _differ(one.volume, other.volume))
    )


def _are_apart_despite_identifier(one: _Work, other: _Work) -> bool:
    """Chapters often have the DOI of their book, and a DOI may be copied into the wrong entry."""
    if _are_other_parts(one, other) or _are_numbered_apart(one.title_words, other.title_words):
        return True
    is_same_preprint = one.arxiv and one.arxiv == other.arxiv
    is_on_other_page = _differ(one.first_page, other.first_page)
    # In BibTeX's styles, the title of an `@inbook` is that of the book.
    if one.level == other.level == "part" and is_on_other_page and not is_same_preprint:
        return True
    if _are_alike(one.title, other.title):
        return False
    # A preprint may change its title from one version to the next, and a title may be translated.
    if is_on_other_page or _differ(one.volume, other.volume) or _differ(one.doi, other.doi):
        return True
    return "part" in (one.level, other.level) and not is_same_preprint


def _are_numbered_apart(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    """The titles begin alike, and then have different numbers. A first part may lack its own."""
    fork = next(((a, b) for a, b in zip_longest(one, other, fillvalue="1") if a != b), ())
    return bool(fork) and one[:1] == other[:1] and all(map(str.isdecimal, fork))


def look_unrelated(one: Record, other: Record) -> bool:
    """Whether two records with one identifier have both other titles and other first authors."""
    first, second = (_work(record, *_labels(record)) for record in (one, other))
    return _differ(first.author, second.author) and not _are_alike(first.title, second.title)


def _are_apart_despite_title(one: _Work, other: _Work) -> bool:
    """A column has one title and author in every issue, and BibTeX's chapters have the book's."""
    if _are_other_parts(one, other) or (one.edition or "1") != (other.edition or "1"):
        return True
    if _differ(one.doi, other.doi) or _differ(one.arxiv, other.arxiv):
        return True
    if one.initials and other.initials and one.initials.isdisjoint(other.initials):
        return True
    is_same_issue = not (_differ(one.volume, other.volume) or _differ(one.number, other.number))
    return _differ(one.first_page, other.first_page) or not is_same_issue


def _are_alike(one: str, other: str) -> bool:
    """One title is the other with a subtitle, or with a slip of the pen."""
    if one.startswith(other) or other.startswith(one):
        return True
    matcher = SequenceMatcher(None, one[:_LONGEST_COMPARED], other[:_LONGEST_COMPARED], False)
    return matcher.quick_ratio() >= _LEAST_LIKENESS and matcher.ratio() >= _LEAST_LIKENESS


def _work(record: Record, title: str, doi: str, arxiv: str) -> _Work:
    page = re.search(r"\d+", record.get("pages", ""))
    return _Work(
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


def _labels(record: Record) -> tuple[str, str, str]:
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
