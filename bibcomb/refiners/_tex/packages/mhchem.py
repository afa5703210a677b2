r"""Chemical formulas and simple reactions, as mhchem's `\ce` prints them."""

from string import ascii_letters

from bibcomb.combinators import (
    BLANKS,
    absent,
    ahead,
    alt,
    any_char,
    braced,
    char_in,
    chars_except,
    chars_in,
    digits,
    eof,
    seq,
    string,
)
from bibcomb.refiners._tex.arguments import Translation
from bibcomb.refiners._tex.packages.package import Package

_ARROWS = {"<=>>": "⇌", "<<=>": "⇌", "<=>": "⇌", "<-->": "⇄", "<->": "↔", "->": "→", "<-": "←"}
_above, _below = "\\ensuremath{{^{{{}}}}}".format, "\\ensuremath{{_{{{}}}}}".format

arrow = alt(*(string(written).result(sign) for written, sign in _ARROWS.items()))
amount = seq(digits, seq(".", digits, absent(char_in("H"))).optional()).text()
sign = char_in("+-")
formula = seq("$", chars_except("$"), "$").text()
tex_command = seq("\\", chars_in(ascii_letters) | any_char).text()
group = braced.map("{{{}}}".format)

# A sign is a charge at the end of a formula, and a bond or a hyphen before more of it.
state = seq("(", alt("aq", "s", "l", "g"), ")")
charge = sign << ahead(alt(eof, char_in(BLANKS + ")]/,"), state))
script = alt(braced, formula, seq(amount, sign.optional()).text(), tex_command, any_char)
scripts = alt(("^" >> script).map(_above), ("_" >> script).map(_below))

atoms = alt(chars_in(ascii_letters), char_in(")]"), group, formula, tex_command)
species = seq(
    atoms,
    amount.map(_below).optional(""),
    scripts.many().map("".join),
    charge.map(_above).optional(""),
).map("".join)
addition = (char_in("*.") << ahead(digits | char_in(ascii_letters))).result("·")
equation = alt(arrow, species, scripts, amount, addition, string("#").result("≡"), any_char).many()


def _equation(_options: str, tex: str) -> str:
    return "".join(equation.read(tex))


MHCHEM = Package(
    translations={
        "ce cf ch chemform": Translation(1, _equation),
        "isotope": Translation(1, lambda mass, element: _above(mass) + element),
    }
)
