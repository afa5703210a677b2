"""`Editor`: any number of edits to a document, for the cost of one reading."""

from collections.abc import Callable, Mapping
from functools import partial, wraps
from typing import Concatenate, ParamSpec, TypeVar

from bibcomb._core.diagnostics import quote
from bibcomb._loading.document import Document
from bibcomb._writing import validation
from bibcomb._writing.editing import style
from bibcomb._writing.editing.keys import EditedKeys
from bibcomb._writing.editing.text import EditedText, NeedsWholeText, Slot, View, add_before_damage
from bibcomb._writing.references import redirect
from bibcomb._writing.rereading import Atoms, Fingerprint, Rereader
from bibcomb._writing.splicing import Splice
from bibcomb._writing.values import FieldValue, atoms_of

_T = TypeVar("_T")
_P = ParamSpec("_P")


def _with_whole_text_if_needed(
    edit: Callable[Concatenate["Editor", _P], None],
) -> Callable[Concatenate["Editor", _P], None]:
    """If an edit cannot read its entry by itself, read the whole text and run the edit again.

    So an edit must look at all that it needs before it changes anything.
    """

    @wraps(edit)
    def run(editor: "Editor", /, *arguments: _P.args, **keywords: _P.kwargs) -> None:
        try:
            edit(editor, *arguments, **keywords)
        except NeedsWholeText:
            editor._read_whole_text()
            edit(editor, *arguments, **keywords)

    return run


