"""Change a document, and leave every other byte of it as it is.

Each function returns a new document, which is first read with the document's own dialect. If it
would not say exactly what was asked for, the edit is refused. For many edits, use an `Editor`.
"""

from collections.abc import Mapping

from bibcomb._loading.document import Document
from bibcomb._writing.editing import Editor
from bibcomb._writing.merging import MergeResult, merge
from bibcomb._writing.selecting import select
from bibcomb._writing.values import FieldValue, Macro

__all__ = [
    "Editor",
    "Macro",
    "MergeResult",
    "add_entry",
    "delete_field",
    "merge",
    "rekey_entry",
    "remove_entry",
    "rename_field",
    "select",
    "set_field",
    "set_fields",
]


def set_field(doc: Document, key: str, name: str, value: FieldValue) -> Document:
    """Replace a field's value, or add the field.

    Args:
        doc: The document to start from.
        key: The entry's key.
        name: The field's name. Of repeated fields, the one that the dialect keeps is changed.
        value: The new value.

    Returns:
        The new document.

    Raises:
        KeyError: No entry has the key.
        TypeError: The value is of a type that cannot be written.
        ValueError: The dialect would not read the name or the value back.
    """
    editor = Editor(doc)
    editor.set_field(key, name, value)
    return editor.finish()


def set_fields(doc: Document, changes: Mapping[str, Mapping[str, FieldValue | None]]) -> Document:
    """Set or delete fields of many entries.

    Args:
        doc: The document to start from.
        changes: For each key, the new value of each field. None deletes a field if it is there.

    Returns:
        The new document.

    Raises:
        KeyError: No entry has one of the keys.
        TypeError: A value is of a type that cannot be written.
        ValueError: The dialect would not read a name or a value back.
    """
    editor = Editor(doc)
    editor.set_fields(changes)
    return editor.finish()


def delete_field(doc: Document, key: str, name: str) -> Document:
    """Delete a field and any repeats of it. Remarks around it stay.

    Args:
        doc: The document to start from.
        key: The entry's key.
        name: The field's name.

    Returns:
        The new document.

    Raises:
        KeyError: No entry has the key, or the entry has no such field.
        ValueError: The edit would change how damaged text nearby is read.
    """
    editor = Editor(doc)
    editor.delete_field(key, name)
    return editor.finish()


def rename_field(doc: Document, key: str, name: str, new_name: str) -> Document:
    """Rename a field and any repeats of it.

    Args:
        doc: The document to start from.
        key: The entry's key.
        name: The field's name.
        new_name: A name that no other field of the entry has.

    Returns:
        The new document.

    Raises:
        KeyError: No entry has the key, or the entry has no such field.
        ValueError: The new name is taken, or the dialect would not read it back.
    """
    editor = Editor(doc)
    editor.rename_field(key, name, new_name)
    return editor.finish()


def add_entry(
    doc: Document,
    entry_type: str,
    key: str,
    fields: Mapping[str, FieldValue],
    *,
    after: str | None = None,
) -> Document:
    """Add an entry, laid out as its neighbours are.

    Args:
        doc: The document to start from.
        entry_type: Such as `"article"`.
        key: A key that no entry has, also as an alias in `ids`.
        fields: Each field's name and value. A `Record` will do.
        after: The key of the entry that the new one follows. By default it goes last.

    Returns:
        The new document.

    Raises:
        KeyError: No entry has the key `after`.
        TypeError: A value is of a type that cannot be written.
        ValueError: The key is taken, or the dialect would not read the entry back.
    """
    editor = Editor(doc)
    editor.add_entry(entry_type, key, fields, after=after)
    return editor.finish()


def remove_entry(doc: Document, key: str) -> Document:
    """Remove an entry. Remarks around it, and references to it, stay.

    Args:
        doc: The document to start from.
        key: The entry's key.

    Returns:
        The new document.

    Raises:
        KeyError: No entry has the key.
        ValueError: The edit would change how damaged text nearby is read.
    """
    editor = Editor(doc)
    editor.remove_entry(key)
    return editor.finish()


def rekey_entry(doc: Document, key: str, new_key: str, *, references: bool = True) -> Document:
    """Give an entry another key.

    Args:
        doc: The document to start from.
        key: The entry's key.
        new_key: A key that no other entry has, also as an alias in `ids`.
        references: Also change each `crossref` or the like that names the entry.

    Returns:
        The new document.

    Raises:
        KeyError: No entry has the key.
        ValueError: The new key is taken, or cannot stand where the old one does.
    """
    editor = Editor(doc)
    editor.rekey_entry(key, new_key, references=references)
    return editor.finish()
