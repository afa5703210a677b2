"""What holds of BibTeX's, biber's and the lenient grammar alike, beyond `check_dialect`."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from tests.dialects import checks
from tests.generated import sound_files
from tests.readings import resolved

pytestmark = pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])


@pytest.mark.parametrize(
    "text",
    [
        "@a{,t=1,@=",
        '@a ,t="",@u=',
        '@comment"text"\n@misc{z, t = 9}\n\n',
        "@a{k, t = 1},\n u = {2}}\n@b{j,}\n",
        "@a{k, t = {x} # {{{{{{{{{{{{y}}}}}}}}}}}}, u = 1, v = 2 w = 3}\n",
    ],
)
def test_both_speeds_give_the_same_tree(dialect, text):
    checks.assert_both_speeds_agree(text, dialect)


@given(text=checks.texts)
def test_every_span_shows_its_text(dialect, text):
    document = bibcomb.parse(text, dialect, errors="collect")
    assert "".join(block.text for block in document.blocks) == document.dumps() == text
    for block in document.blocks:
        assert text[slice(*block.span)] == block.text
    for entry in document.entries:
        assert text[slice(*entry.key_span)] == entry.key
        for field in entry.fields:
            assert text[slice(*field.span)].startswith(field.name)
            assert text[slice(*field.value.span)] == field.value.text


@given(
    content=checks.texts | st.binary() | checks.texts.map(lambda t: t.encode("cp1252", "ignore"))
)
def test_only_parse_errors_are_raised_and_only_for_errors(dialect, content):
    collected = bibcomb.parse(content, dialect, errors="collect").resolve()
    if collected.ok:
        assert bibcomb.parse(content, dialect, errors="raise").resolve() == collected
    else:
        with pytest.raises(bibcomb.ParseError) as raised:
            bibcomb.parse(content, dialect, errors="raise").resolve()
        assert set(raised.value.diagnostics) <= set(collected.diagnostics)


@given(text=checks.texts)
def test_what_is_not_read_has_an_error(dialect, text):
    document = bibcomb.parse(text, dialect, errors="collect")
    assert not (document.ok and any(isinstance(b, bibcomb.Invalid) for b in document.blocks))
    assert all(found.hint and "$" not in found.hint[:1] for found in document.diagnostics)


@given(text=sound_files)
def test_a_sound_file_has_no_diagnostics(dialect, text):
    assert resolved(text, dialect).diagnostics == ()


def test_well_formed_entries_take_the_fast_path(dialect):
    checks.assert_takes_the_fast_path(dialect)


@checks.each_hostile_text
def test_hostile_text_is_read_whole(dialect, text):
    document = bibcomb.parse(text, dialect, errors="collect")
    assert "".join(block.text for block in document.blocks) == text
