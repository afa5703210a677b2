"""Change a document. Each function returns a new one, in which all else is byte for byte the same.

Every result is read with the document's own dialect before it is returned. If it would not say
exactly what was asked for, the edit is refused with a `ValueError`. A key or a field that is not
there is a `KeyError`.
"""

from collections.abc import Iterator, Mapping
from itertools import islice, zip_longest
from typing import TypeVar

from bibcomb._core.diagnostics import quote
from bibcomb._core.nodes import Entry, Field, Invalid, Junk
from bibcomb._loading.document import Document
from bibcomb._writing import style, validation
from bibcomb._writing.references import Keys
from bibcomb._writing.rereading import Atoms, Fingerprint, Rereader
from bibcomb._writing.splicing import Change, Misread, Splice, apply
from bibcomb._writing.validation import FieldValue, Macro

__all__ = [
    "Macro",
    "add_entry",
    "delete_field",
    "rekey_entry",
    "remove_entry",
    "rename_field",
    "set_field",
    "set_fields",
]

_T = TypeVar("_T")
_PLACES_TRIED = 3


def set_field(doc: Document, key: str, name: str, value: FieldValue) -> Document:
    """Replace a field's value, or add the field. Of repeated ones, the one that counts changes."""
    return apply(doc, [_set(doc, style.Styles(doc), Keys(doc).find(key), name, value)])


def set_fields(doc: Document, changes: Mapping[str, Mapping[str, FieldValue | None]]) -> Document:
    """Set fields of many entries at once, by key and name. None deletes a field if it is there."""
    keys = Keys(doc)
    by_entry: dict[str, list[tuple[str, FieldValue | None]]] = {}
    for key, fields in _mapping("changes", changes).items():
        by_entry.setdefault(keys.find(key).key, []).extend(_mapping("fields", fields).items())
    # Each round changes one field of every entry, and costs one reading of the text.
    for steps in zip_longest(*by_entry.values()):
        keys, styles, sets, deletions = Keys(doc), style.Styles(doc), [], {}
        for key, step in zip(by_entry, steps, strict=True):
            if step and step[1] is None:
                deletions[key] = step[0]
            elif step:
                sets.append(_set(doc, styles, keys.find(key), *step))
        doc = _delete(apply(doc, sets) if sets else doc, deletions)
    return doc


def delete_field(doc: Document, key: str, name: str) -> Document:
    """Take a field out, with any repeats of it. Remarks around it stay."""
    if not _indexes(doc, Keys(doc).find(key), name):
        raise KeyError(name)
    return _delete(doc, {key: name})


def rename_field(doc: Document, key: str, name: str, new_name: str) -> Document:
    """Give a field, and any repeats of it, a name that the entry does not have yet."""
    entry, rereader = Keys(doc).find(key), Rereader.of(doc)
    if not (indexes := _indexes(doc, entry, name)):
        raise KeyError(name)
    validation.check_name(rereader, new_name)
    if _indexes(doc, entry, new_name) not in ([], indexes):
        raise ValueError(f"the entry {quote(entry.key)} already has a field {quote(new_name)}")
    fingerprint, splices = rereader.fingerprint(entry), []
    fields = list(fingerprint.fields)
    for index in indexes:
        field = entry.fields[index]
        fields[index] = doc.dialect.fold_name(new_name), fields[index][1]
        splices.append(Splice(field.span.start, field.span.start + len(field.name), new_name))
    return apply(
        doc, [Change(entry.span.start, fingerprint._replace(fields=tuple(fields)), splices)]
    )


def add_entry(
    doc: Document,
    entry_type: str,
    key: str,
    fields: Mapping[str, FieldValue],
    *,
    after: str | None = None,
) -> Document:
    """Build an entry from a mapping, and put it last, or after the entry with the key `after`."""
    keys, rereader, fold = Keys(doc), Rereader.of(doc), doc.dialect.fold_name
    neighbour = None if after is None else keys.find(after)
    validation.check_type(rereader, entry_type)
    validation.check_key(rereader, key)
    keys.check_free(key)
    look, lines, said = style.Styles(doc).near(neighbour), [], dict[str, Atoms]()
    for name, value in _mapping("fields", fields).items():
        validation.check_name(rereader, name)
        if fold(name) in said:
            raise ValueError(f"the field {quote(name)} is given twice")
        written, said[fold(name)] = validation.write_value(
            rereader, name, value, look.newline, look.prefers_quotes
        )
        lines.append(look.field(name, written))
    text, fingerprint = (
        look.entry(entry_type, key, lines),
        Fingerprint(fold(entry_type), key, (*said.items(),)),
    )
    *others, last = [neighbour.span.end] if neighbour else _places_from_the_end(doc)

    def add_at(offset: int) -> Document:
        splice = style.insert_entry(doc, text, offset)
        return apply(doc, [Change(offset, fingerprint, [splice], is_new=True)])

    for offset in others:
        try:
            return add_at(offset)
        except Misread:
            continue  # something unclosed would swallow it there
    return add_at(last)


def remove_entry(doc: Document, key: str) -> Document:
    """Take an entry out. Remarks around it, and references to it, stay."""
    entry = Keys(doc).find(key)
    return apply(doc, [Change(entry.span.start, None, [style.cut_entry(doc.dumps(), entry)])])


