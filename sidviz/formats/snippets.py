"""Code that draws or rebuilds a graph. These formats are written only."""

import math
from collections.abc import Sequence

from sidviz.graph import Graph

_LATEX = {mark: f"\\{mark}" for mark in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "-": "-{}",
}
_UNITS_PER_CM = 60


def tikz(graph: Graph, positions: Sequence[tuple[float, float]] | None = None) -> str:
    """Without positions, which are in screen units, the nodes go on a circle."""
    if positions is None:
        radius, step = 20 * max(4, graph.size), math.tau / max(1, graph.size)
        positions = [(radius * math.sin(k * step), -radius * math.cos(k * step)) for k in range(graph.size)]
    lines = [
        f"\\node[variable] (n{k}) at ({x / _UNITS_PER_CM:.2f}, {-y / _UNITS_PER_CM:.2f}) "
        f"{{{''.join(_LATEX.get(letter, letter) for letter in name)}}};"
        for k, (name, (x, y)) in enumerate(zip(graph.nodes, positions))
    ]
    lines += [f"\\draw[->] (n{a}) -- (n{b});" for a, b in graph.arrows.tolist()]
    lines += [f"\\draw (n{a}) -- (n{b});" for a, b in graph.lines.tolist()]
    return (
        "\\begin{tikzpicture}[>=stealth, variable/.style={draw, rounded corners=8pt, minimum size=18pt}]\n"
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
