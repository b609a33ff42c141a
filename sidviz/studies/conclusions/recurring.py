"""What an estimator gets wrong again and again, over the runs that share a truth.

A row of an estimated DAG depends only on one parent set, and runs repeat those, so each is judged once.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.diagnosis.mistakes import correction_between
from sidviz.diagnosis.rescoring import Parents, parent_queries, rescored, saved_in_dags
from sidviz.graph import Graph, GraphError
from sidviz.graph.bits import members
from sidviz.graph.classes.equivalence import default_kind
from sidviz.graph.edit import Mark, glyph, marks_by_pair, observed_nodes, turned, with_hidden
from sidviz.graph.pacing import Progress, paced, reporting
from sidviz.graph.phrases import joined
from sidviz.metrics.judging.truth import Truth
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import is_plain_dag
from sidviz.studies.inputs import Loaded
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import result_of

Shares = tuple[list[str], NDArray[np.float64]]


class WrongEdge(NamedTuple):
    """A pair of nodes that is joined wrongly, with the marks of each graph read from the first."""

    a: str
    b: str
    true: tuple[Mark, ...]
    estimate: tuple[Mark, ...]

    @property
    def kind(self) -> str:
        if not (self.true and self.estimate):
            return "missing" if self.true else "extra"
        kinds: dict[tuple[str, ...], str] = {("->", "<-"): "reversed", ("->", "--"): "left undirected"}
        return kinds.get(self.true + self.estimate, "other ends")

    def text(self, marks: tuple[Mark, ...]) -> str:
        return " beside ".join(joined(glyph(mark), (self.a, self.b)) for mark in marks)


@dataclass
class Tally:
    """Sums over the runs that make one mistake. Savings are weighted, over those that can be corrected."""

    row: int
    """The run in which it costs most."""
    most: int = 0
    runs: int = 0
    share: float = 0.0
    corrected: float = 0.0
    lower: float = 0.0
    upper: float = 0.0

    def add(self, row: int, share: float, saved: tuple[int, int] | None) -> None:
        self.runs, self.share = self.runs + 1, self.share + share
        if saved:
            if sum(saved) > self.most:
                self.row, self.most = row, sum(saved)
            self.corrected += share
            self.lower, self.upper = self.lower + share * saved[0], self.upper + share * saved[1]

    @property
    def saved(self) -> tuple[float, float]:
        """By how much correcting it alone lowers each bound, on average."""
        corrected = self.corrected or np.nan
        return self.lower / corrected, self.upper / corrected


def wrong_share(results: ScoredRuns, progress: Progress | None = None) -> Shares:
    """The truth's observed nodes, and for each pair the share of the scored runs that get it wrong."""
    truth = _shared_truth(results)
    nodes = observed_nodes(with_hidden(truth.graph, [*truth.graph.hidden, *results.options.hidden]))
    shares, by_parents = np.zeros((len(nodes), len(nodes))), defaultdict[Parents, float](float)
    with reporting(progress) as report:
        for _, share, found in _estimates(results, truth, report):
            if isinstance(found, Graph):
                for query in enumerate(found.parent_masks):
                    by_parents[query] += share
            elif found.wrong is not None:
                # A node that is hidden in this run, for want of it in the estimate, has no wrong pair there.
                ours = [k for k, name in enumerate(nodes) if name in found.estimate.index]
                theirs = [found.estimate.index[nodes[k]] for k in ours]
                shares[np.ix_(ours, ours)] += share * found.wrong[np.ix_(theirs, theirs)]
        queries, weights = parent_queries(list(by_parents)), np.array(list(by_parents.values()))
        for rows, wrong in Truth(truth.graph, truth.graph).wrong(queries):
            np.add.at(shares, queries.sources[rows], wrong * weights[rows, None])
    return nodes, shares.clip(max=1)


def mistakes(results: ScoredRuns, progress: Progress | None = None) -> dict[WrongEdge, Tally]:
    """The wrong edges, those first whose correction would lower the mean of both bounds most."""
    truth, tallies = _shared_truth(results), dict[WrongEdge, Tally]()
    true = truth.graph
    waiting: dict[tuple[WrongEdge, Parents, Parents], list[tuple[int, float]]] = {}
    with reporting(progress) as report:
        for row, share, found in _estimates(results, truth, report):
            if isinstance(found, Graph):
                for a, b in _differing(true, found):
                    edge = _edge(true.nodes, a, b, _arrow(true, a, b), _arrow(found, a, b))
                    tallies.setdefault(edge, Tally(row))
                    key = edge, (a, found.parent_masks[a]), (b, found.parent_masks[b])
                    waiting.setdefault(key, []).append((row, share))
            else:
                for edge, saved in _by_rescoring(found):
                    tallies.setdefault(edge, Tally(row)).add(row, share, saved)
        savings = saved_in_dags(true, [(first, second) for _, first, second in waiting])
    for ((edge, *_), shares), fall in zip(waiting.items(), savings):
        for row, share in shares:
            tallies[edge].add(row, share, (fall, fall))
    ranks = {edge: (-round(tally.lower + tally.upper, 9), -tally.share) for edge, tally in tallies.items()}
    return {edge: tallies[edge] for edge in sorted(ranks, key=ranks.__getitem__)}


