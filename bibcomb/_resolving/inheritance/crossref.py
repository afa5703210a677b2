"""`crossref`: a child takes the fields that it lacks from one parent."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from bibcomb._core.diagnostics import Problem, Severity, quote
from bibcomb._core.ordering import targets_first
from bibcomb._resolving.data_model import canonical_field, canonical_type
from bibcomb._resolving.inheritance.annotations import is_annotation, pass_on_annotations
from bibcomb._resolving.inheritance.dates import DATE_FIELDS, merge_dates
from bibcomb._resolving.inheritance.family import Draft, Family, HeldField, Link
from bibcomb._resolving.inheritance.schema import Schema

MISSING_PARENT = Problem(
    "missing-crossref",
    "$key refers to $target, but no entry has that key, so nothing is inherited",
    "correct the key, or add that entry",
)
NESTED = Problem(
    "nested-crossref",
    "$key refers to $target, which has a crossref of its own",
    "what $target inherits is passed on only if it comes first in the file",
    Severity.WARNING,
)
CYCLE = Problem(
    "crossref-cycle",
    "$key refers to $target, whose crossref leads back to $key",
    "remove one crossref of the cycle",
)

# For each field that does not simply keep its name, the names that it gets in the child.
Renaming = dict[str, tuple[str, ...]]


def inherit_from_parents(family: Family) -> None:
    schema = family.schema
    renaming = cache(partial(_renaming, schema))
    children = family.having("crossref")
    parents: dict[Draft, Link] = {}
    for child in children:
        if link := _find_parent(family, child):
            parents[child] = link

    def links(child: Draft) -> list[Link]:
        return [parents[child]] if child in parents else []

    def on_cycle(link: Link) -> None:
        family.report(CYCLE, link.field, target=quote(link.target.record.key))

    for child in targets_first(parents, links, on_cycle) if schema.parents_first else parents:
        if child in parents:
            parent = parents[child].target
            _inherit(family, child, parent, renaming(parent.type, child.type))

    # In file order, as BibTeX does it: a parent that has lost its crossref is no longer nested.
    for child in children:
        if child not in parents:
            if schema.parent_must_exist:
                child.remove("crossref")
        elif not schema.parents_first and "crossref" in parents[child].target.fields:
            parent, crossref = parents[child]
            family.report(NESTED, crossref, target=quote(parent.record.key))


def _find_parent(family: Family, child: Draft) -> Link | None:
    crossref = child.fields["crossref"]
    if (parent := family.follow(crossref.value, crossref)) is None:
        problem = MISSING_PARENT if family.schema.parent_must_exist else MISSING_PARENT.as_warning()
        family.report(problem, crossref, target=quote(crossref.value))
        return None
    if crossref.value != parent.record.key:
        family.give(child, "crossref", crossref._replace(value=parent.record.key))
    return Link(parent, crossref)


def _renaming(schema: Schema, parent_type: str, child_type: str) -> Renaming:
    field_name = canonical_field if schema.aliases else str
    type_name = canonical_type if schema.aliases else str
    renaming: Renaming = {}
    for rule in schema.rules:
        parents, children = {*map(type_name, rule.parents)}, {*map(type_name, rule.children)}
        if parents & {parent_type, "*"} and children & {child_type, "*"}:
            for source, targets in rule.fields.items():
                known = renaming.get(field_name(source), ())
                renaming[field_name(source)] = (*known, *map(field_name, targets))
    return renaming | dict.fromkeys(map(field_name, schema.never_copied), ())


def _offers(schema: Schema, parent: Draft, renaming: Renaming) -> Iterator[tuple[str, HeldField]]:
    """The parent's fields under the child's names. Renamed ones come first, and so win."""
    for source, targets in renaming.items():
        if held := parent.fields.get(source):
            for target in targets:
                yield target, held if target == source else held._replace(name=target)
    if schema.copies_the_rest:
        yield from (pair for pair in parent.fields.items() if pair[0] not in renaming)


def _inherit(family: Family, child: Draft, parent: Draft, renaming: Renaming) -> None:
    offers: dict[str, HeldField] = {}
    for field, held in _offers(family.schema, parent, renaming):
        offers.setdefault(field, held)
    if family.schema.merges_dates:
        if child.has_full_date and parent.has_full_date:
            _withhold_dates(child, offers)
        child.has_full_date |= parent.has_full_date
        merge_dates(family, child, offers, overwrite=False)
    given = {
        field: held
        for field, held in offers.items()
        if field not in child.fields and not is_annotation(family, field)
    }
    for field, held in given.items():
        family.give(child, field, held)
    pass_on_annotations(family, parent, child, given)
    child.has_parent = True


def _withhold_dates(child: Draft, offers: dict[str, HeldField]) -> None:
    """If both have a `date`, biber adds no part to any of the child's dates, even `origdate`."""
    for fields in DATE_FIELDS:
        if not child.fields.keys().isdisjoint(fields):
            for field in fields:
                offers.pop(field, None)
