"""The public functions that score many runs, and their result."""

import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain, product
from typing import TYPE_CHECKING, Any

import numpy as np

from sidviz.comparison import Comparison
from sidviz.formats.saving import save_as
from sidviz.graph import GraphError, GraphWarning
from sidviz.graph.core import given_names, known_names
from sidviz.graph.matching.nodes import Match
from sidviz.graph.notes import doubts_among
from sidviz.graph.pacing import Progress
from sidviz.graph.phrases import counted, listing, shown
from sidviz.metrics.result import checked_progress
from sidviz.studies import given
from sidviz.studies.conclusions import grid, latex, recurring, summary
from sidviz.studies.conclusions.grouping import pooling, usual_grouping
from sidviz.studies.conclusions.remarks import remarks
from sidviz.studies.conclusions.wins import Duel, duels
from sidviz.studies.inputs import as_input
from sidviz.studies.results import COUNTS, ScoredRuns
from sidviz.studies.runs import Options, Run
from sidviz.studies.scoring import Scoring, score_stack

if TYPE_CHECKING:
    import pandas as pd


class Study:
    """The scores of many runs. :func:`compare_many` and :func:`compare_runs` make it.

    In a notebook it displays its chart.

    Attributes
    ----------
    table : pandas.DataFrame
        One row per run, in the order given: its labels, scores, ``notes`` and ``error``.

    Examples
    --------
    >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
    >>> study = compare_many(true, {"right": true, "empty": empty})
    >>> len(study), study.table["sid_lower"].tolist()
    (2, [0, 1])
    """

    def __init__(self, results: ScoredRuns) -> None:
        self._results = results

    @cached_property
    def table(self) -> "pd.DataFrame":
        """One row per run, in the order given: its labels, scores, ``notes`` and ``error``."""
        import pandas as pd

        columns: dict[str, Any] = self._results.tidy()
        for key, column in columns.items():
            if key in (*COUNTS, "exact") and column.dtype.kind == "f":
                whole, gapped = (bool, "boolean") if key == "exact" else (np.int64, "Int64")
                has_gaps = np.isnan(column).any()
                columns[key] = pd.array(column, dtype=gapped) if has_gaps else column.astype(whole)
            elif key in self._results.labels and column.dtype == object:
                columns[key] = column.tolist()  # So that pandas sees numbers as such.
        return pd.DataFrame(columns)

    def summary(self, by: str | Sequence[str] = ()) -> "pd.DataFrame":
        """Give the mean, standard deviation and number of runs of each score.

        Parameters
        ----------
        by
            The labels that make a group. A ``GraphWarning`` says if the groups pool settings unevenly.

        Returns
        -------
        pandas.DataFrame
            A row per group. The last three columns count the runs whose bounds are not exact, those that
            failed, and those whose estimate is cyclic.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> study = compare_many(true, {"right": true, "empty": empty})
        >>> study.summary()["shd", "mean"].tolist()
        [0.5]
        """
        import pandas as pd

        by = self._checked_grouping(by)
        groups = summary.summarise(self._results, by)
        rows = [[*chain(*each.spreads.values()), each.inexact, each.failed, each.cyclic] for each in groups]
        columns = list(product(self._results.scores, summary.Mean._fields))
        columns += product(("not_exact", "error", "cyclic"), ["runs"])
        if len(by) > 1:
            index = pd.MultiIndex.from_tuples([each.key for each in groups], names=by)
        elif by:
            index = pd.Index([each.key[0] for each in groups], name=by[0], tupleize_cols=False)
        else:
            index = pd.Index(["all"])
        return pd.DataFrame(rows, index, pd.MultiIndex.from_tuples(columns))

    def wins(
        self, by: str = "method", score: str = "sid_lower", within: str | Sequence[str] | None = None
    ) -> "pd.DataFrame":
        """Count, on the cases that two methods share, how often each is better.

        Parameters
        ----------
        by
            The label whose values are compared.
        score
            A column of ``table``. Lower is better, except for precision, recall and F1. Where SID is a range,
            look at ``"sid_upper"`` too.
        within
            The labels that make a case. By default all others. Several runs in one case count by their mean.

        Returns
        -------
        pandas.DataFrame
            A row for each ordered pair, with the columns ``by``, ``against``, ``cases``, ``better``,
            ``equal`` and ``worse``.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> compare_many(true, {"right": true, "empty": empty}).wins("estimate")
          estimate against  cases  better  equal  worse
        0    empty   right      1       0      0      1
        1    right   empty      1       1      0      0
        """
        import pandas as pd

        results = self._results
        cases = [name for name in results.labels if name != by] if within is None else given_names(within)
        found = duels(results, str(by), [str(score)], cases)
        rows = [[one, other, *duel] for one, own in found.items() for other, duel in own.items()]
        return pd.DataFrame(rows, columns=[by, "against", *Duel._fields])

    def to_latex(
        self,
        by: str | Sequence[str] = (),
        scores: str | Sequence[str] | None = None,
        across: str | None = None,
    ) -> str:
        """Write the summary as a LaTeX table that needs no package and fits an article's page.

        Parameters
        ----------
        by
            The labels that make a group. A ``GraphWarning`` says if the groups pool settings unevenly.
        scores
            Columns of ``table``. By default SID, SHD, adjacency F1 and any that were asked for.
        across
            A label, such as ``"method"``, whose values each get a column. The best of a row is in bold.

        Returns
        -------
        str
            One or more ``tabular`` environments.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> study = compare_many(true, {"right": true, "empty": empty})
        >>> "textbf" in study.to_latex(across="estimate")
        True
        """
        results, scores = self._results, given_names(scores)
        if across is None:
            return latex.table(grid.flat(results, self._checked_grouping(by), scores))
        by = self._checked_grouping([*(name for name in given_names(by) if name != across), across])
        return latex.table(grid.across(results, by, scores, across))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the study as a zip of its graphs and a table of runs, which :func:`compare_runs` opens.

        Parameters
        ----------
        path
            The file to write.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> study = compare_many(true, {"right": true, "empty": empty})
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     study.save(f"{folder}/study.zip")
        ...     len(compare_runs(f"{folder}/study.zip"))
        2
        """
        from sidviz.studies.finding.saving import as_zip

        save_as(path, "save", lambda: as_zip(self._results))

    def save_figure(self, path: str | os.PathLike[str]) -> None:
        """Write the chart of SID as SVG: a panel for each network, with a line or a box for each method.

        Parameters
        ----------
        path
            The file to write.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> study = compare_many(true, {"right": true, "empty": empty})
        >>> from tempfile import TemporaryDirectory
        >>> with TemporaryDirectory() as folder:
        ...     study.save_figure(f"{folder}/chart.svg")
        """
        from sidviz.figures.paper import check_name
        from sidviz.figures.study.chart import Chart

        check_name(str(path))
        save_as(path, "save_figure", lambda: Chart(self._results, usual_grouping(self._results)).document())

    def comparison(self, row: int) -> Comparison:
        """Score one run again, to see why it is wrong.

        Parameters
        ----------
        row
            Its position in ``table``.

        Returns
        -------
        Comparison
            As :func:`compare` gives it.

        Raises
        ------
        GraphError
            If a file of the run has changed since it was scored.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> study = compare_many(true, {"right": true, "empty": empty})
        >>> study.comparison(1)
        <Comparison of 2 nodes: SID 1, SHD 1, DNE 1>
        """
        results = self._results
        if not isinstance(row, int | np.integer) or not -len(results) <= row < len(results):
            raise GraphError(f"row is a number from 0 to {len(results) - 1:,}, not {shown(str(row))}.")
        return Comparison.of(results.run(row % len(results)).result(results.options))

    def where(self, /, **labels: Any) -> "Study":
        """Select the runs with certain labels.

        Parameters
        ----------
        labels
            A value for each label, or a list or an array of values of which any will do.

        Returns
        -------
        Study
            Those runs.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> study = compare_many(true, {"right": true, "empty": empty})
        >>> len(study.where(estimate="empty"))
        1
        """
        return Study(self._results.where(labels))

    def wrong_share(self) -> "pd.DataFrame":
        """Say how often each pair is wrong, at the lower bound, for runs with one truth.

        Returns
        -------
        pandas.DataFrame
            Shares from 0 to 1. The row is the intervention, and the column the target.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> study = compare_many(true, {"right": true, "empty": empty})
        >>> study.wrong_share().to_numpy().tolist()
        [[0.0, 0.0], [0.5, 0.0]]
        """
        import pandas as pd

        nodes, shares = recurring.wrong_share(self._results)
        return pd.DataFrame(shares, pd.Index(nodes, name="intervention"), pd.Index(nodes, name="target"))

    def mistakes(self) -> "pd.DataFrame":
        """List the wrong edges of runs with one truth.

        Returns
        -------
        pandas.DataFrame
            A row for each edge and kind of mistake, with how often it is made and what correcting it saves.

        Examples
        --------
        >>> true, empty = [[0, 1], [0, 0]], [[0, 0], [0, 0]]
        >>> study = compare_many(true, {"right": true, "empty": empty})
        >>> study.mistakes()[["from", "to", "mistake", "share"]].to_numpy().tolist()
        [['0', '1', 'missing', 0.5]]
        """
        import pandas as pd

        rows = []
        for edge, tally in recurring.mistakes(self._results).items():
            described = edge.a, edge.b, edge.kind, edge.text(edge.true), edge.text(edge.estimate)
            rows.append([*described, tally.runs, tally.share, *tally.saved])
        of_edge = "from", "to", "mistake", "true", "estimate"
        return pd.DataFrame(rows, columns=[*of_edge, "runs", "share", "sid_saved", "sid_upper_saved"])

    def __len__(self) -> int:
        return len(self._results)

    def __repr__(self) -> str:
        results = self._results
        (whole,) = summary.summarise(results, (), ("sid_lower", "sid_upper", "shd"))
        lower, upper, shd = (spread._replace(sd=np.nan).text() for spread in whole.spreads.values())
        counts = {"failed": whole.failed, "cyclic": whole.cyclic}
        odd = "".join(f", {count:,} {what}" for what, count in counts.items() if count)
        several = {"method": len(results.by_method), "truth": len(set(results.columns["truth"]) - {None})}
        pooled = [counted(count, noun) for noun, count in several.items() if count > 1]
        over = f", pooled over {listing(pooled)}" * (bool(pooled) and "estimate" not in results.labels)
        of_sid, of_shd = (
            f" (of {counted(runs, 'run')})" * (0 < runs < len(results))
            for runs in (whole.spreads["sid_lower"].runs, whole.spreads["shd"].runs)
        )
        sid = lower if lower == upper else f"{lower} to {upper}"
        means = f"mean SID {sid}{of_sid}, mean SHD {shd}{of_shd}"
        return f"<Study of {counted(len(results), 'run')}{odd}: {means}{over}>"

    def _repr_html_(self) -> str:
        from sidviz.figures.study.pages import notebook_html

        return notebook_html(self._results, usual_grouping(self._results), repr(self)[1:-1])

    def _checked_grouping(self, by: str | Sequence[str]) -> list[str]:
        """The labels as a list, with a warning if they make groups that cannot be compared."""
        names = given_names(by)
        if names and (doubts := doubts_among(pooling(self._results, names))):
            warnings.warn("\n".join(doubts), GraphWarning, stacklevel=3)
        return names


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
    shd: Iterable[str] = (),
    baseline: int = 0,
    progress: Progress | None = None,
) -> Study:
    """Score many estimates of one truth.

    Parameters
    ----------
    true
        A Graph, or anything that :func:`as_graph` takes. In a matrix, ``m[i, j] != 0`` is ``i -> j``, and
        both cells set is ``i -- j``.
    estimates
        A 3-D array with one matrix for each, a sequence of graphs, or a mapping from labels to graphs.
    weights
        One for each estimate, such as how often it was drawn or its posterior probability.
    aid
        Any of ``"parents"``, ``"ancestors"`` and ``"optimal"``, each for a further column.
    shd
        Any of ``"cpdag"``, for the SHD between the two equivalence classes as bnlearn has it, and
        ``"double"``, for the number of differing matrix cells as cdt has it. Each is a further column.
    baseline
        The number of random DAGs behind the column ``sid_random``.
    bounds, adjustment, match, hidden, hide_missing, estimate_kind, progress
        As in :func:`compare`.

    Returns
    -------
    Study
        A row for each run. One that fails is a row with its error, and doubts are ``GraphWarning``.

    Examples
    --------
    >>> compare_many([[0, 1], [0, 0]], {"right": [[0, 1], [0, 0]], "reversed": [[0, 0], [1, 0]]})
    <Study of 2 runs: mean SID 1.0, mean SHD 0.5>
    """
    options = Options(bounds, adjustment, match, hidden, estimate_kind, aid, baseline, hide_missing, shd)
    truth, progress = replace(as_input(true).load(), is_sure=True), checked_progress(progress)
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
    shd: Iterable[str] = (),
    baseline: int = 0,
    progress: Progress | None = None,
) -> Study:
    """Score runs that may each have a truth of their own.

    Parameters
    ----------
    runs
        The path of a folder, a zip or a table of runs. Or mappings, or the rows of a DataFrame: each has a
        graph or a path under ``"true"`` and under ``"estimate"``, and any labels. A matrix runs from row to
        column. A key such as ``"estimate_direction"`` or ``"true_threshold"``, a side and a choice of
        :func:`read_graph`, says how that run is read.
    jobs
        The number of processes, or -1 for one on each core.
    aid, shd, baseline
        As in :func:`compare_many`.
    bounds, adjustment, match, hidden, hide_missing, estimate_kind, progress
        As in :func:`compare`.

    Returns
    -------
    Study
        A row for each run. One that fails is a row with its error, and doubts are ``GraphWarning``.

    Examples
    --------
    >>> runs = [{"true": [("a", "b")], "estimate": [("b", "a")], "method": "ges"}]
    >>> compare_runs(runs).table[["method", "sid_lower"]].to_numpy().tolist()
    [['ges', 2]]
    """
    options = Options(bounds, adjustment, match, hidden, estimate_kind, aid, baseline, hide_missing, shd)
    if not isinstance(jobs, int | np.integer) or not (jobs > 0 or jobs == -1):
        raise GraphError("jobs is a number of processes, or -1 for one on each core.")
    progress = checked_progress(progress)
    if not isinstance(runs, str | os.PathLike):
        return _warning(Scoring(given.runs_from(runs), options).run(progress, int(jobs)))
    from sidviz.studies.finding.listing import at_path

    found = at_path(os.fsdecode(runs))
    results = Scoring(found.runs(), found.options(options)).run(progress, int(jobs))
    return _warning(found.completed(replace(results, notes=tuple(found.how_found))))


def _warning(results: ScoredRuns) -> Study:
    """Issue one warning for each kind of doubt, at the caller's line."""
    kinds: dict[str, list[str]] = {}
    for remark in remarks(results, only_doubts=True):
        keywords = [
            f"{name if name in ('match', 'hide_missing') else f'{remark.side}_{name}'}={value!r}"
            for remedy in remark.remedies
            for name, value in remedy.items()
        ]
        advice = f" Try {' or '.join(keywords)}." if keywords else ""
        kinds.setdefault(remark.kind, []).append(remark.text + advice)
    for texts in kinds.values():
        warnings.warn("\n".join(texts), GraphWarning, stacklevel=3)
    return Study(results)
