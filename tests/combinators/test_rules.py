import re

import attrs
import parsy
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb import combinators as c
from bibcomb.combinators._patterns import syntax
from bibcomb.combinators._rule import expression_of

BAD = bibcomb.Problem("bad", "unexpected $found")

terminals = st.sampled_from(
    [c.string("a"), c.string("ab"), c.chars_in("ab"), c.char_except("a"), c.regex("a?b|a"), c.eof]
)


def combined(rules):
    pairs = st.tuples(rules, rules)
    return st.one_of(
        pairs.map(lambda pair: c.seq(*pair)),
        pairs.map(lambda pair: c.alt(*pair)),
        pairs.map(lambda pair: pair[0].joined_by(pair[1])),
        rules.map(lambda rule: rule.many()),
        rules.map(lambda rule: rule.times(1, 2)),
        rules.map(lambda rule: rule.optional()),
        rules.map(c.ahead),
        rules.map(c.absent),
    )


@pytest.mark.parametrize("possessive", {False, syntax._POSSESSIVE_GROUPS})
@given(rule=st.recursive(terminals, combined, max_leaves=6), text=st.text("abc", max_size=8))
def test_a_pattern_matches_what_its_rule_does(possessive, rule, text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(syntax, "_POSSESSIVE_GROUPS", possessive)
        match = re.compile(
            syntax.Writer(thorough=True).write(expression_of(rule)), re.DOTALL
        ).match(text)
    assert (match.end() if match else -1) == rule(text, 0).index


@given(text=st.text('{}"\\x', max_size=12), escaped=st.sampled_from(["", '{}"\\']))
def test_a_delimited_pattern_matches_what_its_rule_does(text, escaped):
    for opener, closer in ("{}", '""'):
        rule = c.delimited(opener, closer, escaped=escaped)
        match = expression_of(rule).regex.match(opener + text)
        assert (match.end() if match else -1) == rule(opener + text, 0).index


def test_rules_are_parsy_parsers_and_mix_with_them():
    number = c.digits.map(int)
    assert isinstance(number, parsy.Parser)
    assert parsy.seq(number << parsy.string("+"), number).combine(max).parse("2+30") == 30
    assert c.seq(parsy.letter, number).read("x7") == ["x", 7]


def test_a_plain_parsy_parser_in_a_file_grammar_is_only_slower():
    def dialect(name):
        field = c.seq(name.role("name"), "=", c.digits.part("number").node(bibcomb.Value))
        fields = c.seq(",", field.node(bibcomb.Field)).many()
        item = c.seq("@", name.role("type"), "{", name.role("key"), fields, "}")
        grammar = c.Grammar(junk=c.nothing, item=item.node(bibcomb.Entry))
        return bibcomb.Dialect(name="tiny", grammar=grammar)

    ours, mixed = dialect(c.regex("[a-z]+")), dialect(c.seq(parsy.regex("[a-z]+")))
    assert bibcomb.parse("@a{k,t=1}", ours).blocks == bibcomb.parse("@a{k,t=1}", mixed).blocks
    [found] = bibcomb.parse("@a{k;}", mixed, errors="collect").diagnostics
    assert found.message == 'tiny cannot read ";" here; it expected "," or "}"'


def test_nesting_needs_no_recursion():
    assert c.braced.read("{" * 9000 + "}" * 9000) == "{" * 8999 + "}" * 8999


def test_expect_tries_no_other_choice():
    rule = c.seq("a", c.string("b").expect(BAD)) | "ac"
    with pytest.raises(bibcomb.ParseError, match=r'1:2: error\[bad\]: unexpected "c"'):
        rule.read("ac")


def test_a_finder_follows_braces_beyond_its_pattern():
    words = c.finder((c.chars_except(" {") | c.braced).at_least(1))
    deep = "{" * 12 + "x y" + "}" * 12
    assert words(f"a {{b c}}d {deep}") == ["a", "{b c}d", deep]


def test_a_capturing_group_is_refused_by_name():
    biber = bibcomb.get_dialect("biber")
    grammar = attrs.evolve(biber.grammar, junk=c.regex("( )*"))
    with pytest.raises(ValueError, match="capturing group"):
        bibcomb.parse("@a{k,}" * 200, attrs.evolve(biber, grammar=grammar))


@pytest.mark.parametrize("left_out", ["", "\r\n", "\u3000"])
@pytest.mark.parametrize("added", ["", "x]^-"])
def test_a_class_of_whitespace_has_just_its_characters(left_out, added):
    chars = "".join(set(c.WHITESPACE) - set(left_out)) + added
    text = "".join(map(chr, range(0x3100)))
    assert set(c.finder(c.char_in(chars))(text)) == set(chars)
    assert set(c.finder(c.char_except(chars))(text)) == set(text) - set(chars)


def test_whitespace_is_what_python_takes_for_it():
    assert set(c.WHITESPACE) == set(filter(str.isspace, map(chr, range(0x10000))))


def test_a_run_stops_at_its_greatest_length():
    assert c.finder(c.chars_in("a", least=2, most=3))("a aaaaa aaaa") == ["aaa", "aa", "aaa"]


def test_behind_and_at_start_look_back():
    first = c.seq(c.at_start | c.behind(c.char_in(".!")), c.any_char)
    assert c.finder(first)("ab.cd!e") == ["a", "c", "e"]
    with pytest.raises(ValueError, match="fixed length"):
        c.behind(c.braced)


def test_delimited_text_without_brackets():
    rule = c.delimited('"', '"', brackets="", escaped='"')
    assert rule.read(r'"{a\"}}"') == r"{a\"}}"
    assert expression_of(rule).regex.match('"{"}"')[0] == '"{"'
