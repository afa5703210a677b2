import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bibcomb import Limits, ParseError, read_csl
from bibcomb._exports.csl.reading import parse_csl

ITEM = {"id": "é", "title": '[{"a": \\', "issued": {"date-parts": [[2001]]}}


@pytest.fixture
def write(tmp_path):
    def write(name, content, encoding="utf-8"):
        (tmp_path / name).write_text(json.dumps(content, ensure_ascii=False), encoding)
        return tmp_path / name

    return write


def test_several_files_give_items_by_id(write):
    paths = write("a.json", [ITEM, {"id": 7}]), write("b.json", {"id": "b"}), write("c.json", [])
    assert read_csl(*paths) == read_csl(paths) == {"é": ITEM, "7": {"id": 7}, "b": {"id": "b"}}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_every_unicode_encoding_is_recognised(write, encoding):
    assert read_csl(write("a.json", [ITEM], encoding)) == {"é": ITEM}


def test_another_encoding_must_be_named(write):
    path = write("a.json", [ITEM], "latin-1")
    assert read_csl(path, encoding="latin-1") == {"é": ITEM}
    with pytest.raises(ParseError, match=r"a\.json:1:10: .*not UTF-8"):
        read_csl(path)


def test_a_replaced_item_gets_a_warning_with_both_places(write):
    first, second = write("a.json", [ITEM]), write("b.json", [{"id": 1}, {"id": "é"}])
    with pytest.warns(UserWarning, match=r"b\.json:1:13: warning\[repeated-id\].*a\.json:1:2"):
        assert read_csl(first, second)["é"] == {"id": "é"}


@pytest.mark.filterwarnings("error")
def test_an_equal_item_gets_none(write):
    assert read_csl(write("a.json", [ITEM, ITEM])) == {"é": ITEM}


def test_the_list_keeps_items_that_share_an_id():
    assert len(parse_csl(b'[{"id": 1}, {"id": 1, "note": "x"}]', None)) == 2


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("", "malformed-json", 1, 1),
        ("@book{k,}", "malformed-json", 1, 1),
        ('\ufeff[{"id" 1}]', "malformed-json", 1, 8),
        ('[{"id": 1}\r {"id": 2}]', "malformed-json", 2, 2),
        ('[{"id": "a}]', "malformed-json", 1, 9),
        ('[{"id": 1}] x', "malformed-json", 1, 13),
        ('[{"id": NaN}]', "malformed-json", 1, 9),
        ('[{"id": 1e999}]', "malformed-json", 1, 9),
        pytest.param('[{"id": ' + "9" * 100_000 + "}]", "malformed-json", 1, 9, id="digits"),
        pytest.param("[" * 200_000, "json-too-deep", 1, 101, id="unclosed"),
        pytest.param('{"a":' * 300 + "1" + "}" * 300, "json-too-deep", 1, 501, id="deep"),
        ('[{"id": 1, "\\u0069d": 2}]', "repeated-variable", 1, 12),
        ('[{"id": "]"},\n  {"title": "x"}]', "missing-id", 2, 3),
        ('[{"id": ""}]', "missing-id", 1, 2),
        ('[{"id": true}]', "missing-id", 1, 2),
        ('{"items": []}', "missing-id", 1, 1),
        ('[{"id": 1}, "", [2]]', "not-csl-json", 1, 13),
        (" null", "not-csl-json", 1, 2),
    ],
)
def test_errors_have_their_place(text, code, line, column):
    with pytest.raises(ParseError) as caught:
        parse_csl(text.encode(), "refs.json")
    found = caught.value.diagnostics[0]
    assert (found.file, found.code, found.line, found.column) == ("refs.json", code, line, column)
    assert "$" not in found.message


def test_the_size_limit_holds(write):
    with pytest.raises(ParseError, match="input_size"):
        read_csl(write("a.json", [ITEM]), limits=Limits(input_size=5))


TOKENS = ['{"id":1}', '"id":', '"a"', "-1.5e+3", "true", "-Infinity", *'[]{},"\\ é']


@given(st.lists(st.sampled_from(TOKENS), max_size=9).map("".join))
def test_any_text_gives_its_items_or_a_parse_error(text):
    try:
        items = parse_csl(text.encode(), None)
    except ParseError as error:
        assert error.diagnostics[0].offset <= len(text)
    else:
        assert json.loads(text) in (items, *items[:1])
