"""Signs that a matrix runs the other way than it was read."""

from typing import Any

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
    if not estimate.marks and (hint := _better_fit(true, estimate)):
        return hint
    for side, graph in (("estimate", estimate), ("truth", true)):
        if _is_transposed_cpdag(packed(graph)):
            return _hint(side, f"The transposed {side} is a CPDAG, while as read it has no DAG extension.")
    return None


def _hint(side: str, sign: str) -> Note:
    note = doubt("transposed", f"{sign} {_ADVICE}", direction="column-to-row")
    note.side = side
    return note


def _better_fit(true: Graph, estimate: Graph) -> Note | None:
    if _surely_fits_no_better(true, estimate):
        return None
    counts = edge_counts(true, estimate)
    return hint_from_counts(counts.reversed, counts.same_arrow, counts.shd)


def hint_from_counts(against: int, along: int, shd: int) -> Note | None:
    """From the shared arrows that point the other way, and the same way."""
    if not is_much_better(against, along, shd):
        return None
    return _hint(
        "estimate",
        f"The transposed estimate fits much better: {against} of {against + along} shared arrows point the "
        f"other way, and SHD would be {shd - against + along}, not {shd}.",
    )


def is_much_better(against: Any, along: Any, shd: Any) -> Any:
    """For numbers, or arrays of them."""
    # Unrelated graphs share a few edges by chance. Turning those round saves next to none of the SHD.
    return (against >= _FEWEST_REVERSED) & (against >= 3 * along) & (8 * (against - along) >= shd)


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
    return against < _FEWEST_REVERSED or not is_much_better(against, shared(tails * true.size + heads), shd=0)


def _is_transposed_cpdag(graph: Graph) -> bool:
    if graph.marks or not has_lines(graph) or not any(graph.parent_masks) or not graph.is_acyclic:
        return False
    if extension(graph) is not None:
        return False
    member = extension(from_masks(graph.nodes, child_masks(graph), sibling_masks(graph)))
    return member is not None and sibling_masks(dag_to_cpdag(member)) == sibling_masks(graph)
