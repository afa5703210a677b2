import re
from functools import cache
from pathlib import Path

import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st

import bibcomb
from bibcomb import repairs
from tests.generated import any_files, any_texts, sound_files
from tests.readings import codes, entries, resolved
from tests.real_tools import texlive_file
from tests.recorded import each_case

DOCS = Path(__file__).parents[2] / "docs"
GOOD = "\n\n@book{good,\n  title = {Salt Roads},\n  year = {1999}\n}\n"
DELIMITERS = '{}(),="#'


@each_case("lenient")
def test_recorded(given, expected):
    bib = resolved(given, inherit=False)
    assert entries(bib) == expected["entries"]
    assert expected["warns"] in (None, bool(bib.diagnostics))


@given(any_texts)
def test_it_never_raises(text):
    assert bibcomb.parse(text).resolve().dialect.name == "lenient"


@given(any_files | sound_files)
@example("@misc{a, note = {see\n@misc{b, title = {x}}\n}}\n")
@example("@string{a\xadb = 1}@string{O’Neil = 2}\n@misc{a, t = a\xadb # O’Neil}\n")
@example("@misc，{a, t = 1}\n")
@example('@string{www.2020 = "Web"}\n@misc{a, note = www.2020}\n')
def test_what_both_tools_read_alike_is_read_the_same(text):
    one, other = (resolved(text, dialect, inherit=False) for dialect in ("bibtex", "biber"))
    assume(one.ok and other.ok and entries(one) == entries(other))
    # The exceptions of docs/repairs.md: where the tools lose something, or misread a stray `@`.
    bib = resolved(text, inherit=False)
    assume("undefined-macro" not in codes(one) and not re.search(r"@(\s|%.*)+@", text))
    assume(not any(found.code == "stray-brace" and found.key for found in bib.diagnostics))
    assert bib.ok
    assert entries(bib) == entries(one)


def as_written(entry):
    return entry.type, entry.key, [(field.name, field.value.text) for field in entry.fields]


def assert_one_slip_costs_no_other_entry(text, random):
    if random.random() < 0.5:
        at = random.choice([index for index, char in enumerate(text) if char in DELIMITERS])
        damaged = text[:at] + text[at + 1 :]
    else:
        at = random.randrange(len(text))
        damaged = text[:at] + random.choice(DELIMITERS) + text[at:]
    before, after = bibcomb.parse(text), bibcomb.parse(damaged)
    survivors = list(map(as_written, after.entries))
    for entry in before.entries:
        if not entry.span.start <= at <= entry.span.end:
            assert as_written(entry) in survivors
    if sum(len(e.fields) for e in after.entries) < sum(len(e.fields) for e in before.entries):
        assert after.diagnostics


@given(st.randoms(use_true_random=True))
def test_one_damaged_entry_never_costs_another(random):
    assert_one_slip_costs_no_other_entry((DOCS / "examples/library.bib").read_text("utf-8"), random)


@cache
def blocks_of(name):
    return bibcomb.parse_file(texlive_file(name)).blocks


@pytest.mark.needs("texlive")
@pytest.mark.parametrize("name", ["xampl.bib", "biblatex-examples.bib", "texnique.bib"])
@given(random=st.randoms(use_true_random=True))
def test_nor_in_a_real_file(name, random):
    blocks = blocks_of(name)
    start = random.randrange(len(blocks) - 12)
    assert_one_slip_costs_no_other_entry(
        "".join(b.text for b in blocks[start : start + 12]), random
    )


@given(any_texts)
def test_a_block_that_the_plain_grammar_rejects_has_a_diagnostic(text):
    document = bibcomb.parse(text)
    places = [found.offset for found in document.diagnostics]
    assume("not-a-bib-file" not in codes(document))
    for block in document.blocks:
        is_misread = isinstance(block, bibcomb.Entry) and any(
            part.kind == "bare" for field in block.fields for part in field.value.parts
        )
        if is_misread or isinstance(block, bibcomb.Invalid):
            assert any(block.span.start <= place <= block.span.end for place in places)
    assert all(found.code and found.hint and found.line > 0 for found in document.diagnostics)


