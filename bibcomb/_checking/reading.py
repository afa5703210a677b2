"""Which of the diagnostics of reading `check` passes on, and what follows from them."""

from collections.abc import Collection, Iterator

from attrs import evolve

from bibcomb._checking.backends import backends_of
from bibcomb._core.diagnostics import Diagnostic, Severity, quote
from bibcomb._resolving.bibliography import Bibliography
from bibcomb._resolving.record import Record

_AFTER_EFFECTS = ("undefined-macro", "missing-crossref")


class Reported:
    """The diagnostics of reading a bibliography, kept so that `check` says nothing twice."""

    def __init__(self, bibliography: Bibliography) -> None:
        self._from_style: dict[tuple[str | None, str | None], set[str]] = {}
        self._judged: dict[tuple[str | None, str | None], set[str]] = {}
        self._damaged: set[tuple[str | None, str | None]] = set()
        self.diagnostics: list[Diagnostic] = []
        backends = backends_of(bibliography.dialect)
        for found in bibliography.diagnostics:
            entry = found.file, found.key
            macro = (_macro_of(found) or "").strip('"')
            defining = [backend for backend in backends if macro in backend.macros]
            if defining and len(defining) == len(backends):
                self._from_style.setdefault(entry, set()).add((found.field or "").lower())
                continue
            if defining:
                found = evolve(found, hint="BibTeX's standard styles define it, but biber does not")
            is_error = found.severity is Severity.ERROR
            if is_error or found.code in _AFTER_EFFECTS:
                self._damaged.add(entry)
            if found.field and (is_error or not backends):
                self._judged.setdefault(entry, set()).add(found.field.lower())
            self.diagnostics.append(found)
        self.diagnostics = list(_first_causes(self.diagnostics, bibliography))
        self._macros = {(each.file, each.offset) for each in self.diagnostics if _macro_of(each)}

    def is_at_undefined_macro(self, found: Diagnostic) -> bool:
        """Whether it is about a macro's name, which a dialect has read for want of its text."""
        return (found.file, found.offset) in self._macros

    def judged_fields(self, record: Record) -> Collection[str]:
        """The fields whose values the dialect has already objected to."""
        return self._judged.get((record.file, record.key), ())

    def unread_fields(self, record: Record) -> Collection[str] | None:
        """The fields that a style's macro fills. None if an error may have cost any field."""
        entry = record.file, record.key
        return None if entry in self._damaged else self._from_style.get(entry, ())


def _macro_of(found: Diagnostic) -> str | None:
    """The name of an undefined macro, in lower case and in quotes."""
    return found.message.split(" ")[0].lower() if found.code == "undefined-macro" else None


def _first_causes(found: list[Diagnostic], bibliography: Bibliography) -> Iterator[Diagnostic]:
    """The diagnostics, less each use of an entry or a macro that an error has cost."""
    errors = [each for each in found if each.severity is Severity.ERROR]
    keys = {error.key for error in errors if error.code not in _AFTER_EFFECTS}
    macros = {quote(error.field) for error in errors if error.key is None and error.field}
    for each in found:
        record = bibliography.get(each.key or "") if each.code == "missing-crossref" else None
        lost_its_parent = record is not None and record.get("crossref", "") in keys
        if not lost_its_parent and _macro_of(each) not in macros:
            yield each
