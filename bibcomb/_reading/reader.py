"""Runs a dialect's grammar over a text: by pattern where that works, else step by step."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter
from typing import Any, NamedTuple

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, quote
from bibcomb._core.limits import Limits, enforcing
from bibcomb._core.nodes import (
    Block,
    DraftEntry,
    DraftInvalid,
    DraftJunk,
    Entry,
    Field,
    Invalid,
    Junk,
    Span,
)
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect, key_identity
from bibcomb.combinators._bracket_cache import BracketCache
from bibcomb.combinators._expressions.nesting import THOROUGH_DEPTH
from bibcomb.combinators._expressions.terminals import ShortText
from bibcomb.combinators._grammar import patterns_of
from bibcomb.combinators._losses import check_match
from bibcomb.combinators._marks import Halt, Note, Token, flatten, make_item, token
from bibcomb.combinators._patterns.shapes import EntryShape, Shape

UNEXPECTED = Problem("unexpected-text", "$tool cannot read $found here$expected")
ABANDONED = Problem(
    "repeated-key",
    "the key $key was used before, so $tool skips this entry",
    "give one of the two entries another key",
)
PAST_HORIZON = Problem(
    "ignored-last-line",
    "$tool never reads this: it stops after the first item that ends on the file's last line",
    "start each item on a line of its own",
    Severity.WARNING,
)

# After this many damaged items in a row, the next is not tried with the patterns first.
_DAMAGED_RUN = 3
_new = tuple.__new__  # a third of the time of a named tuple's own constructor
_start_of = attrgetter("span.start")


class Reading(NamedTuple):
    source: Source
    blocks: Sequence[Block]
    diagnostics: Sequence[Diagnostic]


class _NeedsMore(Exception):
    """What comes next depends on text that has not arrived yet."""


class Reader:
    """Reads one text. `keys` holds the keys of earlier texts, for a tool that minds them early.

    If more text is to follow, `settled` is the offset up to which that cannot change the reading.
    Patterns are compiled when that seems to pay, unless `use_patterns` says always or never.
    """

    def __init__(
        self,
        source: Source,
        dialect: Dialect,
        limits: Limits,
        keys: set[str] | None = None,
        settled: int | None = None,
        use_patterns: bool | None = None,
    ) -> None:
        self._source, self._text, self._dialect, self._limits = source, source.text, dialect, limits
        self._grammar, self._patterns = dialect.grammar, patterns_of(dialect.grammar)
        self._is_final = settled is None
        self._settled = len(source.text) if settled is None else settled
        # Patterns do not count brackets, so they cannot serve a limit that they might pass.
        fast = use_patterns is not False and limits.depth > THOROUGH_DEPTH + 1
        is_short = use_patterns is None and not self._patterns.are_worth_compiling(source.text)
        fast = fast and not is_short
        self._shapes = self._patterns.items_for(source.text) if fast else []
        self._scan = self._patterns.scanners if use_patterns and fast else self._patterns.by_steps
        self._cache = BracketCache(source, allows_patterns=fast)
        if is_short:
            self._text = self._cache.text = ShortText(source.text)
        self._keys = (set() if keys is None else keys) if self._abandons else None
        self._identity = key_identity(dialect)
        self._blocks: list[Block] = []
        self._diagnostics: list[Diagnostic] = []
        self._unrecognised_at = -1  # where the patterns have already been tried in vain
        self._damaged_in_a_row = 0
        self.position = 0

    @property
    def _abandons(self) -> bool:
        return self._dialect.repeated_keys == "abandon"

    def read(self, start: int = 0) -> Reading:
        """Read from `start` to the end, or as far as is settled. `position` tells how far."""
        horizon = self._grammar.horizon
        self._horizon = horizon(self._text) if horizon and self._is_final else len(self._text) + 1
        self.position = start
        try:
            with enforcing(self._limits), self._cache:
                while self.position < len(self._text):
                    if self._damaged_in_a_row >= _DAMAGED_RUN or not self._read_plain_items():
                        self._read_one()
        except _NeedsMore:
            pass
        return Reading(self._source, self._blocks, self._diagnostics)

    def _read_plain_items(self) -> bool:
        """The hot loop: items that patterns recognise, with plain junk between them."""
        shape = self._shapes[0] if self._shapes else None
        if not (isinstance(shape, EntryShape) and shape.is_lazy):
            return False
        text, add, keys, identity = self._text, self._blocks.append, self._keys, self._identity
        match_junk, match_entry = self._patterns.junk.regex.match, shape.regex.match
        type_group, key_group, other_shapes = shape.type_group, shape.key_group, self._shapes[1:]
        last_end = min(self._settled, self._horizon - 1)
        position = self.position
        while junk := match_junk(text, position):
            start = junk.end()
            block: Any
            if match := match_entry(text, start):
                end, block = match.end(), DraftEntry()
                block.type, block.key = match[type_group], match[key_group] or ""
                block._match, block._unfolder = match, shape
                block.__class__ = Entry
            elif start < len(text) and (recognised := self._recognise(start, other_shapes)):
                end, block = recognised
            else:
                break
            if end > last_end:
                break
            if keys is not None and type(block) is Entry:
                if (same := identity(block.key)) in keys:
                    break
                keys.add(same)
            if start > position:
                between = DraftJunk()
                between.text, between.span = junk[0], position
                between.__class__ = Junk
                add(between)
            add(block)
            position = end
        if position > self.position:
            self.position, self._damaged_in_a_row = position, 0
        return position == len(text)

    def _read_one(self) -> None:
        """Junk and the item after it, whatever they are like."""
        blocks: list[Block] = []
        found: list[Diagnostic] = []
        start = self._read_junk(blocks, found)
        end = stop = start
        if start < len(self._text):
            end, stop = self._read_item(start, blocks, found)
        if not self._is_final and (end > self._settled or self._awaits_closer()):
            raise _NeedsMore
        if self._keys is not None:
            self._keys.update(self._identity(b.key) for b in blocks if type(b) is Entry)
        if start < len(self._text) and stop >= self._horizon:
            self._pass_over(end, blocks, found)
            end = len(self._text)
        self._blocks += blocks
        self._diagnostics += found
        self._damaged_in_a_row = self._damaged_in_a_row + 1 if found else 0
        self.position = end

    def _awaits_closer(self) -> bool:
        # A closer further off than the longest value could not make a value of it.
        room = len(self._text) - self.position
        reached_end, self._cache.reached_end = self._cache.reached_end, False
        return reached_end and room < self._limits.value_size

    def _read_junk(self, blocks: list[Block], found: list[Diagnostic]) -> int:
        start, marks = self.position, list[object]()
        try:
            end = self._scan.junk(self._text, start, marks)
        except Halt as halt:
            if not self._is_final and start == 0:
                raise _NeedsMore from None  # an objection to the text as a whole must see it whole
            found.append(self._diagnose(halt.problem, halt.index))
            return self._skip(start, halt.index, blocks)
        if marks:
            self._report(marks, start, found)
        if end > start:
            blocks.append(self._text_block(Junk, start, end))
            return end
        return start

    def _text_block(self, kind: type[Junk | Invalid], start: int, end: int) -> Block:
        block = (DraftJunk if kind is Junk else DraftInvalid)()
        block.text, block.span = self._text[start:end], _new(Span, (start, end))
        block.__class__ = kind
        return block  # type: ignore[no-any-return]

    def _read_item(
        self, start: int, blocks: list[Block], found: list[Diagnostic]
    ) -> tuple[int, int]:
        """Returns where reading goes on, and where the item ended or its error lay."""
        may_be_plain = start != self._unrecognised_at and self._damaged_in_a_row < _DAMAGED_RUN
        if may_be_plain and (recognised := self._recognise(start, self._shapes)):
            end, block = recognised
            if not (type(block) is Entry and self._is_repeat(block.key)):
                blocks.append(block)
                return end, end
        marks, stop, error = self._step_through(start)
        if self._keys is not None and (key := token(marks, "key")) and self._is_repeat(key.text):
            found.append(self._diagnose(ABANDONED, key.span.start, key.text))
            return self._skip(start, key.span.end, blocks), key.span.end
        self._report(marks, start, found, error)
        span = _new(Span, (start, stop))
        if error is None:
            blocks.append(make_item(marks, self._text, span) or Junk(self._text[start:stop], span))
            return stop, stop
        if self._grammar.keeps_partial and (partial := make_item(marks, self._text, span, False)):
            blocks.append(partial)
            return self._skip(stop, stop, blocks, at_least=0), stop
        return self._skip(start, stop, blocks), stop

    def _is_repeat(self, key: str) -> bool:
        return self._keys is not None and self._identity(key) in self._keys

    def _recognise(self, start: int, shapes: list[Shape]) -> tuple[int, Block] | None:
        """The end of the item and its block, by the first of the patterns that matches."""
        for shape in shapes:
            match = shape.regex.match(self._text, start)
            if match and match.end() > start and (block := self._block_of(shape, match)):
                return match.end(), block
        self._unrecognised_at = start
        return None

    def _block_of(self, shape: Shape, match: re.Match[str]) -> Block | None:
        if not (isinstance(shape, EntryShape) and shape.is_lazy):
            return make_item(shape.marks(match), self._text, Span(*match.span()))
        entry = DraftEntry()
        entry.type, entry.key = match[shape.type_group], match[shape.key_group] or ""
        entry._match, entry._unfolder = match, shape
        entry.__class__ = Entry
        return entry  # type: ignore[no-any-return]

    def _step_through(self, start: int) -> tuple[list[object], int, Note | None]:
        may_switch = self._scan is self._patterns.by_steps and self._cache.allows_patterns
        if may_switch and self._patterns.are_scanners_worth_compiling():
            self._scan = self._patterns.scanners
        marks: list[object] = []
        try:
            end = self._scan.item(self._text, start, marks)
        except Halt as halt:
            stop = halt.index
            error = _new(Note, (halt.problem, _new(Span, (stop, stop))))
            return flatten(halt.marks, marks) if halt.marks else marks, stop, error
        if end > start:
            if self._patterns.needs_checking:
                check_match(None, marks)
            return marks, end, None
        # The grammar has no problem of its own for this, so find out what it expected.
        result = self._grammar.item.wrapped_fn(self._source.text, start)
        stop = max(result.furthest, start)
        signs = " or ".join(sorted(quote(sign) for sign in result.expected if len(sign) == 1))
        message = UNEXPECTED.message.replace("$expected", signs and f"; it expected {signs}")
        return [], stop, Note(Problem(UNEXPECTED.code, message), Span(stop, stop))

    def _skip(self, start: int, error: int, blocks: list[Block], at_least: int = 1) -> int:
        """Keep the text from `start` to where reading resumes as an invalid block."""
        if (end := self._scan.skip(self._text, error, [])) < error:
            end = error
        if end < start + at_least:
            end = max(self._scan.skip(self._text, start + 1, []), start + 1)
        if end > start:
            blocks.append(self._text_block(Invalid, start, end))
        return end

    def _pass_over(self, start: int, blocks: list[Block], found: list[Diagnostic]) -> None:
        if (at := self._text.find("@", start)) >= 0:
            found.append(self._diagnose(PAST_HORIZON, at))
        if start < len(self._text):
            blocks.append(self._text_block(Junk, start, len(self._text)))

    def _report(
        self, marks: list[object], start: int, found: list[Diagnostic], error: Note | None = None
    ) -> None:
        """Turn notes into diagnostics that know the entry and the field in which they stand."""
        key: str | None = None
        notes: list[Note] = []
        names: list[Field | Token] = []
        for mark in marks:
            if type(mark) is Note:
                notes.append(mark)
            elif type(mark) is Field or (type(mark) is Token and mark.role == "name"):
                names.append(mark)
            elif type(mark) is Token and mark.role == "key" and key is None:
                key = mark.text
        for problem, (offset, end) in [*notes, error] if error else notes:
            began, name = start, None
            if names and (count := bisect_right(names, offset, key=_start_of)):
                place = names[count - 1]
                name = place.name if isinstance(place, Field) else place.text
                began = _start_of(place) if "$field" in problem.message else start
            found.append(self._diagnose(problem, offset, key, name, began, end))

    def _diagnose(
        self,
        problem: Problem,
        offset: int,
        key: str | None = None,
        field: str | None = None,
        began: int | None = None,
        end: int = 0,
    ) -> Diagnostic:
        details: dict[str, object] = {"tool": self._dialect.tool}
        if "$line" in problem.message:
            details["line"] = self._source.locate(offset if began is None else began)[0]
        if "$text" in problem.message or "$text" in problem.hint:
            details["text"] = quote(self._text[offset : min(end, offset + 100)])
        field = field and self._dialect.fold_name(field)
        return self._source.diagnose(problem, offset, key, field, **details)
