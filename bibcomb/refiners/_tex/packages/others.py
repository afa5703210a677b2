"""The commands of the smaller packages that bibliographies use, and those that exporters invent."""

from functools import partial

from bibcomb.refiners._tex.arguments import (
    BINOMIAL,
    DENOMINATOR,
    HIDDEN,
    KEPT,
    NUMERATOR,
    PROTECTED,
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
)
from bibcomb.refiners._tex.packages.latex import citation, set_above
from bibcomb.refiners._tex.packages.package import Package, signs, themselves
from bibcomb.refiners._tex.styles import Style

_DOUBLE_STRUCK = alphabet("DOUBLE-STRUCK", "DOUBLE-STRUCK")
_FRAKTUR = alphabet("FRAKTUR", "BLACK-LETTER")
_SCRIPT = alphabet("SCRIPT", "SCRIPT")
_QUOTED = Argument("“", "”")


def _labelled(arrow: str) -> Translation:
    return Translation(1, lambda _, label: f"\\ensuremath{{{arrow}^{{{label}}}}}")


def ordinal(number: str) -> str:
    """The number with its English ending, as in 3rd."""
    suffix = {"1": "st", "2": "nd", "3": "rd"}.get(number[-1:], "th")
    return number + ("th" if number[-2:-1] == "1" else suffix)


def roman(number: str) -> str:
    """The number in Roman numerals. Any other text stays as it is."""
    if not (number.isascii() and number.isdigit() and 0 < int(number) < 4000):
        return number
    numerals = []
    for digit, (one, five, ten) in zip(
        number[::-1], map(tuple, ("IVX", "XLC", "CDM", "M  ")), strict=False
    ):
        fives, ones = divmod(int(digit), 5)
        numerals.append(one + (ten if fives else five) if ones == 4 else five * fives + one * ones)
    return "".join(numerals[::-1])


# amsmath, amssymb and latexsym, with the packages that add to them.
MATHEMATICS = Package(
    symbols={
        "negmedspace negthickspace notag nobreakdash": "",
        "medspace thickspace": " ",
        **signs("""
            implies ⟹  impliedby ⟸  Box □  Diamond ◇  checkmark ✓  centerdot ·  eth ð  mod mod
            vDash ⊨  bigstar ★  varpropto ∝  lll ⋘  ggg ⋙  nsim ≁  ncong ≇  eqsim ≂  Bbbk 𝕜
            nleqslant nleqq ≰  ngeqslant ngeqq ≱  npreceq ⋠  nsucceq ⋡  diagdown ╲  Finv Ⅎ  Game ⅁
            varsubsetneq ⊊  varsupsetneq ⊋  shortmid ∣  shortparallel ∥  thicksim ∼  thickapprox ≈
            lhd ⊲  rhd ⊳  unlhd ⊴  unrhd ⊵  Join ⋈  leadsto ⇝  restriction ↾  circledR ®  yen ¥
            dashrightarrow ⇢  dashleftarrow ⇠  maltese ✠  coloneqq ≔  llbracket ⟦  rrbracket ⟧
            AmS AMS  varinjlim varprojlim lim
        """),
    },
    arguments={
        "text": (TEXT,),
        "operatorname substack boxed": (KEPT,),
        "boldsymbol bm pmb": (Argument(style=Style.BOLD),),
        "mathbb Bbb mathds mathbbm": _DOUBLE_STRUCK,
        "mathscr EuScript": _SCRIPT,
        "mathfrak frak": _FRAKTUR,
        "dfrac tfrac cfrac nicefrac sfrac textfrac": (NUMERATOR, DENOMINATOR),
        "binom dbinom tbinom": BINOMIAL,
        "mspace": (Argument(rewrite=gap),),
        "dddot": accent("THREE DOTS ABOVE"),
        "ddddot": accent("FOUR DOTS ABOVE"),
        "Bar widebar textoverline": accent("MACRON", "¯"),
        "Hat": accent("CIRCUMFLEX ACCENT", "^"),
        "Tilde": accent("TILDE", "~"),
        "Vec vv": accent("RIGHT ARROW ABOVE", "→"),
        "widecheck": accent("CARON", "ˇ"),
        "overleftrightarrow": accent("LEFT RIGHT ARROW ABOVE"),
        "slashed cancel": (Argument(rewrite=partial(line, "\u0338", "\u0338")),),
        "ket": (Argument("|", "⟩"),),
        "bra": (Argument("⟨", "|"),),
        "braket": (Argument("⟨", "⟩"),),
        "abs": (Argument("|", "|"),),
        "norm": (Argument("‖", "‖"),),
    },
    translations={
        "overset": Translation(2, set_above),
        "underset": Translation(2, lambda _, below, base: f"\\ensuremath{{{base}_{{{below}}}}}"),
        "xrightarrow": _labelled("→"),
        "xleftarrow": _labelled("←"),
    },
)

