"""What the author meant: all that BibTeX or biber accept, and a warning for each repair.

An item is read by the plain grammar if it can be. Only otherwise do the repairs apply, and they
stop where the next item starts, so one damaged entry costs no other.
"""

from bibcomb import Comment, Dialect, Entry, Field, Preamble, StringDef, Value, refiners, repairs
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
    halt,
    keyword,
    later,
    nothing,
    quoted,
    regex,
    seq,
    skim,
    string,
    text_until,
)
from bibcomb.problems import STRAY_FIELD
from bibcomb.repairs import landmarks as see
from bibcomb.repairs.values import damaged_value

# Tokens
LINE_ENDS = "\r\n\f\v\x85\u2028\u2029"
SPACE = LINE_ENDS + " \t"
UNSEEN = "\xa0\xad\u202f\u205f\u2060\u3000\ufeff" + "".join(map(chr, range(0x2000, 0x2010)))
NOT_IN_NAMES = CONTROLS + SPACE + UNSEEN + "\"#%'(),={}"

remark = seq("%", chars_except(LINE_ENDS, least=0)).text()
gap = (chars_in(BLANKS) | (remark | chars_in(SPACE)).rare()).many().text()
unseen = chars_in(UNSEEN)  # a blank between tokens, and a letter inside a word
letters = chars_except(NOT_IN_NAMES)
word = seq(letters, seq(unseen, letters).rare().many()).text()
name = seq(absent(char_in(DIGITS + "“”„‘’«»")), word).text()


def reserved(*words: str) -> Rule[str]:
    return seq(keyword(*words), absent(regex(r"[\w!$&*+./:;<>?@\[-`|~-]"))).text()


# The plain grammar. A `#` or `%` in a bare web address belongs to the address.
atom = digits.part("number") | seq(absent(see.address), name).text().part("macro")
part = braced.part("braced") | quoted.part("quoted") | atom
value = part.joined_by(seq(gap, "#", gap)).node(Value)
assignment = seq(name.role("name"), gap, "=", gap, value)
directive = reserved("comment", "preamble", "string")
entry_type = seq(absent(directive), word.role("type"))
key = chars_except(CONTROLS + SPACE + UNSEEN + '"%(),={}').role("key")
next_field = seq(gap, ",", gap, assignment.node(Field))
sound_fields = skim(seq(next_field, ahead(seq(see.near, ",", see.near, see.short_field_head))))
fields = seq(sound_fields, next_field.many())
last_comma = seq(gap, ",").optional()
entry_body = seq(key, ahead(seq(gap, ",")), fields, last_comma)


def bracketed(body: Rule[object]) -> Rule[object]:
    return gap >> (seq("{", gap, body, gap, "}") | seq("(", gap, body, gap, ")"))


plain = alt(
    seq(entry_type, bracketed(entry_body), absent(see.more_fields | see.more_text)).node(Entry),
    seq(reserved("comment"), gap, braced.part("braced")).node(Comment),
    seq(reserved("preamble"), bracketed(value)).node(Preamble),
    seq(reserved("string"), bracketed(assignment << last_comma)).node(StringDef),
)

# Repairs: commas and names
slack = seq(gap, absent(unseen)).text() | (unseen.warn(repairs.INVISIBLE) | gap).many()
extra_commas = seq(slack, string(",").warn(repairs.DOUBLED_COMMA)).many()
comma = seq(slack, "," | see.mistyped_comma.warn(repairs.WRONG_COMMA), extra_commas)

more_of_name = seq(chars_in(" \t'()"), word) | chars_in("'()")
odd_name = (seq(word, more_of_name.at_least(1)) | seq(ahead(digits), word)).text()
odd_type = seq(word, seq(" ", word).times(1, 2), ahead(seq(see.inline, "{", see.keyed))).text()
any_type = seq(absent(directive), (odd_type.warn(repairs.ODD_TYPE) | word).role("type"))
equals = seq(slack, "=", regex(r"[ \t]*+=++").warn(repairs.MISSING_EQUALS).optional())
no_equals = regex(r':|(?=[ \t]*+[{"])').warn(repairs.MISSING_EQUALS)
head = alt(
    seq(name.role("name"), regex(r" *+=(?![ \t]*+=)")),  # as the next, but quicker
    seq((odd_name.warn(repairs.ODD_NAME) | word).role("name"), equals),
    seq(regex(r"[A-Za-z][\w-]*+").role("name"), no_equals),
)


