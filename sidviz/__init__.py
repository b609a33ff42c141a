"""The Structural Intervention Distance between causal graphs, with the reason for every wrong pair."""

from sidviz.api import Comparison, compare, count_dags, cpdag, dne, shd, sid, symmetric_sid
from sidviz.graph import Graph, GraphError

__all__ = [
    "Comparison",
    "Graph",
    "GraphError",
    "compare",
    "count_dags",
    "cpdag",
    "dne",
    "shd",
    "sid",
    "symmetric_sid",
]
