"""Which nodes are drawn: everything, the subject alone, the mistakes, or where two extensions differ."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.questions import asked
from sidviz.figures import cutouts, marks
from sidviz.figures.grid import Grid, verdict_grid
from sidviz.figures.layout import MAX_DRAWN_NODES, is_within
from sidviz.figures.layout.geometry import Point, half_width
from sidviz.figures.marks import Spotlight
from sidviz.figures.scene import Scene, Stage, overlaid

MOST_EDGES = 30_000
"""The most edges of a graph in the whole view. More would be a solid patch, and megabytes per edit."""


class Staged(NamedTuple):
    stage: Stage
    is_whole: bool
    """Whether the nodes are where the workspace has them, and so can be moved."""
    frame: str
    """Changes when the canvases should fit the drawing anew."""
    caption: str
    """What is left out."""


def spotlight_of(snapshot: Snapshot) -> Spotlight:
    """What stands out in the drawings, for the question or the subject."""
    if snapshot.concealing:
        return asked(snapshot, snapshot.concealing).spotlight
    if snapshot.kind == "extensions":
        return marks.on_choices(snapshot.choices, snapshot.choice)
    if snapshot.correction:
        return marks.on_edge(snapshot.result, *snapshot.correction.edge)
    if snapshot.kind == "node" and snapshot.node:
        return marks.on_node(snapshot.result, snapshot.node)
    return _on_pair(snapshot)


def staged(snapshot: Snapshot) -> Staged:
    spotlight = spotlight_of(snapshot)
    if snapshot.kind == "extensions":
        return _extensions(snapshot, spotlight)
    if snapshot.lens == "mistakes" and snapshot.result.shd:
        return _mistakes(snapshot, spotlight)
    if snapshot.lens == "pair" and spotlight.concerned:
        # Clicking a node or an edge of the pair's drawing should not take that drawing away.
        pair = _on_pair(snapshot)
        shown = pair if set(spotlight.essential) <= set(pair.concerned) else spotlight
        key = shown.concerned, len(shown.essential)
        return _cut_out(snapshot, "alone", key, lambda: cutouts.around_subject(snapshot.result, shown))
    return _whole(snapshot, spotlight)


def scenes_of(snapshot: Snapshot) -> dict[str, Scene]:
    """The drawings as on screen: ``truth``, ``estimate``, ``overlay`` and perhaps ``best`` and ``worst``."""
    shown = spotlight_of(snapshot).marks
    scenes = {
        name: scene.marked(shown.get(name), spares_mistakes=snapshot.lens == "mistakes")
        for name, scene in staged(snapshot).stage.scenes.items()
    }
    return scenes | {"overlay": overlaid(scenes["truth"], scenes["estimate"])}


def shows_whole_dags_large(snapshot: Snapshot) -> bool:
    """Whether the graph is so small that the best and the worst DAG are always drawn whole."""
    return is_within(snapshot.workspace.nodes, snapshot.workspace.positions, cutouts.EXTENSIONS_BOX)


def grid_of(snapshot: Snapshot) -> Grid:
    """The verdicts, ordered and thinned as on screen."""
    return verdict_grid(snapshot.result, snapshot.view, snapshot.order, snapshot.focus.only_wrong)


def _on_pair(snapshot: Snapshot) -> Spotlight:
    e = snapshot.explanation
    return marks.on_pair(snapshot.result, e, snapshot.path) if e else marks.on_flaws(snapshot.result)


def _whole(snapshot: Snapshot, spotlight: Spotlight) -> Staged:
    result, points = snapshot.result, snapshot.workspace.positions
    edges = max(result.true.edge_count, result.estimate.edge_count)
    among = spotlight.concerned if edges > MOST_EDGES else None
    stage = snapshot.analysis.keep("whole", (points, among), lambda: Stage(result, points, among=among))
    caption = "No edge is wrong" if snapshot.lens == "mistakes" else ""
    if among is not None:
        caption = f"Of {edges:,} edges only those around the selection are drawn; the limit is {MOST_EDGES:,}"
    return Staged(stage, True, str(snapshot.workspace.frame), caption)


def _extensions(snapshot: Snapshot, spotlight: Spotlight) -> Staged:
    if snapshot.focus.whole_dags or shows_whole_dags_large(snapshot):
        whole = _whole(snapshot, spotlight)
        return whole._replace(frame=f"extensions {whole.frame}")
    result, choices, chosen = snapshot.result, snapshot.choices, snapshot.choice
    usual = _cut_out(snapshot, "extensions", (), lambda: cutouts.around_choices(result, choices))
    if chosen is None or set(spotlight.essential) <= set(usual.stage.names):
        return usual
    reordered = [chosen, *(choice for choice in choices if choice is not chosen)]
    number = snapshot.focus.choice
    return _cut_out(snapshot, "choice", number, lambda: cutouts.around_choices(result, reordered))


def _cut_out(snapshot: Snapshot, name: str, key: Hashable, make: Callable[[], cutouts.Cutout]) -> Staged:
    """A drawing of some of the nodes in a layout of its own, kept until ``key`` changes."""

    def lay_out() -> Staged:
        part = make()
        stage = Stage(snapshot.result, part.positions, part.names)
        return Staged(stage, False, str(hash(part)), part.caption(snapshot.result))

    return snapshot.analysis.keep(name, key, lay_out)


def _mistakes(snapshot: Snapshot, spotlight: Spotlight) -> Staged:
    """The drawing of the wrong edges.

    The subject's other nodes join in rows below, so that choosing a pair moves nothing.
    """
    result, keep = snapshot.result, snapshot.analysis.keep
    part = keep("mistakes", snapshot.view, lambda: cutouts.around_mistakes(result, snapshot.view))
    guests = tuple(name for name in spotlight.concerned[:MAX_DRAWN_NODES] if name not in part.names)
    positions = part.positions + _below(part.positions, guests)
    stage = keep("with guests", (part, guests), lambda: Stage(result, positions, part.names + guests))
    caption = part._replace(remark="with the mistakes at the worst nodes") if guests and part.remark else part
    return Staged(stage, False, str(hash(part)), caption.caption(result, len(guests)))


def _below(positions: tuple[Point, ...], names: tuple[str, ...]) -> tuple[Point, ...]:
    """Positions for further nodes, in rows below those that are placed."""
    xs, ys = zip(*positions)
    x, y, points = min(xs), max(ys) + 100, []
    for name in names:
        if x + half_width(name) > max(*xs, min(xs) + 400):
            x, y = min(xs), y + 90
        points.append((x + half_width(name), y))
        x += 2 * half_width(name) + 50
    return tuple(points)
