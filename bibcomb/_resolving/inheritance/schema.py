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

    Args:
        parents: The parent's types, as a collection or as one string with blanks between.
        children: The child's types.
        fields: For each of the parent's fields, its names in the child, or None to withhold it.
    """

    parents: frozenset[str] = field(converter=_word_set)
    children: frozenset[str] = field(converter=_word_set)
    fields: Mapping[str, tuple[str, ...]] = field(converter=_targets, hash=False)


@frozen(kw_only=True)
class Schema:
    """What a record takes from the records that it names. docs/inheritance.md has the details.

    Derive one from another with `attrs.evolve`.

    Args:
        rules: How fields are renamed or withheld. All rules that fit apply, in order.
        never_copied: Fields that `crossref` never passes on, whatever the rules say.
        copies_the_rest: Whether fields without a rule are copied under their own names.
        parents_first: Whether a parent inherits before its children. If not, there is one pass
            in file order.
        empty_is_absent: Whether an empty field counts as missing.
        parent_must_exist: Whether a missing parent is an error, which removes `crossref`.
        aliases: Whether biblatex's data model applies: a field or type and its alias count as
            one, and a data annotation goes only where its field goes.
        merges_dates: Whether dates merge part by part.
        ids: Whether `ids` gives a record other keys.
        xdata: Whether `xdata` names entries to take fields from.
        xdata_overwrites: Whether `xdata` works as in biber. If not, it may name entries of any
            type, gives only the fields that the record lacks, and `xdata=key-field` is text.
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
    xdata_overwrites: bool = True

    @staticmethod
    def named(name: str) -> Schema:
        """A built-in schema.

        Args:
            name: `"bibtex"` or `"biblatex"`.

        Returns:
            The rules by which that tool lets records inherit.

        Raises:
            ValueError: There is no schema of that name.
        """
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
