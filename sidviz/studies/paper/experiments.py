"""The paper's experiments, as studies of simulated runs.

A run draws its randomness from the seed and its own settings alone. So its result does not depend on
which worker takes it or on what else is run, and its graphs can be rebuilt later.
"""

import time
from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from sidviz.graph import Graph, GraphError
from sidviz.graph.core import check_size
from sidviz.metrics.judging.kernel import Queries
from sidviz.metrics.judging.truth import Truth
from sidviz.metrics.scoring import score
from sidviz.simulate import estimators
from sidviz.simulate.dags import DENSE, random_dag, sparse, variables
from sidviz.simulate.linear import TOLERANCE, LinearModel
from sidviz.studies.conclusions.summary import Mean
from sidviz.studies.inputs import Loaded
from sidviz.studies.paper.published import published
from sidviz.studies.results import ScoredRuns
from sidviz.studies.rows import ScoredRow
from sidviz.studies.runs import Options, Run, row_of

DENSITIES = ("dense", "sparse")
PAPER_SETTINGS = ((5, "dense"), (20, "sparse"))
SCALING_NODES = (5, 10, 20, 50, 100, 200, 500)
DEFAULT_RUNS = {"sid-vs-shd": 500, "methods": 20, "scaling": 10}
MAX_RUNS = 1_000_000
COLUMNS = {
    "sid-vs-shd": ("sid", "shd", "wrong_effects", "sid_minimal"),
    "methods": ("sid_lower", "sid_upper", "shd", "exact", "kind"),
    "scaling": ("sid", "seconds"),
}
"""The columns of each experiment's table, after its settings."""
_Settings = Sequence[tuple[int, str]]
"""Numbers of nodes, each with a density."""


class Simulated(Run):
    """A run that makes its graphs from its labels."""

    def graphs(self) -> tuple[Graph, Graph]:
        """Two independent random DAGs."""
        size = self.labels["nodes"]
        probability = DENSE if self.labels["density"] == "dense" else sparse(size)
        true, estimate = (random_dag(variables(size), probability, self._rng(k)) for k in (0, 1))
        return true, estimate

    def loaded(self, truth: Loaded | None = None) -> tuple[Loaded, Loaded]:
        true, estimate = self.graphs()
        return Loaded(true), Loaded(estimate)

    def _rng(self, purpose: int) -> np.random.Generator:
        seed, nodes, density, run = self.labels.values()
        return np.random.default_rng([seed, nodes, DENSITIES.index(density), run, purpose])


class DistanceRun(Simulated):
    """SID beside SHD, the number of wrong linear effects, and SID under minimal adjustment."""

    def row(self, options: Options, truth: Loaded | None = None) -> ScoredRow:
        result = self.result(options)
        errors = LinearModel(result.true, self._rng(2)).errors(result.adjustments())
        return row_of(result, options) | {
            "sid": result.sid_lower,
            "wrong_effects": int((np.abs(errors) > TOLERANCE).sum()),
            "sid_minimal": score(result.true, result.estimate, adjustment="minimal").sid_lower,
        }


class ScalingRun(Simulated):
    """SID, and the time that it takes."""

    def row(self, options: Options, truth: Loaded | None = None) -> ScoredRow:
        true, estimate = self.graphs()
        start = time.perf_counter()
        sid = Truth(true, true).total(Queries.parents_in(estimate))
        return {"sid": sid, "seconds": time.perf_counter() - start}


class MethodRun(Simulated):
    """One method on data from a sparse random DAG. All methods of a run see the same data."""

    def graphs(self) -> tuple[Graph, Graph]:
        seed, nodes, samples, run, method, alpha = self.labels.values()
        rng = np.random.default_rng([seed, nodes, samples, run])
        true = random_dag(variables(nodes), sparse(nodes), rng)
        data = LinearModel(true, rng).sample(samples, rng)
        return true, estimators.estimate(method, data, true.nodes, rng, alpha)


def _pairs(kind: type[Simulated], runs: int, seed: int, settings: _Settings) -> list[Simulated]:
    return [
        kind(labels={"seed": seed, "nodes": nodes, "density": density, "run": run})
        for run, (nodes, density) in product(range(runs), settings)
    ]


