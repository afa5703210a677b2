import json
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bibcomb
from bibcomb._checking.special_characters import unescaped_in_field
from tests.checking import latex_tables
from tests.oracles.real_latex import typeset
from tests.recorded import each_case

BREAKING = {"unescaped-character", "unknown-command", "unsupported-character"}


def breaking(text, dialect="lenient", engine="pdflatex", **options):
    found = bibcomb.check(bibcomb.parse(text, dialect, errors="collect"), engine=engine, **options)
    return [each for each in found if each.code in BREAKING]


def misc(fields):
    return f"@misc{{k, {fields}}}\n"


@each_case("breaks-latex")
def test_it_warns_of_just_the_entries_on_which_pdflatex_fails(given, expected):
    assert bool(breaking(given["bib"], given["backend"])) == expected


# A field, and the backends after which pdflatex fails on it.
VERDICTS = [
    (r"abstract = {5% more}", "biber"),
    (r"keywords = {C#}", "biber"),
    (r"abstract = {a & b_c $ \foo 海}", ""),
    (r"sorttitle = {5%}", ""),
    (r"publisher = {Salt & Sand}", ""),
    (r"subtitle = {a_b}", "biber"),
    (r"note = {\url{https://x.org/a%20b}}", "biber"),
    (r"note = {\url{https://x.org/a#b}}", "biber"),
    (r"note = {$a & b$}", "bibtex biber"),
    (r"note = {$\mbox{a_b}$}", "bibtex biber"),
    (r"note = {$$x_1$$ $a$$b^2$}", ""),
    (r"note = {{$x}}", "bibtex biber"),
    (r"note = {a{\}b}", "bibtex biber"),
    (r"note = {\{a\} \a'e}", ""),
    (r"note = {{\\&}}", "bibtex biber"),
    (r"note = {$\LaTeX$}", "bibtex biber"),
    (r"note = {$\"{o}$}", ""),
    (r"note = {\mkbibemph{x}}", "bibtex"),
    (r"title = {On \LaTeX}", "bibtex"),
    (r"title = {On {\LaTeX} and {{\TeX}}}", ""),
    (r"title = {Erd\H{o}s}", "bibtex"),
    (r"title = {Garc{\'{\i}}a}", "biber"),
    (r"note = {\textdollar 5}", "biber"),
    (r"note = {caf\'e β}", "bibtex biber"),
    (r"note = {\t{oo}}", "biber"),
    (r"note = {\verb|a_b|}", "biber"),
    (r"note = {$\Box$}", "bibtex biber"),
    (r"note = {$a^b^c$}", "bibtex biber"),
    (r"note = {$a_\mathrm{x}^{2}_b$}", "bibtex biber"),
    (r"note = {$a^b'$}", "bibtex biber"),
    (r"note = {$a_ $}", "bibtex biber"),
    (r"note = {$a_b^c a'^b {a^b}^c a^b{}^c a^bc^d a^\alpha{b}^c$}", ""),
    (r"note = {$\left( x$}", "bibtex biber"),
    (r"note = {$\left( \underline{x_1} \right)$}", ""),
    (r"note = {\(x_1$ and \begin{math}\alpha_1\end{math}}", ""),
    (r"note = {\begin{equation}a_b\end{equation}}", ""),
    (r"note = {\begin{nosuch}a\end{nosuch}}", "bibtex biber"),
    (r"note = {\begin{em}a}", "bibtex biber"),
    (r"note = {\cite[p.~5]{a_b}}", ""),
    (r"note = {\LaTeX{}{a_b}}", "bibtex biber"),
    (r"note = {\textregistered{R&D}}", "bibtex biber"),
    (r"note = {caf{\'}e}", "bibtex biber"),
    (r"note = {{\emph} a}", "bibtex biber"),
    (r"note = {\'{} \~{} \'e}", ""),
    ("note = {cafe\u0301}", "bibtex"),
    ("note = {a\u2009b}", "bibtex biber"),
]


@pytest.mark.parametrize(("field", "backends"), VERDICTS)
def test_each_backend_has_its_own_verdict_and_the_default_has_both(field, backends):
    found = [backend for backend in ("bibtex", "biber") if breaking(misc(field), backend)]
    assert found == backends.split()
    assert bool(breaking(misc(f"date = 2011, {field}"))) == bool(backends)


def test_the_default_minds_what_biber_makes_of_sound_tex_only_in_a_biblatex_file():
    text = misc(r"note = {Garc{\'{\i}}a}")
    assert breaking(text) == []
    [found] = breaking(text + "@misc{other, date = {2011}}")
    assert found.hint == r"write \'{i}"


@pytest.mark.slow
@pytest.mark.needs("biber", "pdflatex")
@pytest.mark.parametrize("backend", ["bibtex", "biber"])
def test_those_verdicts_are_the_real_ones(backend):
    sound = [field for field, backends in VERDICTS if backend not in backends]
    together = "".join(f"@misc{{k{n}, {field}}}\n" for n, field in enumerate(sound))
    assert typeset([together], backend)["latex_errors"] == []
    broken = [field for field, _ in VERDICTS if field not in sound]
    for field in broken if backend == "bibtex" else random.Random(1).sample(broken, 5):
        assert typeset([misc(field)], backend)["latex_errors"], field


@pytest.mark.slow
@pytest.mark.needs("biber", "pdflatex")
def test_the_tables_are_what_the_real_tools_say(tmp_path):
    recorded, asked = json.loads(latex_tables.TABLES.read_text("utf-8")), {}
    latex_tables.ask_printed(tmp_path, asked)
    assert asked["printed"] == recorded["printed"]
    document = latex_tables.Document(tmp_path)
    assert latex_tables.characters(document).items() <= recorded["pdflatex"].items()
    names = {name for name in latex_tables.known(recorded) if name.isalpha()}
    assert document.defined(names | {"mathbb", "href"}) == names


