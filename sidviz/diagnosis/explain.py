"""Why one pair is right or wrong: real paths in the true graph, and a sentence or two about each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from sidviz.diagnosis.observed_sets import smallest_observed_set
from sidviz.graph import GraphError
from sidviz.graph.bits import closure, mask_of
from sidviz.graph.packed import child_masks
from sidviz.graph.paths import PathTree, directed_path, reachable, shortest_paths
from sidviz.graph.phrases import isolated, listing, shown
from sidviz.metrics.claims.base import Claim, View
from sidviz.metrics.claims.minimal import SmallestSets
from sidviz.metrics.judging.hidden import HiddenTruth
from sidviz.metrics.judging.offending import drawn, offending_step
from sidviz.metrics.judging.truth import Reason, Truth
from sidviz.metrics.result import Result

MAX_PATHS = 10
_SEARCH_BUDGET = 1_500_000  # Edge visits spent on listing further paths.


@dataclass(frozen=True)
class Offence:
    """One path, with a sentence about it."""

    path: tuple[str, ...]
    branches: tuple[tuple[str, ...], ...]
    """Directed paths from a node on it down to an adjusted node. Or a left-out pair's causal path."""
    text: str
    bidirected: tuple[tuple[str, str], ...] = ()
    """The steps of the path that go along a ``<->``."""


@dataclass(frozen=True)
class Explanation:
    """Why the effect of one node on another is right or wrong. :meth:`Comparison.explain` makes it.

    Attributes
    ----------
    reason : str
        ``correct``; ``reversed``, ``forbidden`` or ``open_path`` for a wrong pair; or ``not_identifiable``,
        ``undetermined`` or ``undecided`` for one without a verdict.
    adjustment_set : tuple of str
        What the estimate adjusts for.
    paths : tuple of tuple of str
        Offending paths in the truth, the shortest first.
    valid_set : tuple of str or None
        A smallest set that would be valid, if there is one.
    text : str
        A sentence or two.

    Examples
    --------
    >>> import sidviz
    >>> c = sidviz.compare([("z", "x"), ("z", "y"), ("x", "y")], [("z", "y"), ("x", "y")])
    >>> e = c.explain("x", "y")
    >>> e.reason, e.adjustment_set, e.valid_set
    ('open_path', (), ('z',))
    """

    intervention: str
    target: str
    reason: str
    """The name of a :class:`Reason`, in lower case."""
    adjustment_set: tuple[str, ...]
    """What the estimate adjusts for. If the target is in it, the estimate predicts no effect."""
    valid_set: tuple[str, ...] | None
    """A smallest set of observed nodes that is valid in the truth, if there is one."""
    offences: tuple[Offence, ...]
    more_paths: bool
    """Whether the search stopped before it had listed every offending path."""
    text: str
    blocked: Offence | None = None
    """For a correct pair, a non-causal path that would be open without the adjustment, if there is one."""
    cannot_tell: bool = False
    """Whether the estimate makes no prediction. Its adjustment set is then empty, and means nothing."""
    doubt: tuple[str, ...] = ()
    """For such a pair, the path in the estimate that leaves it open."""
    open_in_truth: bool = False
    """Whether the truth itself cannot tell this effect."""
    no_set: str = ""
    """A sentence, if hidden variables leave an identifiable pair without a valid set."""

    @property
    def is_wrong(self) -> bool:
        return self.reason not in ("correct", "not_identifiable", "undecided", "undetermined")

    @property
    def paths(self) -> tuple[tuple[str, ...], ...]:
        """The offending paths from intervention to target, shortest first."""
        return tuple(offence.path for offence in self.offences)


def remedy(e: Explanation) -> str:
    """What would have been right for a wrong pair. Other pairs need no remedy."""
    if not e.is_wrong:
        return ""
    source, target = isolated(e.intervention), isolated(e.target)
    if e.open_in_truth:
        return "The right answer is “cannot tell”, which takes undirected edges in the estimate too."
    if e.no_set:
        return e.no_set
    if e.valid_set is None:
        return f"The right answer is “no effect”: in the truth, {target} causes {source}."
    if not e.valid_set:
        return "This pair needs no adjustment: without any, the answer would be right."
    return f"Adjusting for just {listing(e.valid_set, 12)} would give the right answer."


