"""The runs, estimates and weights that a caller passes from Python, in whatever containers.

Each item is copied as it arrives, since a generator may fill the same array or graph again for the next.
"""

import os
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.arguments import unwrapped
from sidviz.formats.common.matrices import is_a
from sidviz.formats.reading import Reading
from sidviz.graph import GraphError, GraphWarning
from sidviz.graph.phrases import counted, listing, shown
from sidviz.studies.choices import COLUMNS, MATRIX, SIDES, from_row, reading_of
from sidviz.studies.inputs import Draw, File, Input, Loaded, as_input
from sidviz.studies.results import PATHS_FROM, RESERVED, check_labels
from sidviz.studies.runs import SHD_COLUMNS, Run

NamedInputs = list[tuple[object, Input]]
_MOST_REPEATS = 1 << 23
"""Above this, a decimal of single precision is a whole number whatever it was meant to be."""


def runs_from(given: Any) -> list[Run]:
    """The runs of some mappings, or of the rows of a DataFrame."""
    if is_a(given, "pandas", "DataFrame"):
        given = _records(given)
    if isinstance(given, Mapping) or not np.iterable(given):
        raise GraphError(
            'runs is a list of mappings such as {"true": ..., "estimate": ..., "seed": 1}, a DataFrame, '
            "or the path of a folder, a zip or a table."
        )
    shared: dict[object, Input] = {}
    if not (runs := [_run(number, each, shared) for number, each in enumerate(given)]):
        raise GraphError("There are no runs.")
    return runs


def estimates_from(given: Any) -> NDArray[Any] | NamedInputs:
    """A stack of numbers, or else each estimate with its label."""
    if is_a(given, "torch", "Tensor"):
        given = unwrapped(given)
    elif hasattr(given, "__array__") and not is_a(given, "pandas", "DataFrame") and not has_labels(given):
        given = np.asanyarray(given)
    is_numbers = isinstance(given, np.ndarray) and given.dtype.kind in "biuf"
    is_one_object = is_a(given, "pandas", "DataFrame") or is_a(given, "networkx", "Graph")
    is_one = is_one_object or isinstance(given, str | os.PathLike) or (is_numbers and given.ndim != 3)
    if is_one or not np.iterable(given):
        raise GraphError(
            "estimates is a 3-D array, a list of graphs or a mapping from labels. For one, use compare(), "
            "and for a folder compare_runs()."
        )
    found: Any = given
    if is_numbers and not np.ma.is_masked(given):
        found = np.asarray(given)
    else:
        items = found.items() if has_labels(given) else enumerate(given)
        found = [(_label(label), as_input(estimate)) for label, estimate in items]
    if not len(found):
        raise GraphError("There are no estimates.")
    return found


def weights_from(given: Any, labels: Sequence[Any], are_own: bool) -> NDArray[Any] | None:
    """A weight for each label, of a whole number type if they count repeats.

    ``are_own`` is False where the estimates have no labels, and are only counted.
    """
    if given is None:
        return None
    if is_a(given, "pandas", "Series") and given.index.tolist() != list(labels):
        given = _aligned(given, labels, are_own)
    try:
        if isinstance(given, Mapping):
            given = [given[label] for label in labels]
        values = np.array(unwrapped(given) if is_a(given, "torch", "Tensor") else [*map(_label, given)])
        array = values.astype(np.float64)
    except (TypeError, ValueError, KeyError, OverflowError):
        values = array = np.empty(0)
    if array.shape != (len(labels),) or not (np.isfinite(array).all() and array.min() >= 0 and array.any()):
        raise GraphError(f"weights needs {counted(len(labels), 'number')}: none negative, and not all 0.")
    are_repeats = values.dtype.kind in "biu" or (array.max() < _MOST_REPEATS and not (array % 1).any())
    return array.astype(np.int64) if are_repeats and array.max() < 2**62 else array


