"""Graphviz DOT. An edge means what it would look like: ``dir``, ``arrowhead`` and ``arrowtail`` count."""

import re

from sidviz.formats.common.attributes import is_latent
from sidviz.formats.common.collector import Collector
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import CIRCLE, HEAD, TAIL, EndMarks, Found
from sidviz.formats.common.text import quote
from sidviz.formats.syntax.statements import DOT_KEYWORD, Attributes, Opening, Statements
from sidviz.graph import Graph, GraphError
from sidviz.graph.phrases import counted, joined

_START = Opening(DOT_KEYWORD)
_SHAPES = {"<": "normal", ">": "normal", "o": "odot", "-": "none"}


def read(text: str) -> Found:
    if not (start := _START.search(text)):
        raise GraphError("A DOT graph starts with “digraph {”.")
    is_strict = bool(re.search(r"strict\s++(?:di)?graph", start[0], re.IGNORECASE))
    parsed = Statements(text, start.end(), keywords=True, strict=is_strict)
    if not any("\\n" in (a, b) for a, _, b, _ in parsed.edges):
        parsed.nodes.pop("\\n", None)  # pydot makes a node of the last line break in a file.
    names = {node: _name(node, attributes.get("label", "")) for node, attributes in parsed.nodes.items()}
    graph = Collector()
    graph.notes += parsed.notes
    graph.declare_labelled(names, [node for node, own in parsed.nodes.items() if _is_latent(own)])
    visible = [edge for edge in parsed.edges if "invis" not in edge[3].get("style", "")]
    if hidden := len(parsed.edges) - len(visible):
        graph.notes.assume("invisible-edges", f"Left out {counted(hidden, 'invisible edge')}.")
    for a, symbol, b, attributes in visible:
        if symbol not in ("->", "--"):
            raise GraphError(f"{joined(symbol, (a, b))} is not DOT, which has only -> and --.")
        graph.edge(names[a], names[b], _ends(symbol, attributes), attributes=attributes)
    return graph.found()


def _is_latent(attributes: Attributes) -> bool:
    """Whether a node is latent. Graphviz writes ``latent=""`` where a default does not apply."""
    return is_latent({key: value for key, value in attributes.items() if value})


def _name(node: str, label: str) -> str:
    if label == _label(node):
        return node
    return re.sub(r"\\[nlr]", " ", label.replace("\\N", node)).strip() or node


def _label(name: str) -> str | None:
    """A label, if Graphviz would draw something else: it expands entities, and renumbers names after %."""
    return name.replace("&", "&amp;") if re.search(r"^%|&#?\w*;", name) else None


def _ends(symbol: str, attributes: Attributes) -> EndMarks:
    def mark(key: str, drawn: bool) -> int:
        shape = attributes.get(key) or ("normal" if drawn else "none")
        return {"none": TAIL, "odot": CIRCLE, "dot": CIRCLE}.get(shape, HEAD)

    if attributes.get("dir") not in ("forward", "back", "both", "none"):  # Tetrad gives only marks.
        return mark("arrowtail", False), mark("arrowhead", symbol == "->")
    return (
        mark("arrowtail", True) if attributes["dir"] in ("back", "both") else TAIL,
        mark("arrowhead", True) if attributes["dir"] in ("forward", "both") else TAIL,
    )


def write(graph: Graph) -> str:
    lines, hidden = [], set(graph.hidden)
    for name in graph.nodes:
        attributes = [f"label={quote(label)}"] if (label := _label(name)) else []
        if name in hidden:
            attributes += ["latent=true", "style=dashed"]
        lines.append(f"{quote(name)} [{', '.join(attributes)}]" if attributes else quote(name))
    lines += [f"{quote(a)} -> {quote(b)}" for a, b in graph.directed]
    lines += [f"{quote(a)} -> {quote(b)} [dir=none]" for a, b in graph.undirected]
    for a, symbol, b in graph.marked:
        shapes = f"arrowtail={_SHAPES[symbol[0]]}, arrowhead={_SHAPES[symbol[-1]]}"
        lines.append(f"{quote(a)} -> {quote(b)} [dir=both, {shapes}]")
    return "digraph {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"


FORMAT = Format("dot", "DOT", read, Writer("DOT", "dot", write), opening=_START.search)
