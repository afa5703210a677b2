"""The rule: a Parsy parser that knows its own structure, and so its pattern."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from math import inf
from typing import Any, Generic, TypeVar, cast, overload

from bibcomb._core.diagnostics import Problem
from bibcomb._core.limits import LimitError
from bibcomb._core.nodes import Field, PartKind, Value
from bibcomb._core.source import Source, refusal
from bibcomb.combinators._bracket_cache import BracketCache
from bibcomb.combinators._expressions.base import (
    MARKS,
    NESTING,
    NOTES,
    OPAQUE,
    UNKNOWN,
    Expression,
    Replace,
)
from bibcomb.combinators._expressions.marking import ItemOf, NodeOf, PartOf, TokenOf, Warn
from bibcomb.combinators._expressions.structure import (
    Choice,
    Look,
    Pick,
    Prepend,
    Rare,
    Repeat,
    Series,
    Stepwise,
)
from bibcomb.combinators._expressions.terminals import Constant, End, Literal, Stop
from bibcomb.combinators._expressions.values import (
    Bind,
    Borrowed,
    Foreign,
    Hiding,
    Map,
    Text,
    Where,
)
from bibcomb.combinators._marks import Halt, NodeType, Role
from bibcomb.combinators._parsy import SOMETHING_ELSE, AnyParser, ParseError, Parser
from bibcomb.combinators._replacing import find_named, replacer, with_name

T_co = TypeVar("T_co", covariant=True)
U = TypeVar("U")
Operand = AnyParser | str
Replacement = Parser | str | Callable[["Rule[Any]"], Parser | str]

_UNEXPECTED = Problem("bad-value", "cannot read $value: unexpected $found")
END = End(r"\Z", "EOF")


class _Explained(str):
    """A text that is read without the shortcuts that forget what was expected."""


class Rule(Parser, Generic[T_co]):
    """A Parsy parser that can also write itself as a regular expression, and mark what it reads.

    Rules come from the functions of `bibcomb.combinators`. Wherever a rule is taken, also on
    either side of `>>`, `<<`, `|` and `+`, a string or a plain Parsy parser will do.

    Args:
        expression: What the rule reads. This argument is not for use outside bibcomb.
    """

    def __init__(self, expression: Expression) -> None:
        self._expression = expression
        self.wrapped_fn = expression.parse

    def __reduce__(self) -> tuple[object, ...]:
        return Rule, (self._expression,)

    # Running a rule

    def read(self, text: str, problem: Problem = _UNEXPECTED) -> T_co:
        """Parse a whole value, as a refiner does.

        Args:
            text: The value.
            problem: What to report if the rule fails without a problem of its own.

        Returns:
            The rule's value.

        Raises:
            bibcomb.ParseError: The rule fails or leaves text over. The error has the place.
        """
        try:
            if self._expression.traits & (NESTING | UNKNOWN | OPAQUE):
                with BracketCache(Source(text)):
                    result = self.wrapped_fn(text, 0)
            else:
                result = self.wrapped_fn(text, 0)
        except Halt as halt:
            raise refusal(halt.problem, text, halt.index) from None
        if result.status and result.index == len(text):
            return cast(T_co, result.value)
        raise refusal(problem, text, max(result.index, result.furthest, 0))

    def parse(self, stream: Any) -> T_co:
        """Parse all of a text or a list, as Parsy does.

        Args:
            stream: A text, or a list of tokens.

        Returns:
            The rule's value.

        Raises:
            parsy.ParseError: The rule fails or leaves something over. It says what was expected.
        """
        return Rule[T_co](Pick(0, self._expression, END)).parse_partial(stream)[0]

    def parse_partial(self, stream: Any) -> tuple[T_co, Any]:
        """Parse the start of a text or a list, as Parsy does.

        Args:
            stream: A text, or a list of tokens.

        Returns:
            The rule's value, and what is left over.

        Raises:
            parsy.ParseError: The rule fails. It says what was expected.
        """
        text = _Explained(stream) if isinstance(stream, str) else stream
        try:
            with BracketCache(Source(text)):
                result = self.wrapped_fn(text, 0)
        except Halt as halt:
            raise ParseError(halt.expected, stream, halt.furthest) from None
        except LimitError as error:
            offset = error.diagnostics[0].offset
            raise ParseError(frozenset(["less deeply nested brackets"]), stream, offset) from error
        if not result.status:
            raise ParseError(result.expected or SOMETHING_ELSE, stream, max(result.furthest, 0))
        return result.value, stream[result.index :]

    # Sequence and choice

    @overload
    def then(self, other: Rule[U]) -> Rule[U]: ...
    @overload
    def then(self, other: Operand) -> Rule[Any]: ...
    def then(self, other: Operand) -> Rule[Any]:
        """This rule and then another: `a >> b`. The marks of both are kept.

        Args:
            other: The second rule.

        Returns:
            A rule that gives the second value.
        """
        return Rule(Pick(1, self._expression, expression_of(other)))

    def skip(self, other: Operand) -> Rule[T_co]:
        """This rule and then another: `a << b`. The marks of both are kept.

        Args:
            other: The second rule.

        Returns:
            A rule that gives the first value.
        """
        return Rule(Pick(0, self._expression, expression_of(other)))

    __rshift__ = then
    __lshift__ = skip

    def __rrshift__(self, other: Operand) -> Rule[T_co]:
        return lift(other).then(self)

    def __rlshift__(self, other: Operand) -> Rule[Any]:
        return lift(other).skip(self)

    def __or__(self, other: Rule[U] | Operand) -> Rule[T_co | U]:
        return Rule(Choice(self._expression, expression_of(other)))

    def __ror__(self, other: Operand) -> Rule[T_co | str]:
        return Rule(Choice(expression_of(other), self._expression))

    def __add__(self, other: Operand) -> Rule[Any]:
        both: Rule[Any] = Rule(Series(self._expression, expression_of(other)))
        return both if both._expression.traits & (MARKS | NOTES) else both.combine(operator.add)

    def __radd__(self, other: Operand) -> Rule[Any]:
        return lift(other) + self

    def optional(self, default: U | None = None) -> Rule[T_co | U | None]:
        """This rule, or nothing.

        Args:
            default: The value where the rule does not match.

        Returns:
            A rule that gives either value.
        """
        return Rule(Choice(self._expression, Constant(default)))

    def bind(self, bind_fn: Callable[[T_co], Operand]) -> Rule[Any]:
        """This rule, and then one that depends on its value. No pattern can say that.

        Args:
            bind_fn: Gives the second rule for the first one's value.

        Returns:
            A rule that gives the second value. The marks of both are kept.
        """
        return Rule(Bind(self._expression, lambda value: expression_of(bind_fn(value))))

    def should_fail(self, description: str) -> Rule[object]:
        """Match nothing, and only where this rule would not match: Parsy's form of `absent`.

        Args:
            description: What a failure says was expected.

        Returns:
            A rule whose value is of no use.
        """
        look = Look(self._expression, False)
        return Rule(Borrowed(look, "should_fail", self._expression, description))

    # Repetition

    def times(self, min: int, max: float | None = None) -> Rule[list[T_co]]:
        """This rule as often as it matches, within bounds. `rule * 3` is `rule.times(3)`.

        Args:
            min: The least number.
            max: The greatest number. Left out, it is the same as `min`.

        Returns:
            A rule that gives a list.
        """
        return Rule(Repeat(self._expression, min, min if max is None else max))

    def __mul__(self, count: int | range) -> Rule[list[T_co]]:
        if isinstance(count, range):
            return self.times(count.start, count.stop - 1)
        return self.times(count)

    def many(self) -> Rule[list[T_co]]:
        """This rule as often as it matches, which may be never.

        Returns:
            A rule that gives a list.
        """
        return self.times(0, inf)

    def at_least(self, n: int) -> Rule[list[T_co]]:
        """This rule as often as it matches.

        Args:
            n: The least number.

        Returns:
            A rule that gives a list.
        """
        return self.times(n, inf)

    def at_most(self, n: int) -> Rule[list[T_co]]:
        """This rule as often as it matches, which may be never.

        Args:
            n: The greatest number.

        Returns:
            A rule that gives a list.
        """
        return self.times(0, n)

    def joined_by(self, separator: Operand) -> Rule[list[T_co]]:
        """One or more of this rule: `sep_by(separator, min=1)`.

        Args:
            separator: What stands between them.

        Returns:
            A rule that gives a list, without the separators.
        """
        return self.sep_by(separator, min=1)

    def sep_by(self, sep: Operand, *, min: int = 0, max: float = inf) -> Rule[list[T_co]]:
        """This rule as often as it matches, with a separator between each two.

        Args:
            sep: The separator.
            min: The least number.
            max: The greatest number.

        Returns:
            A rule that gives a list, without the separators.
        """
        if max == 0:
            return Rule(Series())
        more = Repeat(Pick(1, expression_of(sep), self._expression), min and min - 1, max - 1)
        some = Prepend(self._expression, more)
        return Rule(some if min else Choice(some, Series()))

    def until(
        self, other: Operand, min: int = 0, max: float = inf, consume_other: bool = False
    ) -> Rule[list[Any]]:
        """This rule again and again, up to where another matches. That one must come.

        Args:
            other: The rule that ends the repetition.
            min: The least number.
            max: The greatest number.
            consume_other: Read `other` too, and put its value last.

        Returns:
            A rule that gives a list.
        """
        item, end = self._expression, expression_of(other)
        more = Repeat(Series(Look(end, False), item), 0, max - min)
        whole = Series(Repeat(item, min, min), more, end if consume_other else Look(end, True))
        if whole.traits & (MARKS | NOTES):
            return Rule(whole)
        return Rule(Borrowed(whole, "until", item, end, min, max, consume_other))

    # Values

    def map(self, function: Callable[[T_co], U]) -> Rule[U]:
        """This rule, with another value.

        Args:
            function: Makes the new value of the old one.

        Returns:
            A rule that gives `function(value)`.
        """
        return Rule(Map(self._expression, function))

    def combine(self, function: Callable[..., U]) -> Rule[U]:
        """This rule, whose value is a list, with another value.

        Args:
            function: Takes each item of the list as an argument.

        Returns:
            A rule that gives `function(*value)`.
        """
        return self.map(lambda values: function(*cast(Any, values)))

    def combine_dict(self, combine_fn: Callable[..., U]) -> Rule[U]:
        """This rule, whose value is a dict or a list of tagged values, with another value.

        Args:
            combine_fn: Takes each by its name, except those named `None` or with a leading `_`.

        Returns:
            A rule that gives `combine_fn(**value)`.
        """

        def call(pairs: Any) -> U:
            named = dict(pairs).items()
            return combine_fn(**{k: v for k, v in named if k is not None and str(k)[:1] != "_"})

        return self.map(call)

    def concat(self) -> Rule[str]:
        """This rule, whose value is a list of strings, with them joined.

        Returns:
            A rule that gives one string.
        """
        return self._hiding().map("".join)

    def result(self, value: U) -> Rule[U]:
        """This rule, with a fixed value.

        Args:
            value: That value.

        Returns:
            A rule that gives it.
        """
        return self._hiding().map(lambda _: value)

    def tag(self, name: str | None) -> Rule[tuple[str | None, T_co]]:
        """This rule, with a label on its value. To mark text in a file, use `role`.

        Args:
            name: The label.

        Returns:
            A rule that gives `(name, value)`.
        """
        return self._hiding().map(lambda value: (name, value))

    def mark(self) -> Rule[tuple[tuple[int, int], T_co, tuple[int, int]]]:
        """This rule, with the line and column where it starts and ends, each counted from 0.

        Returns:
            A rule that gives `(start, value, end)`.
        """
        hiding = self._hiding()._expression
        return Rule(Borrowed(hiding, "mark", hiding))

    def _hiding(self) -> Rule[Any]:
        """This rule, for a value from which the marks cannot be had again."""
        return Rule(Hiding(self._expression)) if self._expression.traits & MARKS else self

    def text(self) -> Rule[str]:
        """This rule as one token, which is read in one pattern call where that is exact.

        Returns:
            A rule that gives the matched text.

        Raises:
            ValueError: The rule holds marks or warnings, which would be thrown away.
        """
        return Rule(Text(self._expression))

    def where(self, test: Callable[[T_co], bool]) -> Rule[T_co]:
        """This rule, only where its value passes a test. Patterns leave it out.

        Args:
            test: The test.

        Returns:
            A rule that gives the same value.
        """
        return Rule(Where(self._expression, test))

    # Failures and warnings

    def desc(self, description: str) -> Rule[T_co]:
        """This rule, with a plain word for it in Parsy's errors.

        Args:
            description: What a failure says was expected.

        Returns:
            A rule that gives the same value.
        """
        return Rule(Borrowed(self._expression, "desc", self._expression, description))

    def expect(self, problem: Problem) -> Rule[T_co]:
        """This rule, or else an error, after which no other alternative is tried.

        Args:
            problem: The error.

        Returns:
            A rule that gives the same value.
        """
        return Rule(Choice(self._expression, Stop(problem)))

    def warn(self, problem: Problem) -> Rule[object]:
        """Report a problem wherever this rule matches in a file, and go on.

        Args:
            problem: The warning. `$text` in its message is what the rule matched.

        Returns:
            A rule that gives the warning and the marks inside.
        """
        return Rule(Warn(self._expression, problem))

    # Marks, from which the tree is made

    def role(self, role: Role) -> Rule[object]:
        """Mark the matched text as a token of the node around it.

        Args:
            role: The `"type"` or `"key"` of an entry, the `"name"` of a field or macro, or the
                `"content"` of a comment or a part.

        Returns:
            A rule that gives the mark.

        Raises:
            ValueError: The role is none of those.
        """
        return Rule(TokenOf(self._expression, role))

    def part(self, kind: PartKind) -> Rule[object]:
        """Mark the matched text as one piece of a value.

        Args:
            kind: `"braced"` or `"quoted"`, whose text is without the first and the last
                character, or `"number"`, `"macro"` or `"bare"`.

        Returns:
            A rule that gives the `Part`.

        Raises:
            ValueError: The kind is none of those.
        """
        return Rule(PartOf(self._expression, kind))

    def node(self, node_type: NodeType) -> Rule[object]:
        """Say what the marks inside add up to.

        Args:
            node_type: `Value` or `Field`, or the kind of the item: `Entry`, `StringDef`,
                `Preamble` or `Comment`.

        Returns:
            A rule that gives the node.

        Raises:
            ValueError: The class is none of those, or the node would lose text for lack of a mark.
        """
        kind = NodeOf if node_type in (Value, Field) else ItemOf
        return Rule(kind(self._expression, node_type))

    # Speed

    def rare(self) -> Rule[T_co]:
        """Keep the rule out of the first, smallest pattern that an item is tried with.

        Returns:
            A rule that gives the same value.
        """
        return Rule(Rare(self._expression))

    def stepwise(self) -> Rule[T_co]:
        """Keep the rule out of all patterns.

        Returns:
            A rule that gives the same value.
        """
        return Rule(Stepwise(self._expression))

    # Extending a grammar

    def named(self, name: str) -> Rule[T_co]:
        """Give the rule a name, by which `replace` finds it. Several rules may share one.

        Args:
            name: The name.

        Returns:
            A copy of the rule that has the name.
        """
        return Rule(with_name(self._expression, name))

    def replace(self, /, **replacements: Replacement) -> Rule[T_co]:
        """Replace named rules wherever they stand in this one, as `Grammar.replace` does.

        Args:
            **replacements: For each name, the new rule, or a function from the old to the new.

        Returns:
            A new rule. This one is unchanged.

        Raises:
            ValueError: No rule has one of the names. The message lists the names that there are.
        """
        return replace_in([self], replacements)[0]


def expression_of(parser: Operand) -> Expression:
    if isinstance(parser, Rule):
        return parser._expression
    if isinstance(parser, str):
        return Literal(parser)
    if not callable(parser):
        raise TypeError(f"expected a rule, a Parsy parser or a string, not {parser!r}")
    return Foreign(parser)


def lift(parser: Operand) -> Rule[Any]:
    return parser if isinstance(parser, Rule) else Rule(expression_of(parser))


def replace_in(
    rules: Iterable[Rule[Any]], replacements: Mapping[str, Replacement]
) -> list[Rule[Any]]:
    def maker(given: Replacement) -> Replace:
        if isinstance(given, Parser) or not callable(given):
            return lambda _: expression_of(given)
        return lambda old: expression_of(given(Rule(old)))

    roots = [expression_of(rule) for rule in rules]
    known = find_named(roots)
    for name in replacements:
        if name not in known:
            hint = f"its rules are {', '.join(known)}" if known else "name one with .named()"
            raise ValueError(f"the grammar has no rule named {name!r}; {hint}")
    replace = replacer({name: maker(given) for name, given in replacements.items()})
    return [Rule(replace(root)) for root in roots]