@pytest.mark.parametrize("is_last", [False, True])
@pytest.mark.parametrize(
    ("written", "value", "code"),
    [
        ("{{Tide}", "{Tide}", "unclosed-value"),
        ("{The {DNA of Kelp}", "The {DNA of Kelp}", "unclosed-value"),
        ("{50% off", "50% off", "unclosed-value"),
        ("{A\n  {B}\n  and C", "A {B} and C", "unclosed-value"),
        ('"a" # "b', "ab", "unclosed-value"),
        ("Tide Tables}", "Tide Tables", "unopened-value"),
        ('Tide"', "Tide", "unopened-value"),
        ("“Tide, Tables”", "Tide, Tables", "odd-quotes"),
        ('"Tide}', "Tide", "odd-quotes"),
        ('{Tide"', "Tide", "odd-quotes"),
        ('{say "hi"', 'say "hi"', "unclosed-value"),
        ("{Tides, n = 3", "Tides, n = 3", "unclosed-value"),
        ("{Tide} Tables}", "Tide} Tables", "unbalanced-braces"),
        ('"a {b"', "a {b", "unbalanced-braces"),
        ("{a \\{}", "a \\{", "escaped-brace"),
        ('"a "b", c"', 'a "b", c', "inner-quote"),
        ('"a" # ', "a", "missing-value"),
        ("{Tide} Tables", "{Tide} Tables", "bare-value"),
        ("https://x.org/a?b=c&d=e%20f#g", "https://x.org/a?b=c&d=e%20f#g", "bare-value"),
        ("http://x.org/a#b", "http://x.org/a#b", "bare-value"),
        ("www.x.org/a#b", "www.x.org/a#b", "bare-value"),
        ("10.1000/a(1)2;3<4>", "10.1000/a(1)2;3<4>", "bare-value"),
        ("Venn, Orla and Ashby, Tom", "Venn, Orla and Ashby, Tom", "bare-value"),
        ("C# and F# too", "C# and F# too", "bare-value"),
        ('jan # "~" # 3rd', "January~3rd", "bare-value"),
        ("``Tide''", "``Tide''", "bare-value"),
    ],
)
def test_a_damaged_value(written, value, code, is_last):
    fields = [f"note = {written}", "year = {2011}"][:: -1 if is_last else 1]
    bib = resolved("@misc{a,\n  " + ",\n  ".join(fields) + "\n}" + GOOD)
    assert (dict(bib["a"]), codes(bib)) == ({"note": value, "year": "2011"}, [code])
    assert bib["good"] == {"title": "Salt Roads", "year": "1999"}


@pytest.mark.parametrize(
    "key",
    [
        "Venn, Orla 2011",
        "Venn(2011)",
        'M{\\"u}ller',
        "a=b",
        "a%20b",
        "Иван 2011",
        '"a"',
        "张，李 1",
        "a;b c",
    ],
)
def test_an_odd_key_is_read_whole(key):
    assert entries(resolved(f"@misc{{{key},\n title = {{X}}}}")) == [
        {"key": key, "type": "misc", "fields": {"title": "X"}}
    ]


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("@misc{a, t = {X} @misc{b, t = {Y}} @misc{c,}", ["a", "b", "c"]),
        ("@misc{a,\n t = {X},\n\nSome prose", ["a"]),
        ('@misc{a, t = "to karl@example.org{",\n}', ["a"]),
        ("@tidewatch (on Mastodon)", []),
        ("mail a@example.org (home)", []),
        ("%@book{old,\n title = {X},\n}", []),
        ("@comment{ never closed", []),
        ("@", []),
        ("@% why", []),
    ],
)
def test_what_is_an_entry(text, keys):
    bib = resolved(text + GOOD)
    assert list(bib) == [*keys, "good"]
    assert bib["good"].type == "book"
    assert bib.diagnostics


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("@misc{a,, note =\n\n{x} #\n\n7}", {"note": "x7"}),
        ("@misc{a,, note = 1# 2#{x}}", {"note": "12x"}),
        ("@misc{\u200ba, title = {T}}", {"title": "T"}),
        (
            "@misc{a, pages = 1--2 title = {T} year = 2011}",
            {"pages": "1--2", "title": "T", "year": "2011"},
        ),
        ("```\n@misc{a,\n title = {T}\n```\n\n```bibtex", {"title": "T"}),
        ("```\n@misc{a,\n title = {T\n```\n\n```bibtex", {"title": "T"}),
        ("@misc{a,\n title = {T},\n}\n year = 2011,\n}", {"title": "T", "year": "2011"}),
        (
            "@misc{a,\n title = {T}.\n year = {1}，\n note = 2}",
            {"title": "T", "year": "1", "note": "2"},
        ),
        ("@misc{a, author's = {V}, Price (USD) = {3}}", {"author's": "V", "price (usd)": "3"}),
        ("@misc{a,\n Count-(Last-180-days) = {3}\n}", {"count-(last-180-days)": "3"}),
    ],
)
def test_a_damaged_entry(text, fields):
    bib = resolved(text + GOOD)
    assert (list(bib), dict(bib["a"]), bib.ok) == (["a", "good"], fields, True)
    assert bib.diagnostics


