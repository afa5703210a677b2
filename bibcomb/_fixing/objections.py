"""Whatever else a target objects to. Rewrites are tried on it until the dialects accept one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from bibcomb._checking.special_characters import is_passed_on, is_typeset, unescaped_in
from bibcomb._core.diagnostics import Diagnostic, Severity, has_errors, quote
from bibcomb._core.nodes import Preamble
from bibcomb._fixing.patch import Effect, as_remark, repair, unsafe_edit
from bibcomb._fixing.survey import File, Located, Survey
from bibcomb._fixing.targets import Targets
from bibcomb._fixing.text import without_controls
from bibcomb._resolving.data_model import BIBTEX, canonical_type, is_verbatim
from bibcomb._writing.braces import named_braces
from bibcomb._writing.splicing import spliced
from bibcomb.combinators import is_balanced
from bibcomb.meaning import MONTH_NAMES
from bibcomb.refiners._dates.legacy import legacy_date

_REWROTE = "changed $field of $key from $old to $new: $reason"
_SET_ASIDE = "made $field of $key a remark above it: $reason"
_RETYPED = "changed the type of $key from $old to $new: $reason"
_STAYS = "left $field of $key: $reason"
WROTE_OUT = repair(
    "repeated-macro",
    "wrote out the macros in $field of $key, as $tool knows only the last @string of a name",
    effect=Effect.PRINT,
)
QUOTED_PREAMBLE = repair("bad-preamble", "wrote this @preamble as one quoted text: $reason")
HID_PREAMBLE = repair(
    "bad-preamble", 'made this @preamble a "%" remark: $reason', "", Effect.READING
)
PREAMBLE_STAYS = unsafe_edit(
    "bad-preamble", "left this @preamble: $reason", "move it into the document", "makes it a remark"
)

_DATE_PARTS = ("year", "month", "day")
_MONTH_IS_LOST = "unreadable-month"
_SIGN = re.compile(r"(\\.)|[$%#]")
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")


class Rewrite(NamedTuple):
    """A value as it could be written, with its delimiters. None stands for no field at all."""

    value: str | None
    is_safe: bool
    drops_text: bool = False  # if so, the old value is kept as a remark


def meet_objections(survey: Survey) -> None:
    """Plan edits for the errors and losses that the targets report after all other repairs."""
    objections: dict[int, tuple[Located, list[Diagnostic]]] = {}
    lost: set[int] = set()  # the entries that a target cannot read to their end
    for bib in survey.readings:
        for ours, theirs in survey.beside(bib):
            if theirs is None:
                lost.add(id(ours))
                objections.setdefault(id(ours), (ours, []))
            elif bib.dialect.repeated_macros == "last":
                for name in survey.misread_fields(ours, theirs, bib.dialect):
                    _write_out(ours, name, bib.dialect.tool)
        for found in bib.diagnostics:
            if each := survey.entry_at(found):
                objections.setdefault(id(each), (each, []))[1].append(found)
            elif found.severity is Severity.ERROR:
                _mend_preamble(survey.file_of(found), found, survey.targets)
    left = {(d.file, d.key, d.field) for file in survey.files for d in file.patch.unmended}
    for each, diagnostics in objections.values():
        if each.file.may_edit(each.entry) and not _retype(each, diagnostics, survey.targets):
            named = {found.field for found in diagnostics}
            for name in each.record:
                is_reported = (each.record.file, each.entry.key, name) in left
                if (
                    (name in named or id(each) in lost)
                    and each.may_replace(name)
                    and not is_reported
                ):
                    _mend_field(each, name, survey.targets)


def _objections_to(each: Located, name: str, value: str, targets: Targets) -> list[Diagnostic]:
    """What the targets say of one value, errors first. A date's other parts go along with it."""
    record = each.record
    others = [n for n in (*_DATE_PARTS, "date") if n != name and n in record]
    fields = [f"{n} = {{{record[n]}}}" for n in others if name in _DATE_PARTS]
    found = targets.objections(record.type, ", ".join([*fields, f"{name} = {value}"]))
    own = [d for d in found if d.field == name or (d.field is None and has_errors([d]))]
    return sorted(own, key=lambda d: d.severity is not Severity.ERROR)


