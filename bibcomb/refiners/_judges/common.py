"""What the judges of several tools have in common."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from attrs import evolve

from bibcomb._core.diagnostics import Diagnostic, Problem
from bibcomb._core.ordering import targets_first
from bibcomb.meaning import Objection
from bibcomb.refiners._names.screening import may_be_refused

if TYPE_CHECKING:
    from bibcomb._resolving.record import Record
    from bibcomb.refiners._names.value import Names

Fields = Mapping[str, str]
DateReader = Callable[[Fields, str], tuple[object, list[tuple[str, Problem]]]]


class Link(NamedTuple):
    """The key of an entry to inherit from, and the record and the field that name it."""

    parent: str
    child: Record
    field: str


Links = Mapping[str, Sequence[Link]]  # by the key of the child

_DATE_UNITS = ("date", "year", "month", "day")


def as_objection(found: Diagnostic, record: Record, field: str, outcome: str = "") -> Objection:
    """A refiner's diagnostic as an objection to the field that it is about."""
    message = f"in the field $field of $key: $cause{outcome}"
    problem = Problem(found.code, message, "$cure", found.severity)
    return Objection(
        problem, record, field, found.offset, {"cause": found.message, "cure": found.hint}
    )


def name_objections(
    record: Record, fields: Iterable[str], refiner: Callable[[str], Names]
) -> Iterator[Objection]:
    """The refiner's diagnostics. To save time, only lists with many commas or `AND` are split."""
    for field in sorted(fields):
        value = record[field]
        is_suspect = value.count(",") > 2 or value.lower().count("and") > value.count("and")
        if is_suspect and ("$" in value or may_be_refused(value)):
            yield from (as_objection(found, record, field) for found in refiner(value).diagnostics)


def date_judge(read: DateReader) -> Callable[[Record, Fields, str], list[Objection]]:
    """A function that gives the objections to one date of an entry. It caches, as dates recur."""

    @lru_cache(maxsize=4096)
    def findings(prefix: str, *values: str | None) -> list[tuple[str, Problem]]:
        pairs = zip(_DATE_UNITS, values, strict=True)
        return read({prefix + unit: text for unit, text in pairs if text is not None}, prefix)[1]

    def judge(record: Record, fields: Fields, prefix: str) -> list[Objection]:
        found = findings(prefix, *[fields.get(prefix + unit) for unit in _DATE_UNITS])
        return [Objection(problem, record, field) for field, problem in found]

    return judge


def parents_first(
    links: Links, on_cycle: Problem, starts: Iterable[str] | None = None
) -> tuple[list[str], list[Objection]]:
    """The keys, each after its parents, and an objection to each link that closes a cycle.

    The objection is `on_cycle`, with the code `crossref-cycle` or `xdata-cycle`.
    """
    closing: list[Link] = []
    first_keys = links if starts is None else starts
    order = list(targets_first(first_keys, lambda key: links.get(key, ()), closing.append))
    fields = {(child.key, field): child for _, child, field in closing}
    return order, [
        Objection(evolve(on_cycle, code=f"{field}-cycle"), child, field)
        for (_, field), child in fields.items()
    ]
