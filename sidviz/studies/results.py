"""The scored runs of a study, column by column. `sidviz.Study` shows them as pandas' tables."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress, pairwise
from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.reading import spelled
from sidviz.graph import GraphError
from sidviz.graph.classes.equivalence import Kind
from sidviz.graph.notes import Note
from sidviz.graph.phrases import listing, natural, shown
from sidviz.studies.choices import COLUMNS, Scope
from sidviz.studies.inputs import Draw, name_of
from sidviz.studies.rows import Evidence, UsualScores
from sidviz.studies.runs import AID_COLUMNS, SHD_COLUMNS, Options, Run

ScoreColumns = dict[str, NDArray[Any]]

SCORES, _EVIDENCE = list(UsualScores.__annotations__), list(Evidence.__annotations__)
COUNTS = {"node_count", "sid_lower", "sid_upper", "shd", "dne", "sid", "sid_minimal", "wrong_effects"}
COUNTS |= {*AID_COLUMNS.values(), *SHD_COLUMNS.values()}
"""The columns of whole numbers. They are held as decimals, to have NaN for what is undefined."""
RESERVED = (*SCORES, *AID_COLUMNS.values(), "sid_random", "notes", "error")
"""No label can have these names."""
PATHS_FROM = "paths_from"
"""The column of a written table that says from which folder its paths start."""
TRUTH = "true graph"
"""As a label, it tells apart the runs whose true graphs differ."""
_OBJECTS = ("kind", "extensions", "notes", "error", "failure", "truth", "coding")
_METHOD_LABELS = ("method", "algorithm", "algo", "alg", "estimator", "learner", "approach", "model")
_MOST_NAMED_ESTIMATES = 12


@dataclass(frozen=True, eq=False)
class ScoredRuns:
    """The runs of a study with their labels and scores. Each column has a row for each run."""

    runs: Sequence[Run]
    options: Options
    labels: ScoreColumns
    columns: ScoreColumns
    """Scores, in which NaN is undefined, then ``notes`` and perhaps ``error``."""
    chosen: ScoreColumns = field(default_factory=dict)
    """How the runs were read, where that was chosen."""
    notes: tuple[Note, ...] = ()
    """About the study as a whole, such as the files that were left out."""
    weights: NDArray[Any] | None = None
    """A weight for each run, of a whole number type if they count repeats."""
    places: NDArray[np.intp] | None = None
    """Which of the runs the rows are, if not all."""

    @classmethod
    def of(cls, runs: Sequence[Run], rows: Sequence[Mapping[str, object]], options: Options) -> "ScoredRuns":
        names = dict.fromkeys(name for run in runs for name in run.labels)
        labels = {name: _objects([run.labels.get(name) for run in runs]) for name in names}
        aids, shds = [AID_COLUMNS[name] for name in options.aid], [SHD_COLUMNS[name] for name in options.shd]
        further = [*aids, *["sid_random"] * bool(options.baseline), *shds]
        keys = dict.fromkeys([*SCORES, *further, "extensions", "notes", "truth", *_EVIDENCE])
        for row in rows:
            keys.update(row)
        keys.pop("checksums", None)
        used = sorted({name for run in runs for name in run.chosen}.intersection(COLUMNS), key=COLUMNS.index)
        chosen = {name: _objects([spelled(run.chosen.get(name)) for run in runs]) for name in used}
        return cls(runs, options, labels, {key: _column(key, rows) for key in keys}, chosen)

    def with_rows(self, places: list[int], other: "ScoredRuns") -> "ScoredRuns":
        """These results with the rows of ``other`` at these places."""
        columns = {}
        for key, new in other.columns.items():
            columns[key] = self.columns.get(key, np.full(len(self), None)).astype(new.dtype)
            columns[key][places] = new
        return replace(self, columns=columns)

    def __len__(self) -> int:
        return len(self.columns["notes"])

    def run(self, row: int) -> Run:
        return self.runs[row if self.places is None else int(self.places[row])]

    @property
    def scores(self) -> list[str]:
        """The columns that hold numbers."""
        return [key for key in self.columns if key not in (*_OBJECTS, *_EVIDENCE, "exact")]

    @property
    def errors(self) -> NDArray[Any]:
        return self.columns["error"] if "error" in self.columns else np.empty(len(self), dtype=object)

    @property
    def failed(self) -> NDArray[np.bool_]:
        return self.errors.astype(bool) if "error" in self.columns else np.zeros(len(self), dtype=np.bool_)

    @property
    def relative_weights(self) -> NDArray[np.float64]:
        """A weight of at most 1 for each run, also in a study without any."""
        return np.ones(len(self)) if self.weights is None else self.weights / self.weights.max()

    def files(self) -> ScoreColumns:
        """The names of the runs' files, for the sides that have any."""
        if self.labels.keys() & {"true", "estimate"} or not len(self):
            return {}
        runs = list(map(self.run, range(len(self))))
        names = {side: [name_of(getattr(run, side)) for run in runs] for side in ("true", "estimate")}
        return {side: _objects(each) for side, each in names.items() if any(each)}

    def tidy(self) -> ScoreColumns:
        """What the table of runs shows."""
        visible = ("kind", "exact", *self.scores)
        scores = {key: column for key, column in self.columns.items() if key in visible}
        notes = np.full(len(self), "", dtype=object)
        for each, rows in self.by_notes:
            notes[rows] = " ".join(each)
        weights = {} if self.weights is None else {"weight": self.weights.astype(np.float64)}
        texts = {"notes": notes, "error": self.errors}
        return self.labels | self.files() | weights | scores | texts | self.chosen

    def records(self, columns: ScoreColumns | None = None) -> Iterator[dict[str, Any]]:
        """Row by row as Python's own values, with None for what is undefined."""
        columns = self.tidy() if columns is None else columns
        values = [[_plain(key, value) for value in column.tolist()] for key, column in columns.items()]
        return (dict(zip(columns, row)) for row in zip(*values))

    def part(self, rows: Sequence[int] | NDArray[np.intp]) -> "ScoredRuns":
        """These rows as a study of their own."""
        rows = np.asarray(rows, dtype=np.intp)
        labels, columns, chosen = (
            {key: each[rows] for key, each in held.items()}
            for held in (self.labels, self.columns, self.chosen)
        )
        weights = None if self.weights is None else self.weights[rows]
        places = rows if self.places is None else self.places[rows]
        return replace(self, labels=labels, columns=columns, chosen=chosen, weights=weights, places=places)

    def where(self, wanted: Mapping[str, Any]) -> "ScoredRuns":
        """The runs with these labels. A list, an array or the like stands for any of its values."""
        kept = np.ones(len(self), dtype=np.bool_)
        for name, value in wanted.items():
            is_several = np.iterable(value) and not isinstance(value, str | bytes)
            column = self.label(name).tolist()
            is_label = isinstance(value, tuple) and value in column
            values = list(value) if is_several and not is_label else [value]
            texts = set(map(str, values))
            fits = np.array([each in values or str(each) in texts for each in column], dtype=np.bool_)
            if not (fits & kept).any():
                present = listing(dict.fromkeys(shown(str(each)) for each in compress(column, kept)))
                raise GraphError(f"No run has {name} = {shown(str(value))}. These runs have {present}.")
            kept &= fits
        return self.part(np.flatnonzero(kept))

    def label(self, name: str) -> NDArray[Any]:
        """The values of a label, or of another column that runs can be grouped by."""
        known = self.labels | {key: self.columns[key] for key in ("kind", "node_count")} | self.chosen
        if name == TRUTH and name not in known:
            return self.truth_names
        if name not in known and name not in (known := known | self.files()):
            there_are = listing(map(shown, known), 12)
            raise GraphError(f"There is no label {shown(str(name))}. There are {there_are}.")
        return _objects([_plain(name, value) for value in known[name].tolist()])

    def groups(self, by: Sequence[str]) -> dict[tuple[Any, ...], list[int]]:
        """The rows for each set of values, in the order of those.

        The command calls this, and importing pandas for it would add a third to the time of a large study.
        """
        groups: dict[tuple[Any, ...], list[int]] = {}
        keys = zip(*(self.label(name).tolist() for name in by)) if by else [()] * len(self)
        for row, key in enumerate(keys):
            groups.setdefault(key, []).append(row)
        return {key: groups[key] for key in sorted(groups, key=lambda key: list(map(sort_key, key)))}

    def rows_by(self, name: str) -> dict[Any, list[int]]:
        """The rows for each value of one label, in the order of the values."""
        return {value: rows for (value,), rows in self.groups([name]).items()}

    @cached_property
    def method_label(self) -> str | None:
        """The label that names the methods: one called so, or one of words that varies within a truth."""
        by_name = {name.lower(): name for name in self.labels}
        if called := next((by_name[name] for name in _METHOD_LABELS if name in by_name), None):
            return called
        for name, column in reversed(self.labels.items()):
            if column.dtype == object and any(sort_key(each)[0] == 1 for each in set(column.tolist())):
                is_few = len(set(column.tolist())) <= max(_MOST_NAMED_ESTIMATES, len(self) / 2)
                truths = self.columns["truth"][~self.failed].tolist()
                if is_few and len(set(zip(truths, column[~self.failed].tolist()))) > len(set(truths)):
                    return name
        return None

    @cached_property
    def by_method(self) -> dict[Scope | None, list[int]]:
        """The rows of each method. Without a label for that, all rows are of one."""
        if (label := self.method_label) is None:
            return {None: list(range(len(self)))}
        return {Scope(label, value): rows for value, rows in self.rows_by(label).items()}

    @cached_property
    def by_notes(self) -> list[tuple[tuple[Note, ...], list[int]]]:
        """Notes with the rows that have them. The runs of a stack share theirs, and are then not visited."""
        notes = self.columns["notes"]
        noted = np.flatnonzero(notes)
        order = np.argsort(ids := np.fromiter(map(id, notes[noted]), np.uintp, len(noted)), kind="stable")
        rows, ends = noted[order].tolist(), (np.flatnonzero(np.diff(ids[order])) + 1).tolist()
        parts = [rows[start:end] for start, end in pairwise([0, *ends, len(rows)]) if rows]
        return [(notes[part[0]], part) for part in sorted(parts, key=itemgetter(0))]

    @cached_property
    def scored(self) -> "ScoredRuns":
        """The runs that did not fail."""
        return self.part(np.flatnonzero(~self.failed)) if self.failed.any() else self

    @property
    def is_cyclic(self) -> NDArray[np.bool_]:
        return self.columns["kind"] == str(Kind.CYCLIC)

    @cached_property
    def truth_names(self) -> NDArray[Any]:
        """For each run, the first file that holds its true graph, or else a number for that graph."""
        names: dict[bytes | None, str | None] = {None: None}
        taken: set[str | None] = set()
        for row, key in enumerate(keys := self.columns["truth"].tolist()):
            if key not in names:
                name = name_of(self.run(row).true)
                names[key] = name if name and name not in taken else f"truth {len(names)}"
                taken.add(name)
        return _objects([names[key] for key in keys])

    @property
    def has_ranges(self) -> bool:
        return bool((self.columns["sid_lower"] < self.columns["sid_upper"]).any())

    @cached_property
    def with_sid(self) -> "ScoredRuns":
        return self.part(np.flatnonzero(~np.isnan(self.columns["sid_lower"])))

    def name(self, row: int) -> str:
        """What a message calls a run: the file of its estimate, or else its labels."""
        labels = ", ".join(f"{name} {column[row]}" for name, column in self.labels.items())
        estimate = self.run(row).estimate
        which = f", matrix {estimate.place}" if isinstance(estimate, Draw) else ""
        return f"{estimate.file.name}{which}" if estimate.file else labels or f"run {row}"


def check_labels(names: Iterable[str]) -> None:
    if taken := [shown(name) for name in names if name in (*RESERVED, "true", "estimate")]:
        raise GraphError(f"{listing(taken)} is a column of the study. Give that label another name.")


def sort_key(value: Any) -> tuple[int, float, list[tuple[int, str]]]:
    """A key that sorts numbers as numbers, then text with X2 before X10, then what is missing."""
    with suppress(TypeError, ValueError, OverflowError):
        if math.isfinite(number := float(value)):
            return 0, number, []
    return 1 + (value is None), 0, natural(str(value))


def _column(key: str, rows: Sequence[Mapping[str, object]]) -> NDArray[Any]:
    if key in _OBJECTS:
        return _objects([row.get(key, () if key == "notes" else None) for row in rows])
    return np.array([row.get(key) for row in rows], dtype=np.float64)


def _objects(values: Sequence[Any]) -> NDArray[Any]:
    return np.fromiter(values, dtype=object, count=len(values))


def _plain(key: str, value: Any) -> Any:
    if not isinstance(value, float):
        return value
    if math.isnan(value):
        return None
    return bool(value) if key == "exact" else int(value) if key in COUNTS else value
