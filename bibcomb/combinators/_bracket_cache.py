"""What one reading has learnt about its text's brackets."""

from __future__ import annotations

from collections import defaultdict
from contextvars import ContextVar

from bibcomb._core.source import Source


class BracketCache:
    """Where brackets close. Without it, each unclosed one would be a scan to the end of the text.

    Rules find it through a context variable, inside `with BracketCache(source):`.
    """

    def __init__(self, source: Source, allows_patterns: bool = False) -> None:
        self.source, self.allows_patterns = source, allows_patterns
        self.text = source.text  # the very object that the rules are given
        self.ends: dict[str, dict[int, int]] = defaultdict(dict)
        self.reached_end = False

    def __enter__(self) -> BracketCache:
        self._token = _active.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _active.reset(self._token)


_active: ContextVar[BracketCache | None] = ContextVar("cache", default=None)


def bracket_cache_of(text: str) -> BracketCache:
    cache = _active.get()
    return cache if cache is not None and cache.text is text else BracketCache(Source(text))
