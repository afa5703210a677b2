"""What a text says about itself: that it is no .bib file at all, or which tool it is for."""

import re

from bibcomb._core.diagnostics import Problem

NOT_BIB = Problem("not-a-bib-file", "this is $kind, not the text of a .bib file", "$advice")

_EXPORT = "export it as BibTeX from the program that made it"
_SIGNATURES = (
    (r"%PDF-\d", "a PDF document", "give the .bib file that it was made from"),
    (r"PK\x03\x04|\x1f[\x8b‹]", "a compressed archive or an office document", "unpack it first"),
    (r"(?i:<!doctype html|<html|<head|<body)", "an HTML page", "download the raw file instead"),
    (r"<\?xml", "an XML document", _EXPORT),
    (r"\{\\rtf", "an RTF document", "save it as plain text"),
    (r"(?m:(?s:.*?)^TY  - [A-Z])", "a RIS file", _EXPORT),
    (r"PMID- \d", "a PubMed file", _EXPORT),
    (r"%0 [A-Z][a-z]+[ A-Za-z]*[\r\n]+%[A-Z] ", "an EndNote file", _EXPORT),
    (
        r'\[\s*\{\s*"|\{\s*"[^"\n]*"\s*:',
        "JSON (CSL-JSON, perhaps)",
        "read it with bibcomb.read_csl, or run: bibcomb convert FILE --to bib",
    ),
    (
        r"(?s:.*?)\\(?:documentclass|begin\{thebibliography\}|bibitem\b|entry\{)",
        "a LaTeX or .bbl file",
        "give the .bib file that it names or was made from",
    ),
    (r"[^\r\n@%]{1,400}\.(?i:bib)\Z", "a file name", "read files with parse_file or load"),
)
_DECLARED_DIALECT = r"(?i)\b(?:bibtex-dialect|jabref-meta:[ \t]*databaseType):[ \t]*([\w-]+)"


def foreign_format(text: str) -> dict[str, str] | None:
    """The details for `NOT_BIB`, if the text starts as another kind of file does."""
    head = text[:2000].lstrip("\ufeff \t\r\n")
    for signature, kind, advice in _SIGNATURES:
        if re.match(signature, head):
            return {"kind": kind, "advice": advice}
    return None


def declared_dialect(text: str) -> str | None:
    """The last dialect that an Emacs variable or JabRef's metadata names, in lower case."""
    names = re.findall(_DECLARED_DIALECT, text)
    return names[-1].lower() if names else None
