"""The five methods of the paper's comparison, and FCI. PC, its skeleton, GES and FCI are causal-learn's."""

import importlib.util
import io
import warnings
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout

import numpy as np

from sidviz.formats.common.matrices import plain_graph
from sidviz.graph import Graph, GraphError
from sidviz.graph.edit import from_edges, mark_between, renamed
from sidviz.graph.phrases import listing, shown
from sidviz.simulate.conservative import orient_conservatively
from sidviz.simulate.dags import random_dag
from sidviz.simulate.gds import Adjacency, greedy_dag_search
from sidviz.simulate.linear import Floats, LinearModel

METHODS = ("GDS", "CPC", "PC", "GES", "RAND")
"""The methods of the paper, which the experiments compare."""
ALL_METHODS = (*METHODS, "FCI")
FROM_CAUSAL_LEARN = ("CPC", "PC", "GES", "FCI")
ALPHA = 0.05
"""causal-learn's default significance level. The paper does not give its own."""
INSTALL_HINT = 'Install it with: pip install "causal-learn>=0.1.4.8" (the extra “estimators”).'


def available(among: Sequence[str] = METHODS) -> list[str]:
    """Those of the methods whose package is installed."""
    installed = importlib.util.find_spec("causallearn") is not None
    return [method for method in among if installed or method not in FROM_CAUSAL_LEARN]


def check_methods(methods: Iterable[str], nodes: int, samples: int, among: Sequence[str] = METHODS) -> None:
    for method in methods:
        if method not in among:
            raise GraphError(f"There is no method {shown(method)}. The methods are {listing(among)}.")
        if method not in available(among):
            raise GraphError(f"{method} needs the package causal-learn. {INSTALL_HINT}")
        if method != "RAND" and samples < nodes + 3:
            raise GraphError(f"{method} needs at least {nodes + 3} samples for {nodes} nodes.")


def estimate(
    method: str, data: Floats, nodes: Sequence[str], rng: np.random.Generator, alpha: float = ALPHA
) -> Graph:
    check_methods([method], len(nodes), len(data), ALL_METHODS)
    if method == "RAND":
        return random_dag(nodes, rng.uniform(), rng)
    try:
        if method == "FCI":
            return _fci(data, nodes, alpha)
        matrix = greedy_dag_search(data, rng) if method == "GDS" else _with_causal_learn(method, data, alpha)
    except (ValueError, np.linalg.LinAlgError) as error:
        raise GraphError(f"{method} failed on these data: {error}") from error
    return renamed(plain_graph(matrix), nodes)


def estimate_from(model: LinearModel, nodes: Sequence[str], method: str, samples: int, seed: int) -> Graph:
    """Runs a method on samples from a model.

    ``nodes`` names the model's first variables. The others are hidden, and the method never sees them.
    """
    rng = np.random.default_rng(seed)
    data = model.sample(1 if method == "RAND" else samples, rng)
    return estimate(method, data[:, : len(nodes)], nodes, rng)


def _fci(data: Floats, nodes: Sequence[str], alpha: float) -> Graph:
    # It prints its visible edges whatever it is told.
    with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
        from causallearn.search.ConstraintBased.FCI import fci

        ends = fci(data, alpha=alpha, show_progress=False)[0].graph
    signs = {-1: "-", 1: ">", 2: "o"}  # A cell has the mark at the row's node.
    edges = [
        (a, b, mark_between(signs[ends[a, b]], signs[ends[b, a]]))
        for a, b in np.argwhere(np.triu(ends)).tolist()
    ]
    return from_edges(nodes, edges, declared_kind="pag")  # Even if no circle is left in it.


def _with_causal_learn(method: str, data: Floats, alpha: float) -> Adjacency:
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
