"""What correcting one edge of an estimated DAG would do to SID.

A *cell* is an arrow that only one of the estimate and the goal has. A correction toggles one cell, or two
for a reversal, and each toggle changes one node's parents by one bit. So each cell is one query for the
kernel, and its score holds until the parents of its head change.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph, GraphError
from sidviz.graph.bits import holds, pairs_of, slices
from sidviz.graph.classes.equivalence import extension
from sidviz.graph.edit import with_edge
from sidviz.graph.pacing import Progress, paced, reporting
from sidviz.graph.packed import from_masks, has_lines
from sidviz.graph.paths import strict_closure
from sidviz.graph.phrases import joined
from sidviz.metrics.claims.base import View
from sidviz.metrics.judging.kernel import MaskQueries, batch_size
from sidviz.metrics.judging.truth import Truth
from sidviz.metrics.result import Result

_ACTIONS = ("add", "remove", "reverse")
_ADD, _REMOVE, _REVERSE = range(3)
_Numbers = NDArray[np.intp]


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
    _before: "Graph | Repair" = field(repr=False, compare=False)
    """The estimate, or the step before this one, so that a list of steps need not hold a graph for each."""
    _graph: Graph | None = field(default=None, repr=False, compare=False)

    @property
    def graph(self) -> Graph:
        """The estimate after the correction."""
        if self._graph is not None:
            return self._graph
        steps, start = [self], self._before
        while isinstance(start, Repair):
            if start._graph is None:
                steps.append(start)
            start = start._graph or start._before
        graph = _corrected(start, steps)
        object.__setattr__(self, "_graph", graph)
        return graph

    def __str__(self) -> str:
        return f"{self.action.capitalize()} {joined('→', self.edge)}"


def _corrected(dag: Graph, steps: list[Repair]) -> Graph:
    """The graph after these steps. They concern different pairs, so their order does not matter."""
    if len(steps) == 1 and steps[0].action == "remove" and dag.weights is not None:
        # A new arrow has no weight, so only a removal keeps the weights.
        tail, head = (dag.index[name] for name in steps[0].edge)
        return with_edge(dag, tail, head, "")
    parents = dag.parent_masks.copy()
    for step in steps:
        tail, head = (dag.index[name] for name in step.edge)
        parents[head] ^= 1 << tail
        if step.action == "reverse":
            parents[tail] ^= 1 << head
    return from_masks(dag.nodes, parents, named=dag.named)


class Repairer:
    """Corrects towards the true DAG, or towards the member of a true CPDAG that follows ``estimate`` best."""

    def __init__(self, truth: Truth, estimate: Graph, rescore: Callable[[Graph], int] | None = None) -> None:
        """``rescore`` is for claims that depend on the whole graph: each candidate is scored from scratch."""
        goal = extension(truth.graph, estimate.order) if has_lines(truth.graph) else truth.observed_dag
        assert goal is not None
        self._truth, self._rescore, self._goal = truth, rescore, goal.parent_masks
        self._known: dict[int, tuple[int, _Numbers, _Numbers]] = {}
        """For a node: its parents when it was last scored, the tails toggled, and its cost after each."""

    @classmethod
    def of(cls, result: Result, view: View = "best") -> "Repairer":
        if result.claims.correction_obstacle:
            raise GraphError(result.claims.correction_obstacle)
        return cls(result.truth, result.dag(view), result.claims.rescorer())

    def count(self, dag: Graph) -> int:
        """How many corrections :meth:`ranked` has without a limit. Nothing is scored."""
        return len(self._moves(dag)[0])

    def ranked(
        self, dag: Graph, *, limit: int | None = None, progress: Progress | None = None
    ) -> list[Repair]:
        """The corrections, best first and at most ``limit``. Those that would close a cycle are left out."""
        with reporting(progress) as report:
            moves = self._moves(dag)
            if self._rescore:
                scores = _rescored(dag, moves, self._rescore, report)
            else:
                scores = self._updated(dag, moves, report)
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
        before: Graph | Repair = dag
        while repairs := self.ranked(dag, limit=1, progress=progress):
            best = repairs[0]
            before = Repair(best.action, best.edge, best.sid_after, before)
            yield before
            dag = best.graph

    def _moves(self, dag: Graph) -> _Numbers:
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

    def _updated(self, dag: Graph, moves: _Numbers, report: Progress) -> _Numbers:
        actions, tails, heads = moves
        turned, nodes = actions == _REVERSE, np.arange(dag.size)
        # The cell from a node to itself stands for its parents as they are.
        costs = self._costs(
            dag,
            np.concatenate([nodes, tails, heads[turned]]),
            np.concatenate([nodes, heads, tails[turned]]),
            report,
        )
        now, first, second = np.split(costs, [dag.size, dag.size + len(heads)])
        scores: _Numbers = now.sum() + first - now[heads]
        scores[turned] += second - now[tails[turned]]
        return scores

    def _costs(self, dag: Graph, tails: _Numbers, heads: _Numbers, report: Progress) -> _Numbers:
        """The wrong targets of each head once its tail is toggled among its parents."""
        parents = dag.parent_masks
        order = np.argsort(heads * dag.size + tails)
        rows = np.split(order, np.cumsum(np.bincount(heads, minlength=dag.size)))[:-1]
        costs = np.full(len(heads), -1)
        for node, (mask, known_tails, known_costs) in paced(self._known.items()):
            if mask == parents[node]:
                row = rows[node]
                places = np.searchsorted(known_tails, tails[row]).clip(max=len(known_tails) - 1)
                costs[row] = np.where(known_tails[places] == tails[row], known_costs[places], -1)
        new = order[costs[order] < 0]
        for part in slices(len(new), batch_size(dag.size)):
            cells = new[part]
            masks = [
                parents[head] if tail == head else parents[head] ^ 1 << tail
                for tail, head in zip(tails[cells].tolist(), heads[cells].tolist())
            ]
            costs[cells] = self._truth.counts(MaskQueries(heads[cells], masks))
            report(min(1.0, part.stop / len(new)))
        self._known = {node: (parents[node], tails[row], costs[row]) for node, row in enumerate(rows)}
        return costs


def _rescored(dag: Graph, moves: _Numbers, rescore: Callable[[Graph], int], report: Progress) -> _Numbers:
    scores = np.zeros(moves.shape[1], dtype=np.intp)
    for number, (action, tail, head) in enumerate(moves.T):
        scores[number] = rescore(Repair(_ACTIONS[action], (dag.nodes[tail], dag.nodes[head]), 0, dag).graph)
        report((number + 1) / len(scores))
    return scores
