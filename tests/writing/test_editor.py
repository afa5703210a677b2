from contextlib import suppress
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb import edit
from bibcomb._reading.reader import Reader
from tests.generated import any_files, sound_files
from tests.writing.test_format_properties import fewer_examples

FIELDS = ["title", "note", "year", "crossref", "ids", "month", "url"]


def random_edit(random, keys):
    key, name, new_key = random.choice(keys), random.choice(FIELDS), random.choice(keys[-3:])
    value = random.choice(["T", "a\nb", 3, 'say "x"', "}", edit.Macro("pub"), random.choice(keys)])
    fields = random.choice([{}, {"title": "T", name: value}])
    return random.choice(
        [
            ("set_field", (key, name, value), {}),
            ("set_fields", ({key: {"url": None, **fields}},), {}),
            ("delete_field", (key, name), {}),
            ("rename_field", (key, name, random.choice(FIELDS)), {}),
            ("add_entry", ("book", new_key, fields), {"after": random.choice([None, None, key])}),
            ("remove_entry", (key,), {}),
            ("rekey_entry", (key, new_key), {}),
        ]
    )


@pytest.mark.parametrize("dialect", bibcomb.available_dialects())
@fewer_examples
@given(text=sound_files | any_files, random=st.randoms(use_true_random=True))
def test_an_editor_gives_the_text_of_the_single_edits(dialect, text, random):
    doc = bibcomb.parse(text, dialect, errors="collect")
    editor, keys = edit.Editor(doc), [*(entry.key for entry in doc.entries), "n1", "n2", "n3"]
    for _ in range(8):
        name, arguments, keywords = random_edit(random, keys)
        try:
            doc = getattr(edit, name)(doc, *arguments, **keywords)
        except (KeyError, ValueError) as error:
            # The effect on damaged neighbours shows only when the whole text is read.
            if "in other ways too" not in str(error):
                with pytest.raises(type(error)):
                    getattr(editor, name)(*arguments, **keywords)
        else:
            getattr(editor, name)(*arguments, **keywords)
    assert editor.finish() == doc


@pytest.mark.parametrize("last", ["", "@misc{z, title = {T} note = {N}}\n"])
def test_the_text_that_is_read_grows_with_the_edits_only(last):
    def characters_read(count):
        text = "".join(f"@misc{{k{i},\n  crossref = {{k{i + 1}}},\n}}\n\n" for i in range(count))
        editor, sizes, read = edit.Editor(bibcomb.parse(text + last)), [], Reader.read

        def counting(reader):
            sizes.append(len((reading := read(reader)).source.text))
            return reading

        with patch.object(Reader, "read", counting):
            for i in range(count):
                editor.set_field(f"k{i}", "title", "T")
                editor.rekey_entry(f"k{i}", f"r{i}")
                editor.add_entry("book", f"n{i}", {"title": "N"})
            for i in range(0, count, 2):
                editor.remove_entry(f"n{i}")
            doc = editor.finish()
        assert doc.resolve(inherit=False)["r7"]["crossref"] == "r8"
        return sum(sizes)

    assert characters_read(200) < 15 * characters_read(20)


def test_a_refused_edit_changes_nothing():
    editor = edit.Editor(doc := bibcomb.parse("@misc{k, title = {T}}\n"))
    with suppress(ValueError):
        editor.set_fields({"k": {"title": "New", "note": "}"}})
    assert editor.finish() is doc


def test_a_key_or_alias_that_was_just_added_is_taken():
    editor = edit.Editor(bibcomb.parse(""))
    editor.add_entry("misc", "k", {"ids": ["a", "b"]})
    for key in "kab":
        with pytest.raises(ValueError, match='taken by the entry "k", which was just added'):
            editor.add_entry("misc", key, {})
    editor.delete_field("k", "ids")
    editor.add_entry("misc", "a", {})
    assert list(editor.finish().resolve()) == ["k", "a"]


def test_stray_bytes_between_two_edits_are_kept():
    editor = edit.Editor(bibcomb.parse(b"%\xc3\xa9\n@a{k, t={1}, b={\xe9}, u={2}}\n"))
    editor.set_field("k", "t", "x")
    editor.set_field("k", "u", "y")
    assert editor.finish().to_bytes() == b"%\xc3\xa9\n@a{k, t={x}, b={\xe9}, u={y}}\n"


def test_a_macro_may_supply_the_separator():
    doc = bibcomb.parse('@string{amp = " and "}\n@misc{k,}')
    doc = edit.set_field(doc, "k", "author", ["Venn", edit.Macro("amp"), "Ashby"])
    assert doc.resolve()["k"]["author"] == "Venn and Ashby"
