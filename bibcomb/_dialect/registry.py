"""Finding dialects by name."""

from __future__ import annotations

import copyreg
import warnings
from collections.abc import Callable
from functools import cache
from importlib import import_module

from attrs import fields

from bibcomb._core.diagnostics import printable, quote
from bibcomb._dialect.definition import Dialect

DEFAULT_DIALECT = "lenient"
USUAL_DIALECTS = ("bibtex", "biber", DEFAULT_DIALECT)
_GROUP = "bibcomb.dialects"
_BUILT_IN = "bibcomb_dialects"

_by_name: dict[str, Dialect] = {}


class DialectError(ValueError, LookupError):
    """No usable dialect has this name."""


def _names(dialect: Dialect) -> list[str]:
    return [name.lower() for name in (dialect.name, *dialect.aliases)]


def _adopt(dialect: Dialect) -> None:
    for name in _names(dialect):
        _by_name.setdefault(name, dialect)


def _load_built_in(name: str) -> None:
    # Reading the entry points takes longer than importing all of bibcomb, so look here first.
    module = f"{_BUILT_IN}.{name.replace('-', '_')}"
    if name.replace("-", "").isalpha():
        try:
            _adopt(import_module(module).dialect)
        except ModuleNotFoundError as error:
            if error.name != module:
                raise


@cache
def load_plugins() -> dict[str, str]:
    """Load every entry point, and return why each broken one failed."""
    from importlib.metadata import entry_points

    failures = {}
    points = entry_points(group=_GROUP)
    for point in sorted(points, key=lambda point: not point.value.startswith(f"{_BUILT_IN}.")):
        try:
            dialect = point.load()
            if not isinstance(dialect, Dialect):
                raise TypeError(f"{point.value} is not a bibcomb.Dialect")
            if _by_name.setdefault(dialect.name.lower(), dialect) is not dialect:
                raise ValueError(f"another dialect is already called {quote(dialect.name)}")
        except (Exception, SystemExit) as error:
            cause = printable(f"{type(error).__name__}: {error}")
            failures[point.name] = (
                f"the dialect plug-in {quote(point.name)} failed to load: {cause}"
            )
        else:
            _adopt(dialect)
            _by_name.setdefault(point.name.lower(), dialect)
    return failures


def known_names() -> tuple[str, ...]:
    load_plugins()
    return tuple(sorted({dialect.name for dialect in list(_by_name.values())}))


def get_dialect(dialect: str | Dialect) -> Dialect:
    """Find a dialect by its name.

    Args:
        dialect: A name or an alias, in any letter case. A `Dialect` is returned as it is.

    Returns:
        The dialect.

    Raises:
        ValueError: No dialect has that name, or its plug-in failed to load.
        TypeError: The argument is neither a string nor a `Dialect`.
    """
    if type(dialect) is str and dialect in _by_name:
        return _by_name[dialect]
    if isinstance(dialect, Dialect):
        return dialect
    if not isinstance(dialect, str):
        raise TypeError(f"a dialect is a name or a Dialect, not {type(dialect).__name__}")
    name = dialect.lower()
    if name not in _by_name:
        _load_built_in(name)
    if name not in _by_name:
        failure = load_plugins().get(dialect)
        if name not in _by_name:
            known = ", ".join(known_names())
            raise DialectError(failure or f"unknown dialect {quote(dialect)}; choose from {known}")
    return _by_name[name]


def register_dialect(dialect: Dialect) -> Dialect:
    """Make a dialect known by its name, and by those of its aliases that are still free.

    Args:
        dialect: The dialect, which stays known for the rest of the process.

    Returns:
        The same dialect.

    Raises:
        ValueError: Another dialect has that name, or the name is "auto".
    """
    load_plugins()
    if dialect.name.lower() == "auto" or _by_name.get(dialect.name.lower(), dialect) is not dialect:
        raise ValueError(f"the dialect name {quote(dialect.name)} is taken")
    _adopt(dialect)
    return dialect


def available_dialects() -> tuple[str, ...]:
    """List the usable dialects. A plug-in that fails to load gives a `RuntimeWarning`.

    Returns:
        Their names, in alphabetical order.
    """
    for failure in load_plugins().values():
        warnings.warn(failure, RuntimeWarning, stacklevel=2)
    return known_names()


def _rebuild(attributes: dict[str, object]) -> Dialect:
    return Dialect(**attributes)  # type: ignore[arg-type]


def _reduce(dialect: Dialect) -> tuple[Callable[..., Dialect], tuple[object]]:
    """A registered dialect pickles as its name."""
    if _by_name.get(dialect.name.lower()) is dialect:
        return get_dialect, (dialect.name,)
    attributes = {each.name: getattr(dialect, each.name) for each in fields(Dialect)}
    return _rebuild, (attributes | {"macros": dict(dialect.macros)},)


copyreg.pickle(Dialect, _reduce)