def _uses_own_macros(each: Located, name: str) -> bool:
    parts = each.field(name).value.parts
    return any(part.kind == "macro" and part.text.lower() not in MONTH_NAMES for part in parts)


def _write_out(each: Located, name: str, tool: str) -> None:
    if _uses_own_macros(each, name) and each.may_replace(name):
        at = each.set_value(name, each.record[name])
        each.file.patch.report(WROTE_OUT, at, each.entry.key, name, tool=tool)


def _retype(each: Located, diagnostics: list[Diagnostic], targets: Targets) -> bool:
    """Give the entry a type that a target knows: its alias, such as `inproceedings`, or `misc`."""
    file, entry, record = each
    alias = canonical_type(record.type)
    new = alias if alias in BIBTEX.types else "misc"
    found = next((d for d in diagnostics if d.code in ("unknown-type", "lost-field")), None)
    if found is None or new == record.type or (new != alias and found.field):
        return False
    fields = f"{found.field} = {{{record.get(found.field, '')}}}" if found.field else "a = 1"
    if any(d.code == found.code for d in targets.objections(new, fields)):
        return False
    if new != alias:
        stays = unsafe_edit(
            found.code, "left the type of $key: $reason", found.hint, "writes @misc"
        )
        if not file.patch.allows(stays, entry.span.start, entry.key, reason=found.message):
            return False
    file.plan.types[entry.span.start] = new
    done = repair(found.code, _RETYPED, effect=Effect.READING)
    details = {"old": quote(entry.type), "new": quote(new), "reason": found.message}
    file.patch.report(done, entry.span.start, entry.key, None, **details)
    return True


def _mend_field(each: Located, name: str, targets: Targets) -> None:
    value, patch, key = each.field(name).value, each.file.patch, each.entry.key
    written = f"{{{each.record[name]}}}" if _uses_own_macros(each, name) else value.text
    objections = _objections_to(each, name, written, targets)
    if not objections or (cure := _find_cure(each, name, objections, targets)) is None:
        return
    worst, (new, is_safe, drops_text) = objections[0], cure
    # The message is about the small entry that was put to the dialect.
    reason = re.sub(r'(?: of)? "k"|,? (?:which|that) starts on line 1,?', "", worst.message)
    details = {"old": quote(value.text), "new": quote(new or ""), "reason": reason}
    edit = "makes the field a remark" if new is None else "writes $new"
    stays = unsafe_edit(worst.code, _STAYS, worst.hint or "rewrite it", edit)
    if not (is_safe or patch.allows(stays, value.span.start, key, name, **details)):
        return
    done = repair(worst.code, _REWROTE if new else _SET_ASIDE, effect=Effect.READING)
    at = each.set_aside(name) if new is None else value.span.start
    if new is not None:
        patch.replace(*value.span, new)
        if drops_text:
            patch.insert_above(each.entry.span.start, [as_remark(f"{name} = {value.text}")])
    patch.report(done, at, key, name, **details)


def _find_cure(
    each: Located, name: str, objections: list[Diagnostic], targets: Targets
) -> Rewrite | None:
    """The first rewrite that ends the failure, or else ends the first warning and adds none."""
    worst, fails = objections[0], has_errors(objections)
    milder = {found.code for found in objections} - {worst.code}
    for rewrite in _rewrites(each, name, worst):
        # Text is given up only where the tool would fail, or could read none of it.
        if rewrite.drops_text and not (fails or (rewrite.value and worst.code == _MONTH_IS_LOST)):
            continue
        left = _objections_to(each, name, rewrite.value, targets) if rewrite.value else []
        if not has_errors(left) and (fails or {found.code for found in left} <= milder):
            return rewrite
    return None


