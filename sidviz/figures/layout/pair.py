"""The layout of the few nodes that concern one pair.

The path is laid first: from left to right with causes above effects or, if that does not fit the box, folded
like a snake. The other nodes then take the best free spots, one by one.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sidviz.figures.layout.geometry import RADIUS, SHORTEST_EDGE, Array, fits, half_widths, skeleton
from sidviz.figures.layout.placing import clutter, downward, levels
from sidviz.graph import Graph
from sidviz.graph.core import Pairs

BOX = 520
"""A square of this side has labels of 12 px in the smallest panel."""

_TALL = BOX - 2 * RADIUS
_MOST_ROWS = 7
_ROW = 100
_GAP = 30
_SPOTS = 24


def pair_layout(true: Graph, estimate: Graph, path: Sequence[int]) -> Array:
    size, widths = true.size, half_widths(true.nodes)
    core = list(dict.fromkeys(path)) or [0]
    arrows, edges = downward(size, true.arrows, true.lines), skeleton(true, estimate)
    joined = set(map(frozenset, arrows.tolist()))
    # The branches start where the nodes stop following each other.
    breaks = (k + 1 for k, step in enumerate(pairwise(core)) if frozenset(step) not in joined)
    length = next(breaks, len(core))
    inside = np.zeros(size, dtype=bool)
    inside[core] = True
    points = np.zeros((size, 2))
    # Layers that leave room for the other nodes are best, if there are few enough.
    for guide in (arrows, arrows[inside[arrows].all(axis=1)]):
        level = np.array(levels(size, guide))
        if (rows := np.ptp(level[core]) + 1) > _MOST_ROWS:
            continue
        pitch = min(_ROW, _TALL // max(1, min(_MOST_ROWS - 1, max(rows - 1, level.max()))))
        points[:, 1] = level * pitch
        if _slant(core[:length], points, widths):
            _settle(core[length:], core[:length], points, widths, arrows, edges, pitch, outside=1)
            if fits(points[core], widths[core], (BOX, BOX)):
                break
    else:
        pitch = _snake(core, points, widths)
    rest = np.flatnonzero(~inside).tolist()
    _settle(rest, core, points, widths, arrows, edges, max(pitch, 70), outside=0.04)
    return points


def _slant(path: list[int], points: Array, widths: Array) -> bool:
    """Lays a path out with each step to the right, as far as the box allows. False if it does not fit."""
    for step in (110, 85, 60, 40, 20, 0):
        x, taken = -float(step), dict[float, float]()
        for node in path:
            y = points[node, 1]
            x = points[node, 0] = max(x + step, taken.get(y, -math.inf) + widths[node])
            taken[y] = x + widths[node] + _GAP
        if fits(points[path], widths[path], (BOX, BOX)):
            return True
    return False


def _snake(core: list[int], points: Array, widths: Array) -> int:
    """Lays a path in rows that run right and left in turn, as airy as fits. Returns their distance."""
    spans = dict(zip(core, (2 * widths[core]).tolist()))
    for gap in (70, 56, 44, 34, 26, 18, 10, 4, 1):
        rows, width = _wrapped(spans, gap, BOX), float(BOX)
        if (len(rows) - 1) * (2 * RADIUS + min(gap, 34)) <= _TALL:
            break
    else:
        rows = _stuffed(spans)
        if (len(rows) - 1) * (2 * RADIUS + 1) > _TALL:  # It cannot fit, so it may as well be clear.
            gap, width = 40, math.sqrt(SHORTEST_EDGE * sum(span + 40 for span in spans.values()))
            rows = _wrapped(spans, gap, width)
    pitch = min(_ROW, _TALL // max(1, len(rows) - 1)) if width == BOX else SHORTEST_EDGE
    for depth, row in enumerate(rows):
        between = (width - sum(spans[node] for node in row)) // max(1, len(row) - 1)
        if depth == len(rows) - 1:
            between = min(between, 90)
        x = np.cumsum(2 * widths[row] + between) - widths[row] - between
        points[row, 0], points[row, 1] = width - x if depth % 2 else x, depth * pitch
    return pitch


def _wrapped(spans: dict[int, float], gap: int, width: float) -> list[list[int]]:
    """The nodes in rows of at most this width, like words in lines."""
    rows: list[list[int]] = []
    used = math.inf
    for node, span in spans.items():
        if used + span > width:
            rows.append([])
            used = 0
        rows[-1].append(node)
        used += span + gap
    return rows


def _stuffed(spans: dict[int, float]) -> list[list[int]]:
    """Lays a path out of order, as a last resort: the widest nodes first, in the first row with room."""
    rows: list[list[int]] = [[] for _ in spans]
    used = [0.0] * len(spans)
    for node in sorted(spans, key=lambda node: -spans[node]):
        row = next(k for k, taken in enumerate(used) if taken + spans[node] <= BOX)
        rows[row].append(node)
        used[row] += spans[node] + 1
    return [row for row in rows if row]


def _settle(
    waiting: list[int],
    fixed: list[int],
    points: Array,
    widths: Array,
    arrows: Pairs,
    edges: Pairs,
    pitch: int,
    outside: float,
) -> None:
    """Add nodes, the best connected first. Each unit by which one outgrows the box costs ``outside``."""
    if not waiting:
        return
    size = len(points)
    joined, below = np.zeros((size, size), dtype=bool), np.zeros((size, size))
    joined[edges[:, 0], edges[:, 1]] = joined[edges[:, 1], edges[:, 0]] = True
    below[arrows[:, 1], arrows[:, 0]], below[arrows[:, 0], arrows[:, 1]] = 1, -1
    placed = np.zeros(size, dtype=bool)
    placed[fixed] = True
    ties, waiting = joined[fixed].sum(axis=0), list(waiting)
    left, right = (points[fixed, 0] - widths[fixed]).min(), (points[fixed, 0] + widths[fixed]).max()
    top, bottom = points[fixed, 1].min(), points[fixed, 1].max()
    while waiting:
        node = waiting.pop(int(ties[waiting].argmax()))
        width, others = widths[node], placed.nonzero()[0]
        neighbours = (joined[node] & placed).nonzero()[0]
        x = np.arange(left - width - 90, right + width + 91, 30)
        y = np.arange(top - pitch, bottom + pitch + 1, pitch)
        # A cheap cost for every spot, by row and column, picks the few that are worth a closer look.
        wide = np.maximum(np.maximum(right, x + width) - np.minimum(left, x - width) - BOX, 0)
        tall = np.maximum(np.maximum(bottom, y) - np.minimum(top, y) - _TALL, 0)
        across, down = x - points[neighbours, :1], y - points[neighbours, 1:]
        lengths = np.hypot(across[:, None], down[:, :, None])
        cramped = (down == 0)[:, :, None] & (lengths < (widths[neighbours] + width + 55)[:, None, None])
        sides = below[node, neighbours]
        against_arrows = 2 * np.abs(sides) @ (sides[:, None] * down <= 0)
        by_row = outside * tall + np.abs(y - (top + bottom) / 2) / 900 + against_arrows
        by_column = outside * wide + np.abs(x - (left + right) / 2) / 900
        cost = by_row[:, None] + by_column + (lengths / 200 + 3 * cramped).sum(axis=0)
        level = np.abs(y[:, None] - points[others, 1]) < 2 * RADIUS + 12
        cost[level @ (np.abs(x - points[others, :1]) < widths[others, None] + width + _GAP)] = np.inf
        kept = cost.argsort(axis=None, kind="stable")[:_SPOTS]
        spots = np.array([x[kept % len(x)], y[kept // len(x)]]).T
        drawn = edges[placed[edges].all(axis=1)]
        crossed, hits = clutter(spots, width, neighbours, others, drawn, points, widths)
        x, y = points[node] = spots[(cost.take(kept) + 0.8 * crossed.sum(axis=(1, 2)) + 3 * hits).argmin()]
        left, right, top, bottom = min(left, x - width), max(right, x + width), min(top, y), max(bottom, y)
        placed[node] = True
        ties += joined[node]
