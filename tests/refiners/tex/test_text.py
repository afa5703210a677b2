import re
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bibcomb._core.limits import LimitError, Limits, active_limits
from bibcomb.refiners._lists.common import is_balanced
from bibcomb.refiners._tex.escape import from_unicode
from bibcomb.refiners._tex.islands import typeset_quickly
from bibcomb.refiners._tex.text import to_unicode
from bibcomb.refiners._tex.tokens import tokens_of
from bibcomb.refiners._tex.typesetter import Typesetter
from tests.real_tools import texlive_bib_files
from tests.recorded import each_case

EXPORTS = [
    # Zotero and Better BibTeX
    (r"{\textless}i{\textgreater} a {\textbar} b{\textbackslash}c", "<i> a | b\\c"),
    (r"{CO}\textsubscript{2}, m\textsuperscript{-1}, 19\textsuperscript{th}", "CO₂, m⁻¹, 19th"),
    (r"{\textasciitilde}5 {\textasciicircum} \{a\vphantom{\}}", "~5 ^ {a"),
    (r"\mkbibemph{Ulva} \mkbibquote{beds}", "Ulva “beds”"),
    # Mendeley
    (r"40{\%} {\$}5 {\#}1 {\~{}}2 {\^{}}3 {\{}a{\}}", "40% $5 #1 ~2 ^3 {a}"),
    (r"M{\"{u}}ller, Garc{\'{i}}a, {\c{C}}elik, 4$^\circ$C", "Müller, García, Çelik, 4°C"),
    (r"\url{http://a.org/b{\_}c\%20d}", "http://a.org/b_c%20d"),
    # DBLP
    (r"{\(\alpha\)}-shapes in R\({}^{\mbox{3}}\)", "α-shapes in R³"),
    (r"a{\unicode{8211}}b {\textdollar}5 \emph{k}-means", "a–b $5 k-means"),
    (r"{\textdollar}x{\textdollar} and {\(O(n \log n)\)}", "$x$ and O(n log n)"),
    # ADS
    (r"at z {\ensuremath{\sim}} 2, 10$^{8}$ M$_{{\ensuremath{\odot}}}$", "at z ∼ 2, 10⁸ M_⊙"),
    (r"z \raisebox{-0.5ex}\textasciitilde 6, \ion{H}{II}, 5\arcsec", "z ~6, H II, 5″"),
    (r"{Fern{\'a}ndez}, J.~M. {\lt} {\v{Z}}", "Fernández, J.\u00a0M. < Ž"),
    # APS
    (r"${\mathrm{MoS}}_{2}$ and $^{13}\mathrm{C}$", "MoS₂ and ¹³C"),
    (r"3\ifmmode\times\else\texttimes\fi{}3 at 5\ifmmode^\circ\else\textdegree\fi{}", "3×3 at 5°"),
    (r"\ifmmode \mbox{\c{S}}\else \c{S}\fi{}ahin, 2 \AA{}", "Şahin, 2 Å"),
    (r"Bose\char21{}Einstein\char22{}a gas", "Bose–Einstein—a gas"),
    (r"${e}^{+}{e}^{\ensuremath{-}}\ensuremath{\rightarrow}\ensuremath{\pi}$", "e⁺e⁻→π"),
    (r"$a\phantom{\rule{0.16em}{0ex}}b$ spin-$\frac{1}{2}$", "ab spin-1/2"),
    # Crossref
    (r"$\less$i$\greater$Ulva$\less$/i$\greater$", "<i>Ulva</i>"),
    (r"$\upbeta$ $\Updelta$ Na$\mathplus$ 5\hspace{0.167em}m", "β Δ Na+ 5 m"),
    (r"$\lbrace$a$\rbrace$ {\textquoteleft}b{\textquoteright}", "{a} ‘b’"),
    # Google Scholar
    (r"$\{$USENIX$\}$ Nguy{\~{\^e}}n {\d{S}}a Erd{\H{o}}s", "{USENIX} Nguyễn Ṣa Erdős"),
]
RULES = [
    (r"\'{} \~{} {\~} \^2 \~5 \t{oo} {\v\j} {\'\o} \"{ u}", "´ ~ ~ ^2 ~5 o͡o ǰ ǿ ü"),
    (r"\textcommabelow{s} \h{a} \'\^e \b{k} $\bar 3 \not= \vec{x}$", "ș ả ế ḵ 3̄ ≠ x⃗"),
    ("`slack' and O'Neil's `Mara's tide'", "‘slack’ and O'Neil's ‘Mara's tide’"),
    ("!`Hola! ?`Que? 1--2 $a--b$", "¡Hola! ¿Que? 1–2 a--b"),
    ("from $5 to $10", "from $5 to $10"),
    ("$5-$10, US$ 5 and US$ 6", "$5-$10, US$ 5 and US$ 6"),
    ("Ke$ha and A$AP", "Ke$ha and A$AP"),
    (r"$20 for \emph{one} and $n$ more", "$20 for one and n more"),
    ("{$}5 or {$}6", "$5 or $6"),
    (r"$x$$y$ $$z^2$$ \[w\] $ \pi $ $2\times$2", "xy z² w π 2×2"),
    (r"$T_c$ $x^{n+1}$ $Fe_{0.5}$ $\sqrt{2}$ $\frac{a+b}2$", "T_c x^(n+1) Fe₀.₅ √2 (a+b)/2"),
    (r"$a \times b$, $5 \mu m$, $\mathbb{RA}$, $\mathcal{OH}$", "a × b, 5 μm, ℝ𝔸, 𝒪ℋ"),
    (r"$a_1\text{ a_1--$b_2$}$", "a₁ a_1–b₂"),
    (r"\pkg{a} \foo{b}{c} {\ninerm d} {\XML} and \UNIX{\TeX}", "a bc d XML and UNIXTeX"),
    (r"\href{http://a.org/%7E}{Site} \textcolor[rgb]{1,0,0}{red}", "Site red"),
    (r"\verb|a\_{b| \path|c--d| http://e.org/~f--g", r"a\_{b c--d http://e.org/~f--g"),
    (r"a \\ b\\[2pt]c hy\-phen T\kern-.1em E\hspace*{-1em}X", "a b c hyphen TEX"),
    (r"\char65 \char'102\char" '"43' r"\symbol{68} \char99999999", r"ABCD \char99999999"),
    (r"\nth{2} \nth{12} \MakeUppercase{\'e}", "2nd 12th É"),
    (r"\rule of \label thumb\vphantom\{", "of thumb"),
    ("a } b { c \\", "a } b { c \\"),
]
COMMANDS = r"""
    \' \c \i \frac \url \verb \char \ifmmode \else \( \) \noopsort \foo \hskip 1em ://
    \over \em \sqrt \SI \ce \left \cite \accent
    \hspace \mathbb \nth \unicode \ensuremath \rule \\ \symbol
"""
PIECES = [
    *"{}$^_~`'-\\ \na1%[]|:",
    *COMMANDS.split(),
]
soup = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)


