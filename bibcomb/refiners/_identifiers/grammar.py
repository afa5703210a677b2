"""The grammars of the five identifiers, over text that is free of TeX escapes."""

from collections.abc import Callable, Iterable
from functools import cache
from string import ascii_letters, ascii_lowercase
from typing import NamedTuple
from urllib.parse import unquote

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import (
    DIGITS,
    Rule,
    absent,
    ahead,
    alt,
    any_char,
    char_in,
    chars_except,
    chars_in,
    digits,
    eof,
    finder,
    keyword,
    refusal,
    seq,
    string,
    text_until,
)
from bibcomb.refiners._identifiers.escapes import unescaped
from bibcomb.refiners._identifiers.value import Identifier, IdentifierKind

BAD_IDENTIFIER = Problem("bad-identifier", "$value holds no $name", 'write it as in "$example"')

ALPHANUMERIC = ascii_letters + DIGITS
digit = char_in(DIGITS)
word_end = absent(char_in(ALPHANUMERIC))
punctuation = chars_in(" ~:.,;()[]<>", least=0)


def label(*words: str) -> Rule[object]:
    return seq(keyword(*words), punctuation)


# An address or a DOI runs to the next blank, less the punctuation of the sentence around it.
scheme = seq(keyword("https", "http", "ftps", "ftp", "sftp", "git", "svn"), "://")
closing = seq(chars_in(".,;)]>", least=0), alt(" ", '"', eof))
next_in_list = seq(char_in(",;"), scheme | seq("10.", digit.times(4, 9), "/"))
bracketed = alt(*(seq(o, chars_except(f' "{o}{c}', least=0), c) for o, c in ("()", "[]", "<>")))
tail = alt(
    chars_except(' ".,;()[]<>'),
    bracketed,
    seq(absent(closing | next_in_list), chars_in(".,;)]>") | char_in("([<")),
).at_least(1)

# URL. A blank is part of it only in the name of a file, as in `/papers/Tides and kelp.pdf`.
address_start = scheme | seq(keyword("www"), digit.optional(), ".")
extension = seq(".", keyword("pdf", "html", "htm", "docx", "doc", "ps", "txt"), ahead(closing))
rest_of_file_name = seq(
    seq(" ", absent(address_start), text_until(extension | " ")).times(1, 20), extension
)
host = chars_except(' "/,;()[]<>')
address = alt(
    seq(address_start, host, "/", text_until(extension | " "), rest_of_file_name),
    seq(address_start, tail),
).text()
url = address.map(lambda written: written.replace(" ", "%20"))
url_label = label("[online]", "online", "available", "retrieved", "url", "at", "from").at_most(5)

# DOI: `10.1000/abc`, also behind a resolver's address or a publisher's `/doi/`.
doi_prefix = seq("10.", digit.times(4, 9), seq(".", digits).many())
bare_doi = seq(doi_prefix, "/", tail).text()
slash = keyword("/", "%2F")
resolver = seq(
    scheme.optional(),
    keyword("dx.", "www.").optional(),
    keyword("doi."),
    chars_in(ALPHANUMERIC + ".-"),
    chars_in("/"),
    label("doi").optional(),
)
# After a label or a resolver any prefix will do, even the bare `10` of a shortDOI.
any_prefix = seq("10", seq(".", digits).many())
resolved_doi = resolver.times(1, 2) >> seq(any_prefix, slash, tail).text().map(unquote)
labelled_doi = label("doi").times(1, 2) >> (resolved_doi | seq(any_prefix, "/", tail).text())
view = seq("/", keyword("abstract", "abs", "full", "epdf", "pdf"), ahead(closing | char_in("/?")))
publisher = seq(scheme, host, keyword("/doi", "/article", "/chapter"), view.optional(), "/")
suffix = text_until(view | closing | char_in("?#"), step=chars_in(".,;)]>"))
publishers_doi = publisher >> seq(doi_prefix, slash, suffix).text().map(unquote) << tail.optional()
doi = alt(resolved_doi, labelled_doi, label("doi").at_most(2) >> publishers_doi, bare_doi)

# arXiv: `0704.0001v2` since April 2007, and `hep-th/9901001` before.
year_and_month = seq(digit, digit, seq("0", char_in("123456789")) | seq("1", char_in("012")))
version = seq("v", digits).optional()
archive = chars_in(ascii_lowercase + "-")
old_number = seq(year_and_month, digit.times(3), version, word_end).text()
new_id = seq(year_and_month, ".", digit.times(4, 5), version, word_end).text()
old_id = seq(archive, seq(".", chars_in(ascii_letters + "-")).optional(), "/", old_number).text()
number_then_archive = seq(old_number << " [", archive << chars_except("]", least=0) << "]")
bare_arxiv = alt(new_id, old_id, number_then_archive.combine(lambda n, name: f"{name}/{n}"))
arxiv_site = seq(
    scheme.optional(),
    keyword("www.", "export.").optional(),
    keyword("arxiv.org/", "xxx.lanl.gov/"),
    keyword("abs/", "pdf/", "html/", "ps/"),
)
arxiv_doi = seq(resolver.optional(), keyword("10.48550/arxiv."))
filler = seq(absent(bare_arxiv | "abs/"), chars_in(ascii_letters + "-"), punctuation)
arxiv_label = seq(label("arxiv.org", "arxiv"), filler.at_most(4))  # "arXiv preprint arXiv:"
labelled_arxiv = alt(arxiv_site, arxiv_doi, seq(arxiv_label, string("abs/").optional()), "abs/")
arxiv = labelled_arxiv >> bare_arxiv << string(".pdf").optional()

