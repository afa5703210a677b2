"""CSL-JSON items as .bib text that both BibTeX and biber accept."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

from bibcomb._core.kinds import Kind
from bibcomb._exports.csl import model as csl
from bibcomb._exports.csl.dates import read_date
from bibcomb._exports.csl.lookups import as_csl
from bibcomb._exports.csl.model import AnyItem
from bibcomb._exports.csl.names import name_list, says_more, wants_useprefix
from bibcomb._exports.csl.rich_text import as_tex, literal_list, publisher_list
from bibcomb._exports.csl.strings import as_list, value_text
from bibcomb._exports.csl.text import is_same_title, one_line, page_ranges, verbatim
from bibcomb._loading.document import Document
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.data_model import (
    IMPLIED_TYPE_FIELD,
    canonical_field,
    canonical_type,
    field_kind,
)
from bibcomb._writing.unique_names import UniqueNames
from bibcomb.meaning import MONTH_NAMES
from bibcomb.refiners._tex.escape import escape

# biber passes over the key 0.
_LEGAL_KEY = re.compile(r"(?!0\Z|.*://)[\w.:/+-]{1,200}")
# Where BibTeX's styles and biblatex differ, biber understands the older name too.
_OLDER_NAMES = {"journaltitle": "journal", "location": "address", "annotation": "annote"}
_PUBLISHER_OF = {"thesis": "institution", "report": "institution", "online": "organization"}
_TYPE_OF_GENRE = {
    csl.PHRASES[IMPLIED_TYPE_FIELD[entry_type]]: entry_type for entry_type in IMPLIED_TYPE_FIELD
}
_MONTH_MACROS = tuple(MONTH_NAMES)
# A variable may have a field's name only if any text can stand in that field.
_PLAIN_KINDS = (None, Kind.LITERAL, Kind.INTEGER, Kind.TERM)
_CASED_BY_STYLES = ("title", "booktitle", "maintitle")


def csl_to_bib(items: Iterable[AnyItem] | Mapping[str, AnyItem]) -> str:
    """Write CSL-JSON items as .bib text that both BibTeX and biber accept.

    Args:
        items: A list of items, what `read_csl` gives, or the one item that a DOI look-up returns.

    Returns:
        The text, with one entry for each item.

    Raises:
        TypeError: One of the items is not a mapping, or they are the records of a .bib file.
    """
    if isinstance(items, Bibliography | Document):
        given = type(items).__name__
        raise TypeError(f"expected CSL-JSON items, not a {given}: dumps() writes that as .bib")
    if isinstance(items, Mapping):
        items = [items] if isinstance(items.get("type"), str) else items.values()
    listed = list(items)
    for item in listed:
        if not isinstance(item, Mapping):
            raise TypeError(f"expected CSL-JSON items (dicts), but one is a {type(item).__name__}")
    listed = [as_csl(item) for item in listed]
    pairs = zip(listed, _keys(listed), strict=True)
    return "\n".join(_Entry(item, key).text() for item, key in pairs)


def _is_legal(key: str) -> bool:
    return bool(_LEGAL_KEY.fullmatch(key)) and unicodedata.is_normalized("NFC", key)


def _keys(items: list[AnyItem]) -> list[str]:
    """Ids that can be keys go first, so that no made-up key takes one."""
    namer = UniqueNames()
    ids = [value_text(item.get("id")) for item in items]
    kept = [each if _is_legal(each) and namer.take(each) else None for each in ids]
    return [key or namer.claim(_key_stem(item)) for item, key in zip(items, kept, strict=True)]


def _key_stem(item: AnyItem) -> str:
    for variable in ("citation-key", "id"):
        if _is_legal(key := value_text(item.get(variable))):
            return key
    first = next(iter(as_list(item.get("author") or item.get("editor"))), None)
    name = first.get("family") or first.get("literal") if isinstance(first, Mapping) else first
    words = unicodedata.normalize("NFKD", value_text(name or item.get("title"))[:200])
    date = read_date(item.get("issued")).date
    year = date.year if date else None
    return (re.sub("[^a-z]", "", words.lower())[:20] or "item") + value_text(year)


class _Entry:
    """Takes the variables that have a field, one by one. The rest keep their own names."""

    def __init__(self, item: AnyItem, key: str) -> None:
        self.key = key
        self.left = dict(item)
        for old, new in csl.OLD_SPELLINGS.items():
            if old in self.left and new not in self.left:
                self.left[new] = self.left.pop(old)
        self.fields: dict[str, str] = {}
        self.namer = UniqueNames()
        self.kind = self._take("type")
        self.type, self.subtype = self._entry_type()
        self.custom = self.left.pop("custom") if type(self.left.get("custom")) is dict else {}
        lists = [v for name, v in self.left.items() if name in csl.NAME_VARIABLES]
        lists += [v for name, v in self.custom.items() if field_kind(name) is Kind.NAMES]
        self.useprefix = wants_useprefix([person for each in lists for person in as_list(each)])

    def text(self) -> str:
        for variable, field in csl.NAME_FIELDS.items():
            self._put_names(field, variable, self.left.pop(variable, None))
        self._add_titles()
        for variable, field in csl.DATE_FIELDS.items():
            self._add_date(variable, field)
        self._add_numbers()
        self._add_texts()
        self._put("entrysubtype", as_tex(self.subtype))
        self._put("options", "useprefix=true" * self.useprefix)
        if (original := self._take("id")) != self.key:
            self._put(f"{csl.FIELD_PREFIX}id", escape(one_line(original)))
        self._add_the_rest()
        lines = "".join(f"  {name} = {value},\n" for name, value in self.fields.items())
        return f"@{self.type}{{{self.key},\n{lines}}}\n"

    def _take(self, variable: str) -> str:
        return _as_text(self.left.pop(variable, None))

    def _put(self, field: str, tex: str) -> None:
        if tex:
            self._put_bare(field, f"{{{tex}}}")

    def _put_bare(self, field: str, value: str) -> None:
        name = self.namer.claim(canonical_field(field))
        if name == "institution" and self.type.endswith("thesis"):
            name = "school"
        self.fields[_OLDER_NAMES.get(name, name)] = value

    def _entry_type(self) -> tuple[str, str]:
        if self.kind not in csl.ENTRY_TYPES:
            return csl.SUBTYPES.get(self.kind, ("misc", self.kind))
        types = csl.ENTRY_TYPES[self.kind]
        if (implying := _TYPE_OF_GENRE.get(_as_text(self.left.get("genre")))) in types:
            del self.left["genre"]
            return str(implying), ""
        return types[0], ""

    def _put_names(self, field: str, variable: str, value: object) -> None:
        people = as_list(value)
        self._put(field, name_list(people, self.useprefix))
        if any(map(says_more, people)):
            self._put(f"{csl.FIELD_PREFIX}{variable}-json", escape(one_line(value_text(value))))

    def _add_titles(self) -> None:
        container = "journaltitle" if self.kind in csl.IN_PERIODICALS else "booktitle"
        fields = {"title": "title", "container-title": container}
        whole = "container-title" if self.kind in csl.IN_BOOKS else "title"
        if "volume-title" in self.left and whole in self.left:
            fields |= {"volume-title": fields[whole], whole: "maintitle"}
        if self.kind in csl.WHOLE_WORKS and self._is_own_container():
            fields["container-title"] = f"{csl.FIELD_PREFIX}container-title"
        for variable, field in fields.items():
            self._put(field, as_tex(self._take(variable), field in _CASED_BY_STYLES))

    def _is_own_container(self) -> bool:
        """Whether a `booktitle` would be taken for the work's own title."""
        title, container = (_as_text(self.left.get(v)) for v in ("title", "container-title"))
        return not title or is_same_title(title, container)

    def _add_date(self, variable: str, field: str) -> None:
        date, words = read_date(self.left.pop(variable, None))
        start = date.start if date and field == "date" else None
        needs_iso = date is not None
        # BibTeX's styles know only `year` and `month`, and biber objects to a year BC.
        if start and start.year > 0:
            self._put("year", str(start.year))
            if start.month:
                self._put_bare("month", _MONTH_MACROS[start.month - 1])
            needs_iso = not re.fullmatch("[1-9][0-9]{3}(?:-0[0-9]|-1[0-2])?", str(date))
        if needs_iso:
            self._put(field, str(date))
        self._put("year" if field == "date" and not date else variable, as_tex(words))

    def _add_numbers(self) -> None:
        fields = {"number": "number"}
        if self.kind in csl.IN_PERIODICALS:
            fields = {"issue": "number", "number": "eid"}
        elif self.kind in csl.IN_SERIES and "collection-title" in self.left:
            fields = {"collection-number": "number", "number": f"{csl.FIELD_PREFIX}number"}
        for variable, field in {"volume": "volume", **fields}.items():
            self._put(field, as_tex(self._take(variable)))
        self._put("pages", page_ranges(self._take("page")))

    def _add_texts(self) -> None:
        publisher = _PUBLISHER_OF.get(canonical_type(self.type), "publisher")
        for variable, field in (csl.LIST_FIELDS | {"publisher": publisher}).items():
            joined = publisher_list if field in csl.BODY_FIELDS else literal_list
            self._put(field, joined(self._take(variable)))
        for variable, field in csl.TEXT_FIELDS.items():
            self._put(field, as_tex(self._take(variable)))
        for variable, field in csl.VERBATIM_FIELDS.items():
            self._put(field, verbatim(self._take(variable)))
        self._add_language(self._take("language"))

    def _add_language(self, tag: str) -> None:
        if (name := csl.babel_name(tag)) is None:
            self._put("language", literal_list(tag))
            return
        self._put("langid", name)
        if csl.LANGUAGE_TAGS[name] != tag:
            self._put(f"{csl.FIELD_PREFIX}language", as_tex(tag))

    def _add_the_rest(self) -> None:
        for variable, value in self.left.items():
            field = self._own_field(variable, _PLAIN_KINDS)
            if variable in csl.NAME_VARIABLES:
                self._put_names(field, variable, value)
            elif variable in csl.DATE_VARIABLES:
                date, words = read_date(value)
                self._put(field, as_tex(words) or str(date or ""))
            else:
                self._put(field, as_tex(_as_text(value)))
        for name, value in self.custom.items():
            field = self._own_field(name, (*_PLAIN_KINDS, Kind.NAMES, Kind.VERBATIM))
            if field_kind(field) is Kind.NAMES:
                self._put_names(field, field, value)
            else:
                as_field = verbatim if field_kind(field) is Kind.VERBATIM else as_tex
                self._put(field, as_field(_as_text(value)))

    def _own_field(self, variable: str, kinds: tuple[Kind | None, ...]) -> str:
        name = re.sub("[^a-z0-9_]+", "-", variable.lower())
        is_taken = canonical_field(name) in self.namer
        is_usable = name[:1].isalpha() and field_kind(name) in kinds and not is_taken
        return name if is_usable else csl.FIELD_PREFIX + name


def _as_text(value: object) -> str:
    return ", ".join(map(value_text, as_list(value)))
