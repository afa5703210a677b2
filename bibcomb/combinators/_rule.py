"""Parsy parsers that can also write themselves as a regular expression.

A parsing expression without recursion is a regular expression with atomic groups, so sequence,
choice and repetition each know their pattern. What a pattern cannot say (a warning, an error,
deep nesting) is left out of it: where the pattern fails, the rule runs step by step.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, cast, overload

from bibcomb._core.diagnostics import Problem
from bibcomb._core.nodes import Field, PartKind, Span, Value
from bibcomb._core.source import Source, refusal
from bibcomb.combinators._bracket_cache import BracketCache
from bibcomb.combinators._marks import (
    Halt,
    NodeType,
    Note,
    Role,
    Token,
    flatten,
    make_field,
    make_part,
    make_value,
)
from bibcomb.combinators._parsy import NO_EXPECTATION, AnyParser, Parser, Result
from bibcomb.combinators._patterns.syntax import NEVER, Writer, repeat_pattern

if TYPE_CHECKING:
    from bibcomb.combinators._replacing import Replacer

T_co = TypeVar("T_co", covariant=True)
U = TypeVar("U")

_UNEXPECTED = Problem("bad-value", "cannot read $value: unexpected $found")


# Traits: what a rule holds, at any depth. A rule with none is exactly its pattern.
MARKS = 1  # tokens or nodes
NOTES = 2  # warnings
NESTING = 4  # brackets, which the pattern follows only so deep
GAPS = 8  # alternatives that the pattern leaves out
OPAQUE = 16  # a plain Parsy parser: there is no pattern at all


class Rule(Parser, Generic[T_co]):
    """A Parsy parser that carries its pattern. Strings and plain Parsy parsers mix in freely."""

    _children: tuple[Rule[Any], ...] = ()
    _traits = 0
    _name = ""
    _arguments: tuple[object, ...]

    def __new__(cls, *arguments: object) -> Self:
        rule = super().__new__(cls)
        rule._arguments = arguments  # enough to build it again around other rules
        return rule

    def __init__(self, *children: Rule[Any], traits: int = 0) -> None:
        self._children = children
        for child in children:
            traits |= child._traits
        self._traits = traits
        self._steps = [child.wrapped_fn for child in children]

    def wrapped_fn(self, text: str, index: int) -> Result:
        """Parsy's name for the function that parses."""
        raise NotImplementedError

    def _pattern(self, writer: Writer) -> str:
        return writer.write(self._children[0])

    def _copy(self) -> Self:
        return type(self)(*self._arguments)  # type: ignore[arg-type]

    def _rebuilt(self, replace: Replacer) -> Rule[Any]:
        """This rule around the replacements of the rules inside it, or itself if there are none."""
        new = [replace(each) if isinstance(each, Rule) else each for each in self._arguments]
        if all(one is other for one, other in zip(new, self._arguments, strict=True)):
            return self
        return type(self)(*new)  # type: ignore[arg-type]

    @cached_property
    def _regex(self) -> re.Pattern[str]:
        return re.compile(Writer(thorough=True).write(self), re.DOTALL)

    def read(self, text: str, problem: Problem = _UNEXPECTED) -> T_co:
        """Parse a whole value, or raise `bibcomb.ParseError` with the place where it fails."""
        try:
            with BracketCache(Source(text)):
                result = self.wrapped_fn(text, 0)
        except Halt as halt:
            raise refusal(halt.problem, text, halt.index) from None
        if result.status and result.index == len(text):
            return cast(T_co, result.value)
        raise refusal(problem, text, max(result.index, result.furthest))

    @overload
    def then(self, other: Rule[U]) -> Rule[U]: ...
    @overload
    def then(self, other: AnyParser | str) -> Rule[object]: ...
    def then(self, other: AnyParser | str) -> Rule[object]:
        return _Pick(1, self, lift(other))

    def skip(self, other: AnyParser | str) -> Rule[T_co]:
        return _Pick(0, self, lift(other))

    __rshift__ = then
    __lshift__ = skip

    def __rrshift__(self, other: str) -> Rule[T_co]:
        return lift(other).then(self)

    def __or__(self, other: Rule[U] | AnyParser | str) -> Rule[T_co | U]:
        return Choice(self, lift(other))

    def __ror__(self, other: str) -> Rule[T_co | str]:
        return Choice(lift(other), self)

    def times(self, min: int, max: float | None = None) -> Rule[list[T_co]]:
        return Repeat(self, min, min if max is None else max)

    def many(self) -> Rule[list[T_co]]:
        return self.at_least(0)

    def at_least(self, n: int) -> Rule[list[T_co]]:
        return self.times(n, float("inf"))

    def at_most(self, n: int) -> Rule[list[T_co]]:
        return self.times(0, n)

    def optional(self, default: U | None = None) -> Rule[T_co | U | None]:
        return Choice(self, Constant(default))

    def joined_by(self, separator: AnyParser | str) -> Rule[list[T_co]]:
        """One or more, with the separator between them."""
        return _Prepend(self, lift(separator).then(self).many())

    def map(self, function: Callable[[T_co], U]) -> Rule[U]:
        return _Map(self, function)

    def combine(self, function: Callable[..., U]) -> Rule[U]:
        return _Map(self, lambda values: function(*values))

    def result(self, value: U) -> Rule[U]:
        return _Map(self, lambda _: value)

    def where(self, test: Callable[[T_co], bool]) -> Rule[T_co]:
        """This rule, only where its value passes the test. Patterns leave it out."""
        return _Stepwise(_Where(self, test))

    def text(self) -> Rule[str]:
        """The text that the rule matches, in one pattern call where that is exact."""
        return Text(self)

    def expect(self, problem: Problem) -> Rule[T_co]:
        """This rule, or else the problem as an error. No other alternative is tried after it."""
        return Choice(self, Stop(problem))

    def warn(self, problem: Problem) -> Rule[object]:
        """Report the problem wherever this rule matches, and go on. `$text` is what it matched."""
        return _Warn(self, problem)

    def named(self, name: str) -> Rule[T_co]:
        """This rule under a name, by which `Grammar.replace` finds it."""
        rule = Choice(self) if self._name else self._copy()
        rule._name = name
        return rule

    def rare(self) -> Rule[T_co]:
        """Keep the rule out of the first, smallest pattern that an item is tried with."""
        return _Rare(self)

    def stepwise(self) -> Rule[T_co]:
        """Keep the rule out of all patterns."""
        return _Stepwise(self)

    def role(self, role: Role) -> Rule[object]:
        """The matched text is the type, key, name or content of the node around it."""
        return Tagged(self, role)

    def part(self, kind: PartKind) -> Rule[object]:
        """The matched text is one piece of a value."""
        return PartOf(self, kind)

    def node(self, node_type: NodeType) -> Rule[object]:
        """The marks inside make a `Value` or a `Field`, or the item is of this kind."""
        return NodeOf(self, node_type)