@pytest.mark.parametrize(
    "text",
    [
        "@misc{a，title = {甲，乙}，month = jan，year = 2000}",
        "@misc{a，\n title = {甲，乙}；\n month = jan，\n year = 2000，\n}",
        "@misc{a ，title＝{甲，乙}。\n month ： jan、year ＝ 2000}",
        "@misc｛a，title＝｛甲，乙｝，month＝jan，year＝＂2000＂｝",
        "@misc{a;title = {甲，乙};month = {January};year = 2000}",
        "@misc{a，，title = {甲，乙}，，month = jan,，year = 2000}",
        "@string{m_1 = {January}}@misc{a, title = {甲，乙}, month = m_1，year = 2000}",
        "@misc{a, title = {甲，乙}, year = 2000, month = jan，}",
    ],
)
def test_full_width_punctuation(text):
    bib = resolved(text + GOOD)
    assert (list(bib), bib.ok) == (["a", "good"], True)
    assert bib["a"] == {"title": "甲，乙", "month": "January", "year": "2000"}


def test_quoted_lines_of_a_preamble_are_joined_without_their_hash():
    bib = resolved('@preamble{"\\def\\a{x}"\n  "\\def\\b{y}" # "z"}' + GOOD)
    assert (bib.preamble, codes(bib)) == ("\\def\\a{x}\\def\\b{y}z", ["missing-value"])


def test_a_full_width_comma_is_a_letter_only_inside_a_word():
    bib = resolved("@string{甲、乙 = {x}}@misc{a，b, note = 甲、乙}@misc{k，}")
    assert (list(bib), bib["a，b"], codes(bib)) == (["a，b", "k"], {"note": "x"}, ["missing-comma"])


@pytest.mark.parametrize(
    "tex",
    [
        "\\newcommand{\\a}{x}\n\\newcommand{\\b}{y}",
        "\\def\\a#1{(#1)} % why\n\n\\makeatletter\\def\\@b{y}\\,",
        "{\\catcode`\\_=12}\n\\setkeys{a}{b}, c = {d}",
    ],
)
@pytest.mark.parametrize("item", ["@preamble{\n%s\n}", "@preamble(%s)", "@string{s = %s,}"])
def test_tex_without_delimiters_is_one_value(item, tex):
    document = bibcomb.parse(item % tex + GOOD)
    assert [part.text for part in document.blocks[0].value.parts] == [tex]
    assert (codes(document), len(document.entries)) == (["bare-value"], 1)


@pytest.mark.parametrize("after", ["\n\nSome prose", "{" + GOOD + "}}"])
def test_unclosed_tex_costs_nothing_after_it(after):
    document = bibcomb.parse("@preamble{\\a{x}\n\\b{y}" + after + GOOD)
    assert document.blocks[0].value.text.rstrip("{") == "\\a{x}\n\\b{y}"
    assert len(document.entries) == after.count(GOOD) + 1


def test_a_repeated_field_stays_in_the_tree():
    document = bibcomb.parse("@misc{a, t = 1, t = 2}")
    assert [field.value.text for field in document.entries[0].fields] == ["1", "2"]
    assert document.resolve()["a"]["t"] == "1"


def test_repeated_keywords_all_count():
    text = "@misc{a, keywords = {}, keywords = {Tides}, keywords = {Kelp; Salt, Sea}}"
    bib = resolved(text + "@misc{b, crossref = {a}}")
    assert (bib["a"]["keywords"], codes(bib)) == ("", ["repeated-field"] * 2)
    assert bib["a"].xsv("keywords") == ["Tides", "Kelp", "Salt, Sea"]


def documented_repairs():
    """The rows of the table: an input, the entries read from it, and the code."""
    rows = re.findall(
        r"(?m)^\| ``? ?(.+?) ?``? \| (.+) \| `([a-z-]+)` \|$",
        (DOCS / "repairs.md").read_text("utf-8"),
    )
    return [
        (text.replace("⏎", "\n").replace("·", "\xa0"), reading, code)
        for text, reading, code in rows
    ]


@pytest.mark.parametrize(("text", "reading", "code"), documented_repairs())
def test_the_table_of_repairs_is_true(text, reading, code):
    bib = resolved(text)
    shown = []
    for record in bib.records:
        fields = ", ".join(f"{name} = {text}".strip() for name, text in record.items())
        shown.append(f"`{record.key or '(no key)'}: {fields}`")
    assert (", ".join(shown) or "no entry", codes(bib)) == (reading, [code])


def test_the_table_has_every_repair():
    declared = {p.code for p in vars(repairs).values() if isinstance(p, bibcomb.Problem)}
    assert declared <= {code for _, _, code in documented_repairs()}
