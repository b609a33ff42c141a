"""Bayesian networks in XML: GeNIe's XDSL and XMLBIF. Only the structure is read."""

from sidviz.formats.found import Collector, Found, check_edge_count, clean_name
from sidviz.formats.graphml import parse_xml
from sidviz.graph import GraphError
from sidviz.graph.phrases import isolated, shown


def read_xdsl(text: str) -> Found:
    nodes = parse_xml(text).findall("{*}nodes/*")
    families = [(node.get("id", ""), node.findtext("{*}parents", "").split()) for node in nodes]
    graph = _network([child for child, _ in families], families, "XDSL")
    if "<dynamic" in text:
        graph.notes.append("The edges between time slices were left out.")
    return graph.found(feedback=True)


def read_xmlbif(text: str) -> Found:
    root = parse_xml(text)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2].upper()
    if len(networks := root.findall("NETWORK")) > 1:
        raise GraphError(f"The file holds {len(networks)} graphs. Keep one per file.")
    names = [variable.findtext("NAME", "") for variable in root.iter("VARIABLE")]
    families = [
        (table.findtext("FOR", ""), [given.text or "" for given in table.findall("GIVEN")])
        for tag in ("DEFINITION", "PROBABILITY")
        for table in root.iter(tag)
    ]
    return _network(names, families, "XMLBIF").found(feedback=True)


def _network(names: list[str], families: list[tuple[str, list[str]]], kind: str) -> Collector:
    if not names:
        raise GraphError(f"The {kind} file declares no nodes.")
    check_edge_count(sum(len(parents) for _, parents in families))
    graph = Collector()
    graph.declare(names)
    for child, parents in families:
        for name in (child, *parents):
            if clean_name(name) not in graph.index:
                raise GraphError(f"{shown(name)} is in the table of {isolated(child)} but is not a variable.")
        for parent in parents:
            graph.edge(parent, child)
    return graph
