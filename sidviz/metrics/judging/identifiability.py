"""Which effects can be computed from the observed nodes at all, and why the others cannot.

This is Shpitser and Pearl's ID algorithm on the latent projection, for one intervention ``i``. The
ancestors of the target in the graph without ``i`` fall into *parts* joined by ``<->``. Around each part,
keep the ``<->`` component that holds it, then its ancestors in that, and repeat. If more than the part is
left, that is a *hedge*, and the effect is not identifiable.

Every hedge holds ``i`` and a child of ``i``, so only the ``<->`` component of ``i`` is searched. A hedge for
one target also grows into one for each of its descendants.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import closure, components, linked, members, unpack
from sidviz.graph.ends import Ends
from sidviz.graph.lineage import descendant_masks
from sidviz.graph.pacing import paced
from sidviz.graph.packed import child_masks
from sidviz.graph.paths import PathTree, directed_path


class Hedges:
    """Finds the effects that cannot be identified. ``admg`` is the truth on its observed nodes."""

    def __init__(self, admg: Graph) -> None:
        self._admg, self._ends = admg, Ends(admg)

    def unidentifiable(self) -> NDArray[np.bool_]:
        """A matrix of those effects. The row is the intervention, and the column the target."""
        rows = [0] * self._admg.size
        for district, _ in components((1 << len(rows)) - 1, self._ends.spouses):
            for i in paced(members(district)):
                if self._ends.children[i] & district:
                    rows[i] = self._row(i, district)
        return unpack(rows, len(rows)).view(np.bool_)

    def _row(self, i: int, district: int) -> int:
        below = descendant_masks(self._admg)
        above, lost = [0] * len(below), 0
        tried: set[int] = set()
        for j in paced(self._admg.order):
            if j == i or lost >> j & 1:
                continue
            above[j] = linked(self._ends.parents[j], above) | (district & 1 << j)
            if below[i] >> j & 1 and above[j] not in tried:
                if any(self._around(i, above[j], district, tried)):
                    lost |= below[j] | 1 << j
                else:
                    tried.add(above[j])
        return lost

    def _around(self, i: int, ancestors: int, district: int, harmless: set[int]) -> Iterator[int]:
        """The hedges around the parts of ``ancestors``. Parts without one are added to ``harmless``."""
        ends = self._ends
        for part, neighbours in components(ancestors, ends.spouses):
            if part in harmless or not neighbours & ~part:
                continue
            kept = district
            while kept >> i & 1:
                upwards = closure(part, ends.parents, kept)
                if upwards == kept:
                    yield kept
                    break
                kept = closure(part, ends.spouses, upwards) if upwards >> i & 1 else part
            else:
                harmless.add(part)

    def witness(self, dag: Graph, i: int, j: int) -> tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...]]:
        """Three paths from ``i`` in ``dag``, the truth with its hidden nodes, for a pair that is left out.

        They are a chain of hidden causes to a child of ``i`` in a hedge, a causal path to ``j`` through that
        child, and the path to ``j`` that follows the chain until it can take the causal path.
        """
        ends = self._ends
        ancestors = closure(1 << j, ends.parents, ~(1 << i))
        district = closure(1 << i, ends.spouses)
        hedge = next(self._around(i, ancestors & district, district, set()))
        hidden = -1 << self._admg.size
        inside = closure(hedge, dag.parent_masks, hidden)
        links = [
            (parents & hidden) | (children if hidden >> node & 1 else 0)
            for node, (parents, children) in enumerate(zip(dag.parent_masks, child_masks(dag)))
        ]
        chain = PathTree(i, links[i] & inside, links, inside=inside).to_any(ends.children[i] & hedge)
        causal = directed_path(dag, i, (chain[-1],))[:-1] + directed_path(dag, chain[-1], (j,))
        meeting = next(node for node in chain[1:] if node in causal)
        return chain, causal, chain[: chain.index(meeting)] + causal[causal.index(meeting) :]
