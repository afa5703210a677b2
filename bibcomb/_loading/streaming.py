"""Records one at a time, from input of any size."""

from __future__ import annotations

import codecs
from collections.abc import Generator, Iterator, Mapping
from contextlib import ExitStack
from itertools import chain
from typing import Self, cast

from attrs import evolve

from bibcomb._core.diagnostics import Diagnostic, ParseError, Severity, has_errors
from bibcomb._core.files import (
    OpenFile,
    Path,
    file_name,
    is_open_file,
    open_binary,
    open_file_name,
    read_some,
)
from bibcomb._core.limits import Limits, limits_or_default
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect, ErrorPolicy
from bibcomb._dialect.registry import DEFAULT_DIALECT
from bibcomb._loading.parsing import choose_dialect, error_policy, foreign_format_diagnostics
from bibcomb._reading.decoding import (
    FALLBACK,
    Decoded,
    Finding,
    choose,
    decode,
    decode_as,
    guess,
    judge,
)
from bibcomb._reading.reader import Reader
from bibcomb._resolving.context import Commands
from bibcomb._resolving.judging import judge_records, without_hidden
from bibcomb._resolving.places import entry_of
from bibcomb._resolving.record import Record
from bibcomb._resolving.resolver import Resolver

_CHUNK = 1 << 20
# No rule looks further ahead than this, blank space and open brackets aside.
_LOOKAHEAD = 1 << 16

Piece = tuple[str, tuple[Finding, ...]]


def iter_records(
    source: Path | OpenFile,
    dialect: str | Dialect = DEFAULT_DIALECT,
    *,
    errors: ErrorPolicy | None = None,
    encoding: str | None = None,
    limits: Limits | None = None,
    strings: Mapping[str, str] | None = None,
    commands: Commands | None = None,
) -> RecordStream:
    """Read records one at a time, from input of any size, as `load(inherit=False)` gives them.

    A stream cannot look ahead: a macro that is defined after its use is undefined, and a
    dialect that keeps the last entry of a key gives the earlier ones too.

    Args:
        source: A path (`.gz` too) or an open file.
        dialect: As in `load`.
        errors: As in `load`. With `"raise"`, the records before the first error still come.
        encoding: As in `load`.
        limits: As in `load`, but `input_size` does not apply.
        strings: As in `load`.
        commands: As in `load`.

    Returns:
        An iterator of records, which is also a context manager.

    Raises:
        OSError: The file cannot be read.
        ParseError: While iterating, as in `load`.
    """
    return RecordStream(
        source, dialect, errors, encoding, limits_or_default(limits), strings, commands
    )


