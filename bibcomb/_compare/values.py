"""Differences between records that all stand for the same entry."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence

from bibcomb._compare.difference import Difference, Findings, explained_by
from bibcomb._compare.items import Place
from bibcomb._compare.view import Item, View
from bibcomb._core.diagnostics import Diagnostic, quote
from bibcomb._core.nodes import Field
from bibcomb._resolving.places import entry_of, line_of, offset_of
from bibcomb._resolving.record import Record
from bibcomb.meaning import nfc

# A tab within a line is left out, as some tools hand it on to be printed.
_LAYOUT = re.compile(r"(?<![ \t])[ \t]*+[\r\n]\s*| +")


def _same_name(name: str) -> str:
    return name if name.isascii() else nfc(name).lower()


def records_of(place: Place) -> dict[View, Record]:
    return {view: item.record for view, item in place.items() if item.record is not None}


def compare_records(place: Place, findings: Findings) -> None:
    records = records_of(place)
    first = next(iter(records.values()), None)
    if first is None or all(record == first for record in records.values()):
        return
    warnings = [w for item in place.values() for w in item.syntax_warnings + item.value_warnings]
    heads = {view.name: f"@{_same_name(r.type)}{{{r.key}" for view, r in records.items()}
    if len(set(heads.values())) > 1:
        _compare_heads(records, heads, [w for w in warnings if w.field is None], findings)
    tables = {view: {_same_name(n): text for n, text in r.items()} for view, r in records.items()}
    for name in dict.fromkeys(name for table in tables.values() for name in table):
        values = {view.name: table.get(name) for view, table in tables.items()}
        if len(set(values.values())) > 1 and not any(name in i.told for i in place.values()):
            holder = next(view for view, table in tables.items() if name in table)
            _compare_field(holder, records[holder], name, values, place, findings)


def _compare_heads(
    records: Mapping[View, Record],
    heads: dict[str, str],
    warnings: list[Diagnostic],
    findings: Findings,
) -> None:
    first = next(iter(records.values()))
    keys = {view.name: record.key for view, record in records.items()}
    readings = keys if len(set(keys.values())) > 1 else heads
    reason = explained_by(warnings) or _by_looks(readings) or "the dialects spell it differently"
    findings.add(
        ("head", offset_of(first)),
        Difference(kind="key", line=first.line, key=first.key, readings=readings, reason=reason),
    )


def _compare_field(
    holder: View,
    record: Record,
    name: str,
    values: dict[str, str | None],
    place: Place,
    findings: Findings,
) -> None:
    # One dialect speaks for each reading.
    speakers = {values.get(view.name): item for view, item in reversed(place.items())}
    items = [item for item in place.values() if item in speakers.values()]
    own = _about(name, items) or _about(name, place.values())
    syntax = [found for item in place.values() for found in item.syntax_warnings]
    fold = holder.dialect.fold_name
    node = next((each for each in _fields(record) if _same_name(fold(each.name)) == name), None)
    cause: Hashable
    is_convention = _only_layout_differs(values)
    if is_convention:
        own, reason = [], "only some tools trim a value, and join its lines and runs of spaces"
        cause = reason
    elif macro := _disputed_macro(node, list(place)):
        cause, reason = ("macro", macro.lower()), f"the @string {quote(macro)} is read differently"
        reason = explained_by(own) or reason
        defined = holder.definitions.get(macro.lower(), ())
        if any(findings.repeats(start, record.key) for start in defined):
            return
    elif own:
        cause, reason = (own[0].code, own[0].message), explained_by(own)
    elif looks := _by_looks(values):
        cause = reason = looks
    elif syntax:
        cause, reason = syntax[0], syntax[0].message
    else:
        cause, reason = (offset_of(record), name), "the dialects read this value differently"
    if not findings.repeats(cause, record.key):
        line = holder.document.locate(node.span.start)[0] if node else record.line
        difference = Difference(
            kind="value",
            line=own[0].line if own else line,
            key=record.key,
            field=name,
            readings=values,
            reason=reason,
            hint=own[-1].hint if own else "",
            is_convention=is_convention,
        )
        findings.add(cause, difference)


def _only_layout_differs(values: Mapping[str, str | None]) -> bool:
    return len({text and _LAYOUT.sub(" ", text).strip(" ") for text in values.values()}) == 1


def _about(name: str, items: Iterable[Item]) -> list[Diagnostic]:
    warnings = (w for item in items for w in item.syntax_warnings + item.value_warnings)
    return [found for found in warnings if found.field and _same_name(found.field) == name]


def _fields(record: Record) -> tuple[Field, ...]:
    return entry.fields if (entry := entry_of(record)) else ()


def _disputed_macro(node: Field | None, views: Sequence[View]) -> str | None:
    for part in node.value.parts if node else ():
        if part.kind == "macro":
            texts = {view.bib.strings.get(view.dialect.fold_macro(part.text)) for view in views}
            if len(texts) > 1:
                return part.text
    return None


def _by_looks(readings: Mapping[str, str | None]) -> str | None:
    """A reason that shows in the readings themselves."""
    texts = {text for text in readings.values() if text is not None}
    if None in readings.values():
        return None
    if len({" ".join(text.split()) for text in texts}) == 1:
        return "the tools treat tabs and other blank space in a value differently"
    if len({" ".join(nfc(text).split()) for text in texts}) == 1:
        return "an accent is stored apart from its letter, and only some tools join the two"
    return None


def compare_preambles(views: Sequence[View], findings: Findings) -> None:
    starts = [block.span.start for view in views for block in view.document.preambles]
    texts = {view.name: view.bib.preamble for view in views}
    if len(set(texts.values())) == 1 or any(findings.repeats(start, None) for start in starts):
        return
    warnings = [w for view in views for at in starts for w in view.item_at(at).value_warnings]
    is_spacing = len({"".join(text.split()) for text in texts.values()}) == 1
    general = "the tools trim preambles differently" if is_spacing else "the preambles differ"
    difference = Difference(
        kind="preamble",
        line=views[0].document.locate(min(starts))[0],
        readings=texts,
        reason=explained_by(warnings) or _by_looks(texts) or general,
        is_convention=is_spacing,
    )
    findings.add("preamble", difference)


def compare_predefined_macros(views: Sequence[View], findings: Findings) -> None:
    """What changes when each dialect has its own month macros, and not a common set."""
    own = {view: view.resolved(view.dialect.macros).records for view in views}
    by_place = {view: {offset_of(r): r for r in records} for view, records in own.items()}
    for view in views:
        for common, record in zip(view.bib.records, own[view], strict=True):
            name = next((name for name in record if record[name] != common.get(name)), None)
            if name is None or findings.repeats("predefined macros", record.key):
                continue
            peers = {each.name: by_place[each].get(offset_of(record)) for each in views}
            readings = {each: peer.get(name) if peer else None for each, peer in peers.items()}
            difference = Difference(
                kind="value",
                line=line_of(record, name),
                key=record.key,
                field=name,
                readings=readings,
                reason="the tools give the predefined macros, such as jan, different values",
                is_convention=True,
            )
            findings.add("predefined macros", difference)
