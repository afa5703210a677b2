"""Each repair of `fix`: the text that it gives, and what it reports."""

import pytest

import bibcomb
from bibcomb._fixing import fix_documents, rounds
from bibcomb._loading.parsing import parse_named
from tests.fixing.test_fix_properties import assert_is_mended, assert_real_tools_agree
from tests.readings import codes

PUNCTUATION = [
    ("@a{k, t = {x} u = 1}", "@a{k, t = {x}, u = 1}", "missing-comma"),
    ("@a{k; t = 1}", "@a{k, t = 1}", "missing-comma"),
    ("@a{k}", "@a{k,}", "missing-comma"),
    ("@a{k，t ＝ {y}，u＝{x}}", "@a{k,t = {y},u={x}}", "missing-comma missing-equals"),
    ("@a｛k, t = ｛x｝｝", "@a{k, t = {x}}", "missing-opener odd-quotes mismatched-bracket"),
    ("@a{k,\n t = {x}。\n u = 1}", "@a{k,\n t = {x},\n u = 1}", "missing-comma"),
    ("@a{k,, t = 1}", "@a{k, t = 1}", "doubled-comma"),
    ("@a k, t = 1}", "@a{ k, t = 1}", "missing-opener"),
    ("@a(k, t = 1}", "@a(k, t = 1)", "mismatched-bracket"),
    ("@a{k,\n t = 1\n\n@a{j,}", "@a{k,\n t = 1\n}\n\n@a{j,}", "unclosed-entry"),
    ("@a{k,\n t = 1,\n }\n u = {2},\n}", "@a{k,\n t = 1,\n u = {2},\n}", "stray-brace"),
    ("@a{k,\n t: {x}}", "@a{k,\n t= {x}}", "missing-equals"),
    ("@a{k,\n t {x}}", "@a{k,\n t= {x}}", "missing-equals"),
    ("@a{k, t == 1}", "@a{k, t = 1}", "missing-equals"),
    ("@a{k,\n\xa0t = 1}", "@a{k,\n t = 1}", "invisible-character"),
    ("@a{k,\u200bt = 1}", "@a{k,t = 1}", "invisible-character"),
    ("@string{a = 1,}", "@string{a = 1}", "doubled-comma"),
    ("@a{k,} @a{j,}@a{l,}\n", "@a{k,} @a{j,}\n@a{l,}\n", "ignored-last-line"),
]
VALUES = [
    ("@a{k, t = , u = 1}", "@a{k, t = {}, u = 1}", "missing-value"),
    ("@a{k, t = 1 #, u = 1}", "@a{k, t = 1 , u = 1}", "missing-value"),
    ("@a{k, t = 1--2}", "@a{k, t = {1--2}}", "bare-value"),
    ('@a{k,\n t = "x,\n u = 1\n}', '@a{k,\n t = "x",\n u = 1\n}', "unclosed-value"),
    ('@a{k,\n t = x y",\n u = 1\n}', "@a{k,\n t = {x y},\n u = 1\n}", "unopened-value"),
    ("@a{k, t = “x”}", "@a{k, t = {x}}", "odd-quotes"),
    ('@a{k, t = "M\\"o"}', '@a{k, t = {M\\"o}}', "inner-quote"),
    ('@a{k, t = "a {DNA b"}', '@a{k, t = "a {DNA} b"}', "unbalanced-braces"),
    ('@a{k, t = "a DNA} b"}', '@a{k, t = "a {DNA} b"}', "unbalanced-braces"),
    ("@a{k, t = {\\} b}, u = 1}", "@a{k, t = {\\textbraceright{} b}, u = 1}", "unbalanced-braces"),
    ("@a{k, t = {a\tb\n\tc\fd}}", "@a{k, t = {a b\n\tc d}}", "odd-blank"),
    ("@a{k, t = {\\char123 b}}", "@a{k, t = {\\symbol{123}b}}", "char-is-brace"),
    ('@a{k, t = {\\char"7D\\char65}}', '@a{k, t = {\\symbol{"7D}\\char65}}', "char-is-brace"),
    ("@a{k, t = {\\char0}}", "@a{k, t = {\\symbol{0}}}", "bad-character"),
    ("@a{k, t = {a\0}}", "@a{k, t = {a\ufffd}}", "bad-character"),
    ("% \uffff\n@a{k,}", "% \ufffd\n@a{k,}", "bad-character"),
]
SET_ASIDE = [
    (
        "@a{k,\n t = 1,\n T = {a@\n b},\n}",
        "% T = {a(at)\n%  b}\n@a{k,\n t = 1,\n}",
        "repeated-field",
    ),
    ("@a{k\n, t = 1\n, t = 2\n, u = 3\n}", "% t = 2\n@a{k\n, t = 1\n, u = 3\n}", "repeated-field"),
    (" @a{k, % why\r\n t = 1}", " % why\r\n @a{k,\r\n t = 1}", "percent-in-entry"),
    ("@a{k,\n {a, b},\n t = 1}", "% {a, b}\n@a{k,\n t = 1}", "unreadable-text"),
    ("@ what\n\n@a{k,}", "% (at) what\n\n@a{k,}", "unreadable-item"),
    ("% @a{old,}\n@a{k,}", "% (at)a{old,}\n@a{k,}", "stray-at"),
    ("@comment{@a{old,}}\n@a{k,}", "@comment{(at)a{old,}}\n@a{k,}", "stray-at"),
    ("Ask me@x.org\n@a{k,}", "Ask me(at)x.org\n@a{k,}", "stray-at"),
    ("%@comment{x}\n", "%(at)comment{x}\n", "stray-at"),
    ("@comment{a\n@a{k,}", "@comment{a}\n@a{k,}", "unclosed-entry"),
    ("@comment a\n@a{k,}", "% (at)comment a\n@a{k,}", "bad-comment"),
    ("@comment(a { b) @a{k,}", "% (at)comment(a { b)\n @a{k,}", "bad-comment"),
    ("@string{}\n@a{k,}", "% (at)string{}\n@a{k,}", "missing-name"),
]
KEYS_AND_NAMES = [
    ("@a{van Orlen,}", "@a{van-Orlen,}", "odd-key"),
    ("@a{O'Venn,}\n@a{ovenn,}", "@a{OVenn-2,}\n@a{ovenn,}", "odd-key"),
    ("@a{{\xadb,}", "@a{b,}", "odd-key"),
    ("@STRING{\u1680a = 1,}", "@STRING{\u1680a = 1}", "doubled-comma"),
    ("@a{0,}", "@a{x-0,}", "odd-key"),
    (
        "@a{, author={O. Venn}, year=2011}",
        "@a{Venn2011, author={O. Venn}, year=2011}",
        "missing-key",
    ),
    ("@a{k,}\n@b{K,}\n@a{j, ids={k-2}}", "@a{k,}\n@b{K-3,}\n@a{j, ids={k-2}}", "repeated-key"),
    ("@a{é,}\n@b{e\u0301,}", "@a{é,}\n@b{e\u0301-2,}", "repeated-key"),
    ("@a{k, a b = 1, a-b = 2}", "@a{k, a-b-2 = 1, a-b = 2}", "odd-name"),
    ("@a{k, \\editor = {B}}", "@a{k, OPTeditor = {B}}", "odd-name"),
    ("@2nd{k, Ü = 1}", "@x-2nd{k, ü = 1}", "odd-name"),
]
REFERENCES = [
    ("@a{c, crossref={P}}\n@a{p,}", "@a{c, crossref={p}}\n@a{p,}", "changed-reference"),
    (
        '@a{c, crossref="z"}\n@a{p, ids={z}}',
        '@a{c, crossref="p"}\n@a{p, ids={z}}',
        "changed-reference",
    ),
    ("@a{c, crossref={p}}", "% crossref={p}\n@a{c,}", "missing-crossref"),
    ("@a{c, crossref={}}", "% crossref={}\n@a{c,}", "missing-crossref"),
    ("@a{c, crossref={c}}", "% crossref={c}\n@a{c,}", "crossref-cycle"),
    (
        "@book{b, xdata={e\u0301}}\n@xdata{é, xdata={é}}",
        "@book{b, xdata={e\u0301}}\n% xdata={é}\n@xdata{é,}",
        "xdata-cycle",
    ),
    (
        "@a{a b,}\n@a{c, crossref={a b}, related={c, a b}}",
        "@a{a-b,}\n@a{c, crossref={a-b}, related={c, a-b}}",
        "odd-key changed-reference",
    ),
    (
        "@xdata{x y, note={n}}\n@book{b, xdata={x y}}",
        "@xdata{x_y, note={n}}\n@book{b, xdata={x_y}}",
        "odd-key changed-reference",
    ),
    (
        "@xdata{o'x, note={n}}\n@book{b, note={xdata=o'x-note}}",
        "@xdata{ox, note={n}}\n@book{b, note={xdata=ox-note}}",
        "odd-key changed-reference",
    ),
]
MACROS = [
    ("@a{k, t = June # jan}", "@a{k, t = {June} # jan}", "undefined-macro"),
    ("@string{a=1}\n@string{a=a#2}", "@string{a=1}\n@string{a={1}#2}", "undefined-macro"),
    ("@a{k, t=a}\n@string{a=1}\n", "@string{a=1}\n@a{k, t=a}\n", "macro-used-early"),
    (
        "@string{b=1}\n@a{k, t=a}\n@string{a=b#2}",
        "@string{b=1}\n@string{a = {12}}\n@a{k, t=a}\n@string{a=b#2}",
        "macro-used-early",
    ),
    ("@string{a\\b=1}\n@a{k, t=A\\b}", "@string{ab=1}\n@a{k, t=ab}", "odd-name"),
    ('@preamble{"\\input a "}', '@preamble{"\\input a {}"}', "blank-in-preamble"),
    ('@preamble{" \\a{} " # "\\b{} "}', '@preamble{"\\a{} " # "\\b{}"}', "blank-in-preamble"),
    (
        '@preamble{"\\a "}\n@preamble{"b"}',
        '@preamble{"\\a {}"}\n@preamble{"b"}',
        "blank-in-preamble",
    ),
    (
        "@preamble{\n\\def\\a{b c}\n\\def\\d{}\n}",
        "@preamble{\n{\\def\\a{b c}\n\\def\\d{}}\n}",
        "bare-value",
    ),
    ('@preamble{{\\"o "}}', '@preamble{{{\\"o} {"}}}', "quote-in-preamble"),
]
PEOPLE = [
    (f"@book{{k, author = {{{before}}}}}", f"@book{{k, author = {{{after}}}}}", code)
    for before, after, code in [
        ("Bo Li and 0", "Bo Li and {0}", "bad-name"),
        (", Mara", "Mara", "bad-name"),
        ("Venn,, O.", "Venn, O.", "bad-name"),
        ("Li, Bo, and\n  Ash, T.", "Li, Bo and\n  Ash, T.", "bad-name"),
        ("Venn, O., Ash, T., et al.", "Venn, O. and Ash, T. and others", "bad-name"),
        (
            "Orla Venn, Tom Ash, Bo Li, Ida Kay",
            "Orla Venn and Tom Ash and Bo Li and Ida Kay",
            "bad-name",
        ),
        ("Orla Venn {(a, b, c, d)}", "{O}rla Venn {(a, b, c, d)}", "bad-name"),
        ("Orla Venn, Tom Ash, and Bo Li", "Orla Venn and Tom Ash and Bo Li", "bad-name"),
        ("O. Venn, T. Ash", "O. Venn and T. Ash", "bad-name"),
        ("Venn, O.; Ash, T.", "Venn, O. and Ash, T.", "bad-name"),
        ("Orla Venn & Tom Ash", "Orla Venn and Tom Ash", "bad-name"),
        ("Orla Venn et al.", "Orla Venn and others", "bad-name"),
        ("Venn, O. and and Li, Bo", "Venn, O. and Li, Bo", "empty-name"),
        ("a, b, c, d, e and Bo Li", "{a, b, c, d, e} and Bo Li", "ambiguous-names"),
    ]
]
TEXT = [
    (f"@a{{k, {before}}}", f"@a{{k, {after}}}", code)
    for before, after, code in [
        ("title = {A & B, C# 5% a_b}", r"title = {A \& B, C\# 5\% a\_b}", "unescaped-character"),
        ('note = "$x_1$" # "a_b"', 'note = "$x_1$" # "a\\_b"', "unescaped-character"),
        ("journal = {R&amp;D}", r"journal = {R\&D}", "unescaped-character"),
        ("abstract = {5% a_b\n% c}", "abstract = {5\\% a_b\n\\% c}", "unescaped-character"),
        ("note = {For $5 & 5%}", r"note = {For $5 \& 5\%}", "unescaped-character"),
        ("abstract = {$5, 5% of $99}", r"abstract = {$5, 5\% of $99}", "unescaped-character"),
        ("month = June", "month = jun", "undefined-macro"),
        ('month = Sept # "~4"', 'month = sep # "~4"', "undefined-macro"),
        ("date = {2011/03/04}", "date = {2011-03-04}", "bad-date"),
        ('urldate = "4 March 2011"', 'urldate = "2011-03-04"', "bad-date"),
        (
            "keywords = {a, b}, t = 1, keywords = {c}",
            "keywords = {a, b, c}, t = 1,",
            "repeated-field",
        ),
        ("t = {x}, t = {x}, u = 1", "t = {x}, u = 1", "repeated-field"),
    ]
]
COPIES = [
    ("@a{k, t = 1}\n@a{k,\n t = 1}\n@a{j,}", "@a{k, t = 1}\n@a{j,}", "repeated-key"),
    (
        "@a{k, title = {Tides}}\n@b{k, title = {{T}ides}, t = 1}",
        "@a{k, title = {Tides}}\n% (at)b{k, title = {{T}ides}, t = 1}",
        "repeated-key",
    ),
    (
        "@a{k, title = {T}, year = 1}\n@a{k, title = {T}, year = 2}",
        "@a{k, title = {T}, year = 1}\n@a{k-2, title = {T}, year = 2}",
        "repeated-key",
    ),
    (
        "@a{c, crossref={p}}\n@a{p,}\n@a{d, crossref={p}}\n@a{p,}\n@a{p,}\n",
        "@a{c, crossref={p}}\n@a{d, crossref={p}}\n@a{p,}\n",
        "repeated-key",
    ),
    ("@a{k,}\n@b{k,}\n@b{k,}\n", "@a{k,}\n@b{k-2,}\n", "repeated-key"),
]
GROUPS = [TEXT, COPIES, PUNCTUATION, VALUES, SET_ASIDE, KEYS_AND_NAMES, REFERENCES, MACROS, PEOPLE]


