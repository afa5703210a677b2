"""The refiners that a dialect can choose from: functions from a field's value to what it means.

Each loads its grammar when it is first called, so naming one costs nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib import import_module
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

if TYPE_CHECKING:
    from bibcomb._core.diagnostics import Problem
    from bibcomb._resolving.record import Record
    from bibcomb.meaning import Objection
    from bibcomb.refiners._dates.value import Date
    from bibcomb.refiners._lists.value import Literals, Ranges, SeparatedValues
    from bibcomb.refiners._names.value import Names


def _deferred(module: str, name: str, prefix: str = "") -> Callable[..., Any]:
    loaded: list[Callable[..., Any]] = []

    def refine(text: object, *more: object) -> Any:
        if not loaded:
            loaded.append(getattr(import_module(f"{__name__}.{module}"), name))
        return loaded[0](text, *more) if more else loaded[0](text)

    refine.__name__ = refine.__qualname__ = prefix + name  # so that it pickles by name
    return refine


classic_names: Callable[[str], Names] = _deferred("_names.classic", "classic_names")
extended_names: Callable[[str], Names] = _deferred("_names.extended", "extended_names")
forgiving_names: Callable[[str], Names] = _deferred("_names.forgiving", "forgiving_names")

iso_date: Callable[[str], Date] = _deferred("_dates.iso", "iso_date")
forgiving_date: Callable[[str], Date] = _deferred("_dates.forgiving", "forgiving_date")

strict_literals: Callable[[str], Literals] = _deferred("_lists.strict", "strict_literals")
forgiving_literals: Callable[[str], Literals] = _deferred("_lists.forgiving", "forgiving_literals")

XsvRefiner = Callable[[str, str | None], "SeparatedValues"]
strict_xsv: XsvRefiner = _deferred("_lists.strict", "strict_xsv")
forgiving_xsv: XsvRefiner = _deferred("_lists.forgiving", "forgiving_xsv")

strict_ranges: Callable[[str], Ranges] = _deferred("_lists.strict", "strict_ranges")
forgiving_ranges: Callable[[str], Ranges] = _deferred("_lists.forgiving", "forgiving_ranges")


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


# How three tools read values. The single refiners are not public, but they pickle by these names.
_pandoc_names = _deferred("_names.pandoc", "pandoc_names", "_")
_pandoc_date = _deferred("_dates.pandoc", "pandoc_date", "_")
_pandoc_entry_date = _deferred("_dates.pandoc", "pandoc_entry_date", "_")
_typst_names = _deferred("_names.typst", "typst_names", "_")
_typst_date = _deferred("_dates.typst", "typst_date", "_")
_typst_entry_date = _deferred("_dates.typst", "typst_entry_date", "_")
_pybtex_names = _deferred("_names.pybtex", "pybtex_names", "_")
pandoc_refiners = Refiners(names=_pandoc_names, date=_pandoc_date, entry_date=_pandoc_entry_date)
typst_refiners = Refiners(names=_typst_names, date=_typst_date, entry_date=_typst_entry_date)
pybtex_refiners = Refiners(names=_pybtex_names)

# What the tools object to, for `bibcomb.meaning.Judges`.
_EntryJudge = Callable[[Sequence["Record"]], Iterable["Objection"]]
biber_objections: _EntryJudge = _deferred("_judges.biber", "biber_objections")
pandoc_objections: _EntryJudge = _deferred("_judges.pandoc", "pandoc_objections")
pybtex_objections: _EntryJudge = _deferred("_judges.pybtex", "pybtex_objections")
typst_objections: _EntryJudge = _deferred("_judges.typst", "typst_objections")
typst_piece_objection: Callable[[str, str], Problem | None] = _deferred(
    "_tex.typst", "typst_piece_objection"
)

__all__ = [
    "Refiners",
    "XsvRefiner",
    "biber_objections",
    "classic_names",
    "extended_names",
    "forgiving_date",
    "forgiving_literals",
    "forgiving_names",
    "forgiving_ranges",
    "forgiving_xsv",
    "iso_date",
    "pandoc_objections",
    "pandoc_refiners",
    "pybtex_objections",
    "pybtex_refiners",
    "strict_literals",
    "strict_ranges",
    "strict_xsv",
    "typst_objections",
    "typst_piece_objection",
    "typst_refiners",
]
