"""What the author meant: all that BibTeX or biber accept, and a warning for each repair.

An item is read by the plain grammar if it can be. Only otherwise do the repairs apply, and they
stop where the next item starts, so one damaged entry costs no other.
"""

from collections.abc import Callable

from bibcomb import Comment, Dialect, Entry, Field, Preamble, Problem, StringDef, Value, refiners
from bibcomb import repairs as repair
from bibcomb.combinators import (
    BLANKS,
    CONTROLS,
    DIGITS,
    Grammar,
    Rule,
    absent,
    ahead,
    alt,
    braced,
    char_except,
    char_in,
    chars_except,
    chars_in,
    delimited,
    digits,
    eof,
    halt,
    is_balanced,
    keyword,
    nothing,
    quoted,
    regex,
    seq,
    string,
    text_until,
)
from bibcomb.problems import STRAY_FIELD

# Tokens
LINE_ENDS = "\r\n\f\v\x85\u2028\u2029"
SPACE = LINE_ENDS + " \t"
UNSEEN = "\xa0\xad\u202f\u205f\u2060\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x2010)))
NOT_IN_NAMES = CONTROLS + SPACE + UNSEEN + "\"#%'(),={}“”„‘’«»"

remark = seq("%", chars_except(LINE_ENDS, least=0)).text()
gap = (chars_in(BLANKS) | (remark | chars_in(SPACE)).rare()).many().text()
word = chars_except(NOT_IN_NAMES)
name = seq(absent(char_in(DIGITS)), word).text()


def reserved(*words: str) -> Rule[str]:
    return seq(keyword(*words), absent(regex(r"[\w!$&*+./:;<>?@\[-`|~-]"))).text()


# The plain grammar. A `#` or `%` in a bare web address belongs to the address.
address = regex(r'[A-Za-z]{2,9}+://|[\w.]{0,99}+/[^\s,{}"#%]{0,999}+%')
atom = digits.part("number") | seq(absent(address), name).text().part("macro")
literal = braced.part("braced") | quoted.part("quoted")
value = (literal | atom).joined_by(seq(gap, "#", gap)).node(Value)
assignment = seq(name.role("name"), gap, "=", gap, value)
entry_type = absent(reserved("comment", "preamble", "string")) >> word.role("type")
key = chars_except(CONTROLS + SPACE + UNSEEN + '"%(),={}')
fields = seq(gap, ",", gap, assignment.node(Field)).many()
last_comma = seq(gap, ",").optional()

# A field straight after a closing bracket shows that the bracket was one too many.
FIELD = r"[A-Za-z][\w.:+-]{0,99}+(?: \w{1,99}+){0,5}+[ \t]*+="
more_fields = regex(
    rf"[ \t}})]{{0,99}}+(?:\s{{0,99}}+,++\s*+(?:%[^\r\n@]{{0,999}}+\s++){{0,9}}{FIELD}"
    rf'|(?<![\r\n].)(?:\r\n?|\n)?[ \t]*+{FIELD}[ \t]*+[{{"0-9])'
)
more_text = regex(rf'[^\r\n@%]{{0,999}}[}}"],[ \t]*+[\r\n]\s*+{FIELD}')


def bracketed(body: Rule[object]) -> Rule[object]:
    return gap >> (seq("{", gap, body, gap, "}") | seq("(", gap, body, gap, ")"))


entry_body = seq(key.role("key"), ahead(seq(gap, ",")), fields, last_comma)
plain = alt(
    seq(reserved("comment"), gap, braced.part("braced")).node(Comment),
    seq(reserved("preamble"), bracketed(value)).node(Preamble),
    seq(reserved("string"), bracketed(assignment << last_comma)).node(StringDef),
    seq(entry_type, bracketed(entry_body), absent(more_fields | more_text)).node(Entry),
)

# Landmarks: the signs by which a reader sees where something damaged was meant to end.
# Each looks only so far, which keeps the time linear.
BLANK = r"[\s\xad\u200b-\u200f\u2060\ufeff]"
NAME = r"[^\s\"#%'(),;={}@?]{1,99}+"
near = regex(rf"{BLANK}*+(?:%[^\r\n]{{0,999}}+\s*+){{0,40}}")
inline = regex(r"[^\S\r\n]*+")
line_end = seq(inline, regex(r"(?:%[^\r\n]{0,999}+)?(?:\r\n?|\n)"))
commas = regex(r"[,;](?:\s{0,9}+[,;]){0,20}")

