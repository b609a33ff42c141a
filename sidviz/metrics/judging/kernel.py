"""Which targets does an adjustment set get wrong? Answered for thousands of sets at once.

A *query* is a source ``i`` with a set ``Z``. By the paper's graphical criterion, target ``j`` is wrong if

* *reversed*: ``j`` is in ``Z``, so no effect is predicted, yet it descends from ``i``;
* *forbidden*: ``Z`` holds a descendant of a node, other than ``i``, on a directed path from ``i`` to ``j``;
* *open path*: ``Z`` leaves some non-directed path from ``i`` to ``j`` open.

Each query is one bit, and each node holds one Python ``int`` per state, so a single ``|`` along an edge
advances every query.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, cycle

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph, packed
from sidviz.graph.bits import pack, transposed
from sidviz.graph.pacing import paced

Query = tuple[int, Sequence[int]]

_CELLS_PER_BATCH = 1 << 25
_CAUSAL_ORDER_SWEEPS = 6


@dataclass(frozen=True)
class Queries:
    """Adjustment sets to judge, many at once.

    Query ``q`` has the source ``sources[q]`` and adjusts for ``adjusted[owners == q]``.
    """

    sources: NDArray[np.intp]
    owners: NDArray[np.intp]
    adjusted: NDArray[np.intp]

    @classmethod
    def of(cls, queries: Sequence[Query]) -> "Queries":
        sizes = np.array([len(group) for _, group in queries], dtype=np.intp)
        return cls(
            np.array([source for source, _ in queries], dtype=np.intp),
            np.repeat(np.arange(len(queries)), sizes),
            np.fromiter(chain.from_iterable(group for _, group in queries), dtype=np.intp),
        )

    @classmethod
    def parents_in(cls, graph: Graph) -> "AnyQueries":
        if graph.edge_count >= packed.MANY_EDGES:
            return MaskQueries(np.arange(graph.size), graph.parent_masks)
        return cls(np.arange(graph.size), graph.arrows[:, 1], graph.arrows[:, 0])

    def __len__(self) -> int:
        return len(self.sources)

    def part(self, rows: slice) -> "Queries":
        inside = (self.owners >= rows.start) & (self.owners < rows.stop)
        return Queries(self.sources[rows], self.owners[inside] - rows.start, self.adjusted[inside])

    def adjusting(self, nodes: int) -> list[int]:
        """For each node, the bit set of the queries that adjust for it."""
        return pack(self.adjusted, self.owners, nodes, len(self))


@dataclass(frozen=True)
class MaskQueries:
    """Like :class:`Queries`, with each adjustment set as a bit set, which is far smaller for large sets."""

    sources: NDArray[np.intp]
    masks: Sequence[int]

    def __len__(self) -> int:
        return len(self.sources)

    def part(self, rows: slice) -> "MaskQueries":
        return MaskQueries(self.sources[rows], self.masks[rows])

    def adjusting(self, nodes: int) -> list[int]:
        return transposed(self.masks, nodes)


@dataclass(frozen=True)
class BitQueries:
    """Queries in the kernel's own form: for each node, the queries that adjust for it."""

    sources: NDArray[np.intp]
    columns: list[int]

    def __len__(self) -> int:
        return len(self.sources)

    def part(self, rows: slice) -> "BitQueries":
        sources = self.sources[rows]
        inside = (1 << len(sources)) - 1
        return BitQueries(sources, [bits >> rows.start & inside for bits in self.columns])

    def adjusting(self, nodes: int) -> list[int]:
        return self.columns


AnyQueries = Queries | MaskQueries | BitQueries


