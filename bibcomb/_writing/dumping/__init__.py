"""`dumps` and `dump`: records or plain dicts as a .bib file."""

from __future__ import annotations

import io
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import IO, Any, cast

from attrs import fields_dict

from bibcomb._core.diagnostics import quote
from bibcomb._core.files import Path
from bibcomb._core.saving import write_atomically
from bibcomb._dialect.registry import DEFAULT_DIALECT
from bibcomb._loading.document import Document
from bibcomb._loading.parsing import choose_dialect, parse
from bibcomb._loading.streaming import RecordStream
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.record import Record
from bibcomb._writing.dumping import items, parents
from bibcomb._writing.dumping.item_writer import ItemWriter
from bibcomb._writing.options import Options

Entries = Iterable[Record | Mapping[str, Any]] | Mapping[str, Any]


def dumps(entries: Entries, **options: Any) -> str:
    """Write entries as the text of a .bib file that BibTeX and biber both accept.

    What a record was read with is kept even if a tool would reject it, with a `UserWarning`.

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


def text_of(
    entries: Entries, options: Mapping[str, Any], export_dialect: str = DEFAULT_DIALECT
) -> Iterator[str]:
    """The text piece by piece. Wrong arguments are refused before the first piece is asked for."""
    if unknown := options.keys() - (known := fields_dict(Options)).keys():
        raise TypeError(f"there is no option {quote(min(unknown))}, only {', '.join(known)}")
    checked = Options(**options)
    if (whole := _whole_bibliography(entries, export_dialect)) is None:
        found = _chosen_entries(entries)
    else:
        found = parents.with_warnings(whole)
    writer = ItemWriter(checked, allows_repeated_keys=whole is not None)
    chunks = ("\n" * bool(count) + writer.write(item) for count, item in enumerate(found))
    if not (checked.sort_entries or checked.expand):
        return chunks
    from bibcomb._writing.formatting import format_bib

    options = {**options, "field_order": checked.field_order}
    return iter([format_bib(parse("".join(chunks)), **options)])


def _whole_bibliography(entries: object, export_dialect: str) -> Iterator[items.Item] | None:
    """Its keys, order and references stay, so that the same records are read back."""
    if isinstance(entries, Bibliography):
        return items.of_bibliography(entries)
    if isinstance(entries, RecordStream):
        return items.of_stream(entries)
    if isinstance(entries, Mapping) and type(entries.get("entries")) is list:
        return items.of_export(entries, choose_dialect(export_dialect, [], None).macros)
    return None


def _chosen_entries(entries: object) -> Iterator[items.Item]:
    if isinstance(entries, Document):
        raise TypeError("a Document has its own dumps(); give this function doc.resolve()")
    if isinstance(entries, Mapping):
        if isinstance(entries, Record) or isinstance(entries.get("key"), str):
            raise TypeError("expected several entries, not one: put it in a list")
        entries = entries.values()
    if isinstance(entries, str | bytes) or not isinstance(entries, Iterable):
        found = type(entries).__name__
        raise TypeError(f"expected a Bibliography or an iterable of entries, not {found}")
    linked = parents.without_dangling_links(items.of_entries(entries))
    if isinstance(entries, Collection):
        return parents.after_their_children(list(linked))
    return parents.with_warnings(linked)
