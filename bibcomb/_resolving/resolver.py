"""From blocks to records: macros expanded, and repeated fields and keys settled."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, quote
from bibcomb._core.limits import Limits
from bibcomb._core.nodes import Entry, Preamble, StringDef, Value
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect, key_identity
from bibcomb._reading.reader import Reading
from bibcomb._resolving.context import Commands, Context
from bibcomb._resolving.macros import Complaint, Macros, Overflow
from bibcomb._resolving.record import Record
from bibcomb.combinators._patterns.shapes import table_and_rows
from bibcomb.meaning import as_written

REPEATED_FIELD = Problem(
    "repeated-field",
    "the field $field is repeated in $key, and $tool keeps only the $kept one",
    "merge the values, or remove one of them",
    Severity.WARNING,
)
CUMULATED_FIELD = Problem(
    REPEATED_FIELD.code,
    "the field $field is repeated in $key: $tool counts the items of all, but BibTeX and biber "
    "keep only one",
    "merge the values into one field",
    Severity.WARNING,
)
REPEATED_KEY = Problem(
    "repeated-key",
    "the key $key was used before, and $tool keeps $kept",
    "give one of the two entries another key",
    Severity.WARNING,
)
_KEPT = {"last": "only this later entry", "all": "both entries, but finds only the first by key"}
_MEMO_SIZE = 2000  # values
_SHORT_VALUE, _LONG_VALUE = 12, 200  # characters


class Resolver:
    """Resolves one text after another. Later ones see the macros and keys of earlier ones."""

    def __init__(
        self,
        dialect: Dialect,
        limits: Limits,
        strings: Mapping[str, str] | None,
        commands: Commands | None = None,
    ) -> None:
        self._dialect, self._limits = dialect, limits
        self.macros = Macros(dialect, limits, strings or {})
        self.preambles: list[str] = []
        self._context = Context(
            dialect.refiners,
            dialect.declarations,
            self.preambles,
            commands,
            limits,
            macros=dict(dialect.macros),
        )
        self.diagnostics: list[Diagnostic] = []
        self._keys: set[str] = set()
        self._source = Source("")
        join, rewrite = dialect.spacing.field, dialect.spacing.literal
        self._join_literal: Callable[[str], str] = (
            join if rewrite is as_written else lambda text: join(rewrite(text))
        )
        self._is_suspect = bool((strings and dialect.vetoes) or dialect.judges.piece)
        self._own_problems = {problem.code: problem for problem in dialect.judges.problems}
        # The later values of the current entry's cumulative fields.
        self._repeats: dict[str, list[str]] = {}
        self._passed: set[tuple[str, str]] = set()
        # Names and values recur, so each is worked out, and held in memory, once.
        self._names: dict[str, str] = {}
        self._values: dict[str, str] = {}
        self._longest_memo, self._rows_since_clearing = _LONG_VALUE, 0

    def foresee(self, readings: Iterable[Reading]) -> None:
        if self._dialect.forward_macros or self._dialect.repeated_macros == "last":
            for reading in readings:
                self.macros.foresee(b for b in reading.blocks if type(b) is StringDef)

    def records(self, reading: Reading) -> Iterator[Record]:
        """The text's records. A dialect that keeps the last of a key gives the earlier ones too."""
        self._source = source = reading.source
        dialect, keys, names = self._dialect, self._keys, self._names
        identity, spell_key, context = key_identity(dialect), dialect.spell_key, self._context
        self.macros.allow_for(len(source.text))
        # A macro can carry a trigger from one text into the next, so this never goes back.
        self._is_suspect |= any(veto.trigger in source.text for veto in dialect.vetoes)
        for block in reading.blocks:
            try:
                if type(block) is Entry:
                    fields = self._fields(block)
                    if self._is_suspect:
                        self._judge(block, fields)
                    key = spell_key(block.key)
                    if (same := identity(key)) not in keys:
                        keys.add(same)
                    elif not self._keeps_repeat(block):
                        self._repeats = {}
                        continue
                    kind = names.get(block.type) or self._name(block.type)
                    record = Record._make(key, kind, fields, context, block, source)
                    if self._repeats:
                        record._repeats, self._repeats = self._repeats, {}
                    yield record
                elif type(block) is StringDef:
                    self._define(block)
                elif type(block) is Preamble:
                    self._add_preamble(block)
            except Overflow as overflow:
                raise overflow.at(block, source, self._limits) from None

    def _name(self, written: str) -> str:
        name = self._names[written] = self._dialect.fold_name(written)
        return name

    def _fields(self, entry: Entry) -> dict[str, str]:
        """The hot loop. It works on rows of text, and turns to the nodes only to report a fault."""
        table, rows = table_and_rows(entry)
        if table is None:
            return self._fields_by_nodes(entry)
        names, values, closers, macros = self._names, self._values, table.closers, self.macros
        join, longest, room = self._join_literal, self._limits.value_size, macros.room
        longest_memo = self._longest_memo
        fields: dict[str, str] = {}
        for name, written, more in rows:
            size = len(written)
            if size > longest_memo or (text := values.get(written)) is None:
                if not more and 0 < size <= longest and closers.get(written[0]) == written[-1]:
                    text = join(written[1:-1])
                elif (text := self._expand_if_sound(table.value(written))) is None:
                    break
                if size <= longest_memo:
                    values[written] = text
            fields[names.get(name) or self._name(name)] = text
        self._rows_since_clearing += len(rows)
        if len(values) > _MEMO_SIZE:
            self._clear_full_memo()
        macros.room = room  # the entry counts as a whole, whichever values were remembered
        if len(fields) < len(rows):
            return self._fields_by_nodes(entry)
        macros.spend(sum(map(len, fields.values())))
        return fields

    def _clear_full_memo(self) -> None:
        """If few values have recurred, remember only such as years and macros for a while."""
        few_recur = self._rows_since_clearing < _MEMO_SIZE * 1.5
        self._longest_memo = _SHORT_VALUE if few_recur else _LONG_VALUE
        self._rows_since_clearing = 0
        self._values.clear()

    def _expand_if_sound(self, value: Value | None) -> str | None:
        complaints: list[Complaint] = []
        if value is None:
            return None
        text = self.macros.expand(value, self._dialect.spacing.field, complaints)
        return None if complaints else text

    def _fields_by_nodes(self, entry: Entry) -> dict[str, str]:
        dialect = self._dialect
        fields: dict[str, str] = {}
        for field in entry.fields:
            name = self._names.get(field.name) or self._name(field.name)
            complaints: list[Complaint] = []
            text = self.macros.expand(field.value, dialect.spacing.field, complaints)
            if name in fields and name in dialect.cumulative_fields:
                self._repeats.setdefault(name, []).append(text)
                self._report(CUMULATED_FIELD, field.span.start, entry.key, name)
            elif name in fields:
                kept = dialect.repeated_fields
                self._report(REPEATED_FIELD, field.span.start, entry.key, name, kept=kept)
            if complaints:
                self._complain(complaints, entry.key, name)
            replaces = dialect.repeated_fields == "last" and name not in self._repeats
            if name not in fields or replaces:
                fields[name] = text
        return fields

    def _keeps_repeat(self, entry: Entry) -> bool:
        rule = self._dialect.repeated_keys
        if entry.key or rule != "all":  # a missing key has been reported as that
            kept = _KEPT.get(rule, "only the first entry")
            self._report(REPEATED_KEY, entry.key_span.start, entry.key, kept=kept)
        return rule in _KEPT

    def _define(self, definition: StringDef) -> None:
        if definition.name:
            self._complain(self.macros.define(definition))
            self._values.clear()
            self._passed.clear()

    def _add_preamble(self, preamble: Preamble) -> None:
        complaints: list[Complaint] = []
        text = self.macros.expand(preamble.value, self._dialect.spacing.preamble, complaints)
        self._complain(complaints)
        self.preambles.append(text)
        if (judge := self._dialect.judge_preamble) and (problem := judge(text)):
            self._report(problem, preamble.value.span.start)

    def _judge(self, entry: Entry, fields: dict[str, str]) -> None:
        objections = [
            (name, problem)
            for trigger, judge in self._dialect.vetoes
            for name, text in fields.items()
            if trigger in text and (problem := judge(name, text))
        ]
        if objections:
            places = {self._name(field.name): field.value.span.start for field in entry.fields}
            for name, problem in objections:
                self._report(problem, places[name], entry.key, name)
        if (judge_piece := self._dialect.judges.piece) and not self._rows_pass(entry, judge_piece):
            for field in entry.fields:
                name = self._name(field.name)
                verdicts = (judge_piece(name, piece) for piece in self.macros.pieces(field.value))
                if problem := next(filter(None, verdicts), None):
                    self._report(problem, field.value.span.start, entry.key, name)

    def _rows_pass(self, entry: Entry, judge: Callable[[str, str], Problem | None]) -> bool:
        """Whether every piece is seen to be sound, without building the entry's nodes."""
        table, rows = table_and_rows(entry)
        if table is None:
            return False
        for name, written, more in rows:
            if written and not more and table.closers.get(written[0]) == written[-1]:
                if judge(self._names[name], written[1:-1]):
                    return False
            elif (name, written) not in self._passed:
                value = table.value(written)
                if not value or any(judge(self._names[name], p) for p in self.macros.pieces(value)):
                    return False
                if len(self._passed) < _MEMO_SIZE:
                    self._passed.add((name, written))
        return True

    def _complain(
        self, complaints: list[Complaint], key: str | None = None, field: str | None = None
    ) -> None:
        for problem, part in complaints:
            self._report(problem, part.span.start, key, field, macro=quote(part.text))

    def _report(
        self,
        problem: Problem,
        offset: int,
        key: str | None = None,
        field: str | None = None,
        **details: object,
    ) -> None:
        details["tool"] = self._dialect.tool
        problem = self._own_problems.get(problem.code, problem)
        self.diagnostics.append(self._source.diagnose(problem, offset, key, field, **details))
