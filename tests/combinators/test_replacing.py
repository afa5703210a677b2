"""Naming a rule, and replacing it wherever a grammar uses it."""

import copy
import pickle

import attrs
import pytest

import bibcomb
from bibcomb import combinators as c
from tests.dialects import checks

NAMES = ["equals", "field_name", "gap", "key", "line_comment", "value_part"]
BUILT_IN = bibcomb.available_dialects()
BAD = bibcomb.Problem("bad", "unexpected $found")
SIGN = c.string("a").named("sign")


def extended(name, **replacements):
    dialect = bibcomb.get_dialect(name)
    return attrs.evolve(dialect, grammar=dialect.grammar.replace(**replacements))


def replaced(rule, **replacements):
    return c.Grammar(junk=c.nothing, item=rule).replace(**replacements).item


def with_colons(name):
    return extended(
        name,
        line_comment=lambda old: old | c.seq("//", c.chars_except("\r\n", least=0)),
        field_name=c.regex(r"[A-Za-z][\w-]*"),
        equals=lambda old: old | ":",
    )


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_dialect_has_the_same_names(name):
    assert list(bibcomb.get_dialect(name).grammar.rules) == NAMES


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_dialect_takes_comments_and_colons(name):
    text = '// @book{old,}\n@string{p: "Salt"}\n@book{k, // why\n title: {T}, note = p}\n\n'
    dialect = with_colons(name)
    [record] = bibcomb.parse(text, dialect).resolve().records
    assert dict(record) == {"title": "T", "note": "Salt"}
    checks.assert_both_speeds_agree(text * 2, dialect)
    checks.assert_takes_the_fast_path(dialect)


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_dialect_takes_other_keys_gaps_and_parts(name):
    dialect = extended(
        name,
        key=lambda old: c.regex("[a-z]+ [0-9]+") | old,
        gap=lambda old: old.joined_by("~"),
        value_part=lambda old: (
            c.seq("<", c.chars_except(">").role("content"), ">").part("bare") | old
        ),
    )
    [record] = bibcomb.parse("@book{venn 2011, ~ title = <a, b>}\n\n", dialect).resolve().records
    assert (record.key, dict(record)) == ("venn 2011", {"title": "a, b"})


@pytest.mark.parametrize(
    "rule",
    [
        SIGN,
        c.seq(c.ahead(SIGN), c.any_char),
        c.seq(c.absent(c.absent(SIGN)), c.any_char),
        c.later(lambda: SIGN),
        c.alt("x", c.alt("y", SIGN).named("other"), "z"),
        SIGN.named("other"),
        SIGN.at_least(1).text().map(str.upper).where(bool).rare().stepwise(),
    ],
)
def test_a_rule_is_replaced_at_any_depth(rule):
    new = replaced(rule, sign="b")
    assert [new(text, 0).status for text in "ab"] == [False, True]
    assert [rule(text, 0).status for text in "ab"] == [True, False]


def test_a_rule_is_replaced_in_refuse_junk_and_skip():
    grammar = c.Grammar(junk=SIGN, item=c.refuse(SIGN.many() << ".", BAD), skip=SIGN)
    new = grammar.replace(sign="b")
    assert (new.junk.read("b"), new.skip.read("b")) == ("b", "b")
    with pytest.raises(bibcomb.ParseError, match=r"1:4: error\[bad\]"):
        new.item.read("bb.")


def test_a_recursive_rule_is_replaced_at_every_level():
    def nested():
        return SIGN | c.seq("(", c.later(nested), ")").map("".join)

    assert replaced(nested(), sign="b").read("(((b)))") == "(((b)))"


def test_a_second_replacement_is_made_once():
    rule = SIGN
    for _ in range(2):
        rule = replaced(rule, sign=lambda old: old << "!")
    assert rule.read("a!!") == "a"


def test_a_replaced_rule_is_not_rare():
    """Left out of the first pattern, the comment would be read as the key."""
    text = "@book{//why,\n}\n@book{//why,\nk,}\n" * 50
    checks.assert_both_speeds_agree(text, with_colons("biber"))


def test_an_unknown_name_is_an_error_that_lists_the_names():
    with pytest.raises(ValueError, match=f"named 'equal'; its rules are {', '.join(NAMES)}"):
        extended("biber", equal=":")
    with pytest.raises(ValueError, match=r"name one with \.named\(\)"):
        replaced(c.digits, sign=":")


@pytest.mark.parametrize(
    "duplicate", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))]
)
def test_an_extended_dialect_is_copied_and_pickled_after_use(duplicate):
    dialect = extended("serde", equals=lambda old: old | ":")
    text = "@a{k, t: 1}\n@a{j, t: 1 u}\n" * 150
    document = bibcomb.parse(text, dialect, errors="collect")
    assert list(dialect.grammar.rules) == NAMES
    twin = duplicate(dialect)
    assert list(twin.grammar.rules) == NAMES
    assert bibcomb.parse(text, twin, errors="collect").blocks == document.blocks
