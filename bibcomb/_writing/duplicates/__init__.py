"""`find_duplicates`: the records that stand for one work."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import product, starmap

from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.places import origins_of
from bibcomb._resolving.record import Record
from bibcomb._writing.duplicates import rules
from bibcomb._writing.duplicates.works import Work, title_and_identifiers, work_of

_NO_WORKS = ("set", "xdata")
# A record is compared with this many others at most, among those that share a DOI or a title.
_MOST_COMPARED = 20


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
    labels = list(map(title_and_identifiers, records))
    by_identifier: dict[object, list[int]] = defaultdict(list)
    by_title: dict[object, list[int]] = defaultdict(list)
    for index, (title, *identifiers) in enumerate(labels):
        for identifier in filter(None, identifiers):
            by_identifier[identifier].append(index)
        if title and "title" not in origins_of(records[index]):
            by_title[title.replace(" ", "")].append(index)
    groups = _Groups(records, cache(lambda index: work_of(records[index], *labels[index])))
    for indexes in _shared(by_identifier):
        groups.join(indexes, rules.are_apart_despite_identifier)
    for indexes in _shared(by_title):
        by_author: dict[object, list[int]] = defaultdict(list)
        for index in indexes:
            if (work := groups.work(index)).author:
                by_author[work.author, work.year].append(index)
        for alike in _shared(by_author):
            groups.join(alike, rules.are_apart_despite_title)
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

    def __init__(self, records: Sequence[Record], work: Callable[[int], Work]) -> None:
        self._records, self.work = records, work
        self._groups: dict[int, list[int]] = {}

    def join(self, indexes: list[int], are_apart: Callable[[Work, Work], bool]) -> None:
        leaders: list[int] = []
        twins: dict[Work, int] = {}
        for index in indexes:
            work = self.work(index)
            candidates = [twins[work]] if work in twins else leaders[-_MOST_COMPARED:]
            if not any(self._unite(other, index, are_apart) for other in candidates):
                leaders.append(index)
            twins.setdefault(work, index)

    def _unite(self, one: int, other: int, are_apart: Callable[[Work, Work], bool]) -> bool:
        small, large = sorted((self._groups.get(at, [at]) for at in (one, other)), key=len)
        if small is large:
            return True
        if are_apart(self.work(one), self.work(other)):
            return False
        # A record without pages must not be the bridge between two with different pages.
        members = (map(self.work, group[:_MOST_COMPARED]) for group in (small, large))
        if any(starmap(rules.cannot_share_group, product(*members))):
            return False
        large += small
        self._groups.update(dict.fromkeys([large[0], *small], large))
        return True

    def in_order(self) -> list[list[Record]]:
        groups = sorted(sorted(group) for at, group in self._groups.items() if group[0] == at)
        return [[self._records[index] for index in group] for group in groups]