def lift(parser: AnyParser | str) -> Rule[Any]:
    if isinstance(parser, Rule):
        return parser
    return Literal(parser) if isinstance(parser, str) else _Opaque(parser)


class Literal(Rule[str]):
    def __init__(self, literal: str) -> None:
        self.literal = literal
        self._expected = frozenset([literal])

    def wrapped_fn(self, text: str, index: int) -> Result:
        if text.startswith(self.literal, index):
            return Result(True, index + len(self.literal), self.literal, -1, NO_EXPECTATION)
        return Result(False, -1, None, index, self._expected)

    def _pattern(self, writer: Writer) -> str:
        return re.escape(self.literal)


class Constant(Rule[U]):
    def __init__(self, value: U) -> None:
        self._value = value

    def wrapped_fn(self, text: str, index: int) -> Result:
        return Result(True, index, self._value, -1, NO_EXPECTATION)

    def _pattern(self, writer: Writer) -> str:
        return ""


class _Opaque(Rule[Any]):
    def __init__(self, parser: AnyParser) -> None:
        if not callable(parser):
            raise TypeError(f"expected a rule, a Parsy parser or a string, not {parser!r}")
        self._traits = OPAQUE
        self._parser = parser

    def wrapped_fn(self, text: str, index: int) -> Result:
        return self._parser(text, index)


class Stop(Rule[Any]):
    def __init__(self, problem: Problem) -> None:
        self._traits = GAPS
        self._problem = problem

    def wrapped_fn(self, text: str, index: int) -> Result:
        raise Halt(self._problem, index)

    def _pattern(self, writer: Writer) -> str:
        return NEVER


