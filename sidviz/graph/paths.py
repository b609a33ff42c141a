"""Reachability, cycles and shortest paths."""

from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import count
from typing import TypeVar

from sidviz.graph.bits import mask_of, members
from sidviz.graph.core import Graph
from sidviz.graph.pacing import paced, pulse
from sidviz.graph.packed import child_masks, sibling_masks

_Step = TypeVar("_Step")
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
    return (start,) if start in goals else PathTree.directed(graph, start).to_any(mask_of(goals))


class PathTree:
    """Shortest paths that step from the source to one of ``first``, then along ``links`` within ``inside``.

    All of those are bit sets. The search goes no further than it is asked to, and resumes from there.
    """

    def __init__(self, source: int, first: int, *links: Sequence[int], inside: int = -1) -> None:
        self._links, self._inside = links, inside & ~(1 << source)
        self._reached = first & ~(1 << source)
        self._came_from = dict.fromkeys(members(self._reached), source)
        self._queue = deque(self._came_from)

    @classmethod
    def doubtful(cls, graph: Graph, source: int) -> "PathTree":
        """The possibly directed paths that start with an undirected edge."""
        return cls(source, sibling_masks(graph)[source], sibling_masks(graph), child_masks(graph))

    @classmethod
    def directed(cls, graph: Graph, source: int) -> "PathTree":
        return cls(source, child_masks(graph)[source], child_masks(graph))

    def to(self, target: int) -> tuple[int, ...]:
        """The path to a node, or ``()`` if there is none."""
        return self.to_any(1 << target)

    def to_any(self, goals: int) -> tuple[int, ...]:
        """The path to one of a bit set of nodes, or ``()``. A new tree gives the nearest."""
        while not self._reached & goals:
            if not self._queue:
                return ()
            node = self._queue.popleft()
            for link in self._links:
                onwards = link[node] & self._inside & ~self._reached
                self._reached |= onwards
                for other in members(onwards):
                    self._came_from[other] = node
                    self._queue.append(other)
        return tuple(_retraced(next(members(self._reached & goals)), self._came_from))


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
    queue = [prefix[-1]]
    came_from: dict[tuple[int, Tag], tuple[int, Tag]] = {}
    for state in queue:
        pulse()
        for after in step(*state):
            if after not in came_from and after[0] not in used and after[0] not in barred:
                came_from[after] = state
                if after[0] == goal:
                    return prefix[:-1] + _retraced(after, came_from)
                queue.append(after)
        barred = set()
    return []


def _retraced(last: _Step, came_from: Mapping[_Step, _Step]) -> list[_Step]:
    """The way from the start of a search to ``last``."""
    steps = [last]
    while steps[-1] in came_from:
        steps.append(came_from[steps[-1]])
    return steps[::-1]
