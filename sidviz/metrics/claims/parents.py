"""The paper's claims: adjust for the parents of the intervention, in the best and in the worst extension."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import members, numbers_in
from sidviz.graph.classes.equivalence import Kind, Structure
from sidviz.graph.notes import Note, assumed
from sidviz.graph.pacing import Progress
from sidviz.graph.packed import from_masks, has_lines, sibling_masks
from sidviz.graph.phrases import counted, listing
from sidviz.metrics.claims.base import Adjustment, Claim, Claims, Spread, View, parent_claim
from sidviz.metrics.claims.bounds import Bounds, at_least, at_most, both_reasons, exact_bounds, local_bounds
from sidviz.metrics.judging.kernel import Queries
from sidviz.metrics.judging.truth import Reason, Truth


class ParentClaims(Claims):
    def __init__(
        self, truth: Truth, estimate: Graph, structure: Structure, local: bool, progress: Progress
    ) -> None:
        self._structure, self._local_on_request = structure, local
        if not has_lines(estimate):
            reasons = truth.reasons(Queries.parents_in(estimate), progress)
            super().__init__(truth, estimate, reasons, exact=structure.kind is Kind.DAG)
            self.upper = self.lower
            return
        if structure.member and not local:
            self.bounds = exact_bounds(truth, estimate, structure, progress)
        else:
            self.bounds = local_bounds(truth, estimate)
        super().__init__(truth, estimate, *both_reasons(truth, self.bounds), exact=not self.bounds.local)

    def claim(self, i: int, j: int, view: View) -> Claim:
        bounds, estimate = self.bounds, self.estimate
        if bounds is None or not sibling_masks(estimate)[i]:
            return parent_claim(estimate, i, j, tuple(members(estimate.parent_masks[i])), "The estimate")
        best, worst = tuple(members(bounds.best[i])), tuple(members(bounds.worst[i]))
        if i in bounds.undecided:
            return parent_claim(estimate, i, j, best, "By its fixed arrows alone, the estimate")
        noun = "choice of parents" if i in bounds.local else "extension"
        if view != "overview":
            return parent_claim(estimate, i, j, best if view == "best" else worst, f"The {view} {noun}")
        own = [(i, best), (i, worst), *(choice for choice in bounds.choices if choice[0] == i)]
        first = int(np.concatenate([wrong[:, j] for _, wrong in self.truth.wrong(Queries.of(own))]).argmax())
        which = {0: "The best", 1: "The worst"}.get(first, "One")
        return parent_claim(estimate, i, j, own[first][1], f"{which} {noun}")

    def verdict(self, i: int, j: int, view: View) -> tuple[Claim, Reason]:
        claim, reason = super().verdict(i, j, view)
        if view == "overview" and sibling_masks(self.estimate)[i] and reason is not Reason.UNDECIDED:
            reason = self.truth.reason(i, j, claim.adjusted or ())
        return claim, reason

    def adjustments(self, view: View) -> Iterator[Adjustment]:
        bounds = self.bounds or Bounds.fixed(self.estimate)
        for i, parents in enumerate(bounds.worst if view == "worst" else bounds.best):
            yield i, tuple(numbers_in(parents).tolist()), [*range(i), *range(i + 1, self.estimate.size)]

    def _spread(self) -> NDArray[np.uint8]:
        spread = super()._spread()
        queries = Queries.of(sorted(self.bounds.choices, key=lambda query: query[0]) if self.bounds else [])
        for rows, wrong in self.truth.wrong(queries):
            sources, starts = np.unique(queries.sources[rows], return_index=True)
            before = spread[sources]
            every = (before == int(Spread.EVERY)) & np.logical_and.reduceat(wrong, starts)
            some = (before > 0) | np.logical_or.reduceat(wrong, starts)
            spread[sources] = np.where(before > int(Spread.EVERY), before, every.astype(np.uint8) + some)
        return spread

    def attaining(self) -> tuple[Graph, Graph] | None:
        if not self.exact:
            return None
        if self.bounds is None:
            return self.estimate, self.estimate
        nodes = self.estimate.nodes
        return from_masks(nodes, self.bounds.best), from_masks(nodes, self.bounds.worst)

    def caveats(self) -> Iterator[Note]:
        yield from super().caveats()
        kind, bounds, names = self._structure.kind, self.bounds, self.estimate.names
        local = "each node takes any subset of its undirected neighbours as parents"
        if self._structure.flaw:
            yield assumed("flaw", f"The estimate {self._structure.flaw}.")
        if kind is Kind.CYCLIC:
            how = f"local bounds, in which {local}" if bounds else "computed from its parent sets as they are"
            yield assumed(
                "inexact", f"A cyclic estimate is outside the paper's definition of SID. The score is {how}."
            )
        elif kind is Kind.NO_EXTENSION or (bounds and self._local_on_request):
            yield assumed("inexact", f"The range is the paper's local bounds, not exact: {local}.")
        elif bounds and bounds.local:
            yield assumed(
                "inexact",
                f"The range is an outer bound, not exact: the undirected edges among "
                f"{counted(len(bounds.local), 'node')} ({listing(names(bounds.local), 3)}) form "
                "cliques that exceed the work budget.",
            )
        elif kind is Kind.PDAG:
            loose = local_bounds(self.truth, self.estimate)
            best, worst = both_reasons(self.truth, loose)
            widened = ", widened by the work budget," if loose.undecided else ""
            yield assumed(
                "local-bounds",
                f"The range is exact over its extensions. The paper's local bounds{widened} "
                f"are {at_least(best)} to {at_most(worst)}.",
            )
        if bounds and bounds.undecided:
            yield assumed(
                "inexact",
                f"Too many parent sets to try within the work budget for "
                f"{listing(names(bounds.undecided), 3)}: the lower bound counts only the pairs "
                "that fixed arrows make wrong, the upper bound every pair that a path joins.",
            )
