"""The fields and entry types that biblatex and BibTeX's standard styles know.

All names are in lower case, as in a `Record`.
"""

from collections.abc import Mapping
from typing import Self, TypeVar

from attrs import frozen

from bibcomb._core.kinds import VERBATIM_KINDS, Kind
from bibcomb.meaning import Declarations

T = TypeVar("T")

# The fields of which any one meets a requirement.
Choice = tuple[str, ...]


DATE_PREFIXES = ("", "event", "orig", "url")
DATE_PARTS = tuple(
    side + unit
    for side in ("", "end")
    for unit in ("year", "yeardivision", "month", "day", "hour", "minute", "second", "timezone")
)
_FIELDS = {
    Kind.LITERAL: """
        abstract addendum annotation booksubtitle booktitle booktitleaddon chapter edition eid
        entrysubtype eprintclass eprinttype eventtitle eventtitleaddon gender howpublished
        indexsorttitle indextitle isan isbn ismn isrn issn issue issuesubtitle issuetitle
        issuetitleaddon iswc journalsubtitle journaltitle journaltitleaddon label langid langidopts
        library mainsubtitle maintitle maintitleaddon nameaddon note number origtitle pagetotal part
        presort relatedstring relatedtype reprinttitle series shorthand shorthandintro shortjournal
        shortseries shorttitle sortkey sortshorthand sorttitle subtitle title titleaddon
        usera userb userc userd usere userf venue version""",
    Kind.INTEGER: "sortyear volume volumes",
    Kind.TERM: """
        authortype bookpagination editoratype editorbtype editorctype editortype nameatype
        namebtype namectype pagination pubstate type""",
    Kind.NAMES: """
        afterword annotator author bookauthor commentator editor editora editorb editorc foreword
        holder introduction namea nameb namec shortauthor shorteditor sortname translator""",
    Kind.LITERALS: """
        institution lista listb listc listd liste listf location organization origlocation
        origpublisher publisher""",
    Kind.TERMS: "language origlanguage",
    Kind.KEYWORDS: "keywords",
    Kind.OPTIONS: "options relatedoptions",
    Kind.ENTRY_KEY: "crossref xref",
    Kind.ENTRY_KEYS: "entryset ids related xdata",
    Kind.DATE: "date eventdate origdate urldate",
    Kind.DATE_PART: " ".join(prefix + part for prefix in DATE_PREFIXES for part in DATE_PARTS),
    Kind.RANGES: "pages",
    Kind.VERBATIM: "doi eprint file verba verbb verbc",
    Kind.URI: "url",
    Kind.CODE: "execute",
}
FIELD_ALIASES: Mapping[str, str] = {
    "address": "location",
    "annote": "annotation",
    "archiveprefix": "eprinttype",
    "hyphenation": "langid",
    "journal": "journaltitle",
    "key": "sortkey",
    "pdf": "file",
    "primaryclass": "eprintclass",
    "school": "institution",
}
TYPE_ALIASES: Mapping[str, str] = {
    "conference": "inproceedings",
    "electronic": "online",
    "mastersthesis": "thesis",
    "phdthesis": "thesis",
    "techreport": "report",
    "www": "online",
}
# What an alias of a type puts in the field `type`, if that is absent.
IMPLIED_TYPE_FIELD: Mapping[str, str] = {
    "mastersthesis": "mathesis",
    "phdthesis": "phdthesis",
    "techreport": "techreport",
}

# Types, and the fields that they require. `a|b` is either or both, `a^b` either but not both.
_BIBLATEX_TYPES = {
    "article": "author title journaltitle date^year",
    "book mvbook": "author title date^year",
    "inbook bookinbook suppbook inproceedings": "author title booktitle date^year",
    "booklet": "author|editor title date^year",
    "collection mvcollection reference periodical": "editor title date^year",
    "mvreference": "editor title",
    "incollection inreference suppcollection": "author editor title booktitle date^year",
    "manual misc proceedings": "title date^year",
    "dataset mvproceedings software": "title",
    "online": "title url|doi|eprint date^year",
    "patent": "author title number date^year",
    "report thesis": "author title type institution date^year",
    "set": "entryset date^year",
    "suppperiodical": "date^year",
    "unpublished": "author title date^year",
    "artwork audio bibnote commentary image jurisdiction legal legislation letter movie music": "",
    "performance review standard video xdata customa customb customc customd custome customf": "",
}
_BIBTEX_TYPES = {
    "article": "author title journal year",
    "book": "author^editor title publisher year",
    "booklet manual": "title",
    "conference inproceedings": "author title booktitle year",
    "inbook": "author^editor title chapter|pages publisher year",
    "incollection": "author title booktitle publisher year",
    "mastersthesis phdthesis": "author title school year",
    "misc": "",
    "proceedings": "title year",
    "techreport": "author title institution year",
    "unpublished": "author title note",
}
_BIBTEX_FIELDS = """
    address annote author booktitle chapter crossref edition editor howpublished institution
    journal key month note number organization pages publisher school series title type volume year
"""


