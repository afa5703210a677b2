"""What the judges of several tools have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from bibcomb._core.diagnostics import Diagnostic, Problem
from bibcomb.meaning import Objection
from bibcomb.refiners._names.screening import may_be_refused

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record
    from bibcomb.refiners._names.value import Names

Fields = Mapping[str, str]
DateReader = Callable[[Fields, str], tuple[object, list[tuple[str, Problem]]]]
# For each key, the keys that its entry inherits from, each with the field that names it.
Parents = dict[str, list[tuple[str, str]]]

_DATE_UNITS = ("date", "year", "month", "day")


def retold(found: Diagnostic, record: Record, field: str, outcome: str = "") -> Objection:
    """A refiner's diagnostic as an objection to the field that it is about."""
    message = f"in the field $field of $key: $cause{outcome}"
    problem = Problem(found.code, message, "$cure", found.severity)
    return Objection(
        problem, record, field, found.offset, {"cause": found.message, "cure": found.hint}
    )


def name_objections(
    record: Record, fields: Iterable[str], refiner: Callable[[str], Names]
) -> Iterator[Objection]:
    """What the refiner says of each name list. Only one with many commas or an `AND` is split."""
    for field in sorted(fields):
        value = record[field]
        is_suspect = value.count(",") > 2 or value.lower().count("and") > value.count("and")
        if is_suspect and ("$" in value or may_be_refused(value)):
            yield from (retold(found, record, field) for found in refiner(value).diagnostics)


def date_judge(read: DateReader) -> Callable[[Record, Fields, str], list[Objection]]:
    """A function that gives the objections to one date of an entry. A library repeats its dates."""

    @lru_cache(maxsize=4096)
    def findings(prefix: str, *values: str | None) -> list[tuple[str, Problem]]:
        pairs = zip(_DATE_UNITS, values, strict=True)
        return read({prefix + unit: text for unit, text in pairs if text is not None}, prefix)[1]

    def judge(record: Record, fields: Fields, prefix: str) -> list[Objection]:
        found = findings(prefix, *[fields.get(prefix + unit) for unit in _DATE_UNITS])
        return [Objection(problem, record, field) for field, problem in found]

    return judge


def parents_first(
    parents: Parents, starts: Iterable[str] | None = None
) -> tuple[list[str], list[tuple[str, str]]]:
    """The keys with each after its parents, and the key and field of each link in a circle."""
    order: list[str] = []
    circular: list[tuple[str, str]] = []
    is_done: dict[str, bool] = {}
    for first in parents if starts is None else starts:
        # Each step of the path has a key, and its links that are still to be followed.
        path = [] if first in is_done else [(first, iter(parents[first]))]
        is_done.setdefault(first, False)
        while path:
            key, links = path[-1]
            if (link := next(links, None)) is None:
                is_done[path.pop()[0]] = True
                order.append(key)
                continue
            parent, field = link
            if parent not in is_done:
                is_done[parent] = False
                path.append((parent, iter(parents.get(parent, ()))))
            elif not is_done[parent]:
                circular.append((key, field))
    return order, circular


def circle_objections(
    circular: Sequence[tuple[str, str]], by_key: Mapping[str, Record], outcome: Problem
) -> Iterator[Objection]:
    """`outcome` for each link that closes a circle, under the code that inheritance gives it."""
    for key, field in dict.fromkeys(circular):
        problem = Problem(f"{field}-cycle", outcome.message, outcome.hint, outcome.severity)
        yield Objection(problem, by_key[key], field)