class Editor:
    """Collects edits to a document, and reads the result once.

    Each method does what the function of the same name in `bibcomb.edit` does, and sees the edits
    before it. An edit that is refused changes nothing, and the editor can go on.

    Args:
        doc: A document from `parse` or `parse_file`. It is not changed.

    Raises:
        TypeError: `doc` is not a `Document`.
    """

    def __init__(self, doc: Document) -> None:
        self._rereader, self._fold = Rereader.of(doc), doc.dialect.fold_name
        self._check_word = partial(validation.check_word, self._rereader, encoding=doc.encoding)
        self._start_from(doc)

    def _start_from(self, doc: Document) -> None:
        self._text = EditedText(doc)
        self._keys = EditedKeys(self._text)
        # What a new entry follows. In a damaged text, that has to be found by trying.
        self._last_place = None if doc.diagnostics else self._text.end
        self._last_style: style.Style | None = None

    def _read_whole_text(self) -> None:
        self._start_from(self.finish())

    def finish(self) -> Document:
        """Read the edited text. More edits may follow.

        Returns:
            The new document.

        Raises:
            ValueError: The edits would change how damaged text nearby is read.
        """
        return self._text.finish()

    @_with_whole_text_if_needed
    def set_field(self, key: str, name: str, value: FieldValue) -> None:
        """Replace a field's value, or add the field.

        Args:
            key: The entry's key.
            name: The field's name. Of repeated fields, the one that the dialect keeps is changed.
            value: The new value.

        Raises:
            KeyError: No entry has the key.
            TypeError: The value is of a type that cannot be written.
            ValueError: The dialect would not read the name or the value back.
        """
        view = self._text.view(self._keys.find(key))
        entry, layout = view.entry, self._style_near(view)
        fingerprint = self._text.fingerprint(view.slot)
        fields = list(fingerprint.fields)
        if indexes := self._field_indexes(view.slot, name):
            index = self._rereader.counting(indexes)
            old = entry.fields[index]
            kinds = {part.kind for part in old.value.parts} & {"braced", "quoted"}
            layout = layout._replace(prefers_quotes="quoted" in kinds) if kinds else layout
            written, atoms = self._value(key, name, value, layout, view.slot)
            fields[index] = fields[index][0], atoms
            if not old.value.parts and "=" not in view.text[slice(*old.span)]:
                written = layout.equals + written
            splices = [Splice(*old.value.span, written)]
        else:
            self._check_name(key, name)
            written, atoms = self._value(key, name, value, layout, view.slot)
            fields.append((self._fold(name), atoms))
            splices = style.append_field(view.text, entry, layout.field(name, written), layout)
        self._change(view, splices, fingerprint._replace(fields=tuple(fields)))

    def set_fields(self, changes: Mapping[str, Mapping[str, FieldValue | None]]) -> None:
        """Set or delete fields of many entries.

        Args:
            changes: For each key, the new value of each field. None deletes a field if it is there.

        Raises:
            KeyError: No entry has one of the keys.
            TypeError: A value is of a type that cannot be written.
            ValueError: The dialect would not read a name or a value back.
        """
        steps = []
        # All is checked first, so that a refusal leaves no change half made.
        for key, fields in _mapping("changes", changes).items():
            slot = self._keys.find(key)
            for name, value in _mapping("fields", fields).items():
                steps.append((key, name, value))
                if value is not None:
                    if not self._field_indexes(slot, name):
                        self._check_name(key, name)
                    self._value(key, name, value, style.Style("\n", ""), slot)
        for key, name, value in steps:
            if value is None:
                self._delete_all(key, name)
            else:
                self.set_field(key, name, value)

    def delete_field(self, key: str, name: str) -> None:
        """Delete a field and any repeats of it. Remarks around it stay.

        Args:
            key: The entry's key.
            name: The field's name.

        Raises:
            KeyError: No entry has the key, or the entry has no such field.
        """
        if not self._field_indexes(self._keys.find(key), name):
            raise KeyError(name)
        self._delete_all(key, name)

    @_with_whole_text_if_needed
    def rename_field(self, key: str, name: str, new_name: str) -> None:
        """Rename a field and any repeats of it.

        Args:
            key: The entry's key.
            name: The field's name.
            new_name: A name that no other field of the entry has.

        Raises:
            KeyError: No entry has the key, or the entry has no such field.
            ValueError: The new name is taken, or the dialect would not read it back.
        """
        view = self._text.view(slot := self._keys.find(key))
        if not (indexes := self._field_indexes(slot, name)):
            raise KeyError(name)
        self._check_name(key, new_name)
        if self._field_indexes(slot, new_name) not in ([], indexes):
            raise ValueError(
                f"the entry {quote(view.entry.key)} already has a field {quote(new_name)}"
            )
        fingerprint, splices = self._text.fingerprint(slot), []
        fields = list(fingerprint.fields)
        for index in indexes:
            field = view.entry.fields[index]
            fields[index] = self._fold(new_name), fields[index][1]
            splices.append(Splice(field.span.start, field.span.start + len(field.name), new_name))
        self._change(view, splices, fingerprint._replace(fields=tuple(fields)))

    @_with_whole_text_if_needed
    def add_entry(
        self,
        entry_type: str,
        key: str,
        fields: Mapping[str, FieldValue],
        *,
        after: str | None = None,
    ) -> None:
        """Add an entry, laid out as its neighbours are.

        Args:
            entry_type: Such as `"article"`.
            key: A key that no entry has, also as an alias in `ids`.
            fields: Each field's name and value. A `Record` will do.
            after: The key of the entry that the new one follows. By default it goes last.

        Raises:
            KeyError: No entry has the key `after`.
            TypeError: A value is of a type that cannot be written.
            ValueError: The key is taken, or the dialect would not read the entry back.
        """
        neighbour = None if after is None else self._keys.find(after)
        self._check_word("entry_type", entry_type)
        self._check_word("key", key)
        self._keys.check_free(key)
        layout = self._style_near(self._text.view(neighbour) if neighbour else None)
        lines, atoms_by_name = [], dict[str, Atoms]()
        for name, value in _mapping("fields", fields).items():
            self._check_name(key, name)
            if (folded := self._fold(name)) in atoms_by_name:
                raise ValueError(f"the field {quote(name)} of {quote(key)} is given twice")
            written, atoms_by_name[folded] = self._value(
                key, name, value, layout, neighbour or self._text.end
            )
            lines.append(layout.field(name, written))
        text = layout.entry(entry_type, key, lines)
        fingerprint = Fingerprint(self._fold(entry_type), key, tuple(atoms_by_name.items()))
        if (place := neighbour or self._last_place) is None:
            self._add_to_damaged_text(text, fingerprint)
            return
        self._keys.add(slot := self._text.insert(place, text, fingerprint))
        if place is self._last_place and place is not self._text.end:
            self._last_place = slot
        if atoms_by_name:
            self._last_style = None

    def remove_entry(self, key: str) -> None:
        """Remove an entry. Remarks around it, and references to it, stay.

        Args:
            key: The entry's key.

        Raises:
            KeyError: No entry has the key.
        """
        self._keys.remove(slot := self._keys.find(key))
        self._text.remove(slot)
        self._last_style = None
        if slot is self._last_place:
            self._last_place = None
        if self._keys.hides_an_entry(key):
            self._read_whole_text()

    @_with_whole_text_if_needed
    def rekey_entry(self, key: str, new_key: str, *, references: bool = True) -> None:
        """Give an entry another key.

        Args:
            key: The entry's key.
            new_key: A key that no other entry has, also as an alias in `ids`.
            references: Also change each `crossref` or the like that names the entry.

        Raises:
            KeyError: No entry has the key.
            ValueError: The new key is taken, or cannot stand where the old one does.
        """
        target = self._keys.find(key)
        self._check_word("key", new_key)
        self._keys.check_free(new_key, but_for=target)
        changes = []
        for slot in dict.fromkeys([target, *(self._keys.referrers(target) if references else ())]):
            view, fingerprint = self._text.view(slot), self._text.fingerprint(slot)
            splices, fields = [], list(fingerprint.fields)
            for index, field in enumerate(view.entry.fields if references else ()):
                if found := self._keys.mentions(slot, field, target):
                    made, atoms = redirect(
                        self._rereader, view.entry, field, dict.fromkeys(found, new_key)
                    )
                    splices += made
                    fields[index] = fields[index][0], atoms
            if slot is target:
                splices.append(Splice(*view.entry.key_span, new_key))
                fingerprint = fingerprint._replace(key=new_key)
            changes.append((view, splices, fingerprint._replace(fields=tuple(fields))))
        self._keys.remove(target)
        for change in changes:
            self._change(*change)
        self._keys.add(target)
        if self._keys.hides_an_entry(key):
            self._read_whole_text()

    def _change(self, view: View, splices: list[Splice], fingerprint: Fingerprint) -> None:
        self._text.change(view, splices, fingerprint)
        self._keys.note_change(view.slot)
        self._last_style = None

    def _field_indexes(self, slot: Slot, name: str) -> list[int]:
        wanted = self._fold(name) if isinstance(name, str) else None
        fields = self._text.fingerprint(slot).fields
        return [index for index, (folded, _) in enumerate(fields) if folded == wanted]

    def _check_name(self, key: str, name: str) -> None:
        with validation.naming(key):
            self._check_word("field", name)

    def _value(
        self, key: str, name: str, value: FieldValue, layout: style.Style, place: Slot
    ) -> tuple[str, Atoms]:
        """The value as it is to be written, and its pieces."""
        macro_text = partial(self._keys.macros.text, offset=place.offset)
        with validation.naming(key, name):
            atoms = atoms_of(value, self._fold(name), [self._rereader.dialect], macro_text)
            atoms = validation.with_line_ends(atoms, layout.newline)
            written = validation.write_value(self._rereader, name, atoms, layout.prefers_quotes)
            validation.check_encoding(written, self._text.doc.encoding)
        return written, atoms

    def _style_near(self, view: View | None) -> style.Style:
        """The style of this entry, or else of the last entry that has fields."""
        if view and view.entry.fields:
            return style.style_of(view.entry, view.text, self._text.newline)
        if self._last_style is None:
            slots = self._text.entries(forward=False)
            last = next((slot for slot in slots if self._text.fingerprint(slot).fields), None)
            default = style.default_style(self._text.newline)
            self._last_style = self._style_near(self._text.view(last)) if last else default
        return self._last_style

    def _delete_all(self, key: str, name: str) -> None:
        while self._field_indexes(self._keys.find(key), name):
            self._delete_every_other(key, name)

    @_with_whole_text_if_needed
    def _delete_every_other(self, key: str, name: str) -> None:
        """Neighbouring fields share a comma, so the repeats of a field take turns."""
        view = self._text.view(slot := self._keys.find(key))
        fingerprint, gone = self._text.fingerprint(slot), set(self._field_indexes(slot, name)[::2])
        kept = tuple(field for at, field in enumerate(fingerprint.fields) if at not in gone)
        splices = [cut for at in gone for cut in style.cut_field(view.text, view.entry, at)]
        self._change(view, splices, fingerprint._replace(fields=kept))

    def _add_to_damaged_text(self, text: str, fingerprint: Fingerprint) -> None:
        doc, is_last = add_before_damage(self.finish(), text, fingerprint)
        self._start_from(doc)
        self._last_place = self._text.end if is_last else self._keys.find(fingerprint.key)


def _mapping(what: str, given: Mapping[str, _T]) -> Mapping[str, _T]:
    if not isinstance(given, Mapping):
        raise TypeError(f"{what} must be a mapping such as a dict, not {type(given).__name__}")
    return given
