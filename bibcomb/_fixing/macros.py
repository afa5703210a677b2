"""Each use of a macro comes to mean to every tool what it means to the home dialect."""

from __future__ import annotations

import sys
from collections import Counter
from typing import NamedTuple

from bibcomb._core.diagnostics import Problem, quote
from bibcomb._core.nodes import Block, Entry, Part, StringDef, Value
from bibcomb._fixing.patch import Effect, repair, unsafe_edit
from bibcomb._fixing.survey import File, Survey
from bibcomb._fixing.text import month_macro
from bibcomb._resolving.macros import USED_EARLY, USES_ITSELF, Complaint, Macros
from bibcomb._writing.braces import balanced
from bibcomb._writing.rereading import values_of
from bibcomb._writing.unique_names import UniqueNames
from bibcomb.meaning import concatenate

WROTE_MONTH = repair(
    "undefined-macro",
    "changed $macro to $new, the macro that every style defines for that month",
    effect=Effect.READING,
)
BRACED_MACRO = repair(
    "undefined-macro",
    "put $macro in braces, as no @string defines it",
    "if another file or the style defines it, take the braces off again",
    Effect.PRINT,
)
WROTE_OUT = repair(
    "undefined-macro",
    "wrote $macro out in its own definition, where BibTeX reads it as nothing",
    effect=Effect.PRINT,
)
MATCHED_CASE = repair(
    "undefined-macro", "changed $macro to $new, as a tool tells the two apart by their letter case"
)
MOVED_UP = repair(
    "macro-used-early", "moved the @string for $macro above this, its first use", "", Effect.PRINT
)
DEFINED_EARLY = repair(
    "macro-used-early", "defined $macro above this, its first use, as well", "", Effect.PRINT
)
RENAMED_MACRO = repair(
    "odd-name", "renamed the macro $macro to $new, which $tools can hold", "", Effect.PRINT
)
UNDEFINED_STAYS = unsafe_edit(
    "undefined-macro",
    "left the macro $macro$uses: no @string here defines it, but the style or another file may",
    "if it is text, put it in braces",
    "does that",
)
EARLY_USE_STAYS = unsafe_edit(
    "macro-used-early",
    "left the macro $macro$uses, which only a later file defines",
    "list that file first, here and in the document",
    "defines it in this file too",
)
ODD_NAME_STAYS = unsafe_edit(
    "odd-name",
    "left the macro name $macro, which only some of the tools can hold, as other files may use it",
    "rename it wherever it is used",
    "renames it in these files",
)


class Use(NamedTuple):
    """A macro in a value. `field` is empty outside an entry."""

    file: File
    block: Block
    field: str
    value: Value
    part: Part

    @property
    def place(self) -> tuple[int, str | None, str | None]:
        key = self.block.key if type(self.block) is Entry else None
        return self.part.span.start, key, self.field or None


