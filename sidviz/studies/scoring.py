"""From runs to a study. Estimates of one truth go through the kernel together wherever they can."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.codings import assumed_direction
from sidviz.formats.common.matrices import positions
from sidviz.formats.tables import plain
from sidviz.graph import GraphError
from sidviz.graph.notes import Note
from sidviz.graph.pacing import Progress, paced, reporting
from sidviz.metrics.transposition import as_stated
from sidviz.simulate import runner
from sidviz.studies.inputs import File, Loaded, identity, load
from sidviz.studies.results import Results
from sidviz.studies.runs import Options, Row, Run, failure, result_of, row_of
from sidviz.studies.stack import StackScorer, as_binary

STOPPED = "The study was stopped before this run."


class Scoring:
    """A study under way. What is finished can be had at any time."""

    def __init__(self, runs: Sequence[Run], options: Options) -> None:
        self._runs, self._options = runs, options
        first: dict[object, int] = {}
        ranks = [first.setdefault(identity(run.true), place) for place, run in enumerate(runs)]
        self._order = sorted(range(len(runs)), key=ranks.__getitem__)
        self.rows: list[Row] = []

    def run(
        self, progress: Progress | None = None, jobs: int | None = 1, scheduler: str | None = None
    ) -> Results:
        work, runs = partial(rows_of, options=self._options), [self._runs[place] for place in self._order]
        with reporting(progress) as report:
            for wave in runner.execute(work, runs, jobs, scheduler):
                self.rows += wave
                report(len(self.rows) / len(runs))
        return self.results()

    def results(self) -> Results:
        rows = [failure(GraphError(STOPPED))] * len(self._runs)
        for place, row in zip(self._order, self.rows):
            rows[place] = row
        return Results.of(self._runs, rows, self._options)


def rows_of(runs: Sequence[Run], options: Options) -> list[Row]:
    """No run's failure touches another."""
    groups: dict[object, list[int]] = {}
    for place, run in enumerate(runs):
        groups.setdefault(identity(run.true), []).append(place)
    rows: dict[int, Row] = {}
    for places in groups.values():
        rows |= zip(places, _of_one_truth([runs[place] for place in places], options))
    return [rows[place] for place in range(len(runs))]


def _of_one_truth(runs: Sequence[Run], options: Options) -> list[Row]:
    if type(runs[0]) is not Run:  # An experiment makes its own graphs.
        return [_attempt(partial(run.row, options)) for run in paced(runs)]
    try:
        truth = load(runs[0].true)
    except (GraphError, MemoryError) as error:
        return [failure(error)] * len(runs)
    size = truth.graph.size
    scorer = StackScorer.of(truth, size, options) if truth.is_sure else None
    if scorer is None:
        return [_attempt(partial(run.row, options, truth)) for run in paced(runs)]
    rows: dict[int, Row] = {}
    stacked: dict[int, _Matrix] = {}
    for place, run in enumerate(paced(runs)):
        try:
            found = _matrix(run.estimate, truth, scorer)
            if isinstance(found, Loaded):
                rows[place] = row_of(result_of(truth, found, options), options)
            else:
                stacked[place] = found
        except (GraphError, MemoryError) as error:
            rows[place] = failure(error)
    if stacked:
        is_dag, columns = scorer.scores(np.stack([each.cells for each in stacked.values()]))
        hints = columns.pop("hint")
        scores = zip(*(column.tolist() for column in columns.values()))
        for (place, each), values, hint, fits in zip(stacked.items(), scores, hints, is_dag):
            if fits:
                notes = scorer.notes(each.cells, each.notes, hint and as_stated(hint, each.direction))
                rows[place] = dict(zip(columns, values), notes=notes)
            else:
                rows[place] = _attempt(partial(runs[place].row, options, truth))
    return [rows[place] for place in range(len(runs))]


class _Matrix(NamedTuple):
    cells: NDArray[np.bool_]
    notes: tuple[Note, ...]
    direction: str = ""