def sid_vs_shd(runs: int, seed: int, settings: _Settings = PAPER_SETTINGS) -> list[Simulated]:
    _check(runs * len(settings), seed, [nodes for nodes, _ in settings], 200)
    return _pairs(DistanceRun, runs, seed, settings)


def scaling(runs: int, seed: int, nodes: Sequence[int] = SCALING_NODES) -> list[Simulated]:
    _check(runs * len(nodes), seed, nodes, 5000)
    return _pairs(ScalingRun, runs, seed, list(product(nodes, DENSITIES)))


def methods(
    runs: int,
    seed: int,
    names: Sequence[str],
    nodes: Sequence[int],
    samples: Sequence[int],
    alpha: float = estimators.ALPHA,
) -> list[Simulated]:
    _check(runs * len(names) * len(nodes) * len(samples), seed, nodes, 200)
    estimators.check_methods(names, max(nodes), min(samples))
    if not 0 < alpha < 1:
        raise GraphError("The significance level must lie between 0 and 1.")
    if not 1 <= min(samples) <= max(samples) <= 1_000_000:
        raise GraphError("The sample size must lie between 1 and 1,000,000.")
    return [
        MethodRun(
            labels={"seed": seed, "nodes": size, "samples": count, "run": run, "method": name, "alpha": alpha}
        )
        for run, count, size, name in product(range(runs), samples, nodes, names)
    ]


def _check(total: int, seed: int, nodes: Sequence[int], limit: int) -> None:
    if not 1 <= total <= MAX_RUNS:
        raise GraphError(f"Choose settings that give between 1 and {MAX_RUNS:,} runs.")
    if seed < 0:
        raise GraphError("The seed cannot be negative.")
    if min(nodes) < 2:
        raise GraphError("An experiment needs at least 2 nodes.")
    check_size(max(nodes), limit)


def records(name: str, results: ScoredRuns) -> list[dict[str, object]]:
    """The experiment's table. It has a column of errors only if there are any."""
    keys = [key for key in COLUMNS[name] if key in results.columns] + ["error"] * bool(results.failed.any())
    return list(results.records(results.labels | {key: results.columns[key] for key in keys}))


def settings(results: ScoredRuns, *by: str) -> dict[tuple[Any, ...], ScoredRuns]:
    """The runs that were scored, for each setting in the order in which they were asked for."""
    in_order = sorted(results.scored.groups(by).items(), key=lambda group: group[1][0])
    return {key: results.scored.part(rows) for key, rows in in_order}


def summarise(name: str, results: ScoredRuns) -> list[dict[str, object]]:
    """One line per setting, for people to read."""
    if name == "methods":
        groups = settings(results, "samples", "nodes", "method")
        return [_method_line(group, *key) for key, group in groups.items()]
    return [_pairs_line(name, group, *key) for key, group in settings(results, "nodes", "density").items()]


def _pairs_line(name: str, group: ScoredRuns, nodes: int, density: str) -> dict[str, object]:
    columns = group.columns
    line = {"nodes": nodes, "density": density, "pairs": len(group), "SID": Mean.of(columns["sid"]).text()}
    if name == "scaling":
        return line | {"median ms": round(1000 * float(np.median(columns["seconds"])), 2)}
    line["SHD"] = Mean.of(columns["shd"]).text()
    for title, column in (("SID = wrong effects", "wrong_effects"), ("SID = minimal SID", "sid_minimal")):
        same = int((columns["sid"] == columns[column]).sum())
        line[title] = f"{same:,} ({same / len(group):.1%})"
    return line


def _method_line(group: ScoredRuns, samples: int, nodes: int, method: str) -> dict[str, object]:
    line: dict[str, object] = {"n": samples, "p": nodes, "method": method, "runs": len(group)}
    paper = published(samples, nodes, method)
    for label, column in (("lower", "sid_lower"), ("upper", "sid_upper"), ("SHD", "shd")):
        line[label if label == "SHD" else f"SID {label}"] = Mean.of(group.columns[column]).text()
        line[f"paper {label}"] = "{:.1f} ± {:.1f}".format(*paper[column]) if paper else "–"
    return line | {"not exact": int((group.columns["exact"] == 0).sum())}
