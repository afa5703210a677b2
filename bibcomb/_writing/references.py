"""The places in which an entry names other entries by their keys."""

import re
from collections.abc import Mapping

from bibcomb._core.diagnostics import quote
from bibcomb._core.kinds import Kind
from bibcomb._core.nodes import Entry, Field
from bibcomb._resolving.data_model import field_kind
from bibcomb._writing.rereading import Atom, Atoms, Rereader
from bibcomb._writing.splicing import Splice, spliced
from bibcomb._writing.validation import write_value

LINK_FIELDS = ("crossref", "xref", "xdata", "related", "entryset")
_KEYS_IN = {
    Kind.ENTRY_KEY: re.compile(r"(?s)\S(?:.*\S)?"),
    Kind.ENTRY_KEYS: re.compile(r"[^,\s]++(?:\s++[^,\s]++)*"),
}
# `xdata=key-field` takes one field from an @xdata entry, and can stand in any value.
ONE_FIELD_OF = re.compile(r"(?<=(?i:xdata)=)(?<![^\s,]......)[^\s,=-]+(?=-)")


def key_pattern(field: str) -> re.Pattern[str] | None:
    """What finds the keys in a field that is made of them."""
    kind = field_kind(field)
    return _KEYS_IN.get(kind) if kind else None


def keys_in(field: str, text: str) -> list[re.Match[str]]:
    """The keys of other entries in a field's value. `field` is the folded name."""
    if field in LINK_FIELDS and (pattern := key_pattern(field)):
        return list(pattern.finditer(text))
    return list(ONE_FIELD_OF.finditer(text)) if "=" in text and "xdata=" in text.lower() else []


def mentioned_keys(field: str, text: str) -> list[re.Match[str]]:
    r"""The same, and also the keys that the value cites, as in `note = {See \cite{key}}`."""
    keys = keys_in(field, text)
    if "\\" not in text or "cite" not in text.lower():
        return keys
    from bibcomb._writing.citations import findings, value_step

    for _, name, offset in findings(value_step, text):
        whole_key = re.compile(rf"(?<=[{{,*\s]){re.escape(name)}(?=[}},%\s])")
        keys += filter(None, [whole_key.search(text, offset)])
    return sorted({key.start(): key for key in keys}.values(), key=re.Match.start)


def literal_text(field: Field) -> str | None:
    """The text of a value that is one piece in braces or quotes."""
    parts = field.value.parts
    return parts[0].text if len(parts) == 1 and parts[0].kind in ("braced", "quoted") else None


def redirect(
    rereader: Rereader, entry: Entry, field: Field, new_keys: Mapping[re.Match[str], str]
) -> tuple[list[Splice], Atoms]:
    """Put other keys in place of some that `keys_in` found. Gives the value's new pieces too.

    A value that is not one literal piece is written out as one.
    """
    for old, new in new_keys.items():
        is_cut_short = old.re in _KEYS_IN.values() and not old.re.fullmatch(new)
        if is_cut_short or (old.re is ONE_FIELD_OF and re.search(r"[\s,=-]", new)):
            raise ValueError(
                f"the field {quote(rereader.dialect.fold_name(field.name))} of {quote(entry.key)} "
                f"names this entry, and cannot hold the key {quote(new)}"
            )
    text = next(iter(new_keys)).string
    atoms = (Atom(spliced(text, [(*old.span(), new) for old, new in new_keys.items()])),)
    if literal_text(field) is None:
        return [Splice(*field.value.span, write_value(rereader, field.name, atoms, False))], atoms
    inside = field.value.span.start + field.value.text.index(text)
    splices = [Splice(inside + o.start(), inside + o.end(), new) for o, new in new_keys.items()]
    return splices, atoms
