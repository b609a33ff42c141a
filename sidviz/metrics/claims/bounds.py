"""The least and the greatest SID that a partially directed estimate allows.

Row ``i`` of the result depends only on the parents of ``i``. So each parent set that a node can have is
scored once, and what remains is to pick one per node: jointly, so that they form an extension (exact
bounds), or each on its own (the paper's local bounds).
"""

import math
from collections import Counter
from dataclasses import dataclass, field
from itertools import chain, combinations, groupby

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import components, mask_of, members, slices, unpack
from sidviz.graph.classes.counting import count_large
from sidviz.graph.classes.equivalence import Structure
from sidviz.graph.classes.extensions import STEPS_PER_CHOICE, WORK_BUDGET, Extensions, within_budget
from sidviz.graph.pacing import Progress, paced
from sidviz.graph.packed import sibling_masks
from sidviz.metrics.judging.kernel import MaskQueries, Queries, Query
from sidviz.metrics.judging.truth import Reason, Truth, is_wrong

_CELLS_KEPT = 20_000


@dataclass
class Bounds:
    """The parent sets behind the two bounds, as bit sets."""

    best: list[int]
    worst: list[int]
    choices: list[Query] = field(default_factory=list)
    """Every parent set considered, for the nodes that have undirected edges."""
    local: list[int] = field(default_factory=list)
    """Nodes whose parents were picked on their own, and may contradict those of a neighbour."""
    undecided: list[int] = field(default_factory=list)
    """Those of them with too many parent sets to try. They keep only their fixed parents."""
    extensions: int | None = None
    reasons: tuple[NDArray[np.uint8], NDArray[np.uint8]] | None = None
    """The verdicts under both, if they came out of scoring the choices."""

    @classmethod
    def fixed(cls, estimate: Graph) -> "Bounds":
        return cls(estimate.parent_masks.copy(), estimate.parent_masks.copy())


def exact_bounds(truth: Truth, estimate: Graph, structure: Structure, progress: Progress) -> Bounds:
    """Bounds that are exact in every chain component that the work budget reaches, and local elsewhere."""
    verdicts = within_budget(estimate, structure, scoring_work(truth))

    def tick(choices: int) -> None:
        progress(min(0.5, choices * STEPS_PER_CHOICE / WORK_BUDGET))

    spaces = [Extensions(component, tick) for component, fits in verdicts if fits]
    large = [component for component, fits in verdicts if not fits]
    loose = [node for component in large for node in component.nodes]
    bounds = local_bounds(truth, estimate, loose) if loose else Bounds.fixed(estimate)
    # Outside the components, an undirected edge has the same direction in every extension.
    assert structure.member is not None
    for node in set(range(estimate.size)).difference(bounds.local):
        bounds.best[node] = bounds.worst[node] = structure.member.parent_masks[node]
    choices = [choice for space in spaces for choice in space.choices]
    # In a small graph, one pass of the kernel gives the costs and every row of both heatmaps.
    is_small = not large and (len(choices) + estimate.size) * estimate.size <= _CELLS_KEPT
    if is_small:
        masks = [*(mask_of(group) for _, group in choices), *bounds.best]
        sources = np.array([*(node for node, _ in choices), *range(estimate.size)], dtype=np.intp)
        reasons = truth.reasons(MaskQueries(sources, masks))
        costs = is_wrong(reasons).sum(axis=1).tolist()
    else:
        costs = truth.counts(Queries.of(choices), lambda share: progress(0.5 + 0.3 * share)).tolist()
    start, rows = 0, [list(range(len(choices), len(choices) + estimate.size)) for _ in range(2)]
    for space in spaces:
        own = costs[start : start + len(space.choices)]
        for parents, picked, signed in zip((bounds.best, bounds.worst), rows, (own, [-each for each in own])):
            for choice in space.cheapest(signed):
                node, group = space.choices[choice]
                parents[node], picked[node] = mask_of(group), start + choice
        start += len(own)
    if is_small:
        bounds.reasons = reasons[rows[0]], reasons[rows[1]]
    bounds.choices += choices
    rest = count_large(large)
    bounds.extensions = rest and rest * math.prod(space.count for space in spaces)
    return bounds


