"""The IntelliJ LaTeX plug-in's printed grammar. After an error it goes on at the next item."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from attrs import evolve

import bibcomb
from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, StringDef, Value
from bibcomb import problems as error
from bibcomb.combinators import (
    BLANKS,
    Grammar,
    Rule,
    absent,
    ahead,
    alt,
    braced,
    char_in,
    chars_except,
    chars_in,
    delimited,
    digits,
    eof,
    halt,
    keyword,
    nothing,
    refuse,
    regex,
    seq,
    string,
    text_until,
)
from bibcomb.refiners import Refiners, classic_names

STRAY_TEXT = Problem(
    "stray-text",
    'between items $tool allows only blanks and "%" comments, but found $found',
    'start the line with "%", or remove it',
)
UNCLOSED_QUOTE = Problem(
    "unclosed-value",
    "the quoted value of $field is not closed on its line",
    "close it with a quote, or put a value of several lines in braces",
)
BAD_NAME = Problem(
    "bad-name",
    "cannot read the names $value: unexpected $found",
    'write "Family, Given", with "and" between names and braces round any other signs',
)
BAD_LIST = Problem(
    "bad-list",
    "cannot read the list $value: unexpected $found",
    "put braces round an item of several words",
)
BAD_DATE = Problem(
    "bad-date",
    "cannot read the date $value: unexpected $found",
    "write 2011, 2011-04 or 2011-04-09, or two of them with a slash between",
)

# Tokens
blanks = chars_in(BLANKS, least=0)
remark = seq("%", chars_except("\r\n", least=0)).text().named("line_comment")
gap = (chars_in(BLANKS) | remark.rare()).many().text().named("gap")
comma = seq(gap, ",", gap)

# A regular expression cannot tell a letter from a numeral such as `½`.
other_letter = regex(r"[^\x00-\x7f]").where(str.isalpha)
ident_cont = regex("[A-Za-z0-9_:.-]++") | other_letter
ident = seq(ahead(regex("[A-Za-z_]") | other_letter), ident_cont.many()).text()
key = seq(absent("%"), chars_except(BLANKS + ',{}()"')).text().named("key")

# Values. Between quotes, `{` opens a group, and only a group may hold a line break.
quoted_text = (chars_except('"{\r\n') | braced).many().text()
piece = alt(
    braced.part("braced"),
    delimited('"', '"', barred="\r\n").part("quoted"),
    seq('"', quoted_text, string('"').expect(UNCLOSED_QUOTE)).part("quoted").stepwise(),
    digits.part("number"),
    ident.part("macro"),
).named("value_part")
part = (piece | seq(ahead("{"), halt(error.UNCLOSED_VALUE))).expect(error.MISSING_VALUE)
value = part.joined_by(seq(gap, "#", gap)).node(Value)
equals = seq(gap, string("=").named("equals")).expect(error.MISSING_EQUALS)
assignment = seq(ident.named("field_name").role("name"), equals, gap, value)

# Items
item_head = seq("@", blanks, regex(r"[\w:.-]++"), blanks, char_in("{("))
still_open = refuse(seq(seq(gap, ",").optional(), ahead(seq(gap, eof | "@"))), error.UNCLOSED_ITEM)


def record(closer: str) -> Rule[object]:
    return seq(
        seq(absent(item_head), key.role("key")).expect(error.MISSING_KEY),
        still_open,
        ahead(seq(gap, char_in("," + closer))).expect(error.MISSING_COMMA_AFTER_KEY),
        seq(comma, assignment.node(Field)).many(),
        seq(comma | gap, closer)
        | seq(still_open, refuse(comma, error.MISSING_NAME), halt(error.MISSING_COMMA)),
    )


def only(contents: Rule[object]) -> Callable[[str], Rule[object]]:
    return lambda closer: seq(contents, seq(gap, closer).expect(error.UNCLOSED_ITEM))


def bracketed(body: Callable[[str], Rule[object]]) -> Rule[object]:
    either = seq(gap, "{", gap, body("}")) | seq(gap, "(", gap, body(")"))
    return either.expect(error.MISSING_OPENER)


def directive(*words: str) -> Rule[object]:
    return seq(keyword(*words), absent(ident_cont))


blob = braced.part("braced") | delimited("(", ")", brackets="()").part("braced")
comment = seq(directive("comment"), seq(gap, blob).expect(error.BAD_COMMENT)).node(Comment)
preamble = seq(directive("preamble"), bracketed(only(value))).node(Preamble)
defpair = bracketed(only(assignment.expect(error.MISSING_NAME)))
macro = seq(directive("string"), defpair).node(StringDef)
entry_type = seq(absent(directive("comment", "preamble", "string")), ident.role("type"))
entry = seq(entry_type, bracketed(record)).node(Entry)
kinds = (comment | preamble | macro | entry).expect(error.MISSING_TYPE)
item = seq(string("@").expect(STRAY_TEXT), gap, kinds)

junk = seq(regex(r"\A\ufeff").optional(), (chars_in(BLANKS) | remark).many()).text()
skipped = seq(chars_in(BLANKS), remark.optional()) | chars_except(BLANKS + "@")
next_item = text_until(seq(blanks, item_head), step=skipped)


# The subgrammars of values. They name `bibcomb.Name` and the like only when they run, so
# reading a file does not import those.
def whole(rule: Rule[Any]) -> Rule[Any]:
    return blanks >> rule << blanks


atom = alt(braced, '"' >> quoted_text << '"', digits, ident)

# Names. A comma form runs family, given, suffix: BibTeX puts the suffix second.
word_and = seq(keyword("and"), char_in(BLANKS) | eof)
word = seq(absent(word_and), alt(regex("[A-Za-z0-9'.~-]++"), other_letter, braced).at_least(1))
words = word.joined_by(chars_in(BLANKS)).text()
name_comma = seq(blanks, ",", blanks)


def simple(written: str, more: list[str]) -> bibcomb.Name:
    """BibTeX's rules tell the given names, the prefix and the family name apart."""
    names = classic_names(",".join([written, *more[:1]]))
    name = names[0] if names else bibcomb.Name(family=written)
    return evolve(name, suffix="".join(more[1:]))


