"""From runs to a study: score them, then settle what only the runs together can show."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.codings import CODINGS
from sidviz.formats.lagged.stacks import IsStack
from sidviz.graph import GraphError
from sidviz.graph.notes import assumed
from sidviz.graph.pacing import Progress, reporting
from sidviz.graph.phrases import counted
from sidviz.simulate import runner
from sidviz.studies.batches import rows_of
from sidviz.studies.evidence import common_codings
from sidviz.studies.inputs import Draw, Input, Loaded, Value
from sidviz.studies.results import ScoredRuns
from sidviz.studies.rows import ScoredRow
from sidviz.studies.runs import SHD_COLUMNS, Options, Run, failure
from sidviz.studies.stack import StackScorer, as_binary

STOPPED = "The study was stopped before this run."
_AS_SAMPLES = assumed(
    "samples",
    "Each matrix of a stack was scored as a run of its own. If there is one for each lag, choose lags.",
)


class Scoring:
    """A study under way. What is finished can be had at any time."""

    def __init__(
        self,
        runs: Sequence[Run],
        options: Options,
        *,
        splits_stacks: bool = True,
        adds_fair_shd: bool = False,
    ) -> None:
        """With ``adds_fair_shd``, an estimate that is a CPDAG brings in the SHD between classes for all."""
        self.runs, self.rows = list(runs), list[ScoredRow | None]([None] * len(runs))
        labels = {name for run in self.runs for name in run.labels}
        if taken := [SHD_COLUMNS[name] for name in options.shd if SHD_COLUMNS[name] in labels]:
            raise GraphError(f"“{taken[0]}” is a column of the study. Give that label another name.")
        self._adds_fair_shd = adds_fair_shd and "shd_cpdag" not in labels
        self._options, self._splits_stacks = options, splits_stacks
        self._why_unfinished = GraphError(STOPPED)

    @property
    def finished(self) -> int:
        return len(self.rows) - self.rows.count(None)

    def run(
        self, progress: Progress | None = None, jobs: int | None = 1, scheduler: str | None = None
    ) -> ScoredRuns:
        """Score all runs. If the workers are lost, the rest fail with that one message."""
        with reporting(progress) as report:
            score = partial(self._score_the_rest, report, jobs, scheduler)
            try:
                score()
                if self._splits_stacks and self._split_stacks():
                    score()
                self._unify_codings()
                self._look_for_classes(self.rows)
                score()
            except runner.WorkersLost as error:
                self._why_unfinished = error
        return self.results()

    def results(self) -> ScoredRuns:
        unfinished = failure(self._why_unfinished)
        return ScoredRuns.of(self.runs, [row or unfinished for row in self.rows], self._options)

    def _score_the_rest(self, report: Progress, jobs: int | None, scheduler: str | None) -> None:
        """Score the runs that are left. Those of one truth go together, to share the kernel."""
        by_truth: dict[Input, list[int]] = {}
        for place, (run, row) in enumerate(zip(self.runs, self.rows)):
            if row is None or ("cpdag" in self._options.shd and not row.keys() & {"shd_cpdag", "error"}):
                by_truth.setdefault(run.true, []).append(place)
        order, done = [place for places in by_truth.values() for place in places], 0

        def work() -> Callable[[Sequence[Run]], list[ScoredRow]]:
            return partial(rows_of, options=self._options)

        waiting = [self.runs[place] for place in order]
        for wave in runner.execute(work, waiting, jobs, scheduler) if waiting else ():
            for place, row in zip(order[done : done + len(wave)], wave):
                self._keep(place, self.runs[place], row)
            self._look_for_classes(wave)
            done += len(wave)
            report(done / len(order))

    def _look_for_classes(self, rows: Sequence[ScoredRow | None]) -> None:
        """Add the SHD between classes to the options once a CPDAG is seen. Earlier runs are scored again."""
        if self._adds_fair_shd and any(row and row.get("kind") == "CPDAG" for row in rows):
            self._options = replace(self._options, shd=(*self._options.shd, "cpdag"))
            self._adds_fair_shd = False

    def _keep(self, place: int, run: Run, row: ScoredRow) -> None:
        """Store a finished row.

        A worker reads its own copies of the run's files, so their checksums come back in the row.
        """
        for file, checksum in zip((run.true.file, run.estimate.file), row.pop("checksums", ())):
            if file and file.checksum is None:
                file.checksum = checksum
        if "notes" in row:
            row["notes"] += (_AS_SAMPLES,) * isinstance(run.estimate, Draw)
            earlier = (self.rows[place] or ScoredRow()).get("notes", ())
            row["notes"] += tuple(note for note in earlier if note.kind == "common-coding")
        self.runs[place], self.rows[place] = run, row

    def _split_stacks(self) -> bool:
        """Put a run for each matrix in place of a run whose estimate is a stack. Says if there was any."""
        failures = (row and row.get("failure") for row in self.rows)
        are_stacks = [isinstance(error, IsStack) and error.side == "estimate" for error in failures]
        if not any(are_stacks):
            return False
        label = "matrix" if any("sample" in run.labels for run in self.runs) else "sample"
        runs, rows = list[Run](), list[ScoredRow | None]()
        for run, row, is_stack in zip(self.runs, self.rows, are_stacks):
            runs += run.draws(label) if is_stack else [run]
            rows += [None] * (len(runs) - len(rows)) if is_stack else [row]
        self.runs, self.rows = runs, rows
        return True

    def _unify_codings(self) -> None:
        """Score again the matrices whose coding was guessed otherwise than that of their method's others."""
        if len({row.get("coding") for row in self.rows if row} - {None, ""}) < 2:
            return
        for coding, witnesses, doubted, others in common_codings(self.results()):
            places = doubted + others
            runs = [self.runs[place].with_coding(coding) for place in places]
            rows = rows_of(runs, self._options)
            if any("error" in row for row in rows):  # Then these runs are not all from one tool.
                places = doubted
            text = f"The values were read as {CODINGS[coding]}, as {counted(witnesses, 'other run')} showed."
            for place, run, row in zip(places, runs, rows):
                if "error" not in row:
                    row["notes"] += (assumed("common-coding", text).about("estimate"),)
                    self._keep(place, run, row)


