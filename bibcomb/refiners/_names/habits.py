"""Letting the rest of a list decide an item that can be read in two ways.

People write all the names of a list alike. Where most items show one habit, the grammar for that
habit reads them all.
"""

from collections import Counter
from collections.abc import Callable
from enum import IntEnum, auto
from functools import lru_cache
from typing import Any

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import Rule, absent, ahead, alt, char_except, char_in, rest, seq
from bibcomb.refiners._names.forms import (
    COMMA,
    REMEMBERED_SHAPES,
    Form,
    Note,
    form_finder,
    note,
    person,
)
from bibcomb.refiners._names.guesses import (
    MAYBE_TWO,
    REORDERED,
    compound_family,
    dot_at_end,
    end,
    full,
    full_name,
    last_initials,
    listed,
    lower,
    not_last,
    one,
    one_or_maybe_two,
    several,
    short_last_first,
    single,
    stop,
    suffixes,
    two_full_names,
    von_last,
    word,
    words,
)

MAYBE_INITIALS = Problem(
    "ambiguous-names",
    "$name is read as $meant, but its capitals may not be initials",
    "write it in that order, or put braces round the name of a body",
)
MAYBE_DEGREE = Problem(
    "ambiguous-names",
    "$name is read as a name and a degree, but may be a family name and initials",
    "put a blank between initials, or braces round a family name of several words",
)
MAYBE_FEWER = Problem(
    "ambiguous-names",
    "the commas in $name are read as separating people, going by the rest of the list",
    'put "and" between names, and braces round a family name of several words',
)


class Habit(IntEnum):
    UNKNOWN = auto()
    GIVEN_FIRST = auto()  # Orla Venn and Tom Ashby
    FAMILY_FIRST = auto()  # Venn, Orla and Ashby, Tom
    INITIALS_LAST = auto()  # Venn OM and Ashby T
    FAMILY_ONLY = auto()  # Venn and Ashby


# Venn AB. Without a list to go by, `Wei LI`, `Malcolm X` and `Working Group B` stay as they are.
lone_initials = ahead(seq(lower.many(), "U", char_in("AC"))) >> absent(dot_at_end)
maybe_initials = person(note(MAYBE_INITIALS, lone_initials, last_initials, suffixes, end))
# Ashby J, Thomas J: an exporter has left an initial with the family name too.
undotted = seq(absent(dot_at_end), last_initials)
initials_on_both_sides = ahead(seq(undotted, COMMA, undotted, end))
just_family = ahead(seq(lower.many(), "U", stop)) >> von_last

GRAMMARS = {
    Habit.UNKNOWN: alt(several, maybe_initials, one_or_maybe_two),
    Habit.GIVEN_FIRST: alt(
        several, note(MAYBE_FEWER, two_full_names, listed(full, full, then=full)), one
    ),
    Habit.FAMILY_FIRST: alt(
        initials_on_both_sides >> person(note(MAYBE_TWO, single)),
        several,
        note(MAYBE_FEWER, listed(short_last_first, short_last_first, then=short_last_first)),
        maybe_initials,
        one,
    ),
    Habit.INITIALS_LAST: alt(
        several, person(note(REORDERED, last_initials, suffixes, end)), one_or_maybe_two
    ),
    Habit.FAMILY_ONLY: alt(
        several,
        note(MAYBE_FEWER, listed(just_family, just_family, just_family, then=just_family)),
        note(MAYBE_FEWER, listed(just_family, just_family << ahead("&"), then=just_family)),
        maybe_initials,
        one_or_maybe_two,
    ),
}
_FORM_FINDERS = {habit: form_finder(grammar) for habit, grammar in GRAMMARS.items()}

# What one item shows of its writer's habit.
sure_initials = ahead(seq(not_last(char_except("IAVC,&")).at_least(1), char_in("IAVC")))
fits_initials_last = listed(last_initials, then=last_initials)
shows_initials_last = sure_initials >> fits_initials_last
shows_given_first = seq(
    absent(two_full_names), ahead(seq(full, suffixes, end) | several), full_name
)
shows_family_first = seq(absent(two_full_names), absent(several), words, COMMA, word)
shows_family_only = seq(just_family, end)

