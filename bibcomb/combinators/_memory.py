"""What one reading has learnt about its text's brackets."""

from __future__ import annotations

from contextvars import ContextVar

from bibcomb._source import Source


class Memory:
    """Where brackets close. Without it, each unclosed one would be a scan to the end of the text.

    Rules find it through a context variable, inside `with Memory(source):`.
    """

    def __init__(self, source: Source, allows_patterns: bool = False) -> None:
        self.source, self.allows_patterns = source, allows_patterns
        self.ends: dict[tuple[str, str], dict[int, int]] = {}
        self.reached_end = False

    def __enter__(self) -> Memory:
        self._token = _active.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _active.reset(self._token)


_active: ContextVar[Memory | None] = ContextVar("memory", default=None)


def memory_of(text: str) -> Memory:
    memory = _active.get()
    return memory if memory is not None and memory.source.text is text else Memory(Source(text))