class Habit(NamedTuple):
    """A pair of nodes that runs join wrongly, in whatever ways."""

    edge: str
    """The pair as the truth has it, or else as the estimates do."""
    kinds: str
    """Each kind of mistake, with its number of runs."""
    runs: int
    cost: tuple[float, float]
    """By how much correcting it alone would lower the mean of each bound, over all runs."""
    pair: tuple[str, str]
    row: int
    """The run in which it costs most."""


def habits(results: ScoredRuns, progress: Progress | None = None) -> list[Habit]:
    """The mistakes with each pair of nodes once, the costliest first."""
    by_pair: dict[frozenset[str], list[tuple[WrongEdge, Tally]]] = {}
    for edge, tally in mistakes(results, progress).items():
        by_pair.setdefault(frozenset(edge[:2]), []).append((edge, tally))
    found = []
    for group in by_pair.values():
        (first, _), kinds = group[0], Counter[str]()
        for edge, tally in group:
            is_other = not edge.true and (edge.a, edge.estimate) != (first.a, first.estimate)
            kinds[f"extra as {edge.text(edge.estimate)}" if is_other else edge.kind] += tally.runs
        cost = sum(tally.lower for _, tally in group), sum(tally.upper for _, tally in group)
        worst = max((tally for _, tally in group), key=lambda tally: tally.most)
        words = ", ".join(f"{kind} in {runs:,}" for kind, runs in kinds.most_common())
        text = first.text(first.true or first.estimate)
        found.append(Habit(text, words, kinds.total(), cost, (first.a, first.b), worst.row))
    return sorted(found, key=lambda habit: (-round(sum(habit.cost), 9), -habit.runs))


def _shared_truth(results: ScoredRuns) -> Loaded:
    """The one truth of the runs that have a SID."""
    rows = np.flatnonzero(~np.isnan(results.columns["sid_lower"])).tolist()
    if not rows:
        raise GraphError("No run has a SID.")
    if len(set(results.columns["truth"][rows].tolist())) > 1:
        raise GraphError("These runs have different truths. Choose those of one with where().")
    return replace(results.run(rows[0]).loaded()[0], is_sure=True)


def _estimates(
    results: ScoredRuns, truth: Loaded, report: Progress
) -> Iterator[tuple[int, float, Graph | Result]]:
    """Each scored run with its share of the weight. A plain DAG against a plain DAG needs no Result."""
    true = truth.graph
    weights = results.relative_weights * ~np.isnan(results.columns["sid_lower"])
    is_plain = true.is_dag and not (true.hidden or default_kind(true) or results.options.hidden)
    shares = (weights / weights.sum()).tolist() if weights.any() else []
    for row, share in enumerate(shares):
        if share:
            report(row / len(shares))
            run = results.run(row)
            estimate, options = run.estimate.load(true.nodes), run.own(results.options)
            both = options.matched(true, estimate.graph)
            is_dag = options.adjustment == "parents" and is_plain_dag(both.estimate, options.estimate_kind)
            is_quick = is_plain and is_dag and both.true.nodes == true.nodes and not both.true.hidden
            yield row, share, both.estimate if is_quick else result_of(truth, estimate, options)


def _differing(true: Graph, estimate: Graph) -> list[tuple[int, int]]:
    """The pairs of nodes that two DAGs join differently."""
    masks = enumerate(zip(true.parent_masks, estimate.parent_masks))
    return sorted({(min(a, b), max(a, b)) for b, (ours, theirs) in masks for a in members(ours ^ theirs)})


def _arrow(dag: Graph, a: int, b: int) -> list[Mark]:
    return ["->"] if dag.parent_masks[b] >> a & 1 else ["<-"] if dag.parent_masks[a] >> b & 1 else []


def _edge(nodes: tuple[str, ...], a: int, b: int, true: list[Mark], estimate: list[Mark]) -> WrongEdge:
    """A wrong edge, read along the truth's arrow or else the estimate's."""
    if (true or estimate)[0] in ("<-", "<-o"):
        return WrongEdge(nodes[b], nodes[a], tuple(map(turned, true)), tuple(map(turned, estimate)))
    return WrongEdge(nodes[a], nodes[b], tuple(true), tuple(estimate))


def _by_rescoring(result: Result) -> Iterator[tuple[WrongEdge, tuple[int, int] | None]]:
    """The wrong edges of any result, each with what its correction saves, if it has one."""
    true, estimate = marks_by_pair(result.reference), marks_by_pair(result.estimate)
    for pair in paced(sorted(true.keys() | estimate.keys())):
        if true.get(pair) != estimate.get(pair):
            edge, saved = _edge(result.nodes, *pair, true.get(pair, []), estimate.get(pair, [])), None
            if correction := correction_between(result, edge.a, edge.b):
                after, _ = rescored(result, correction)
                saved = result.claims.lower - after.lower, result.claims.upper - after.upper
            yield edge, saved
