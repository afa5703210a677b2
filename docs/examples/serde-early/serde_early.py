"""serde_bibtex's early grammar: no `%` comments, ASCII names, and `@comment` is only a word."""

from bibcomb import Comment, Dialect, Entry, Field, Preamble, StringDef, Value, problems
from bibcomb import combinators as c
from bibcomb.meaning import Spacing, concatenate

# Tokens
gap = c.chars_in(c.BLANKS, least=0)
comma = c.seq(gap, ",", gap)
name_char = c.regex(r"(?![\\#%'(),={}])[!-~]")
identifier = c.seq(c.absent(c.digits), name_char.at_least(1))
key = c.chars_except(c.BLANKS + "{}(),")

# Values
piece = c.alt(
    c.digits.part("number"),
    c.braced.part("braced"),
    c.quoted.part("quoted"),
    c.seq(c.absent('"'), identifier).part("macro"),
    c.seq(c.ahead(c.char_in('{"')), c.halt(problems.UNCLOSED_VALUE)),
).expect(problems.MISSING_VALUE)
value = piece.joined_by(c.seq(gap, "#", gap)).node(Value)
equals = c.seq(gap, "=").expect(problems.MISSING_EQUALS)
assignment = c.seq(identifier.role("name"), equals, gap, value)


def bracketed(*contents):
    def between(opener, closer):
        end = c.seq(gap, closer).expect(problems.UNCLOSED_ITEM)
        return c.seq(gap, opener, gap, *contents, end)

    return (between("{", "}") | between("(", ")")).expect(problems.MISSING_OPENER)


def reserved(*words):
    return c.seq(c.keyword(*words), c.absent(name_char))


# Items
comment = c.seq(c.keyword("comment"), c.ahead(c.char_in(c.BLANKS + "{("))).node(Comment)
preamble = c.seq(reserved("preamble"), bracketed(value)).node(Preamble)
macro = c.seq(reserved("string"), bracketed(assignment)).node(StringDef)
entry_type = c.seq(c.absent(reserved("comment", "preamble", "string")), identifier.role("type"))
fields = c.seq(comma, assignment.node(Field)).many()
body = bracketed(key.role("key").expect(problems.MISSING_KEY), fields, comma.optional())
entry = c.seq(entry_type, body).node(Entry)
item = c.seq("@", gap, (comment | preamble | macro | entry).expect(problems.MISSING_TYPE))

dialect = Dialect(
    name="serde-early",
    description="serde_bibtex's early grammar",
    grammar=c.Grammar(junk=c.chars_except("@", least=0), item=item),
    stops_at_error=True,
    repeated_keys="all",
    spacing=Spacing(field=concatenate, macro=concatenate, preamble=concatenate),
)
