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
    """How one tool reads a .bib file. Derive one from another with `attrs.evolve`.

    Args:
        name: What it is asked for by, in any letter case.
        grammar: The syntax of a file.
        tool: What messages call the tool. By default, the name.
        description: Its line in `bibcomb dialects`.
        aliases: Other names for it.
        errors: What `errors=` is when a call leaves it out.
        stops_at_error: Whether one error makes the tool reject the whole file.
        encodings: What the tool reads. "8-bit" is every encoding that is compatible with ASCII.
        fold_name: Turns a type or a field's name into the record's.
        fold_macro: Turns a macro's name into the one that is looked up.
        spell_key: Turns a key into the record's.
        key_case: Whether letter case tells keys apart. "ignored" is for A to Z, "ignored-unicode"
            for all letters. With "preferred", a look-up ignores case if nothing matches exactly.
        repeated_keys: Which entries of one key stay. With "abandon", a repeat is an error and its
            body is not read.
        repeated_fields: Which value of a repeated field stays.
        cumulative_fields: Fields such as `keywords`, whose repeats all count in `Record.xsv`.
        macros: The predefined macros, by folded name.
        undefined_macros: What an undefined macro gives: nothing or its name, each with a warning,
            or an error. With "error-if-used", one in an `@string` counts only where that is used.
        repeated_macros: With "in-order" a definition holds from there on, and with "last" the last
            one holds everywhere.
        forward_macros: Whether a macro may be used before its `@string`.
        macros_see_themselves: Whether a macro has its earlier text in its own definition.
        numeric_macros: Whether a bare number is first looked up as a macro.
        spacing: How the pieces of a value become one string.
        vetoes: The tool's objections to values that hold a certain text.
        judge_preamble: Gets a preamble's text, and gives a problem or None.
        judges: The tool's objections to whole entries and to pieces of values.
        inheritance: What `inherit=True` applies: "bibtex", "biblatex", a `Schema` or None.
        data_model: Whose types and fields `check` expects. None accepts either.
        feeds_latex: Whether LaTeX typesets the tool's output, so that `check` minds what breaks it.
        refiners: How names, dates and lists are read.
        declarations: Fields and types beyond the standard ones.

    Raises:
        ValueError: An option has none of its listed values.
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
