"""GraphML. networkx refuses files that mix directed and undirected edges, so the XML is read directly."""

import re
from typing import Any
from xml.sax.saxutils import quoteattr

from sidviz.formats import edge_count
from sidviz.formats.found import ARROW, LINE, Collector, Found, stated_weight
from sidviz.graph import Graph, GraphError
from sidviz.graph.core import check_names
from sidviz.graph.phrases import shown

START = re.compile(r"\A\s*+<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?graphml\b)", re.IGNORECASE)


def read(text: str) -> Found:
    from defusedxml import DefusedXmlException, ElementTree

    edge_count.check_text("graphml", text)
    try:
        root = ElementTree.fromstring(text.lstrip())
    except DefusedXmlException:
        raise GraphError("The XML defines entities, which are never expanded. Remove its DOCTYPE.") from None
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise GraphError(f"A GraphML file with one graph is needed, but this XML has {len(graphs)}.")
    keys = {key.get("id"): key.get("attr.name", "").lower() for key in root.findall("{*}key")}

    def data(element: Any) -> dict[str, str]:
        return {keys.get(item.get("key"), ""): item.text for item in element.findall("{*}data")}

    nodes = graphs[0].findall(".//{*}node")
    ids = [node.get("id", "") for node in nodes]
    check_names(ids)
    labels = [
        data(n).get("name") or data(n).get("label") or n.findtext("{*}data/*/{*}NodeLabel") for n in nodes
    ]
    names = {node: label or node for node, label in zip(ids, labels)}
    graph = Collector()
    graph.declare(list(names.values()))
    if list(names.values()) != ids:
        graph.notes.append("Nodes are named by their labels.")
    default = "false" if graphs[0].get("edgedefault") == "undirected" else "true"
    for edge in graphs[0].iterfind(".//{*}edge"):
        ends = edge.get("source", ""), edge.get("target", "")
        for end in ends:
            if end not in names:
                raise GraphError(f"An edge refers to the node {shown(end)}, which the file does not declare.")
        a, b = (names[end] for end in ends)
        directed = edge.get("directed", default).lower() in ("true", "1")
        graph.edge(a, b, ARROW if directed else LINE, stated_weight(data(edge).get("weight"), a, b))
    return graph.found()


def write(graph: Graph) -> str:
    """An undirected edge is listed both ways, as in ``to_networkx``, so that networkx accepts the file."""
    ids = [quoteattr(name) for name in graph.nodes]
    lines = [f"<node id={name}/>" for name in ids]
    lines += [f"<edge source={ids[a]} target={ids[b]}/>" for a, b in graph.cells.tolist()]
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '  <graph edgedefault="directed">\n'
        + "".join(f"    {line}\n" for line in lines)
        + "  </graph>\n</graphml>\n"
    )
