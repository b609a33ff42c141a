"""The paper's linear Gaussian model: each variable is a weighted sum of its parents plus unit noise."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import Graph, GraphError
from sidviz.graph.pacing import Progress

Floats = NDArray[np.float64]

TOLERANCE = 1e-8
"""Effects that differ by more are different, as in the paper."""


class LinearModel:
    """A linear Gaussian model on a DAG.

    Uses the graph's own weights if it has them, and otherwise draws them from ±[0.1, 1].
    """

    def __init__(self, dag: Graph, rng: np.random.Generator, progress: Progress | None = None) -> None:
        weights = dag.weights
        if weights is None:
            weights = rng.uniform(0.1, 1, len(dag.arrows)) * rng.choice([-1, 1], len(dag.arrows))
        matrix = np.zeros((dag.size, dag.size))
        matrix[dag.arrows[:, 0], dag.arrows[:, 1]] = weights
        # Row j gathers the effects on j. Going in causal order keeps the zeros exact; inverting would not.
        on = np.eye(dag.size)
        with np.errstate(all="ignore"):
            for done, node in enumerate(dag.order):
                if progress:
                    progress(done / dag.size)
                on[node] += matrix[dag.parents[node], node] @ on[dag.parents[node]]
        if not (np.abs(on) < 1e100).all():
            raise GraphError("The weights are so large that the effects in the linear model overflow.")
        self.effects: Floats = on.T
        """The true total effect of each row on each column."""
        self.observed = dag.size - len(dag.hidden)
        """The hidden variables come after this many."""

    @cached_property
    def covariance(self) -> Floats:
        return self.effects.T @ self.effects

    def sample(self, rows: int, rng: np.random.Generator) -> Floats:
        return rng.standard_normal((rows, len(self.effects))) @ self.effects

    def adjusted_effects(self, source: int, adjusted: Sequence[int]) -> Floats:
        """The coefficient of ``source`` when each variable is regressed on it and the adjustment set."""
        regressors = [source, *adjusted]
        block = self.covariance[np.ix_(regressors, regressors)]
        try:
            first_column = np.linalg.solve(block, np.eye(len(regressors))[0])
        except np.linalg.LinAlgError:
            raise GraphError("The covariance matrix of the linear model is numerically singular.") from None
        effects = first_column @ self.covariance[regressors]
        effects[regressors] = [1] + [0] * len(adjusted)
        return effects

    def errors(
        self, adjustments: Iterable[tuple[int, Sequence[int], list[int]]], progress: Progress | None = None
    ) -> Floats:
        """The adjusted effect minus the true one, given (source, adjustment set, targets).

        It covers the observed variables, and is NaN for a pair that has no adjustment.
        """
        errors = np.full((self.observed, self.observed), np.nan)
        np.fill_diagonal(errors, 0)
        for source, adjusted, targets in adjustments:
            if progress:
                progress(source / len(errors))
            biases = self.adjusted_effects(source, adjusted) - self.effects[source]
            errors[source, targets] = biases[targets]
        return errors
