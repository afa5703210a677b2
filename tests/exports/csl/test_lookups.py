import json

import pytest

import bibcomb

ARTICLE = {
    "indexed": {"date-parts": [[2024, 1, 2]], "timestamp": 1704153600000},
    "reference-count": 1,
    "publisher": "Harbour &amp; Sons",
    "issue": "3",
    "license": [{"URL": "https://example.org/licence"}],
    "DOI": "10.5555/tide.1",
    "type": "journal-article",
    "page": "1-9",
    "source": "Crossref",
    "title": ["Growth of <i>Ulva</i> in <scp>Norway</scp>"],
    "subtitle": ["A review"],
    "short-title": [],
    "author": [
        {"given": "Orla", "family": "Venn", "sequence": "first", "affiliation": []},
        {"name": "Kelp Consortium", "sequence": "additional", "affiliation": []},
    ],
    "reference": [{"key": "a", "unstructured": "Ashby 1990"}],
    "container-title": ["Marine Letters"],
    "short-container-title": ["Mar. Lett."],
    "abstract": "<jats:title>Aim</jats:title><jats:p>CO<jats:sub>2</jats:sub> use.</jats:p>",
    "issued": {"date-parts": [[None]]},
    "published-print": {"date-parts": [[2011, 3]]},
    "article-number": "e7",
    "ISSN": ["0317-8471", "2049-3630"],
}


def record_of(**item):
    item = {name.replace("_", "-"): value for name, value in item.items()}
    return bibcomb.parse(bibcomb.csl_to_bib([item])).resolve().records[0]


def test_an_answer_of_crossref():
    assert bibcomb.csl_to_bib(ARTICLE).splitlines() == [
        "@article{venn2011,",
        "  author = {Venn, Orla and {Kelp Consortium}},",
        r"  title = {Growth of \textit{Ulva} in \textsc{Norway}: A review},",
        "  journal = {Marine Letters},",
        "  year = {2011},",
        "  month = mar,",
        "  number = {3},",
        "  eid = {e7},",
        "  pages = {1--9},",
        r"  publisher = {Harbour \& Sons},",
        "  shortjournal = {Mar. Lett.},",
        "  doi = {10.5555/tide.1},",
        r"  abstract = {Aim CO\textsubscript{2} use.},",
        "  issn = {0317-8471, 2049-3630},",
        "}",
    ]


@pytest.mark.parametrize(
    "content",
    [
        ARTICLE,
        [ARTICLE],
        {"status": "ok", "message-type": "work", "message": ARTICLE},
        {"status": "ok", "message-type": "work-list", "message": {"items": [ARTICLE]}},
    ],
)
def test_a_file_from_a_lookup_needs_no_id(content, tmp_path):
    (tmp_path / "doi.json").write_text(json.dumps(content))
    assert bibcomb.read_csl(tmp_path / "doi.json") == {"10.5555/tide.1": ARTICLE}


def test_an_event_a_series_and_a_university():
    event = {"name": "Tide Days", "location": "Oslo", "start": {"date-parts": [[2011, 3, 4]]}}
    paper = record_of(type="proceedings-article", event=event, container_title=["Notes", "Tides"])
    assert (paper.type, dict(paper)) == (
        "inproceedings",
        {"booktitle": "Tides", "series": "Notes"}
        | {"eventtitle": "Tide Days", "venue": "Oslo", "eventdate": "2011-03-04"},
    )
    thesis = record_of(type="dissertation", institution=[{"name": "Ely"}], degree=["MSc"])
    assert (thesis.type, dict(thesis)) == ("thesis", {"school": "Ely", "type": "MSc"})


def test_an_item_from_elsewhere_keeps_what_a_registry_would_add():
    record = record_of(type="book", source="Crossref", license="CC0", title="A &amp; B")
    assert [record.text(name) for name in ("source", "license", "title")] == [
        "Crossref",
        "CC0",
        "A &amp; B",
    ]


@pytest.mark.parametrize(
    ("title", "tex"),
    [
        ("Kelp of the coast of Norway", "Kelp of the coast of {Norway}"),
        ("Kelp of the Coast of Norway", "Kelp of the Coast of Norway"),
        ("Tides between Norway and the UK", "Tides between Norway and the {UK}"),
        ("Kelp: A study of Île-de-Ré", "Kelp: A study of {Île}-de-{Ré}"),
        ("“Slack” water and pH. Part II", "“Slack” water and {pH}. {Part} {II}"),
        ("<i>Ulva</i> beds of Maine", r"\textit{Ulva} beds of {Maine}"),
    ],
)
def test_capitals(title, tex):
    assert record_of(type="book", title=title)["title"] == tex


@pytest.mark.parametrize(
    ("tag", "name"),
    [
        ("fr-FR", "french"),
        ("de_AT", "naustrian"),
        ("en-us", "american"),
        ("zh-Hans-CN", "chinese"),
        ("pt-BR", "brazilian"),
        ("eng", "english"),
    ],
)
def test_a_language_tag_gets_babels_name_and_comes_back(tag, name):
    doc = bibcomb.parse(bibcomb.csl_to_bib([{"id": "k", "type": "book", "language": tag}]))
    assert doc.resolve()["k"]["langid"] == name
    assert bibcomb.export(doc, "csl-json") == [{"id": "k", "type": "book", "language": tag}]


@pytest.mark.parametrize(
    ("variables", "line"),
    [
        ({"type": "journal-article", "journal-issue": {"issue": "3"}}, "number = {3}"),
        ({"type": "book", "language": "cy-GB"}, "langid = {welsh}"),
        ({"type": "book", "language": "en-NZ"}, "langid = {newzealand}"),
    ],
)
def test_rarer_variables_find_their_fields(variables, line):
    assert line in bibcomb.csl_to_bib([{"id": "k", **variables}])
