"""Graphs and their structure: cycles, equivalence classes, extensions, and matching two node sets."""

from sidviz.graph.core import MAX_NODES, Graph, GraphError, GraphWarning

__all__ = ["MAX_NODES", "Graph", "GraphError", "GraphWarning"]
