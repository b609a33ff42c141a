"""A study as a plain zip: its graph files, a table of runs that says how each is read, and a manifest.

The manifest has all that the table cannot hold. The rest opens as any zip with a table does.
Version 1 is released with sidviz 0.4.0. A later one must still read it, as tests/studies/frozen checks.
"""

import io
import json
import posixpath
import re
import unicodedata
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.reading import CHOICES, spelled
from sidviz.formats.tables.table import records_csv
from sidviz.formats.writer import format_graph
from sidviz.graph import Graph, GraphError
from sidviz.graph.notes import Note, assumed, doubt
from sidviz.studies.choices import COLUMNS, MATCH, MATRIX
from sidviz.studies.finding.patterns import Located
from sidviz.studies.inputs import Draw, File, Input, Value
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import Options, Run

MANIFEST, TABLE = "study.json", "runs.csv"
_FORMAT, _VERSION = "sidviz study", 1
_TYPES: dict[str, Any] = {"bool": "True".__eq__, "int": int, "float": float, "str": str}
_SCORES = ("kind", "node_count", "sid_lower", "sid_upper", "exact", "shd", "dne", "error")
_NEVER_READ = "missing.txt"
"""The path of a graph that could not be read, and is not in the zip."""


class Saved(NamedTuple):
    """A saved study, as it is opened again."""

    located: list[Located]
    options: Options
    by: list[str] | None
    weights: NDArray[Any] | None
    notes: tuple[Note, ...]


def as_zip(results: ScoredRuns, by: Sequence[str] | None = None) -> bytes:
    """A study as the bytes of a zip.

    ``by`` is the grouping that it opens with. The table has the scores too, for people without sidviz.
    """
    runs = [results.run(row) for row in range(len(results))]
    files = _Files(runs, results.options)
    places = [files.cells(run) for run in runs]
    used = [column for column in COLUMNS if any(each.get(column) is not None for each in places)]
    labels = {"label" if name == "estimate" else name: column for name, column in results.labels.items()}
    weights = {} if results.weights is None else {"weight": results.weights}
    scores = {key: column for key, column in results.tidy().items() if key in _SCORES}
    rows = [
        {name: column[row] for name, column in labels.items()}
        | {column: spelled(own.get(column)) for column in ("true", "estimate", *used)}
        | scored
        for row, (own, scored) in enumerate(zip(places, results.records(scores | weights)))
    ]
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, json.dumps(_manifest(results, by), indent=2))
        archive.writestr(TABLE, records_csv(rows))
        for name, content in files.contents().items():
            archive.writestr(name, content)
    return buffer.getvalue()


class _Files:
    """Gives each input a place in the zip. A file keeps its bytes, and an object is written as a graph."""

    def __init__(self, runs: list[Run], options: Options) -> None:
        self._options, self._contents = options, dict[str, bytes | str]()
        self._paths: dict[object, str] = {}
        self._truths: dict[Input, dict[str, str]] = {}
        self._stacks: dict[str, list[NDArray[Any]]] = {}
        names = [_tidy(file.name) for run in runs for file in (run.true.file, run.estimate.file) if file]
        self._top = posixpath.commonprefix(names).rpartition("/")[0]
        self._taken = {MANIFEST, TABLE, _NEVER_READ}

    def cells(self, run: Run) -> dict[str, Any]:
        """The paths of a run's graphs, and the choices with which they are read as they were."""
        cells = dict(run.chosen)
        if file := run.true.file:
            cells["true"] = self._copy(file)
        else:
            cells |= {f"true_{name}": None for name in CHOICES} | self._truth(run.true)
        estimate = run.estimate
        if file := estimate.file:
            return cells | {"estimate": self._copy(file)}
        with suppress(GraphError):
            value = estimate.matrix if isinstance(estimate, Draw) else estimate
            if isinstance(value, Value) and _is_square(value.value):
                return cells | self._stacked(value.value)
        cells |= {f"estimate_{name}": None for name in CHOICES} | {MATRIX: None}
        return cells | self._matched(run)

    def contents(self) -> dict[str, bytes | str]:
        """The bytes of each file of the zip.

        A stack of one would be read as a plain matrix, by other rules, so its matrix is there twice.
        """
        for path, matrices in self._stacks.items():
            np.save(buffer := io.BytesIO(), np.array(matrices * (2 if len(matrices) == 1 else 1)))
            self._contents[path] = buffer.getvalue()
        return self._contents

    def _copy(self, file: File) -> str:
        if (key := (file.name, file.source)) not in self._paths:
            self._paths[key] = self._free(_tidy(file.name).removeprefix(self._top).lstrip("/"))
            # A file that was never read has failed its run, and fails it again by its absence.
            if isinstance(file.source, bytes) or file.checksum is not None:
                self._contents[self._paths[key]] = file.data()
        return self._paths[key]

    def _truth(self, given: Input) -> dict[str, str]:
        if given not in self._truths:
            try:
                format, text = _written(given.load().graph)
            except GraphError:
                return {"true": _NEVER_READ}
            self._contents[path := self._free(f"truths/{len(self._truths)}.txt")] = text
            self._truths[given] = {"true": path, "true_format": format}
        return self._truths[given]

    def _stacked(self, matrix: NDArray[Any]) -> dict[str, Any]:
        path = f"estimates/{matrix.dtype.name}-{len(matrix)}.npy"
        self._stacks.setdefault(path, []).append(matrix)
        return {"estimate": path, MATRIX: len(self._stacks[path]) - 1}

    def _matched(self, run: Run) -> dict[str, Any]:
        """Write an object under the truth's names, since a file cannot keep all that matching goes by."""
        try:
            graph = run.own(self._options).matched(*(each.graph for each in run.loaded())).estimate
        except GraphError:
            return {"estimate": _NEVER_READ}
        path = self._free(f"estimates/{len(self._contents)}.txt")
        format, self._contents[path] = _written(graph)
        return {"estimate": path, "estimate_format": format, MATCH: "name"}

    def _free(self, path: str) -> str:
        """Take a path in the zip, with a number added if another file has it."""
        stem, ending = posixpath.splitext(path)
        paths = chain([path], (f"{stem} ({copy}){ending}" for copy in count(2)))
        path = next(each for each in paths if each.casefold() not in self._taken)
        self._taken.add(path.casefold())
        return path


