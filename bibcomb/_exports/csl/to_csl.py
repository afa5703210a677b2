"""Records as CSL-JSON items."""

import re

from bibcomb._core.kinds import VERBATIM_KINDS, Kind
from bibcomb._core.limits import LimitError, enforcing, exceeded
from bibcomb._core.source import Source
from bibcomb._exports.csl import model as csl
from bibcomb._exports.csl.addresses import take_doi, take_url, without_url
from bibcomb._exports.csl.conjunctions import FIELDS_WITH_AND, with_names_protected
from bibcomb._exports.csl.dates import copied, csl_date, says_all_of
from bibcomb._exports.csl.model import Item
from bibcomb._exports.csl.text import is_same_title, tried
from bibcomb._exports.csl.values import Values
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.context import Commands
from bibcomb._resolving.data_model import FIELD_ALIASES, IMPLIED_TYPE_FIELD
from bibcomb._resolving.places import relocate
from bibcomb._resolving.record import Record, context_of, expanded, in_context, repeats_of
from bibcomb.refiners._dates.legacy import is_placeholder
from bibcomb.refiners._tex.packages.astronomy import JOURNAL_ABBREVIATIONS
from bibcomb.refiners._tex.packages.others import ordinal

_CSL_TYPE = {
    entry_type: kind
    for kind, types in (*csl.ENTRY_TYPES.items(), *csl.OTHER_ENTRY_TYPES.items())
    for entry_type in types
}
_CSL_SUBTYPE = {pair: kind for kind, pair in csl.SUBTYPES.items()}
_EDITORS = ("editor", "editora", "editorb", "editorc")
_PUBLISHERS = ("institution", "organization", "howpublished", "publisher")
_USEPREFIX = re.compile(r"(?i)(?<![^,\s])useprefix(?:\s*+=\s*+true)?\s*+(?:,|\Z)")
_CLOSING_TAGS = re.compile(r"(?:</(?:i|b|span)>)+\Z")
_TEXT_FIELDS = (*csl.LIST_FIELDS.items(), *csl.TEXT_FIELDS.items())
_TITLE_PARTS = {
    of: (f"{of}title", f"{of}subtitle", f"{of}titleaddon")
    for of in ("", "book", "issue", "journal", "main")
}
_DATE_PARTS = {
    field: (field, *(field.removesuffix("date") + unit for unit in ("year", "month", "day")))
    for field in csl.DATE_FIELDS.values()
}


def csl_items(
    bib: Bibliography, rich_text: bool = False, commands: Commands | None = None
) -> list[Item]:
    """One item for each key. An `@xdata` entry is no work, only a store of fields."""
    records = [record for record in bib.values() if record.type != "xdata"]
    if not records:
        return []
    context = context_of(records[0])
    if commands is not None:
        context = context.with_commands(commands)
        records = [in_context(record, context) for record in records]
    parents = {record["crossref"].lower() for record in records if record.keys() >= {"crossref"}}
    values = Values(context, rich_text, parents)
    expansions = _Expansions(values) if context.preambles or context.commands else None
    with enforcing(context.limits):
        return [_Conversion(each, _fields_of(each, expansions), values).run() for each in records]


class _Expansions:
    """Expands the defined commands, within one limit on the growth of the whole export."""

    def __init__(self, values: Values) -> None:
        self._kinds, self._limits = values.kind, values.context.limits
        self._room = self._limits.value_size
        self._known: dict[str, str] = {}

    def apply(self, record: Record, fields: dict[str, str]) -> None:
        for name, value in fields.items():
            if "\\" not in value or (kind := self._kinds[name]) in VERBATIM_KINDS:
                continue
            if (text := self._known.get(value)) is None:
                text = self._known[value] = expanded(record, name)
            self._room += self._limits.expansion * len(value) - len(text)
            if self._room < 0:
                what = "the text that all the defined commands stand for"
                (found,) = exceeded(self._limits, "expansion", what, Source(value), 0).diagnostics
                raise LimitError([relocate(record, found, name)])
            if kind is not Kind.NAMES:  # a list of names is split before it is expanded
                fields[name] = text


def _fields_of(record: Record, expansions: _Expansions | None) -> dict[str, str]:
    """The record's filled fields, under biblatex's names."""
    fields = {name: value for name, value in record.items() if value.strip()}
    if expansions:
        expansions.apply(record, fields)
    if "keywords" in fields and repeats_of(record, "keywords"):
        fields["keywords"] = str(record.xsv("keywords"))
    for alias in [name for name in fields if name in FIELD_ALIASES]:
        if FIELD_ALIASES[alias] not in fields:
            fields[FIELD_ALIASES[alias]] = fields.pop(alias)
    return fields


