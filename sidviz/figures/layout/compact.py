"""The layout of a few nodes, not all connected, inside a box in which their labels can be read.

Nodes start in rows, in the order of a walk, and then each moves to the spot that clutters least.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sidviz.figures.layout.geometry import RADIUS, Array, Box, crosses, half_widths, nearness, skeleton
from sidviz.graph import Graph
from sidviz.graph.core import Pairs

_ROW = 92
_GAP = 24
_ROOM = 74  # Beside each node, for its edges.
_SPOTS = 9  # In a row.
_SWEEPS = 4


def has_room(names: Sequence[str], box: Box) -> bool:
    """Whether nodes with these names fit the box, with space for their edges."""
    return len(names) < 3 or (2 * half_widths(names) + _ROOM).sum() <= 0.9 * box[0] * _rows(box)


def compact_layout(true: Graph, estimate: Graph, box: Box) -> Array:
    """Positions within a box. If that lacks room, the drawing outgrows it downwards."""
    widths, edges = half_widths(true.nodes), skeleton(true, estimate)
    pitch = (box[1] - 2 * RADIUS) // max(1, _rows(box) - 1)
    points = _in_rows(_walk(true.size, edges), widths, box[0], pitch)
    rows = np.arange(max(_rows(box), points[:, 1].max() // pitch + 1)) * pitch
    for _ in range(_SWEEPS):
        before = points.copy()
        for node in range(true.size):
            xs = np.linspace(widths[node], box[0] - widths[node], _SPOTS)
            spots = np.stack(np.meshgrid(xs, rows), axis=-1).reshape(-1, 2)
            moves = np.repeat(points[None], len(spots) + true.size, axis=0)
            moves[true.size :, node] = spots
            swaps = np.arange(true.size)
            moves[swaps, node], moves[swaps, swaps] = points, points[node]
            moves[..., 0] = moves[..., 0].clip(widths, np.maximum(widths, box[0] - widths))
            moves = moves[_are_apart(moves, widths)]
            points = moves[_clutter(moves, widths, edges, true.arrows).argmin()]
        if (points == before).all():
            break
    return points


def _rows(box: Box) -> int:
    return 1 + (box[1] - 2 * RADIUS) // _ROW


def _walk(size: int, edges: Pairs) -> list[int]:
    """The nodes in the order of a depth-first walk."""
    seen: dict[int, None] = {}
    stack = list(range(size))[::-1]
    while stack:
        if (node := stack.pop()) not in seen:
            seen[node] = None
            stack += (edges[(edges == node).any(axis=1)].sum(axis=1) - node).tolist()
    return list(seen)


def _in_rows(order: list[int], widths: Array, width: int, pitch: int) -> Array:
    points, x, row = np.zeros((len(order), 2)), 0.0, 0
    for node in order:
        if x and x + 2 * widths[node] > width:
            x, row = 0, row + 1
        points[node] = width - x - widths[node] if row % 2 else x + widths[node], row * pitch
        x += 2 * widths[node] + _GAP + 1
    return points


def _are_apart(drawings: Array, widths: Array) -> NDArray[np.bool_]:
    across, down = (np.abs(each[:, None] - each[:, :, None]) for each in np.moveaxis(drawings, -1, 0))
    return ((down == 0) & (across < widths + widths[:, None] + _GAP)).sum(axis=(1, 2)) == len(widths)


def _clutter(drawings: Array, widths: Array, edges: Pairs, arrows: Pairs) -> Array:
    """For each drawing, the price of edges that are long or cramped, run into nodes, cross or point up."""
    starts, stops = drawings[:, edges[:, 0]], drawings[:, edges[:, 1]]
    across, down = np.moveaxis(np.abs(stops - starts), -1, 0)
    cramped = (down == 0) & (across < widths[edges].sum(axis=1) + 70)
    hits = nearness(starts[:, :, None], stops[:, :, None], drawings[:, None], widths) < 1
    crossed = crosses(starts[:, :, None], stops[:, :, None], starts[:, None], stops[:, None])
    upwards = drawings[:, arrows[:, 0], 1] > drawings[:, arrows[:, 1], 1]
    spread = np.abs(drawings - drawings.mean(axis=1, keepdims=True)).sum(axis=(1, 2))
    by_edge = np.hypot(across, down) / 200 + 4 * cramped + 4 * hits.sum(axis=2) + 0.7 * crossed.sum(axis=2)
    return by_edge.sum(axis=1) + 0.3 * upwards.sum(axis=1) + spread / 3000
