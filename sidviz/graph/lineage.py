"""The ancestors and descendants of every node of a DAG, worked out once and kept with the graph."""

from collections.abc import Iterable, Sequence

from sidviz.graph import packed
from sidviz.graph.bits import components, members
from sidviz.graph.core import Graph, kept_with_graph
from sidviz.graph.pacing import paced
from sidviz.graph.packed import child_masks, has_lines, sibling_masks
from sidviz.graph.paths import strict_closure


@kept_with_graph
def ancestor_masks(dag: Graph) -> list[int]:
    """Each node's ancestors, without itself. Only arrows count, so the graph may have other edges too."""
    if dag.edge_count < packed.MANY_EDGES:
        return _closure(dag.order, dag.parents)
    return strict_closure(dag.order, dag.parent_masks)[0]


@kept_with_graph
def descendant_masks(dag: Graph) -> list[int]:
    if dag.edge_count < packed.MANY_EDGES:
        return _closure(reversed(dag.order), dag.children)
    return strict_closure(reversed(dag.order), child_masks(dag))[0]


def _closure(order: Iterable[int], links: Sequence[Sequence[int]]) -> list[int]:
    """What each node reaches. One step per link, which beats skipping links unless they are many."""
    reached, with_itself = [0] * len(links), [0] * len(links)
    for node in paced(order):
        bits = 0
        for other in links[node]:
            bits |= with_itself[other]
        reached[node], with_itself[node] = bits, bits | 1 << node
    return reached


def possible_effects(cpdag: Graph, member: Graph) -> tuple[list[int], list[int]]:
    """For each node of a DAG or CPDAG: its possible descendants, and those of them that are not amenable.

    The latter end a possibly directed path that starts with an undirected edge. From ``i`` such paths reach
    the rest of its chain component, and whatever possibly descends from a child of that rest.
    """
    if not has_lines(cpdag):
        return descendant_masks(member), [0] * cpdag.size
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
    return [mask ^ 1 << node for node, mask in enumerate(possible_descendants)], rows
