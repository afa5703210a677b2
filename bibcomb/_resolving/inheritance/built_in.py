"""BibTeX's inheritance, and biblatex's by default."""

from bibcomb._resolving.inheritance.schema import InheritanceRule, Schema


def _titles(parents: str, children: str, prefix: str) -> InheritanceRule:
    renamed = {name: prefix + name for name in ("title", "subtitle", "titleaddon")}
    dropped = dict.fromkeys(("shorttitle", "sorttitle", "indextitle", "indexsorttitle"))
    return InheritanceRule(parents, children, {**renamed, **dropped})


_IN_BOOK = "inbook bookinbook suppbook"
_IN_COLLECTION = "incollection inreference suppcollection"

SCHEMAS = {
    "bibtex": Schema(parents_first=False, empty_is_absent=False, parent_must_exist=True),
    "biblatex": Schema(
        rules=(
            InheritanceRule("mvbook book", _IN_BOOK, {"author": "author bookauthor"}),
            _titles("mvbook", f"book {_IN_BOOK}", "main"),
            _titles("mvcollection mvreference", f"collection reference {_IN_COLLECTION}", "main"),
            _titles("mvproceedings", "proceedings inproceedings", "main"),
            _titles("book", _IN_BOOK, "book"),
            _titles("collection reference", _IN_COLLECTION, "book"),
            _titles("proceedings", "inproceedings", "book"),
            _titles("periodical", "article suppperiodical", "journal"),
        ),
        never_copied="""
            crossref entryset entrysubtype execute ids label options presort related relatedoptions
            relatedstring relatedtype shorthand shorthandintro sortkey xdata xref""",
        aliases=True,
        merges_dates=True,
        ids=True,
        xdata=True,
    ),
}
