"""GML, parsed here since networkx forgets the source of an undirected edge, which its marks refer to."""

import html
import re
from typing import Any

from sidviz.formats.common import edge_count
from sidviz.formats.common.attributes import is_latent
from sidviz.formats.common.collector import Collector, declared_ends
from sidviz.formats.common.format import Format
from sidviz.formats.common.found import ARROW, LINE, Found
from sidviz.formats.common.text import line_at
from sidviz.graph import GraphError
from sidviz.graph.core import check_names
from sidviz.graph.phrases import shown

_START = re.compile(r"^[ \t]*+graph\s*+\[(?=\s*+(?:[\]#]|\w++\s*+\[|\w++\s++[^\s=<→←-]))", re.MULTILINE)
_ENTRY = re.compile(
    r"""(?:\s++|\#.*+)*+(?:
        (?P<key>[A-Za-z_]\w*+)\s*+(?:(?P<open>\[) | "(?P<text>[^"]*+)" | (?P<bare>[^\s\[\]"]++))
        | (?P<close>\]) | (?P<stray>\S++) | \Z
    )""",
    re.VERBOSE,
)
_YED_ARROWS = {"sourceArrow": "none", "targetArrow": "none"}

Entries = list[tuple[str, Any]]


def read(text: str) -> Found:
    offset = start.start() if (start := _START.search(text)) else 0
    edge_count.refuse_early("gml", text, offset)
    graphs = _blocks(_parse(text, offset), "graph")
    if len(graphs) != 1:
        raise GraphError(f"The GML file holds {len(graphs)} graphs. Keep one per file.")
    nodes, edges = ([dict(block) for block in _blocks(graphs[0], key)] for key in ("node", "edge"))
    if not all("id" in node for node in nodes):
        raise GraphError("Every node in GML needs an “id”.")
    check_names([str(node["id"]) for node in nodes])
    names = {node["id"]: str(node.get("label", node.get("name", node["id"]))) for node in nodes}
    graph = Collector()
    graph.declare(names.values(), [names[node["id"]] for node in nodes if is_latent(node)])
    directed = dict(graphs[0]).get("directed", "0") != "0"
    if not directed:
        graph.notes.assume(
            "undirected-file", "The file lacks “directed 1”, so edges without marks are undirected."
        )
    drawings = [dict(edge["graphics"]) if isinstance(edge.get("graphics"), list) else {} for edge in edges]
    from_yed = any(drawing.keys() & _YED_ARROWS for drawing in drawings)  # It omits an end without a mark.
    for edge, drawing in zip(edges, drawings):
        a, b = declared_ends(names, edge)
        if from_yed and drawing:
            edge |= _YED_ARROWS
        edge |= {key: value for key, value in drawing.items() if "arrow" in key.lower()}
        graph.stated_edge(a, b, ARROW if directed else LINE, edge)
    return graph.found()


def _blocks(entries: Entries, key: str) -> list[Entries]:
    return [value for name, value in entries if name == key and isinstance(value, list)]


def _parse(text: str, offset: int) -> Entries:
    stack: list[Entries] = [[]]
    for entry in _ENTRY.finditer(text, offset):
        if entry["open"]:
            block: Entries = []
            stack[-1].append((entry["key"], block))
            stack.append(block)
        elif entry["key"]:
            value = entry["bare"] or re.sub(r"&#?\w++;", lambda code: html.unescape(code[0]), entry["text"])
            stack[-1].append((entry["key"], value))
        elif entry["close"] and len(stack) > 1:
            stack.pop()
        elif entry.lastgroup:
            line = line_at(text, entry.end())
            raise GraphError(f"Line {line}: {shown(entry[entry.lastgroup])} is not a GML key with a value.")
    if len(stack) > 1:
        raise GraphError("The GML file ends before its brackets are closed.")
    return stack[0]


FORMAT = Format("gml", "GML", read, opening=_START.search)
