"""Putting entries in order, as far as macros, repeated keys and cross-references allow."""

import heapq
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby
from typing import NamedTuple

from bibcomb._core.diagnostics import ParseError
from bibcomb._core.nodes import Entry, Preamble, StringDef
from bibcomb._core.source import LINE_END
from bibcomb._loading.refining import parse_names, to_unicode
from bibcomb._reading.reader import Reading
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._writing.expanding import MacroExpander, compound_macros
from bibcomb._writing.options import EntryOrder
from bibcomb._writing.pieces import FILE_SETTING, Piece
from bibcomb._writing.rereading import Rereader, values_of
from bibcomb._writing.simplifying import simplified, without_accents
from bibcomb.refiners._dates.legacy import legacy_date

_DATE_FIELDS = ("date", "year", "month", "day")

_Rank = tuple[int, str, str, str]
_Resource = tuple[str, str]


class _Constraints(NamedTuple):
    """What decides an item's place.

    `reads` has the macros that it uses, and `writes` the macro or the keys that it defines. Two
    items keep their order if one of them defines what the other uses or defines.
    """

    rank: _Rank
    reads: list[_Resource]
    writes: list[_Resource]
    parents: list[_Resource]
    is_fixed: bool


class _Group(NamedTuple):
    """An item, with the remarks and comments that travel with it."""

    pieces: list[Piece]
    constraints: _Constraints | None

    @property
    def is_fixed(self) -> bool:
        return (
            not self.constraints
            or self.constraints.is_fixed
            or any(p.is_pinned for p in self.pieces)
        )


def sort_entries(
    pieces: Sequence[Piece], reading: Reading, rereader: Rereader, order: EntryOrder
) -> list[Piece]:
    """Nothing passes a pinned piece, so each run between two is sorted by itself."""
    constraints = dict(_constraints_by_block(reading, rereader, order))
    ordered: list[Piece] = []
    for is_fixed, run in groupby(_groups(pieces, constraints), key=lambda group: group.is_fixed):
        groups = list(run)
        indexes = (
            range(len(groups))
            if is_fixed
            else _order([g.constraints for g in groups if g.constraints])
        )
        ordered += [piece for index in indexes for piece in groups[index].pieces]
    return ordered


def _groups(pieces: Sequence[Piece], constraints: dict[int, _Constraints]) -> Iterator[_Group]:
    head = _length_of_head(pieces, constraints)
    yield _Group(list(pieces[:head]), None)
    members: list[Piece] = []
    known = None
    for piece in pieces[head:]:
        is_over = known or (members and members[-1].is_pinned and not members[-1].is_prose)
        if is_over and not piece.belongs_to_item_above:
            yield _Group(members, known)
            members, known = [], None
        members.append(piece)
        known = known or constraints.get(id(piece.block))
    yield _Group(members, known)


def _length_of_head(pieces: Sequence[Piece], constraints: dict[int, _Constraints]) -> int:
    """All before the first item is the file's heading, but for remarks right above that item."""
    head = next(
        (at for at, piece in enumerate(pieces) if id(piece.block) in constraints), len(pieces)
    )
    while head and (line := pieces[head - 1]).is_prose and not line.belongs_to_item_above:
        if len(LINE_END.findall(line.after)) > 1 or FILE_SETTING.search(line.text[:200]):
            break
        head -= 1
    return head


