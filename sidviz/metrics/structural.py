"""Distances that count edges: SHD and its conventions, DNE, precision and recall."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.core import Pairs
from sidviz.graph.equivalence import Structure, dag_to_cpdag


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
    def common(ours: Pairs, theirs: Pairs) -> int:
        return len(np.intersect1d(_keys(ours, true.size), _keys(theirs, true.size), assume_unique=True))

    same_arrow, same_line = common(true.arrows, estimate.arrows), common(true.lines, estimate.lines)
    flipped = common(true.arrows, estimate.arrows[:, ::-1])
    mixed = common(np.sort(true.arrows), estimate.lines) + common(true.lines, np.sort(estimate.arrows))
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
        "Arrowheads": Accuracy.of(counts.same_arrow, len(true.arrows), len(estimate.arrows)),
    }


def shd_conventions(true: Graph, estimate: Graph, *structures: Structure) -> dict[str, int | None]:
    """What other tools call SHD by default. bnlearn's needs a CPDAG of each graph."""
    counts = edge_counts(true, estimate)
    classes = [each.cpdag or dag_to_cpdag(each.member) for each in structures if each.member]
    cells = [_keys(graph.cells, true.size) for graph in (true, estimate)]
    return {
        "cdt": len(np.setxor1d(cells[0], cells[1], assume_unique=True)),
        "gCastle": counts.shd - counts.other_kind,
        "bnlearn": shd(*classes) if len(classes) == 2 else None,
    }


def _keys(pairs: Pairs, size: int) -> NDArray[np.intp]:
    return pairs[:, 0] * size + pairs[:, 1]
