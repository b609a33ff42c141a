"""The side panel: the nodes with most wrong effects, the best corrections, and the totals of edges."""

import numpy as np

from sidviz.board.state.snapshot import Snapshot
from sidviz.board.view.data import Fixes, ListedCorrection, NodeTotal, Trend
from sidviz.diagnosis.corrections import Ranking, rank, wrong_cells
from sidviz.figures.grid import verdict_grid
from sidviz.graph.phrases import isolated
from sidviz.metrics.result import Comparison
from sidviz.metrics.structural import accuracy, edge_counts

WHERE = {"best": "at the lower bound", "worst": "at the upper bound", "overview": "in some extension"}
"""Where in a range each view counts the wrong pairs."""
_LISTED_NODES = 40


def fixes_of(now: Snapshot) -> Fixes:
    c = now.c
    fixes: Fixes = {
        "nodes": [],
        "nodesNote": WHERE[now.view] if c.is_range else "wrong effects",
        "node": now.node,
        "title": f"Corrections at {isolated(now.node)}" if now.node else "Corrections",
        "corrections": [],
        "note": "This truth gives no SID to lower.",
        "totals": _edge_totals(c),
    }
    if c.sid_lower is None or c.sid_upper is None:
        return fixes
    found = ranking(now)
    corrections: list[ListedCorrection] = [
        {
            "text": str(each.correction),
            "edge": each.correction.edge,
            "after": bounds_text(each.lower, each.upper),
            "trend": trend((c.sid_lower, c.sid_upper), (each.lower, each.upper)),
        }
        for each in found.best
    ]
    nothing = "None of its edges is wrong." if now.node else "There is nothing left to correct."
    note = found.note or ("" if corrections else nothing)
    return fixes | {
        "nodes": now.analysis.keep("worst nodes", now.view, lambda: _worst_nodes(now)),
        "corrections": corrections,
        "note": note,
    }


def ranking(now: Snapshot) -> Ranking:
    """Of the corrections at the selected node, or else of all."""
    name = "corrections at a node" if now.node else "corrections"
    return now.analysis.keep(
        name, now.node, lambda: rank(now.c, node=now.node if now.node in now.c.estimate.index else None)
    )


def bounds_text(lower: int, upper: int) -> str:
    return str(lower) if lower == upper else f"{lower} to {upper}"


def trend(before: tuple[int, int], after: tuple[int, int]) -> Trend:
    """A range that widens or narrows at both ends is neither better nor worse."""
    steps = [new - old for old, new in zip(before, after)]
    if steps[0] * steps[1] < 0 or not any(steps):
        return "level"
    return "up" if sum(steps) > 0 else "down"


def _worst_nodes(now: Snapshot) -> list[NodeTotal]:
    grid, wrong = verdict_grid(now.c, now.view), wrong_cells(now.c, now.view)
    totals = wrong.sum(axis=1)
    rows: list[NodeTotal] = []
    for node in np.argsort(-totals, kind="stable")[: min(_LISTED_NODES, np.count_nonzero(totals))].tolist():
        codes, counts = np.unique(grid.codes[node][wrong[node]], return_counts=True)
        styles = (grid.styles[code] for code in codes.tolist())
        reasons = [(style.label, style.colour, count) for style, count in zip(styles, counts.tolist())]
        rows.append({"name": now.c.nodes[node], "total": int(totals[node]), "reasons": reasons})
    return rows


def _edge_totals(c: Comparison) -> list[list[str]]:
    counts = edge_counts(c.reference, c.estimate)
    kinds = {"Missing": counts.missing, "Extra": counts.extra, "Reversed": counts.reversed}
    rows = [[kind, "", "", f"{count:,}"] for kind, count in kinds.items()]
    rows += [["Other marks", "", "", f"{counts.other_kind:,}"], ["", "Precision", "Recall", "F1"]]
    for name, each in accuracy(c.reference, c.estimate).items():
        shares = (each.precision, each.recall, each.f1)
        rows.append([name, *("–" if share is None else f"{share:.2f}" for share in shares)])
    return rows