def batch_size(nodes: int) -> int:
    return min(1 << 15, _CELLS_PER_BATCH // max(1, nodes))


def batches(queries: AnyQueries, nodes: int) -> Iterator[tuple[slice, AnyQueries]]:
    """Parts small enough to bound memory, each with its place among the queries."""
    count, step = len(queries), batch_size(nodes)
    for start in range(0, count, step):
        rows = slice(start, min(start + step, count))
        yield rows, queries if count <= step else queries.part(rows)


@dataclass(frozen=True)
class Verdicts:
    """For each target, the bit set of queries in each state."""

    adjusted: list[int]
    descendant: list[int]
    forbidden: list[int]
    opened: list[int]

    def wrong(self) -> list[int]:
        return [
            (z & below) | ((bad := forbidden | opened) ^ (bad & z))
            for z, below, forbidden, opened in zip(
                self.adjusted, self.descendant, self.forbidden, self.opened
            )
        ]


def judge(dag: Graph, queries: AnyQueries) -> Verdicts:
    size, order, parents, children = dag.size, dag.order, dag.parents, dag.children
    source = [0] * size
    if len(queries) <= size:
        for query, node in enumerate(queries.sources.tolist()):
            source[node] |= 1 << query
    else:
        source = pack(queries.sources, np.arange(len(queries)), size, len(queries))
    adjusted = queries.adjusting(size)

    # In Z or an ancestor of it. Such a node opens a path on which it is a collider.
    above = adjusted.copy()
    for node in paced(reversed(order)):
        if children[node]:
            bits = above[node]
            for child in children[node]:
                bits |= above[child]
            above[node] = bits

    # Strict descendants of the source, forbidden targets, and the ends of open directed walks.
    descendant, forbidden, directed = [0] * size, [0] * size, [0] * size
    at_or_below, passes_on = source.copy(), source.copy()
    for node in paced(order):
        if parents[node]:
            below = bad = open_walk = 0
            for parent in parents[node]:
                below |= at_or_below[parent]
                bad |= forbidden[parent]
                open_walk |= passes_on[parent]
            descendant[node] = below
            forbidden[node] = bad | (below & above[node])
            directed[node] = open_walk
            at_or_below[node] |= below
            passes_on[node] |= open_walk ^ (open_walk & adjusted[node])

    everyone = (1 << len(queries)) - 1
    return Verdicts(
        adjusted, descendant, forbidden, _open_walks(dag, everyone, source, adjusted, above, directed)
    )


def _open_walks(
    dag: Graph, everyone: int, source: list[int], adjusted: list[int], above: list[int], directed: list[int]
) -> list[int]:
    """The queries that reach each node by an open, non-directed walk that never re-enters the source."""
    size, parents, children = dag.size, dag.parents, dag.children
    from_child, from_parent = [0] * size, [0] * size
    sent_up, sent_down = [0] * size, [0] * size
    # Whether something new has arrived since the node last sent up, or down.
    stale_up, stale_down = [True] * size, [False] * size
    passable = [everyone ^ (z | own) for z, own in zip(adjusted, source)]

    for nodes, upwards, downwards in _sweeps(dag):
        for node in paced(nodes):
            if upwards and stale_up[node]:
                stale_up[node] = False
                if parents[node]:
                    turning = (from_parent[node] | directed[node]) & above[node]
                    bits = source[node] | turning | (from_child[node] & passable[node])
                    if bits != sent_up[node]:
                        sent_up[node] = bits
                        for parent in parents[node]:
                            from_child[parent] |= bits
                            stale_up[parent] = stale_down[parent] = True
            if downwards and stale_down[node]:
                stale_down[node] = False
                if children[node]:
                    bits = (from_child[node] | from_parent[node]) & passable[node]
                    if bits != sent_down[node]:
                        sent_down[node] = bits
                        for child in children[node]:
                            from_parent[child] |= bits
                            stale_up[child] = stale_down[child] = True
        if True not in stale_up and True not in stale_down:
            break
    return [(up | down | own) ^ own for up, down, own in zip(from_child, from_parent, source)]


def _sweeps(dag: Graph) -> Iterator[tuple[list[int], bool, bool]]:
    """An endless schedule of (nodes to visit, send to parents, send to children)."""
    backwards = dag.order[::-1]
    for _ in range(_CAUSAL_ORDER_SWEEPS):
        yield backwards, True, False
        yield dag.order, False, True
    # Sweeps in causal order pass one collider each. Following the skeleton passes a whole zigzag at once.
    seen: dict[int, None] = {}
    stack = backwards.copy()
    while stack:
        if (node := stack.pop()) not in seen:
            seen[node] = None
            stack += dag.parents[node] + dag.children[node]
    yield from cycle([(list(reversed(seen)), True, True), (list(seen), True, True)])
