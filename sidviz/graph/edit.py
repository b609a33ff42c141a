"""Changed copies of a graph."""

from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from sidviz.graph.annotations import Annotations
from sidviz.graph.bits import renumbered
from sidviz.graph.core import Graph, GraphError, Pairs, changed, check_names, in_order, known_names
from sidviz.graph.notes import as_notes
from sidviz.graph.packed import PackedGraph, from_masks, sibling_masks
from sidviz.graph.phrases import listing

Mark = Literal["->", "<-", "--", "<->", "o->", "<-o", "o-o", "o--", "--o", ""]
"""What joins two nodes, read from the first to the second."""
Edge = tuple[int, int, Mark]

_PLAIN = ("->", "<-", "--", "")
_DRAWN = {"->": "→", "<-": "←", "--": "–", "<->": "↔", "o->": "o→", "<-o": "←o"}
_DRAWN |= {"o-o": "o–o", "o--": "o–", "--o": "–o"}


def glyph(mark: str) -> str:
    """The mark as it stands in a sentence."""
    return _DRAWN[mark]


def mark_between(first: str, second: str) -> Mark:
    """The mark with these signs at its ends: ``-`` is a tail, ``o`` a circle, ``<`` or ``>`` a head."""
    symbol = f"{first.replace('>', '<')}-{second.replace('<', '>')}"
    return cast(Mark, {"-->": "->", "<--": "<-", "---": "--"}.get(symbol, symbol))


def turned(mark: str) -> Mark:
    """The same edge, read from its other end."""
    return mark_between(mark[-1], mark[0]) if mark else ""


def edges_of(graph: Graph) -> list[Edge]:
    """Every edge from its smaller node, sorted. A pair with an arrow and ``<->`` comes twice, arrow first."""
    edges: list[Edge] = [(a, b, "--") for a, b in graph.lines.tolist()]
    edges += [(a, b, "->") if a < b else (b, a, "<-") for a, b in graph.arrows.tolist()]
    edges += [(a, b, cast(Mark, mark)) if a < b else (b, a, turned(mark)) for a, mark, b in graph.marks]
    return sorted(edges)


def marks_by_pair(graph: Graph) -> dict[tuple[int, int], list[Mark]]:
    """The edges of each adjacent pair, keyed by (smaller, larger) node number."""
    marks: dict[tuple[int, int], list[Mark]] = {}
    for a, b, mark in edges_of(graph):
        marks.setdefault((a, b), []).append(mark)
    return marks


def from_edges(nodes: Sequence[str], edges: Sequence[Edge], **options: Any) -> Graph:
    """The reverse of :func:`edges_of`, with the options of ``Graph.build``."""
    return Graph.build(
        nodes,
        [(a, b) if mark == "->" else (b, a) for a, b, mark in edges if mark in ("->", "<-")],
        [(a, b) for a, b, mark in edges if mark == "--"],
        marks=[(a, mark, b) for a, b, mark in edges if mark not in _PLAIN],
        **options,
    )


def with_edge(graph: Graph, a: int, b: int, mark: Mark) -> Graph:
    """The graph with only ``mark`` between two different nodes."""
    return with_edges(graph, a, b, [mark])


def with_edges(graph: Graph, a: int, b: int, marks: Sequence[Mark]) -> Graph:
    """The graph with only ``marks`` between two nodes. A new arrow has no weight, so it ends weights."""
    wanted = {mark for mark in marks if mark}
    if len(wanted) > 1 and wanted not in ({"->", "<->"}, {"<-", "<->"}):
        raise GraphError(f"Only ↔ can stand beside an arrow between {listing(graph.names((a, b)))}.")

    def others(edges: Pairs) -> NDArray[np.bool_]:
        return ~((edges == (a, b)).all(axis=1) | (edges == (b, a)).all(axis=1))

    new = from_edges(graph.nodes, [(a, b, mark) for mark in wanted])
    kept = others(graph.arrows)
    return Graph.build(
        graph.nodes,
        np.vstack([graph.arrows[kept], new.arrows]),
        np.vstack([graph.lines[others(graph.lines)], new.lines]),
        weights=None if graph.weights is None or len(new.arrows) else graph.weights[kept],
        named=graph.named,
        hidden=graph.hidden,
        marks=[*(edge for edge in graph.marks if {edge[0], edge[2]} != {a, b}), *new.marks],
        declared_kind=graph.declared_kind,
    )


def with_hidden(graph: Graph, names: Iterable[str]) -> Graph:
    """The graph in which exactly these nodes are hidden."""
    hidden = in_order(known_names(names, graph.index), graph.nodes)
    return graph if hidden == graph.hidden else changed(graph, hidden=hidden)


def with_notes(graph: Graph, notes: Iterable[str]) -> Graph:
    """The graph with exactly these notes."""
    return changed(graph, notes=as_notes(notes))


def with_kind(graph: Graph, kind: str) -> Graph:
    """The graph declared to be a ``"mag"`` or a ``"pag"``, or with ``""`` not declared."""
    return changed(graph, declared_kind=kind)


def with_annotations(graph: Graph, annotations: Annotations) -> Graph:
    return graph if annotations == graph.annotations else changed(graph, annotations=annotations)


def observed_nodes(graph: Graph) -> list[str]:
    hidden = set(graph.hidden)
    return [name for name in graph.nodes if name not in hidden]


def with_nodes(graph: Graph, nodes: Sequence[str]) -> Graph:
    """The graph on exactly these nodes, in this order. New ones are isolated."""
    if tuple(nodes) == graph.nodes:
        return graph
    check_names(nodes)
    same: dict[str, Any] = {
        "notes": graph.notes,
        "hidden": graph.hidden,
        "declared_kind": graph.declared_kind,
    }
    if isinstance(graph, PackedGraph) and graph.weights is None:
        fresh = count(graph.size)
        old = [graph.index[name] if name in graph.index else next(fresh) for name in nodes]
        parents, siblings = (
            renumbered(masks + [0] * len(nodes), old) for masks in (graph.parent_masks, sibling_masks(graph))
        )
        return from_masks(nodes, parents, siblings, **same)
    place = {name: number for number, name in enumerate(nodes)}
    moved = np.array([place.get(name, -1) for name in graph.nodes], dtype=np.intp)
    arrows, lines = moved[graph.arrows], moved[graph.lines]
    kept = (arrows >= 0).all(axis=1)
    weights = None if graph.weights is None else graph.weights[kept]
    marks = [(place[a], symbol, place[b]) for a, symbol, b in graph.marked if a in place and b in place]
    lines = lines[(lines >= 0).all(axis=1)]
    built = Graph.build(nodes, arrows[kept], lines, weights=weights, marks=marks, **same)
    return with_annotations(built, graph.annotations)


def renamed(graph: Graph, nodes: Sequence[str]) -> Graph:
    """The same edges under new names, given by position. Its notes use the new names too."""
    check_names(nodes)
    new = dict(zip(graph.nodes, nodes))
    same: dict[str, Any] = {
        "weights": graph.weights,
        "notes": [note.renamed(new) for note in graph.notes],
        "hidden": [new[name] for name in graph.hidden],
        "declared_kind": graph.declared_kind,
    }
    if isinstance(graph, PackedGraph):
        return from_masks(nodes, graph.parent_masks, sibling_masks(graph), **same)
    built = Graph.build(nodes, graph.arrows, graph.lines, marks=graph.marks, **same)
    return with_annotations(built, graph.annotations.renamed(new))
