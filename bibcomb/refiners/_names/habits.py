"""Letting the rest of a list decide an item that can be read in two ways.

People write all the names of a list alike. Where most items show one habit, the grammar for that
habit reads them all.
"""

from collections import Counter
from enum import IntEnum, auto
from functools import lru_cache

from bibcomb._core.diagnostics import Problem
from bibcomb.combinators import absent, ahead, alt, char_except, char_in, seq
from bibcomb.refiners._names import degrees
from bibcomb.refiners._names.comma_lists import (
    first_inverted,
    full,
    inverted,
    is_full,
    listed,
    several,
    two_full_names,
)
from bibcomb.refiners._names.forms import (
    COMMA,
    REMEMBERED_SHAPES,
    Form,
    Note,
    form_finder,
    note,
    person,
    shape_test,
)
from bibcomb.refiners._names.lists import SEPARATOR_HINT
from bibcomb.refiners._names.one_name import (
    COMMA_AND,
    REORDERED,
    end,
    holding,
    initials,
    last_bare_initials,
    last_initials,
    lower,
    name,
    name_word,
    not_last,
    section,
    stop,
    suffixes,
    von_last,
    word,
    words,
)

MAYBE_TWO = Problem(
    "ambiguous-names", '$name is read as one "Family, Given", but may be two people', SEPARATOR_HINT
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


particles = seq(lower | char_in("PQ"), ahead(lower | name_word)).many()
# Venn AB. Without a list to go by, `Wei LI`, `Malcolm X` and `Working Group B` stay as they are.
is_family_and_initials = ahead(seq(particles, name_word, char_in("AC")))
maybe_initials = note(MAYBE_INITIALS, is_family_and_initials, last_bare_initials, suffixes, end)
maybe_two = note(MAYBE_TWO, two_full_names, name)
# Ashby J, Thomas J: an exporter has left an initial with the family name too.
has_initials_twice = ahead(seq(last_initials, COMMA, last_initials, end))
# Ortega M. Ruiz, Ana Pilar: these would be two people in any other list.
has_no_second_initials = ahead(seq(two_full_names, several)) >> ahead(
    seq(section, COMMA, absent(holding(initials)))
)
particle_as_given = ahead("Q") >> listed(full, full)
particle_before_and = ahead(seq("P", section, COMMA, section, COMMA_AND))
just_family = ahead(seq(lower.many(), name_word, stop)) >> von_last

GRAMMARS = {
    Habit.UNKNOWN: alt(several, person(maybe_initials | maybe_two | name)),
    Habit.GIVEN_FIRST: alt(
        note(MAYBE_FEWER, particle_before_and, listed(full, full)),  # Van Nguyen, Tom Ashby, and
        several,
        note(MAYBE_FEWER, two_full_names, listed(full, full)),  # Orla Venn, Tom Ashby
        note(MAYBE_FEWER, particle_as_given),  # Di Wu, Tom Ashby
        note(MAYBE_FEWER, first_inverted),  # Venn, Orla, Tom Ashby
        person(holding("C") >> maybe_initials | name),  # Venn AB, but not Rishi T
    ),
    Habit.FAMILY_FIRST: alt(
        person(note(MAYBE_TWO, has_initials_twice | has_no_second_initials, name)),
        several,
        note(MAYBE_FEWER, listed(inverted, inverted)),  # Venn, Orla, Ashby, Tom
        person(maybe_initials | name),
    ),
    Habit.INITIALS_LAST: alt(
        several,
        person(note(REORDERED, last_initials, suffixes, end)),  # Li YU
        person(maybe_two | name),
    ),
    Habit.FAMILY_ONLY: alt(
        several,
        note(MAYBE_FEWER, listed(just_family, just_family, just_family)),  # Venn, Ashby, Dahl
        note(MAYBE_FEWER, listed(just_family, just_family << ahead(COMMA_AND))),  # Venn, Ashby, and
        person(maybe_initials | maybe_two | name),
    ),
}

# What one item shows of its writer's habit. The first sign that fits counts.
has_sure_initials = ahead(seq(not_last(char_except("IAVC" + COMMA)).at_least(1), char_in("IAVC")))
may_be_several = alt(two_full_names, several, first_inverted, particle_as_given)
SIGNS = {
    Habit.INITIALS_LAST: has_sure_initials >> listed(last_initials),
    Habit.FAMILY_ONLY: seq(just_family, end),
    Habit.GIVEN_FIRST: seq(absent(two_full_names), is_full, seq(full, suffixes, end) | several),
    Habit.FAMILY_FIRST: seq(absent(may_be_several), words, COMMA, word),
}

# In South India the initials come last too, but stand for the family name. One full name among a
# few such as `Rishi T` shows that, so nearly all of a list must fit before it is turned round.
_NEARLY_ALL = 0.8

_FORM_FINDERS = {habit: form_finder(grammar) for habit, grammar in GRAMMARS.items()}
_SIGN_TESTS = {habit: shape_test(sign) for habit, sign in SIGNS.items()}
_fits_initials_last = shape_test(listed(last_initials))
_is_two_full_names = shape_test(two_full_names)


@lru_cache(REMEMBERED_SHAPES)
def _habit_shown(shape: str) -> Habit:
    as_initials = shape.translate(degrees.AS_INITIALS)
    if as_initials != shape and (degrees.are_graduates(shape) or degrees.may_be_graduate(shape)):
        return Habit.UNKNOWN
    return next(
        (habit for habit, shows in _SIGN_TESTS.items() if shows(as_initials)), Habit.UNKNOWN
    )


def habit_of(shapes: list[str], *, is_longer: bool, has_et_al: bool) -> Habit:
    """The habit that these items show. `is_longer` says that the list also has a body or et al."""
    if len(shapes) + is_longer < 2:
        return Habit.UNKNOWN
    shown = Counter(map(_habit_shown, shapes))
    people = len(shapes) - shapes.count("B") - shown[Habit.FAMILY_ONLY]
    fitting = sum(_fits_initials_last(shape.translate(degrees.AS_INITIALS)) for shape in shapes)
    # In `Wei LI and Ashby T` both items fit the habit, though only one shows it.
    if 2 * shown[Habit.INITIALS_LAST] >= fitting >= max(1, _NEARLY_ALL * people):
        return Habit.INITIALS_LAST
    if shown[Habit.FAMILY_ONLY] == len(shapes) - 1 > 0:
        return Habit.FAMILY_ONLY
    if shown[Habit.FAMILY_FIRST]:
        is_most = shown[Habit.FAMILY_FIRST] >= shown[Habit.GIVEN_FIRST]
        return Habit.FAMILY_FIRST if is_most else Habit.UNKNOWN
    doubtful = sum(map(_is_two_full_names, shapes))
    if doubtful == len(shapes) > 1:  # no one joins people two by two
        return Habit.FAMILY_FIRST
    if doubtful and has_et_al:  # whoever writes that is not writing for BibTeX
        return Habit.GIVEN_FIRST
    if shown[Habit.GIVEN_FIRST] >= max(1, doubtful):
        return Habit.GIVEN_FIRST
    return Habit.UNKNOWN


def form_in(habit: Habit, shape: str) -> Form | None:
    """The form of an item in a list of this habit, or None if it has no one reading."""
    form_of, as_initials = _FORM_FINDERS[habit], shape.translate(degrees.AS_INITIALS)
    if as_initials == shape:
        return form_of(shape)
    family_leads = habit in (Habit.FAMILY_FIRST, Habit.INITIALS_LAST)
    has_degrees = (
        degrees.is_inverted_graduate(shape)
        or degrees.is_graduate(shape)
        or (degrees.are_graduates(shape) and not family_leads)
        or (degrees.may_be_graduate(shape) and habit is Habit.GIVEN_FIRST)
    )
    form = form_of(shape.translate(degrees.AS_DEGREES)) if has_degrees else None
    if form and shape in degrees.TOSS_UPS and habit is not Habit.GIVEN_FIRST:
        return Form(form.people, (Note(MAYBE_DEGREE, slice(None)),))
    return form or form_of(as_initials)


# An item whose reading could depend on its list is not plain, even if alone it needs no note.
may_depend_on_list = SIGNS[Habit.INITIALS_LAST] | particle_as_given
plain_form = form_finder(absent(may_depend_on_list) >> GRAMMARS[Habit.UNKNOWN])
