"""What SID would be after a correction. Rankings, repairs, blame and studies all have theirs scored here.

There are two ways. Where each row of SID depends only on the edges at its own node (parents as adjustment
sets, with no undirected edges or with local bounds), a correction changes at most two rows, and
:class:`RowScorer` fits thousands into one pass of the kernel. Otherwise the whole graph is :func:`rescored`.
"""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from sidviz.diagnosis.mistakes import Correction, correction_obstacle
from sidviz.graph import Graph, GraphError
from sidviz.graph.bits import holds, members, slices
from sidviz.graph.classes.equivalence import Kind, Structure, classify
from sidviz.graph.classes.extensions import STEPS_PER_CHOICE
from sidviz.graph.pacing import Progress, no_progress
from sidviz.graph.packed import has_lines, sibling_masks
from sidviz.metrics.claims.aid import AIDS
from sidviz.metrics.claims.base import Claims
from sidviz.metrics.judging.kernel import MaskQueries, batch_size
from sidviz.metrics.judging.truth import Truth
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import claims_of, score

Indices = NDArray[np.intp]
Ranges = NDArray[np.signedinteger]
"""Counts of wrong pairs, with a lower and an upper bound in each row."""
Parents = tuple[int, int]
"""A node, and its parents as a bit set."""


def rescored(result: Result, correction: Correction) -> tuple[Claims, Structure]:
    """The claims and the kind of the estimate after one correction."""
    if why_not := correction_obstacle(result):
        raise GraphError(why_not)
    return rescored_graph(result, correction.applied(result.estimate))


def rescored_graph(result: Result, graph: Graph) -> tuple[Claims, Structure]:
    """The claims and the kind of a graph in the estimate's place. All but a DAG adjust for parents."""
    structure = classify(graph, result.estimate_kind)
    adjustment = result.adjustment if structure.kind is Kind.DAG else "parents"
    claims = claims_of(result.truth, graph, structure, result.reference, adjustment, result.local_on_request)
    return claims, structure


def corrected_result(result: Result, correction: Correction, progress: Progress) -> Result:
    """The whole result after one correction, from which to rank the next. It asks for exact bounds."""
    return score(
        result.true,
        correction.applied(result.estimate),
        adjustment="parents" if correction.action == "draw" else result.adjustment,
        estimate_kind=result.estimate_kind,
        progress=progress,
    )