def _rewrites(each: Located, name: str, worst: Diagnostic) -> Iterator[Rewrite]:
    """The ways to write a value differently, from the least change to the most."""
    text = each.written(name).strip()
    if name.endswith("month"):
        yield from _months(text, each.record.get("year", ""))
    yield Rewrite(f"{{{text}}}", True)
    if name in _DATE_PARTS:
        yield Rewrite("{" + re.sub("[{}]", "", text) + "}", "\\" not in text)
        if number := (_YEAR if name == "year" else re.compile(r"\d+")).search(text):
            yield Rewrite(f"{{{number[0]}}}", False, drops_text=True)
    if is_verbatim(name):
        from bibcomb.refiners._identifiers.escapes import unescaped

        # Some BibTeX styles typeset an address as text, and need its escapes.
        yield Rewrite(f"{{{unescaped(text)}}}", False)
        if text.startswith("www."):
            yield Rewrite(f"{{https://{unescaped(text)}}}", False)
    else:
        named = named_braces(text, keep_groups=not is_balanced(named_braces(text)))
        yield Rewrite(f"{{{named}}}", True)
    if text.endswith("\\"):  # it would hide the closing brace
        yield Rewrite("{" + text.rstrip("\\") + "}", False)
    if worst.code == "unescaped-character":
        yield from _escapes(text, name)
        if has_errors([worst]):  # only then is an address or a formula touched
            yield Rewrite("{" + _SIGN.sub(lambda m: m[1] or f"\\{m[0]}", text) + "}", False)
    yield Rewrite(f"{{{without_controls(text)}}}", False)
    yield Rewrite(None, not text, drops_text=bool(text))


def _months(text: str, year: str) -> Iterator[Rewrite]:
    date = legacy_date("2000", text.replace(year, "") if _YEAR.fullmatch(year) else text)
    if date and date.start and date.start.month:
        says_no_more = not (date.is_range or date.start.day or date.start.year != 2000)
        yield Rewrite([*MONTH_NAMES][date.start.month - 1], says_no_more, not says_no_more)


def _escapes(text: str, name: str) -> Iterator[Rewrite]:
    """First with the signs escaped that can only be text, and then with each lone `$` too."""
    found = unescaped_in(text)
    sure = {(each.start, each.end, each.replacement) for each in found if each.replacement}
    dollars = {(each.start, each.end, "\\$" * len(each.sign)) for each in found if "$" in each.sign}
    # A price is text, and so is a dollar in a field that no style prints. Else a formula is open.
    prices = {edit for edit in dollars if text[edit[1] : edit[1] + 1].isdigit()}
    sure |= prices if is_typeset(name) else dollars
    yield Rewrite(f"{{{spliced(text, sorted(sure))}}}", is_passed_on(name))
    yield Rewrite(f"{{{spliced(text, sorted(sure | dollars))}}}", False)


def _mend_preamble(file: File, error: Diagnostic, targets: Targets) -> None:
    block, patch = file.block_at(error.offset), file.patch
    if type(block) is not Preamble or not file.may_edit(block):
        return
    parts, start = block.value.parts, block.span.start
    quoted = '"' + "".join(part.text for part in parts) + '"'
    is_plain = all(part.kind != "macro" and '"' not in part.text for part in parts)
    if is_plain and targets.accept(f"@preamble{{{quoted}}}"):
        if patch.replace(*block.value.span, quoted):
            patch.report(QUOTED_PREAMBLE, start, reason=error.message)
    elif not targets.accept(block.text) and patch.allows(
        PREAMBLE_STAYS, start, reason=error.message
    ):
        patch.comment_out(block.span)
        patch.report(HID_PREAMBLE, start, reason=error.message)
    file.kept.add(start)  # a second error in it must not lead to a second edit