@pytest.mark.parametrize(
    ("field", "at", "words"),
    [
        (r"note = {x $\mathbb{R}$}", r"\mathbb", "needs the package amssymb"),
        (r"note = {x \mnras}", r"\mnras", "needs the package aas_macros"),
        ("note = {x ％}", "％", r"write \%"),
        (r"note = {x \alpha}", r"\alpha", "works only in a formula"),
        (r"title = {On \LaTeX}", r"\LaTeX", r"to \latex"),
        (r"note = {x \nosuch}", r"\nosuch", "does not define"),
        ("note = {x\n β}", "β", r"write {$\beta$}"),
        ("note = {x Привет}", "При", "Cyrillic letters"),
        ("note = {$a_b_c$}", "_b", "double subscript"),
        (r"note = {caf{\'}e}", "\\'", "needs an argument"),
        ("note = {A &amp; B}", "&amp;", r"write \& for the HTML entity"),
        (r"note = {A {\\&} B}", r"\\&", "one backslash"),
        (r"note = {Onward!\ }", "\\ }", "ends the value"),
        ("note = {https://x.org/a_b}", "_b", r"\url"),
    ],
)
def test_a_finding_has_its_place_its_cause_and_its_cure(field, at, words):
    [found] = breaking(misc(field))
    assert misc(field)[found.offset :].startswith(at)
    assert words in f"{found.message} {found.hint}"


def test_bibtex_lowers_the_edition_and_leaves_out_an_editor_beside_an_author():
    [found] = breaking(r"@book{k, title = {\LaTeX}, edition = {\LaTeX{} ed.}}", "bibtex")
    assert found.field == "edition"
    assert breaking("@book{k, author = {A}, editor = {B & C}}", "bibtex") == []
    assert breaking("@book{k, editor = {B & C}}", "bibtex")


def test_commands_and_characters_are_judged_only_for_an_engine():
    text = misc(r"note = {\nosuch β ṯ}")
    assert breaking(text, engine=None) == []
    assert len(breaking(text)) == 3


@pytest.mark.parametrize("engine", ["xelatex", "lualatex"])
def test_a_unicode_engine_sets_what_its_default_font_has(engine):
    assert breaking(misc("note = {Việt − ṯ}"), engine=engine) == []
    [found] = breaking(misc("note = {海}"), engine=engine)
    assert "nothing is printed" in found.message


def test_the_preamble_the_packages_and_the_user_define_commands():
    text = misc(r"note = {\mine \theirs $\mathbb{R}$}")
    assert len(breaking(text)) == 3
    text = '@preamble{"\\providecommand{\\mine}{x}"}\n' + text
    assert breaking(text, packages=["amssymb", "geometry"], commands=[r"\theirs"]) == []
    [found] = breaking(misc(r"note = {\mathbb{R}}"), packages=["amssymb"])
    assert "only in a formula" in found.message
    loaded = bibcomb.loads(misc(r"note = {\mine}"), commands={"mine": "x"})
    assert bibcomb.check(loaded, engine="pdflatex") == ()


def test_a_file_that_the_preamble_reads_may_define_any_new_command():
    text = '@preamble{"\\input %s"}\n' + misc(r"note = {\METAFONT \mine \alpha}")
    assert len(breaking(text % "texnames.sty")) == 2
    assert [each.message for each in breaking(text % "my.def")] == [
        r"\alpha works only in a formula"
    ]


def test_a_file_that_is_not_utf_8_breaks_latex_after_bibtex():
    [found] = breaking(misc("note = {café}").encode("latin-1"), "bibtex")
    assert "expects UTF-8" in found.message


def test_a_field_that_only_the_child_prints_is_reported_in_the_parent():
    text = "@inproceedings{c, crossref = {p}}\n@proceedings{p, title = {T}, booktitle = {A & B}}"
    assert [(each.key, each.line) for each in breaking(text, "bibtex")] == [("p", 2)]


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"engine": "tex"}, ValueError),
        ({"packages": "url"}, TypeError),
        ({"commands": [1]}, TypeError),
    ],
)
def test_a_wrong_argument_is_refused(options, error):
    with pytest.raises(error):
        breaking(misc("note = {x}"), **options)


@pytest.mark.parametrize(
    ("value", "sure"),
    [
        ("Salt & C# at 5% of a_b &amp; c", [r"\&", r"\#", r"\%", r"\_", r"\&"]),
        (r"x_{1} m^2 &ndash; $a & b$ \url{a%b} \myurl{a#b}", [None] * 6),
        ("a_b $100", [None, None]),
        ("type D_n^(1)", [None, None]),
        ("a%\n b\n % c", [None, None]),
        (r"$x_1$ \ensuremath{x^2} \ce{CO_2} \cite{a_b} \string_ \def\x#1{#1}", []),
    ],
)
def test_a_sign_has_a_replacement_only_where_it_can_mean_one_thing(value, sure):
    assert [each.replacement for each in unescaped_in_field("title", value)] == sure


PIECES = [*"&%#_^$ {}\\a[]é海", r"\url", r"\'", r"\i", r"\(", r"\)", r"\mbox", r"\foo", "&amp;"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_checked_and_each_finding_lies_in_it(value):
    for each in unescaped_in_field("title", value):
        assert each.sign in value[each.start : each.end]
    text = misc(f"title = {{{value}}}")
    assert all(each.offset < len(text) for each in breaking(text, advice=True))
