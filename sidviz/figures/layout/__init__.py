"""Where nodes go: in the whole view at every size, in the view of one pair, and in a box."""

from collections.abc import Sequence

import numpy as np

from sidviz.figures.layout.compact import compact_layout
from sidviz.figures.layout.fitting import fitted, height_of_panel, stretched
from sidviz.figures.layout.geometry import Array, Box, Point, fits, half_widths, skeleton
from sidviz.figures.layout.large import large_layout
from sidviz.figures.layout.pair import pair_layout
from sidviz.figures.layout.small import small_layout
from sidviz.graph import Graph

MAX_DRAWN_NODES = 150
MAX_DRAWN_EDGES = 1200

_SMALL = 15
_LEGIBLE_HEIGHT = 640  # Labels then have about 12 px on the board at 1366x768.


def drawable(*graphs: Graph) -> bool:
    return all(graph.size <= MAX_DRAWN_NODES and graph.edge_count <= MAX_DRAWN_EDGES for graph in graphs)


def layered(true: Graph, estimate: Graph, shape: float | None = None) -> list[Point]:
    """Positions with causes above their effects in the truth, unless a long drawing is folded.

    ``shape`` is the panel's width over its height. A small graph is stretched or turned to fill it.
    """
    if not true.size:
        return []
    if true.size <= _SMALL:
        points = small_layout(true, estimate)
        return _rounded(fitted(true.nodes, points, skeleton(true, estimate), shape) if shape else points)
    return _rounded(large_layout(true, estimate, careful=drawable(true, estimate)))


def as_drawn(true: Graph, estimate: Graph, given: Sequence[Point], shape: float) -> list[Point] | None:
    """An author's own positions at the board's scale. None if our layout would be much easier to read."""
    if not drawable(true, estimate):
        return None
    points = stretched(true.nodes, np.array(given), skeleton(true, estimate), shape, 280 / max(1.0, shape))
    if points is None:
        return None
    if (height := height_of_panel(true.nodes, points, shape)) > _LEGIBLE_HEIGHT:
        ours = np.array(layered(true, estimate, shape))
        if height > 1.5 * height_of_panel(true.nodes, ours, shape):
            return None
    return _rounded(points)


def around(true: Graph, estimate: Graph, path: Sequence[int]) -> list[Point]:
    """Positions for graphs that are cut down to what concerns one pair, or one node.

    ``path`` has the nodes of the path in order, then those of its branches. They are kept within a square
    of 520 units if they can be, and the other nodes near them.
    """
    return _rounded(pair_layout(true, estimate, path)) if true.size else []


def within(true: Graph, estimate: Graph, box: Box) -> list[Point]:
    """Positions for a few nodes that need not be connected."""
    return _rounded(compact_layout(true, estimate, box)) if true.size else []


def is_within(names: Sequence[str], positions: Sequence[Point], box: Box) -> bool:
    return not names or fits(np.array(positions), half_widths(names), box)


def _rounded(points: Array) -> list[Point]:
    return [(round(x), round(y)) for x, y in points.tolist()]


def outline(graph: Graph) -> Graph:
    """The graph with only arrows and lines: ``o->`` counts as an arrow, and other marked edges as lines."""
    if not graph.marked:
        return graph
    arrows = set(map(tuple, graph.arrows.tolist()))
    arrows |= {(a, b) for a, symbol, b in graph.marks if symbol == "o->"}
    lines = [(a, b) for a, _, b in graph.marks if (a, b) not in arrows and (b, a) not in arrows]
    return Graph.build(graph.nodes, sorted(arrows), [*graph.lines.tolist(), *lines])
