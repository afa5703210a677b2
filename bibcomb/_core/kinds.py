"""The kinds of value that a data model gives its fields."""

from enum import StrEnum, auto


class Kind(StrEnum):
    """What a field holds. Granular `xdata` needs both its fields to be of the same kind."""

    LITERAL = auto()
    INTEGER = auto()
    TERM = auto()  # a word that biblatex translates if it knows it
    NAMES = auto()
    LITERALS = auto()
    TERMS = auto()
    KEYWORDS = auto()
    OPTIONS = auto()
    ENTRY_KEY = auto()
    ENTRY_KEYS = auto()
    DATE = auto()
    DATE_PART = auto()
    RANGES = auto()
    VERBATIM = auto()
    URI = auto()
    CODE = auto()


# These hold anything but TeX text, and so are never decoded or escaped.
VERBATIM_KINDS = (Kind.VERBATIM, Kind.URI, Kind.CODE, Kind.ENTRY_KEY, Kind.ENTRY_KEYS)
