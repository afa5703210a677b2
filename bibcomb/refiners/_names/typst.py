"""Names as Typst reads them. Only `and` in small letters separates, and a tie joins words."""

from bibcomb._core.diagnostics import Problem, quote
from bibcomb.combinators import alt, delimited, keyword, regex, seq, string
from bibcomb.refiners._names.lists import SEPARATOR_HINT, Remarks, unwrapped
from bibcomb.refiners._names.splitting import (
    capital_and_finder,
    first_character,
    joined,
    splitter,
    word_finder,
)
from bibcomb.refiners._names.value import PARTS, Name, Names, name_read, names_read

TOO_MANY_COMMAS = Problem(
    "name-commas", "$name has more than two commas, and Typst reads it as one name", SEPARATOR_HINT
)

# A command that stands for a letter takes the blanks after it along.
letter_command = seq("\\", keyword("aa", "ae", "dh", "dj", "ng", "oe", "ss", "th", "i", "l", "o"))
unit = alt(
    regex(r"[^\s,{$\\=]++"),
    delimited("{", "}", escaped="{}\\"),
    regex(r"\$[^$]*+\$"),
    seq(letter_command, regex(r"\s++")),
    regex(r"\\[bcdHkruv]\s++|\\\S"),
)
_names = splitter(regex(r"(?<=\S)\s++and(?=\s++\S)"), unit)
_sections = splitter(string(","), unit)
_sides = splitter(string("="), unit)
_words = word_finder(regex(r"\s++"), unit)
_remark_on_capital_and = capital_and_finder(unit, "Typst")


def typst_names(text: str) -> Names:
    remarks = Remarks(text)
    names = [_name(item, offset, remarks) for offset, item in _names(text) if text.strip()]
    if others := len(names) > 0 and names[-1] == Name(family="others"):
        names.pop()
    return names_read(typst_names, text, names, others, tuple(remarks.made))


def _name(item: str, offset: int, remarks: Remarks) -> Name:
    _remark_on_capital_and(item, offset, remarks)
    sections = _sections(item)
    if "=" in item.replace("\\=", ""):
        pairs = ([side.strip() for _, side in _sides(section)] for _, section in sections)
        stated = {key: unwrapped("=".join(value)) for key, *value in pairs}
        parts = [stated.get(part, "") for part in PARTS]
    elif len(sections) == 1:
        parts = _given_first(_words(item))
    else:
        suffix = _words(sections[1][1]) if len(sections) > 2 else []
        given = _words(item[sections[:3][-1][0] :])
        parts = _family_first(_words(sections[0][1]), suffix, given)
        if len(sections) > 3:
            remarks.add(TOO_MANY_COMMAS, offset + sections[3][0] - 1, name=quote(item.strip()))
    return name_read(typst_names, item.strip() or ",", parts[0], parts[1], parts[2], parts[3])


def _given_first(words: list[str]) -> list[str]:
    """The family name starts at the last capital word after a small one. A group is capital."""
    capital = [word[0] == "{" or first_character(word).isupper() for word in words]
    rises = [place for place in range(1, len(words)) if capital[place] > capital[place - 1]]
    end = rises[-1] if rises else max(len(words) - 1, 0)
    start = capital.index(False) if False in capital else end
    return joined(words[:start], words[start:end], words[end:], [])


def _family_first(words: list[str], suffix: list[str], given: list[str]) -> list[str]:
    """The prefix runs to the last small word. Here braces count as small."""
    small = [n for n, word in enumerate(words) if word[0] == "{" or first_character(word).islower()]
    end = len(words) - 1 if len(small) == len(words) or not given else small[-1] + 1 if small else 0
    return joined(given, words[:end], words[end:], suffix)