# mathscinet.sty, and what MathSciNet defines in the preambles of its exports.
MATHSCINET = Package(
    symbols=signs("cprime ʹ  cdprime bud ʺ  cydot ·  Dbar Đ  dbar đ  lasp ʿ  rasp ʾ"),
    arguments={
        "polhk": accent("OGONEK", "˛"),
        "ocirc": accent("RING ABOVE", "˚"),
        "soft": accent("CARON", "ˇ"),
        "lfhook": accent("COMMA BELOW", ","),
        "udot": accent("DOT BELOW", "."),
        "dudot": accent("DIAERESIS BELOW"),
        "uarc": accent("BREVE BELOW"),
        "utilde": accent("TILDE BELOW"),
        "cfac": accent("CIRCUMFLEX ACCENT+ACUTE ACCENT"),
        "cfgrv": accent("CIRCUMFLEX ACCENT+GRAVE ACCENT"),
        "cftil": accent("CIRCUMFLEX ACCENT+TILDE"),
        "cfudot": accent("CIRCUMFLEX ACCENT+DOT BELOW"),
        "scr Cal": _SCRIPT,
        "germ": _FRAKTUR,
        "bold": (Argument(style=Style.BOLD),),
        "roman": (KEPT,),
        "romsup asup tsup": SUPERSCRIPT,
        "tsub": SUBSCRIPT,
    },
)

# babel, polyglossia and csquotes. The shorthands with `"` have a grammar of their own.
LANGUAGES = Package(
    symbols={
        "og guillemetouvrant": "«\u00a0",
        **{name: f"{name[0]}º\u00a0" for name in ("no", "No")},
        **{name: f"{name[0]}ᵒˢ\u00a0" for name in ("nos", "Nos")},
        "fg guillemetfermant": "\u00a0»",
        **signs("""
            glqq „  grqq “  glq ‚  grq ‘  flqq «  frqq »  flq ‹  frq ›  dq "  degre degres °
            ier er  iers ers  iere re  ieres res  ieme e  iemes es
            primo 1º  secundo 2º  tertio 3º  quarto 4º  lgem ŀl  Lgem ĿL
        """),
    },
    arguments={
        "foreignlanguage textlang": (HIDDEN, KEPT),
        "selectlanguage shorthandoff shorthandon": (HIDDEN,),
        "textenglish textfrench textgerman textgreek textrussian textcyrillic textlatin": (KEPT,),
        "textspanish textitalian texthebrew textarabic textdutch textpolish": (KEPT,),
        "up fup sptext": SUPERSCRIPT,
        "bsc": font(Style.SMALL_CAPS),
        "frquote": (Argument("«\u00a0", "\u00a0»"),),
        "enquote textquote blockquote": (_QUOTED,),
        "foreignquote hyphenquote textcquote blockcquote": (HIDDEN, _QUOTED),
        "textelp textins": (Argument("[", "]", lambda text: f"[{text or '…'}]"),),
    },
    translations={
        "babelhyphen": Translation(1, lambda _, kind: "-" * ("hard" in kind or "nobreak" in kind))
    },
)

# The font encodings for Cyrillic, Vietnamese and phonetics, and transliteration.
LETTERS = Package(
    symbols={
        "cyrchar cyr": "",
        **signs("""
            textthorn þ  Thorn Þ  Dj Đ  ohorn ơ  OHORN Ơ  uhorn ư  UHORN Ư  ayn ain ʿ  hamza alif ʾ
            textcrd đ  texthbar textcrh ħ  textHbar Ħ  textopeno ɔ  textesh ʃ  textyogh ʒ
            texteng ŋ  textbari ɨ  textbaru ʉ  textltailn ɲ  texthtb ɓ  texthtd ɗ  texthtk ƙ
            textprimstress ˈ  textlengthmark ː  textrevglotstop ʕ  textturnv ʌ
        """),
    },
    arguments={
        "U": accent("BREVE", "˘"),
        "h texthookabove": accent("HOOK ABOVE"),
        "G C textdoublegrave": accent("DOUBLE GRAVE ACCENT"),
        "f textroundcap": accent("INVERTED BREVE"),
        "horn texthorn": accent("HORN"),
        "textsubdot": accent("DOT BELOW", "."),
        "textsubring": accent("RING BELOW"),
        "textsubbreve": accent("BREVE BELOW"),
        "textsubtilde": accent("TILDE BELOW"),
        "textsubumlaut": accent("DIAERESIS BELOW"),
        "textsubbar": accent("MACRON BELOW", "ˍ"),
        "textpolhook": accent("OGONEK", "˛"),
        "cb": accent("COMMA BELOW", ","),
    },
)

