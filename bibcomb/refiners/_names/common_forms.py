"""The usual kinds of name, on which all dialects agree. One pattern call reads a list of them."""

from bibcomb.combinators import absent, alt, eof, regex, seq
from bibcomb.combinators._patterns.finding import row_finder
from bibcomb.refiners._names.lists import SUFFIX
from bibcomb.refiners._names.value import Name, Names, Reader, name_read, names_read

_ACCENTED = r"""\{\\(?:["'`^~=.]?\\?[A-Za-z]{1,2}|[a-zH] [A-Za-z]|[a-zH]\{[A-Za-z]\})\}"""
_LETTERS = r"[a-zA-Z'\xdf-\xf6\xf8-\xff]*+"
_telling = regex(
    rf"(?=[ACEGIJLOPSV][A-Zhnorstm.])"
    rf"(?:(?:A[Nn][Dd]|E[Tt]|{SUFFIX})(?![a-z])|Inc|Ltd|Corp|LLC|GmbH|O[Tt][Hh])"
)
_word = seq(
    absent(_telling),
    regex(rf"[A-Z]{_LETTERS}(?:(?:-[A-Z]|\.(?![A-Z][a-z])|{_ACCENTED}){_LETTERS})*"),
)
_full_word = seq(_word, regex(r"(?<![A-Z.])"))  # to some, `Venn A.` starts with its family name
_LOGO = r"\\[A-Z][A-Za-z]{2,}+(?:\{\})?"
_body_word = regex(rf"(?![Oo][Tt][Hh]|[Ee][Tt]|[Aa][Nn][Dd])[A-Za-z]++|{_LOGO}|\{{{_LOGO}\}}")
_body = seq("{", _body_word.joined_by(" "), "}")
_particle = regex(r"(?:v[ao]n|de[nr]?) ")

_not_last = regex(r"(?=[^ ]*+ (?!and ))")  # quicker to see than to read the word twice
_given = seq(_not_last, _word, regex(" (?!and )")).many()
_prefix = _particle.many()
_accented_first = regex(rf"(?<= )(?:{_ACCENTED}[a-z]++)+(?:{_ACCENTED})?(?!,)")
_family = _full_word | _body | _accented_first
_given_last = _word.joined_by(" ")
_end = alt(eof, regex(r" and (?=.)"))
# Orla Venn, J.-P. van Dam, {Salt Press}; and van Dam, J.-P.
_name = seq(_given, _prefix, _family, seq(", ", _given_last).optional())
_rows = row_finder(seq(_name, _end) | regex(".++"), _name, _given, _prefix, _family, _given_last)


def plain_names(reader: Reader, text: str) -> Names | None:
    """The list, if all its names are of the usual kinds."""
    names = []
    for written, given, prefix, family, given_last in _rows(text):
        if not written or (given and given_last):
            return None
        names.append(name_read(reader, written, given_last or given[:-1], prefix[:-1], family))
    return names_read(reader, text, names) if names else None


def plain_name(reader: Reader, item: str) -> Name | None:
    """The same, for one item of a list that has other kinds too."""
    names = plain_names(reader, item)
    return names[0] if names and len(names) == 1 else None
