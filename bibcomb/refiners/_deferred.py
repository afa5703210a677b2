"""Stand-ins for functions whose grammars are loaded only at the first call."""

from collections.abc import Callable
from functools import cache, partial
from importlib import import_module
from typing import Any

_DOCSTRING = """{summary}

Args:
    text: The field's value.
    *more: {more}

Returns:
    {returns}
"""


@cache
def _load(path: str) -> Callable[..., Any]:
    module, _, name = path.rpartition(".")
    function: Callable[..., Any] = getattr(import_module(f"{__package__}.{module}"), name)
    return function


def _call(path: str, *arguments: object) -> Any:
    return _load(path)(*arguments)


def deferred(path: str) -> Callable[..., Any]:
    """The function at `path` in this package, such as "_dates.iso.iso_date". It can be pickled."""
    return partial(_call, path)


def public_refiner(
    path: str, summary: str, *, returns: str, raises: str = "", more: str = "Must be left out."
) -> Callable[..., Any]:
    """The function at `path`, under its own name in `bibcomb.refiners` and with a docstring."""

    def refine(text: str, *more: object) -> Any:
        return _load(path)(text, *more) if more else _load(path)(text)  # the quicker call

    refine.__module__ = "bibcomb.refiners"
    refine.__name__ = refine.__qualname__ = path.rpartition(".")[2]
    refine.__doc__ = _DOCSTRING.format(summary=summary, more=more, returns=returns)
    if raises:
        refine.__doc__ += f"\nRaises:\n    {raises}\n"
    return refine
