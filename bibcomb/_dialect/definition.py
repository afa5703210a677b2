"""A dialect: one tool's grammar, its rules of meaning and its refiners."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, Literal

from attrs import Factory, field, frozen
from attrs.validators import in_

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import Grammar
from bibcomb.meaning import (
    MONTH_NAMES,
    Declarations,
    Judges,
    Spacing,
    Veto,
    as_written,
    ascii_lower,
)
from bibcomb.refiners import Refiners

if TYPE_CHECKING:
    from bibcomb._resolving.inheritance import Schema

ErrorPolicy = Literal["raise", "collect"]
_KEY_IDENTITIES: dict[str, Callable[[str], str]] = {
    "ignored": ascii_lower,
    "ignored-unicode": str.lower,
}


def _one_of(default: str | None, *others: str) -> Any:
    return field(default=default, validator=in_((default, *others)))


@frozen(kw_only=True, eq=False, repr=False)
class Dialect:
    """How one tool reads a .bib file. docs/writing-a-dialect.md explains each attribute.

    Derive one from another with `attrs.evolve`.
    """

    name: str
    grammar: Grammar
    tool: str = Factory(lambda self: self.name, takes_self=True)
    description: str = ""
    aliases: tuple[str, ...] = ()

    errors: ErrorPolicy = _one_of("raise", "collect")  # noqa: RUF009
    stops_at_error: bool = False
    encodings: Literal["any", "8-bit", "utf-8"] = _one_of("any", "8-bit", "utf-8")

    fold_name: Callable[[str], str] = ascii_lower
    fold_macro: Callable[[str], str] = ascii_lower
    spell_key: Callable[[str], str] = as_written
    key_case: Literal["exact", "ignored", "ignored-unicode", "preferred"] = _one_of(
        "exact", "ignored", "ignored-unicode", "preferred"
    )
    repeated_keys: Literal["first", "last", "all", "abandon"] = _one_of(
        "first", "last", "all", "abandon"
    )
    repeated_fields: Literal["first", "last"] = _one_of("first", "last")
    cumulative_fields: tuple[str, ...] = ()

    macros: Mapping[str, str] = MONTH_NAMES
    undefined_macros: Literal["empty", "name", "error", "error-if-used"] = _one_of(
        "empty", "name", "error", "error-if-used"
    )
    repeated_macros: Literal["in-order", "last"] = _one_of("in-order", "last")
    forward_macros: bool = False
    macros_see_themselves: bool = True
    numeric_macros: bool = False
    spacing: Spacing = Spacing()  # noqa: RUF009
    vetoes: tuple[Veto, ...] = ()
    judge_preamble: Callable[[str], Problem | None] | None = None
    judges: Judges = Judges()  # noqa: RUF009

    inheritance: str | Schema | None = None
    data_model: Literal["bibtex", "biblatex"] | None = _one_of(None, "bibtex", "biblatex")
    feeds_latex: bool = True
    refiners: Refiners = Factory(Refiners)
    declarations: Declarations = Factory(Declarations)

    def __repr__(self) -> str:
        return f"<Dialect {self.name!r}>"


def key_identity(dialect: Dialect) -> Callable[[str], str]:
    """What two keys, as the dialect spells them, have in common if they are the same key."""
    return _KEY_IDENTITIES.get(dialect.key_case, as_written)
