"""Field values as the values of CSL variables. Each distinct one is converted only once."""

from collections.abc import Callable
from functools import partial
from typing import TypeVar

from bibcomb._core.kinds import Kind
from bibcomb._exports.csl import model as csl
from bibcomb._exports.csl.addresses import address_text
from bibcomb._exports.csl.model import Item
from bibcomb._exports.csl.names import csl_names
from bibcomb._exports.csl.rich_text import tagged
from bibcomb._exports.csl.text import tried
from bibcomb._resolving.context import Context
from bibcomb._resolving.data_model import field_kind
from bibcomb.refiners._tex.names import expand_names
from bibcomb.refiners._tex.text import escaped_text, field_text, styled_text

K = TypeVar("K")
T = TypeVar("T")

_WITH_PHRASES = ("type", "pubstate", "series")


class Memo(dict[K, T]):
    """A function's results, each worked out when it is first looked up."""

    def __init__(self, function: Callable[[K], T]) -> None:
        self._function = function

    def __missing__(self, key: K) -> T:
        value = self[key] = self._function(key)
        return value


class Values:
    """Converts the values of one bibliography, and remembers what its entries have in common.

    `text[field][value]` is the text for a variable, and `plain[field][value]` never has tags.
    Both take a value in which the defined commands are already expanded.
    """

    def __init__(self, context: Context, rich_text: bool, parents: set[str]) -> None:
        self.parents = parents  # the keys that a `crossref` names, in lower case
        self.context, self._refiners, self.is_rich = context, context.refiners, rich_text
        self.plain: Memo[str, Memo[str, str]] = Memo(
            lambda field: Memo(self._converter(field, _plain))
        )
        self.text = Memo(self._rich_texts) if rich_text else self.plain
        self.variable: Memo[str, str | None] = Memo(_variable_named)
        # The fields of a date, with the CSL date and the names of those that it says all of.
        self.dates: dict[tuple[str | None, ...], tuple[Item, list[str]]] = {}
        self.holds_names: Memo[str, bool] = Memo(lambda field: self.kind(field) is Kind.NAMES)
        self._names = Memo(self._read_names)

    def kind(self, field: str) -> Kind | None:
        """The kind that the dialect declares for a field, or else biblatex's."""
        return self.context.declarations.fields.get(field) or field_kind(field)

    def names(self, value: str, useprefix: bool) -> list[Item]:
        """The people in a name list, as it is written. A list that is rejected is one literal."""
        return [person.copy() for person in self._names[value, useprefix]]

    def _read_names(self, key: tuple[str, bool]) -> list[Item]:
        (value, useprefix), context = key, self.context
        names = tried(self._refiners.names, value)
        if names and context.may_expand(value):
            expanded = partial(expand_names, names, context.expand, self._refiners.names)
            names = tried(lambda _: expanded(), value)
        people = csl_names(names, useprefix) if names is not None else []
        return people or [{"literal": _plain(context.expand(value))}]

    def _rich_texts(self, field: str) -> Memo[str, str]:
        is_title = field in csl.TITLE_FIELDS
        if not (is_title or field in csl.PROSE_FIELDS):
            return self.plain[field]
        return Memo(self._converter(field, partial(_rich, is_title)))

    def _converter(self, field: str, to_text: Callable[[str], str]) -> Callable[[str], str]:
        if field.startswith(csl.FIELD_PREFIX):
            return lambda value: tried(escaped_text, value) or value
        match self.kind(field):
            case Kind.URI | Kind.VERBATIM:
                return str if field == "file" else address_text
            case Kind.LITERALS:
                return partial(self._literals, field, to_text)
            case Kind.RANGES:
                return self._ranges
        return partial(_phrase, to_text) if field in _WITH_PHRASES else to_text

    def _literals(self, field: str, to_text: Callable[[str], str], value: str) -> str:
        literals = tried(self._refiners.literals, value)
        if not literals or (len(literals) > 1 and self._is_one_name(field, value)):
            return to_text(value)
        items = [*(_phrase(to_text, item) for item in literals), *["others"] * literals.others]
        return "; ".join(filter(None, items))

    def _is_one_name(self, field: str, value: str) -> bool:
        """Whether `and` belongs to the name of a body, as in "Harbour and Sons".

        It does unless the dialect declares the field a list, or braces show that the author knew.
        """
        if field not in csl.BODY_FIELDS or field in self.context.declarations.fields:
            return False
        is_in_braces = value[0] == "{" and value[-1] == "}" and "} and {" in value
        hides_and = any(" and " in f" {part.partition('}')[0]} " for part in value.split("{")[1:])
        return not (is_in_braces or hides_and)

    def _ranges(self, value: str) -> str:
        if not (ranges := tried(self._refiners.ranges, value)):
            return _plain(value)
        return ", ".join([_pages(each.start, each.end) for each in ranges])


def _variable_named(field: str) -> str | None:
    return csl.VARIABLE_NAMED.get(field.removeprefix(csl.FIELD_PREFIX))


def _plain(tex: str) -> str:
    text = tried(field_text, tex)
    return (tex if text is None else text).strip()


def _rich(is_title: bool, tex: str) -> str:
    text = tried(styled_text, tex)
    return tagged(tex if text is None else text, is_title).strip()


def _phrase(to_text: Callable[[str], str], tex: str) -> str:
    return csl.PHRASES.get(tex) or to_text(tex)


def _pages(start: str, end: str | None) -> str:
    if end is None:
        return _plain(start)
    start, end = _plain(start), _plain(end)
    return f"{start}{'–' if '-' in start + end else '-'}{end}"