class _Stacked(Sequence[Run]):
    """The runs of a 3-D array, each made when it is asked for."""

    def __init__(self, truth: Loaded, stack: NDArray[Any]) -> None:
        self._truth, self._stack = truth, stack
        self.replaced: dict[int, Run] = {}

    def __len__(self) -> int:
        return len(self._stack)

    def __getitem__(self, place: Any) -> Any:
        return self.replaced.get(place) or Run(self._truth, Value(self._stack[place]), {"estimate": place})


def score_stack(
    truth: Loaded, stack: NDArray[Any], options: Options, progress: Progress | None
) -> ScoredRuns:
    """Score a 3-D array. Nothing is done for each estimate, unless it is no DAG or has something to note."""
    scorer = StackScorer.of(truth, stack.shape[1], options) if stack.shape[1] == stack.shape[2] else None
    cells, is_binary, is_plain = as_binary(stack)
    # A copy, since the study reads it again later. Where all is said by 0 and 1, a small one.
    runs = _Stacked(truth, cells if is_binary.all() else stack.copy())
    if scorer is None:
        return Scoring(runs, options).run(progress)
    with reporting(progress):
        is_dag, columns = scorer.scores(cells)
    columns["is_matrix"] = np.ones(len(stack))
    results = ScoredRuns(runs, options, {"estimate": np.arange(len(stack))}, columns)
    if others := np.flatnonzero(~(is_dag & is_plain)).tolist():
        rest = Scoring([runs[k] for k in others], options).run(progress)
        runs.replaced = dict(zip(others, rest.runs))
        results = results.with_rows(others, rest)
    elif progress:
        progress(1.0)
    return results