def damaged_key(closer: str) -> Rule[object]:
    """A key goes on, over blanks and commas, to the end of its line or to the first field."""
    signs = chars_except(SPACE + UNSEEN + ",;{}(" + closer) | regex(r"\([^\s(),]{0,99}+\)|\(|;\b")
    braces = regex(r"\{[^\s{}]{0,99}+\}(?!\s*+(?:@|\Z))|\{").warn(repairs.ODD_KEY)
    key_word = (signs | braces | seq(unseen, regex(r"\b"))).at_least(1)
    blanks = seq(chars_in(" \t"), absent(see.short_field_head))
    commas = seq(regex(r"[ \t]*+,[ \t]*+"), absent(see.field_head | regex(r'\w++:?\s*+[{"]')))
    more_words = seq(commas | blanks, absent(char_in("%@")), key_word).at_least(1)
    odd_rest = more_words.warn(repairs.ODD_KEY).optional()
    whole_key = seq(absent(unseen), key_word, odd_rest).role("key")
    no_key = nothing.role("key").warn(repairs.MISSING_KEY)
    field_first = seq(see.line_end, see.near, see.field_head) | seq(see.near, see.short_field_head)
    return alt(
        seq(key, ahead(seq(",", see.near, see.field_head))),
        seq(absent(see.item_is_over), ahead(regex(r'[^\s{}",]{1,999}+,')), whole_key),
        seq(ahead(see.item_is_over | field_first), no_key),
        seq(slack, whole_key),
        no_key,
    )


def damaged_item(opener: Rule[object], closer: str, wrong_closer: str) -> Rule[object]:
    any_value = damaged_value(atom, slack, closers="}" + closer)
    any_closer = char_in("})")
    line_is_over = see.item_is_over | see.line_end
    goes_on = see.more_fields | seq(regex(r"(?:\s*+[})]){1,99}"), line_is_over)
    early_closer = seq(slack, any_closer.warn(repairs.EARLY_CLOSER), ahead(goes_on))
    early_closers = absent(seq(see.near, any_closer)) | early_closer.many()

    group = regex(r"\{[^{}\r\n]{0,999}+\}")
    debris = text_until(char_in(",\r\n") | seq(any_closer, line_is_over), see.stride | group)
    unreadable = seq(group | char_except("})") | seq(any_closer, ahead(see.more_text)), debris)
    field = seq(head, any_value).node(Field)
    member = seq(absent(see.item_is_over), slack, field | unreadable.warn(repairs.UNREADABLE_TEXT))
    any_comma = seq(early_closers, comma | nothing.warn(repairs.MISSING_COMMA), early_closers)
    separator = regex(r",(?=[ \t\r\n]*+[A-Za-z])") | any_comma
    without_key = seq(regex(r"(?<=[{(])"), absent(see.item_is_over), slack, field)
    next_member = seq(absent(see.item_is_over), separator, member, sound_fields)
    members = seq(without_key.optional(), sound_fields, next_member.many())

    closing = seq(slack, closer | string(wrong_closer).warn(repairs.WRONG_CLOSER))
    unclosed = nothing.warn(repairs.UNCLOSED_ITEM)
    last_comma = seq(early_closers, comma.optional(), early_closers)
    end = seq(ahead(see.item_is_over), unclosed) | seq(last_comma, closing | unclosed)
    definition = seq(head, any_value) | seq(word.role("name"), nothing.warn(repairs.MISSING_VALUE))
    defined = seq(absent(see.item_is_over), slack, definition).optional()
    return alt(
        seq(any_type, opener, damaged_key(closer), members, end).node(Entry),
        seq(reserved("preamble"), opener, any_value, end).node(Preamble),
        seq(reserved("string"), opener, defined, end).node(StringDef),
    )


