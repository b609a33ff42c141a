"""The scored runs of a study, column by column. `sidviz.Study` shows them as pandas' tables."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import GraphError
from sidviz.graph.notes import Note
from sidviz.graph.phrases import listing, shown
from sidviz.studies.inputs import identity, name_of
from sidviz.studies.runs import AID_COLUMNS, Options, Row, Run

Columns = dict[str, NDArray[Any]]

_SHARES = [f"{kind}_{name}" for kind in ("adjacency", "arrowhead") for name in ("precision", "recall", "f1")]
SCORES = ["kind", "node_count", "sid_lower", "sid_upper", "exact", "shd", "dne"]
SCORES += ["sid_lower_share", "sid_upper_share", *_SHARES]
COUNTS = (
    "node_count",
    "sid_lower",
    "sid_upper",
    "shd",
    "dne",
    *AID_COLUMNS.values(),
    "sid",
    "sid_minimal",
    "wrong_effects",
)
RESERVED = (*SCORES, *AID_COLUMNS.values(), "sid_random", "notes", "error")
"""No label can have these names."""
_OBJECTS = ("kind", "extensions", "notes", "error", "failure")
_REPEATS = re.compile(
    r"seeds?|runs?|reps?|repeat|repetition|replicate|trial|fold|sample_?id|i|id|estimate", re.I
)


class Remark(NamedTuple):
    """One kind of note or of error: in how many runs, and the first of them."""

    runs: int
    example: Note
    row: int


@dataclass(frozen=True, eq=False)
class Results:
    runs: Sequence[Run]
    options: Options
    labels: Columns
    columns: Columns
    """Scores, in which NaN is undefined, then ``notes`` and perhaps ``error``."""
    weights: NDArray[np.float64] | None = None
    places: NDArray[np.intp] | None = None
    """Which of the runs the rows are, if not all."""

    @classmethod
    def of(cls, runs: Sequence[Run], rows: Sequence[Row], options: Options) -> "Results":
        names = dict.fromkeys(name for run in runs for name in run.labels)
        labels = {name: _objects([run.labels.get(name) for run in runs]) for name in names}
        further = [AID_COLUMNS[name] for name in options.aid] + ["sid_random"] * bool(options.baseline)
        keys = dict.fromkeys([*SCORES, *further, "extensions", "notes"])
        for row in rows:
            keys.update(row)
        return cls(runs, options, labels, {key: _column(key, rows) for key in keys})

    def with_rows(self, places: list[int], rows: Sequence[Row]) -> "Results":
        if not rows:
            return self
        columns = {}
        for key in (*self.columns, "error", "failure"):
            new = _column(key, rows)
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
        return [key for key in self.columns if key not in (*_OBJECTS, "exact")]

    @property
    def errors(self) -> NDArray[Any]:
        return self.columns.get("error", np.full(len(self), None))

    @property
    def failed(self) -> NDArray[np.bool_]:
        return self.errors.astype(bool)

    def files(self) -> Columns:
        """The names of the runs' files, for the sides that have any."""
        if self.labels.keys() & {"true", "estimate"} or not len(self):
            return {}
        runs = list(map(self.run, range(len(self))))
        names = {side: [name_of(getattr(run, side)) for run in runs] for side in ("true", "estimate")}
        return {side: _objects(each) for side, each in names.items() if any(each)}

    def tidy(self) -> Columns:
        """What the table of runs shows."""
        scores = {key: column for key, column in self.columns.items() if key == "kind" or key not in _OBJECTS}
        joined: dict[int, str] = {}
        notes = [
            joined.get(id(each)) or joined.setdefault(id(each), " ".join(each))
            for each in self.columns["notes"]
        ]
        weights = {} if self.weights is None else {"weight": self.weights}
        return (
            self.labels | self.files() | weights | scores | {"notes": _objects(notes), "error": self.errors}
        )

    def records(self, columns: Columns | None = None) -> Iterator[Row]:
        """Row by row as Python's own values, with None for what is undefined."""
        columns = self.tidy() if columns is None else columns
        values = [[_plain(key, value) for value in column.tolist()] for key, column in columns.items()]
        return (dict(zip(columns, row)) for row in zip(*values))

    def part(self, rows: Sequence[int] | NDArray[np.intp]) -> "Results":
        rows = np.asarray(rows, dtype=np.intp)
        labels, columns = (
            {key: each[rows] for key, each in held.items()} for held in (self.labels, self.columns)
        )
        weights = None if self.weights is None else self.weights[rows]
        return Results(
            self.runs,
            self.options,
            labels,
            columns,
            weights,
            rows if self.places is None else self.places[rows],
        )

    def where(self, wanted: Mapping[str, Any]) -> "Results":
        """A list or a set stands for any of its values."""
        kept = np.ones(len(self), dtype=np.bool_)
        for name, value in wanted.items():
            values, column = (
                list(value) if isinstance(value, list | set | range) else [value],
                self.label(name).tolist(),
            )
            texts = set(map(str, values))
            fits = np.array([each in values or str(each) in texts for each in column], dtype=np.bool_)
            if not (fits & kept).any():
                present = listing(
                    dict.fromkeys(shown(str(each)) for each, stays in zip(column, kept) if stays)
                )
                raise GraphError(f"No run has {name} = {shown(str(value))}. These runs have {present}.")
            kept &= fits
        return self.part(np.flatnonzero(kept))

    def label(self, name: str) -> NDArray[Any]:
        known = self.labels | {"kind": self.columns["kind"], "node_count": self.columns["node_count"]}
        if name not in known and name not in (known := known | self.files()):
            raise GraphError(
                f"There is no label {shown(str(name))}. There are {listing(map(shown, known), 12)}."
            )
        return _objects([_plain(name, value) for value in known[name].tolist()])

    def groups(self, by: Sequence[str]) -> dict[tuple[Any, ...], list[int]]:
        """The rows for each set of values, in the order of those."""
        groups: dict[tuple[Any, ...], list[int]] = {}
        keys = zip(*(self.label(name).tolist() for name in by)) if by else [()] * len(self)
        for row, key in enumerate(keys):
            groups.setdefault(key, []).append(row)
        return {key: groups[key] for key in sorted(groups, key=lambda key: list(map(sort_key, key)))}

    def usual_grouping(self) -> list[str]:
        """All labels but those that count repeats, while the summary stays short."""
        counts = [
            name
            for name, each in self.labels.items()
            if _REPEATS.fullmatch(name) and sort_key(each[0])[0] == 0
        ]
        by = [name for name in self.labels if name not in counts and len(self.groups([name])) > 1]
        while len(by) > 1 and len(self.groups(by)) > min(40, len(self) / 2):
            by.remove(
                max((name for name in by if name != "method"), key=lambda name: len(self.groups([name])))
            )
        return by if len(self.groups(by)) <= 40 else []

    @property
    def has_ranges(self) -> bool:
        return bool((self.columns["sid_lower"] < self.columns["sid_upper"]).any())

    def by_truth(self) -> list["Results"]:
        """The runs with a SID, in parts that share a truth."""
        parts: dict[object, list[int]] = {}
        for row in np.flatnonzero(~np.isnan(self.columns["sid_lower"])).tolist():
            parts.setdefault(identity(self.run(row).true), []).append(row)
        return [self.part(rows) for rows in parts.values()]

    def remarks(self) -> list[Remark]:
        """Each kind of note once, doubts first."""
        found: dict[tuple[str, str], Remark] = {}
        for row, notes in enumerate(self.columns["notes"].tolist()):
            for key, note in {(note.kind, note.side): note for note in reversed(notes)}.items():
                count, *first = found.get(key, (0, note, row))
                found[key] = Remark(count + 1, *first)
        return sorted(found.values(), key=lambda remark: (remark.example.level != "doubtful", -remark.runs))

    def name(self, row: int) -> str:
        labels = ", ".join(f"{name} {column[row]}" for name, column in self.labels.items())
        return name_of(self.run(row).estimate) or labels or f"run {row}"


def check_labels(names: Iterable[str]) -> None:
    if taken := [shown(name) for name in names if name in (*RESERVED, "true", "estimate")]:
        raise GraphError(f"{listing(taken)} is a column of the study. Give that label another name.")


def sort_key(value: Any) -> tuple[int, float, list[Any]]:
    """Numbers as numbers, then text with X2 before X10, then what is missing."""
    try:
        if math.isfinite(number := float(value)):
            return 0, number, []
    except (TypeError, ValueError, OverflowError):
        pass
    pieces = re.split("([0-9]{1,18})", str(value).casefold())
    return 1 + (value is None), 0, [int(piece) if k % 2 else piece for k, piece in enumerate(pieces)]


def _column(key: str, rows: Sequence[Row]) -> NDArray[Any]:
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
