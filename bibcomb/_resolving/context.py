"""What all the records of one bibliography share, and need in order to refine their values."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from attrs import define, evolve, field

from bibcomb._core.kinds import Kind
from bibcomb._core.limits import DEFAULT_LIMITS, Limits
from bibcomb.meaning import Declarations
from bibcomb.refiners import Refiners

if TYPE_CHECKING:
    from bibcomb.refiners._tex.expansion import Expander

# A caller's TeX definitions: as a preamble has them, or each command's name and its text.
Commands = str | Mapping[str, str]


def _copied(commands: Commands | None) -> Commands | None:
    return dict(commands) if isinstance(commands, Mapping) else commands


@define
class Context:
    """A dialect's refiners, and the TeX commands that the caller and the preambles define.

    `preambles` grows as the resolver reads on.
    """

    refiners: Refiners
    declarations: Declarations
    preambles: list[str]
    commands: Commands | None = field(default=None, converter=_copied)
    limits: Limits = DEFAULT_LIMITS
    macros: Mapping[str, str] = field(factory=dict)  # those that the dialect predefines
    _expander: Expander | None = field(default=None, eq=False, repr=False)
    _preambles_read: int = field(default=0, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.commands is not None:
            self.expander()  # so that bad `commands` are refused by the call that gave them

    def kind_of(self, field: str) -> Kind | None:
        """The kind that the dialect declares for a field, or else biblatex's."""
        from bibcomb._resolving.data_model import field_kind

        return self.declarations.fields.get(field) or field_kind(field)

    def expander(self) -> Expander:
        """What knows the commands of the caller, and of the preambles that were read so far."""
        if self._expander is None:
            from bibcomb.refiners._tex.expansion import Expander

            self._expander = Expander(self.commands, self.limits)
        while (read := self._preambles_read) < len(self.preambles):
            self._expander.learn(self.preambles[read])
            self._preambles_read = read + 1
        return self._expander

    def may_expand(self, value: str) -> bool:
        """A quick test, so that a file without definitions pays nothing for them."""
        return bool(self.preambles or self.commands) and "\\" in value

    def expand(self, value: str) -> str:
        """The value with the defined commands replaced by what they stand for."""
        return self.expander().expand(value) if self.may_expand(value) else value

    def with_commands(self, commands: Commands) -> Context:
        """A copy in which these definitions overrule all others."""
        other = evolve(self, expander=None, preambles_read=0)
        other.expander().overrule(commands)
        other.commands = other.commands or _copied(commands)
        return other
