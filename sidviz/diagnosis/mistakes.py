"""The pairs of nodes that the estimate joins wrongly, and the correction of each."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from sidviz.graph import Graph
from sidviz.graph.bits import closure, members
from sidviz.graph.classes.equivalence import Kind, extension
from sidviz.graph.edit import Mark, glyph, with_edges
from sidviz.graph.packed import PackedGraph, child_masks, from_masks, sibling_masks, spouse_masks
from sidviz.graph.phrases import joined
from sidviz.metrics.result import Result

Action = Literal["add", "remove", "reverse", "direct", "undirect", "draw"]
"""``draw`` is for the pairs that have ↔ in either graph."""


@dataclass(frozen=True)
class Correction:
    """Makes one pair of nodes in the estimate as it is in the truth."""

    action: Action
    edge: tuple[str, str]
    """For ``add`` and ``direct`` the edge as it becomes, otherwise as the estimate has it."""
    marks: tuple[Mark, ...]
    """The edges that the pair ends up with, read along ``edge``."""
    undirected: bool = False
    """Whether the edge that is added or removed is an undirected one."""

    def __str__(self) -> str:
        if self.action == "draw":
            edges = [joined(glyph(mark), self.edge) for mark in self.marks]
            return f"Make it {' beside '.join(edges)}" if edges else f"Unjoin {joined('and', self.edge)}"
        return f"{self.action.capitalize()} {joined('–' if self.undirected else '→', self.edge)}"

    def applied(self, estimate: Graph) -> Graph:
        """The estimate after this correction. Only a removal keeps its weights."""
        a, b = map(estimate.number, self.edge)
        has_edge_list = estimate.weights is not None or not isinstance(estimate, PackedGraph)
        if self.action == "draw" or estimate.marks or (self.action == "remove" and has_edge_list):
            return with_edges(estimate, a, b, self.marks)
        parents, siblings = estimate.parent_masks.copy(), sibling_masks(estimate).copy()
        for node in (a, b):
            parents[node], siblings[node] = self.neighbours(estimate, node)
        return from_masks(estimate.nodes, parents, siblings, named=estimate.named)

    def neighbours(self, estimate: Graph, node: int) -> tuple[int, int]:
        """The parents and the undirected neighbours that one of its two nodes ends up with, as bit sets."""
        a, b = map(estimate.number, self.edge)
        other = 1 << (b if node == a else a)
        parents, siblings = estimate.parent_masks[node] & ~other, sibling_masks(estimate)[node] & ~other
        if "--" in self.marks:
            siblings |= other
        elif ("<-" if node == a else "->") in self.marks:
            parents |= other
        return parents, siblings

    @property
    def new_arrow(self) -> tuple[str, str] | None:
        """The arrow that it draws, as (tail, head)."""
        if "<-" in self.marks:
            return self.edge[1], self.edge[0]
        return self.edge if "->" in self.marks else None

    def closes_cycle(self, estimate: Graph) -> bool:
        """Whether the arrow that it draws lies on a directed cycle."""
        if self.new_arrow is None:
            return False
        tail, head = map(estimate.number, self.new_arrow)
        children = child_masks(estimate)
        return bool(closure(children[head] & ~(1 << tail), children, ~(1 << head)) >> tail & 1)


def goal_of(result: Result) -> Graph:
    """The graph that corrections lead to: the truth, or its ADMG if it has hidden variables.

    For a true CPDAG and an estimated DAG, it is the member that follows the estimate best.
    """
    if result.true_structure.kind is Kind.CPDAG and result.estimate_structure.kind is Kind.DAG:
        return extension(result.true, result.estimate.order) or result.true
    return result.reference


def correction_obstacle(result: Result) -> str:
    """A sentence, if no edge of this estimate can be corrected. An ADMG has corrections, but no repairs."""
    return "" if result.estimate_structure.kind is Kind.ADMG else result.claims.correction_obstacle


def mistaken(estimate: Graph, goal: Graph, node: int) -> int:
    """The nodes that the two graphs join to this one differently, as a bit set."""
    return _mistaken_in_row(estimate, goal, node) | (child_masks(estimate)[node] ^ child_masks(goal)[node])


def _mistaken_in_row(estimate: Graph, goal: Graph, node: int) -> int:
    """Those of them whose correction changes this node's row. An arrow leaves the row of its tail alone."""
    return (
        (estimate.parent_masks[node] ^ goal.parent_masks[node])
        | (sibling_masks(estimate)[node] ^ sibling_masks(goal)[node])
        | (spouse_masks(estimate)[node] ^ spouse_masks(goal)[node])
    )


def towards(estimate: Graph, goal: Graph, a: int, b: int) -> Correction:
    """The correction of a pair that the two graphs join differently."""
    have, want = _arrow(estimate, a, b), _arrow(goal, a, b)
    pair = estimate.nodes[min(a, b)], estimate.nodes[max(a, b)]
    line: tuple[Mark, ...] = ("--",) if sibling_masks(goal)[a] >> b & 1 else ()
    bidirected: tuple[Mark, ...] = ("<->",) if spouse_masks(goal)[a] >> b & 1 else ()
    if bidirected or spouse_masks(estimate)[a] >> b & 1:
        return Correction("draw", want or pair, ("->", *bidirected) if want else line + bidirected)
    if have and want:
        return Correction("reverse", have, ("<-",))
    if want:
        return Correction("direct" if sibling_masks(estimate)[a] >> b & 1 else "add", want, ("->",))
    if have:
        return Correction("undirect" if line else "remove", have, line)
    return Correction("add" if line else "remove", pair, line, undirected=True)


def corrections_at(estimate: Graph, goal: Graph, nodes: list[int]) -> Iterator[Correction]:
    """All corrections at one node. Of several, those that change a node's row, in the order of the nodes."""
    seen, mistaken_at = set(), mistaken if len(nodes) == 1 else _mistaken_in_row
    for node in nodes:
        for other in members(mistaken_at(estimate, goal, node)):
            if (other, node) not in seen:
                seen.add((node, other))
                yield towards(estimate, goal, node, other)


def correction_between(result: Result, a: str, b: str) -> Correction | None:
    """The correction of two nodes, given in either order, or None if the estimate has them right."""
    first, second = result.true.number(a), result.true.number(b)
    if max(first, second) >= len(result.nodes):
        return None
    if result.sid_lower is not None and correction_obstacle(result):
        return None
    if result.sid_lower is None and (result.reference.marks or result.estimate.marks):
        return None
    # All members of a class agree with it off its undirected edges, which saves finding one.
    goal = goal_of(result) if sibling_masks(result.true)[first] >> second & 1 else result.reference
    if not mistaken(result.estimate, goal, first) >> second & 1:
        return None
    return towards(result.estimate, goal, first, second)


def _arrow(graph: Graph, a: int, b: int) -> tuple[str, str] | None:
    if graph.parent_masks[b] >> a & 1:
        return graph.nodes[a], graph.nodes[b]
    if graph.parent_masks[a] >> b & 1:
        return graph.nodes[b], graph.nodes[a]
    return None
