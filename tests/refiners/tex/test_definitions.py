import io
import pickle

import pytest
from attrs import evolve
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb._loading.refining import unknown_commands
from bibcomb.refiners import Refiners
from bibcomb.refiners._tex.definitions import read_definitions

POLHK = (
    r"\def\polhk#1{\setbox0=\hbox{#1}{\ooalign{\hidewidth"
    r"\lower1.5ex\hbox{`}\hidewidth\crcr\unhbox0}}}"
)


def record(preamble, fields, dialect="lenient", **options):
    text = f"@preamble{{{{{preamble}}}}}\n@misc{{k, {fields}}}"
    return bibcomb.parse(text, dialect).resolve(**options)["k"]


@pytest.mark.parametrize(
    ("preamble", "tex", "expected"),
    [
        (
            r"\newcommand{\ml}{Marine Letters}",
            r"{\ml} and \ml{} A",
            "Marine Letters and Marine Letters A",
        ),
        (r"\newcommand*\two [2] {#2, #1}", r"\two{a b} {c}\two xy!", "c, a by, x!"),
        (r"\newcommand{\sea}[2][North]{#1 #2}", r"\sea{Sea}, \sea[Red]{Sea}", "North Sea, Red Sea"),
        (r"\def\a#1{(#1)}\def\b{\a{\a x}}", r"\b", "((x))"),
        (r"\def\en #1\enden{[#1]}", r"Ebbe \en Low tide\enden.", "Ebbe [Low tide]."),
        (r"\def\x{a}\providecommand{\x}{b}\newcommand{\x}{c}", r"\x", "a"),
        (r"\newcommand{\x}{a}\renewcommand{\x}{b}", r"\x", "b"),
        (r"\def\x{a}\ifx\undefined\x \def\x{b}\fi", r"\x", "a"),
        (r"\makeatletter\@ifundefined{x}{\newcommand{\x}{a}}{}", r"\x", "a"),
        (r"\def\x{a}\let\y=\x\def\x{b}", r"\x\y", "ba"),
        (r"\let\old\emph\renewcommand{\emph}[1]{*\old{#1}*}", r"\emph{a}", "*a*"),
        (r"\NewDocumentCommand{\x}{O{a} m}{#1-#2}", r"\x{b} \x[c]{d}", "a-b c-d"),
        (r"\DeclareMathOperator{\Tr}{tr}", r"$\Tr(A)$", "tr(A)"),
        (r"\def\sz{\ss}\def\g#1{#1\ss}", r"Gro\sz e \g{Gro} und", "Große Groß und"),
        (r"\def\site#1{\url{a.org/~#1}}", r"\site{b}", "a.org/~b"),
        (r"\providecommand{\mnras}{MN}", r"\mnras", "MN"),
        (r"\ifx\k\undefined\let\k=\c\fi", r"\k{a}", "ą"),
        (POLHK + r"\def\cprime{$'$}", r"\polhk{a}l\cprime", "ąlʹ"),
        (r"\providecommand{\url}[1]{\texttt{#1}}", r"\url{a.org/~b--c}", "a.org/~b--c"),
        (r"\def\x{a}", r"\verb|\x| \\x \xy", r"\x x xy"),
    ],
)
def test_a_preamble_is_followed(preamble, tex, expected):
    assert record(preamble, f"title = {{{tex}}}").text("title") == expected


def test_comments_hide_definitions_only_up_to_a_line_end():
    assert set(read_definitions("% \\def\\a{}\n\\def\\b{5\\%}% \\def\\c{}")) == {"b", "c"}


def test_what_cannot_be_followed_still_counts_as_defined():
    defined = read_definitions(r"\def\a(#1){#1}\chardef\b=65 \newcommand{\c}")
    assert {name: each.body for name, each in defined.items()} == {"a": None, "b": None}


@pytest.mark.parametrize("dialect", ["bibtex", "biber", "lenient"])
def test_names_dates_and_lists_are_expanded(dialect):
    preamble = r"\def\nosort#1{}\def\us{Venn, Orla and Tom Ashby}\def\dam{Dam}\def\hs{Harbour}"
    fields = r"author = {\us{} and Jan van {\dam}}, year = {{\nosort{b}}1975}, publisher = {\hs}"
    found = record(preamble, fields.replace(r"\us{}", r"\us"), dialect)
    names = [name.to_unicode().family_first for name in found.names()]
    assert names == ["Venn, Orla", "Ashby, Tom", "van Dam, Jan"]
    assert str(found.date()) == "1975"
    assert list(found.literals("publisher")) == ["Harbour"]
    assert found["publisher"] == r"\hs"


