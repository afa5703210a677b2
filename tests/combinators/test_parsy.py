"""A rule is a Parsy parser: it has each method, and gives the same values and failures."""

import inspect
import operator
import re
from typing import NamedTuple

import parsy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bibcomb
from bibcomb import combinators as c
from bibcomb.combinators._rule import expression_of

BAD = bibcomb.Problem("bad", "no $found here")
RUN = {"parse", "parse_partial", "__call__", "__init__"}
METHODS = sorted(
    name for name, member in vars(parsy.Parser).items() if callable(member) and name not in RUN
)
# A call of each: the rule, its arguments, and a text. `B` stands for a second parser.
A, B = "a", "b"
CALLS = {
    "__add__": (A, [B], "ab"),
    "__lshift__": (A, [B], "ab"),
    "__mul__": (A, [range(1, 3)], "aa"),
    "__or__": (A, [B], "b"),
    "__rshift__": (A, [B], "ab"),
    "at_least": (A, [2], "aaa"),
    "at_most": (A, [2], "aa"),
    "bind": (A, [lambda value: parsy.string(value.upper())], "aA"),
    "combine": (A, [str.upper], "a"),
    "combine_dict": ([("x", 1), ("_y", 2), (None, 3)], [dict], "a"),
    "concat": (["x", "y"], [], "a"),
    "desc": (A, ["an a"], "a"),
    "many": (A, [], "aaa"),
    "map": (A, [len], "a"),
    "mark": (A, [], "a"),
    "optional": (A, [0], ""),
    "result": (A, [7], "a"),
    "sep_by": (A, [B], "ababa"),
    "should_fail": (A, ["no a"], ""),
    "skip": (A, [B], "ab"),
    "tag": (A, ["label"], "a"),
    "then": (A, [B], "ab"),
    "times": (A, [1, 2], "aa"),
    "until": (A, [B, 1, 3, True], "aab"),
}


def outcome(parser, text):
    try:
        return parser.parse(text)
    except parsy.ParseError as error:
        assert type(error) is parsy.ParseError
        return error.index, error.expected, error.stream


@pytest.mark.parametrize("name", METHODS)
def test_each_method_gives_a_rule_with_its_pattern(name):
    value, arguments, text = CALLS[name]
    ours = getattr(c.string("a").result(value), name)(*arguments)
    plain = [parsy.string(each) if each == B else each for each in arguments]
    theirs = getattr(parsy.string("a").result(value), name)(*plain)
    assert isinstance(ours, c.Rule)
    assert ours.parse(text) == theirs.parse(text)
    assert outcome(ours, text + "!") == outcome(theirs, text + "!")
    if name != "bind":
        assert not expression_of(ours).traits
        assert expression_of(ours).regex.fullmatch(text)


@pytest.mark.parametrize(
    "name", [n for n in METHODS if n not in ("map", "combine") and n[0] != "_"]
)
def test_each_method_names_its_arguments_as_parsy_does(name):
    ours, theirs = (inspect.signature(getattr(cls, name)) for cls in (c.Rule, parsy.Parser))
    assert list(ours.parameters) == list(theirs.parameters)


@pytest.mark.parametrize("left", ["a", parsy.string("a")])
@pytest.mark.parametrize("join", [operator.add, operator.lshift, operator.rshift, operator.or_])
def test_an_operator_takes_a_string_or_a_plain_parser_on_the_left(join, left):
    ours, theirs = join(left, c.string("b")), join(parsy.string("a"), parsy.string("b"))
    assert isinstance(ours, c.Rule)
    for text in ("ab", "a", "b", "x"):
        assert outcome(ours, text) == outcome(theirs, text)


class Twins(NamedTuple):
    ours: c.Rule
    theirs: parsy.Parser
    may_be_empty: bool  # Parsy repeats such a parser for ever


def both(build, *twins, may_be_empty):
    return Twins(
        build(c, *[t.ours for t in twins]), build(parsy, *[t.theirs for t in twins]), may_be_empty
    )


def matched_text(parser):
    @parsy.Parser
    def text(stream, index):
        result = parser(stream, index)
        result.value = stream[index : result.index] if result.status else None
        return result

    return text


def terminals():
    makers = [lambda m: m.string("a"), lambda m: m.string("ab"), lambda m: m.string("b")]
    makers += [lambda m: m.regex("[ab]c?"), lambda m: m.any_char]
    return st.sampled_from([both(make, may_be_empty=False) for make in makers])