field_head = regex(rf"{NAME}(?: {{1,3}}+{NAME}){{0,5}}\s{{0,99}}+=")
short_field_head = regex(rf"{NAME}\s{{0,99}}+=")
sure_field_head = regex(
    rf'(?![0-9]){NAME}\s{{0,99}}+=\s{{0,99}}+(?:[{{"“]|\w++\s*+[,}}]\s*?[\r\n])'
)
next_field = alt(
    seq(inline, commas, line_end, near, field_head),
    seq(line_end, near, commas, near, field_head),
    seq(line_end | seq(near, commas), near, sure_field_head),
)

item_head = regex(r"@[ \t]{0,9}+[^\W\d][\w:.-]{0,99}+(?:\s{0,99}+\{|\()")
opened = seq(near, char_in("{("), near)
keyed = seq(regex(r"[^\s,{}]{0,999}+"), near, ",", near, short_field_head | char_in("})"))
sure_item_head = seq(
    "@",
    near,
    seq(reserved("comment", "preamble", "string"), opened)
    | seq(regex(r"[^\s\"#%'(),={}]{1,99}+"), opened, keyed),
)
next_item = seq(line_end, near, item_head) | seq(near, sure_item_head | eof)

stride = regex(r"\w++|\s++|[,;]++")
inner_landmark = text_until(next_field | seq(line_end, near, item_head), stride)


def is_tight(text: str) -> bool:
    """Does a delimited value hold no other field, and not end in the entry's own bracket?"""
    ends_alone = text.rstrip(" \t").endswith(("\r", "\n"))
    return not ends_alone and inner_landmark(text, 0).index == len(text)


# Repairs
slack = (chars_in(SPACE) | remark | chars_in(UNSEEN).warn(repair.INVISIBLE)).many()
tight = braced.where(is_tight).part("braced") | quoted.where(is_tight).part("quoted")
escaped = alt(
    delimited("{", "}", escaped="{}\\").warn(repair.ESCAPED_BRACE).part("braced"),
    delimited('"', '"', escaped='"{}\\').warn(repair.ESCAPED_QUOTE).part("quoted"),
)
# Between tokens, the item is over at any `@` or after an empty line, unless more of it follows.
more_of_it = seq(near, field_head | char_in(",;})#") | regex(r'\w++:?[ \t]*+[{"]'))
over = alt(
    seq(near, eof | seq("@", absent(short_field_head))),
    seq(line_end, inline, char_in("\r\n"), absent(more_of_it)),
).text()


def joined(last: Rule[object]) -> Rule[object]:
    return seq(seq(literal | atom, slack, "#", slack).many(), last)


