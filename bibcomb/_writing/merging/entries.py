"""The entries of documents that are merged: copies are dropped, and clashing keys renamed."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from attrs import define

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, quote
from bibcomb._core.nodes import Entry
from bibcomb._loading.document import Document, source_of
from bibcomb._resolving.keys import KeyIndex
from bibcomb._resolving.places import entry_of
from bibcomb._resolving.record import Record
from bibcomb._writing.records import aliases_of, all_records
from bibcomb._writing.references import literal_text, mentioned_keys, redirect
from bibcomb._writing.rereading import Rereader
from bibcomb._writing.splicing import Splice
from bibcomb._writing.unique_names import UniqueNames
from bibcomb.meaning import ascii_lower

RENAMED_KEY = Problem(
    "merge-renamed-key",
    "the key $key belongs to a different entry at $place, so this one is renamed to $new",
    "cite it by its new key; if the two are one work, merge with deduplicate=True (--deduplicate)",
    Severity.WARNING,
)
KEY_CASE = Problem(
    "merge-key-case",
    "the key $key differs only in letter case from $other at $place, so BibTeX skips this entry",
    "change one of the keys, or merge with the dialect bibtex, which renames it",
    Severity.WARNING,
)


@define(eq=False)
class GivenEntry:
    """An entry of one of the documents, and what becomes of it."""

    document: int
    record: Record
    entry: Entry
    key: str  # in the merged document
    has_undefined_macros: bool
    is_damaged: bool
    original: GivenEntry | None = None  # the entry that this one is a copy of

    @property
    def aliases(self) -> list[str]:
        return aliases_of(self.record)

    @property
    def place(self) -> str:
        file = self.record.file or f"document {self.document + 1}"
        return f"{file}:{self.record.line}"


class EntryMerger:
    """Decides which entries are copies, and what key each of the others gets."""

    def __init__(self, docs: Sequence[Document]) -> None:
        self._docs, self._dialect, self._rereader = docs, docs[0].dialect, Rereader.of(docs[0])
        self.by_document = list(self._read())
        self.members = [member for members in self.by_document for member in members]
        self._own = [self._index(members) for members in self.by_document]
        self._all = self._index(self.members)
        self.renamings: dict[GivenEntry, Diagnostic] = {}
        self._find_copies()
        self._rename_clashes()
        self.survivors = [member for member in self.members if not member.original]

    def _read(self) -> Iterator[list[GivenEntry]]:
        """Each document's entries as it reads by itself, but for the macros that it lacks."""
        dialect, strings = self._dialect, dict[str, str]()
        for number, doc in enumerate(self._docs):
            own = {dialect.fold_macro(each.name) for each in doc.strings if dialect.forward_macros}
            given = {name: text for name, text in strings.items() if name not in own}
            bib = all_records([doc], given)
            shared = bib.strings.keys() - (dialect.macros if doc.entries else ())
            strings |= {name: bib.strings[name] for name in shared}
            undefined = {each.key for each in bib.diagnostics if each.code == "undefined-macro"}
            damaged = {each.key for each in doc.diagnostics}
            damaged |= {each.key for each in bib.diagnostics if each.code == "repeated-field"}
            entries = (cast(Entry, entry_of(record)) for record in bib.records)
            members = [
                GivenEntry(number, record, e, e.key, e.key in undefined, e.key in damaged)
                for record, e in zip(bib.records, entries, strict=True)
            ]
            yield members[::-1] if self._dialect.repeated_keys == "last" else members

    def _index(self, members: Sequence[GivenEntry]) -> KeyIndex[GivenEntry]:
        aliases = ((alias, member) for member in members for alias in member.aliases)
        return KeyIndex(self._dialect, ((member.key, member) for member in members), aliases)

    def _target(self, member: GivenEntry, key: str) -> GivenEntry | None:
        """What a key in this entry means: an entry of its own document, if that has one."""
        return self._own[member.document].get(key) or self._all.get(key)

    def _targets(self, member: GivenEntry) -> list[GivenEntry | None]:
        keys = (key[0] for field in sorted(member.record.items()) for key in mentioned_keys(*field))
        return [self._target(member, key) for key in keys]

    def _content(self, member: GivenEntry) -> object:
        """All that an entry says. Its fields leave out undefined macros and damaged text."""
        values = (
            (field.value for field in member.entry.fields) if member.has_undefined_macros else ()
        )
        return (
            self._all.identity(member.key),
            member.record.type,
            frozenset(member.record.items()),
            frozenset(self._rereader.macros_in(values)),
            tuple(member.entry.text.split()) if member.is_damaged else (),
        )

    def _find_copies(self) -> None:
        """Entries that say the same are copies, unless they refer to entries that differ.

        Each round splits the sets of equal entries by the sets that their references lead to.
        """
        suspects = [member for member in self.members if len(self._all.holders(member.key)) > 1]
        targets = {member: self._targets(member) for member in suspects}
        firsts: dict[object, GivenEntry] = {}
        first = {member: firsts.setdefault(self._content(member), member) for member in suspects}
        while True:
            count, firsts = len(firsts), {}
            first = {
                member: firsts.setdefault(
                    (first[member], *(first.get(each, each) if each else None for each in found)),
                    member,
                )
                for member, found in targets.items()
            }
            if len(firsts) == count:
                break
        for member, original in first.items():
            member.original = None if original is member else original

    def _rename_clashes(self) -> None:
        identity = self._all.identity
        names = UniqueNames(key for member in self.members for key in (member.key, *member.aliases))
        holders: dict[str, GivenEntry] = {}
        for members in self.by_document:
            for member in members:
                if member.original or not member.key:
                    continue
                holder = holders.setdefault(identity(member.key), member)
                if holder is not member:
                    # `xdata=key-field` cannot name a key that has a hyphen.
                    member.key = names.claim(
                        member.key, "_" if member.record.type == "xdata" else "-"
                    )
                    self.renamings[member] = self._report(
                        RENAMED_KEY, member, holder, new=quote(member.key)
                    )
            # Within a document a key wins over an alias, but no later document may take one.
            for member in members:
                for alias in member.aliases:
                    holders.setdefault(identity(alias), member.original or member)

    def keys_alike_but_for_case(self, new_keys: Mapping[GivenEntry, str]) -> Iterator[Diagnostic]:
        """biber tells such keys apart and a paper may cite both, so they are only reported."""
        firsts: dict[str, GivenEntry] = {}
        for member, key in new_keys.items():
            first = firsts.setdefault(ascii_lower(key), member)
            if new_keys[first] != key:
                yield self._report(KEY_CASE, member, first, other=quote(new_keys[first]))

    def _report(
        self, problem: Problem, member: GivenEntry, holder: GivenEntry, **details: str
    ) -> Diagnostic:
        source, entry = source_of(self._docs[member.document]), member.entry
        start = entry.key_span.start
        return source.diagnose(problem, start, entry.key, None, place=holder.place, **details)

    def splices(self) -> dict[int, list[Splice]]:
        """By document, the new keys, and the references that would now lead to another entry."""
        splices: dict[int, list[Splice]] = defaultdict(list)
        merged = self._index(self.survivors)
        for member in self.survivors:
            if member.key != member.entry.key:
                splices[member.document].append(Splice(*member.entry.key_span, member.key))
            for name, value in member.record.items():
                if self._new_keys(member, name, value, merged):
                    splices[member.document] += self._redirected(member, name, merged)
        return splices

    def _redirected(
        self, member: GivenEntry, name: str, merged: KeyIndex[GivenEntry]
    ) -> Iterator[Splice]:
        for field in member.entry.fields:
            if self._dialect.fold_name(field.name) == name:
                text = literal_text(field) or member.record[name]
                if new_keys := self._new_keys(member, name, text, merged):
                    yield from redirect(self._rereader, member.entry, field, new_keys)[0]

    def _new_keys(
        self, member: GivenEntry, field: str, text: str, merged: KeyIndex[GivenEntry]
    ) -> dict[re.Match[str], str]:
        new_keys = {}
        for key in mentioned_keys(field, text):
            if target := self._target(member, key[0]):
                target = target.original or target
                if merged.get(key[0]) is not target:
                    new_keys[key] = target.key
        return new_keys
