import datetime
import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb import csl_to_bib
from bibcomb._exports.csl.model import ENTRY_TYPES, SUBTYPES, VARIABLE_NAMED
from tests.oracles import real_biber, real_bibtex


def records(*items):
    return bibcomb.parse(csl_to_bib(items), "biber").resolve().records


def fields_of(**variables):
    item = {name.replace("_", "-"): value for name, value in variables.items()}
    return dict(records({"id": "k", "type": "book", **item})[0])


def test_an_ordinary_item():
    item = {
        "id": "gogh",
        "type": "article-journal",
        "author": [{"family": "Gogh", "given": "V.", "non-dropping-particle": "van"}],
        "title": "<i>Iris</i> DNA & 5%",
        "container-title": "Oak",
        "issued": {"date-parts": [["1888", "5"]]},
        "issue": 2,
        "page": "3-9",
        "DOI": "10.1/a_b",
    }
    assert csl_to_bib({"gogh": item}).splitlines() == [
        "@article{gogh,",
        "  author = {van Gogh, V.},",
        r"  title = {\textit{Iris} {DNA} \& 5\%},",
        "  journal = {Oak},",
        "  year = {1888},",
        "  month = may,",
        "  number = {2},",
        "  pages = {3--9},",
        "  doi = {10.1/a_b},",
        "  options = {useprefix=true},",
        "}",
    ]


def test_keys_are_legal_and_unique_and_the_id_is_kept():
    url = "http://zotero.org/users/1/items/A_B"
    work = {"author": [{"family": "Müller"}], "issued": {"date-parts": [[2001]]}}
    items = [
        {"id": url, **work},
        {"id": "muller2001"},
        {"id": "Muller2001"},
        {"id": "a b", "citation-key": "oak"},
        {"id": 0},
        {},
    ]
    assert [(record.key, record.text("csl-id")) for record in records(*items)] == [
        ("muller2001-2", url),
        ("muller2001", ""),
        ("Muller2001-3", "Muller2001"),
        ("oak", "a b"),
        ("item", "0"),
        ("item-2", ""),
    ]


@pytest.mark.parametrize(
    ("variables", "fields"),
    [
        ({"PMID": 5, "dimensions": "A4"}, {"pmid": "5", "dimensions": "A4"}),
        ({"composer": [{"family": "Oak", "given": "A"}]}, {"composer": "Oak, A"}),
        ({"submitted": {"date-parts": [[2001, 2]]}}, {"submitted": "2001-02"}),
        ({"crossref": "gone", "9 = {": "x"}, {"csl-crossref": "gone", "csl-9-": "x"}),
        ({"note": "a", "Note": "b"}, {"note": "a", "csl-note": "b"}),
        ({"custom": {"mood": ["a", "b"]}}, {"mood": "a, b"}),
        ({"type": "poem"}, {"entrysubtype": "poem"}),
        ({"issued": {"literal": "in press"}}, {"year": "in press"}),
        ({"issued": {"raw": "May 2001"}}, {"year": "2001", "month": "5"}),
        ({"issued": {"date-parts": [[2001, 2, 30]]}}, {"year": "2001-2-30"}),
        ({"issued": {"date-parts": [[2001, 14]]}}, {"year": "2001", "date": "2001-22"}),
        (
            {"issued": {"date-parts": [[2001]], "season": "Monsoon"}},
            {"year": "2001", "issued": "Monsoon 2001"},
        ),
        ({"issued": {"date-parts": [[]]}, "note": None}, {}),
        ({"accessed": {"date-parts": [[12000]], "season": 1}}, {"accessed": "Spring 12000"}),
        ({"author": [{"family": "Oak III", "given": "A"}]}, {"author": "{Oak III}, A"}),
        ({"author": [{"family": "Oak", "given": "A-"}]}, {"author": "Oak, A{-}"}),
        ({"accessed": {"literal": "lately"}}, {"accessed": "lately"}),
        ({"publisher": "Oak and Elm; Ash"}, {"publisher": "Oak {and} Elm and Ash"}),
        ({"page": "B-3–B-9, 4 - 5"}, {"pages": "B-3--B-9, 4--5"}),
        ({"URL": "x.org/}{\\"}, {"url": "x.org/%7D%7B%5C"}),
        ({"note": "<i>a <b>b</b>"}, {"note": r"{$<$}{}i{$>$}a \textbf{b}"}),
    ],
)
def test_nothing_is_dropped(variables, fields):
    assert fields_of(**variables) == fields


def test_a_name_with_more_than_its_parts_is_also_kept_whole():
    (record,) = records({"id": "k", "author": [{"family": "Oak", "ORCID": "0-1"}]})
    assert record["author"] == "Oak"
    assert record.text("csl-author-json") == '[{"family": "Oak", "ORCID": "0-1"}]'


def test_what_is_not_an_item_is_refused():
    with pytest.raises(TypeError, match="one is a str"):
        csl_to_bib("refs.json")


def joined(pieces, **sizes):
    return st.lists(st.sampled_from(pieces), **sizes).map("".join)


TRICKY = [*"{}\\,;=~%&#$\"@'-. ", " and ", "others", "family=", "xdata=a-b", "Jr.", "et al."]
words = joined([*TRICKY, "Oak", "Oak", " Elm", " van ", "Émile", "李", "A"], min_size=1, max_size=4)
words = words.map(lambda text: " ".join(text.split())).filter(bool)
prefixes = st.sampled_from(["van", "de la", "d'", "v."])


