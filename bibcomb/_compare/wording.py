"""A comparison in words, for the terminal and the web page alike."""

from __future__ import annotations

from collections.abc import Mapping

from bibcomb._compare.difference import LOSES, Comparison, Difference, listed
from bibcomb._core.diagnostics import Diagnostic, counted, quote

QUOTED_KINDS = ("value", "key", "preamble", "date")  # their readings are text from the file
_MOST_NAMED = 4


def subject(difference: Difference) -> str:
    return ", ".join(part[:60] for part in (difference.key, difference.field) if part)


def reason_as_sentence(difference: Difference) -> str:
    reason = difference.reason
    # A tool may spell its own name with a small letter.
    starts_with_tool = reason.startswith(tuple(difference.readings))
    return f"{reason if starts_with_tool else reason[:1].upper() + reason[1:]}."


def also_affected(difference: Difference) -> str:
    return f"Also affects {listed(key[:60] for key in difference.also)}." if difference.also else ""


def shared_readings(difference: Difference) -> list[tuple[list[str], str]]:
    """Each distinct reading as it is shown, after the dialects that have it."""
    readings = difference.readings
    shown = _quoted(readings) if difference.kind in QUOTED_KINDS else readings
    sharers: dict[str | None, list[str]] = {}
    for dialect, reading in readings.items():
        sharers.setdefault(reading, []).append(dialect)
    return [(names, shown[names[0]] or "(nothing)") for names in sharers.values()]


def labelled_readings(comparison: Comparison, difference: Difference) -> list[tuple[str, str]]:
    """The same with a label for the dialects. A lone crowd of them comes last, as "the other 9"."""
    shared = shared_readings(difference)
    crowds = [each for each in shared if len(each[0]) > _MOST_NAMED]
    rows = [(", ".join(each[0]), each[1]) for each in shared if [each] != crowds]
    if len(rows) == len(shared):
        return rows
    [(names, reading)] = crowds
    is_rest = bool(rows) and len(difference.readings) == len(comparison.verdicts)
    return [*rows, (f"the other {len(names)}" if is_rest else ", ".join(names), reading)]


def _quoted(readings: Mapping[str, str | None]) -> dict[str, str | None]:
    """Values in quotes. Long ones are cut down to the place where they start to differ."""
    texts = sorted(text for text in readings.values() if text)
    pairs = zip(texts[0], texts[-1], strict=False) if len(texts) > 1 else iter(())
    common = next((at for at, (one, other) in enumerate(pairs) if one != other), None)
    if common is None:
        common = min(map(len, texts)) if len(set(texts)) > 1 else 0
    start = common - 20 if common > 40 else 0
    return {
        dialect: None if text is None else quote("..." * bool(start and text) + text[start:], 62)
        for dialect, text in readings.items()
    }


def _is_silent_loss(difference: Difference, dialect: str) -> bool:
    reading = difference.readings.get(dialect) or ""
    return reading == LOSES or (difference.kind == "entry" and " but drops " in reading)


def verdict_in_words(comparison: Comparison, dialect: str) -> tuple[str, str]:
    """Whether the tool runs, and what it keeps."""
    verdict = comparison.verdicts[dialect]
    errors = counted(len(verdict.errors), "error")
    runs = "ok" if verdict.ok else f"{'runs' if verdict.runs else 'fails'} with {errors}"
    losses = [each for each in comparison.differences if _is_silent_loss(each, dialect)]
    damaged = {key for each in losses for key in (each.key, *each.also)}
    kept = counted(verdict.entries, "entry", "entries")
    return runs, f"{kept}, {len(damaged)} with losses" if damaged and verdict.runs else kept


def unexplained_errors(comparison: Comparison) -> list[Diagnostic]:
    """Each tool's first error, if no difference tells of any: then all tools fail alike."""
    if any(each.kind == "error" for each in comparison.differences):
        return []
    first_errors = [verdict.errors[:1] for verdict in comparison.verdicts.values()]
    return list(dict.fromkeys(errors[0] for errors in first_errors)) if all(first_errors) else []
