"""Making one entry of each group of duplicates in a merged document."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from bibcomb._core.diagnostics import Diagnostic, ParseError, Problem, Severity, quote
from bibcomb._core.kinds import VERBATIM_KINDS, Kind
from bibcomb._loading.document import Document
from bibcomb._resolving.data_model import canonical_field, canonical_type
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._resolving.places import diagnose, field_node, origins_of
from bibcomb._resolving.record import Record, kind_of
from bibcomb._writing.duplicates import find_duplicates
from bibcomb._writing.duplicates.rules import look_unrelated
from bibcomb._writing.editing import Editor
from bibcomb._writing.merging.entries import GivenEntry
from bibcomb._writing.records import all_records, index_of
from bibcomb._writing.references import mentioned_keys
from bibcomb._writing.simplifying import simplified
from bibcomb._writing.splicing import spliced
from bibcomb._writing.values import FieldValue, Macro
from bibcomb.refiners._dates.legacy import legacy_date
from bibcomb.refiners._identifiers.fields import identifiers_of

DROPPED = Problem(
    "merge-dropped-duplicate",
    "$key is the same work as $kept at $place, and is dropped",
    "biber still finds it by this key; with BibTeX, cite $kept",
    Severity.WARNING,
)
CONFLICT = Problem(
    "merge-conflict",
    "$key has $what $lost, which is dropped; $kept keeps $own",
    "check which of the two is right",
    Severity.WARNING,
)

# What a duplicate had through these is taken over field by field.
_NOT_TAKEN = ("crossref", "xdata", "ids")
_DATE_PARTS = ("year", "month", "day")
_LONGEST_QUOTED = 2000


class Deduplicator:
    """`members` are the document's entries as they were before the merge, for the diagnostics."""

    def __init__(self, doc: Document, members: Sequence[GivenEntry]) -> None:
        self._editor, self._members = Editor(doc), members
        self._by_key = {doc.dialect.spell_key(member.key): member for member in members}
        self._bib = all_records([doc], inherit=True)
        self._index = index_of(self._bib.records, doc.dialect)
        self.diagnostics: list[Diagnostic] = []
        self.grouped: set[GivenEntry] = set()

    def run(self) -> tuple[Document, dict[GivenEntry, str]]:
        """The new document, and the key under which each entry is now found."""
        new_keys = {member: member.key for member in self._members}
        groups = find_duplicates(record for record in self._bib.records if record.key)
        pairs = []
        for group in groups:
            kept = max(group, key=lambda record: sum(map(bool, record.values())))
            # A DOI that was pasted into the wrong entry must not cost that entry.
            if len(same := [r for r in group if not look_unrelated(kept, r)]) > 1:
                pairs.append((kept, same))
        self._redirect({r.key: kept.key for kept, group in pairs for r in group if r is not kept})
        for kept, group in pairs:
            members = [self._by_key[record.key] for record in group]
            self.grouped.update(members)
            key = self._unite(kept, [record for record in group if record is not kept])
            new_keys |= dict.fromkeys(members, key)
        return self._editor.finish(), new_keys

    def _redirect(self, kept_for: dict[str, str]) -> None:
        for record in self._bib.records if kept_for else ():
            for name, text in record.items():
                splices = [
                    (*key.span(), kept_for[target.key])
                    for key in mentioned_keys(name, text)
                    if (target := self._index.get(key[0])) is not None and target.key in kept_for
                ]
                if splices and record.key and name not in origins_of(record):
                    self._editor.set_field(record.key, name, spliced(text, splices))

    def _unite(self, kept: Record, others: list[Record]) -> str:
        member, dropped = self._by_key[kept.key], [self._by_key[other.key] for other in others]
        # If the entries came with one key, the one that is left gets it back.
        key = member.entry.key if any(d.key == member.entry.key for d in dropped) else member.key
        holders = {canonical_field(name): (kept, name) for name, text in kept.items() if text}
        for other in others:
            self._report(DROPPED, other, None, kept=quote(key), place=member.place)
            if canonical_type(other.type) != canonical_type(kept.type):
                self._conflict(other, None, other.type, key, kept.type)
            for name in (name for name, text in other.items() if text and name not in _NOT_TAKEN):
                self._take(other, name, kept, key, holders)
            self._editor.remove_entry(other.key)
        if key != member.key:
            self._editor.rekey_entry(kept.key, key)
        aliases = [*member.aliases, *(a for d in dropped for a in d.aliases)]
        # A key that was renamed in the merge belongs to another entry.
        aliases += [d.key for d in dropped if d.key == d.entry.key and split_keys(d.key) == [d.key]]
        if (aliases := [a for a in dict.fromkeys(aliases) if a != key]) != member.aliases:
            with suppress(ValueError):  # a key that is no valid value could not be cited either
                self._editor.set_field(key, "ids", ", ".join(aliases))
        if key == member.key != member.entry.key:
            self.grouped.remove(member)  # it is still renamed
        return key

    def _take(
        self,
        other: Record,
        name: str,
        kept: Record,
        key: str,
        holders: dict[str, tuple[Record, str]],
    ) -> None:
        """Add a duplicate's field to the entry that is kept, or report that the two differ."""
        if held := holders.get(canonical_field(name)):
            if _without_spelling(*held) != _without_spelling(other, name):
                self._conflict(other, name, other[name], key, held[0][held[1]])
            return
        if name in ("date", *_DATE_PARTS) and (own := _date_text(kept)):
            given = _date_text(other)
            if own.startswith(given) and given:
                return
            if given and not given.startswith(own):
                self._conflict(other, name, other[name], key, own)
                return
            if name == "year":
                return
        try:
            self._editor.set_field(kept.key, name, self._value(other, name))
            holders[canonical_field(name)] = other, name
        except ValueError:  # it was read only with a repair
            self._conflict(other, name, other[name], key, "")

    def _value(self, record: Record, name: str) -> FieldValue:
        """The text, since an `@string` may come later than the kept entry. Other macros stay."""
        node, fold = field_node(record, name), self._bib.dialect.fold_macro
        macros = [fold(p.text) for p in node.value.parts if p.kind == "macro"] if node else []
        if not (node and macros) or any(macro in self._bib.strings for macro in macros):
            return record[name]
        return [Macro(p.text) if p.kind == "macro" else p.text for p in node.value.parts]

    def _conflict(self, other: Record, name: str | None, lost: str, key: str, own: str) -> None:
        what = "the type" if name is None else f"{name} ="
        texts = {"lost": quote(lost, _LONGEST_QUOTED), "own": quote(own, _LONGEST_QUOTED)}
        self._report(CONFLICT, other, name, what=what, kept=quote(key), **texts)

    def _report(self, problem: Problem, record: Record, field: str | None, **details: str) -> None:
        self.diagnostics.append(
            diagnose(self._by_key[record.key].record, problem, field, **details)
        )


def _date_text(record: Record) -> str:
    with suppress(ParseError):
        return str(record.date() or "")
    return ""


def _without_spelling(record: Record, name: str) -> object:
    """A value without its spelling: case, accents, TeX, and the order of a name's parts."""
    kind = kind_of(record, name)
    if name == "month" and (date := legacy_date("2000", record[name])) and str(date) != "2000":
        return date
    if name == "doi" and (dois := identifiers_of({name: record[name]}, "doi")):
        return [doi.canonical for doi in dois]
    with suppress(ParseError):
        if kind is Kind.NAMES:
            names = record.names(name)
            return names.others, [simplified(n.to_unicode().given_first, True) for n in names]
        if kind not in VERBATIM_KINDS:
            return simplified(record.text(name), separates=True)
    return record[name]
