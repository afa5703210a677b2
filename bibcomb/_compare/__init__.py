"""Reading one text in several dialects, and explaining where they part ways."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve

from bibcomb._compare.difference import Comparison, Difference, Findings, Verdict
from bibcomb._compare.inheritance import Inheritance
from bibcomb._compare.items import FAILS, compare_files, compare_item, file_error
from bibcomb._compare.refined import Refined
from bibcomb._compare.values import compare_preambles, compare_predefined_macros, compare_records
from bibcomb._compare.view import View
from bibcomb._core.files import check_size
from bibcomb._core.limits import Limits, enforcing, limits_or_default
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import DEFAULT_DIALECT, USUAL_DIALECTS, get_dialect
from bibcomb._loading.document import Document
from bibcomb._loading.parsing import check_text, choose_dialect, read_document
from bibcomb._reading.decoding import decode

__all__ = ["Comparison", "Difference", "Verdict", "compare", "compare_named"]


def compare(
    text: str | bytes,
    dialects: Iterable[str | Dialect] = USUAL_DIALECTS,
    *,
    conventions: bool = False,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> Comparison:
    """Where the dialects read a file's text or bytes differently, one difference for each cause.

    With `conventions`, also those that no author needs to act on, such as the value of `jan`.
    """
    return compare_named(check_text(text), None, dialects, conventions, encoding, limits)


def compare_named(
    content: str | bytes,
    name: str | None,
    dialects: Iterable[str | Dialect],
    conventions: bool = False,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> Comparison:
    limits = limits_or_default(limits)
    check_size(len(content), name, limits)
    named = [dialects] if isinstance(dialects, str) else dialects
    chosen = list(dict.fromkeys(choose_dialect(each, [content], encoding) for each in named))
    if len({dialect.name for dialect in chosen}) < max(len(chosen), 2):
        raise ValueError("a comparison needs at least two dialects, each with a name of its own")
    macros = {macro: text for each in reversed(chosen) for macro, text in each.macros.items()}
    views = [View(doc, macros) for doc in _documents(content, name, chosen, encoding, limits)]
    with enforcing(limits):
        differences = _differences(views, conventions)
    verdicts = {v.name: Verdict(not v.errors, v.entries_kept, v.errors) for v in views}
    return Comparison((*differences,), verdicts)


def _documents(
    content: str | bytes,
    name: str | None,
    dialects: Sequence[Dialect],
    encoding: str | None,
    limits: Limits,
) -> list[Document]:
    """All read the same text, so that places agree. Each has its own view of the bytes."""
    if isinstance(content, str):
        source = Source(content, name)
        return [read_document(source, dialect, "collect", limits) for dialect in dialects]
    source = Source(decode(content, encoding, get_dialect(DEFAULT_DIALECT)).text, name)
    seen = (decode(content, encoding, each)._replace(text=source.text) for each in dialects)
    pairs = zip(dialects, seen, strict=True)
    return [read_document(source, each, "collect", limits, decoded) for each, decoded in pairs]


def _differences(views: Sequence[View], conventions: bool) -> list[Difference]:
    findings = Findings()
    compare_files(views, findings)
    refined, inheritance = Refined(findings), Inheritance(views, findings)
    is_foreign = all(view.encoding_errors for view in views)
    for start in sorted({at for view in views if not is_foreign for at in view.item_starts()}):
        if place := compare_item(start, views, findings):
            compare_records(place, findings)
            refined.compare(place)
            inheritance.compare(place)
    compare_preambles(views, findings)
    if conventions:
        compare_predefined_macros(views, findings)
    found = [each for each in findings.in_file_order() if conventions or not each.is_convention]
    for view in views:
        found = _with_verdict(found, view, views)
    return found


def _fails(difference: Difference, view: View) -> bool:
    describes = difference.kind in ("error", "names", "inheritance")
    return describes and (difference.readings.get(view.name) or "").startswith(FAILS)


def _with_verdict(found: list[Difference], view: View, views: Sequence[View]) -> list[Difference]:
    """Make sure that a verdict which others do not share shows, and say once that a tool stops."""
    is_shared = all(other.errors for other in views)
    if view.errors and not is_shared and not any(_fails(each, view) for each in found):
        readings: Mapping[str, str | None]
        readings = {each.name: FAILS if each.errors else "reads the file" for each in views}
        found = sorted([*found, file_error(view.errors[0], readings)], key=lambda each: each.line)
    stops = (
        at
        for at, each in enumerate(found)
        if each.readings.get(view.name) == FAILS and _fails(each, view)
    )
    if view.dialect.stops_at_error and (at := next(stops, None)) is not None:
        readings = {**found[at].readings, view.name: f"{FAILS}; stops and writes no bibliography"}
        found[at] = evolve(found[at], readings=readings)
    return found