def _written(graph: Graph) -> tuple[str, str]:
    """A format that holds all of a graph, and its text. A matrix without names stays one."""
    if graph.named or graph.marks or graph.hidden or graph.size < 2:
        format = "dagitty" if graph.declared_kind else "arrows"
        return format, format_graph(graph, format)
    return "matrix", "".join(",".join(map(str, row)) + "\n" for row in graph.to_numpy().tolist())


def _is_square(array: Any) -> bool:
    return array.ndim == 2 and array.shape[0] == array.shape[1] > 1 and array.dtype.kind in "biuf"


def _tidy(name: str) -> str:
    """A path that stays inside the zip, and that nothing takes for a hidden file or for another zip."""
    parts = [part for part in re.split(r"[\\/:]", unicodedata.normalize("NFC", name)) if part.strip(".")]
    return "/".join(re.sub(r"^[.~]|^__|\.(?=zip$)", "_", part).strip() or "_" for part in parts) or "_"


def _manifest(results: ScoredRuns, by: Sequence[str] | None) -> dict[str, Any]:
    """The fields of a study's manifest. ``by`` is the grouping that it opens with."""
    options = asdict(results.options) | {"baseline": int(results.options.baseline)}
    if not isinstance(match := results.options.match, str):
        options["match"] = {str(theirs): str(ours) for theirs, ours in dict(match).items()}
    return {
        "format": _FORMAT,
        "version": _VERSION,
        "options": options,
        "labels": {name: _type_of(column.tolist()) for name, column in results.labels.items()},
        "by": None if by is None else list(by),
        "weights": None if results.weights is None else _weight_type(results.weights),
        "notes": [[note.kind, note.level, note] for note in results.notes if note.kind != "found"],
    }


def is_manifest(data: bytes) -> bool:
    return _FORMAT.encode() in data[:200]


def restored(data: bytes, located: list[Located]) -> Saved:
    """The runs of a saved study. ``located`` are those of its table, whose labels are still text."""
    try:
        fields = json.loads(data)
        if fields["version"] > _VERSION:
            raise GraphError("This study was saved by a later sidviz. Update sidviz to open it.")
        types, weight_type = fields["labels"], fields["weights"]
        runs = [run._replace(labels=_labels(run.labels, types)) for run in located]
        weights = weight_type and np.array([_TYPES[weight_type](run.labels["weight"]) for run in located])
        notes = tuple(_note(*each) for each in fields["notes"])
        by = fields["by"] and [str(name) for name in fields["by"]]
        return Saved(runs, Options(**fields["options"]), by, weights, notes)
    except GraphError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise GraphError(
            f"{MANIFEST} is damaged, or no longer fits {TABLE}. Without it, the table opens with the usual "
            "options."
        ) from None


def _type_of(values: list[Any]) -> str:
    """The name of the type as which a label's values are read back."""
    kinds = {type(value).__name__ for value in values if value is not None}
    if kinds == {"int", "float"}:
        return "float"
    return min(kinds) if len(kinds) == 1 and kinds <= _TYPES.keys() else "str"


def _weight_type(weights: NDArray[Any]) -> str:
    return "float" if weights.dtype.kind == "f" else "int"


def _labels(cells: dict[str, str], types: dict[str, str]) -> dict[str, Any]:
    """A run's labels from its cells. The label ``estimate`` is in the column ``label``."""
    return {name: _typed(cells["label" if name == "estimate" else name], types[name]) for name in types}


def _typed(text: str, kind: str) -> Any:
    return _TYPES[kind](text) if text else None


def _note(kind: str, level: str, text: object) -> Note:
    return (doubt if level == "doubtful" else assumed)(kind, str(text))