def why_it_counts(result: Result, e: Explanation) -> str:
    """A sentence for a pair that seems to be counted unfairly, and otherwise nothing."""
    if e.reason == "undetermined" and not result.shd:
        return f"Even the truth does no better: the estimate is {result.reference_name or 'the truth'}."
    if e.reason != "open_path" or result.adjustment != "parents" or result.estimate.marks:
        return ""
    i, j = _pair(result, e.intervention, e.target)
    if any(j in reachable({i}, graph.children) for graph in (result.true, result.estimate)):
        return ""
    return (
        "Neither graph has a directed path that way, but SID uses only the estimate's parents, "
        "and these find an effect."
    )


def explain(result: Result, i: str, j: str, view: View = "best") -> Explanation:
    """Says why one pair is right or wrong.

    In the overview a pair is explained for an extension in which it is wrong, if there is any.
    """
    source, target = _pair(result, i, j)
    return Explainer(result.truth, source, target, *result.claims.verdict(source, target, view)).explain()


def explain_set(result: Result, i: str, j: str, adjusted: Sequence[str], subject: str) -> Explanation:
    """Judges any set for one pair, as SID would. ``subject`` starts the text, as in "Your set"."""
    source, target = _pair(result, i, j)
    nodes = sorted({_observed(result, name) for name in adjusted})
    if source in nodes:
        raise GraphError(
            f"The intervention {shown(result.nodes[source])} cannot be in its own adjustment set."
        )
    if target in nodes:
        sentence = f"{subject} holds the target {isolated(result.nodes[target])}, so it predicts no effect."
    elif nodes:
        sentence = f"{subject} adjusts for {listing(result.estimate.names(nodes))}."
    else:
        sentence = f"{subject} makes no adjustment."
    reason = result.truth.reason(source, target, nodes)
    return Explainer(result.truth, source, target, Claim(nodes, sentence), reason).explain()


def _pair(result: Result, i: str, j: str) -> tuple[int, int]:
    source, target = _observed(result, i), _observed(result, j)
    if source == target:
        raise GraphError("The intervention and the target must be different nodes.")
    return source, target


def _observed(result: Result, name: str) -> int:
    node = result.true.number(str(name))
    if node >= len(result.nodes):
        raise GraphError(f"{shown(str(name))} is hidden, so it is in no pair and in no adjustment set.")
    return node


