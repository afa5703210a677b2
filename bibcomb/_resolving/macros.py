"""Expanding values: the table of `@string` macros, and the bounds on what they may grow to."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from attrs import evolve

from bibcomb._core.diagnostics import Problem, Severity, quote
from bibcomb._core.limits import LimitError, Limits, exceeded
from bibcomb._core.nodes import Block, Part, StringDef, Value
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect

_DEFINE = "put the text in braces, or define it with @string"
_NOT_DEFINED = Problem("undefined-macro", "$macro is not a defined @string", _DEFINE)
_UNDEFINED = {
    "empty": Problem(
        "undefined-macro",
        "$macro is not a defined @string, so $tool reads it as nothing",
        _DEFINE,
        Severity.WARNING,
    ),
    "name": Problem(
        "undefined-macro",
        "$macro is not a defined @string, so $tool reads it as that text",
        _DEFINE,
        Severity.WARNING,
    ),
    "error": _NOT_DEFINED,
    "error-if-used": _NOT_DEFINED,
}
USED_EARLY = Problem(
    "macro-used-early",
    "$macro is used before its @string, and is read as defined there",
    "move the @string above its first use",
    Severity.WARNING,
)
USES_ITSELF = Problem(
    "undefined-macro",
    "$macro is used in its own definition, where $tool reads it as nothing",
    "give the new @string another name",
    Severity.WARNING,
)
CIRCULAR = Problem(
    "macro-cycle",
    "$macro cannot be expanded, because an @string that it needs is defined in terms of itself",
    "give the new @string another name",
)
SUPERSEDED = Problem(
    "repeated-macro",
    "this @string is defined again further on, and $tool uses that later text everywhere",
    "give one of the two another name",
    Severity.WARNING,
)

Complaint = tuple[Problem, Part]


def _written(value: Value) -> list[tuple[bool, str]]:
    """The value's pieces, whichever delimiters they have."""
    return [(part.kind == "macro", part.text) for part in value.parts]


class Overflow(Exception):
    """A limit was passed. The arguments are its name, and what passed it."""

    def at(self, block: Block, source: Source, limits: Limits) -> LimitError:
        """The error to raise, now that the place is known."""
        name, what = self.args
        return exceeded(limits, name, what, source, block.span.start)


