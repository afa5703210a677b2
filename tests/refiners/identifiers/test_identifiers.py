import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibcomb import ParseError
from bibcomb.refiners._identifiers.fields import identifiers_of, located_identifiers
from bibcomb.refiners._identifiers.grammar import FORMS, identifiers, sole_identifier
from bibcomb.refiners._identifiers.value import Identifier

SICI = "10.1002/(SICI)1521-3951(200001)217:1<131::AID-P131>3.0.CO;2-M"


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("doi", "{{10.1000/abc}}", "10.1000/abc"),
        ("doi", "https://doi.org/10.1000/abc", "10.1000/abc"),
        ("doi", "http://dx.doi.org/10.1000%2Fa%3Cb", "10.1000/a<b"),
        ("doi", "http://doi.acm.org/10.1145/1.2", "10.1145/1.2"),
        ("doi", "DOI: 10.1000/abc.", "10.1000/abc"),
        ("doi", r"\doi{10.1000/a\_1}", "10.1000/a_1"),
        ("doi", r"10.1000/a{\_}1", "10.1000/a_1"),
        ("doi", r"10.1000/a{\textunderscore}1", "10.1000/a_1"),
        ("doi", r"10.1000/a\textunderscore 1", "10.1000/a_1"),
        ("doi", "10.1109/{TIDE}.2010.1", "10.1109/TIDE.2010.1"),
        ("doi", r"10.1000/a\{_\}1\{\&\}2", "10.1000/a_1&2"),
        ("doi", SICI, SICI),
        ("doi", SICI.replace("<", r"$\less$").replace(">", r"{\textgreater}"), SICI),
        ("doi", SICI.replace("<", "&lt;").replace(">", r"\&gt;"), SICI),
        ("doi", "10.1890/1(2002)072{$[$}57:F{$]$}2.0.CO;2", "10.1890/1(2002)072[57:F]2.0.CO;2"),
        ("doi", "(doi:10.1000/a(1))", "10.1000/a(1)"),
        ("doi", "10.1000/a, 10.1000/b;10.1000/c 10.1000/A", "10.1000/a 10.1000/b 10.1000/c"),
        ("doi", "https://example.org/doi/10.1000/a.1/abstract", "10.1000/a.1"),
        ("doi", "https://example.org/doi/pdf/10.1000/a.1?x=2", "10.1000/a.1"),
        ("url", r"http://example.org/\~{}orla", "http://example.org/~orla"),
        ("url", r"http://example.org/$\sim$orla/a--b", "http://example.org/~orla/a--b"),
        ("url", r"\url{http://example.org/?a=1\&amp;b=2\#c}.", "http://example.org/?a=1&b=2#c"),
        ("url", r"\href{http://example.org}{Home}", "http://example.org"),
        ("url", r"{\tt www.example.org/~o}", "www.example.org/~o"),
        ("url", "http://example.org/?id={6F-8B}", "http://example.org/?id={6F-8B}"),
        ("url", "http://example.org/Tides of Ys.pdf", "http://example.org/Tides%20of%20Ys.pdf"),
        ("url", "http://example.org/a (read in May)", "http://example.org/a"),
        ("url", "http://example.org/Tide_(sea)", "http://example.org/Tide_(sea)"),
        ("url", r"http://a.example\nhttp://b.example", "http://a.example http://b.example"),
        (
            "url",
            "http://a.example/x http://b.example/y.pdf",
            "http://a.example/x http://b.example/y.pdf",
        ),
        ("url", '<a href="https://example.org/a">here</a>', "https://example.org/a"),
        ("arxiv", "2101.00001v2", "2101.00001v2"),
        ("arxiv", "arXiv:math.AG/0309136", "math.AG/0309136"),
        ("arxiv", "arXiv:9905181 [math.FA]", "math/9905181"),
        ("arxiv", "arXiv Astrophysics e-prints (astro-ph/0403044)", "astro-ph/0403044"),
        ("arxiv", "https://arxiv.org/pdf/1710.04469.pdf", "1710.04469"),
        ("arxiv", "https://doi.org/10.48550/ARXIV.2205.06068", "2205.06068"),
        ("isbn", "ISBN-13: 978--0--306--40615--7", "978-0-306-40615-7"),
        ("isbn", "0 7204 2063 6", "0-7204-2063-6"),
        ("isbn", r"080442957x (hbk)$\backslash$r0521636450 (pbk)", "080442957X 0521636450"),
        ("isbn", "978-0-306-40615-7; 0-306-40615-2", "978-0-306-40615-7"),
        ("issn", "03178471, 1050-124x (online)", "0317-8471 1050-124X"),
    ],
)
def test_identifiers_are_read_as_exporters_write_them(kind, text, expected):
    assert identifiers(text, kind) == tuple(Identifier(kind, each) for each in expected.split())


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("doi", "110.1000/abc"),
        ("doi", "10.1/abc"),
        ("url", "<Go to ISI>://WOS:0003"),
        ("arxiv", "2113.00001"),
        ("isbn", "1932-7447 1932-7455"),
        ("isbn", "978-0-306-40615"),
        ("issn", "978-0-306-40615-7"),
    ],
)
def test_a_value_without_an_identifier_is_an_error(kind, text):
    with pytest.raises(ParseError, match="bad-identifier"):
        identifiers(text, kind)


