"""The public functions that score many runs, and their result."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from sidviz.comparison import Comparison
from sidviz.formats.common.matrices import is_a
from sidviz.graph import GraphError
from sidviz.graph.core import given_names, known_names
from sidviz.graph.matching.nodes import Match
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted, listing, shown
from sidviz.metrics.result import checked_progress
from sidviz.studies import recurring, summary
from sidviz.studies.inputs import load
from sidviz.studies.results import COUNTS, Results, check_labels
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
        """That of a row of ``table``. It is scored again, so files are read again."""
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
        remarks = list_html(summary.remark_lines(results))
        title = escape(repr(self)[1:-1])
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{title}</p>{spaced(table)}{remarks}</div>'


def compare_many(
    true: Any,
    estimates: Any,
    *,
    weights: Any = None,
    bounds: str = "auto",
    adjustment: str = "parents",
    match: Match = "name",
    hidden: Iterable[str] = (),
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
    options = Options(bounds, adjustment, match, hidden, estimate_kind, aid, baseline)
    truth, progress = load(true)._replace(is_sure=True), checked_progress(progress)
    known_names(options.hidden, truth.graph.index)
    estimates = _as_collection(estimates)
    weights = _checked_weights(weights, estimates)
    if isinstance(estimates, np.ndarray):
        results = score_stack(truth, estimates, options, progress)
    else:
        runs = [Run(truth, _kept(estimate), {"estimate": label}) for label, estimate in estimates.items()]
        results = Scoring(runs, options).run(progress)
    return Study(replace(results, weights=weights))


def compare_runs(
    runs: Any,
    *,
    jobs: int = 1,
    bounds: str = "auto",
    adjustment: str = "parents",
    match: Match = "name",
    hidden: Iterable[str] = (),
    estimate_kind: str | None = None,
    aid: Iterable[str] = (),
    baseline: int = 0,
    progress: Progress | None = None,
) -> Study:
    """Score runs that may each have a truth of their own.

    ``runs`` are mappings, or the rows of a DataFrame. Each has a graph or a path under ``"true"`` and under
    ``"estimate"``, and any labels. ``jobs`` is the number of processes, or -1 for one on each core. The other
    options are those of :func:`compare_many`.
    """
    options = Options(bounds, adjustment, match, hidden, estimate_kind, aid, baseline)
    if not isinstance(jobs, int | np.integer) or not (jobs > 0 or jobs == -1):
        raise GraphError("jobs is a number of processes, or -1 for one on each core.")
    if is_a(runs, "pandas", "DataFrame"):
        runs = runs.to_dict("records")
    if isinstance(runs, str | Mapping) or not np.iterable(runs):
        raise GraphError(
            'runs is a list of mappings such as {"true": ..., "estimate": ..., "seed": 1}, or a DataFrame.'
        )
    truths: dict[object, Any] = {}
    listed = [_run(number, each, truths) for number, each in enumerate(runs)]
    if not listed:
        raise GraphError("There are no runs.")
    return Study(Scoring(listed, options).run(checked_progress(progress), int(jobs)))


def _run(number: int, given: Any, truths: dict[object, Any]) -> Run:
    """Equal matrices become one truth, so that their estimates are scored together."""
    if not isinstance(given, Mapping) or not given.keys() >= {"true", "estimate"}:
        raise GraphError(f"Run {number} is no mapping with the keys “true” and “estimate”.")
    labels = {str(name): value for name, value in given.items() if name not in ("true", "estimate")}
    check_labels(labels)
    if odd := [shown(name) for name, value in labels.items() if not isinstance(value, Hashable)]:
        raise GraphError(f"The label {listing(odd)} is no single value, such as a word or a number.")
    true = given["true"]
    if type(true) is np.ndarray:
        true = truths.setdefault((true.shape, true.dtype.str, true.tobytes()), true.copy())
    return Run(true, _kept(given["estimate"]), labels)


def _as_collection(estimates: Any) -> Any:
    """A stack of numbers, or a dict from labels."""
    if is_a(estimates, "torch", "Tensor") and estimates.ndim == 3:
        estimates = estimates.detach().cpu().double().numpy()
    elif is_a(estimates, "pandas", "Series"):
        estimates = dict(estimates.items())
    elif hasattr(estimates, "__array__") and not is_a(estimates, "pandas", "DataFrame"):
        estimates = np.asarray(estimates)
    is_numbers = isinstance(estimates, np.ndarray) and estimates.dtype.kind in "biuf"
    is_one = (
        isinstance(estimates, str | os.PathLike)
        or is_a(estimates, "pandas", "DataFrame")
        or is_a(estimates, "networkx", "Graph")
    )
    if is_one or (is_numbers and estimates.ndim != 3) or not np.iterable(estimates):
        raise GraphError(
            "estimates is a 3-D array, a list of graphs or a mapping from labels. For one, use compare()."
        )
    if not is_numbers:
        estimates = dict(estimates if isinstance(estimates, Mapping) else enumerate(estimates))
    if not len(estimates):
        raise GraphError("There are no estimates.")
    return estimates


def _checked_weights(weights: Any, estimates: Any) -> Any:
    if weights is None:
        return None
    try:
        if isinstance(weights, Mapping):
            weights = [
                weights[label]
                for label in (estimates if isinstance(estimates, dict) else range(len(estimates)))
            ]
        array = np.array(weights, dtype=np.float64)
    except (TypeError, ValueError, KeyError):
        array = np.empty(0)
    if array.shape != (len(estimates),) or not (
        np.isfinite(array).all() and array.min() >= 0 and array.any()
    ):
        raise GraphError(f"weights needs {counted(len(estimates), 'number')}: none negative, and not all 0.")
    return array


def _kept(estimate: Any) -> Any:
    """A study reads its estimates again later, and a training loop may reuse its array."""
    return estimate.copy() if type(estimate) is np.ndarray else estimate