def extended(pairs: list[list[str]]) -> bibcomb.Name:
    options = {name.lower(): text for name, text in pairs}
    parts = [options.pop(name, "") for name in ("given", "prefix", "family", "suffix")]
    return bibcomb.Name(*parts, options=options.items())


def name_list(names: list[bibcomb.Name]) -> bibcomb.Names:
    others = names[-1] == bibcomb.Name(family="others")
    return bibcomb.Names(names[: len(names) - others], others)


extended_name = seq(ident << seq(blanks, "=", blanks), atom).joined_by(name_comma).map(extended)
simple_name = seq(words, (name_comma >> words).at_most(2)).combine(simple)
name_separator = seq(chars_in(BLANKS), word_and, blanks)
names = whole((extended_name | simple_name).joined_by(name_separator)).map(name_list)

# Dates. A day is not checked against its month.
year = regex("[+-]?[0-9]{4}").map(int)
month = regex("0[1-9]|1[0-2]").map(int)
day = regex("0[1-9]|[12][0-9]|3[01]").map(int)
hour = regex("[01][0-9]|2[0-3]").map(int)
minute = second = regex("[0-5][0-9]").map(int)
sign = string("+").result(1) | string("-").result(-1)
tz_offset = seq(sign, hour << ":", minute).combine(lambda sign, h, m: sign * (60 * h + m))
zone = string("Z").result(0) | tz_offset
time = seq("T" >> hour, ":" >> minute, (":" >> second).optional(), zone.optional())


def point(*numbers: Any) -> bibcomb.DatePoint:
    *clock, offset = numbers[3] if len(numbers) > 3 and numbers[3] else [None]
    return bibcomb.DatePoint(*numbers[:3], *clock, utc_offset=offset)


def between(start: Any, end: Any, is_range: bool = True) -> bibcomb.Date:
    """Each end is a point, "unknown", or "" if it is open."""
    first, last = (None if isinstance(each, str) else each for each in (start, end))
    unknown = {"start_unknown": start == "unknown", "end_unknown": end == "unknown"}
    return bibcomb.Date(first, last, is_range=is_range, unspecified=None, **unknown)


full_date = seq(year, "-" >> month, "-" >> day, time.optional())
date_point = alt(full_date, seq(year, "-" >> month), seq(year)).combine(point) | "unknown"
date_range = seq(date_point << "/", date_point | nothing) | seq(nothing << "/", date_point)
date: Rule[bibcomb.Date] = whole(
    date_range.combine(between) | date_point.map(lambda at: between(at, "", False))
)


def read_names(text: str) -> bibcomb.Names:
    return names.read(text, BAD_NAME)


def read_date(text: str) -> bibcomb.Date:
    return date.read(text, BAD_DATE)


def read_xsv(text: str, separator: str | None = None) -> bibcomb.SeparatedValues:
    if separator == "":
        raise ValueError('the separator is empty: pass one such as ";", or None')
    list_sep = char_in(",;:") if separator is None else string(separator.strip(BLANKS))
    items = whole(atom.joined_by(seq(blanks, list_sep, blanks))).read(text, BAD_LIST)
    return bibcomb.SeparatedValues(tuple(items))


dialect = Dialect(
    name="intellij",
    tool="the IntelliJ plug-in",
    description="the IntelliJ LaTeX plug-in, by its printed grammar",
    grammar=Grammar(junk=junk, item=item, skip=next_item),
    fold_name=str.lower,
    fold_macro=str.lower,
    repeated_keys="all",
    repeated_fields="last",
    undefined_macros="name",
    refiners=Refiners(names=read_names, date=read_date, xsv=read_xsv),
)
