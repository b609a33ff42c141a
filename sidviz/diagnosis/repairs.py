"""The repairs of an estimated DAG, and how SID falls if the best correction is applied again and again.

A *repair* is a correction that leaves a DAG. Unlike the board's ranking, the list of them has no budget, so
they are held in arrays until the best are known.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from sidviz.diagnosis.corrections import rank
from sidviz.diagnosis.rescoring import Indices, RowScorer, corrected_result, rescored_graph
from sidviz.graph import Graph, GraphError
from sidviz.graph.bits import holds, pairs_of, slices
from sidviz.graph.classes.equivalence import extension
from sidviz.graph.edit import with_edge
from sidviz.graph.pacing import Progress, reporting
from sidviz.graph.packed import from_masks, has_lines
from sidviz.graph.paths import strict_closure
from sidviz.graph.phrases import joined
from sidviz.metrics.claims.base import View
from sidviz.metrics.judging.hidden import has_hidden_causes
from sidviz.metrics.result import Result

_ACTIONS = ("add", "remove", "reverse")
_ADD, _REMOVE, _REVERSE = range(3)


@dataclass(frozen=True, slots=True)
class Repair:
    """One corrected edge of an estimate. :meth:`Comparison.repairs` makes it.

    Attributes
    ----------
    action : str
        ``add``, ``remove`` or ``reverse``.
    edge : tuple of str
        The arrow that is added, or the estimate's arrow that is removed or reversed.
    sid_after : int
        The SID of ``graph``.
    graph : Graph
        The estimate after the correction.

    Examples
    --------
    >>> import sidviz
    >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
    >>> repair = c.repairs()[0]
    >>> repair.action, repair.edge, repair.sid_after
    ('add', ('z', 'x'), 0)
    """

    action: str
    edge: tuple[str, str]
    sid_after: int
    _before: Graph = field(repr=False, compare=False)
    _graph: Graph | None = field(default=None, repr=False, compare=False)

    @property
    def graph(self) -> Graph:
        """The estimate after the correction."""
        graph = self._graph or self._applied(self._before)
        object.__setattr__(self, "_graph", graph)
        return graph

    def __str__(self) -> str:
        return f"{self.action.capitalize()} {joined('→', self.edge)}"

    def _applied(self, dag: Graph) -> Graph:
        tail, head = map(dag.number, self.edge)
        if self.action == "remove" and dag.weights is not None:
            # A new arrow has no weight, so only a removal keeps the weights.
            return with_edge(dag, tail, head, "")
        parents = dag.parent_masks.copy()
        parents[head] ^= 1 << tail
        if self.action == "reverse":
            parents[tail] ^= 1 << head
        return from_masks(dag.nodes, parents, named=dag.named)


class Repairer:
    """Corrects towards the true DAG, or the member of a true CPDAG that follows the view's DAG best."""

    def __init__(self, result: Result, view: View = "best") -> None:
        if result.claims.correction_obstacle:
            raise GraphError(result.claims.correction_obstacle)
        truth, dag = result.truth, result.dag(view)
        goal = extension(truth.graph, dag.order) if has_lines(truth.graph) else truth.observed_dag
        assert goal is not None
        self._result, self._goal, self._rows = result, goal.parent_masks, RowScorer(truth, goal)

    def ranked(
        self, dag: Graph, *, limit: int | None = None, progress: Progress | None = None
    ) -> list[Repair]:
        """The corrections, best first and at most ``limit``. Those that would close a cycle are left out."""
        with reporting(progress) as report:
            moves = self._moves(dag)
            scores = self._scores(dag, moves, report)
            names = dag.nodes
            alphabetical = np.argsort(sorted(range(dag.size), key=names.__getitem__))
            _, tails, heads = moves
            keys = (scores * dag.size + alphabetical[tails]) * dag.size + alphabetical[heads]
            best = np.argsort(keys)[:limit]
            return [
                Repair(_ACTIONS[action], (names[tail], names[head]), sid, dag)
                for part in slices(len(best), 10_000)
                for action, tail, head, sid in zip(
                    *moves[:, best[part]].tolist(), scores[best[part]].tolist()
                )
            ]

    def greedy(self, dag: Graph, *, progress: Progress | None = None) -> Iterator[Repair]:
        """The best correction, again and again. Some correction is always possible until none is needed.

        ``progress`` is told the share of the current step.
        """
        while repairs := self.ranked(dag, limit=1, progress=progress):
            yield repairs[0]
            dag = repairs[0].graph

    def _moves(self, dag: Graph) -> Indices:
        """Three rows: the action, the tail and the head of each correction."""
        have, goal = dag.parent_masks, self._goal
        ancestors, far = strict_closure(dag.order, have)
        heads, tails = pairs_of([ours & ~theirs for ours, theirs in zip(have, goal)]).T
        turned = holds(goal, tails, heads)
        surplus = np.stack([np.where(turned, _REVERSE, _REMOVE), tails, heads])
        surplus = surplus[:, ~(turned & holds(far, heads, tails))]
        heads, tails = pairs_of([theirs & ~ours for ours, theirs in zip(have, goal)]).T
        missing = np.stack([np.full(len(heads), _ADD), tails, heads])
        return np.concatenate([surplus, missing[:, ~holds(ancestors, tails, heads)]], axis=1)

    def _scores(self, dag: Graph, moves: Indices, report: Progress) -> Indices:
        """The SID after each correction."""
        if self._result.adjustment == "parents":
            return self._rows.after(dag, moves[1:], report=report)[:, 0].astype(np.intp)
        scores = np.zeros(moves.shape[1], dtype=np.intp)
        for number, (action, tail, head) in enumerate(moves.T):
            repair = Repair(_ACTIONS[action], (dag.nodes[tail], dag.nodes[head]), 0, dag)
            scores[number] = rescored_graph(self._result, repair.graph)[0].lower
            report((number + 1) / len(scores))
        return scores


class CurvePoint(NamedTuple):
    """A correction in words, with the bounds of SID after it."""

    words: str
    lower: int
    upper: int
    exact: bool = True


def curve(result: Result, progress: Progress) -> list[CurvePoint]:
    """SID now, and after each best correction. Undirected edges are corrected too, so both bounds fall."""
    mistakes, most = max(1, result.shd), result.reference.edge_count + result.estimate.edge_count
    steps = [CurvePoint("Now", result.sid_lower or 0, result.sid_upper or 0, result.exact)]

    def report(share: float) -> None:
        progress((len(steps) - 1 + share) / mistakes)

    # With hidden causes there may be no DAG to arrive at, which the quicker search below takes for granted.
    while not result.estimate.is_dag or result.claims.correction_obstacle or has_hidden_causes(result.true):
        report(0)
        if len(steps) > most or not (best := rank(result, limit=1).best):
            return steps
        correction = best[0].correction
        result = corrected_result(result, correction, lambda _: report(0))
        steps.append(CurvePoint(str(correction), result.sid_lower or 0, result.sid_upper or 0, result.exact))
    for repair in Repairer(result).greedy(result.estimate, progress=report):
        steps.append(CurvePoint(str(repair), repair.sid_after, repair.sid_after))
        report(0)
    return steps
