"""Distances that count edges: SHD and its conventions, DNE, precision and recall."""

from dataclasses import dataclass
from operator import and_

from sidviz.graph import Graph
from sidviz.graph.bits import total_size
from sidviz.graph.equivalence import Structure, dag_to_cpdag
from sidviz.graph.packed import child_masks, sibling_masks


@dataclass(frozen=True)
class EdgeCounts:
    """Pairs of nodes, by how the estimate's edge relates to the truth's."""

    same_arrow: int
    same_line: int
    reversed: int
    other_kind: int
    """Directed in one graph and undirected in the other."""
    missing: int
    extra: int

    @property
    def shd(self) -> int:
        return self.reversed + self.other_kind + self.missing + self.extra


@dataclass(frozen=True)
class Accuracy:
    """Each is None where it would divide by zero."""

    precision: float | None
    recall: float | None
    f1: float | None

    @classmethod
    def of(cls, hits: int, true: int, estimated: int) -> "Accuracy":
        return cls(*(hits / total if total else None for total in (estimated, true, (true + estimated) / 2)))


def edge_counts(true: Graph, estimate: Graph) -> EdgeCounts:
    def common(ours: list[int], theirs: list[int]) -> int:
        return total_size(map(and_, ours, theirs))

    true_lines, estimated_lines = sibling_masks(true), sibling_masks(estimate)
    same_arrow = common(true.parent_masks, estimate.parent_masks)
    same_line = common(true_lines, estimated_lines) // 2
    flipped = common(true.parent_masks, child_masks(estimate))
    mixed = common(true.parent_masks, estimated_lines) + common(true_lines, estimate.parent_masks)
    shared = same_arrow + same_line + flipped + mixed
    return EdgeCounts(
        same_arrow, same_line, flipped, mixed, true.edge_count - shared, estimate.edge_count - shared
    )


def shd(a: Graph, b: Graph) -> int:
    return edge_counts(a, b).shd


def dne(a: Graph, b: Graph) -> int:
    return abs(a.edge_count - b.edge_count)


def accuracy(true: Graph, estimate: Graph) -> dict[str, Accuracy]:
    counts = edge_counts(true, estimate)
    return {
        "Adjacencies": Accuracy.of(true.edge_count - counts.missing, true.edge_count, estimate.edge_count),
        "Arrowheads": Accuracy.of(
            counts.same_arrow, total_size(true.parent_masks), total_size(estimate.parent_masks)
        ),
    }


def shd_conventions(true: Graph, estimate: Graph, *structures: Structure) -> dict[str, int | None]:
    """What other tools call SHD by default. bnlearn's needs a CPDAG of each graph."""
    counts = edge_counts(true, estimate)
    classes = [each.cpdag or dag_to_cpdag(each.member) for each in structures if each.member]
    columns = zip(true.parent_masks, sibling_masks(true), estimate.parent_masks, sibling_masks(estimate))
    return {
        "cdt": total_size((a | b) ^ (c | d) for a, b, c, d in columns),
        "gCastle": counts.shd - counts.other_kind,
        "bnlearn": shd(*classes) if len(classes) == 2 else None,
    }
