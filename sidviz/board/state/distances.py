"""The ways of counting that the board offers, and when each cannot be had."""

from sidviz.figures.scores import AID_TITLES
from sidviz.graph import Graph, GraphError
from sidviz.metrics import scoring

DISTANCES = {
    "parents": "SID",
    "minimal": "SID with smallest sets",
    "symmetric": "Symmetric SID",
    **AID_TITLES,
}

# The board scores after every edit, where nothing can stop it. These keep that to a few seconds.
MAX_NODES = 2000
MINIMAL_NODES = 200
OPTIMAL_WORK = 40_000_000
"""Nodes times edges."""
HIDDEN_EDGES = 40_000
MARKED_EDGES = 6_000


def check_affordable(true: Graph, estimate: Graph, estimate_kind: str | None) -> None:
    """Refuses graphs with marks or hidden nodes that would take too long to score after each edit."""
    edges = max(true.edge_count, estimate.edge_count)
    if edges > MARKED_EDGES and (estimate.marks or estimate_kind or estimate.declared_kind):
        what, limit = "an ADMG, MAG or PAG", MARKED_EDGES
    elif edges > HIDDEN_EDGES and (true.hidden or true.marks):
        what, limit = "against hidden variables", HIDDEN_EDGES
    else:
        return
    raise GraphError(
        f"The app scores {what} for graphs of up to {limit:,} edges, and one has {edges:,}. "
        "Python and “sidviz compare” have no such limit."
    )


def distance_obstacle(true: Graph, estimate: Graph, distance: str, estimate_kind: str | None) -> str | None:
    """Why this distance cannot be had for these graphs, as a clause. None if it can."""
    if distance == "parents":
        return None
    if distance == "minimal" and estimate.size > MINIMAL_NODES:
        return f"the app works it out for at most {MINIMAL_NODES} nodes"
    if distance == "aid-optimal" and estimate.size * max(true.edge_count, estimate.edge_count) > OPTIMAL_WORK:
        return f"at this many nodes the app works it out for at most {OPTIMAL_WORK // estimate.size:,} edges"
    if distance != "symmetric":
        return scoring.scoring_obstacle(true, estimate, distance, estimate_kind)
    is_plain = not (true.hidden or true.marked or estimate.marked or estimate_kind)
    return None if is_plain and true.is_dag and estimate.is_dag else "it is defined for two DAGs"
