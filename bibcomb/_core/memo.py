"""A cache that is quicker than `functools.lru_cache`, as a hit is a bare dictionary look-up."""

from collections.abc import Callable
from math import inf
from typing import TypeVar

K = TypeVar("K")
T = TypeVar("T")


class Memo(dict[K, T]):
    """A function's results, each worked out when it is first looked up.

    Once it holds `most` of them, it forgets them all and starts again.
    """

    def __init__(self, function: Callable[[K], T], most: float = inf) -> None:
        self._function, self._most = function, most

    def __missing__(self, key: K) -> T:
        if len(self) >= self._most:
            self.clear()
        value = self[key] = self._function(key)
        return value
