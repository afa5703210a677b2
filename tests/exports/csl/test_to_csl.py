import json
import subprocess
from pathlib import Path

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb._exports.csl.model import DATE_VARIABLES, NAME_VARIABLES, VARIABLE_NAMED
from bibcomb.refiners import Refiners
from tests.exports.csl import schema
from tests.real_tools import texlive_file


def item_of(fields, entry_type="book", dialect="biber"):
    (item,) = bibcomb.export(bibcomb.parse(f"@{entry_type}{{k, {fields}}}", dialect), "csl-json")
    schema.assert_valid(item)
    return item


def variables(fields, entry_type="book", dialect="biber"):
    item = item_of(fields, entry_type, dialect)
    return {name: value for name, value in item.items() if name not in ("id", "type")}


@pytest.mark.parametrize(
    ("entry_type", "fields", "kind"),
    [
        ("article", "", "article-journal"),
        ("article", "entrysubtype = {magazine}", "article-magazine"),
        ("book", "entrysubtype = {magazine}", "book"),
        ("conference", "", "paper-conference"),
        ("www", "entrysubtype = {post-weblog}", "post-weblog"),
        ("unpublished", "", "manuscript"),
        ("unpublished", "eventtitle = {Oak Day}", "speech"),
        ("webpage", "", "webpage"),
        ("preprint", "entrysubtype = {x}", "article"),
        ("recipe", "", "document"),
    ],
)
def test_types(entry_type, fields, kind):
    assert item_of(fields, entry_type)["type"] == kind


GOGH = {"family": "Gogh", "given": "V."}


@pytest.mark.parametrize(
    ("fields", "names"),
    [
        ("author = {V. van Gogh}", [GOGH | {"dropping-particle": "van"}]),
        (
            "author = {V. van Gogh}, options = {useprefix}",
            [GOGH | {"non-dropping-particle": "van"}],
        ),
        (
            "author = {V. van Gogh}, options = {useprefix = false}",
            [GOGH | {"dropping-particle": "van"}],
        ),
        (
            "author = {family=Gogh, given=V., prefix=van, useprefix=true}",
            [GOGH | {"non-dropping-particle": "van"}],
        ),
        ("author = {useprefix=true and V. van Gogh}", [GOGH | {"non-dropping-particle": "van"}]),
        ("author = {Gogh, Jr., V. and others}", [GOGH | {"suffix": "Jr."}, {"literal": "others"}]),
        (r"author = {{Oak \& Elm} and S{\"a}l}", [{"literal": "Oak & Elm"}, {"family": "Säl"}]),
    ],
)
def test_names(fields, names):
    assert item_of(fields)["author"] == names


@pytest.mark.parametrize(
    ("fields", "issued"),
    [
        ("year = 2001, month = feb", {"date-parts": [[2001, 2]]}),
        ("date = {2001-02-03}, year = 2001, month = 2", {"date-parts": [[2001, 2, 3]]}),
        ("date = {2001/2003-04}", {"date-parts": [[2001], [2003, 4]]}),
        ("date = {2001/}", {"date-parts": [[2001], [0]]}),
        ("date = {../2001}", {"literal": "../2001"}),
        ("date = {199X}", {"date-parts": [[1990], [1999]]}),
        ("date = {2001-23}", {"date-parts": [[2001]], "season": 3}),
        ("date = {2001-30}", {"date-parts": [[2001]], "season": 2}),
        ("date = {2001-34}", {"date-parts": [[2001]], "season": "Q2"}),
        ("date = {2001-24/2002-21}", {"date-parts": [[2001, 24], [2002, 21]]}),
        ("date = {-0043~}", {"date-parts": [[-44]], "circa": True}),
        ("date = {0000?}", {"date-parts": [[-1]], "circa": True}),
        ("date = {2001-02-30}", {"literal": "2001-02-30"}),
        ("year = {in press}", {"literal": "in press"}),
    ],
)
def test_dates(fields, issued):
    assert variables(fields) == {"issued": issued}


@pytest.mark.parametrize(
    ("fields", "custom"),
    [
        ("year = 2001, month = {Whitsun}", {"month": "Whitsun"}),
        ("date = {2001}, year = 1999", {"year": "1999"}),
        ("month = 2", {"month": "2"}),
        ("address = {Ely}, location = {Rye}", {"address": "Ely"}),
        (r"mood = {s{\"u}r}, file = {a\_b}", {"mood": "sür", "file": r"a\_b"}),
        ("holder = {Ada Oak}", {"holder": [{"family": "Oak", "given": "Ada"}]}),
        ("editor = {Oak}, editortype = {compiler}", {"editortype": "compiler"}),
    ],
)
def test_what_has_no_variable_goes_into_custom(fields, custom):
    assert item_of(fields)["custom"] == custom


