"""Changed copies of a graph."""

from collections.abc import Sequence
from itertools import count
from typing import Literal

import numpy as np

from sidviz.graph.bits import renumbered
from sidviz.graph.core import Graph, Pairs, check_names
from sidviz.graph.packed import PackedGraph, from_masks, sibling_masks
from sidviz.graph.phrases import Note

Mark = Literal["->", "<-", "--", ""]
"""What joins two nodes, read from the first to the second."""


def edge_marks(graph: Graph) -> dict[tuple[int, int], Mark]:
    """Every edge, keyed by (smaller, larger) node number."""
    marks: dict[tuple[int, int], Mark] = dict.fromkeys(map(tuple, graph.lines.tolist()), "--")
    for a, b in graph.arrows.tolist():
        marks[min(a, b), max(a, b)] = "->" if a < b else "<-"
    return marks


def with_edge(graph: Graph, a: int, b: int, mark: Mark) -> Graph:
    """The graph with ``mark`` between two different nodes. A new arrow has no weight, so it ends weights."""

    def others(edges: Pairs) -> np.ndarray:
        return ~((edges == (a, b)).all(axis=1) | (edges == (b, a)).all(axis=1))

    kept = others(graph.arrows)
    arrows, lines = graph.arrows[kept], graph.lines[others(graph.lines)]
    weights = None if graph.weights is None else graph.weights[kept]
    if mark == "--":
        lines = np.vstack([lines, (a, b)])
    elif mark:
        arrows, weights = np.vstack([arrows, (a, b) if mark == "->" else (b, a)]), None
    return Graph.build(graph.nodes, arrows, lines, weights=weights, named=graph.named)


def with_nodes(graph: Graph, nodes: Sequence[str]) -> Graph:
    """The graph on exactly these nodes, in this order. New ones are isolated."""
    if tuple(nodes) == graph.nodes:
        return graph
    check_names(nodes)
    if isinstance(graph, PackedGraph) and graph.weights is None:
        fresh = count(graph.size)
        old = [graph.index[name] if name in graph.index else next(fresh) for name in nodes]
        parents, siblings = (
            renumbered(masks + [0] * len(nodes), old) for masks in (graph.parent_masks, sibling_masks(graph))
        )
        return from_masks(nodes, parents, siblings, notes=graph.notes)
    place = {name: number for number, name in enumerate(nodes)}
    moved = np.array([place.get(name, -1) for name in graph.nodes], dtype=np.intp)
    arrows, lines = moved[graph.arrows], moved[graph.lines]
    kept = (arrows >= 0).all(axis=1)
    weights = None if graph.weights is None else graph.weights[kept]
    return Graph.build(
        nodes, arrows[kept], lines[(lines >= 0).all(axis=1)], weights=weights, notes=graph.notes
    )


def renamed(graph: Graph, nodes: Sequence[str]) -> Graph:
    """The same edges under new names, given by position. Its notes use the new names too."""
    check_names(nodes)
    new = dict(zip(graph.nodes, nodes))
    notes = [note.renamed(new) if isinstance(note, Note) else note for note in graph.notes]
    if isinstance(graph, PackedGraph):
        return from_masks(nodes, graph.parent_masks, sibling_masks(graph), weights=graph.weights, notes=notes)
    return Graph.build(nodes, graph.arrows, graph.lines, weights=graph.weights, notes=notes)
