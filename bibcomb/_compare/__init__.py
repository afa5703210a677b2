"""Reading one text in several dialects, and explaining where they differ."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from attrs import evolve

from bibcomb._compare.difference import FAILS, Comparison, Difference, Findings, Verdict
from bibcomb._compare.inheritance import Inheritance
from bibcomb._compare.items import compare_files, compare_item, file_error
from bibcomb._compare.objections import Told, compare_objections
from bibcomb._compare.refined import Refined
from bibcomb._compare.values import compare_preambles, compare_predefined_macros, compare_records
from bibcomb._compare.view import View
from bibcomb._core.files import check_size
from bibcomb._core.limits import Limits, enforcing, limits_or_default
from bibcomb._core.source import Source
from bibcomb._dialect.definition import Dialect
from bibcomb._dialect.registry import (
    DEFAULT_DIALECT,
    USUAL_DIALECTS,
    available_dialects,
    get_dialect,
)
from bibcomb._loading.document import Document
from bibcomb._loading.parsing import check_text, choose_dialect, read_document
from bibcomb._reading.decoding import decode

__all__ = ["Comparison", "Difference", "Verdict", "compare", "compare_named", "text_compared"]


def compare(
    text: str | bytes,
    dialects: Iterable[str | Dialect] = USUAL_DIALECTS,
    *,
    conventions: bool = False,
    encoding: str | None = None,
    limits: Limits | None = None,
) -> Comparison:
    """Find where tools read a file differently, and what they fail on or silently lose.

    Args:
        text: The file's text or bytes.
        dialects: Two or more dialects. `"all"` stands for every one that is installed.
        conventions: Also report what no author needs to act on, such as the value of `jan`.
        encoding: The encoding of bytes. By default each dialect decodes them as its tool does.
        limits: Bounds on the size of the input.

    Returns:
        One difference for each cause, and each dialect's verdict.

    Raises:
        ValueError: There are fewer than two dialects, or two have the same name.
        DialectError: A dialect is unknown.
        LimitError: The input exceeds a limit.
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
    asked = [dialects] if isinstance(dialects, str) else dialects
    named = [one for each in asked for one in (available_dialects() if each == "all" else [each])]
    chosen = list(dict.fromkeys(choose_dialect(each, [content], encoding) for each in named))
    if len({dialect.name for dialect in chosen}) < max(len(chosen), 2):
        raise ValueError("a comparison needs at least two dialects, each with a name of its own")
    macros = {macro: text for each in reversed(chosen) for macro, text in each.macros.items()}
    views = [View(doc, macros) for doc in _documents(content, name, chosen, encoding, limits)]
    with enforcing(limits):
        differences = _differences(views, conventions)
    errors = {view: view.errors() for view in views}
    verdicts = {v.name: Verdict(not errors[v], v.entries_kept, errors[v]) for v in views}
    for view in views:
        differences = _with_verdict(differences, view, verdicts)
    return Comparison((*differences,), verdicts)


def text_compared(content: bytes, encoding: str | None) -> str:
    """The text to which the lines of a comparison refer."""
    return decode(content, encoding, get_dialect(DEFAULT_DIALECT)).text


def _documents(
    content: str | bytes,
    name: str | None,
    dialects: Sequence[Dialect],
    encoding: str | None,
    limits: Limits,
) -> list[Document]:
    """All dialects read the same text, so that offsets agree, but each judges the encoding."""
    if isinstance(content, str):
        source = Source(content, name)
        return [read_document(source, dialect, "collect", limits) for dialect in dialects]
    source = Source(text_compared(content, encoding), name)
    seen = (decode(content, encoding, each)._replace(text=source.text) for each in dialects)
    pairs = zip(dialects, seen, strict=True)
    return [read_document(source, each, "collect", limits, decoded) for each, decoded in pairs]


def _differences(views: Sequence[View], conventions: bool) -> list[Difference]:
    findings = Findings()
    compare_files(views, findings)
    refined, inheritance = Refined(findings), Inheritance(views, findings)
    objected = {start for view in views for start in view.objections}
    is_foreign = all(view.encoding_errors for view in views)
    starts = {at for view in views if not is_foreign for at in view.item_starts()}
    # A @string that all dialects read can differ only in its value, which shows where it is used.
    agreed = set.intersection(*(view.sound_definitions() for view in views))
    for start in sorted(starts.difference(at for at, _ in agreed)):
        told: Told = ()
        if place := compare_item(start, views, findings):
            compare_records(place, findings)
            told = refined.compare(place)
            inheritance.compare(place)
        if start in objected:
            compare_objections(start, views, told, findings)
    compare_preambles(views, findings)
    if conventions:
        compare_predefined_macros(views, findings)
    return [each for each in findings.in_file_order() if conventions or not each.is_convention]


def _fails(difference: Difference, view: View) -> bool:
    describes = difference.kind in ("error", "names", "inheritance")
    return describes and (difference.readings.get(view.name) or "").startswith(FAILS)


def _with_verdict(
    found: list[Difference], view: View, verdicts: Mapping[str, Verdict]
) -> list[Difference]:
    """Add a difference if none shows that this tool alone fails, and say once that it stops."""
    errors, is_shared = verdicts[view.name].errors, not any(each.ok for each in verdicts.values())
    if errors and not is_shared and not any(_fails(each, view) for each in found):
        readings: Mapping[str, str | None]
        readings = {name: "reads the file" if each.ok else FAILS for name, each in verdicts.items()}
        found = sorted([*found, file_error(errors[0], readings)], key=lambda each: each.line)
    stops = (
        at
        for at, each in enumerate(found)
        if each.readings.get(view.name) == FAILS and _fails(each, view)
    )
    if view.dialect.stops_at_error and (at := next(stops, None)) is not None:
        readings = {**found[at].readings, view.name: f"{FAILS}; stops and writes no bibliography"}
        found[at] = evolve(found[at], readings=readings)
    return found
