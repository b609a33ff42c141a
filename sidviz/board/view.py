"""Everything the board in the browser shows, as plain data. Text in it is never treated as markup."""

from typing import Any

from sidviz.board.examples import EXAMPLES, example_workspace
from sidviz.board.session import Session, Snapshot
from sidviz.board.workspace import Workspace
from sidviz.figures import palette
from sidviz.figures.grid import verdict_grid
from sidviz.figures.heatmap import amount_heatmap, verdict_heatmap
from sidviz.figures.layout import drawable
from sidviz.figures.network import network_data
from sidviz.figures.scene import Scene, Stage, part_for
from sidviz.figures.scores import scores
from sidviz.figures.svg import grid_legend, scene_legend
from sidviz.formats import arrows
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import with_edge
from sidviz.graph.equivalence import Structure
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.metrics.explain import Explanation
from sidviz.metrics.hints import transposition_hint
from sidviz.metrics.truth import Reason

Data = dict[str, Any]

_TEXT_UP_TO = 50_000  # Edges.
_NOT_WRONG = ("correct", "not_identifiable", "undecided")


def board_data(session: Session, now: Snapshot, held: dict[str, str]) -> Data:
    """``held`` has the keys of the bulky parts that the browser already has, which are not sent again."""
    c, w, focus, keep = now.c, now.workspace, now.focus, now.analysis.keep
    stage = stage_of(now)
    scenes = scenes_of(now)
    whole = stage.names == c.nodes and drawable(c.true, c.estimate)
    extensions = [scenes[name] for name in ("best", "worst") if name in scenes]
    bulky = {
        "heatmap": ((now.view, focus.show_errors, focus.seed), lambda: _heatmap(now)),
        "texts": ((), lambda: _texts(now)),
    }
    parts = {}
    for name, (settings, compute) in bulky.items():
        key = f"{now.analysis.token}{settings}"
        parts[name] = {"key": key} | ({} if held.get(name) == key else {"value": keep(name, key, compute)})
    return {
        "session": session.id,
        "parts": parts,
        "scores": [score._asdict() for score in keep("scores", (), lambda: scores(c))],
        "minimal": c.adjustment == "minimal",
        "change": _change(session.earlier_sid, now),
        "lesson": _lesson(w),
        "notes": _notes(now, can_switch=bool(session.sources)),
        "message": session.message,
        "textProblem": session.text_problem,
        "scrolls": session.scrolls,
        "canUndo": bool(session.past),
        "canRedo": bool(session.future),
        "size": len(c.nodes),
        "frame": str(w.frame) if whole else str(hash(stage.names)),
        "part": None if whole else _part(now, len(stage.names)),
        "graphs": {name: network_data(scene) for name, scene in scenes.items()},
        "truth": _status(c.true, c.true_structure),
        "estimate": _status(c.estimate, c.estimate_structure),
        "legend": scene_legend([scenes["truth"], scenes["estimate"]]),
        "range": c.is_range
        and {
            "view": now.view,
            "best": c.sid_lower,
            "worst": c.sid_upper,
            "legend": scene_legend(extensions),
            "containsTruth": c.contains_truth,
        },
        "explanation": _explanation(now),
        "nothingToExplain": _nothing_to_explain(now),
    }


def stage_of(now: Snapshot) -> Stage:
    c, positions = now.c, now.workspace.positions
    if drawable(c.true, c.estimate):
        return now.analysis.keep("stage", positions, lambda: Stage(c, positions))
    part = tuple(part_for(c, now.explanation, now.path))
    return now.analysis.keep("stage", part, lambda: Stage(c, part=part))


def scenes_of(now: Snapshot) -> dict[str, Scene]:
    stage, c, e = stage_of(now), now.c, now.explanation
    scenes = {"truth": stage.truth(e, now.path), "estimate": stage.estimate(e)}
    if c.is_range and c.best and c.worst:
        for view, dag in (("best", c.best), ("worst", c.worst)):
            scene = now.analysis.keep(view, stage, lambda dag=dag: stage.extension(dag))  # type: ignore[misc]
            scenes[view] = scene.with_pair(e if view == now.view else None)
    return scenes


def _part(now: Snapshot, shown: int) -> str:
    about = "the selected pair" if now.explanation else "the edges at fault"
    return f"Too large to draw whole: showing the {shown} of {len(now.c.nodes):,} nodes that concern {about}."


def _status(graph: Graph, structure: Structure) -> Data:
    return {
        "text": f"{structure.kind} · {counted(graph.edge_count, 'edge')}",
        "flawed": bool(structure.flaw),
        "hasEdges": bool(graph.edge_count),
        "canComplete": bool(structure.member and graph.edge_count) and structure.kind != "CPDAG",
    }


