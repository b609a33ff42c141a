"""JSON: networkx's node-link and adjacency forms, Cytoscape's elements, and names with pairs."""

import json
import re
from collections.abc import Iterator
from typing import Any

from sidviz.formats.common import refusals
from sidviz.formats.common.attributes import is_latent
from sidviz.formats.common.collector import Collector, check_one_graph
from sidviz.formats.common.format import Format
from sidviz.formats.common.found import ARROW, HEAD, LINE, EndMarks, Found, check_edge_count
from sidviz.graph import GraphError
from sidviz.graph.core import check_names
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import listing, shown

_START = re.compile(r'\A\s*+(?:\[\s*+)?\{\s*+(?:\}|"(?:[^"\\\n]|\\.)*+"\s*+:)')
_NODE_KEYS = ("nodes", "vertices", "variables", "names")
_LATENT_KEYS = ("latent", "latents", "hidden")
_EDGE_KEY = re.compile(r"(?:(directed|undirected|bidirected)_?)?(?:edges|links|arcs|edge_?list)?", re.I)
_KINDS = {"directed": ARROW, "undirected": LINE, "bidirected": (HEAD, HEAD)}
_END_KEYS = (("source", "target"), ("from", "to"), ("parent", "child"), ("cause", "effect"))

Document = dict[str, Any]


def read(text: str) -> Found:
    graph = Collector()
    document = _as_node_link(_load(text), graph.notes)
    lists = _edge_lists(document)
    check_edge_count(sum(len(document[key]) for key in lists))
    names = _declare(graph, next((document[key] for key in _NODE_KEYS if key in document), None))
    default = _default_ends(document, lists, graph.notes)
    for key, kind in lists.items():
        for edge in document[key]:
            a, b, attributes = _edge(edge, names)
            graph.stated_edge(a, b, kind or default, attributes)
    latent = [document[key] for key in _LATENT_KEYS if isinstance(document.get(key), list)]
    graph.hide(str(name) for group in latent for name in group if str(name) in graph.index)
    known = {*lists, *_NODE_KEYS, *_LATENT_KEYS, "graph"}
    if unread := [key for key in document if key not in known and _holds_items(document[key])]:
        graph.notes.assume(
            "unread-text", f"These parts of the JSON were not read: {listing(map(shown, unread))}."
        )
    return graph.found()


def _holds_items(value: object) -> bool:
    return isinstance(value, list | dict) and bool(value)


def _load(text: str) -> Any:
    document, end = json.JSONDecoder().raw_decode(text, len(text) - len(text.lstrip()))
    if rest := text[end:].strip():
        raise GraphError(f"A second graph or other text follows the JSON: {shown(rest)}. Keep one per file.")
    return document


def _edge_lists(document: Document) -> dict[str, EndMarks | None]:
    """The keys that hold edges, each with the kind of edge that it names, if any."""
    return {
        key: _KINDS.get((match[1] or "").lower())
        for key, value in document.items()
        if key and isinstance(value, list) and (match := _EDGE_KEY.fullmatch(key))
    }


def _is_graph(value: object) -> bool:
    return isinstance(value, dict) and bool(_edge_lists(value) or value.keys() & {"adjacency", "elements"})


def _as_node_link(document: Any, notes: Notes) -> Document:
    if isinstance(document, list):
        document = {"graphs": document} if any(map(_is_graph, document)) else {"edges": document}
    if not isinstance(document, dict):
        document = {}
    if document.get("format") == "sidviz-workspace":
        raise GraphError(
            "This is a saved workspace with two graphs. Open it in the app, under “Save and share”."
        )
    for key, what in refusals.JSON_KEYS.items():
        if key in document:
            raise refusals.refusal(what)
    if "elements" in document:
        return _from_cytoscape(document)
    if "adjacency" in document and "nodes" in document:
        return _from_adjacency(document)
    if _edge_lists(document):
        return dict(document)
    inner = document["graphs"] if isinstance(document.get("graphs"), list) else document.values()
    if graphs := list(filter(_is_graph, inner)):
        check_one_graph(len(graphs), "JSON")
        return _as_node_link(graphs[0], notes)
    if _is_dictionary_of_children(document):
        notes.assume(
            "keys-as-nodes", "Each key was read as a node with its children, as networkx writes them."
        )
        edges = [
            [a, b, children[b]] if isinstance(children, dict) else [a, b]
            for a, children in document.items()
            for b in children
        ]
        nodes = dict.fromkeys([*document, *(str(edge[1]) for edge in edges)])
        return {"directed": True, "nodes": list(nodes), "edges": edges}
    if key := next(_keys_of_matrices(document), ""):
        raise GraphError(f"The JSON has a matrix under {shown(key)}. Save that by itself, as JSON or CSV.")
    lists = [
        shown(key) for key, value in document.items() if isinstance(value, list) and key not in _NODE_KEYS
    ]
    hint = f"If {lists[0]} holds the edges, rename it. " if len(lists) == 1 else ""
    raise GraphError(
        f"Node-link JSON needs a list of “nodes” and a list of “edges” or “links”. {hint}"
        "Save a matrix as CSV."
    )


