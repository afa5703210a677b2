"""`check_dialect` passes every built-in dialect, and fails each way of breaking the contract."""

import runpy
from pathlib import Path

import attrs
import parsy
import pytest

import bibcomb
from bibcomb import Entry, Field, Value, problems
from bibcomb import combinators as c
from bibcomb.testing import check_dialect
from tests.combinators.test_replacing import extended, with_colons

EXAMPLE = Path(__file__).parents[2] / "docs/examples/serde-early/serde_early.py"
WORD = c.regex("[a-z0-9]+")


@pytest.mark.parametrize("name", bibcomb.available_dialects())
def test_a_built_in_dialect_passes(name):
    check_dialect(name, count=100)


@pytest.mark.slow
@pytest.mark.parametrize("name", bibcomb.available_dialects())
def test_a_built_in_dialect_passes_a_long_run(name):
    check_dialect(name, count=10_000, seed=1)


def test_the_examples_of_the_manual_pass():
    check_dialect(runpy.run_path(str(EXAMPLE))["dialect"], count=100)
    check_dialect(with_colons("biber"), examples="@a{k, // why\n t: 1, u: {x}}", count=100)


def failure_of(dialect, **options):
    with pytest.raises(AssertionError) as raised:
        check_dialect(dialect, **options)
    return str(raised.value)


def test_overlapping_choices_fail_with_a_short_text():
    """The pattern gives up on deep braces, and the new choice then takes them."""
    greedy = extended("biber", value_part=lambda old: old | c.regex(r"\{+x\}+").part("bare"))
    message = failure_of(greedy, count=0)
    assert message.startswith("biber: the two speeds differ")
    assert [line.split(":")[0].strip() for line in message.splitlines()[1:]] == [
        "text",
        "by patterns",
        "step by step",
    ]
    assert len(message.splitlines()[1]) < 50


def test_the_overlap_that_the_manual_warns_of_fails():
    source = EXAMPLE.read_text("utf-8").replace("c.absent('\"'), ", "")
    exec(source, example := {})
    assert "speeds differ" in failure_of(example["dialect"], count=0)


def test_a_refusal_that_the_pattern_passes_over_fails():
    no_digit = c.refuse(c.digits, problems.MISSING_KEY)
    assert "speeds differ" in failure_of(
        extended("biber", key=lambda old: no_digit >> old), count=500
    )


def test_a_sign_of_the_grammar_is_tried_without_an_example():
    warned = c.seq("<<", c.chars_in(c.DIGITS, least=0)).warn(problems.STRAY_FIELD)
    assert "<<" in failure_of(extended("biber", key=lambda old: warned | old), count=0)


def test_an_exception_on_damaged_input_fails():
    fragile = extended("serde", key=lambda old: old.map(lambda key: key.encode("ascii")).stepwise())
    message = failure_of(fragile, count=300)
    assert "reading raises UnicodeEncodeError" in message
    assert failure_of(fragile, count=300) == message


def test_a_piece_that_is_read_and_dropped_fails():
    lossy = extended("biber", value_part=lambda old: old << (c.regex(r"\s*#\s*") + WORD).optional())
    assert "is in no node" in failure_of(lossy)


def test_a_loss_is_found_in_a_dialect_that_reads_no_generated_file_whole():
    value = c.braced.part("braced").node(Value) << ("#" >> c.braced).many()
    fields = c.seq(",", c.seq(WORD.role("name"), "=", value).node(Field)).many()
    item = c.seq("@", WORD.role("type"), "{", WORD.role("key"), fields, "}").node(Entry)
    grammar = c.Grammar(junk=c.chars_except("@", least=0), item=item)
    assert "is in no node" in failure_of(bibcomb.Dialect(name="small", grammar=grammar), count=0)


def test_a_key_that_a_plain_parser_leaves_unmarked_fails():
    body = c.seq(WORD.role("type"), "{", parsy.regex("[a-z0-9]+"), ",", c.regex(r"\s*"), "}")
    item = c.seq("@", body.node(Entry)) | c.seq("@", c.absent("book{"), WORD.optional()).stepwise()
    grammar = c.Grammar(junk=c.chars_except("@", least=0), item=item)
    assert "is in no node" in failure_of(bibcomb.Dialect(name="keyless", grammar=grammar))


def test_an_entry_that_the_junk_swallows_fails():
    biber = bibcomb.get_dialect("biber")
    junk = (c.chars_except("@") | "@book").many()
    careless = attrs.evolve(biber, grammar=attrs.evolve(biber.grammar, junk=junk))
    assert "taken for junk" in failure_of(careless)


def test_another_syntax_needs_examples():
    field = c.seq(";", c.seq(WORD.role("name"), ":", WORD.part("bare").node(Value)).node(Field))
    item = c.seq("<", WORD.role("type"), " ", WORD.role("key"), field.many(), ">").node(Entry)
    grammar = c.Grammar(junk=c.chars_except("<", least=0), item=item)
    angled = bibcomb.Dialect(name="angled", grammar=grammar)
    assert "read no entry at all" in failure_of(angled, count=100)
    check_dialect(angled, examples=["<book k;year:2011>"], count=100)