@each_case("tex-text")
def test_recorded(given, expected):
    assert to_unicode(given) == expected


@pytest.mark.parametrize(("tex", "expected"), EXPORTS + RULES)
def test_spellings(tex, expected):
    assert to_unicode(tex) == unicodedata.normalize("NFC", expected)


@given(soup)
def test_any_text_is_read_to_its_end(tex):
    assert "".join(tokens_of(tex)) == tex
    assert to_unicode(tex + " ." * 60 + "END").endswith("END")


SIMPLE = [
    *"ab1 -'~&<;",
    "{a}",
    "{}",
    "{ }",
    "{{b} c}",
    r"\&",
    r"\$",
    "$",
    r"$\mu$",
    "$^2$",
    r"{\ }",
]
SIMPLE += [r"{\em a}", r"{\ss}", r"{\fg}", r"$\,$", "{", "}", r"{\XML}", "{$}", r"$\, or so $"]


@settings(max_examples=settings().max_examples * 2)
@given(st.lists(st.sampled_from(SIMPLE) | soup, max_size=6).map("".join), st.booleans())
def test_the_shortcut_changes_nothing(tex, keeps_styles):
    quick = typeset_quickly(tex, True, keeps_styles)
    assert quick in (None, Typesetter(tex, True, keeps_styles).run())


def test_the_shortcut_takes_an_ordinary_title():
    title = r"{The {DNA}} of $\alpha$--{\o}"
    assert typeset_quickly(title, False, False) == "The DNA of α–ø"


@given(soup | st.text())
def test_from_unicode_is_undone(text):
    tex = from_unicode(text)
    assert is_balanced(tex)
    assert to_unicode(tex) == unicodedata.normalize("NFC", text)


def test_from_unicode_leaves_letters_alone():
    assert from_unicode("Mühl & Søn: 5% --help") == r"Mühl \& Søn: 5\% -{}-help"


@pytest.mark.parametrize(
    ("tex", "expected"),
    [
        ("{" * 10_000 + "a" + "}" * 10_000, "a"),
        ("{" * 15_000, "{" * 15_000),
        (r"\'" * 15_000 + "e", "é" + "\u0301" * 14_999),
        (r"\ifmmode " * 15_000 + "a", "a"),
        (r"\url{" * 15_000, "{" * 15_000),
        (r"\char" + "9" * 100_000, r"\char" + "9" * 100_000),
        ("x" + "\u0301\u0316" * 50_000, "x" + "\u0316" * 50_000 + "\u0301" * 50_000),
    ],
    ids=range(7),
)
def test_huge_input(tex, expected):
    assert to_unicode(tex) == expected


def test_depth_limit():
    token = active_limits.set(Limits(depth=2))
    try:
        assert to_unicode("{{a}}") == "a"
        with pytest.raises(LimitError, match=r"1:4: .*depth=2"):
            to_unicode("a{{{b}}}")
    finally:
        active_limits.reset(token)


@pytest.mark.needs("texlive")
def test_real_names_come_out_free_of_markup():
    line = re.compile(r'^\s*(?:author|editor)\s*=\s*"(.*\\.*)",$', re.M)
    values = {value for path in texlive_bib_files() for value in line.findall(path.read_text())}
    assert len(values) > 100
    assert [value for value in values if re.search(r"[\\{}]", to_unicode(value))] == []


def test_a_doi_is_verbatim_and_cyrchar_is_silent():
    assert to_unicode(r"\doi{10.1/a--b} {\cyrchar\CYRA}") == "10.1/a--b А"
