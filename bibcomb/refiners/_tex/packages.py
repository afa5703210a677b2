"""Which commands are known."""

from bibcomb.refiners._tex.arguments import ARGUMENTS
from bibcomb.refiners._tex.symbols import symbol
from bibcomb.refiners._tex.tokens import VERBATIM_COMMANDS


def is_known(name: str) -> bool:
    return name in ARGUMENTS or name in VERBATIM_COMMANDS or symbol(name) is not None


def is_standard(name: str) -> bool:
    return name in ARGUMENTS
