"""Processor seconds to score against a truth with hidden nodes: python -m benchmarks.hidden"""

import time

import numpy as np

import sidviz
from sidviz import Graph
from sidviz.graph.classes.projections import to_pag
from sidviz.metrics.judging.truth import Reason
from tests.helpers import random_matrix

CASES = [(200, 20, 2), (200, 100, 5), (500, 50, 2), (500, 250, 5), (1000, 100, 2)]
"""Observed nodes, hidden nodes, and edges per node."""


def random_dag(observed: int, hidden: int, edges_per_node: int, seed: int) -> Graph:
    names = [f"n{number}" for number in range(observed + hidden)]
    matrix = random_matrix(np.random.default_rng(seed), len(names), 2 * edges_per_node / (len(names) - 1))
    return Graph.build(names, np.argwhere(matrix), hidden=names[observed:])


def main() -> None:
    print("| Observed | Hidden | Edges per node | Pairs left out | DAG | PAG |\n|---|---|---|---|---|---|")
    for observed, hidden, edges in CASES:
        true, seconds = random_dag(observed, hidden, edges, 0), []
        for estimate in (random_dag(observed, 0, edges, 1), to_pag(random_dag(observed, hidden, edges, 1))):
            start = time.process_time()
            comparison = sidviz.compare(true, estimate)
            seconds.append(f"{time.process_time() - start:.2f} s")
        left_out = np.count_nonzero(comparison.reasons() == Reason.NOT_IDENTIFIABLE)
        print(f"| {observed:,} | {hidden} | {edges} | {left_out:,} | {' | '.join(seconds)} |", flush=True)


if __name__ == "__main__":
    main()