class Macros:
    """The macros as they stand at one point of the reading."""

    def __init__(self, dialect: Dialect, limits: Limits, strings: Mapping[str, str]) -> None:
        pairs = strings.items() if isinstance(strings, Mapping) else [(None, None)]
        if not all(isinstance(name, str) and isinstance(text, str) for name, text in pairs):
            raise TypeError("strings must map each macro's name to its text, both as str")
        self._dialect, self._limits, self._fold = dialect, limits, dialect.fold_macro
        self.defined = {self._fold(name): text for name, text in strings.items()}
        self._table = {**dialect.macros, **self.defined}
        self._to_come: dict[str, Value] = {}
        self._foreseen: dict[str, str] = {}
        self.room = limits.value_size
        self._last_holds = dialect.repeated_macros == "last"
        # For each macro, the error that awaits its first use, and the pieces that it is made of.
        self._faults: dict[str, Problem] = {}
        self._pieces: dict[str, tuple[str, ...]] = {}

    def allow_for(self, characters: int) -> None:
        """More input has arrived, so there is room for more output."""
        self.room += self._limits.expansion * characters

    def foresee(self, definitions: Iterable[StringDef]) -> None:
        """Learn of definitions further on, for a dialect that lets a use come first."""
        for definition in definitions:
            if definition.value is None:
                continue
            name = self._fold(definition.name)
            if self._last_holds:
                self._to_come[name] = definition.value
                self._table.pop(name, None)
            else:
                self._to_come.setdefault(name, definition.value)

    def reach(self, name: str) -> None:
        """The definition of this macro is being read, so it is no longer one to come."""
        if not self._last_holds:
            self._to_come.pop(name, None)

    def define(self, definition: StringDef) -> list[Complaint]:
        name, complaints = self._fold(definition.name), list[Complaint]()
        self.reach(name)
        if (value := definition.value) is None:
            text = name  # BibTeX's stand-in until it has read a value
        elif name in self._to_come:  # the file's last definition holds, wherever it stands
            self.defined[name] = self._look_ahead(name)
            differs = _written(value) != _written(self._to_come[name])
            return [(SUPERSEDED, part) for part in value.parts[:1] if differs]
        else:
            hidden = None if self._dialect.macros_see_themselves else name
            text = self.expand(value, self._dialect.spacing.macro, complaints, hidden)
            self._remember(name, value)
        self._table[name] = self.defined[name] = text
        return [each for each in complaints if name not in self._faults]

    def pieces(self, value: Value) -> tuple[str, ...]:
        """Each distinct piece of text in a value that has been expanded, and in its macros."""
        found: list[str] = []
        for part in value.parts:
            is_macro = part.kind == "macro"
            found += self._pieces.get(self._fold(part.text), ()) if is_macro else [part.text]
        return tuple(dict.fromkeys(found))

    def _remember(self, name: str, value: Value) -> None:
        """Keep what is needed of a definition that the tool only checks where it is used."""
        if self._dialect.judges.piece:
            self._pieces[name] = self.pieces(value)
        if self._dialect.undefined_macros == "error-if-used":
            faults = [self._fault(part) for part in value.parts if part.kind == "macro"]
            self._faults.pop(name, None)
            if fault := next(filter(None, faults), None):
                self._faults[name] = fault

    def _fault(self, part: Part) -> Problem | None:
        name = self._fold(part.text)
        if name in self._table or name in self._foreseen:
            return self._faults.get(name)
        if name in self._to_come:
            return CIRCULAR if self._last_holds else None
        message = f"$macro is made from {quote(part.text)}, which is not a defined @string"
        return evolve(_NOT_DEFINED, message=message)

    def expand(
        self,
        value: Value,
        join: Callable[..., str],
        complaints: list[Complaint],
        hidden: str | None = None,
    ) -> str:
        pieces = []
        for part in value.parts:
            if part.kind != "macro":
                pieces.append(self._literal(part))
                continue
            if (name := self._fold(part.text)) == hidden:
                complaints.append((USES_ITSELF, part))
            elif name in self._table:
                pieces.append(self._table[name])
            elif name in self._to_come:
                if not self._last_holds:
                    complaints.append((USED_EARLY, part))
                pieces.append(self._look_ahead(name))
            else:
                complaints.append((_UNDEFINED[self._dialect.undefined_macros], part))
                pieces.append(self._undefined(part))
            if name in self._faults:
                complaints.append((self._faults[name], part))
        return self._join(pieces, join)

    def _literal(self, part: Part) -> str:
        if part.kind == "number" and self._dialect.numeric_macros:
            return self._table.get(part.text, part.text)
        return self._dialect.spacing.literal(part.text)

    def _undefined(self, part: Part) -> str:
        return self._literal(part) if self._dialect.undefined_macros == "name" else ""

    def _join(self, pieces: list[str], join: Callable[..., str]) -> str:
        self.spend(sum(map(len, pieces)), one_value=True)
        return join(*pieces)

    def spend(self, size: int, one_value: bool = False) -> None:
        if one_value and size > self._limits.value_size:
            raise Overflow("value_size", "the size of this value")
        self.room -= size
        if self.room < 0:
            raise Overflow("expansion", "the growth of all values through @string macros")

    def _look_ahead(self, wanted: str) -> str:
        """A later definition's text. Those that it needs are done first, without recursion."""
        known, stack, started = self._foreseen, [wanted], set[str]()
        while stack:
            name = stack[-1]
            if name in known:
                stack.pop()
                continue
            parts = self._to_come[name].parts
            if name not in started:
                started.add(name)
                needs = [self._fold(part.text) for part in parts if part.kind == "macro"]
                stack += [n for n in needs if n in self._to_come and n not in started]
            else:
                pieces = [self._foreseen_piece(part) for part in parts]
                self._remember(name, self._to_come[name])
                known[name] = self._join(pieces, self._dialect.spacing.macro)
        return known[wanted]

    def _foreseen_piece(self, part: Part) -> str:
        if part.kind != "macro":
            return self._literal(part)
        name = self._fold(part.text)
        return self._table.get(name, self._foreseen.get(name, self._undefined(part)))
