"""A parsed file, with every character of it."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Mapping
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING

from attrs import field, frozen

from bibcomb._core.collector import collector_paused
from bibcomb._core.diagnostics import Diagnostic, has_errors
from bibcomb._core.limits import Limits
from bibcomb._core.nodes import Block, Comment, Entry, Junk, Preamble, StringDef
from bibcomb._core.source import Source, first_line_end
from bibcomb._dialect.definition import Dialect, ErrorPolicy
from bibcomb._reading.reader import Reading

if TYPE_CHECKING:
    from bibcomb._reading.decoding import Decoded
    from bibcomb._resolving.bibliography import Bibliography
    from bibcomb._resolving.context import Commands
    from bibcomb._resolving.inheritance import Schema


@frozen(slots=False, repr=False)
class Document:
    """The blocks of one text, in order. Get one from `parse` or `parse_file`."""

    blocks: tuple[Block, ...]
    diagnostics: tuple[Diagnostic, ...]
    dialect: Dialect
    _source: Source = field(eq=False)
    _decoded: Decoded | None = field(eq=False)
    _errors: ErrorPolicy = field(eq=False)
    _limits: Limits = field(eq=False)

    @property
    def ok(self) -> bool:
        return not has_errors(self.diagnostics)

    @cached_property
    def entries(self) -> tuple[Entry, ...]:
        return tuple([block for block in self.blocks if type(block) is Entry])

    @property
    def strings(self) -> tuple[StringDef, ...]:
        return tuple(block for block in self.blocks if type(block) is StringDef)

    @property
    def preambles(self) -> tuple[Preamble, ...]:
        return tuple(block for block in self.blocks if type(block) is Preamble)

    @property
    def comments(self) -> tuple[Comment, ...]:
        return tuple(block for block in self.blocks if type(block) is Comment)

    @property
    def file(self) -> str | None:
        return self._source.file

    @property
    def encoding(self) -> str:
        """The encoding that `to_bytes` writes: the one that was read, or UTF-8."""
        return self._decoded.encoding if self._decoded else "utf-8"

    @property
    def has_bom(self) -> bool:
        return self._source.text.startswith("\ufeff")

    @property
    def newline(self) -> str:
        """The text's first line end, which new lines follow."""
        return first_line_end(self._source.text)

    def locate(self, offset: int) -> tuple[int, int]:
        """Turn a character offset into a line and a column.

        Args:
            offset: A place in the text, such as the start of a node's `span`.

        Returns:
            The line and the column, both counted from 1.

        Raises:
            IndexError: The offset is outside the text.
        """
        if not 0 <= offset <= len(self._source.text):
            raise IndexError(f"offset {offset} is outside the text")
        return self._source.locate(offset)

    def item_at(self, offset: int) -> Block | None:
        """Find the item at a place in the text.

        Args:
            offset: A character offset.

        Returns:
            The block that holds the offset or, if that is `Junk`, the next one that is not. None
            if there is none.
        """
        index = bisect_right(self.blocks, offset, key=lambda block: block.span.end)
        later = (self.blocks[each] for each in range(index, len(self.blocks)))
        return next((block for block in later if type(block) is not Junk), None)

    def dumps(self) -> str:
        """The text that was parsed."""
        return self._source.text

    def to_bytes(self) -> bytes:
        """The text in the encoding in which it came."""
        return encode_like(self, self._source.text)

    def write(self, path: str | PathLike[str]) -> None:
        """Write `to_bytes()` to a file, all or nothing, keeping its permissions and links.

        Args:
            path: The file to make or replace. A name that ends in `.gz` is packed.

        Raises:
            OSError: The file cannot be written. It is left as it was.
        """
        from bibcomb._core.saving import write_atomically

        write_atomically(path, self.to_bytes())

    def resolve(
        self,
        inherit: bool | str | Schema = True,
        strings: Mapping[str, str] | None = None,
        *,
        commands: Commands | None = None,
    ) -> Bibliography:
        """Expand the macros and apply inheritance, as the dialect's tool does.

        Args:
            inherit: As in `load`.
            strings: As in `load`.
            commands: As in `load`.

        Returns:
            The records, with the diagnostics of both the syntax and the resolving.

        Raises:
            ParseError: There is an error and the document was parsed with `errors="raise"`, or a
                limit is passed.
        """
        from bibcomb._resolving.bibliography import resolve

        with collector_paused():
            return resolve(
                [reading_of(self)],
                self.dialect,
                self._errors,
                self._limits,
                inherit,
                strings,
                commands,
            )

    def __repr__(self) -> str:
        counts = f"{len(self.entries)} entries, {len(self.diagnostics)} diagnostics"
        return f"<Document read as {self.dialect.name}: {counts}>"


# What later stages may ask of a document, beyond its public members.


def require_document(given: object) -> Document:
    """The argument itself, or an error that says how to get a `Document`."""
    if isinstance(given, Document):
        return given
    from bibcomb._resolving.bibliography import Bibliography

    message = f"expected a Document from parse() or parse_file(), not {type(given).__name__}"
    if isinstance(given, Bibliography):
        message += ": what load() gives holds the records, but no longer the text of the file"
    raise TypeError(message)


def source_of(doc: Document) -> Source:
    return doc._source


def limits_of(doc: Document) -> Limits:
    return doc._limits


def error_policy_of(doc: Document) -> ErrorPolicy:
    return doc._errors


def decoding_of(doc: Document) -> Decoded | None:
    """How the document's bytes were decoded. None if it was given as text."""
    return doc._decoded


def reading_of(doc: Document) -> Reading:
    return Reading(doc._source, doc.blocks, doc.diagnostics)


def encode_like(doc: Document, text: str) -> bytes:
    """The text in the encoding in which the document came."""
    return doc._decoded.encode(text) if doc._decoded else text.encode("utf-8", "surrogateescape")