def _keys_of_matrices(document: Document) -> Iterator[str]:
    for key, value in document.items():
        if isinstance(value, dict):
            yield from _keys_of_matrices(value)
        elif isinstance(value, list) and len(value) > 1 and all(_is_row(row, len(value)) for row in value):
            yield key


def _is_row(value: object, size: int) -> bool:
    return isinstance(value, list) and len(value) == size and all(isinstance(n, int | float) for n in value)


def _is_dictionary_of_children(document: Document) -> bool:
    """Whether each key is a node with its children.

    If no value is also a key, the keys may as well be the columns of a table.
    """
    if document.keys() & _NODE_KEYS or not all(map(_are_neighbours, document.values())):
        return False
    return any(str(child) in document for children in document.values() for child in children)


def _are_neighbours(value: object) -> bool:
    if isinstance(value, dict):
        return all(isinstance(attributes, dict) for attributes in value.values())
    # A list that repeats itself is a column of a table.
    return isinstance(value, list) and all(map(_is_name, value)) and len(set(value)) == len(value)


def _is_name(value: object) -> bool:
    return isinstance(value, str | int) and not isinstance(value, bool)


def _from_cytoscape(document: Document) -> Document:
    elements = document["elements"]
    if isinstance(elements, dict):
        elements = elements.get("nodes", []) + elements.get("edges", [])
    data = [element["data"] for element in elements]
    nodes = [_Labelled({"label": each.get("name")} | each) for each in data if "source" not in each]
    edges = [each for each in data if "source" in each]
    return {key: document[key] for key in document.keys() & {"directed"}} | {"nodes": nodes, "edges": edges}


class _Labelled(dict[str, Any]):
    """A node whose id is only a key, so that its label is its name."""


def _from_adjacency(document: Document) -> Document:
    nodes, rows = document["nodes"], document.pop("adjacency")
    if len(nodes) != len(rows) or not all(isinstance(cell, dict) for row in rows for cell in row):
        raise GraphError("“adjacency” needs a list of neighbours for each node. Save a matrix as CSV.")
    edges = [
        neighbour | {"source": node["id"], "target": neighbour["id"]}
        for node, row in zip(nodes, rows)
        for neighbour in row
    ]
    return document | {"edges": edges}


def _declare(graph: Collector, nodes: object) -> dict[str, str] | None:
    """The name for each id, or None if the file lists no nodes."""
    if nodes is None:
        return None
    if not isinstance(nodes, list):
        raise GraphError("“nodes” must be a list.")
    ids, names, latent = [], [], []
    for node in nodes:
        attributes = node if isinstance(node, dict) else {"id": node}
        key = attributes.get("id", attributes.get("name"))
        if key is None:
            raise GraphError("Every node in node-link JSON needs an “id”.")
        ids.append(str(key))
        names.append(str(node["label"] or key) if isinstance(node, _Labelled) else str(key))
        if is_latent(attributes):
            latent.append(names[-1])
    check_names(ids)
    if names == ids and any(
        isinstance(node, dict) and str(node.get("name", key)) != key for node, key in zip(nodes, ids)
    ):
        graph.notes.assume("labels", "Nodes go by their “id”. To use each “name”, make that the id.")
    graph.declare(names, latent)
    return dict(zip(ids, names))


def _default_ends(document: Document, lists: dict[str, EndMarks | None], notes: Notes) -> EndMarks:
    if "directed" in lists:
        return ARROW
    if not isinstance(directed := document.get("directed", True), bool):
        raise GraphError("“directed” must be true or false.")
    if "directed" not in document and None in lists.values():
        notes.assume(
            "assumed-directed",
            "The file does not say whether it is directed. Edges were read as source → target.",
        )
    return ARROW if directed else LINE


def _edge(edge: object, names: dict[str, str] | None) -> tuple[str, str, Document]:
    pair: list[Any] = []
    attributes: Document = {}
    if isinstance(edge, dict):
        pair = next(([edge[a], edge[b]] for a, b in _END_KEYS if a in edge and b in edge), [])
        attributes = edge
        for key in ("data", "attributes", "metadata"):
            if isinstance(edge.get(key), dict):
                attributes = edge[key] | attributes
    elif isinstance(edge, list) and len(edge) in (2, 3):
        pair = edge[:2]
        if len(edge) == 3 and isinstance(edge[2], dict):
            attributes = edge[2]
        elif len(edge) == 3 and re.fullmatch(r"[-<o]-?[->o]", str(edge[1])):
            pair, attributes = edge[::2], {"type": edge[1]}
        elif len(edge) == 3:  # A whole number may be a lag or a sign, and must not remove the edge.
            attributes = {"weight" if isinstance(edge[2], float) else "type": edge[2]}
    if pair and names is None and all(map(_is_name, pair)):
        return str(pair[0]), str(pair[1]), attributes
    if pair and names is not None and all(str(end) in names for end in pair):
        return names[str(pair[0])], names[str(pair[1])], attributes
    raise GraphError(f"The edge {shown(json.dumps(edge), 60)} does not join two of the listed nodes.")


FORMAT = Format("node-link", "node-link JSON", read, opening=_START.search)
