"""Everything that is wrong with a bibliography, beyond what reading it reports."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, get_args

from attrs import evolve, field, frozen

from bibcomb._checking.backends import backends_of, usual_tools
from bibcomb._checking.entries import EntryChecker
from bibcomb._checking.ignoring import IgnoreComments
from bibcomb._checking.latex_tables import Engine
from bibcomb._checking.reading import Reported
from bibcomb._checking.typesetting import typesetting_problems
from bibcomb._checking.values import ValueChecker
from bibcomb._compare.consequences import consequences
from bibcomb._core.diagnostics import (
    Diagnostic,
    Problem,
    Severity,
    in_file_order,
    quote,
)
from bibcomb._core.limits import LimitError, enforcing
from bibcomb._core.nodes import Junk, Span
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import DEFAULT_DIALECT
from bibcomb._loading.document import (
    Document,
    decoding_of,
    encode_like,
    limits_of,
    reading_of,
    source_of,
)
from bibcomb._loading.parsing import parse_together
from bibcomb._resolving.bibliography import Bibliography, bibliography_limits, resolve
from bibcomb._resolving.places import (
    diagnose,
    diagnose_at,
    entry_of,
    offset_of,
    origins_of,
    source_of_record,
)
from bibcomb._resolving.record import Record

DUPLICATE = Problem(
    "duplicate-work",
    "$key seems to be the same work as $other, at $place",
    "keep one of them, as bibcomb merge --deduplicate does",
    Severity.WARNING,
)
_MOST_ADVICE_ON_A_VALUE = 5


def _known_engine(engine: Engine | None) -> Engine | None:
    if engine is not None and engine not in get_args(Engine):
        raise ValueError(f"unknown engine {engine!r}: choose from {', '.join(get_args(Engine))}")
    return engine


def _names(given: Iterable[str]) -> frozenset[str]:
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [None]
    if not all(isinstance(name, str) for name in names):
        raise TypeError(f"expected a list of names, such as ['apj'], not {given!r}")
    return frozenset(str(name).removeprefix("\\") for name in names)


@frozen(kw_only=True)
class Criteria:
    """What to check beyond the default, as in the arguments of `check`."""

    engine: Engine | None = field(default=None, converter=_known_engine)
    packages: frozenset[str] = field(factory=tuple, converter=_names)
    commands: frozenset[str] = field(factory=tuple, converter=_names)
    advice: bool = False


class Findings(NamedTuple):
    """Diagnostics in file order and, for some of them, a note on what the real tools do."""

    diagnostics: tuple[Diagnostic, ...]
    notes: dict[Diagnostic, str]


def check(
    doc: Document | Bibliography,
    *,
    engine: Engine | None = None,
    packages: Iterable[str] = (),
    commands: Iterable[str] = (),
    advice: bool = False,
) -> tuple[Diagnostic, ...]:
    """Find what is wrong with a bibliography: in its syntax, its values and its entries.

    A comment `% bibcomb: ignore[code]` above an entry silences that code there.

    Args:
        doc: What `parse` or `load` gave. With a `Document` in a dialect such as `lenient`, this
            also reports text that the dialect accepts but BibTeX or biber fails on.
        engine: `"pdflatex"`, `"xelatex"` or `"lualatex"`, to report the commands and characters
            that it cannot set.
        packages: The LaTeX packages that the document loads. Their commands count as defined.
        commands: The names of other commands that the document defines.
        advice: Also report what is legal but prints badly, and entries for the same work.

    Returns:
        All the diagnostics, those of reading included, in file order.

    Raises:
        TypeError: `doc` is something else, or `packages` or `commands` is no list of names.
        ValueError: The engine is unknown.
        ParseError: A limit is passed.
    """
    criteria = Criteria(engine=engine, packages=packages, commands=commands, advice=advice)
    if isinstance(doc, Document):
        return check_documents([doc], doc.dialect, criteria).diagnostics
    if not isinstance(doc, Bibliography):
        raise TypeError(f"expected a Document or a Bibliography, not {type(doc).__name__}")
    entries: dict[Source, list[Span]] = {}
    for record in doc.records:
        if entry := entry_of(record):
            entries.setdefault(source_of_record(record), []).append(entry.span)
    comments = IgnoreComments()
    for source, spans in entries.items():
        comments.read(source, sorted(spans, key=lambda span: span.start))
    found = _problems(doc, criteria, comments, {})
    return in_file_order(comments.applied_to(found), [record.file for record in doc.records])


def check_documents(
    documents: Sequence[Document], dialect: Dialect, criteria: Criteria
) -> Findings:
    """Check files that are read together, as one bibliography.

    Args:
        documents: At least one, parsed in this order.
        dialect: The one in which they were parsed.
        criteria: What to check beyond the default.

    Returns:
        What `check` would, with the notes.

    Raises:
        ParseError: A limit is passed.
    """
    readings = [reading_of(document) for document in documents]
    bibliography = resolve(readings, dialect, "collect", limits_of(documents[0]), True, None)
    comments = IgnoreComments()
    for document in documents:
        items = [block.span for block in document.blocks if type(block) is not Junk]
        comments.read(source_of(document), items)
    encodings = {document.file: document.encoding for document in documents}
    found = _problems(bibliography, criteria, comments, encodings)
    notes: dict[Diagnostic, str] = {}
    repeats = {(each.file, each.line) for each in found if each.code == "repeated-key"}
    for more in map(consequences, documents if dialect.feeds_latex else ()):
        notes |= more.notes
        found += [each for each in more.warnings if (each.file, each.line) not in repeats]
    if dialect.name == DEFAULT_DIALECT and not bibliography.ok and _usual_tools_accept(documents):
        harmless = set(bibliography.diagnostics)
        found = [evolve(e, severity=Severity.WARNING) if e in harmless else e for e in found]
    files = [document.file for document in documents]
    return Findings(in_file_order(comments.applied_to(found), files), notes)


def _usual_tools_accept(documents: Sequence[Document]) -> bool:
    """Whether BibTeX and biber would both succeed on these files."""
    inputs = [
        (encode_like(doc, doc.dumps()) if decoding_of(doc) else doc.dumps(), doc.file)
        for doc in documents
    ]
    limits = limits_of(documents[0])

    def accepts(tool: Dialect) -> bool:
        readings = [reading_of(doc) for doc in parse_together(inputs, tool, None, limits)[1]]
        return resolve(readings, tool, "collect", limits, True, None).ok

    try:
        return all(map(accepts, usual_tools()))
    except LimitError:
        return False


def _problems(
    bibliography: Bibliography,
    criteria: Criteria,
    comments: IgnoreComments,
    encodings: dict[str | None, str],
) -> list[Diagnostic]:
    with enforcing(bibliography_limits(bibliography)):
        reported = Reported(bibliography)
        entries = EntryChecker(bibliography)
        values = ValueChecker(bibliography.dialect, entries.read_fields)
        found = [*reported.diagnostics, *entries.unknown_names(comments.silence)]
        for record in bibliography.records:
            found += values.problems(record, reported.judged_fields(record))
            found += entries.problems(record, reported.unread_fields(record))
        in_latex = typesetting_problems(
            bibliography, criteria.engine, criteria.commands, criteria.packages, encodings
        )
        found += [each for each in in_latex if not reported.is_at_undefined_macro(each)]
        return [*found, *_advice(bibliography)] if criteria.advice else found


def _advice(bibliography: Bibliography) -> Iterator[Diagnostic]:
    from bibcomb._writing.duplicates import find_duplicates

    for record in bibliography.records:
        yield from _advice_on_values(record, bool(backends_of(bibliography.dialect)))
    for first, *others in find_duplicates(bibliography):
        for record in (each for each in others if each.key != first.key):  # else a repeated key
            place = (
                f"line {first.line}" if first.file == record.file else f"{first.file}:{first.line}"
            )
            yield diagnose(record, DUPLICATE, None, other=quote(first.key), place=place)


def _advice_on_values(record: Record, is_for_latex: bool) -> Iterator[Diagnostic]:
    """One diagnostic for all the words of a title, and one for each finding in other fields."""
    from bibcomb._checking.advice import BAD_CHECK_DIGIT, UNPROTECTED_CAPITALS, advice_on

    for name in record.keys() - origins_of(record).keys():
        found = advice_on(name, record[name], record.type)
        if found and found[0].problem is UNPROTECTED_CAPITALS:
            texts = {each.details["text"]: each.details["replacement"] for each in found}
            shown = list(texts)[:_MOST_ADVICE_ON_A_VALUE]
            details = {"text": ", ".join(shown), "replacement": ", ".join(texts[t] for t in shown)}
            found = [found[0]._replace(details=details)]
        for each in found[:_MOST_ADVICE_ON_A_VALUE]:
            if is_for_latex or each.problem is BAD_CHECK_DIGIT:
                offset = offset_of(record, name, each.start)
                yield diagnose_at(record, each.problem, offset, name, **each.details)
