"""Markov equivalence: a DAG's CPDAG, one extension of a PDAG, and what kind a graph really is.

An *extension* of a partially directed graph is a DAG with the same skeleton, arrows and v-structures.
The extensions of a CPDAG are its equivalence class.
"""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from sidviz.graph.bits import mask_of, members, numbers_in, total_size, transposed
from sidviz.graph.classes.validity import admg_defect, mag_defect, pag_defect
from sidviz.graph.core import Graph, GraphError
from sidviz.graph.pacing import paced, pulse
from sidviz.graph.packed import child_masks, from_masks, has_lines, packed, sibling_masks, upper_half
from sidviz.graph.paths import find_cycle
from sidviz.graph.phrases import joined, listing, shown

_FEW_PARENTS = 16  # Up to here a Python loop beats the fixed cost of NumPy.
_FLAWED_EDGES_KEPT = 50_000
_FLAWED_EDGES_NAMED = 6
_NARROWING_LIMIT = 200  # Nodes. Narrowing down an obstruction repeats the search once for each.


class Kind(StrEnum):
    DAG = "DAG"
    CPDAG = "CPDAG"
    PDAG = "PDAG"
    NO_EXTENSION = "PDAG with no extension"
    CYCLIC = "cyclic graph"
    ADMG = "ADMG"
    MAG = "MAG"
    PAG = "PAG"

    @property
    def is_marked(self) -> bool:
        """Whether it allows for hidden causes."""
        return self in MARKED_KINDS.values()

    @property
    def with_article(self) -> str:
        return f"an {self}" if self is Kind.ADMG else f"a {self}"


MARKED_KINDS = {"admg": Kind.ADMG, "mag": Kind.MAG, "pag": Kind.PAG}
"""The kinds that allow for hidden causes, by the names under which they are chosen."""
_DEFECTS = {Kind.ADMG: admg_defect, Kind.MAG: mag_defect, Kind.PAG: pag_defect}


@dataclass(frozen=True)
class Structure:
    """What :func:`classify` found out about a graph."""

    kind: Kind
    member: Graph | None = None
    """One extension, if there is any. An ADMG, MAG or PAG has none."""
    cpdag: Graph | None = None
    """The CPDAG of the extensions of a partially directed graph."""
    flaw: str = ""
    """Why the graph is no valid DAG, CPDAG, ADMG, MAG or PAG, as a clause that follows its name."""
    flawed_edges: tuple[tuple[int, int], ...] = ()
    """The edges at fault. In a dense graph only the first ones, though more than a picture can show."""


def default_kind(graph: Graph) -> str | None:
    """The key in ``MARKED_KINDS`` that the marks or the source imply, if any."""
    if graph.has_circles:
        return "pag"
    if graph.declared_kind:
        return graph.declared_kind
    if graph.marks:
        return "pag" if has_lines(graph) else "admg"
    return None


def classify(graph: Graph, kind: str | None = None) -> Structure:
    """Says what kind of graph this is, and what flaw it has.

    ``kind`` reads the graph as an ``"admg"``, ``"mag"`` or ``"pag"``, whatever its edges suggest.
    """
    if kind is not None and not (isinstance(kind, str) and kind in MARKED_KINDS):
        raise GraphError(f"The kind of a graph is “admg”, “mag” or “pag”, not {shown(str(kind))}.")
    if kind := kind or default_kind(graph):
        chosen = MARKED_KINDS[kind]
        if defect := _DEFECTS[chosen](graph):
            flaw = f"is not a valid {chosen}: {defect.clause}"
            return Structure(chosen, flaw=flaw, flawed_edges=defect.edges[:_FLAWED_EDGES_KEPT])
        return Structure(chosen)
    graph = packed(graph)
    if cycle := find_cycle(graph):
        flaw = f"has a directed cycle: {joined('→', graph.names(cycle))}"
        return Structure(Kind.CYCLIC, flaw=flaw, flawed_edges=tuple(itertools.pairwise(cycle)))
    if not has_lines(graph):
        return Structure(Kind.DAG, graph)
    member = extension(graph)
    if member is None:
        edges, named = _flawed(graph, _obstruction(graph), [])
        flaw = f"has no DAG extension: any way to direct {named} makes a cycle or a new v-structure"
        return Structure(Kind.NO_EXTENSION, flaw=flaw, flawed_edges=edges)
    completed = dag_to_cpdag(member)
    have, want = sibling_masks(graph), sibling_masks(completed)
    if have == want:
        return Structure(Kind.CPDAG, member, completed)
    lines = [wanted & ~had for had, wanted in zip(have, want)]
    arrows = [had & wanted for had, wanted in zip(have, child_masks(completed))]
    edges, named = _flawed(graph, lines, arrows)
    return Structure(Kind.PDAG, member, completed, f"is not a CPDAG: its CPDAG would have {named}", edges)


def _flawed(
    graph: Graph, siblings: list[int], children: list[int]
) -> tuple[tuple[tuple[int, int], ...], str]:
    """Some edges as (smaller, larger) node, and in words."""
    lines = upper_half(siblings)

    def edges() -> Iterator[tuple[int, int, str]]:
        for masks, link in ((lines, "–"), (children, "→")):
            yield from ((a, b, link) for a, mask in enumerate(masks) for b in members(mask))

    kept = list(itertools.islice(edges(), _FLAWED_EDGES_KEPT))
    words = [joined(link, graph.names((a, b))) for a, b, link in kept[:_FLAWED_EDGES_NAMED]]
    if more := total_size(lines) + total_size(children) - len(words):
        words.append(f"{more:,} more")
    return tuple((min(a, b), max(a, b)) for a, b, _ in kept), listing(words, len(words))


