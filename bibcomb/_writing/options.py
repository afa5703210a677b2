"""The layout options of `format_bib` and `dumps`: checked, and applied to names."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from typing import Literal, NamedTuple, cast, get_args

from attrs import field, frozen

from bibcomb.meaning import ascii_lower

Delimiters = Literal["keep", "braces", "quotes"]
Case = Literal["lower", "upper", "keep"]
EntryOrder = Literal["key", "type", "author", "year", "title"]

_WIDEST_INDENT = 100
_WIDEST_ALIGNED_NAME = 40  # one absurdly long name must not pad every other line


def _indentation(indent: object) -> str:
    if indent == "tab":
        return "\t"
    if type(indent) is not int or not 0 <= indent <= _WIDEST_INDENT:
        wanted = f'a number of spaces from 0 to {_WIDEST_INDENT}, or "tab"'
        raise ValueError(f"indent must be {wanted}, not {indent!r}")
    return " " * indent


def _field_names(given: object) -> tuple[str, ...]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        names = tuple(given)
        if all(isinstance(name, str) and name for name in names):
            return names
    raise ValueError(f'field_order must be a list of names such as ["author"], not {given!r}')


@frozen(kw_only=True)
class Options:
    indent: str = field(default=cast(str, 2), converter=_indentation)
    align: bool = False
    delimiters: Delimiters = "keep"
    trailing_comma: bool = True
    case: Case = "lower"
    field_order: tuple[str, ...] = field(default=(), converter=_field_names)
    sort_fields: bool = False
    sort_entries: EntryOrder | None = None
    expand: bool = False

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


class FieldLine(NamedTuple):
    """How the line of an entry's field begins. `position` is the field's old place in the entry."""

    position: int
    name: str
    head: str  # the indent, the name and the equals sign
    margin: str  # blank space of the same width, for the later lines of a value


class Arranger:
    """Applies the options to entry types and field names. `fold` is the dialect's `fold_name`."""

    def __init__(self, options: Options, fold: Callable[[str], str]) -> None:
        self._options, self._fold = options, fold
        names = dict.fromkeys(map(fold, options.field_order))
        self._ranks = {name: rank for rank, name in enumerate(names)}
        self.cased = cache(self._cased)
        # Most entries of a file have one of a few lists of fields.
        self.lines = lru_cache(maxsize=2000)(self._lines)

    def _cased(self, name: str) -> str:
        if self._options.case == "keep":
            return name
        if self._options.case == "lower":
            spellings = name.lower(), ascii_lower(name)
        else:
            spellings = name.upper(), re.sub("[a-z]+", lambda run: run[0].upper(), name)
        return next((each for each in spellings if self._fold(each) == self._fold(name)), name)

    def _lines(self, names: Sequence[str]) -> list[FieldLine]:
        """The lines of an entry that has these fields, in their new order."""
        indent, lines = self._options.indent, []
        lengths = [len(name) for name in names if len(name) <= _WIDEST_ALIGNED_NAME]
        width = max(lengths, default=0) if self._options.align else 0
        for position, name in enumerate(map(self.cased, names)):
            head = f"{name.ljust(width)} = "
            lines.append(FieldLine(position, name, indent + head, indent + " " * len(head)))
        if self._ranks or self._options.sort_fields:
            lines.sort(key=self._rank)
        return lines

    def _rank(self, line: FieldLine) -> tuple[int, str]:
        name = self._fold(line.name)
        return self._ranks.get(name, len(self._ranks)), name if self._options.sort_fields else ""
