"""Values with their macros expanded, and the `@string`s that cannot go even then."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from bibcomb._core.limits import exceeded
from bibcomb._core.nodes import Block, Entry, Preamble, Span, StringDef, Value
from bibcomb._reading.reader import Reading
from bibcomb._resolving.macros import USED_EARLY, Complaint, Macros, Overflow
from bibcomb._writing.rereading import Rereader, values_of


class MacroExpander:
    """Goes through a text's blocks, and knows the macros as they stand at each."""

    def __init__(self, reading: Reading, rereader: Rereader) -> None:
        self._reading, self._rereader = reading, rereader
        self._macros = Macros(rereader.dialect, rereader.limits, {})
        self._macros.allow_for(len(reading.source.text))
        definitions = [block for block in reading.blocks if type(block) is StringDef]
        if rereader.dialect.forward_macros:
            self._macros.foresee(definitions)
        self._compound = compound_macros(definitions, rereader)
        self._incomplete: set[str] = set()

    def text_of(self, macro: str) -> str:
        """What the macro, which is given by its folded name, was last defined as."""
        return self._macros.defined[macro]

    def blocks(self) -> Iterator[Block]:
        for block in self._reading.blocks:
            if type(block) is StringDef and block.name:
                self._define(block)
            yield block

    def expand(self, value: Value, block: Block) -> tuple[str, bool]:
        """The value's text, and whether that is all of it: no macro in it is undefined."""
        spacing, complaints = self._rereader.dialect.spacing, list[Complaint]()
        join = spacing.preamble if type(block) is Preamble else spacing.field
        try:
            text = self._macros.expand(value, join, complaints)
        except Overflow as overflow:
            raise overflow.at(block, self._reading.source, self._rereader.limits) from None
        return text, self._is_complete([value], complaints)

    def field(self, entry: Entry, name: str) -> str:
        """The text of the field that counts, or nothing."""
        value = self._rereader.value_named(entry, name)
        return self.expand(value, entry)[0] if value else ""

    def _define(self, definition: StringDef) -> None:
        try:
            complaints = self._macros.define(definition)
        except Overflow as overflow:
            raise overflow.at(definition, self._reading.source, self._rereader.limits) from None
        name = self._rereader.dialect.fold_macro(definition.name)
        if definition.value and self._is_complete([definition.value], complaints):
            self._incomplete.discard(name)
        else:
            self._incomplete.add(name)

    def _is_complete(self, values: list[Value], complaints: list[Complaint]) -> bool:
        fold = self._rereader.dialect.fold_macro
        return self._incomplete.isdisjoint(self._rereader.macros_in(values)) and all(
            problem is USED_EARLY and fold(part.text) not in self._compound
            for problem, part in complaints
        )


class MacroHistory:
    """What each macro of a text stands for, at any place in it."""

    def __init__(self, reading: Reading, rereader: Rereader) -> None:
        self._reading, self._rereader = reading, rereader

    @cached_property
    def _definitions(self) -> dict[str, list[tuple[int, str]]]:
        expander, found = MacroExpander(self._reading, self._rereader), defaultdict(list)
        for block in expander.blocks():
            if type(block) is StringDef and block.name:
                name = self._rereader.dialect.fold_macro(block.name)
                found[name].append((block.span.start, expander.text_of(name)))
        return found

    def _find(self, macro: str, offset: int) -> str | None:
        dialect = self._rereader.dialect
        definitions = self._definitions.get(name := dialect.fold_macro(macro), [])
        if count := bisect_left(definitions, (offset,)):
            return definitions[count - 1][1]
        is_foreseen = definitions and dialect.forward_macros and name not in dialect.macros
        return definitions[0][1] if is_foreseen else dialect.macros.get(name)

    def text(self, macro: str, offset: int) -> str:
        """The macro's text at this offset, or its name if it is undefined there."""
        text = self._find(macro, offset)
        return macro if text is None else text

    def expand(self, value: Value, offset: int) -> str:
        dialect, limits = self._rereader
        texts = {name: self._find(name, offset) for name in self._rereader.macros_in([value])}
        macros = Macros(dialect, limits, {name: t for name, t in texts.items() if t is not None})
        try:
            return macros.expand(value, dialect.spacing.field, [])
        except Overflow as overflow:
            name, what = overflow.args
            raise exceeded(limits, name, what, self._reading.source, offset) from None


def compound_macros(blocks: Iterable[Block], rereader: Rereader) -> set[str]:
    """The macros that are made of others. If one is used early, its text depends on the place."""
    return {
        rereader.dialect.fold_macro(block.name)
        for block in blocks
        if type(block) is StringDef and rereader.macros_in(values_of(block))
    }


def expand_values(reading: Reading, rereader: Rereader) -> dict[Span, str]:
    """The text of each value that can be written as one piece with nothing lost, by its span."""
    expander, spacing = MacroExpander(reading, rereader), rereader.dialect.spacing
    expanded = {}
    for block in expander.blocks():
        join = spacing.preamble if type(block) is Preamble else spacing.field
        for value in [] if type(block) is StringDef else values_of(block):
            if not value.parts or any(part.kind == "bare" for part in value.parts):
                continue
            text, is_complete = expander.expand(value, block)
            if is_complete and join(spacing.literal(text)) == text:
                expanded[value.span] = text
    return expanded


def needed_macros(
    blocks: Sequence[Block], values: Iterable[Value], unread: Iterable[str], rereader: Rereader
) -> set[str]:
    """The macros that these values use, or that any word of the unread texts may stand for."""
    fold = rereader.dialect.fold_macro
    uses: dict[str, list[str]] = {}
    for block in blocks:
        if type(block) is StringDef:
            uses.setdefault(fold(block.name), []).extend(rereader.macros_in(values_of(block)))
    waiting = rereader.macros_in(values)
    for text in unread:
        # Nothing tells where a name ends in such text, so each likely way is tried.
        for word in (r"""[^\s"#%'(),={}]+""", r"[^\s#(),={}]+", r"[\w.:-]+"):
            waiting += map(fold, re.findall(word, text))
    needed = set()
    while waiting:
        needed.add(name := waiting.pop())
        waiting += uses.pop(name, [])
    return needed
