"""What TeX commands stand for, in tables by the package that defines them."""

import unicodedata
from functools import cache

from bibcomb.refiners._tex.packages import others
from bibcomb.refiners._tex.packages.astronomy import AASTEX
from bibcomb.refiners._tex.packages.latex import INFIXES, LATEX
from bibcomb.refiners._tex.packages.mhchem import MHCHEM
from bibcomb.refiners._tex.packages.package import by_name
from bibcomb.refiners._tex.packages.siunitx import SIUNITX
from bibcomb.refiners._tex.tokens import VERBATIM_COMMANDS

# Where two packages have a command of the same name, the later one counts.
_PACKAGES = (
    SIUNITX,
    MHCHEM,
    AASTEX,
    others.EXPORTERS,
    others.LOGOS,
    others.TYPOGRAPHY,
    others.BIBLIOGRAPHIES,
    others.LETTERS,
    others.LANGUAGES,
    others.MATHSCINET,
    others.MATHEMATICS,
    LATEX,
)
_SYMBOLS = {name: text for each in _PACKAGES for name, text in by_name(each.symbols).items()}
ARGUMENTS = {name: use for each in _PACKAGES for name, use in by_name(each.arguments).items()}
DECLARATIONS = by_name(LATEX.declarations)
TRANSLATIONS = {name: how for each in _PACKAGES for name, how in by_name(each.translations).items()}
_STANDARD = {*by_name(LATEX.symbols), *by_name(LATEX.arguments), *DECLARATIONS}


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
    """The text for a command without arguments, or None if there is none of this name."""
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    return _borrowed().get(name) or _greek(name)


def is_known(name: str) -> bool:
    """Whether any of the tables has a command of this name."""
    tables = ARGUMENTS, DECLARATIONS, TRANSLATIONS, INFIXES, VERBATIM_COMMANDS
    return any(name in table for table in tables) or symbol(name) is not None


def is_standard(name: str) -> bool:
    """Whether this is one of the commands that LaTeX has without any package."""
    return name in _STANDARD
