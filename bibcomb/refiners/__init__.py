"""The refiners that a dialect can choose from: functions from a field's value to what it means.

Each loads its grammar when it is first called, so naming one costs nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from attrs import field, frozen

from bibcomb.meaning import Judges
from bibcomb.refiners._deferred import deferred, public_refiner

if TYPE_CHECKING:
    from bibcomb.refiners._dates.value import Date
    from bibcomb.refiners._lists.value import Literals, Ranges, SeparatedValues
    from bibcomb.refiners._names.value import Names

T = TypeVar("T")
XsvRefiner = Callable[[str, str | None], "SeparatedValues"]

classic_names: Callable[[str], Names] = public_refiner(
    "_names.classic.classic_names",
    "Split a name list as BibTeX 0.99d does.",
    returns="The names. BibTeX's errors for surplus commas are in their `diagnostics`.",
    raises="ParseError: A brace has no partner.",
)
extended_names: Callable[[str], Names] = public_refiner(
    "_names.extended.extended_names",
    "Split a name list as biber 2.18 does.",
    returns="The names. Their `diagnostics` say what biber leaves out of an extended name.",
    raises="ParseError: biber fails on the list, or drops its entry.",
)
forgiving_names: Callable[[str], Names] = public_refiner(
    "_names.forgiving.forgiving_names",
    "Split a name list as its author most likely meant it.",
    returns="The names, with a warning in their `diagnostics` for each guess.",
    raises="ParseError: The list could be read in two ways, or an extended name is malformed.",
)
iso_date: Callable[[str], Date] = public_refiner(
    "_dates.iso.iso_date",
    "Read a date as biber does.",
    returns="The date or the range of dates.",
    raises="ParseError: The text is not in ISO 8601-2 level 1, or names a day that does not exist.",
)
forgiving_date: Callable[[str], Date] = public_refiner(
    "_dates.forgiving.forgiving_date",
    "Read a date in ISO form, or as people and exporters write it.",
    returns="The date or the range of dates.",
    raises="ParseError: The text is no date, or could be either of two.",
)
strict_literals: Callable[[str], Literals] = public_refiner(
    "_lists.strict.strict_literals",
    "Split a list such as `publisher` at each `and`, as biber does.",
    returns="The items, each without one pair of outer braces.",
    raises="ParseError: The braces do not balance.",
)
forgiving_literals: Callable[[str], Literals] = public_refiner(
    "_lists.forgiving.forgiving_literals",
    "Split a list such as `publisher` at each `and`. No text is refused.",
    returns="The items that are not empty, each without one pair of outer braces.",
)
strict_xsv: XsvRefiner = public_refiner(
    "_lists.strict.strict_xsv",
    "Split a list such as `keywords`, as biber does. Braces protect nothing.",
    more="The separator. If it is None or left out, a comma separates.",
    returns="The items, less any empty ones at the end.",
    raises="ValueError: The separator is empty.",
)
forgiving_xsv: XsvRefiner = public_refiner(
    "_lists.forgiving.forgiving_xsv",
    "Split a list such as `keywords`. Braces protect a separator.",
    more="The separator. If it is None or left out, the list itself shows which it has.",
    returns="The items that are not empty, each without one pair of outer braces.",
    raises="ValueError: The separator is empty.",
)
strict_ranges: Callable[[str], Ranges] = public_refiner(
    "_lists.strict.strict_ranges",
    "Read the ranges in a field such as `pages`, as biber does.",
    returns="Each page or range, in order.",
    raises="ParseError: The value is empty, or biber would reject one of its ranges.",
)
forgiving_ranges: Callable[[str], Ranges] = public_refiner(
    "_lists.forgiving.forgiving_ranges",
    "Read the ranges in a field such as `pages`, as people and exporters write them.",
    returns="Each page or range, in order.",
    raises="ParseError: A dash has no page on either side.",
)


def _by_field(given: Mapping[str, Callable[[str], Any]]) -> Mapping[str, Callable[[str], Any]]:
    for name, refiner in given.items():
        if not callable(refiner):
            raise TypeError(f"the refiner for {name!r} must be a function, not {refiner!r}")
    return {name.lower(): refiner for name, refiner in given.items()}


@frozen(kw_only=True)
class Refiners:
    """A dialect's refiners. Each takes a field's value, and raises `ParseError` if it is bad.

    Args:
        names: For name lists, such as `author`.
        date: For dates, such as `date` and `urldate`.
        literals: For lists joined by `and`, such as `publisher`.
        xsv: For separated lists, such as `keywords`. It also gets the caller's separator, or None.
        ranges: For ranges, such as `pages`.
        entry_date: For a tool with its own way to make a date of `date`, `year`, `month` and `day`.
            It gets the entry's fields and the name of a date field, and `Record.date` gives its
            answer. It raises nothing.
        fields: A refiner for each of these fields, which `Record.refine` and `check` then use.
    """

    names: Callable[[str], Names] = extended_names
    date: Callable[[str], Date] = iso_date
    literals: Callable[[str], Literals] = strict_literals
    xsv: XsvRefiner = strict_xsv
    ranges: Callable[[str], Ranges] = strict_ranges
    entry_date: Callable[[Mapping[str, str], str], Date | None] | None = None
    fields: Mapping[str, Callable[[str], Any]] = field(
        factory=dict, converter=_by_field, hash=False
    )


_REFINERS = {
    "biber": Refiners(),
    "pandoc": Refiners(
        names=deferred("_names.pandoc.pandoc_names"),
        date=deferred("_dates.pandoc.pandoc_date"),
        entry_date=deferred("_dates.pandoc.pandoc_entry_date"),
    ),
    "pybtex": Refiners(names=deferred("_names.pybtex.pybtex_names")),
    "typst": Refiners(
        names=deferred("_names.typst.typst_names"),
        date=deferred("_dates.typst.typst_date"),
        entry_date=deferred("_dates.typst.typst_entry_date"),
    ),
}
_JUDGES = {
    "biber": Judges(entries=deferred("_judges.biber.biber_objections")),
    "pandoc": Judges(entries=deferred("_judges.pandoc.pandoc_objections"), hidden_types=("xdata",)),
    "pybtex": Judges(entries=deferred("_judges.pybtex.pybtex_objections")),
    "typst": Judges(
        entries=deferred("_judges.typst.typst_objections"),
        piece=deferred("_tex.typst.typst_piece_objection"),
    ),
}


def refiners_of(tool: str) -> Refiners:
    """The refiners that read names and dates as a tool does.

    Args:
        tool: `"biber"`, `"pandoc"`, `"pybtex"` or `"typst"`.

    Returns:
        The value for a dialect's `refiners`.

    Raises:
        ValueError: The tool is none of these.
    """
    return _look_up(_REFINERS, tool)


def judges_of(tool: str) -> Judges:
    """The judges that find the values which a tool fails on, or silently loses.

    Args:
        tool: `"biber"`, `"pandoc"`, `"pybtex"` or `"typst"`.

    Returns:
        The value for a dialect's `judges`.

    Raises:
        ValueError: The tool is none of these.
    """
    return _look_up(_JUDGES, tool)


def _look_up(table: Mapping[str, T], tool: str) -> T:
    if tool not in table:
        raise ValueError(f"there are no rules for {tool!r}, only for {', '.join(table)}")
    return table[tool]


__all__ = [
    "Refiners",
    "XsvRefiner",
    "classic_names",
    "extended_names",
    "forgiving_date",
    "forgiving_literals",
    "forgiving_names",
    "forgiving_ranges",
    "forgiving_xsv",
    "iso_date",
    "judges_of",
    "refiners_of",
    "strict_literals",
    "strict_ranges",
    "strict_xsv",
]