def rescoring_steps(result: Result) -> int:
    """About how many steps :func:`rescored` takes."""
    size, edges = len(result.nodes), result.true.edge_count + result.estimate.edge_count
    steps = 1_000 + 50 * size + edges + size * size // 40
    if result.estimate.marks or result.reference.marks:
        steps += 2 * size * size
    if result.adjustment == "minimal":
        return steps + size * size * (4 + min(2 * edges // max(size, 1), 40))
    if result.adjustment == "aid-optimal":
        return 3 * steps + size * size * (6 * size + edges) // 2_000
    if result.adjustment in AIDS:
        return 2 * steps
    if result.claims.bounds:
        steps += len(result.claims.bounds.choices) * (STEPS_PER_CHOICE + (6 * size + edges) // 500)
    return steps


class RowScorer:
    """Scores corrections towards ``goal`` by the rows that they change.

    A *cell* is a node with one other, and stands for that node's row once the two are joined as in the goal.
    Its score is kept for the next call, and holds until the node's parents or undirected edges change.
    """

    def __init__(self, truth: Truth, goal: Graph) -> None:
        self._truth, self._goal = truth, goal
        self._links: list[tuple[int, int]] = []
        """Each node's parents and undirected neighbours in the last call."""
        self._cells: Indices = np.empty(0, dtype=np.intp)
        """The cells of the last call, as ``node * size + other``, sorted."""
        self._scores: Ranges = np.empty((0, 2), dtype=np.int32)

    def after(
        self, estimate: Graph, pairs: Indices, rows: Ranges | None = None, report: Progress = no_progress
    ) -> Ranges:
        """SID after correcting each pair of nodes alone. A pair is a column of ``pairs``.

        ``rows`` has the wrong targets of each node as the estimate stands, if they are known already.
        """
        changes = holds(_wrong_links(estimate, self._goal), pairs, pairs[::-1])
        size, nodes = estimate.size, pairs[changes]
        # The cell of a node with itself is its row as it stands.
        own = np.arange(size if rows is None else 0) * (size + 1)
        scores = self._scored(estimate, np.concatenate([own, nodes * size + pairs[::-1][changes]]), report)
        if rows is None:
            rows = scores[:size]
        rises = np.zeros((*pairs.shape, 2), dtype=np.int32)
        rises[changes] = scores[len(own) :] - rows.take(nodes, axis=0)
        return rows.sum(axis=0) + rises[0] + rises[1]

    def _scored(self, estimate: Graph, cells: Indices, report: Progress) -> Ranges:
        """The wrong targets of each cell. Only those that the last call does not settle are judged."""
        size, order = estimate.size, np.argsort(cells)
        links = list(zip(estimate.parent_masks, sibling_masks(estimate)))
        cells, scores = cells[order], np.full((len(cells), 2), -1, dtype=np.int32)
        if len(self._cells):
            unchanged = np.array([now == before for now, before in zip(links, self._links)])
            places = np.searchsorted(self._cells, cells).clip(max=len(self._cells) - 1)
            known = (self._cells[places] == cells) & unchanged[cells // size]
            np.copyto(scores, self._scores.take(places, axis=0), where=known[:, np.newaxis])
        new = np.flatnonzero(scores[:, 0] < 0)
        for part in slices(len(new), batch_size(size)):
            scores[new[part]] = self._judged(estimate, *np.divmod(cells[new[part]], size))
            report(min(1.0, part.stop / len(new)))
        self._links, self._cells, self._scores = links, cells, scores
        as_given = np.empty_like(scores)
        as_given[order] = scores
        return as_given

    def _judged(self, estimate: Graph, nodes: Indices, others: Indices) -> Ranges:
        """The fewest and the most wrong targets of each cell. Without undirected edges one column is both."""
        parents = estimate.parent_masks
        if not (has_lines(estimate) or has_lines(self._goal)):
            cells = zip(nodes.tolist(), others.tolist())
            sets = [parents[node] if node == other else parents[node] ^ 1 << other for node, other in cells]
            return self._truth.counts(MaskQueries(nodes, sets))[:, np.newaxis]

        def corrected(have: list[int], want: list[int]) -> list[int]:
            cells = zip(nodes.tolist(), others.tolist())
            return [have[node] ^ ((have[node] ^ want[node]) & 1 << other) for node, other in cells]

        fixed = corrected(parents, self._goal.parent_masks)
        free = corrected(sibling_masks(estimate), sibling_masks(self._goal))
        sizes = np.array([1 << siblings.bit_count() for siblings in free])
        sets = list(chain.from_iterable(map(_parent_sets, fixed, free)))
        costs, starts = self._truth.counts(MaskQueries(nodes.repeat(sizes), sets)), sizes.cumsum() - sizes
        return np.stack([np.minimum.reduceat(costs, starts), np.maximum.reduceat(costs, starts)], axis=1)


def saved_in_dags(true: Graph, mistakes: list[tuple[Parents, Parents]]) -> list[int]:
    """By how much correcting each mistake alone lowers SID, for many estimated DAGs against one true DAG.

    A mistake is given by its two nodes with their parents, which is all that matters of its estimate.
    """

    def corrected(row: Parents, other: Parents) -> Parents:
        (node, parents), bit = row, 1 << other[0]
        return node, parents & ~bit | true.parent_masks[node] & bit

    changes = [(a, b, corrected(a, b), corrected(b, a)) for a, b in mistakes]
    asked = list({row for change in changes for row in change})
    wrong = dict(zip(asked, Truth(true, true).counts(parent_queries(asked)).tolist()))
    return [wrong[a] + wrong[b] - wrong[new_a] - wrong[new_b] for a, b, new_a, new_b in changes]


def parent_queries(rows: list[Parents]) -> MaskQueries:
    return MaskQueries(np.array([node for node, _ in rows], dtype=np.intp), [mask for _, mask in rows])


def _wrong_links(estimate: Graph, goal: Graph) -> list[int]:
    """For each node, the others whose correction changes its parents or its undirected neighbours."""
    masks = zip(estimate.parent_masks, goal.parent_masks, sibling_masks(estimate), sibling_masks(goal))
    return [(parents ^ wanted) | (lines ^ wanted_lines) for parents, wanted, lines, wanted_lines in masks]


def _parent_sets(parents: int, siblings: int) -> list[int]:
    """The parents with each subset of the undirected neighbours."""
    sets = [parents]
    for sibling in members(siblings):
        sets += [each | 1 << sibling for each in sets]
    return sets
