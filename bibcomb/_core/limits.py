"""Bounds on what a text may cost."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from attrs import asdict, frozen

from bibcomb._core.diagnostics import ParseError, Problem
from bibcomb._core.source import Source

_EXCEEDED = Problem(
    "limit-exceeded",
    "$what is over the limit $name=$limit",
    "if the file is sound, raise the limit with "
    "limits=bibcomb.Limits($name=...) (--limit $name=...)",
)


@frozen(kw_only=True)
class Limits:
    """Bounds on the input. Past any of them, reading raises `ParseError`, whatever `errors` is.

    Args:
        depth: How deeply braces may nest.
        value_size: The characters in one value, with its macros expanded.
        expansion: All values together may be this many times the size of the input, plus
            `value_size`.
        input_size: The bytes or characters in one file, unpacked.

    Raises:
        ValueError: A limit is negative, or is no number.
    """

    depth: int = 10_000
    value_size: int = 20_000_000
    expansion: int = 20
    input_size: int = 1_000_000_000

    def __attrs_post_init__(self) -> None:
        for name, limit in asdict(self).items():
            if not isinstance(limit, int | float) or limit < 0:
                raise ValueError(f"the limit {name} must be a number from 0 up, not {limit!r}")


DEFAULT_LIMITS = Limits()

# Parsy hands a parser only a text and an index, so the limits reach the rules this way.
active_limits = ContextVar("active_limits", default=DEFAULT_LIMITS)


@contextmanager
def enforcing(limits: Limits) -> Iterator[None]:
    reset = active_limits.set(limits)
    try:
        yield
    finally:
        active_limits.reset(reset)


def limits_or_default(limits: Limits | None) -> Limits:
    if limits is not None and not isinstance(limits, Limits):
        raise TypeError(f"limits must be a bibcomb.Limits, not {type(limits).__name__}")
    return limits or active_limits.get()


class LimitError(ParseError):
    """A limit was passed. Unlike other errors, this one is never collected."""


def exceeded(limits: Limits, name: str, what: str, source: Source, offset: int) -> LimitError:
    limit = getattr(limits, name)
    return LimitError([source.diagnose(_EXCEEDED, offset, what=what, name=name, limit=limit)])