@pytest.mark.parametrize(("text", "mended", "repairs"), [case for g in GROUPS for case in g])
def test_repair(text, mended, repairs):
    result = bibcomb.fix(text, unsafe=True)
    assert result.text == mended
    assert {found.code for found in result.repairs} == set(repairs.split())
    assert not any("$" in found.message + found.hint for found in result.repairs)
    assert_is_mended(text)


@pytest.mark.slow
@pytest.mark.needs("bibtex", "biber")
@pytest.mark.parametrize("group", GROUPS, ids=lambda group: group[0][2])
def test_the_real_tools_accept_each_repair(group):
    assert_real_tools_agree(
        bibcomb.fix("\n\n".join(text for text, _, _ in group), unsafe=True).text
    )


@pytest.mark.parametrize(
    "text",
    [
        "",
        "% only a remark\n",
        "\ufeff@a{k,\r\n\tt = {a\r\n\tb},\r\n}\r\n",
        "%@comment{x}\n@comment(y)\n@ a ( k , t = jan # {e\u0301} )\n",
        "@a{k, url = {\\char123}, t = {\\char123 x\\char125}}",
        "@a{c, xdata = {gone}, related = {z}}\n@a{p, ids = {z}}",
        "% Encoding: Cp1252\n@a{k,}",
    ],
)
def test_a_healthy_file_comes_back_identical(text):
    result = bibcomb.fix(text.encode())
    assert (result.to_bytes(), result.repairs, result.renamed) == (text.encode(), (), ())
    assert result.ok


