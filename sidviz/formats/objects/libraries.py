"""The graph classes of networkx, pgmpy, igraph and causal-learn, read without importing any of them."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from sidviz.formats.common.attributes import is_latent
from sidviz.formats.common.codings import CODES, Matrix, decode_matrix
from sidviz.formats.common.collector import EdgeData, NumberedEdges, stated_weight
from sidviz.formats.common.found import ARROW, CIRCLE, HEAD, LINE, TAIL, EndMarks, Found, ends_of
from sidviz.formats.common.matrices import positions, square
from sidviz.formats.common.value_doubts import TinyWeights
from sidviz.formats.common.verdicts import verdicts_in
from sidviz.graph import GraphError
from sidviz.graph.core import SYMBOLS, check_names
from sidviz.graph.notes import Note, Notes, assumed
from sidviz.graph.phrases import listing

# networkx forgets which end of an undirected edge came first, so other types could not be placed.
_SYMMETRIC = {"undirected": LINE, "bidirected": (HEAD, HEAD)}
_PGMPY_MARKS = {"-": TAIL, ">": HEAD, "o": CIRCLE}
# Where a pair has a bidirected edge beside another, causal-learn writes these for the other's tail and head.
_TAIL_AND_HEAD, _HEAD_AND_HEAD = 4, 5

ListedEdge = tuple[int, int, EndMarks, float, EdgeData]
"""Two nodes, their marks, the weight or NaN if that is not to be read, and its attributes."""


def comes_from(value: object, library: str) -> bool:
    """Whether the value's class, or one that it derives from, belongs to the library."""
    return any(each.__module__.partition(".")[0] == library for each in type(value).__mro__)


def fitted_lingam(model: Any) -> tuple[Any, list[Note]] | None:
    """The matrices of a model of lingam, or of its copy in causal-learn. None for any other value."""
    if not any("lingam" in each.__module__.split(".") for each in type(model).__mro__):
        return None
    name = next((each for each in ("adjacency_matrices_", "adjacency_matrix_") if each in dir(model)), None)
    if name is None:
        return None
    if (matrices := getattr(model, name, None)) is None:
        raise GraphError(f"This {type(model).__name__} has no graph yet. Call its fit first.")
    if isinstance(matrices, tuple):
        text = "Of VARMALiNGAM's matrices, those of the moving average were left out: they join errors."
        return matrices[0], [assumed("moving-average", text)]
    return matrices, []


def has_more_than_edges(graph: Any) -> bool:
    """Whether a networkx graph has attributes that hide a node or change an edge."""
    if any(data and _is_latent(data) for data in graph.nodes.values()):
        return True
    has_attributes = any(any(neighbours.values()) for _, neighbours in graph.adjacency())
    if not has_attributes:
        return False
    edges = list(graph.edges(data=True))
    if has_codes(edges):
        return True
    others = (data for _, _, data in edges if len(data) > ("weight" in data))
    if any(stated_ends(data) or "lag" in data or not all(verdicts_in(data).values()) for data in others):
        return True
    if not graph.is_directed():
        return False
    weights = {(a, b): data.get("weight") for a, b, data in edges}
    return any(_differs(weight, weights[b, a]) for (a, b), weight in weights.items() if (b, a) in weights)


def _differs(weight: object, opposite: object) -> bool:
    return isinstance(weight, Real) and isinstance(opposite, Real) and weight != opposite


def has_codes(edges: Sequence[Sequence[Any]]) -> bool:
    """Whether the weights may be the marks of a matrix that networkx was given, which come in pairs."""
    weights = [edge[-1].get("weight") if isinstance(edge[-1], Mapping) else None for edge in edges]
    if not all(isinstance(weight, Real) and weight in CODES for weight in weights) or set(weights) <= {1}:
        return False
    pairs = {(str(edge[0]), str(edge[1])) for edge in edges}
    return all(pair[::-1] in pairs for pair in pairs)


def _is_latent(attributes: Mapping[Any, object]) -> bool:
    return is_latent({key: value for key, value in attributes.items() if isinstance(key, str)})


def stated_ends(data: Mapping[Any, Any]) -> EndMarks | None:
    """The marks that an object's edge has in its attribute ``mark``, ``type`` or ``edge_type``, if any."""
    mark = data.get("mark")
    if isinstance(mark, str) and mark in SYMBOLS:
        return ends_of(mark)
    kind = data.get("type", data.get("edge_type"))
    return _SYMMETRIC.get(kind.lower()) if isinstance(kind, str) else None


