"""Each use of a macro comes to mean for every tool what it means in the home dialect."""

from __future__ import annotations

import sys
from typing import NamedTuple

from bibcomb._core.diagnostics import quote
from bibcomb._core.nodes import Block, Entry, Part, StringDef, Value
from bibcomb._fixing.patch import Patch, Plan, repair
from bibcomb._fixing.targets import Survey
from bibcomb._fixing.text import balanced
from bibcomb._loading.document import limits_of
from bibcomb._resolving.macros import USED_EARLY, USES_ITSELF, Complaint, Macros
from bibcomb._writing.rereading import values_of
from bibcomb._writing.unique_names import UniqueNames
from bibcomb.meaning import concatenate

BRACED_MACRO = repair(
    "undefined-macro",
    "put $macro in braces, as no @string defines it",
    "if another file or the style defines it, take the braces off again",
)
WROTE_OUT = repair(
    "undefined-macro", "wrote $macro out in its own definition, where BibTeX reads it as nothing"
)
MOVED_UP = repair("macro-used-early", "moved the @string for $macro above this, its first use")
DEFINED_EARLY = repair("macro-used-early", "defined $macro above this, its first use, as well")
RENAMED_MACRO = repair("odd-name", "renamed the macro $macro to $new, which both tools can hold")


class EarlyUse(NamedTuple):
    block: Block
    part: Part
    text: str


def plan_macros(survey: Survey, plan: Plan, patch: Patch) -> dict[str, EarlyUse]:
    """Returns the first use of each macro that is defined only later."""
    document = survey.document
    fold = document.dialect.fold_macro
    _rename(survey, plan, patch)
    macros = Macros(document.dialect, limits_of(document), {})
    macros.room = sys.maxsize  # the survey has expanded all this within the limits
    macros.foresee(document.strings)
    early: dict[str, EarlyUse] = {}
    for block in document.blocks:
        if type(block) is Entry and not (plan.macro_names or block.span.start in survey.suspects):
            continue
        own = fold(block.name) if type(block) is StringDef else None
        if own is not None:
            macros.reach(own)
        for value in values_of(block):
            for part in (part for part in value.parts if part.kind == "macro"):
                name, complaints = fold(part.text), list[Complaint]()
                text = macros.expand(Value((part,), part.text, part.span), concatenate, complaints)
                problem = complaints[0][0] if complaints else None
                if name == own:
                    text = part.text if problem else text
                    problem = problem or USES_ITSELF
                if problem is USED_EARLY and name != own:
                    early.setdefault(name, EarlyUse(block, part, text))
                elif problem:
                    plan.parts[part.span.start] = text
                    done = WROTE_OUT if problem is USES_ITSELF else BRACED_MACRO
                    if value.span.start not in plan.values:
                        key = block.key if type(block) is Entry else None
                        patch.report(done, part.span.start, key, macro=quote(part.text))
                if name in plan.macro_names:
                    plan.blocks.add(block.span.start)
        if type(block) is StringDef and block.name:
            macros.define(block)
    return early


def _rename(survey: Survey, plan: Plan, patch: Patch) -> None:
    targets, definitions = survey.targets, survey.document.strings
    fold = targets.home.fold_macro

    def identity(name: str) -> str:
        for dialect in targets.everyone:
            name = dialect.fold_macro(name)
        return name

    namer = UniqueNames(
        {*map(identity, [*targets.home.macros, *(d.name for d in definitions)])}, identity
    )
    owners: dict[str, str] = {}
    for definition in definitions:
        if not (name := fold(definition.name)) or name in plan.macro_names:
            continue
        is_held = definition.span.start not in survey.suspects or targets.holds_macro(
            definition.name
        )
        if not is_held or owners.setdefault(identity(name), name) != name:
            new = namer.claim(targets.respell(definition.name, targets.holds_macro))
            plan.macro_names[name] = new
            details = {"macro": quote(definition.name), "new": quote(new)}
            patch.report(RENAMED_MACRO, definition.span.start, None, None, **details)


def move_definitions(early: dict[str, EarlyUse], survey: Survey, plan: Plan, patch: Patch) -> None:
    """A definition moves if it needs nothing else. Otherwise its text is given ahead of it."""
    fold = survey.targets.home.fold_macro
    first = {fold(each.name): each for each in reversed(survey.document.strings)}
    for name, (block, part, text) in early.items():
        definition = first[name]
        start, end = definition.span
        kinds = {part.kind for value in values_of(definition) for part in value.parts}
        if "macro" in kinds or start in patch.mended_blocks:
            spelling = plan.macro_names.get(name, definition.name)
            problem, line = DEFINED_EARLY, f"@string{{{spelling} = {{{balanced(text)}}}}}"
        else:
            problem, line = MOVED_UP, definition.text
            starts_line = patch.text[start - 1] in "\r\n"
            has_line = starts_line and patch.text.startswith(patch.newline, end)
            patch.replace(start, end + len(patch.newline) * has_line, "")
        patch.insert_above(block.span.start, [line])
        patch.report(problem, part.span.start, macro=quote(part.text))