def _change(earlier: tuple[int, int] | None, now: Snapshot) -> Data | None:
    lower, upper = now.c.sid_lower, now.c.sid_upper
    if earlier is None or lower is None or upper is None:
        return None
    step = lower + upper - sum(earlier)
    if (lower - earlier[0]) * (upper - earlier[1]) < 0:
        step = 0  # The range widened or narrowed, which is neither better nor worse.
    if earlier == (lower, upper):
        text = "no change"
    elif earlier[0] == earlier[1] and lower == upper:
        text = f"{'▲ +' if step > 0 else '▼ −'}{abs(step) // 2}"
    else:
        text = f"was {' to '.join(map(str, dict.fromkeys(earlier)))}"
    return {"text": text, "trend": "up" if step > 0 else "down" if step < 0 else "level"}


def _lesson(w: Workspace) -> Data | None:
    if not w.example:
        return None
    example, original = EXAMPLES[w.example], example_workspace(w.example)
    edited = (w.truth, w.estimate) != (original.truth, original.estimate)
    side, a, b, mark = example.edit
    graph = w.graph(side)
    possible = (
        a in graph.index
        and b in graph.index
        and with_edge(graph, graph.index[a], graph.index[b], mark) != graph
    )
    return {
        "title": example.title + (" (edited)" if edited else ""),
        "notice": "As it started: " * edited + example.notice,
        "credit": example.credit,
        "attempt": example.attempt,
        "edit": {"side": side, "a": a, "b": b, "mark": mark} if possible else None,
    }


def _notes(now: Snapshot, can_switch: bool) -> list[Data]:
    """Doubts about the result first, then how the input was read."""
    c, w = now.c, now.workspace
    hint = w.from_matrix and now.analysis.keep("hint", (), lambda: transposition_hint(c.true, c.estimate))
    notes = [{"text": hint + " “Open files” has the switch." * can_switch, "warning": True}] if hint else []
    notes += [{"text": note, "warning": not c.exact} for note in c.notes]
    return notes + [{"text": note, "warning": False} for note in w.notes]


def _heatmap(now: Snapshot) -> Data | None:
    c = now.c
    if c.sid_lower is None or len(c.nodes) < 2:
        return None
    grid = verdict_grid(c, now.view)
    data = {"names": c.nodes, "title": "Wrong pairs", "legend": grid_legend(grid)}
    if now.focus.show_errors:
        try:
            figure = amount_heatmap(c.nodes, now.analysis.errors(now.focus.seed, now.view))
        except GraphError:
            pass  # The section that has the switch gives the reason.
        else:
            which = " (best)" if now.view == "overview" else ""
            return data | {"figure": figure, "title": f"Size of the error{which}", "legend": []}
    labels = {code: style.label for code, style in grid.styles.items()}
    if now.view == "overview":
        labels |= {1: "wrong in some, not all", 2: f"wrong {labels[2]}"}
    letters = [style.glyph for style in grid.styles_by_code()]
    return data | {"figure": verdict_heatmap(grid), "labels": labels, "letters": letters, "ink": palette.INK}


def _texts(now: Snapshot) -> dict[str, str | None]:
    c = now.c
    graphs = {"truth": c.true, "estimate": c.estimate} | (
        {"best": c.best, "worst": c.worst} if c.is_range else {}
    )
    return {
        name: arrows.write(graph, keep_order=False) if graph and graph.edge_count <= _TEXT_UP_TO else None
        for name, graph in graphs.items()
    }


def _explanation(now: Snapshot) -> Data | None:
    if (e := now.explanation) is None:
        return None
    style = palette.REASON_CELLS[Reason[e.reason.upper()]]
    remarks = [_remedy(e)]
    if len(now.c.true.lines) and e.paths and e.reason != "not_identifiable":
        remarks.append("The path is directed as in one DAG of the true class; all of them give this verdict.")
    return {
        "i": e.intervention,
        "j": e.target,
        "verdict": style.label if e.reason in _NOT_WRONG else f"wrong: {style.label}",
        "colour": style.colour if e.reason != "correct" else palette.GREEN,
        "text": e.offences[now.path].text if e.offences else e.text,
        "remark": " ".join(filter(None, remarks)),
        "paths": len(e.paths),
        "path": f"Path {now.path + 1} of {len(e.paths)}{' listed' if e.more_paths else ''}",
    }


def _remedy(e: Explanation) -> str:
    if e.reason in _NOT_WRONG:
        return ""
    if e.valid_set is None:
        target, source = isolated(e.target), isolated(e.intervention)
        return f"No set is valid here: {target} is a parent of {source}, so the effect is simply zero."
    return f"Adjusting for {listing(e.valid_set, 12) or 'nothing'} would have been valid."


def _nothing_to_explain(now: Snapshot) -> str:
    c = now.c
    if c.sid_lower is None:
        return "There is no SID until the truth is a DAG or a CPDAG. The edges at fault are marked on it."
    if len(c.nodes) < 2:
        return (
            "Add two or more nodes, then draw the true arrows on the left and the "
            "estimated ones on the right."
        )
    where = f" in the {now.view} extension" if c.exact and c.is_range and now.view != "overview" else ""
    return f"No pair is wrong{where}. Click any cell of the heatmap to see why it is right."
