"""A graph as text, in any format that can hold it."""

from typing import Any

from sidviz.formats.arguments import as_graph
from sidviz.formats.common.found import with_clean_names
from sidviz.formats.registry import WRITERS
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown


def format_graph(graph: Any, format: str = "arrows") -> str:
    """A graph as text. docs/formats.md lists the formats.

    >>> from sidviz import Graph
    >>> print(format_graph(Graph("abc", [("a", "b")])), end="")
    a -> b
    c
    """
    if not isinstance(format, str) or format not in WRITERS:
        raise GraphError(f"Cannot write {shown(str(format))}. The formats are {listing(WRITERS, 9)}.")
    graph, writer = as_graph(graph), WRITERS[format]
    if not writer.holds(graph):
        has_marks = graph.marks and not writer.holds_marks
        lost = "edges with two arrowheads or a circle" if has_marks else "hidden nodes"
        able = [name for name, other in WRITERS.items() if other.holds(graph)]
        raise GraphError(f"{writer.label} cannot hold {lost}. These formats can: {listing(able, 9)}.")
    return writer.text(graph if writer.holds_any_name else with_clean_names(graph))
