"""The graph type and its algorithms. Nothing here reads input."""

from sidviz.graph.core import MAX_NODES, Graph, GraphError, GraphWarning

__all__ = ["MAX_NODES", "Graph", "GraphError", "GraphWarning"]
