"""A whole file's grammar."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import count
from typing import Any

from attrs import evolve, field, frozen

from bibcomb.combinators._parsy import AnyParser
from bibcomb.combinators._patterns.shapes import Shape, shapes_of
from bibcomb.combinators._replacing import Replacement, Replacer, named_rules
from bibcomb.combinators._rule import Rule, lift
from bibcomb.combinators._terminals import regex


def _rule(parser: AnyParser) -> Rule[Any]:
    return lift(parser)


_SHORT = 1000
# On to the next `@` that is first on its line, short of the blanks and `%` lines before it.
_NEXT_ITEM = regex(r"(?:[^\r\n]++|[ \t\r\n]++(?!(?:%[^\r\n]{0,999}+[ \t\r\n]*+){0,99}(?:@|\Z)))*")


@frozen(kw_only=True, eq=False, slots=False)
class Grammar:
    """`file = (junk item)* junk`, and what happens after an error.

    `skip` is passed over after an error, from the error's place. With `keeps_partial`, what was
    read of the item before the error still counts. `horizon` gives an offset in the text: once an
    item ends there or later, no other is read.
    """

    junk: Rule[object] = field(converter=_rule)
    item: Rule[object] = field(converter=_rule)
    skip: Rule[object] = field(converter=_rule, default=_NEXT_ITEM)
    keeps_partial: bool = False
    horizon: Callable[[str], int] | None = None

    @property
    def rules(self) -> Mapping[str, Rule[Any]]:
        """The grammar's named rules. Of several with one name, the first."""
        return named_rules([self.item, self.junk, self.skip])

    def replace(self, /, **replacements: Replacement) -> Grammar:
        """A new grammar, in which the rules of these names are replaced wherever they are used.

        Args:
            **replacements: For each name, the new rule, or a function from the old rule to the
                new one. The new rule takes over the name.

        Returns:
            The new grammar. This one is unchanged.

        Raises:
            ValueError: No rule has one of the names. The message lists the names that there are.
        """
        known = self.rules
        for name in replacements:
            if name not in known:
                hint = f"its rules are {', '.join(known)}" if known else "name one with .named()"
                raise ValueError(f"the grammar has no rule named {name!r}; {hint}")
        new = Replacer(replacements)
        return evolve(self, junk=new(self.junk), item=new(self.item), skip=new(self.skip))

    @cached_property
    def _patterns(self) -> GrammarPatterns:
        return GrammarPatterns(self)


class GrammarPatterns:
    """The patterns of a grammar, each derived when it is first needed."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar, self._readings = grammar, count()

    def are_worth_compiling(self, text: str) -> bool:
        """Compiling them takes longer than reading one short text step by step."""
        return next(self._readings) > 0 or len(text) > _SHORT

    @cached_property
    def items(self) -> list[Shape]:
        return [shape for shape in shapes_of(self._grammar.item) if shape.can_match]

    @cached_property
    def junk(self) -> Shape:
        return Shape(self._grammar.junk, thorough=False)


def patterns_of(grammar: Grammar) -> GrammarPatterns:
    return grammar._patterns
