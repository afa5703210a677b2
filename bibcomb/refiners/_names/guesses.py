"""The grammar of what people write between two `and`s: one name, or several with commas between.

It reads the letters of word_classes.py. `&` at the end of a shape says that `, and` follows.
"""

from collections.abc import Callable
from typing import Any

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import Rule, absent, ahead, alt, char_except, char_in, eof, seq
from bibcomb.refiners._names.forms import COMMA, family, given, note, person, prefix, suffix
from bibcomb.refiners._names.lists import SEPARATOR_HINT

REORDERED = Problem("name-order", "$name is read as $meant", "write it in that order")
MAYBE_TWO = Problem(
    "ambiguous-names", '$name is read as one "Family, Given", but may be two people', SEPARATOR_HINT
)
MAYBE_STRAY = Problem(
    "ambiguous-names",
    "$name is read as $meant, as if it had no comma before its last initials",
    'remove that comma, or put "and" between names',
)
# Unless the words in the middle look like a suffix after all, this one is an error.
WHICH_COMMAS = Problem(
    "ambiguous-names", "cannot tell which commas in $name separate people", SEPARATOR_HINT
)

# Words.
word = char_except(COMMA + "&")
capitalised = char_in("UPIAVCWE")
lower = char_in("lpys")
particle = char_in("p")
initials = char_in("IAV")
any_initials = char_in("IAVCWa")
suffix_word = char_in("Ss")

# A name stops at a comma or at the end, and its suffixes stand just before that.
_LONGEST_RUN = 9  # of suffixes or initials. The bound keeps looking ahead cheap
before_and = char_in("&")
end = seq(before_and.optional(), eof)
stop = ahead(COMMA | end)
only_suffixes = seq(suffix_word.at_most(_LONGEST_RUN), stop)
next_word = absent(only_suffixes) >> word
words = seq(word, next_word.many())
section = word.at_least(1)
own_suffixes = suffix(suffix_word.many())
later_suffixes = seq(COMMA, suffix(suffix_word.at_least(1)), stop).many()
suffixes = seq(own_suffixes, later_suffixes)


def holding(kind: Rule[Any]) -> Rule[object]:
    """Look ahead for a word of this kind before the next comma."""
    return ahead(seq((absent(kind) >> word).many(), kind))


def not_last(kind: Rule[Any]) -> Rule[object]:
    return seq(kind, ahead(next_word))


def by_case(form: Callable[[Rule[Any]], Rule[Any]], has_capital: Rule[Any]) -> Rule[Any]:
    """A prefix is in lower case. Where all is in lower case, it is a well-known particle."""
    return alt(has_capital >> form(lower), absent(has_capital) >> form(particle))


# One name.
def _first_von_last(von: Rule[Any]) -> Rule[object]:
    first = not_last(absent(von) >> word)
    return seq(given(first.many()), prefix(not_last(von).many()), family(words))


def _von_last(von: Rule[Any]) -> Rule[object]:
    return seq(prefix(not_last(von).many()), family(words))


def _two_names_or_more(von: Rule[Any]) -> Rule[object]:
    return seq(absent(von), not_last(word).at_least(1), absent(initials), word)


capital_here = holding(capitalised)
capital_somewhere = ahead(seq((absent(capitalised) >> (word | COMMA)).many(), capitalised))

# José Ortega y Gasset
not_lower = not_last(absent(lower) >> word)
linked = seq(not_lower, not_last(char_in("y")), absent(not_last(lower)), words)
first_linked = seq(capital_here, given((absent(linked) >> not_lower).at_least(1)), family(linked))
# Joost van Dam
first_last = first_linked | by_case(_first_von_last, capital_here)
# van Dam, Joost
von_last = by_case(_von_last, capital_somewhere)
last_first = seq(von_last, suffixes, COMMA, given(words))
# van Dam JP
closing_initials = seq(any_initials.times(1, _LONGEST_RUN), only_suffixes)
inner_suffix = seq(suffix_word, ahead(closing_initials))  # King Jr. M.L.
family_word = absent(closing_initials | inner_suffix | initials) >> word
last_initials = seq(
    prefix(seq(lower, ahead(family_word)).many()),
    family(family_word.at_least(1) | seq("W", ahead(closing_initials))),
    suffix(inner_suffix.optional()),
    given(any_initials.at_least(1)),
    ahead(only_suffixes),
)
# a. Venn, Orla: Mendeley takes its own "a." for a particle, and so moves it to the family name.
mendeley = seq(given("a", char_in("aIAV").many()), von_last, COMMA, given(words)).map(
    lambda marks: marks[::-1]  # so that the given name comes before the initials
)

