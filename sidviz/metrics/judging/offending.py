"""Which paths offend for each reason, as rules for a path search."""

import itertools
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import closure, mask_of, members
from sidviz.graph.paths import Successors, reachable
from sidviz.graph.phrases import SENTENCE_NODES, isolated
from sidviz.metrics.judging.truth import Reason, Truth, is_wrong

LISTED_NODES = 30
"""The most nodes of a path or a set in a table of wrong pairs. All would make its size cubic."""


class WrongPair(NamedTuple):
    intervention: str
    target: str
    reason: str
    adjusts_for: str
    path: str


def offending_step(truth: Truth, source: int, adjusted: Collection[int], reason: Reason) -> Successors[bool]:
    """The rule by which an offending path goes on.

    Valid for the targets that have this reason. The tag says whether a node was entered from a parent.
    """
    dag, cpdag = truth.dag, truth.graph
    blocked, above = set(adjusted), reachable(adjusted, dag.parents)

    def downwards(node: int, _: bool) -> Iterator[tuple[int, bool]]:
        # A path that leaves the source downwards can meet a forbidden node, or turn round at an opened
        # collider, only if its first node lies above the adjustment set.
        free = node != source or reason is Reason.REVERSED
        return ((child, True) for child in dag.children[node] if free or child in above)

    def open_path(node: int, from_parent: bool) -> Iterator[tuple[int, bool]]:
        # These rules also allow directed paths that start above the set, but those end at forbidden targets.
        if node in above if from_parent else node not in blocked:
            yield from ((parent, False) for parent in dag.parents[node])
        if node not in blocked:
            yield from downwards(node, from_parent)

    def possibly_directed(node: int, _: bool) -> Iterator[tuple[int, bool]]:
        onwards = cpdag.siblings[node] + (cpdag.children[node] if node != source else [])
        return ((other, False) for other in onwards)

    return {Reason.OPEN_PATH: open_path, Reason.NOT_IDENTIFIABLE: possibly_directed}.get(reason, downwards)


class _PathsFrom:
    """Shortest offending paths from one source, by the rules of :func:`offending_step`, for a table.

    It searches no further than it is asked to, and on bit sets, so its cost does not grow with the edges.
    """

    def __init__(self, dag: Graph, source: int, adjusted: Sequence[int], reason: Reason) -> None:
        self._paths: dict[int, tuple[int, ...]] = {}
        self._search = self._arrivals(dag, source, adjusted, reason)

    def to(self, target: int) -> tuple[int, ...]:
        """The path to a target. Of a long one, only the ends, and one node more than a table shows."""
        while target not in self._paths:
            path = next(self._search)
            self._paths.setdefault(path[-1], path)
        return self._paths[target]

    @staticmethod
    def _arrivals(
        dag: Graph, source: int, adjusted: Sequence[int], reason: Reason
    ) -> Iterator[tuple[int, ...]]:
        parents, adjacent = dag.parent_masks, dag.adjacent_masks
        blocked = mask_of(adjusted)
        above = blocked if reason is Reason.REVERSED else closure(blocked, parents)
        opening = reason is Reason.OPEN_PATH
        new_upwards = new_downwards = ~(1 << source)
        queue: list[tuple[tuple[int, ...], bool]] = [((source,), False)]
        for path, from_parent in queue:
            node, upwards, downwards = path[-1], 0, 0
            passable = not blocked >> node & 1
            if opening and (above >> node & 1 if from_parent else passable):
                upwards = parents[node] & new_upwards
            if passable or not opening:
                downwards = (adjacent[node] ^ parents[node]) & new_downwards
            if node == source and reason is not Reason.REVERSED:
                downwards &= above
            new_upwards ^= upwards
            new_downwards ^= downwards
            if len(path) > LISTED_NODES:
                path = path[: LISTED_NODES // 2] + path[LISTED_NODES // 2 + 1 :]
            for others, down in ((upwards, False), (downwards, True)):
                for other in members(others):
                    queue.append(((*path, other), down))
                    yield queue[-1][0]


def listed(graph: Graph, adjusted: Sequence[int]) -> str:
    """An adjustment set as it stands in a table."""
    names = "; ".join(graph.names(sorted(adjusted)[:LISTED_NODES]))
    if len(adjusted) > LISTED_NODES:
        names += f"; … {len(adjusted) - LISTED_NODES:,} more"
    return names


def wrong_pairs(
    truth: Truth, source: int, adjusted: Sequence[int], targets: list[int], reasons: NDArray[np.uint8]
) -> Iterator[WrongPair]:
    """Those of the targets that are wrong, each with a shortest path. One search serves a whole reason."""
    dag, asked = truth.dag, np.array(targets, dtype=np.intp)
    names = listed(dag, adjusted)
    searches = {}
    for target in asked[is_wrong(reasons[asked])].tolist():
        reason = Reason(reasons[target])
        if reason not in searches:
            searches[reason] = _PathsFrom(dag, source, adjusted, reason)
        path = drawn(dag, searches[reason].to(target), LISTED_NODES, truth.graph.size)
        yield WrongPair(dag.nodes[source], dag.nodes[target], reason.name.lower(), names, path)


def drawn(graph: Graph, path: Sequence[int], limit: int = SENTENCE_NODES, real: int | None = None) -> str:
    """A path as text: ``a ← b → c``. The middle of one with more than ``limit`` nodes is left out.

    Nodes from number ``real`` on are stand-ins, and are drawn as the ``↔`` that they stand for.
    """
    parents, nodes = graph.parent_masks, graph.nodes
    stand_ins = graph.size if real is None else real

    def link(a: int, b: int) -> str:
        if a >= stand_ins:
            return "↔"
        return "→" if parents[b] >> a & 1 else "←" if parents[a] >> b & 1 else "–"

    def steps(part: Sequence[int]) -> list[str]:
        return [f"{link(a, b)} {isolated(nodes[b])}" for a, b in itertools.pairwise(part) if b < stand_ins]

    half = limit // 2
    rest = steps(path) if len(path) <= limit else [*steps(path[:half]), "…", *steps(path[-half:])]
    return " ".join([isolated(nodes[path[0]]), *rest])
