"""Means and spreads by group: as numbers, as lines for people, and as a LaTeX table."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.code.latex import FALLBACK, latex
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown
from sidviz.studies.results import COUNTS, Results
from sidviz.studies.runs import Row

TITLES = {
    "node_count": "nodes",
    "sid_lower": "SID lower",
    "sid_upper": "SID upper",
    "shd": "SHD",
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
_FURTHER = ("parent_aid", "ancestor_aid", "oset_aid", "sid_random")


class Spread(NamedTuple):
    mean: float
    sd: float
    runs: int

    @classmethod
    def of(cls, values: NDArray[Any], weights: NDArray[Any] | None = None) -> "Spread":
        """With the sample's deviation. Weights of a whole number type are repeats, others proportions."""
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
        has_spread = freedom > 1e-12 * total
        return cls(
            mean, math.sqrt(weights @ (values - mean) ** 2 / freedom) if has_spread else math.nan, len(values)
        )

    def text(self, digits: int = 1) -> str:
        if not self.runs:
            return "–"
        return f"{self.mean:.{digits}f}" + ("" if math.isnan(self.sd) else f" ± {self.sd:.{digits}f}")


class Group(NamedTuple):
    key: tuple[Any, ...]
    spreads: dict[str, Spread]
    runs: int
    failed: int
    inexact: int


def summarise(results: Results, by: Sequence[str], scores: Sequence[str] | None = None) -> list[Group]:
    if odd := [shown(str(score)) for score in scores or () if score not in results.scores]:
        raise GraphError(f"There is no score {listing(odd)}. There are {listing(results.scores, 20)}.")
    columns, failed, groups = results.columns, results.failed, []
    inexact = (columns["exact"] == 0) & ~np.isnan(columns["sid_lower"])
    for key, rows in results.groups(by).items():
        weights = None if results.weights is None else results.weights[rows]
        spreads = {score: Spread.of(columns[score][rows], weights) for score in scores or results.scores}
        groups.append(Group(key, spreads, len(rows), int(failed[rows].sum()), int(inexact[rows].sum())))
    return groups


def usual_scores(results: Results) -> list[str]:
    """With one column for SID if no run has a range."""
    further = [score for score in _FURTHER if score in results.columns]
    return ["sid_lower", *["sid_upper"] * results.has_ranges, "shd", "adjacency_f1", *further]


def lines(results: Results, by: Sequence[str], scores: Sequence[str] | None = None) -> list[Row]:
    """``runs`` are those that were scored. A mean that rests on fewer says on how many."""
    scores = scores or usual_scores(results)
    groups, titles = (
        summarise(results, by, scores),
        {score: TITLES.get(score, score.replace("_", " ")) for score in scores},
    )
    if "sid_lower" in titles and not results.has_ranges:
        titles["sid_lower"] = "SID"
    has_inexact, has_failed = any(group.inexact for group in groups), any(group.failed for group in groups)
    found = []
    for group in groups:
        scored = group.runs - group.failed
        cells: Row = {"runs": scored}
        for score, spread in group.spreads.items():
            text = spread.text(1 if score in (*COUNTS, "sid_random") else 2)
            cells[titles[score]] = f"{text} (of {spread.runs})" if 0 < spread.runs < scored else text
        cells |= {"not exact": group.inexact} if has_inexact else {}
        cells |= {"failed": group.failed} if has_failed else {}
        labels = {f"{name} " if name in cells else name: value for name, value in zip(by, group.key)}
        found.append({name: "–" if value is None else str(value) for name, value in labels.items()} | cells)
    return found


def sid_text(row: Row) -> str:
    lower, upper = row["sid_lower"], row["sid_upper"]
    sid = str(lower) if lower == upper else f"{lower} to {upper}"
    return "undefined" if lower is None else sid if row["exact"] else f"{sid} (not exact)"


def run_lines(results: Results) -> list[Row]:
    """The scores of each run, for people."""
    found = []
    for row in results.records():
        further = {
            TITLES[key]: "undefined" if row[key] is None else row[key] for key in _FURTHER if key in row
        }
        found.append(
            {"kind": row["kind"], "SID": sid_text(row), "SHD": row["shd"], "DNE": row["dne"], **further}
        )
    return found


def latex_table(results: Results, by: Sequence[str], scores: Sequence[str] | None = None) -> str:
    """It needs no package."""
    found = lines(results, by, scores)
    head, *rows = (_latex_row(row) for row in (found[0], *(line.values() for line in found)))
    columns = "l" * len(by) + "r" * (len(found[0]) - len(by))
    table = "\n".join(
        [rf"\begin{{tabular}}{{{columns}}}", r"\hline", head, r"\hline", *rows, r"\hline", r"\end{tabular}"]
    )
    return f"{FALLBACK}\n{table}\n" if "\\sidviztext" in table else f"{table}\n"


def _latex_row(cells: Iterable[object]) -> str:
    """Braces keep a label that starts with [ or * from being taken for an option of the line break before."""
    row = " & ".join(latex(str(cell)) for cell in cells)
    return rf"{'{}' * row.startswith(('[', '*'))}{row} \\"