class RecordStream(Iterator[Record]):
    """An iterator of records. Its attributes hold what has been read so far."""

    def __init__(
        self,
        source: Path | OpenFile,
        dialect: str | Dialect,
        errors: ErrorPolicy | None,
        encoding: str | None,
        limits: Limits,
        strings: Mapping[str, str] | None,
        commands: Commands | None,
    ) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.ok = True
        self._limits, self._encoding, self._commands = limits, encoding, commands
        self._run = self._start(source, dialect, errors, strings)
        next(self._run)  # so that a wrong call fails here, and not in the caller's loop

    @property
    def strings(self) -> Mapping[str, str]:
        return self._resolver.macros.defined

    @property
    def preamble(self) -> str:
        return "".join(self._resolver.preambles)

    def __next__(self) -> Record:
        return cast(Record, next(self._run))

    def close(self) -> None:
        """Stop reading. A file that was opened here is closed; the caller's own stream is not."""
        self._run.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _start(
        self,
        source: Path | OpenFile,
        dialect: str | Dialect,
        errors: ErrorPolicy | None,
        strings: Mapping[str, str] | None,
    ) -> Generator[Record | None, None, None]:
        with ExitStack() as opened:
            if not is_open_file(source):
                name: str | None = file_name(source)
                stream: OpenFile = opened.enter_context(open_binary(str(name)))
            else:
                name, stream = open_file_name(source), source
            chunks = _chunks(stream, name)
            head = next(chunks, "")
            self._dialect = choose_dialect(dialect, [head], self._encoding)
            self._errors = error_policy(errors, self._dialect)
            self._resolver = Resolver(self._dialect, self._limits, strings, self._commands)
            pieces = _decoded(head, chunks, self._encoding, self._dialect)
            first = next(pieces)
            yield None
            yield from self._records(chain([first], pieces), name)

    def _records(self, pieces: Iterator[Piece], name: str | None) -> Iterator[Record]:
        keys: set[str] = set()
        told: set[str] = set()
        text, origin, start, base, is_final = "", (1, 1), 0, 0, False
        while not is_final:
            # What is left over is read again, so take enough that this cannot add up.
            wanted = max(2 * len(text), len(text) + 1)
            parts, size, findings = [text], len(text), list[Finding]()
            while size < wanted and not is_final:
                piece, found = next(pieces, (None, ()))
                is_final = piece is None
                findings += [each._replace(offset=size + each.offset) for each in found]
                parts.append(piece or "")
                size += len(parts[-1])
            text = "".join(parts)
            del parts
            source = Source(text, name, origin)
            settled = None if is_final else self._settled(text)
            reader = Reader(source, self._dialect, self._limits, keys, settled)
            reading = reader.read(start)
            said = [
                source.diagnose(problem, offset, None, None, **details)
                for problem, offset, details in findings
                if problem.code not in told
            ]
            told.update(each.code for each in said)
            foreign = base == 0 and reading.blocks and foreign_format_diagnostics(reading)
            records, objections = judge_records([*self._resolver.records(reading)], self._dialect)
            records = list(without_hidden(records, self._dialect))
            said = foreign or [
                *said,
                *reading.diagnostics,
                *self._resolver.diagnostics,
                *objections,
            ]
            self._resolver.diagnostics.clear()
            yield from self._release(records, sorted(said, key=lambda each: each.offset), base)
            # One character stays behind, for rules that look back.
            cut = max(reader.position - 1, 0)
            text, origin, start = text[cut:], source.locate(cut), reader.position - cut
            base += cut

    def _settled(self, text: str) -> int:
        horizon = self._dialect.grammar.horizon
        settled = len(text.rstrip()) - _LOOKAHEAD
        return min(settled, horizon(text) - 1) if horizon else settled

    def _release(
        self, records: list[Record], said: list[Diagnostic], base: int
    ) -> Iterator[Record]:
        self.diagnostics += [evolve(each, offset=base + each.offset) for each in said]
        self.ok = self.ok and not has_errors(said)
        if self.ok or self._errors == "collect":
            yield from records
            return
        error = next(each for each in said if each.severity is Severity.ERROR)
        yield from (r for r in records if (e := entry_of(r)) and e.span.end < error.offset)
        raise ParseError(self.diagnostics)


def _chunks(stream: OpenFile, name: str | None) -> Iterator[bytes | str]:
    """Full chunks, even from a pipe that gives less at a time."""
    while first := read_some(stream, _CHUNK, name):
        parts, size = [first], len(first)
        while size < _CHUNK and (more := read_some(stream, _CHUNK - size, name)):
            parts.append(more)
            size += len(more)
        yield first[:0].join(parts)


def _decoded(
    head: bytes | str, rest: Iterator[bytes | str], encoding: str | None, dialect: Dialect
) -> Iterator[Piece]:
    if isinstance(head, str):
        yield from ((cast(str, chunk), ()) for chunk in chain([head], rest))
        return
    chunks = cast(Iterator[bytes], chain([head], rest))
    if len(head) < _CHUNK:
        whole = decode(head, encoding, dialect)
        yield whole.text, whole.findings
    elif (chosen := choose(head[: head.rfind(b"\n") + 1] or head, encoding, dialect)) is None:
        yield from _guessed(chunks, dialect)
    else:
        yield from _as_named(chunks, chosen, None if encoding else dialect)


def _guessed(chunks: Iterator[bytes], dialect: Dialect) -> Iterator[Piece]:
    """Each chunk is judged alone, so it is cut after an ASCII byte."""
    left = b""
    for chunk in chain(chunks, [b""]):
        data = left + chunk
        whole = data.rstrip(bytes(range(128, 256))) if chunk else data
        left = data[len(whole) :]
        decoded = judge(guess(whole), dialect)
        yield decoded.text, decoded.findings


def _as_named(chunks: Iterator[bytes], encoding: str, judged_by: Dialect | None) -> Iterator[Piece]:
    decoder = codecs.getincrementaldecoder(encoding)()
    for chunk in chain(chunks, [b""]):
        state = decoder.getstate()
        try:
            decoder.errors = "strict"
            text = decoder.decode(chunk, final=not chunk)
            decoded = Decoded(text, encoding)
        except UnicodeDecodeError:
            decoder.setstate(state)
            decoder.errors = FALLBACK
            text = decoder.decode(chunk, final=not chunk)
            decoded = decode_as(state[0] + chunk, encoding, is_named=judged_by is None)
        yield text, (judge(decoded, judged_by) if judged_by else decoded).findings
