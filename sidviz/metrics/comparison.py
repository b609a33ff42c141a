"""Everything about one truth and one estimate."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph, GraphError
from sidviz.graph.bits import members, numbers_in
from sidviz.graph.counting import count_extensions
from sidviz.graph.equivalence import Kind, classify, dag_to_cpdag
from sidviz.graph.pacing import reporting
from sidviz.graph.packed import from_masks, sibling_masks
from sidviz.graph.phrases import counted, listing, shown
from sidviz.metrics import structural
from sidviz.metrics.bounds import Bounds, at_least, at_most, both_reasons, local_bounds
from sidviz.metrics.explain import Explainer, Explanation
from sidviz.metrics.kernel import Queries
from sidviz.metrics.minimal import MinimalScores
from sidviz.metrics.offending import WrongPair, wrong_pairs
from sidviz.metrics.repairs import Repair, Repairer
from sidviz.metrics.scores import Scores, score, spread_of
from sidviz.metrics.scores import Spread as Spread
from sidviz.metrics.scores import View as View
from sidviz.metrics.truth import Progress, Reason, Truth, is_wrong

_SLOW_TRUTH = 2_000_000  # Edges, at which one pass of the kernel takes seconds.


class Comparison:
    """The scores of two graphs on the same nodes. ``sidviz.compare`` matches nodes and builds one.

    docs/python.md lists the public members.
    """

    def __init__(
        self,
        true: Graph,
        estimate: Graph,
        *,
        bounds: str = "auto",
        adjustment: str = "parents",
        notes: Iterable[str] = (),
        progress: Progress | None = None,
    ) -> None:
        _check_option("bounds", bounds, ("auto", "local"))
        _check_option("adjustment", adjustment, ("parents", "minimal"))
        self.true, self.estimate, self.adjustment = true, estimate, adjustment
        self.nodes = true.nodes
        with reporting(progress):
            self.shd, self.dne = structural.shd(true, estimate), structural.dne(true, estimate)
            self.true_structure, self.estimate_structure = classify(true), classify(estimate)
        self.sid_lower: int | None = None
        self.sid_upper: int | None = None
        self.exact = False
        self.best: Graph | None = None
        self.worst: Graph | None = None
        self._scores: Scores | None = None
        self._truth: Truth | None = None
        self._bounds: Bounds | None = None
        self._minimal: MinimalScores | None = None
        self.local_on_request = bounds == "local"
        if adjustment == "minimal" and self.estimate_structure.kind is not Kind.DAG:
            raise GraphError(
                f"Smallest adjustment sets need a DAG, but the estimate is a {self.estimate_structure.kind}."
            )
        with reporting(progress) as report:
            if self.true_structure.member and not self.true_structure.flaw:
                self._truth = Truth(true, self.true_structure.member)
                self._score(report)
            self.notes = (*notes, *self._caveats())
            if self._bounds and self._bounds.choices and true.edge_count > _SLOW_TRUTH:
                _ = self.overview  # Now, while there is a callback to report to.
            report(1.0)

    def _score(self, progress: Progress) -> None:
        self._scores = scores = score(
            self.truth,
            self.estimate,
            self.estimate_structure,
            minimal=self.adjustment == "minimal",
            local=self.local_on_request,
            progress=progress,
        )
        self._bounds, self._minimal = scores.bounds, scores.minimal
        self.sid_lower, self.sid_upper, self.exact = scores.lower, scores.upper, scores.exact
        if scores.exact and scores.bounds:
            self.best = from_masks(self.nodes, scores.bounds.best)
            self.worst = from_masks(self.nodes, scores.bounds.worst)
        elif scores.exact:
            self.best = self.worst = self.estimate

    def _caveats(self) -> Iterable[str]:
        if self._truth is None:
            yield f"SID needs a true DAG or CPDAG, but the truth {self.true_structure.flaw}."
            return
        if self._truth.unidentifiable is not None:
            pairs = counted(int(np.count_nonzero(self._truth.unidentifiable)), "pair")
            yield f"The truth is a CPDAG: SID leaves out the {pairs} whose effect it does not identify."
        kind, bounds = self.estimate_structure.kind, self._bounds
        local = "each node takes any subset of its undirected neighbours as parents"
        if self.estimate_structure.flaw:
            yield f"The estimate {self.estimate_structure.flaw}."
        if kind is Kind.CYCLIC:
            how = f"local bounds, in which {local}" if bounds else "computed from its parent sets as they are"
            yield f"A cyclic estimate is outside the paper's definition of SID. The score is {how}."
        elif kind is Kind.NO_EXTENSION or (bounds and self.local_on_request):
            yield f"The range is the paper's local bounds, not exact: {local}."
        elif bounds and bounds.local:
            yield (
                f"The range is an outer bound, not exact: the undirected edges among "
                f"{counted(len(bounds.local), 'node')} ({listing(self.true.names(bounds.local), 3)}) form "
                "cliques that exceed the work budget."
            )
        elif kind is Kind.PDAG:
            loose = local_bounds(self._truth, self.estimate)
            best, worst = both_reasons(self._truth, loose)
            lower, upper = at_least(best), at_most(worst)
            widened = ", widened by the work budget," if loose.undecided else ""
            yield (
                f"The range is exact over its extensions. The paper's local bounds{widened} "
                f"are {lower} to {upper}."
            )
        if bounds and bounds.undecided:
            yield (
                f"Too many parent sets to try within the work budget for "
                f"{listing(self.true.names(bounds.undecided), 3)}: the lower bound counts only the pairs "
                "that fixed arrows make wrong, the upper bound every pair that a path joins."
            )

    @cached_property
    def wrong(self) -> NDArray[np.bool_] | None:
        """The pairs behind ``sid_lower``: row = intervention, column = target."""
        return is_wrong(self._scores.best) if self._scores else None

    @cached_property
    def extensions(self) -> int | None:
        """How many DAGs the estimate stands for, or None when they are too many to count."""
        if self._bounds and self._bounds.extensions:
            return self._bounds.extensions
        return count_extensions(self.estimate, self.estimate_structure)

    def explain(self, i: str, j: str, *, extension: View = "best") -> Explanation:
        """Why the effect of ``i`` on ``j`` is right or wrong in the best or the worst extension.

        With ``extension="overview"`` it is explained for one in which it is wrong, if there is any.
        """
        _check_option("extension", extension, ("best", "worst", "overview"))
        source, target = self.true.number(str(i)), self.true.number(str(j))
        if source == target:
            raise GraphError("The intervention and the target must be different nodes.")
        subject, adjusted = adjustment_for(self, source, target, extension)
        explainer = Explainer(self.truth, source, target, adjusted, subject, self.adjustment == "parents")
        reason = Reason(self.reasons(extension)[source, target])
        if reason is Reason.UNDECIDED:
            return explainer.undecided()
        if extension == "overview" and sibling_masks(self.estimate)[source]:
            reason = Reason(self.truth.reasons(Queries.of([(source, adjusted)]))[0, target])
        return explainer.explain(reason)

    def repairs(self, *, extension: View = "best", progress: Progress | None = None) -> list[Repair]:
        """Every single-edge correction of the best or the worst extension, lowest SID first."""
        _check_option("extension", extension, ("best", "worst"))
        with reporting(progress) as report:
            return self.repairer(extension).ranked(self.dag(extension), progress=report)

    def __repr__(self) -> str:
        return (
            f"<Comparison of {counted(len(self.nodes), 'node')}: SID {self.sid_text}, SHD "
            f"{self.shd}, DNE {self.dne}>"
        )

    @property
    def truth(self) -> Truth:
        if self._truth is None:
            raise GraphError(f"SID is undefined, because the truth {self.true_structure.flaw}.")
        return self._truth

    @property
    def scores(self) -> Scores:
        if self._scores is None:
            raise GraphError(f"SID is undefined, because the truth {self.true_structure.flaw}.")
        return self._scores

    @property
    def sid_text(self) -> str:
        if self.sid_lower is None:
            return "undefined"
        return str(self.sid_lower) if self._bounds is None else f"{self.sid_lower} to {self.sid_upper}"

    @property
    def is_range(self) -> bool:
        return self._bounds is not None

    @cached_property
    def contains_truth(self) -> bool:
        """Whether the truth is a DAG among the extensions of a partially directed estimate."""
        cpdag = self.estimate_structure.cpdag
        if cpdag is None or self.true_structure.kind is not Kind.DAG:
            return False
        counts = structural.edge_counts(self.true, self.estimate)
        return counts.shd == counts.other_kind and not structural.shd(dag_to_cpdag(self.true), cpdag)

    def reasons(self, view: View = "best") -> NDArray[np.uint8]:
        """A :class:`Reason` for every pair. The overview has none of its own and gives those of the best."""
        return self.scores.worst if view == "worst" else self.scores.best

    def adjustments(self, view: View = "best") -> Iterator[tuple[int, Sequence[int], list[int]]]:
        """Each intervention with a set that it adjusts for, and the targets for which it does."""
        bounds = self._bounds or Bounds.fixed(self.estimate)
        for i, parents in enumerate(bounds.worst if view == "worst" else bounds.best):
            if self._minimal:
                yield from ((i, adjusted, targets) for adjusted, targets in self._minimal.adjustments(i))
            else:
                yield i, tuple(numbers_in(parents).tolist()), [*range(i), *range(i + 1, len(self.nodes))]

    def wrong_pairs(self, view: View = "best") -> Iterator[WrongPair]:
        for i, adjusted, targets in self.adjustments(view):
            yield from wrong_pairs(self.truth, i, adjusted, targets, self.reasons(view)[i])

    def dag(self, view: View = "best") -> Graph:
        dag = self.worst if view == "worst" else self.best
        if dag is None:
            raise GraphError(f"This needs a DAG that attains the score, and there is none. {self.notes[-1]}")
        return dag

    def repairer(self, view: View) -> Repairer:
        return Repairer(self.truth, self.dag(view), self.adjustment == "minimal")

    @cached_property
    def overview(self) -> NDArray[np.uint8]:
        """A :class:`Spread` for every pair."""
        return spread_of(self.truth, self.scores)


def adjustment_for(c: Comparison, i: int, j: int, view: View) -> tuple[str, Sequence[int]]:
    """Who adjusts, as the subject of a sentence, and for what."""
    bounds = c.scores.bounds
    if c.scores.minimal:
        return "The estimate", c.scores.minimal.adjustment(i, j)
    if bounds is None or not sibling_masks(c.estimate)[i]:
        return "The estimate", tuple(members(c.estimate.parent_masks[i]))
    best, worst = tuple(members(bounds.best[i])), tuple(members(bounds.worst[i]))
    if i in bounds.undecided:
        return "By its fixed arrows alone, the estimate", best
    noun = "choice of parents" if i in bounds.local else "extension"
    if view == "overview":
        own = [(i, best), (i, worst), *(q for q in bounds.choices if q[0] == i)]
        wrong = np.concatenate([batch[:, j] for _, batch in c.truth.wrong(Queries.of(own))])
        first = int(wrong.argmax())
        return f"{('The best', 'The worst', 'One')[min(first, 2)]} {noun}", own[first][1]
    return f"The {view} {noun}", best if view == "best" else worst


def _check_option(name: str, value: str, allowed: Sequence[str]) -> None:
    if value not in allowed:
        raise GraphError(f"{name} must be one of {listing(map(shown, allowed))}, not {shown(str(value))}.")
