"""The scanners take shortcuts, and must read any grammar as it reads step by step."""

from hypothesis import given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb import combinators as c
from bibcomb._core.source import Source
from bibcomb._reading.reader import Reader
from bibcomb.combinators._grammar import patterns_of
from bibcomb.combinators._marks import Halt, flatten
from bibcomb.combinators._patterns.scanning import Scanners
from bibcomb.combinators._rule import expression_of

BAD = bibcomb.Problem("bad", "unexpected $found")
TEXTS = [
    "",
    "a",
    "b",
    "c",
    "aa",
    "ab",
    "ba",
    "abc",
    "aab",
    "bab",
    "{a}b",
    "a{b",
    "{{{{a}}}}a",
    "a{}b",
]

terminals = st.sampled_from(
    [
        *map(c.string, ["a", "b", "ab"]),
        *(c.chars_in("ab"), c.any_char, c.eof, c.braced, c.halt(BAD)),
        c.any_char.text().where(str.isalpha),
    ]
)
WRAPPERS = [
    *(c.Rule.many, c.Rule.optional, c.Rule.rare, c.Rule.stepwise, c.ahead, c.absent),
    lambda rule: rule.at_least(1),
    lambda rule: rule.at_most(2),
    lambda rule: rule.warn(BAD),
    lambda rule: rule.expect(BAD),
    lambda rule: rule.role("key"),
    lambda rule: rule.part("bare").many(),
    lambda rule: c.refuse(rule, BAD),
    lambda rule: c.later(lambda: rule),
]


def combined(rules):
    several = st.lists(rules, min_size=2, max_size=3)
    wrapped = st.builds(lambda wrap, rule: wrap(rule), st.sampled_from(WRAPPERS), rules)
    return wrapped | several.map(lambda each: c.seq(*each)) | several.map(lambda each: c.alt(*each))


def outcome(scan, text):
    marks = []
    try:
        return scan(text, 0, marks), marks
    except Halt as halt:
        return "halted", halt.index, flatten(halt.marks, marks)


@settings(max_examples=250)
@given(st.recursive(terminals, combined, max_leaves=10))
def test_a_scanner_gives_the_marks_of_its_rule(rule):
    expression = expression_of(rule)
    scan = Scanners().of(expression)
    for text in TEXTS:
        assert outcome(scan, text) == outcome(expression.scan, text)


def test_a_reader_changes_over_to_scanners_in_the_middle_of_a_file():
    biber = bibcomb.get_dialect("biber")
    dialect = bibcomb.Dialect(name="fresh", grammar=biber.grammar.replace())
    source = Source("".join(f"@a{{k{n}, s = 1, t = {{x}} u = 2}}\n" for n in range(150)))
    Reader(Source(source.text[:2000]), dialect, bibcomb.Limits()).read()
    assert "scanners" not in vars(patterns_of(dialect.grammar))
    reading = Reader(source, dialect, bibcomb.Limits()).read()
    assert "scanners" in vars(patterns_of(dialect.grammar))
    assert reading == Reader(source, dialect, bibcomb.Limits(), use_patterns=False).read()
