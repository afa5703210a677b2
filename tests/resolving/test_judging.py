"""A plug-in's own judges, and the rules for macros that go with them."""

import io

import attrs
import pytest

import bibcomb
from bibcomb.meaning import Judges, Objection
from tests.readings import codes, resolved

DRAFT = bibcomb.Problem("draft", "$tool drops $key, whose $field is $value ($why)", "finish it")
SHOUTS = bibcomb.Problem("shouts", "$field shouts", "remove the sign")


def drop_drafts(records):
    for record in records:
        if "draft" in record.get("note", ""):
            yield Objection(DRAFT, record, "note", 2, {"why": "$key"}, drops_entry=True)


def plug_in(**changes):
    return attrs.evolve(bibcomb.get_dialect("serde"), name="plug-in", tool="it", **changes)


def test_an_objection_is_filled_in_placed_and_drops_its_entry():
    dialect = plug_in(judges=Judges(entries=drop_drafts))
    text = "@misc{j, note = {a draft}}\n@misc{k, a = 1, a = 2}\n"
    bib = resolved(text, dialect)
    assert (list(bib), codes(bib)) == (["k"], ["draft", "repeated-field"])
    assert (
        str(bib.diagnostics[0])
        == '1:20: error[draft]: it drops "j", whose "note" is "a draft" ($key)'
    )
    stream = bibcomb.iter_records(io.StringIO(text), dialect, errors="collect")
    assert ([record.key for record in stream], stream.diagnostics) == (["k"], [*bib.diagnostics])


@pytest.mark.parametrize("padding", ["", "\n" * 1000], ids=["by nodes", "by rows"])
def test_each_piece_is_judged_with_the_macros_as_they_stand(padding):
    def judge(field, text):
        return SHOUTS if field == "note" and text.endswith("!") else None

    text = (
        '@string{a = "x"}\n@misc{i, note = a # "y", title = "!"}\n'
        '@string{a = "!" # a}\n@misc{j, note = a # "y"}\n@misc{k, note = "!"}\n'
    )
    bib = resolved(text + padding, plug_in(judges=Judges(piece=judge)))
    assert [(found.key, found.field) for found in bib.diagnostics] == [("j", "note"), ("k", "note")]


def test_a_dialects_own_problem_replaces_the_built_in_one():
    fatal = bibcomb.Problem("repeated-field", "$tool fails on $field", "remove one")
    [found] = resolved(
        "@misc{k, a = 1, a = 2}", plug_in(judges=Judges(problems=(fatal,)))
    ).diagnostics
    assert str(found) == '1:17: error[repeated-field]: it fails on "a"'


def test_an_undefined_macro_in_a_definition_counts_only_where_that_is_used():
    definitions = "@string{a = nope}\n@string{b = a}\n"
    assert resolved(definitions, "serde").diagnostics == ()
    [found] = resolved(definitions + "@misc{k, note = b}", "serde").diagnostics
    assert (found.line, found.message) == (
        3,
        '"b" is made from "nope", which is not a defined @string',
    )
    assert resolved(definitions + "@string{b = 1}\n@misc{k, note = b}", "serde").ok


def test_a_long_chain_of_later_definitions_needs_no_recursion():
    chain = "".join(f"@string{{m{n} = m{n + 1}}}\n" for n in range(3000))
    text = "@misc{k, note = m0}\n" + chain + "@string{m3000 = 1}\n"
    assert resolved(text, plug_in(repeated_macros="last"))["k"]["note"] == "1"
