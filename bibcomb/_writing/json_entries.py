"""Reading back the JSON and JSON Lines that `convert` writes, for `dumps`."""

import json
import re
from collections.abc import Sequence
from typing import Any

from bibcomb._core.diagnostics import printable
from bibcomb._dialect.registry import DEFAULT_DIALECT, get_dialect
from bibcomb._reading.decoding import decode
from bibcomb._writing.dumping import text_of

_NOT_BLANK = re.compile(r"[^ \t\r\n\ufeff]")


def exports_to_bib(
    inputs: Sequence[tuple[bytes, str]], encoding: str | None, dialect: str = DEFAULT_DIALECT
) -> str | None:
    """The named contents as one .bib file. None if they are another kind of JSON, such as CSL's."""
    found = [_exports(data, name, encoding) for data, name in inputs]
    if not any(found):
        return None
    whole: dict[str, Any] = {"entries": [], "strings": {}, "preamble": ""}
    try:
        for exports, (_, name) in zip(found, inputs, strict=True):
            if not exports:
                raise ValueError(f"{printable(name)} is another kind of JSON: convert it by itself")
            for export in exports:
                whole["entries"] += export["entries"]
                whole["strings"] |= export.get("strings", {})
                whole["preamble"] += export.get("preamble", "")
        return "".join(text_of(whole, {}, dialect))
    except TypeError as error:
        raise ValueError(str(error)) from None


def _exports(data: bytes, name: str, encoding: str | None) -> list[dict[str, Any]]:
    """Each JSON value of the file in the shape of an export. Nothing if the first is not ours."""
    decoded = decode(data, encoding, get_dialect(DEFAULT_DIALECT))
    text, decoder, position, exports = decoded.text, json.JSONDecoder(), 0, list[dict[str, Any]]()
    while not decoded.findings and (start := _NOT_BLANK.search(text, position)):
        try:
            value, position = decoder.raw_decode(text, start.start())
        except (ValueError, RecursionError) as error:
            if not exports:
                break  # the reader of CSL-JSON explains what is wrong
            line = text.count("\n", 0, start.start()) + 1
            cause = getattr(error, "msg", error)
            raise ValueError(f"{printable(name)}:{line}: this is not valid JSON: {cause}") from None
        entries = value if isinstance(value, list) else [value]
        if _has(value, "entries") and isinstance(value["entries"], list):
            exports.append(value)
        elif exports or (entries and _has(entries[0], "fields")):
            exports.append({"entries": entries})
        else:
            break
    return exports


def _has(value: object, member: str) -> bool:
    """Every item of CSL-JSON has an `id`, and nothing of ours has."""
    return isinstance(value, dict) and member in value and "id" not in value