@pytest.mark.parametrize(
    ("entry_type", "fields", "expected"),
    [
        ("book", "pages = {1--3, 7}", {"page": "1-3, 7"}),
        ("book", "pages = {B-3--B-9}", {"page": "B-3–B-9"}),
        ("book", "pages = {-29}", {"page": "-29"}),
        ("book", "title = {Why?}, subtitle = {{DNA}}", {"title": "Why? DNA"}),
        ("book", "title = {A}, maintitle = {B}", {"title": "B", "volume-title": "A"}),
        ("book", "series = {S}, number = 2", {"collection-title": "S", "collection-number": "2"}),
        ("book", "publisher = {Oak and {Elm and Ash}}", {"publisher": "Oak; Elm and Ash"}),
        ("book", "editora = {Oak}, editoratype = {composer}", {"composer": [{"family": "Oak"}]}),
        ("article", "journal = {J}, number = 2", {"container-title": "J", "issue": "2"}),
        ("phdthesis", "school = {Ely}", {"publisher": "Ely", "genre": "PhD thesis"}),
        ("misc", r"url = {x.org/~a--b\_c}", {"URL": "x.org/~a--b_c"}),
        ("misc", r"howpublished = {\url{x.org/~a}}", {"URL": "x.org/~a"}),
        ("misc", "pmid = 5, langid = {british}", {"PMID": "5", "language": "en-GB"}),
    ],
)
def test_other_fields(entry_type, fields, expected):
    assert variables(fields, entry_type) == expected


LEE = [{"family": "Lee"}]
DOI = {"DOI": "10.1000/a_1"}
URL = {"URL": "https://a.org/b"}
IN_2011 = {"issued": {"date-parts": [[2011]]}}


