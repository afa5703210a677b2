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
    "if the file is sound, pass a higher limits=bibcomb.Limits($name=...)",
)


@frozen(kw_only=True)
class Limits:
    """Past any of these, reading ends with a `ParseError`, whatever `errors=` says.

    `expansion` bounds all values together: they may be that many times the size of the input,
    plus `value_size`.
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
    return limits or DEFAULT_LIMITS


class LimitError(ParseError):
    """A limit was passed. Unlike other errors, this one is never collected."""


def exceeded(limits: Limits, name: str, what: str, source: Source, offset: int) -> LimitError:
    limit = getattr(limits, name)
    return LimitError([source.diagnose(_EXCEEDED, offset, what=what, name=name, limit=limit)])
