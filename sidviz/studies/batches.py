"""The rows of some runs. The plain DAGs of one truth go through the kernel together."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.codings import assumed_direction
from sidviz.formats.common.matrices import positions
from sidviz.formats.reading import Reading
from sidviz.formats.tables import plain
from sidviz.graph import GraphError
from sidviz.graph.matching.nodes import Match
from sidviz.graph.notes import Note
from sidviz.graph.pacing import paced
from sidviz.studies.inputs import AS_DETECTED, Draw, File, Input, Loaded, Value
from sidviz.studies.rows import ScoredRow
from sidviz.studies.runs import Options, Run, failure, reading_side, row_for
from sidviz.studies.stack import StackScorer, as_binary


def rows_of(runs: Sequence[Run], options: Options) -> list[ScoredRow]:
    """A row for each run, with the checksums of its files. No run's failure touches another."""
    groups: dict[tuple[Input, Match | None], list[int]] = {}
    for place, run in enumerate(runs):
        groups.setdefault((run.true, run.match), []).append(place)
    rows: dict[int, ScoredRow] = {}
    for places in groups.values():
        rows |= zip(places, _of_one_truth([runs[place] for place in places], options))
    return [
        rows[place] | {"checksums": run.checksums} if run.true.file or run.estimate.file else rows[place]
        for place, run in enumerate(runs)
    ]


def _of_one_truth(runs: Sequence[Run], options: Options) -> list[ScoredRow]:
    try:
        with reading_side("truth"):
            truth = runs[0].true.load()
    except (GraphError, MemoryError) as error:
        return [failure(error)] * len(runs)
    options = runs[0].own(options)
    scorer = StackScorer.of(truth, truth.graph.size, options) if truth.is_sure and len(runs) > 1 else None
    if scorer is None:
        return [_alone(run, options, truth) for run in paced(runs)]
    rows: dict[int, ScoredRow] = {}
    stacked: dict[int, _Matrix] = {}
    for place, run in enumerate(paced(runs)):
        try:
            with reading_side("estimate"):
                found = _matrix(run.estimate, truth, scorer)
            if isinstance(found, Loaded):
                rows[place] = row_for(truth, found, options)
            else:
                stacked[place] = found
        except (GraphError, MemoryError) as error:
            rows[place] = failure(error)
    if stacked:
        is_dag, columns = scorer.scores(np.stack([each.cells for each in stacked.values()]))
        scores = zip(*(column.tolist() for column in columns.values()))
        for (place, each), values, fits in zip(stacked.items(), scores, is_dag):
            if fits:
                row = cast(ScoredRow, dict(zip(columns, values)))
                notes = scorer.as_read(row["notes"], each.notes, each.direction)
                rows[place] = row | {"notes": notes, "coding": each.coding, "is_matrix": True}
            else:
                rows[place] = _alone(runs[place], options, truth)
    return [rows[place] for place in range(len(runs))]


class _Matrix(NamedTuple):
    """An estimate for the stack, with how it was read."""

    cells: NDArray[np.bool_]
    notes: tuple[Note, ...] = ()
    direction: str = ""
    coding: str = "binary"


def _matrix(estimate: Input, truth: Loaded, scorer: StackScorer) -> _Matrix | Loaded:
    """An estimate as a matrix for the stack, or else as a graph."""
    size = truth.graph.size
    estimate = estimate.matrix if isinstance(estimate, Draw) else estimate
    if isinstance(estimate, Value) and estimate.reading == AS_DETECTED:
        array = estimate.value
        if array.shape == (size, size) and array.dtype.kind in "biuf":
            (bits,), (is_binary,), (is_plain,) = as_binary(array[None])
            if is_plain:
                return _Matrix(bits, coding="binary" if is_binary else "weights")
    if isinstance(estimate, File) and _asks_nothing_special(estimate.reading):
        cells = plain.binary(data := estimate.data())
        if cells is not None and len(cells) == size:
            direction = estimate.reading.direction
            if direction or not cells.any():
                return _Matrix(cells.T if direction == "column-to-row" else cells, (), direction or "")
            a, b = (scorer.names[positions(size)[node]] for node in divmod(int(cells.argmax()), size))
            return _Matrix(cells, (_direction_note(a, b),))
        estimate = replace(estimate, source=data)
    loaded = estimate.load(truth.graph.nodes)
    graph = loaded.graph
    is_bare_matrix = loaded.is_matrix and not (graph.named or graph.declared_kind or graph.hidden)
    if not (is_bare_matrix and graph.size == size and graph.is_dag):
        return loaded
    notes = tuple(note.renamed(scorer.names).about("estimate") for note in graph.notes)
    return _Matrix(graph.to_numpy().view(np.bool_), notes, graph.direction_stated, loaded.coding)


def _asks_nothing_special(how: Reading) -> bool:
    """Whether a file may be read as a plain matrix of 0 and 1, if it is one."""
    is_matrix = how.format in (None, "matrix") and how.coding in (None, "binary")
    leaves_layout_open = how.header is None and how.sheet is None
    return is_matrix and leaves_layout_open and not (how.threshold or how.columns or how.lags)


@lru_cache(maxsize=4096)
def _direction_note(a: str, b: str) -> Note:
    return assumed_direction(a, b).about("estimate")


def _alone(run: Run, options: Options, truth: Loaded) -> ScoredRow:
    """The row of a run that is scored by itself, or of its failure."""
    try:
        return run.row(options, truth)
    except (GraphError, MemoryError) as error:
        return failure(error)