@pytest.mark.parametrize(
    ("entry_type", "fields", "expected"),
    [
        ("book", "publisher = {Harbour and Sons}", {"publisher": "Harbour and Sons"}),
        ("manual", "organization = {Oak and Elm}", {"publisher": "Oak and Elm"}),
        ("book", "publisher = {{Oak} and {Elm}}", {"publisher": "Oak; Elm"}),
        ("book", "publisher = {Oak {and} Elm and Ash}", {"publisher": "Oak and Elm; Ash"}),
        ("book", "address = {Oslo and Bergen}", {"publisher-place": "Oslo; Bergen"}),
        ("book", "title = {Tides}, booktitle = {{T}IDES}", {"title": "Tides"}),
        (
            "book",
            "title = {Tides}, booktitle = {Tides: Notes}",
            {"title": "Tides", "custom": {"booktitle": "Tides: Notes"}},
        ),
        ("phdthesis", "title = {A}, booktitle = {A}", {"title": "A", "genre": "PhD thesis"}),
        ("book", "title = {Tides}, journal = {Tides}", {"title": "Tides"}),
        (
            "book",
            "address = {Ely and Trinidad and Tobago}",
            {"publisher-place": "Ely; Trinidad and Tobago"},
        ),
        ("book", "publisher = {Oak Press and Elm}", {"publisher": "Oak Press and Elm"}),
        ("book", "publisher = {OAK AND SONS}", {"publisher": "OAK AND SONS"}),
        (
            "book",
            "publisher = {Oak Press and Elm}, date = 2011",
            {"publisher": "Oak Press; Elm"} | IN_2011,
        ),
        (
            "book",
            "publisher = {Oak and Sons}, date = 2011",
            {"publisher": "Oak and Sons"} | IN_2011,
        ),
        (
            "book",
            "publisher = {Oak and Elm}, csl-medium = {CD}",
            {"publisher": "Oak; Elm", "medium": "CD"},
        ),
        ("book", "editora = {Lee}, editoratype = {Director}", {"director": LEE}),
        ("book", "isbn = {ISBN 978--0--306--40615--7}", {"ISBN": "978-0-306-40615-7"}),
        ("article", "issn = {0317--8471 (print)}", {"ISSN": "0317-8471 (print)"}),
        ("article", "pages = {1149--1153 vol.2}", {"page": "1149-1153 vol.2"}),
        ("article", "pages = {5 - 5 (electronic), 9}", {"page": "5-5 (electronic), 9"}),
        ("article", "year = {0000}, month = {May}", {"custom": {"year": "0000", "month": "May"}}),
        ("misc", "doi = {https://doi.org/10/bb4n}", {"DOI": "10/bb4n"}),
        ("misc", "doi = {doi:10.1/a}", {"DOI": "10.1/a"}),
        ("book", "publisher = {{Oak and Elm} and Ash}", {"publisher": "Oak and Elm; Ash"}),
        ("book", "publisher = {{Oak}, {Elm} and {Ash}}", {"publisher": "Oak, Elm and Ash"}),
        ("book", "school = {{A and B}, C and D}", {"publisher": "A and B, C and D"}),
        ("misc", "doi = {doi.org/10.1000/a_1}", DOI),
        ("misc", "doi = {https://doi.org/https://doi.org/10.1000/a_1}", DOI),
        ("misc", r"doi = {10.1000/a\\_1}", DOI),
        ("misc", r"doi = {10.1000/a{\textbackslash}\_1}", DOI),
        ("misc", r"howpublished = {Blog, \url{https://a.org/b}.}", URL | {"publisher": "Blog"}),
        ("misc", r"howpublished = {\href{https://a.org/b}{Blog}}", URL | {"publisher": "Blog"}),
        ("misc", r"howpublished = {\url{https://a.org/b}}, url = {https://a.org/b}", URL),
        (
            "misc",
            "howpublished = {At https://a.org/bc}, url = {https://a.org/b}",
            URL | {"publisher": "At https://a.org/bc"},
        ),
        ("book", "booktitle = {Tides}, booksubtitle = {Notes}", {"title": "Tides: Notes"}),
        (
            "proceedings",
            "title = {A}, booktitle = {B}",
            {"title": "A", "custom": {"booktitle": "B"}},
        ),
        ("incollection", "title = {A}, booktitle = {A}", {"title": "A", "container-title": "A"}),
        (
            "book",
            "editora = {Lee}, editoratype = {editor-translator}",
            {"editor": LEE, "translator": LEE},
        ),
        ("misc", r"doi = {{https://doi.org/10.1000/a{\textunderscore}1}}", DOI),
        ("misc", r"doi = {DOI: 10.1000/a\_1.}", DOI),
        (
            "misc",
            "doi = {10.1000/a_1 10.1000/b}",
            DOI | {"custom": {"doi": "10.1000/a_1 10.1000/b"}},
        ),
        (
            "misc",
            "url = {https://doi.org/10.1000/a_1}",
            DOI | {"URL": "https://doi.org/10.1000/a_1"},
        ),
        ("misc", "doi = {pending}", {"DOI": "pending"}),
        ("misc", r"url = {http://a.org/\~{}b c.pdf}", {"URL": "http://a.org/~b%20c.pdf"}),
        ("misc", "howpublished = {https://a.org/b}", {"URL": "https://a.org/b"}),
        ("misc", "howpublished = {Talk at a.org}", {"publisher": "Talk at a.org"}),
        (
            "article",
            "articleno = 7, pages = {n/a--n/a}",
            {"number": "7", "custom": {"pages": "n/a-n/a"}},
        ),
        (
            "article",
            "series = 3, language = {eng}",
            {"collection-title": "3", "language": "en"},
        ),
        (
            "article",
            r"journal = {\nat}",
            {"container-title": "Nature", "container-title-short": "Nature"},
        ),
        (
            "inproceedings",
            "address = {Ely}, location = {Rye}",
            {"publisher-place": "Ely", "event-place": "Rye"},
        ),
        ("misc", "keywords = {Tides}, keywords = {Kelp}", {"keyword": "Tides, Kelp"}),
    ],
)
def test_what_authors_and_exporters_write(entry_type, fields, expected):
    assert variables(fields, entry_type, "lenient") == expected


def test_a_name_list_that_is_rejected_is_one_literal():
    strict_names = evolve(bibcomb.get_dialect("lenient"), refiners=Refiners())
    doc = bibcomb.parse("@book{k, author = {a, b, c, d}}", strict_names)
    assert bibcomb.export(doc, "csl-json")[0]["author"] == [{"literal": "a, b, c, d"}]


def test_a_dialect_that_declares_a_list_splits_it():
    assert variables("publisher = {Oak and Elm}", dialect="biber") == {"publisher": "Oak; Elm"}


def test_the_booktitle_of_a_parent_is_its_childs_container_only():
    text = "@incollection{a, crossref = {b}}\n@book{b, title = {Tides}, booktitle = {T11}}\n"
    child, parent = bibcomb.export(bibcomb.parse(text, "bibtex"), "csl-json")
    assert (child["container-title"], parent.get("container-title")) == ("T11", None)


def test_a_field_named_for_any_variable_gives_a_valid_item():
    item = item_of(", ".join(f"{name} = {{2001}}" for name in VARIABLE_NAMED))
    assert len(item) > 80


def test_items_share_nothing():
    text = "@book{a, author = {Lee}, year = 2001} @book{b, author = {Lee}, year = 2001}"
    first, second = bibcomb.export(bibcomb.parse(text), "csl-json")
    first["author"][0].clear()
    first["issued"]["date-parts"][0].clear()
    assert (second["author"], second["issued"]) == (LEE, {"date-parts": [[2001]]})


