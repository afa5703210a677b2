"""The parts of Parsy that we build on, with the types that it does not ship."""

from typing import TYPE_CHECKING, Any, Protocol

if TYPE_CHECKING:

    class Result:
        status: bool
        index: int
        value: Any
        furthest: int
        expected: frozenset[str]

        def __init__(
            self, status: bool, index: int, value: object, furthest: int, expected: frozenset[str]
        ) -> None: ...

    class Parser:
        def __call__(self, text: str, index: int) -> Result: ...

else:
    from parsy import Parser, Result


class AnyParser(Protocol):
    """A rule, or a plain Parsy parser."""

    def __call__(self, text: str, index: int, /) -> Result: ...


NO_EXPECTATION: frozenset[str] = frozenset()

__all__ = ["NO_EXPECTATION", "AnyParser", "Parser", "Result"]
