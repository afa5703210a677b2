"""The commands that plain TeX and LaTeX have without any package.

Most symbols come from pylatexenc. Those here are missing there, or are meant for a terminal.
"""

import unicodedata
from functools import partial

from bibcomb.refiners._tex.arguments import (
    BINOMIAL,
    BRACKET,
    DENOMINATOR,
    HIDDEN,
    HIDDEN_OPTION,
    KEPT,
    NUMERATOR,
    SCRIPTS,
    SUBSCRIPT,
    SUPERSCRIPT,
    TEXT,
    Argument,
    Translation,
    accent,
    alphabet,
    font,
    gap,
    line,
    operand,
    root_index,
)
from bibcomb.refiners._tex.packages.package import Package, signs, themselves
from bibcomb.refiners._tex.styles import Style

_SILENT = r"""
    relax protect fi else ifmmode unskip ignorespaces leavevmode noindent indent nobreak allowbreak
    sloppy strut null penalty kern raise lower vskip mkern mskip spacefactor / - @ ! * begingroup
    endgroup bgroup egroup expandafter noexpand hss hfil hidewidth ooalign crcr centering
    raggedright frenchspacing nonfrenchspacing selectfont textcompwordmark negthinspace cal mit
    tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge boldmath unboldmath
    rmfamily sffamily ttfamily mdseries mathrm mathsf mathtt mathnormal mathop mathrel mathbin
    mathord mathpunct mathopen mathclose mathinner mathstrut nonumber
    displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits middle
    big Big bigg Bigg bigl bigr bigm Bigl Bigr Bigm biggl biggr Biggl Biggr
"""
_SPACES = r"""
    \ , ; : > space thinspace enspace enskip quad qquad par newline break hfill newblock
    smallskip medskip bigskip cr item linebreak
"""
_SIGNS = """
    textless <  textgreater >  textquotedbl "  rq ’  lq ‘  guillemetleft «  guillemetright »
    textperiodcentered cdotp ·  textasteriskcentered *  textbardbl | ‖  textminus −
    textbraceleft {  textbraceright }  textunderscore mathunderscore _  textbar |  slash /
    lbrack [  rbrack ]  textasciicircum ^  texttildelow ~  S mathsection §  copyright ©
    P mathparagraph textpilcrow ¶  pounds mathsterling £  mathdollar $  ddag ddagger ‡  SS SS
    imath ı  jmath ȷ  prime ′  ne ≠  neg ¬  land ∧  lor ∨  gets ←  iff ⟺  bot ⊥  models ⊨  owns ∋
    triangle △  Re ℜ  Im ℑ  colon :  bmod mod  diamond ⋄  LaTeXe LaTeX2ε  ldotp .  mathellipsis …
    clubsuit ♣  diamondsuit ♢  heartsuit ♡  spadesuit ♠  biguplus ⨄  bigodot ⨀  bigsqcup ⨆
    intop smallint ∫  ointop ∮  Hwithstroke Ħ  hwithstroke ħ  textnonbreakinghyphen ‑
    textfiguredash ‒  texthorizontalbar ―  texttwelveudash –  textthreequartersemdash —
    textsurd √  textlbrackdbl ⟦  textrbrackdbl ⟧  textborn *  textdied †  textmarried ⚭
    textdivorced ⚮  textcopyleft 🄯  textguarani ₲  textquotestraightbase ‚  textdblhyphen ⹀
    textquotestraightdblbase „  textlquill ⁅  textrquill ⁆  textinterrobangdown ⸘
    textgravedbl ˵
"""
_IMITATED_ACCENTS = signs(r"""
    - \_ ¯ overline  \sim ~ tilde  \circ mathring  . \cdot dot  .. ddot  \wedge hat
    \to \rightarrow vec
""")
_DIGITS = "zero one two three four five six seven eight nine"


def _circled(text: str) -> str:
    letter = f"LATIN {'CAPITAL' if text.isupper() else 'SMALL'} LETTER {text.upper()}"
    if text.upper() in ("R", "C"):
        return "®" if text.upper() == "R" else "©"
    if len(text) == 1 and text.isascii() and text.isalnum():
        return unicodedata.lookup(f"CIRCLED {letter if text.isalpha() else unicodedata.name(text)}")
    return f"({text})"


def citation(note: str, keys: str) -> str:
    """A citation as its keys, since the label that a style would print is not known here."""
    return f"[{keys}, {note}]" if note else f"[{keys}]"


def set_above(_options: str, above: str, base: str) -> str:
    r"""`\stackrel{a}{b}` as b with a superscript, or with the accent that a imitates."""
    if accent := _IMITATED_ACCENTS.get(above.strip()):
        return f"\\ensuremath{{\\{accent}{{{base}}}}}"
    return f"\\ensuremath{{{base}^{{{above}}}}}"


# In text a line below is only emphasis, but in a formula it makes another symbol.
MATH_ARGUMENTS = {"underline": (Argument(rewrite=partial(line, "\u0332", "\u0332")),)}

