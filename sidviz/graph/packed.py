"""Graphs as bit sets, one per node.

A complete graph of 10,000 nodes takes 25 MB this way, 800 MB as an array of pairs, and several times that
as Python lists. So the engine works on the bit sets, and a graph with many edges lists them only on demand.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import starmap
from operator import or_

import numpy as np
from numpy.typing import NDArray

from sidviz.graph.bits import members, numbers_in, pack, pairs_of, total_size, transposed
from sidviz.graph.core import Graph, Pairs, causal_order, changed, in_order, kept_with_graph, made
from sidviz.graph.notes import as_notes
from sidviz.graph.pacing import paced

MANY_EDGES = 100_000


class MaskGraph(Graph):
    """A :class:`Graph` that was made from bit sets, and lists its edges only on demand. It has no marks."""

    @cached_property
    def arrows(self) -> Pairs:  # type: ignore[override]
        return _read_only(pairs_of(child_masks(self)))

    @cached_property
    def lines(self) -> Pairs:  # type: ignore[override]
        return _read_only(pairs_of(upper_half(sibling_masks(self))))

    @cached_property
    def edge_count(self) -> int:
        return total_size(self.parent_masks) + total_size(sibling_masks(self)) // 2

    @cached_property
    def children(self) -> list[list[int]]:
        groups: list[list[int]] = [[] for _ in self.nodes]
        for child, mask in enumerate(self.parent_masks):
            for parent in members(mask):
                groups[parent].append(child)
        return groups

    @cached_property
    def order(self) -> list[int]:
        return causal_order([mask.bit_count() for mask in self.parent_masks], self.children)

    @property
    def is_dag(self) -> bool:
        return not has_lines(self) and self.is_acyclic


class PackedGraph(MaskGraph):
    """A graph with many edges, which derives everything from its bit sets."""

    @cached_property
    def children(self) -> list[list[int]]:
        return _as_lists(child_masks(self))

    @cached_property
    def parents(self) -> list[list[int]]:
        return _as_lists(self.parent_masks)

    @cached_property
    def siblings(self) -> list[list[int]]:
        # Later nodes come first, as in any graph. The order decides between equally short paths.
        masks = sibling_masks(self)
        later = upper_half(masks)
        earlier = [mask ^ half for mask, half in zip(masks, later)]
        lists = _as_lists(later)
        for group, rest in zip(lists, _as_lists(earlier)):
            group += rest
        return lists

    @cached_property
    def adjacent_masks(self) -> list[int]:
        return [a | b | c for a, b, c in zip(self.parent_masks, child_masks(self), sibling_masks(self))]

    @cached_property
    def order(self) -> list[int]:
        waiting = np.array([mask.bit_count() for mask in self.parent_masks])
        order: list[int] = np.flatnonzero(waiting == 0).tolist()
        masks = child_masks(self)
        for node in paced(order):
            children = numbers_in(masks[node])
            waiting[children] = left = waiting[children] - 1
            order += children[left == 0].tolist()
        return order


def from_masks(
    nodes: Sequence[str],
    parents: list[int],
    siblings: list[int] | None = None,
    *,
    weights: NDArray[np.float64] | None = None,
    named: bool = True,
    notes: Iterable[str] = (),
    hidden: Iterable[str] = (),
    declared_kind: str = "",
) -> Graph:
    """A graph from each node's parents and undirected neighbours, which are known to be valid."""
    siblings = siblings or [0] * len(nodes)
    is_large = total_size(parents) + total_size(siblings) // 2 >= MANY_EDGES
    return made(
        PackedGraph if is_large else MaskGraph,
        nodes=tuple(nodes),
        parent_masks=parents,
        sibling_masks=siblings,
        weights=weights,
        named=named,
        notes=as_notes(notes),
        hidden=in_order(hidden, nodes),
        declared_kind=declared_kind,
    )


def packed(graph: Graph) -> Graph:
    """The same graph, in the form that suits its number of edges."""
    if isinstance(graph, PackedGraph) or graph.edge_count < MANY_EDGES or graph.marks:
        return graph
    return changed(graph, PackedGraph, parent_masks=graph.parent_masks, sibling_masks=sibling_masks(graph))


def has_lines(graph: Graph) -> bool:
    return any(sibling_masks(graph)) if isinstance(graph, MaskGraph) else bool(len(graph.lines))


@kept_with_graph
def child_masks(graph: Graph) -> list[int]:
    if isinstance(graph, MaskGraph):
        return transposed(graph.parent_masks, graph.size)
    return pack(graph.arrows[:, 0], graph.arrows[:, 1], graph.size, graph.size)


@kept_with_graph
def sibling_masks(graph: Graph) -> list[int]:
    """Each node's neighbours along undirected edges."""
    size, (first, second) = graph.size, graph.lines.T
    halves = zip(pack(first, second, size, size), pack(second, first, size, size))
    return list(starmap(or_, halves)) if len(first) else [0] * size


@kept_with_graph
def spouse_masks(graph: Graph) -> list[int]:
    """Each node's neighbours along ``<->``."""
    spouses = [0] * graph.size
    for a, symbol, b in graph.marks:
        if symbol == "<->":
            spouses[a] |= 1 << b
            spouses[b] |= 1 << a
    return spouses


def differing_cells(a: Graph, b: Graph) -> int:
    """The number of cells in which the two adjacency matrices differ."""
    columns = zip(a.parent_masks, sibling_masks(a), b.parent_masks, sibling_masks(b))
    return total_size(
        (parents | lines) ^ (others | other_lines) for parents, lines, others, other_lines in columns
    )


def upper_half(masks: Iterable[int]) -> list[int]:
    """Of symmetric bit sets, each pair once: in the set of its smaller node."""
    return [mask >> node << node for node, mask in enumerate(masks)]


def _as_lists(masks: list[int]) -> list[list[int]]:
    # All lists share one object per node number, which cuts their memory to a fifth.
    numbers = np.arange(len(masks)).astype(object)
    return [numbers[numbers_in(mask)].tolist() for mask in paced(masks)]


def _read_only(pairs: Pairs) -> Pairs:
    pairs.flags.writeable = False
    return pairs
