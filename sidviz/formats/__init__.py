"""Reading and writing graphs: one module per format, behind one detector."""

from sidviz.formats.reader import parse_graph, read_graph
from sidviz.formats.writer import format_graph

__all__ = ["format_graph", "parse_graph", "read_graph"]