# What a name looks like from the front.
full_name = ahead(by_case(_two_names_or_more, capital_here))
body = ahead(seq("B", stop))
no_initials = absent(holding(initials))
all_initials = ahead(seq(initials.at_least(1), stop))
initials_at_end = ahead(seq(not_last(word).many(), any_initials))
dot_at_end = ahead(seq(not_last(word).many(), "I"))
compound_family = ahead(lower | "P")  # van Dam, Den Hollow


def listed(*names: Rule[Any], then: Rule[Any]) -> Rule[object]:
    """These names and any more of the last kind, with commas between and nothing after."""
    first, *later = [person(name, suffixes) for name in names]
    more = seq(COMMA, person(then, suffixes)).many()
    return seq(first, *(seq(COMMA, name) for name in later), more, end)


# Several names with commas for "and", where there is no other way to read them.
full = full_name >> first_last
full_or_body = (full_name | body) >> first_last
any_whole_name = (dot_at_end >> last_initials) | full_or_body
initials_first = ahead(initials) >> full
last_comma_initials = seq(no_initials, von_last, suffixes, COMMA, initials_at_end, given(words))
short_last_first = seq(no_initials, absent(full_name), last_first)
some_end_in_initials = ahead(
    seq(seq(absent(last_comma_initials), short_last_first, COMMA).many(), last_comma_initials)
)
east_asian = ahead(char_in("FfH")) >> family(word, stop)
spaced_east_asian = seq(family(char_in("Hf")), given(char_in("FfH")), stop)

certain_lists = alt(
    # Venn AB, Ashby T
    listed(last_initials, last_initials, then=last_initials),
    # A. Venn, T. Ashby
    listed(holding(initials) >> full, full_or_body, then=full_or_body),
    # Orla Venn, Tom Ashby, Mara Dahl
    listed(full, full_or_body, full_or_body, then=full_or_body),
    # Orla Venn, Tom Ashby, and
    listed(full, full_or_body << ahead(seq(suffixes, before_and)), then=full_or_body),
    # Venn, A., T. Ashby
    listed(
        seq(no_initials, von_last, suffixes, COMMA, all_initials, given(words)),
        initials_first,
        then=initials_first,
    ),
    # Venn, A., Ortega Ruiz, A. P.
    listed(last_comma_initials, last_comma_initials, then=last_comma_initials),
    # Venn, Orla, Ashby, T.
    some_end_in_initials >> listed(short_last_first, short_last_first, then=short_last_first),
    # {Kelp Team}, O. Venn, Ashby T.
    listed(any_whole_name, any_whole_name, any_whole_name, then=any_whole_name),
    # 林海潮,周小潮 but not 林,海潮 or 山田,花子
    ahead(alt("F", seq("f,", char_in("Ff")))) >> listed(east_asian, east_asian, then=east_asian),
    # 林海潮 周小潮 吴岸
    seq(person(family(char_in("Ff"))).at_least(3), end),
    # 山田 太郎, 鈴木 花子
    listed(spaced_east_asian, spaced_east_asian, then=spaced_east_asian),
)
# Trying those costs time, and a single word or name cannot be one of them.
several = ahead(alt(seq(word.many(), COMMA), char_in("Ff"))) >> certain_lists

two_full_names = ahead(
    seq(absent(compound_family), full_name, section, COMMA, full_name, section, end)
)

# Each form of a single name, with a note wherever the tools would read it otherwise.
single = alt(
    note(REORDERED, dot_at_end, last_initials, suffixes, end),  # Venn A.
    note(REORDERED, mendeley, end),  # a. Venn, Orla
    note(REORDERED, holding(char_in("a")), first_last, end),  # Orla a. Venn
    seq(first_last, end),  # Orla Venn
    seq(family(section), COMMA, suffix("E"), end),  # Kelp Systems, Inc.
    note(REORDERED, first_last, suffixes, end),  # Orla Venn, Jr.
    seq(von_last, COMMA, suffix(suffix_word.at_least(1)), COMMA, given(words), end),  # Venn, Jr., O
    seq(von_last, COMMA, given(words), end),  # Venn, Orla
    note(REORDERED, last_first, suffixes, end),  # Venn, Orla, Jr.
    # Venn, Orla, M.
    note(MAYBE_STRAY, von_last, COMMA, given("U"), COMMA, given(initials.at_least(1)), end),
    note(WHICH_COMMAS, von_last, COMMA, suffix(section), COMMA, given(section), end),  # Venn, SJ, O
)

one = person(single)
one_or_maybe_two = person(note(MAYBE_TWO, two_full_names, single) | single)
