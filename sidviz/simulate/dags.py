"""Seeded random DAGs, and how an estimate fares against them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sidviz.graph import Graph
from sidviz.graph.pacing import Progress, reporting
from sidviz.metrics.judging.kernel import Queries
from sidviz.metrics.result import Result
from sidviz.metrics.scoring import aid_of
from sidviz.metrics.structural import shd

DENSE = 0.3


def sparse(size: int) -> float:
    """The paper's sparse edge probability, which gives 0.75 edges per node on average."""
    return min(1.0, 1.5 / max(1, size - 1))


def variables(size: int) -> list[str]:
    return [f"X{number}" for number in range(1, size + 1)]


def random_dag(nodes: Sequence[str], probability: float, rng: np.random.Generator) -> Graph:
    """A random DAG as in the paper: a uniformly random causal order, and each edge independently."""
    pairs = len(nodes) * (len(nodes) - 1) // 2
    return random_dag_with(nodes, int(rng.binomial(pairs, probability)), rng)


def random_dag_with(nodes: Sequence[str], edges: int, rng: np.random.Generator) -> Graph:
    """A DAG with a uniformly random causal order, and that many of the edges it allows."""
    size = len(nodes)
    picked = rng.choice(size * (size - 1) // 2, edges, replace=False)
    # The pairs whose later node is k are numbered from k(k-1)/2.
    firsts = np.cumsum(np.arange(size)) - np.arange(size)
    later = np.searchsorted(firsts, picked, side="right") - 1
    order = rng.permutation(size)
    return Graph.build(nodes, np.stack([order[picked - firsts[later]], order[later]], axis=1))


@dataclass(frozen=True)
class Guesses:
    """The scores of random DAGs against one truth."""

    sid: list[int]
    shd: list[int]


def guessed_edges(estimate: Graph) -> int:
    """The number of edges for a random DAG.

    As many as the estimate has, if a DAG can: an ADMG may join a pair twice.
    """
    return min(estimate.edge_count, estimate.size * (estimate.size - 1) // 2)


def guesses(result: Result, draws: int, seed: int, progress: Progress) -> Guesses:
    """Random DAGs on the observed nodes, scored by the comparison's AID or else by SID with parents."""
    rng = np.random.default_rng(seed)
    scores = Guesses([], [])
    with reporting(progress) as report:
        for draw in range(draws):
            guess = random_dag_with(result.nodes, guessed_edges(result.estimate), rng)
            if result.adjustment.startswith("aid-"):
                scores.sid.append(aid_of(result.true, guess, result.adjustment))
            else:
                scores.sid.append(result.truth.total(Queries.parents_in(guess)))
            scores.shd.append(shd(result.reference, guess))
            report((draw + 1) / draws)
    return scores
