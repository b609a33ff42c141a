"""Comparing methods on the cases that they share. That needs no common scale, unlike a pooled mean."""

from collections.abc import Sequence
from functools import cache
from itertools import permutations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import GraphError
from sidviz.graph.phrases import shown
from sidviz.studies.conclusions.summary import check_scores, is_gain
from sidviz.studies.results import ScoredRuns


class Duel(NamedTuple):
    """One method against another, counted in cases."""

    cases: int
    better: int
    """The cases that are better by the last score that was asked for, and no worse by any other."""
    equal: int
    worse: int

    @property
    def mixed(self) -> int:
        """The cases in which the scores disagree, as the two bounds of SID can."""
        return self.cases - self.better - self.equal - self.worse


Duels = dict[Any, dict[Any, Duel]]
"""For each method, its duel with each other."""


def duels(results: ScoredRuns, by: str, scores: Sequence[str], within: Sequence[str]) -> Duels:
    """A duel for each ordered pair of the values of ``by``. A case is one value of each label in ``within``.

    A label that one of the two never has, such as the other's tuning parameter, makes no cases for them.
    """
    check_scores(results, scores)
    if by in within:
        raise GraphError(f"{shown(by)} is the label that is compared, so it cannot also make the cases.")
    losses = [results.columns[score] * (-1.0 if is_gain(score) else 1.0) for score in scores]
    values, weights = np.stack(losses, axis=1), results.relative_weights
    is_scored = ~np.isnan(values).any(axis=1) & (weights > 0)
    columns = {name: results.label(name) for name in within}
    methods = {key: np.array(rows) for key, rows in results.rows_by(by).items()}
    own = {
        method: {name for name, column in columns.items() if any(each is not None for each in column[rows])}
        for method, rows in methods.items()
    }

    def mean(rows: list[int]) -> NDArray[np.float64]:
        return values[rows[0]] if len(rows) == 1 else np.average(values[rows], axis=0, weights=weights[rows])

    @cache
    def means(method: Any, names: tuple[str, ...]) -> dict[tuple[Any, ...], NDArray[np.float64]]:
        rows, cases = methods[method][is_scored[methods[method]]], dict[tuple[Any, ...], list[int]]()
        for row, *key in zip(rows.tolist(), *(columns[name][rows].tolist() for name in names)):
            cases.setdefault(tuple(key), []).append(row)
        return {key: mean(each) for key, each in cases.items()}

    found: Duels = {method: {} for method in methods}
    for one, other in permutations(methods, 2):
        names = tuple(name for name in within if name in own[one] & own[other])
        ours, theirs = means(one, names), means(other, names)
        gaps = np.array([ours[key] - theirs[key] for key in ours.keys() & theirs.keys()])
        signs = np.sign(gaps.round(9)).reshape(-1, len(scores))
        better, worse = ((signs[:, -1] == sign) & (signs != -sign).all(axis=1) for sign in (-1, 1))
        counts = (int(each.sum()) for each in (better, ~signs.any(axis=1), worse))
        found[one][other] = Duel(len(gaps), *counts)
    return found