def check_no_hidden_causes(structure: Structure, lacking: str) -> None:
    """Refuses an ADMG, MAG or PAG. ``lacking`` names what was asked of it."""
    if structure.kind.is_marked:
        raise GraphError(
            f"This {structure.kind} has no {lacking}: it allows for hidden common causes, "
            "which no DAG on its nodes alone can show."
        )


def to_cpdag(graph: Graph) -> Graph:
    structure = classify(graph)
    check_no_hidden_causes(structure, "CPDAG")
    if structure.member is None:
        raise GraphError(f"This graph stands for no equivalence class, because it {structure.flaw}.")
    return structure.cpdag or dag_to_cpdag(structure.member)


def dag_to_cpdag(dag: Graph) -> Graph:
    """Chickering's (1995) labelling of the arrows that every member of the class shares."""
    dag = packed(dag)
    rank, parents = np.argsort(dag.order), dag.parent_masks
    ranks, compelled = rank.tolist(), [0] * dag.size
    for node in paced(dag.order):
        if parents[node]:
            if parents[node].bit_count() <= _FEW_PARENTS:
                last = max(members(parents[node]), key=ranks.__getitem__)
            else:
                last = int((group := numbers_in(parents[node]))[rank[group].argmax()])
            forced = compelled[last] & ~parents[node] or parents[node] & ~parents[last] & ~(1 << last)
            compelled[node] = parents[node] if forced else compelled[last]
    loose = [every ^ fixed for every, fixed in zip(parents, compelled)]
    siblings = [earlier | later for earlier, later in zip(loose, transposed(loose, dag.size))]
    return from_masks(dag.nodes, compelled, siblings, named=dag.named, hidden=dag.hidden)


def extension(graph: Graph, prefer: Sequence[int] | None = None) -> Graph | None:
    """One extension, following the node order ``prefer`` as far as it can, or None if there is none."""
    parents = _remove_sinks(packed(graph), range(graph.size) if prefer is None else prefer)
    if len(parents) < graph.size:
        return None
    masks = [parents[node] for node in range(graph.size)]
    return from_masks(graph.nodes, masks, named=graph.named, hidden=graph.hidden)


def _remove_sinks(graph: Graph, nodes: Sequence[int]) -> dict[int, int]:
    """Dor and Tarsi (1992) on a subgraph: keep taking away a node that can come last, later ones first.

    A node can come last if it has no child, and each undirected neighbour is adjacent to all its other
    neighbours. The result has each node that was taken away, with the neighbours it still had.
    """
    adjacent, children, siblings = graph.adjacent_masks, child_masks(graph), sibling_masks(graph)
    left = mask_of(nodes)
    closed = {node: adjacent[node] & left | 1 << node for node in nodes}
    twins = _twins(closed)
    # A neighbour that has passed the test passes it for good, as nodes only ever leave.
    untested = {node: siblings[node] for node in nodes}
    rank = {node: place for place, node in enumerate(nodes)}
    queue, queued = [-place for place in reversed(range(len(nodes)))], set(nodes)
    removed: dict[int, int] = {}
    # A node that cannot go waits for one of the two nodes that are in its way.
    waiting: dict[int, list[int]] = {node: [] for node in nodes}
    latest = None

    def obstacles(node: int, around: int) -> tuple[int, ...]:
        if below := children[node] & left:
            return (min(next(members(below)), below.bit_length() - 1, key=rank.__getitem__),)
        rest = untested[node] & left
        if latest is not None and (passed := rest & siblings[latest]):
            # These touch every neighbour of the node that left last, so only the others need a look.
            others = around & ~closed[latest]
            if others.bit_count() < passed.bit_count():
                for other in members(others):
                    passed &= closed[other]
                rest ^= passed
        while rest:
            other = rest.bit_length() - 1
            if (touched := around & closed[other]) != around:
                untested[node] = rest
                return other, (around ^ touched).bit_length() - 1
            rest ^= rest & twins[other]
        return ()

    while queue:
        pulse()
        node = nodes[-heapq.heappop(queue)]
        queued.remove(node)
        around = adjacent[node] & left
        if in_the_way := obstacles(node, around):
            for other in in_the_way:
                waiting[other].append(node)
            continue
        removed[node], latest = around, node
        left ^= 1 << node
        for other in waiting.pop(node):
            if other not in queued and other not in removed:
                queued.add(other)
                heapq.heappush(queue, -rank[other])
    return removed


def _twins(closed: dict[int, int]) -> dict[int, int]:
    """For each node, all that have the same neighbours. One test stands for them all."""
    # The hashes of bit sets collide a lot, and those of their bytes do not.
    keys = {node: mask.to_bytes((mask.bit_length() + 7) // 8, "little") for node, mask in closed.items()}
    groups: dict[bytes, int] = {}
    for node, key in keys.items():
        groups[key] = groups.get(key, 0) | 1 << node
    return {node: groups[key] for node, key in keys.items()}


def _obstruction(graph: Graph) -> list[int]:
    """The undirected neighbours of each node within a small subgraph that has no extension."""

    def stuck(nodes: set[int]) -> set[int]:
        return nodes.difference(_remove_sinks(graph, sorted(nodes)))

    core = stuck(set(range(graph.size)))
    if len(core) <= _NARROWING_LIMIT:
        for node in sorted(core):
            core = stuck(core - {node}) or core
    inside = mask_of(core)
    return [mask & inside if node in core else 0 for node, mask in enumerate(sibling_masks(graph))]
