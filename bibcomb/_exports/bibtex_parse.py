"""The two shapes of npm's bibtex-parse: its flat entries, and its tree."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from itertools import groupby

from attrs import evolve

from bibcomb._core.diagnostics import quote
from bibcomb._core.nodes import Block, Entry, Part, Preamble, StringDef, Value
from bibcomb._loading.document import Document, limits_of, source_of
from bibcomb._resolving.macros import Macros, Overflow
from bibcomb.meaning import MONTH_NAMES, Spacing, concatenate

Data = dict[str, object]
Number = int | float | str

_DATATYPES = {"macro": "identifier", "bare": "unenclosed"}
_LONGEST_INTEGER = 4300  # the most digits that Python's json module writes
_BRACE = re.compile(r"(?<!\\)[{}]")
_ESCAPE = re.compile(r"""\\(["'%@{}()_])""")


def _as_integer(digits: str) -> Number:
    significant = digits.lstrip("0") or "0"
    if len(significant) <= _LONGEST_INTEGER:
        with suppress(ValueError):  # the interpreter may have been given a lower limit
            return int(significant)
    return significant


def _as_float(digits: str) -> Number:
    number = float(digits)
    return number if math.isfinite(number) else digits.lstrip("0")


_NUMBERS: dict[str, Callable[[str], Number]] = {
    "auto": _as_integer,
    "bigint": _as_integer,
    "number": _as_float,
    "string": str,
}


def _number_reader(number: str) -> Callable[[str], Number]:
    if not isinstance(number, str) or number not in _NUMBERS:
        choices = ", ".join(_NUMBERS)
        raise ValueError(f"unknown number option {quote(str(number))}: choose from {choices}")
    return _NUMBERS[number]


def _spelt(number: Number) -> str:
    """A number as JavaScript joins it to text: shortest digits, and no exponent below 1e21."""
    if not isinstance(number, float) or number >= 1e21:
        return str(number)
    mantissa, _, exponent = repr(number).partition("e")
    whole = mantissa.removesuffix(".0").replace(".", "")
    return whole.ljust(int(exponent or 0) + 1, "0")


def _plain(text: str) -> str:
    """The text without its paired braces, and then without the backslash before some signs."""
    if "}" in text:
        characters, openers = list(text), deque[int]()
        for brace in _BRACE.finditer(text):
            if brace[0] == "{":
                openers.append(brace.start())
            elif openers:
                characters[openers.popleft()] = characters[brace.start()] = ""
        text = "".join(characters)
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


class _Evaluator:
    """Values as `entries()` gives them. The document's dialect says which macro a name means."""

    def __init__(self, doc: Document, number: str) -> None:
        self._read_number = _number_reader(number)
        self._fold = doc.dialect.fold_macro
        spacing = Spacing(concatenate, concatenate, concatenate)
        dialect = evolve(doc.dialect, macros=MONTH_NAMES, spacing=spacing, numeric_macros=False)
        self._macros = Macros(dialect, limits_of(doc), {})
        self._macros.allow_for(len(doc.dumps()))
        if dialect.forward_macros:
            self._macros.foresee(map(self._plain_definition, doc.strings))
        self._numbers: dict[str, Number | None] = {}

    def define(self, definition: StringDef) -> None:
        self._numbers[self._fold(definition.name)] = self._number(definition.value)
        self._macros.define(self._plain_definition(definition))

    def evaluate(self, value: Value) -> Number | None:
        if not value.parts:
            return None
        if (number := self._number(value)) is not None:
            return number
        return self._macros.expand(self._plain_value(value), concatenate, [])

    def _number(self, value: Value | None) -> Number | None:
        """A lone number stays one, even by way of macros."""
        match value:
            case Value(parts=[Part(kind="number", text=digits)]):
                return self._read_number(digits)
            case Value(parts=[Part(kind="macro", text=name)]):
                number = self._numbers.get(self._fold(name))
                # Digits count against the limits, as any other text does.
                return None if isinstance(number, str) else number
        return None

    def _plain_definition(self, definition: StringDef) -> StringDef:
        return evolve(definition, value=definition.value and self._plain_value(definition.value))

    def _plain_value(self, value: Value) -> Value:
        return Value(tuple(map(self._plain_part, value.parts)), value.text, value.span)

    def _plain_part(self, part: Part) -> Part:
        if part.kind == "macro":
            return part
        text = _spelt(self._read_number(part.text)) if part.kind == "number" else _plain(part.text)
        return Part(part.kind, text, part.span)


def entries(doc: Document, number: str = "auto") -> list[Data]:
    """One flat dict for each entry: `key`, `type`, and its fields under upper-case names."""
    evaluator = _Evaluator(doc, number)
    found: list[Data] = []
    for block in doc.blocks:
        try:
            if type(block) is StringDef and block.name:
                evaluator.define(block)
            elif type(block) is Entry:
                fields = {f.name.upper(): evaluator.evaluate(f.value) for f in block.fields}
                found.append({"key": block.key or None, "type": block.type.lower(), **fields})
        except Overflow as overflow:
            raise overflow.at(block, source_of(doc), limits_of(doc)) from None
    return found


def _is_item(block: Block) -> bool:
    return type(block) in (Entry, Preamble) or (type(block) is StringDef and bool(block.name))


def _enclosed(text: str, after: int = 0) -> str:
    """Which bracket opens the item. One in a `%` comment before it does not count."""
    brackets = re.finditer(r"%[^\r\n]*|[{(]", text[after:])
    opener = next((found[0] for found in brackets if found[0][0] != "%"), "{")
    return "braces" if opener == "{" else "parentheses"


def tree(doc: Document, number: str = "auto") -> list[Data]:
    """The items as written. Whatever stands between two of them is one comment."""
    read_number, source = _number_reader(number), doc.dumps()

    def piece(part: Part) -> Data:
        return {
            "value": read_number(part.text) if part.kind == "number" else part.text,
            "datatype": _DATATYPES.get(part.kind, part.kind),
            "raw": source[part.span.start : part.span.end],
        }

    def expression(value: Value | None) -> Data:
        if value is None or not value.parts:
            return {"value": None, "datatype": "null", "raw": ""}
        if len(value.parts) == 1:
            return piece(value.parts[0])
        # The spelling is the package's.
        return {"value": [*map(piece, value.parts)], "datatype": "concatinate", "raw": value.text}

    def entry(block: Entry) -> Data:
        return {
            "itemtype": "entry",
            "type": block.type.lower(),
            "enclosed": _enclosed(block.text, block.text.find(block.type) + len(block.type)),
            "key": block.key or None,
            "fields": [{"name": field.name, **expression(field.value)} for field in block.fields],
            "raw": block.text,
        }

    items: list[Data] = []
    for is_item, blocks in groupby(doc.blocks, _is_item):
        if not is_item:
            items.append({"itemtype": "comment", "comment": "".join(b.text for b in blocks)})
            continue
        for block in blocks:
            if type(block) is Entry:
                items.append(entry(block))
            elif type(block) is StringDef:
                items.append({"itemtype": "string", "name": block.name, **expression(block.value)})
            elif type(block) is Preamble:
                head: Data = {"itemtype": "preamble", "enclosed": _enclosed(block.text)}
                items.append(head | expression(block.value))
    return items
