"""Refining a value on its own, by a dialect's rules."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from bibcomb._core.limits import DEFAULT_LIMITS, Limits, enforcing, exceeded, limits_or_default
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import DEFAULT_DIALECT, get_dialect

if TYPE_CHECKING:
    from bibcomb._resolving.context import Commands
    from bibcomb.refiners._annotations.value import Annotation
    from bibcomb.refiners._dates.value import Date
    from bibcomb.refiners._identifiers.value import Identifier, IdentifierKind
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
    """The people in a name list such as `author`.

    Args:
        text: The field's value, such as `Venn, Orla and Tom Ashby`.
        dialect: Whose rules to follow.
        limits: Bounds on the size and nesting of the value.

    Returns:
        The names, whose parts are still TeX.

    Raises:
        ParseError: The dialect rejects the value, or it passes one of the limits.
    """
    return _within(limits, get_dialect(dialect).refiners.names, text)


def parse_date(
    text: str, dialect: str | Dialect = DEFAULT_DIALECT, *, limits: Limits | None = None
) -> Date:
    """A date or a range of dates.

    Args:
        text: The field's value, such as `2011-03-04`.
        dialect: Whose rules to follow.
        limits: Bounds on the size and nesting of the value.

    Returns:
        The date.

    Raises:
        ParseError: The dialect rejects the value, or it passes one of the limits.
    """
    return _within(limits, get_dialect(dialect).refiners.date, text)


def parse_literals(
    text: str, dialect: str | Dialect = DEFAULT_DIALECT, *, limits: Limits | None = None
) -> Literals:
    """The items of a list joined by `and`, such as `publisher`.

    Args:
        text: The field's value, such as `Oslo and Bergen`.
        dialect: Whose rules to follow.
        limits: Bounds on the size and nesting of the value.

    Returns:
        The items, which are still TeX.

    Raises:
        ParseError: The dialect rejects the value, or it passes one of the limits.
    """
    return _within(limits, get_dialect(dialect).refiners.literals, text)


def parse_xsv(
    text: str,
    dialect: str | Dialect = DEFAULT_DIALECT,
    *,
    separator: str | None = None,
    limits: Limits | None = None,
) -> SeparatedValues:
    """The items of a separated list such as `keywords`.

    Args:
        text: The field's value, such as `tides, kelp`.
        dialect: Whose rules to follow.
        separator: What stands between the items. By default the dialect decides.
        limits: Bounds on the size and nesting of the value.

    Returns:
        The items, which are still TeX.

    Raises:
        ParseError: The dialect rejects the value, or it passes one of the limits.
    """
    refiner = get_dialect(dialect).refiners.xsv
    return _within(limits, lambda value: refiner(value, separator), text)


def parse_ranges(
    text: str, dialect: str | Dialect = DEFAULT_DIALECT, *, limits: Limits | None = None
) -> Ranges:
    """The ranges in a value such as `pages`.

    Args:
        text: The field's value, such as `17--29, 41`.
        dialect: Whose rules to follow.
        limits: Bounds on the size and nesting of the value.

    Returns:
        The ranges, whose ends are strings.

    Raises:
        ParseError: The dialect rejects the value, or it passes one of the limits.
    """
    return _within(limits, get_dialect(dialect).refiners.ranges, text)


def parse_identifiers(
    text: str, kind: IdentifierKind, *, limits: Limits | None = None
) -> tuple[Identifier, ...]:
    """The identifiers in a value such as `doi` or `isbn`, without TeX escapes or labels.

    Args:
        text: The field's value.
        kind: `"doi"`, `"url"`, `"arxiv"`, `"isbn"` or `"issn"`.
        limits: Bounds on the size and nesting of the value.

    Returns:
        Each distinct identifier, in order. One with a wrong check digit is not `is_valid`.

    Raises:
        ParseError: The value is not blank, and holds no identifier of this kind.
        ValueError: The kind is unknown.
    """
    from bibcomb.refiners._identifiers.grammar import identifiers

    return _within(limits, lambda value: identifiers(value, kind), text)


def parse_annotations(text: str, *, limits: Limits | None = None) -> tuple[Annotation, ...]:
    """The data annotations in a value such as `author+an`, as biber reads them.

    Args:
        text: The field's value, such as `1=corresponding; 2:family=student`.
        limits: A bound on the size of the value.

    Returns:
        Each annotation, in the order written.

    Raises:
        ParseError: An annotation has no `=`, or nothing after it.
    """
    from bibcomb.refiners._annotations import grammar

    return _within(limits, grammar.annotations, text)


def to_unicode(text: str, *, commands: Commands | None = None, limits: Limits | None = None) -> str:
    r"""Turn TeX into plain text.

    Args:
        text: Any TeX, such as a field's value or a part of a name.
        commands: Definitions to expand first. Give them as TeX, such as a `Bibliography.preamble`,
            or as a mapping such as `{"pkg": r"\texttt{#1}"}`.
        limits: Bounds on the size and nesting of the text, and on what its commands expand to.

    Returns:
        The text in Unicode's composed form (NFC).

    Raises:
        ParseError: The text passes one of the limits.
        TypeError: `commands` is neither TeX nor a mapping of names to TeX.
        ValueError: One of its names cannot be that of a command.
    """
    from bibcomb.refiners._tex import text as tex

    return _within(limits, _after_expanding(commands, tex.to_unicode), text)


def unknown_commands(
    text: str, *, commands: Commands | None = None, limits: Limits | None = None
) -> tuple[str, ...]:
    r"""List the commands in a piece of TeX whose meaning `to_unicode` has to guess.

    Args:
        text: Any TeX, such as a field's value.
        commands: Definitions to expand first, as for `to_unicode`.
        limits: Bounds on the size and nesting of the text, and on what its commands expand to.

    Returns:
        Each such command once, with its backslash, in the order of the text.

    Raises:
        ParseError: The text passes one of the limits.
        TypeError: `commands` is neither TeX nor a mapping of names to TeX.
        ValueError: One of its names cannot be that of a command.
    """
    from bibcomb.refiners._tex import text as tex

    return _within(limits, _after_expanding(commands, tex.unknown_commands), text)


def _after_expanding(commands: Commands | None, refiner: Callable[[str], T]) -> Callable[[str], T]:
    if commands is None:
        return refiner
    from bibcomb.refiners._tex.expansion import Expander

    return lambda text: refiner(Expander(commands).expand(text))
