"""Ordering things that refer to one another, such as entries that inherit from others."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, TypeVar

Node = TypeVar("Node", bound=Hashable)
Link = TypeVar("Link", bound=tuple[Any, ...])


def targets_first(
    starts: Iterable[Node],
    links: Callable[[Node], Iterable[Link]],
    on_cycle: Callable[[Link], None],
) -> Iterator[Node]:
    """Each node that can be reached, once, after all that it links to. It does not recurse.

    A link is a tuple that starts with its target. `on_cycle` gets each link that closes a cycle.
    """
    is_done: dict[Node, bool] = {}
    for start in starts:
        if start in is_done:
            continue
        is_done[start] = False
        stack = [(start, iter(links(start)))]
        while stack:
            node, remaining = stack[-1]
            if (link := next(remaining, None)) is None:
                stack.pop()
                is_done[node] = True
                yield node
            elif (target := link[0]) not in is_done:
                is_done[target] = False
                stack.append((target, iter(links(target))))
            elif not is_done[target]:
                on_cycle(link)
