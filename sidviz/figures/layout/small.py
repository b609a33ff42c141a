"""The layout of a lesson: a few nodes, in narrow rows that fill a square panel."""

import math
from collections.abc import Sequence

import numpy as np

from sidviz.figures.layout.geometry import SHORTEST_EDGE, Array, crosses, half_widths, nearness, skeleton
from sidviz.graph import Graph
from sidviz.graph.classes.equivalence import extension
from sidviz.graph.core import Pairs


def small_layout(true: Graph, estimate: Graph) -> Array:
    size = true.size
    across = max(3, math.ceil(1.15 * math.sqrt(size)))
    rows = _rows(true if true.edge_count else estimate, across)
    edges = skeleton(true, estimate)
    widths = half_widths(true.nodes)
    down = max(72.0 if len(rows) < 8 else 58.0, min(120.0, 330 / max(1, len(rows) - 1)))
    widest = max(map(len, rows))
    gap = max(2 * widths.max() + 36, min(125.0, 330 / max(1, widest - 1)), 1.2 * down * len(rows) / across)
    down = max(down, min(120.0, 0.8 * gap * (widest - 1) / max(1, len(rows) - 1)))  # Fill a square panel.
    slots = gap / 2 * np.arange(-max(widest, across) + 1, max(widest, across))
    points = np.zeros((size, 2))
    for depth, row in enumerate(rows):
        points[row, 1] = depth * down
    _order_by_barycentre(rows, edges, points, gap)
    _shift(rows, edges, points, widths, slots, gap)
    return points


def _rows(graph: Graph, across: int) -> list[list[int]]:
    """Longest-path layers of limited width."""
    graph = (extension(graph) if len(graph.lines) else None) or graph
    order = graph.order + sorted(set(range(graph.size)).difference(graph.order))
    around = [graph.parents[node] + graph.children[node] + graph.siblings[node] for node in range(graph.size)]
    rows: list[list[int]] = [[] for _ in range(graph.size + 1)]
    depth: dict[int, int] = {}

    def place(node: int, choices: Sequence[int]) -> None:
        depth[node] = next(k for k in choices if len(rows[k]) < across)
        rows[depth[node]].append(node)

    for node in filter(around.__getitem__, order):
        place(node, range(1 + max((depth[n] for n in around[node] if n in depth), default=-1), len(rows)))
    for node in list(depth):  # A source sits just above its first child.
        if (first := min(depth[other] for other in around[node])) > depth[node]:
            rows[depth[node]].remove(node)
            place(node, range(first - 1, -1, -1))
    for node in order:
        if not around[node]:
            used = sorted((k for k, row in enumerate(rows) if row), key=lambda k: len(rows[k]))
            place(node, [*used, *range(len(rows))])
    return [row for row in rows if row]


def _order_by_barycentre(rows: list[list[int]], edges: Pairs, points: Array, gap: float) -> None:
    joined = np.eye(len(points)) * 0.01
    joined[edges[:, 0], edges[:, 1]] = joined[edges[:, 1], edges[:, 0]] = 1
    for row in [*rows, *reversed(rows)] * 3:
        row.sort(key=lambda node: joined[node] @ points[:, 0] / joined[node].sum())
        points[row, 0] = gap * (np.arange(len(row)) - (len(row) - 1) / 2)


def _shift(
    rows: list[list[int]], edges: Pairs, points: Array, widths: Array, slots: Array, gap: float
) -> None:
    """Move each node along its row to where edges hit the fewest nodes, cross least and stay short."""
    for row in rows * 3:
        for node in row:
            taken = points[[other for other in row if other != node], 0]
            free = slots[(np.abs(slots[:, None] - taken) > 0.99 * gap).all(axis=1)]
            spots = np.stack([free, np.full(len(free), points[node, 1])], axis=1)[:, None, None]
            own = (edges == node).any(axis=1)
            others = edges[own].sum(axis=1) - node
            ends = points[others][:, None]
            starts, stops = points[edges[~own, 0]], points[edges[~own, 1]]
            bystander = (np.arange(len(points)) != others[:, None]) & (np.arange(len(points)) != node)
            hits = ((nearness(spots, ends, points, widths) < 1) & bystander).sum(axis=(1, 2))
            hits += (nearness(starts, stops, spots[:, 0], widths[node]) < 1).sum(axis=1)
            crossings = crosses(spots, ends, starts, stops).sum(axis=(1, 2))
            lengths = np.linalg.norm(spots - ends, axis=-1)
            cramped = (lengths < SHORTEST_EDGE).sum(axis=(1, 2))
            sprawl = (0.6 * lengths.sum(axis=(1, 2)) + 0.02 * np.abs(free)) / gap
            cost = 4 * hits + 5 * cramped + crossings + sprawl
            points[node, 0] = free[cost.argmin()]
