"""Code that draws or rebuilds a graph. These formats are written only."""

import math
from collections.abc import Sequence

from sidviz.formats.code.latex import FALLBACK, latex
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import with_clean_names
from sidviz.graph import Graph

_UNITS_PER_CM = 60
_MAX_CM = 120  # From the origin. TeX cannot measure more than 575 cm, names included.


def tikz(graph: Graph, positions: Sequence[tuple[float, float]] | None = None) -> str:
    """A graph as TikZ. Without positions, which are in screen units, the nodes go on a circle."""
    graph = with_clean_names(graph)
    if positions is None:
        longest = max(map(len, graph.nodes), default=0)
        radius, step = max(20, 2 * longest) * max(4, graph.size), math.tau / max(1, graph.size)
        positions = [(radius * math.sin(k * step), -radius * math.cos(k * step)) for k in range(graph.size)]
    farthest = max((abs(value) for position in positions for value in position), default=0)
    per_cm = max(_UNITS_PER_CM, farthest / _MAX_CM)
    labels = [latex(name) for name in graph.nodes]
    lines = FALLBACK.split("\n") if any("\\sidviztext" in label for label in labels) else []
    styles = dict.fromkeys(map(graph.number, graph.hidden), ", dashed")
    lines += [
        f"\\node[sidviz node{styles.get(k, '')}] (n{k}) at ({x / per_cm:.2f}, {-y / per_cm:.2f}) {{{label}}};"
        for k, (label, (x, y)) in enumerate(zip(labels, positions))
    ]
    lines += [f"\\draw[->] (n{a}) -- (n{b});" for a, b in graph.arrows.tolist()]
    lines += [f"\\draw (n{a}) -- (n{b});" for a, b in graph.lines.tolist()]
    lines += [_marked_edge(graph, *edge) for edge in graph.marks]
    return (
        "\\begin{tikzpicture}[>=stealth, sidviz node/.style={draw, rounded corners=8pt, minimum size=18pt}]\n"
        + "".join(f"  {line}\n" for line in lines)
        + "\\end{tikzpicture}\n"
    )


def _marked_edge(graph: Graph, a: int, symbol: str, b: int) -> str:
    """TikZ for a marked edge. Circles are small nodes, as their arrow tip needs a library."""
    if symbol == "<->":
        beside_arrow = b in graph.children[a] or a in graph.children[b]
        return f"\\draw[<->] (n{a}) {'to[bend left]' if beside_arrow else '--'} (n{b});"
    circles = "".join(
        f" node[pos={end}, circle, draw, fill=white, inner sep=1.3pt] {{}}"
        for end, sign in enumerate((symbol[0], symbol[-1]))
        if sign == "o"
    )
    return f"\\draw{'[->]' if symbol == 'o->' else ''} (n{a}) -- (n{b}){circles};"


def networkx(graph: Graph) -> str:
    """Python code that builds the graph in networkx, with an undirected edge as two arrows."""
    lines = [f"    {edge!r}," for edge in graph.directed]
    lines += [f"    {(a, b)!r}, {(b, a)!r},  # undirected" for a, b in graph.undirected]
    hidden = f"graph.add_nodes_from({list(graph.hidden)!r}, latent=True)\n" if graph.hidden else ""
    return (
        f"import networkx as nx\n\ngraph = nx.DiGraph()\ngraph.add_nodes_from({list(graph.nodes)!r})\n"
        f"{hidden}graph.add_edges_from([\n" + "".join(f"{line}\n" for line in lines) + "])\n"
    )


TIKZ = Format("tikz", "TikZ", writer=Writer("TikZ", "tex", tikz))
NETWORKX = Format(
    "networkx",
    "networkx snippet",
    writer=Writer("networkx snippet", "py", networkx, holds_any_name=True, holds_marks=False),
)
