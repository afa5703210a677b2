"""The forms in which people write several names with commas between them, in place of `and`."""

from typing import Any

from bibcomb.combinators import Rule, absent, ahead, alt, char_in, seq
from bibcomb.refiners._names.forms import COMMA, family, given, person
from bibcomb.refiners._names.one_name import (
    COMMA_AND,
    any_initials,
    by_case,
    capital_here,
    east_asian,
    end,
    ending_with,
    first_last,
    holding,
    initials,
    last_dotted_initials,
    last_first_with_suffixes,
    last_initials,
    lower,
    not_last,
    section,
    short_family,
    stop,
    suffix_word,
    suffixes,
    von_last,
    word,
    words,
)


def listed(*names: Rule[Any]) -> Rule[object]:
    """These names with commas between, then any more like the last of them, and nothing else."""
    first, *later = people = [person(name, suffixes) for name in names]
    return seq(first, *(seq(COMMA, one) for one in later), seq(COMMA, people[-1]).many(), end)


# Orla Venn: given names, and then a family name that is more than initials.
starts_with_given = by_case(absent, capital_here)
is_full = ahead(seq(starts_with_given, not_last(word).at_least(1), absent(initials)))
full = is_full >> first_last
full_or_body = (is_full | ahead(seq("B", stop))) >> first_last
initials_first = ahead(initials) >> full
titled = full << ahead(seq(char_in(COMMA).optional(), suffix_word))
self_contained = alt(last_dotted_initials, full_or_body, seq(family("F"), stop))
capitals_first = ahead(char_in("IAVC")) >> full
# Wei LI, Ann LEE: none of the capitals must be initials, and some are a well-known family name.
capitals_last = ending_with(char_in("LW")) >> full
has_family_in_capitals = holding("L", among=word | COMMA)
before_and = holding(COMMA_AND, among=word | COMMA)

# Venn, Orla: a family name has no initials in it.
inverted_start = seq(absent(holding(initials)), von_last, suffixes, COMMA)
inverted_to_initials = seq(inverted_start, ending_with(any_initials), given(words))
inverted_only_initials = seq(inverted_start, given(initials.at_least(1)), stop)
inverted = seq(absent(holding(initials)), absent(is_full), last_first_with_suffixes)
has_inverted_to_initials = holding(inverted_to_initials, among=seq(inverted, COMMA))
# Venn, Orla M., Tom Ashby: the Chicago and MLA styles invert only the first name of a list.
first_inverted = listed(seq(short_family, COMMA, given(char_in("UPQ"), initials.many())), full)

# 林海潮: the whole name is one word.
unspaced = seq(family(char_in("FfHh")), stop)
east_asian_inverted = seq(family("h"), COMMA, given(char_in("fHh")), stop)
starts_with_whole_name = ahead(alt("F", seq("f", COMMA, char_in("FfH"))))

# The lists that have no other likely reading. Only the last of them needs no comma.
several = alt(
    holding(COMMA)
    >> alt(
        has_family_in_capitals >> listed(capitals_last, capitals_last),  # Wei LI, Ann LEE
        listed(last_initials, last_initials),  # Venn AB, Ashby T
        listed(holding(initials) >> full, full_or_body),  # A. Venn, Tom Ashby
        listed(capitals_first, capitals_first),  # OM Venn, T Ashby
        listed(full, full_or_body, full_or_body),  # Orla Venn, Tom Ashby, Mara Dahl
        before_and >> listed(full, full_or_body),  # Orla Venn, Tom Ashby, and
        before_and >> first_inverted,  # Venn, Orla, Tom Ashby, and
        listed(titled, titled),  # Orla Venn, PhD, Tom Ashby, MSc
        listed(inverted_only_initials, initials_first),  # Venn, A., T. Ashby
        listed(inverted_to_initials, inverted_to_initials),  # Venn, A., Ortega Ruiz, Ana P.
        has_inverted_to_initials >> listed(inverted, inverted),  # Venn, Orla, Ashby, T.
        listed(self_contained, self_contained, self_contained),  # {Kelp}, O. Venn, Ashby T.
        starts_with_whole_name >> listed(unspaced, unspaced),  # 林海潮,周小潮, but not 林,海潮
        listed(east_asian, east_asian),  # 山田 太郎, 鈴木 花子
        listed(east_asian_inverted, east_asian_inverted),  # 林, 海潮, 周, 小潮
    ),
    seq(person(family(char_in("Ff"))).at_least(2), end),  # 林海潮 周小潮
)

# `Orla Venn, Tom Ashby` has the shape of `Ortega Ruiz, Ana Pilar`. A particle tells them apart.
starts_with_particle = ahead(alt(lower, char_in("PQa"), seq(word, "y")))
two_full_names = ahead(
    seq(absent(starts_with_particle), is_full, section, COMMA, is_full, section, end)
)
