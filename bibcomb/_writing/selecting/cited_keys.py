"""The keys that a paper cites, read from its source or from what LaTeX wrote about it."""

import os
import re
from typing import NamedTuple
from xml.parsers import expat

from bibcomb._core.diagnostics import Diagnostic, Problem, Severity, printable, quote
from bibcomb._core.files import read_file
from bibcomb._core.limits import limits_or_default
from bibcomb._core.source import Source
from bibcomb._dialect.registry import DEFAULT_DIALECT, get_dialect
from bibcomb._reading.decoding import decode
from bibcomb._writing import citations
from bibcomb._writing.citations import Finding, Role, findings

UNKNOWN_KEY = Problem(
    "unknown-citation",
    "$key is cited, but no entry has that key",
    "correct the key, or name the .bib file that has the entry",
)
MISSING_FILE = Problem(
    "missing-input",
    "the included file $name was not found, so its citations are not counted",
    severity=Severity.WARNING,
)

_GRAMMARS = {
    ".aux": citations.aux_step,
    **dict.fromkeys([".tex", ".ltx"], citations.tex_step),
    **dict.fromkeys([".md", ".markdown", ".qmd", ".rmd"], citations.markdown_step),
    ".typ": citations.typst_step,
}
_LONE_RETURN = re.compile("\r(?!\n)")
_CONTROL_FILE = ".bcf"
# biblatex, REVTeX and achemso pass options to BibTeX in entries of their own .bib files.
_CONTROL_KEYS = ("-control", "Control")


class Citation(NamedTuple):
    """`is_sure` is False if the text may be something else, such as a reference to a figure."""

    key: str
    is_sure: bool
    source: Source
    offset: int

    def as_unknown(self) -> Diagnostic:
        return self.source.diagnose(UNKNOWN_KEY, self.offset, self.key)


def read_citations(path: str) -> tuple[list[Citation], list[Diagnostic]]:
    """The citations in a file and in those that it includes, and warnings about missing files."""
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in _GRAMMARS and suffix != _CONTROL_FILE:
        kinds = ".aux, .bcf, .tex, .md or .typ"
        raise ValueError(f"citations are read from a file that ends in {kinds}: {printable(path)}")
    found, warnings, defined = list[Citation](), list[Diagnostic](), set[str]()
    waiting, seen = [path], {os.path.realpath(path)}
    for name in waiting:
        data = read_file(name, limits_or_default(None))
        text = decode(data, None, get_dialect(DEFAULT_DIALECT)).text.removeprefix("\ufeff")
        text = _LONE_RETURN.sub("\n", text)
        source = Source(text, name)
        step = _GRAMMARS.get(suffix)
        for role, word, offset in findings(step, text) if step else _in_control_file(source):
            if role is Role.DEFINED:
                defined.add(word)
            elif role is not Role.INCLUDED:
                is_sure = role is Role.CITED and not word.endswith(_CONTROL_KEYS)
                found.append(Citation(word, is_sure, source, offset))
            elif (included := _locate(word, suffix, path, name)) is None:
                warnings.append(source.diagnose(MISSING_FILE, offset, name=quote(word, 200)))
            elif (real := os.path.realpath(included)) not in seen:
                seen.add(real)
                waiting.append(included)
    return [
        each._replace(is_sure=each.is_sure and each.key not in defined) for each in found
    ], warnings


def _locate(name: str, suffix: str, main: str, including: str) -> str | None:
    """TeX looks in the folder of the main file, and Typst beside the file that includes."""
    name, beside = name.strip('"'), [main, including]
    if suffix == ".typ":
        name, beside = name.lstrip("/"), [main if name.startswith("/") else including]
    paths = [os.path.join(os.path.dirname(file), name) for file in beside]
    spellings = (path + ending for path in paths for ending in (suffix, ""))
    return next((os.path.normpath(path) for path in spellings if os.path.isfile(path)), None)


def _in_control_file(source: Source) -> list[Finding]:
    """biblatex lists each key for biber in an XML element, and the members of a set beside it."""
    parser, found = expat.ParserCreate(), list[Finding]()
    attributes: dict[str, str] = {}
    text: list[str] = []
    line_starts = [0]
    for line in source.text.split("\n"):
        line_starts.append(line_starts[-1] + len(line) + 1)

    def start(_: str, given: dict[str, str]) -> None:
        nonlocal attributes
        attributes = given
        text.clear()

    def end(tag: str) -> None:
        if tag.rpartition(":")[2] == "citekey":
            offset = line_starts[min(parser.CurrentLineNumber, len(line_starts) - 1) - 1]
            members = attributes.get("members", "").split(",")
            role = Role.DEFINED if "members" in attributes else Role.CITED
            found.append(Finding(role, "".join(text).strip(), offset))
            found.extend(Finding(Role.CITED, key.strip(), offset) for key in members if key)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text.append
    try:
        parser.Parse(source.text, True)
    except expat.ExpatError as error:
        raise ValueError(
            f"{printable(source.file or '')}: this is not a whole control file ({error}); "
            "run LaTeX to its end first"
        ) from None
    return found
