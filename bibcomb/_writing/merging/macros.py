"""The `@string`s of documents that are merged: copies are dropped, and clashes renamed."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, quote
from bibcomb._core.nodes import Block, Part, StringDef
from bibcomb._loading.document import Document, source_of
from bibcomb._writing.rereading import Rereader, values_of
from bibcomb._writing.splicing import Splice
from bibcomb._writing.unique_names import UniqueNames

RENAMED_MACRO = Problem(
    "merge-renamed-macro",
    "the @string $old has another text elsewhere, so this one and its uses are renamed to $new",
    severity=Severity.WARNING,
)


class MacroPlan(NamedTuple):
    """What becomes of one document. `copies` are the definitions that repeat earlier ones."""

    splices: list[Splice]
    copies: list[Block]
    diagnostics: list[Diagnostic]


class MacroMerger:
    """Gives each different definition a name of its own. Documents are planned in their order.

    A macro that a document uses without defining it is the last one of that name before it, as it
    is for a tool that reads the files together.
    """

    def __init__(self, docs: Sequence[Document]) -> None:
        self._docs, self._rereader = docs, Rereader.of(docs[0])
        self._dialect, self._fold = docs[0].dialect, docs[0].dialect.fold_macro
        self._names = UniqueNames((each.name for doc in docs for each in doc.strings), self._fold)
        self._by_meaning: dict[tuple[str, object], str] = {}
        self._in_use: set[str] = set()
        # For each name, the new name of its last definition in the documents so far.
        self._carried: dict[str, str] = {}
        self._used_in = cache(self._macros_used_in)

    def plan(self, number: int) -> MacroPlan:
        doc, plan = self._docs[number], MacroPlan([], [], [])
        own: dict[str, list[tuple[int, str]]] = defaultdict(list)
        definitions = [each for each in doc.strings if each.name]
        names = {self._fold(each.name) for each in definitions}
        new_name = partial(self._new_name, own, names)
        for definition in definitions:
            name = self._fold(definition.name)
            meaning = tuple(self._meaning(definition, new_name))
            if new := self._by_meaning.get((name, meaning)):
                plan.copies.append(definition)
            else:
                new = self._by_meaning[name, meaning] = self._name_for(definition, number, plan)
            sees_itself = self._dialect.macros_see_themselves
            own[name].append(
                (definition.span.end - 1 if sees_itself else definition.span.start, new)
            )
        carried = {name: found[-1][1] for name, found in own.items()}
        renamed = {name for name, found in own.items() if any(new != name for _, new in found)}
        if renamed := renamed | {name for name, new in self._carried.items() if new != name}:
            for part in self._macro_parts(doc):
                if (name := self._fold(part.text)) in renamed and (new := new_name(part)) != name:
                    plan.splices.append(Splice(*part.span, new or part.text))
        # A file of entries that redefines a month does so for itself.
        shared = carried.keys() - (self._dialect.macros if doc.entries else ())
        self._carried |= {name: carried[name] for name in shared}
        return plan

    def _new_name(self, own: dict[str, list[tuple[int, str]]], names: set[str], use: Part) -> str:
        """What a use of a macro must be called. Empty if its definition is yet to be planned."""
        definitions = own.get(name := self._fold(use.text), [])
        if count := bisect_left(definitions, (use.span.start,)):
            return definitions[count - 1][1]
        if self._dialect.forward_macros and name in names and name not in self._dialect.macros:
            return definitions[0][1] if definitions else ""
        return self._carried.get(name, name)

    def _meaning(self, definition: StringDef, new_name: partial[str]) -> Iterator[object]:
        spacing = self._dialect.spacing
        for part in definition.value.parts if definition.value else ():
            if self._rereader.is_macro(part):
                yield "macro", new_name(part) or id(part)
            else:
                yield spacing.macro(spacing.literal(part.text))

    def _name_for(self, definition: StringDef, number: int, plan: MacroPlan) -> str:
        doc, name = self._docs[number], self._fold(definition.name)
        later = range(number + 1, len(self._docs))
        hides_predefined = name in self._dialect.macros and doc.entries
        if name not in self._in_use and not (
            hides_predefined and any(name in self._used_in(other) for other in later)
        ):
            self._in_use.add(name)
            return name
        new = self._names.claim(definition.name)
        head_end = definition.value.span.start if definition.value else definition.span.end
        start = doc.dumps().rindex(definition.name, definition.span.start, head_end)
        plan.splices.append(Splice(start, start + len(definition.name), new))
        names = {"old": quote(definition.name), "new": quote(new)}
        plan.diagnostics.append(source_of(doc).diagnose(RENAMED_MACRO, start, None, None, **names))
        return new

    def _macro_parts(self, doc: Document) -> Iterator[Part]:
        values = (value for block in doc.blocks for value in values_of(block))
        return (part for value in values for part in value.parts if self._rereader.is_macro(part))

    def _macros_used_in(self, number: int) -> set[str]:
        return {self._fold(part.text) for part in self._macro_parts(self._docs[number])}
