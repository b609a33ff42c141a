"""The shapes of nodes and edges, and how far an edge must bend to miss the nodes in its way."""

import math
import unicodedata
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.core import Pairs

Point = tuple[float, float]
Array = NDArray[np.float64]
Box = tuple[int, int]
"""Width and height."""

RADIUS = 21
LABEL_LIMIT = 24
SHORTEST_EDGE = 84  # Room for an arrowhead and a mark.

_KEPT = 9  # Letters at the start of a name that is cut in the middle.
_CLEARANCE = 7
_BENDS = np.array([sign * step / 25 for step in range(1, 17) for sign in (1, -1)])
_ROUNDS = np.split(_BENDS, [8, 18])
_CROWDED_ROUNDS = [_BENDS[[2, 3, 8, 9]]]
_LETTERS_OF_WIDTH = {0.24: "ijl'|", 0.29: "Ift .,:;!/[]", 0.34: "r-()", 0.84: "mwM%", 1.0: "W@…"}
_EMS = {letter: width for width, letters in _LETTERS_OF_WIDTH.items() for letter in letters}


def label(name: str) -> str:
    return name if len(name) <= LABEL_LIMIT else name[: LABEL_LIMIT - 1] + "…"


def labels(names: Sequence[str]) -> list[str]:
    """A label for each name. Long names that start alike are cut in the middle, to show where they differ."""
    alike: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        alike.setdefault(label(name), []).append(name)
    own: dict[str, str] = {}
    for group in (group for group in alike.values() if len(group) > 1):
        shared = sum(1 for _ in takewhile(lambda letters: len(set(letters)) == 1, zip(*group)))
        start = min(shared - 3, max(map(len, group)) - (LABEL_LIMIT - _KEPT - 1))
        own |= {name: label(f"{name[:_KEPT]}…{name[start:]}") for name in group}
    cut = [own.get(name) or label(name) for name in names]
    counts = Counter(dict(zip(names, cut)).values())
    return [
        text if counts[text] == 1 else f"{text[: LABEL_LIMIT - 7]}… #{number}"
        for number, text in enumerate(cut, 1)
    ]


@lru_cache(maxsize=4096)
def half_width(name: str) -> float:
    """Half the width of a node.

    Roomy for a label of 17 px, and just enough for the 21 px that it has when zoomed out.
    """
    return max(RADIUS, round(6 + 10 * sum(map(_ems, label(name)))))


def _ems(letter: str) -> float:
    """About the letter's width in Helvetica, which is wider than Source Sans."""
    if letter in _EMS:
        return _EMS[letter]
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return 0.71 if letter.isupper() else 0.56


def half_widths(names: Sequence[str]) -> Array:
    return np.array([half_width(name) for name in names], dtype=float)


def extent(points: Array, widths: Array) -> tuple[float, float]:
    """The width and the height of a drawing, to the rims of its nodes."""
    x, y = points.T
    return float((x + widths).max() - (x - widths).min()), float(np.ptp(y) + 2 * RADIUS)


def fits(points: Array, widths: Array, box: Box) -> bool:
    width, height = extent(points, widths)
    return width <= box[0] and height <= box[1]


def skeleton(*graphs: Graph) -> Pairs:
    """The pairs, smaller node first, that any of the graphs joins."""
    pairs = np.sort(np.concatenate([graph.cells for graph in graphs]))
    size = max(1, *(graph.size for graph in graphs))
    return np.stack(np.divmod(np.unique(pairs[:, 0] * size + pairs[:, 1]), size), axis=1)


def crosses(a: Array, b: Array, c: Array, d: Array) -> NDArray[np.bool_]:
    """Whether the segment from a to b crosses the one from c to d. Arguments broadcast."""
    x, y = b[..., 0] - a[..., 0], b[..., 1] - a[..., 1]
    u, v = d[..., 0] - c[..., 0], d[..., 1] - c[..., 1]
    across, down = c[..., 0] - a[..., 0], c[..., 1] - a[..., 1]
    turn, first, second = x * v - y * u, x * down - y * across, u * down - v * across
    return (first * (first + turn) < 0) & (second * (second + turn) < 0)


