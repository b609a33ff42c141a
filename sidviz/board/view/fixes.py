"""The side panel: the nodes with most wrong effects, the best corrections, and the totals of edges."""

import numpy as np

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.data import Fixes, ListedCorrection, NodeTotal, Trend
from sidviz.diagnosis.corrections import Ranking, rank
from sidviz.figures.grid import verdict_grid
from sidviz.figures.scores import edge_mistakes
from sidviz.graph.phrases import isolated
from sidviz.metrics.result import Result
from sidviz.metrics.structural import accuracy

WHERE = {"best": "at the lower bound", "worst": "at the upper bound", "overview": "in some extension"}
"""Where in a range each view counts the wrong pairs."""
_LISTED_NODES = 40


def fixes_of(snapshot: Snapshot) -> Fixes:
    result = snapshot.result
    fixes: Fixes = {
        "nodes": [],
        "nodesNote": WHERE[snapshot.view] if result.is_range else "wrong effects",
        "node": snapshot.node,
        "title": f"Corrections at {isolated(snapshot.node)}" if snapshot.node else "Corrections",
        "corrections": [],
        "note": "This truth gives no SID to lower.",
        "totals": _edge_totals(result),
    }
    if (bounds := snapshot.analysis.bounds) is None:
        return fixes
    found = ranking(snapshot)
    corrections: list[ListedCorrection] = [
        {
            "text": str(each.correction),
            "edge": each.correction.edge,
            "after": bounds_text(each.lower, each.upper),
            "trend": trend(bounds, (each.lower, each.upper)),
        }
        for each in found.best
    ]
    nothing = "None of its edges is wrong." if snapshot.node else "There is nothing left to correct."
    note = found.note or ("" if corrections else nothing)
    nodes = snapshot.analysis.keep("worst nodes", snapshot.view, lambda: _worst_nodes(snapshot))
    return fixes | {"nodes": nodes, "corrections": corrections, "note": note}


def ranking(snapshot: Snapshot) -> Ranking:
    """The ranked corrections at the selected node, or else all of them."""
    name = "corrections at a node" if snapshot.node else "corrections"
    observed = snapshot.node if snapshot.node in snapshot.result.estimate.index else None
    return snapshot.analysis.keep(name, snapshot.node, lambda: rank(snapshot.result, node=observed))


def bounds_text(lower: int, upper: int) -> str:
    return str(lower) if lower == upper else f"{lower} to {upper}"


def trend(before: tuple[int, int], after: tuple[int, int]) -> Trend:
    """Whether a score gets better or worse.

    A range that widens or narrows at both ends is neither better nor worse.
    """
    steps = [new - old for old, new in zip(before, after)]
    if steps[0] * steps[1] < 0 or not any(steps):
        return "level"
    return "up" if sum(steps) > 0 else "down"


def _worst_nodes(snapshot: Snapshot) -> list[NodeTotal]:
    grid, wrong = verdict_grid(snapshot.result, snapshot.view), snapshot.result.wrong_in(snapshot.view)
    totals = wrong.sum(axis=1)
    rows: list[NodeTotal] = []
    for node in np.argsort(-totals, kind="stable")[: min(_LISTED_NODES, np.count_nonzero(totals))].tolist():
        codes, counts = np.unique(grid.codes[node][wrong[node]], return_counts=True)
        styles = (grid.styles[code] for code in codes.tolist())
        reasons = [(style.label, style.colour, count) for style, count in zip(styles, counts.tolist())]
        rows.append({"name": snapshot.result.nodes[node], "total": int(totals[node]), "reasons": reasons})
    return rows


def _edge_totals(result: Result) -> list[list[str]]:
    rows = [[kind.capitalize(), "", "", f"{count:,}"] for kind, count in edge_mistakes(result).items()]
    rows.append(["", "Precision", "Recall", "F1"])
    for name, each in accuracy(result.reference, result.estimate).items():
        shares = (each.precision, each.recall, each.f1)
        rows.append([name, *("–" if share is None else f"{share:.2f}" for share in shares)])
    return rows