def damaged_value(closers: str) -> Rule[object]:
    closer = seq(char_in(closers), absent(more_fields | more_text))
    last_closer = seq(closer, absent(seq(near, commas.optional(), near, char_in(closers))))
    item_end = seq(last_closer, commas.optional(), line_end | next_item)
    sure_item_end = alt(
        seq(line_end, near, closer, commas.optional(), line_end | next_item),
        seq(near, closer, commas.optional(), next_item),
    )
    # What may come after a value that is whole, and what ends one that is not.
    follows = alt(
        seq(near, commas.optional(), near, item_end),
        seq(seq(near, commas) | line_end, near, field_head),
        seq(near, sure_field_head),
        seq(regex(r'(?<=[}"])'), near, short_field_head),
    ).text()
    ends = (follows | seq(seq(near, commas).optional(), over)).text()
    landmark = next_field | seq(seq(inline, commas).optional(), sure_item_end | next_item)
    text = text_until(landmark, stride)
    closed_text = text_until(seq(char_in("}\"“”‘’«»'"), ends) | landmark, stride)
    bare_stop = alt(regex(r"\s++%"), seq(near, commas.optional(), near, item_end), landmark)
    bare_text = text_until(bare_stop | seq(inline, commas, inline, short_field_head), stride)
    bare_address = ahead(address) >> text_until(regex(r"\s") | bare_stop, stride)

    def between(
        openers: str, closers: str, problem: Problem, test: Callable[[str], bool] = is_balanced
    ) -> Rule[object]:
        opener = char_in(openers) if openers else absent(char_in('{"'))
        whole = seq(opener, closed_text.where(test).role("content"), char_in(closers), ahead(ends))
        return whole.warn(problem).part("quoted" if '"' in openers else "braced")

    def unclosed(content: Rule[str]) -> Rule[object]:
        missing = nothing.warn(repair.UNCLOSED_VALUE)
        return alt(
            seq("{", content.role("content"), missing).part("braced"),
            seq('"', content.role("content"), missing).part("quoted"),
        )

    def bare(content: Rule[str]) -> Rule[object]:
        return content.warn(repair.BARE_VALUE).part("bare")

    def no_value() -> Rule[object]:
        return ahead(ends | seq(near, commas)).warn(repair.MISSING_VALUE)

    readings = alt(
        seq(joined(literal | atom), ahead(follows)),
        seq(joined(escaped), ahead(follows)),
        seq(joined(literal | atom), ahead(seq(regex(r"(?:\s*+[})]){1,99}"), follows))),
        seq(joined(tight | atom), ahead(ends | seq(inline, commas, line_end))),
        seq(joined(tight | atom), slack, "#", no_value()),
        joined(between('"', '"', repair.INNER_QUOTE)),
        joined(between('"', '"', repair.UNBALANCED, bool)),
        joined(between("\"“”„‘’«»'`", "\"“”‘’«»'", repair.ODD_QUOTES)),
        seq(ahead(tight), bare(bare_text.where(is_balanced))),
        joined(unclosed(text.where(is_balanced))),
        joined(between('"', "}", repair.ODD_QUOTES)),
        joined(between("{", "}", repair.UNBALANCED, bool)),
        joined(unclosed(text)),
        bare(seq(bare_address, ahead(bare_stop)).text()),
        seq(between("", '}"', repair.UNOPENED_VALUE, _has_no_partner), ahead(next_field)),
        bare(bare_text),
    )
    return no_value().node(Value) | seq(slack, readings.node(Value))


def _has_no_partner(text: str) -> bool:
    return is_balanced(text) and text.count('"') % 2 == 0


more_words = seq(chars_in(" \t"), word).at_least(1)
odd_name = (seq(word, more_words) | seq(ahead(digits), word)).warn(repair.ODD_NAME)
equals = seq(slack, "=", regex(r"[ \t]*+=++").warn(repair.MISSING_EQUALS).optional())
no_equals = seq(regex(r":?(?=[ \t]*+[{\"])|:").warn(repair.MISSING_EQUALS))
head = alt(
    seq((odd_name | word).role("name"), equals),
    seq(regex(r"[A-Za-z][\w-]*+").role("name"), no_equals),
)
extra_commas = seq(slack, string(",").warn(repair.DOUBLED_COMMA)).many()
comma = seq(slack, "," | string(";").warn(repair.SEMICOLON), extra_commas)


def damaged_key(closers: str) -> Rule[object]:
    group = regex(r"\{[^\s{}]{0,99}+\}(?!\s*+(?:@|\Z))|\{").warn(repair.ODD_KEY)
    letters = regex(r"\([^\s(),]{0,99}+\)") | chars_except(SPACE + UNSEEN + ",{}(" + closers) | "("
    key_word = (letters | group | seq(chars_in(UNSEEN), ahead(regex(r"\w")))).at_least(1)
    blanks = seq(chars_in(" \t"), absent(short_field_head))
    inner_comma = seq(regex(r"[ \t]*+,[ \t]*+"), absent(field_head | regex(r'\w++:?\s*+[{"]')))
    separator = seq(inner_comma | blanks, absent(char_in("%@")))
    whole_key = seq(key_word, seq(separator, key_word).at_least(1).warn(repair.ODD_KEY).optional())
    is_field = seq(near, sure_field_head) | regex(rf"\s*+{NAME}\s++=|\s*+{NAME}=\s")
    no_key = nothing.role("key").warn(repair.MISSING_KEY)
    return alt(
        seq(absent(over), regex(r"(?=[^\s{}\",]{1,999}+,)"), whole_key.role("key")),
        seq(ahead(over | is_field), no_key, seq(slack, ahead(head)).optional()),
        seq(slack, whole_key.role("key")),
        no_key,
    )


