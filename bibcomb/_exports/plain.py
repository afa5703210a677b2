"""Our own two shapes: the records, and the lossless tree."""

from typing import TypeAlias

from bibcomb._core.diagnostics import diagnostic_data
from bibcomb._core.nodes import Block, Comment, Entry, Field, Junk, Preamble, StringDef, Value
from bibcomb._loading.document import Document
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.record import Record

Data: TypeAlias = dict[str, object]


def record_data(record: Record) -> Data:
    return {"key": record.key, "type": record.type, "fields": dict(record.items())}


def bibliography_data(bib: Bibliography) -> Data:
    entries = [record_data(record) for record in bib.records]
    return {"entries": entries, "strings": dict(bib.strings), "preamble": bib.preamble}


def tree_data(doc: Document) -> Data:
    return {
        "dialect": doc.dialect.name,
        "blocks": [
            {**_block(block), "text": block.text, "span": [*block.span]} for block in doc.blocks
        ],
        "diagnostics": [diagnostic_data(found) for found in doc.diagnostics],
    }


def _block(block: Block) -> Data:
    match block:
        case Entry():
            return {
                "kind": "entry",
                "type": block.type,
                "key": block.key,
                "key_span": [*block.key_span],
                "fields": [_field(field) for field in block.fields],
            }
        case StringDef():
            value = block.value and _value(block.value)
            return {"kind": "string", "name": block.name, "value": value}
        case Preamble():
            return {"kind": "preamble", "value": _value(block.value)}
        case Comment():
            return {"kind": "comment", "content": block.content}
    return {"kind": "junk" if isinstance(block, Junk) else "invalid"}


def _field(field: Field) -> Data:
    return {"name": field.name, "value": _value(field.value), "span": [*field.span]}


def _value(value: Value) -> Data:
    parts = [{"kind": part.kind, "text": part.text, "span": [*part.span]} for part in value.parts]
    return {"parts": parts, "text": value.text, "span": [*value.span]}
