"""What tells two works apart, although they share an identifier or a title."""

from difflib import SequenceMatcher
from itertools import zip_longest

from bibcomb._resolving.record import Record
from bibcomb._writing.duplicates.works import Work, title_and_identifiers, work_of

_LEAST_LIKENESS, _LONGEST_COMPARED = 0.85, 300


def _differ(one: str, other: str) -> bool:
    return bool(one and other and one != other)


def cannot_share_group(one: Work, other: Work) -> bool:
    has_one_id = (one.doi and one.doi == other.doi) or (one.arxiv and one.arxiv == other.arxiv)
    if has_one_id:
        return are_apart_despite_identifier(one, other)
    return (are_apart_despite_title if one.title == other.title else _are_other_parts)(one, other)


def _are_other_parts(one: Work, other: Work) -> bool:
    """A book and its chapter, two chapters, two parts or two editions."""
    return (
        _differ(one.level, other.level)
        or _differ(one.edition, other.edition)
        or _differ(one.part, other.part)
        or _differ(one.chapter, other.chapter)
        or (one.level == other.level == "whole" and _differ(one.volume, other.volume))
    )


def are_apart_despite_identifier(one: Work, other: Work) -> bool:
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
    first, second = (work_of(record, *title_and_identifiers(record)) for record in (one, other))
    return _differ(first.author, second.author) and not _are_alike(first.title, second.title)


def are_apart_despite_title(one: Work, other: Work) -> bool:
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
