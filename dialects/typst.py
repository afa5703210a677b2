"""Typst 0.15. One error, even in an entry that is not cited, and the document does not compile."""

import re
from itertools import product

from attrs import evolve

import bibcomb
from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    CONTROLS,
    WHITESPACE,
    Grammar,
    Rule,
    absent,
    ahead,
    behind,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    digits,
    eof,
    halt,
    keyword,
    refuse,
    regex,
    seq,
    string,
)
from bibcomb.meaning import MONTH_NAMES, Spacing, as_written, concatenate
from bibcomb.refiners import judges_of, refiners_of

BLANK_AFTER_AT = Problem(
    "missing-type", '$tool takes no blank between "@" and the type', "remove the blank"
)
ROUND_BRACKETS = Problem(
    "missing-opener", "$tool does not read an item in round brackets", 'use "{" and "}" instead'
)
MISPLACED_COMMENT = Problem(
    "percent-in-entry",
    '$tool takes only one "%" comment in a row, and only after a value or a comma',
    "move the remark out of the entry",
)
BAD_PREAMBLE = Problem(
    "bad-preamble",
    '$tool takes only one quoted text in a preamble, with no "#" and no quote inside',
    'write @preamble{"..."}, or remove the preamble, which $tool does not use',
)
INNER_QUOTE = Problem(
    "inner-quote",
    "$tool ends the value of $field at a quote inside it, even if that is between braces",
    "put the value in braces instead of quotes",
)
UNCLOSED_VALUE = evolve(error.UNCLOSED_VALUE, hint=r"count its braces and quotes, but not \{ or \}")
REPEATED_KEY = Problem(
    "repeated-key",
    "the key $key was used before, so $tool fails",
    "give one of the two entries another key",
)
MACRO_CYCLE = Problem(
    "macro-cycle",
    "$tool crashes on $macro, because an @string that it needs is defined in terms of itself",
    "give the new @string another name",
)

# Tokens
SPACE = re.sub("[\x1c-\x1f]", "", WHITESPACE)
UNPRINTABLE = SPACE + CONTROLS + "".join(map(chr, range(0x7F, 0xA0)))
NOT_IN_NAMES = UNPRINTABLE + "\"#%'(),=@\\{}~"

gap = chars_in(SPACE, least=0).named("gap")
remark = seq("%", chars_except("\n", least=0)).text().named("line_comment")
commented_gap = seq(gap, seq(remark, gap).rare().optional()).text()
name = seq(absent(char_in(":<->")), chars_except(NOT_IN_NAMES)).text()
key = chars_except(UNPRINTABLE + ",}").named("key")

# Values. A backslash hides the next character, and braces do not hide a quote.
braced = delimited("{", "}", escaped="{}\\")
quoted = delimited('"', '"', brackets="", escaped='"\\')
number = seq(digits, regex(r"(?:\.[0-9]*+)?")).text()
piece = braced.part("braced") | quoted.part("quoted") | number.part("number") | name.part("macro")
unclosed_value = seq(ahead(char_in('{"')), halt(UNCLOSED_VALUE))
misplaced_comment = seq(ahead("%"), halt(MISPLACED_COMMENT))
part = (piece.named("value_part") | unclosed_value | misplaced_comment).expect(error.MISSING_VALUE)
value = part.joined_by(seq(gap, "#", gap)).node(Value)

# Items. A quote will do for the opening brace.
before_brace = seq(gap, refuse(ahead("("), ROUND_BRACKETS))
opener = seq(before_brace, char_in('{"').expect(error.MISSING_OPENER), gap)
equals = seq(gap, string("=").named("equals").expect(error.MISSING_EQUALS), gap)
assignment = seq(name.named("field_name").role("name"), equals, value)
comma = seq(commented_gap, ",", commented_gap)
closer = seq(comma | commented_gap, "}")
rest_of_quote = seq(behind('"'), ahead(seq(chars_except('"=\n', least=0), '"')))
no_closer = seq(
    refuse(seq(comma | commented_gap, ahead(eof | "@")), error.UNCLOSED_ITEM),
    refuse(seq(comma | commented_gap, ahead("%")), MISPLACED_COMMENT),
    refuse(comma, error.MISSING_NAME),
    refuse(rest_of_quote, INNER_QUOTE),
    commented_gap,
    halt(error.MISSING_COMMA),
)


def reserved(*words: str) -> Rule[object]:
    return seq(keyword(*words), absent(char_except(NOT_IN_NAMES))).text()


entry = seq(
    absent(reserved("comment", "preamble", "string")),
    name.role("type"),
    opener,
    key.role("key").expect(error.MISSING_KEY),
    ahead(seq(gap, ",")).expect(error.MISSING_COMMA_AFTER_KEY),
    seq(comma, assignment.node(Field)).many(),
    closer | no_closer,
).node(Entry)

