"""`select`: some entries of a document, with all that they need."""

import re
from collections.abc import Iterable, Iterator, Sequence

from bibcomb._core.collector import collector_paused
from bibcomb._core.nodes import Block, Entry, Invalid, Preamble, StringDef
from bibcomb._loading.document import Document, require_document
from bibcomb._resolving.keys import KeyIndex
from bibcomb._resolving.places import entry_of
from bibcomb._resolving.record import Record
from bibcomb._writing import excerpts
from bibcomb._writing.excerpts import ITEMS, Group
from bibcomb._writing.expanding import needed_macros
from bibcomb._writing.pieces import FILE_SETTING, Piece
from bibcomb._writing.records import all_records, index_of
from bibcomb._writing.references import mentioned_keys
from bibcomb._writing.rereading import Rereader, values_of
from bibcomb._writing.splicing import Misread
from bibcomb._writing.validation import require_text

_ALL = "*"
_COMMENTED_OUT_ITEM = re.compile(r"@(?!(?i:comment))\w+\s*[{(]")


def select(doc: Document, keys: Iterable[str]) -> Document:
    """Keep only some entries, byte for byte, with their remarks and all that they need.

    That is their parents, `xdata`, set members, related entries, the entries that their values
    cite, the `@string`s that any of these use, and all preambles. The order stays.

    Args:
        doc: The document to select from.
        keys: Keys, or aliases from `ids`. `"*"` stands for all entries.

    Returns:
        The new document, in the same encoding.

    Raises:
        KeyError: No entry has one of the keys.
        TypeError: `keys` is a single string, or holds something else than strings.
        ValueError: A damaged entry would be read otherwise in the new document.
    """
    if isinstance(keys, str):
        raise TypeError(f"expected several keys, not one str: write [{keys!r}]")
    require_document(doc)
    selected, unknown = select_from([doc], [require_text("a key", key) for key in keys])
    if unknown:
        raise KeyError(*unknown)
    return selected


@collector_paused()
def select_from(docs: Sequence[Document], keys: Iterable[str]) -> tuple[Document, list[str]]:
    """Select from documents that are read together. Also gives the keys that none of them has."""
    first = docs[0]
    records = all_records(docs).records
    index, wanted, unknown = index_of(records, first.dialect), list[Record](), []
    for key in dict.fromkeys(keys):
        if (record := index.get(key)) is not None:
            wanted.append(record)
        elif key == _ALL:
            wanted += records
        else:
            unknown.append(key)
    entries = {id(entry_of(record)) for record in _with_those_needed(wanted, index)}
    groups = [excerpts.groups_of(doc) for doc in docs]
    kept = _kept_items([group for each in groups for group in each], entries, Rereader.of(first))
    texts = [group.item.text.strip() for group in kept if group.item]
    pieces = {piece for group in kept for piece in _with_remarks(group)}
    for each in groups:
        pieces.update(_heading_and_settings(each))
    # A remark can hide what follows it once the text that closed it is gone.
    for attempt in (pieces, {piece for piece in pieces if _is_part_of_item(piece)}):
        parts = zip(docs, groups, strict=True)
        selected = excerpts.joined([(d, excerpts.cuts(d, each, attempt)) for d, each in parts])
        if [block.text.strip() for block in selected.blocks if isinstance(block, ITEMS)] == texts:
            return selected, unknown
    raise Misread(
        f"{first.dialect.tool} would read the selected entries otherwise by themselves, "
        "since one of them is damaged; fix that first"
    )


def _with_those_needed(wanted: list[Record], index: KeyIndex[Record]) -> Iterator[Record]:
    seen: set[int] = set()
    while wanted:
        if id(record := wanted.pop()) not in seen:
            seen.add(id(record))
            yield record
            keys = (key[0] for field in record.items() for key in mentioned_keys(*field))
            wanted += [other for other in map(index.get, keys) if other is not None]


def _kept_items(groups: list[Group], entries: set[int], rereader: Rereader) -> list[Group]:
    def is_user(item: Block | None) -> bool:
        return type(item) is Preamble or (type(item) is Entry and id(item) in entries)

    users = {id(g): g for g in groups if is_user(g.item) or any(p.is_joined for p in g.attached)}
    values = (value for group in users.values() if group.item for value in values_of(group.item))
    unread = (
        p.text for g in users.values() for p in g.attached if p.is_damaged and _is_part_of_item(p)
    )
    definitions = [group.item for group in groups if type(group.item) is StringDef]
    macros, fold = needed_macros(definitions, values, unread, rereader), rereader.dialect.fold_macro
    return [
        group
        for group in groups
        if id(group) in users or (type(group.item) is StringDef and fold(group.item.name) in macros)
    ]


def _is_part_of_item(piece: Piece) -> bool:
    return isinstance(piece.block, ITEMS) or (type(piece.block) is Invalid and not piece.before)


def _is_remark(paragraph: list[Piece]) -> bool:
    """It is neither unreadable text nor an entry that was commented out."""
    return not any(
        type(piece.block) is Invalid or _COMMENTED_OUT_ITEM.search(piece.text)
        for piece in paragraph
    )


def _with_remarks(group: Group) -> Iterator[Piece]:
    for paragraph in filter(_is_remark, group.apart):
        yield from paragraph
    yield from (p for p in group.attached if type(p.block) is not Invalid or _is_part_of_item(p))


def _heading_and_settings(groups: list[Group]) -> Iterator[Piece]:
    """The remarks at the top of a file, and the lines at its end that editors read."""
    for paragraph in filter(_is_remark, groups[0].apart):
        yield from paragraph
    for paragraph in (groups[0].attached, *groups[-1].apart):
        prose = [piece for piece in paragraph if not isinstance(piece.block, (*ITEMS, Invalid))]
        if any(FILE_SETTING.search(p.text[:200]) or "databaseType" in p.text for p in prose):
            yield from prose
