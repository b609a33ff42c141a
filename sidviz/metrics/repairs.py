"""What correcting one edge of an estimated DAG would do to SID.

One correction changes the parents of at most two nodes, so all candidates are one batch for the kernel.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

from sidviz.graph import Graph
from sidviz.graph.edit import Mark, with_edge
from sidviz.graph.equivalence import extension
from sidviz.graph.paths import closure
from sidviz.metrics.bounds import at_least
from sidviz.metrics.kernel import Queries
from sidviz.metrics.minimal import minimal_reasons
from sidviz.metrics.truth import Truth

_Row = tuple[int, tuple[int, ...]]


@dataclass(frozen=True)
class Repair:
    """One corrected edge."""

    action: str
    """``add``, ``remove`` or ``reverse``."""
    edge: tuple[str, str]
    """The arrow that is added, or the estimate's arrow that is removed or reversed."""
    sid_after: int
    _before: Graph = field(repr=False, compare=False)

    @cached_property
    def graph(self) -> Graph:
        """The estimate after the correction."""
        marks: dict[str, Mark] = {"add": "->", "remove": "", "reverse": "<-"}
        tail, head = (self._before.index[name] for name in self.edge)
        return with_edge(self._before, tail, head, marks[self.action])

    def __str__(self) -> str:
        return f"{self.action.capitalize()} {' → '.join(self.edge)}"


class Repairer:
    """Corrects towards the true DAG, or towards the member of a true CPDAG that follows ``estimate`` best."""

    def __init__(self, truth: Truth, estimate: Graph, minimal: bool = False) -> None:
        goal = extension(truth.graph, estimate.order) if len(truth.graph.lines) else truth.dag
        assert goal is not None
        self._truth, self._minimal = truth, minimal
        self._goal = {(a, b) for a, b in goal.arrows.tolist()}
        self._costs: dict[_Row, int] = {}

    def ranked(self, dag: Graph) -> list[Repair]:
        """Best first. Corrections that would close a cycle are left out."""
        moves = list(self._moves(dag))
        scores = self._rescored(dag, moves) if self._minimal else self._updated(dag, moves)
        names = dag.nodes
        repairs = [
            Repair(action, (names[a], names[b]), sid, dag) for (action, a, b), sid in zip(moves, scores)
        ]
        return sorted(repairs, key=lambda repair: (repair.sid_after, repair.edge))

    def greedy(self, dag: Graph) -> Iterator[Repair]:
        """The best correction, again and again. Some correction is always possible until none is needed."""
        while repairs := self.ranked(dag):
            yield repairs[0]
            dag = repairs[0].graph

    def _moves(self, dag: Graph) -> Iterator[tuple[str, int, int]]:
        have = {(a, b) for a, b in dag.arrows.tolist()}
        below = closure(reversed(dag.order), dag.children)
        for a, b in have - self._goal:
            if (b, a) not in self._goal:
                yield "remove", a, b
            elif not any(below[child] >> b & 1 for child in dag.children[a] if child != b):
                yield "reverse", a, b
        for a, b in self._goal - have:
            if not below[b] >> a & 1:
                yield "add", a, b

    def _updated(self, dag: Graph, moves: list[tuple[str, int, int]]) -> list[int]:
        rows = [(node, tuple(group)) for node, group in enumerate(dag.parents)]

        def toggled(node: int, parent: int) -> _Row:
            return node, tuple(sorted({parent}.symmetric_difference(rows[node][1])))

        changes = [
            [toggled(b, a), toggled(a, b)] if action == "reverse" else [toggled(b, a)]
            for action, a, b in moves
        ]
        costs = self._costs
        new = list({row for group in (rows, *changes) for row in group if row not in costs})
        if new:
            costs.update(zip(new, self._truth.counts(Queries.of(new)).tolist()))
        now = [costs[row] for row in rows]
        sid = sum(now)
        return [sid + sum(costs[row] - now[row[0]] for row in change) for change in changes]

    def _rescored(self, dag: Graph, moves: list[tuple[str, int, int]]) -> list[int]:
        """A smallest set depends on the whole graph, so every candidate is scored from scratch."""
        graphs = (Repair(action, (dag.nodes[a], dag.nodes[b]), 0, dag).graph for action, a, b in moves)
        return [at_least(minimal_reasons(self._truth, graph, lambda _: None)) for graph in graphs]