# ISBN and ISSN: digits in groups, of which the last may be an `X`.
hyphen = chars_in("-‐‑‒–—−")
check_character = char_in(DIGITS + "Xx")
number_end = seq(word_end, absent(seq(hyphen, digit)))


def isbn_grouped_by(gap: Rule[str]) -> Rule[str]:
    grouped = seq(digit, gap.optional())
    long = seq(alt("978", "979"), (hyphen | gap).optional(), grouped.times(9), digit)
    return seq(long | seq(grouped.times(9), check_character), number_end).text()


def _with_hyphens(written: str) -> str:
    return "-".join("".join(c if c.isalnum() else " " for c in written.upper()).split())


number_label = seq(keyword("-10", "-13", "10:", "13:", "-L").optional(), punctuation)
isbn_label = seq(keyword("isbn", "e-isbn", "eisbn"), number_label)
bare_isbn = (isbn_grouped_by(hyphen) | isbn_grouped_by(string(" "))).map(_with_hyphens)
issn_label = seq(keyword("issn", "e-issn", "eissn"), number_label)
issn_halves = seq(
    digit.times(4).text() << (hyphen | " ").optional(), seq(digit.times(3), check_character).text()
)
bare_issn = (issn_halves << number_end).map(lambda halves: "-".join(halves).upper())


class Forms(NamedTuple):
    """How one kind of identifier is written."""

    name: str
    example: str
    recognisable: Rule[str]  # in any field, by its label or its shape
    bare: Rule[str]  # only in a field that is meant for it


FORMS: dict[str, Forms] = {
    "doi": Forms("DOI", "10.1000/182", url_label >> doi, bare_doi),
    "url": Forms("URL", "https://example.org/page", url_label >> url, url),
    "arxiv": Forms("arXiv id", "2101.00001", url_label >> arxiv, bare_arxiv),
    "isbn": Forms("ISBN", "978-0-306-40615-7", isbn_label >> bare_isbn, bare_isbn),
    "issn": Forms("ISSN", "0317-8471", issn_label >> bare_issn, bare_issn),
}

# What is no identifier is passed over a word at a time, so that none is found inside another.
other_word = seq(any_char, chars_except(' ~,;:([<"', least=0)).text()
separator = chars_in(' ~,;:([<"')


def forms_of(kind: str) -> Forms:
    if kind not in FORMS:
        raise ValueError(f"unknown kind of identifier {kind!r}: choose from {', '.join(FORMS)}")
    return FORMS[kind]


@cache
def _searcher(kind: str, bare: bool) -> Callable[[str], list[str]]:
    forms = FORMS[kind]
    identifier = forms.bare | forms.recognisable if bare else forms.recognisable
    among_words = alt(ahead(identifier) >> identifier, (separator | other_word).result("")).many()
    occurrences = finder(identifier)  # one pattern call, which settles most values

    def search(text: str) -> list[str]:
        if not (found := occurrences(text)):
            return []
        if found == [text]:
            return [identifier(text, 0).value]
        return [value for value in among_words.read(text) if value]

    return search


_ALONE = {k: (f.recognisable | f.bare) << punctuation << eof for k, f in FORMS.items()}


def distinct(identifiers: Iterable[Identifier]) -> tuple[Identifier, ...]:
    """The first spelling of each identifier."""
    first: dict[str, Identifier] = {}
    for identifier in identifiers:
        first.setdefault(identifier.canonical, identifier)
    return tuple(first.values())


def find_identifiers(text: str, kind: IdentifierKind, bare: bool = True) -> list[Identifier]:
    """Each identifier of this kind in the value. Without `bare`, a number needs its label."""
    return [Identifier(kind, value) for value in _searcher(kind, bare)(unescaped(text))]


def leading_identifier(text: str, kind: IdentifierKind) -> Identifier | None:
    """The identifier that the value starts with, after at most a label such as "URL:"."""
    found = FORMS[kind].recognisable(unescaped(text), 0)
    return Identifier(kind, found.value) if found.status else None


def sole_identifier(text: str, kind: IdentifierKind) -> Identifier | None:
    """The identifier, if the value holds just that one: nothing is lost by replacing it."""
    found = _ALONE[kind](unescaped(text), 0)
    return Identifier(kind, found.value) if found.status else None


def identifiers(text: str, kind: IdentifierKind) -> tuple[Identifier, ...]:
    """The refiner: the identifiers in a field that is meant for this kind."""
    forms = forms_of(kind)
    found = distinct(find_identifiers(text, kind))
    if text.strip() and not found:
        raise refusal(BAD_IDENTIFIER, text, name=forms.name, example=forms.example)
    return found
