"""A graph as text, in any format that can hold it."""

from typing import Any

from sidviz.formats.arguments import as_graph
from sidviz.formats.common.found import with_clean_names
from sidviz.formats.registry import WRITERS
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown


def format_graph(graph: Any, format: str = "arrows") -> str:
    """Write a graph as text.

    Parameters
    ----------
    graph
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.
    format
        Such as ``"arrows"``, ``"edge-list"``, ``"dot"`` or ``"dagitty"``. docs/formats.md lists all.

    Returns
    -------
    str
        The text. A matrix is written from row to column.

    Raises
    ------
    GraphError
        If the format cannot hold the graph's hidden nodes or marked edges.

    Examples
    --------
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