def rekey_entry(doc: Document, key: str, new_key: str, *, references: bool = True) -> Document:
    """Change an entry's key, and by default each `crossref` or the like that names it."""
    keys, rereader = Keys(doc), Rereader.of(doc)
    target = keys.find(key)
    validation.check_key(rereader, new_key)
    keys.check_free(new_key, but_for=target)
    entries = {target.span.start: target}
    splices = {target.span.start: [Splice(*target.key_span, new_key)]}
    said: dict[int, Atoms] = {}
    for entry, field, places, expansion in keys.references(target, new_key) if references else ():
        entries[entry.span.start] = entry
        made, said[field.span.start] = _redirect(doc, field, places, expansion, new_key)
        splices.setdefault(entry.span.start, []).extend(made)
    changes = []
    for offset, entry in entries.items():
        fingerprint = rereader.fingerprint(entry)
        pairs = zip(entry.fields, fingerprint.fields, strict=True)
        fields = tuple((name, said.get(field.span.start, old)) for field, (name, old) in pairs)
        fingerprint = Fingerprint(
            fingerprint.type, new_key if entry is target else entry.key, fields
        )
        changes.append(Change(offset, fingerprint, splices[offset]))
    return apply(doc, changes)


def _redirect(
    doc: Document, field: Field, places: list[tuple[int, int]], expansion: str | None, key: str
) -> tuple[list[Splice], Atoms]:
    rereader, part = Rereader.of(doc), field.value.parts[0]
    old = part.text if expansion is None else expansion
    starts, ends = zip(*places, strict=True)
    new = key.join(old[a:b] for a, b in zip((0, *ends), (*starts, None), strict=True))
    if expansion is not None:
        written, atoms = validation.write_value(rereader, field.name, new, doc.newline, False)
        return [Splice(*field.value.span, written)], atoms
    inside = doc.dumps().index(old, part.span.start)
    splices = [Splice(inside + start, inside + end, key) for start, end in places]
    return splices, (rereader.atoms(field.value)[0]._replace(text=new),)


def _mapping(what: str, given: Mapping[str, _T]) -> Mapping[str, _T]:
    if not isinstance(given, Mapping):
        raise TypeError(f"{what} must be a mapping such as a dict, not {type(given).__name__}")
    return given


def _indexes(doc: Document, entry: Entry, name: str) -> list[int]:
    fold = doc.dialect.fold_name
    wanted = isinstance(name, str) and fold(name)
    return [index for index, field in enumerate(entry.fields) if fold(field.name) == wanted]


def _set(doc: Document, styles: style.Styles, entry: Entry, name: str, value: FieldValue) -> Change:
    rereader, look = Rereader.of(doc), styles.near(entry)
    fingerprint = rereader.fingerprint(entry)
    fields = list(fingerprint.fields)
    if indexes := _indexes(doc, entry, name):
        index = indexes[0 if doc.dialect.repeated_fields == "first" else -1]
        old = entry.fields[index].value
        kinds = {part.kind for part in old.parts} & {"braced", "quoted"}
        quotes = "quoted" in kinds if kinds else look.prefers_quotes
        written, atoms = validation.write_value(rereader, name, value, look.newline, quotes)
        fields[index] = fields[index][0], atoms
        if not old.parts and "=" not in doc.dumps()[slice(*entry.fields[index].span)]:
            written = look.equals + written
        splices = [Splice(*old.span, written)]
    else:
        validation.check_name(rereader, name)
        written, atoms = validation.write_value(
            rereader, name, value, look.newline, look.prefers_quotes
        )
        fields.append((doc.dialect.fold_name(name), atoms))
        splices = style.append_field(doc.dumps(), entry, look.field(name, written), look)
    return Change(entry.span.start, fingerprint._replace(fields=tuple(fields)), splices)


def _delete(doc: Document, names: Mapping[str, str]) -> Document:
    """Delete a field for each key. Neighbours share a comma, so repeats take turns."""
    while names:
        keys, changes, repeated = Keys(doc), [], {}
        for key, name in names.items():
            entry = keys.find(key)
            if indexes := _indexes(doc, entry, name):
                fingerprint, gone = Rereader.of(doc).fingerprint(entry), set(indexes[::2])
                kept = tuple(field for at, field in enumerate(fingerprint.fields) if at not in gone)
                splices = [cut for at in gone for cut in style.cut_field(doc.dumps(), entry, at)]
                changes.append(Change(entry.span.start, fingerprint._replace(fields=kept), splices))
            if len(indexes) > 1:
                repeated[key] = name
        doc, names = apply(doc, changes) if changes else doc, repeated
    return doc


def _places_from_the_end(doc: Document) -> Iterator[int]:
    """The end of the text, the ends of the last few items and of the last before any damage."""
    yield len(doc.dumps())
    items = [block for block in doc.blocks if not isinstance(block, Junk | Invalid)]
    yield from (item.span.end for item in islice(reversed(items), _PLACES_TRIED))
    damage = min((diagnostic.offset for diagnostic in doc.diagnostics), default=0)
    yield from islice((item.span.end for item in reversed(items) if item.span.end < damage), 1)
    yield 0
