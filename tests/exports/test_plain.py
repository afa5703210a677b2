import json

import pytest

import bibcomb
from bibcomb._exports.plain import record_data

TEXT = """@string{oak = "Oak"}
@preamble{"\\relax"}
@comment{aside}
@Book{child, Title = oak # { trees}, crossref = "parent"}
@book{parent, year = 1999}
"""


def test_json_has_records_strings_and_preamble():
    assert bibcomb.export(bibcomb.parse(TEXT, "bibtex"), "json") == {
        "entries": [
            {
                "key": "child",
                "type": "book",
                "fields": {"title": "Oak trees", "crossref": "parent", "year": "1999"},
            },
            {"key": "parent", "type": "book", "fields": {"year": "1999"}},
        ],
        "strings": {"oak": "Oak"},
        "preamble": "\\relax",
    }


def test_inheritance_can_be_left_out():
    doc = bibcomb.parse(TEXT, "bibtex")
    assert "year" not in bibcomb.export(doc, "json", inherit=False)["entries"][0]["fields"]
    assert "issued" not in bibcomb.export(doc, "csl-json", inherit=False)[0]


@pytest.mark.parametrize("to", ["json", "csl-json"])
def test_a_bibliography_will_do(to):
    doc = bibcomb.parse(TEXT)
    assert bibcomb.export(doc.resolve(), to) == bibcomb.export(doc, to)


def test_changing_the_data_leaves_the_record_alone():
    record = bibcomb.parse(TEXT).resolve()["parent"]
    record_data(record)["fields"].clear()
    assert record["year"] == "1999"


def test_ast_is_lossless_and_its_spans_fit():
    text = TEXT + "@ {"
    tree = bibcomb.export(bibcomb.parse(text, "bibtex", errors="collect"), "ast")
    assert json.loads(json.dumps(tree)) == tree
    assert "".join(block["text"] for block in tree["blocks"]) == text
    assert all(text[slice(*block["span"])] == block["text"] for block in tree["blocks"])
    kinds = {block["kind"] for block in tree["blocks"]}
    assert kinds == {"string", "preamble", "comment", "entry", "junk", "invalid"}
    entry = next(block for block in tree["blocks"] if block["kind"] == "entry")
    assert (entry["type"], text[slice(*entry["key_span"])]) == ("Book", "child")
    parts = entry["fields"][0]["value"]["parts"]
    assert [(part["kind"], part["text"], text[slice(*part["span"])]) for part in parts] == [
        ("macro", "oak", "oak"),
        ("braced", " trees", "{ trees}"),
    ]
    assert [(found["severity"], found["line"]) for found in tree["diagnostics"]] == [("error", 6)]


def test_wrong_calls_say_what_is_right():
    doc = bibcomb.parse(TEXT)
    with pytest.raises(ValueError, match=r'"ris".*json, csl-json, ast, bibtex-parse, bibtex-parse'):
        bibcomb.export(doc, "ris")
    with pytest.raises(TypeError, match="give it a Document"):
        bibcomb.export(doc.resolve(), "ast")
    with pytest.raises(TypeError, match="not str"):
        bibcomb.export(TEXT, "json")