def test_the_callers_commands_overrule_the_preamble():
    found = record(
        r"\def\a{1}\def\b{2}", r"title = {\a\b\c{x}}", commands={"\\a": "3", "c": "#1#1"}
    )
    assert found.text("title") == "32xx"
    assert pickle.loads(pickle.dumps(found)).text("title") == "32xx"
    assert bibcomb.to_unicode(r"\a", commands="\\def\\a{1}\n% \\def\\a{2}") == "1"


@pytest.mark.parametrize(
    ("commands", "error"), [(5, TypeError), ({"a": 5}, TypeError), ({"a b": ""}, ValueError)]
)
def test_bad_commands_are_refused_at_once(commands, error):
    with pytest.raises(error, match="commands"):
        bibcomb.parse("").resolve(commands=commands)


def test_a_stream_learns_each_preamble_as_it_comes():
    text = rb'@preamble{"\def\x{North}"} @misc{a, title = {\x}} @preamble{"\def\y{Sea}"}'
    text += b"\n" * 300_000 + rb'@preamble{"\def\z{Kelp}"} @misc{b, title = {\y\z}}'
    assert [each.text("title") for each in bibcomb.iter_records(io.BytesIO(text))] == [
        "North",
        "SeaKelp",
    ]


DOUBLING = "".join(
    rf"\def\{a}{{\{b}\{b}}}" for a, b in zip("xbcdefghijklmnopq", "bcdefghijklmnopqr", strict=True)
)


@pytest.mark.parametrize(
    "preamble", [r"\def\x{\x}", r"\def\x{a\y}\def\y{\x\x}", r"\def\x#1{\x{#1#1}}", DOUBLING]
)
def test_endless_expansion_is_an_error_with_a_place(preamble):
    with pytest.raises(bibcomb.ParseError, match=r'2:\d+: .*"title" of "k".*expansion=20'):
        record(preamble, r"title = {The \x{a}}").text("title")


def test_a_long_value_gives_a_loop_no_more_time():
    with pytest.raises(bibcomb.ParseError, match="depth=10000"):
        bibcomb.to_unicode(r"\x " + "word " * 100_000, commands={"x": r"\x"})


def test_unknown_commands_are_listed_once_each():
    assert unknown_commands(r"\pkg{a} \emph{\XYZ} \pkg{b} \verb|\c|") == ("\\pkg", "\\XYZ")
    assert unknown_commands(r"\pkg{a}", commands={"pkg": r"\other{#1}"}) == ("\\other",)
    found = record(r"\def\a{b}", r"title = {\a \zz}, file = {C:\docs}")
    assert (found.unknown_commands("title"), found.unknown_commands("file")) == (("\\zz",), ())


PIECES = [*"{}[]# 1%\n\\", "#1", r"\a", r"\b ", r"\def", r"\let", r"\newcommand", r"\undefined"]
soup = st.lists(st.sampled_from(PIECES), max_size=14).map("".join)


@given(soup, soup)
def test_any_definitions_end(commands, tex):
    try:
        assert bibcomb.to_unicode("START " + tex, commands=commands).startswith("START")
    except bibcomb.ParseError as error:
        assert error.diagnostics[0].code == "limit-exceeded"


def _record(preamble, fields, dialect="lenient"):
    return bibcomb.parse(f"@preamble{{{{{preamble}}}}}\n@misc{{k, {fields}}}", dialect).resolve()[
        "k"
    ]


def test_a_new_command_may_take_the_name_of_a_standard_one():
    assert (
        _record(r"\newcommand{\sp}[1]{\emph{#1} sp.}", r"title = {\sp{Ulva}}").text("title")
        == "Ulva sp."
    )


def test_a_loop_that_a_condition_ends_is_not_followed():
    record = _record(r"\def\each#1{\ifx#1\relax\else#1\each\fi}", r"title = {\each{Kelp}}")
    assert (record.text("title"), record.unknown_commands("title")) == ("Kelp", (r"\each",))


def test_a_dialects_own_date_rule_gets_expanded_fields():
    refiners = Refiners(entry_date=lambda fields, _: bibcomb.parse_date(fields["year"]))
    dialect = evolve(bibcomb.get_dialect("lenient"), refiners=refiners)
    assert _record(r"\def\then{1975}", r"year = {\then}", dialect).date().year == 1975