# In `{a \over b}` the arguments stand on both sides of the command.
INFIXES = {
    "over": (NUMERATOR, DENOMINATOR),
    "choose": BINOMIAL,
    "atop": (Argument(after=" "), KEPT),
}
# `\begin` has a second argument for these, which is not printed.
ENVIRONMENTS_WITH_ARGUMENT = ("otherlanguage", "otherlanguage*", "minipage", "tabular", "array")

LATEX = Package(
    symbols={
        _SILENT: "",
        _SPACES: " ",
        **dict.fromkeys(" \t\r\n", " "),
        "nobreakspace": "\u00a0",
        **themselves("& % $ # _ { } TeX LaTeX arg cot coth csc det dim gcd hom ker lg Pr sec"),
        **signs(_SIGNS),
        **{f"text{word}oldstyle": str(digit) for digit, word in enumerate(_DIGITS.split())},
    },
    arguments={
        "` grave capitalgrave": accent("GRAVE ACCENT", "`"),
        "' acute capitalacute": accent("ACUTE ACCENT", "´"),
        # `\~5` and `\^2` are attempts to escape the character.
        "^": accent("CIRCUMFLEX ACCENT", "^", letters_only=True),
        "~": accent("TILDE", "~", letters_only=True),
        "hat widehat capitalcircumflex": accent("CIRCUMFLEX ACCENT", "^"),
        "tilde widetilde capitaltilde": accent("TILDE", "~"),
        "= bar capitalmacron": accent("MACRON", "¯"),
        "u breve capitalbreve": accent("BREVE", "˘"),
        ". dot capitaldotaccent": accent("DOT ABOVE", "˙"),
        '" ddot capitaldieresis': accent("DIAERESIS", "¨"),
        "r mathring capitalring": accent("RING ABOVE", "˚"),
        "H capitalhungarumlaut": accent("DOUBLE ACUTE ACCENT", "˝"),
        "v check capitalcaron": accent("CARON", "ˇ"),
        "d": accent("DOT BELOW", "."),
        "c capitalcedilla": accent("CEDILLA", "¸"),
        "k capitalogonek textogonekcentered": accent("OGONEK", "˛"),
        "b": accent("MACRON BELOW", "ˍ"),
        "t capitaltie newtie": accent("DOUBLE INVERTED BREVE", "⁀"),
        "textcommaabove": accent("COMMA ABOVE"),
        "textcommabelow": accent("COMMA BELOW", ","),
        "not": accent("LONG SOLIDUS OVERLAY", "/"),
        "vec": accent("RIGHT ARROW ABOVE", "→"),
        "overrightarrow": (Argument(rewrite=partial(line, "\u20d7", "\u20d7")),),
        "overleftarrow": (Argument(rewrite=partial(line, "\u20d6", "\u20d6")),),
        "overline": (Argument(rewrite=partial(line, "\u0304", "\u0305")),),
        "textcircled": (Argument(rewrite=_circled),),
        "ensuremath": (Argument(math=True, rewrite=lambda text: "−" if text == "-" else text),),
        "mbox hbox makebox fbox framebox textrm textsf textup textmd textnormal": (TEXT,),
        "smash rlap llap centerline underline underbar overbrace underbrace oldstylenums": (KEPT,),
        "emph textit textsl": font(Style.ITALIC),
        "textbf": font(Style.BOLD),
        "textsc": font(Style.SMALL_CAPS),
        "texttt NoCaseChange": font(Style.PROTECTED),
        "mathit": (Argument(style=Style.ITALIC),),
        "mathbf": (Argument(style=Style.BOLD),),
        "mathcal": alphabet("SCRIPT", "SCRIPT"),
        "textsuperscript": SUPERSCRIPT,
        "textsubscript": SUBSCRIPT,
        "sp": SCRIPTS["^"],
        "sb": SCRIPTS["_"],
        "MakeUppercase uppercase": (Argument(rewrite=str.upper),),
        "MakeLowercase lowercase": (Argument(rewrite=str.lower),),
        "frac": (NUMERATOR, DENOMINATOR),
        "left right": (BRACKET,),
        "sqrt": (
            Argument(rewrite=root_index, optional=True),
            Argument("√(", ")", partial(operand, "√", "")),
        ),
        "footnote thanks": (Argument(" (", ")"),),
        "pmod": (Argument(" (mod ", ")"),),
        "raisebox parbox": (HIDDEN, TEXT),
        "phantom hphantom vphantom vspace label index nocite hyphenation end": (HIDDEN,),
        "fontencoding fontfamily fontseries fontshape begin": (HIDDEN,),
        "nolinebreak pagebreak nopagebreak": (HIDDEN_OPTION,),
        "hspace": (Argument(rewrite=gap),),
        "rule fontsize": (HIDDEN, HIDDEN),
        "discretionary": (HIDDEN, HIDDEN, KEPT),
    },
    declarations={
        "em it sl itshape slshape": Style.ITALIC,
        "bf bfseries": Style.BOLD,
        "sc scshape": Style.SMALL_CAPS,
        "tt": Style.PROTECTED,
        "rm sf upshape normalfont": None,
    },
    translations={
        "cite": Translation(1, citation),
        "stackrel": Translation(2, set_above),
    },
)
