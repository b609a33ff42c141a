"""A true DAG or CPDAG, ready to judge adjustment sets."""

from collections.abc import Iterator
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import components, members, unpack
from sidviz.graph.pacing import Progress as Progress
from sidviz.graph.pacing import paced
from sidviz.graph.packed import child_masks, has_lines, sibling_masks
from sidviz.metrics.kernel import AnyQueries, judge


class Reason(IntEnum):
    CORRECT = 0
    REVERSED = 1
    FORBIDDEN = 2
    OPEN_PATH = 3
    NOT_IDENTIFIABLE = 4
    UNDECIDED = 5
    """Past the work budget: counted in the upper bound only."""


def is_wrong(reasons: NDArray[np.uint8]) -> NDArray[np.bool_]:
    return (reasons >= int(Reason.REVERSED)) & (reasons <= int(Reason.OPEN_PATH))


class Truth:
    """For a CPDAG, one member gives the verdicts: all members agree on the identifiable pairs."""

    def __init__(self, graph: Graph, member: Graph) -> None:
        self.graph = graph
        self.dag = member
        self.unidentifiable = _unidentifiable(graph, member) if has_lines(graph) else None

    def total(self, queries: AnyQueries) -> int:
        """The number of wrong targets over all queries."""
        if self.unidentifiable is not None:
            return int(self.counts(queries).sum())
        batches = queries.batches(self.dag.size)
        return sum(sum(map(int.bit_count, judge(self.dag, batch).wrong())) for _, batch in batches)

    def counts(self, queries: AnyQueries, progress: Progress | None = None) -> NDArray[np.int64]:
        """The number of wrong targets of each query."""
        counts = np.zeros(len(queries), dtype=np.int64)
        for rows, wrong in self.wrong(queries):
            counts[rows] = wrong.sum(axis=1, dtype=np.uint16)
            if progress:
                progress(min(1.0, rows.stop / max(1, len(queries))))
        return counts

    def wrong(self, queries: AnyQueries) -> Iterator[tuple[slice, NDArray[np.bool_]]]:
        """In batches: a row per query and a column per target."""
        for rows, batch in queries.batches(self.dag.size):
            wrong = unpack(judge(self.dag, batch).wrong(), len(batch)).view(np.bool_).T
            yield rows, wrong if self.unidentifiable is None else wrong & ~self.unidentifiable[batch.sources]

    def reasons(self, queries: AnyQueries, progress: Progress | None = None) -> NDArray[np.uint8]:
        """A :class:`Reason` for each query and target."""
        reasons = np.zeros((len(queries), self.dag.size), dtype=np.uint8)
        for rows, batch in queries.batches(self.dag.size):
            found = judge(self.dag, batch)
            wrong = found.wrong()
            # The two binary digits of REVERSED (01), FORBIDDEN (10) and OPEN_PATH (11).
            twos = [bad & ~z for bad, z in zip(wrong, found.adjusted)]
            ones = [bad ^ (two & forbidden) for bad, two, forbidden in zip(wrong, twos, found.forbidden)]
            reasons[rows] = (unpack(ones, len(batch)) + 2 * unpack(twos, len(batch))).T
            if self.unidentifiable is not None:
                reasons[rows][self.unidentifiable[batch.sources]] = Reason.NOT_IDENTIFIABLE
            if progress:
                progress(min(1.0, rows.stop / len(queries)))
        return reasons


def _unidentifiable(cpdag: Graph, member: Graph) -> NDArray[np.bool_]:
    """The pairs joined by a possibly directed path that starts with an undirected edge.

    From ``i`` such paths reach the rest of its chain component, and whatever possibly descends from a
    child of that rest.
    """
    rank, children = {node: place for place, node in enumerate(member.order)}, child_masks(cpdag)
    parts = [part for part, _ in components((1 << cpdag.size) - 1, sibling_masks(cpdag))]
    # All nodes of a component share its outer parents, so its first node follows those of all above it.
    parts.sort(key=lambda part: min(map(rank.__getitem__, members(part))))
    possible_descendants, rows = [0] * cpdag.size, [0] * cpdag.size
    for inside in paced(reversed(parts)):
        part = list(members(inside))
        below = dict.fromkeys(part, 0)
        once = twice = 0
        for node in part:
            while rest := children[node] & ~below[node]:
                below[node] |= possible_descendants[next(members(rest))]
                below[node] |= possible_descendants[rest.bit_length() - 1]
            twice |= once & below[node]
            once |= below[node]
        for node in part:
            possible_descendants[node] = inside | once
            rows[node] = (inside ^ 1 << node) | twice | (once & ~below[node])
    return unpack(rows, cpdag.size).view(np.bool_)
