"""The layout of a whole network.

Each connected part gets layers and an order within them from `layers.py`, or from a cheaper rule when it
is too large. Layered drawings come out wide, so long layers are staggered over several rows, and the parts
are packed side by side. Last, single nodes move to where straight edges cross less.
"""

import math

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from sidviz.figures.layout.geometry import Array, crosses, half_widths, skeleton
from sidviz.figures.layout.layers import layered_drafts, side_by_side
from sidviz.figures.layout.placing import Numbers, clutter, downward, levels
from sidviz.graph import Graph
from sidviz.graph.classes.equivalence import extension
from sidviz.graph.core import Pairs

_ROW = 84
_GAP = 26
_ASPECT = 1.6
_DEEPEST = 40  # Rows, beyond which a narrow drawing is folded.
_MOST_SPANS = 2500  # The time for a draft grows with the layers that all edges span together.
_POLISHED_EDGES = 450
_SPOTS = 40


def large_layout(true: Graph, estimate: Graph, careful: bool) -> Array:
    """Positions for a large graph. Without ``careful``, the time is about linear in the edges."""
    guide = true if true.edge_count else estimate
    if careful and len(guide.lines):
        guide = extension(guide) or guide
    size, widths = true.size, half_widths(true.nodes)
    edges = downward(size, guide.arrows, guide.lines)
    adjacency = coo_array((np.ones(len(edges)), edges.T), (size, size))
    count, part = connected_components(adjacency, directed=False)
    members, drawings, number = _groups(part, count), [], np.zeros(size, dtype=np.intp)
    for nodes, own in zip(members, _groups(part[edges[:, 0]], count)):
        number[nodes] = np.arange(len(nodes))
        drawings.append(_connected(number[edges[own]], widths[nodes], careful))
    points = _packed(members, drawings, widths)
    if careful and len(edges) <= _POLISHED_EDGES:
        both = skeleton(true, estimate)
        extra = both[~np.isin(both @ (size, 1), np.sort(edges) @ (size, 1))]
        _polish(points, widths, edges, extra if len(both) <= _POLISHED_EDGES else extra[:0])
    return points


def _groups(keys: Numbers, count: int = 0) -> list[Numbers]:
    """For each number from 0 on, the places in ``keys`` that hold it."""
    return np.split(np.argsort(keys, kind="stable"), np.cumsum(np.bincount(keys, minlength=count))[:-1])


