"""`fix`: what the default dialect read, as a file that every target accepts and reads alike."""

from __future__ import annotations

from attrs import evolve, frozen

from bibcomb._core.diagnostics import Diagnostic, has_errors, in_file_order
from bibcomb._core.limits import Limits
from bibcomb._core.source import Source
from bibcomb._fixing.comments import free_last_line, mend_between
from bibcomb._fixing.encoding import (
    correct_declaration,
    readable,
    replace_unstorable,
    report_recoding,
)
from bibcomb._fixing.items import mend_items
from bibcomb._fixing.keys import break_cycles, plan_keys
from bibcomb._fixing.macros import move_definitions, plan_macros
from bibcomb._fixing.patch import Patch, Plan
from bibcomb._fixing.targets import Survey, Targets
from bibcomb._fixing.values import plan_preambles, plan_values
from bibcomb._loading.document import Document, limits_of, source_of
from bibcomb._loading.parsing import parse, read_document

# One repair can uncover another, as when a field's new name is `author`. Few go deeper than that.
_ROUNDS = 8


@frozen(repr=False)
class FixResult:
    """The mended text. `repairs` and `diagnostics` are placed in the text as it was.

    `renamed` has the old and the new key of each entry that got another, in file order.
    `diagnostics` has what could not be mended.
    """

    text: str
    repairs: tuple[Diagnostic, ...]
    renamed: tuple[tuple[str, str], ...]
    diagnostics: tuple[Diagnostic, ...]

    @property
    def ok(self) -> bool:
        """Do the tools accept the text, and read it alike?"""
        return not has_errors(self.diagnostics)

    def to_bytes(self) -> bytes:
        """The text as UTF-8, the one encoding that both tools take."""
        return self.text.encode()

    def __repr__(self) -> str:
        return f"<FixResult: {len(self.repairs)} repairs, {len(self.diagnostics)} diagnostics>"


def fix(
    text: str | bytes, *, encoding: str | None = None, limits: Limits | None = None
) -> FixResult:
    """Mend a .bib file, with the smallest edits, so that BibTeX and biber read it alike.

    Raises `ParseError` if it is no .bib file, or if its encoding is unknown.
    """
    return fix_document(parse(text, errors="collect", encoding=encoding, limits=limits))


def fix_document(document: Document) -> FixResult:
    """The same, for a document in the default dialect. Diagnostics carry its file name."""
    document = original = readable(document)
    targets = Targets(document.dialect, limits_of(document))
    applied: list[Patch] = []
    repairs: list[Diagnostic] = []
    renamed: list[tuple[str, str]] = []

    def placed(found: Diagnostic) -> Diagnostic:
        offset = found.offset
        for patch in reversed(applied):
            offset = patch.origin(offset)
        source = source_of(original)
        line, column = source.locate(source.on_a_line(offset))
        return evolve(found, offset=offset, line=line, column=column)

    while True:
        survey, patch = Survey(document, targets), Patch(document)
        is_recoded = not applied and report_recoding(document, patch)
        if len(applied) < _ROUNDS:
            # A declaration may lie in a block that needs mending, so it has a round to itself.
            correct_declaration(document, patch, is_recoded)
            renamed += [] if patch.has_edits else _mend(survey, patch)
        repairs += map(placed, patch.repairs) if applied else patch.repairs
        if not patch.has_edits:
            break
        source = Source(patch.apply(), document.file)
        document = read_document(source, document.dialect, "collect", limits_of(document))
        applied.append(patch)
    left = map(placed, [*survey.complaints(), *patch.unmended])
    return FixResult(document.dumps(), in_file_order(repairs), tuple(renamed), in_file_order(left))


def _mend(survey: Survey, patch: Patch) -> list[tuple[str, str]]:
    """One round of edits. Returns the keys that it changes."""
    plan = Plan()
    renamed = plan_keys(survey, plan, patch)
    plan_values(survey, plan, patch)
    early_uses = plan_macros(survey, plan, patch)
    plan_preambles(survey, plan, patch)
    mend_items(survey, plan, patch)
    mend_between(survey, patch)
    move_definitions(early_uses, survey, plan, patch)
    if not patch.has_edits:
        _finish(survey, plan, patch)
    return renamed


def _finish(survey: Survey, plan: Plan, patch: Patch) -> None:
    """What the targets object to once they read each block as it was meant."""
    for bib in survey.linked_readings:
        break_cycles(bib, survey, plan, patch)
    if plan.set_aside:
        mend_items(survey, plan, patch)
    else:
        replace_unstorable(survey.unstorable, patch)
        free_last_line(survey, patch)
