"""Everything that is wrong with a bibliography, beyond what reading it reports."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from functools import cache

from attrs import evolve

from bibcomb._compare.consequences import consequences
from bibcomb._core.diagnostics import (
    Diagnostic,
    ParseError,
    Problem,
    Severity,
    in_file_order,
    quote,
)
from bibcomb._core.kinds import Kind
from bibcomb._core.limits import LimitError, enforcing
from bibcomb._dialect.definition import Dialect
from bibcomb._loading.document import Document, limits_of, reading_of
from bibcomb._resolving.bibliography import Bibliography, bibliography_limits, resolve
from bibcomb._resolving.data_model import BIBLATEX, BIBTEX, field_kind, is_verbatim
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._resolving.places import (
    diagnose,
    diagnose_at,
    field_node,
    offset_of,
    origins_of,
    relocate,
)
from bibcomb._resolving.record import Record
from bibcomb.refiners._dates.legacy import legacy_problems

UNKNOWN_TYPE = Problem(
    "unknown-type", "the standard styles have no type $name$uses", "$advice", Severity.WARNING
)
UNKNOWN_FIELD = Problem(
    "unknown-field", "the standard styles have no field $name$uses", "$advice", Severity.WARNING
)
MISSING_FIELD = Problem(
    "missing-field", "$key, of type @$type, has no $names", "add it", Severity.WARNING
)
MISSING_REFERENCE = Problem(
    "missing-reference",
    "the field $field of $key names $target, but no entry has that key",
    "correct the key, or add that entry",
    Severity.WARNING,
)
UNESCAPED = Problem(
    "unescaped-character",
    'the "$sign" in the field $field of $key $effect',
    "write \\$sign",
    Severity.WARNING,
)
_EFFECTS = {"%": "makes TeX drop the rest of the line", "&": "is an error when it is typeset"}

_MODELS = {"bibtex": [BIBTEX], "biblatex": [BIBLATEX], None: [BIBTEX, BIBLATEX]}
# Reference managers and publishers write these for their own use, and no author needs telling.
_BOOKKEEPING = re.compile(
    r"bdsk-.*|date-(added|modified)|bib(date|source|url)|timestamp|owner|groups|"
    r"(creation|modification)date|mendeley-.*|ads(url|note)|.*\+an(:.*)?"
)
_NOT_TYPESET = {"abstract", "annotation", "annote", "keywords", "key"}
_ADDRESS_OR_SIGN = re.compile(
    r"\\(?:url|href|path|nolinkurl)\s*\{[^{}]*+\}|\\(?:verb|path|url)(\W).*?\1|\\.|([%&])",
    re.DOTALL,
)
_AFTER_EFFECTS = ("undefined-macro", "missing-crossref")
_REFERENCES = {"xref", "related", "entryset"}  # inheritance minds the others
_MOST_SUGGESTIONS = 200


def check(doc: Document | Bibliography) -> tuple[Diagnostic, ...]:
    """All diagnostics, in file order: those of reading, of the refiners and of the data model.

    Of a `Document` in a dialect that mends, also what it takes but BibTeX or biber fails on.
    """
    if isinstance(doc, Document):
        return check_documents([doc], doc.dialect)[0]
    if not isinstance(doc, Bibliography):
        raise TypeError(f"expected a Document or a Bibliography, not {type(doc).__name__}")
    return in_file_order(_problems(doc), [record.file for record in doc.records])


def check_documents(
    documents: Sequence[Document], dialect: Dialect
) -> tuple[tuple[Diagnostic, ...], dict[Diagnostic, str]]:
    """The diagnostics of files that are read together, and notes on what the tools do."""
    readings = [reading_of(document) for document in documents]
    found = _problems(resolve(readings, dialect, "collect", limits_of(documents[0]), True, None))
    notes: dict[Diagnostic, str] = {}
    told = {(each.file, each.line) for each in found if each.code == "repeated-key"}
    for each in map(consequences, documents):
        notes |= each.notes
        found += [warning for warning in each.warnings if (warning.file, warning.line) not in told]
    return in_file_order(found, [document.file for document in documents]), notes


def _problems(bibliography: Bibliography) -> list[Diagnostic]:
    with enforcing(bibliography_limits(bibliography)):
        return [
            *_first_causes(bibliography),
            *_Checker(bibliography.dialect).problems(bibliography),
        ]


def _first_causes(bibliography: Bibliography) -> Iterator[Diagnostic]:
    """What reading reported, less each use of an entry or a macro that an error has cost."""
    errors = [d for d in bibliography.diagnostics if d.severity is Severity.ERROR]
    keys = {error.key for error in errors if error.code not in _AFTER_EFFECTS}
    macros = {quote(error.field) for error in errors if error.key is None and error.field}
    for found in bibliography.diagnostics:
        record = bibliography.get(found.key or "") if found.code == "missing-crossref" else None
        if record is not None and record.get("crossref", "") in keys:
            continue
        if found.code != "undefined-macro" or found.message.split(" ")[0].lower() not in macros:
            yield found


class _Checker:
    def __init__(self, dialect: Dialect) -> None:
        self._models = [(model, model.types) for model in _MODELS[dialect.data_model]]
        self._types = {name for _, types in self._models for name in types}
        self._read_fields = {name for model, _ in self._models for name in model.fields}
        refiners = dialect.refiners
        self._refiners: dict[Kind | None, Callable[[str], object]] = {
            Kind.NAMES: refiners.names,
            Kind.DATE: refiners.date,
            Kind.RANGES: refiners.ranges,
            Kind.LITERALS: refiners.literals,
        }
        # Values recur, and so each is refined once.
        self._complaints = cache(self._refine)
        self._legacy_problems = cache(legacy_problems)

    def problems(self, bibliography: Bibliography) -> Iterator[Diagnostic]:
        records = bibliography.records
        yield from self._unknown_names(records)
        damaged = {
            (d.file, d.key)
            for d in bibliography.diagnostics
            if d.severity is Severity.ERROR or d.code in _AFTER_EFFECTS
        }
        for record in records:
            own = record.keys() - origins_of(record).keys()
            for name in own & self._read_fields:
                yield from self._value_problems(record, name)
            for name in own & self._read_fields & _REFERENCES:
                for key in split_keys(record[name]):
                    if key not in bibliography:
                        yield diagnose(record, MISSING_REFERENCE, name, target=quote(key))
            if "date" not in record and (year := record.get("year")):
                month, day = record.get("month", ""), record.get("day", "")
                for name, problem in self._legacy_problems(year, month, day):
                    if name in own:
                        yield diagnose(record, problem, name)
            if (record.file, record.key) not in damaged:
                yield from self._missing_fields(record)

    def _refine(self, kind: Kind, value: str) -> tuple[Diagnostic, ...]:
        try:
            return tuple(getattr(self._refiners[kind](value), "diagnostics", ()))
        except LimitError:
            raise
        except ParseError as error:
            if kind is not Kind.RANGES:
                return error.diagnostics
            # No tool loses anything here: it prints such a range as it stands.
            return tuple(evolve(each, severity=Severity.WARNING) for each in error.diagnostics)

    def _value_problems(self, record: Record, name: str) -> Iterator[Diagnostic]:
        value, kind = record[name], field_kind(name)
        if value and kind in self._refiners:
            yield from (relocate(record, each, name) for each in self._complaints(kind, value))
        if ("%" in value or "&" in value) and _is_typeset(name):
            signs = (found for found in _ADDRESS_OR_SIGN.finditer(value) if found[2])
            if sign := next(signs, None):
                details = {"sign": sign[2], "effect": _EFFECTS[sign[2]]}
                offset = offset_of(record, name, sign.start())
                yield diagnose_at(record, UNESCAPED, offset, name, **details)

    def _missing_fields(self, record: Record) -> Iterator[Diagnostic]:
        """Without a model of its own, a dialect asks only for what either model would."""
        models = [model for model, types in self._models if record.type in types]
        missing = min((m.missing(record.type, record) for m in models), key=len, default=())
        if missing:
            names = " and no ".join(" or ".join(choice) for choice in missing)
            yield diagnose(record, MISSING_FIELD, None, type=record.type, names=names)

    def _unknown_names(self, records: Iterable[Record]) -> Iterator[Diagnostic]:
        """Each unknown type and field once, where it is first used."""
        types: dict[str, list[Record]] = {}
        first: dict[str, Record] = {}
        uses = Counter[str]()
        known = BIBLATEX.fields | BIBTEX.fields
        for record in records:
            if record.type not in self._types:
                types.setdefault(record.type, []).append(record)
            for name in record:
                if name not in known and name not in origins_of(record):
                    first.setdefault(name, record)
                    uses[name] += 1
        for rank, (name, users) in enumerate(types.items()):
            details = _about(name, len(users), self._types, rank, "it is set like @misc")
            yield diagnose(users[0], UNKNOWN_TYPE, None, **details)
        for rank, (name, record) in enumerate(first.items()):
            if not _BOOKKEEPING.fullmatch(name):
                details = _about(name, uses[name], known, rank, "they do not print it")
                node = field_node(record, name)
                offset = node.span.start if node else offset_of(record)
                yield diagnose_at(record, UNKNOWN_FIELD, offset, name, **details)


def _is_typeset(name: str) -> bool:
    is_text = not is_verbatim(name) and field_kind(name) is not Kind.DATE
    return is_text and name not in _NOT_TYPESET and "sort" not in name


def _about(name: str, count: int, known: Iterable[str], rank: int, effect: str) -> dict[str, str]:
    # Suggestions are slow, and a file with hundreds of unknown names has no mere slips.
    close = get_close_matches(name[:40], sorted(known), 1, 0.78) if rank < _MOST_SUGGESTIONS else []
    return {
        "name": quote(name),
        "uses": f" ({count} entries use it)" if count > 1 else "",
        "advice": f"did you mean {quote(close[0])}?" if close else effect,
    }