class _Conversion:
    """Takes the fields that CSL has a variable for, one by one. The rest go into `custom`."""

    def __init__(self, record: Record, fields: dict[str, str], values: Values) -> None:
        self.record, self.left, self.values = record, fields, values
        self.useprefix = "options" in fields and bool(_USEPREFIX.search(fields["options"]))
        self.kind = self._take_type()
        self.item: Item = {"id": record.key, "type": self.kind}

    def run(self) -> Item:
        left, put, take = self.left, self._put, self._take_text
        self._add_names()
        self._add_titles()
        self._add_numbers()
        for variable, field in csl.DATE_FIELDS.items():
            if field in left or _DATE_PARTS[field][1] in left:
                put(variable, self._take_date(field))
        doi = take_doi(left)
        put("URL", take_url(left))
        put("DOI", doi)
        self._protect_names_with_and()
        self._add_publisher()
        if "address" in left and "venue" not in left and self.record.type in csl.OF_CONFERENCES:
            # ACM gives the publisher's town in `address`, and the conference's in `location`.
            left["venue"], left["location"] = left["location"], left.pop("address")
        if self.kind == "patent":
            put("jurisdiction", take("location"))
        if self.record.type in IMPLIED_TYPE_FIELD:
            left.setdefault("type", IMPLIED_TYPE_FIELD[self.record.type])
        for variable, field in _TEXT_FIELDS:
            if field in left:
                put(variable, take(field))
        if "note" in left or "addendum" in left:
            put("note", _joined(". ", take("note"), take("addendum")))
        if "langid" in left or "language" in left:
            self._add_language()
        self._add_the_rest()
        return self.item

    def _put(self, variable: str, value: object) -> None:
        if value:
            self.item[variable] = value

    def _take_type(self) -> str:
        kind = _CSL_TYPE.get(self.record.type, "document")
        if "entrysubtype" in self.left:
            for entry_type in (self.record.type, *csl.ENTRY_TYPES.get(kind, ())[:1]):
                if subtype := _CSL_SUBTYPE.get((entry_type, self._plain("entrysubtype"))):
                    del self.left["entrysubtype"]
                    return subtype
        is_talk = kind == "manuscript" and not self.left.keys().isdisjoint(csl.OF_EVENTS)
        return "speech" if is_talk else kind

    def _add_names(self) -> None:
        left = self.left
        for field in _EDITORS:
            if field not in left:
                continue
            role = left.get(f"{field}type", "editor").lower()
            # Few styles print the rarer roles, so the main editor keeps that name.
            if role in (csl.MAIN_EDITOR_ROLES if field == "editor" else csl.NAME_VARIABLES):
                left.pop(f"{field}type", None)
                self._add_people(role, field)
            elif field == "editor":
                self._add_people(field, field)
        for variable, field in csl.NAME_FIELDS.items():
            if field in left:
                self._put(variable, self._take_names(field) + self.item.get(variable, []))

    def _add_people(self, role: str, field: str) -> None:
        value = self.left.pop(field)
        for variable in csl.COMBINED_ROLES.get(role, (role,)):
            self.item.setdefault(variable, []).extend(self.values.names(value, self.useprefix))

    def _add_titles(self) -> None:
        short = JOURNAL_ABBREVIATIONS.get(self.left.get("journaltitle", "").strip("{} "))
        names_itself = self.kind == "book" and self._settle_own_booktitle()
        title = self._take_title("")
        if self.record.type == "periodical" and "issuetitle" in self.left:
            title, container = self._take_title("issue"), title
        elif self.kind in csl.IN_BOOKS:
            container = self._take_title("book") or self._take_title("journal")
        else:
            container = self._take_title("journal")
            if not (container or names_itself):
                container = self._take_title("book")
        if whole := self._take_title("main"):
            if self.kind in csl.IN_BOOKS:
                container, volume = whole, container
            else:
                title, volume = whole, title
            self._put("volume-title", volume)
        if self.kind in csl.WHOLE_WORKS and container == title:
            container = ""
        self._put("title", title)
        self._put("container-title", container)
        self._put("container-title-short", short)

    def _settle_own_booktitle(self) -> bool:
        """A book has a `booktitle` for its chapters to inherit. It is not its own container.

        Returns:
            Whether `booktitle` names the work itself. If it says more than `title`, it is left.
        """
        left, record = self.left, self.record
        if "booktitle" not in left:
            return False
        title, booktitle = self._plain("title") if "title" in left else "", self._plain("booktitle")
        if title and not is_same_title(title, booktitle):
            return record.key.lower() in self.values.parents or record.type in csl.VOLUMES_OF_PAPERS
        if not title or len(booktitle) <= len(title):
            for own, field in zip(_TITLE_PARTS[""], _TITLE_PARTS["book"], strict=True):
                if field in left:
                    left.setdefault(own, left.pop(field))
        return True

    def _take_title(self, of: str) -> str:
        title, subtitle, addon = _TITLE_PARTS[of]
        text = self._take_text(title)
        if subtitle in self.left or addon in self.left:
            text = _joined(
                ". ", _joined(": ", text, self._take_text(subtitle)), self._take_text(addon)
            )
        return text

    def _add_numbers(self) -> None:
        number = self._take_text("number")
        if self.kind in csl.IN_PERIODICALS:
            issue = self._take_text("issue")
            self._put(
                "issue",
                f"{number}, {issue}" if number and issue not in ("", number) else number or issue,
            )
            for field in csl.ARTICLE_NUMBER_FIELDS:
                if field in self.left and "number" not in self.item:
                    self._put("number", self._take_text(field))
        elif self.kind in csl.IN_SERIES and "series" in self.left:
            self._put("collection-number", number)
        else:
            self._put("number", number)
        if not self.left.get("pages", "").startswith("n/a"):  # as Wiley has it before printing
            self._put("page", self._take_text("pages"))
        if self.values.is_rich:
            self._spell_out_numbers()

    def _spell_out_numbers(self) -> None:
        """Rich text is for printing, so it has "3rd series" and "7.2", as biblatex prints them."""
        if self.kind in csl.IN_PERIODICALS and self.left.get("series", "").isdecimal():
            self.left["series"] = f"{ordinal(self.left['series'])} series"
        if "part" in self.left and "volume" in self.left:
            self._put("volume", f"{self._take_text('volume')}.{self._take_text('part')}")

    def _protect_names_with_and(self) -> None:
        left, declared = self.left, self.values.context.declarations.fields
        for field in FIELDS_WITH_AND.intersection(left):
            if " and " in left[field].lower() and field not in declared:
                left[field] = with_names_protected(field, left[field], self.record.keys())

    def _add_publisher(self) -> None:
        if names := {field: self._take_text(field) for field in _PUBLISHERS if field in self.left}:
            if "howpublished" in names:
                names["howpublished"] = without_url(names["howpublished"], self.item.get("URL", ""))
            self._put("publisher", "; ".join(dict.fromkeys(filter(None, names.values()))))

    def _add_language(self) -> None:
        language = self._take_text("langid") or self._take_text("language")
        tag = csl.LANGUAGE_TAGS.get(language.lower()) or csl.LONG_LANGUAGE_CODES.get(
            language, language
        )
        # The way back keeps a tag whose region babel has no name for.
        exact = f"{csl.FIELD_PREFIX}language"
        if exact in self.left and csl.babel_name(self._plain(exact)) == language:
            tag = self._take_text(exact)
        self._put("language", tag)

    def _add_the_rest(self) -> None:
        custom: Item = {}
        item, values = self.item, self.values
        for field, value in [*self.left.items()]:
            variable = values.variable[field]
            if variable is None or variable in item:
                if values.kind[field] is Kind.NAMES:
                    custom[field] = self._take_names(field)
                else:
                    custom[field] = values.plain[field][value]
            elif variable in csl.NAME_VARIABLES:
                self._add_people(variable, field)
            elif variable in csl.DATE_VARIABLES:
                date = tried(values.context.refiners.date, value)
                item[variable] = csl_date(date, self._plain(field))
            elif text := values.text[field][value]:
                item[variable] = text
        self._put("custom", custom)

    def _take_names(self, field: str) -> list[Item]:
        return self.values.names(self.left.pop(field), self.useprefix)

    def _take_date(self, field: str) -> Item:
        written = (field, *map(self.left.get, _DATE_PARTS[field]))
        if written not in self.values.dates:
            self.values.dates[written] = self._read_date(field)
        made, used = self.values.dates[written]
        for name in used:
            del self.left[name]
        return copied(made)

    def _read_date(self, field: str) -> tuple[Item, list[str]]:
        """The date, and the fields that it says all of. The others stay for `custom`."""
        own = [field] if field in self.left else []
        units = [name for name in _DATE_PARTS[field][1:] if name in self.left]
        date = tried(self.record.date, field)
        words = own or units[::-1]
        if date is None and is_placeholder(self.left[words[-1]]):
            return {}, []
        made = csl_date(date, " ".join(map(self._plain, words)))
        if date is None or "literal" in made:
            return made, words
        prefix = field.removesuffix("date")
        parts: dict[str, str] = {}
        for name in units:
            parts[name.removeprefix(prefix)] = self.left[name]
            if not says_all_of(date, parts):
                break
            own.append(name)
        return made, own

    def _take_text(self, field: str) -> str:
        value = self.left.pop(field, None)
        return "" if value is None else self.values.text[field][value]

    def _plain(self, field: str) -> str:
        return self.values.plain[field][self.left[field]]


def _joined(mark: str, first: str, second: str) -> str:
    if not (first and second):
        return first or second
    last = _CLOSING_TAGS.sub("", first[-80:])[-1:]
    return f"{first}{' ' if last in '.:;,?!' else mark}{second}"
