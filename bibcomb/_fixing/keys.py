"""Each entry gets a key that every tool holds and tells from the rest, and references follow."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from bibcomb._core.diagnostics import ParseError, Problem, quote
from bibcomb._core.nodes import Entry, Field
from bibcomb._dialect.definition import key_identity
from bibcomb._fixing.patch import Patch, Plan, repair
from bibcomb._fixing.targets import Survey
from bibcomb._resolving.bibliography import Bibliography, is_alias
from bibcomb._resolving.inheritance import crossref, xdata
from bibcomb._resolving.places import entry_of
from bibcomb._resolving.record import Record
from bibcomb._writing.references import ONE_FIELD_OF, key_pattern
from bibcomb._writing.unique_names import UniqueNames
from bibcomb.meaning import nfc

_FOLLOW = "change the citations of this entry to $new"
GAVE_KEY = repair("missing-key", "gave the entry the key $new, as it had none", "cite it as $new")
RESPELT_KEY = repair("odd-key", "changed the key $key to $new, which both tools can hold", _FOLLOW)
RENAMED_REPEAT = repair(
    "repeated-key", "changed the key $key to $new, as an earlier entry has the key $other", _FOLLOW
)
FOLLOWED = repair("changed-reference", "changed $old to $new in $field, to match that entry's key")
NO_PARENT = repair(
    "missing-crossref",
    "made the crossref of $key a remark above it, as no entry has the key $target",
    "add that entry, and put the field back",
)
_BROKE = "made $field of $key a remark above it, as it closes a circle"
BROKE_CROSSREF_CYCLE = repair("crossref-cycle", _BROKE)
BROKE_XDATA_CYCLE = repair("xdata-cycle", _BROKE)

_CYCLES = {crossref.CYCLE.code: BROKE_CROSSREF_CYCLE, xdata.CYCLE.code: BROKE_XDATA_CYCLE}


def plan_keys(survey: Survey, plan: Plan, patch: Patch) -> list[tuple[str, str]]:
    """Returns the old and the new key of each entry that is to get another."""
    keys = _Keys(survey, plan, patch)
    renamed = [*keys.rename()]
    break_cycles(survey.linked, survey, plan, patch)
    keys.follow()
    return renamed


def break_cycles(bib: Bibliography, survey: Survey, plan: Plan, patch: Patch) -> None:
    """Take out each reference that closes a circle in this reading."""
    for found in bib.diagnostics:
        entry = survey.block_at(found.offset) if found.code in _CYCLES else None
        if type(entry) is Entry and found.field:
            _set_aside(entry, survey.field(entry, found.field), _CYCLES[found.code], plan, patch)


def _set_aside(
    entry: Entry, field: Field, problem: Problem, plan: Plan, patch: Patch, **details: object
) -> None:
    if field.span.start not in plan.set_aside:
        plan.set_aside.add(field.span.start)
        plan.blocks.add(entry.span.start)
        patch.report(problem, field.span.start, entry.key, field.name.lower(), **details)


def _suggested_key(record: Record) -> str:
    """As in `Venn2011`."""
    from bibcomb.refiners._tex.text import to_unicode

    family, year = "", re.search("[0-9]{4}", record.get("year") or record.get("date") or "")
    with suppress(ParseError):
        names = record.names("author") or record.names("editor")
        family = re.sub(r"\W", "", to_unicode(names[0].family))[:40] if names else ""
    return (family or "entry") + (year[0] if year else "")


class _Keys:
    def __init__(self, survey: Survey, plan: Plan, patch: Patch) -> None:
        self._survey, self._plan, self._patch = survey, plan, patch
        self._rules = [(d.spell_key, key_identity(d)) for d in survey.targets.dialects]
        self._owners: dict[str, Entry] = {}
        self._links = [*self._find_links()]

    def _identity(self, key: str) -> str:
        """What two keys have in common if any tool takes them for the same."""
        for spell, identity in self._rules:
            key = identity(spell(key))
        return key

    def _find_links(self) -> Iterator[tuple[Entry, str, str, re.Pattern[str]]]:
        """Each field that may name entries, with its value and the pattern of a key in it."""
        records = self._survey.meant.records
        names = {name for record in records for name in record}
        patterns = {name: pattern for name in names if (pattern := key_pattern(name))}
        has_xdata = any(record.type == "xdata" for record in records)
        for entry, record in self._survey.entries if patterns or has_xdata else ():
            for name, value in record.items():
                if name in patterns:
                    yield entry, name, value, patterns[name]
                elif has_xdata and xdata.may_refer(value):
                    yield entry, name, value, ONE_FIELD_OF

    def rename(self) -> Iterator[tuple[str, str]]:
        survey, targets = self._survey, self._survey.targets
        # A new key must not catch a reference that was meant for none, or for another entry.
        named = [key for _, _, value, pattern in self._links for key in pattern.findall(value)]
        taken = {*map(self._identity, [*(entry.key for entry, _ in survey.entries), *named])}
        namer = UniqueNames(taken, self._identity)
        for entry, record in survey.entries:
            key, start = entry.key, entry.span.start
            is_sure = start not in survey.suspects and len(key) > 1
            joiner = "_" if record.type == "xdata" else "-"  # in xdata=key-field, "-" ends the key
            if not (is_sure or targets.holds_key(key)):
                problem, other = RESPELT_KEY if key else GAVE_KEY, ""
                has_letters = re.search(r"\w", key)
                stem = key if has_letters else _suggested_key(record)
                stem = targets.respell(stem, targets.holds_key, joiner)
            elif (owner := self._owners.setdefault(self._identity(key), entry)) is not entry:
                problem, other, stem = RENAMED_REPEAT, quote(owner.key), key
            else:
                continue
            new = self._plan.keys[start] = namer.claim(stem, joiner)
            self._plan.blocks.add(start)
            self._patch.report(problem, entry.key_span.start, key, new=quote(new), other=other)
            yield key, new

    def _target(self, key: str) -> Entry | None:
        record = self._survey.linked.get(key) if key else None
        return self._owners.get(self._identity(key)) if record is None else entry_of(record)

    def _respelt(self, key: str, field: str) -> str:
        """How the field has to write this key from now on."""
        if (target := self._target(key)) is None:
            return key
        new = self._plan.keys.get(target.span.start, target.key)
        if field == "ids":
            return new if key == target.key else key
        # BibTeX follows only crossref, and knows no aliases.
        is_understood = is_alias(self._survey.linked, key) or nfc(key) == nfc(new)
        return key if is_understood and field != "crossref" else new

    def follow(self) -> None:
        for entry, name, value, pattern in self._links:
            if name == "crossref" and self._target(value) is None:
                field = self._survey.field(entry, name)
                _set_aside(entry, field, NO_PARENT, self._plan, self._patch, target=quote(value))
                continue
            pairs = ((key, self._respelt(key, name)) for key in pattern.findall(value))
            if changes := {old: new for old, new in pairs if old != new}:
                self._rewrite(entry, name, value, pattern, changes)

    def _rewrite(
        self, entry: Entry, name: str, value: str, pattern: re.Pattern[str], changes: dict[str, str]
    ) -> None:
        field = self._survey.field(entry, name)
        if field.span.start in self._plan.set_aside:
            return
        at = field.value.span.start
        self._plan.values[at] = pattern.sub(lambda key: changes.get(key[0], key[0]), value)
        self._plan.blocks.add(entry.span.start)
        for old, new in changes.items():
            self._patch.report(FOLLOWED, at, entry.key, name, old=quote(old), new=quote(new))
