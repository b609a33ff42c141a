"""Networks in XML: GeNIe's XDSL and XMLBIF, of which only the structure is read, and Gephi's GEXF."""

from typing import Any

from sidviz.formats.common import edge_count
from sidviz.formats.common.attributes import is_latent
from sidviz.formats.common.collector import Collector, check_one_graph, declared_ends, network, stated_weight
from sidviz.formats.common.format import Format
from sidviz.formats.common.found import ARROW, LINE, Found
from sidviz.formats.markup.graphml import nodes_by_id, parse_xml
from sidviz.graph import GraphError


def read_xdsl(text: str) -> Found:
    nodes = parse_xml(text).findall("{*}nodes/*")
    families = [(node.get("id", ""), node.findtext("{*}parents", "").split()) for node in nodes]
    graph = _network([child for child, _ in families], families, "XDSL")
    if "<dynamic" in text:
        graph.notes.assume("time-slices", "The edges between time slices were left out.")
    return graph.found(feedback=True, declares_order=True)


def read_xmlbif(text: str) -> Found:
    root = parse_xml(text)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].upper()
    check_one_graph(len(root.findall("NETWORK")))
    names = [variable.findtext("NAME", "") for variable in root.iter("VARIABLE")]
    families = [
        (table.findtext("FOR", ""), [given.text or "" for given in table.findall("GIVEN")])
        for tag in ("DEFINITION", "PROBABILITY")
        for table in root.iter(tag)
    ]
    return _network(names, families, "XMLBIF").found(feedback=True, declares_order=True)


def read_gexf(text: str) -> Found:
    edge_count.refuse_early("graphml", text)
    graphs = parse_xml(text).findall("{*}graph")
    if len(graphs) != 1:
        raise GraphError(f"A GEXF file with one graph is needed, but this one has {len(graphs)} graphs.")
    titles = {
        (group.get("class"), each.get("id")): each.get("title", "")
        for group in graphs[0].findall("{*}attributes")
        for each in group
    }

    def values(element: Any, kind: str) -> dict[str, str]:
        items = element.iterfind("{*}attvalues/*")
        return {titles.get((kind, item.get("for")), ""): item.get("value", "") for item in items}

    nodes, graph = nodes_by_id(graphs[0]), Collector()
    names = {key: node.get("label") or key for key, node in nodes.items()}
    graph.declare_labelled(names, [key for key, node in nodes.items() if is_latent(values(node, "node"))])
    default = ARROW if graphs[0].get("defaultedgetype") == "directed" else LINE
    for edge in graphs[0].iterfind(".//{*}edge"):
        a, b = declared_ends(names, edge.attrib)
        typed = graph.marks.ends({"type": edge.get("type")}, default, a, b)
        ends = graph.marks.ends(values(edge, "edge"), typed, a, b)
        graph.edge(a, b, ends, stated_weight(edge.get("weight"), a, b))
    return graph.found()


def _network(names: list[str], families: list[tuple[str, list[str]]], kind: str) -> Collector:
    if not names:
        raise GraphError(f"The {kind} file declares no nodes.")
    return network(names, families, "{name} is in the table of {child} but is not a variable.")


GEXF = Format("gexf", "GEXF", read_gexf, root="gexf")
XDSL = Format("xdsl", "GeNIe XDSL", read_xdsl, root="smile")
XMLBIF = Format("xmlbif", "XMLBIF", read_xmlbif, root="bif")
