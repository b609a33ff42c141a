"""The pairs of nodes that the estimate joins wrongly, and the correction of each."""

from dataclasses import dataclass
from typing import Literal

from sidviz.graph import Graph
from sidviz.graph.bits import closure
from sidviz.graph.classes.equivalence import Kind, extension
from sidviz.graph.edit import with_edge
from sidviz.graph.packed import PackedGraph, child_masks, from_masks, has_lines, sibling_masks
from sidviz.graph.phrases import joined
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.result import Result

Action = Literal["add", "remove", "reverse", "direct", "undirect"]


@dataclass(frozen=True)
class Correction:
    """Makes one pair of nodes in the estimate as it is in the truth."""

    action: Action
    edge: tuple[str, str]
    """For ``add`` and ``direct`` the edge as it becomes, otherwise as the estimate has it."""
    undirected: bool = False
    """Whether the edge that is added or removed is an undirected one."""

    def __str__(self) -> str:
        return f"{self.action.capitalize()} {joined('–' if self.undirected else '→', self.edge)}"

    def applied(self, estimate: Graph) -> Graph:
        a, b = map(estimate.number, self.edge)
        if self.action == "remove" and (
            estimate.weights is not None or not isinstance(estimate, PackedGraph)
        ):
            return with_edge(estimate, a, b, "")  # Only a removal keeps the weights.
        parents, siblings = estimate.parent_masks.copy(), sibling_masks(estimate).copy()
        for node in (a, b):
            parents[node], siblings[node] = self.neighbours(estimate, node)
        return from_masks(estimate.nodes, parents, siblings, named=estimate.named)

    def neighbours(self, estimate: Graph, node: int) -> tuple[int, int]:
        """The parents and the undirected neighbours that one of its two nodes ends up with, as bit sets."""
        a, b = map(estimate.number, self.edge)
        other = 1 << (b if node == a else a)
        parents, siblings = estimate.parent_masks[node] & ~other, sibling_masks(estimate)[node] & ~other
        if self.action == "undirect" or (self.action == "add" and self.undirected):
            siblings |= other
        elif self.action != "remove" and node == (a if self.action == "reverse" else b):
            parents |= other
        return parents, siblings

    @property
    def new_arrow(self) -> tuple[str, str] | None:
        if self.action == "reverse":
            return self.edge[1], self.edge[0]
        if self.action in ("add", "direct") and not self.undirected:
            return self.edge
        return None


def goal_of(result: Result) -> Graph:
    """The truth or, for a true CPDAG and an estimated DAG, the member that follows the estimate best.

    Of a truth with hidden variables it is the arrows of its ADMG, since a DAG can hold no more.
    """
    if (
        result.true_structure.kind is Kind.CPDAG
        and result.estimate_structure.kind is Kind.DAG
        and has_lines(result.true)
    ):
        return extension(result.true, result.estimate.order) or result.true
    return _plain_truth(result)


def _plain_truth(result: Result) -> Graph:
    if result.sid_lower is not None and has_hidden_causes(result.true):
        return result.truth.observed_dag
    return result.reference


def mistaken(estimate: Graph, goal: Graph, node: int) -> int:
    """The nodes that the two graphs join to this one differently, as a bit set."""
    return (
        (estimate.parent_masks[node] ^ goal.parent_masks[node])
        | (child_masks(estimate)[node] ^ child_masks(goal)[node])
        | (sibling_masks(estimate)[node] ^ sibling_masks(goal)[node])
    )


def towards(estimate: Graph, goal: Graph, a: int, b: int) -> Correction:
    """For a pair that the two graphs join differently."""
    have, want = _arrow(estimate, a, b), _arrow(goal, a, b)
    has_line, wants_line = (bool(sibling_masks(graph)[a] >> b & 1) for graph in (estimate, goal))
    if want and not have:
        return Correction("direct" if has_line else "add", want)
    if have and want:
        return Correction("reverse", have)
    if have:
        return Correction("undirect" if wants_line else "remove", have)
    line = estimate.nodes[min(a, b)], estimate.nodes[max(a, b)]
    return Correction("add" if wants_line else "remove", line, undirected=True)


def correction_between(result: Result, a: str, b: str) -> Correction | None:
    """The correction of two nodes, given in either order, or None if the estimate has them right."""
    first, second = result.true.number(a), result.true.number(b)
    if max(first, second) >= len(result.nodes) or (
        result.sid_lower is not None and result.claims.correction_obstacle
    ):
        return None
    if result.sid_lower is None and (result.reference.marks or result.estimate.marks):
        return None
    # All members of a class agree with it off its undirected edges, which saves finding one.
    goal = goal_of(result) if sibling_masks(result.true)[first] >> second & 1 else _plain_truth(result)
    if not mistaken(result.estimate, goal, first) >> second & 1:
        return None
    return towards(result.estimate, goal, first, second)


def closes_cycle(estimate: Graph, correction: Correction) -> bool:
    """Whether the arrow that it draws lies on a directed cycle."""
    if correction.new_arrow is None:
        return False
    tail, head = map(estimate.number, correction.new_arrow)
    children = child_masks(estimate)
    return bool(closure(children[head] & ~(1 << tail), children, ~(1 << head)) >> tail & 1)


def _arrow(graph: Graph, a: int, b: int) -> tuple[str, str] | None:
    if graph.parent_masks[b] >> a & 1:
        return graph.nodes[a], graph.nodes[b]
    if graph.parent_masks[a] >> b & 1:
        return graph.nodes[b], graph.nodes[a]
    return None