class MacroPlanner:
    """Reads the files' macros in order, as a tool does, and plans an edit for each faulty use."""

    def __init__(self, survey: Survey, unsafe: bool) -> None:
        self._survey, self._targets, self._unsafe = survey, survey.targets, unsafe
        self._fold = survey.targets.home.fold_macro
        self._definitions = [(f, each) for f in survey.files for each in f.document.strings]
        self._first = {self._fold(d.name): (file, d) for file, d in reversed(self._definitions)}
        self._macros = Macros(survey.targets.home, survey.targets.limits, {})
        self._macros.room = sys.maxsize  # the survey has expanded all this within the limits
        self._new_names: dict[str, str] = {}
        self._spellings = {name: name for name in survey.targets.home.macros}
        self._unknown: set[str] = set()  # macros whose text needs one that is left undefined
        self._early: dict[str, tuple[Use, str]] = {}  # the first use of each, and its text
        self._left: dict[tuple[File, str], tuple[Use, Problem]] = {}
        self._uses_left = Counter[tuple[File, str]]()

    def plan(self) -> None:
        if not any(file.suspects for file in self._survey.files) and not self._has_clash():
            return
        self._rename()
        self._macros.foresee(definition for _, definition in self._definitions)
        for file in self._survey.files:
            for block in file.document.blocks:
                if type(block) is StringDef:
                    self._define(file, block)
                elif block.span.start in file.suspects or self._new_names or self._unknown:
                    self._visit(file, block)
        for name, (use, _) in [*self._early.items()]:
            home, definition = self._first[name]
            if any(value.span.start in home.unknown_values for value in values_of(definition)):
                use.file.unknown_values.add(use.value.span.start)
                del self._early[name]
        for place, (use, problem) in self._left.items():
            uses = f" ({count} uses)" if (count := self._uses_left[place]) > 1 else ""
            use.file.patch.leave(problem, *use.place, macro=quote(use.part.text), uses=uses)

    def _define(self, file: File, definition: StringDef) -> None:
        name = self._fold(definition.name)
        self._macros.reach(name)
        self._visit(file, definition)
        if definition.value and definition.value.span.start in file.unknown_values:
            self._unknown.add(name)
        else:
            self._unknown.discard(name)
        if name:
            self._macros.define(definition)
            self._spellings[name] = definition.name
        if name in self._new_names and file.may_edit(definition):
            file.plan.macro_names[definition.span.start] = self._new_names[name]

    def _visit(self, file: File, block: Block) -> None:
        fold = self._targets.home.fold_name
        names = [fold(field.name) for field in block.fields] if type(block) is Entry else [""]
        for name, value in zip(names, values_of(block), strict=False):
            for part in value.parts:
                if part.kind == "macro" and file.may_edit(block):
                    self._plan_use(Use(file, block, name, value, part))

    def _plan_use(self, use: Use) -> None:
        file, block, field, value, part = use
        name, complaints = self._fold(part.text), list[Complaint]()
        text = self._macros.expand(Value((part,), part.text, part.span), concatenate, complaints)
        problem = complaints[0][0] if complaints else None
        is_own = type(block) is StringDef and self._fold(block.name) == name
        if name in self._unknown:
            file.unknown_values.add(value.span.start)
        if name in self._new_names:
            self._write_macro(use, self._new_names[name])
        if problem is USED_EARLY and not is_own:
            if self._unsafe or self._first[name][0] is file:
                self._early.setdefault(name, (use, text))
            else:
                self._leave(use, EARLY_USE_STAYS)
        elif problem is None and not is_own:
            self._match_case(use, self._spellings[name])
        elif field.endswith("month") and (month := month_macro(part.text)):
            self._write_macro(use, month)
            file.patch.report(WROTE_MONTH, *use.place, macro=quote(part.text), new=quote(month))
        elif self._unsafe or (problem in (None, USES_ITSELF) and name not in self._unknown):
            file.plan.parts[part.span.start] = part.text if problem else text
            done = BRACED_MACRO if problem else WROTE_OUT
            file.patch.report(done, *use.place, macro=quote(part.text))
        else:
            self._leave(use, UNDEFINED_STAYS)

    def _write_macro(self, use: Use, name: str) -> None:
        use.file.plan.macros[use.part.span.start] = name

    def _match_case(self, use: Use, defined: str) -> None:
        used = use.part.text
        if used == defined or self._fold(used) in self._new_names:
            return
        if any(
            each.fold_macro(used) != each.fold_macro(defined) for each in self._targets.dialects
        ):
            self._write_macro(use, defined)
            use.file.patch.report(MATCHED_CASE, *use.place, macro=quote(used), new=quote(defined))

    def _leave(self, use: Use, problem: Problem) -> None:
        place = use.file, self._fold(use.part.text)
        self._left.setdefault(place, (use, problem))
        self._uses_left[place] += 1
        use.file.unknown_values.add(use.value.span.start)

    def _identity(self, name: str) -> str:
        """What two macro names have in common if any tool takes them for the same."""
        for dialect in self._targets.everyone:
            name = dialect.fold_macro(name)
        return name

    def _has_clash(self) -> bool:
        return len({*map(self._identity, self._first)}) < len(self._first)

    def _rename(self) -> None:
        targets = self._targets
        namer = UniqueNames([*targets.home.macros, *self._first], self._identity)
        owners: dict[str, str] = {}
        for name, (file, definition) in reversed(self._first.items()):
            start, written = definition.span.start, definition.name
            is_held = not name or start not in file.suspects or targets.holds_macro(written)
            if is_held and owners.setdefault(self._identity(name), name) == name:
                continue
            if not file.may_edit(definition):
                continue
            may_be_used = any(targets.holds_macro(written, each) for each in targets.dialects)
            if not may_be_used or file.patch.allows(ODD_NAME_STAYS, start, macro=quote(written)):
                new = namer.claim(targets.respell(written, targets.holds_macro))
                self._new_names[name] = new
                file.patch.report(RENAMED_MACRO, start, macro=quote(written), new=quote(new))

    def move_definitions(self) -> None:
        """Define each macro before its first use. This follows the round's other edits.

        A definition moves if it needs nothing else. Otherwise its text is given ahead of it.
        """
        for name, (use, text) in self._early.items():
            (home, definition), patch = self._first[name], use.file.patch
            has_macros = any(p.kind == "macro" for v in values_of(definition) for p in v.parts)
            if not home.may_edit(definition):
                continue
            if has_macros or home is not use.file or definition.span.start in patch.mended_blocks:
                spelling = self._new_names.get(name, definition.name)
                done, line = DEFINED_EARLY, f"@string{{{spelling} = {{{balanced(text)}}}}}"
            else:
                done, line = MOVED_UP, definition.text
                patch.delete(definition.span)
            patch.insert_above(use.block.span.start, [line])
            patch.report(done, *use.place, macro=quote(use.part.text))
