"""`fix`: write what the default dialect read, so that the target tools accept it and read it alike.

rounds.py drives the work. Each round takes a survey.py of the files. The planners (keys, macros,
values, preambles, escaping) note what is to change, and items.py and comments.py make a patch.py of
that. When nothing more changes, self_check.py compares the result with the original.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from attrs import field, frozen

from bibcomb._core.collector import collector_paused
from bibcomb._core.diagnostics import Diagnostic, has_errors, in_file_order
from bibcomb._core.files import Path, distinct_files, file_names, read_file
from bibcomb._core.limits import Limits, enforcing, limits_or_default
from bibcomb._core.saving import Replacement, replace_files
from bibcomb._dialect.registry import DEFAULT_DIALECT
from bibcomb._fixing.encoding import keeps_encoding, readable
from bibcomb._fixing.patch import Effect
from bibcomb._fixing.rounds import Mender, Outcome
from bibcomb._fixing.targets import Targets, choose_targets
from bibcomb._loading.document import Document, encode_like, limits_of
from bibcomb._loading.parsing import parse, parse_named

if TYPE_CHECKING:
    from bibcomb._fixing.targets import TargetNames


@frozen(repr=False)
class FixResult:
    """A mended file. The lines and columns of its diagnostics refer to the original text.

    Attributes:
        text: The mended text.
        repairs: One diagnostic for each edit.
        renamed: The old and the new key of each entry that got another, in file order.
        diagnostics: The faults that are left, each with a hint.
        visible_repairs: Those of `repairs` that can change what is printed by a tool that
            accepted the item as it was.
    """

    text: str
    repairs: tuple[Diagnostic, ...]
    renamed: tuple[tuple[str, str], ...]
    diagnostics: tuple[Diagnostic, ...]
    visible_repairs: tuple[Diagnostic, ...] = ()
    _data: bytes | None = field(default=None, kw_only=True)

    @property
    def ok(self) -> bool:
        """Whether `diagnostics` is free of errors, so that the tools accept the text."""
        return not has_errors(self.diagnostics)

    def to_bytes(self) -> bytes:
        """The content for the mended file.

        Returns:
            The text as UTF-8, unless `targets` named only tools that read the file's own encoding.
        """
        return self.text.encode() if self._data is None else self._data

    def __repr__(self) -> str:
        return f"<FixResult: {len(self.repairs)} repairs, {len(self.diagnostics)} diagnostics>"


def fix(
    text: str | bytes,
    *,
    encoding: str | None = None,
    limits: Limits | None = None,
    unsafe: bool = False,
    advice: bool = False,
    targets: TargetNames = None,
) -> FixResult:
    """Mend a .bib file, with the smallest edits, so that BibTeX and biber read it alike.

    Args:
        text: The content of the file, as text or as bytes.
        encoding: The encoding of the bytes. Left out, it is detected.
        limits: Bounds on the size and nesting of the input.
        unsafe: Also make the edits that are wrong for some documents, such as putting in braces
            a macro that the style or another file may define.
        advice: Also mend what is legal but prints badly: `1-10` becomes `1--10`, for example.
        targets: The dialects to mend for, such as `["typst", "pandoc"]`, in place of BibTeX and
            biber.

    Returns:
        The mended text, with a report of each edit and of each fault that is left.

    Raises:
        ParseError: The text is no .bib file, its encoding is unknown, or it passes a limit.
        LookupError: A target or the named encoding is unknown.
        ValueError: `targets` is empty.
    """
    document = parse(text, errors="collect", encoding=encoding, limits=limits)
    return fix_documents([document], unsafe, advice, targets)[0]


def fix_files(
    *paths: Path | Iterable[Path],
    in_place: bool = False,
    encoding: str | None = None,
    limits: Limits | None = None,
    unsafe: bool = False,
    advice: bool = False,
    targets: TargetNames = None,
) -> dict[str, FixResult]:
    """Mend files as one bibliography, so that macros, keys and new keys hold across them.

    Args:
        paths: Paths, or collections of them, in the order in which the document lists them.
        in_place: Replace the files that change, once all the results are ready.
        encoding: As in `fix`.
        limits: As in `fix`.
        unsafe: As in `fix`.
        advice: As in `fix`.
        targets: As in `fix`.

    Returns:
        The result for each path. A file that is named twice counts once, under its first name.

    Raises:
        ParseError: As in `fix`, for any of the files. None is replaced then.
        OSError: A file cannot be read or written, or it changed while it was being mended.
        LookupError: A target or the named encoding is unknown.
        ValueError: `targets` is empty.
    """
    limits = limits_or_default(limits)
    names = distinct_files(file_names(paths, "fix_files"))
    contents = {name: read_file(name, limits) for name in names}
    documents = [
        parse_named(data, name, DEFAULT_DIALECT, "collect", encoding, limits)
        for name, data in contents.items()
    ]
    results = dict(zip(names, fix_documents(documents, unsafe, advice, targets), strict=True))
    if in_place:
        changes = (Replacement(name, contents[name], results[name].to_bytes()) for name in names)
        replace_files([change for change in changes if change.after != change.before])
    return results


def fix_documents(
    documents: Sequence[Document],
    unsafe: bool = False,
    advice: bool = False,
    targets: TargetNames = None,
) -> list[FixResult]:
    """Mend documents in the default dialect, which must all have different file names."""
    dialects = choose_targets(targets)
    if not (documents := [*map(readable, documents)]):
        return []
    home, limits = documents[0].dialect, limits_of(documents[0])
    with enforcing(limits), collector_paused():
        tools = Targets(home, dialects, limits)
        outcomes = Mender(tools, unsafe, advice).mend(documents)
    return [_result(outcome, tools) for outcome in outcomes]


def _result(outcome: Outcome, targets: Targets) -> FixResult:
    original, text, reports = outcome.original, outcome.document.dumps(), outcome.reports
    return FixResult(
        text,
        in_file_order(found for found, _ in reports),
        tuple(outcome.renamed),
        in_file_order(outcome.diagnostics),
        in_file_order(found for found, effect in reports if effect >= Effect.PRINT),
        data=encode_like(original, text) if keeps_encoding(original, targets) else None,
    )
