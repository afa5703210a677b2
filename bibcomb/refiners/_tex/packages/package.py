"""The form of one package's tables. In all of them, a key is any number of command names."""

from collections.abc import Mapping
from typing import TypeVar

from attrs import field, frozen

from bibcomb.refiners._tex.arguments import Argument, Translation
from bibcomb.refiners._tex.styles import Style

T = TypeVar("T")


def by_name(table: Mapping[str, T]) -> dict[str, T]:
    """The table with one row for each of the names in a key."""
    return {name: value for names, value in table.items() for name in names.split() or [names]}


def signs(rows: str) -> dict[str, str]:
    """A table from rows such as `lt textless <`, which two blanks or a line end separate."""
    split = (row.split() for row in rows.replace("\n", "  ").split("  "))
    return {name: row[-1] for row in split for name in row[:-1]}


def themselves(names: str) -> dict[str, str]:
    """A table of commands that print their own names."""
    return {name: name for name in names.split()}


@frozen(kw_only=True)
class Package:
    """What the commands of a TeX package, or of an exporter, stand for.

    Args:
        symbols: Commands without arguments, and their text.
        arguments: Commands with arguments, and what becomes of each.
        declarations: Commands that style the rest of their group. None is the ordinary font.
        translations: Commands whose arguments are first translated into ordinary TeX.
    """

    symbols: Mapping[str, str] = field(factory=dict)
    arguments: Mapping[str, tuple[Argument, ...]] = field(factory=dict)
    declarations: Mapping[str, Style | None] = field(factory=dict)
    translations: Mapping[str, Translation] = field(factory=dict)
