"""The tokens of TeX text. Every character belongs to one, so no text is rejected."""

from string import ascii_letters

from bibcomb.combinators import (
    BLANKS,
    DIGITS,
    Rule,
    absent,
    ahead,
    alt,
    any_char,
    char_in,
    chars_except,
    chars_in,
    digits,
    finder,
    keyword,
    seq,
    string,
    text_until,
)

VERBATIM_COMMANDS = ("url", "nolinkurl", "path", "doi", "verb")

blanks = chars_in(BLANKS, least=0)


def command(*names: str) -> Rule[object]:
    return seq("\\", alt(*[seq(name, absent(char_in(ascii_letters))) for name in names]), blanks)


flat_group = seq("{", chars_except("{}", least=0), "}")
group = seq("{", (chars_except("{}") | flat_group).many(), "}")
fenced = alt(*[seq(fence, chars_except(fence, least=0), fence) for fence in "|+=!\"/#@:;'"])
verbatim = seq(command(*VERBATIM_COMMANDS), string("*").optional(), group | fenced)
address = seq("://", chars_except(BLANKS + "\\{}$`'"))

# \char21, \char'25, \char"15, \char`\%, \symbol{21}, and DBLP's \unicode{8211}.
code = alt(digits, seq("'", chars_in("01234567")), seq(char_in('"x'), chars_in(DIGITS + "ABCDEF")))
letter_code = seq("`", string("\\").optional(), any_char)
character = alt(
    seq(command("char", "accent"), code | letter_code, string(" ").optional()),
    seq(command("symbol", "unicode"), "{", code, "}"),
)

unit = keyword("em", "ex", "pt", "mu", "cm", "mm", "in", "pc", "bp", "sp")
length = seq(char_in("+-").optional(), chars_in(DIGITS + ".,"), blanks, unit, blanks)
shift = seq(command("kern", "mkern", "hskip", "vskip", "mskip", "raise", "lower"), length)
penalty = seq(command("penalty", "spacefactor"), string("-").optional(), digits, blanks)
break_here = seq(command("linebreak"), "[", digits, "]")

# Of `\ifmmode A\else B\fi`, which APS writes for accents, B is the spelling for text.
math_branch = seq(command("ifmmode"), text_until(command("else", "fi", "ifmmode")), command("else"))

# `\''{o}` is a slip for `\"{o}`, and `\a'e` is how a tabbing environment spells `\'e`.
other_accent = alt(
    seq("\\''", ahead(alt(char_in("{aeiouyAEIOUY"), command("i"), " {"))),
    seq("\\a", char_in("`'=")),
)

control_word = seq("\\", chars_in(ascii_letters), blanks)
line_break = seq("\\\\", seq("[", length, "]").optional(), blanks)
control_symbol = seq("\\", any_char)
inverted_mark = seq(char_in("!?"), "`", absent("`"))
ligature = alt("---", "--", "``", "''", inverted_mark)
plain = chars_except("\\{}[]$^_~`'!?:-")

token = alt(
    plain,
    verbatim,
    character,
    shift,
    penalty,
    break_here,
    math_branch,
    other_accent,
    control_word,
    line_break,
    control_symbol,
    ligature,
    address,
    any_char,
)

tokens_of = finder(token)
