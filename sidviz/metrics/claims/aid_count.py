"""An AID as a bare number. It counts in bit sets what `aid.py` writes into a matrix of reasons."""

from operator import and_

import numpy as np

from sidviz.graph import Graph
from sidviz.graph.bits import members, slices, total_size, transposed, unpack
from sidviz.graph.core import Pairs
from sidviz.graph.lineage import ancestor_masks, descendant_masks, possible_effects
from sidviz.graph.packed import has_lines
from sidviz.metrics.claims.aid import wrong_optimal_sets
from sidviz.metrics.judging.kernel import AnyQueries, BitQueries, Queries, batch_size, batches, judge
from sidviz.metrics.judging.truth import Truth


def count_aid(truth: Truth, estimate: Graph, member: Graph, adjustment: str) -> int:
    """The number of wrong pairs under an AID. ``member`` is a DAG of the estimate's class."""
    are_dags = truth.unidentifiable is None and not has_lines(estimate)
    if are_dags and adjustment == "aid-parents":
        return truth.total(Queries.parents_in(estimate))
    size, everyone = estimate.size, (1 << estimate.size) - 1
    possible, cannot_tell = possible_effects(estimate, member)
    effects, unsettled = possible_effects(truth.graph, truth.dag)
    if adjustment == "aid-parents":
        possible = [everyone ^ parents ^ 1 << i for i, parents in enumerate(estimate.parent_masks)]
    # Wrongly no effect. Then, wherever just one of the graphs cannot tell, the other claim is wrong.
    count = total_size(real ^ (real & allowed) for real, allowed in zip(effects, possible))
    adjusted = possible
    if not are_dags:
        count += total_size(
            (theirs ^ ours) & allowed for theirs, ours, allowed in zip(cannot_tell, unsettled, possible)
        )
        adjusted = [
            allowed & ~(theirs | ours) for theirs, ours, allowed in zip(cannot_tell, unsettled, possible)
        ]
    if adjustment == "aid-optimal":
        return count + _by_optimal_sets(truth, estimate, adjusted)
    queries: AnyQueries = Queries.parents_in(estimate)
    if adjustment == "aid-ancestors":
        queries = BitQueries(np.arange(size), descendant_masks(estimate))
    asked = ancestor_masks(estimate) if are_dags else transposed(adjusted, size)
    for rows, batch in batches(queries, size):
        own = asked if not rows.start else [bits >> rows.start for bits in asked]
        count += total_size(map(and_, judge(truth.dag, batch).wrong(), own))
    return count


def _by_optimal_sets(truth: Truth, estimate: Graph, adjusted: list[int]) -> int:
    count, most = 0, batch_size(estimate.size)
    total = total_size(adjusted)
    for rows in slices(estimate.size, estimate.size + 1 if total <= 1 << 21 else 256):
        if total < 8 * estimate.size:  # So few are quicker to list one by one.
            pairs = np.array(
                [(i, j) for i, mask in enumerate(adjusted) for j in members(mask)], dtype=np.intp
            )
        else:
            pairs = _pairs(adjusted[rows], estimate.size) + np.array([rows.start, 0])
        for part in slices(len(pairs), most):
            forbidden, opened = wrong_optimal_sets(truth, estimate, pairs[part, 0], pairs[part, 1])
            count += (forbidden | opened).bit_count()
    return count


def _pairs(masks: list[int], size: int) -> Pairs:
    return np.stack(np.divmod(np.flatnonzero(unpack(masks, size).view(np.bool_)), size), axis=1)