up_to_next_item = see.up_to(see.next_item)
# A broken entry inside upsets the count of braces, but two lines of `}` still show the end.
both_closers = regex(r"\s*+(?<![^\r\n])\}\s*+(?<![^\r\n])\}")
up_to_closers = see.up_to(both_closers | see.next_item)
hidden_entries = seq(
    seq(see.near, absent(seq("@", reserved("comment"))), see.item_head, up_to_closers).times(1, 20),
    both_closers,
).text()
comment_body = alt(
    seq(slack, (braced | delimited("(", ")", brackets="()")).part("braced")),
    seq(see.inline, seq("{", hidden_entries).warn(repairs.BROKEN_COMMENT).part("braced")),
    seq(
        see.inline,
        char_in("{("),
        up_to_next_item.role("content"),
        nothing.warn(repairs.UNCLOSED_ITEM),
    ),
    chars_except(LINE_ENDS, least=0).role("content").warn(repairs.UNDELIMITED_COMMENT),
)
# "@name (a few words)" is prose, so a round bracket after a blank needs more to show for it.
round_opener = "(" | seq(
    slack, "(", ahead(seq(see.near, see.keyed | see.sure_field_head | char_in('{"')))
)
no_opener = seq(chars_in(" \t"), ahead(see.keyed), nothing.warn(repairs.MISSING_OPENER))
repaired = alt(
    later(lambda: damaged_item(seq(slack, "{") | no_opener, closer="}", wrong_closer=")")),
    seq(reserved("comment"), comment_body).node(Comment),
    later(lambda: damaged_item(round_opener, closer=")", wrong_closer="}")),
)
item = alt(
    seq("@", gap, plain),
    seq("@", absent(see.next_item), slack, repaired).stepwise(),
    seq("@", halt(repairs.UNREADABLE_ITEM)),
)

# The file. As in biber, `%` starts a comment only where a word could start.
# After a lone `@`, the tools would take the next one for part of a type.
at_sign = seq("@", absent(seq(regex(r"(?=[\s%])"), see.near, "@")))
item_start = ahead(at_sign) >> alt(
    see.sure_item_head,
    regex(r"(?<![^\r\n])@|@[\w-]{1,99}+\{"),
    seq(regex(r"(?<!\w)"), see.item_head),
)
prose = chars_in(SPACE) | remark | regex(r"\A\ufeff") | chars_except(SPACE + "@")
rest_of_word = chars_except(SPACE + "@", least=0)
stray_field = regex(r'[A-Za-z][\w-]{0,99}+[ \t]*+=[ \t]*+(?:[{"]|[0-9]++,)')
entry_without_at = seq(regex(r"[A-Za-z]{2,99}+\{[^\s,{}]{0,999}+,\s*+"), see.short_field_head)
suspect = alt(
    seq(absent(item_start), "@", rest_of_word).text().warn(repairs.STRAY_AT),
    seq(ahead(entry_without_at), prose.many()).text().warn(repairs.MISSING_AT),
    seq(ahead(stray_field), prose.many()).text().warn(STRAY_FIELD),
    seq("}", rest_of_word).warn(repairs.STRAY_BRACE),
)
quiet = seq(absent(stray_field | entry_without_at | "}"), prose).many().text()
junk = (
    seq(chars_in(BLANKS, least=0), ahead(at_sign))
    | seq(quiet, seq(suspect, quiet).many()).stepwise()
)

dialect = Dialect(
    name="lenient",
    tool="the lenient dialect",
    description="what the author meant, with a warning for each repair",
    grammar=Grammar(junk=junk, item=item, skip=up_to_next_item),
    errors="collect",
    fold_name=str.lower,
    key_case="preferred",
    repeated_keys="all",
    repeated_fields="first",
    cumulative_fields=("keywords", "keyword"),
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
