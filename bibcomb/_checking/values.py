"""Checking names, dates and lists with the refiners of the dialect and of the usual tools."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cache
from typing import Any, NamedTuple

from attrs import evolve

from bibcomb._checking.backends import backends_of, models_of, usual_tools
from bibcomb._core.diagnostics import Diagnostic, ParseError, Problem, Severity, has_errors, quote
from bibcomb._core.kinds import Kind
from bibcomb._core.limits import LimitError
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import DEFAULT_DIALECT, get_dialect
from bibcomb._resolving.data_model import synonym
from bibcomb._resolving.places import diagnose, origins_of, relocate
from bibcomb._resolving.record import Record, kind_of
from bibcomb.refiners._annotations.fields import split_annotation_field
from bibcomb.refiners._annotations.grammar import annotations
from bibcomb.refiners._dates.legacy import legacy_problems

BAD_VALUE = Problem("bad-value", "cannot read $value: $reason")

_IS_A_GUESS = re.compile(" is read as (?!.*, but )")
_REFINER_NAMES: dict[Kind | None, str] = {
    Kind.NAMES: "names",
    Kind.DATE: "date",
    Kind.RANGES: "ranges",
    Kind.LITERALS: "literals",
}


class _Refined(NamedTuple):
    value: Any  # None if the refiner rejects the text
    diagnostics: tuple[Diagnostic, ...]


class ValueChecker:
    """Refines the values of one bibliography. They recur, so each is refined once."""

    def __init__(self, dialect: Dialect, read_fields: Collection[str]) -> None:
        self._dialect, self._read_fields = dialect, read_fields
        self._forgiving = get_dialect(DEFAULT_DIALECT)
        self._tools = usual_tools()
        self._reads_annotations = any(each.reads_annotations for each in backends_of(dialect))
        # A dialect with its own way to date an entry has judged the dates while reading.
        self._kinds = _REFINER_NAMES.keys() - (
            {Kind.DATE} if dialect.refiners.entry_date else set()
        )
        # Any other tool that does not feed LaTeX takes the year and the month for mere text.
        self._checks_years = Kind.DATE in self._kinds and dialect.feeds_latex
        self._diagnostics = cache(self._diagnose)
        self._refined = cache(_refine)
        self._legacy_problems = cache(legacy_problems)

    def problems(self, record: Record, told: Collection[str]) -> Iterator[Diagnostic]:
        """The faults of the record's own values, less the `told` fields, which reading rejected."""
        own = record.keys() - origins_of(record).keys()
        refiners = self._dialect.refiners.fields
        for name in own:
            value = record[name]
            found: tuple[Diagnostic, ...] = ()
            if not value or name in told:
                continue
            if refiner := refiners.get(name) or refiners.get(synonym(name) or ""):
                found = self._refined(refiner, value).diagnostics
            elif self._reads_annotations and split_annotation_field(name):
                found = _as_warnings(self._refined(annotations, value).diagnostics)
            elif name in self._read_fields and (kind := kind_of(record, name)) in self._kinds:
                found = self._diagnostics(name, kind, value)
            yield from (relocate(record, each, name) for each in found)
        has_date = "date" in record and "date" in self._read_fields
        if self._checks_years and record.get("year") and not has_date:
            parts = record["year"], record.get("month", ""), record.get("day", "")
            for name, problem in self._legacy_problems(*parts):
                if name in own and name not in told:
                    yield diagnose(record, problem, name)

    def _diagnose(self, name: str, kind: Kind | None, value: str) -> tuple[Diagnostic, ...]:
        own = _refine_as(self._dialect, kind, value)
        if kind is Kind.RANGES:  # No tool loses anything here: it prints the text as it stands.
            return _as_warnings(own.diagnostics)
        if self._dialect.errors == "collect":
            tools = [tool for tool in self._tools if name in models_of(tool)[0].fields]
            return _with_verdicts(own, kind, {t.tool: _refine_as(t, kind, value) for t in tools})
        if kind is Kind.NAMES and not own.diagnostics:
            return self._about_what_was_meant(own, _refine_as(self._forgiving, kind, value))
        return own.diagnostics

    def _about_what_was_meant(self, own: _Refined, meant: _Refined) -> tuple[Diagnostic, ...]:
        """The forgiving refiner's doubts, about names that the tool takes without a word."""
        doubts = _as_warnings(meant.diagnostics)
        if meant.value is None or meant.value == own.value:
            return doubts
        tail = f" by {self._forgiving.name}, but not by {self._dialect.tool}"
        return tuple(
            evolve(each, message=each.message + tail) if _IS_A_GUESS.search(each.message) else each
            for each in doubts
        )


def _with_verdicts(
    own: _Refined, kind: Kind | None, by_tool: dict[str, _Refined]
) -> tuple[Diagnostic, ...]:
    """What a forgiving dialect says of a value, given what the real tools do with it."""
    refusing = {tool: each for tool, each in by_tool.items() if has_errors(each.diagnostics)}
    if own.diagnostics:
        # Only a bad name makes a tool fail. Of any other value, it warns and goes on.
        return own.diagnostics if refusing and kind is Kind.NAMES else _as_warnings(own.diagnostics)
    for tool, refined in refusing.items():
        first = refined.diagnostics[0]
        verb, hint = (
            ("drops", f"write {own.value}") if kind is Kind.DATE else ("refuses", first.hint)
        )
        return _as_warnings(
            [evolve(first, message=f"{tool} {verb} it: {first.message}", hint=hint)]
        )
    return ()


def _refine_as(dialect: Dialect, kind: Kind | None, value: str) -> _Refined:
    return _refine(getattr(dialect.refiners, _REFINER_NAMES[kind]), value)


def _refine(refiner: Callable[[str], object], value: str) -> _Refined:
    try:
        refined = refiner(value)
    except LimitError:
        raise
    except ParseError as error:
        return _Refined(None, error.diagnostics)
    except ValueError as error:  # as from `int`, where a user gives that as a refiner
        return _Refined(
            None, (Source(value).diagnose(BAD_VALUE, 0, value=quote(value), reason=error),)
        )
    return _Refined(refined, tuple(getattr(refined, "diagnostics", ())))


def _as_warnings(found: Collection[Diagnostic]) -> tuple[Diagnostic, ...]:
    return tuple(evolve(each, severity=Severity.WARNING) for each in found)
