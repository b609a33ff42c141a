"""Signs that a matrix runs the other way than it was read."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import total_size
from sidviz.graph.classes.equivalence import Kind, classify, dag_to_cpdag, extension
from sidviz.graph.notes import Note, doubt
from sidviz.graph.packed import PackedGraph, child_masks, from_masks, has_lines, packed, sibling_masks
from sidviz.metrics.judging.hidden import reference_for
from sidviz.metrics.structural import edge_counts

_ADVICE = "Check the direction of the matrix; pcalg and lingam write column to row."
_TURNED_ADVICE = "Check the direction of the matrix; unlike the rest of pcalg, lingam() writes row to column."
_FEWEST_REVERSED = 3


def transposition_hint(true: Graph, estimate: Graph) -> Note | None:
    """A doubt if either graph makes much more sense with every arrow turned round."""
    if true.hidden:
        true, _ = reference_for(true, classify(true), Kind.ADMG)
    if not estimate.marks and (hint := _better_fit(true, estimate)):
        return hint
    for side, graph in (("estimate", estimate), ("truth", true)):
        if _is_transposed_cpdag(packed(graph)):
            return _hint(side, f"The transposed {side} is a CPDAG, while as read it has no DAG extension.")
    return None


def direction_hint(true: Graph, estimate: Graph, is_open: bool, stated: tuple[str, str]) -> Note | None:
    """A hint if a matrix seems to run the other way.

    ``stated`` has the direction that was asked for, of each graph. Unless one ``is_open`` to doubt, only a
    graph that is turned round altogether is pointed out, and without a warning.
    """
    if not (is_open or any(stated)) or not (hint := transposition_hint(true, estimate)):
        return None
    if not is_open:
        counts = edge_counts(true, estimate) if true.size == estimate.size and not estimate.marks else None
        if not counts or not 0 < counts.reversed == total_size(estimate.parent_masks):
            return None
    return as_stated(hint, stated[hint.side == "estimate"], is_open)


def as_stated(hint: Note, direction: str, is_doubt: bool = True) -> Note:
    """The hint, with the advice and remedy that suit the direction in which the matrix was read."""
    note = _hint(hint.side, hint.removesuffix(f" {_ADVICE}"), is_turned=direction == "column-to-row")
    note.level = "doubtful" if is_doubt else "assumed"
    return note


def _hint(side: str, sign: str, is_turned: bool = False) -> Note:
    advice, other = (_TURNED_ADVICE, "row-to-column") if is_turned else (_ADVICE, "column-to-row")
    note = doubt("transposed", f"{sign} {advice}", direction=other)
    note.side = side
    return note


def _better_fit(true: Graph, estimate: Graph) -> Note | None:
    if _surely_fits_no_better(true, estimate):
        return None
    counts = edge_counts(true, estimate)
    return hint_from_counts(counts.reversed, counts.same_arrow, counts.shd, total_size(estimate.parent_masks))


def hint_from_counts(against: int, along: int, shd: int, arrows: int) -> Note | None:
    """The hint that the estimate fits better transposed, if it does.

    ``against`` and ``along`` count the shared arrows by their direction, and ``arrows`` the estimate's.
    """
    if not is_much_better(against, along, shd, arrows):
        return None
    arrows_that = f"{against} of {against + along} shared arrows point" if against > 1 else "its arrow points"
    return _hint(
        "estimate",
        f"The transposed estimate fits much better: {arrows_that} the other way, and "
        f"SHD would be {shd - against + along}, not {shd}.",
    )


def is_much_better(against: Any, along: Any, shd: Any, arrows: Any) -> Any:
    """Whether the transposed estimate fits much better, for numbers or arrays of them."""
    # Unrelated graphs share a few edges by chance. Turning those round saves next to none of the SHD.
    are_enough = (against >= _FEWEST_REVERSED) | ((against == arrows) & (against > 0))
    return are_enough & (against >= 3 * along) & (8 * (against - along) >= shd)


def _surely_fits_no_better(true: Graph, estimate: Graph) -> bool:
    """Whether transposing cannot help.

    A quick look at the sorted arrows. On sparse graphs, counting edges takes nearly as long as SID.
    """
    if isinstance(true, PackedGraph) or isinstance(estimate, PackedGraph):
        return False
    if not (len(true.arrows) and len(estimate.arrows)):
        return True
    ours = true.arrows[:, 0] * true.size + true.arrows[:, 1]
    tails, heads = estimate.arrows[:, 0], estimate.arrows[:, 1]

    def shared(keys: NDArray[np.intp]) -> int:
        keys.sort()
        return int(np.count_nonzero(ours.take(ours.searchsorted(keys), mode="clip") == keys))

    against = shared(heads * true.size + tails)
    return not (against and is_much_better(against, shared(tails * true.size + heads), 0, len(tails)))


def _is_transposed_cpdag(graph: Graph) -> bool:
    if graph.marks or not has_lines(graph) or not any(graph.parent_masks) or not graph.is_acyclic:
        return False
    if extension(graph) is not None:
        return False
    member = extension(from_masks(graph.nodes, child_masks(graph), sibling_masks(graph)))
    return member is not None and sibling_masks(dag_to_cpdag(member)) == sibling_masks(graph)
