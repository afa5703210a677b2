"""The rules of inheritance as data, and the two built-in sets of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from attrs import field, frozen
from attrs.validators import deep_iterable, instance_of

Words = str | Iterable[str]


def _words(given: Words | None) -> tuple[str, ...]:
    """Names in lower case, from a collection or from one string with blanks or commas."""
    names = given.replace(",", " ").split() if isinstance(given, str) else given or ()
    return tuple(name.lower() for name in names)


def _word_set(given: Words) -> frozenset[str]:
    return frozenset(_words(given))


def _targets(given: Mapping[str, Words | None]) -> Mapping[str, tuple[str, ...]]:
    return {source.lower(): _words(targets) for source, targets in given.items()}


def _rules(given: Iterable[InheritanceRule]) -> tuple[InheritanceRule, ...]:
    return tuple(given)


@frozen
class InheritanceRule:
    """Between these types (`"*"` is any), the names that a parent's fields get in a child.

    A field that is given None is not copied.
    """

    parents: frozenset[str] = field(converter=_word_set)
    children: frozenset[str] = field(converter=_word_set)
    fields: Mapping[str, tuple[str, ...]] = field(converter=_targets, hash=False)


@frozen(kw_only=True)
class Schema:
    """What a record takes from the records that it names. docs/inheritance.md has the details.

    Derive one from another with `attrs.evolve`.
    """

    rules: tuple[InheritanceRule, ...] = field(
        default=(), converter=_rules, validator=deep_iterable(instance_of(InheritanceRule))
    )
    never_copied: frozenset[str] = field(default=frozenset(), converter=_word_set)
    copies_the_rest: bool = True
    parents_first: bool = True
    empty_is_absent: bool = True
    parent_must_exist: bool = False
    aliases: bool = False
    merges_dates: bool = False
    ids: bool = False
    xdata: bool = False

    @staticmethod
    def named(name: str) -> Schema:
        """A built-in schema: "bibtex" or "biblatex"."""
        if name not in SCHEMAS:
            raise ValueError(f"there is no schema {name!r}, only {' and '.join(SCHEMAS)}")
        return SCHEMAS[name]


def _titles(parents: str, children: str, prefix: str) -> InheritanceRule:
    renamed = {name: prefix + name for name in ("title", "subtitle", "titleaddon")}
    dropped = dict.fromkeys(("shorttitle", "sorttitle", "indextitle", "indexsorttitle"))
    return InheritanceRule(parents, children, {**renamed, **dropped})


_IN_BOOK = "inbook bookinbook suppbook"
_IN_COLLECTION = "incollection inreference suppcollection"

SCHEMAS = {
    "bibtex": Schema(parents_first=False, empty_is_absent=False, parent_must_exist=True),
    "biblatex": Schema(
        rules=(
            InheritanceRule("mvbook book", _IN_BOOK, {"author": "author bookauthor"}),
            _titles("mvbook", f"book {_IN_BOOK}", "main"),
            _titles("mvcollection mvreference", f"collection reference {_IN_COLLECTION}", "main"),
            _titles("mvproceedings", "proceedings inproceedings", "main"),
            _titles("book", _IN_BOOK, "book"),
            _titles("collection reference", _IN_COLLECTION, "book"),
            _titles("proceedings", "inproceedings", "book"),
            _titles("periodical", "article suppperiodical", "journal"),
        ),
        never_copied="""
            crossref entryset entrysubtype execute ids label options presort related relatedoptions
            relatedstring relatedtype shorthand shorthandintro sortkey xdata xref""",
        aliases=True,
        merges_dates=True,
        ids=True,
        xdata=True,
    ),
}
