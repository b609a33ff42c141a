"""The verdicts on an estimate that is an ADMG, a MAG or a PAG. `backdoor.py` has the rule for its claims."""

from collections.abc import Iterator

import numpy as np

from sidviz.graph import Graph
from sidviz.graph.bits import members
from sidviz.graph.classes.equivalence import Kind, Structure
from sidviz.graph.notes import Note, assumed
from sidviz.graph.pacing import Progress, paced
from sidviz.graph.packed import has_lines
from sidviz.graph.phrases import counted, isolated, listing
from sidviz.metrics.claims.backdoor import BackdoorSets
from sidviz.metrics.claims.base import Adjustment, Claim, Claims, View
from sidviz.metrics.judging.kernel import MaskQueries, batch_size
from sidviz.metrics.judging.truth import Reason, Truth


class MarkedClaims(Claims):
    """The claims of an ADMG, MAG or PAG.

    ``reference`` is the truth's own graph of that kind, from which the baseline is taken.
    """

    def __init__(
        self, truth: Truth, estimate: Graph, structure: Structure, reference: Graph, progress: Progress
    ) -> None:
        self._structure, self._reference = structure, reference
        self._sets = BackdoorSets(estimate, structure.kind)
        size = estimate.size
        reasons = np.full((size, size), Reason.UNDETERMINED, dtype=np.uint8)
        waiting: list[tuple[int, int, list[int]]] = []
        for i in range(size):
            waiting += [(i, adjusted, targets) for adjusted, targets in self._targets_by_set(i).items()]
            if waiting and (len(waiting) >= batch_size(truth.dag.size) or i == size - 1):
                sources, masks, _ = zip(*waiting)
                verdicts = truth.reasons(MaskQueries(np.array(sources), masks))
                for (source, _, targets), row in zip(waiting, verdicts):
                    reasons[source, targets] = row[targets]
                waiting = []
            progress(0.8 * (i + 1) / size)
        np.fill_diagonal(reasons, Reason.CORRECT)
        if truth.unidentifiable is not None:
            reasons[truth.unidentifiable] = Reason.NOT_IDENTIFIABLE
        super().__init__(truth, estimate, reasons, exact=not (reasons == Reason.UNDETERMINED).any())
        what = "Repairs" if structure.kind is Kind.ADMG else "Corrections and repairs"
        self.correction_obstacle = (
            f"{what} need a DAG or a class of DAGs. This {structure.kind} is neither: it "
            "allows for hidden causes, so it also has no best or worst extension."
        )

    def _targets_by_set(self, i: int) -> dict[int, list[int]]:
        groups: dict[int, list[int]] = {}
        for j, adjusted in enumerate(self._sets.row(i)):
            if adjusted is not None and j != i:
                groups.setdefault(adjusted, []).append(j)
        return groups

    def claim(self, i: int, j: int, view: View) -> Claim:
        mask, graph = self._sets.row(i)[j], self.estimate
        source, target = isolated(graph.nodes[i]), isolated(graph.nodes[j])
        if mask is None:
            path, why = self._sets.doubt(i, j)
            return Claim(None, f"The estimate cannot tell by adjustment: {why}", path)
        adjusted = tuple(members(mask))
        if j in adjusted:
            text = f"has no possibly directed path from {source} to {target}, so it predicts no effect"
        elif adjusted:
            text = f"adjusts for {listing(graph.names(adjusted))}, its back-door set for this pair"
        else:
            text = "sees no need to adjust for this pair"
        return Claim(adjusted, f"The estimate {text}.")

    def adjustments(self, view: View) -> Iterator[Adjustment]:
        for i in range(self.estimate.size):
            for adjusted, targets in self._targets_by_set(i).items():
                yield i, tuple(members(adjusted)), targets

    def caveats(self) -> Iterator[Note]:
        yield from self.truth.caveats()
        kind = self._structure.kind
        if self._structure.flaw:
            cause = " FCI can return such a graph when some of its tests err." if kind is Kind.PAG else ""
            yield assumed("flaw", f"The estimate {self._structure.flaw}.{cause} It is scored as it stands.")
        note = (
            f"This {kind} gets {counted(self.lower, 'pair')} wrong and leaves {self.upper - self.lower:,} "
            "undetermined. The lower figure counts the wrong pairs, and the upper adds the undetermined: "
            "they are not bounds over a class."
        )
        # A true CPDAG has one PAG, but no single MAG or ADMG.
        if kind is Kind.PAG or not has_lines(self.truth.graph):
            baseline = self._baseline()
            note += f" The true {kind} would leave {counted(baseline, 'pair')} undetermined."
            if not self.lower and 0 < self.upper <= baseline:
                note = f"Even the truth does no better. {note}"
        yield assumed("undetermined", note)

    def _baseline(self) -> int:
        """How many of the counted pairs the truth's own graph of this kind leaves undetermined."""
        sets, left_out = BackdoorSets(self._reference, self._structure.kind), self.truth.unidentifiable
        count = 0
        for i in paced(range(self._reference.size)):
            untold = np.array([adjusted is None for adjusted in sets.row(i)])
            count += int(np.count_nonzero(untold if left_out is None else untold & ~left_out[i]))
        return count