def nearness(a: Array, b: Array, centre: Array, width: Array | float) -> Array:
    """The squared distance from a segment to a node: below 1 is too near. Arguments broadcast."""
    across, down = width + _CLEARANCE, RADIUS + _CLEARANCE
    x, y = (b[..., 0] - a[..., 0]) / across, (b[..., 1] - a[..., 1]) / down
    u, v = (centre[..., 0] - a[..., 0]) / across, (centre[..., 1] - a[..., 1]) / down
    share = np.minimum(np.maximum((x * u + y * v) / (x * x + y * y + 1e-9), 0), 1)
    return (u - share * x) ** 2 + (v - share * y) ** 2


def curve(a: Array, b: Array, bend: Array | float, steps: int) -> Array:
    """Points along edges, on the quadratic curve that vis-network draws for a given roundness."""
    start, end = a[..., 0] + 1j * a[..., 1], b[..., 0] + 1j * b[..., 1]
    via = start + (end - start) * np.exp(-0.5j * math.pi * bend) * (0.5 + np.abs(bend) / 2)
    t = np.linspace(0, 1, steps + 1).reshape(-1, *[1] * via.ndim)
    points = (1 - t) ** 2 * start + 2 * t * (1 - t) * via + t**2 * end
    return np.stack([points.real, points.imag], axis=-1)


def bends(names: Sequence[str], positions: Sequence[Point], edges: Pairs) -> dict[tuple[int, int], float]:
    """For each edge, the gentlest bend that clears every node, or else the one that comes least near."""
    points, widths = np.array(positions, dtype=float).reshape(-1, 2), half_widths(names)
    starts, stops = points[edges[:, 0]], points[edges[:, 1]]
    aside = _aside(starts, stops, points, widths)
    aside[np.arange(len(edges))[:, None], edges] = np.inf
    edge, node = np.nonzero(aside < 0)
    depth = np.maximum(1 - nearness(starts[edge], stops[edge], points[node], widths[node]), 0)
    chosen, least = np.zeros(len(edges)), np.bincount(edge, depth**2, len(edges))
    for tried in _CROWDED_ROUNDS if len(edges) * len(names) > 12_000 else _ROUNDS:
        if not len(left := np.flatnonzero(least)):
            break
        # Only the nodes within the widest bulge of an edge can be in its way.
        edge, node = np.nonzero(aside[left] < math.sin(math.pi / 2 * tried.max()) * (1 + tried.max()) / 4)
        route = curve(starts[left], stops[left], tried[:, None], 7)
        overlap = np.empty((len(tried), len(left)))
        centres, reaches = points[node], widths[node]
        # Many small batches stay in the processor's cache. Axes: step along the edge, bend, edge and node.
        for batch in np.array_split(np.arange(len(tried)), min(len(tried), 1 + len(edge) // 300)):
            near = route[:, batch].take(edge, axis=2)
            depths = np.maximum(1 - nearness(near[:-1], near[1:], centres, reaches).min(axis=0), 0)
            overlap[batch] = [np.bincount(edge, row, len(left)) for row in depths**2]
        overlap *= 1 + 4 * np.abs(tried[:, None])
        better = overlap.min(axis=0) < least[left]
        chosen[left[better]] = tried[overlap.argmin(axis=0)[better]]
        least[left[better]] = overlap.min(axis=0)[better]
    return {(a, b): bend for (a, b), bend in zip(edges.tolist(), chosen.tolist())}


def _aside(starts: Array, stops: Array, points: Array, widths: Array) -> Array:
    """For each edge and node, the room between them in lengths of the edge. Infinite beyond its ends."""
    along = stops - starts
    along /= (along**2).sum(axis=1, keepdims=True) + 1e-9
    x, y = along[:, :1], along[:, 1:]
    u, v = points[:, 0] - starts[:, :1], points[:, 1] - starts[:, 1:]
    across, down = (widths + _CLEARANCE) ** 2, (RADIUS + _CLEARANCE) ** 2
    beside = np.abs(u * x + v * y - 0.5) < 0.5 + np.sqrt(x * x * across + y * y * down)
    return np.where(beside, np.abs(v * x - u * y) - np.sqrt(y * y * across + x * x * down), np.inf)
