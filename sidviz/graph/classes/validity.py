"""Why a graph is no valid ADMG, MAG or PAG. Estimators produce such graphs, and they are never repaired."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sidviz.graph.classes.orientation import needless_circles, pag_of_mag
from sidviz.graph.classes.projections import inseparable_pairs
from sidviz.graph.core import Graph
from sidviz.graph.edit import Edge, edges_of, glyph
from sidviz.graph.lineage import ancestor_masks
from sidviz.graph.paths import directed_path, find_cycle
from sidviz.graph.phrases import joined, listing


class Defect(NamedTuple):
    """What is wrong with a graph, as a clause, and the edges at fault."""

    clause: str
    edges: tuple[tuple[int, int], ...]


def admg_defect(graph: Graph) -> Defect | None:
    return _foreign_edges(graph) or _cycle(graph)


def mag_defect(graph: Graph) -> Defect | None:
    return _foreign_edges(graph) or _not_ancestral(graph) or _not_maximal(graph)


def pag_defect(graph: Graph) -> Defect | None:
    edges = edges_of(graph)
    if tails := [edge for edge in edges if edge[2] in ("--", "o--", "--o")]:
        return _naming(graph, "only selection bias, which is not modelled here, would give {}", tails)
    if defect := _not_ancestral(graph) or _not_maximal(graph):
        return defect
    if circles := {(min(end), max(end)) for end in needless_circles(graph)}:
        unsettled = [edge for edge in edges if edge[:2] in circles]
        return _naming(graph, "the orientation rules would still settle a circle of {}", unsettled)
    mag = _candidate(graph)
    if defect := mag_defect(mag):
        return Defect(f"once its circles are settled, {defect.clause}", defect.edges)
    if differing := sorted(set(edges).difference(edges_of(pag_of_mag(mag)))):
        return _naming(graph, "the ends of {} do not follow from its other edges", differing)
    return None


def _naming(graph: Graph, clause: str, edges: list[Edge]) -> Defect:
    """A defect whose clause lists these edges in place of ``{}``."""
    words = listing(joined(glyph(mark), graph.names((a, b))) for a, b, mark in edges)
    return Defect(clause.format(words), tuple((a, b) for a, b, _ in edges))


def _foreign_edges(graph: Graph) -> Defect | None:
    if foreign := [edge for edge in edges_of(graph) if edge[2] not in ("->", "<-", "<->")]:
        return _naming(graph, "it has edges other than → and ↔ ({})", foreign)
    return None


def _cycle(graph: Graph) -> Defect | None:
    if cycle := find_cycle(graph):
        return Defect(f"it has a directed cycle, {joined('→', graph.names(cycle))}", tuple(pairwise(cycle)))
    return None


def _not_ancestral(graph: Graph) -> Defect | None:
    """Looks for an arrowhead at an ancestor of its edge's other end."""
    if defect := _cycle(graph):
        return defect
    ancestors = ancestor_masks(graph)
    for a, symbol, b in graph.marks:
        for head, other in {"<->": ((a, b), (b, a)), "o->": ((b, a),)}.get(symbol, ()):
            if ancestors[other] >> head & 1:
                path = directed_path(graph, head, {other})
                back = joined(glyph(symbol), graph.names((other, head)))
                return Defect(
                    f"it has an almost directed cycle, {joined('→', graph.names(path))} with {back}",
                    tuple(dict.fromkeys((*pairwise(path), (min(a, b), max(a, b))))),
                )
    return None


def _not_maximal(graph: Graph) -> Defect | None:
    """Looks for a missing edge that a MAG would need.

    Judged by the arrows and bidirected edges alone, which every MAG with these marks has.
    """
    certain = Graph.build(graph.nodes, graph.arrows, marks=[edge for edge in graph.marks if edge[1] == "<->"])
    ancestors = ancestor_masks(certain)
    for a, b in inseparable_pairs(certain):
        if not graph.adjacent_masks[a] >> b & 1:
            inside = ancestors[a] | ancestors[b] | 1 << a | 1 << b
            return Defect(
                f"it is not maximal, for {listing(graph.names((a, b)))} have no edge yet are inseparable",
                tuple((c, d) for c, _, d in certain.marks if inside >> c & inside >> d & 1),
            )
    return None


def _candidate(pag: Graph) -> Graph:
    """A MAG of the class if the PAG is valid: o-> becomes ->, and o-o is directed without new colliders."""
    arrows = [*pag.arrows.tolist(), *([a, b] for a, symbol, b in pag.marks if symbol == "o->")]
    open_edges = [(a, b) for a, symbol, b in pag.marks if symbol == "o-o"]
    neighbours = Graph.build(pag.nodes, lines=open_edges).siblings
    # Maximum cardinality search. A node that has been visited counts -1.
    visited_neighbours = np.zeros(pag.size, dtype=np.intp)
    for _ in pag.nodes:
        node = int(visited_neighbours.argmax())
        visited_neighbours[node] = -1
        for other in neighbours[node]:
            if visited_neighbours[other] >= 0:
                visited_neighbours[other] += 1
                arrows.append([node, other])
    return Graph.build(pag.nodes, arrows, marks=[edge for edge in pag.marks if edge[1] == "<->"])
