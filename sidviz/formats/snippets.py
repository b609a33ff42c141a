"""Code that draws or rebuilds a graph. These formats are written only."""

import math
from collections.abc import Sequence

from sidviz.formats.found import with_clean_names
from sidviz.formats.latex import FALLBACK, latex
from sidviz.graph import Graph

_UNITS_PER_CM = 60
_MAX_CM = 120  # From the origin. TeX cannot measure more than 575 cm, names included.


def tikz(graph: Graph, positions: Sequence[tuple[float, float]] | None = None) -> str:
    """Without positions, which are in screen units, the nodes go on a circle."""
    graph = with_clean_names(graph)
    if positions is None:
        longest = max(map(len, graph.nodes), default=0)
        radius, step = max(20, 2 * longest) * max(4, graph.size), math.tau / max(1, graph.size)
        positions = [(radius * math.sin(k * step), -radius * math.cos(k * step)) for k in range(graph.size)]
    farthest = max((abs(value) for position in positions for value in position), default=0)
    per_cm = max(_UNITS_PER_CM, farthest / _MAX_CM)
    labels = [latex(name) for name in graph.nodes]
    lines = FALLBACK.split("\n") if any("\\sidviztext" in label for label in labels) else []
    lines += [
        f"\\node[sidviz node] (n{k}) at ({x / per_cm:.2f}, {-y / per_cm:.2f}) {{{label}}};"
        for k, (label, (x, y)) in enumerate(zip(labels, positions))
    ]
    lines += [f"\\draw[->] (n{a}) -- (n{b});" for a, b in graph.arrows.tolist()]
    lines += [f"\\draw (n{a}) -- (n{b});" for a, b in graph.lines.tolist()]
    return (
        "\\begin{tikzpicture}[>=stealth, sidviz node/.style={draw, rounded corners=8pt, minimum size=18pt}]\n"
        + "".join(f"  {line}\n" for line in lines)
        + "\\end{tikzpicture}\n"
    )


def networkx(graph: Graph) -> str:
    lines = [f"    {edge!r}," for edge in graph.directed]
    lines += [f"    {(a, b)!r}, {(b, a)!r},  # undirected" for a, b in graph.undirected]
    return (
        f"import networkx as nx\n\ngraph = nx.DiGraph()\ngraph.add_nodes_from({list(graph.nodes)!r})\n"
        "graph.add_edges_from([\n" + "".join(f"{line}\n" for line in lines) + "])\n"
    )
