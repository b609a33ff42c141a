"""GML, parsed by networkx."""

import re

from sidviz.formats import edge_count
from sidviz.formats.found import ARROW, LINE, Collector, Found, stated_weight

START = re.compile(r"^[ \t]*+graph\s*+\[", re.MULTILINE)


def read(text: str) -> Found:
    import networkx as nx

    start = START.search(text)
    edge_count.check_text("gml", text, start.start() if start else 0)
    ascii_only = text[start.start() if start else 0 :].encode("ascii", "xmlcharrefreplace").decode()
    parsed = nx.parse_gml(ascii_only, label=None)
    names = {node: str(data.get("label", data.get("name", node))) for node, data in parsed.nodes(data=True)}
    graph = Collector()
    graph.declare(list(names.values()))
    if not parsed.is_directed():
        graph.notes.append("The file lacks “directed 1”, so all its edges are undirected.")
    for a, b, weight in parsed.edges(data="weight"):
        a, b = names[a], names[b]
        graph.edge(a, b, ARROW if parsed.is_directed() else LINE, stated_weight(weight, a, b))
    return graph.found()
