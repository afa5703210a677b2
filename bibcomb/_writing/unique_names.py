"""Making keys, macro names and field names that differ from all others."""

from collections.abc import Callable, Iterable


class UniqueNames:
    """Hands out each name once. Two names are the same if `identity` makes the same of them."""

    def __init__(
        self, taken: Iterable[str] = (), identity: Callable[[str], str] = str.casefold
    ) -> None:
        self._taken, self._identity = set(map(identity, taken)), identity
        self._counts: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return self._identity(name) in self._taken

    def take(self, name: str) -> bool:
        """Take just this name, and tell whether it was free."""
        is_free = name not in self
        self._taken.add(self._identity(name))
        return is_free

    def claim(self, stem: str, joiner: str = "-") -> str:
        """The first of `stem`, `stem-2`, `stem-3` and so on that is free."""
        name, same = stem, self._identity(stem)
        while not self.take(name):
            self._counts[same] = count = self._counts.get(same, 1) + 1
            name = f"{stem}{joiner}{count}"
        return name
