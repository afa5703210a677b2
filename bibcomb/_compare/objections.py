"""Values that a tool reads like the others, but then fails on, loses or garbles."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from bibcomb._compare.difference import FAILS, LOSES, Difference, Findings, explained_by
from bibcomb._compare.view import View
from bibcomb._core.diagnostics import Diagnostic, Severity, has_errors, quote

Told = Collection[tuple[str | None, str]]  # fields, each with a diagnostic code


def compare_objections(start: int, views: Sequence[View], told: Told, findings: Findings) -> None:
    """One difference for each field of the entry at `start` that some tool objects to."""
    objecting = [view for view in views if start in view.objections]
    fields = {
        found.field: view
        for view in objecting
        for found in view.objections[start]
        if (found.field, found.code) not in told
    }
    for field, objector in fields.items():
        said = {view: view.objections_to(start, field) for view in views}
        readings: dict[str, str | None] = {
            view.name: outcome(view, start, said[view])
            for view in views
            if said[view] or view.reads_whole(start)
        }
        found = sorted(
            (each for own in said.values() for each in own),
            key=lambda each: each.severity is not Severity.ERROR,
        )
        if has_errors(found):
            record = objector.item_at(start).record
            cause = record.get(field) if record is not None and field else start
        else:  # the same words about another entry are the same loss
            cause = explained_by(found).replace(quote(found[0].key or ""), "")
        difference = Difference(
            kind="error" if has_errors(found) else "loss",
            line=found[0].line,
            key=found[0].key,
            field=field,
            readings=readings,
            reason=explained_by(found),
            hint=found[0].hint,
        )
        findings.add((field, cause, *readings.values(), *(each.code for each in found)), difference)


def outcome(view: View, start: int, objections: Sequence[Diagnostic]) -> str:
    """What the tool does about a field to which it has these objections."""
    if not objections:
        return "reads it"
    if start in view.dropped:
        return f"{FAILS}; " * has_errors(objections) + "drops the entry"
    return FAILS if has_errors(objections) else LOSES
