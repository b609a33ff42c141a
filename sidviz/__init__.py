"""The Structural Intervention Distance between causal graphs, with the reason for every wrong pair."""

from sidviz.api import aid, compare, count_dags, cpdag, dne, shd, sid, symmetric_sid
from sidviz.comparison import Comparison
from sidviz.formats import format_graph, parse_graph, read_graph
from sidviz.formats.arguments import as_graph
from sidviz.graph import Graph, GraphError, GraphWarning
from sidviz.study import Study, compare_many, compare_runs

__all__ = [
    "Comparison",
    "Graph",
    "GraphError",
    "GraphWarning",
    "Study",
    "aid",
    "as_graph",
    "compare",
    "compare_many",
    "compare_runs",
    "count_dags",
    "cpdag",
    "dne",
    "format_graph",
    "parse_graph",
    "read_graph",
    "shd",
    "sid",
    "symmetric_sid",
]
