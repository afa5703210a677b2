"""Plain text as a field value."""

import re

from bibcomb.meaning import nfc

_SPECIALS = {
    **{char: f"\\{char}" for char in "&%$#_"},
    # BibTeX counts the brace in `\{` too, so only commands keep a value balanced.
    "{": r"{\textbraceleft}",
    "}": r"{\textbraceright}",
    "\\": r"{\textbackslash}",
    "~": r"{\textasciitilde}",
    "^": r"{\textasciicircum}",
    "`": r"{\textasciigrave}",
    # LaTeX's default text fonts have other signs in these places. `\textless` would not do,
    # since biber turns it back into the bare sign.
    **{char: f"{{${char}$}}" for char in "<>|"},
    '"': '"{}',  # babel would take the next letter for part of a shorthand
}
# pdflatex stops at these characters, but has a command for each in math mode.
_MATH = """
    α alpha  β beta  γ gamma  δ delta  ε varepsilon  ϵ epsilon  ζ zeta  η eta  θ theta  ϑ vartheta
    ι iota  κ kappa  λ lambda  μ mu  ν nu  ξ xi  π pi  ϖ varpi  ρ rho  ϱ varrho  σ sigma  ς varsigma
    τ tau  υ upsilon  φ varphi  ϕ phi  χ chi  ψ psi  ω omega  Γ Gamma  Δ Delta  Θ Theta  Λ Lambda
    Ξ Xi  Π Pi  Σ Sigma  Υ Upsilon  Φ Phi  Ψ Psi  Ω Omega
    ≤ leq  ≥ geq  ≠ neq  ≈ approx  ∼ sim  ≃ simeq  ≅ cong  ≡ equiv  ∝ propto  ≪ ll  ≫ gg  ∓ mp
    ∞ infty  ∂ partial  ∇ nabla  ∑ sum  ∏ prod  ∫ int  ∈ in  ∉ notin  ⊂ subset  ⊃ supset
    ⊆ subseteq  ⊇ supseteq  ∩ cap  ∪ cup  ∅ emptyset  ∀ forall  ∃ exists  ∧ wedge  ∨ vee  ⊕ oplus
    ⊗ otimes  ⊙ odot  ⊥ bot  ∘ circ  ↔ leftrightarrow  ⇒ Rightarrow  ⇐ Leftarrow  ⇔ Leftrightarrow
    ↦ mapsto  ℓ ell  ℵ aleph  ∗ ast  √ surd  ⋆ star  ∥ parallel  ∖ setminus  ∠ angle
    ⊤ top  ⇌ rightleftharpoons
""".split()
_SUBSCRIPTS = "₀0 ₁1 ₂2 ₃3 ₄4 ₅5 ₆6 ₇7 ₈8 ₉9 ₊+ ₋-".split()
_SUPERSCRIPTS = "⁰0 ⁴4 ⁵5 ⁶6 ⁷7 ⁸8 ⁹9 ⁺+ ⁻-".split()  # pdflatex knows the other three digits
_FORMULAS = {
    # The braces keep a style that changes the case of a title away from the command.
    **{char: f"{{$\\{name}$}}" for char, name in zip(_MATH[::2], _MATH[1::2], strict=True)},
    **{char: f"{{$_{{{sign}}}$}}" for char, sign in map(tuple, _SUBSCRIPTS)},
    **{char: f"{{$^{{{sign}}}$}}" for char, sign in map(tuple, _SUPERSCRIPTS)},
    "′": r"{$^\prime$}",
    "−": r"{\ensuremath{-}}",
}
# pdflatex stops at these spaces too. They come back as a plain space, or as none.
_SPACES = str.maketrans(
    {
        **dict.fromkeys("\u2006\u2009\u200a\u202f\u205f", r"{\,}"),
        **dict.fromkeys("\u2000\u2002\u2007", r"{\enspace}"),
        **dict.fromkeys("\u2001\u2003", r"{\quad}"),
        **dict.fromkeys("\u2004\u2005\u2008\u2028\u2029", " "),
        "\u200b": r"{\allowbreak}",
    }
)
_TRANSLATION = str.maketrans(_SPECIALS)

# Three Greek letters in a row are a word, which needs a Greek font and is no formula.
_GREEK_WORD = "[\u0370-\u03ff\u1f00-\u1fff]{3,}"
_WORD_OR_FORMULA = re.compile(f"{_GREEK_WORD}|[{''.join(_FORMULAS)}]")
_NEEDS_BREAK = re.compile(
    r"""(?x) (?<=([-',])) (?=\1)          # a ligature
    | (?<=\\&) (?=[^\s;]{1,48};)          # an HTML entity
    | (?<=<\$\}) (?=[\w/!{])               # an HTML tag
    """
)
# biber takes `xdata=key-field` for a reference to another entry.
_XDATA = re.compile("(?i)(?<=xdata)=")


def escape(text: str) -> str:
    r"""Make TeX of plain text, so that it is typeset as it stands.

    `Record.text` and `to_unicode` turn the result back into the text, in Unicode's normal form C.
    Thin and wide spaces come back as plain ones. Letters with accents stay as they are.
    Do not escape a URL, a DOI or a file name.

    Args:
        text: Plain text, such as a title from a database.

    Returns:
        A field value with balanced braces: `R\&D` for `R&D`.

    Raises:
        TypeError: `text` is not a `str`.
    """
    if not isinstance(text, str):
        raise TypeError(f"expected the text to escape as a str, not {type(text).__name__}")
    escaped = _XDATA.sub("{=}", from_unicode(nfc(text)).translate(_SPACES))
    return _WORD_OR_FORMULA.sub(lambda found: _FORMULAS.get(found[0], found[0]), escaped)


def from_unicode(text: str) -> str:
    """Escape the ASCII signs only: Greek letters and mathematical signs stay as they are."""
    return _NEEDS_BREAK.sub("{}", text.translate(_TRANSLATION))
