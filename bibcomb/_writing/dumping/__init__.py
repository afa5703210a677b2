"""`dumps` and `dump`: records or plain dicts as a .bib file."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO, Any, cast

from attrs import fields_dict

from bibcomb._core.diagnostics import quote
from bibcomb._core.files import Path
from bibcomb._core.saving import write_atomically
from bibcomb._loading.document import Document
from bibcomb._loading.parsing import parse
from bibcomb._loading.streaming import RecordStream
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.inheritance.ids import has_inherited, split_keys
from bibcomb._resolving.places import origins_of
from bibcomb._resolving.record import Record, context_of, repeats_of
from bibcomb._writing.dumping.entry_writer import EntryWriter
from bibcomb._writing.options import Options
from bibcomb._writing.validation import require_text
from bibcomb.meaning import MONTH_NAMES, MONTH_NUMBERS

Entries = Iterable[Record | Mapping[str, Any]] | Mapping[str, Any]

_PARENT_FIELDS = ("crossref", "xdata")
_MEMBERS = ("key", "type", "fields")
_ENTRY_SHAPE = 'a Record, or a dict with "key", "type" and "fields"'
_MONTHS = {
    spelling: macro
    for macro, name in MONTH_NAMES.items()
    for number in [MONTH_NUMBERS[macro]]
    for spelling in (name.lower(), name.lower()[:4], macro, number, number.zfill(2))
}


def dumps(entries: Entries, **options: Any) -> str:
    """Write entries as the text of a .bib file that BibTeX and biber both accept.

    Args:
        entries: A `Bibliography`, what `export(bib, "json")` gives, or any iterable of `Record`s
            or of dicts with the members `"key"`, `"type"` and `"fields"`. A value is TeX, or
            anything else that `edit.set_field` takes. Use `escape` for plain text.
        **options: The layout options of `format_bib`.

    Returns:
        The text. It includes the `@preamble`s that the records were read with.

    Raises:
        TypeError: An entry, a value or an option is of the wrong kind.
        ValueError: A key is repeated, or a key, a name or a value cannot be written. The message
            names the entry and the field.
    """
    return "".join(text_of(entries, options))


def dump(entries: Entries, path_or_file: Path | IO[str] | IO[bytes], **options: Any) -> None:
    """Write entries to a .bib file in UTF-8, one at a time, as `dumps` would give them.

    Args:
        entries: As in `dumps`.
        path_or_file: An open file, or a path. A path is replaced all or nothing, and is packed if
            it ends in `.gz`.
        **options: The layout options of `format_bib`.

    Raises:
        OSError: The file cannot be written.
        TypeError: As in `dumps`.
        ValueError: As in `dumps`.
    """
    chunks = text_of(entries, options)
    if not hasattr(path_or_file, "write"):
        write_atomically(path_or_file, map(str.encode, chunks))
        return
    file = cast(IO[Any], path_or_file)
    has_binary_mode = "b" in str(getattr(file, "mode", "")) and not hasattr(file, "encoding")
    is_binary = has_binary_mode or isinstance(file, io.RawIOBase | io.BufferedIOBase)
    for chunk in chunks:
        file.write(chunk.encode() if is_binary else chunk)


def text_of(entries: Entries, options: Mapping[str, Any]) -> Iterator[str]:
    """The text piece by piece. Wrong arguments are refused before the first piece is asked for."""
    if unknown := options.keys() - (known := fields_dict(Options)).keys():
        raise TypeError(f"there is no option {quote(min(unknown))}, only {', '.join(known)}")
    checked = Options(**options)
    items = _Dumper(entries, checked).items()
    chunks = ("\n" * bool(count) + item for count, item in enumerate(items))
    if not (checked.sort_entries or checked.expand):
        return chunks
    from bibcomb._writing.formatting import format_bib

    options = {**options, "field_order": checked.field_order}
    return iter([format_bib(parse("".join(chunks)), **options)])


class _Dumper:
    def __init__(self, entries: Entries, options: Options) -> None:
        self._is_export = isinstance(entries, Mapping) and type(entries.get("entries")) is list
        # A complete bibliography has its own preamble, and every parent that there is.
        self._is_complete = self._is_export or isinstance(entries, Bibliography)
        is_whole_file = self._is_complete or isinstance(entries, RecordStream)
        self._writer = EntryWriter(options, allows_repeated_keys=is_whole_file)
        self._entries, self._preamble = self._unpacked(entries)
        self._strings = cast(Any, entries).get("strings", {}) if self._is_export else {}
        self._keys: set[str] = set()
        self._preambles: set[str] = set()
        # How many preambles were written of each list, which grows while a stream is read.
        self._written: dict[int, tuple[list[str], int]] = {}

    def _unpacked(self, entries: Any) -> tuple[Iterable[object], str]:
        if isinstance(entries, Bibliography):
            return _records_to_write(entries), entries.preamble
        if self._is_export:
            return entries["entries"], require_text("a preamble", entries.get("preamble", ""))
        if isinstance(entries, Document):
            raise TypeError("a Document has its own dumps(); give this function doc.resolve()")
        if isinstance(entries, Record) or (
            isinstance(entries, Mapping) and isinstance(entries.get("key"), str)
        ):
            raise TypeError("expected several entries, not one: put it in a list")
        if isinstance(entries, str | bytes) or not isinstance(entries, Iterable):
            found = type(entries).__name__
            raise TypeError(f"expected a Bibliography or an iterable of entries, not {found}")
        return entries.values() if isinstance(entries, Mapping) else entries, ""

    def items(self) -> Iterator[str]:
        if self._strings:
            yield "".join(self._writer.string(*pair) for pair in self._strings.items())
        if self._preamble:
            yield self._writer.preamble(self._preamble)
        # From the first child whose parent has not come yet, all has to wait for the end.
        waiting: list[str | Record] = []
        for item in self._texts_and_orphans():
            if waiting or not isinstance(item, str):
                waiting.append(item)
            else:
                yield item
        for item in waiting:
            yield item if isinstance(item, str) else self._record(item)

    def _texts_and_orphans(self) -> Iterator[str | Record]:
        """The text of each item, or the record itself if its parent has not been written."""
        for number, entry in enumerate(self._entries, 1):
            if not isinstance(entry, Record):
                yield self._dict(entry, number)
                continue
            if not self._is_complete:
                yield from self._new_preambles(context_of(entry).preambles)
                self._note_keys(entry.key, entry)
            yield entry if self._absent_parents(entry) else self._record(entry)
        if isinstance(self._entries, RecordStream) and (rest := self._last_preambles()):
            yield self._writer.preamble(rest)

    def _last_preambles(self) -> str:
        """Those of a stream that come after its last record."""
        size = sum(len(text) for texts, count in self._written.values() for text in texts[:count])
        return cast(RecordStream, self._entries).preamble[size:]

    def _new_preambles(self, preambles: list[str]) -> list[str]:
        count = self._written.get(id(preambles), (preambles, 0))[1]
        if count == len(preambles):
            return []
        self._written[id(preambles)] = preambles, len(preambles)
        new = [text for text in preambles[count:] if text and text not in self._preambles]
        self._preambles.update(new)
        return list(map(self._writer.preamble, new))

    def _note_keys(self, key: str, fields: Mapping[str, object]) -> None:
        self._keys.add(key.casefold())
        if "ids" in fields:
            self._keys.update(split_keys(str(fields["ids"]).casefold()))

    def _absent_parents(self, record: Record) -> set[str]:
        """The entries that the record has inherited from, and that have not been written."""
        if self._is_complete or not has_inherited(record):
            return set()
        parents = [record.get("crossref", ""), *split_keys(record.get("xdata", ""))]
        return {key for key in parents if key and key.casefold() not in self._keys}

    def _record(self, record: Record) -> str:
        fields: dict[str, Any] = dict(record.items())
        if absent := self._absent_parents(record):
            for name in _PARENT_FIELDS:
                keys = [] if fields.get(name) in absent else split_keys(fields.get(name, ""))
                fields[name] = ", ".join(key for key in keys if key not in absent)
                if not fields[name]:
                    del fields[name]
        pairs = list(fields.items())
        if "keywords" in fields:
            pairs += [("keywords", text) for text in repeats_of(record, "keywords")]
        month = _macro_read_as(fields.get("month"), context_of(record).macros)
        return self._writer.entry(record.type, record.key, pairs, month, was_read=True)

    def _dict(self, entry: object, number: int) -> str:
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
            found = type(fields).__name__
            raise TypeError(f'the "fields" of {quote(key)} must be a dict, not {found}')
        self._note_keys(key, fields)
        month = (_macro_read_as if self._is_export else _month_macro)(fields.get("month"))
        month = None if month in self._strings else month
        return self._writer.entry(entry["type"], key, list(fields.items()), month, self._is_export)


def _records_to_write(bib: Bibliography) -> Sequence[Record]:
    """A child that is also a parent is written as it was: BibTeX passes on only its own fields."""
    parents = {record.get("crossref") for record in bib.records if has_inherited(record)}
    nested = {id(bib[r.key]) for r in bib.records if r.key in parents and origins_of(r)}
    as_written = bib.inherit(False) if nested else bib
    return [as_written[record.key] if id(record) in nested else record for record in bib.records]


def _month_macro(value: object) -> str | None:
    return _MONTHS.get(str(value).strip().lower().removesuffix(".")) if value else None


def _macro_read_as(value: object, predefined: Mapping[str, str] | None = None) -> str | None:
    """The month's macro, if the dialect reads it as this very text, so that a record is kept."""
    macro = _month_macro(value)
    tables = [predefined] if predefined else [MONTH_NAMES, MONTH_NUMBERS]
    return macro if macro and any(table.get(macro) == value for table in tables) else None
