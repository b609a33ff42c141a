"""Which nodes are drawn, and where: everything, the subject alone, or the mistakes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.questions import asked
from sidviz.diagnosis.corrections import wrong_cells
from sidviz.figures import marks
from sidviz.figures.grid import Grid, verdict_grid
from sidviz.figures.layout import MAX_DRAWN_NODES, Point, around, drawable, half_width, layered
from sidviz.figures.marks import Spotlight
from sidviz.figures.scene import Scene, Stage, outlines, overlaid
from sidviz.graph import Graph
from sidviz.graph.phrases import counted
from sidviz.metrics.result import Comparison

MOST_EDGES = 30_000
"""Of one graph, in the whole view. More would be a solid patch, and megabytes after every edit."""


class Staged(NamedTuple):
    stage: Stage
    is_whole: bool
    """Whether the nodes are where the workspace has them, and so can be moved."""
    frame: str
    """Changes when the canvases should fit the drawing anew."""
    caption: str
    """What is left out."""


def spotlight_of(now: Snapshot) -> Spotlight:
    if now.concealing:
        return asked(now, now.concealing).spotlight
    if now.correction:
        return marks.on_edge(now.c, *now.correction.edge)
    if now.kind == "node" and now.node:
        return marks.on_node(now.c, now.node)
    return _on_pair(now)


def staged(now: Snapshot) -> Staged:
    spotlight = spotlight_of(now)
    if now.lens == "mistakes" and now.c.shd:
        return _mistakes(now, spotlight)
    if now.lens == "pair" and spotlight.concerned:
        # Clicking a node or an edge of the pair's drawing should not take that drawing away.
        pair = _on_pair(now)
        return _alone(now, pair if set(spotlight.essential) <= set(pair.concerned) else spotlight)
    return _whole(now, spotlight)


def scenes_of(now: Snapshot) -> dict[str, Scene]:
    """The drawings as on screen: ``truth``, ``estimate``, ``overlay`` and perhaps ``best`` and ``worst``."""
    shown = spotlight_of(now).marks
    scenes = {
        name: scene.marked(
            shown.get("extension" if name == now.view else name), spares_mistakes=now.lens == "mistakes"
        )
        for name, scene in staged(now).stage.scenes.items()
    }
    return scenes | {"overlay": overlaid(scenes["truth"], scenes["estimate"])}


def grid_of(now: Snapshot) -> Grid:
    """The verdicts, ordered and thinned as on screen."""
    return verdict_grid(now.c, now.view, now.order, now.focus.only_wrong)


def _on_pair(now: Snapshot) -> Spotlight:
    e = now.explanation
    return marks.on_pair(now.c, e, now.path) if e else marks.on_flaws(now.c)


def _whole(now: Snapshot, spotlight: Spotlight) -> Staged:
    c, w = now.c, now.workspace
    edges = max(c.true.edge_count, c.estimate.edge_count)
    among = spotlight.concerned if edges > MOST_EDGES else None
    stage = now.analysis.keep("whole", (w.positions, among), lambda: Stage(c, w.positions, among=among))
    caption = "No edge is wrong" if now.lens == "mistakes" else ""
    if among is not None:
        caption = f"Of {edges:,} edges only those around the selection are drawn; the limit is {MOST_EDGES:,}"
    return Staged(stage, True, str(w.frame), caption)


def _alone(now: Snapshot, spotlight: Spotlight) -> Staged:
    c, part = now.c, spotlight.concerned[:MAX_DRAWN_NODES]

    def lay_out() -> Stage:
        path = range(min(len(part), len(spotlight.essential)))
        return Stage(c, around(*outlines(c, part), path), part)

    stage = now.analysis.keep("alone", (part, len(spotlight.essential)), lay_out)
    caption = _share(len(part), c)
    if len(part) < len(spotlight.essential):
        caption += ", the start of a path too long for this view"
    return Staged(stage, False, str(hash((part, stage.positions))), caption)


def _mistakes(now: Snapshot, spotlight: Spotlight) -> Staged:
    """The subject's other nodes join in rows below, so that choosing a pair moves nothing."""
    c = now.c
    part, positions, caption = now.analysis.keep("mistakes", now.view, lambda: _around_mistakes(now))
    guests = tuple(name for name in spotlight.concerned[:MAX_DRAWN_NODES] if name not in part)
    stage = now.analysis.keep(
        "with guests", (part, guests), lambda: Stage(c, positions + _below(positions, guests), part + guests)
    )
    return Staged(stage, False, str(hash((part, positions))), _share(len(stage.names), c) + caption)


def _around_mistakes(now: Snapshot) -> tuple[tuple[str, ...], tuple[Point, ...], str]:
    c = now.c
    true, estimate = _coded(c.reference), _coded(c.estimate)
    differs, joined = true != estimate, (true | estimate) != 0
    differs, joined = differs | differs.T, joined | joined.T
    at_fault = differs.any(axis=1)
    nodes, caption = np.flatnonzero(at_fault | joined[at_fault].any(axis=0)), ""
    if not drawable(*outlines(c, c.true.names(nodes.tolist()))):
        nodes = _costliest(now, differs)
        drawn = int(differs[np.ix_(nodes, nodes)].sum()) // 2
        caption = f", with {drawn:,} of {counted(c.shd, 'mistake')}: those at the worst nodes"
    part = c.true.names(nodes.tolist())
    return part, tuple(layered(*outlines(c, part))), caption


def _costliest(now: Snapshot, differs: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The nodes with most wrong effects and the other ends of their wrong edges, as many as stay legible."""
    c, most = now.c, 60
    costs = differs.sum(axis=1) if c.sid_lower is None else wrong_cells(c, now.view).sum(axis=1)
    nodes: dict[int, None] = {}
    for node in np.argsort(-costs, kind="stable").tolist():
        if differs[node].any() and len(nodes) < most:
            nodes |= dict.fromkeys([node, *np.flatnonzero(differs[node]).tolist()])
    return np.sort(list(nodes)[:most])


def _coded(graph: Graph) -> NDArray[np.uint8]:
    """A matrix in which two graphs differ wherever their edges do."""
    matrix = np.zeros((graph.size, graph.size), dtype=np.uint8)
    matrix[graph.cells[:, 0], graph.cells[:, 1]] = 1
    for a, symbol, b in graph.marks:
        matrix[a, b] |= {"<->": 2, "o->": 4, "o-o": 8, "o--": 16}[symbol]
    return matrix


def _below(positions: tuple[Point, ...], names: tuple[str, ...]) -> tuple[Point, ...]:
    xs, ys = zip(*positions)
    x, y, points = min(xs), max(ys) + 100, []
    for name in names:
        if x > max(*xs, min(xs) + 400):
            x, y = min(xs), y + 90
        points.append((x + half_width(name), y))
        x += 2 * half_width(name) + 50
    return tuple(points)


def _share(shown: int, c: Comparison) -> str:
    return f"{shown} of {c.true.size:,} nodes" if shown < c.true.size else ""
