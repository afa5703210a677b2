"""What pandoc, typst and pybtex report, and where. The real tools confirm each verdict."""

import pytest

import bibcomb
from bibcomb.refiners._tex.pandoc import KNOWN_COMMANDS
from bibcomb_dialects.typst import NOT_INHERITED
from tests.dialects.tool_samples import ORACLES, each_real_tool
from tests.readings import codes, resolved


def misc(fields):
    return f"@misc{{k, {fields}}}\n"


# Each text has one diagnostic, at the `^`. A `!` before its code means that the tool fails.
SAID = {
    "pandoc": [
        ("!missing-opener", "@misc^(k,)\n"),
        ("!missing-type", "@^ misc{k,}\n"),
        ("!unclosed-entry", '@string{a = "x"^,}\n'),
        ("!bad-comment", "@misc{k,}\n^% the end"),
        ("unreadable-month", misc("year = 2011, month = {^June}")),
        ("unreadable-month", misc("year = 2011, month = ^13")),
        ("unreadable-day", misc("year = 2011, month = jun, day = {^3--4}")),
        ("date-part-left-out", misc("year = {2011a}, month = ^jun")),
        ("bad-date", misc("year = 2011, date = {^4 March 2011}")),
        ("bad-date", misc("year = 2011, date = {^}")),
        ("bad-date", misc("urldate = {^04.03.2011}")),
        ("unescaped-character", misc("title = {Issue ^#1}")),
        ("unescaped-character", misc("title = {Only ^$5}")),
        ("unescaped-character", misc("title = {Up 5^% a year}")),
        ("unescaped-character", misc("title = {Up {5^% a} year}")),
        ("unreadable-tex", misc(r"author = {Venn ^\and Ash}")),
        ("unreadable-tex", misc(r"title = {On {^\emph} salt}")),
        ("unreadable-tex", misc(r"title = {See ^\url example.org}")),
        ("unreadable-tex", misc(r"title = {On ^\verb|salt}")),
        ("lost-field", misc("author = {Venn and\n\n ^Ash}")),
        ("dropped-text", misc(r"journal = {^\apj}")),
        ("name-separator", misc("author = {Venn ^AND Ash}")),
        ("name-commas", misc("author = {Lee, A., Kay^, J.}")),
        ("lost-field", "@conference{k, booktitle = {^Tides}}\n"),
        ("undefined-macro", misc("journal = ^jml")),
    ],
    "typst": [
        ("!missing-opener", "@misc^(k,)\n"),
        ("!percent-in-entry", "@misc{k,\n% one\n^% two\n}\n"),
        ("!bad-preamble", "@preamble{^{x}}\n"),
        ("!inner-quote", misc('title = "{a "^q" b}"')),
        ("!repeated-key", "@misc{k,}\n@misc{^k,}\n"),
        ("!alias-taken", "@misc{j, ids = {^k}}\n@misc{k,}\n"),
        ("!undefined-macro", '@string{Pub = "x"}\n' + misc("note = ^pub")),
        ("!undefined-macro", "@string{a = b}\n" + misc("note = ^a")),
        ("!macro-cycle", "@string{a = b}\n@string{b = a}\n" + misc("note = ^a")),
        ("!crossref-cycle", misc("crossref = {^k}")),
        ("!xdata-cycle", misc("xdata = {^k}")),
        ("!unreadable-year", misc("year = {^forthcoming}")),
        ("!unreadable-year", misc("year = {^- 44}")),
        ("!unreadable-year", misc("url = {https://a.org}, urlyear = {^}")),
        ("!unreadable-month", misc("year = 2011, month = {^June }")),
        ("!unreadable-month", misc("year = 2011, month = {^June 2011}")),
        ("!unreadable-day", misc("year = 2011, month = jun, day = {^21-23}")),
        ("!bad-value", "@book{k, maintitle = {T}, volume = 1, volumes = {^two}}\n"),
        ("!unescaped-character", misc("abstract = ^{Only $5}")),
        ("!unescaped-character", misc("note = ^{$x} # {y$}")),
        ("!unescaped-character", misc(r"abstract = ^{\pounds$x y$}")),
        ("!unescaped-character", '@string{a = "$"}\n' + misc("file = a, note = ^a")),
        ("!unbalanced-braces", misc('note = ^"a } b"')),
        ("repeated-macro", '@string{a = ^"x"}\n@string{a = "y"}\n'),
        ("unreadable-month", misc("year = 2011, month = {^Sept.}")),
        ("date-part-left-out", misc("year = 2011, month = {^Sep--Oct}")),
        ("date-part-left-out", misc("date = {^2011/2013}")),
        ("date-part-left-out", "@book{j, year = 2012}\n@book{k, year = ^2011, crossref = {j}}\n"),
        (
            "date-part-left-out",
            "@book{j, year = 2011}\n@book{k, year = ^2011, month = jun, crossref = {j}}\n",
        ),
        ("date-part-left-out", "@book{j, year = 2011}\n@book{k, month = ^jun, crossref = {j}}\n"),
        ("lost-field", "@book{j, address = {^Oslo}}\n@inbook{k, crossref = {j}}\n"),
        ("partly-read-year", misc("year = {^2011a}")),
        ("bad-date", misc("year = 2011, date = {^2011/03/04}")),
        ("lost-field", misc("url = {^www.example.org}")),
        ("lost-field", misc("subtitle = {^Tides}")),
        ("garbled-value", misc("doi = {10.1000/a^--b}")),
        ("garbled-value", misc(r"url = {https://a.org/x^\_y}")),
        ("garbled-value", misc(r"title = {On ^\emph{Salt}}")),
        ("garbled-value", misc("author = {D.^~E. Venn}")),
        ("garbled-value", misc("pages = {^1--2, 5--9}")),
        ("name-separator", misc("author = {Venn ^AND Ash}")),
        ("name-commas", misc("author = {Lee, A., Kay^, J.}")),
    ],
    "pybtex": [
        ("!percent-in-entry", "@misc{k,\n^% why\n}\n"),
        ("!bad-comment", "@comment^ text\n"),
        ("!bad-value", misc("note = ^" + "{" * 102 + "}" * 102)),
        ("!repeated-key", "@misc{Ü,}\n@misc{^ü,}\n"),
        ("!repeated-field", misc("note = 1, ^NOTE = 2")),
        ("!undefined-macro", "@string{unused = ^b}\n"),
        ("!name-commas", misc("editor = {Lee, A., Kay^, J.}")),
        ("crossref-cycle", misc("crossref = {^K}")),
        ("unknown-type", "^@conference{k,}\n"),
        ("missing-field", "^@article{k, author = {Venn}, title = {T}, year = 2011}\n"),
        ("unescaped-character", misc("title = {Up 5^% a year}")),
    ],
}
SOUND = {
    "pandoc": [
        misc(r"title = {C# {\relax Th}e $x#1$ \url{a%b} 5\% \emph{x}}, url = {a%b#1}"),
        misc(r"title = {\emph x \cite*[p.~2] {k} \verb.a.}, author = {" + "\n\nVenn\n\n}"),
        "@xdata{x, xdata = {x}}\n",
        "@preamble{any text}\n",
    ],
    "typst": [
        "@string{unused = b, circle = circle, price = {$}}\n",
        misc('note = later, month = JAN, file = {a$b}, doi = "{"') + "@string{later = 1}\n",
        misc("year = {forthcoming}, date = 2011, day = {}"),
        "@book{j, year = 2011}\n@book{k, year = {soon}, crossref = {j}}\n",
        misc(r"author = {K{\"o}rbel, I. and Gro\ss{}, A.}, title = {\$5 \& $x$}"),
    ],
    "pybtex": [
        "@misc{k note = " + "{" * 101 + "}" * 101 + ",,}\n",
        "@manual{j, title = {T}}\n@manual{k, crossref = {J}}\n",
    ],
}


