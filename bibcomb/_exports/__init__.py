"""A document as JSON-ready data, in one of several shapes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bibcomb._core.diagnostics import quote
from bibcomb._loading.document import Document
from bibcomb._resolving.bibliography import Bibliography

if TYPE_CHECKING:
    from bibcomb._resolving.context import Commands
    from bibcomb._resolving.inheritance import Schema

# These are made from records, so a Bibliography will do. The others show the text as written.
RESOLVED_FORMATS = ("json", "csl-json")
FORMATS = (*RESOLVED_FORMATS, "ast", "bibtex-parse", "bibtex-parse-ast")


def export(
    doc: Document | Bibliography,
    to: str,
    *,
    number: str = "auto",
    inherit: bool | str | Schema = True,
    rich_text: bool = False,
    commands: Commands | None = None,
) -> Any:
    """Turn a document into data for `json.dumps`. docs/exports.md gives each format's shape.

    Args:
        doc: A document. "json" and "csl-json" also take a `Bibliography`, as it stands.
        to: "json", "csl-json", "ast", "bibtex-parse" or "bibtex-parse-ast".
        number: How the two "bibtex-parse" formats give bare digits: "auto", "number", "bigint"
            or "string".
        inherit: For "json" and "csl-json", as for `Document.resolve`.
        rich_text: In "csl-json", keep formatting and protected letter case as CSL's tags.
        commands: TeX definitions for "csl-json" to expand, as for `to_unicode`. They overrule
            those in the preambles.

    Returns:
        Lists, dicts and scalars.

    Raises:
        ValueError: The format is unknown.
        TypeError: `doc` is not of a kind that the format can show.
        ParseError: The dialect rejects the document, or a command expands past the limits.
    """
    if to not in FORMATS:
        raise ValueError(f"unknown format {quote(str(to))}: choose from {', '.join(FORMATS)}")
    if not isinstance(doc, Document | Bibliography):
        raise TypeError(f"expected a Document from parse or parse_file, not {type(doc).__name__}")
    if to in RESOLVED_FORMATS:
        bib = doc.resolve(inherit) if isinstance(doc, Document) else doc
        if to == "json":
            from bibcomb._exports.plain import bibliography_data

            return bibliography_data(bib)
        from bibcomb._exports.csl.to_csl import csl_items

        return csl_items(bib, rich_text, commands)
    if not isinstance(doc, Document):
        raise TypeError(f'"{to}" shows one file as written: give it a Document from parse_file')
    if to == "ast":
        from bibcomb._exports.plain import tree_data

        return tree_data(doc)
    from bibcomb._exports.bibtex_parse import entries, tree

    shape = entries if to == "bibtex-parse" else tree
    return shape(doc, number=number)
