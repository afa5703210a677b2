"""Each repair names an example of its damage in the source. This runs them all."""

import ast
from pathlib import Path

import pytest

import bibcomb
from bibcomb import repairs
from bibcomb.combinators._marks import Note, flatten

ROOT = Path(__file__).parents[2]
SOURCES = [ROOT / "dialects/lenient.py", *sorted((ROOT / "bibcomb/repairs").glob("*.py"))]
CALLS = [
    node
    for path in SOURCES
    for node in ast.walk(ast.parse(path.read_text("utf-8")))
    if isinstance(node, ast.Call)
]
REPAIRS = [call for call in CALLS if getattr(call.func, "id", "") == "repair"]
EXAMPLES = [word.value.value for call in REPAIRS for word in call.keywords if word.arg == "example"]


def repairs_made(text):
    """The example of each repair that the grammar makes in this text."""
    grammar, index, marks = bibcomb.get_dialect("lenient").grammar, 0, []
    while index < len(text):
        for rule in (grammar.junk, grammar.item):
            if index < len(text):
                result = rule(text, index)
                index = result.index
                flatten(result.value, marks)
    return [mark.problem.example for mark in marks if type(mark) is Note]


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_needs_its_repair_and_no_other(example):
    assert repairs_made(example) == [example]
    assert len(bibcomb.parse(example).diagnostics) == 1


def test_no_two_repairs_share_an_example():
    assert len(set(EXAMPLES)) == len(REPAIRS) > 30


def test_every_warning_comes_from_a_repair():
    declared = {name for name in repairs.__all__ if name.isupper()} - {"UNREADABLE_ITEM"}
    assert declared <= {getattr(call.args[0], "attr", "") for call in REPAIRS}
    assert [getattr(call.func, "attr", "") for call in CALLS].count("warn") == 1  # in `repair`
