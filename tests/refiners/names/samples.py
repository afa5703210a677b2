"""Strategies for name lists, and the forms in which readings are compared with the real tools'."""

import re
import unicodedata

from hypothesis import strategies as st

from bibcomb import ParseError, parse_names, to_unicode

PARTS = ("given", "prefix", "family", "suffix")

_UNSPACED = r"""
    Ann Lee A. J.-P. AB de la van y Jr. III al-Masri Morel-Petit D.Knuth É é ß µa ǅa 山田 фон
    't (x) 3M {van} {} {\"o}z {\"O}z \"oz \"{O}z \'{e}l {\'{e}}l {\v{S}}a \v{s}a {\ss} \ss{} {\o}x
    {\aa}x \aa{}x \l{}a Pe\~na \& Ren{\'e} {{\'e}}l {\'ex} and AND others {others}
"""
_SPACED = ["{A b}", "{a, b}", r"{\v s}a", r"\c ca", r"\c Ca", r"{\relax de}", r"Bj\o rn", r"\O yv"]
WORDS = _UNSPACED.split() + _SPACED
GAPS = [*[" "] * 8, ", ", ", ", ",", " ,", "~", "-", "\t", "\n ", "\\ ", "\xa0", " and ", " and "]
KEYS = [*PARTS, *PARTS, "id", "given-i", "Family", "middle"]

words = st.sampled_from(WORDS)
simple_lists = st.builds(
    lambda first, rest: first + "".join(map("".join, rest)),
    words,
    st.lists(st.tuples(st.sampled_from(GAPS), words), max_size=6),
)
pairs = st.builds(
    lambda shape, key, value: shape.format(key, " ".join(value)),
    st.sampled_from([*["{}={}"] * 6, "{}={{{}}}", '"{}={}"', '{}="{}"', "{} ={}", "{}= {}"]),
    st.sampled_from(KEYS),
    st.lists(words.filter(lambda word: "," not in word), min_size=1, max_size=2),
)
extended_lists = st.lists(pairs, max_size=2).map(lambda more: ", ".join(["family=Dam", *more]))
name_lists = st.lists(simple_lists | extended_lists, min_size=1, max_size=2).map(" and ".join)

SCRAPS = [*'aB ,;-~{}\\"=&é\t', " and ", "family=", "et al.", "{\\", "\\o ", "Jr.", "A. "]
scraps = st.lists(st.sampled_from(SCRAPS), max_size=12).map("".join)


def parts(names):
    return [tuple(getattr(name, part) for part in PARTS) for name in names]


def codes(names):
    return [(made.code, made.offset) for made in names.diagnostics]


def _bibtex_words(part):
    return re.sub(r"[ \t\n~,-]+", " ", part).strip(" ")


def as_bibtex(text):
    names = parse_names(text, dialect="bibtex")
    found = [tuple(map(_bibtex_words, name)) for name in parts(names)]
    return found + [("", "", "others", "")] * names.others


def from_bibtex(answer):
    return [tuple(_bibtex_words(" ".join(name[part])) for part in PARTS) for name in answer]


def _decoded(text):
    text = to_unicode(text) if "\\" in text else text
    text = re.sub("[{}]", "", text).replace("~", " ")
    return unicodedata.normalize("NFC", " ".join(text.split()))


def as_biber(text):
    try:
        names = parse_names(text, dialect="biber")
    except ParseError:
        return None
    return [tuple(map(_decoded, name)) for name in parts(names)], names.others


def from_biber(answer):
    if answer is None:
        return None
    names = [tuple(_decoded(" ".join(name[part])) for part in PARTS) for name in answer["names"]]
    return names, answer["others"]
