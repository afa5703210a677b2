"""Differences in what a record gets from others."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from bibcomb._compare.difference import FAILS, Difference, Findings, explained_by, listed
from bibcomb._compare.items import Place
from bibcomb._compare.values import records_of
from bibcomb._compare.view import View
from bibcomb._core.diagnostics import Diagnostic, Severity, printable, quote
from bibcomb._resolving.inheritance import Schema
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._resolving.places import line_of, offset_of, origins_of
from bibcomb._resolving.record import Record, held_as

_LINKS = ("crossref", "xdata")


class Inheritance:
    def __init__(self, views: Sequence[View], findings: Findings) -> None:
        self._findings = findings
        linked = [view for view in views if view.inherited is not view.bib]
        self._is_needed = bool(linked)
        self._heirs = {
            id(before): after
            for view in linked
            for before, after in zip(view.bib.records, view.inherited.records, strict=True)
        }
        self._said: dict[tuple[View, str | None], list[Diagnostic]] = {}
        for view in linked:
            for found in view.inherited.diagnostics[len(view.bib.diagnostics) :]:
                self._said.setdefault((view, found.key), []).append(found)
        self._special = {view: _special_fields(view) for view in views} if linked else {}

    def compare(self, place: Place) -> None:
        if not self._is_needed:
            return
        own = records_of(place)
        # Where a parent was not read whole, its own error is the cause, and has been told.
        parents = {at for view, record in own.items() for at in _parents(view, record)}
        own = {view: record for view, record in own.items() if all(map(view.reads_whole, parents))}
        heirs = {view: self._heirs.get(id(record), record) for view, record in own.items()}
        said = {view: self._said.get((view, record.key), []) for view, record in own.items()}
        failing = [v for v in own if any(found.severity is Severity.ERROR for found in said[v])]
        readings = {view.name: _describe(view, heirs[view], view in failing) for view in own}
        stops = {view.dialect.stops_at_error for view in failing}
        if len(set(readings.values())) < 2 and len(stops) < 2:
            return
        record = next(iter(own.values()))
        link = next((name for name in _LINKS if name in record), None)
        # A dialect that found the parent knows best why another did not.
        finders = [view for view in own if _donors(heirs[view])]
        diagnostics = [found for view in [*finders, *own] for found in said[view]]
        diagnostics.sort(key=lambda found: found.severity is not Severity.ERROR)
        donors = {frozenset(_donors(heir)) for heir in heirs.values()}
        lost = self._lost_donor(heirs)
        is_convention = not (failing or lost or (diagnostics and len(donors) > 1))
        if is_convention:
            reason = "the tools copy and rename inherited fields by different rules"
        else:
            reason = "; ".join(filter(None, [explained_by(diagnostics[:1]), lost]))
        difference = Difference(
            kind="inheritance",
            line=line_of(record, link) if link else record.line,
            key=record.key,
            field=link,
            readings=readings,
            reason=reason,
            hint=diagnostics[0].hint if diagnostics and not is_convention else "",
            is_convention=is_convention,
        )
        target = record[link] if link else record.key
        self._findings.add(("inheritance", is_convention, (*failing,), target), difference)

    def _lost_donor(self, heirs: Mapping[View, Record]) -> str | None:
        """Does one dialect take an ordinary field from an entry from which another takes none?"""
        for view, heir in heirs.items():
            for name, (parent, written) in origins_of(heir).items():
                for other, record in heirs.items():
                    special = self._special[other]
                    if special is None or name != written or name in special or not heir[name]:
                        continue
                    if not record.get(held_as(record, name)) and parent.key not in _donors(record):
                        return (
                            f"{view.dialect.tool} takes fields from {quote(parent.key)}, "
                            f"and {other.dialect.tool} does not"
                        )
        return None


def _parents(view: View, record: Record) -> list[int]:
    """Where the entries start that the record names."""
    keys = [record.get("crossref", "").strip(), *split_keys(record.get("xdata", ""))]
    return [offset_of(view.inherited[key]) for key in keys if key and key in view.inherited]


def _special_fields(view: View) -> frozenset[str] | None:
    """The fields that the dialect does not simply copy, or None if it inherits nothing at all."""
    schema = view.dialect.inheritance
    if schema is None:
        return None
    schema = Schema.named(schema) if isinstance(schema, str) else schema
    return schema.never_copied.union(*(rule.fields for rule in schema.rules))


def _donors(record: Record) -> dict[str, list[str]]:
    donors: dict[str, list[str]] = {}
    for name, (parent, _) in origins_of(record).items():
        donors.setdefault(parent.key, []).append(printable(name[:30]))
    return donors


def _describe(view: View, record: Record, fails: bool) -> str:
    if fails and view.dialect.stops_at_error:
        return FAILS
    donors = sorted(_donors(record).items())
    gifts = [f"{listed(sorted(names), 12)} from {quote(key)}" for key, names in donors]
    return f"{FAILS}; " * fails + f"inherits {listed(gifts) or 'nothing'}"
