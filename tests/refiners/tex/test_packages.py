import re
import unicodedata
from pathlib import Path

import pytest

import bibcomb
from bibcomb import to_unicode
from bibcomb.refiners._tex.packages import is_known
from tests.real_tools import texlive_file

OPTIONS = [
    (r"\foreignlanguage[variant=x]{german}{Ebbe} \textgerman[a]{Flut}", "Ebbe Flut"),
    (r"$\sqrt[3]{x} \sqrt[n]{a+b} \sqrt[4]2$", "³√x ⁿ√(a+b) ⁴√2"),
    (r"\makebox[2cm][l]{a} \raisebox{1ex}[0pt][0pt]{b} \parbox[t]{3cm}{c}", "a b c"),
    (
        r"\cite[p.~5]{venn} \citep[see][6]{a,b} \href[new]{a.org}{Site}",
        "[venn, p.\xa05] [a,b, 6] Site",
    ),
    (r"\pkg[x={]}]{a} \pkg*{b} \enquote*{c} \footnote[3]{d}", "a b “c” (d)"),
    (r"a\linebreak[3]b\nolinebreak[4]c \rule[1pt]{2pt}{3pt}d", "a bc d"),
    (r"\begin{otherlanguage}{german}Ebbe\end{otherlanguage} \bibinfo{title}{Flut}", "Ebbe Flut"),
    (r"\LaTeX[sic] \XML [2] \emph{a}[b] $\alpha[1]{x}$", "LaTeX[sic] XML [2] a[b] α[1]x"),
    (r"$\left[a\right]{b} \left.c\right|$", "[a]b c|"),
]
MATHEMATICS = [
    (r"$(11\overline{2}0)$ $p\overline p$ $\overline{\rm MS}$", "(112̄0) pp̄ M̅S̅"),
    (r"$\underline{x}$ \underline{y} $\overrightarrow{v}$ $\slashed{E}$", "x̲ y v⃗ E̸"),
    (r"$\bar{\mathbf{x}}$ $\Bar{K}^0$ $x^{\bar{a}b}$", "x̄ K̄⁰ x^āb"),
    (r"spin-${1\over 2}$, ${a+b \over c}$, $1\over2$", "spin-1/2, (a+b)/c, 1/2"),
    (r"7\({}^{\mbox{th}}\), 2$^{nd}$, Tide$^{TM}$", "7th, 2nd, Tide™"),
    (r"$\overset{\circ}{A}$ $\stackrel{n}{\to}$ $a \pmod{p}$", "Å →^n a (mod p)"),
    (r"$O(n / \! \log\log n)$ $\sin\theta\cos\left(x\right)$", "O(n / log log n) sin θcos(x)"),
    (r"W{\$}{\^{}}{\{}\backslashpm{\}}{\$}, {\$}5 or {\$}6", "W^±, $5 or $6"),
    (r"${n \choose k}$, $p$\nobreakdash-adic, \ion{Fe}{2}", "C(n, k), p-adic, Fe II"),
    (r"$L\sp 2$ $C\sb 0(\Bbb C)$ $\scr{R}$ $\germ g$", "L² C₀(ℂ) ℛ 𝔤"),
]
LETTERS = [
    (r"W{\polhk{a}}sik {\Dbar}uri\'c Bor{\ocirc{u}}vka", "Wąsik Đurić Borůvka"),
    (r"Mu\lfhook{s}at {\soft{L}}ubo Nguy{\cftil{e}}n Vi{\cfudot{e}}t", "Mușat Ľubo Nguyễn Việt"),
    (r"Il{\cprime}in, ob{\cdprime}em, {\udot{H}}asan", "Ilʹin, obʺem, Ḥasan"),
    (r"K\''{o}rbel M{\''u}ller Segr{\a`e} Dv{\accent'27u}r", "Körbel Müller Segrè Dvůr"),
    (r"\char`\% \char`a \textcircled{R} \textcircled{1} \RN{1994}", "%a® ① MCMXCIV"),
    (r"Tide\hyp{}Gauge a\fshyp{}b X\xspace is Y\xspace.", "Tide-Gauge a/b X is Y."),
    (
        r"\PS code, \apj 12, \TeX book, \ce{Pr_{1-x}}",
        "PostScript code, The Astrophysical Journal 12, TeXbook, Pr_(1-x)",
    ),
    (r"En\sslin M\oller Venn\textquotesingles \emphICML", "Enßlin Møller Venn's ICML"),
    (
        r"\mnras, {\aap}, Razor{\rsquo}s",
        "Monthly Notices of the Royal Astronomical Society, Astronomy and Astrophysics, Razor’s",
    ),
]
SHORTHANDS = [
    ('Gezeiten f"ur K"usten', "Gezeiten für Küsten"),
    ('"Uber Ebbe', "Über Ebbe"),
    ('"Ara der Gr"o"se, Stra"se', "Ära der Größe, Straße"),
    ('"`Ebbe"\' im Nord"=Atlas', "„Ebbe“ im Nord-Atlas"),
    ('Auf"|lage Zu"cker Ein"~ und Aus"-gabe a/""b', "Auflage Zucker Ein- und Ausgabe a/b"),
    ('M{"u}ller M"{u}ller', "Müller Müller"),
    ('f"ur die "offene" See', 'für die "offene" See'),
    (
        r"\og Marée \fg{} du 1\ier{} mai, M\up{me}, \no 3",
        "«\xa0Marée\xa0» du 1er mai, Mme, nº\xa03",
    ),
    ("<<Marée>> et <<~flot~>>", "«Marée» et «\xa0flot\xa0»"),
]
UNITS = [
    (r"\SI[per-mode=symbol]{5}{m/s^2}, \qty{20}{\degreeCelsius}", "5 m/s², 20 °C"),
    (r"\si{\kilo\gram\metre\per\square\second}, \unit{\um\cubed}", "kg m s⁻², μm³"),
    (r"\si{kg.m^{-3}} \si{\metre\tothe{4}\per\mole\of{C}}", "kg m⁻³ m⁴ molC⁻¹"),
    (r"\SIrange{1}{5}{K}, \qtylist{1;2;3}{\GHz}, \numrange{2}{4}", "1–5 K, 1, 2 and 3 GHz, 2–4"),
    (r"\num{1.5e-3} \num{e6} \num{-2+-1} \numproduct{2x3}", "1.5 × 10⁻³ 10⁶ −2 ± 1 2 × 3"),
    (r"\SI{30}{\degree} \ang{1;2;3} \SI{5}{\percent} \SI{5}{\%}", "30° 1°2′3″ 5 % 5 %"),
    (r"\unit[5]{m} \SI{2}{\micro m} \SI{3}{\giga\electronvolt}", "5 m 2 μm 3 GeV"),
    (r"\ce{CO2} \ce{Ca(OH)2} \ce{SO4^2-} \ce{NH4+} \ce{^{14}C}", "CO₂ Ca(OH)₂ SO₄²⁻ NH₄⁺ ¹⁴C"),
    (
        r"\ce{2H2 + O2 -> 2H2O}, \ce{CuSO4*5H2O}, \ce{CuSO4.5H2O}",
        "2H₂ + O₂ → 2H₂O, CuSO₄·5H₂O, CuSO₄·5H₂O",
    ),
    (
        r"\ce{La_{0.7}Sr0.3MnO3} \ce{C-H} \ce{$\alpha$-Fe2O3} \ce{Cl-(aq)}",
        "La₀.₇Sr₀.₃MnO₃ C-H α-Fe₂O₃ Cl⁻(aq)",
    ),
]


