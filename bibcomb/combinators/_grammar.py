"""A whole file's grammar."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import count
from types import MappingProxyType
from typing import Any, NamedTuple

from attrs import asdict, evolve, field, frozen

from bibcomb.combinators._characters import regex
from bibcomb.combinators._expressions.base import HIDDEN, UNKNOWN
from bibcomb.combinators._expressions.terminals import Literal
from bibcomb.combinators._losses import check_items
from bibcomb.combinators._marks import HIDDEN_MARKS, Scanner
from bibcomb.combinators._parsy import AnyParser
from bibcomb.combinators._patterns.shapes import EntryShape, Shape, shapes_of
from bibcomb.combinators._replacing import find_named, walk
from bibcomb.combinators._rule import Replacement, Rule, expression_of, lift, replace_in


def _rule(parser: AnyParser) -> Rule[Any]:
    return lift(parser)


# Compiling patterns pays only for a text longer than this, and scanners after this many items.
_SHORT_TEXT, _FEW_ITEMS = 1000, 100
# From this length on, it also pays to unroll the first pattern's loop of fields.
_LONG_TEXT = 2_000_000
# On to the next `@` that is first on its line, short of the blanks and `%` lines before it.
_NEXT_ITEM = regex(r"(?:[^\r\n]++|[ \t\r\n]++(?!(?:%[^\r\n]{0,999}+[ \t\r\n]*+){0,99}(?:@|\Z)))*")


@frozen(kw_only=True, eq=False, slots=False)
class Grammar:
    """`file = (junk item)* junk`, and what happens after an error.

    Args:
        junk: What stands between items. It may match nothing.
        item: One item, with its `@`.
        skip: What is passed over after an error, from the error's place. Left out, that is all
            up to the next `@` that is first on its line.
        keeps_partial: Whether what was read of an item before its error still counts.
        horizon: Gives an offset in the text. Once an item ends there or later, no other is read.

    Raises:
        ValueError: An item would lose text for lack of a mark. The message says which.
    """

    junk: Rule[object] = field(converter=_rule)
    item: Rule[object] = field(converter=_rule)
    skip: Rule[object] = field(converter=_rule, default=_NEXT_ITEM)
    keeps_partial: bool = False
    horizon: Callable[[str], int] | None = None

    def __attrs_post_init__(self) -> None:
        item = expression_of(self.item)
        if item.traits & HIDDEN:
            raise ValueError(HIDDEN_MARKS)
        check_items(item.outcomes())

    def __getstate__(self) -> dict[str, object]:
        return asdict(self, recurse=False)  # without what it has cached

    @cached_property
    def rules(self) -> Mapping[str, Rule[Any]]:
        """The grammar's named rules. Of several with one name, it has the first."""
        found = find_named(map(expression_of, (self.item, self.junk, self.skip)))
        return MappingProxyType({name: Rule(each) for name, each in found.items()})

    def replace(self, /, **replacements: Replacement) -> Grammar:
        """Replace named rules wherever the grammar uses them.

        Args:
            **replacements: For each name, the new rule, or a function from the old rule to the
                new one. The new rule takes over the name.

        Returns:
            A new grammar. This one is unchanged.

        Raises:
            ValueError: No rule has one of the names, and the message lists those that there are.
                Or the new grammar would lose text.
        """
        item, junk, skip = replace_in([self.item, self.junk, self.skip], replacements)
        return evolve(self, junk=junk, item=item, skip=skip)

    @cached_property
    def _patterns(self) -> GrammarPatterns:
        return GrammarPatterns(self)


class FileScanners(NamedTuple):
    junk: Scanner
    item: Scanner
    skip: Scanner


class GrammarPatterns:
    """What is derived from a grammar to read with it quickly, each when it is first needed."""

    def __init__(self, grammar: Grammar) -> None:
        self._rules = [expression_of(rule) for rule in (grammar.junk, grammar.item, grammar.skip)]
        self._junk, self._item, _ = self._rules
        self._readings, self._unrecognised = count(), count()
        self.by_steps = FileScanners(*[rule.scan for rule in self._rules])
        self.needs_checking = bool(self._item.traits & UNKNOWN)  # for lost text, item by item

    def are_worth_compiling(self, text: str) -> bool:
        """Compiling them takes longer than reading one short text step by step."""
        return next(self._readings) > 0 or len(text) > _SHORT_TEXT

    @cached_property
    def items(self) -> list[Shape]:
        return [shape for shape in shapes_of(self._item) if shape.can_match]

    def items_for(self, text: str) -> list[Shape]:
        if len(text) >= _LONG_TEXT and self.items and isinstance(self.items[0], EntryShape):
            return [self.items[0].fitted_to(text), *self.items[1:]]
        return self.items

    @cached_property
    def junk(self) -> Shape:
        return Shape(self._junk, thorough=False)

    def are_scanners_worth_compiling(self) -> bool:
        """This is asked once for each item that no pattern has recognised."""
        return next(self._unrecognised) >= _FEW_ITEMS

    @cached_property
    def scanners(self) -> FileScanners:
        from bibcomb.combinators._patterns.scanning import Scanners

        return FileScanners(*map(Scanners().of, self._rules))


def literals_of(grammar: Grammar) -> list[str]:
    """The strings that its rules match as they are, such as `"="`."""
    inside = walk(map(expression_of, (grammar.item, grammar.junk)))
    return sorted({each.literal for each in inside if type(each) is Literal})


def patterns_of(grammar: Grammar) -> GrammarPatterns:
    return grammar._patterns
