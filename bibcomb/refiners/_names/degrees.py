"""Telling a degree (`Orla Venn, MD`) from initials (`Venn, MD`), before the shape is parsed."""

from bibcomb.combinators import absent, ahead, char_except, char_in, seq
from bibcomb.refiners._names.comma_lists import starts_with_particle
from bibcomb.refiners._names.forms import COMMA, shape_test
from bibcomb.refiners._names.one_name import COMMA_AND, end, initials

# The classes that may be either. Each becomes a class that the other grammars know.
UNDECIDED = "DMd"
AS_DEGREES = str.maketrans(UNDECIDED, "SSS")
AS_INITIALS = str.maketrans(UNDECIDED, "CIW")
# Orla Venn, MD and Ortega Ruiz, MD have one of these shapes.
TOSS_UPS = ("UUD", "UU,D", "UUM", "UU,M")

word = char_except(UNDECIDED + "SsR" + COMMA + COMMA_AND)
comma = char_in(COMMA).optional()
degrees = seq(comma, char_in("DMSR"), seq(comma, char_in("DMdSR")).many())

# Orla Venn, MD, PhD, Tom Ashby
graduate = seq(absent(starts_with_particle), word.at_least(2), degrees.optional())
are_graduates = shape_test(seq(graduate.joined_by(COMMA), end))
# Orla Venn, MA has the shape of Ortega Ruiz, MA. An initial among its words settles that.
with_rare_degree = seq(absent(starts_with_particle), word.at_least(2), COMMA, "d", end)
may_be_graduate = shape_test(with_rare_degree)
is_graduate = shape_test(seq(ahead(seq("U", initials, "U")), with_rare_degree))
# Venn, Orla, MD
is_inverted_graduate = shape_test(
    seq(word.at_least(1), COMMA, word.at_least(1), ahead(COMMA), degrees, end)
)
