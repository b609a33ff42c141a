"""Reachability, cycles and shortest paths."""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from itertools import count
from typing import TypeVar

from sidviz.graph.core import Graph

Tag = TypeVar("Tag", bound=Hashable)
Step = Callable[[int, Tag], Iterable[tuple[int, Tag]]]
"""From a node and a tag saying how it was reached, the nodes that may follow, with their tags."""


def reachable(starts: Iterable[int], *links: Sequence[Sequence[int]]) -> set[int]:
    """The starts and all that can be reached from them along any of the adjacency lists."""
    seen = set(starts)
    queue = list(seen)
    for node in queue:
        for link in links:
            for other in link[node]:
                if other not in seen:
                    seen.add(other)
                    queue.append(other)
    return seen


def closure(order: Iterable[int], links: Sequence[Sequence[int]]) -> list[int]:
    """For each node, the bit set of itself and all it reaches. ``order`` lists the reached ones first."""
    masks = [0] * len(links)
    for node in order:
        mask = 1 << node
        for other in links[node]:
            mask |= masks[other]
        masks[node] = mask
    return masks


def find_cycle(graph: Graph) -> tuple[int, ...]:
    """A short directed cycle with its first node repeated at the end, or ``()``."""
    if graph.is_acyclic:
        return ()
    stuck = set(range(graph.size)).difference(graph.order)
    node, seen = min(stuck), set()
    while node not in seen:
        seen.add(node)
        node = next(parent for parent in graph.parents[node] if parent in stuck)
    path = directed_path(graph, node, set(graph.parents[node]))
    start = path.index(min(path))
    return (*path[start:], *path[: start + 1])


def directed_path(graph: Graph, start: int, goals: Collection[int]) -> tuple[int, ...]:
    """A shortest directed path to any of the goals, or ``()``."""
    walk = _shortest([(start, None)], goals, lambda node, _: ((c, None) for c in graph.children[node]), set())
    return tuple(node for node, _ in walk)


def shortest_paths(start: int, tag: Tag, goal: int, step: Step[Tag]) -> Iterator[tuple[int, ...]]:
    """The paths that ``step`` allows, shortest first, with polynomial delay (Yen's algorithm).

    The rules must be such that cutting a loop out of an allowed walk leaves an allowed walk. A shortest
    walk then visits no node twice.
    """
    tick = count()
    waiting: list[tuple[int, int, list[tuple[int, Tag]], int, set[int]]] = []

    def offer(prefix: list[tuple[int, Tag]], barred: set[int]) -> None:
        if walk := _shortest(prefix, (goal,), step, barred):
            waiting.append((len(walk), next(tick), walk, len(prefix), barred))

    offer([(start, tag)], set())
    while waiting:
        waiting.sort(reverse=True)
        _, _, walk, fixed, barred = waiting.pop()
        yield tuple(node for node, _ in walk)
        for length in range(fixed, len(walk)):
            offer(walk[:length], {walk[length][0]} | (barred if length == fixed else set()))


def _shortest(
    prefix: list[tuple[int, Tag]], goals: Collection[int], step: Step[Tag], barred: set[int]
) -> list[tuple[int, Tag]]:
    """Continue ``prefix`` to a goal without touching it again, and not through ``barred`` as the next node."""
    used = {node for node, _ in prefix}
    first = prefix[-1]
    came_from = {first: first}
    queue = deque([first])
    while queue:
        state = queue.popleft()
        if state[0] in goals:
            tail = []
            while state != first:
                tail.append(state)
                state = came_from[state]
            return prefix + tail[::-1]
        for after in step(*state):
            if (
                after not in came_from
                and after[0] not in used
                and not (state == first and after[0] in barred)
            ):
                came_from[after] = state
                queue.append(after)
    return []