class Explainer:
    """Explains the truth's verdict, ``reason``, on one claim."""

    def __init__(self, truth: Truth, i: int, j: int, claim: Claim, reason: Reason) -> None:
        self._truth, self._dag, self._i, self._j = truth, truth.dag, i, j
        self._claim, self._reason = claim, reason
        self._adjusted = set(claim.adjusted or ())
        self._open_in_truth = truth.unidentifiable is not None and bool(truth.unidentifiable[i, j])
        self._source, self._target = self._name(i), self._name(j)

    def explain(self) -> Explanation:
        reason = self._reason
        if reason is Reason.UNDECIDED:
            return self._explanation(
                f"The work budget left the effect of {self._source} on {self._target} undecided: "
                f"{self._source} has too many undirected edges to try each choice of its parents. "
                "The pair counts in the upper bound of SID, but not in the lower."
            )
        if reason is Reason.UNDETERMINED:
            return self._explanation(self._claim.sentence)
        if reason is Reason.NEEDLESS:
            return self._needless()
        if self._open_in_truth and reason is not Reason.NOT_IDENTIFIABLE:
            return self._unsettled()
        if reason is Reason.CORRECT:
            blocked = self._blocked()
            return self._explanation(blocked.text if blocked else self._why_correct(), blocked=blocked)
        if reason is Reason.NOT_IDENTIFIABLE and isinstance(self._truth, HiddenTruth):
            return self._confounded(self._truth)
        paths, more = self._paths()
        offences = [self._offence(path) for path in paths]
        return self._explanation(offences[0].text, *offences, more=more)

    def _confounded(self, truth: HiddenTruth) -> Explanation:
        """Explains a pair that hidden causes leave unidentifiable."""
        chain, causal, path = truth.hedges.witness(self._dag, self._i, self._j)
        tied = self._target if chain[-1] == self._j else f"the mediator {self._name(chain[-1])}"
        text = (
            f"The observed nodes cannot identify this effect: it runs along {self._drawn(causal)}, "
            f"but hidden causes also tie {self._source} to {tied}, along {self._drawn(chain)}. "
            "The pair is left out of SID."
        )
        return self._explanation(text, self._shown(path, [causal], text))

    def _drawn(self, path: Sequence[int]) -> str:
        return drawn(self._dag, path, real=self._truth.graph.size)

    def _shown(self, path: Sequence[int], branches: Sequence[Sequence[int]], text: str) -> Offence:
        """An offence in names, and without the stand-ins for ``<->``."""
        nodes, real = self._dag.nodes, self._truth.graph.size
        return Offence(
            tuple(nodes[node] for node in path if node < real),
            tuple(map(self._dag.names, branches)),
            text,
            tuple((nodes[a], nodes[b]) for a, node, b in zip(path, path[1:], path[2:]) if node >= real),
        )

    def _valid_set(self) -> tuple[tuple[int, ...] | None, str]:
        """A smallest valid set or None, and a sentence if hidden variables are why there is none."""
        truth, i, j = self._truth, self._i, self._j
        if j in self._dag.parents[i] or self._open_in_truth:
            return None, ""
        if not isinstance(truth, HiddenTruth):
            return SmallestSets(self._dag)(i, j), ""
        valid = smallest_observed_set(self._dag, truth.size, i, j)
        return valid, truth.without_a_set(i, j) if valid is None else ""

    def _needless(self) -> Explanation:
        """Explains a pair that the estimate cannot tell but the truth can, which an AID counts as wrong."""
        source, target, true = self._source, self._target, self._truth.graph
        start = f"{self._claim.sentence} But the truth settles it:"
        if path := PathTree.directed(true, self._i).to(self._j):
            text = f"{start} {source} causes {target}, along {drawn(true, path)}."
            return self._explanation(text, self._shown(path, (), text))
        return self._explanation(f"{start} no directed path leads from {source} to {target}.")

    def _unsettled(self) -> Explanation:
        """Explains a pair that a true CPDAG leaves open, which only an AID scores."""
        claim, true = self._claim.sentence, self._truth.graph
        path = PathTree.doubtful(true, self._i).to(self._j)
        why = f"{drawn(true, path)} starts with an undirected edge"
        if self._reason is Reason.CORRECT:
            return self._explanation(f"{claim} That is right: in the truth, too, {why}.")
        if self._reason is Reason.REVERSED:
            text = f"{claim} But in the true CPDAG {self._source} may cause {self._target}: {why}."
        else:
            text = f"{claim} But no set is valid for all DAGs of the true CPDAG: {why}."
        return self._explanation(text, self._shown(path, (), text))

    def _explanation(
        self, text: str, *offences: Offence, more: bool = False, blocked: Offence | None = None
    ) -> Explanation:
        dag, i, j, reason = self._dag, self._i, self._j, self._reason
        valid, no_set = self._valid_set()
        return Explanation(
            dag.nodes[i],
            dag.nodes[j],
            reason.name.lower(),
            dag.names(sorted(self._adjusted)),
            None if valid is None else dag.names(valid),
            offences,
            more,
            text,
            blocked,
            self._claim.adjusted is None,
            dag.names(self._claim.doubt),
            self._open_in_truth,
            no_set,
        )

    @cached_property
    def _above(self) -> set[int]:
        """The adjusted nodes and their ancestors."""
        return reachable(self._adjusted, self._dag.parents)

    def _name(self, node: int) -> str:
        """A node's name as it must stand in a sentence."""
        return isolated(self._dag.nodes[node])

    def _paths(self) -> tuple[list[tuple[int, ...]], bool]:
        """The shortest offending paths, and whether there may be more."""
        step = offending_step(self._truth, self._i, self._adjusted, self._reason)
        found, spent = [], 0
        for path in islice(shortest_paths(self._i, False, self._j, step), MAX_PATHS + 1):
            found.append(path)
            spent += len(path) * (self._dag.size + 2 * self._dag.edge_count)
            if spent > _SEARCH_BUDGET:
                return found[:MAX_PATHS], True
        return found[:MAX_PATHS], len(found) > MAX_PATHS

    def _blocked(self) -> Offence | None:
        """A non-causal path that would be open without the adjustment, if there is one."""
        if not self._adjusted or self._j in self._adjusted:
            return None
        # A path that is open without adjustment has no collider, so any adjusted node on it blocks it.
        step = offending_step(self._truth, self._i, (), Reason.OPEN_PATH)
        path = next(shortest_paths(self._i, False, self._j, step), None)
        if path is None:
            return None
        where = listing(self._dag.nodes[node] for node in path if node in self._adjusted)
        text = (
            f"{self._claim.sentence} That is valid: it blocks {self._drawn(path)} at {where}, "
            "and leaves no other non-causal path open."
        )
        return self._shown(path, (), text)

    def _offence(self, path: tuple[int, ...]) -> Offence:
        source, target = self._source, self._target
        branches: list[tuple[int, ...]] = []
        if self._reason is Reason.NOT_IDENTIFIABLE:
            text = (
                f"The true CPDAG does not settle this effect: {drawn(self._truth.graph, path)} starts with "
                "an undirected edge, so its DAGs disagree. The pair is left out of SID."
            )
        elif self._reason is Reason.REVERSED:
            text = f"{self._claim.sentence} But {source} does cause {target}, along {self._drawn(path)}."
        elif self._reason is Reason.FORBIDDEN:
            text, branches = self._forbidden(path)
        else:
            text, branches = self._left_open(path)
        return self._shown(path, branches, text)

    def _forbidden(self, path: tuple[int, ...]) -> tuple[str, list[tuple[int, ...]]]:
        name, route = self._name, self._drawn(path)
        if (mediator := next((node for node in path if node in self._adjusted), None)) is not None:
            why = f"{name(mediator)} is a mediator on {route}, so adjusting for it blocks "
            if self._cuts_every_causal_path({mediator}):
                why += "the whole effect."
            elif self._cuts_every_causal_path(self._adjusted):
                why += "that path. The other adjusted nodes block the rest of the effect."
            else:
                why += "part of the effect."
            return f"{self._claim.sentence} But {why}", []
        branch = directed_path(self._dag, [node for node in path if node in self._above][-1], self._adjusted)
        start = "the target" if branch[0] == self._j else f"the mediator {name(branch[0])}"
        why = (
            f"{name(branch[-1])} descends from {start} ({drawn(self._dag, branch)}), "
            f"so adjusting for it distorts the effect along {route}."
        )
        return f"{self._claim.sentence} But {why}", [branch]

    def _cuts_every_causal_path(self, nodes: set[int]) -> bool:
        return not closure(1 << self._i, child_masks(self._dag), ~mask_of(nodes)) >> self._j & 1

    def _left_open(self, path: tuple[int, ...]) -> tuple[str, list[tuple[int, ...]]]:
        dag, name = self._dag, self._name
        forks, branches, openers = [], [], []
        for before, node, after in zip(path, path[1:], path[2:]):
            arrowheads = (before in dag.parents[node]) + (after in dag.parents[node])
            if node >= self._truth.graph.size:
                forks.append(f"a hidden cause of {name(before)} and {name(after)}")
            elif arrowheads == 0 and node >= self._truth.size:
                forks.append(f"the hidden {name(node)}")
            elif arrowheads == 0:
                forks.append(name(node))
            elif arrowheads == 2 and node in self._adjusted:
                openers.append(f"the collider {name(node)}")
            elif arrowheads == 2:
                branches.append(directed_path(dag, node, self._adjusted))
                openers.append(f"{name(branches[-1][-1])} (a descendant of the collider {name(node)})")
        route = self._drawn(path)
        if openers:
            why = f"Adjusting for {listing(openers)} opens {route}, which is not causal."
        elif forks:
            why = f"That leaves {route} open, so the effect is confounded by {forks[0]}."
        else:
            why = (
                f"That leaves {route} open: the effect of {self._target} on {self._source} is read backwards."
            )
        return f"{self._claim.sentence} {why}", branches

    def _why_correct(self) -> str:
        claim, source, target = self._claim.sentence, self._source, self._target
        if self._j in self._adjusted:
            return f"{claim} That is right: no directed path leads from {source} to {target}."
        if not self._adjusted:
            return f"{claim} That is valid: no non-causal path from {source} to {target} is open."
        return f"{claim} That is valid: the adjustment is not needed for this pair, but does no harm."
