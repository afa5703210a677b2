"""Parse edited text again, to check that its meaning is unchanged."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

from bibcomb._core.diagnostics import Diagnostic, ParseError, has_errors
from bibcomb._core.limits import Limits
from bibcomb._core.nodes import Block, Entry, Junk, Part, Preamble, StringDef, Value
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._loading.document import Document, limits_of, require_document
from bibcomb._reading.reader import Reader, Reading

T = TypeVar("T")


class Atom(NamedTuple):
    """A piece of a value, whatever its delimiters."""

    text: str
    is_macro: bool = False


Atoms = tuple[Atom, ...]


class Fingerprint(NamedTuple):
    """What an item says, whatever its layout. Types and field names are folded."""

    type: str
    key: str
    fields: tuple[tuple[str, Atoms], ...]


def values_of(block: Block) -> list[Value]:
    if isinstance(block, Entry):
        return [field.value for field in block.fields]
    return [block.value] if isinstance(block, StringDef | Preamble) and block.value else []


class Rereader(NamedTuple):
    """Reads texts as one document was read."""

    dialect: Dialect
    limits: Limits

    @classmethod
    def of(cls, doc: Document) -> "Rereader":
        return cls(require_document(doc).dialect, limits_of(doc))

    def read(self, text: str) -> Reading:
        return Reader(Source(text), self.dialect, self.limits).read()

    def is_macro(self, part: Part) -> bool:
        return part.kind == "macro" or (part.kind == "number" and self.dialect.numeric_macros)

    def macros_in(self, values: Iterable[Value]) -> list[str]:
        fold = self.dialect.fold_macro
        return [fold(part.text) for value in values for part in value.parts if self.is_macro(part)]

    def counting(self, repeats: Sequence[T]) -> T:
        """Of the repeats of a field, the one that the dialect keeps."""
        return repeats[0 if self.dialect.repeated_fields == "first" else -1]

    def value_named(self, entry: Entry, name: str) -> Value | None:
        found = [field for field in entry.fields if self.dialect.fold_name(field.name) == name]
        return self.counting(found).value if found else None

    def atoms(self, value: Value) -> Atoms:
        return tuple([Atom(part.text, self.is_macro(part)) for part in value.parts])

    def fingerprint(self, block: Block) -> Fingerprint:
        fold = self.dialect.fold_name
        if isinstance(block, Entry):
            fields = [(fold(field.name), self.atoms(field.value)) for field in block.fields]
            return Fingerprint(fold(block.type), block.key, tuple(fields))
        name = block.name if isinstance(block, StringDef) else ""
        values = tuple(("", self.atoms(value)) for value in values_of(block))
        return Fingerprint(f"@{type(block).__name__}", name, values)

    def reads_as(self, text: str, fingerprint: Fingerprint, with_warnings: bool = False) -> bool:
        """Whether the text is exactly one item, which says this and has no diagnostics."""
        try:
            _, blocks, diagnostics = self.read(text + "\n")
        except ParseError:  # a limit
            return False
        return (
            not (has_errors(diagnostics) if with_warnings else diagnostics)
            and blocks[0].text == text
            and self.fingerprint(blocks[0]) == fingerprint
        )

    def holds(self, written: str, atoms: Atoms) -> bool:
        """Does a field with this value say just that?"""
        fingerprint = Fingerprint("misc", "key", (("note", atoms), ("year", (Atom("1"),))))
        return self.reads_as(f"@misc{{key,\n  note = {written},\n  year = {{1}}\n}}", fingerprint)

    def delimit(self, text: str, prefer_quotes: bool) -> str | None:
        """The text between delimiters that can hold it, if there are any."""
        both = (f'"{text}"', f"{{{text}}}") if prefer_quotes else (f"{{{text}}}", f'"{text}"')
        if not re.search(r'["{}\\\r\n]', text):
            return both[0]
        return next((each for each in both if self.holds(each, (Atom(text),))), None)


def items_of(blocks: Iterable[Block]) -> list[Block]:
    return [block for block in blocks if type(block) is not Junk]


def diagnostics_by_block(
    blocks: Sequence[Block], diagnostics: Iterable[Diagnostic]
) -> dict[int, list[Diagnostic]]:
    """The diagnostics by block index. One just past an item, such as "unclosed", is the item's."""
    found: dict[int, list[Diagnostic]] = {}
    index = 0
    for diagnostic in sorted(diagnostics, key=lambda each: each.offset):
        while index + 1 < len(blocks) and (
            blocks[index].span.end - (type(blocks[index]) is Junk) < diagnostic.offset
        ):
            index += 1
        found.setdefault(index, []).append(diagnostic)
    return found
