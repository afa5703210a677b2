"""Finding a grammar's named rules, and building it again with some of them replaced."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from bibcomb.combinators._parsy import Parser
from bibcomb.combinators._rule import Rule, lift
from bibcomb.combinators._shortcuts import Later

Replacement = Parser | str | Callable[[Rule[Any]], Parser | str]


def named_rules(roots: Iterable[Rule[Any]]) -> dict[str, Rule[Any]]:
    """The first rule of each name, at any depth."""
    found: dict[str, Rule[Any]] = {}
    seen: set[object] = set()
    waiting = list(roots)[::-1]
    while waiting:
        rule = waiting.pop()
        # A deferred rule may build another like itself without end, so each is followed once.
        identity = rule.origin if isinstance(rule, Later) else rule
        if identity not in seen:
            seen.add(identity)
            if rule._name:
                found.setdefault(rule._name, rule)
            inside = [rule.built] if isinstance(rule, Later) else rule._arguments
            waiting += [each for each in reversed(inside) if isinstance(each, Rule)]
    return dict(sorted(found.items()))


class Replacer:
    """Gives each rule with the replacements made. A rule that holds none is kept as it is."""

    def __init__(self, replacements: Mapping[str, Replacement]) -> None:
        self._replacements = replacements
        self._done: dict[Rule[Any], Rule[Any]] = {}

    def __call__(self, rule: Rule[Any]) -> Rule[Any]:
        if rule not in self._done:
            self._done[rule] = self._replace(rule)
        return self._done[rule]

    def afresh(self) -> Replacer:
        """A replacer for rules that are made while reading, and so must not be remembered."""
        return Replacer(self._replacements)

    def _replace(self, rule: Rule[Any]) -> Rule[Any]:
        new = rule._rebuilt(self)
        if rule._name in self._replacements:
            replacement = self._replacements[rule._name]
            if callable(replacement) and not isinstance(replacement, Parser):
                # Only the whole has the name, or a second replacement would be made twice.
                old = rule._copy() if new is rule else new
                replacement = replacement(old)
            new = lift(replacement)
        return new.named(rule._name) if rule._name and new is not rule else new
