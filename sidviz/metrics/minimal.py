"""Smallest adjustment sets, as minimum vertex cuts.

A set is valid for the effect of ``i`` on ``j`` when it avoids the causal paths and their descendants, and
separates ``i`` from ``j`` in the moral graph of their ancestors once the first edge of each causal path
is removed (van der Zander, Liśkiewicz and Textor, 2014).

Tie-break: of all smallest sets, the one nearest the intervention. It is unique, so neither the order nor
the names of the nodes matter.
"""

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import mask_of, members
from sidviz.graph.paths import closure
from sidviz.metrics.kernel import Queries, Query
from sidviz.metrics.truth import Progress, Truth


class SmallestSets:
    def __init__(self, dag: Graph) -> None:
        self._dag = dag
        self._ancestors = closure(dag.order, dag.parents)
        self._descendants = closure(reversed(dag.order), dag.children)
        self._children = [mask_of(group) for group in dag.children]

    def __call__(self, i: int, j: int) -> tuple[int, ...]:
        """For a parent ``j`` of ``i`` no set is valid; the answer ``(j,)`` predicts no effect."""
        parents = self._dag.parent_masks
        if parents[i] >> j & 1:
            return (j,)
        if not parents[i]:
            return ()
        relevant = self._ancestors[i] | self._ancestors[j]
        # Nodes on causal paths cannot be cut, and they lead to j, so reaching one is as good as reaching j.
        goal = (self._descendants[i] & self._ancestors[j] | 1 << j) & ~(1 << i)
        moral: dict[int, int] = {}

        def neighbours(node: int) -> int:
            if node not in moral:
                children = self._children[node] & relevant
                mask = parents[node] | children
                for child in members(children):
                    mask |= parents[child]
                moral[node] = mask & ~(1 << i | 1 << node)
            return moral[node]

        # A node carries one unit of flow from its entrance to its exit. `feeder` says whose exit supplies it.
        feeder: dict[int, int] = {}
        while True:
            entered_from = dict.fromkeys(members(parents[i]), i)
            exited_from: dict[int, int] = {}
            entered, last = parents[i], None
            queue = list(entered_from)
            for node in queue:
                # From a used entrance the only way on is back along the flow.
                out = feeder.get(node, node)
                if out == i or out in exited_from:
                    continue
                exited_from[out] = node
                if neighbours(out) & goal:
                    last = out
                    break
                for other in members((neighbours(out) | 1 << out) & ~entered):
                    entered |= 1 << other
                    entered_from[other] = out
                    queue.append(other)
            if last is None:
                return tuple(sorted(node for node in entered_from if node not in exited_from))
            while last != i:
                node = exited_from[last]
                last = entered_from[node]
                if last == node:
                    del feeder[node]
                else:
                    feeder[node] = last


def minimal_reasons(truth: Truth, estimate: Graph, progress: Progress) -> NDArray[np.uint8]:
    """The verdict on every pair when the estimate adjusts for its own smallest set."""
    size = estimate.size
    smallest = SmallestSets(estimate)
    # Where the empty set is valid in the estimate itself, no cut is needed.
    empty = Queries.of([(i, ()) for i in range(size)])
    confounded = Truth(estimate, estimate).reasons(empty) != 0
    reasons = truth.reasons(empty)
    queries: list[Query] = []
    cells: list[tuple[int, int, int]] = []
    for i in range(size):
        numbers: dict[tuple[int, ...], int] = {}
        for j in np.flatnonzero(confounded[i]).tolist():
            cells.append((i, j, numbers.setdefault(smallest(i, j), len(queries) + len(numbers))))
        queries += [(i, group) for group in numbers]
        if cells and (len(queries) > 2000 or i == size - 1):
            rows, columns, asked = np.array(cells).T
            reasons[rows, columns] = truth.reasons(Queries.of(queries))[asked, columns]
            queries, cells = [], []
        progress((i + 1) / size)
    return reasons
