"""Where nodes go, and how far an edge must bend to miss the nodes in its way."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.equivalence import extension

Point = tuple[float, float]
Array = NDArray[np.float64]

MAX_DRAWN_NODES = 150
MAX_DRAWN_EDGES = 1200
RADIUS = 21
LABEL_LIMIT = 24

_CLEARANCE = 7
_SHORTEST_EDGE = 84  # Room for an arrowhead and a mark.
_BENDS = np.array([sign * step / 25 for step in range(1, 17) for sign in (1, -1)])


def drawable(*graphs: Graph) -> bool:
    return all(graph.size <= MAX_DRAWN_NODES and graph.edge_count <= MAX_DRAWN_EDGES for graph in graphs)


def label(name: str) -> str:
    return name if len(name) <= LABEL_LIMIT else name[: LABEL_LIMIT - 1] + "…"


def half_width(name: str) -> float:
    return max(RADIUS, 10 + sum(9 if ord(letter) > 0x2E7F else 5 for letter in label(name)))


def skeleton(*graphs: Graph) -> NDArray[np.intp]:
    """The pairs, smaller node first, that any of the graphs joins."""
    return np.unique(np.sort(np.concatenate([graph.cells for graph in graphs])), axis=0)


def layered(true: Graph, estimate: Graph) -> list[Point]:
    """Causes above their effects, by the truth. The edges of both graphs decide the rest."""
    size = true.size
    across = max(3, math.ceil(1.15 * math.sqrt(size)))
    if not drawable(true, estimate) or not size:
        return [(100.0 * (node % across), 80.0 * (node // across)) for node in range(size)]
    rows = _rows(true if true.edge_count else estimate, across)
    edges = skeleton(true, estimate)
    widths = np.array([half_width(name) for name in true.nodes])
    down = max(72.0 if len(rows) < 8 else 58.0, min(120.0, 330 / max(1, len(rows) - 1)))
    widest = max(map(len, rows))
    gap = max(2 * widths.max() + 36, min(125.0, 330 / max(1, widest - 1)), 1.2 * down * len(rows) / across)
    down = max(down, min(120.0, 0.8 * gap * (widest - 1) / max(1, len(rows) - 1)))  # Fill a square panel.
    slots = gap / 2 * np.arange(-max(widest, across) + 1, max(widest, across))
    points = np.zeros((size, 2))
    for depth, row in enumerate(rows):
        points[row, 1] = depth * down
    _order_by_barycentre(rows, edges, points, gap)
    if len(edges) <= 400:
        _shift(rows, edges, points, widths, slots, gap)
    return [(round(x), round(y)) for x, y in points.tolist()]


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


def _order_by_barycentre(rows: list[list[int]], edges: NDArray[np.intp], points: Array, gap: float) -> None:
    joined = np.eye(len(points)) * 0.01
    joined[edges[:, 0], edges[:, 1]] = joined[edges[:, 1], edges[:, 0]] = 1
    for row in [*rows, *reversed(rows)] * 3:
        row.sort(key=lambda node: joined[node] @ points[:, 0] / joined[node].sum())
        points[row, 0] = gap * (np.arange(len(row)) - (len(row) - 1) / 2)


def _shift(
    rows: list[list[int]], edges: NDArray[np.intp], points: Array, widths: Array, slots: Array, gap: float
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
            hits = ((_nearness(spots, ends, points, widths) < 1) & bystander).sum(axis=(1, 2))
            hits += (_nearness(starts, stops, spots[:, 0], widths[node]) < 1).sum(axis=1)
            crossings = (
                (_side(spots, ends, starts) * _side(spots, ends, stops) < 0)
                & (_side(starts, stops, spots) * _side(starts, stops, ends) < 0)
            ).sum(axis=(1, 2))
            lengths = np.linalg.norm(spots - ends, axis=-1)
            cramped = (lengths < _SHORTEST_EDGE).sum(axis=(1, 2))
            cost = (
                4 * hits
                + 5 * cramped
                + crossings
                + (0.6 * lengths.sum(axis=(1, 2)) + 0.02 * np.abs(free)) / gap
            )
            points[node, 0] = free[cost.argmin()]


def _side(a: Array, b: Array, point: Array) -> Array:
    along, to = b - a, point - a
    return along[..., 0] * to[..., 1] - along[..., 1] * to[..., 0]


def _nearness(a: Array, b: Array, centre: Array, width: Array | float) -> Array:
    """The squared distance from a segment to a node: below 1 is too near. Arguments broadcast."""
    across, down = width + _CLEARANCE, RADIUS + _CLEARANCE
    x, y = (b[..., 0] - a[..., 0]) / across, (b[..., 1] - a[..., 1]) / down
    u, v = (centre[..., 0] - a[..., 0]) / across, (centre[..., 1] - a[..., 1]) / down
    share = ((x * u + y * v) / (x * x + y * y + 1e-9)).clip(0, 1)
    return (u - share * x) ** 2 + (v - share * y) ** 2


def curve(a: Array, b: Array, bend: Array | float, steps: int) -> Array:
    """Points along edges, on the quadratic curve that vis-network draws for a given roundness."""
    start, end = a[..., 0] + 1j * a[..., 1], b[..., 0] + 1j * b[..., 1]
    via = start + (end - start) * np.exp(-0.5j * math.pi * bend) * (0.5 + np.abs(bend) / 2)
    t = np.linspace(0, 1, steps + 1).reshape(-1, *[1] * via.ndim)
    points = (1 - t) ** 2 * start + 2 * t * (1 - t) * via + t**2 * end
    return np.stack([points.real, points.imag], axis=-1)


def bends(
    names: Sequence[str], positions: Sequence[Point], edges: NDArray[np.intp]
) -> dict[tuple[int, int], float]:
    """For each edge, the gentlest bend that clears every node, or else the one that comes least near."""
    points = np.array(positions, dtype=float).reshape(-1, 2)
    widths = np.array([half_width(name) for name in names])
    chosen, least = np.zeros(len(edges)), np.full(len(edges), np.inf)
    bystander = (edges[:, :, None] != np.arange(len(names))).all(axis=1)
    crowded = len(edges) * len(names) > 12_000
    for tried in (np.zeros(1), *([_BENDS[[2, 3, 8, 9]]] if crowded else np.split(_BENDS, [8, 18]))):
        if not len(left := np.flatnonzero(least)):
            break
        # Axes: step along the edge, bend, edge, node.
        ends = points[edges[left, 0]], points[edges[left, 1]]
        route = curve(*ends, tried[:, None], 7 if tried.any() else 1)[:, :, :, None]
        depth = (1 - _nearness(route[:-1], route[1:], points, widths).min(axis=0)).clip(0)
        overlap = (depth**2 * bystander[left]).sum(axis=2) * (1 + 4 * np.abs(tried[:, None]))
        better = overlap.min(axis=0) < least[left]
        chosen[left[better]] = tried[overlap.argmin(axis=0)[better]]
        least[left[better]] = overlap.min(axis=0)[better]
    return {(a, b): bend for (a, b), bend in zip(edges.tolist(), chosen.tolist())}
