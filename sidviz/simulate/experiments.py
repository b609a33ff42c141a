"""The paper's experiments, as lists of independent runs.

A run draws its randomness from the seed and its own settings alone. So its result does not depend on
which worker takes it or on what else is run, and its graphs can be rebuilt later.
"""

import statistics
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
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
from sidviz.simulate.published import published

Row = dict[str, Any]

DENSITIES = ("dense", "sparse")
PAPER_SETTINGS = ((5, "dense"), (20, "sparse"))
SCALING_NODES = (5, 10, 20, 50, 100, 200, 500)
DEFAULT_RUNS = {"sid-vs-shd": 500, "methods": 20, "scaling": 10}
MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class _RandomPair:
    seed: int
    nodes: int
    density: str
    run: int

    def _rng(self, purpose: int) -> np.random.Generator:
        return np.random.default_rng(
            [self.seed, self.nodes, DENSITIES.index(self.density), self.run, purpose]
        )

    def graphs(self) -> tuple[Graph, Graph]:
        probability = DENSE if self.density == "dense" else sparse(self.nodes)
        true, estimate = (random_dag(variables(self.nodes), probability, self._rng(k)) for k in (0, 1))
        return true, estimate


class DistanceRun(_RandomPair):
    """SID beside SHD, the number of wrong linear effects, and SID under minimal adjustment."""

    def result(self) -> Row:
        true, estimate = self.graphs()
        result = score(true, estimate)
        errors = LinearModel(true, self._rng(2)).errors(result.adjustments())
        return asdict(self) | {
            "sid": result.sid_lower,
            "shd": result.shd,
            "wrong_effects": int((np.abs(errors) > TOLERANCE).sum()),
            "sid_minimal": score(true, estimate, adjustment="minimal").sid_lower,
        }


class ScalingRun(_RandomPair):
    def result(self) -> Row:
        true, estimate = self.graphs()
        start = time.perf_counter()
        sid = Truth(true, true).total(Queries.parents_in(estimate))
        return asdict(self) | {"sid": sid, "seconds": time.perf_counter() - start}


@dataclass(frozen=True)
class MethodRun:
    """One method on data from a sparse random DAG. All methods of a run see the same data."""

    seed: int
    nodes: int
    samples: int
    run: int
    method: str
    alpha: float

    def graphs(self) -> tuple[Graph, Graph]:
        rng = np.random.default_rng([self.seed, self.nodes, self.samples, self.run])
        true = random_dag(variables(self.nodes), sparse(self.nodes), rng)
        data = LinearModel(true, rng).sample(self.samples, rng)
        return true, estimators.estimate(self.method, data, true.nodes, rng, self.alpha)

    def result(self) -> Row:
        result = score(*self.graphs())
        scores = {
            "sid_lower": result.sid_lower,
            "sid_upper": result.sid_upper,
            "shd": result.shd,
            "exact": result.exact,
        }
        return asdict(self) | scores | {"kind": str(result.estimate_structure.kind)}


Run = DistanceRun | ScalingRun | MethodRun


def sid_vs_shd(runs: int, seed: int, settings: Sequence[tuple[int, str]] = PAPER_SETTINGS) -> list[Run]:
    _check(runs * len(settings), seed, [nodes for nodes, _ in settings], 200)
    return [DistanceRun(seed, nodes, density, run) for run in range(runs) for nodes, density in settings]


def scaling(runs: int, seed: int, nodes: Sequence[int] = SCALING_NODES) -> list[Run]:
    _check(runs * len(nodes), seed, nodes, 5000)
    return [ScalingRun(seed, size, kind, run) for run in range(runs) for size in nodes for kind in DENSITIES]


def methods(
    runs: int,
    seed: int,
    names: Sequence[str],
    nodes: Sequence[int],
    samples: Sequence[int],
    alpha: float = estimators.ALPHA,
) -> list[Run]:
    _check(runs * len(names) * len(nodes) * len(samples), seed, nodes, 200)
    estimators.check_methods(names, max(nodes), min(samples))
    if not 0 < alpha < 1:
        raise GraphError("The significance level must lie between 0 and 1.")
    if not 1 <= min(samples) <= max(samples) <= 1_000_000:
        raise GraphError("The sample size must lie between 1 and 1,000,000.")
    return [
        MethodRun(seed, size, count, run, name, alpha)
        for run in range(runs)
        for count in samples
        for size in nodes
        for name in names
    ]


def _check(total: int, seed: int, nodes: Sequence[int], limit: int) -> None:
    if not 1 <= total <= MAX_RUNS:
        raise GraphError(f"Choose settings that give between 1 and {MAX_RUNS:,} runs.")
    if seed < 0:
        raise GraphError("The seed cannot be negative.")
    if min(nodes) < 2:
        raise GraphError("An experiment needs at least 2 nodes.")
    check_size(max(nodes), limit)


def grouped(rows: Iterable[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[column] for column in columns)].append(row)
    return groups


def summarise(name: str, rows: Sequence[Row]) -> list[Row]:
    """One line per setting, for people to read."""
    if name == "methods":
        return [_method_line(group) for group in grouped(rows, "samples", "nodes", "method").values()]
    lines = []
    for (nodes, density), group in grouped(rows, "nodes", "density").items():
        line: Row = {"nodes": nodes, "density": density, "pairs": len(group), "SID": _spread(group, "sid")}
        if name == "scaling":
            line["median ms"] = round(1000 * statistics.median(row["seconds"] for row in group), 2)
        else:
            line["SHD"] = _spread(group, "shd")
            for label, column in (("= wrong effects", "wrong_effects"), ("= minimal SID", "sid_minimal")):
                same = sum(row["sid"] == row[column] for row in group)
                line[f"SID {label}"] = f"{same:,} ({same / len(group):.1%})"
        lines.append(line)
    return lines


def _method_line(group: list[Row]) -> Row:
    samples, nodes, method = (group[0][key] for key in ("samples", "nodes", "method"))
    line: Row = {"n": samples, "p": nodes, "method": method, "runs": len(group)}
    paper = published(samples, nodes, method)
    for label, column in (("lower", "sid_lower"), ("upper", "sid_upper"), ("SHD", "shd")):
        line[label if label == "SHD" else f"SID {label}"] = _spread(group, column)
        line[f"paper {label}"] = "{:.1f} ± {:.1f}".format(*paper[column]) if paper else "–"
    return line | {"not exact": sum(not row["exact"] for row in group)}


def _spread(rows: Sequence[Row], column: str) -> str:
    values = [row[column] for row in rows]
    deviation = f" ± {statistics.stdev(values):.1f}" if len(values) > 1 else ""
    return f"{statistics.fmean(values):.1f}{deviation}"
