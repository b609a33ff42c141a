"""The public functions that score many runs, and their result."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from sidviz.comparison import Comparison
from sidviz.graph import GraphError, GraphWarning
from sidviz.graph.core import given_names, known_names
from sidviz.graph.matching.nodes import Match
from sidviz.graph.notes import Note
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted, shown
from sidviz.metrics.result import checked_progress
from sidviz.studies import given, recurring, summary
from sidviz.studies.inputs import kept
from sidviz.studies.remarks import remarks
from sidviz.studies.results import COUNTS, Results
from sidviz.studies.runs import Options, Run
from sidviz.studies.scoring import Scoring, score_stack

if TYPE_CHECKING:
    import pandas as pd


class Study:
    """What :func:`compare_many` and :func:`compare_runs` return. In a notebook it displays its summary."""

    def __init__(self, results: Results) -> None:
        self._results = results

    @cached_property
    def table(self) -> "pd.DataFrame":
        """One row per run, in the order given: its labels, scores, ``notes`` and ``error``."""
        import pandas as pd

        columns: dict[str, Any] = self._results.tidy()
        for key, column in columns.items():
            if key in (*COUNTS, "exact") and column.dtype.kind == "f":
                whole, gapped = (bool, "boolean") if key == "exact" else (np.int64, "Int64")
                columns[key] = (
                    pd.array(column, dtype=gapped) if np.isnan(column).any() else column.astype(whole)
                )
            elif key in self._results.labels and column.dtype == object:
                columns[key] = column.tolist()  # So that pandas sees numbers as such.
        return pd.DataFrame(columns)

    def summary(self, by: str | Sequence[str] = ()) -> "pd.DataFrame":
        """A row per group, with the ``mean``, ``sd`` and ``runs`` of each score.

        The last two columns count the runs whose bounds are not exact, and those that failed.
        """
        import pandas as pd

        by = given_names(by)
        groups = summary.summarise(self._results, by)
        columns = [(score, part) for score in self._results.scores for part in summary.Spread._fields]
        rows = [
            [*(part for spread in each.spreads.values() for part in spread), each.inexact, each.failed]
            for each in groups
        ]
        keys = [each.key for each in groups]
        index = (
            pd.Index([key[0] for key in keys], name=by[0], tupleize_cols=False)
            if len(by) == 1
            else pd.Index(["all"])
        )
        return pd.DataFrame(
            rows,
            index=pd.MultiIndex.from_tuples(keys, names=by) if len(by) > 1 else index,
            columns=pd.MultiIndex.from_tuples([*columns, ("not_exact", "runs"), ("error", "runs")]),
        )

    def to_latex(self, by: str | Sequence[str] = (), scores: str | Sequence[str] | None = None) -> str:
        """The summary as a ``tabular`` that needs no package."""
        return summary.latex_table(self._results, given_names(by), given_names(scores))

    def comparison(self, row: int) -> Comparison:
        """That of a row of ``table``. It is scored again, and a file that has changed is refused."""
        results = self._results
        if not isinstance(row, int | np.integer) or not -len(results) <= row < len(results):
            raise GraphError(f"row is a number from 0 to {len(results) - 1:,}, not {shown(str(row))}.")
        return Comparison.of(results.run(row % len(results)).result(results.options))

    def where(self, /, **labels: Any) -> "Study":
        """The runs with these labels. A list stands for any of its values."""
        return Study(self._results.where(labels))

    def wrong_share(self) -> "pd.DataFrame":
        """For runs with one truth: how often each pair is wrong, at the lower bound. Row = intervention."""
        import pandas as pd

        nodes, shares = recurring.wrong_share(self._results)
        return pd.DataFrame(shares, pd.Index(nodes, name="intervention"), pd.Index(nodes, name="target"))

    def mistakes(self) -> "pd.DataFrame":
        """For runs with one truth: each wrong edge, how often it is made, and what correcting it saves."""
        import pandas as pd

        columns = [
            "from",
            "to",
            "mistake",
            "true",
            "estimate",
            "runs",
            "share",
            "sid_saved",
            "sid_upper_saved",
        ]
        rows = [
            [
                edge.a,
                edge.b,
                edge.kind,
                edge.text(edge.true),
                edge.text(edge.estimate),
                tally.runs,
                tally.share,
                *tally.saved,
            ]
            for edge, tally in recurring.mistakes(self._results).items()
        ]
        return pd.DataFrame(rows, columns=columns)

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        results = self._results
        (whole,) = summary.summarise(results, (), ("sid_lower", "sid_upper", "shd"))
        lower, upper, shd = (spread._replace(sd=np.nan).text() for spread in whole.spreads.values())
        failed = f", {whole.failed:,} failed" if whole.failed else ""
        sid = lower if lower == upper else f"{lower} to {upper}"
        return f"<Study of {counted(len(results), 'run')}{failed}: mean SID {sid}, mean SHD {shd}>"

    def _repr_html_(self) -> str:
        from sidviz.figures.report import list_html, spaced, table_html

        results = self._results
        lines = summary.lines(results, results.usual_grouping())
        table = table_html(list(lines[0]), [list(line.values()) for line in lines])
        said = list_html([remark.text for remark in remarks(results)])
        title = escape(repr(self)[1:-1])
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{title}</p>{spaced(table)}{said}</div>'


def compare_many(
    true: Any,
    estimates: Any,
    *,
    weights: Any = None,
    bounds: str = "auto",
    adjustment: str = "parents",
    match: Match = "name",
    hidden: Iterable[str] = (),
    hide_missing: bool = False,
    estimate_kind: str | None = None,
    aid: Iterable[str] = (),
    baseline: int = 0,
    progress: Progress | None = None,
) -> Study:
    """Score many estimates of one truth. One that fails becomes a row with its error.

    Parameters
    ----------
    estimates
        A 3-D array with one matrix for each, a sequence of graphs, or a mapping from labels to graphs.
    weights
        One for each estimate, such as how often it was drawn or its posterior probability.
    aid
        Any of ``"parents"``, ``"ancestors"`` and ``"optimal"``, each for a further column.
    baseline
        The number of random DAGs behind the column ``sid_random``.

    The other options are those of :func:`compare`.

    Examples
    --------
    >>> compare_many([[0, 1], [0, 0]], {"right": [[0, 1], [0, 0]], "reversed": [[0, 0], [1, 0]]})
    <Study of 2 runs: mean SID 1.0, mean SHD 0.5>
    """
    options = Options(bounds, adjustment, match, hidden, estimate_kind, aid, baseline, hide_missing)
    truth, progress = replace(kept(true).load(), is_sure=True), checked_progress(progress)
    known_names(options.hidden, truth.graph.index)
    has_labels, estimates = given.has_labels(estimates), given.estimates_from(estimates)
    labels = range(len(estimates)) if isinstance(estimates, np.ndarray) else [label for label, _ in estimates]
    weights = given.weights_from(weights, labels, has_labels)
    if isinstance(estimates, np.ndarray):
        results = score_stack(truth, estimates, options, progress)
    else:
        runs = [Run(truth, estimate, {"estimate": label}) for label, estimate in estimates]
        results = Scoring(runs, options, splits_stacks=False).run(progress)
    return _warning(replace(results, weights=weights))


def compare_runs(
    runs: Any,
    *,
    jobs: int = 1,
    bounds: str = "auto",
    adjustment: str = "parents",
    match: Match = "name",
    hidden: Iterable[str] = (),
    hide_missing: bool = False,
    estimate_kind: str | None = None,
    aid: Iterable[str] = (),
    baseline: int = 0,
    progress: Progress | None = None,
) -> Study:
    """Score runs that may each have a truth of their own.

    Parameters
    ----------
    runs
        The path of a folder, a zip or a table of runs. Or mappings, or the rows of a DataFrame: each has a
        graph or a path under ``"true"`` and under ``"estimate"``, and any labels. A key such as
        ``"estimate_direction"`` or ``"true_threshold"``, a side and a choice of :func:`read_graph`, says how
        that run is read.
    jobs
        The number of processes, or -1 for one on each core.

    The other options are those of :func:`compare_many`.
    """
    options = Options(bounds, adjustment, match, hidden, estimate_kind, aid, baseline, hide_missing)
    if not isinstance(jobs, int | np.integer) or not (jobs > 0 or jobs == -1):
        raise GraphError("jobs is a number of processes, or -1 for one on each core.")
    progress, notes = checked_progress(progress), tuple[Note, ...]()
    if isinstance(runs, str | os.PathLike):
        from sidviz.studies.finding.listing import at_path

        found = at_path(os.fsdecode(runs))
        listed, notes = found.runs(), (*found.how_found, *found.notes)
    else:
        listed = given.runs_from(runs)
    return _warning(replace(Scoring(listed, options).run(progress, int(jobs)), notes=notes))


def _warning(results: Results) -> Study:
    """Issue one warning for each kind of doubt, at the caller's line."""
    kinds: dict[str, list[str]] = {}
    for remark in remarks(results, only_doubts=True):
        keywords = [
            f"{name if name in ('match', 'hide_missing') else f'{remark.side}_{name}'}={value!r}"
            for remedy in remark.remedies
            for name, value in remedy.items()
        ]
        kinds.setdefault(remark.kind, []).append(
            remark.text + f" Try {' or '.join(keywords)}." * bool(keywords)
        )
    for texts in kinds.values():
        warnings.warn("\n".join(texts), GraphWarning, stacklevel=3)
    return Study(results)
