"""The bulky parts of the board's data. Each is sent only when its key changes."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.data import Bulky, Drawing, Heatmap, Key
from sidviz.board.view.fixes import fixes_of
from sidviz.board.view.glossary import TERMS
from sidviz.board.view.staging import staged
from sidviz.figures import palette
from sidviz.figures.grid import ORDERS, arrangement, verdict_grid
from sidviz.figures.heatmap import amount_cells, verdict_cells
from sidviz.figures.layout.geometry import half_width, labels
from sidviz.figures.svg_grid import grid_legend
from sidviz.figures.svg_scene import SCENE_LEGEND
from sidviz.formats.syntax import arrows, dagitty
from sidviz.graph import Graph, GraphError
from sidviz.graph.classes.equivalence import default_kind
from sidviz.graph.edit import with_kind
from sidviz.metrics.claims.base import Spread

_TEXT_UP_TO = 50_000  # Edges.


def parts_of(snapshot: Snapshot, held: Mapping[str, str]) -> dict[str, Bulky]:
    """The bulky parts of the board's data. ``held`` has the keys of those that the page already has."""
    token, focus, drawn = snapshot.analysis.token, snapshot.focus, staged(snapshot)
    makers: dict[str, tuple[object, Callable[[], object]]] = {
        "key": (1, _key),
        "names": (hash(snapshot.result.nodes), lambda: snapshot.result.nodes),
        "drawing": ((drawn.stage.key, drawn.frame, drawn.caption), lambda: drawing_of(snapshot)),
        "heatmap": ((token, snapshot.view, focus.show_errors, focus.seed), lambda: heatmap_of(snapshot)),
        "fixes": ((token, snapshot.view, snapshot.node), lambda: fixes_of(snapshot)),
        "texts": (token, lambda: _texts(snapshot)),
    }
    if snapshot.concealing or not focus.fixing:
        makers["fixes"] = 0, lambda: None
    if snapshot.concealing:
        makers["heatmap"] = 0, lambda: None
        makers["drawing"] = (drawn.stage.key, "concealed"), lambda: _concealed(drawing_of(snapshot))
        makers["texts"] = 0, dict
    parts: dict[str, Bulky] = {}
    for name, (inputs, make) in makers.items():
        parts[name] = {"key": str(inputs)}
        if held.get(name) != str(inputs):
            parts[name]["value"] = snapshot.analysis.keep(f"{name} part", inputs, make)
    return parts


@cache
def _key() -> Key:
    edges = {name: {**each._asdict(), "isMistake": each.stands_out} for name, each in palette.EDGES.items()}
    return {
        "edges": edges,
        "halos": {
            name: {
                "colour": palette.rgba(halo.colour, palette.HALO_OPACITY),
                "dashes": halo.dashes,
                "inked": halo.colour == palette.YELLOW,
            }
            for name, halo in palette.HALOS.items()
        },
        "legend": [(key, *entry) for key, entry in SCENE_LEGEND.items()],
        "terms": list(TERMS.items()),
    }


def drawing_of(snapshot: Snapshot) -> Drawing:
    drawn = staged(snapshot)
    scenes = drawn.stage.scenes
    return {
        "nodes": [(n.name, n.label, n.x, n.y, half_width(n.name), n.hidden) for n in scenes["truth"].nodes],
        "edges": {
            name: [(edge.a, edge.b, edge.mark, edge.style, edge.bend, edge.halo) for edge in scene.edges]
            for name, scene in scenes.items()
            if snapshot.kind == "extensions" or name not in ("best", "worst")
        },
        "whole": drawn.is_whole,
        "isThinned": drawn.stage.among is not None,
        "frame": drawn.frame,
        "caption": drawn.caption,
    }


def _concealed(drawing: Drawing) -> Drawing:
    """The drawing without the extensions, and without marking any edge as wrong."""
    edges = {
        side: [(a, b, mark, "same", bend, "") for a, b, mark, _, bend, _ in drawing["edges"][side]]
        for side in ("truth", "estimate")
    }
    return drawing | {"edges": edges}


def heatmap_of(snapshot: Snapshot) -> Heatmap | None:
    result = snapshot.result
    if not snapshot.analysis.has_verdicts:
        return None
    grid, wrong = verdict_grid(result, snapshot.view), result.wrong_in(snapshot.view)
    heatmap: Heatmap = {
        "names": result.nodes,
        "labels": labels(result.true.nodes)[: len(result.nodes)],
        "title": "Wrong pairs",
        "legend": grid_legend(grid),
        "figure": verdict_cells(grid),
        "orders": {order: arrangement(result, wrong, order) for order in ORDERS},
        "anyWrong": ((wrong.sum(axis=1) > 0).tolist(), (wrong.sum(axis=0) > 0).tolist()),
    }
    if snapshot.focus.show_errors:
        with suppress(GraphError):  # The section that has the switch gives the reason.
            figure = amount_cells(snapshot.analysis.errors(snapshot.focus.seed, snapshot.view))
            which = " (best)" if snapshot.view == "overview" else ""
            return heatmap | {"figure": figure, "title": f"Size of the error{which}", "legend": []}
    verdicts = {code: style.label for code, style in grid.styles.items()}
    if snapshot.view == "overview":
        verdicts |= {Spread.SOME.value: "wrong in some, not all", Spread.EVERY.value: f"wrong {verdicts[2]}"}
    return heatmap | {
        "totals": wrong.sum(axis=1).tolist(),
        "verdicts": verdicts,
        "letters": [style.glyph for style in grid.styles_by_code()],
        "ink": palette.INK,
    }


def _texts(snapshot: Snapshot) -> dict[str, str | None]:
    result = snapshot.result
    kind = result.estimate_kind or result.estimate.declared_kind
    graphs = {"truth": result.true, "estimate": with_kind(result.estimate, kind if kind != "admg" else "")}
    if result.is_range and result.best and result.worst:
        graphs |= {"best": result.best, "worst": result.worst}
    return {name: _text(graph) if graph.edge_count <= _TEXT_UP_TO else None for name, graph in graphs.items()}


def _text(graph: Graph) -> str:
    """A graph as text for its box.

    Arrows cannot say that a graph is a MAG, or a PAG without circles. DAGitty's code can.
    """
    is_implied = graph.declared_kind in ("", default_kind(with_kind(graph, "")))
    return arrows.write(graph, keep_order=False) if is_implied else dagitty.write(graph)
