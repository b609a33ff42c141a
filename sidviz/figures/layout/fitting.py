"""Stretching a drawing to the shape of its panel."""

from collections.abc import Sequence

import numpy as np

from sidviz.figures.layout.geometry import RADIUS, SHORTEST_EDGE, Array, extent, half_widths
from sidviz.graph.core import Pairs

_GAP = 14
_WIDE = 1.6


def stretched(names: Sequence[str], points: Array, edges: Pairs, shape: float, least: float) -> Array | None:
    """The points spread over the smallest box of that shape in which no nodes touch and all arrows show.

    ``shape`` is width over height, and ``least`` the least height. None if two nodes share a place.
    """
    spans = np.ptp(points, axis=0)
    unit = (points - points.min(axis=0)) / np.where(spans > 0, spans, 1) * (shape, 1)
    apart = np.abs(unit[:, None] - unit)
    gaps = np.full((len(names), len(names)), _GAP)
    gaps[edges[:, 0], edges[:, 1]] = gaps[edges[:, 1], edges[:, 0]] = SHORTEST_EDGE - 2 * RADIUS
    widths = half_widths(names)
    needed = np.stack([widths[:, None] + widths + gaps, 2 * RADIUS + gaps], axis=-1)
    closeness = np.linalg.norm(apart / needed, axis=-1)[np.triu_indices(len(names), 1)].min(initial=np.inf)
    return unit * max(least, 1 / closeness) if closeness > 0 else None


def fitted(names: Sequence[str], points: Array, edges: Pairs, shape: float) -> Array:
    """A layout in rows that fills its panel. In a wide one it runs from left to right, if it has room."""
    least = min(float(np.ptp(points, axis=0).max()), 300) / max(1.0, shape)
    upright, sideways = (stretched(names, each, edges, shape, least) for each in (points, points[:, ::-1]))
    if upright is None or sideways is None:
        return points
    sizes = [height_of_panel(names, each, shape) for each in (upright, sideways)]
    return sideways if shape > _WIDE and sizes[1] < 1.2 * sizes[0] else upright


def height_of_panel(names: Sequence[str], points: Array, shape: float) -> float:
    """The height, in the drawing's units, of the smallest panel of that shape that holds it."""
    width, height = extent(points, half_widths(names))
    return max(width / shape, height)
