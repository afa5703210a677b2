"""What all the records of one bibliography share, and need in order to refine their values."""

from collections.abc import Mapping

from attrs import define

from bibcomb.meaning import Declarations
from bibcomb.refiners import Refiners

# A caller's TeX definitions: as a preamble has them, or each command's name and its text.
Commands = str | Mapping[str, str]


@define
class Context:
    """`preambles` grows as the resolver reads on."""

    refiners: Refiners
    declarations: Declarations
    preambles: list[str]
    commands: Commands | None = None
