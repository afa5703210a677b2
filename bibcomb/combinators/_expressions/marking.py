"""Expressions that mark what their child matched: as a token, a node or the place of a warning."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

from bibcomb._core.diagnostics import Problem
from bibcomb._core.nodes import Field, PartKind, Span, Value
from bibcomb.combinators._expressions.base import GAPS, HIDDEN, MARKS, NOTES, UNKNOWN, Expression
from bibcomb.combinators._losses import Outcomes, check_grammar, check_match, in_turn, only
from bibcomb.combinators._marks import (
    HIDDEN_MARKS,
    ITEM_TYPES,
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
from bibcomb.combinators._parsy import Result
from bibcomb.combinators._patterns.syntax import NEVER, Writer

_ROLES, _PART_KINDS = get_args(Role), get_args(PartKind)


class Marking(Expression):
    """Makes one mark of what its child matched. Warnings from inside are passed on beside it."""

    if_halted: Sequence[object] = ()  # the marks that it gives all the same

    def __init__(self, child: Expression) -> None:
        super().__init__(child, traits=MARKS)

    def make(self, inside: list[object], text: str, span: Span) -> object:
        raise NotImplementedError

    def marks(self, inside: list[object], text: str, span: Span) -> list[object]:
        """What takes the place of the marks inside."""
        made = [self.make(inside, text, span)]
        if inside and self.traits & (NOTES | UNKNOWN):
            for mark in inside:  # quicker than a comprehension, as there are few
                if type(mark) is Note:
                    made.append(mark)
        return made

    def parse(self, text: str, index: int) -> Result:
        try:
            result = self.children[0].parse(text, index)
        except Halt as halt:
            halt.marks[:0] = self.if_halted
            raise
        if not result.status:
            return result
        inside = [] if type(result.value) is str else flatten(result.value, [])
        made = self.marks(inside, text, Span(index, result.index))
        value = made[0] if len(made) == 1 else made
        return Result(True, result.index, value, result.furthest, result.expected)


class Warn(Marking):
    def __init__(self, child: Expression, problem: Problem) -> None:
        Expression.__init__(self, child, traits=NOTES | GAPS)
        self._problem = problem

    def marks(self, inside: list[object], text: str, span: Span) -> list[object]:
        return [tuple.__new__(Note, (self._problem, span)), *inside]

    def pattern(self, writer: Writer) -> str:
        return NEVER


class TokenOf(Marking):
    def __init__(self, child: Expression, role: Role) -> None:
        if role not in _ROLES:
            hint = '; a field is .node(Field) around a "name" and a Value' * (str(role) == "field")
            raise ValueError(f"there is no role {role!r}: use one of {', '.join(_ROLES)}{hint}")
        super().__init__(child)
        self.role = role

    def make(self, inside: list[object], text: str, span: Span) -> object:
        return tuple.__new__(Token, (self.role, text[span[0] : span[1]], span))

    def outcomes(self) -> Outcomes:
        return only(self.role)


class PartOf(Marking):
    def __init__(self, child: Expression, kind: PartKind) -> None:
        if kind not in _PART_KINDS:
            raise ValueError(f"there is no part {kind!r}: use one of {', '.join(_PART_KINDS)}")
        super().__init__(child)
        self.kind = kind

    def make(self, inside: list[object], text: str, span: Span) -> object:
        return make_part(self.kind, inside, text, span)

    def outcomes(self) -> Outcomes:
        return only("Part")


class NodeOf(Marking):
    """A `Value` or a `Field`."""

    def __init__(self, child: Expression, node_type: NodeType) -> None:
        super().__init__(child)
        self.node_type = node_type
        if self.traits & HIDDEN:
            raise ValueError(HIDDEN_MARKS)
        check_grammar(node_type, child.outcomes())

    def make(self, inside: list[object], text: str, span: Span) -> object:
        if self.traits & UNKNOWN and text[span.start : span.end].strip():
            check_match(self.node_type, inside)
        if self.node_type is Value:
            return make_value(inside, text, span)
        return make_field(inside, span)

    def outcomes(self) -> Outcomes:
        return only(self.node_type.__name__)


class ItemOf(Marking):
    """Says what kind of item this is. The reader makes the block, which starts at the `@`."""

    def __init__(self, child: Expression, node_type: NodeType) -> None:
        if node_type not in ITEM_TYPES:
            known = ", ".join(each.__name__ for each in (Value, Field, *ITEM_TYPES))
            raise ValueError(f"node() cannot make {node_type!r}: use one of the classes {known}")
        super().__init__(child)
        self.node_type = node_type
        self.if_halted = [node_type]

    def marks(self, inside: list[object], text: str, span: Span) -> list[object]:
        return [self.node_type, *inside]

    def outcomes(self) -> Outcomes:
        return in_turn(only(self.node_type.__name__), super().outcomes())
