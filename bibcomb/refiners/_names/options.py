"""The keys of biblatex's extended name format: the parts of a name, and its options."""

import re

from bibcomb._core.diagnostics import Problem
from bibcomb.refiners._names.lists import unwrapped
from bibcomb.refiners._names.value import PARTS, Name, Reader, name_read

REPEATED_KEY = Problem("name-part-ignored", "$part is given twice; $lost is left out of the name")

_OF_NAME_OR_LIST = (
    *(f"{part}inits" for part in PARTS),
    "labelalphanametemplatename",
    "namehashtemplatename",  # from biber 2.21
    "nametemplates",
    "sortingnamekeytemplatename",
    "terseinits",
    "uniquename",
    "uniquenametemplatename",
    "useprefix",
)
NAME_KEYS = frozenset([*PARTS, *(f"{part}-i" for part in PARTS), "id", *_OF_NAME_OR_LIST])
_LIST_KEYS = (*_OF_NAME_OR_LIST, "nohashothers", "nosortothers", "uniquelist")
_LIST_OPTION = re.compile(rf"(?i)({'|'.join(_LIST_KEYS)})\s*+=\s*+([^\s=]*+)")


def name_of_pairs(reader: Reader, written: str, pairs: dict[str, str]) -> Name:
    """Each part loses one layer of braces, and the other pairs are options."""
    given, prefix, family, suffix = (unwrapped(pairs.get(part, "")).strip(" ") for part in PARTS)
    options = tuple(sorted(pair for pair in pairs.items() if pair[0] not in PARTS))
    return name_read(reader, written, given, prefix, family, suffix, options)


def list_option(item: str) -> tuple[str, str] | None:
    """The key and value, if this item of a list is an option for the whole of it."""
    option = _LIST_OPTION.fullmatch(item) if "=" in item else None
    return (option[1].lower(), option[2] or "true") if option else None