def _aligned(weights: Any, labels: Sequence[Any], are_own: bool) -> Any:
    """Put the weights in the order of the estimates.

    A Series goes by its labels, as a mapping does, unless only one of the two has any.
    """
    index = weights.index.tolist()
    if weights.index.is_unique and set(index) >= set(labels) and (are_own or len(index) == len(labels)):
        if not are_own:
            text = "The weights were matched to the estimates by their index, which is not in order."
            warnings.warn(f"{text} To go by position, pass weights.to_numpy().", GraphWarning, stacklevel=4)
        return dict(weights.items())
    if are_own and index != list(range(len(index))):
        raise GraphError(
            "The index of the weights does not give one weight for each label of the estimates. To go by "
            "position, pass weights.to_numpy()."
        )
    return weights


def has_labels(container: object) -> bool:
    return isinstance(container, Mapping) or is_a(container, "pandas", "Series")


def _records(frame: Any) -> Iterable[Mapping[str, Any]]:
    """The rows of a DataFrame as mappings. The levels of an index that have names are labels too."""
    if not frame.columns.is_unique:
        twice = frame.columns[frame.columns.duplicated()][0]
        raise GraphError(f"The runs have two columns called {shown(str(twice))}.")
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return (frame.reset_index(named) if named else frame).to_dict("records")


def _run(number: int, given: object, shared: dict[object, Input]) -> Run:
    """The run of one mapping.

    ``shared`` holds the inputs that several runs may have, so that they are read and scored together.
    """
    if not isinstance(given, Mapping) or not given.keys() >= set(SIDES):
        raise GraphError(f"Run {number} is no mapping with the keys “true” and “estimate”.")
    # The table of a study can be edited and scored again.
    is_scored = given.keys() >= {"sid_lower", "sid_upper", "notes"}
    ignored = (*SIDES, PATHS_FROM, *RESERVED, *SHD_COLUMNS.values()) if is_scored else SIDES
    cells = {str(name): _label(value) for name, value in given.items() if name not in ignored}
    labels = {name: value for name, value in cells.items() if name not in COLUMNS}
    check_labels(labels)
    if odd := [shown(name) for name, value in labels.items() if not isinstance(value, Hashable)]:
        raise GraphError(f"The label {listing(odd)} is no single value, such as a word or a number.")
    try:
        chosen = from_row(cells)
    except GraphError as error:
        raise GraphError(f"Run {number}: {error}") from None
    ours, theirs = (reading_of(chosen, side) for side in SIDES)
    true, estimate = _truth(given["true"], ours, shared), as_input(given["estimate"], theirs)
    if isinstance(estimate, File):
        estimate = shared.setdefault((estimate.source, estimate.name, theirs), estimate)
    if chosen.get(MATRIX) is not None and not theirs.lags:
        estimate = Draw(estimate, chosen[MATRIX], theirs)
    return Run(true, estimate, labels, chosen)


def _truth(value: object, reading: Reading, shared: dict[object, Input]) -> Input:
    """The input for a truth. Equal truths become one input."""
    truth = as_input(value, reading)
    if isinstance(truth, File):
        return shared.setdefault((truth.source, truth.name, reading), truth)
    if isinstance(truth, Loaded):
        graph = truth.graph
        how = graph.named, graph.notes, graph.declared_kind, graph.declares_order, graph.direction_stated
        return shared.setdefault((truth.fingerprint, truth.is_matrix, *how), truth)
    if type(value) is np.ndarray and value.dtype != object:
        return shared.setdefault((value.shape, value.dtype.str, value.tobytes(), reading), truth)
    return truth


def _label(value: Any) -> Any:
    """A label as Python's own value. What pandas calls missing becomes None."""
    is_array = isinstance(value, np.ndarray) or is_a(value, "torch", "Tensor")
    if isinstance(value, np.number | np.bool_ | np.str_) or (is_array and value.ndim == 0):
        value = value.item()
    is_nan = isinstance(value, float) and value != value
    return None if is_nan or type(value).__name__ in ("NAType", "NaTType") else value
