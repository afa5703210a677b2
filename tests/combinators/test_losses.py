"""A grammar that would lose text is refused: when it is built, or else when it reads."""

import parsy
import pytest

import bibcomb
from bibcomb import Entry, Field, Preamble, StringDef, Value
from bibcomb import combinators as c
from tests.combinators.test_replacing import extended

WORD = c.regex("[a-z]+")
TYPE, KEY, NAME = WORD.role("type"), WORD.role("key"), WORD.role("name")
PART = c.braced.part("braced")
VALUE = PART.node(Value)
FIELD = c.seq(NAME, "=", VALUE).node(Field)


def read(item):
    dialect = bibcomb.Dialect(name="tiny", grammar=c.Grammar(junk=c.nothing, item=item))
    return bibcomb.parse("@a{k,t={x}}", dialect).entries[0]


def entry(field=FIELD, key=KEY, entry_type=TYPE):
    return c.seq("@", entry_type, "{", key, c.seq(",", field).many(), "}").node(Entry)


def field(*rules):
    return entry(c.seq(*rules).node(Field))


SLIPS = [
    (lambda: field(NAME, "=", PART), r"Field\) has a .part\(\) outside any value"),
    (lambda: field(NAME, "=", c.braced), r"Field\) has no value"),
    (lambda: field(WORD, "=", VALUE), r"Field\) has no name"),
    (lambda: field(NAME | c.digits, "=", VALUE), r"Field\) has no name"),
    (lambda: field(NAME, "=", c.braced.node(Value)), "text that is no part"),
    (lambda: field(NAME, "=", (PART | c.digits).joined_by("#").node(Value)), "that is no part"),
    (lambda: field(NAME, "=", VALUE.node(Value)), "text that is no part"),
    (lambda: entry(c.seq(NAME, "=", VALUE)), "outside any field"),
    (lambda: field(NAME, "=", VALUE.joined_by("#")), "has two values"),
    (lambda: field(NAME, "=", VALUE, ("#" >> VALUE).optional()), "has two values"),
    (lambda: entry(FIELD.role("content")), "outside any .part"),
    (lambda: entry(key=WORD), "has no key"),
    (lambda: entry(entry_type=WORD), "has no type"),
    (lambda: c.seq("@", TYPE, "{", KEY, ",", FIELD, "}"), "marks but no kind"),
    (lambda: c.seq("@a{k,", FIELD, "}").node(StringDef), "just the name and the value"),
    (lambda: c.seq("@a{k,t=", VALUE, "}").node(StringDef), r"StringDef\) has no name"),
    (lambda: c.seq("@a{k,t=", PART, "}").node(Preamble), "outside any value"),
    (lambda: field(WORD.role("field"), "=", VALUE), r"no role 'field'.*\.node\(Field\)"),
    (lambda: field(NAME, "=", c.braced.part("text").node(Value)), "no part 'text'.* braced, "),
    (lambda: entry(c.seq(NAME, "=", VALUE).node("field")), "cannot make 'field'"),
    (lambda: field(NAME.tag("name"), "=", VALUE), "hidden"),
    (lambda: entry(FIELD.tag("field")), "hidden"),
    (lambda: entry(FIELD.mark()), "hidden"),
    (lambda: entry(FIELD.result(None)), "hidden"),
    (lambda: entry(FIELD.text()), "throw away"),
]


@pytest.mark.parametrize(("build", "message"), SLIPS)
def test_a_slip_is_refused_when_the_grammar_is_built(build, message):
    with pytest.raises(ValueError, match=message):
        c.Grammar(junk=c.nothing, item=build())


@pytest.mark.parametrize(
    ("item", "message"),
    [
        (field(parsy.seq(name=NAME << "=", value=VALUE)), "hidden"),
        (entry(parsy.seq(field=FIELD)), "hidden"),
        (entry(parsy.seq(FIELD).tag("field")), "hidden"),
        (entry(FIELD.map(lambda node: {"field": node})), "hidden"),
        (entry(c.later(lambda: FIELD).text()), "throw away"),
        (entry(c.later(lambda: c.seq(NAME, "=", VALUE))), "outside any field"),
        (field(parsy.regex("[a-z]+"), "=", VALUE), "has no name"),
        (field(NAME, "=", c.seq(parsy.regex("{x}")).node(Value)), "text that is no part"),
    ],
)
def test_a_slip_behind_a_function_is_refused_when_it_reads(item, message):
    with pytest.raises(ValueError, match=message):
        read(item)


@pytest.mark.parametrize(
    "item",
    [
        entry(key=KEY.optional()),
        entry(FIELD.desc("a field")),
        entry(parsy.seq(FIELD) >> c.nothing),
        entry(c.later(lambda: FIELD) >> c.nothing),
        field(NAME + "=" + VALUE),
        field(NAME.bind(lambda _: "=" >> VALUE)),
        field(NAME, ("=" >> VALUE).optional()),
        field(NAME, "=", PART.sep_by("#").node(Value)),
        field(NAME, "=", PART.until("}").node(Value)),
        c.seq("@", TYPE, "{", c.seq(KEY, ",", FIELD, "}").node(Entry)),
    ],
)
def test_other_ways_to_join_marks_keep_them(item):
    assert read(item) == read(entry())
    assert read(item).fields[0].value.parts[0].text == "x"


def test_a_replacement_is_checked_too():
    with pytest.raises(ValueError, match="text that is no part"):
        extended("biber", value_part=lambda old: old | c.delimited("<", ">"))
