"""Shortcuts that the reader takes only in a long, a short or a badly damaged text."""

from random import Random

import attrs
import pytest

import bibcomb
from bibcomb._core.nodes import recognition_of
from bibcomb.combinators import _grammar
from bibcomb.combinators._patterns.shapes import UnrolledShape
from bibcomb.testing._samples import any_file

DIALECTS = ["bibtex", "biber", "lenient"]
STEP_BY_STEP = bibcomb.Limits(depth=9)  # patterns cannot keep so low a limit, so none is used


def entry(number, fields):
    values = ['"a {b} c"', "{x}", 'jan # " " # {y}', "12", "{}"]
    lines = "".join(f",\n  f{each} = {values[each % 5]}" for each in range(fields))
    return f"@book{{k{number}{lines},\n}}\n\n"


def all_that_is_read(text, dialect, limits=None):
    document = bibcomb.parse(text, dialect, errors="collect", limits=limits)
    bibliography = document.resolve()
    return document.blocks, bibliography.records, bibliography.diagnostics


@pytest.mark.parametrize("dialect", DIALECTS)
def test_an_unrolled_pattern_reads_entries_with_fewer_and_with_more_fields(dialect, monkeypatch):
    counts = [0, 1, 2, 3, 4, 5, 30, *[4] * 40]
    sound = "".join(entry(number, fields) for number, fields in enumerate(counts))
    odd = "".join(any_file(Random(seed)) for seed in range(12))
    text = sound * 9 + odd
    expected = all_that_is_read(text, dialect)
    laid_out = bibcomb.format_bib(bibcomb.parse(sound, dialect))

    monkeypatch.setattr(_grammar, "_LONG_TEXT", 0)
    entries = bibcomb.parse(text, dialect, errors="collect").entries
    assert {type(recognition_of(each)[0]) for each in entries[:7]} == {UnrolledShape}
    assert [len(record) for record in bibcomb.loads(sound, dialect).records] == counts
    assert all_that_is_read(text, dialect) == expected
    assert bibcomb.format_bib(bibcomb.parse(sound, dialect)) == laid_out


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_patterns_come_back_after_a_run_of_damaged_items(dialect):
    damaged = "".join(f"@book{{d{number}, a = 1 b = 2}}\n\n" for number in range(40))
    text = damaged + "".join(entry(number, 3) for number in range(3))
    assert all_that_is_read(text, dialect) == all_that_is_read(text, dialect, STEP_BY_STEP)
    entries = bibcomb.parse(text, dialect, errors="collect").entries
    assert [bool(recognition_of(each)) for each in entries[-3:]] == [False, True, True]


@pytest.mark.parametrize("name", [*DIALECTS, "pandoc", "typst", "pybtex", "serde"])
def test_a_first_short_text_is_read_as_any_later_one(name):
    dialect = bibcomb.get_dialect(name)
    for seed in range(25):
        text = any_file(Random(seed))[:999]
        unused = attrs.evolve(dialect, grammar=attrs.evolve(dialect.grammar))
        first = all_that_is_read(text, unused)
        assert first == all_that_is_read(text, unused)
        assert {type(block.text) for block in first[0]} <= {str}
