"""Finding an entry by its key, under a dialect's rules of spelling and letter case."""

from collections.abc import Iterable
from typing import Generic, TypeVar

from bibcomb._dialect.definition import Dialect, key_identity

T = TypeVar("T")


class KeyIndex(Generic[T]):
    """Items by their keys and aliases. Of several with one key, the first that was added is found.

    A key wins over an alias, and both win over a key that matches only in another letter case.
    """

    def __init__(
        self,
        dialect: Dialect,
        keyed: Iterable[tuple[str, T]] = (),
        aliases: Iterable[tuple[str, T]] = (),
    ) -> None:
        self._spell, self._identity = dialect.spell_key, key_identity(dialect)
        self._tries_any_case = dialect.key_case == "preferred"
        self._by_key: dict[str, list[T]] = {}
        self._by_any_case: dict[str, list[T]] = {}
        self._by_alias: dict[str, T] = {}
        self._by_alias_in_any_case: dict[str, T] = {}
        for key, item in keyed:
            self.add(key, item)
        for alias, item in aliases:
            self._by_alias.setdefault(self.identity(alias), item)
            if self._tries_any_case:
                self._by_alias_in_any_case.setdefault(alias.casefold(), item)

    def identity(self, key: str) -> str:
        """What all spellings of one key have in common."""
        return self._identity(self._spell(key))

    def add(self, key: str, item: T) -> None:
        self._by_key.setdefault(self.identity(key), []).append(item)
        if self._tries_any_case:
            self._by_any_case.setdefault(key.casefold(), []).append(item)

    def remove(self, key: str, item: T) -> None:
        self._by_key[self.identity(key)].remove(item)
        if self._tries_any_case:
            self._by_any_case[key.casefold()].remove(item)

    def holders(self, key: str) -> list[T]:
        """All the items that have just this key."""
        return self._by_key.get(self.identity(key), [])

    def firsts(self) -> list[T]:
        """The item that each key finds."""
        return [items[0] for items in self._by_key.values() if items]

    def get(self, key: str) -> T | None:
        if items := self._by_key.get(same := self.identity(key)):
            return items[0]
        if same in self._by_alias:
            return self._by_alias[same]
        if items := self._by_any_case.get(key.casefold()):
            return items[0]
        return self._by_alias_in_any_case.get(key.casefold())
