"""Finds the slips in a grammar that would leave matched text out of the tree.

An outcome is the set of the kinds of mark that one way of matching gives, such as
`{"name", "Value"}`. A node is checked against all its outcomes when it is built. Where a function
decides what is read, the outcome is not known then, and each match is checked instead.
"""

from collections.abc import Iterable
from functools import cache
from typing import Literal, NamedTuple

from bibcomb._core.nodes import Entry, Field, Part, Preamble, StringDef, Value
from bibcomb.combinators._marks import ITEM_TYPES, Token

Outcome = frozenset[str]
Outcomes = frozenset[Outcome]

_TEXT, _UNKNOWN, _SECOND_VALUE = "unmarked text", "unknown", "a second Value"
_ITEMS = frozenset(each.__name__ for each in ITEM_TYPES)


@cache
def only(kind: str) -> Outcomes:
    return frozenset([frozenset([kind])])


NO_MATCH: Outcomes = frozenset()
NO_TEXT: Outcomes = frozenset([frozenset()])
ONLY_TEXT, ANYTHING = only(_TEXT), only(_UNKNOWN)


@cache  # there are only a few kinds, so few sets of them
def in_turn(first: Outcomes, second: Outcomes) -> Outcomes:
    return frozenset([_joined(one, other) for one in first for other in second])


def _joined(one: Outcome, other: Outcome) -> Outcome:
    return one | other | ({_SECOND_VALUE} if "Value" in one & other else set())


class _Demand(NamedTuple):
    when: Literal["always", "sometimes", "never"]
    kind: str
    complaint: str


_LOOSE_PART = _Demand("never", "Part", "has a .part() outside any value: add .node(Value)")
_VALUE = _Demand("sometimes", "Value", "has no value: mark it with .part() and .node(Value)")
_NO_NAME = 'has no name: mark it with .role("name")'
_LOOSE_FIELD = "has a name or a value outside any field: add .node(Field) around the two"
_DEMANDS: dict[type, list[_Demand]] = {
    Value: [_Demand("always", "Part", "can match text that is no part: mark each with .part()")],
    Field: [
        _LOOSE_PART,
        _Demand("always", "name", _NO_NAME),
        _VALUE,
        _Demand("never", _SECOND_VALUE, "has two values: put one .node(Value) around all parts"),
    ],
    Entry: [
        _Demand("always", "type", 'has no type: mark it with .role("type")'),
        _Demand("sometimes", "key", 'has no key: mark it with .role("key")'),
        _Demand("never", "name", _LOOSE_FIELD),
        _Demand("never", "Value", _LOOSE_FIELD),
        _Demand("never", "content", 'has a .role("content") outside any .part(): remove it'),
        _LOOSE_PART,
    ],
    StringDef: [
        _Demand("never", "Field", "has a .node(Field): give it just the name and the value"),
        _LOOSE_PART,
        _Demand("sometimes", "name", _NO_NAME),
        _VALUE,
    ],
    Preamble: [_LOOSE_PART, _VALUE],
}


def check_grammar(node_type: type, outcomes: Iterable[Outcome], are_all: bool = True) -> None:
    """Raise a `ValueError` if a node with these outcomes would lose text."""
    matches = [outcome for outcome in outcomes if outcome]
    for when, kind, complaint in _DEMANDS.get(node_type, ()):
        lacking = [kind not in each and _UNKNOWN not in each for each in matches]
        if when == "never":
            is_broken = any(kind in each for each in matches)
        else:
            is_broken = any(lacking) and (when == "always" or (are_all and all(lacking)))
        if is_broken:
            name = node_type.__name__
            raise ValueError(f"this grammar would lose text: a .node({name}) {complaint}")


def check_items(outcomes: Outcomes, are_all: bool = True) -> None:
    """The same for a grammar's `item`, whose marks count wherever in it they stand."""
    for node_type in ITEM_TYPES:
        check_grammar(node_type, [each for each in outcomes if node_type.__name__ in each], are_all)
    if any(each - {_TEXT} and not each & (_ITEMS | {_UNKNOWN}) for each in outcomes):
        raise ValueError(
            "this grammar would lose text: an item has marks but no kind, so it would be junk: "
            "add .node(Entry), .node(StringDef), .node(Preamble) or .node(Comment)"
        )


def check_match(node_type: type | None, marks: list[object]) -> None:
    """Check the marks of one match of a node, or with `None`, of an item."""
    kinds = [m.role if type(m) is Token else m if type(m) is type else type(m) for m in marks]
    _check_kinds(node_type, frozenset(kinds))


@cache
def _check_kinds(node_type: type | None, kinds: frozenset[str | type]) -> None:
    nodes = (Part, Value, Field, *ITEM_TYPES)
    names = [each.__name__ for each in nodes if each in kinds]
    outcome = frozenset([_TEXT, *names, *[each for each in kinds if isinstance(each, str)]])
    if node_type is None:
        check_items(frozenset([outcome]), are_all=False)
    else:
        check_grammar(node_type, [outcome], are_all=False)
