"""Values that every tool's grammar takes, but that a tool fails on, drops or prints badly."""

from __future__ import annotations

import sys
from functools import cache

from bibcomb._checking.backends import models_of
from bibcomb._core.diagnostics import ParseError, Problem, quote
from bibcomb._core.kinds import Kind
from bibcomb._dialect.definition import Dialect
from bibcomb._fixing.names import NameMender
from bibcomb._fixing.patch import Effect, Repair, repair
from bibcomb._fixing.survey import Located, Survey, is_literal
from bibcomb._fixing.targets import UNSTORABLE, Targets, refined
from bibcomb._fixing.text import with_symbols
from bibcomb._resolving.data_model import field_kind, is_verbatim
from bibcomb._writing.splicing import spliced
from bibcomb.combinators import is_balanced
from bibcomb.refiners._dates.value import Date

_SYMBOL = r"wrote \symbol for a \char in $field, on which biber fails"
RESPELT_BRACE = repair("char-is-brace", _SYMBOL, effect=Effect.READING)
RESPELT_CHAR = repair("bad-character", _SYMBOL, effect=Effect.READING)
RESPELT_DATE = repair(
    "bad-date", "changed $old to $new in $field of $key, as $tool would lose it", "", Effect.PRINT
)
DATE_STAYS = Problem(
    "bad-date", "left $old in $field of $key, which $tool drops: $reason", "$advice"
).as_warning()
MERGED = repair(
    "repeated-field",
    "merged the repeated field $field of $key into the first, as a tool reads only one",
    effect=Effect.READING,
)


def _is_brace(code: int) -> bool:
    return code in map(ord, "{}")


def _crashes_biber(code: int) -> bool:
    return code > sys.maxunicode or 0xD800 <= code <= 0xDFFF or bool(UNSTORABLE.match(chr(code)))


class ValuePlanner:
    """Plans new values for fields. A field gets at most one in a round."""

    def __init__(self, targets: Targets, unsafe: bool, advice: bool) -> None:
        self._targets, self._advice = targets, advice
        self._names = NameMender(targets, unsafe)
        self._kind = cache(field_kind)
        self._date_readers = [
            dialect
            for dialect in targets.dialects
            if any("date" in model.fields for model in models_of(dialect))
        ]
        self._read_date = cache(lambda dialect, text: refined(dialect.refiners.date, text))

    def plan(self, survey: Survey) -> None:
        vetoes = [veto for dialect in self._targets.dialects for veto in dialect.vetoes]
        # A macro may bring a \char in from anywhere, but not from outside the files.
        has_char = any("\\char" in file.patch.text for file in survey.files)
        for each in survey.entries:
            for name, value in each.record.items():
                if has_char and "\\char" in value:
                    is_vetoed = any(v.trigger == "\\char" and v.judge(name, value) for v in vetoes)
                    self._respell_chars(each, name, is_vetoed)
                kind = self._kind(name)
                if kind is Kind.NAMES and self._names.needs_mending(value):
                    self._mend_names(each, name)
                elif kind is Kind.DATE and value:
                    self._mend_date(each, name, value)
                elif kind is Kind.KEYWORDS and each.entry.span.start in each.file.suspects:
                    self._merge_repeats(each, name)
                if self._advice:
                    self._follow_advice(each, name, value)

    def _respell_chars(self, each: Located, name: str, is_vetoed: bool) -> None:
        if each.may_replace(name) and (is_vetoed or not is_verbatim(name)):
            old = each.written(name)
            if (new := with_symbols(old, _is_brace if is_vetoed else _crashes_biber)) != old:
                done = RESPELT_BRACE if is_vetoed else RESPELT_CHAR
                each.file.patch.report(done, each.set_value(name, new), each.entry.key, name)

    def _mend_names(self, each: Located, name: str) -> None:
        if not each.may_replace(name):
            return
        text, notes = self._names.mend(written := each.written(name))
        if text != written:
            each.set_value(name, text)
        patch, place = each.file.patch, (each.field(name).value.span.start, each.entry.key, name)
        for problem, old, new in notes:
            if isinstance(problem, Repair):
                patch.report(problem, *place, old=quote(old, 60), new=quote(new, 60))
            else:
                patch.leave(problem, *place, old=quote(old, 60), new=quote(new, 60))

    def _mend_date(self, each: Located, name: str, value: str) -> None:
        meant = self._read_date(self._targets.home, value)
        loser = self._date_loser(value, meant)
        if loser is None or value.lower().startswith("xdata=") or not each.may_replace(name):
            return
        patch, key, tool, old = each.file.patch, each.entry.key, loser.tool, quote(value)
        if isinstance(meant, ParseError):
            why, at = meant.diagnostics[0], each.field(name).value.span.start
            details = {"reason": why.message, "advice": why.hint}
            patch.leave(DATE_STAYS, at, key, name, tool=tool, old=old, **details)
        elif meant.year is not None and self._date_loser(new := str(meant), meant) is None:
            at = each.set_value(name, new)
            patch.report(RESPELT_DATE, at, key, name, tool=tool, old=old, new=quote(new))

    def _date_loser(self, text: str, meant: Date | ParseError) -> Dialect | None:
        """The first target that refuses this date, or reads another."""
        for dialect in self._date_readers:
            read = self._read_date(dialect, text)
            if isinstance(read, ParseError) or (isinstance(meant, Date) and read != meant):
                return dialect
        return None

    def _merge_repeats(self, each: Located, name: str) -> None:
        """All the `keywords` fields of an entry count, so none may become a remark."""
        fields = each.file.fields_named(each.entry, name)
        if len({field.value.text for field in fields}) == 1 or not each.may_replace(name):
            return
        if any(field.value.span.start in each.file.unknown_values for field in fields):
            return
        try:
            merged = str(each.record.xsv(name))
        except ParseError:
            return
        each.set_value(name, merged)
        each.file.plan.merged.update(field.span.start for field in fields[1:])
        each.file.patch.report(MERGED, fields[0].span.start, each.entry.key, name)

    def _follow_advice(self, each: Located, name: str, value: str) -> None:
        from bibcomb._checking.advice import advice_on

        if not (advice_on(name, value, each.record.type) and is_balanced(value)):
            return
        # To write a value out would lose its macros.
        if not (each.may_replace(name) and is_literal(each.field(name).value)):
            return
        text, edits = each.written(name), []
        for problem, start, end, new, _ in advice_on(name, text, each.record.type):
            if new is not None:
                edits.append((start, end, new))
                done = repair(
                    problem.code, "changed $old to $new in $field of $key", "", Effect.READING
                )
                at = each.field(name).value.span.start + 1 + start
                details = {"old": quote(text[start:end], 60), "new": quote(new, 60)}
                each.file.patch.report(done, at, each.entry.key, name, **details)
        if edits:
            each.set_value(name, spliced(text, sorted(edits)))
