"""The forms in which people write one name. The letters are the classes of word_classes.py."""

from collections.abc import Callable
from typing import Any

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import Rule, absent, ahead, alt, char_except, char_in, eof, seq
from bibcomb.refiners._names.forms import COMMA, family, given, note, prefix, suffix
from bibcomb.refiners._names.lists import SEPARATOR_HINT

REORDERED = Problem("name-order", "$name is read as $meant", "write it in that order")
MAYBE_STRAY = Problem(
    "ambiguous-names",
    "$name is read as $meant, as if it had no comma before its last initials",
    'remove that comma, or put "and" between names',
)
# This one is an error, unless the words between the commas look like a suffix after all.
WHICH_COMMAS = Problem(
    "ambiguous-names", "cannot tell which commas in $name separate people", SEPARATOR_HINT
)

COMMA_AND = "&"  # ends the shape of an item that `, and` follows
_LONGEST_RUN = 9  # of suffixes or initials. The bound keeps looking ahead cheap

# Kinds of word.
word = char_except(COMMA + COMMA_AND)
capitalised = char_in("UPQJIAVCWLE")
name_word = char_in("UPQJ")
lower = char_in("lpys")
particle = char_in("p")
initials = char_in("IAV")
any_initials = char_in("IAVCWLa")
suffix_word = char_in("SsR")

# A section is what stands between commas. Its words stop short of the suffixes that end it.
end = seq(char_in(COMMA_AND).optional(), eof)
stop = ahead(COMMA | end)
section = word.at_least(1)
only_suffixes = seq(suffix_word.at_most(_LONGEST_RUN), stop)
next_word = absent(only_suffixes) >> word
words = seq(word, next_word.many())
suffix_section = seq(suffix(suffix_word.at_least(1)), stop)
suffixes = seq(suffix(suffix_word.many()), seq(COMMA, suffix_section).many())


def not_last(kind: Rule[Any] | str) -> Rule[object]:
    return seq(kind, ahead(next_word))


def holding(kind: Rule[Any] | str, among: Rule[Any] = word) -> Rule[object]:
    """Look ahead for a word of this kind, by default within the section."""
    return ahead(seq((absent(kind) >> among).many(), kind))


def ending_with(kind: Rule[Any] | str) -> Rule[object]:
    return ahead(seq(not_last(word).many(), kind))


def by_case(form: Callable[[Rule[Any]], Rule[Any]], has_capital: Rule[Any]) -> Rule[Any]:
    """The form with any word in lower case as `von`; or, if no word has a capital, a particle."""
    return alt(has_capital >> form(lower), absent(has_capital) >> form(particle))


def _von_last(von: Rule[Any]) -> Rule[object]:
    return seq(prefix(not_last(von).many()), family(words))


def _first_von_last(von: Rule[Any]) -> Rule[object]:
    return seq(given(not_last(absent(von) >> word).many()), _von_last(von))


capital_here = holding(capitalised)
capital_in_given = ahead(seq(section, seq(COMMA, suffix_section).many(), COMMA, capital_here))

# José Ortega y Gasset
not_lower = not_last(absent(lower) >> word)
linked = seq(not_lower, not_last("y"), absent(not_last(lower)), words)
first_linked = seq(capital_here, given((absent(linked) >> not_lower).at_least(1)), family(linked))

# Joost van Dam
first_last = first_linked | by_case(_first_von_last, capital_here)

# van Dam, Joost
von_last = by_case(_von_last, capital_here | capital_in_given)
last_first = seq(von_last, COMMA, given(words))
last_jr_first = seq(von_last, COMMA, suffix_section, COMMA, given(words))
last_first_with_suffixes = seq(von_last, suffixes, COMMA, given(words))

# van Dam JP; King Jr. M.L.; LI X; Ivanov IV
closing_initials = seq(any_initials.times(1, _LONGEST_RUN), only_suffixes)
inner_suffix = seq(suffix_word, ahead(closing_initials))
family_word = absent(closing_initials | inner_suffix | initials) >> word
short_family = seq(prefix(lower.many()), family(name_word))
last_initials = seq(short_family, given("R"), stop) | seq(
    prefix(seq(lower, ahead(family_word)).many()),
    family(family_word.at_least(1) | seq(char_in("WL"), ahead(closing_initials))),
    suffix(inner_suffix.optional()),
    given(any_initials.at_least(1)),
    ahead(only_suffixes),
)
last_dotted_initials = ending_with("I") >> last_initials
last_bare_initials = absent(ending_with("I")) >> last_initials

# Mendeley writes the initial A as "a.", takes that for a particle, and moves it to the family name.
# The marks are reversed so that it follows the given name again.
moved_initials = given("a", char_in("aIAV").many())
mendeley = seq(moved_initials, von_last, COMMA, given(words)).map(lambda marks: marks[::-1])

# 山田 太郎 and 林 海潮, but not 海潮 林
east_asian = seq(family(char_in("Hh")), given(char_in("FfH")), stop)

company = seq(family(section), COMMA, suffix("E"))
comma_before_initials = seq(von_last, COMMA, given(name_word), COMMA, given(initials.at_least(1)))
unknown_suffix = seq(von_last, COMMA, suffix(section), COMMA, given(section))

# The first form that reaches the end wins. Those that the tools read otherwise have a note.
name = alt(
    note(REORDERED, last_dotted_initials, suffixes, end),  # Venn O. M.
    note(REORDERED, mendeley, end),  # a. Venn, Orla
    note(REORDERED, holding("a"), first_last, end),  # Orla a. Venn
    note(REORDERED, east_asian, end),  # 山田 太郎
    seq(first_last, end),  # Orla Venn
    seq(company, end),  # Kelp Systems, Inc.
    seq(short_family, COMMA, given("R"), end),  # Ivanov, IV
    note(REORDERED, first_last, suffixes, end),  # Orla Venn, Jr.
    seq(last_jr_first, end),  # Venn, Jr., Orla
    seq(last_first, end),  # Venn, Orla
    note(REORDERED, last_first_with_suffixes, suffixes, end),  # Venn, Orla, Jr.
    note(MAYBE_STRAY, comma_before_initials, end),  # Venn, Orla, M.
    note(WHICH_COMMAS, unknown_suffix, end),  # Venn, SJ, Orla
)
