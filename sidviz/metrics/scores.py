"""The verdicts on one estimate, against a truth that many estimates can share."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph
from sidviz.graph.bits import slices
from sidviz.graph.equivalence import Kind, Structure
from sidviz.graph.packed import has_lines
from sidviz.metrics.bounds import Bounds, at_least, at_most, both_reasons, exact_bounds, local_bounds
from sidviz.metrics.kernel import Queries
from sidviz.metrics.minimal import MinimalScores, minimal_scores
from sidviz.metrics.truth import Progress, Truth, is_wrong

View = Literal["best", "worst", "overview"]


class Spread(IntEnum):
    """In how many extensions a pair is wrong."""

    NONE = 0
    SOME = 1
    EVERY = 2
    NOT_IDENTIFIABLE = 4
    UNDECIDED = 5


@dataclass(frozen=True)
class Scores:
    best: NDArray[np.uint8]
    worst: NDArray[np.uint8]
    """A reason for every pair, behind the lower and the upper bound."""
    lower: int
    upper: int
    exact: bool
    bounds: Bounds | None
    """Only if the estimate has undirected edges."""
    minimal: MinimalScores | None


def score(
    truth: Truth,
    estimate: Graph,
    structure: Structure,
    *,
    minimal: bool,
    local: bool,
    progress: Progress = lambda share: None,
) -> Scores:
    bounds, smallest = None, None
    if minimal:
        smallest = minimal_scores(truth, structure.member or estimate, progress)
        best = worst = smallest.reasons
    elif not has_lines(estimate):
        best = worst = truth.reasons(Queries.parents_in(estimate), progress)
    else:
        if structure.member and not local:
            bounds = exact_bounds(truth, estimate, structure, progress)
        else:
            bounds = local_bounds(truth, estimate)
        best, worst = both_reasons(truth, bounds)
    best.flags.writeable = worst.flags.writeable = False
    lower = at_least(best)
    if bounds is None:
        return Scores(best, worst, lower, lower, structure.kind is Kind.DAG, None, smallest)
    return Scores(best, worst, lower, at_most(worst), not bounds.local, bounds, None)


def spread_of(truth: Truth, scores: Scores) -> NDArray[np.uint8]:
    """A :class:`Spread` for every pair."""
    spread = scores.best.copy()
    for rows in slices(len(spread), 1024):
        spread[rows][is_wrong(spread[rows])] = Spread.EVERY
    queries = Queries.of(sorted(scores.bounds.choices, key=lambda query: query[0]) if scores.bounds else [])
    for rows, wrong in truth.wrong(queries):
        sources, starts = np.unique(queries.sources[rows], return_index=True)
        before = spread[sources]
        every = (before == int(Spread.EVERY)) & np.logical_and.reduceat(wrong, starts)
        some = (before > 0) | np.logical_or.reduceat(wrong, starts)
        spread[sources] = np.where(before > int(Spread.EVERY), before, every.astype(np.uint8) + some)
    return spread


def wrong_somewhere(spread: NDArray[np.uint8]) -> NDArray[np.bool_]:
    return (spread >= int(Spread.SOME)) & (spread <= int(Spread.EVERY))


def wrong_in(truth: Truth, scores: Scores, view: View) -> NDArray[np.bool_]:
    """The wrong cells of a view. In the overview, those that are wrong in some extension."""
    if view == "overview":
        return wrong_somewhere(spread_of(truth, scores))
    return is_wrong(scores.worst if view == "worst" else scores.best)
