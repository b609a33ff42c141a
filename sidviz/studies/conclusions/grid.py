"""A summary laid out as a table for people: a row for each group, or with the methods across."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from sidviz.graph import GraphError
from sidviz.graph.phrases import counted, shown
from sidviz.studies.conclusions.summary import (
    Group,
    digits_of,
    is_gain,
    lines,
    summarise,
    titles_of,
    usual_scores,
)
from sidviz.studies.results import ScoredRuns, sort_key

_INEXACT = "†"


class Cell(NamedTuple):
    text: str
    number: float = math.nan
    """What it is sorted by, if it is no text."""
    is_best: bool = False


class SummaryGrid(NamedTuple):
    header: list[str]
    rows: list[list[Cell]]
    labels: int
    """How many of the first columns say which row it is."""
    caption: str = ""


def flat(results: ScoredRuns, by: Sequence[str], scores: Sequence[str] | None = None) -> SummaryGrid:
    """A row for each group, and a column for each score."""
    found = lines(results, by, scores)
    return SummaryGrid(list(found[0]), [[_cell(value) for value in line.values()] for line in found], len(by))


def across(results: ScoredRuns, by: Sequence[str], scores: Sequence[str] | None, label: str) -> SummaryGrid:
    """A column for each value of ``label``, and a row for each score and group, with its best marked."""
    down, scores = [name for name in by if name != label], scores or usual_scores(results)
    groups = {group.key: group for group in summarise(results, [*down, label], scores)}
    values = [value for (value,) in results.groups([label])]
    if len(values) > 200:
        raise GraphError(f"{shown(label)} has {len(values):,} values, too many for the columns of a table.")
    counts = Counter(
        spread.runs for group in groups.values() for spread in group.spreads.values() if spread.runs
    )
    usual = max(counts, key=lambda runs: (counts[runs], runs), default=0)
    rows = []
    for score, title in titles_of(results, scores).items():
        for key in dict.fromkeys(key[:-1] for key in groups):
            cells = [_mean(groups.get((*key, value)), score, usual) for value in values]
            names = [Cell(title), *(_cell("–" if each is None else each) for each in key)]
            rows.append([*names, *_with_best(cells, score)])
    caption = "A single run" if usual == 1 else f"Mean ± standard deviation of {counted(usual, 'run')}"
    caption += (", or of as many as in brackets" if usual > 1 else ", or the mean of several") * (
        len(counts) > 1
    )
    caption += ". The best of each row is in bold."
    if any(_INEXACT in cell.text for row in rows for cell in row[len(down) + 1 :]):
        caption += f" {_INEXACT} Some of these runs are cyclic, or their SID is not exact."
    header = ["score", *down, *("–" if value is None else str(value) for value in values)]
    return SummaryGrid(header, rows, len(down) + 1, caption)


def usual(results: ScoredRuns, by: Sequence[str], scores: Sequence[str] | None = None) -> SummaryGrid:
    """The table that is shown unasked: with the methods across, if the groups have a few."""
    label = results.method_label
    return (
        across(results, by, scores, label)
        if label and label in by and len(results.by_method) <= 24
        else flat(results, by, scores)
    )


def _mean(group: Group | None, score: str, usual_runs: int) -> Cell:
    if group is None or not (spread := group.spreads[score]).runs:
        return Cell("–")
    text = spread.text(digits_of(score)) + _INEXACT * bool(
        group.inexact and score.startswith(("sid_l", "sid_u"))
    )
    return Cell(text if spread.runs == usual_runs else f"{text} ({spread.runs:,})", spread.mean)


def _with_best(cells: list[Cell], score: str) -> list[Cell]:
    """Marks the best cells of a row.

    Nothing is best where there is only one, or where the score says nothing of the method.
    """
    means = [cell.number for cell in cells if not math.isnan(cell.number)]
    if len(means) < 2 or score in ("node_count", "sid_random"):
        return cells
    best = (max if is_gain(score) else min)(means)
    return [cell._replace(is_best=math.isclose(cell.number, best, abs_tol=1e-9)) for cell in cells]


def _cell(value: Any) -> Cell:
    kind, number, _ = sort_key(str(value).partition(" ± ")[0].partition(" (")[0])
    return Cell(str(value), number if kind == 0 else math.nan)
