"""The part of a large graph that is worth drawing: as much of it as stays legible, and what was left out."""

from collections.abc import Iterable, Sequence
from itertools import chain, islice, zip_longest
from operator import or_
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.diagnosis.choices import Choice
from sidviz.figures.layout import MAX_DRAWN_NODES, around, within
from sidviz.figures.layout.compact import has_room
from sidviz.figures.layout.geometry import Box, Point, skeleton
from sidviz.figures.marks import Spotlight
from sidviz.figures.scene import outlines
from sidviz.graph import Graph
from sidviz.graph.bits import mask_of, members, total_size
from sidviz.graph.edit import with_nodes
from sidviz.graph.packed import sibling_masks
from sidviz.graph.phrases import counted
from sidviz.metrics.claims.base import View
from sidviz.metrics.result import Result

# In these, labels have 12 px on the board at 1366x768. The extensions also keep that on a phone.
MISTAKES_BOX: Box = (680, 510)
EXTENSIONS_BOX: Box = (550, 420)
_MOST_NODES, _MOST_EDGES = 20, 32
_NEIGHBOURS = 2  # Of each node.


class Cutout(NamedTuple):
    """Some nodes with their positions, and a remark on what is left out."""

    names: tuple[str, ...]
    positions: tuple[Point, ...]
    remark: str = ""

    def caption(self, result: Result, further: int = 0) -> str:
        shown, size = len(self.names) + further, result.true.size
        return ", ".join(filter(None, [f"{shown} of {size:,} nodes" if shown < size else "", self.remark]))


def boxed(result: Result, names: tuple[str, ...], box: Box) -> Cutout | None:
    """A cutout of all of these nodes, if the box has room for them."""
    graphs = outlines(result, names)
    return Cutout(names, tuple(within(*graphs, box))) if _fits(names, len(skeleton(*graphs)), box) else None


def around_subject(result: Result, spotlight: Spotlight) -> Cutout:
    """A cutout of the nodes that concern the selected pair, node or edge."""
    names = spotlight.concerned[:MAX_DRAWN_NODES]
    positions = around(*outlines(result, names), range(min(len(names), len(spotlight.essential))))
    is_cut = len(names) < len(spotlight.essential)
    return Cutout(names, tuple(positions), "the start of a path too long for this view" if is_cut else "")


def around_mistakes(
    result: Result, view: View, box: Box = MISTAKES_BOX, *, as_heatmap: bool = False
) -> Cutout:
    """A cutout of the wrong edges, from the node with most wrong effects down.

    Room that is left goes to their neighbours, or with ``as_heatmap`` to the other nodes of wrong pairs.
    """
    differs = _coded(result.reference) != _coded(result.estimate)
    differs |= differs.T
    wrong = differs if result.sid_lower is None else result.wrong_in(view)
    costs = wrong.sum(axis=1)
    worst = (node for node in np.argsort(-costs, kind="stable").tolist() if differs[node].any())
    groups = ([node, *np.flatnonzero(differs[node]).tolist()] for node in worst)
    adjacent = list(map(or_, result.reference.adjacent_masks, result.estimate.adjacent_masks))
    further = None
    if as_heatmap and result.sid_lower is not None:
        pairs = wrong.sum(axis=0) + costs
        further = [node for node in np.argsort(-pairs, kind="stable").tolist() if pairs[node]]
    nodes = _chosen(result.nodes, groups, adjacent, box, further)
    drawn, names = int(differs[np.ix_(nodes, nodes)].sum()) // 2, result.true.names(nodes)
    remark = f"with {drawn:,} of {counted(result.shd, 'mistake')}: those at the worst nodes"
    return Cutout(names, tuple(within(*outlines(result, names), box)), remark if drawn < result.shd else "")


def around_choices(result: Result, choices: Sequence[Choice]) -> Cutout:
    """A cutout of the edges of these choices, in this order. Without any, of the undirected ones."""
    siblings, best = sibling_masks(result.estimate), result.dag("best")
    groups = [list(choice.nodes) for choice in choices]
    lines = ([node, *members(mask)] for node, mask in enumerate(siblings) if mask)
    names = best.names(_chosen(result.nodes, groups or lines, best.adjacent_masks, EXTENSIONS_BOX))
    edges = [edge for choice in choices for edge in choice.edges]
    drawn = sum(a in names and b in names for a, b in edges)
    remark = f"with {drawn} of the {len(edges):,} edges that differ" if drawn < len(edges) else ""
    part = with_nodes(best, names)
    return Cutout(names, tuple(within(part, part, EXTENSIONS_BOX)), remark)


def _fits(names: Sequence[str], edges: int, box: Box) -> bool:
    return len(names) <= _MOST_NODES and edges <= _MOST_EDGES and has_room(names, box)


def _chosen(
    names: Sequence[str],
    groups: Iterable[list[int]],
    adjacent: list[int],
    box: Box,
    further: list[int] | None = None,
) -> list[int]:
    """The groups' nodes while there is room, then the ``further`` ones or else their neighbours.

    Each group starts with an edge.
    """
    nodes: dict[int, None] = {}

    def add(*new: int) -> bool:
        wanted = nodes | dict.fromkeys(new)
        inside = mask_of(wanted)
        edges = total_size(adjacent[node] & inside for node in wanted) // 2
        fits = _fits([names[node] for node in wanted], edges, box)
        nodes.update(wanted if fits else {})
        return fits

    if all(add(*group[:2]) and all(map(add, group)) for group in groups):
        neighbours = [
            islice((k for k in members(adjacent[node]) if k not in nodes), _NEIGHBOURS) for node in nodes
        ]
        for node in chain.from_iterable(zip_longest(*neighbours)) if further is None else further:
            if node is not None and not add(node):
                break
    return list(nodes)


def _coded(graph: Graph) -> NDArray[np.uint8]:
    """A matrix in which two graphs differ wherever their edges do."""
    matrix = np.zeros((graph.size, graph.size), dtype=np.uint8)
    matrix[graph.cells[:, 0], graph.cells[:, 1]] = 1
    for a, symbol, b in graph.marks:
        matrix[a, b] |= {"<->": 2, "o->": 4, "o-o": 8, "o--": 16}[symbol]
    return matrix