# biblatex and natbib, and the tricks that BibTeX's manual teaches.
BIBLIOGRAPHIES = Package(
    symbols={
        "midsentence bibsentence isdot nopunct unspace newunit": "",
        "addspace addthinspace addlowpenspace addhighpenspace addabbrvspace": " ",
        "addnbspace addnbthinspace": "\u00a0",
        "adddotspace": ". ",
        **signs("""
            hyphen nbhyphen -  bibrangedash bibdatedash –  adddot addperiod .  addcomma ,
            addcolon :  addsemicolon ;  addexclam !  addquestion ?  addslash /  bibellipsis […]
            bibleftparen bibopenparen (  bibrightparen bibcloseparen )
            bibleftbracket bibopenbracket [  bibrightbracket bibclosebracket ]
        """),
    },
    arguments={
        "mkbibemph mkbibitalic": font(Style.ITALIC),
        "mkbibbold": font(Style.BOLD),
        "mkbibsuperscript": SUPERSCRIPT,
        "mkbibsubscript": SUBSCRIPT,
        "mkbibquote": (_QUOTED,),
        "mkbibparens": (Argument("(", ")"),),
        "mkbibbrackets": (Argument("[", "]"),),
        "mkbibacro": (PROTECTED,),
        "mkbibordinal": (Argument(rewrite=ordinal),),
        "RN": (Argument(rewrite=roman),),
        "Rn": (Argument(rewrite=lambda number: roman(number).lower()),),
        "autocap bibstring natexlab singleletter": (KEPT,),
        "noopsort noop SortNoop sortnoop NOOP NoopSort nosort": (HIDDEN,),
        "bibinfo bibfield": (HIDDEN, KEPT),
        "printfirst": (KEPT, HIDDEN),
    },
    translations={
        "citep citet citealp citealt citeauthor citeyear": Translation(1, citation),
        "parencite textcite autocite footcite citetitle": Translation(1, citation),
        "switchargs": Translation(2, lambda _, first, second: f"{{{second}}}{{{first}}}"),
    },
)

# hyperref, xcolor, graphicx, hyphenat, textcase, gensymb, nth, ulem and soul.
TYPOGRAPHY = Package(
    symbols={
        "xspace": "",
        "celsius": "°C",
        **signs("""
            hyp texthyphen -  fshyp /  bshyp \\  dothyp .  colonhyp :  euro €
            degree °  micro µ  ohm Ω  perthousand permil permille ‰
        """),
    },
    arguments={
        "href hyperlink textcolor colorbox scalebox rotatebox": (HIDDEN, KEPT),
        "resizebox fcolorbox": (HIDDEN, HIDDEN, KEPT),
        "texorpdfstring": (KEPT, HIDDEN),
        "color includegraphics": (HIDDEN,),
        "nohyphens uline ul so hl textsmaller textlarger": (KEPT,),
        "MakeTextUppercase": (Argument(rewrite=str.upper),),
        "MakeTextLowercase": (Argument(rewrite=str.lower),),
        "nth": (Argument(rewrite=ordinal),),
    },
)

# The logos and markup of TUGboat, of Nelson Beebe's bibliographies and of the R journals.
LOGOS = Package(
    symbols={
        "smc SMC ssf manfnt": "",
        "TeXLive": "TeX Live",
        "MacOSX": "Mac OS X",
        "CMR": "Computer Modern",
        "Thanh": "Hàn Thế Thành",
        "tubissue": "TUGboat ",
        **themselves("""
            BibTeX XeTeX XeLaTeX LuaTeX LuaLaTeX pdfTeX pdfLaTeX ConTeXt METAFONT SliTeX TikZ LyX
            PiCTeX XyMTeX Xy
        """),
        **signs("""
            MF slMF METAFONT  MP MetaPost  PS POSTSCRIPT PostScript  TUB TUGboat  tug TUG
            AmSTeX AMSTeX AMSTEX AMS-TeX  AmSLaTeX AMSLaTeX AMS-LaTeX  LAMSTeX LAMS-TeX
            SLiTeX SLITEX SliTeX  BIBTeX BIBTEX BibTeX  AllTeX (La)TeX  eTeX ε-TeX  La La
            OMEGA Ω  Xypic Xy-pic  emdash Dash —  endash dash –  bs \\
        """),
    },
    arguments={
        "booktitle titleref": font(Style.ITALIC),
        "acro hologo": (PROTECTED,),
        "cs macro": (Argument("\\", style=Style.PROTECTED),),
    },
)

# Crossref writes these for signs. ADS writes the names of HTML entities as commands.
EXPORTERS = Package(
    symbols=signs("""
        less lt <  greater gt >  mathplus plus +  mathsemicolon ;  mathcolon :  mathcomma ,
        equal equals =  mathslash /  amp &  ndash –  mdash —  lsquo ‘  rsquo ’  ldquo “  rdquo ”
        rarr →  larr ←  harr ↔  lrarr ⇆  hellip …  middot ·  plusmn ±  minus −  sime ≃  ap ≈
        upsi υ  epsi ε  epsiv ε  phiv φ  radic √  infin ∞  percnt %
    """),
)
