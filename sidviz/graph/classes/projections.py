"""What a DAG with hidden nodes looks like on its observed nodes.

The ADMG (latent projection) keeps causes and hidden common causes. The MAG joins the pairs that no observed
set separates, and its marks tell ancestry. The PAG keeps the marks that all equivalent MAGs share.
"""

from collections.abc import Iterator

import numpy as np

from sidviz.graph.bits import components, linked, mask_of, members
from sidviz.graph.classes.orientation import pag_of_mag
from sidviz.graph.core import Graph, GraphError, Marked
from sidviz.graph.lineage import ancestor_masks
from sidviz.graph.pacing import paced
from sidviz.graph.packed import child_masks, spouse_masks
from sidviz.graph.paths import find_cycle
from sidviz.graph.phrases import joined

_MAX_EXPANDED = 65_535  # Node numbers must fit 16 bits.


def projection_obstacle(graph: Graph) -> str:
    """Why the graph is no DAG with hidden causes, as a clause that follows its name, or nothing."""
    if graph.has_circles:
        return "has circle marks"
    if len(graph.lines):
        return "has undirected edges"
    if cycle := find_cycle(graph):
        return f"has a directed cycle: {joined('→', graph.names(cycle))}"
    return ""


def expanded(graph: Graph) -> Graph:
    """The plain DAG in which each ``<->`` is one more hidden node, appended in the order of ``marks``."""
    if not graph.marks:
        return graph
    if graph.has_circles:
        raise GraphError("This graph stands for no single DAG, because it has circle marks.")
    if graph.size + len(graph.marks) > _MAX_EXPANDED:
        raise GraphError(f"Nodes and bidirected edges together are limited to {_MAX_EXPANDED:,}.")
    stem = "↔"
    while any(name.startswith(stem) for name in graph.nodes):
        stem += "↔"
    added = tuple(f"{stem}{number}" for number in range(len(graph.marks)))
    arrows = [(cause, end) for cause, (a, _, b) in enumerate(graph.marks, graph.size) for end in (a, b)]
    return Graph.build(
        graph.nodes + added,
        np.vstack([graph.arrows, arrows]),
        graph.lines,
        named=graph.named,
        hidden=graph.hidden + added,
    )


def to_admg(graph: Graph) -> Graph:
    if reason := projection_obstacle(graph):
        raise GraphError(f"Only a DAG, with or without hidden causes, can be projected. This graph {reason}.")
    hidden = set(map(graph.number, graph.hidden))
    observed = [node for node in range(graph.size) if node not in hidden]
    # The observed nodes that each node is, or reaches through hidden nodes alone.
    shows = [0] * graph.size
    for place, node in enumerate(observed):
        shows[node] = 1 << place
    effects = [0] * graph.size
    for node in paced(graph.order[::-1]):
        for child in graph.children[node]:
            effects[node] |= shows[child]
        if node in hidden:
            shows[node] = effects[node]
    spouses = [0] * len(observed)
    for group in paced([shows[node] for node in hidden] + [shows[a] | shows[b] for a, _, b in graph.marks]):
        for node in members(group):
            spouses[node] |= group
    return Graph.build(
        graph.names(observed),
        [(place, effect) for place, node in enumerate(observed) for effect in members(effects[node])],
        named=graph.named,
        marks=[(a, "<->", b) for a, group in enumerate(spouses) for b in members(group) if a < b],
    )


def to_mag(graph: Graph) -> Graph:
    admg = to_admg(graph)
    ancestors = ancestor_masks(admg)
    arrows: list[list[int]] = admg.arrows.tolist()
    marks: list[Marked] = []
    for a, b in [*((a, b) for a, _, b in admg.marks), *inseparable_pairs(admg)]:
        if ancestors[b] >> a & 1:
            arrows.append([a, b])
        elif ancestors[a] >> b & 1:
            arrows.append([b, a])
        else:
            marks.append((a, "<->", b))
    return Graph.build(admg.nodes, arrows, named=graph.named, marks=marks, declared_kind="mag")


def to_pag(graph: Graph) -> Graph:
    return pag_of_mag(to_mag(graph))


def inseparable_pairs(admg: Graph) -> Iterator[tuple[int, int]]:
    """The pairs without an edge that an inducing path joins: colliders, each an ancestor of an end."""
    ancestors, spouses = ancestor_masks(admg), spouse_masks(admg)
    into = [children | others for children, others in zip(child_masks(admg), spouses)]
    joined_to = [mask | parents for mask, parents in zip(into, admg.parent_masks)]
    # The inner nodes of such a path lie in one district, and its ends in it or among its parents.
    for district, _ in components(mask_of(node for node, mask in enumerate(spouses) if mask), spouses):
        around = district | linked(district, admg.parent_masks)
        for a in paced(members(around)):
            for b in members((around & ~joined_to[a]) >> a + 1 << a + 1):
                allowed = district & (ancestors[a] | ancestors[b]) & ~(1 << a | 1 << b)
                frontier, goal = into[a] & allowed, into[b] & allowed
                while goal and frontier and not frontier & goal:
                    allowed &= ~frontier
                    frontier = linked(frontier, spouses) & allowed
                if frontier & goal:
                    joined_to[a] |= 1 << b
                    yield a, b
