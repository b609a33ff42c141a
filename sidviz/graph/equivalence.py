"""Markov equivalence: a DAG's CPDAG, one extension of a PDAG, and what kind a graph really is.

An *extension* of a partially directed graph is a DAG with the same skeleton, arrows and v-structures.
The extensions of a CPDAG are its equivalence class.
"""

import heapq
import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from sidviz.graph.bits import mask_of, members
from sidviz.graph.core import Graph, GraphError
from sidviz.graph.edit import edge_marks
from sidviz.graph.paths import find_cycle
from sidviz.graph.phrases import listing

_NARROWING_LIMIT = 200  # Nodes. Narrowing down an obstruction repeats the search once for each.


class Kind(StrEnum):
    DAG = "DAG"
    CPDAG = "CPDAG"
    PDAG = "PDAG"
    NO_EXTENSION = "PDAG with no extension"
    CYCLIC = "cyclic graph"


@dataclass(frozen=True)
class Structure:
    kind: Kind
    member: Graph | None = None
    """One extension, if there is any."""
    cpdag: Graph | None = None
    """The CPDAG of the extensions of a partially directed graph."""
    flaw: str = ""
    """Why the graph is neither a DAG nor a CPDAG, as a clause that follows its name."""
    flawed_edges: tuple[tuple[int, int], ...] = ()


def classify(graph: Graph) -> Structure:
    if cycle := find_cycle(graph):
        flaw = f"has a directed cycle: {' → '.join(graph.names(cycle))}"
        return Structure(Kind.CYCLIC, flaw=flaw, flawed_edges=tuple(itertools.pairwise(cycle)))
    if not len(graph.lines):
        return Structure(Kind.DAG, graph)
    member = extension(graph)
    if member is None:
        edges = _obstruction(graph)
        named = listing(" – ".join(graph.names(edge)) for edge in edges)
        flaw = f"has no DAG extension: any way to direct {named} makes a cycle or a new v-structure"
        return Structure(Kind.NO_EXTENSION, flaw=flaw, flawed_edges=edges)
    completed = dag_to_cpdag(member)
    if len(completed.lines) == len(graph.lines) and (completed.lines == graph.lines).all():
        return Structure(Kind.CPDAG, member, completed)
    have, want = edge_marks(graph), edge_marks(completed)
    edges = tuple(pair for pair in want if want[pair] != have[pair])
    wanted = listing(edge_text(graph, *pair, want[pair]) for pair in edges)
    return Structure(Kind.PDAG, member, completed, f"is not a CPDAG: its CPDAG would have {wanted}", edges)


def edge_text(graph: Graph, a: int, b: int, mark: str) -> str:
    a, b = (b, a) if mark == "<-" else (a, b)
    return f"{graph.nodes[a]} {'–' if mark == '--' else '→'} {graph.nodes[b]}"


def to_cpdag(graph: Graph) -> Graph:
    structure = classify(graph)
    if structure.member is None:
        raise GraphError(f"This graph stands for no equivalence class, because it {structure.flaw}.")
    return structure.cpdag or dag_to_cpdag(structure.member)


def dag_to_cpdag(dag: Graph) -> Graph:
    """Chickering's (1995) labelling of the arrows that every member of the class shares."""
    rank = {node: place for place, node in enumerate(dag.order)}
    parents = dag.parent_masks
    compelled = [0] * dag.size
    for node in dag.order:
        if dag.parents[node]:
            last = max(dag.parents[node], key=rank.__getitem__)
            forced = compelled[last] & ~parents[node] or parents[node] & ~parents[last] & ~(1 << last)
            compelled[node] = parents[node] if forced else compelled[last]
    arrows: list[tuple[int, int]] = []
    lines: list[tuple[int, int]] = []
    for node, group in enumerate(dag.parents):
        for parent in group:
            (arrows if compelled[node] >> parent & 1 else lines).append((parent, node))
    return Graph.build(dag.nodes, arrows, lines, named=dag.named)


def extension(graph: Graph, prefer: Sequence[int] | None = None) -> Graph | None:
    """One extension, following the node order ``prefer`` as far as it can, or None if there is none."""
    removed = _remove_sinks(graph, range(graph.size) if prefer is None else prefer)
    if len(removed) < graph.size:
        return None
    rank = {node: place for place, node in enumerate(removed)}
    chosen = [(a, b) if rank[a] > rank[b] else (b, a) for a, b in graph.lines.tolist()]
    return Graph.build(graph.nodes, graph.arrows.tolist() + chosen, named=graph.named)


def _remove_sinks(graph: Graph, nodes: Sequence[int]) -> list[int]:
    """Dor and Tarsi (1992) on a subgraph: keep taking away a node that can come last, later ones first."""
    adjacent = graph.adjacent_masks
    left = mask_of(nodes)
    children = {node: mask_of(graph.children[node]) for node in nodes}
    rank = {node: place for place, node in enumerate(nodes)}
    queue = [-place for place in reversed(range(len(nodes)))]
    queued = left
    removed = []
    while queue:
        node = nodes[-heapq.heappop(queue)]
        queued ^= 1 << node
        around = adjacent[node] & left
        if children[node] & left or any(
            around & ~adjacent[other] != 1 << other for other in members(around & ~graph.parent_masks[node])
        ):
            continue
        removed.append(node)
        left ^= 1 << node
        for other in members(around & ~queued):
            heapq.heappush(queue, -rank[other])
        queued |= around
    return removed


def _obstruction(graph: Graph) -> tuple[tuple[int, int], ...]:
    """The undirected edges of a small subgraph that has no extension."""

    def stuck(nodes: set[int]) -> set[int]:
        return nodes.difference(_remove_sinks(graph, sorted(nodes)))

    core = stuck(set(range(graph.size)))
    if len(core) <= _NARROWING_LIMIT:
        for node in sorted(core):
            core = stuck(core - {node}) or core
    return tuple((a, b) for a, b in graph.lines.tolist() if a in core and b in core)
