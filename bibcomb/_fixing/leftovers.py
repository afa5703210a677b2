"""What is still wrong with the files once no more can be mended."""

from __future__ import annotations

from collections.abc import Iterator

from attrs import evolve

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, has_errors
from bibcomb._core.kinds import Kind
from bibcomb._core.nodes import Comment
from bibcomb._fixing.survey import Survey
from bibcomb._loading.document import decoding_of, source_of
from bibcomb._resolving.data_model import field_kind
from bibcomb._resolving.inheritance.crossref import MISSING_PARENT
from bibcomb._resolving.macros import USED_EARLY, USES_ITSELF

READ_OTHERWISE = Problem(
    "read-otherwise",
    "$tool still reads $key differently from how it was meant",
    "bibcomb compare shows the difference",
)

# Another file may settle these. Each is reported once, in words that allow for that.
_ELSEWHERE = {MISSING_PARENT.code, USED_EARLY.code, USES_ITSELF.code}


def leftovers(survey: Survey) -> Iterator[Diagnostic]:
    """The faults that were left on purpose, the dialects' other findings, and misread entries."""
    left = [found for file in survey.files for found in file.patch.unmended]
    explained = {found.code for found in left} & _ELSEWHERE
    objections = [
        found
        for target, linked in zip(survey.targets.dialects, survey.linked_readings, strict=True)
        for found in linked.diagnostics
        # Of a tool's warnings, only those about a value that it loses are news.
        if has_errors([found]) or (found.field and target.refiners.entry_date)
        if not (found.code == MISSING_PARENT.code and found.code in explained)
        if found.code in _ELSEWHERE or not _is_in_unknown_names(survey, found)
    ]
    by_place: dict[object, list[Diagnostic]] = {}
    for found in left:
        by_place.setdefault(_place(survey, found), []).append(found)
    fatal = set[Diagnostic]()
    for found in [*objections, *_home_findings(survey)]:
        causes = [d for d in by_place.get(_place(survey, found), ()) if _explains(d, found)]
        if causes and has_errors([found]):
            fatal.add(causes[0])
        elif not causes and (has_errors([found]) or found.code not in explained):
            yield found
    # A fault that was left is an error if a tool fails on it.
    yield from (evolve(d, severity=Severity.ERROR) if d in fatal else d for d in left)
    yield from _misread_entries(survey, left)


def _is_in_unknown_names(survey: Survey, found: Diagnostic) -> bool:
    """A name list cannot be judged if a part of it is a macro that is defined elsewhere."""
    each, name = survey.entry_at(found), found.field or ""
    if each is None or field_kind(name) is not Kind.NAMES:
        return False
    return name in each.record and not each.is_known(name)


def _place(survey: Survey, found: Diagnostic) -> object:
    """The line, or else the whole `@comment`, as a tool may fail some lines after an `@` in it."""
    file = survey.file_of(found)
    block = file.block_at(found.offset) if file.document.blocks else None
    return found.file, block.span if type(block) is Comment else found.line


def _explains(left: Diagnostic, found: Diagnostic) -> bool:
    """Whether a dialect's finding is about a fault that was left in the same place."""
    if left.code == found.code or left.code in _ELSEWHERE:
        return left.code == found.code
    return found.field == left.field or (left.field is None and has_errors([found]))


def _home_findings(survey: Survey) -> Iterator[Diagnostic]:
    """Without those about the encoding, which a result no longer has."""
    for found in survey.linked.diagnostics:
        decoded = decoding_of(survey.file_of(found).document)
        if not (decoded and any(each.problem.code == found.code for each in decoded.findings)):
            yield found


def _misread_entries(survey: Survey, left: list[Diagnostic]) -> Iterator[Diagnostic]:
    excused = {id(survey.entry_at(found)) for found in left}
    # A macro or a commented-out item that was left on purpose can be the cause.
    problem = READ_OTHERWISE.as_warning() if left else READ_OTHERWISE
    for bib, linked in zip(survey.readings, survey.linked_readings, strict=True):
        for ours, theirs in survey.beside(bib) if linked.ok else ():
            if id(ours) not in excused and survey.is_misread(ours, theirs, bib.dialect):
                source, entry = source_of(ours.file.document), ours.entry
                yield source.diagnose(problem, entry.span.start, entry.key, tool=bib.dialect.tool)