def _connected(edges: Pairs, widths: Array, careful: bool) -> Array:
    """Positions for one connected part: those of the draft with the fewest crossings."""
    size = len(widths)
    if size == 1:
        return np.zeros((1, 2))
    level = np.array(levels(size, edges))
    spans = int(np.diff(level[edges]).sum())
    drafts: list[tuple[Numbers, Array]] = []
    if careful and size > 3 and spans <= _MOST_SPANS:
        drafts = layered_drafts(size, edges, tries=max(2, min(24, size // 2, 6000 // spans)))
    drafts = drafts or [(level, _barycentres(level, edges))]
    drawings = [_spaced(layers, places, widths) for layers, places in drafts]
    best = min(drawings, key=lambda points: crossings(points, edges)) if drawings[1:] else drawings[0]
    return _folded(best, widths)


def crossings(points: Array, edges: Pairs) -> int:
    """How many pairs of straight edges cross."""
    starts, stops = points[edges[:, 0]].round(), points[edges[:, 1]].round()
    return int(crosses(starts[:, None], stops[:, None], starts, stops).sum()) // 2


def _barycentres(level: Numbers, edges: Pairs) -> Array:
    """Places between 0 and 1 along each layer, with nodes near their neighbours."""
    size, counts = len(level), np.bincount(level)
    first, (ends, others) = np.cumsum(counts) - counts, np.concatenate([edges, edges[:, ::-1]]).T.copy()
    degree = np.bincount(ends)
    x: Array = np.arange(size, dtype=float)
    for _ in range(min(12, size)):
        x = (np.argsort(np.lexsort((x, level))) - first[level] + 0.5) / counts[level]
        x = (x + np.bincount(ends, x[others])) / (1 + degree)
    return (np.argsort(np.lexsort((x, level))) - first[level] + 0.5) / counts[level]


def _spaced(level: Numbers, x: Array, widths: Array) -> Array:
    """Real positions, as near to a draft as the labels and a panel's shape allow."""
    room, layers = 2 * widths + _GAP, _groups(level)
    needs = np.bincount(level, room)
    limit = max(room.max(), 400)
    while limit < needs.max() and 1.25 * limit < _ASPECT * _ROW * np.ceil(needs / limit).sum():
        limit *= 1.1
    wanted = (x - x.min()) / (np.ptp(x) or 1) * min(1.2 * limit, 1.5 * needs.max())
    points, depth = np.zeros((len(x), 2)), 0
    for layer, need in zip(layers, needs):
        layer, rows = layer[np.argsort(x[layer], kind="stable")], math.ceil(need / limit)
        for row in (layer[start::rows] for start in range(rows)):
            points[row, 0] = side_by_side(wanted[row], room[row])
            points[row, 1] = depth * _ROW
            depth += 1
    return points.round()


def _folded(points: Array, widths: Array) -> Array:
    """Folds a long, narrow drawing into columns that run down and up, so that neighbours stay near."""
    row, x = points[:, 1] // _ROW, points[:, 0] - (points[:, 0] - widths).min()
    rows, width = row.max() + 1, (x + widths).max() + 2 * _GAP
    if rows <= _DEEPEST or rows * _ROW < 4 * width:
        return points
    height = math.ceil(math.sqrt(rows * width / _ROW / _ASPECT))
    column, row = np.divmod(row, height)
    return np.stack([x + column * width, _ROW * np.where(column % 2, height - 1 - row, row)], axis=1)


def _packed(members: list[Numbers], drawings: list[Array], widths: Array) -> Array:
    """The parts on shelves, tallest first."""
    sizes = []
    for nodes, drawing in zip(members, drawings):
        drawing[:, 0] -= (drawing[:, 0] - widths[nodes]).min()
        sizes.append(((drawing[:, 0] + widths[nodes]).max() + _GAP, drawing[:, 1].max() + _ROW))
    limit = max(math.sqrt(_ASPECT * sum(w * h for w, h in sizes)), *(w for w, _ in sizes))
    points, x, y, bottom = np.zeros((len(widths), 2)), 0.0, 0.0, 0.0
    for part in sorted(range(len(sizes)), key=lambda part: -sizes[part][1]):
        width, height = sizes[part]
        if x + width > limit:
            x, y = 0.0, bottom
        points[members[part]] = drawings[part] + (x, y)
        x, bottom = x + width, max(bottom, y + height)
    return points


def _polish(points: Array, widths: Array, arrows: Pairs, extra: Pairs) -> None:
    """Move each node, between its parents and its children, to the free spot with the least clutter."""
    edges = np.concatenate([arrows, extra])
    weights = np.where(np.arange(len(edges)) < len(arrows), 1, 0.4)
    columns = np.arange(points[:, 0].min(), points[:, 0].max() + 1, max(30, np.ptp(points[:, 0]) // 70))
    rows = np.arange(0, points[:, 1].max() + 1, _ROW)
    nodes, rng = np.arange(len(points)), np.random.default_rng(0)
    for node in np.tile(np.unique(edges), max(1, min(5, 500 // max(1, len(edges))))):
        own, others = (edges == node).any(axis=1), nodes[nodes != node]
        neighbours = edges[own].sum(axis=1) - node
        top = points[arrows[arrows[:, 1] == node, 0], 1].max(initial=-1)
        bottom = points[arrows[arrows[:, 0] == node, 1], 1].min(initial=np.inf)
        allowed = rows[(top < rows) & (rows < bottom)]
        close = np.abs(columns - points[others, :1]) < widths[others, None] + widths[node] + _GAP
        row, column = np.nonzero(~((allowed[:, None] == points[others, 1]) @ close))
        spots = np.concatenate([points[[node]], np.stack([columns[column], allowed[row]], axis=1)])
        lengths = np.linalg.norm(spots[:, None] - points[neighbours], axis=2) @ weights[own]
        # Mostly near spots, and some far ones. Staying is always a choice.
        rank = lengths * rng.uniform(1, 2.5, len(spots))
        rank[0] = 0
        kept = np.argsort(rank, kind="stable")[:_SPOTS]
        crossed, hits = clutter(spots[kept], widths[node], neighbours, others, edges[~own], points, widths)
        cost = crossed @ weights[~own] @ weights[own] + 0.7 * hits + lengths[kept] / 400
        points[node] = spots[kept[cost.argmin()]]