@st.composite
def combined(draw, inner):
    a, b = draw(inner), draw(inner)
    either, neither = a.may_be_empty or b.may_be_empty, a.may_be_empty and b.may_be_empty
    least, flag = draw(st.integers(0, 2)), draw(st.booleans())
    most = draw(st.sampled_from([least, least + 2] + [float("inf")] * (not a.may_be_empty)))
    few = a.may_be_empty or not least
    builders = [
        (lambda m, x, y: m.seq(x, y), neither),
        (lambda m, x, y: m.alt(x, y), either),
        (lambda m, x, y: x >> y, neither),
        (lambda m, x, y: x << y, neither),
        (lambda m, x, y: x.map(str) + y.map(str), neither),
        (lambda m, x, y: x.bind(lambda _: y), neither),
        (lambda m, x, y: x.times(least, most), few),
        (lambda m, x, y: x.sep_by(y, min=least, max=most), few),
        (lambda m, x, y: x.until(y, least, most, flag), few),
        (lambda m, x, y: x.optional("none"), True),
        (lambda m, x, y: x.should_fail("no x").result(0), True),
        (lambda m, x, y: x.desc("an x"), a.may_be_empty),
        (lambda m, x, y: x.mark().tag("x"), a.may_be_empty),
        (lambda m, x, y: x.text() if m is c else matched_text(x), a.may_be_empty),
        (lambda m, x, y: c.ahead(x) if m is c else parsy.peek(x).result(None), True),
    ]
    build, may_be_empty = draw(st.sampled_from(builders))
    return both(build, a, b, may_be_empty=may_be_empty)


grammars = st.recursive(terminals(), combined, max_leaves=8)
TEXTS = ["", "a", "b", "c", "aa", "ab", "ba", "ac", "aab", "aba", "abab", "abba", "aaab", "a\nb"]


@settings(max_examples=200)
@given(grammars)
def test_values_failures_and_patterns_agree_with_parsy(twins):
    expression = expression_of(twins.ours)
    for text in TEXTS:
        assert outcome(twins.ours, text) == outcome(twins.theirs, text)
        end = twins.theirs(text, 0).index
        assert twins.ours(text, 0).index == end
        if not expression.traits:
            assert (match.end() if (match := expression.regex.match(text)) else -1) == end


@pytest.mark.parametrize(
    ("rule", "text", "message"),
    [
        (c.seq("a", "b").text(), "ac", "expected 'b' at 0:1"),
        (c.seq("a", c.string("b").expect(BAD)) | "ac", "ac", "expected 'b' at 0:1"),
        (c.seq("a", c.seq(" ", "b").expect(BAD)), "a c", "expected 'b' at 0:2"),
        (c.seq("a", c.halt(BAD)), "ac", "expected 'text without this error: no \"c\" here' at 0:1"),
        (c.ahead(c.seq("a", "b")), "ac", "expected 'b' at 0:1"),
        (c.absent("ab"), "ab", "expected 'anything but ab' at 0:0"),
        (c.digits.where(str.isalpha), "1", "expected 'what passes isalpha' at 0:0"),
        (c.keyword("and", "or"), "x", "expected 'and or or' at 0:0"),
        (c.braced, "{x", "expected '}' at 0:0"),
        (c.braced, "{" * 20_000 + "}" * 20_000, "expected 'less deeply nested brackets' at 0:"),
        (c.alt(), "x", "expected 'something else' at 0:0"),
    ],
    ids=lambda each: each[:20] if isinstance(each, str) else "",
)
def test_parse_says_what_was_expected(rule, text, message):
    with pytest.raises(parsy.ParseError, match=re.escape(message)) as raised:
        rule.parse(text)
    assert type(raised.value) is parsy.ParseError


@pytest.mark.parametrize("rule", [c.string("b").expect(BAD), c.seq("b").text(), c.refuse("a", BAD)])
def test_a_rule_inside_a_plain_parser_raises_parsys_error(rule):
    with pytest.raises(parsy.ParseError, match=r"expected '(b|text without this error: no .*)' at"):
        parsy.seq(rule).parse("a")


def test_rules_parse_lists():
    lower = c.alt(parsy.test_item(str.islower, "a prefix"))
    word = c.absent("and") >> c.any_char
    name = c.seq(word.until(lower), lower.at_least(1).text(), word.many())
    names = name.sep_by("and") << c.eof
    assert names.parse("Jan van der Orlen and de Souza".split()) == [
        [["Jan"], ["van", "der"], ["Orlen"]],
        [[], ["de"], ["Souza"]],
    ]
    with pytest.raises(parsy.ParseError, match="expected 'a prefix' at 1"):
        (word >> lower).parse(["Jan", "Orlen"])


def test_a_recursive_rule_gives_plain_values():
    depth = ("(" >> c.later(lambda: depth) << ")").map(lambda n: n + 1) | c.success(0)
    declared = parsy.forward_declaration()
    declared.become(c.seq("(", declared.optional(), ")").text())
    assert (depth.parse("((()))"), declared.parse("(())")) == (3, "(())")
