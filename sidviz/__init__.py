"""The Structural Intervention Distance between causal graphs, with the reason for every wrong pair."""

from sidviz.api import aid, compare, count_dags, cpdag, dne, shd, sid, symmetric_sid
from sidviz.comparison import Comparison
from sidviz.diagnosis.explain import Explanation
from sidviz.diagnosis.repairs import Repair
from sidviz.formats import format_graph, parse_graph, read_graph
from sidviz.formats.arguments import as_graph
from sidviz.graph import Graph, GraphError, GraphWarning
from sidviz.study import Study, compare_many, compare_runs

__version__ = "0.4.0"
__all__ = [
    "Comparison",
    "Explanation",
    "Graph",
    "GraphError",
    "GraphWarning",
    "Repair",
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