@pytest.mark.parametrize("kind", FORMS)
def test_the_example_in_each_hint_is_valid(kind):
    (found,) = identifiers(FORMS[kind].example, kind)
    assert found.is_valid
    assert str(found) == FORMS[kind].example


def test_an_unknown_kind_lists_the_known_ones():
    with pytest.raises(ValueError, match="doi, url, arxiv, isbn, issn"):
        identifiers_of({}, "pmid")


@pytest.mark.parametrize(
    ("kind", "valid"), [("isbn", "9780306406157"), ("isbn", "080442957X"), ("issn", "1050124X")]
)
def test_any_one_wrong_digit_is_noticed(kind, valid):
    assert Identifier(kind, valid).is_valid
    for place, right in enumerate(valid):
        for wrong in "0123456789".replace(right, ""):
            assert not Identifier(kind, valid[:place] + wrong + valid[place + 1 :]).is_valid


@pytest.mark.parametrize(
    ("kind", "value", "canonical", "url"),
    [
        ("doi", "10.1000/A<1>#", "10.1000/a<1>#", "https://doi.org/10.1000/A%3C1%3E%23"),
        (
            "arxiv",
            "solv-int/9901001v2",
            "solv-int/9901001",
            "https://arxiv.org/abs/solv-int/9901001v2",
        ),
        ("url", "www.Example.org/A/", "example.org/A", "http://www.Example.org/A/"),
        ("isbn", "0-306-40615-2", "9780306406157", None),
    ],
)
def test_canonical_spelling_and_address(kind, value, canonical, url):
    assert (Identifier(kind, value).canonical, Identifier(kind, value).url) == (canonical, url)


@pytest.mark.parametrize(
    ("kind", "fields", "expected"),
    [
        ("arxiv", {"journal": "arXiv preprint arXiv:1605.05180"}, "journal=1605.05180"),
        ("arxiv", {"journal": "CoRR", "volume": "abs/1405.2986"}, "volume=1405.2986"),
        ("arxiv", {"eprint": "0011500", "primaryclass": "astro-ph"}, "eprint=astro-ph/0011500"),
        ("arxiv", {"eprint": "1405.2986", "archiveprefix": "arXiv"}, "eprint=1405.2986"),
        ("arxiv", {"eprint": "1405.2986", "eprinttype": "hdl"}, ""),
        ("arxiv", {"pages": "1405.2986"}, ""),
        ("doi", {"url": "https://doi.org/10.1000/a"}, "url=10.1000/a"),
        ("doi", {"note": "DOI: 10.1000/a"}, "note=10.1000/a"),
        ("doi", {"note": "Erratum in doi:10.1000/a"}, ""),
        (
            "url",
            {"howpublished": r"Kelp Lab, \url{http://a.example}"},
            "howpublished=http://a.example",
        ),
        ("url", {"note": r"[Online]. Available: \url{http://a.example}"}, "note=http://a.example"),
        ("issn", {"isbn": "0317-8471 (Print)"}, "isbn=0317-8471"),
        ("issn", {"isbn": "0317-8472"}, ""),
    ],
)
def test_identifiers_are_found_where_exporters_put_them(kind, fields, expected):
    assert " ".join(f"{n}={found}" for n, found in located_identifiers(fields, kind)) == expected


def test_a_sole_identifier_has_nothing_beside_it():
    assert sole_identifier(r"\url{https://doi.org/10.1000/a}", "doi") == Identifier(
        "doi", "10.1000/a"
    )
    assert sole_identifier("10.1000/a (erratum)", "doi") is None


PIECES = [*"{}\\$ .,;()<>/-X0", "10.1000", "http://", "doi", "arXiv:", "2101.00001", "\\url", "978"]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join), st.sampled_from([*FORMS]))
def test_any_text_gives_identifiers_or_a_parse_error(text, kind):
    try:
        found = identifiers(text, kind)
    except ParseError:
        return
    assert all(each.canonical is not None and " " not in each.value for each in found)