def _matrix(estimate: Any, truth: Loaded, scorer: StackScorer) -> _Matrix | Loaded:
    """An estimate for the stack, or else as a graph."""
    size = truth.graph.size
    is_array = (
        type(estimate) is np.ndarray and estimate.shape == (size, size) and estimate.dtype.kind in "biuf"
    )
    if is_array and (found := as_binary(estimate[None]))[1][0]:
        return _Matrix(found[0][0], ())
    if isinstance(estimate, File) and _asks_nothing_special(estimate):
        if estimate.content is None:
            estimate = _opened(estimate)
        cells = plain.binary(estimate.content or b"")
        if cells is not None and len(cells) == size:
            direction = estimate.reading.direction
            if direction or not cells.any():
                return _Matrix(cells.T if direction == "column-to-row" else cells, (), direction or "")
            a, b = (scorer.names[positions(size)[node]] for node in divmod(int(cells.argmax()), size))
            return _Matrix(cells, (_direction_note(a, b),))
    loaded = load(estimate, truth.graph.nodes)
    graph = loaded.graph
    if graph.named or graph.size != size or not graph.is_dag or graph.declared_kind or graph.hidden:
        return loaded
    if not loaded.is_matrix:
        return loaded
    notes = tuple(note.renamed(scorer.names).about("estimate") for note in graph.notes)
    return _Matrix(graph.to_numpy().view(np.bool_), notes, graph.direction_stated)


def _asks_nothing_special(file: File) -> bool:
    how = file.reading
    is_matrix = how.format in (None, "matrix") and how.coding in (None, "binary")
    return (
        is_matrix
        and not (how.threshold or how.columns or how.lags)
        and how.header is None
        and how.sheet is None
    )


def _opened(file: File) -> File:
    try:
        return File(file.name, file.reading, file.data())
    except GraphError:
        return file  # Loading it says why.


@lru_cache(maxsize=4096)
def _direction_note(a: str, b: str) -> Note:
    return assumed_direction(a, b).about("estimate")


def _attempt(make: Callable[[], Row]) -> Row:
    try:
        return make()
    except (GraphError, MemoryError) as error:
        return failure(error)


class _Stacked(Sequence[Run]):
    """The runs of a 3-D array, each made when it is asked for."""

    def __init__(self, truth: Loaded, stack: NDArray[Any]) -> None:
        self._truth, self._stack = truth, stack

    def __len__(self) -> int:
        return len(self._stack)

    def __getitem__(self, place: Any) -> Any:
        return Run(self._truth, self._stack[place], {"estimate": place})


def score_stack(truth: Loaded, stack: NDArray[Any], options: Options, progress: Progress | None) -> Results:
    """Nothing is done for each estimate, unless it is no DAG or has something to be noted."""
    scorer = StackScorer.of(truth, stack.shape[1], options) if stack.shape[1] == stack.shape[2] else None
    cells, is_plain = as_binary(stack)
    # A copy, since the study reads it again later. Where all is said by 0 and 1, a small one.
    is_binary = stack.dtype == np.bool_ or (is_plain.all() and stack.min() >= 0 and (stack == cells).all())
    runs = _Stacked(truth, cells if is_binary else stack.copy())
    if scorer is None:
        return Scoring(list(runs), options).run(progress)
    with reporting(progress) as report:
        is_dag, columns = scorer.scores(cells)
        hints, notes = columns.pop("hint"), np.empty(len(stack), dtype=object)
        notes.fill(() if scorer.notes_depend_on_edges else scorer.notes(cells[0], (), None))
        is_done = is_dag & is_plain
        for k in paced(
            np.flatnonzero(is_done & (hints.astype(bool) | scorer.notes_depend_on_edges)).tolist()
        ):
            notes[k] = scorer.notes(cells[k], (), hints[k])
        others, rows = np.flatnonzero(~is_done).tolist(), []
        for done, k in enumerate(others):
            report(done / len(others))
            rows.append(_attempt(partial(runs[k].row, options, truth)))
        report(1.0)
    results = Results(runs, options, {"estimate": np.arange(len(stack))}, columns | {"notes": notes})
    return results.with_rows(others, rows)