def damaged_item(opener: Rule[object], closers: str) -> Rule[object]:
    """The first of `closers` matches the opener."""
    any_value = damaged_value(closers[0] if closers[0] == "}" else closers)
    closer = char_in(closers[0]) | char_in(closers[1]).warn(repair.WRONG_CLOSER)
    is_early = ahead(more_fields | seq(regex(r"(?:\s*+[})]){1,99}"), over | line_end))
    early_closers = seq(slack, char_in(closers).warn(repair.EARLY_CLOSER), is_early).many()
    debris = text_until(char_in(",\r\n") | seq(char_in(closers), over | line_end), stride)
    unreadable = seq(char_except(closers), debris) | seq(char_in(closers), ahead(more_text), debris)
    member = seq(
        absent(over),
        slack,
        seq(head, any_value).node(Field) | unreadable.warn(repair.UNREADABLE_TEXT),
    )
    first_field = seq(regex(r"(?<=[\s{(])"), ahead(head), member).optional()
    members = seq(early_closers, comma | nothing.warn(repair.MISSING_COMMA), early_closers, member)
    end = seq(
        early_closers,
        comma.optional(),
        early_closers,
        seq(slack, closer) | nothing.warn(repair.UNCLOSED_ITEM),
    )
    definition = seq(head, any_value) | seq(word.role("name"), nothing.warn(repair.MISSING_VALUE))
    return alt(
        seq(reserved("preamble"), opener, any_value, end).node(Preamble),
        seq(reserved("string"), opener, slack, definition.optional(), end).node(StringDef),
        seq(entry_type, opener, damaged_key(closers[0]), first_field, members.many(), end).node(
            Entry
        ),
    )


round_opener = "(" | seq(slack, "(", ahead(seq(near, keyed | sure_field_head | char_in('{"'))))
no_opener = seq(chars_in(" \t"), ahead(keyed)) << nothing.warn(repair.MISSING_OPENER)
comment_text = text_until(next_item, stride).role("content")
damaged_comment = seq(
    reserved("comment"),
    alt(
        seq(slack, (braced | delimited("(", ")", brackets="()")).part("braced")),
        seq(inline, char_in("{("), comment_text, nothing.warn(repair.UNCLOSED_ITEM)),
        chars_except(LINE_ENDS, least=0).role("content").warn(repair.UNDELIMITED_COMMENT),
    ),
).node(Comment)
repaired = alt(
    damaged_comment,
    damaged_item(seq(slack, "{") | no_opener, "})"),
    damaged_item(round_opener, ")}"),
)
item = alt(
    seq("@", gap, plain),
    seq("@", absent(next_item), slack, repaired).stepwise(),
    halt(repair.UNREADABLE_ITEM),
)

# The file. As in biber, `%` starts a comment only where a word could start.
item_start = alt(
    sure_item_head, regex(r"(?<![^\r\n])@|@[\w-]{1,99}+\{"), regex(r"(?<!\w)") >> item_head
)
prose = chars_in(SPACE) | remark | regex(r"\A\ufeff") | chars_except(SPACE + "@")
stray_field = regex(r'[A-Za-z][\w-]{0,99}+[ \t]*+=[ \t]*+[{"]')
entry_without_at = seq(regex(r"[A-Za-z]{2,99}+\{[^\s,{}]{0,999}+,\s*+"), short_field_head)
stray_at = seq(absent(item_start), "@", chars_except(SPACE + "@", least=0)).text()
quiet = seq(absent(stray_field | entry_without_at | "}"), prose).many().text()
suspect = alt(
    seq(entry_without_at, prose.many()).text().warn(repair.MISSING_AT),
    seq(stray_field, prose.many()).text().warn(STRAY_FIELD),
    seq("}", chars_except(SPACE + "@", least=0)).warn(repair.STRAY_BRACE),
    stray_at.warn(repair.STRAY_AT),
)
junk = (
    seq(chars_in(BLANKS, least=0), ahead("@")) | seq(quiet, seq(suspect, quiet).many()).stepwise()
)

dialect = Dialect(
    name="lenient",
    tool="the lenient dialect",
    description="what the author meant, with a warning for each repair",
    grammar=Grammar(junk=junk, item=item, skip=seq("@", text_until(next_item, stride))),
    errors="collect",
    fold_name=str.lower,
    key_case="preferred",
    repeated_keys="all",
    repeated_fields="first",
    undefined_macros="name",
    forward_macros=True,
    inheritance="biblatex",
    refiners=refiners.Refiners(
        names=refiners.forgiving_names,
        date=refiners.forgiving_date,
        literals=refiners.forgiving_literals,
        xsv=refiners.forgiving_xsv,
        ranges=refiners.forgiving_ranges,
    ),
)
