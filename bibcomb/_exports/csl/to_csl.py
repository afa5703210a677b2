"""Records as CSL-JSON items."""

import re

from bibcomb._core.kinds import Kind
from bibcomb._exports.csl import model as csl
from bibcomb._exports.csl.dates import csl_date
from bibcomb._exports.csl.model import Item
from bibcomb._exports.csl.names import csl_names
from bibcomb._exports.csl.text import tried
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.data_model import IMPLIED_TYPE_FIELD, canonical_field, field_kind
from bibcomb._resolving.record import Record
from bibcomb.refiners import Refiners
from bibcomb.refiners._dates.legacy import legacy_date, legacy_problems
from bibcomb.refiners._dates.value import Date
from bibcomb.refiners._tex.text import to_unicode

_CSL_TYPE = {entry_type: kind for kind, types in csl.ENTRY_TYPES.items() for entry_type in types}
_CSL_SUBTYPE = {pair: kind for kind, pair in csl.SUBTYPES.items()}
_EDITORS = ("editor", "editora", "editorb", "editorc")
_PUBLISHERS = ("institution", "organization", "howpublished", "publisher")
_USEPREFIX = re.compile(r"(?i)(?<![^,\s])useprefix(?:\s*+=\s*+true)?\s*+(?:,|\Z)")
_ARCHIVES = {
    "arxiv": "https://arxiv.org/abs/",
    "googlebooks": "https://books.google.com/books?id=",
    "hdl": "https://hdl.handle.net/",
    "jstor": "https://www.jstor.org/stable/",
    "pubmed": "https://pubmed.ncbi.nlm.nih.gov/",
}


def csl_items(bib: Bibliography) -> list[Item]:
    """One item for each key. An `@xdata` entry is no work, only a store of fields."""
    records = (record for record in bib.values() if record.type != "xdata")
    return [_Conversion(record, bib.dialect.refiners).run() for record in records]


