"""Greedy DAG search under equal error variances (Peters and Bühlmann, Biometrika 2014).

Minimises ``(np/2) log(sum of residual sums of squares) + (log n / 2) edges``. The data must not be
standardised: equal variances on their own scale are what identifies the directions.
"""

import math

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.matrices import positions
from sidviz.simulate.dags import random_dag, sparse
from sidviz.simulate.linear import Floats

RANDOM_STARTS = 9

Adjacency = NDArray[np.bool_]


def greedy_dag_search(data: Floats, rng: np.random.Generator) -> Adjacency:
    """The best local optimum reached from the empty graph and from several sparse random ones."""
    samples, size = data.shape
    centred = data - data.mean(axis=0)
    scatter = centred.T @ centred
    starts = [np.zeros((size, size), dtype=bool)]
    starts += [random_dag(positions(size), sparse(size), rng).to_numpy() != 0 for _ in range(RANDOM_STARTS)]
    return min((_descend(start, scatter, samples) for start in starts), key=lambda found: found[0])[1]


def _descend(dag: Adjacency, scatter: Floats, samples: int) -> tuple[float, Adjacency]:
    """Add, delete or reverse the edge that lowers the score most, until none does."""
    size = len(dag)
    fit, penalty = samples * size / 2, math.log(samples) / 2
    residual, change = np.zeros(size), np.zeros((size, size))
    changed = list(range(size))
    while True:
        for node in changed:
            residual[node], change[:, node] = _regress(scatter, node, np.flatnonzero(dag[:, node]))
        total = residual.sum()
        below = _descendants(dag)
        can_toggle = dag | ~(below.T | np.eye(size, dtype=bool))
        can_reverse = dag & (dag.astype(np.float32) @ below == 0)
        gains = np.full((2, size, size), np.inf)
        toggled = fit * np.log1p(change[can_toggle] / total)
        gains[0][can_toggle] = toggled + np.where(dag[can_toggle], -penalty, penalty)
        gains[1][can_reverse] = fit * np.log1p((change + change.T)[can_reverse] / total)
        reverse, tail, head = map(int, np.unravel_index(gains.argmin(), gains.shape))
        if not gains[reverse, tail, head] < -1e-6:
            return fit * math.log(total) + penalty * int(dag.sum()), dag
        dag[tail, head] ^= True
        dag[head, tail] = reverse
        changed = [tail, head] if reverse else [head]


def _regress(scatter: Floats, node: int, parents: NDArray[np.intp]) -> tuple[float, Floats]:
    """The node's residual sum of squares, and how toggling each possible parent would change it."""
    inverse = np.linalg.pinv(scatter[np.ix_(parents, parents)], hermitian=True)
    slopes = inverse @ scatter[parents]
    shared = scatter[node] - scatter[node, parents] @ slopes
    own = scatter.diagonal() - (scatter[parents] * slopes).sum(axis=0)
    # A variable that the parents already determine has nothing to add.
    change = -(shared**2) / np.where(own > 1e-10 * scatter.diagonal(), own, np.inf)
    change[parents] = slopes[:, node] ** 2 / inverse.diagonal()
    return shared[node], change


def _descendants(dag: Adjacency) -> Adjacency:
    below = dag
    while ((longer := below | (below.astype(np.float32) @ below > 0)) != below).any():
        below = longer
    return below