class Series(Rule[Any]):
    def wrapped_fn(self, text: str, index: int) -> Result:
        values: list[object] = []
        furthest, expected = -1, NO_EXPECTATION
        try:
            for parse in self._steps:
                result = parse(text, index)
                if result.furthest >= furthest:
                    if not result.status:
                        if result.furthest > furthest or not expected:
                            return result
                        return Result(False, -1, None, furthest, expected | result.expected)
                    furthest, expected = result.furthest, result.expected
                elif not result.status:
                    return Result(False, -1, None, furthest, expected)
                values.append(result.value)
                index = result.index
        except Halt as halt:
            halt.marks[:0] = values
            raise
        return Result(True, index, self._combine(values), furthest, expected)

    def _combine(self, values: list[Any]) -> object:
        return values

    def _pattern(self, writer: Writer) -> str:
        pieces = [writer.write(child) for child in self._children]
        return NEVER if NEVER in pieces else "".join(pieces)


class _Pick(Series):
    """`a >> b` and `a << b`. Marks and warnings on the other side are not thrown away."""

    def __init__(self, kept: int, *pair: Rule[Any]) -> None:
        super().__init__(*pair)
        self._kept = None if pair[1 - kept]._traits & (MARKS | NOTES) else kept

    def _combine(self, values: list[Any]) -> object:
        return values if self._kept is None else values[self._kept]


class _Prepend(Series):
    def _combine(self, values: list[Any]) -> object:
        return [values[0], *values[1]]


class Choice(Rule[Any]):
    def __init__(self, *choices: Rule[Any]) -> None:
        flat = [c for one in choices for c in (one._children if type(one) is Choice else [one])]
        super().__init__(*flat)

    def wrapped_fn(self, text: str, index: int) -> Result:
        furthest, expected = -1, NO_EXPECTATION
        for parse in self._steps:
            result = parse(text, index)
            if result.status:
                if result.furthest >= furthest:
                    return result
                return Result(True, result.index, result.value, furthest, expected)
            if result.furthest > furthest:
                furthest, expected = result.furthest, result.expected
            elif result.furthest == furthest and result.expected:
                expected |= result.expected
        return Result(False, -1, None, furthest, expected)

    def _pattern(self, writer: Writer) -> str:
        choices = writer.write_choices(self._children)
        if len(choices) < 2:
            return choices[0] if choices else NEVER
        return f"(?>{'|'.join(choices)})"


class Repeat(Rule[Any]):
    def __init__(self, item: Rule[Any], least: int, most: float) -> None:
        super().__init__(item)
        self.least, self.most = least, most

    def wrapped_fn(self, text: str, index: int) -> Result:
        parse = self._children[0].wrapped_fn
        values: list[object] = []
        furthest, expected = -1, NO_EXPECTATION
        try:
            while len(values) < self.most:
                result = parse(text, index)
                if result.furthest >= furthest:
                    furthest, expected = result.furthest, result.expected
                # An item that matches nothing would be repeated for ever.
                if not result.status or (result.index == index and len(values) >= self.least):
                    break
                values.append(result.value)
                index = result.index
        except Halt as halt:
            halt.marks[:0] = values
            raise
        if len(values) < self.least:
            return Result(False, -1, None, furthest, expected)
        return Result(True, index, values, furthest, expected)

    def _pattern(self, writer: Writer) -> str:
        item = self._children[0]
        choices: Sequence[Rule[Any]] = item._children if type(item) is Choice else [item]
        return repeat_pattern(writer.plain.write_choices(choices), self.least, self.most)


class Look(Rule[Any]):
    """Lookahead. It consumes nothing, and the marks that it sees count for nothing."""

    def __init__(self, ahead: Rule[Any], wanted: bool) -> None:
        super().__init__(ahead)
        self._wanted = wanted
        self._is_exact = not self._traits
        self._traits &= ~(MARKS | NOTES)

    def wrapped_fn(self, text: str, index: int) -> Result:
        ahead = self._children[0]
        if self._is_exact:
            matches = ahead._regex.match(text, index) is not None
        else:
            matches = ahead.wrapped_fn(text, index).status
        if matches == self._wanted:
            return Result(True, index, None, -1, NO_EXPECTATION)
        return Result(False, -1, None, index, NO_EXPECTATION)

    def _pattern(self, writer: Writer) -> str:
        if not self._wanted:
            return f"(?!{Writer(thorough=True).write(self._children[0])})"
        ahead = writer.plain.write(self._children[0])
        return NEVER if ahead == NEVER else f"(?={ahead})"


