"""Checking each entry's type and fields against the data model."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping

from bibcomb._checking.backends import backends_of, models_of
from bibcomb._checking.misspellings import meant_field, meant_name
from bibcomb._core.diagnostics import Diagnostic, ParseError, Problem, Severity, quote
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.data_model import (
    BIBLATEX,
    BIBTEX,
    Choice,
    DataModel,
    is_only_for_biblatex,
    synonym,
)
from bibcomb._resolving.inheritance.ids import split_keys
from bibcomb._resolving.places import diagnose, diagnose_at, field_node, offset_of, origins_of
from bibcomb._resolving.record import Record
from bibcomb.refiners._dates.legacy import legacy_date

UNKNOWN_TYPE = Problem(
    "unknown-type", "the standard styles have no type $name$uses", "$advice", Severity.WARNING
)
UNKNOWN_FIELD = Problem(
    "unknown-field",
    "the standard styles have no field $name$uses",
    "did you mean $meant?",
    Severity.WARNING,
)
MISSING_FIELD = Problem(
    "missing-field", "$key, of type @$type, has no $names", "$advice", Severity.WARNING
)
MISSING_REFERENCE = Problem(
    "missing-reference",
    "the field $field of $key names $target, but no entry has that key",
    "correct the key, or add that entry",
    Severity.WARNING,
)
SWALLOWED_FIELD = Problem(
    "swallowed-field",
    "the field $field of $key seems to have swallowed $names",
    "close the value before this, and remove the brace that closes it now",
    Severity.WARNING,
)
CONFLICTING_YEAR = Problem(
    "conflicting-fields",
    "$key has the date $date, but the year $year",
    "correct one of them: biber prints the date, and BibTeX the year",
    Severity.WARNING,
)
AUTHOR_AND_EDITOR = Problem(
    "conflicting-fields",
    "$key has an author and an editor, but BibTeX's styles print only the author of a @$type",
    "remove one, or make it an @incollection if it is a part of an edited book",
    Severity.WARNING,
)

_REFERENCES = ("xref", "related", "entryset")  # inheritance minds the others
_FIELD_START = re.compile(r"""(?:,\s*|(?<=[}"])\s+)([A-Za-z]+)\s*=\s*(?:[{"]|\w+\s*(?=,|\Z))""")
_QUOTED_ENTRY = re.compile(r"@[A-Za-z]+\s*[{(]")
_MOST_SUGGESTIONS = 200  # They are slow, and a file with more unknown names has no mere slips.

# Whether a comment silences a code at an offset in a file.
Silence = Callable[[str | None, int, str], bool]


class EntryChecker:
    """Holds the records of one bibliography to its dialect's data model."""

    def __init__(self, bibliography: Bibliography) -> None:
        self._bibliography = bibliography
        dialect = bibliography.dialect
        self._declared = DataModel.declared(dialect.declarations)
        self._models = models_of(dialect)
        self._types = {model: model.types for model in (self._declared, *self._models)}
        self._backends = backends_of(dialect)
        self._known_fields = BIBLATEX.fields | BIBTEX.fields | self._declared.fields
        self._known_fields |= dialect.refiners.fields.keys()
        self.read_fields = self._declared.fields.union(*(model.fields for model in self._models))

    def problems(self, record: Record, unread: Collection[str] | None) -> Iterator[Diagnostic]:
        """`unread` are fields that are written but seem empty, or None if any may be lost."""
        own = record.keys() - origins_of(record).keys()
        for name in own.intersection(_REFERENCES, self.read_fields):
            for key in split_keys(record[name]):
                if key not in self._bibliography:
                    yield diagnose(record, MISSING_REFERENCE, name, target=quote(key))
        swallowed = [each for name in own for each in self._swallowed(record, name)]
        yield from swallowed
        if own.issuperset(("date", "year")):
            yield from _conflicting_year(record)
        if own.issuperset(("author", "editor")):
            yield from self._author_and_editor(record)
        if unread is not None and not swallowed:
            yield from self._missing_fields(record, unread)

    def _swallowed(self, record: Record, name: str) -> Iterator[Diagnostic]:
        value = record[name]
        if "=" not in value or _QUOTED_ENTRY.search(value) or name.endswith("options"):
            return
        starts = [
            start
            for start in _FIELD_START.finditer(value)
            if start[1].lower() in self._known_fields and start[1].lower() not in record
        ]
        # Prose may say ", year = 2011", but it puts no brace or quote beside that.
        if any(re.search('[{}"]', value[max(s.start() - 1, 0) : s.end()]) for s in starts):
            names = ", ".join(dict.fromkeys(quote(start[1]) for start in starts))
            offset = offset_of(record, name, starts[0].start())
            yield diagnose_at(record, SWALLOWED_FIELD, offset, name, names=names)

    def _author_and_editor(self, record: Record) -> Iterator[Diagnostic]:
        drops = [backend.drops_editor(record) for backend in self._backends]
        if any(drops) and (all(drops) or not is_only_for_biblatex(record)):
            yield diagnose(record, AUTHOR_AND_EDITOR, "editor", type=record.type)

    def _missing_fields(self, record: Record, unread: Collection[str]) -> Iterator[Diagnostic]:
        """If the dialect has no model of its own, an entry need only satisfy one of the two."""
        fields: Mapping[str, str] = {**record, **dict.fromkeys(unread, "?")} if unread else record
        if record.type in self._types[self._declared]:
            missing = self._declared.missing(record.type, fields)
        elif self._backends:
            models = [model for model in self._models if record.type in self._types[model]]
            lists = (self._missing_in(model, record.type, fields) for model in models)
            missing = min(lists, key=len, default=())
        else:
            return
        if missing:
            names = " and no ".join(" or ".join(choice) for choice in missing)
            others = [quote(n) for choice in missing if (n := _stand_in(choice, fields))]
            advice = f"BibTeX's styles do not read {' or '.join(others)}" if others else "add it"
            yield diagnose(
                record, MISSING_FIELD, None, type=record.type, names=names, advice=advice
            )

    def _missing_in(
        self, model: DataModel, entry_type: str, fields: Mapping[str, str]
    ) -> tuple[Choice, ...]:
        missing = model.missing(entry_type, fields)
        # A set has the date of its first member, and of a web page one often knows only the visit.
        if entry_type == "set" or (fields.get("urldate") and len(self._models) > 1):
            return tuple(choice for choice in missing if "date" not in choice)
        if len(self._models) > 1:
            return tuple(choice for choice in missing if not _stand_in(choice, fields))
        return missing

    def unknown_names(self, silence: Silence) -> Iterator[Diagnostic]:
        """Each unknown type and each misspelt field once, where it is first used."""
        known_types = frozenset[str]().union(*self._types.values())
        # A tool that refuses an unknown type has said so itself.
        told = {
            each.key for each in self._bibliography.diagnostics if each.code == UNKNOWN_TYPE.code
        }
        types: dict[str, list[Record]] = {}
        fields: dict[str, list[Record]] = {}
        for record in self._bibliography.records:
            if record.type not in known_types and record.key not in told:
                types.setdefault(record.type, []).append(record)
            for name in record.keys() - self._known_fields - origins_of(record).keys():
                fields.setdefault(name, []).append(record)

        def unsilenced(users: list[Record], problem: Problem) -> list[Record]:
            return [r for r in users if not silence(r.file, offset_of(r), problem.code)]

        for rank, (name, users) in enumerate(types.items()):
            meant = meant_name(name, known_types) if rank < _MOST_SUGGESTIONS else None
            advice = f"did you mean {quote(meant)}?" if meant else "it is set like @misc"
            if (meant or self._backends) and (users := unsilenced(users, UNKNOWN_TYPE)):
                yield diagnose(users[0], UNKNOWN_TYPE, None, **_about(name, users), advice=advice)
        for name, users in sorted(fields.items())[: 10 * _MOST_SUGGESTIONS]:
            meant = meant_field(name, self._known_fields)
            if meant and (users := unsilenced(users, UNKNOWN_FIELD)):
                node = field_node(users[0], name)
                offset = node.span.start if node else offset_of(users[0])
                details = _about(name, users) | {"meant": quote(meant)}
                yield diagnose_at(users[0], UNKNOWN_FIELD, offset, name, **details)


def _about(name: str, users: list[Record]) -> dict[str, str]:
    return {"name": quote(name), "uses": f" ({len(users)} entries use it)" if users[1:] else ""}


def _stand_in(choice: Choice, fields: Mapping[str, str]) -> str | None:
    """The biblatex field that is there in place of a missing one of BibTeX's."""
    others = ("date" if name == "year" else synonym(name) for name in choice)
    return next((other for other in others if other and fields.get(other)), None)


def _conflicting_year(record: Record) -> Iterator[Diagnostic]:
    try:
        date = record.date()
    except ParseError:
        return
    year = legacy_date(record["year"])
    if not (date and date.start and year and year.start) or date.unspecified:
        return
    last = date.end.year if date.end else max(date.start.year, year.start.year * date.is_range)
    if not date.start.year <= year.start.year <= last:
        details = {"date": quote(record["date"]), "year": quote(record["year"])}
        yield diagnose(record, CONFLICTING_YEAR, "year", **details)
