"""The links from children to their parents. BibTeX fails unless a parent follows its children."""

import warnings
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence

from bibcomb._core.diagnostics import quote
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._writing.dumping.items import Item, NewEntry


def without_dangling_links(items: Iterable[Item]) -> Iterator[Item]:
    """A child, and all that follows it, is held back until its parents come or the items end."""
    known: set[str] = set()
    waiting: deque[Item] = deque()
    for item in items:
        known.update(_own_keys(item))
        waiting.append(item)
        while waiting and known.issuperset(map(str.casefold, _parents(waiting[0]))):
            yield waiting.popleft()
    for item in waiting:
        if isinstance(item, NewEntry):
            _unlink(item, known)
        yield item


def after_their_children(items: Sequence[Item]) -> Iterator[Item]:
    """The items in their order, except that a parent waits for its last child."""
    places = {key: at for at, item in enumerate(items) for key in _own_keys(item)}
    parents = [next((places[key.casefold()] for key in _keys(i, "crossref")), None) for i in items]
    children_to_come = Counter(parents)
    for current in range(len(items)):
        at: int | None = current
        while at is not None and at <= current and not children_to_come[at]:
            yield items[at]
            at = parents[at]
            children_to_come[at] -= 1
    # The entries of a cycle all wait for each other.
    yield from (item for at, item in enumerate(items) if children_to_come[at])


def with_warnings(items: Iterable[Item]) -> Iterator[Item]:
    """The items as they are. At their end, each kind of link that BibTeX fails on is reported."""
    known: set[str] = set()
    awaited: dict[str, tuple[str, str]] = {}
    for item in items:
        if isinstance(item, NewEntry):
            known.add(own := item.key.casefold())
            awaited.pop(own, None)
            for parent in _keys(item, "crossref"):
                awaited.setdefault(parent.casefold(), (item.key, parent))
        yield item
    faults = {
        "is not written, so BibTeX needs another file that has it": awaited.keys() - known,
        "comes before it, so BibTeX finds it only if it is cited too": awaited.keys() & known,
    }
    for fault, keys in faults.items():
        if links := [link for key, link in awaited.items() if key in keys]:
            child, parent = map(quote, links[0])
            others = f" (one of {len(links)} such parents)" * (len(links) > 1)
            warnings.warn(f"the parent {parent} of {child} {fault}{others}", stacklevel=2)


def _keys(item: Item, field: str) -> list[str]:
    """The keys that an entry has in this field."""
    if not (isinstance(item, NewEntry) and (name := item.name_of(field))):
        return []
    value = item.fields[name]
    texts = [
        text for text in (value if type(value) in (list, tuple) else [value]) if type(text) is str
    ]
    if field == "crossref":
        return [text.strip() for text in texts]
    return split_keys(",".join(texts))


def _own_keys(item: Item) -> list[str]:
    keys = [item.key, *_keys(item, "ids")] if isinstance(item, NewEntry) else []
    return list(map(str.casefold, keys))


def _parents(item: Item) -> list[str]:
    return _keys(item, "crossref") + _keys(item, "xdata")


def _unlink(entry: NewEntry, known: set[str]) -> None:
    for field in ("crossref", "xdata"):
        keys, name = _keys(entry, field), entry.name_of(field)
        absent = [key for key in keys if key.casefold() not in known]
        if not (name and absent):
            continue
        if kept := [key for key in keys if key.casefold() in known]:
            entry.fields[name] = kept
        else:
            del entry.fields[name]
        if not entry.has_inherited:
            warnings.warn(
                f"the {field} from {quote(entry.key)} to {quote(absent[0])} is left out, as that "
                "entry is not written; write it too, or give records from load(), which inherit",
                stacklevel=2,
            )
