"""The formats that graphs can be written in."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sidviz.formats import arrows, dagitty, dot, edge_list, graphml, matrix, snippets, tetrad
from sidviz.formats.found import with_clean_names
from sidviz.formats.objects import as_graph
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import listing, shown


class Writer(NamedTuple):
    label: str
    suffix: str
    text: Callable[[Graph], str]
    holds_any_name: bool = False

    def write(self, graph: Graph) -> str:
        return self.text(graph if self.holds_any_name else with_clean_names(graph))


WRITERS = {
    "arrows": Writer("Arrows", "txt", arrows.write),
    "matrix": Writer("Adjacency CSV", "csv", matrix.write),
    "edge-list": Writer("Edge list", "csv", edge_list.write),
    "dot": Writer("DOT", "dot", dot.write),
    "dagitty": Writer("DAGitty", "txt", dagitty.write),
    "tetrad": Writer("Tetrad text", "txt", tetrad.write),
    "graphml": Writer("GraphML", "graphml", graphml.write),
    "tikz": Writer("TikZ", "tex", snippets.tikz),
    "networkx": Writer("networkx snippet", "py", snippets.networkx, holds_any_name=True),
}


def format_graph(graph: Any, format: str = "arrows") -> str:
    """A graph as text. docs/formats.md lists the formats.

    >>> print(format_graph(Graph("abc", [("a", "b")])), end="")
    a -> b
    c
    """
    if format not in WRITERS:
        raise GraphError(f"Cannot write {shown(str(format))}. The formats are {listing(WRITERS, 9)}.")
    return WRITERS[format].write(as_graph(graph))
