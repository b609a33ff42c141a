"""networkx's node-link JSON."""

import json
import re

from sidviz.formats.found import ARROW, LINE, Collector, Found, check_edge_count, stated_weight
from sidviz.graph import GraphError
from sidviz.graph.phrases import shown

START = re.compile(r'\A\s*+\{\s*+["}]')


def read(text: str) -> Found:
    document = json.loads(text)
    if not isinstance(document, dict):
        document = {}
    if document.get("format") == "sidviz-workspace":
        raise GraphError(
            "This is a saved workspace with two graphs. Open it in the app, under “Save and share”."
        )
    nodes, edges = document.get("nodes"), document.get("edges", document.get("links"))
    if not (isinstance(nodes, list) and isinstance(edges, list)):
        raise GraphError("Node-link JSON needs a list of “nodes” and a list of “edges” or “links”.")
    check_edge_count(len(edges))
    if not all(isinstance(node, dict) and "id" in node for node in nodes):
        raise GraphError("Every node in node-link JSON needs an “id”.")
    graph = Collector()
    names = [str(node["id"]) for node in nodes]
    graph.declare(names)
    if not isinstance(directed := document.get("directed", True), bool):
        raise GraphError("“directed” must be true or false.")
    if "directed" not in document:
        graph.notes.append(
            "The file does not say whether it is directed. Edges were read as source → target."
        )
    known = set(names)
    for edge in edges:
        a, b = (str(edge.get(key)) if isinstance(edge, dict) else "" for key in ("source", "target"))
        if a not in known or b not in known:
            raise GraphError(f"The edge {shown(json.dumps(edge), 60)} does not join two of the listed nodes.")
        graph.edge(a, b, ARROW if directed else LINE, stated_weight(edge.get("weight"), a, b))
    return graph.found()
