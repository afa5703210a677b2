"""The extended name format as people write it: `family="Salt, Pepper", Given = Ann`."""

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import (
    absent,
    ahead,
    alt,
    braced,
    chars_except,
    eof,
    finder,
    keyword,
    refusal,
    regex,
    rest,
    seq,
)
from bibcomb.refiners._names.letters import UNICODE_BLANKS, blanks
from bibcomb.refiners._names.lists import SEPARATED, Remarks, tidy
from bibcomb.refiners._names.options import NAME_KEYS, REPEATED_KEY, name_of_pairs
from bibcomb.refiners._names.value import Name, Reader

NOT_A_PAIR = Problem(
    "bad-name",
    "in the name $name, $found is not of the form key=value",
    "put braces round a part that holds a comma",
)
NO_PART = Problem("bad-name", "$name has no given, prefix, family or suffix", "add family=...")
UNKNOWN_KEY = Problem(
    "name-part-unknown",
    "biblatex knows no name part or option $part",
    "the parts are given, prefix, family and suffix",
)

padding = blanks.optional()
equals = seq(padding, "=", padding)
key = regex("[A-Za-z][A-Za-z-]*+") << equals
known_key = seq(keyword(*sorted(NAME_KEYS, key=len, reverse=True)), equals)
escape = regex(r'\\"')
until_quote = alt(chars_except('"\\{'), braced, escape, "\\").many().text()
end_of_pair = ahead(padding >> alt(regex("[,;]"), eof, known_key))

# A forgotten comma is no harm, as a key that biblatex knows ends the value before it.
inner_blanks = blanks << absent(known_key)
bare = alt(chars_except(UNICODE_BLANKS + ",;{"), braced, "{", inner_blanks).many().text()
value = ('"' >> until_quote << '"' << end_of_pair) | bare
pair = alt('"' >> padding >> seq(key, until_quote) << '"', seq(key, value))
between = regex(r"[\s,;]*+")
pairs = seq(seq(pair.text(), between).many(), rest)

_keys_and_groups = finder(seq(regex(r"(?<![\w-])"), known_key) | braced)


def is_extended(written: str) -> bool:
    return "=" in written and any(found[0] != "{" for found in _keys_and_groups(written))


def paired_names(reader: Reader, written: str, offset: int, remarks: Remarks) -> list[Name]:
    """One name, unless a key comes again after a semicolon."""
    pieces, unread = pairs.read(written)
    if unread:
        place = offset + len(written) - len(unread)
        raise refusal(NOT_A_PAIR, remarks.text, place, name=quote(written))
    names: list[dict[str, str]] = [{}]
    before = ""
    for piece, after in pieces:
        part, text = pair.read(piece)
        part = part.lower()
        if part not in NAME_KEYS:
            remarks.add(UNKNOWN_KEY, offset, part=quote(part))
        if part in names[-1] and ";" in before:
            remarks.add(SEPARATED, offset - len(before) + before.index(";"), mark="the semicolon")
            names.append({})
        elif names[-1].get(part):
            remarks.add(REPEATED_KEY, offset, part=quote(part), lost=quote(names[-1][part]))
        names[-1][part] = tidy(text).strip(" ")
        offset, before = offset + len(piece) + len(after), after
    made = [name_of_pairs(reader, written, found) for found in names]
    if not all(name.given_first for name in made):
        raise refusal(NO_PART, remarks.text, offset - len(written), name=quote(written))
    return made
