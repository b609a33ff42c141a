"""Means and spreads by group: as numbers, and as lines for people."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown
from sidviz.studies.results import COUNTS, ScoredRuns

TITLES = {
    "node_count": "nodes",
    "sid_lower": "SID lower",
    "sid_upper": "SID upper",
    "shd": "SHD",
    "shd_cpdag": "SHD of CPDAGs",
    "shd_double": "SHD of cells",
    "dne": "DNE",
    "sid_lower_share": "SID share, lower",
    "sid_upper_share": "SID share, upper",
    "adjacency_f1": "adjacency F1",
    "arrowhead_f1": "arrowhead F1",
    "parent_aid": "Parent-AID",
    "ancestor_aid": "Ancestor-AID",
    "oset_aid": "Oset-AID",
    "sid_random": "SID of a guess",
}
_SHDS = ("shd", "shd_cpdag", "shd_double")
_FURTHER = ("parent_aid", "ancestor_aid", "oset_aid", "sid_random")


class Mean(NamedTuple):
    mean: float
    sd: float
    runs: int

    @classmethod
    def of(cls, values: NDArray[Any], weights: NDArray[Any] | None = None) -> "Mean":
        """The mean and the sample's deviation.

        Weights of a whole number type are repeats, others proportions.
        """
        weights = np.ones(len(values), dtype=np.int64) if weights is None else weights
        kept = ~np.isnan(values) & (weights > 0)
        values, weights = values[kept], weights[kept]
        if not len(values):
            return cls(math.nan, math.nan, 0)
        are_repeats = weights.dtype.kind != "f"
        weights = weights / (1.0 if are_repeats else weights.max())  # Their squares might overflow.
        total = weights.sum()
        mean = float(weights @ values / total)
        freedom = total - (1 if are_repeats else weights @ weights / total)
        variance = weights @ (values - mean) ** 2 / freedom if freedom > 1e-12 * total else math.nan
        return cls(mean, math.sqrt(variance), len(values))

    def text(self, digits: int = 1) -> str:
        if not self.runs:
            return "–"
        return f"{self.mean:.{digits}f}" + ("" if math.isnan(self.sd) else f" ± {self.sd:.{digits}f}")


class Group(NamedTuple):
    """The runs that have the labels in ``key``: the mean of each score, and some counts."""

    key: tuple[Any, ...]
    spreads: dict[str, Mean]
    runs: int
    failed: int
    inexact: int
    cyclic: int


def summarise(results: ScoredRuns, by: Sequence[str], scores: Sequence[str] | None = None) -> list[Group]:
    check_scores(results, scores or ())
    columns, failed, cyclic, groups = results.columns, results.failed, results.is_cyclic, []
    inexact = (columns["exact"] == 0) & ~np.isnan(columns["sid_lower"])
    for key, rows in results.groups(by).items():
        weights = None if results.weights is None else results.weights[rows]
        spreads = {score: Mean.of(columns[score][rows], weights) for score in scores or results.scores}
        counts = (int(each[rows].sum()) for each in (failed, inexact, cyclic))
        groups.append(Group(key, spreads, len(rows), *counts))
    return groups


def check_scores(results: ScoredRuns, scores: Sequence[str]) -> None:
    if odd := [shown(str(score)) for score in scores if score not in results.scores]:
        raise GraphError(f"There is no score {listing(odd)}. There are {listing(results.scores, 20)}.")


def is_gain(score: str) -> bool:
    """Whether more is better."""
    return score.endswith(("precision", "recall", "f1"))


def digits_of(score: str) -> int:
    return 1 if score in (*COUNTS, "sid_random") else 2


def usual_scores(results: ScoredRuns) -> list[str]:
    """The scores that a summary shows unasked. SID is one column if no run has a range."""
    shds, further = ([score for score in each if score in results.columns] for each in (_SHDS, _FURTHER))
    return ["sid_lower", *["sid_upper"] * results.has_ranges, *shds, "adjacency_f1", *further]


def titles_of(results: ScoredRuns, scores: Sequence[str]) -> dict[str, str]:
    titles = {score: TITLES.get(score, score.replace("_", " ")) for score in scores}
    return titles | {"sid_lower": "SID"} if "sid_lower" in titles and not results.has_ranges else titles


def which_shd(results: ScoredRuns) -> str:
    """What each column of SHD counts. Empty where all estimates are DAGs and only the plain one is shown."""
    meanings = {
        "shd": "SHD counts the pairs of nodes whose edge differs, and an undirected edge is no arrow.",
        "shd_cpdag": "SHD of CPDAGs compares the two equivalence classes, which is fair to a CPDAG.",
        "shd_double": "SHD of cells counts a reversed edge twice.",
    }
    present = [meaning for score, meaning in meanings.items() if score in results.columns]
    return " ".join(present) if len(present) > 1 or (results.columns["kind"] == "CPDAG").any() else ""


def sid_text(row: Mapping[str, object]) -> str:
    lower, upper = row["sid_lower"], row["sid_upper"]
    sid = str(lower) if lower == upper else f"{lower} to {upper}"
    return "undefined" if lower is None else sid if row["exact"] else f"{sid} (not exact)"


def run_lines(results: ScoredRuns) -> list[dict[str, object]]:
    """The scores of each run, for people."""
    lines = []
    for row in results.records():
        line = {"kind": row["kind"], "SID": sid_text(row), "SHD": row["shd"], "DNE": row["dne"]}
        further = {TITLES[key]: row[key] for key in _FURTHER if key in row}
        lines.append(line | {title: "undefined" if each is None else each for title, each in further.items()})
    return lines
