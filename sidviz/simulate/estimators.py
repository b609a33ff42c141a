"""The five methods of the paper's comparison. PC, its skeleton and GES come from causal-learn."""

import importlib.util
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sidviz.graph import Graph, GraphError
from sidviz.graph.convert import as_graph
from sidviz.graph.edit import renamed
from sidviz.graph.phrases import listing, shown
from sidviz.simulate.conservative import orient_conservatively
from sidviz.simulate.dags import random_dag
from sidviz.simulate.gds import greedy_dag_search
from sidviz.simulate.linear import LinearModel, Matrix

METHODS = ("GDS", "CPC", "PC", "GES", "RAND")
FROM_CAUSAL_LEARN = ("CPC", "PC", "GES")
ALPHA = 0.05
"""causal-learn's default significance level. The paper does not give its own."""
INSTALL_HINT = 'Install it with: pip install "causal-learn>=0.1.4.8" (the extra “estimators”).'


def available() -> list[str]:
    installed = importlib.util.find_spec("causallearn") is not None
    return [method for method in METHODS if installed or method not in FROM_CAUSAL_LEARN]


def check_methods(methods: Iterable[str], nodes: int, samples: int) -> None:
    for method in methods:
        if method not in METHODS:
            raise GraphError(f"There is no method {shown(method)}. The methods are {listing(METHODS)}.")
        if method not in available():
            raise GraphError(f"{method} needs the package causal-learn. {INSTALL_HINT}")
        if method != "RAND" and samples < nodes + 3:
            raise GraphError(f"{method} needs at least {nodes + 3} samples for {nodes} nodes.")


def estimate(
    method: str, data: Matrix, nodes: Sequence[str], rng: np.random.Generator, alpha: float = ALPHA
) -> Graph:
    check_methods([method], len(nodes), len(data))
    if method == "RAND":
        return random_dag(nodes, rng.uniform(), rng)
    try:
        matrix = greedy_dag_search(data, rng) if method == "GDS" else _with_causal_learn(method, data, alpha)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise GraphError(f"{method} failed on these data: {error}") from error
    return renamed(as_graph(matrix), nodes)


def estimate_from(model: LinearModel, nodes: Sequence[str], method: str, samples: int, seed: int) -> Graph:
    rng = np.random.default_rng(seed)
    return estimate(method, model.sample(1 if method == "RAND" else samples, rng), nodes, rng)


def _with_causal_learn(method: str, data: Matrix, alpha: float) -> Any:
    with warnings.catch_warnings(action="ignore"):
        from causallearn.search.ConstraintBased.PC import pc
        from causallearn.search.ScoreBased.GES import ges
        from causallearn.utils.cit import CIT
        from causallearn.utils.PCUtils.SkeletonDiscovery import skeleton_discovery

        # In causal-learn's matrices, -1 is a tail at the row's node.
        if method == "PC":
            return pc(data, alpha, show_progress=False).G.graph == -1
        if method == "GES":
            return ges(data)["G"].graph == -1
        test = CIT(data, "fisherz")
        skeleton = skeleton_discovery(data, alpha, test, show_progress=False).G.graph != 0
        return orient_conservatively(skeleton, lambda a, b, given: test(a, b, given) > alpha)