class _Conversion:
    """Takes the fields that CSL has a variable for, one by one. The rest go into `custom`."""

    def __init__(self, record: Record, refiners: Refiners) -> None:
        self.record = record
        self.refiners = refiners
        self.left = {name: value for name, value in record.items() if value.strip()}
        for name in [*self.left]:
            if canonical_field(name) not in self.left:
                self.left[canonical_field(name)] = self.left.pop(name)
        self.useprefix = bool(_USEPREFIX.search(self.left.get("options", "")))
        self.kind = self._take_type()
        self.item: Item = {"id": record.key, "type": self.kind}

    def run(self) -> Item:
        self._add_names()
        self._add_titles()
        self._add_numbers()
        for variable, field in csl.DATE_FIELDS.items():
            self._put(variable, self._take_date(field))
        self._add_addresses()
        self._put("publisher", "; ".join(filter(None, map(self._take_text, _PUBLISHERS))))
        if self.kind == "patent":
            self._put("jurisdiction", self._take_text("location"))
        if self.record.type in IMPLIED_TYPE_FIELD:
            self.left.setdefault("type", IMPLIED_TYPE_FIELD[self.record.type])
        for variable, field in (csl.LIST_FIELDS | csl.TEXT_FIELDS).items():
            self._put(variable, self._take_text(field))
        self._put("note", _joined(". ", self._take_text("note"), self._take_text("addendum")))
        if language := self._take_text("langid") or self._take_text("language"):
            self._put("language", csl.LANGUAGE_TAGS.get(language.lower(), language))
        self._add_the_rest()
        return self.item

    def _put(self, variable: str, value: object) -> None:
        if value:
            self.item[variable] = value

    def _take_type(self) -> str:
        kind = _CSL_TYPE.get(self.record.type, "document")
        for entry_type in (self.record.type, csl.ENTRY_TYPES[kind][0]):
            if subtype := _CSL_SUBTYPE.get((entry_type, self._text("entrysubtype"))):
                del self.left["entrysubtype"]
                return subtype
        is_talk = kind == "manuscript" and not self.left.keys().isdisjoint(csl.OF_EVENTS)
        return "speech" if is_talk else kind

    def _add_names(self) -> None:
        for field in _EDITORS:
            role = self.left.get(f"{field}type", "editor")
            # Few styles print the rarer roles, so the main editor keeps that name.
            roles = ("editor", "director") if field == "editor" else csl.NAME_VARIABLES
            if role in roles and field in self.left:
                self.left.pop(f"{field}type", None)
            elif field == "editor":
                role = field
            else:
                continue
            self._put(role, self.item.get(role, []) + self._take_names(field))
        for variable, field in csl.NAME_FIELDS.items():
            self._put(variable, self._take_names(field) + self.item.get(variable, []))

    def _add_titles(self) -> None:
        title = self._take_title("")
        if self.record.type == "periodical" and "issuetitle" in self.left:
            title, container = self._take_title("issue"), title
        elif self.kind in csl.IN_BOOKS:
            container = self._take_title("book") or self._take_title("journal")
        else:
            container = self._take_title("journal") or self._take_title("book")
        if whole := self._take_title("main"):
            if self.kind in csl.IN_BOOKS:
                container, volume = whole, container
            else:
                title, volume = whole, title
            self._put("volume-title", volume)
        self._put("title", title)
        self._put("container-title", container)

    def _take_title(self, of: str) -> str:
        title, subtitle, addon = (
            self._take_text(of + part) for part in ("title", "subtitle", "titleaddon")
        )
        return _joined(". ", _joined(": ", title, subtitle), addon)

    def _add_numbers(self) -> None:
        number = self._take_text("number")
        if self.kind in csl.IN_PERIODICALS:
            self._put("issue", ", ".join(filter(None, (number, self._take_text("issue")))))
            self._put("number", self._take_text("eid"))
        elif self.kind in csl.IN_SERIES and "series" in self.left:
            self._put("collection-number", number)
        else:
            self._put("number", number)
        self._put("page", self._take_text("pages"))

    def _add_addresses(self) -> None:
        for variable, field in csl.VERBATIM_FIELDS.items():
            self._put(variable, self._take_text(field))
        if "URL" in self.item:
            return
        if re.fullmatch(r"\\url\{[^{}]+\}", self.left.get("howpublished", "")):
            self._put("URL", self._take_text("howpublished"))
        elif (archive := _ARCHIVES.get(self._text("eprinttype").lower())) and self._text("eprint"):
            self._put("URL", archive + self._text("eprint"))

    def _add_the_rest(self) -> None:
        custom: Item = {}
        for field in [*self.left]:
            variable = csl.VARIABLE_NAMED.get(field.removeprefix(csl.FIELD_PREFIX))
            if variable is None or variable in self.item:
                is_names = field_kind(field) is Kind.NAMES
                custom[field] = self._take_names(field) if is_names else self._take_text(field)
            elif variable in csl.NAME_VARIABLES:
                self._put(variable, self._take_names(field))
            elif variable in csl.DATE_VARIABLES:
                date = tried(self.refiners.date, self.left[field])
                self._put(variable, csl_date(date, self._text(field)))
            else:
                self._put(variable, self._text(field))
        self._put("custom", custom)

    def _take_names(self, field: str) -> list[Item]:
        if not (value := self.left.pop(field, "")):
            return []
        names = tried(self.refiners.names, value)
        people = csl_names(names, self.useprefix) if names is not None else []
        return people or [{"literal": _plain(value)}]

    def _take_date(self, field: str) -> Item:
        prefix = field.removesuffix("date")
        units = [name for unit in ("year", "month", "day") if (name := prefix + unit) in self.left]
        if field not in self.left and prefix + "year" not in units:
            return {}
        date = tried(self.record.date, field)
        words = [field] if field in self.left else units[::-1]
        made = csl_date(date, " ".join(map(self._text, words)))
        if date is None or "literal" in made:
            for name in words:
                del self.left[name]
            return made
        self.left.pop(field, None)
        written = {name.removeprefix(prefix): self.left[name] for name in units}
        # From the year down, for as long as the date has it all. The rest stay for `custom`.
        for count, name in enumerate(units, start=1):
            if not _is_covered(dict(list(written.items())[:count]), date):
                break
            del self.left[name]
        return made

    def _take_text(self, field: str) -> str:
        text = self._text(field)
        self.left.pop(field, None)
        return text

    def _text(self, field: str) -> str:
        if not (value := self.left.get(field, "")):
            return ""
        match field_kind(field):
            case Kind.URI | Kind.VERBATIM:
                return value if field == "file" else _address(value)
            case Kind.LITERALS if literals := tried(self.refiners.literals, value):
                items = [*map(_phrase, literals), *["others"] * literals.others]
                return "; ".join(filter(None, items))
            case Kind.RANGES if ranges := tried(self.refiners.ranges, value):
                return ", ".join(_pages(each.start, each.end) for each in ranges)
        return _phrase(value) if field in ("type", "pubstate", "series") else _plain(value)


def _is_covered(written: dict[str, str], date: Date) -> bool:
    """Does the date say all that the fields `year`, `month` and `day` say?"""
    fields = written.get("year", str(date.year)), written.get("month", ""), written.get("day", "")
    stated = legacy_date(*fields)
    if stated is None or legacy_problems(*fields):
        return False
    return stated == date or str(date).startswith(str(stated))


def _plain(tex: str) -> str:
    text = tried(to_unicode, tex)
    return (tex if text is None else text).strip()


def _phrase(tex: str) -> str:
    return csl.PHRASES.get(tex) or _plain(tex)


def _address(value: str) -> str:
    """Authors wrap and escape addresses for BibTeX's styles."""
    value = value.strip()
    if wrapped := re.fullmatch(r"\\url\{(.*)\}", value):
        value = wrapped[1]
    return re.sub(r"\{\\([_%&#$])\}|\\([_%&#$])", r"\1\2", value)


def _pages(start: str, end: str | None) -> str:
    pages = [_plain(page) for page in (start, end) if page is not None]
    return ("–" if any("-" in page for page in pages) else "-").join(pages)


def _joined(mark: str, first: str, second: str) -> str:
    if not (first and second):
        return first or second
    return f"{first}{' ' if first[-1] in '.:;,?!' else mark}{second}"
