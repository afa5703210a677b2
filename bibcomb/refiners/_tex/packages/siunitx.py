"""siunitx's numbers and units, as it prints them by default."""

import re
from collections.abc import Callable
from functools import partial
from string import ascii_letters

from bibcomb.combinators import (
    BLANKS,
    DIGITS,
    alt,
    any_char,
    braced,
    char_in,
    chars_except,
    chars_in,
    digits,
    seq,
    string,
)
from bibcomb.refiners._tex.arguments import Translation
from bibcomb.refiners._tex.packages.package import Package, signs
from bibcomb.refiners._tex.tokens import blanks, command

_PREFIXES = signs("""
    quecto q  ronto r  yocto y  zepto z  atto a  femto f  pico p  nano n  micro μ  milli m  centi c
    deci d  deca deka da  hecto h  kilo k  mega M  giga G  tera T  peta P  exa E  zetta Z  yotta Y
    ronna R  quetta Q  kibi Ki  mebi Mi  gibi Gi  tebi Ti  pebi Pi  exbi Ei  zebi Zi  yobi Yi
""")
_UNITS = signs("""
    metre meter m  gram g  kilogram kg  second s  ampere A  kelvin K  mole mol  candela cd
    becquerel Bq  degreeCelsius celsius °C  coulomb C  farad F  gray Gy  hertz Hz  henry H  joule J
    katal kat  lumen lm  lux lx  newton N  ohm Ω  pascal Pa  radian rad  siemens S  sievert Sv
    steradian sr  tesla T  volt V  watt W  weber Wb  astronomicalunit au  bel B  decibel dB
    dalton Da  day d  electronvolt eV  hectare ha  hour h  litre liter L  minute min  neper Np
    tonne t  arcminute ′  arcsecond ″  degree °  percent %  bit bit  byte B  angstrom Å  barn b
    atomicmassunit u  knot kn  nauticalmile M  clight c  parsec pc  lightyear ly  gauss G  molar M
""")
# Any other command in a unit is its own symbol, as \km and \GHz are.
_ABBREVIATIONS = {
    **{f"u{unit}": f"μ{unit}" for unit in ("A", "mol", "V", "l", "L", "g", "W", "J", "m", "F")},
    **{f"u{unit}": f"μ{unit}" for unit in ("H", "C", "s", "T")},
    **{f"{prefix}ohm": f"{prefix}Ω" for prefix in "mkM"},
    **signs("mu μ  Omega Ω  circ °  AA Å  cdot ·  textmu μ  textdegree °  permille ‰"),
}
_SET_CLOSE = ("°", "′", "″")
# With these options `\per` is a slash or a fraction, and not a negative power.
_WITH_SLASH = re.compile(r"per(?:-mode)? *= *[a-z-]*(?:symbol|fraction|slash)")
_PER = re.compile(r"\\per\b *")


def _raised(tex: str) -> str:
    return f"\\textsuperscript{{{tex}}}"


def _power_of(inverse: object, before: str, symbol: str, after: str, qualifier: str) -> str:
    power = before or after or "1"
    if inverse:
        power = power[1:] if power.startswith("-") else f"-{power}"
    return symbol + qualifier + ("" if power == "1" else _raised(power))


# \kilo\metre\per\square\second
name = "\\" >> chars_in(ascii_letters) << blanks
prefix = command(*_PREFIXES).text().map(lambda token: _PREFIXES[token[1:].rstrip(BLANKS)])
symbol = name.map(lambda name: _UNITS.get(name) or _ABBREVIATIONS.get(name, name))
script = (braced | seq(string("-").optional(), digits).text() | any_char) << blanks
power_before = alt(
    command("square").result("2"), command("cubic").result("3"), command("raiseto") >> script
)
power_after = alt(
    command("squared").result("2"),
    command("cubed").result("3"),
    (command("tothe") | "^") >> script,
)
qualifier = ((command("of") | "_") >> script).map("\\textsubscript{{{}}}".format)
# `\text{eV}`, or a symbol written out as in `m/s^2` and `kg.m`.
written = alt(
    seq(command("text", "mathrm", "textrm"), braced).text(),
    braced,
    symbol,
    seq("\\", char_in("%&$#")).text(),
    seq("^", command("circ") | "{\\circ}").result("°"),
    chars_except(BLANKS + "\\{}$^_.~/()"),
)
unit = seq(
    command("per").optional(),
    power_before.optional(""),
    (seq(prefix, written.optional("")).map("".join) | written),
    power_after.optional(""),
    qualifier.optional(""),
).combine(_power_of)
product_sign = alt(chars_in(BLANKS + ".~$"), seq("\\", char_in(",;: "))).result("")
units = alt(product_sign, unit, any_char).many()

# 1.5e-3, 2 +- 0.1 and 2x3
exponent = (char_in("eEdD") >> seq(char_in("+-").optional(), digits).text()).map(
    lambda power: "10" + _raised(power.lstrip("+"))
)
mantissa = chars_in(DIGITS + ".,()")
number = alt(
    seq(mantissa << blanks, exponent).map(" × ".join),
    exponent,
    seq(blanks, command("pm") | "+-", blanks).result(" ± "),
    seq(blanks, "x", blanks).result(" × "),
    string("-").result("−"),
    mantissa,
    seq("\\", chars_in(ascii_letters)).text(),
    any_char,
).many()


def _unit(options: str, tex: str) -> str:
    if _WITH_SLASH.search(options):
        tex = _PER.sub("/", tex)
    text = ""
    for piece in filter(None, units.read(tex)):
        is_joined = not text or text[-1] in "/(°μ·" or piece[0] in "/)·"
        text += piece if is_joined else f" {piece}"
    return text


def _number(tex: str) -> str:
    return "".join(number.read(tex.strip()))


def _range(start: str, end: str) -> str:
    return f"{_number(start)}–{_number(end)}"


def _list(tex: str) -> str:
    *others, last = map(_number, tex.split(";"))
    return f"{', '.join(others)} and {last}" if others else last


def _quantity(numbers: Callable[..., str], options: str, *arguments: str) -> str:
    r"""An option that sets nothing is a unit before the number, as in `\SI{10}[\$]{}`."""
    before = options if options.startswith("\\") else ""
    unit = _unit(options, arguments[-1])
    return before + numbers(*arguments[:-1]) + (unit if unit in ("", *_SET_CLOSE) else f" {unit}")


def _unit_alone(option: str, tex: str) -> str:
    r"""The `units` package has a command of the same name, with a value as its option."""
    is_value = option and "=" not in option
    return _quantity(_number, "", option, tex) if is_value else _unit(option, tex)


def _angle(_options: str, tex: str) -> str:
    parts = zip(tex.split(";"), _SET_CLOSE, strict=False)
    return "".join(_number(part) + sign for part, sign in parts if part.strip())


SIUNITX = Package(
    # SIunits, and siunitx on request, allow the names of units in running text.
    symbols=_PREFIXES | _UNITS,
    translations={
        "num numproduct complexnum numprint": Translation(1, lambda _, tex: _number(tex)),
        "numrange": Translation(2, lambda _, start, end: _range(start, end)),
        "numlist": Translation(1, lambda _, tex: _list(tex)),
        "ang": Translation(1, _angle),
        "si unit": Translation(1, _unit_alone),
        "unitfrac": Translation(2, lambda value, top, below: _unit_alone(value, f"{top}/{below}")),
        "SI qty qtyproduct complexqty": Translation(2, partial(_quantity, _number)),
        "SIrange qtyrange": Translation(3, partial(_quantity, _range)),
        "SIlist qtylist": Translation(2, partial(_quantity, _list)),
    },
)