DEFINED = r"""@preamble{"\def\ml{Marine Letters}\def\me{Orla Venn}\def\skip#1{}"}
@article{k, author = {\me}, journal = {\ml}, year = {\skip{b}1975}, url = {a.org/\ml}}"""


def test_defined_commands_are_expanded():
    doc = bibcomb.parse(DEFINED)
    (item,) = bibcomb.export(doc, "csl-json")
    assert item["author"] == [{"family": "Venn", "given": "Orla"}]
    assert (item["container-title"], item["URL"]) == ("Marine Letters", r"a.org/\ml")
    assert item["issued"] == {"date-parts": [[1975]]}
    bib = doc.resolve(commands={"me": "Lee"})
    (item,) = bibcomb.export(bib, "csl-json", commands={"ml": "ML"})
    assert (item["author"], item["container-title"]) == (LEE, "ML")
    assert bib["k"].text("journal") == "Marine Letters"


def test_expansion_is_limited_over_the_whole_export():
    with pytest.raises(bibcomb.ParseError, match=r'2:\d+: .*"journal" of "k".*call itself'):
        bibcomb.export(bibcomb.parse(DEFINED), "csl-json", commands={"ml": r"\ml"})
    text = "".join(rf"@misc{{k{number}, title = {{\a}}}}" for number in range(20))
    doc = bibcomb.parse(text, limits=bibcomb.Limits(value_size=5000))
    with pytest.raises(bibcomb.ParseError, match="all the defined commands"):
        bibcomb.export(doc, "csl-json", commands={"a": "x" * 1000})


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])
def test_a_file_that_the_first_release_wrote_comes_back_whole(dialect):
    here = Path(__file__).parent
    items = bibcomb.export(bibcomb.parse_file(here / "written_by_1_0_0.bib", dialect), "csl-json")
    expected = json.loads((here / "read_by_1_0_0.json").read_text(encoding="utf-8"))
    # That release gave this role a variable that CSL's schema does not have.
    expected[1]["editor"] = expected[1]["translator"] = expected[1].pop("editor-translator")
    assert items == expected


def test_no_date_is_said_in_the_authors_words():
    assert variables("date = {n.d.}", dialect="lenient") == {"issued": {"literal": "n.d."}}


def test_xdata_entries_are_not_works():
    doc = bibcomb.parse("@xdata{x, note = {N}}\n@book{k, xdata = {x}}", "biber")
    assert [(item["id"], item["note"]) for item in bibcomb.export(doc, "csl-json")] == [("k", "N")]


FIELDS = ["author", "date", "year", "month", "origyear", "pages", "publisher", "url", "composer"]
PIECES = [*"-,/~$= ", "\\", "{}", "{A}", " and ", "2001", "7", "van", "family", "others"]


@given(
    st.dictionaries(st.sampled_from(FIELDS), st.lists(st.sampled_from(PIECES)).map("".join)),
    st.sampled_from(["bibtex", "biber", "lenient"]),
)
def test_no_value_is_fatal(fields, dialect):
    text = ", ".join(f"{name} = {{{value} }}" for name, value in fields.items())
    doc = bibcomb.parse(f"@book{{k, {text}}}", dialect, errors="collect")
    items = bibcomb.export(doc, "csl-json")
    assert json.loads(json.dumps(items)) == items
    for item in items:
        schema.assert_valid(item)


@pytest.fixture(scope="module")
def examples():
    path = texlive_file("biblatex-examples.bib")
    return path, bibcomb.export(bibcomb.parse_file(path, "biber"), "csl-json")


def pandoc(*arguments, text=""):
    done = subprocess.run(["pandoc", *arguments], input=text.encode(), capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    return done.stdout.decode()


@pytest.mark.needs("pandoc", "texlive")
def test_pandoc_cites_every_example(examples, tmp_path):
    _, items = examples
    (tmp_path / "refs.json").write_text(json.dumps(items))
    page = '---\nnocite: "@*"\n---\n'
    html = pandoc("--citeproc", f"--bibliography={tmp_path / 'refs.json'}", text=page)
    assert html.count('class="csl-entry"') == len(items) > 90


@pytest.mark.needs("pandoc", "texlive")
def test_examples_agree_with_pandoc_on_types_names_and_dates(examples):
    path, items = examples
    theirs = json.loads(pandoc("-f", "biblatex", "-t", "csljson", path).replace("’", "'"))
    ours = {item["id"]: item for item in items}
    assert ours.keys() == {item["id"] for item in theirs}
    for item in theirs:
        item["type"] = item["type"] or "document"
        for variable in ("type", *NAME_VARIABLES, *DATE_VARIABLES):
            assert ours[item["id"]].get(variable) == item.get(variable), (item["id"], variable)
