"""The graph classes of networkx, pgmpy, igraph and causal-learn, read without importing any of them."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from sidviz.formats.common.attributes import is_latent
from sidviz.formats.common.codings import Matrix, decode_matrix
from sidviz.formats.common.collector import lags_of, stated_lag, stated_weight
from sidviz.formats.common.found import ARROW, CIRCLE, HEAD, LINE, TAIL, Ends, Found, ends_of
from sidviz.formats.common.matrices import positions, square
from sidviz.graph import GraphError
from sidviz.graph.core import SYMBOLS, check_names
from sidviz.graph.phrases import listing

# networkx forgets which end of an undirected edge came first, so other types could not be placed.
_SYMMETRIC = {"undirected": LINE, "bidirected": (HEAD, HEAD)}
_PGMPY_MARKS = {"-": TAIL, ">": HEAD, "o": CIRCLE}
# Where a pair has a bidirected edge beside another, causal-learn writes these for the other's tail and head.
_TAIL_AND_HEAD, _HEAD_AND_HEAD = 4, 5

Edge = tuple[int, int, Ends, float, object]
"""With its weight, and its lag or None."""


def comes_from(value: Any, library: str) -> bool:
    """Whether the value's class, or one that it derives from, belongs to the library."""
    return any(each.__module__.partition(".")[0] == library for each in type(value).__mro__)


def has_more_than_edges(graph: Any) -> bool:
    """Whether a networkx graph has attributes that hide a node or change an edge."""
    if any(data and is_latent(_named(data)) for data in graph.nodes.values()):
        return True
    has_attributes = any(any(neighbours.values()) for _, neighbours in graph.adjacency())
    if not has_attributes:
        return False
    edges = list(graph.edges(data=True))
    return any(stated_ends(data) or "lag" in data for _, _, data in edges) or has_codes(edges)


def has_codes(edges: Sequence[Sequence[Any]]) -> bool:
    """Whether the weights may be the marks of a matrix that networkx was given, which come in pairs."""
    weights = [edge[-1].get("weight") if isinstance(edge[-1], Mapping) else None for edge in edges]
    if not all(isinstance(weight, Real) and weight in (-1, 1, 2, 3) for weight in weights) or set(
        weights
    ) <= {1}:
        return False
    pairs = {(str(edge[0]), str(edge[1])) for edge in edges}
    return all(pair[::-1] in pairs for pair in pairs)


def _named(attributes: dict[Any, Any]) -> dict[str, Any]:
    return {key: value for key, value in attributes.items() if isinstance(key, str)}


def stated_ends(data: Mapping[Any, Any]) -> Ends | None:
    mark = data.get("mark")
    if isinstance(mark, str) and mark in SYMBOLS:
        return ends_of(mark)
    kind = data.get("type", data.get("edge_type"))
    return _SYMMETRIC.get(kind.lower()) if isinstance(kind, str) else None


def from_networkx(graph: Any, weighted: bool) -> Found:
    """Also pgmpy's classes, which derive from those of networkx and keep their marks in attributes."""
    index = {node: number for number, node in enumerate(graph)}
    is_pgmpy, usual = comes_from(graph, "pgmpy"), ARROW if graph.is_directed() else LINE

    listed = list(graph.edges(data=True))
    weighted = weighted or has_codes(listed)

    def edges() -> Iterator[Edge]:
        for a, b, data in listed:
            ends = (_pgmpy_ends(a, b, data) if is_pgmpy else stated_ends(data)) or usual
            if is_pgmpy and ends == (HEAD, HEAD) and graph.is_directed() and index[a] > index[b]:
                continue  # An ADMG holds each bidirected edge once in each direction.
            weight = stated_weight(data.get("weight") if weighted else None, str(a), str(b))
            yield index[a], index[b], ends, weight, data.get("lag")

    found = found_of([str(node) for node in graph], edges())
    if is_pgmpy:
        latents = set(getattr(graph, "latents", ()))
        found.hidden = [str(node) for node in graph if node in latents]
        if any(each.__name__ == "MAG" for each in type(graph).__mro__):
            found.kind = "mag"
    else:
        found.hidden = [str(node) for node, data in graph.nodes.items() if is_latent(_named(data))]
    return found


def _pgmpy_ends(a: Any, b: Any, data: dict[Any, Any]) -> Ends | None:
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
    has_weights = weighted and "weight" in graph.es.attributes()
    weights = graph.es["weight"] if has_weights else [None] * graph.ecount()
    ends = ARROW if graph.is_directed() else LINE
    edges = (
        (a, b, ends, stated_weight(weight, nodes[a], nodes[b]), None)
        for (a, b), weight in zip(graph.get_edgelist(), weights)
    )
    return replace(found_of(nodes, edges), named=named)


def from_causal_learn(graph: Any) -> Found:
    """A GeneralGraph, or one of its subclasses such as Dag."""
    members = graph.get_nodes()
    nodes = [str(node.get_name()) for node in members]
    marks = square(graph.graph)
    doubled = np.argwhere(np.triu((marks == _TAIL_AND_HEAD) | (marks == _HEAD_AND_HEAD)))
    single = np.where(marks == _TAIL_AND_HEAD, -1, np.where(marks == _HEAD_AND_HEAD, 1, marks))
    found = decode_matrix(Matrix(len(nodes), single, nodes), "causal-learn", None)
    return replace(
        found,
        edges=np.concatenate([found.edges, doubled]),
        ends=np.concatenate([found.ends, np.full(doubled.shape, HEAD, dtype=np.int8)]),
        weights=np.append(found.weights, np.full(len(doubled), math.nan)),
        hidden=[name for name, node in zip(nodes, members) if node.get_node_type().name == "LATENT"],
        kind="pag" if getattr(graph, "pag", False) else "",  # fci sets this.
    )


def found_of(nodes: list[str], edges: Iterable[Edge]) -> Found:
    """Unlike names in a file, those of an object are not trimmed: the caller asks for them as they are."""
    check_names(nodes)
    pairs, marks, weights = [], [], list[float]()
    lags: dict[int, float] = {}
    for a, b, ends, weight, lag in edges:
        if lag is not None:
            lags[len(weights)] = stated_lag(lag)
        is_backwards = ends[0] == HEAD and ends[1] != HEAD
        pairs.append((b, a) if is_backwards else (a, b))
        marks.append(ends[::-1] if is_backwards else ends)
        weights.append(weight)
    return Found(
        nodes,
        np.array(pairs, dtype=np.intp).reshape(-1, 2),
        np.array(marks, dtype=np.int8).reshape(-1, 2),
        np.array(weights, dtype=np.float64),
        lags=lags_of(lags, len(weights)),
    )
