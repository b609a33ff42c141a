"""A true DAG or CPDAG, ready to judge adjustment sets."""

from collections.abc import Iterator, Sequence
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import total_size, unpack
from sidviz.graph.lineage import possible_effects
from sidviz.graph.notes import Note, assumed
from sidviz.graph.pacing import Progress, no_progress
from sidviz.graph.packed import has_lines
from sidviz.graph.phrases import counted
from sidviz.metrics.judging.kernel import AnyQueries, Queries, batches, judge


class Reason(IntEnum):
    CORRECT = 0
    REVERSED = 1
    FORBIDDEN = 2
    OPEN_PATH = 3
    NOT_IDENTIFIABLE = 4
    UNDECIDED = 5
    """Past the work budget: counted in the upper bound only."""
    UNDETERMINED = 6
    """The estimate cannot tell: counted in the upper bound only."""
    NEEDLESS = 7
    """Wrong in an AID: the estimate cannot tell, but the truth can."""
    UNSETTLED = 8
    """Wrong in an AID: the estimate adjusts, but the truth cannot tell."""


def is_wrong(reasons: NDArray[np.uint8]) -> NDArray[np.bool_]:
    by_a_path = (reasons >= int(Reason.REVERSED)) & (reasons <= int(Reason.OPEN_PATH))
    return by_a_path | (reasons >= int(Reason.NEEDLESS))


class Truth:
    """The true graph as the judge of adjustment sets.

    Judges in ``dag``, whose first ``size`` nodes are the targets. Only those may be in a query.

    The pairs in the mask ``unidentifiable`` are left out.
    """

    def __init__(
        self,
        graph: Graph,
        dag: Graph,
        unidentifiable: NDArray[np.bool_] | None = None,
        size: int | None = None,
    ) -> None:
        self.graph, self.dag, self.unidentifiable = graph, dag, unidentifiable
        self.size = dag.size if size is None else size
        self.observed_dag = dag
        """The arrows among the targets, also those through hidden nodes."""

    @staticmethod
    def of(graph: Graph, member: Graph) -> "Truth":
        """The judge for a DAG or a CPDAG.

        For a CPDAG, one member gives the verdicts: all members agree on the identifiable pairs.
        """
        if not has_lines(graph):
            return Truth(graph, member)
        return Truth(graph, member, unpack(possible_effects(graph, member)[1], graph.size).view(np.bool_))

    def caveats(self) -> Iterator[Note]:
        if self.unidentifiable is not None:
            pairs = counted(int(np.count_nonzero(self.unidentifiable)), "pair")
            yield assumed(
                "true-cpdag",
                f"The truth is a CPDAG: SID leaves out the {pairs} whose effect it does not identify.",
            )

    def reason(self, i: int, j: int, adjusted: Sequence[int]) -> Reason:
        return Reason(self.reasons(Queries.of([(i, adjusted)]))[0, j])

    def total(self, queries: AnyQueries) -> int:
        """The number of wrong targets over all queries."""
        if self.unidentifiable is not None:
            return int(self.counts(queries).sum())
        parts = batches(queries, self.dag.size)
        return sum(total_size(judge(self.dag, batch).wrong()[: self.size]) for _, batch in parts)

    def counts(self, queries: AnyQueries, progress: Progress = no_progress) -> NDArray[np.int64]:
        """The number of wrong targets of each query."""
        counts = np.zeros(len(queries), dtype=np.int64)
        for rows, wrong in self.wrong(queries):
            counts[rows] = wrong.sum(axis=1, dtype=np.uint16)
            progress(rows.stop / len(queries))
        return counts

    def wrong(self, queries: AnyQueries) -> Iterator[tuple[slice, NDArray[np.bool_]]]:
        """The wrong cells in batches, with a row per query and a column per target."""
        for rows, batch in batches(queries, self.dag.size):
            wrong = unpack(judge(self.dag, batch).wrong()[: self.size], len(batch)).view(np.bool_).T
            yield rows, wrong if self.unidentifiable is None else wrong & ~self.unidentifiable[batch.sources]

    def reasons(self, queries: AnyQueries, progress: Progress = no_progress) -> NDArray[np.uint8]:
        """A :class:`Reason` for each query and target."""
        reasons = np.zeros((len(queries), self.size), dtype=np.uint8)
        for rows, batch in batches(queries, self.dag.size):
            found = judge(self.dag, batch)
            wrong = found.wrong()[: self.size]
            # The two binary digits of REVERSED (01), FORBIDDEN (10) and OPEN_PATH (11).
            twos = [bad & ~z for bad, z in zip(wrong, found.adjusted)]
            ones = [bad ^ (two & forbidden) for bad, two, forbidden in zip(wrong, twos, found.forbidden)]
            reasons[rows] = (unpack(ones, len(batch)) + 2 * unpack(twos, len(batch))).T
            if self.unidentifiable is not None:
                reasons[rows][self.unidentifiable[batch.sources]] = Reason.NOT_IDENTIFIABLE
            progress(rows.stop / len(queries))
        return reasons