@pytest.mark.parametrize(
    ("tool", "code", "marked"), [(tool, *case) for tool, cases in SAID.items() for case in cases]
)
@pytest.mark.parametrize("inherit", [True, False])
def test_each_fault_is_told_once_at_its_place(tool, code, marked, inherit):
    bib = resolved(marked.replace("^", ""), tool, inherit=inherit)
    said = [("!" * (d.severity == "error") + d.code, d.offset) for d in bib.diagnostics]
    assert said == [(code, marked.index("^"))]


@pytest.mark.parametrize(("tool", "text"), [(t, text) for t in SOUND for text in SOUND[t]])
def test_what_the_tool_reads_whole_has_no_diagnostic(tool, text):
    assert resolved(text, tool).diagnostics == ()


@each_real_tool
def test_the_real_tool_fails_on_the_errors_and_on_nothing_else(tool):
    expected = {text.replace("^", ""): code[0] != "!" for code, text in SAID[tool]}
    expected |= dict.fromkeys(SOUND[tool], True)
    answers = ORACLES[tool].read_many(list(expected))
    assert {text: real["ok"] for text, real in zip(expected, answers, strict=True)} == expected


@pytest.mark.parametrize(
    ("tool", "text", "outcome"),
    [
        ("pandoc", "@misc{j, crossref = {x, k}}\n@misc{k, xdata = {j}}\n", "pandoc hangs"),
        ("typst", misc("crossref = {k}"), "Typst crashes"),
        ("typst", misc("year = 2011, month = {June 2011}"), "Typst crashes"),
        ("typst", "@string{a = a}\n" + misc("note = a"), "Typst crashes"),
    ],
)
def test_a_hang_or_a_crash_is_an_error_that_says_so(tool, text, outcome):
    with pytest.raises(bibcomb.ParseError, match=outcome):
        bibcomb.parse(text, tool).resolve()


def test_a_value_that_is_fatal_counts_even_if_a_repeat_replaces_it():
    found = resolved(misc("note = {$}, note = {x}"), "typst")
    assert codes(found) == ["unescaped-character", "repeated-field"]


def test_typst_warns_of_a_control_character():
    assert codes(resolved(misc("title = {â\x80\x9cTides}"), "typst")) == ["bad-character"]


