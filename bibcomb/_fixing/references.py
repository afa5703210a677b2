"""Fields that name other entries: they follow a changed key, and they must not form a circle."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from bibcomb._core.diagnostics import quote
from bibcomb._fixing.patch import Effect, repair, unsafe_edit
from bibcomb._fixing.survey import Located, Survey
from bibcomb._resolving.bibliography import Bibliography, is_alias
from bibcomb._resolving.inheritance import crossref, xdata
from bibcomb._writing.references import ONE_FIELD_OF, key_pattern
from bibcomb.meaning import nfc

FOLLOWED = repair(
    "changed-reference",
    "changed $old to $new in $field, to match that entry's key",
    effect=Effect.READING,
)
NO_PARENT = repair(
    "missing-crossref",
    "made the crossref of $key a remark above it, as no entry has the key $target",
    "add that entry, and put the field back",
    Effect.READING,
)
CROSSREF_STAYS = unsafe_edit(
    "missing-crossref",
    "left the crossref of $key: no entry here has the key $target, but another file may have it",
    "give that file too, or correct the key",
    "makes the field a remark",
)
_BROKE = "made $field of $key a remark above it, as it closes a circle"
BROKE_CROSSREF_CYCLE = repair("crossref-cycle", _BROKE, effect=Effect.READING)
BROKE_XDATA_CYCLE = repair("xdata-cycle", _BROKE, effect=Effect.READING)

_CYCLES = {crossref.CYCLE.code: BROKE_CROSSREF_CYCLE, xdata.CYCLE.code: BROKE_XDATA_CYCLE}


class Link(NamedTuple):
    """A field that may name entries, and the pattern of a key in it."""

    source: Located
    field: str
    pattern: re.Pattern[str]

    @property
    def keys(self) -> list[str]:
        return self.pattern.findall(self.source.record[self.field])

    def can_name(self, target: Located) -> bool:
        return self.pattern is not ONE_FIELD_OF or target.record.type == "xdata"


def find_links(survey: Survey) -> Iterator[Link]:
    records = survey.meant.records
    names = {name for record in records for name in record}
    patterns = {name: pattern for name in names if (pattern := key_pattern(name))}
    has_xdata = any(record.type == "xdata" for record in records)
    for each in survey.entries if patterns or has_xdata else ():
        for name, value in each.record.items():
            if name in patterns:
                yield Link(each, name, patterns[name])
            elif has_xdata and xdata.may_refer(value):
                yield Link(each, name, ONE_FIELD_OF)


def break_cycles(bib: Bibliography, survey: Survey) -> None:
    """Take out each reference that closes a circle in this reading."""
    for found in bib.diagnostics:
        each = survey.entry_at(found) if found.code in _CYCLES else None
        if each and found.field and each.may_replace(found.field):
            at = each.set_aside(found.field)
            each.file.patch.report(_CYCLES[found.code], at, each.entry.key, found.field)


def follow_keys(survey: Survey, links: list[Link], find: Callable[[str], Located | None]) -> None:
    """Write each reference as the key that its entry is to have."""
    break_cycles(survey.linked, survey)

    def respelt(key: str, link: Link) -> str:
        if (target := find(key)) is None or not link.can_name(target):
            return key
        new = target.file.plan.keys.get(target.entry.span.start, target.entry.key)
        if link.field == "ids":
            return new if key == target.entry.key else key
        # BibTeX follows only crossref, and knows no aliases.
        is_other_name = key != target.entry.key and is_alias(survey.linked, key)
        is_understood = is_other_name or nfc(key) == nfc(new)
        return key if is_understood and link.field != "crossref" else new

    for link in links:
        source, name, _ = link
        if name == "crossref" and find(source.record[name]) is None:
            _drop_crossref(source)
        elif changes := {key: new for key in link.keys if (new := respelt(key, link)) != key}:
            _rewrite(link, changes)


def _drop_crossref(child: Located) -> None:
    patch, key, parent = child.file.patch, child.entry.key, child.record["crossref"]
    at, target = child.field("crossref").span.start, quote(parent)
    if parent and not patch.allows(CROSSREF_STAYS, at, key, "crossref", target=target):
        return
    if child.may_replace("crossref"):
        patch.report(NO_PARENT, child.set_aside("crossref"), key, "crossref", target=target)


def _rewrite(link: Link, changes: dict[str, str]) -> None:
    source, name, pattern = link
    if source.may_replace(name):
        text = pattern.sub(lambda key: changes.get(key[0], key[0]), source.record[name])
        at, key = source.set_value(name, text), source.entry.key
        for old, new in changes.items():
            source.file.patch.report(FOLLOWED, at, key, name, old=quote(old), new=quote(new))
