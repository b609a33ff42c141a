"""Smallest adjustment sets, as minimum vertex cuts.

A set is valid for the effect of ``i`` on ``j`` when it avoids the causal paths and their descendants, and
separates ``i`` from ``j`` in the moral graph of their ancestors once the first edge of each causal path
is removed (van der Zander, Liśkiewicz and Textor, 2014).

Tie-break: of all smallest sets, the one nearest the intervention. It is unique, so neither the order nor
the names of the nodes matter.

In that moral graph the neighbours of ``i`` are its parents. A parent that also touches the target's side is
in every cut, and in a dense graph most do. So a flow is needed only for the few that are left.
"""

from collections.abc import Callable, Iterator

import numpy as np

from sidviz.graph import Graph
from sidviz.graph.bits import mask_of, members
from sidviz.graph.lineage import ancestor_masks, descendant_masks
from sidviz.graph.pacing import Progress, paced
from sidviz.graph.packed import child_masks, packed
from sidviz.graph.phrases import listing
from sidviz.metrics.claims.base import Adjustment, Claim, Claims, View, parent_claim
from sidviz.metrics.judging.kernel import MaskQueries, batch_size
from sidviz.metrics.judging.truth import Truth


class SmallestSets:
    """Finds the smallest valid adjustment sets of one DAG."""

    def __init__(self, dag: Graph) -> None:
        self._parents, self._children = dag.parent_masks, child_masks(dag)
        self._ancestors, self._descendants = ancestor_masks(dag), descendant_masks(dag)
        self._moral: dict[int, int] = {}
        """Neighbours in the moral graph of the ancestors of ``_source``, which all its targets share."""
        self._source = -1

    def __call__(self, i: int, j: int) -> tuple[int, ...]:
        """A smallest valid set for the effect of ``i`` on ``j``.

        For a parent ``j`` of ``i`` no set is valid; the answer ``(j,)`` predicts no effect.
        """
        return tuple(members(self.mask(i, j)))

    def mask(self, i: int, j: int) -> int:
        parents, children = self._parents, self._children
        starts = parents[i]
        if starts >> j & 1:
            return 1 << j
        if not starts:
            return 0
        own = self._ancestors[i]
        # Nodes on causal paths cannot be cut, and they lead to j, so reaching one is as good as reaching j.
        goal = self._descendants[i] & self._ancestors[j] | 1 << j
        ends = children[j] & own
        for node in members(goal | ends):
            ends |= parents[node]
            if ends & starts == starts:
                return starts
        if i != self._source:
            self._source, self._moral = i, {}
        shared, others = self._moral, self._ancestors[j] & ~own
        forced = starts & ends
        usable = (own | others) & ~(goal | forced | 1 << i)
        moral: dict[int, int] = {}

        def married(kids: int) -> int:
            mask = kids
            for child in members(kids):
                mask |= parents[child]
            return mask

        def neighbours(node: int) -> int:
            if node not in moral:
                if node not in shared:
                    shared[node] = parents[node] | married(children[node] & own)
                moral[node] = (shared[node] | married(children[node] & others)) & usable
            return moral[node]

        return forced | nearest_cut(starts ^ forced, ends & usable, neighbours)


_SOURCE = -1


def nearest_cut(starts: int, ends: int, neighbours: Callable[[int], int]) -> int:
    """The smallest set of nodes that meets every path from ``starts`` to ``ends``, nearest the starts."""
    # A node carries one unit of flow from its entrance to its exit. `feeder` says whose exit supplies it.
    feeder: dict[int, int] = {}
    idle = starts
    for node in members(starts):
        if not ends:
            break
        if touched := neighbours(node) & ends:
            end = touched.bit_length() - 1
            feeder[node], feeder[end] = _SOURCE, node
            idle ^= 1 << node
            ends ^= 1 << end
    # From here on `ends` holds only those that carry no flow yet, and `idle` such starts.
    while idle and (ends or feeder):
        entered_from: dict[int, int] = {}
        exited_from: dict[int, int] = {}
        entered, last = starts, None
        queue = [(_SOURCE, idle)]
        for before, node in ((before, node) for before, nodes in queue for node in members(nodes)):
            entered_from[node] = before
            # From a used entrance the only way on is back along the flow.
            out = feeder.get(node, node)
            if out in exited_from:
                continue
            exited_from[out] = node
            onwards = (neighbours(out) | 1 << out) & ~entered
            if onwards & ends:
                last = (onwards & ends).bit_length() - 1
                entered_from[last], exited_from[last] = out, last
                break
            entered |= onwards
            queue.append((out, onwards))
        if last is None:
            return entered & ~mask_of(exited_from)
        ends ^= 1 << last
        while last != _SOURCE:
            node = exited_from[last]
            last = entered_from[node]
            if last == node:
                del feeder[node]
            else:
                feeder[node] = last
        idle ^= 1 << node
    return starts ^ idle


class SmallestSetClaims(Claims):
    """The claims of an estimated DAG that adjusts, for each pair, for its own smallest set."""

    def __init__(self, truth: Truth, estimate: Graph, progress: Progress) -> None:
        dag, size = packed(estimate), estimate.size
        smallest = SmallestSets(dag)
        # Where the empty set is valid in the estimate itself, no cut is needed.
        confounded = Truth(dag, dag).reasons(MaskQueries(np.arange(size), [0] * size))
        reasons = np.zeros((size, size), np.uint8)
        self._sets: list[list[int]] = []
        """For each intervention its different sets, as bit sets."""
        self._chosen = np.zeros((size, size), np.uint16)
        """For each pair, the position of its set among those."""
        waiting: list[int] = []
        sources: list[int] = []
        for i in range(size):
            places, targets = {0: 0}, np.flatnonzero(confounded[i]).tolist()
            self._chosen[i, targets] = [
                places.setdefault(smallest.mask(i, j), len(places)) for j in paced(targets)
            ]
            self._sets.append(list(places))
            waiting += places
            sources += [i] * len(places)
            if len(waiting) >= batch_size(size) or i == size - 1:
                verdicts, first = truth.reasons(MaskQueries(np.array(sources), waiting)), 0
                for row in range(sources[0], i + 1):
                    reasons[row] = verdicts[first:][self._chosen[row], np.arange(size)]
                    first += len(self._sets[row])
                waiting, sources = [], []
            progress((i + 1) / size)
        super().__init__(truth, estimate, reasons)

    def claim(self, i: int, j: int, view: View) -> Claim:
        adjusted = tuple(members(self._sets[i][self._chosen[i, j]]))
        if j in adjusted:
            return parent_claim(self.estimate, i, j, adjusted, "The estimate")
        if not adjusted:
            return Claim((), "The estimate sees no need to adjust for this pair.")
        names = listing(self.estimate.names(adjusted))
        return Claim(adjusted, f"The estimate adjusts for {names}, its smallest set for this pair.")

    def adjustments(self, view: View) -> Iterator[Adjustment]:
        for i, sets in enumerate(self._sets):
            groups: dict[int, list[int]] = {}
            for j, place in enumerate(self._chosen[i].tolist()):
                if j != i:
                    groups.setdefault(place, []).append(j)
            for place, targets in groups.items():
                yield i, tuple(members(sets[place])), targets

    def attaining(self) -> tuple[Graph, Graph]:
        return self.estimate, self.estimate

    def set_in(self, dag: Graph, i: int, j: int) -> int:
        return SmallestSets(dag).mask(i, j)
