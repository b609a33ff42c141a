"""Graphviz DOT. An edge means what it would look like: ``dir``, ``arrowhead`` and ``arrowtail`` count."""

import re

from sidviz.formats.found import CIRCLE, HEAD, TAIL, Collector, Ends, Found
from sidviz.formats.statements import Attributes, Statements
from sidviz.formats.text import QUOTED, quote
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import counted, joined

START = re.compile(
    rf"^[ \t]*+(?:strict\s++)?(?:di)?graph\b\s*+(?:[\w.]++|{QUOTED})?\s*+(?=\{{)",
    re.MULTILINE | re.IGNORECASE,
)


def read(text: str) -> Found:
    if not (start := START.search(text)):
        raise GraphError("A DOT graph starts with “digraph {”.")
    parsed = Statements(text, start.end(), keywords=True)
    names = {node: _name(node, attributes.get("label", "")) for node, attributes in parsed.nodes.items()}
    graph = Collector()
    graph.declare(list(names.values()))
    if any(node != name for node, name in names.items()):
        graph.notes.append("Nodes are named by their labels.")
    visible = [edge for edge in parsed.edges if "invis" not in edge[3].get("style", "")]
    if hidden := len(parsed.edges) - len(visible):
        graph.notes.append(f"Left out {counted(hidden, 'invisible edge')}.")
    for a, symbol, b, attributes in visible:
        if symbol not in ("->", "--"):
            raise GraphError(f"{joined(symbol, (a, b))} is not DOT, which has only -> and --.")
        graph.edge(names[a], names[b], _ends(symbol, attributes))
    return graph.found()


def _name(node: str, label: str) -> str:
    if label == _label(node):
        return node
    return label.replace("\\N", node).replace("\\n", " ").strip() or node


def _label(name: str) -> str | None:
    """A label, if Graphviz would draw something else: it expands entities, and renumbers names after %."""
    return name.replace("&", "&amp;") if re.search(r"^%|&#?\w*;", name) else None


def _ends(symbol: str, attributes: Attributes) -> Ends:
    def mark(key: str, drawn: bool) -> int:
        shape = attributes.get(key, "normal" if drawn else "none")
        return {"none": TAIL, "odot": CIRCLE, "dot": CIRCLE}.get(shape, HEAD)

    if "dir" not in attributes:  # Tetrad states both marks without it.
        return mark("arrowtail", False), mark("arrowhead", symbol == "->")
    return (
        mark("arrowtail", True) if attributes["dir"] in ("back", "both") else TAIL,
        mark("arrowhead", True) if attributes["dir"] in ("forward", "both") else TAIL,
    )


def write(graph: Graph) -> str:
    lines = []
    for name in graph.nodes:
        label = _label(name)
        lines.append(f"{quote(name)} [label={quote(label)}]" if label else quote(name))
    lines += [f"{quote(a)} -> {quote(b)}" for a, b in graph.directed]
    lines += [f"{quote(a)} -> {quote(b)} [dir=none]" for a, b in graph.undirected]
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