def _constraints_by_block(
    reading: Reading, rereader: Rereader, order: EntryOrder
) -> Iterator[tuple[int, _Constraints]]:
    dialect, expander = rereader.dialect, MacroExpander(reading, rereader)
    to_come = compound_macros(reading.blocks, rereader) if dialect.forward_macros else set()
    for block in expander.blocks():
        macros = rereader.macros_in(values_of(block))
        reads, is_fixed = [("macro", name) for name in macros], not to_come.isdisjoint(macros)
        if type(block) is StringDef:
            to_come.discard(name := dialect.fold_macro(block.name))
            yield id(block), _Constraints((0, "", "", ""), reads, [("macro", name)], [], is_fixed)
        elif type(block) is Preamble:
            yield id(block), _Constraints((0, "", "", ""), reads, [("preamble", "")], [], is_fixed)
        elif type(block) is Entry:
            own = [block.key, *split_keys(expander.field(block, "ids"))]
            named = [expander.field(block, "crossref"), *split_keys(expander.field(block, "xdata"))]
            keys, parents = (
                [("key", dialect.spell_key(key.strip()).casefold()) for key in some]
                for some in (own, filter(None, named))
            )
            text = _sort_text(block, expander, rereader, order)
            rank = (1 if text else 2, text, block.key.casefold(), block.key)
            yield id(block), _Constraints(rank, reads, keys, parents, is_fixed)


def _sort_text(entry: Entry, expander: MacroExpander, rereader: Rereader, order: EntryOrder) -> str:
    if order in ("key", "type"):
        return without_accents(entry.key if order == "key" else entry.type)
    if order == "year":
        return _chronological(entry, expander, rereader)
    if order == "title":
        return _plain(expander.field(entry, "title"))
    written = expander.field(entry, "author") or expander.field(entry, "editor")
    try:
        names = parse_names(written, rereader.dialect)
    except ParseError:
        return _plain(written)
    return "\0".join(_plain(part) for name in names for part in (name.family, name.given))


def _chronological(entry: Entry, expander: MacroExpander, rereader: Rereader) -> str:
    """The year, month and day. An entry that gives only its year comes first in that year."""
    date, year, month, day = (expander.field(entry, name) for name in _DATE_FIELDS)
    number = re.search("[0-9]{4}", date or year) or re.search("[0-9]{1,3}", date or year)
    if not number:
        return ""
    dates = [legacy_date(number[0], month, day)]
    with suppress(ParseError):
        dates.insert(0, rereader.dialect.refiners.date(date or year))
    for found in dates:
        if found and found.start and (found.start.month or found.start.season):
            first_day = found.start.earliest
            return f"{number[0]:0>4}{first_day:%m%d}" if first_day else number[0].zfill(4)
    return number[0].zfill(4)


def _plain(tex: str) -> str:
    try:
        return simplified(to_unicode(tex))
    except ParseError:
        return simplified(tex)


def _followers(items: Sequence[_Constraints]) -> list[list[int]]:
    """For each item, those that must come after it."""
    followers: list[list[int]] = [[] for _ in items]
    writer: dict[_Resource, int] = {}
    first_writer: dict[_Resource, int] = {}
    readers: dict[_Resource, list[int]] = {}
    for index, item in enumerate(items):
        earlier = [writer[each] for each in (*item.reads, *item.writes) if each in writer]
        for resource in item.reads:
            readers.setdefault(resource, []).append(index)
        for resource in item.writes:
            earlier += readers.pop(resource, [])
            writer[resource] = index
            first_writer.setdefault(resource, index)
        for other in set(earlier) - {index}:
            followers[other].append(index)
    for index, item in enumerate(items):
        followers[index] += {first_writer.get(key, index) for key in item.parents} - {index}
    return followers


def _order(items: Sequence[_Constraints]) -> list[int]:
    """Of the items that wait for no other, always the one of least rank."""
    followers, waits = _followers(items), [0] * len(items)
    for later in followers:
        for index in later:
            waits[index] += 1
    ready = sorted((item.rank, index) for index, item in enumerate(items) if not waits[index])
    placed: dict[int, None] = {}
    unplaced = (index for index in range(len(items)) if index not in placed)
    while len(placed) < len(items):
        # In a circle all wait. The earliest can go, as it only waits for a child that was later.
        index = heapq.heappop(ready)[1] if ready else next(unplaced)
        placed[index] = None
        for follower in followers[index]:
            waits[follower] -= 1
            if not waits[follower] and follower not in placed:
                heapq.heappush(ready, (items[follower].rank, follower))
    return list(placed)
