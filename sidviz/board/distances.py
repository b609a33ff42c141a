"""The ways of counting that the board offers, and when each cannot be had."""

from sidviz.graph import Graph
from sidviz.metrics import scoring

DISTANCES = {
    "parents": "SID",
    "minimal": "SID with smallest sets",
    "symmetric": "Symmetric SID",
    "aid-parents": "Parent-AID",
    "aid-ancestors": "Ancestor-AID",
    "aid-optimal": "Oset-AID",
}

MOST_NODES = {"minimal": 200, "aid-optimal": 500}
"""The board scores after every edit, and these two judge a set for each pair."""


def obstacle(true: Graph, estimate: Graph, distance: str, estimate_kind: str | None = None) -> str | None:
    """Why not, as a clause."""
    if distance == "parents":
        return None
    if estimate.size > MOST_NODES.get(distance, estimate.size):
        return f"the app works it out for at most {MOST_NODES[distance]} nodes"
    if distance != "symmetric":
        return scoring.obstacle(true, estimate, distance, estimate_kind)
    is_plain = not (true.hidden or true.marked or estimate.marked or estimate_kind)
    return None if is_plain and true.is_dag and estimate.is_dag else "it is defined for two DAGs"
