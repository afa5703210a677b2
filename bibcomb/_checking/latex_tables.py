"""What the real LaTeX, BibTeX and biber know. tests/checking/latex_tables.py asks them."""

import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

Engine = Literal["pdflatex", "xelatex", "lualatex"]


class Repertoire(NamedTuple):
    """The commands and characters of one kind of LaTeX run."""

    commands: frozenset[str]
    only_in_math: frozenset[str]
    only_in_text: frozenset[str]
    characters: frozenset[str]
    characters_only_in_text: frozenset[str]


@cache
def _tables() -> dict[str, Any]:
    return dict(json.loads(Path(__file__).with_suffix(".json").read_bytes()))


@cache
def _packages() -> dict[str, dict[str, str]]:
    """For each package, its "commands" and its "math" commands."""
    from bibcomb.refiners._tex.packages.astronomy import JOURNAL_ABBREVIATIONS

    # ADS hands out this package with its exports. TeX Live does not have it, so it was not asked.
    journals = " ".join(JOURNAL_ABBREVIATIONS).replace("\\", "")
    return {**_tables()["packages"], "aas_macros": {"commands": journals, "math": ""}}


def _characters(ranges: str) -> frozenset[str]:
    ends = ([int(end, 16) for end in each.split("-")] for each in ranges.split())
    return frozenset(chr(point) for each in ends for point in range(each[0], each[-1] + 1))


@cache
def repertoire(engine: Engine, backend: str, packages: frozenset[str]) -> Repertoire:
    """What the class `article` has with `url`, these packages and, under biber, `biblatex`."""
    tables = _tables()
    own = tables[engine]
    loaded = [_packages()[name] for name in packages if is_known_package(name)]
    in_text = _names([tables["commands"], own["adds"]]) - _names([own["lacks"]])
    in_text |= _names(package["commands"] for package in loaded)
    in_text |= _names([tables["style commands"][backend]])
    in_math = _names([tables["math commands"], *(package["math"] for package in loaded)])
    return Repertoire(
        commands=in_text | in_math,
        only_in_math=in_math - in_text,
        only_in_text=_names([tables["text commands"]]),
        characters=_characters(own["characters"]),
        characters_only_in_text=_characters(own["text characters"]),
    )


def _names(lists: Iterable[str]) -> frozenset[str]:
    return frozenset(name for names in lists for name in names.split())


@cache
def _packages_by_command() -> dict[str, str]:
    packages = reversed(_packages().items())
    return {name: package for package, table in packages for name in _names(table.values())}


def is_known_package(name: str) -> bool:
    return name in _packages()


def package_of(command: str) -> str | None:
    """The most usual of the packages that define this command."""
    return _packages_by_command().get(command)


def biber_accent(command: str) -> str | None:
    """The combining mark that biber writes for this accent command."""
    accents: dict[str, str] = _tables()["biber's accents"]
    return accents.get(command)


def biber_symbol(command: str) -> str | None:
    """The character that biber writes for this command."""
    symbols: dict[str, str] = _tables()["biber's symbols"]
    return symbols.get(command)


@cache
def printed_fields(backend: str) -> dict[str, frozenset[str]]:
    """The fields that plain.bst, or biblatex's default style, typesets for each type."""
    table = _tables()["printed"][backend]
    return {kind: _names([fields]) for kinds, fields in table.items() for kind in kinds.split()}