def from_networkx(graph: Any, weighted: bool) -> Found:
    """Reads a graph of networkx, or of pgmpy, whose classes keep their marks in attributes."""
    index = {node: number for number, node in enumerate(graph)}
    is_pgmpy, usual = comes_from(graph, "pgmpy"), ARROW if graph.is_directed() else LINE

    listed = list(graph.edges(data=True))
    weighted = weighted or has_codes(listed)

    def edges() -> Iterator[ListedEdge]:
        for a, b, data in listed:
            ends = (_pgmpy_ends(a, b, data) if is_pgmpy else stated_ends(data)) or usual
            if is_pgmpy and ends == (HEAD, HEAD) and graph.is_directed() and index[a] > index[b]:
                continue  # An ADMG holds each bidirected edge once in each direction.
            weight = stated_weight(data.get("weight") if weighted else None, str(a), str(b))
            yield index[a], index[b], ends, weight, data

    found = found_of([str(node) for node in graph], edges())
    if is_pgmpy:
        latents = set(getattr(graph, "latents", ()))
        found.hidden = [str(node) for node in graph if node in latents]
        if any(each.__name__ == "MAG" for each in type(graph).__mro__):
            found.kind = "mag"
    else:
        found.hidden = [str(node) for node, data in graph.nodes.items() if _is_latent(data)]
    return found


def _pgmpy_ends(a: Any, b: Any, data: dict[Any, Any]) -> EndMarks | None:
    if data.get("type") == "bidirected":
        return HEAD, HEAD
    marks = data.get("marks", data)
    if "marks" not in data and not all(isinstance(marks.get(node), str) for node in (a, b)):
        return None
    if not all(marks.get(node) in _PGMPY_MARKS for node in (a, b)):
        raise GraphError(f"The edge between {listing((str(a), str(b)))} has marks other than -, > and o.")
    return _PGMPY_MARKS[marks[a]], _PGMPY_MARKS[marks[b]]


def from_igraph(graph: Any, weighted: bool) -> Found:
    named = "name" in graph.vs.attributes()
    nodes = [str(name) for name in graph.vs["name"]] if named else list(positions(graph.vcount()))
    ends = ARROW if graph.is_directed() else LINE
    columns = {name: graph.es[name] for name in graph.es.attributes()}
    listed = [
        (a, b, {name: column[edge] for name, column in columns.items()})
        for edge, (a, b) in enumerate(graph.get_edgelist())
    ]
    weighted = weighted or has_codes(listed)
    edges = (
        (a, b, ends, stated_weight(data.get("weight") if weighted else None, nodes[a], nodes[b]), data)
        for a, b, data in listed
    )
    return replace(found_of(nodes, edges), named=named)


def from_causal_learn(graph: Any) -> Found:
    """Reads a GeneralGraph, or one of its subclasses such as Dag."""
    members = graph.get_nodes()
    nodes = [str(node.get_name()) for node in members]
    marks = square(graph.graph)
    doubled = np.argwhere(np.triu((marks == _TAIL_AND_HEAD) | (marks == _HEAD_AND_HEAD)))
    single = np.where(marks == _TAIL_AND_HEAD, -1, np.where(marks == _HEAD_AND_HEAD, 1, marks))
    found = decode_matrix(Matrix(len(nodes), single, nodes), "causal-learn", None)
    found.hidden = [name for name, node in zip(nodes, members) if node.get_node_type().name == "LATENT"]
    found.kind = "pag" if getattr(graph, "pag", False) else ""  # fci sets this.
    return found.with_bidirected(doubled)


def found_of(nodes: list[str], edges: Iterable[ListedEdge]) -> Found:
    """Gathers an object's edges. Its names are not trimmed, since the caller asks for them as they are."""
    check_names(nodes)
    gathered, unread = NumberedEdges(), {}
    for a, b, ends, weight, attributes in edges:
        if math.isnan(weight) and ends == ARROW and isinstance(given := attributes.get("weight"), Real):
            unread[a, b] = float(given)
        if ends[0] == HEAD and ends[1] != HEAD:
            a, b, ends = b, a, (ends[1], HEAD)
        gathered.add(a, b, ends, weight, attributes)
    # Weights that count only under a threshold still get the doubt that they would in a matrix.
    tiny = TinyWeights()
    if both := [(a, b, size, unread[b, a]) for (a, b), size in unread.items() if (b, a) in unread and size]:
        tiny.add(*map(np.array, zip(*both)))
    return gathered.between(nodes, Notes(tiny.doubts(nodes)))
