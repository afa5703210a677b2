"""Differences in whole items: errors, and entries that some dialects miss or cut short."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping, Sequence

from bibcomb._compare.difference import FAILS, Difference, Findings, entries_called, listed
from bibcomb._compare.view import Item, View
from bibcomb._core.diagnostics import Diagnostic, printable, quote
from bibcomb._core.nodes import Comment, Entry, Preamble, StringDef
from bibcomb._resolving.record import Record

Place = dict[View, Item]
_ESCAPED_BRACE = re.compile(r"\\[{}]")


def compare_files(views: Sequence[View], findings: Findings) -> None:
    """Errors in the file as a whole, such as its encoding."""
    failing = [view for view in views if view.encoding_errors]
    if failing and len({tuple(e.code for e in view.encoding_errors) for view in views}) > 1:
        error = failing[0].encoding_errors[0]
        readings = {view.name: FAILS if view in failing else "reads the file" for view in views}
        findings.add(error, file_error(error, readings))


def file_error(error: Diagnostic, readings: Mapping[str, str | None]) -> Difference:
    return Difference(
        kind="error",
        line=error.line,
        key=error.key,
        field=error.field,
        readings=readings,
        reason=error.message,
        hint=error.hint,
    )


def compare_item(start: int, views: Sequence[View], findings: Findings) -> Place:
    """Compare what each dialect has at an `@`. Returns the records that are left to compare."""
    place = {view: view.item_at(start) for view in views}
    # A dialect for which this lies inside an earlier item was dealt with there.
    hosts = [item for item in place.values() if item.start < start and not item.is_passed_over]
    if any(not host.errors for host in hosts):
        return {}
    if hosts:
        place = {view: item for view, item in place.items() if item not in hosts}
    sound = {v: item for v, item in place.items() if item.record is not None and not item.errors}
    if len(sound) == len(place) and len({item.end for item in place.values()}) == 1:
        return sound
    failed = frozenset(e.field for item in place.values() for e in item.errors if e.field)
    for item in sound.values():
        item.told = failed
    readings = _describe(start, place)
    if len(set(readings.values())) > 1 or _fails_differently(start, place):
        if not findings.repeats(cause := _cause(start, place), _key(start, place)):
            findings.add(cause, _difference(start, place, readings))
        # What is missing from an entry that ended early has been said.
        last = max((item.end for item in sound.values()), default=0)
        return {view: item for view, item in sound.items() if item.end == last}
    return sound


def _starts_here(start: int, item: Item) -> bool:
    """Does the dialect see an item start at this `@`?"""
    return item.start == start and not item.is_passed_over


def _errors(start: int, item: Item) -> Sequence[Diagnostic]:
    return item.errors if item.start == start or item.is_passed_over else ()


def _fails_differently(start: int, place: Place) -> bool:
    failing = all(_errors(start, item) for item in place.values())
    return failing and len({view.dialect.stops_at_error for view in place}) > 1


def _cause(start: int, place: Place) -> Hashable:
    """All that one comment hides is one cause, unless a tool stops at an error in it."""
    hidden = tuple(
        (v.name, item.start) for v, item in place.items() if not _starts_here(start, item)
    )
    stops = any(_errors(start, item) and v.dialect.stops_at_error for v, item in place.items())
    return hidden if hidden and not stops else start


def _key(start: int, place: Place) -> str | None:
    own = sorted(
        (i for i in place.values() if i.start == start), key=lambda item: bool(item.errors)
    )
    keys = [item.block.key for item in own if type(item.block) is Entry]
    return next(iter(keys + [e.key for item in own for e in item.errors if e.key]), None)


def _describe(start: int, place: Place) -> dict[str, str | None]:
    own = {view: item for view, item in place.items() if _starts_here(start, item)}
    records = [item.record for item in own.values() if item.record is not None]
    # The others are measured against the fullest record, and one without errors wins a tie.
    whole = [item for item in own.values() if not item.errors]
    whole.sort(key=lambda item: not item.syntax_warnings)  # a repair knows what was meant
    sound = [item.record for item in whole if item.record is not None]
    fullest = max(sound + records, key=len, default=None)
    end = max((item.end for item in own.values()), default=start)
    true_end = max((item.end for item in whole if item.record is not None), default=end)
    inside = {view: view.keys_between(start, end) for view in place}
    # Entries that a sound reading has in this stretch are real. Others come from resuming too soon.
    real = {
        at: key
        for view, item in place.items()
        if not _errors(start, item) or all(each.errors for each in own.values())
        for at, key in inside[view].items()
    }
    readings: dict[str, str | None] = {}
    for view, item in place.items():
        if _errors(start, item) and view.dialect.stops_at_error:
            readings[view.name] = FAILS
            continue
        said = [FAILS] if _errors(start, item) else []
        said.append(_outcome(item, fullest) if view in own else "passes over it")
        if view in own and (lost := [key for at, key in real.items() if at not in inside[view]]):
            said.append(f"loses {entries_called(lost)}")
        extra = [key for at, key in inside[view].items() if at not in real and at < true_end]
        if view in own and extra:
            said.append(f"finds {entries_called(extra)} inside it")
        readings[view.name] = "; ".join(said)
    return readings


def _outcome(item: Item, fullest: Record | None) -> str:
    if type(item.block) in (StringDef, Preamble):
        what = "@string" if type(item.block) is StringDef else "@preamble"
        return f"keeps what it has read of the {what}" if item.errors else f"reads the {what}"
    if item.record is None or fullest is None:
        return "skips it"
    said = "keeps the entry" if item.errors else "reads the entry"
    if item.record.key != fullest.key:
        said += f" as {quote(item.record.key)}"
    if dropped := [printable(name[:30]) for name in fullest if name not in item.record]:
        said += f" but drops {listed(dropped)}" if item.record else " but drops all its fields"
    changed = [name for name, text in item.record.items() if fullest.get(name, text) != text]
    for name in [name for name in changed if item.errors or name in item.told][:3]:
        said += f", with {quote(item.record[name], 30)} for {printable(name[:30])}"
    return said


def _difference(start: int, place: Place, readings: dict[str, str | None]) -> Difference:
    errors = [error for item in place.values() for error in _errors(start, item)]
    witness = _best_explanation(start, place, errors)
    line = next(iter(place)).document.locate(start)[0]
    if witness is not None:
        line = witness.line if witness.offset >= start else line
        field, reason, hint = witness.field, witness.message, witness.hint
    else:
        field, (reason, hint) = None, _why_hidden(start, place)
    return Difference(
        kind="error" if errors else "entry",
        line=line,
        key=_key(start, place),
        field=field,
        readings=readings,
        reason=reason,
        hint=hint,
    )


def _best_explanation(start: int, place: Place, errors: list[Diagnostic]) -> Diagnostic | None:
    """The diagnostic that best names the cause: one from a dialect that got past it, if any."""
    end = max((item.end for item in place.values() if _starts_here(start, item)), default=start)
    warnings = [
        warning
        for item in place.values()
        for warning in item.syntax_warnings
        + item.value_warnings * (not errors and item.record is None)
        if start <= warning.offset <= end
    ]
    first = min(errors, key=lambda error: error.offset, default=None)
    if first is None or warnings:
        best = min(warnings, key=lambda warning: warning.offset, default=None)
        if first is None or (best and best.line <= first.line):
            return best
    return None if _commented_out(start, place) else first


def _commented_out(start: int, place: Place) -> list[View]:
    """The dialects for which this `@` stands in an `@comment` or after a `%`."""
    return [
        view
        for view, item in place.items()
        if item.is_passed_over and item.start < start and not item.errors
        if type(item.block) is Comment or "%" in _line_before(view, start)
    ]


def _line_before(view: View, offset: int) -> str:
    return view.document.dumps()[offset - view.document.locate(offset)[1] + 1 : offset]


def _is_skipped(start: int, item: Item) -> bool:
    return item.start == start and type(item.block) is Entry and item.record is None


def _why_hidden(start: int, place: Place) -> tuple[str, str]:
    readers = listed(view.dialect.tool for view, item in place.items() if _starts_here(start, item))
    if hiders := _commented_out(start, place):
        sign = "@comment{...}" if type(place[hiders[0]].block) is Comment else '"%"'
        reason = f'{sign} hides nothing from {readers}, to which this "@" still starts an item'
        return reason, 'to hide it from every tool, remove its "@"'
    keeping_last = [view for view in place if view.dialect.repeated_keys == "last"]
    if replacers := [view.dialect.tool for view in keeping_last if _is_skipped(start, place[view])]:
        reason = f"a later entry has the same key, and replaces this one in {listed(replacers)}"
        return reason, "give each entry a key of its own"
    if all(_starts_here(start, item) for item in place.values()):
        if _ESCAPED_BRACE.search(max(place.values(), key=lambda item: item.end).block.text):
            reason = r"the tools end this item at different places, as only some count \{ and \}"
            return reason, r"write \textbraceleft or \textbraceright, or give the brace a partner"
        return "the dialects do not agree on where this item ends", "check its brackets"
    return f"only {readers} can see an item here", "start each item on a line of its own"
