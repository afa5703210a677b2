"""Finding a grammar's named rules, and building it again with some of them replaced."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from weakref import WeakKeyDictionary

from bibcomb.combinators._expressions.base import Expression, Replace
from bibcomb.combinators._expressions.structure import Choice
from bibcomb.combinators._expressions.values import Later


def with_name(expression: Expression, name: str) -> Expression:
    named = Choice(expression) if expression.name else expression.copy()
    named.name = name
    return named


def walk(roots: Iterable[Expression]) -> Iterator[Expression]:
    """The expressions at any depth, deferred ones too, in the order in which they are written."""
    seen: set[object] = set()
    waiting = list(roots)[::-1]
    while waiting:
        yield (each := waiting.pop())
        # A deferred rule may build another like itself without end, so each is followed once.
        identity = each.origin if isinstance(each, Later) else each
        if identity not in seen:
            seen.add(identity)
            inside = [each.built] if isinstance(each, Later) else each.arguments
            waiting += [one for one in reversed(inside) if isinstance(one, Expression)]


def find_named(roots: Iterable[Expression]) -> dict[str, Expression]:
    """The first expression of each name."""
    named = [each for each in walk(roots) if each.name]
    return dict(sorted({each.name: each for each in reversed(named)}.items()))


def replacer(replacements: Mapping[str, Replace]) -> Replace:
    """A function that makes the replacements. An expression that holds none is kept as it is."""
    # Weak, since `bind` makes new expressions for as long as texts are read.
    done: WeakKeyDictionary[Expression, Expression | None] = WeakKeyDictionary()

    def replace(old: Expression) -> Expression:
        if old in done:
            return done[old] or old
        new = old.rebuilt(replace)
        if old.name in replacements:
            # Only the whole has the name, or a later replacement would be made twice.
            new = replacements[old.name](old.copy() if new is old else new)
        if old.name and new is not old:
            new = with_name(new, old.name)
        done[old] = None if new is old else new
        return new

    return replace
