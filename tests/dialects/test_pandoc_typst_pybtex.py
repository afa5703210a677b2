"""The three dialects against recorded cases and the real tools, and what holds of any grammar."""

import pickle

import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb import refiners
from tests.dialects import checks
from tests.dialects.tool_samples import (
    ORACLES,
    each_real_tool,
    odd_file,
    odd_values,
    our_syntax,
    our_values,
    real_syntax,
    real_values,
)
from tests.real_tools import texlive_bib_files
from tests.recorded import load_cases

each_tool = pytest.mark.parametrize("tool", ORACLES)
randoms = st.randoms(use_true_random=True)
# A tool is slow to start, so each example is a whole batch.
in_batches = settings(max_examples=max(1, settings().max_examples // 100), phases=[Phase.generate])
BATCH = 200


@each_tool
@pytest.mark.parametrize(("suite", "read"), [("syntax", our_syntax), ("values", our_values)])
def test_recorded(tool, suite, read):
    cases = load_cases(f"{tool}-{suite}")
    assert {c["id"]: read(c["input"], tool) for c in cases} == {c["id"]: c["expect"] for c in cases}


@each_real_tool
@pytest.mark.parametrize(
    ("make", "ours", "real"),
    [(odd_file, our_syntax, real_syntax), (odd_values, our_values, real_values)],
    ids=["files", "values"],
)
@in_batches
@given(random=randoms)
def test_generated_texts_read_as_in_the_real_tool(tool, make, ours, real, random):
    texts = [make(random) for _ in range(BATCH)]
    answers = [real(answer, tool) for answer in ORACLES[tool].read_many(texts)]
    assert {text: ours(text, tool) for text in texts} == dict(zip(texts, answers, strict=True))


@pytest.mark.slow
@pytest.mark.needs("texlive")
@each_real_tool
def test_real_files_read_as_in_the_real_tool(tool):
    paths = [path for path in texlive_bib_files() if path.stat().st_size < 200_000]
    texts = [path.read_text("utf-8") for path in paths]
    for path, text, answer in zip(paths, texts, ORACLES[tool].read_many(texts), strict=True):
        assert our_syntax(text, tool) == real_syntax(answer, tool), path.name


@each_tool
@given(text=checks.texts | randoms.map(odd_file))
@example(text='@string{a="x", % why\n b=a,}\n@misc{k, title=b}\n')
def test_both_speeds_agree(tool, text):
    checks.assert_both_speeds_agree(text, tool)
    document = bibcomb.parse(text, tool, errors="collect")
    by_rows, by_nodes = document.resolve(), pickle.loads(pickle.dumps(document)).resolve()
    assert (by_rows.records, by_rows.diagnostics) == (by_nodes.records, by_nodes.diagnostics)


@each_tool
@given(text=randoms.map(odd_file) | randoms.map(odd_values))
def test_every_diagnostic_has_a_cure_and_is_filled_in(tool, text):
    for found in bibcomb.parse(text, tool, errors="collect").resolve().diagnostics:
        assert found.hint
        assert not any(
            f"${name}" in found.message + found.hint for name in ("tool", "text", "value")
        )


@each_tool
def test_well_formed_entries_take_the_fast_path(tool):
    text = (
        '@book{k,\n  title = {Oak {T}rees} # " 2",\n  note = "x", month = jan,\n}\n' + "\n" * 1000
    )
    [entry] = bibcomb.parse(text, tool).entries
    table = entry._unfolder.table
    assert (len(table.rows(entry._match)), table.closers) == (3, {"{": "}", '"': '"'})


@each_tool
@checks.each_hostile_text
def test_hostile_text_is_read_to_its_end(tool, text):
    checks.assert_nothing_is_lost(text, tool)


@each_tool
def test_a_record_keeps_its_tools_rules_when_pickled(tool):
    record = bibcomb.parse("@misc{k, author={A AND B}, year=2011, month={June}}", tool).resolve()[
        "k"
    ]
    copy = pickle.loads(pickle.dumps(record))
    assert (copy.names(), copy.date()) == (record.names(), record.date())


@pytest.mark.parametrize("rules_of", [refiners.refiners_of, refiners.judges_of])
def test_asking_for_an_unknown_tools_rules_lists_the_known_ones(rules_of):
    with pytest.raises(ValueError, match="'quarto', only for biber, pandoc, pybtex, typst"):
        rules_of("quarto")
