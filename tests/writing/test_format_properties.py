"""What holds for every text, every dialect and every choice of options."""

import re
from collections import Counter
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb import format_bib
from bibcomb._writing.formatting.plain_layout import PlainLayout
from tests.generated import any_texts, sound_files
from tests.real_tools import texlive_bib_files

each_dialect = pytest.mark.parametrize("dialect", bibcomb.available_dialects())
# For a property that is tried in every dialect, or that reads its text many times.
fewer_examples = settings(max_examples=settings().max_examples // 4)
options = st.fixed_dictionaries(
    {
        "indent": st.sampled_from([2, 0, "tab"]),
        "align": st.booleans(),
        "delimiters": st.sampled_from(["keep", "braces", "quotes"]),
        "trailing_comma": st.booleans(),
        "case": st.sampled_from(["lower", "upper", "keep"]),
        "field_order": st.sampled_from([(), ("Year", "title")]),
        "sort_fields": st.booleans(),
        "sort_entries": st.sampled_from([None, None, "key", "type", "title", "year", "author"]),
        "expand": st.booleans(),
    }
)


def read(text, dialect):
    return bibcomb.parse(text, dialect, errors="collect")


def records(bib):
    return [(record.key, record.type, sorted(record.items())) for record in bib.records]


def remarks(text):
    return Counter(re.findall("% why|% remark|Some words", text))


def check_promises(text, dialect, chosen):
    doc = read(text, dialect)
    formatted = format_bib(doc, **chosen)
    again = read(formatted, dialect)
    assert format_bib(again, **chosen) == formatted
    before, after = doc.resolve(inherit=False), again.resolve(inherit=False)
    arrange = sorted if chosen.get("sort_entries") else list
    assert arrange(records(after)) == arrange(records(before))
    assert {key: dict(after[key]) for key in after} == {key: dict(before[key]) for key in before}
    assert after.preamble == before.preamble
    assert after.ok or not before.ok
    unread = [[b.text for b in d.blocks if type(b) is bibcomb.Invalid] for d in (doc, again)]
    assert unread[0] == unread[1]
    if not chosen.get("expand"):
        assert after.strings == before.strings
        assert remarks(formatted) == remarks(text)


@each_dialect
@given(text=any_texts, chosen=options)
def test_formatting_keeps_its_promises(dialect, text, chosen):
    check_promises(text, dialect, chosen)


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])
@given(text=sound_files)
def test_every_entry_of_a_sound_file_is_laid_out(dialect, text):
    doc = read(text, dialect)
    for entry in read(format_bib(doc, indent=7, case="upper"), dialect).entries:
        assert entry.text.startswith(f"@{entry.type.upper()}{{{entry.key},")
        assert all(f"\n       {field.name.upper()} = " in entry.text for field in entry.fields)


@pytest.mark.needs("texlive")
@pytest.mark.parametrize("dialect", ["bibtex", "biber"])
def test_real_files(dialect):
    files = [path for path in texlive_bib_files() if path.stat().st_size < 30_000]
    assert files
    for path in files:
        text = path.read_text("utf-8")
        check_promises(text, dialect, {"sort_entries": "key", "delimiters": "quotes"})
        check_promises(text, dialect, {"expand": True})


keys = st.sampled_from("abcde")
macros = st.sampled_from(["m", "n", "jan", "{1}", "{2}", "m # n"])
items = st.one_of(
    st.builds("@a{{{}, t = {}}}".format, keys, macros),
    st.builds("@b{{{}, crossref = {{{}}}}}".format, keys, keys),
    st.builds("@string{{{} = {}}}".format, st.sampled_from("mn"), macros),
    st.builds("@preamble{{{}}}".format, macros),
    st.sampled_from(["% remark", "@comment{x}", "@comment{", "}", "@a{z, t=1 u=2}"]),
)
spaced_items = st.builds(str.__add__, items, st.sampled_from(["\n", "\n\n", " "]))


@each_dialect
@given(text=st.lists(spaced_items, max_size=8).map("".join), expand=st.booleans())
def test_sorting_items_that_depend_on_each_other(dialect, text, expand):
    check_promises(text, dialect, {"sort_entries": "key", "expand": expand})


@given(st.permutations("abcdef"), st.permutations(range(6)), st.randoms(use_true_random=True))
def test_sorting_puts_every_parent_after_its_children(keys, places, random):
    parents = {key: random.choice(keys[at + 1 :]) for at, key in enumerate(keys[:-1])}
    text = "".join(f"@a{{{keys[at]}, crossref={{{parents.get(keys[at], '')}}}}}\n" for at in places)
    order = [
        e.key for e in read(format_bib(read(text, "bibtex"), sort_entries="key"), "bibtex").entries
    ]
    assert all(order.index(child) < order.index(parent) for child, parent in parents.items())


@each_dialect
@fewer_examples
@given(text=sound_files | any_texts, chosen=options)
def test_the_fast_path_gives_the_text_that_the_nodes_give(dialect, text, chosen):
    read(text, dialect)  # a dialect's first short text is read without its patterns
    doc = read(text, dialect)
    with patch.object(PlainLayout, "draft", return_value=None):
        by_nodes = format_bib(doc, **chosen)
    assert format_bib(doc, **chosen) == by_nodes
