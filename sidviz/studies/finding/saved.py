"""The small file of a saved study, with all that its table of runs cannot hold.

Version 1 is released with sidviz 0.4.0. A later one must still read it, as tests/studies/frozen checks.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sidviz.graph import GraphError
from sidviz.graph.notes import Note, assumed, doubt
from sidviz.studies.finding.patterns import Located
from sidviz.studies.results import ScoredRuns
from sidviz.studies.runs import Options

MANIFEST, TABLE = "study.json", "runs.csv"
_FORMAT, _VERSION = "sidviz study", 1
_TYPES: dict[str, Any] = {"bool": "True".__eq__, "int": int, "float": float, "str": str}


class Saved(NamedTuple):
    """A saved study, as it is opened again."""

    located: list[Located]
    options: Options
    by: list[str] | None
    weights: NDArray[Any] | None
    notes: tuple[Note, ...]


def manifest(results: ScoredRuns, by: Sequence[str] | None) -> dict[str, Any]:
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
