"""Drafts of a layered drawing, after Sugiyama: short edges first, then an order within each layer."""

from typing import Any

import numpy as np
from scipy.optimize import isotonic_regression, linprog
from scipy.sparse import coo_array

from sidviz.figures.layout.geometry import Array
from sidviz.figures.layout.placing import Numbers, levels
from sidviz.graph.core import Pairs

_SWEEPS = 6


def layered_drafts(size: int, edges: Pairs, tries: int) -> list[tuple[Numbers, Array]]:
    """Layers, and places along them, for a connected DAG. Each try starts from another order."""
    level = _shortest(size, edges)
    all_levels, links = _with_bends(level, edges)
    layers = [np.flatnonzero(all_levels == k) for k in range(level.max() + 1)]
    rng = np.random.default_rng(0)
    starts = (_smoothed(rng.normal(size=len(all_levels)), links) for _ in range(tries))
    return [(level, _swept(start, layers, links, all_levels, size)[:size]) for start in starts]


def side_by_side(wanted: Array, room: Array) -> Array:
    """The places in a row that are nearest to the wanted ones, keep their order and give each its room."""
    tight = np.cumsum(room) - room / 2
    return tight + isotonic_regression(wanted - tight).x


def _shortest(size: int, edges: Pairs) -> Numbers:
    """The layers with the least total length of edges. The corners of this linear programme are whole."""
    rows = np.repeat(np.arange(len(edges)), 2)
    rises = coo_array((np.tile([1.0, -1.0], len(edges)), (rows, edges.ravel())), (len(edges), size))
    # HiGHS's presolve has called such a programme infeasible.
    how: dict[str, Any] = {"bounds": (0, size), "method": "highs-ds", "options": {"presolve": False}}
    found = linprog(-rises.sum(axis=0), rises, -np.ones(len(edges)), **how)
    return np.unique(found.x.round() if found.success else levels(size, edges), return_inverse=True)[1]


def _with_bends(level: Numbers, edges: Pairs) -> tuple[Numbers, Pairs]:
    """Gives an edge a node of its own in each layer that it passes."""
    heights, links = level.tolist(), []
    for tail, head in edges.tolist():
        for passed in range(heights[tail] + 1, heights[head]):
            links.append((tail, tail := len(heights)))
            heights.append(passed)
        links.append((tail, head))
    return np.array(heights), np.array(links)


def _smoothed(x: Array, links: Pairs) -> Array:
    """Random places, averaged until neighbours are near each other."""
    ends, others = np.concatenate([links, links[:, ::-1]]).T
    degree = np.bincount(ends)
    for _ in range(40):
        x = (x + np.bincount(ends, x[others]) / degree) / 2
    return x


def _swept(x: Array, layers: list[Numbers], links: Pairs, level: Numbers, size: int) -> Array:
    """Moves each node toward its neighbours, down and up. A bend needs less room than a node."""
    ends, others = np.concatenate([links, links[:, ::-1]]).T
    room = np.where(np.arange(len(x)) < size, 1.0, 0.3)
    at = [np.flatnonzero(level[ends] == k) for k in range(len(layers))]

    def place(layer: Numbers, wanted: Array) -> None:
        order = np.lexsort((x[layer], wanted))
        x[layer[order]] = side_by_side(wanted[order], room[layer[order]])

    for layer in layers:
        place(layer, x[layer] - x.mean())
    for sweep in range(_SWEEPS):
        step = 1 - 2 * (sweep % 2)
        for k in range(len(layers))[::step]:
            own, near = ends[at[k]], others[at[k]]
            weights = np.where((level[near] == k - step) | (sweep >= _SWEEPS - 2), 1, 0.01)
            pull, total = (np.bincount(own, each, len(x))[layers[k]] for each in (weights * x[near], weights))
            place(layers[k], pull / total)
    return x
