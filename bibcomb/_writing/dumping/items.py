"""What `dumps` is given, as the entries, `@string`s and preambles that it has to write."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from bibcomb._core.diagnostics import quote
from bibcomb._loading.streaming import RecordStream
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.inheritance.ids import has_inherited
from bibcomb._resolving.places import origins_of
from bibcomb._resolving.record import Record, context_of, repeats_of
from bibcomb._writing.validation import require_text
from bibcomb._writing.values import Macro
from bibcomb.meaning import MONTH_NAMES, MONTH_NUMBERS

_MEMBERS = ("key", "type", "fields")
_ENTRY_SHAPE = 'a Record, or a dict with "key", "type" and "fields"'
_MONTHS = {
    spelling: Macro(macro)
    for macro, name in MONTH_NAMES.items()
    for number in [MONTH_NUMBERS[macro]]
    for spelling in (name.lower(), name.lower()[:4], macro, number, number.zfill(2))
}


class NewEntry(NamedTuple):
    type: str
    key: str
    fields: dict[str, Any]
    was_read: bool  # it comes from a .bib file, and not from the caller's own code
    has_inherited: bool = False
    more_keywords: list[str] | None = None  # the values of a repeated `keywords` field

    def name_of(self, field: str) -> str | None:
        """How the entry spells the name of this field, if it has the field."""
        if field in self.fields:
            return field
        return None if self.was_read else _by_lower_case(tuple(self.fields)).get(field)


@lru_cache(maxsize=2000)
def _by_lower_case(names: tuple[str, ...]) -> dict[str, str]:
    return {str(name).lower(): name for name in names}


class NewPreamble(NamedTuple):
    text: str


class NewStrings(NamedTuple):
    macros: Mapping[str, str]


Item = NewEntry | NewPreamble | NewStrings


def of_bibliography(bib: Bibliography) -> Iterator[Item]:
    if bib.preamble:
        yield NewPreamble(bib.preamble)
    # BibTeX passes on only a parent's own fields, so what a parent inherits is not written out.
    parents = {record.get("crossref") for record in bib.records if has_inherited(record)}
    nested = {id(bib[r.key]) for r in bib.records if r.key in parents and origins_of(r)}
    as_written = bib.inherit(False) if nested else bib
    for record in bib.records:
        yield _of_record(as_written[record.key] if id(record) in nested else record)


def of_stream(records: RecordStream) -> Iterator[Item]:
    """Each preamble comes as soon as the stream has read it."""
    count = size = 0
    for record in records:
        for text in filter(None, (preambles := context_of(record).preambles)[count:]):
            size += len(text)
            yield NewPreamble(text)
        count = len(preambles)
        yield _of_record(record)
    if rest := records.preamble[size:]:
        yield NewPreamble(rest)


def of_export(export: Mapping[str, Any], predefined: Mapping[str, str]) -> Iterator[Item]:
    """`predefined` has the macros of the dialect that the export was made with."""
    if strings := export.get("strings", {}):
        yield NewStrings(strings)
    if preamble := require_text("a preamble", export.get("preamble", "")):
        yield NewPreamble(preamble)
    months = {name: text for name, text in predefined.items() if name not in strings}
    for number, given in enumerate(export["entries"], 1):
        entry = _of_dict(given, number, was_read=True)
        _restore_month_macro(entry.fields, months)
        yield entry


def of_entries(entries: Iterable[object]) -> Iterator[Item]:
    """Records and dicts from any source. A record brings the preambles that it was read with."""
    written: set[str] = set()
    # Each list of preambles grows while its file is streamed. Holding it keeps its `id` its own.
    counts: dict[int, tuple[list[str], int]] = {}
    for number, given in enumerate(entries, 1):
        if not isinstance(given, Record):
            entry = _of_dict(given, number, was_read=False)
            if name := entry.name_of("month"):
                entry.fields[name] = _month_macro(entry.fields[name]) or entry.fields[name]
            yield entry
            continue
        if preambles := context_of(given).preambles:
            count = counts.get(id(preambles), (preambles, 0))[1]
            new = [text for text in preambles[count:] if text and text not in written]
            counts[id(preambles)] = preambles, len(preambles)
            written.update(new)
            yield from map(NewPreamble, new)
        yield _of_record(given)


def _of_record(record: Record) -> NewEntry:
    fields = dict(record.items())
    _restore_month_macro(fields, context_of(record).macros)
    keywords = repeats_of(record, "keywords") if "keywords" in fields else None
    return NewEntry(record.type, record.key, fields, True, has_inherited(record), keywords)


def _of_dict(entry: object, number: int, was_read: bool) -> NewEntry:
    if not isinstance(entry, Mapping):
        raise TypeError(f"entry {number} must be {_ENTRY_SHAPE}, not {type(entry).__name__}")
    for name in _MEMBERS:
        if name not in entry:
            raise ValueError(f"entry {number} has no {quote(name)}: it must be {_ENTRY_SHAPE}")
    key, fields = require_text(f"the key of entry {number}", entry["key"]), entry["fields"]
    if len(entry) > len(_MEMBERS):
        stray = next(str(name) for name in entry if name not in _MEMBERS)
        raise ValueError(f'the entry {quote(key)} has {quote(stray)} outside its "fields"')
    if not isinstance(fields, Mapping):
        raise TypeError(f'the "fields" of {quote(key)} must be a dict, not {type(fields).__name__}')
    return NewEntry(entry["type"], key, dict(fields.items()), was_read)


def _month_macro(value: object) -> Macro | None:
    return _MONTHS.get(str(value).strip().lower().removesuffix("."))


def _restore_month_macro(fields: dict[str, Any], predefined: Mapping[str, str]) -> None:
    """Only if the dialect reads the macro as this very text, so that the record stays the same."""
    macro = _month_macro(fields["month"]) if "month" in fields else None
    if macro and predefined.get(macro.name) == fields["month"]:
        fields["month"] = macro