# Orla Venn, MD, PhD; or Venn, Orla, MD. But not Venn, MD or Van Dam, MD.
name_word = char_except("DMdSs,&")
degrees = seq(
    char_in(COMMA).optional(),
    char_in("DMS"),
    seq(char_in(COMMA).optional(), char_in("DMdS")).many(),
)
graduate = seq(absent(compound_family), name_word.at_least(2), degrees.optional())
graduates = seq(graduate.joined_by(COMMA), end)
inverted_graduate = seq(
    name_word.at_least(1), COMMA, name_word.at_least(1), ahead(COMMA), degrees, end
)

# In South India the initials come last too, but stand for the family name. One full name among a
# few such as `Rishi T` shows that, so nearly all of a list must fit before it is turned round.
_MOST = 0.8
_AS_SUFFIXES = str.maketrans("DMd", "SSS")
_AS_INITIALS = str.maketrans("DMd", "CIW")
_COULD_BE_FAMILY_AND_INITIALS = ("UUD", "UU,D", "UU,M", "UUM")


def _matcher(rule: Rule[Any]) -> Callable[[str], bool]:
    form_of = form_finder(ahead(rule) >> rest)
    return lambda shape: form_of(shape) is not None


_are_graduates = _matcher(graduates)
_is_inverted_graduate = _matcher(inverted_graduate)
_fits_initials_last = _matcher(fits_initials_last)
_two_full_names = _matcher(two_full_names)
_SIGNS = {
    Habit.INITIALS_LAST: _matcher(shows_initials_last),
    Habit.FAMILY_ONLY: _matcher(shows_family_only),
    Habit.GIVEN_FIRST: _matcher(shows_given_first),
    Habit.FAMILY_FIRST: _matcher(shows_family_first),
}


@lru_cache(REMEMBERED_SHAPES)
def _habit_shown(shape: str) -> Habit:
    as_initials = shape.translate(_AS_INITIALS)
    if as_initials != shape and _are_graduates(shape):
        return Habit.UNKNOWN
    return next((habit for habit, shows in _SIGNS.items() if shows(as_initials)), Habit.UNKNOWN)


def habit_of(shapes: list[str], *, is_longer: bool) -> Habit:
    """The habit that these items show. `is_longer` says that the list also has a body or et al."""
    if len(shapes) + is_longer < 2:
        return Habit.UNKNOWN
    shown = Counter(map(_habit_shown, shapes))
    people = len(shapes) - shapes.count("B") - shown[Habit.FAMILY_ONLY]
    fitting = sum(_fits_initials_last(shape.translate(_AS_INITIALS)) for shape in shapes)
    # In `Wei LI and Ashby T` both items fit the habit, though only one shows it.
    if 2 * shown[Habit.INITIALS_LAST] >= fitting >= max(1, _MOST * people):
        return Habit.INITIALS_LAST
    if shown[Habit.FAMILY_ONLY] == len(shapes) - 1 > 0:
        return Habit.FAMILY_ONLY
    if shown[Habit.FAMILY_FIRST]:
        is_most = shown[Habit.FAMILY_FIRST] >= shown[Habit.GIVEN_FIRST]
        return Habit.FAMILY_FIRST if is_most else Habit.UNKNOWN
    if shown[Habit.GIVEN_FIRST] >= max(1, sum(map(_two_full_names, shapes))):
        return Habit.GIVEN_FIRST
    return Habit.UNKNOWN


def form_in(habit: Habit, shape: str) -> Form | None:
    """The form of an item in a list of this habit, or None if it has no one reading."""
    form_of, as_initials = _FORM_FINDERS[habit], shape.translate(_AS_INITIALS)
    if as_initials == shape:
        return form_of(shape)
    family_leads = habit in (Habit.FAMILY_FIRST, Habit.INITIALS_LAST)
    has_degrees = _is_inverted_graduate(shape) or (_are_graduates(shape) and not family_leads)
    form = form_of(shape.translate(_AS_SUFFIXES)) if has_degrees else None
    if form and shape in _COULD_BE_FAMILY_AND_INITIALS and habit is not Habit.GIVEN_FIRST:
        return Form(form.people, (Note(MAYBE_DEGREE, slice(None)),))
    return form or form_of(as_initials)


# An item that could show a habit of initials has a say in its list, so it is not plain.
plain_form = form_finder(absent(shows_initials_last) >> GRAMMARS[Habit.UNKNOWN])
