"""Reachability, cycles and shortest paths."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from itertools import count
from typing import TypeVar

from sidviz.graph.bits import mask_of, members
from sidviz.graph.core import Graph
from sidviz.graph.pacing import paced, pulse
from sidviz.graph.packed import child_masks

Tag = TypeVar("Tag", bound=Hashable)
Successors = Callable[[int, Tag], Iterable[tuple[int, Tag]]]
"""From a node and a tag saying how it was reached, the nodes that may follow, with their tags."""


def reachable(starts: Iterable[int], *links: Sequence[Sequence[int]]) -> set[int]:
    """The starts and all that can be reached from them along any of the adjacency lists."""
    seen = set(starts)
    queue = list(seen)
    for node in paced(queue):
        for link in links:
            for other in link[node]:
                if other not in seen:
                    seen.add(other)
                    queue.append(other)
    return seen


def strict_closure(order: Iterable[int], links: Sequence[int]) -> tuple[list[int], list[int]]:
    """For links given as bit sets: what each node reaches in one step or more, and in two or more.

    A link to a node that is already reached adds nothing, so a dense graph costs little more than a sparse.
    """
    reached, far = [0] * len(links), [0] * len(links)
    for node in paced(order):
        rest, beyond = links[node], 0
        while rest:
            # Taking both ends is quick whether the nodes are numbered with the arrows or against them.
            lowest, highest = (rest & -rest).bit_length() - 1, rest.bit_length() - 1
            beyond |= reached[lowest] | reached[highest]
            rest &= ~(beyond | 1 << lowest | 1 << highest)
        reached[node], far[node] = links[node] | beyond, beyond
    return reached, far


def find_cycle(graph: Graph) -> tuple[int, ...]:
    """A short directed cycle with its first node repeated at the end, or ``()``."""
    if graph.is_acyclic:
        return ()
    parents, stuck = graph.parent_masks, (1 << graph.size) - 1 ^ mask_of(graph.order)
    node, seen = next(members(stuck)), set()
    while node not in seen:
        seen.add(node)
        node = next(members(parents[node] & stuck))
    path = directed_path(graph, node, set(members(parents[node])))
    start = path.index(min(path))
    return (*path[start:], *path[: start + 1])


def directed_path(graph: Graph, start: int, goals: Collection[int]) -> tuple[int, ...]:
    """A shortest directed path to any of the goals, or ``()``."""
    if start in goals:
        return (start,)
    children = child_masks(graph)
    return route(start, children[start], children, -1, mask_of(goals))


def route(start: int, first: int, links: Sequence[int], inside: int, goals: int) -> tuple[int, ...]:
    """A shortest path to a goal that steps to one of ``first``, then along ``links`` inside; or ``()``."""
    came_from: dict[int, int] = {}
    seen, queue = 1 << start, [start]
    for node in queue:
        onwards = (first if node == start else links[node] & inside) & ~seen
        if onwards & goals:
            path = [next(members(onwards & goals)), node]
            while path[-1] != start:
                path.append(came_from[path[-1]])
            return tuple(reversed(path))
        seen |= onwards
        for other in members(onwards):
            came_from[other] = node
            queue.append(other)
    return ()


def shortest_paths(start: int, tag: Tag, goal: int, step: Successors[Tag]) -> Iterator[tuple[int, ...]]:
    """The paths that ``step`` allows, shortest first, with polynomial delay (Yen's algorithm).

    The rules must be such that cutting a loop out of an allowed walk leaves an allowed walk. A shortest
    walk then visits no node twice.
    """
    tick = count()
    waiting: list[tuple[int, int, list[tuple[int, Tag]], int, set[int]]] = []

    def offer(prefix: list[tuple[int, Tag]], barred: set[int]) -> None:
        if walk := _shortest(prefix, goal, step, barred):
            waiting.append((len(walk), next(tick), walk, len(prefix), barred))

    offer([(start, tag)], set())
    while waiting:
        waiting.sort(reverse=True)
        _, _, walk, fixed, barred = waiting.pop()
        yield tuple(node for node, _ in walk)
        for length in range(fixed, len(walk)):
            offer(walk[:length], {walk[length][0]} | (barred if length == fixed else set()))


def _shortest(
    prefix: list[tuple[int, Tag]], goal: int, step: Successors[Tag], barred: set[int]
) -> list[tuple[int, Tag]]:
    """Breadth first from the end of ``prefix``, never touching it again, nor going next to ``barred``."""
    if prefix[-1][0] == goal:
        return prefix
    used = {node for node, _ in prefix}
    queue, came_from = [prefix[-1]], {prefix[-1]: prefix[-1]}
    for state in queue:
        pulse()
        for after in step(*state):
            if after not in came_from and after[0] not in used and after[0] not in barred:
                came_from[after] = state
                if after[0] == goal:
                    return prefix + _retrace(after, came_from)
                queue.append(after)
        barred = set()
    return []


def _retrace(
    state: tuple[int, Tag], came_from: dict[tuple[int, Tag], tuple[int, Tag]]
) -> list[tuple[int, Tag]]:
    tail = []
    while came_from[state] != state:
        tail.append(state)
        state = came_from[state]
    return tail[::-1]