@pytest.mark.parametrize(("tex", "expected"), OPTIONS + MATHEMATICS + LETTERS + SHORTHANDS + UNITS)
def test_spellings(tex, expected):
    assert to_unicode(tex) == unicodedata.normalize("NFC", expected)


def field_text(value):
    return bibcomb.parse(f"@misc{{k, title = {{{value}}}}}").resolve()["k"].text("title")


@pytest.mark.parametrize(
    "text",
    [
        'The "open" sea',
        '"Uber" and "Airbnb"',
        'An "open"-ended "AI"-based "user"\'s view',
        'The "open sea',
        'A 5"x7" print on a 3.5" disk',
        'Women"s and Alice"s',
        'the"open"sea',
        '基于"on"的',
        '<a href="about.html" id="a">',
        '{"a": "Oak", "s": ""}'.strip("{}"),
        'say "-" or "=" or "/"',
        "a << b and c >> d, a<<b and c>>d",
        "The <blink> tag, R&D; and a < b",
        "The <b> and <br> tags, List<T>, p<i and i>q",
        "AT&T; Q&A; a.org/?a=1&copy=2 &#xD800; &#99999999999;",
    ],
)
def test_no_guess_spoils_an_ordinary_value(text):
    assert field_text(text) == text


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (r"Salt &amp; Kelp \&amp; Sand {\&}amp$\mathsemicolon$ Sea", "Salt & Kelp & Sand & Sea"),
        (r"&eacute; \&\#8211; &#x3b1; &#150; &amp;lt;5 &amp;amp;", "é – α – <5 &"),
        (r"$\less$em$\greater$Ulva$\less$/em$\greater$ &lt;i&gt;a&lt;/i&gt;", "Ulva a"),
        (r"\textless{}i\textgreater{}a\textless{}/i\textgreater{}", "a"),
        ("CO<sub>2</sub> CO<inf>2</inf> m<SUP>-1</SUP> 7<sup>th</sup>", "CO₂ CO₂ m⁻¹ 7th"),
        (r"Web \&Amp; <ASTROBJ>51 Peg</ASTROBJ> <math> <mi>g</mi> </math> x", "Web & 51 Peg g x"),
        ("of<i>Ulva lactuca</i>in <i>Hin</i>dIII", "of Ulva lactuca in HindIII"),
        ('<span class="nocase">p53</span> <scp>DNA</scp>', "p53 DNA"),
        (
            "<jats:title>Aim</jats:title><jats:p>A <jats:italic>b</jats:italic>.</jats:p>",
            "Aim A b.",
        ),
        ("One<br>two<br/> three <p>four</p>", "One two three four"),
        ('<mml:math xmlns:mml="x"><mml:mi>a</mml:mi><mml:none/></mml:math>', "a"),
        (r"\&{}amp; <{}i>a<{}/i> \verb|<b>&lt;</b>|", "&amp; <i>a</i> <b>&lt;</b>"),
    ],
)
def test_a_field_loses_its_html(value, expected):
    assert field_text(value) == expected