def people_of(texts):
    parts = {
        "family": texts,
        "given": texts,
        "suffix": st.sampled_from(["Jr.", "III", "3rd"]),
        "dropping-particle": prefixes,
        "non-dropping-particle": prefixes | st.sampled_from(["La", "'t", "al-", "Van der"]),
    }
    persons = st.fixed_dictionaries({}, optional=parts)
    persons = persons.filter(lambda name: "family" in name or name.keys() == {"given"})
    return st.lists(persons | st.fixed_dictionaries({"literal": texts}), min_size=1, max_size=3)


years = st.integers(-3000, 9999).filter(bool).map(lambda year: [year])
days = st.dates(datetime.date(1, 1, 1)).map(lambda day: [day.year, day.month, day.day])
points = years | days | days.map(lambda day: day[:2])
seasons = st.tuples(years, st.integers(21, 24)).map(lambda pair: [*pair[0], pair[1]])
circa = {"circa": st.just(True)}
dates = st.one_of(
    st.fixed_dictionaries({"date-parts": st.tuples(points).map(list)}, optional=circa),
    st.fixed_dictionaries(
        {"date-parts": st.tuples(points | seasons, points | seasons | st.just([0])).map(list)},
        optional=circa,
    ),
    st.fixed_dictionaries(
        {"date-parts": st.tuples(years).map(list), "season": st.sampled_from([1, 2, 3, 4, "Q3"])},
        optional=circa,
    ),
    st.fixed_dictionaries({"literal": st.sampled_from(["in press", "n.d.", "../2001"])}),
)


def items_with(people):
    texts = ["title", "container-title", "number", "collection-title", "issue"]
    return st.fixed_dictionaries(
        {"id": st.just("k"), "type": st.sampled_from([*ENTRY_TYPES, *SUBTYPES])},
        optional={
            **dict.fromkeys(["author", "editor", "director"], people),
            **dict.fromkeys(["issued", "accessed", "original-date", "submitted"], dates),
            **dict.fromkeys(texts, words),
        },
    )


sound_items = items_with(people_of(words))
# The lenient dialect guesses at odd names, such as "et al." in braces, so it gets likely ones.
LIKELY = ["Oak", "Ada B.", "Émile", "Ørsted-Elm", "Oak and Elm", "Oak, Inc.", "O'Neil"]
likely_items = items_with(
    people_of(st.sampled_from(LIKELY)).map(
        lambda people: [name if len(name) == 1 else {"given": "Ada", **name} for name in people]
    )
)


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])
@given(data=st.data())
def test_a_round_trip_keeps_types_names_and_dates(dialect, data):
    item = data.draw(likely_items if dialect == "lenient" else sound_items)
    doc = bibcomb.parse(csl_to_bib([item]), dialect)
    (back,) = bibcomb.export(doc, "csl-json")
    back.pop("custom", None)
    assert back == item
    assert doc.diagnostics == ()


MARKUP = ["<i>", "</i>", '<span class="nocase">', "</span>", "\\char123", "\n@book{x,", "\ud800"]
any_text = st.text(max_size=6) | joined([*TRICKY, *MARKUP, *"\0\r\t\uffff\u0301a"], max_size=6)
PARTS = ["family", "given", "suffix", "literal", "raw", "date-parts", "season", "circa", "file"]
any_value = st.recursive(
    any_text | st.none() | st.booleans() | st.integers(-1, 45) | st.floats(),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(PARTS),
            inner,
            max_size=3,
        )
    ),
    max_leaves=6,
)
MEANINGFUL = ["id", "type", "custom", "crossref", "xdata", "ids", "options", "date", "month"]
any_names = st.sampled_from([*VARIABLE_NAMED.values(), *MEANINGFUL * 3]) | any_text
any_items = st.dictionaries(any_names, any_value, max_size=8)


@given(st.lists(any_items, max_size=3))
def test_no_text_breaks_out_of_its_field(items):
    text = csl_to_bib(items).encode()
    assert all(re.fullmatch(rb"@\w+\{.+,|  [\w-]+ = .+,|\}|", line) for line in text.splitlines())
    for dialect in ("bibtex", "biber"):
        bib = bibcomb.parse(text, dialect).resolve()
        assert (len(bib), bib.diagnostics) == (len(items), ())


@pytest.mark.slow
@pytest.mark.needs("bibtex", "biber")
def test_the_real_tools_accept_every_entry():
    items = []

    @settings(max_examples=min(settings().max_examples, 1000))
    @given(sound_items | any_items)
    def collect(item):
        items.append(item)

    collect()
    text = csl_to_bib(items)
    keys = [entry.key for entry in bibcomb.parse(text, "bibtex").entries]
    bibtex, biber = real_bibtex.read(text), real_biber.run(text)
    assert bibtex["ok"]
    assert [entry["key"] for entry in bibtex["entries"]] == keys
    assert biber.status == 0, biber.log
    written = re.findall(r"\\entry\{(.*?)\}", unicodedata.normalize("NFC", biber.bbl))
    assert written == keys
    assert len(keys) == len(items)


@pytest.mark.parametrize("read", [bibcomb.loads, bibcomb.parse])
def test_records_are_not_taken_for_csl_items(read):
    with pytest.raises(TypeError, match="expected CSL-JSON items"):
        bibcomb.csl_to_bib(read("@book{k, title = {T}}"))
