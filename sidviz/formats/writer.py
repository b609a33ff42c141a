"""The formats that graphs can be written in."""

from collections.abc import Callable
from typing import Any, NamedTuple

from sidviz.formats.arguments import as_graph
from sidviz.formats.code import snippets
from sidviz.formats.common.found import with_clean_names
from sidviz.formats.markup import graphml
from sidviz.formats.syntax import arrows, dagitty, dot, tetrad
from sidviz.formats.tables import edge_list, matrix
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import listing, shown


class Writer(NamedTuple):
    label: str
    suffix: str
    text: Callable[[Graph], str]
    holds_any_name: bool = False
    holds_hidden: bool = True
    holds_marks: bool = True

    def holds(self, graph: Graph) -> bool:
        return (self.holds_hidden or not graph.hidden) and (self.holds_marks or not graph.marks)

    def write(self, graph: Graph) -> str:
        if not self.holds(graph):
            lost = "hidden nodes"
            if graph.marks and not self.holds_marks:
                lost = "edges with two arrowheads or a circle"
            able = [name for name, writer in WRITERS.items() if writer.holds(graph)]
            raise GraphError(f"{self.label} cannot hold {lost}. These formats can: {listing(able, 9)}.")
        return self.text(graph if self.holds_any_name else with_clean_names(graph))


WRITERS = {
    "arrows": Writer("Arrows", "txt", arrows.write),
    "matrix": Writer("Adjacency CSV", "csv", matrix.write, holds_hidden=False, holds_marks=False),
    "edge-list": Writer("Edge list", "csv", edge_list.write, holds_hidden=False),
    "dot": Writer("DOT", "dot", dot.write),
    "dagitty": Writer("DAGitty", "txt", dagitty.write),
    "tetrad": Writer("Tetrad text", "txt", tetrad.write),
    "graphml": Writer("GraphML", "graphml", graphml.write),
    "tikz": Writer("TikZ", "tex", snippets.tikz),
    "networkx": Writer("networkx snippet", "py", snippets.networkx, holds_any_name=True, holds_marks=False),
}


def format_graph(graph: Any, format: str = "arrows") -> str:
    """A graph as text. docs/formats.md lists the formats.

    >>> print(format_graph(Graph("abc", [("a", "b")])), end="")
    a -> b
    c
    """
    if not isinstance(format, str) or format not in WRITERS:
        raise GraphError(f"Cannot write {shown(str(format))}. The formats are {listing(WRITERS, 9)}.")
    return WRITERS[format].write(as_graph(graph))