# An @string may hold several definitions. Each is a block, and all but the last end in a comma.
after_comma = seq(behind(","), gap, seq(remark, gap).optional(), ahead(name))
definition = seq(assignment, closer | seq(commented_gap, ",", ahead(after_comma)) | no_closer)
first_definition = (definition | "}").expect(error.MISSING_NAME)
macro = seq(reserved("string"), opener, first_definition).node(StringDef)
next_macro = seq(after_comma, definition).node(StringDef)

preamble_text = seq(quoted.part("quoted").node(Value), gap, char_in('}"'))
preamble = seq(reserved("preamble"), opener, preamble_text.expect(BAD_PREAMBLE)).node(Preamble)
# A comment ends at the first closing brace, whatever has opened since.
comment_text = chars_except("}", least=0).role("content")
comment_end = string("}").expect(error.BAD_COMMENT)
comment = seq(reserved("comment"), opener, comment_text, comment_end).node(Comment)

at_sign = seq("@", refuse(ahead(char_in(SPACE)), BLANK_AFTER_AT))
item = seq(at_sign, (entry | macro | preamble | comment).expect(error.MISSING_TYPE)) | next_macro
junk = ahead(after_comma) | (remark | char_except("@")).many().text()

# Meaning. Macros keep their case, but the months may have any.
MONTHS = {
    "".join(letters): month
    for macro_name, month in MONTH_NAMES.items()
    for letters in product(*zip(macro_name, macro_name.upper(), strict=True))
}
_SPACES = re.compile(f"[{SPACE}]{{2,}}|[{SPACE[1:]}]")


def one_space(text: str) -> str:
    return _SPACES.sub(" ", text) if "  " in text or not text.isprintable() else text


def titles(parents: str, prefix: str) -> bibcomb.InheritanceRule:
    """A parent's title becomes the child's booktitle, and its own booktitle is not passed on."""
    renamed = {part: prefix + part for part in ("title", "subtitle", "titleaddon")}
    return bibcomb.InheritanceRule(parents, "*", renamed | dict.fromkeys(renamed.values()))


# Of the fields that Typst prints, those that a child of each type does not inherit.
DATE = "date year month day"
PLACE = "chapter pages volume"
EDITION = "edition publisher translator"
NOT_INHERITED = {
    "*": "title",
    "article suppperiodical": "chapter edition isbn location publisher type",
    "book": "howpublished issn type",
    "booklet": f"{DATE} {EDITION} isbn issn number volume",
    "collection reference": "author howpublished issn type",
    "dataset": f"{PLACE} howpublished isbn issn translator",
    "inbook bookinbook suppbook incollection inreference suppcollection": "issn",
    "inproceedings conference": "edition issn translator type",
    "manual": f"{DATE} howpublished issn number translator volume",
    "mastersthesis phdthesis": f"{PLACE} {EDITION} editor howpublished isbn issn number",
    "misc software": f"{DATE} {PLACE} {EDITION} isbn issn location number",
    "mvbook": "howpublished issn type volume",
    "mvcollection mvreference": f"{PLACE} author howpublished issn type",
    "mvproceedings": f"{PLACE} author edition howpublished isbn issn translator type",
    "online": f"{PLACE} {EDITION} doi howpublished isbn issn location number series type",
    "patent techreport": f"{PLACE} {EDITION} editor howpublished isbn issn",
    "periodical": f"{EDITION} author chapter howpublished isbn pages type",
    "proceedings": "author edition howpublished issn issue translator type",
    "report": f"{EDITION} editor howpublished isbn issn volume",
    "thesis": f"{EDITION} editor howpublished issn number volume",
    "unpublished": f"{DATE} {PLACE} {EDITION} editor issn location number type",
}
INHERITANCE = bibcomb.Schema(
    rules=(
        titles("book collection periodical proceedings reference", "book"),
        titles("mvbook mvcollection mvproceedings mvreference", "main"),
        bibcomb.InheritanceRule("periodical", "article", {"title": "journaltitle"}),
        *(
            bibcomb.InheritanceRule("*", children, dict.fromkeys(fields.split()))
            for children, fields in NOT_INHERITED.items()
        ),
    ),
    never_copied="""
        abstract addendum address annotation annote crossref ids keywords note shorttitle xdata""",
    empty_is_absent=False,
    ids=True,
    xdata=True,
    xdata_overwrites=False,
)

dialect = Dialect(
    name="typst",
    tool="Typst",
    description="Typst 0.15, with the crates biblatex 0.12 and hayagriva 0.10",
    grammar=Grammar(junk=junk, item=item),
    stops_at_error=True,
    encodings="utf-8",
    fold_macro=as_written,
    repeated_keys="first",
    repeated_fields="last",
    macros=MONTHS,
    undefined_macros="error-if-used",
    forward_macros=True,
    repeated_macros="last",
    spacing=Spacing(concatenate, concatenate, concatenate, literal=one_space),
    judges=evolve(judges_of("typst"), problems=(REPEATED_KEY, MACRO_CYCLE)),
    inheritance=INHERITANCE,
    feeds_latex=False,
    refiners=refiners_of("typst"),
)