def test_typst_uses_the_last_definition_everywhere():
    text = '@string{a = "1", b = a}\n@misc{k, note = b}\n@string{a = "2"}\n'
    bib = resolved(text, "typst")
    assert (bib["k"]["note"], bib.strings) == ("2", {"a": "2", "b": "2"})


def test_typst_takes_the_booktitle_from_the_parents_title():
    text = "@proceedings{j, title={A}, booktitle={B}, note={C}}\n@inproceedings{k, crossref={j}}\n"
    assert dict(resolved(text, "typst")["k"]) == {"crossref": "j", "booktitle": "A"}


@pytest.mark.needs("typst")
def test_typst_passes_on_the_fields_that_the_real_one_does():
    names = """author editor translator series volume number pages edition chapter publisher address
    location type note howpublished doi isbn issn year""".split()
    types = " ".join(NOT_INHERITED).replace("*", "").split()
    text = "".join(f"@misc{{{name}, {name} = 1771}}\n" for name in names) + "".join(
        f"@{kind}{{{kind}-{name}, crossref = {{{name}}}}}\n"
        f"@{kind}{{own-{kind}-{name}, {name} = 1771}}\n"
        for kind in types
        for name in names
    )
    shown = {e["key"] for e in ORACLES["typst"].read(text)["entries"] if "1771" in str(e["fields"])}
    asked = [record for record in resolved(text, "typst").records if f"own-{record.key}" in shown]
    assert len(asked) > 400
    assert {r.key for r in asked if r["crossref"] in r} == {r.key for r in asked} & shown


@pytest.mark.needs("pandoc-3")
def test_pandoc_loses_a_field_exactly_where_a_command_lacks_its_argument():
    commands = sorted(KNOWN_COMMANDS - {"RN", "Rn", "SIrange", "numrange", "lstinline", "verb"})
    values = [f"w {{\\{name}{rest}}}" for name in commands for rest in ("", " z", "{a}{b}")]
    text = "".join(f"@misc{{k{n}, title = {{{value}}}}}\n" for n, value in enumerate(values))
    lost = {e["key"] for e in ORACLES["pandoc"].read(text)["entries"] if "title" not in e["fields"]}
    assert {found.key for found in resolved(text, "pandoc").diagnostics} == lost != set()


def test_pandoc_leaves_out_a_name_that_is_only_braces():
    assert [name.family for name in bibcomb.parse_names("{} and Venn", "pandoc")] == ["Venn"]


def test_pandoc_inherits_from_xdata_and_then_leaves_it_out():
    text = "@xdata{x, note = {A}, year = 2000}\n@misc{k, xdata = {x}, year = 2011, ids = {j}}\n"
    bib = resolved(text, "pandoc")
    assert (list(bib), bib["j"]["note"], bib["k"]["year"]) == (["k"], "A", "2011")
    assert list(bib.inherit(False)) == ["k"]
    assert bib.inherit(False).inherit()["k"]["note"] == "A"


@pytest.mark.parametrize(
    ("written", "pandoc", "typst", "pybtex"),
    [
        (
            "Ana de Souza e Lima",
            "Ana|de|Souza e Lima|",
            "Ana|de Souza e|Lima|",
            "Ana|de Souza e|Lima|",
        ),
        ("Van der Dam, Jr., J.", "J.||Van der Dam|Jr.", "J.|Van der|Dam|Jr.", "J.|Van der|Dam|Jr."),
        ("D.~E. Venn", "D. E.||Venn|", "D.~E.||Venn|", "D. E.||Venn|"),
        ("Venn J.R.", "Venn J.||R.|", "Venn||J.R.|", "Venn||J.R.|"),
        (r"{\'E}mile Zola", r"|{\'E}mile|Zola|", r"{\'E}mile||Zola|", r"{\'E}mile||Zola|"),
        ("family=Dam, given=J.", "J.||Dam|", "J.||Dam|", "given=J.||family=Dam|"),
    ],
)
def test_how_each_tool_divides_a_name(written, pandoc, typst, pybtex):
    names = [bibcomb.parse_names(f"{written} and others", tool) for tool in ORACLES]
    parts = ["|".join((n.given, n.prefix, n.family, n.suffix)) for [n] in names]
    assert (parts, [each.others for each in names]) == ([pandoc, typst, pybtex], [True] * 3)


@pytest.mark.parametrize(
    ("fields", "pandoc", "typst"),
    [
        ("date = {2011-03-04/2013}", "2011-03-04/2013", "2013"),
        ("date = {2011/}", "2011/..", "2011"),
        ("date = {2011-3-4}, year = 1999", "1999", "2011-03-04"),
        ("date = {201X}", "None", "2019"),
        ("date = {2011-21}", "2011-21", "None"),
        ("date = 2011, month = mar", "2011", "2011"),
        ("year = 2011, month = {June 5}", "2011", "2011-06-05"),
        ("year = 2011, endyear = 2013", "2011/2013", "2011"),
        ("year = {44 BC}", "None", "-0043"),
    ],
)
def test_how_each_tool_makes_a_date(fields, pandoc, typst):
    dates = [str(resolved(misc(fields), tool)["k"].date()) for tool in ("pandoc", "typst")]
    assert dates == [pandoc, typst]
