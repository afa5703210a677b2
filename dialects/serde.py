"""serde_bibtex 0.7, rule for rule. `%` starts a comment, and one error rejects the file."""

from collections.abc import Callable

from bibcomb import Comment, Dialect, Entry, Field, Preamble, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    CONTROLS,
    DIGITS,
    Grammar,
    Rule,
    absent,
    ahead,
    braced,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    digits,
    eof,
    halt,
    keyword,
    quoted,
    refuse,
    seq,
    string,
)
from bibcomb.meaning import Spacing, concatenate

# Blanks, comments and junk. The end of the file closes a comment too.
remark = seq("%", chars_except("\n", least=0)).text().named("line_comment")
gap = (chars_in(" \t\n\r\f") | remark.rare()).many().text().named("gap")
junk = (remark | char_except("@")).many().text()
comma = seq(gap, ",", gap)

# Types, keys, field names and macros share one alphabet.
identifier = chars_except(CONTROLS + ' \x7f{}(),=\\#%"')
variable = seq(absent(char_in(DIGITS)), identifier).text()


def reserved(*words: str) -> Rule[object]:
    return seq(keyword(*words), absent(identifier))


# Values. A backslash escapes nothing.
literal = braced.part("braced") | quoted.part("quoted") | digits.part("number")
piece = (literal | variable.part("macro")).named("value_part")
token = (piece | seq(ahead(char_in('{"')), halt(error.UNCLOSED_VALUE))).expect(error.MISSING_VALUE)
value = token.joined_by(seq(gap, "#", gap)).node(Value)
equals = seq(seq(gap, string("=").named("equals")).expect(error.MISSING_EQUALS), gap)

# Items
next_item = ahead(seq(gap, eof | seq("@", identifier, gap, char_in("{("))))
still_open = refuse(next_item, error.UNCLOSED_ITEM)
field = seq(identifier.named("field_name").role("name"), equals, value).node(Field)
definition = seq(variable.named("field_name").role("name"), equals, value)


def entry_contents(closer: str) -> Rule[object]:
    return seq(
        identifier.named("key").role("key").expect(error.MISSING_KEY),
        still_open,
        ahead(seq(gap, char_in("," + closer))).expect(error.MISSING_COMMA_AFTER_KEY),
        seq(gap, ",", still_open, gap, field).many(),
        seq(comma | gap, closer)
        | seq(still_open, refuse(comma, error.MISSING_NAME), halt(error.MISSING_COMMA)),
    )


def macro_contents(closer: str) -> Rule[object]:
    defined = seq(definition, seq(comma | gap, closer).expect(error.UNCLOSED_ITEM))
    return (defined | closer).expect(error.MISSING_NAME)


def preamble_contents(closer: str) -> Rule[object]:
    return seq(value, seq(gap, closer).expect(error.UNCLOSED_ITEM))


def bracketed(contents: Callable[[str], Rule[object]]) -> Rule[object]:
    either = seq(gap, "{", gap, contents("}")) | seq(gap, "(", gap, contents(")"))
    return either.expect(error.MISSING_OPENER)


# In @comment(...), round brackets do not nest, and braces hide a `)`.
unclosed_round = seq(string("("), (chars_except("{})") | braced).many(), halt(error.BAD_COMMENT))
comment_text = braced.part("braced") | delimited("(", ")").part("braced") | unclosed_round
comment = seq(reserved("comment"), seq(gap, comment_text).expect(error.BAD_COMMENT)).node(Comment)
preamble = seq(reserved("preamble"), bracketed(preamble_contents)).node(Preamble)
macro = seq(reserved("string"), bracketed(macro_contents)).node(StringDef)
entry_type = seq(absent(reserved("comment", "preamble", "string")), identifier.role("type"))
entry = seq(entry_type, bracketed(entry_contents)).node(Entry)
item = seq("@", gap, (comment | preamble | macro | entry).expect(error.MISSING_TYPE))

dialect = Dialect(
    name="serde",
    tool="serde_bibtex",
    description="serde_bibtex 0.7, the Rust crate",
    grammar=Grammar(junk=junk, item=item),
    stops_at_error=True,
    encodings="8-bit",
    fold_name=str.casefold,
    fold_macro=str.casefold,
    repeated_keys="all",
    repeated_fields="last",
    macros={},
    undefined_macros="error-if-used",
    spacing=Spacing(field=concatenate, macro=concatenate, preamble=concatenate),
)
