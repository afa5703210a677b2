"""What went wrong, and where."""

import re
from collections.abc import Iterable
from enum import StrEnum
from functools import lru_cache
from typing import Self

from attrs import asdict, frozen

_NAME = r"\$([a-z]*)"


class Severity(StrEnum):
    """`"error"` or `"warning"`. Only an error makes `ok` false."""

    ERROR = "error"
    WARNING = "warning"


@frozen
class Diagnostic:
    """One problem at one place. `str()` gives it as one line, in the form that editors read.

    Args:
        severity: An error or a warning.
        code: The kind of problem, such as `missing-comma`. Codes stay the same between releases.
        message: What is wrong, in words that may change between releases.
        line: Counted from 1.
        column: Counted in characters, from 1.
        hint: What to do about it, or "".
        file: The file's name, if the text came from one.
        key: The key of the entry that it is about, if any.
        field: The field that it is about, if any.
        offset: The place in the text, in characters from 0.
    """

    severity: Severity
    code: str
    message: str
    line: int
    column: int
    hint: str = ""
    file: str | None = None
    key: str | None = None
    field: str | None = None
    offset: int = 0

    def __str__(self) -> str:
        place = f"{printable(self.file)}:" if self.file else ""
        return f"{place}{self.line}:{self.column}: {self.severity}[{self.code}]: {self.message}"


@frozen
class Problem:
    """A kind of diagnostic, which a grammar or a refiner reports.

    Args:
        code: Lower-case words joined by hyphens.
        message: What is wrong. A `$name`, such as `$key` or `$field`, is filled in where the
            problem is reported.
        hint: What to do about it, filled in likewise.
        severity: An error, unless you say otherwise.
    """

    code: str
    message: str
    hint: str = ""
    severity: Severity = Severity.ERROR

    def as_warning(self) -> "Problem":
        """The same problem, with the severity of a warning."""
        return Problem(self.code, self.message, self.hint, Severity.WARNING)


class ParseError(ValueError):
    """Input that the dialect rejects. `.diagnostics` holds everything that was found."""

    __module__ = "bibcomb"  # as tracebacks should name it
    _SHOWN = 5

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        errors = [d for d in self.diagnostics if d.severity is Severity.ERROR] or self.diagnostics
        lines = [f"{d} ({d.hint})" if d.hint else str(d) for d in errors[: self._SHOWN]]
        if len(errors) > self._SHOWN:
            lines.append(f"and {len(errors) - self._SHOWN} more")
        super().__init__("\n".join(lines))

    def __reduce__(self) -> tuple[type[Self], tuple[tuple[Diagnostic, ...]]]:
        return type(self), (self.diagnostics,)


def diagnostic_data(found: Diagnostic) -> dict[str, object]:
    """As it stands in every JSON output."""
    return asdict(found) | {"severity": found.severity.value}


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity is Severity.ERROR for diagnostic in diagnostics)


def in_file_order(
    diagnostics: Iterable[Diagnostic], files: Iterable[str | None] = ()
) -> tuple[Diagnostic, ...]:
    """Each distinct one by its place. Files come as in `files`, and any others as they are met."""
    distinct = dict.fromkeys(diagnostics)
    names = dict.fromkeys([*files, *(each.file for each in distinct)]) if distinct else {}
    rank = {file: position for position, file in enumerate(names)}
    return tuple(sorted(distinct, key=lambda each: (rank[each.file], each.line, each.column)))


def fill(template: str, details: dict[str, object]) -> str:
    """Replace each `$name` that `details` knows."""
    pattern, unfilled = _format_of(template)
    return pattern % (unfilled | details)


@lru_cache(maxsize=512)
def _format_of(template: str) -> tuple[str, dict[str, object]]:
    """The template as a `%` format, and what stands for each name that is not filled in."""
    unfilled: dict[str, object] = {name: f"${name}" for name in re.findall(_NAME, template)}
    return re.sub(_NAME, r"%(\1)s", template.replace("%", "%%")), unfilled


def printable(text: str) -> str:
    """The text with control and invisible characters spelt out, so that a terminal shows them."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quote(text: str, longest: int = 40) -> str:
    """Text from a file, made short and safe enough to stand in a message."""
    shown = printable(text if len(text) <= longest else text[: longest - 3] + "...")
    return f"'{shown}'" if '"' in shown else f'"{shown}"'


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"
