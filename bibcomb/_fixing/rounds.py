"""Mending goes in rounds: read the files, plan edits, make them, and read again."""

from __future__ import annotations

from collections.abc import Sequence

from attrs import evolve

from bibcomb._core.diagnostics import Diagnostic, Problem
from bibcomb._core.nodes import Entry
from bibcomb._core.source import Source
from bibcomb._fixing.comments import CommentMender, end_last_line, free_last_line
from bibcomb._fixing.encoding import (
    correct_declaration,
    keeps_encoding,
    replace_unstorable,
    report_recoding,
)
from bibcomb._fixing.escaping import Escaper
from bibcomb._fixing.items import mend_items
from bibcomb._fixing.keys import Renaming, plan_keys
from bibcomb._fixing.leftovers import leftovers
from bibcomb._fixing.macros import MacroPlanner
from bibcomb._fixing.objections import meet_objections
from bibcomb._fixing.patch import Patch, Report
from bibcomb._fixing.preambles import plan_preambles
from bibcomb._fixing.references import break_cycles
from bibcomb._fixing.self_check import History, Mismatch, mismatches
from bibcomb._fixing.survey import Survey
from bibcomb._fixing.targets import Targets
from bibcomb._fixing.values import ValuePlanner
from bibcomb._loading.document import Document, source_of
from bibcomb._loading.parsing import read_document

NOT_MENDED = Problem(
    "not-mended",
    "left this item as it was, because mending it would have changed $what",
    "mend it by hand: bibcomb check says what is wrong",
)

# One repair can uncover another, as when a field's new name is `author`. Few go deeper than that.
MOST_ROUNDS = 10
# An item can fail the self-check through an edit elsewhere. So after this many failed attempts
# the macros and comments are kept as they were too, and after one more the whole of each file is.
_MOST_FAILURES = 3


class Outcome:
    """One file's way through the rounds. Its diagnostics are placed in the original text."""

    def __init__(self, original: Document, kept: set[int]) -> None:
        self.original = self.document = original
        self.kept = kept  # the starts of the original's blocks that must not be edited
        self.reports: list[Report] = []
        self.renamed: list[tuple[str, str]] = []
        self.diagnostics: list[Diagnostic] = []
        self._applied: list[Patch] = []

    def origin(self, offset: int) -> int:
        for patch in reversed(self._applied):
            offset = patch.origin(offset)
        return offset

    def placed(self, found: Diagnostic) -> Diagnostic:
        if not self._applied:
            return found
        source, offset = source_of(self.original), self.origin(found.offset)
        line, column = source.locate(source.on_a_line(offset))
        return evolve(found, offset=offset, line=line, column=column)

    def kept_now(self) -> set[int]:
        """Where the blocks that must not be edited start by now."""
        starts = (block.span.start for block in self.document.blocks) if self.kept else ()
        return {start for start in starts if self.origin(start) in self.kept}

    def apply(self, patch: Patch, targets: Targets) -> None:
        self.reports += [Report(self.placed(found), effect) for found, effect in patch.reports]
        if patch.has_edits:
            source = Source(patch.apply(), self.document.file)
            self.document = read_document(source, targets.home, "collect", targets.limits)
            self._applied.append(patch)


class Mender:
    """Runs the rounds over a set of files, and then the self-check."""

    def __init__(self, targets: Targets, unsafe: bool, advice: bool) -> None:
        self._targets, self._unsafe = targets, unsafe
        self._values = ValuePlanner(targets, unsafe, advice)

    def mend(self, documents: Sequence[Document]) -> list[Outcome]:
        """Mend the files. An item that fails the self-check is kept, and mending starts again."""
        kept = {document.file: set[int]() for document in documents}
        reasons: dict[tuple[str | None, int], str] = {}
        attempts = 0
        while True:
            outcomes = [Outcome(document, kept[document.file]) for document in documents]
            failures = self._attempt(outcomes)
            if not failures or attempts > _MOST_FAILURES + 1:
                break
            attempts += 1
            for file, offset, what in failures:
                reasons.setdefault((file.document.file, offset), what)
                kept[file.document.file].add(offset)
            for document in documents if attempts > _MOST_FAILURES else ():
                keeps_all = attempts > _MOST_FAILURES + 1
                blocks = (b for b in document.blocks if keeps_all or type(b) is not Entry)
                kept[document.file].update(block.span.start for block in blocks)
        by_name = {outcome.original.file: outcome for outcome in outcomes}
        for (name, offset), what in reasons.items():
            original = by_name[name].original
            key = getattr(original.item_at(offset), "key", None)
            found = source_of(original).diagnose(NOT_MENDED, offset, key, what=what)
            by_name[name].diagnostics.append(found)
        return outcomes

    def _attempt(self, outcomes: list[Outcome]) -> list[Mismatch]:
        """Run the rounds until nothing changes. Returns what the self-check then finds."""
        first = survey = self._survey(outcomes)
        for number in range(MOST_ROUNDS + 1):
            by_file = dict(zip(survey.files, outcomes, strict=True))
            for file, outcome in by_file.items():
                if not keeps_encoding(outcome.original, self._targets):
                    is_recoded = number == 0 and report_recoding(file.document, file.patch)
                    correct_declaration(file.document, file.patch, is_recoded)
            # A declaration may lie in a block that needs mending, so it has a round to itself.
            if number < MOST_ROUNDS and not survey.has_edits:
                for file, old, new in self._round(survey):
                    by_file[file].renamed.append((old, new))
            for file, outcome in by_file.items():
                outcome.apply(file.patch, self._targets)
            if not survey.has_edits:
                break
            survey = self._survey(outcomes)
        by_name = {outcome.original.file: outcome for outcome in outcomes}
        for found in leftovers(survey):
            by_name[found.file].diagnostics.append(by_name[found.file].placed(found))
        histories = [History(outcome.reports, outcome.origin) for outcome in outcomes]
        return [] if survey is first else mismatches(first, survey, histories)

    def _survey(self, outcomes: list[Outcome]) -> Survey:
        survey = Survey([outcome.document for outcome in outcomes], self._targets, self._unsafe)
        for file, outcome in zip(survey.files, outcomes, strict=True):
            file.kept = outcome.kept_now()
        return survey

    def _round(self, survey: Survey) -> list[Renaming]:
        """Plan one round of edits, and put them in the files' patches."""
        renamed = plan_keys(survey)
        macros = MacroPlanner(survey, self._unsafe)
        macros.plan()
        self._values.plan(survey)
        plan_preambles(survey)
        if any(dialect.feeds_latex for dialect in self._targets.dialects):
            Escaper(survey).plan()
        for file in survey.files:
            mend_items(file, self._targets, file.suspects | file.planned_blocks())
            CommentMender(file, survey).mend()
        macros.move_definitions()
        if not survey.has_edits:
            self._finish(survey)
        return renamed

    def _finish(self, survey: Survey) -> None:
        """Mend what the targets still object to, now that they read each block as it was meant."""
        for bib in survey.linked_readings:
            break_cycles(bib, survey)
        for file in survey.files:
            if blocks := file.planned_blocks():
                mend_items(file, self._targets, blocks)
            else:
                offsets = [at for at in file.unstorable if file.may_edit(file.block_at(at))]
                replace_unstorable(offsets if self._targets.need_utf8 else [], file.patch)
                free_last_line(file)
                end_last_line(file)
        if not survey.has_edits:
            meet_objections(survey)
            for file in survey.files:
                mend_items(file, self._targets, file.planned_blocks())
