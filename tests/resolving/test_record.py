import pickle

import pytest

import bibcomb
from bibcomb import ParseError

TEXT = r"""@book{whole,
  title = {{\"U}ber -- alles}, author = {Mara Dahl and others},
  urldate = {2001-02-30},
}
@inbook{part,
  crossref = {whole}, address = {Oslo and Bern}, journaltitle = {J}, pages = {3--5, 9},
  url = {http://example.org/~a--b}, pdf = {a--b.pdf}, keywords = {a, b; c}, odd = {a--b},
  year = 2001, month = feb, origyear = 1900, editor = {},
  eventdate = {soon},
}
"""


@pytest.fixture
def part(tmp_path):
    path = tmp_path / "refs.bib"
    path.write_text(TEXT)
    return bibcomb.load(path, dialect="biber")["part"]


def record(fields, dialect="biber"):
    return bibcomb.parse(f"@misc{{k, {fields}}}\n", dialect).resolve()["k"]


def test_fields_keep_their_names_and_ignore_case(part):
    assert part["Address"] == "Oslo and Bern"
    assert "location" not in part


def test_text_leaves_verbatim_fields_alone(part):
    assert (part.text("BookTitle"), part.text("odd")) == ("Über – alles", "a–b")
    assert (part.text("url"), part.text("file")) == ("http://example.org/~a--b", "a--b.pdf")


def test_refiners_see_through_aliases_both_ways(part):
    assert part.literals("location") == part.literals("ADDRESS") == ["Oslo", "Bern"]
    assert part.text("journal") == "J"
    both = record("address={A}, location={L}, journal={J}, journaltitle={}")
    assert [both.text(name) for name in ("address", "location", "journaltitle")] == ["A", "L", "J"]


def test_lists(part):
    assert ([name.family for name in part.names()], part.names().others) == (["Dahl"], True)
    assert (part.xsv("keywords"), part.xsv("keywords", ";")) == (["a", "b; c"], ["a, b", "c"])
    assert [(r.start, r.end) for r in part.ranges("pages")] == [("3", "5"), ("9", None)]


@pytest.mark.parametrize("field", ["editor", "absent"])
def test_empty_or_absent(part, field):
    lists = (part.names, part.literals, part.xsv, part.ranges)
    assert [len(refiner(field)) for refiner in lists] == [0, 0, 0, 0]
    assert (part.text(field), part.date(field)) == ("", None)


def test_refine_follows_the_data_model(part):
    assert part.refine("bookauthor") == part.names("bookauthor")
    assert part.refine("location") == ["Oslo", "Bern"]
    assert part.refine("keywords") == ["a", "b; c"]
    assert part.refine("pages") == part.ranges("pages")
    assert [str(part.refine(name)) for name in ("date", "origdate")] == ["2001-02", "1900"]
    assert [part.refine(name) for name in ("odd", "pdf", "year")] == ["a–b", "a--b.pdf", "2001"]


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])
@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ("year=2001, month=feb, day=3", "2001-02-03"),
        ("date={2005-06}, year=2001, month=feb", "2005-06"),
        ("date={2005}, year=2001, month=feb", "2005-02"),
        ("date={2005-21}, month=feb", "2005-21"),
        ("date={}, year=2001", "2001"),
        ("year={in press}", "None"),
        ("title={T}", "None"),
    ],
)
def test_date(fields, expected, dialect):
    assert str(record(fields, dialect).date()) == expected


def test_origin(part):
    assert (part.origin("BookTitle"), part.origin("location")) == (("whole", "title"), None)
    with pytest.raises(KeyError):
        part.origin("absent")


def place_of_error(record, field):
    with pytest.raises(ParseError) as caught:
        record.date(field)
    error = caught.value.diagnostics[0]
    assert error.file.endswith("refs.bib")
    assert (error.key, error.field) == ("part", field)
    return error.line, error.message


def test_an_error_has_its_place_in_the_file(part):
    assert place_of_error(part, "eventdate")[0] == 9
    line, message = place_of_error(part, "urldate")
    assert line == 3
    assert 'inherited from "urldate" of "whole"' in message


def test_pickling_keeps_values_origins_and_places(part):
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(part))))
    assert (copy, copy.line, copy.names()) == (part, 5, part.names())
    assert copy.origin("booktitle") == ("whole", "title")
    assert [place_of_error(copy, field)[0] for field in ("eventdate", "urldate")] == [5, 1]


def test_a_pickle_holds_neither_the_source_nor_the_parent():
    text = f"@book{{p, title={{T}}, label={{{'x' * 50_000}}}}} @inbook{{c, crossref={{p}}}}"
    assert len(pickle.dumps(bibcomb.parse(text, "biber").resolve()["c"])) < 1000
