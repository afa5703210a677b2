"""What the list refiners give. Each sequence also equals a tuple or list of the same items."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar, overload

from attrs import field, frozen

from bibcomb.refiners._lists.common import is_balanced, without_outer_braces

T = TypeVar("T")

# An `and`, an edge that would be trimmed, or a last command that would take the next blank.
_NEEDS_BRACES = re.compile(
    r"(?i)(?<!\S)and(?!\S)|\A(?:[^\S\t]|,|\Z)|(?:[^\S\t]|,|\\[A-Za-z]*+\S?\t*+)\Z"
)
_SEPARATOR = re.compile(r"(?<!\\)[,;]|[，；、·•|]|\A\{.*\}\Z")
_PLAIN_PAGE = re.compile(r"[0-9]+|[a-z]+|[A-Z][0-9]+")


@frozen(eq=False)
class _Spelt:
    # Some values can be spelt in only one way, which depends on the dialect that read them.
    _written: str | None = field(default=None, init=False, eq=False, repr=False)

    def __str__(self) -> str:
        return self._spelling() if self._written is None else self._written

    def _spelling(self) -> str:
        raise NotImplementedError


S = TypeVar("S", bound=_Spelt)


def spelt_as(written: str, value: S) -> S:
    """The new value, with `written` as its `str()`."""
    object.__setattr__(value, "_written", written)
    return value


@frozen(eq=False)
class _Items(_Spelt, Sequence[T]):
    items: tuple[T, ...] = ()

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[T, ...]: ...
    def __getitem__(self, index: int | slice) -> T | tuple[T, ...]:
        return self.items[index]

    def __len__(self) -> int:
        return len(self.items)

    def __iter__(self) -> Iterator[T]:
        return iter(self.items)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, tuple | list) or (type(other) is type(self)):
            return self.items == tuple(other)
        return NotImplemented

    def __hash__(self) -> int:
        return hash(self.items)


@frozen(eq=False)
class Literals(_Items[str]):
    """The items of a list such as `publisher`.

    Args:
        items: The items, with their TeX as written.
        others: Whether the list ends with "and others".
    """

    others: bool = False

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Literals) and self.others != other.others:
            return False
        return _Items.__eq__(self, other)

    __hash__ = _Items.__hash__

    def _spelling(self) -> str:
        return " and ".join([*map(_protected, self.items), *["others"] * self.others])


def _protected(item: str) -> str:
    needs_braces = _NEEDS_BRACES.search(item) or without_outer_braces(item) != item
    return f"{{{item}}}" if needs_braces and is_balanced(item) else item


@frozen(eq=False)
class SeparatedValues(_Items[str]):
    """The items of a field such as `keywords`.

    Dialects disagree on how to protect a separator, so `str()` gives the value that was read.

    Args:
        items: The items, with their TeX as written.
    """

    def _spelling(self) -> str:
        return ", ".join(self.items)


def joined(lists: Iterable[SeparatedValues]) -> SeparatedValues:
    """The distinct items of several lists. In its `str()`, braces protect a separator."""
    items = tuple(dict.fromkeys(item for each in lists for item in each))
    written = (f"{{{item}}}" if _SEPARATOR.search(item) else item for item in items)
    return spelt_as(", ".join(written), SeparatedValues(items))


@frozen
class Range(_Spelt):
    """One page, or a range of pages.

    Args:
        start: The first page.
        end: The last page. It is None for a single page, and "" for an open range.
    """

    start: str
    end: str | None = None
    _remark: str = field(default="", init=False, eq=False, repr=False)

    def _spelling(self) -> str:
        pages = [self.start] if self.end is None else [self.start, self.end]
        return "--".join(f"{{{page}}}" if re.search("[-,; ]", page) else page for page in pages)


def with_remark(remark: str, pages: Range) -> Range:
    """The new range, with the words that followed its last page, such as "vol.2"."""
    object.__setattr__(pages, "_remark", remark)
    return pages


def remark_of(pages: Range) -> str:
    return pages._remark


def range_read(written: str, start: str, end: str | None) -> Range:
    is_plain = all(_PLAIN_PAGE.fullmatch(page) for page in (start, end) if page)
    return Range(start, end) if is_plain else spelt_as(written, Range(start, end))


@frozen(eq=False)
class Ranges(_Items[Range]):
    """The ranges of a field such as `pages`.

    Args:
        items: Each page or range, in order.
    """

    def _spelling(self) -> str:
        return ", ".join(map(str, self.items))
