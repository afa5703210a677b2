"""What a DOI look-up returns, made into a proper CSL item. Crossref's JSON only resembles one."""

from collections.abc import Mapping

from bibcomb._exports.csl.model import NAME_VARIABLES, AnyItem, Item
from bibcomb._exports.csl.rich_text import tagged
from bibcomb._exports.csl.strings import as_list, date_points, value_text
from bibcomb.refiners._tex.html import without_html
from bibcomb.refiners._tex.styles import without_marks

_TYPES = {
    crossref_type: csl_type
    for csl_type, crossref_types in {
        "article": "posted-content",
        "article-journal": "journal-article",
        "book": "monograph edited-book reference-book book-set book-series proceedings",
        "chapter": "book-chapter book-part book-section book-track",
        "dataset": "database",
        "document": "component grant other",
        "entry-encyclopedia": "reference-entry",
        "paper-conference": "proceedings-article",
        "periodical": "journal journal-issue journal-volume proceedings-series",
        "report": "report-component report-series",
        "review": "peer-review",
        "standard": "standard-series",
        "thesis": "dissertation",
    }.items()
    for crossref_type in crossref_types.split()
}
_VARIABLES = {
    "article-number": "number",
    "degree": "genre",
    "edition-number": "edition",
    "publisher-location": "publisher-place",
    "short-container-title": "container-title-short",
    "short-title": "title-short",
    "subject": "keyword",
}
_OF_EVENT = {"name": "event-title", "location": "event-place"}
_TITLES = ("title", "container-title", "original-title", "title-short", "container-title-short")
_WITH_HTML = (*_TITLES, "collection-title", "abstract", "publisher", "event-title")
_PUBLICATION_DATES = ("issued", "published-print", "published", "published-online", "approved")
# These are about the registry's record, and not about the work.
_BOOKKEEPING = (
    *_PUBLICATION_DATES[1:],
    *"""accepted aliases alternative-id archive assertion content-domain created deposited funder
    group-title indexed is-referenced-by-count isbn-type issn-type journal-issue license link member
    posted prefix published-other reference reference-count references-count relation resource
    score source special_numbering subtype update-policy update-to updated-by""".split(),
)


def as_csl(item: AnyItem) -> Item:
    """A copy without empty values, and with CSL's types and variables in place of Crossref's."""
    made = {name: value for name, value in item.items() if value not in (None, "", [], {})}
    kind = value_text(made.get("type"))
    # Not by `source`: Zotero's own items name Crossref there too.
    is_from_crossref = kind in _TYPES or "deposited" in made or "indexed" in made
    if kind in _TYPES:
        made["type"] = _TYPES[kind]
    for variable in made.keys() & NAME_VARIABLES:
        made[variable] = [_person(each) for each in as_list(made[variable])]
    _take_event_apart(made)
    if is_from_crossref:
        _rename_variables(made)
    _choose_titles(made, is_from_crossref)
    if is_from_crossref:
        for variable in made.keys() & _WITH_HTML:
            text = without_html(without_marks(value_text(made[variable])), keeps_styles=True)
            made[variable] = tagged(text, protects_case=True)
    return made


def _person(person: object) -> object:
    if not isinstance(person, Mapping) or person.get("family") or person.get("literal"):
        return person
    return {"literal" if part == "name" else part: value for part, value in person.items()}


def _take_event_apart(item: Item) -> None:
    event = item.get("event")
    if isinstance(event, Mapping) and "name" in event:
        del item["event"]
        for part in event.keys() & _OF_EVENT:
            item.setdefault(_OF_EVENT[part], event[part])
        ends = [event[end] for end in ("start", "end") if isinstance(event.get(end), Mapping)]
        if points := [point for end in ends for point in date_points(end)[:1]]:
            item.setdefault("event-date", {"date-parts": points})


def _rename_variables(item: Item) -> None:
    dates = (item.get(name) for name in _PUBLICATION_DATES)
    if issued := next((d for d in dates if isinstance(d, Mapping) and date_points(d)), None):
        item["issued"] = issued
    if isinstance(issue := item.get("journal-issue"), Mapping) and "issue" in issue:
        item.setdefault("issue", issue["issue"])
    for name in _BOOKKEEPING:
        item.pop(name, None)
    for name, variable in _VARIABLES.items():
        if name in item:
            item.setdefault(variable, item.pop(name))
    bodies = [each.get("name") for each in as_list(item.get("institution")) if type(each) is dict]
    if any(bodies):
        del item["institution"]
        item["publisher"] = "; ".join(map(value_text, filter(None, bodies)))


def _choose_titles(item: Item, is_from_crossref: bool) -> None:
    """Each title is a list there. A chapter's containers are its series and then its book."""
    containers = as_list(item.get("container-title"))
    if len(containers) == 2 and item.get("type") in ("chapter", "paper-conference"):
        item.setdefault("collection-title", containers[0])
        item["container-title"] = containers[1]
    elif containers and is_from_crossref and item.get("type") == "book":
        item.setdefault("collection-title", containers[0])
        del item["container-title"]
    for variable in _TITLES:
        if isinstance(titles := item.get(variable), list):
            item[variable] = titles[0]
            if others := [each for each in titles[1:] if each != titles[0]]:
                item.setdefault(f"other-{variable}", others)
    if "title" in item and isinstance(item.get("subtitle"), list):
        parts = [item["title"], *item.pop("subtitle")]
        item["title"] = ": ".join(map(value_text, parts))
