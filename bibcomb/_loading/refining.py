"""Refining a value on its own, by a dialect's rules."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from bibcomb._core.limits import DEFAULT_LIMITS, Limits, enforcing, exceeded, limits_or_default
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import DEFAULT_DIALECT, get_dialect

if TYPE_CHECKING:
    from bibcomb.refiners._dates.value import Date
    from bibcomb.refiners._lists.value import Literals, Ranges, SeparatedValues
    from bibcomb.refiners._names.value import Names

T = TypeVar("T")


def _within(limits: Limits | None, refiner: Callable[[str], T], text: str) -> T:
    if not isinstance(text, str):
        raise TypeError(f"expected a field's value as a str, not {type(text).__name__}")
    bounds = DEFAULT_LIMITS if limits is None else limits_or_default(limits)
    if len(text) > bounds.value_size:
        raise exceeded(bounds, "value_size", "the size of this value", Source(text), 0)
    if limits is None:
        return refiner(text)
    with enforcing(limits):
        return refiner(text)


def parse_names(
    text: str, dialect: str | Dialect = DEFAULT_DIALECT, *, limits: Limits | None = None
) -> Names:
    """The people in a name list such as `author`."""
    return _within(limits, get_dialect(dialect).refiners.names, text)


def parse_date(
    text: str, dialect: str | Dialect = DEFAULT_DIALECT, *, limits: Limits | None = None
) -> Date:
    """A date or a range of dates."""
    return _within(limits, get_dialect(dialect).refiners.date, text)


def parse_literals(
    text: str, dialect: str | Dialect = DEFAULT_DIALECT, *, limits: Limits | None = None
) -> Literals:
    """The items of a list joined by `and`, such as `publisher`."""
    return _within(limits, get_dialect(dialect).refiners.literals, text)


def parse_xsv(
    text: str,
    dialect: str | Dialect = DEFAULT_DIALECT,
    *,
    separator: str | None = None,
    limits: Limits | None = None,
) -> SeparatedValues:
    """The items of a separated list such as `keywords`."""
    refiner = get_dialect(dialect).refiners.xsv
    return _within(limits, lambda value: refiner(value, separator), text)


def parse_ranges(
    text: str, dialect: str | Dialect = DEFAULT_DIALECT, *, limits: Limits | None = None
) -> Ranges:
    """The ranges in a value such as `pages`."""
    return _within(limits, get_dialect(dialect).refiners.ranges, text)


def to_unicode(text: str, *, limits: Limits | None = None) -> str:
    """TeX as plain NFC text."""
    from bibcomb.refiners._tex import text as tex

    return _within(limits, tex.to_unicode, text)
