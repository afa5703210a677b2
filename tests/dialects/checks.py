"""What must hold of every grammar, whatever it accepts."""

import pytest
from hypothesis import strategies as st

import bibcomb
from bibcomb._core.source import Source
from bibcomb._reading.reader import Reader
from bibcomb.testing._samples import odd_item
from tests.generated import any_texts

texts = any_texts | st.randoms(use_true_random=True).map(odd_item)

# Each would take minutes if reading were quadratic, or overflow the stack if it recursed.
_HOSTILE = {
    "braces": "@a{k, t = " + "{" * 15_000,
    "entries": "@a{k, t = {\n" * 3_000,
    "quotes": '@a{k, t = "x}\n' * 3_000,
    "escaped quotes": '@a(k, t = \\"\n' * 3_000,
    "comments": "@comment{\n" * 3_000,
    "round comments": "@comment(\n" * 3_000,
    "at signs": "@" * 50_000,
    "blanks": "@a{k, t = 1" + " " * 1_000_000 + "x" + " " * 1_000_000,
    "digits": "@a{k, t = " + "9" * 100_000 + "}",
}
each_hostile_text = pytest.mark.parametrize("text", _HOSTILE.values(), ids=_HOSTILE)


def assert_both_speeds_agree(text, dialect):
    arguments = Source(text), bibcomb.get_dialect(dialect), bibcomb.Limits()
    quick, stepwise = (Reader(*arguments, use_patterns=use).read() for use in (True, False))
    assert quick.blocks == stepwise.blocks
    assert quick.diagnostics == stepwise.diagnostics
    assert "".join(block.text for block in quick.blocks) == text


def assert_nothing_is_lost(text, dialect):
    doc = bibcomb.parse(text, dialect, errors="collect")
    assert "".join(block.text for block in doc.blocks) == text
    assert doc.ok == (bibcomb.Invalid not in map(type, doc.blocks))


def assert_takes_the_fast_path(dialect):
    text = (
        '@book{oak21,\n  title = {Oak {T}rees} # " 2",\n  year = 2021, month = jan,\n}\n\n'
        "@misc(elm, note = {{{{{{deep}}}}}})\n"
    )
    if not bibcomb.parse("@misc(k, t = 1)\n", dialect, errors="collect").ok:
        text = text.replace("(", "{").replace(")", "}")
    entries = bibcomb.parse(text + "\n" * 1000, dialect).entries  # a first short text has none
    assert [len(entry._unfolder.table.rows(entry._match)) for entry in entries] == [3, 1]


def first_problem(text, dialect):
    """The code, line and column of the first diagnostic."""
    found = bibcomb.parse(text, dialect, errors="collect").resolve().diagnostics[0]
    return found.code, found.line, found.column