class _Map(Rule[Any]):
    def __init__(self, rule: Rule[Any], function: Callable[[Any], object]) -> None:
        # A pattern cannot know what the function does to marks.
        super().__init__(rule, traits=OPAQUE if rule._traits & MARKS else 0)
        self._function = function

    def wrapped_fn(self, text: str, index: int) -> Result:
        result = self._children[0].wrapped_fn(text, index)
        if not result.status:
            return result
        value = self._function(result.value)
        return Result(True, result.index, value, result.furthest, result.expected)


class _Where(_Map):
    def wrapped_fn(self, text: str, index: int) -> Result:
        result = self._children[0].wrapped_fn(text, index)
        if result.status and not self._function(result.value):
            return Result(False, -1, None, index, NO_EXPECTATION)
        return result


class Text(Rule[str]):
    def __init__(self, rule: Rule[Any]) -> None:
        super().__init__(rule)
        if self._traits & (MARKS | NOTES):
            raise ValueError("text() would throw away the marks or warnings inside this rule")

    def wrapped_fn(self, text: str, index: int) -> Result:
        if not self._traits:
            if match := self._regex.match(text, index):
                return Result(True, match.end(), match[0], -1, NO_EXPECTATION)
            return Result(False, -1, None, index, NO_EXPECTATION)
        result = self._children[0].wrapped_fn(text, index)
        if not result.status:
            return result
        return Result(True, result.index, text[index : result.index], -1, NO_EXPECTATION)


class _Rare(Rule[Any]):
    def wrapped_fn(self, text: str, index: int) -> Result:
        return self._children[0].wrapped_fn(text, index)

    def _pattern(self, writer: Writer) -> str:
        return writer.write(self._children[0]) if writer.thorough else NEVER

    def _rebuilt(self, replace: Replacer) -> Rule[Any]:
        # The old rule overlapped no later choice, but a new one may, so it stays in the pattern.
        new = super()._rebuilt(replace)
        return new._children[0] if new is not self and type(new) is _Rare else new


class _Stepwise(_Rare):
    def __init__(self, rule: Rule[Any]) -> None:
        super().__init__(rule)
        self._traits = self._traits & ~OPAQUE | GAPS

    def _pattern(self, writer: Writer) -> str:
        return NEVER


class Marking(Rule[object]):
    """Makes one mark of what its rule matched. Warnings from inside are passed on beside it."""

    _if_halted: Sequence[object] = ()  # the marks that it gives all the same

    def __init__(self, rule: Rule[Any]) -> None:
        super().__init__(rule, traits=MARKS)

    def make(self, marks: list[object], text: str, span: Span) -> object:
        raise NotImplementedError

    def wrapped_fn(self, text: str, index: int) -> Result:
        try:
            result = self._steps[0](text, index)
        except Halt as halt:
            halt.marks[:0] = self._if_halted
            raise
        if not result.status:
            return result
        marks = [] if type(result.value) is str else flatten(result.value, [])
        made = self.make(marks, text, Span(index, result.index))
        if marks and self._traits & NOTES and type(made) is not list:
            made = [made, *[mark for mark in marks if type(mark) is Note]]
        return Result(True, result.index, made, result.furthest, result.expected)


class _Warn(Marking):
    def __init__(self, rule: Rule[Any], problem: Problem) -> None:
        Rule.__init__(self, rule, traits=NOTES | GAPS)
        self._problem = problem

    def make(self, marks: list[object], text: str, span: Span) -> object:
        return [Note(self._problem, span), *marks]

    def _pattern(self, writer: Writer) -> str:
        return NEVER


class Tagged(Marking):
    def __init__(self, rule: Rule[Any], role: Role) -> None:
        super().__init__(rule)
        self.tag_role = role

    def make(self, marks: list[object], text: str, span: Span) -> object:
        return Token(self.tag_role, text[span.start : span.end], span)


class PartOf(Marking):
    def __init__(self, rule: Rule[Any], kind: PartKind) -> None:
        super().__init__(rule)
        self.kind = kind

    def make(self, marks: list[object], text: str, span: Span) -> object:
        return make_part(self.kind, marks, text, span)


class NodeOf(Marking):
    def __init__(self, rule: Rule[Any], node_type: NodeType) -> None:
        super().__init__(rule)
        self.node_type = node_type
        self._if_halted = [] if node_type in (Value, Field) else [node_type]

    def make(self, marks: list[object], text: str, span: Span) -> object:
        if self.node_type is Value:
            return make_value(marks, text, span)
        if self.node_type is Field:
            return make_field(marks, span)
        # The reader makes the block, as its span starts before this rule, at the `@`.
        return [self.node_type, *marks]
