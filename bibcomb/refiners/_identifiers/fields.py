"""Finds a record's identifiers in the fields where exporters put them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from bibcomb.refiners._identifiers.grammar import (
    distinct,
    find_identifiers,
    forms_of,
    leading_identifier,
)
from bibcomb.refiners._identifiers.value import Identifier, IdentifierKind


class Places(NamedTuple):
    """The fields to search for one kind of identifier, the likeliest first."""

    own: tuple[str, ...]  # meant for it, so it needs no label there
    others: tuple[str, ...]


_LINKS = ("url", "howpublished", "ee", "link", "bdsk-url-1")
_JOURNAL = ("journal", "journaltitle", "booktitle", "volume", "number", "pages", "eid")
_PLACES = {
    "doi": Places(("doi",), (*_LINKS, "eprint", "isbn")),
    "url": Places(("url",), _LINKS[1:]),
    "arxiv": Places(("eprint", "arxivid", "arxiv"), (*_JOURNAL, *_LINKS, "doi", "preprint")),
    "isbn": Places(("isbn", "isbn-13", "isbn13", "eisbn"), ()),
    # Mendeley writes a journal's ISSN in `isbn`.
    "issn": Places(("issn", "eissn", "issn-l", "isbn"), ()),
}
# Further on in these, an identifier may be that of another work: "Erratum in doi:...".
_REMARKS = ("note", "addendum")


def located_identifiers(
    fields: Mapping[str, str], kind: IdentifierKind
) -> Iterator[tuple[str, Identifier]]:
    """Each identifier of this kind with the name of its field, the likeliest first."""
    forms_of(kind)
    own, others = _PLACES[kind]
    for name in own + others:
        if value := fields.get(name):
            if name == "eprint":
                value = _labelled_eprint(fields)
            for identifier in find_identifiers(value, kind, bare=name in own):
                if (kind, name) != ("issn", "isbn") or identifier.is_valid:
                    yield name, identifier
    for name in _REMARKS:
        if (value := fields.get(name)) and (leading := leading_identifier(value, kind)):
            yield name, leading


def _labelled_eprint(fields: Mapping[str, str]) -> str:
    """`eprint` with what the fields beside it say, or "" if it is an id in another archive."""
    eprint = fields["eprint"]
    archive = (fields.get("eprinttype") or fields.get("archiveprefix") or "arxiv").lower()
    if "arxiv" not in archive and "doi" not in archive and ":" not in eprint:
        return ""
    # Mendeley cuts `hep-th/9901001` in two, and puts the first half in `primaryclass`.
    subject = fields.get("eprintclass") or fields.get("primaryclass")
    return f"{eprint} [{subject}]" if subject else eprint


def identifiers_of(fields: Mapping[str, str], kind: IdentifierKind) -> tuple[Identifier, ...]:
    """The distinct identifiers of this kind in a record's fields, the likeliest first."""
    return distinct(identifier for _, identifier in located_identifiers(fields, kind))