@pytest.mark.needs("texlive")
def test_every_symbol_and_accent_of_latex_is_known():
    source = Path(texlive_file("tuenc.def")).read_text()
    names = re.findall(r"\\DeclareUnicode(?:Symbol|Accent)\{\\([A-Za-z]+)\}", source)
    assert len(names) > 100
    assert [name for name in names if not is_known(name)] == []


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"$2\frac{1}{2}$, 2$\frac12$, $2{1\over 2}$, $x\frac12$", "2 1/2, 2 1/2, 2 1/2, x1/2"),
        (r"2$\frac{1}{2}$", "2 1/2"),
        (r"${a\atop b}$ $1^{\rm er}$ $2^{\grave{e}me}$", "a b 1er 2ème"),
        (r"$\stackrel{-}{1}$ $\overset{\sim}{x}$ \textoverline{1}", "1\u0304 x\u0303 1\u0304"),
        (r"\SI[per-mode=symbol]{5}{\metre\per\second} \unitfrac[5]{m}{s}", "5 m/s 5 m/s"),
        (
            r"\SI{20}{^\circ C}, \SI{5}{$\mu$m}, \SI{10}[\$]{}, \SI{5}\metre",
            "20 °C, 5 μm, $10, 5 m",
        ),
        (r"K\'' {o}rbel \SI{35}{\permille}", "Körbel 35 ‰"),
        ('Citro"en', "Citroën"),
        ('STRA"SE', "STRASSE"),
        ('x-""Achse', "x-Achse"),
        ('{DNA}"=Test', "DNA-Test"),
        ('CO$_2$"=Bilanz', "CO₂-Bilanz"),
        ('Nord"= und Ostsee', "Nord- und Ostsee"),
        ('Die "Ara Venn', "Die Ära Venn"),
        ('"Ubungen', "Übungen"),
        ('Die "Ulva" und das "offene" Meer', 'Die "Ulva" und das "offene" Meer'),
        ("Die \"Ulva'' im Meer", 'Die "Ulva” im Meer'),
        ('Die 3"-Diskette', 'Die 3"-Diskette'),
        ('The "Ubuntu way', 'The "Ubuntu way'),
        ('sea"end" and an "empty set', 'sea"end" and an "empty set'),
        ("<title>Kelp</title>", "Kelp"),
        ('<formula formulatype="inline"><tex Notation="TeX">$k$</tex></formula>-means', "k-means"),
        ("<inline-formula> <tex-math>$k$ </tex-math></inline-formula> means", "k means"),
        ("The <title> tag", "The <title> tag"),
    ],
)
def test_rarer_spellings_in_a_field(tex, text):
    assert bibcomb.parse(f"@misc{{k, title = {{{tex}}}}}").resolve()["k"].text("title") == text
