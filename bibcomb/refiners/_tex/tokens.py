"""The tokens of TeX text. Every character belongs to one, so no text is rejected."""

from string import ascii_letters

from bibcomb.combinators import (
    BLANKS,
    DIGITS,
    Rule,
    absent,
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

# \char21, \char'25, \char"15, \symbol{21}, and DBLP's \unicode{8211}.
code = alt(digits, seq("'", chars_in("01234567")), seq(char_in('"x'), chars_in(DIGITS + "ABCDEF")))
character = alt(
    seq(command("char"), code, string(" ").optional()),
    seq(command("symbol", "unicode"), "{", code, "}"),
)

unit = keyword("em", "ex", "pt", "mu", "cm", "mm", "in", "pc", "bp", "sp")
length = seq(char_in("+-").optional(), chars_in(DIGITS + ".,"), blanks, unit, blanks)
shift = seq(command("kern", "mkern", "hskip", "vskip", "mskip", "raise", "lower"), length)
penalty = seq(command("penalty", "spacefactor"), string("-").optional(), digits, blanks)
option = seq("[", chars_except("[]", least=0), "]")
with_options = seq(
    command("rule", "makebox", "framebox", "color", "textcolor", "linebreak"),
    option.at_least(1),
)
starred = seq(command("hspace", "vspace", "operatorname", "enquote"), "*")

# Of `\ifmmode A\else B\fi`, which APS writes for accents, B is the spelling for text.
math_branch = seq(command("ifmmode"), text_until(command("else", "fi", "ifmmode")), command("else"))

control_word = seq("\\", chars_in(ascii_letters), blanks)
line_break = seq("\\\\", seq("[", length, "]").optional(), blanks)
control_symbol = seq("\\", any_char)
inverted_mark = seq(char_in("!?"), "`", absent("`"))
ligature = alt("---", "--", "``", "''", inverted_mark)
plain = chars_except("\\{}$^_~`'!?:-")

token = alt(
    plain,
    verbatim,
    character,
    shift,
    penalty,
    with_options,
    starred,
    math_branch,
    control_word,
    line_break,
    control_symbol,
    ligature,
    address,
    any_char,
)

tokens_of = finder(token)
