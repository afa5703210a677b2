"""A CSL-JSON item with every value as a string, as Emacs's parsebib displays it."""

import json
import re
from collections.abc import Mapping
from itertools import takewhile

from bibcomb._exports.csl.model import DATE_VARIABLES, NAME_VARIABLES, SEASONS, AnyItem

NAME_TEMPLATE = "{non-dropping-particle }{family, }{given}{ dropping-particle}{, suffix}{literal}"
_SLOT = re.compile(r"\{([^A-Za-z{}]*+)([A-Za-z]++(?:[-_][A-Za-z]++)*)([^A-Za-z{}]*+)\}")
_NO_YEAR = "XXXX"


def stringify_csl(
    item: AnyItem,
    year_only: bool = False,
    *,
    name_template: str = NAME_TEMPLATE,
    name_separator: str = " and ",
    field_separator: str = ", ",
) -> dict[str, str]:
    """A copy of the item in which names, dates, numbers and lists are strings.

    Args:
        item: One CSL-JSON item.
        year_only: Show each date as its first year, or `XXXX`.
        name_template: How to show a name. A `{slot}` is left out, with its punctuation, where a
            name lacks that part.
        name_separator: What stands between two names.
        field_separator: What stands between the members of any other list.

    Returns:
        Each variable's text.

    Raises:
        TypeError: The item is not a mapping.
    """
    if not isinstance(item, Mapping):
        raise TypeError(f"expected one CSL-JSON item (a dict), not {type(item).__name__}")

    def name_text(name: object) -> str:
        return _filled(name_template, name) if isinstance(name, Mapping) else value_text(name)

    def text(variable: str, value: object) -> str:
        if variable in NAME_VARIABLES:
            return name_separator.join(map(name_text, as_list(value)))
        if variable in DATE_VARIABLES and isinstance(value, Mapping):
            return _year_text(value) if year_only else date_text(value)
        return field_separator.join(map(value_text, as_list(value)))

    return {variable: text(variable, value) for variable, value in item.items()}


def as_list(value: object) -> list[object]:
    if isinstance(value, list | tuple):
        return list(value)
    return [] if value is None else [value]


def value_text(value: object) -> str:
    """Text as it is, null as nothing, and the rest as JSON."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        # As Emacs prints one: the fewest digits from 15 on that give the same number back.
        shortest = next((t for n in (15, 16) if float(t := f"{value:.{n}g}") == value), None)
        text = shortest or f"{value:.17g}"
        return f"{text}.0" if text.lstrip("-").isdigit() else text
    try:
        return "" if value is None else json.dumps(value, ensure_ascii=False)
    except RecursionError:
        raise ValueError("a value is nested too deeply to be CSL-JSON") from None


def is_circa(date: AnyItem) -> bool:
    return date.get("circa") not in (None, False, "", "0", "false")


def date_points(date: AnyItem) -> list[list[object]]:
    """Those of `date-parts`, without nulls. A point that lacks its own brackets gets them."""
    points = as_list(date.get("date-parts"))
    if points and not isinstance(points[0], list | tuple):
        points = [points]
    known = [list(takewhile(lambda part: part is not None, as_list(point))) for point in points]
    return known if any(known) else []


def date_text(date: AnyItem) -> str:
    season = date.get("season")
    if type(season) is int and 1 <= season <= len(SEASONS):
        season = SEASONS[season - 1]
    points = date_points(date)
    numbers = "/".join(
        "-".join(map(value_text, point[:3])) for point in points[: 2 if len(points) == 2 else 1]
    )
    parts = {
        "circa": "ca." if is_circa(date) else None,
        "season": season,
        "date": date.get("literal") or numbers or date.get("raw"),
    }
    return _filled("{circa }{season }{date}", parts)


def _year_text(date: AnyItem) -> str:
    points = date_points(date)
    return value_text(points[0][0]) if points and points[0] else _NO_YEAR


def _filled(template: str, parts: AnyItem) -> str:
    def slot_text(slot: re.Match[str]) -> str:
        before, name, after = slot.groups()
        value = parts.get(name)
        return "" if value is None else f"{before}{value_text(value)}{after}"

    return _SLOT.sub(slot_text, template)
