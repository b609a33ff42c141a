"""Signs that a matrix runs the other way than it was read."""

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.classes.equivalence import Kind, classify, dag_to_cpdag, extension
from sidviz.graph.notes import Note, doubt
from sidviz.graph.packed import PackedGraph, child_masks, from_masks, has_lines, packed, sibling_masks
from sidviz.metrics.judging.hidden import reference_for
from sidviz.metrics.structural import edge_counts

_ADVICE = "Check the direction of the matrix; pcalg and lingam write column to row."
_FEWEST_REVERSED = 3


def transposition_hint(true: Graph, estimate: Graph) -> Note | None:
    """A sentence if either graph makes much more sense with every arrow turned round."""
    if true.hidden:
        true, _ = reference_for(true, classify(true), Kind.ADMG)
    if not estimate.marks and (fit := _better_fit(true, estimate)):
        return _hint("estimate", fit)
    for side, graph in (("estimate", estimate), ("truth", true)):
        if _is_transposed_cpdag(packed(graph)):
            return _hint(side, f"The transposed {side} is a CPDAG, while as read it has no DAG extension.")
    return None


def _hint(side: str, sign: str) -> Note:
    note = doubt("transposed", f"{sign} {_ADVICE}", direction="column-to-row")
    note.side = side
    return note


def _better_fit(true: Graph, estimate: Graph) -> str | None:
    if _surely_fits_no_better(true, estimate):
        return None
    counts = edge_counts(true, estimate)
    if not _is_much_better(counts.reversed, counts.same_arrow, counts.shd):
        return None
    turned = counts.shd - counts.reversed + counts.same_arrow
    return (
        f"The transposed estimate fits much better: {counts.reversed} of "
        f"{counts.reversed + counts.same_arrow} shared arrows point the other way, and SHD would be "
        f"{turned}, not {counts.shd}."
    )


def _is_much_better(against: int, along: int, shd: int) -> bool:
    # Unrelated graphs share a few edges by chance. Turning those round saves next to none of the SHD.
    return against >= max(_FEWEST_REVERSED, 3 * along) and 8 * (against - along) >= shd


def _surely_fits_no_better(true: Graph, estimate: Graph) -> bool:
    """A quick look at the sorted arrows. On sparse graphs, counting edges takes nearly as long as SID."""
    if isinstance(true, PackedGraph) or isinstance(estimate, PackedGraph):
        return False
    if min(len(true.arrows), len(estimate.arrows)) < _FEWEST_REVERSED:
        return True
    ours = true.arrows[:, 0] * true.size + true.arrows[:, 1]
    tails, heads = estimate.arrows[:, 0], estimate.arrows[:, 1]

    def shared(keys: NDArray[np.intp]) -> int:
        keys.sort()
        return int(np.count_nonzero(ours.take(ours.searchsorted(keys), mode="clip") == keys))

    against = shared(heads * true.size + tails)
    return against < _FEWEST_REVERSED or not _is_much_better(
        against, shared(tails * true.size + heads), shd=0
    )


def _is_transposed_cpdag(graph: Graph) -> bool:
    if graph.marks or not has_lines(graph) or not any(graph.parent_masks) or not graph.is_acyclic:
        return False
    if extension(graph) is not None:
        return False
    member = extension(from_masks(graph.nodes, child_masks(graph), sibling_masks(graph)))
    return member is not None and sibling_masks(dag_to_cpdag(member)) == sibling_masks(graph)
