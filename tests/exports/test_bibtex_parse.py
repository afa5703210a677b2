import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from tests.generated import any_texts

DIALECTS = ["bibtex", "biber", "lenient", "serde", "parsebib", "bibtex-parse", "intellij"]
SHAPES = ["bibtex-parse", "bibtex-parse-ast"]
PLAIN = (
    '@preamble{"\\relax"}\n@string{press = "Salt {P}ress"}\n@comment{old}\n'
    '@Book(tide11, publisher = press # ", Hull", year = 2011, month = apr, note = {5\\%})\n'
)


def exported(text, to="bibtex-parse", dialect="bibtex-parse", **options):
    return bibcomb.export(bibcomb.parse(text, dialect, errors="collect"), to, **options)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_every_dialect_gives_the_same_shapes(dialect):
    assert exported(PLAIN, dialect=dialect) == [
        {
            "key": "tide11",
            "type": "book",
            "PUBLISHER": "Salt Press, Hull",
            "YEAR": 2011,
            "MONTH": "April",
            "NOTE": "5%",
        }
    ]
    assert exported(PLAIN, "bibtex-parse-ast", dialect) == exported(PLAIN, "bibtex-parse-ast")


@pytest.mark.parametrize(
    ("number", "small", "large", "joined"),
    [
        ("auto", 7, 123456789012345678901, "7-123456789012345678901"),
        ("bigint", 7, 123456789012345678901, "7-123456789012345678901"),
        ("number", 7.0, 1.2345678901234568e20, "7-123456789012345680000"),
        ("string", "007", "123456789012345678901", "007-123456789012345678901"),
    ],
)
def test_number_option(number, small, large, joined):
    text = '@string{n = 123456789012345678901} @a{k, s = 007, l = n, j = 007 # "-" # n}'
    [entry] = exported(text, number=number)
    field = exported(text, "bibtex-parse-ast", number=number)[-1]["fields"][0]
    found = [entry["S"], entry["L"], entry["J"], field["value"], field["raw"]]
    assert repr(found) == repr([small, large, joined, small, "007"])


@pytest.mark.parametrize("number", ["auto", "number"])
def test_a_number_too_long_for_json_stays_digits(number):
    digits = "9" * 100_000
    assert exported(f"@a{{k, n = {digits}}}", number=number)[0]["N"] == digits


@pytest.mark.parametrize("to", SHAPES)
def test_an_unknown_number_option_is_refused(to):
    with pytest.raises(ValueError, match="choose from auto, bigint, number, string"):
        exported("", to, number="float")


def test_the_dialect_says_which_macro_is_meant():
    text = "@string{Pub = {P}}\n@a{k, a = pub, b = late}\n@string{late = {L}}\n"
    found = {
        name: [*exported(text, dialect=name)[0].values()][2:]
        for name in ("bibtex-parse", "biber", "lenient", "parsebib")
    }
    assert found == {
        "bibtex-parse": ["", ""],
        "biber": ["P", ""],
        "lenient": ["P", "L"],
        "parsebib": ["pub", "late"],
    }


def test_a_bracket_in_a_comment_does_not_enclose():
    [entry] = exported("@a % (old)\n{k}", "bibtex-parse-ast", "serde")
    assert entry["enclosed"] == "braces"


def test_unreadable_text_is_kept_as_a_comment():
    tree = exported("@a{k, t = }\n@a{j,}", "bibtex-parse-ast")
    assert tree[0] == {"itemtype": "comment", "comment": "@a{k, t = }\n"}


def test_macros_cannot_grow_without_bound():
    text = "@string{a = {ha}}\n" + "@string{a = a # a}\n" * 40
    doc = bibcomb.parse(text, "bibtex-parse", limits=bibcomb.Limits(value_size=1000))
    with pytest.raises(bibcomb.ParseError, match="limit-exceeded"):
        bibcomb.export(doc, "bibtex-parse")


@given(any_texts, st.sampled_from(DIALECTS), st.sampled_from(SHAPES))
def test_any_document_gives_json(text, dialect, to):
    data = exported(text, to, dialect)
    assert json.loads(json.dumps(data, allow_nan=False)) == data