def _by_name(table: Mapping[str, T]) -> dict[str, T]:
    return {name: value for names, value in table.items() for name in names.split()}


_KINDS = _by_name({names: kind for kind, names in _FIELDS.items()})
_SYNONYMS = {**FIELD_ALIASES, **{name: alias for alias, name in FIELD_ALIASES.items()}}


def canonical_field(name: str) -> str:
    return FIELD_ALIASES.get(name, name)


def canonical_type(name: str) -> str:
    return TYPE_ALIASES.get(name, name)


def synonym(field: str) -> str | None:
    """The field's other name: `location` for `address`, and `address` for `location`."""
    return _SYNONYMS.get(field)


def field_kind(name: str) -> Kind | None:
    """The kind of a biblatex field or of its alias, and None for any other name."""
    return _KINDS.get(canonical_field(name))


def is_only_for_biblatex(fields: Mapping[str, str]) -> bool:
    """Whether an entry gives its date or its journal in a way that BibTeX's styles cannot read."""
    return "journaltitle" in fields or ("date" in fields and "year" not in fields)


def is_verbatim(field: str) -> bool:
    """Whether the field's value is anything but TeX text, and so must not be decoded."""
    return field_kind(field) in VERBATIM_KINDS


@frozen(eq=False)
class DataModel:
    """`fields` and `types` are all the names that the model knows, aliases included."""

    fields: frozenset[str]
    _requirements: Mapping[str, str]
    _has_aliases: bool

    @classmethod
    def declared(cls, declarations: Declarations) -> Self:
        """The model that has only what a dialect declares."""
        return cls(frozenset(declarations.fields), declarations.types, False)

    @property
    def types(self) -> frozenset[str]:
        return frozenset([*self._requirements, *(TYPE_ALIASES if self._has_aliases else ())])

    def field_name(self, name: str) -> str:
        """The model's own name for a field, which may be written with an alias."""
        return canonical_field(name) if self._has_aliases else name

    def type_name(self, name: str) -> str:
        """The model's own name for a type, which may be written with an alias."""
        return canonical_type(name) if self._has_aliases else name

    def required(self, entry_type: str) -> tuple[Choice, ...]:
        """Each of the type's requirements. An unknown type has none."""
        return tuple(tuple(each.replace("^", "|").split("|")) for each in self._terms(entry_type))

    def missing(self, entry_type: str, fields: Mapping[str, str]) -> tuple[Choice, ...]:
        """The requirements that these fields do not meet. An empty field meets none."""
        filled = self._filled(entry_type, fields)
        return tuple(choice for choice in self.required(entry_type) if filled.isdisjoint(choice))

    def clashing(self, entry_type: str, fields: Mapping[str, str]) -> tuple[Choice, ...]:
        """The either-or requirements of which both fields are there."""
        filled = self._filled(entry_type, fields)
        pairs = (tuple(each.split("^")) for each in self._terms(entry_type) if "^" in each)
        return tuple(pair for pair in pairs if filled.issuperset(pair))

    def _terms(self, entry_type: str) -> list[str]:
        return self._requirements.get(self.type_name(entry_type), "").split()

    def _filled(self, entry_type: str, fields: Mapping[str, str]) -> set[str]:
        names = {name for name, value in fields.items() if value}
        if not self._has_aliases:
            return names
        implied = ["type"] if entry_type in IMPLIED_TYPE_FIELD else []
        return {*map(canonical_field, names), *implied}


BIBLATEX = DataModel(frozenset([*_KINDS, *FIELD_ALIASES]), _by_name(_BIBLATEX_TYPES), True)
BIBTEX = DataModel(frozenset(_BIBTEX_FIELDS.split()), _by_name(_BIBTEX_TYPES), False)
