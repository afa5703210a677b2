import copy
import pickle

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb import Entry, Field, Part, Span, Value
from bibcomb._core.source import Source

TEXT = "@Book{k, T = {x}}"
VALUE = Value((Part("braced", "x", Span(13, 16)),), "{x}", Span(13, 16))
BUILT = Entry("Book", "k", (Field("T", VALUE, Span(9, 16)),), TEXT, Span(0, 17), Span(6, 7))


@pytest.mark.parametrize("view", [lambda e: e, hash, repr, attrs.asdict, copy.copy, attrs.evolve])
def test_a_lazy_entry_is_like_a_built_one(view):
    assert view(bibcomb.parse(TEXT).entries[0]) == view(BUILT)


def test_a_node_pickles_without_the_rest_of_its_file():
    data = pickle.dumps(bibcomb.parse(TEXT + "\n% remark" * 10_000).entries[0])
    assert pickle.loads(data) == BUILT
    assert len(data) < 500


def test_nodes_are_frozen():
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        bibcomb.parse(TEXT).entries[0].key = "other"


@pytest.mark.parametrize("dialect", bibcomb.available_dialects())
def test_documents_and_bibliographies_pickle(dialect):
    document = bibcomb.parse(TEXT.encode(), dialect)
    assert pickle.loads(pickle.dumps(document)) == document
    assert hash(document) == hash(bibcomb.parse(TEXT, dialect))
    assert pickle.loads(pickle.dumps(document.resolve())) == document.resolve()


def test_the_item_at_or_after_an_offset():
    document = bibcomb.parse('@string{s = "x"}\n\n@comment{c}\n@preamble{s}\n')
    assert document.item_at(3) is document.strings[0]
    assert document.item_at(17) is document.comments[0]
    assert document.item_at(41) is document.preambles[0]
    assert document.item_at(42) is None


@given(st.text("a\r\n", max_size=12), st.integers(2036, 2048), st.data())
def test_lines_and_columns(text, padding, data):
    text = "x" * padding + text
    offset = data.draw(st.integers(padding, len(text)))
    before = text[:offset]
    if text[offset - 1 : offset + 1] == "\r\n":
        before = before[:-1] + "x"  # between CR and LF, the line has not yet ended
    lines = before.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    assert Source(text).locate(offset) == (len(lines), len(lines[-1]) + 1)


@pytest.mark.parametrize("view", [lambda f: f, hash, repr, attrs.asdict, copy.copy, attrs.evolve])
def test_a_packed_field_is_like_a_built_one(view):
    field = bibcomb.parse(TEXT + "\n" * 1000).entries[0].fields[0]  # long enough for patterns
    assert pickle.loads(pickle.dumps(field)) == BUILT.fields[0]
    assert view(field) == view(BUILT.fields[0])
    for node in (field, field.value, field.value.parts[0]):
        assert type(node.span) is Span
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            node.span = Span(0, 0)
