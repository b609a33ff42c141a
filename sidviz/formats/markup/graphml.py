"""GraphML. networkx refuses files that mix directed and undirected edges, so the XML is read directly."""

import re
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from sidviz.formats.common import edge_count
from sidviz.formats.common.attributes import about_hiding, is_latent
from sidviz.formats.common.collector import Collector, declared_ends
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import ARROW, LINE, Found
from sidviz.graph import Graph, GraphError
from sidviz.graph.core import check_names

_START = re.compile(r"\A\s*+<(?:\?xml|!DOCTYPE|!--|(?:\w+:)?graphml\b)", re.IGNORECASE)


def parse_xml(text: str) -> Any:
    from defusedxml import DefusedXmlException, ElementTree

    try:
        return ElementTree.fromstring(text.lstrip())
    except DefusedXmlException:
        raise GraphError("The XML defines entities, which are never expanded. Remove its DOCTYPE.") from None
    except ElementTree.ParseError:
        if len(re.findall(r"<(?:graphml|smile|BIF)\b", text)) > 1:
            raise GraphError("The file holds several graphs. Keep one per file.") from None
        raise


def nodes_by_id(graph: Any) -> dict[str, Any]:
    nodes = graph.findall(".//{*}node")
    check_names([node.get("id", "") for node in nodes])
    return {node.get("id", ""): node for node in nodes}


def read(text: str) -> Found:
    edge_count.refuse_early("graphml", text)
    root = parse_xml(text)
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise GraphError(f"A GraphML file with one graph is needed, but this XML has {len(graphs)} graphs.")
    if graphs[0].find(".//{*}hyperedge") is not None:
        raise GraphError("The file has hyperedges. Write each as edges between two nodes.")
    keys = {key.get("id"): key.get("attr.name", key.get("id", "")).lower() for key in root.findall("{*}key")}

    def defaults(kind: str) -> dict[str, str]:
        return {
            keys[key.get("id")]: value
            for key in root.findall("{*}key")
            if key.get("for", "all") in (kind, "all")
            and keys[key.get("id")] != "weight"
            and (value := key.findtext("{*}default", "").strip())
        }

    def data(element: Any) -> dict[str, str]:
        items = element.findall("{*}data")
        return {keys.get(item.get("key"), item.get("key", "")): item.text for item in items if item.text}

    def label(node: Any) -> str | None:
        return data(node).get("name") or data(node).get("label") or node.findtext("{*}data/*/{*}NodeLabel")

    nodes, graph = nodes_by_id(graphs[0]), Collector()
    names = {key: label(node) or key for key, node in nodes.items()}
    hiding, edge_defaults = about_hiding(defaults("node")), defaults("edge")
    graph.declare_labelled(names, [key for key, node in nodes.items() if is_latent(hiding | data(node))])
    default = "false" if graphs[0].get("edgedefault") == "undirected" else "true"
    for edge in graphs[0].iterfind(".//{*}edge"):
        a, b = declared_ends(names, edge.attrib)
        directed = edge.get("directed", default).lower() in ("true", "1")
        attributes = edge_defaults | data(edge)
        if len(edge) and (drawn := edge.find(".//{*}Arrows")) is not None:  # yEd
            attributes |= {f"{end} arrow": drawn.get(end, "none") for end in ("source", "target")}
        graph.stated_edge(a, b, ARROW if directed else LINE, attributes)
    return graph.found()


def write(graph: Graph) -> str:
    """A graph as GraphML.

    An undirected edge is listed both ways, as in ``to_networkx``, so that networkx accepts the file.
    """
    ids = [quoteattr(name) for name in graph.nodes]
    lines = [f"<node id={name}/>" for name in ids]
    for node in map(graph.number, graph.hidden):
        lines[node] = f'<node id={ids[node]}><data key="latent">true</data></node>'
    lines += [f"<edge source={ids[a]} target={ids[b]}/>" for a, b in graph.cells.tolist()]
    lines += [
        f'<edge source={ids[a]} target={ids[b]}><data key="mark">{escape(symbol)}</data></edge>'
        for a, symbol, b in graph.marks
    ]
    keys = ""
    if graph.hidden:
        keys += '  <key id="latent" for="node" attr.name="latent" attr.type="boolean"/>\n'
    if graph.marks:
        keys += '  <key id="mark" for="edge" attr.name="mark" attr.type="string"/>\n'
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{keys}  <graph edgedefault="directed">\n'
        + "".join(f"    {line}\n" for line in lines)
        + "  </graph>\n</graphml>\n"
    )


FORMAT = Format("graphml", "GraphML", read, Writer("GraphML", "graphml", write), opening=_START.search)
