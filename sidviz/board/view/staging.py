"""Which nodes are drawn, and where: everything, the subject alone, or the mistakes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.questions import asked
from sidviz.figures import marks
from sidviz.figures.grid import Grid, verdict_grid
from sidviz.figures.layout import MAX_DRAWN_NODES, around, drawable, layered
from sidviz.figures.layout.geometry import Point, half_width
from sidviz.figures.marks import Spotlight
from sidviz.figures.scene import Scene, Stage, outlines, overlaid
from sidviz.graph import Graph
from sidviz.graph.phrases import counted
from sidviz.metrics.result import Result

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


def spotlight_of(snapshot: Snapshot) -> Spotlight:
    if snapshot.concealing:
        return asked(snapshot, snapshot.concealing).spotlight
    if snapshot.correction:
        return marks.on_edge(snapshot.result, *snapshot.correction.edge)
    if snapshot.kind == "node" and snapshot.node:
        return marks.on_node(snapshot.result, snapshot.node)
    return _on_pair(snapshot)


def staged(snapshot: Snapshot) -> Staged:
    spotlight = spotlight_of(snapshot)
    if snapshot.lens == "mistakes" and snapshot.result.shd:
        return _mistakes(snapshot, spotlight)
    if snapshot.lens == "pair" and spotlight.concerned:
        # Clicking a node or an edge of the pair's drawing should not take that drawing away.
        pair = _on_pair(snapshot)
        return _alone(snapshot, pair if set(spotlight.essential) <= set(pair.concerned) else spotlight)
    return _whole(snapshot, spotlight)


def scenes_of(snapshot: Snapshot) -> dict[str, Scene]:
    """The drawings as on screen: ``truth``, ``estimate``, ``overlay`` and perhaps ``best`` and ``worst``."""
    shown = spotlight_of(snapshot).marks
    scenes = {
        name: scene.marked(
            shown.get("extension" if name == snapshot.view else name),
            spares_mistakes=snapshot.lens == "mistakes",
        )
        for name, scene in staged(snapshot).stage.scenes.items()
    }
    return scenes | {"overlay": overlaid(scenes["truth"], scenes["estimate"])}


def grid_of(snapshot: Snapshot) -> Grid:
    """The verdicts, ordered and thinned as on screen."""
    return verdict_grid(snapshot.result, snapshot.view, snapshot.order, snapshot.focus.only_wrong)


def _on_pair(snapshot: Snapshot) -> Spotlight:
    e = snapshot.explanation
    return marks.on_pair(snapshot.result, e, snapshot.path) if e else marks.on_flaws(snapshot.result)


def _whole(snapshot: Snapshot, spotlight: Spotlight) -> Staged:
    result, workspace = snapshot.result, snapshot.workspace
    edges = max(result.true.edge_count, result.estimate.edge_count)
    among = spotlight.concerned if edges > MOST_EDGES else None
    stage = snapshot.analysis.keep(
        "whole", (workspace.positions, among), lambda: Stage(result, workspace.positions, among=among)
    )
    caption = "No edge is wrong" if snapshot.lens == "mistakes" else ""
    if among is not None:
        caption = f"Of {edges:,} edges only those around the selection are drawn; the limit is {MOST_EDGES:,}"
    return Staged(stage, True, str(workspace.frame), caption)


def _alone(snapshot: Snapshot, spotlight: Spotlight) -> Staged:
    result, part = snapshot.result, spotlight.concerned[:MAX_DRAWN_NODES]

    def lay_out() -> Stage:
        path = range(min(len(part), len(spotlight.essential)))
        return Stage(result, around(*outlines(result, part), path), part)

    stage = snapshot.analysis.keep("alone", (part, len(spotlight.essential)), lay_out)
    caption = _share(len(part), result)
    if len(part) < len(spotlight.essential):
        caption += ", the start of a path too long for this view"
    return Staged(stage, False, str(hash((part, stage.positions))), caption)


def _mistakes(snapshot: Snapshot, spotlight: Spotlight) -> Staged:
    """The subject's other nodes join in rows below, so that choosing a pair moves nothing."""
    result = snapshot.result
    part, positions, caption = snapshot.analysis.keep(
        "mistakes", snapshot.view, lambda: _around_mistakes(snapshot)
    )
    guests = tuple(name for name in spotlight.concerned[:MAX_DRAWN_NODES] if name not in part)
    stage = snapshot.analysis.keep(
        "with guests",
        (part, guests),
        lambda: Stage(result, positions + _below(positions, guests), part + guests),
    )
    return Staged(stage, False, str(hash((part, positions))), _share(len(stage.names), result) + caption)


def _around_mistakes(snapshot: Snapshot) -> tuple[tuple[str, ...], tuple[Point, ...], str]:
    result = snapshot.result
    true, estimate = _coded(result.reference), _coded(result.estimate)
    differs, joined = true != estimate, (true | estimate) != 0
    differs, joined = differs | differs.T, joined | joined.T
    at_fault = differs.any(axis=1)
    nodes, caption = np.flatnonzero(at_fault | joined[at_fault].any(axis=0)), ""
    if not drawable(*outlines(result, result.true.names(nodes.tolist()))):
        nodes = _costliest(snapshot, differs)
        drawn = int(differs[np.ix_(nodes, nodes)].sum()) // 2
        caption = f", with {drawn:,} of {counted(result.shd, 'mistake')}: those at the worst nodes"
    part = result.true.names(nodes.tolist())
    return part, tuple(layered(*outlines(result, part))), caption


def _costliest(snapshot: Snapshot, differs: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The nodes with most wrong effects and the other ends of their wrong edges, as many as stay legible."""
    result, most = snapshot.result, 60
    costs = differs.sum(axis=1) if result.sid_lower is None else result.wrong_in(snapshot.view).sum(axis=1)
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


def _share(shown: int, result: Result) -> str:
    return f"{shown} of {result.true.size:,} nodes" if shown < result.true.size else ""
