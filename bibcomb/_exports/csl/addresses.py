"""A work's DOI, URL, ISBN and ISSN, from whichever fields hold them."""

from bibcomb.refiners._identifiers.escapes import unescaped
from bibcomb.refiners._identifiers.fields import identifiers_of
from bibcomb.refiners._identifiers.grammar import find_identifiers, sole_identifier
from bibcomb.refiners._identifiers.value import IdentifierKind

_ARCHIVES = {
    "arxiv": "https://arxiv.org/abs/",
    "googlebooks": "https://books.google.com?id=",
    "hdl": "https://hdl.handle.net/",
    "jstor": "https://www.jstor.org/stable/",
    "pubmed": "https://pubmed.ncbi.nlm.nih.gov/",
}
_USUAL_STARTS = {"doi": "10.", "url": "http"}
_ROUND_AN_ADDRESS = " \u00a0,.:;"
_ESCAPING = frozenset("\\{}$& \t\n")


def address_text(value: str) -> str:
    """A value that is no TeX, without the escapes and braces that authors add to it anyway."""
    return value if _ESCAPING.isdisjoint(value) else unescaped(value)


def number_text(text: str, kind: IdentifierKind) -> str:
    """An ISBN or ISSN without its label, and with hyphens where TeX made dashes of `--`."""
    if text[:1].isalpha() and (sole := sole_identifier(text, kind)):
        return sole.value
    return text.replace("–", "-")


def take_doi(fields: dict[str, str]) -> str:
    """The DOI, or "". The field `doi` is removed if the result says all that it did."""
    if "doi" in fields:
        return _take_own(fields, "doi")
    likely = {name: value for name, value in fields.items() if "10." in value}
    found = identifiers_of(likely, "doi") if likely else ()
    return found[0].value if found else ""


def take_url(fields: dict[str, str]) -> str:
    """The URL, or "". The field that holds it is removed if the result says all that it did."""
    published = fields.get("howpublished", "")
    sole = published and _sole_url(published)
    url = _take_own(fields, "url") if "url" in fields else sole
    if sole and sole == url:
        del fields["howpublished"]
    if not url and "://" in published and (found := find_identifiers(published, "url")):
        return found[0].value
    return url or _url_of_eprint(fields) or _sole_url(fields.get("note", ""))


def without_url(text: str, url: str) -> str:
    """What a `howpublished` says besides the item's URL, which a style would print again."""
    before, found, after = text.partition(url) if url else (text, "", "")
    if not found or after[:1] not in _ROUND_AN_ADDRESS:
        return text
    parts = before.rstrip(_ROUND_AN_ADDRESS), after.lstrip(_ROUND_AN_ADDRESS)
    return ", ".join(filter(None, parts))


def _take_own(fields: dict[str, str], kind: IdentifierKind) -> str:
    written = fields.pop(kind)
    text = address_text(written)
    if " " not in text and text.startswith(_USUAL_STARTS[kind]):
        return text.rstrip(".,;") if kind == "doi" else text
    if sole := sole_identifier(written, kind):
        return sole.value
    found = find_identifiers(written, kind)
    # One URL with more words after it may be the name of a file with blanks in it.
    if found and not (kind == "url" and len(found) == 1 and text.startswith(found[0].value)):
        fields[kind] = written
        return found[0].value
    return text


def _sole_url(value: str) -> str:
    if value.startswith("\\url{") and " " not in (text := unescaped(value)) and value[-1] == "}":
        return text
    found = sole_identifier(value, "url") if "://" in value or "www." in value else None
    return found.value if found else ""


def _url_of_eprint(fields: dict[str, str]) -> str:
    if "eprint" not in fields:
        return ""
    eprint = {
        name: fields[name] for name in fields.keys() & ("eprint", "eprinttype", "eprintclass")
    }
    if found := identifiers_of(eprint, "arxiv"):
        return found[0].url or ""
    archive = _ARCHIVES.get(address_text(fields.get("eprinttype", "")).lower())
    return archive + address_text(fields["eprint"]) if archive else ""