def test_renamed_keys_are_listed_in_order():
    result = bibcomb.fix("@a{k,}\n@b{k,}\n@a{,}\n@c{k,}\n@a{a b,}")
    assert result.renamed == (("k", "k-2"), ("", "entry"), ("k", "k-3"), ("a b", "a-b"))


def test_places_are_those_of_the_original_and_name_its_file():
    # The sign is escaped only in a second round, once the names are mended.
    text = "@a{k, % 1\n % 2\n t = 1}\n@a{j, author = {, A_B}}\n}\n"
    [result] = fix_documents([parse_named(text, "refs.bib", "lenient", "collect", None, None)])
    assert [(found.code, found.line, found.column) for found in result.repairs] == [
        ("percent-in-entry", 1, 7),
        ("percent-in-entry", 2, 2),
        ("bad-name", 4, 16),
        ("unescaped-character", 4, 18),
    ]
    assert [str(found) for found in result.diagnostics] == [
        'refs.bib:5:1: warning[stray-brace]: this "}" closes nothing'
    ]


def test_a_name_in_bibers_own_format_is_left_with_a_warning():
    text = "@book{k, author = {family=Dam, given=J, prefix=van, useprefix=true}}"
    result = bibcomb.fix(text)
    assert (result.text, codes(result), result.ok) == (text, ["name-commas"], True)


