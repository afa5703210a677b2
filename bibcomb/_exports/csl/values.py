"""Field values as the values of CSL variables. Each distinct one is converted only once."""

from collections.abc import Callable
from functools import partial
from typing import cast

from bibcomb._core.kinds import Kind
from bibcomb._core.memo import Memo
from bibcomb._exports.csl import model as csl
from bibcomb._exports.csl.addresses import address_text, number_text
from bibcomb._exports.csl.model import Item
from bibcomb._exports.csl.names import csl_names
from bibcomb._exports.csl.rich_text import tagged
from bibcomb._exports.csl.text import tried
from bibcomb._resolving.context import Context
from bibcomb.refiners._identifiers.value import IdentifierKind
from bibcomb.refiners._lists.value import Range, remark_of
from bibcomb.refiners._tex.names import expand_names
from bibcomb.refiners._tex.text import escaped_text, field_text, styled_text

_WITH_PHRASES = ("type", "pubstate", "series")


class Values:
    """Converts the values of one bibliography, and remembers what its entries have in common.

    `text[field][value]` is the text for a variable, and `plain[field][value]` never has tags.
    Both take a value in which the defined commands are already expanded.
    """

    def __init__(self, context: Context, rich_text: bool, parents: set[str]) -> None:
        self.context, self.is_rich = context, rich_text
        self.parents = parents  # the keys that a `crossref` names, in lower case
        self.kind = Memo(context.kind_of)
        self.variable = Memo(_variable_named)
        self.plain = Memo(self._plain_texts)
        self.text = Memo(self._rich_texts) if rich_text else self.plain
        # The fields of a date, with the CSL date and the names of those that it says all of.
        self.dates: dict[tuple[str | None, ...], tuple[Item, list[str]]] = {}
        self._refiners = context.refiners
        self._names = Memo(self._read_names)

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

    def _plain_texts(self, field: str) -> Memo[str, str]:
        return Memo(self._converter(field, _plain))

    def _rich_texts(self, field: str) -> Memo[str, str]:
        is_title = field in csl.TITLE_FIELDS
        if not (is_title or field in csl.PROSE_FIELDS):
            return self.plain[field]
        return Memo(self._converter(field, partial(_rich, is_title)))

    def _converter(self, field: str, to_text: Callable[[str], str]) -> Callable[[str], str]:
        if field.startswith(csl.FIELD_PREFIX):
            return lambda value: tried(escaped_text, value) or value
        if field in ("isbn", "issn"):
            return lambda value: number_text(_plain(value), cast(IdentifierKind, field))
        match self.kind[field]:
            case Kind.URI | Kind.VERBATIM:
                return str if field == "file" else address_text
            case Kind.LITERALS:
                return partial(self._literals, to_text)
            case Kind.RANGES:
                return self._ranges
        return partial(_phrase, to_text) if field in _WITH_PHRASES else to_text

    def _literals(self, to_text: Callable[[str], str], value: str) -> str:
        if not (literals := tried(self._refiners.literals, value)):
            return to_text(value)
        items = [*(_phrase(to_text, item) for item in literals), *["others"] * literals.others]
        return "; ".join(filter(None, items))

    def _ranges(self, value: str) -> str:
        if not (ranges := tried(self._refiners.ranges, value)):
            return _plain(value)
        return ", ".join([_pages(each) for each in ranges])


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


def _pages(pages: Range) -> str:
    if pages.end is None:
        return _plain(pages.start)
    start, end = _plain(pages.start), _plain(pages.end)
    text = f"{start}{'–' if '-' in start + end else '-'}{end}"
    return f"{text} {_plain(remark)}" if (remark := remark_of(pages)) else text
