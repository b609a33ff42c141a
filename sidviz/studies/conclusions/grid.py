"""A summary laid out as a table for people: a row for each group, or with the methods across."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from sidviz.graph import GraphError
from sidviz.graph.phrases import counted, shown
from sidviz.studies.conclusions.summary import Group, digits_of, is_gain, summarise, titles_of, usual_scores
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
    """A row for each group, and a column for each score.

    ``runs`` are those that were scored, and a mean of fewer says so.
    """
    scores = scores or usual_scores(results)
    groups, titles = summarise(results, by, scores), titles_of(results, scores)
    counts = {"not exact": "inexact", "cyclic": "cyclic", "failed": "failed"}
    counts = {title: name for title, name in counts.items() if any(getattr(group, name) for group in groups)}
    lines = []
    for group in groups:
        scored = group.runs - group.failed
        cells: dict[str, object] = {"runs": scored}
        for score, spread in group.spreads.items():
            text = spread.text(digits_of(score))
            cells[titles[score]] = f"{text} (of {spread.runs})" if 0 < spread.runs < scored else text
        cells |= {title: getattr(group, name) for title, name in counts.items()}
        labels = {f"{name} " if name in cells else name: value for name, value in zip(by, group.key)}
        lines.append(labels | cells)
    return SummaryGrid(list(lines[0]), [list(map(_cell, line.values())) for line in lines], len(by))


def across(results: ScoredRuns, by: Sequence[str], scores: Sequence[str] | None, label: str) -> SummaryGrid:
    """A column for each value of ``label``, and a row for each score and group, with its best marked."""
    down, scores = [name for name in by if name != label], scores or usual_scores(results)
    groups = {group.key: group for group in summarise(results, [*down, label], scores)}
    values = list(results.rows_by(label))
    if len(values) > 200:
        raise GraphError(f"{shown(label)} has {len(values):,} values, too many for the columns of a table.")
    counts = Counter(mean.runs for group in groups.values() for mean in group.spreads.values() if mean.runs)
    usual = max(counts, key=lambda runs: (counts[runs], runs), default=0)
    rows = []
    for score, title in titles_of(results, scores).items():
        for key in dict.fromkeys(key[:-1] for key in groups):
            cells = [_mean(groups.get((*key, value)), score, usual) for value in values]
            rows.append([Cell(title), *map(_cell, key), *_with_best(cells, score)])
    caption = "A single run" if usual == 1 else f"Mean ± standard deviation of {counted(usual, 'run')}"
    if len(counts) > 1:
        caption += ", or of as many as in brackets" if usual > 1 else ", or the mean of several"
    caption += ". The best of each row is in bold."
    if any(_INEXACT in cell.text for row in rows for cell in row[len(down) + 1 :]):
        caption += f" {_INEXACT} Some of these runs are cyclic, or their SID is not exact."
    header = ["score", *down, *(_cell(value).text for value in values)]
    return SummaryGrid(header, rows, len(down) + 1, caption)


def usual(results: ScoredRuns, by: Sequence[str], scores: Sequence[str] | None = None) -> SummaryGrid:
    """The table that is shown unasked: with the methods across, if the groups have a few."""
    label = results.method_label
    if label and label in by and len(results.by_method) <= 24:
        return across(results, by, scores, label)
    return flat(results, by, scores)


def _mean(group: Group | None, score: str, usual_runs: int) -> Cell:
    if group is None or not (spread := group.spreads[score]).runs:
        return Cell("–")
    is_inexact = group.inexact > 0 and score.startswith(("sid_l", "sid_u"))
    text = spread.text(digits_of(score)) + _INEXACT * is_inexact
    return Cell(text if spread.runs == usual_runs else f"{text} ({spread.runs:,})", spread.mean)


def _with_best(cells: list[Cell], score: str) -> list[Cell]:
    """The cells of a row, with the best ones marked.

    Nothing is best where there is only one, or where the score says nothing of the method.
    """
    means = [cell.number for cell in cells if not math.isnan(cell.number)]
    if len(means) < 2 or score in ("node_count", "sid_random"):
        return cells
    best = (max if is_gain(score) else min)(means)
    return [cell._replace(is_best=math.isclose(cell.number, best, abs_tol=1e-9)) for cell in cells]


def _cell(value: object) -> Cell:
    """The cell for a label, a count or a mean in words. It sorts by the number that it starts with."""
    text = "–" if value is None else str(value)
    kind, number, _ = sort_key(text.partition(" ± ")[0].partition(" (")[0])
    return Cell(text, number if kind == 0 else math.nan)