@pytest.mark.parametrize(
    ("text", "code"), [("@a{k}", "missing-comma"), ("@a{k, t = {a\tb}}", "read-otherwise")]
)
def test_what_is_left_unmended_is_an_error(monkeypatch, text, code):
    monkeypatch.setattr(rounds, "MOST_ROUNDS", 0)
    result = bibcomb.fix(text)
    assert (result.text, codes(result), result.ok) == (text, [code], False)


ENTRY = "@a{k, t = {é}}\r\n"
EMACS = ENTRY + "% Local Variables:\r\n% coding: {}\r\n% End:\r\n"


@pytest.mark.parametrize(
    ("data", "text", "repairs"),
    [
        (ENTRY.encode("cp1252"), ENTRY, ["recoded"]),
        (ENTRY.encode("utf-16"), ENTRY, ["recoded"]),
        (f"% ö\n{ENTRY}".encode() + b"% \xe9", f"% ö\n{ENTRY}% é", ["recoded"]),
        (
            f"% Encoding: Cp1252\n{ENTRY}".encode("cp1252"),
            f"% Encoding: UTF-8\n{ENTRY}",
            ["recoded", "encoding-declaration"],
        ),
        (
            EMACS.replace("{}", "iso-latin-1-dos").encode("latin-1"),
            EMACS.replace("{}", "utf-8-dos"),
            ["recoded", "encoding-declaration"],
        ),
        (
            f"% Encoding: latin-1\n{ENTRY}".encode(),
            f"% Encoding: UTF-8\n{ENTRY}",
            ["encoding-declaration"],
        ),
        (
            "@comment(é {\n% coding: latin-1\n)".encode("latin-1"),
            "% (at)comment(é {\n% coding: utf-8\n% )",
            ["recoded", "bad-comment", "encoding-declaration"],
        ),
        ("\ufeff@a{é\r\n}".encode(), "\ufeff@a{é,\r\n}", ["missing-comma"]),
    ],
)
def test_the_result_is_utf8(data, text, repairs):
    result = bibcomb.fix(data)
    assert result.to_bytes() == text.encode()
    assert [found.code for found in result.repairs] == repairs
    assert result.diagnostics == bibcomb.fix(result.to_bytes()).repairs == ()


RUSSIAN = "@a{k, t = {Таблицы приливов}}"


def test_a_named_encoding_is_followed():
    assert bibcomb.fix(RUSSIAN.encode("cp1251"), encoding="cp1251").text == RUSSIAN


@pytest.mark.parametrize(
    ("data", "options", "code"),
    [
        (RUSSIAN.encode("cp1251"), {}, "unknown-encoding"),
        (ENTRY.encode("cp1252"), {"encoding": "utf-8"}, "wrong-encoding"),
        ("@a{k, t = {\udce9}}", {}, "unknown-encoding"),
        (b"%PDF-1.5\n@x", {}, "not-a-bib-file"),
        (ENTRY, {"limits": bibcomb.Limits(input_size=5)}, "limit-exceeded"),
    ],
)
def test_what_would_be_garbled_is_refused(data, options, code):
    with pytest.raises(bibcomb.ParseError) as raised:
        bibcomb.fix(data, **options)
    assert codes(raised.value) == [code]


def test_macros_that_are_defined_by_each_other_keep_their_reading():
    text = "@string{a = {} # b}\n@string{b = a}\n@misc{k, note = a}\n"
    before, after = (bibcomb.parse(each).resolve() for each in (text, bibcomb.fix(text).text))
    assert before == after
