"""Distances that count edges: SHD and its conventions, DNE, precision and recall."""

from dataclasses import dataclass
from operator import and_
from typing import NamedTuple

from sidviz.graph import Graph
from sidviz.graph.bits import total_size
from sidviz.graph.classes.equivalence import Structure, dag_to_cpdag
from sidviz.graph.edit import marks_by_pair
from sidviz.graph.ends import Ends
from sidviz.graph.packed import child_masks, differing_cells, sibling_masks


@dataclass(frozen=True)
class EdgeCounts:
    """Pairs of nodes, by how the estimate's edge relates to the truth's."""

    same_arrow: int
    same_line: int
    """The same in both, and not just an arrow."""
    reversed: int
    other_kind: int
    """Joined in both, with other marks: directed against undirected, say."""
    missing: int
    extra: int

    @property
    def shd(self) -> int:
        return self.reversed + self.other_kind + self.missing + self.extra


class Accuracy(NamedTuple):
    """Precision, recall and F1. Each is None where it would divide by zero."""

    precision: float | None
    recall: float | None
    f1: float | None

    @classmethod
    def of(cls, hits: int, true: int, estimated: int) -> "Accuracy":
        return cls(*(hits / total if total else None for total in (estimated, true, (true + estimated) / 2)))


def edge_counts(true: Graph, estimate: Graph) -> EdgeCounts:
    if true.marks or estimate.marks:
        return _marked_counts(true, estimate)
    true_lines, estimated_lines = sibling_masks(true), sibling_masks(estimate)
    same_arrow = _common(true.parent_masks, estimate.parent_masks)
    same_line = _common(true_lines, estimated_lines) // 2
    flipped = _common(true.parent_masks, child_masks(estimate))
    mixed = _common(true.parent_masks, estimated_lines) + _common(true_lines, estimate.parent_masks)
    shared = same_arrow + same_line + flipped + mixed
    return EdgeCounts(
        same_arrow, same_line, flipped, mixed, true.edge_count - shared, estimate.edge_count - shared
    )


def _common(ours: list[int], theirs: list[int]) -> int:
    return total_size(map(and_, ours, theirs))


def _marked_counts(true: Graph, estimate: Graph) -> EdgeCounts:
    """The edge counts of graphs with marks.

    A pair with an arrow beside ``<->`` counts once, and is the same only if both edges are.
    """
    ours, theirs = marks_by_pair(true), marks_by_pair(estimate)
    shared = [(ours[pair], theirs[pair]) for pair in ours.keys() & theirs.keys()]
    arrows = (["->"], ["<-"])
    same = sum(a == b for a, b in shared)
    same_arrow = sum(a == b and a in arrows for a, b in shared)
    flipped = sum(a != b and a in arrows and b in arrows for a, b in shared)
    mixed, missing, extra = len(shared) - same - flipped, len(ours) - len(shared), len(theirs) - len(shared)
    return EdgeCounts(same_arrow, same - same_arrow, flipped, mixed, missing, extra)


def shd(a: Graph, b: Graph) -> int:
    return edge_counts(a, b).shd


def dne(a: Graph, b: Graph) -> int:
    return abs(a.edge_count - b.edge_count)


def accuracy(true: Graph, estimate: Graph) -> dict[str, Accuracy]:
    """The accuracy of adjacencies, of arrowheads and perhaps of tails.

    Without marks, tails would only repeat the arrowheads.
    """
    if any(graph.marks or graph.declared_kind for graph in (true, estimate)):
        ours, theirs = Ends(true), Ends(estimate)
        ends = {
            "Adjacencies": (ours.adjacent, theirs.adjacent),
            "Arrowheads": (ours.heads, theirs.heads),
            "Tails": (ours.tails, theirs.tails),
        }
        return {
            name: Accuracy.of(_common(a, b), total_size(a), total_size(b)) for name, (a, b) in ends.items()
        }
    counts = edge_counts(true, estimate)
    return {
        "Adjacencies": Accuracy.of(true.edge_count - counts.missing, true.edge_count, estimate.edge_count),
        "Arrowheads": Accuracy.of(
            counts.same_arrow, total_size(true.parent_masks), total_size(estimate.parent_masks)
        ),
    }


def shd_conventions(true: Graph, estimate: Graph, *structures: Structure) -> dict[str, int | None]:
    """What other tools call SHD by default. They know no marks, and bnlearn's needs both CPDAGs."""
    is_marked = any(each.kind.is_marked for each in structures)
    if is_marked or true.hidden or true.marks or estimate.marks:
        return dict.fromkeys(("cdt", "gCastle", "bnlearn"))
    counts = edge_counts(true, estimate)
    classes = [
        each.cpdag or dag_to_cpdag(each.member)
        for each in structures
        if each.member and not each.member.hidden
    ]
    return {
        "cdt": differing_cells(true, estimate),
        "gCastle": counts.shd - counts.other_kind,
        "bnlearn": shd(*classes) if len(classes) == 2 else None,
    }
