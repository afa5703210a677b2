"""The options of `format_bib`, checked."""

from collections.abc import Iterable
from typing import Literal, get_args

from attrs import frozen

Delimiters = Literal["keep", "braces", "quotes"]
Case = Literal["lower", "upper", "keep"]
EntryOrder = Literal["key", "type", "author", "year", "title"]

_WIDEST_INDENT = 100


@frozen(kw_only=True)
class Options:
    indent: str
    align: bool
    delimiters: Delimiters
    trailing_comma: bool
    case: Case
    field_order: tuple[str, ...]
    sort_fields: bool
    sort_entries: EntryOrder | None
    expand: bool

    def __attrs_post_init__(self) -> None:
        for name in ("align", "trailing_comma", "sort_fields", "expand"):
            if not isinstance(given := getattr(self, name), bool):
                raise ValueError(f"{name} must be True or False, not {given!r}")
        _check_choice("delimiters", self.delimiters, get_args(Delimiters))
        _check_choice("case", self.case, get_args(Case))
        _check_choice("sort_entries", self.sort_entries, (None, *get_args(EntryOrder)))


def _check_choice(name: str, given: object, choices: tuple[str | None, ...]) -> None:
    if given not in choices:
        *others, last = ("None" if each is None else f'"{each}"' for each in choices)
        raise ValueError(f"{name} must be {', '.join(others)} or {last}, not {given!r}")


def indentation(indent: object) -> str:
    if indent == "tab":
        return "\t"
    if type(indent) is not int or not 0 <= indent <= _WIDEST_INDENT:
        wanted = f'a number of spaces from 0 to {_WIDEST_INDENT}, or "tab"'
        raise ValueError(f"indent must be {wanted}, not {indent!r}")
    return " " * indent


def field_names(given: object) -> tuple[str, ...]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        names = tuple(given)
        if all(isinstance(name, str) and name for name in names):
            return names
    raise ValueError(f'field_order must be a list of names such as ["author"], not {given!r}')
