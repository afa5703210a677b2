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

        def aggregate(self, other: "Result") -> "Result": ...

    class Parser:
        wrapped_fn: "AnyParser"

        def __init__(self, wrapped_fn: "AnyParser") -> None: ...

        def __call__(self, text: Any, index: int) -> Result: ...

    class ParseError(RuntimeError):
        def __init__(self, expected: frozenset[str], stream: object, index: int) -> None: ...

else:
    from parsy import ParseError, Parser, Result


class AnyParser(Protocol):
    """A rule, or a plain Parsy parser."""

    def __call__(self, text: str, index: int, /) -> Result: ...


NO_EXPECTATION: frozenset[str] = frozenset()
SOMETHING_ELSE = frozenset(["something else"])

__all__ = ["NO_EXPECTATION", "SOMETHING_ELSE", "AnyParser", "ParseError", "Parser", "Result"]