def local_bounds(truth: Truth, estimate: Graph, nodes: list[int] | None = None) -> Bounds:
    """The paper's local bounds.

    Each of the nodes (by default all) takes any subset of its undirected neighbours as further parents.
    """
    bounds = Bounds.fixed(estimate)
    siblings = sibling_masks(estimate)
    bounds.local = [node for node in (range(estimate.size) if nodes is None else nodes) if siblings[node]]
    work: Counter[int] = Counter()
    per_choice = STEPS_PER_CHOICE + scoring_work(truth)
    for node in bounds.local:
        degree = siblings[node].bit_count()
        work[degree] += (per_choice + degree + bounds.best[node].bit_count()) << degree
    # Nodes of one degree are all in or all out, so that node order cannot change the result.
    spent, most = 0, 0
    for degree in sorted(work):
        spent += work[degree]
        most = degree if spent <= WORK_BUDGET else most

    for node in paced(bounds.local):
        if siblings[node].bit_count() > most:
            bounds.undecided.append(node)
        else:
            fixed = tuple(members(bounds.best[node]))
            # Later nodes first: this order decides between parent sets that score the same.
            free = sorted(members(siblings[node]), key=node.__gt__)
            subsets = chain.from_iterable(combinations(free, k) for k in range(most + 1))
            bounds.choices += [(node, fixed + subset) for subset in subsets]
    costs = truth.counts(Queries.of(bounds.choices)).tolist()
    for node, group in groupby(paced(zip(bounds.choices, costs)), key=lambda scored: scored[0][0]):
        scored = [(cost, tuple(parents)) for (_, parents), cost in group]
        bounds.best[node], bounds.worst[node] = mask_of(min(scored)[1]), mask_of(max(scored)[1])
    return bounds


def both_reasons(truth: Truth, bounds: Bounds) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    """The verdicts behind the lower and the upper bound."""
    if bounds.reasons:
        return bounds.reasons
    best = _reasons_under(truth, bounds.best, bounds.undecided)
    worst = best if bounds.worst == bounds.best else _reasons_under(truth, bounds.worst, bounds.undecided)
    return best, worst


def _reasons_under(truth: Truth, parents: list[int], undecided: list[int]) -> NDArray[np.uint8]:
    """The verdict on every pair when each node has the given parents."""
    reasons = truth.reasons(MaskQueries(np.arange(len(parents)), parents))
    if not undecided:
        return reasons
    # More parents never mend a reversed or forbidden pair, and never harm one that no path joins.
    size, open_nodes = truth.dag.size, mask_of(undecided)
    for region, _ in components((1 << size) - 1, truth.dag.adjacent_masks):
        joined = unpack([region], size)[0, : truth.size].view(np.bool_)
        for node in paced(members(region & open_nodes)):
            row = reasons[node]
            row[joined & ((row == int(Reason.CORRECT)) | (row == int(Reason.OPEN_PATH)))] = Reason.UNDECIDED
            row[node] = Reason.CORRECT
    return reasons


def at_least(reasons: NDArray[np.uint8]) -> int:
    """The number of wrong pairs."""
    return sum(int(np.count_nonzero(is_wrong(reasons[rows]))) for rows in slices(len(reasons), 1024))


def at_most(reasons: NDArray[np.uint8]) -> int:
    """The number of pairs that are wrong, undecided or undetermined."""
    open_pairs = (np.count_nonzero(reasons == int(each)) for each in (Reason.UNDECIDED, Reason.UNDETERMINED))
    return at_least(reasons) + int(sum(open_pairs))


def scoring_work(truth: Truth) -> int:
    """The kernel's steps for one query."""
    return (6 * truth.dag.size + truth.dag.edge_count) // 1000
