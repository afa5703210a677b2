"""A dialect's own refiners for fields, and its own fields and types."""

import attrs
import pytest

import bibcomb
from bibcomb import combinators as c
from bibcomb.meaning import Declarations
from bibcomb.refiners import Refiners

BAD = bibcomb.Problem("bad-shelf", "cannot read the shelf $value: unexpected $found")
SHELF = c.seq(c.regex("[A-Z]") << "-", c.digits.map(int))


def record(fields, **changes):
    dialect = attrs.evolve(bibcomb.get_dialect("biber"), name="own", aliases=(), **changes)
    return bibcomb.loads(f'@string{{row = "B-"}}\n@book{{k, {fields}}}', dialect)["k"]


def shelved(fields, name="shelf"):
    return record(fields, refiners=Refiners(fields={name: lambda text: SHELF.read(text, BAD)}))


def test_a_refiner_gets_the_expanded_value_whatever_the_letter_case():
    assert shelved("SHELF = row # 12", name="Shelf").refine("shelf") == ["B", 12]


def test_a_refiner_takes_the_place_of_the_one_for_the_kind():
    assert shelved("pages = {B-12}", name="pages").refine("pages") == ["B", 12]


def test_a_refiner_is_not_asked_about_a_missing_field():
    assert shelved("title = {T}").refine("shelf") is None


def test_a_refusal_has_its_place_in_the_file():
    with pytest.raises(bibcomb.ParseError) as raised:
        shelved("shelf = {B-x}").refine("shelf")
    [found] = raised.value.diagnostics
    assert (found.code, found.line, found.column, found.field) == ("bad-shelf", 2, 21, "shelf")


def test_a_refiner_must_be_a_function():
    with pytest.raises(TypeError, match="the refiner for 'isbn' must be a function"):
        Refiners(fields={"isbn": "isbn"})


@pytest.mark.parametrize(
    ("kind", "value", "expected"),
    [
        ("names", "Orla Venn and Tom Ashby", bibcomb.parse_names),
        ("date", "2011-04", bibcomb.parse_date),
        ("literals", "Oslo and Bergen", bibcomb.parse_literals),
        ("keywords", "salt, tide", bibcomb.parse_xsv),
        ("ranges", "3--9", bibcomb.parse_ranges),
        ("literal", r"M{\"o}hl", lambda *_: "Möhl"),
        ("verbatim", r"M{\"o}hl", lambda value, _: value),
    ],
)
def test_a_declared_field_is_refined_by_its_kind(kind, value, expected):
    own = record(f"extra = {{{value}}}", declarations=Declarations(fields={"Extra": kind}))
    assert own.refine("extra") == expected(value, "biber")


def test_an_unknown_kind_is_an_error_that_lists_the_kinds():
    with pytest.raises(ValueError, match=r"'director' has the kind 'people', .* literal, .*names"):
        Declarations(fields={"director": "people"})
