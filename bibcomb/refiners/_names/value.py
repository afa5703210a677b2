"""A name, and a list of names."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import overload

from attrs import field, frozen

from bibcomb._core.diagnostics import Diagnostic, ParseError

PARTS = ("given", "prefix", "family", "suffix")
Options = tuple[tuple[str, str], ...]
Reader = Callable[[str], "Names"]


def _as_options(pairs: Iterable[tuple[str, str]]) -> Options:
    return tuple(sorted(dict(pairs).items()))


def _as_names(names: Iterable[Name]) -> tuple[Name, ...]:
    return tuple(names)


@frozen(slots=False)
class Name:
    """A person or a body. Each part has its TeX as written, and is `""` if absent.

    `str(name)` parses back to an equal name in the dialect that read it.

    Args:
        given: The given names, which BibTeX calls "First".
        prefix: The particles before the family name, such as `van`; BibTeX's "von".
        family: The family name, or the whole name of a body; BibTeX's "Last".
        suffix: What follows the name, such as `Jr.` or a degree.
        options: What else biblatex's extended format says, as (key, value) pairs.
    """

    given: str = ""
    prefix: str = ""
    family: str = ""
    suffix: str = ""
    options: Options = field(default=(), kw_only=True, converter=_as_options)

    @property
    def useprefix(self) -> bool | None:
        """Does the prefix count as part of the family name? None where the name does not say."""
        stated = dict(self.options).get("useprefix", "").lower()
        return {"true": True, "1": True, "false": False, "0": False}.get(stated)

    @property
    def id(self) -> str:
        """What `id=` says, which tells namesakes apart."""
        return dict(self.options).get("id", "")

    @property
    def initials(self) -> str:
        """The given names' initials in plain Unicode, as in `J.-P. É.`. `given-i=` overrules."""
        from bibcomb.refiners._names.initials import initials_of, stated_initials

        stated = dict(self.options).get("given-i")
        return stated_initials(stated) if stated else initials_of(self.given, self.family)

    @property
    def given_first(self) -> str:
        """As in `Joost van Dam Jr.`."""
        return _joined(" ", self.given, self.prefix, self.family, self.suffix)

    @property
    def family_first(self) -> str:
        """As in `van Dam, Jr., Joost`."""
        return _joined(", ", _joined(" ", self.prefix, self.family), self.suffix, self.given)

    def to_unicode(self) -> Name:
        """Decode the TeX in the name.

        Returns:
            The same name with each part as plain text.
        """
        from bibcomb.refiners._tex.text import to_unicode

        def plain(part: str) -> str:
            # The tools tie the words of a name themselves, so a tie in one is only a blank.
            return " ".join(to_unicode(part).split())

        return Name(*(plain(getattr(self, part)) for part in PARTS), options=self.options)

    def __str__(self) -> str:
        pairs = [(part, text) for part in PARTS if (text := getattr(self, part))]
        extended = ", ".join(_pair(*pair) for pair in (*pairs, *self.options))
        lone_word = not (self.prefix or self.suffix or " " in self.family)
        fits = not self.options and self.family and (self.given or lone_word)
        usual = self.family_first if fits else extended
        spellings = self.family_first, self.given_first, extended
        # A lone comma is how a list says "one name, with nothing in it".
        return _spelling(self, Names([self]), usual or ",", spellings)


@frozen(slots=False)
class Names(Sequence[Name]):
    """The names of a field, in order, as an immutable sequence.

    Args:
        names: The people and bodies.
        others: Whether the list ends in `and others`, which is not one of its names.
        options: The items that are options for the whole list, as (key, value) pairs.
        diagnostics: Complaints and guesses, with their place in the value. Equality ignores them.
    """

    _names: tuple[Name, ...] = field(default=(), converter=_as_names)
    others: bool = False
    options: Options = field(default=(), kw_only=True, converter=_as_options)
    diagnostics: tuple[Diagnostic, ...] = field(default=(), kw_only=True, eq=False, repr=False)

    @overload
    def __getitem__(self, index: int) -> Name: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Name, ...]: ...
    def __getitem__(self, index: int | slice) -> Name | tuple[Name, ...]:
        return self._names[index]

    def __len__(self) -> int:
        return len(self._names)

    def __iter__(self) -> Iterator[Name]:
        return iter(self._names)

    def __repr__(self) -> str:
        others = ", others=True" if self.others else ""
        options = f", options={self.options}" if self.options else ""
        return f"Names({list(self._names)}{others}{options})"

    def __str__(self) -> str:
        items = [*(f"{key}={value}" for key, value in self.options), *map(str, self._names)]
        return _spelling(self, self, " and ".join(items + ["others"] * self.others), ())


def _joined(separator: str, *texts: str) -> str:
    return separator.join(filter(None, texts))


def _pair(key: str, value: str) -> str:
    """One piece of the extended format, where a part loses a layer of braces."""
    wrapped = key in PARTS and value.startswith("{") and value.endswith("}")
    pair = f"{key}={{{value}}}" if wrapped else f"{key}={value}"
    return f'"{pair}"' if "," in value else pair


def _spelling(value: Name | Names, meant: Names, usual: str, others: tuple[str, ...]) -> str:
    """The first spelling that the value's own refiner reads back.

    No one spelling would do: to BibTeX `Van der Dam, J.` has a prefix, and to biber it has none.
    """
    if reader := value.__dict__.get("_reader"):
        for spelling in (usual, *others, written_form(value)):
            with suppress(ParseError):
                if reader(spelling) == meant:
                    return str(spelling)
    return usual


def written_form(name: Name | Names) -> str:
    """The text that a refiner read the name from, if it came from one."""
    return str(name.__dict__.get("_written", ""))


def is_doubtful(names: Names) -> bool:
    """Did the refiner choose among several likely readings, or leave some of the text out?"""
    return any(made.code in ("ambiguous-names", "name-part-ignored") for made in names.diagnostics)


# Refiners make their values here. `_reader` and `_written` are no fields, so equality ignores
# them and a changed copy is without them. Going round __init__ also takes a third of the time.
_new = object.__new__
_fill_name, _fill_names = (vars(cls)["__dict__"].__set__ for cls in (Name, Names))


def name_read(
    reader: Reader,
    written: str,
    given: str,
    prefix: str,
    family: str,
    suffix: str = "",
    options: Options = (),
) -> Name:
    name = _new(Name)
    _fill_name(
        name,
        {
            "given": given,
            "prefix": prefix,
            "family": family,
            "suffix": suffix,
            "options": options,
            "_reader": reader,
            "_written": written,
        },
    )
    return name


def names_read(
    reader: Reader,
    written: str,
    names: list[Name],
    others: bool = False,
    diagnostics: tuple[Diagnostic, ...] = (),
    options: Options = (),
) -> Names:
    value = _new(Names)
    _fill_names(
        value,
        {
            "_names": tuple(names),
            "others": others,
            "options": options,
            "diagnostics": diagnostics,
            "_reader": reader,
            "_written": written,
        },
    )
    return value
