"""Each entry gets a key that every tool can hold and tell from the others. Copies are removed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from bibcomb._core.diagnostics import ParseError, quote
from bibcomb._dialect.definition import key_identity
from bibcomb._fixing.patch import Effect, Repair, repair, unsafe_edit
from bibcomb._fixing.references import Link, find_links, follow_keys
from bibcomb._fixing.survey import File, Located, Survey
from bibcomb._resolving.record import Record
from bibcomb._writing.unique_names import UniqueNames

_CITE = "change the citations of this entry to $new"
GAVE_KEY = repair(
    "missing-key", "gave the entry the key $new, as it had none", "cite it as $new", Effect.READING
)
RESPELT_KEY = repair(
    "odd-key", "changed the key $key to $new, which $tools can hold", _CITE, Effect.READING
)
RENAMED_REPEAT = repair(
    "repeated-key",
    "changed the key $key to $new, as an earlier entry has the key $other",
    _CITE,
    Effect.READING,
)
REMOVED_COPY = repair(
    "repeated-key", "removed this exact copy of the entry $other", "", Effect.READING
)
HID_COPY = repair(
    "repeated-key",
    'made this entry a "%" remark, as the other entry $other is the same work',
    "move any field that only the remark has into that entry",
    Effect.READING,
)
ODD_KEY_STAYS = unsafe_edit(
    "odd-key",
    "left the key $key, which only some of the tools can hold, as a document may cite it",
    "change the key and its citations, or name your tool with targets= (--for)",
    "changes the key",
)
REPEAT_STAYS = unsafe_edit(
    "repeated-key",
    "left the key $key, which clashes with the earlier $other, as a document may cite this entry",
    "change one key and its citations",
    "renames this entry, or removes it if it is a copy",
)
PARENT_STAYS = unsafe_edit(
    "repeated-key",
    "left this other version of $other, as BibTeX needs one after each crossref to it",
    "merge the two into this one",
    "removes this one",
)

_BREAKS_CITE = re.compile(r"[%#{}\\]")
# Two entries with one key and one title are still two works if they differ in any of these.
_PLACE_IN_PRINT = ("year", "date", "volume", "number", "pages", "edition", "chapter")


class Renaming(NamedTuple):
    file: File
    old: str
    new: str


def plan_keys(survey: Survey) -> list[Renaming]:
    """Plan new keys, and new references to match. Returns the keys that change."""
    links = [*find_links(survey)]
    keys = _KeyPlanner(survey, links)
    renamed = [*keys.plan()]
    follow_keys(survey, links, keys.owner_of)
    return renamed


def _suggested_key(record: Record) -> str:
    """As in `Venn2011`."""
    from bibcomb.refiners._tex.text import to_unicode

    family, year = "", re.search("[0-9]{4}", record.get("year") or record.get("date") or "")
    with suppress(ParseError):
        names = record.names("author") or record.names("editor")
        family = re.sub(r"\W", "", to_unicode(names[0].family))[:40] if names else ""
    return (family or "entry") + (year[0] if year else "")


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text).casefold()


def _content(record: Record) -> object:
    return record.type, frozenset(record.items())


def _is_same_work(one: Record, other: Record) -> bool:
    shared = [name for name in _PLACE_IN_PRINT if one.get(name) and other.get(name)]
    if any(_letters(one[name]) != _letters(other[name]) for name in shared):
        return False
    # Authors are spelt in many ways, but some name is common to any two spellings.
    ours, theirs = _author_words(one), _author_words(other)
    return not (ours and theirs and ours.isdisjoint(theirs))


def _author_words(record: Record) -> set[str]:
    words = map(_letters, re.split(r"[\s,;~]+", record.get("author", "")))
    return {word for word in words if len(word) > 1} - {"and", "others"}


class _KeyPlanner:
    def __init__(self, survey: Survey, links: list[Link]) -> None:
        self._survey, self._targets = survey, survey.targets
        self._rules = [(d.spell_key, key_identity(d)) for d in survey.targets.dialects]
        self._last_wins = any(d.repeated_keys == "last" for d in survey.targets.dialects)
        self._owners: dict[str, Located] = {}  # the first entry with each clashing key
        self._spellings: set[tuple[str, ...]] = set()  # the keys so far, as each tool has them
        self._works: dict[object, Located] = {}  # the first of each work with a clashing key
        self._awaited: set[str] = set()  # crossrefs whose entry has not come since
        # A new key must not catch a reference that was meant for none, or for another entry.
        named = [key for link in links for key in link.keys]
        self._namer = UniqueNames([*(e.entry.key for e in survey.entries), *named], self._identity)

    def _identity(self, key: str) -> str:
        """What two keys have in common if any tool takes them for the same."""
        for spell, identity in self._rules:
            key = identity(spell(key))
        return key

    def owner_of(self, key: str) -> Located | None:
        """The entry that a reference with this key means, and that is not removed as a copy."""
        found = self._survey.find(key)
        if found and found.entry.span.start not in found.file.plan.removed:
            return found
        return self._owners.get(self._identity(key)) if key else None

    def plan(self) -> Iterator[Renaming]:
        for each in self._survey.entries:
            key = each.entry.key
            same = self._identity(key)
            owner = self._owners.setdefault(same, each)
            spellings = tuple(identity(spell(key)) for spell, identity in self._rules)
            is_shadowed = spellings in self._spellings
            self._spellings.add(spellings)
            if each.file.may_edit(each.entry):
                new = self._odd_key(each) if owner is each else self._repeat(each, is_shadowed)
                if new is not None and new != key:
                    yield Renaming(each.file, key, new)
            self._awaited.discard(same)
            if "crossref" in each.record:
                self._awaited.add(self._identity(each.record["crossref"]))

    def _odd_key(self, each: Located) -> str | None:
        """The new key for an entry whose own some tool cannot hold."""
        file, entry, record = each
        targets, key = self._targets, entry.key
        if (entry.span.start not in file.suspects and len(key) > 1) or targets.holds_key(key):
            return None
        can_be_cited = any(targets.holds_key(key, dialect) for dialect in targets.dialects)
        may_be_cited = can_be_cited and not _BREAKS_CITE.search(key)
        if may_be_cited and not file.patch.allows(ODD_KEY_STAYS, entry.key_span.start, key):
            return None
        stem = key if re.search(r"\w", key) else _suggested_key(record)
        stem = targets.respell(stem, targets.holds_key, self._joiner(record))
        return self._rename(each, stem, RESPELT_KEY if key else GAVE_KEY)

    def _repeat(self, each: Located, is_shadowed: bool) -> str | None:
        """The key to cite from now on, for an entry whose key clashes with an earlier one.

        It `is_shadowed` if no tool can tell its key from that one.
        """
        file, entry, record = each
        key, owner = entry.key, self._owners[self._identity(entry.key)]
        original = self._earlier_copy(each, owner)
        is_exact = original is not None and _content(original.record) == _content(record)
        place, other = entry.key_span.start, quote(owner.entry.key)
        may_be_cited = key and (not is_shadowed or (self._last_wins and not is_exact))
        if may_be_cited and not file.patch.allows(REPEAT_STAYS, place, key, other=other):
            return None
        if original is None:
            if not self._targets.holds_key(key) and (new := self._odd_key(each)):
                return new
            return self._rename(each, key, RENAMED_REPEAT, other=other)
        # BibTeX finds an entry only if it follows every crossref to it, so the last copy stays.
        if self._identity(key) in self._awaited:
            if is_exact and original is owner and self._new_key(owner) == key:
                self._replace(owner, each)
                return None
            if not file.patch.allows(PARENT_STAYS, place, key, other=other):
                return None
        self._remove(each, original)
        return None if is_shadowed else self._new_key(original)

    def _replace(self, earlier: Located, later: Located) -> None:
        if earlier.file.may_edit(earlier.entry):
            self._remove(earlier, later)
            self._owners[self._identity(later.entry.key)] = self._works[self._work(later)] = later

    def _earlier_copy(self, each: Located, owner: Located) -> Located | None:
        """The first entry with a clashing key that describes the same work, if there is one."""
        self._works.setdefault(self._work(owner), owner)
        first = self._works.setdefault(self._work(each), each)
        return first if first is not each and _is_same_work(first.record, each.record) else None

    def _work(self, each: Located) -> object:
        record, key = each.record, self._identity(each.entry.key)
        title = _letters(record.get("title", "")) if key else ""
        return key, title or _content(record)

    def _remove(self, copy: Located, original: Located) -> None:
        file, entry, _ = copy
        # Another file may be used without the original's, so a copy there is only made a remark.
        if original.file is file and entry.text.split() == original.entry.text.split():
            file.patch.delete(entry.span)
            done = REMOVED_COPY
        else:
            file.patch.comment_out(entry.span)
            done = HID_COPY
        file.plan.removed.add(entry.span.start)
        other = quote(self._new_key(original))
        file.patch.report(done, entry.key_span.start, entry.key, other=other)

    @staticmethod
    def _new_key(each: Located) -> str:
        return each.file.plan.keys.get(each.entry.span.start, each.entry.key)

    @staticmethod
    def _joiner(record: Record) -> str:
        return "_" if record.type == "xdata" else "-"  # in xdata=key-field, "-" ends the key

    def _rename(self, each: Located, stem: str, done: Repair, **details: str) -> str:
        file, entry, record = each
        new = file.plan.keys[entry.span.start] = self._namer.claim(stem, self._joiner(record))
        file.patch.report(done, entry.key_span.start, entry.key, None, new=quote(new), **details)
        return new
