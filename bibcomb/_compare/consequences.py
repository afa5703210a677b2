"""What BibTeX and biber do about a document's faults, for the notes that `check` adds."""

from __future__ import annotations

import re
from typing import NamedTuple

from bibcomb._compare import Difference, compare_named
from bibcomb._compare.difference import FAILS
from bibcomb._core.diagnostics import Diagnostic, Problem, Severity
from bibcomb._core.limits import LimitError
from bibcomb._dialect.registry import USUAL_DIALECTS, get_dialect
from bibcomb._loading.document import Document, source_of
from bibcomb._loading.parsing import parse

FAILS_IN_TOOL = Problem("fails-in-tool", "$reason", "$hint", Severity.WARNING)


class Consequences(NamedTuple):
    """`notes` go with an item's first diagnostic. `warnings` are for items that have none."""

    notes: dict[Diagnostic, str]
    warnings: list[Diagnostic]


def consequences(document: Document) -> Consequences:
    """A repairing dialect accepts some items on which a tool fails, and those get a warning."""
    text, mends = document.dumps(), document.dialect.errors == "collect"
    others = [name for name in USUAL_DIALECTS if mends and name != document.dialect.name]
    try:
        if not document.diagnostics and all(parse(text, n, errors="collect").ok for n in others):
            return Consequences({}, [])
        differences = compare_named(text, None, USUAL_DIALECTS).differences
    except LimitError:
        return Consequences({}, [])
    errors = {each.key or each.line: each for each in reversed(differences) if each.kind == "error"}
    found = Consequences({}, [])
    for diagnostic in document.diagnostics:
        if difference := errors.pop(diagnostic.key or diagnostic.line, None):
            found.notes[diagnostic] = _in_sentences(difference)
    told = {diagnostic.line for diagnostic in document.diagnostics}
    untold = [each for each in errors.values() if mends and each.line not in told]
    starts = (
        [line.end() for line in re.finditer(r"(?:\A|(?<=\n)|(?<=\r)(?!\n))[ \t]*", text)]
        if untold
        else []
    )
    for each in reversed(untold):
        place = starts[each.line - 1], each.key, each.field
        warning = source_of(document).diagnose(
            FAILS_IN_TOOL, *place, reason=each.reason, hint=each.hint
        )
        found.warnings.append(warning)
        found.notes[warning] = _in_sentences(each)
    return found


def _in_sentences(difference: Difference) -> str:
    sentences = []
    for name, reading in difference.readings.items():
        if (dialect := get_dialect(name)).errors == "raise" and reading:
            deed = reading.removeprefix(f"{FAILS}; ") if reading != FAILS else "fails"
            sentences.append(f"{dialect.tool} {deed.replace('; ', ' and ')}.")
    return " ".join(sentences)
