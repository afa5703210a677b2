"""`merge`: several documents as one, in which every entry keeps its meaning."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise

from attrs import evolve, frozen

from bibcomb._core.collector import collector_paused
from bibcomb._core.diagnostics import Diagnostic, in_file_order
from bibcomb._core.nodes import Block
from bibcomb._loading.document import (
    Document,
    decoding_of,
    error_policy_of,
    limits_of,
    require_document,
    source_of,
)
from bibcomb._loading.parsing import parse, read_document
from bibcomb._reading.reader import ABANDONED
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.places import entry_of
from bibcomb._writing import excerpts
from bibcomb._writing.excerpts import ITEMS
from bibcomb._writing.merging.copies import CopyCutter
from bibcomb._writing.merging.entries import EntryMerger
from bibcomb._writing.merging.macros import MacroMerger
from bibcomb._writing.records import all_records
from bibcomb._writing.splicing import Misread, Splice, spliced_document


@frozen(repr=False)
class MergeResult:
    """What `merge` gives.

    Attributes:
        document: The merged document.
        renamed: The old and the new key of each entry that got another, in file order. With
            `deduplicate`, a dropped key is paired with the key of the entry that was kept.
        diagnostics: Each renaming, dropped duplicate and conflict, placed in the given documents.
    """

    document: Document
    renamed: tuple[tuple[str, str], ...]
    diagnostics: tuple[Diagnostic, ...]

    def __repr__(self) -> str:
        return f"<MergeResult: {len(self.document.entries)} entries, {len(self.renamed)} renamed>"


@collector_paused()
def merge(docs: Iterable[Document], *, deduplicate: bool = False) -> MergeResult:
    """Join documents into one, in their order.

    An exact copy of an entry, an `@string` or a preamble is dropped. Of different entries with one
    key, or macros with one name, the later is renamed, also where its own document refers to it.
    All other text stays as it is.

    Args:
        docs: Documents that were parsed with one dialect.
        deduplicate: Also make one entry of each group that `find_duplicates` finds. The fullest
            is kept, and gets the fields that only the others had, and their keys as `ids`.

    Returns:
        The document, the keys that changed, and a diagnostic for each such change.

    Raises:
        TypeError: `docs` is not an iterable of documents.
        ValueError: The dialects differ, or damaged text would swallow what comes after it.
    """
    if isinstance(docs, Document | Bibliography):
        require_document(docs)
        raise TypeError("expected several documents, not one: put it in a list")
    given = [_with_skipped_entries(require_document(doc)) for doc in docs] or [parse("")]
    for doc, other in pairwise(given):
        if doc.dialect is not other.dialect:
            names = f"{doc.dialect.name} and {other.dialect.name}"
            raise ValueError(f"parse all the documents with one dialect, not with {names}")
    for doc in given:
        excerpts.require_readable(doc)
    entries = EntryMerger(given)
    document, diagnostics = _join(given, entries)
    new_keys = {member: member.key for member in entries.survivors}
    # These may now be the parent of an entry that stands after them.
    parents = {member.original.key for member in entries.members if member.original}
    if deduplicate:
        from bibcomb._writing.merging.deduplicating import Deduplicator

        work = Deduplicator(document, entries.survivors)
        document, new_keys = work.run()
        parents |= {key for member, key in new_keys.items() if key != member.key}
        diagnostics += work.diagnostics
        diagnostics += [d for member, d in entries.renamings.items() if member not in work.grouped]
    else:
        diagnostics += entries.renamings.values()
    diagnostics += entries.keys_alike_but_for_case(new_keys)
    renamed = [(m.entry.key, key) for m, key in new_keys.items() if key != m.entry.key]
    return MergeResult(
        _with_parents_last(document, parents),
        tuple(renamed),
        in_file_order(diagnostics, (doc.file for doc in given)),
    )


def _with_skipped_entries(doc: Document) -> Document:
    """An entry that the dialect skips for its repeated key is merged like any other."""
    if not any(diagnostic.code == ABANDONED.code for diagnostic in doc.diagnostics):
        return doc
    dialect = evolve(doc.dialect, repeated_keys="all")
    settings = error_policy_of(doc), limits_of(doc), decoding_of(doc)
    return evolve(read_document(source_of(doc), dialect, *settings), dialect=doc.dialect)


def _join(docs: Sequence[Document], entries: EntryMerger) -> tuple[Document, list[Diagnostic]]:
    macros, key_splices = MacroMerger(docs), entries.splices()
    parts, diagnostics, kept = [], [], list[tuple[Document, Block]]()
    cutter = CopyCutter()
    for number, doc in enumerate(docs):
        plan = macros.plan(number)
        diagnostics += plan.diagnostics
        copies = {id(block) for block in plan.copies}
        copies |= {id(m.entry) for m in entries.by_document[number] if m.original}
        copies |= cutter.repeated_preambles(doc, plan.splices)
        groups = excerpts.groups_of(doc)
        copies -= {id(piece.block) for piece in excerpts.pieces_of(groups) if piece.is_joined}
        cuts = cutter.cuts(doc, groups, copies)
        parts.append((doc, [*plan.splices, *key_splices[number], *cuts]))
        kept += [(doc, g.item) for g in groups if g.item and id(g.item) not in copies]
    merged = excerpts.joined(parts)
    _check_items(merged, kept)
    return merged, diagnostics


def _check_items(merged: Document, expected: list[tuple[Document, Block]]) -> None:
    """Something unclosed in one document may reach a closing bracket in the next."""
    found = (block for block in merged.blocks if isinstance(block, ITEMS))
    for doc, item in expected:
        block = next(found, None)
        if block is None or _outline(block) != _outline(item):
            line = doc.locate(item.span.start)[0]
            raise Misread(
                f"{merged.dialect.tool} would not read line {line} of {doc.file or 'a document'} "
                "as before, since something near it is unclosed; fix that first"
            )


def _outline(item: Block) -> object:
    """What stays the same when keys and macros are renamed, and changes if more is swallowed."""
    return type(item), item.text.count("@"), item.text.count("{") - item.text.count("}")


def _with_parents_last(doc: Document, keys: set[str]) -> Document:
    """Move these entries after the last entry that names them in `crossref`, as BibTeX needs."""
    if not keys or "crossref" not in doc.dumps().lower():
        return doc
    bib = all_records([doc])
    groups = excerpts.groups_of(doc)
    position = {id(group.item): at for at, group in enumerate(groups)}
    last_child: dict[int, int] = {}
    for record in bib.records:
        if (named := bib.get(record.get("crossref", ""))) is not None and named.key in keys:
            last_child[position[id(entry_of(named))]] = position[id(entry_of(record))]
    late = {parent: child for parent, child in last_child.items() if parent < child}
    moves = {parent: child for parent, child in late.items() if child not in late}
    kept = set(excerpts.pieces_of(groups))
    splices = []
    for parent, child in moves.items():
        pieces, end = groups[parent].attached, groups[child].attached[-1].end
        kept.difference_update(pieces)
        text = doc.dumps()[pieces[0].start : pieces[-1].end]
        splices.append(Splice(end, end, doc.newline * 2 + text))
    splices += excerpts.cuts(doc, groups, kept)
    return spliced_document(doc, sorted(splices, key=lambda each: each[:2])) if moves else doc
