"""The smallest valid adjustment set that holds no hidden node.

It is the minimum vertex cut of ``minimal.py``, in which hidden nodes cannot be cut: a step of the moral
graph passes through them.
"""

from functools import cache

from sidviz.graph import Graph
from sidviz.graph.bits import linked, members
from sidviz.graph.lineage import ancestor_masks, descendant_masks
from sidviz.graph.packed import child_masks
from sidviz.metrics.claims.minimal import nearest_cut


def smallest_observed_set(dag: Graph, observed: int, i: int, j: int) -> tuple[int, ...] | None:
    """A smallest valid set of observed nodes.

    Nodes from number ``observed`` on are hidden. None if no set of the others is valid.
    """
    above, below = ancestor_masks(dag), descendant_masks(dag)
    inside = above[i] | above[j] | 1 << i | 1 << j
    causal = below[i] & (above[j] | 1 << j)
    usable = inside & (1 << observed) - 1 & ~(causal | 1 << i | 1 << j)
    stops = usable | 1 << i | 1 << j
    parents, children = dag.parent_masks.copy(), child_masks(dag).copy()
    for node in members(children[i] & causal):
        parents[node] ^= 1 << i
    children[i] &= ~causal

    @cache
    def neighbours(node: int) -> int:
        seen = frontier = 1 << node
        while frontier:
            kids = linked(frontier, children) & inside
            found = (kids | linked(kids | frontier, parents)) & ~seen
            seen |= found
            frontier = found & ~stops
        return seen & stops & ~(1 << node)

    starts, ends = neighbours(i), neighbours(j)
    if starts >> j & 1:
        return None
    forced = starts & ends
    usable &= ~forced
    cut = nearest_cut(starts & usable, ends & usable, lambda node: neighbours(node) & usable)
    return tuple(members(forced | cut))
