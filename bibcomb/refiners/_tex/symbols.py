"""The TeX commands that stand for a piece of text, or for none."""

import unicodedata
from functools import cache

_SILENT = r"""
    cyrchar
    relax protect fi else ifmmode unskip ignorespaces leavevmode noindent xspace nobreak allowbreak
    nolinebreak sloppy strut null penalty kern raise lower makebox framebox smash rlap llap / - @ !
    smc SMC ssf
    em it bf rm sf tt sl sc cal mit emph itshape bfseries rmfamily sffamily ttfamily slshape scshape
    upshape mdseries normalfont selectfont boldmath unboldmath textcompwordmark negthinspace
    tiny scriptsize footnotesize small normalsize large Large LARGE huge Huge
    mathrm mathit mathbf mathsf mathtt mathnormal boldsymbol bm operatorname mathop mathrel mathbin
    displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits
    left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr
"""
_SPACES = "space thinspace enspace quad qquad par newline linebreak break hfill addspace newblock"
_NAMES = """
    TeX LaTeX BibTeX XeTeX XeLaTeX LuaTeX LuaLaTeX pdfTeX pdfLaTeX ConTeXt
    arg cot csc det dim gcd hom ker lg Pr sec mod
"""
# Commands and then their text. The last two lines are Crossref's and ADS's own.
_SIGNS = """
    textless less lt <  textgreater greater gt >  textquotedbl dq "  degree degr deg arcdeg °
    hyphen texthyphen nobreakdash -  emdash Dash —  endash dash bibrangedash –  textminus −
    guillemetleft flqq «  guillemetright frqq »  glqq „  grqq “  glq ‚  grq lq ‘  rq ’  flq ‹  frq ›
    textperiodcentered cdotp centerdot ·  textasteriskcentered *  textbardbl | ‖  checkmark ✓
    textbraceleft {  textbraceright }  textunderscore _  textbar |  slash /  lbrack [  rbrack ]
    textasciicircum ^  texttildelow ~  S §  P ¶  pounds £  copyright ©  euro €  ddag ddagger ‡
    SS SS  eth ð  textthorn þ  imath ı  jmath ȷ  ohorn ơ  OHORN Ơ  uhorn ư  UHORN Ư
    prime ′  cprime ʹ  cdprime ʺ  ne ≠  neg ¬  land ∧  lor ∨  gets ←  iff ⟺  implies ⟹  bot ⊥
    models ⊨  triangle △  Box □  Re ℜ  Im ℑ  colon addcolon :  bmod mod  diamond ⋄
    LaTeXe LaTeX2ε  AmS AMS  MF METAFONT  MP MetaPost  adddot .  addcomma ,
    ayn ain ʿ  hamza ʾ  Thorn Þ  textcrd đ  texthbar textcrh ħ  textHbar Ħ  textopeno ɔ  bs \\
    mathplus +  mathsemicolon ;  mathcolon :  mathcomma ,  equal =
    sun ☉  earth ⊕  arcmin ′  arcsec ″  micron μm  la ≲  ga ≳
"""
_ROWS = [row for row in _SIGNS.split("  ") if row.strip()]

# What pylatexenc lacks, or renders for a terminal and not for a bibliography.
_OWN = {
    **dict.fromkeys(_SILENT.split(), ""),
    **dict.fromkeys([*_SPACES.split(), *"\\ \t\r\n,;:>"], " "),
    **{name: name for name in _NAMES.split()},
    **{char: char for char in "&%$#_{}"},
    **dict.fromkeys(["nobreakspace", "addnbspace"], "\u00a0"),
    **{name: text for *names, text in map(str.split, _ROWS) for name in names},
}


@cache
def _borrowed() -> dict[str, str]:
    """pylatexenc's symbols. Its templates and placeholders are left out."""
    from pylatexenc.latex2text import get_default_latex_context_db

    return {
        macro.macroname: text
        for macro in get_default_latex_context_db().iter_macro_specs()
        if isinstance(text := macro.simplify_repl, str)
        if macro.macroname != "today" and not {"%", "<"} & set(text)
    }


def _greek(name: str) -> str | None:
    r"""\upalpha, \textalpha, \Updelta and \varGamma: Greek letters in another font."""
    for prefix in ("up", "Up", "text", "var"):
        if name.startswith(prefix):
            letter = name.removeprefix(prefix)
            symbol = _borrowed().get(letter.capitalize() if prefix == "Up" else letter, "")
            if len(symbol) == 1 and "GREEK" in unicodedata.name(symbol, ""):
                return unicodedata.normalize("NFKC", symbol)
    return None


def symbol(name: str) -> str | None:
    """The text for a command's name, or None if it is unknown."""
    if name in _OWN:
        return _OWN[name]
    return _borrowed().get(name) or _greek(name)
