"""One matrix for each lag: VARLiNGAM's weights, or tigramite's array of marks."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.codings import Matrix, decode_matrix
from sidviz.formats.common.found import Found
from sidviz.formats.common.matrices import matrix_cells, positions
from sidviz.formats.lagged import tigramite
from sidviz.formats.lagged.choice import NeedsLags
from sidviz.graph import GraphError
from sidviz.graph.core import check_size


class IsStack(NeedsLags):
    """The input is several matrices of numbers. A study scores each as a run."""

    matrices: NDArray[Any]


def is_stack(array: Any) -> bool:
    """Whether this is an array of square matrices, along its first axis or its last."""
    has_three_axes = isinstance(array, np.ndarray) and array.ndim == 3
    return has_three_axes and array.shape[1] in array.shape[::2] and array.size > 0


def squares_in(text: str) -> tuple[NDArray[np.float64], bool] | None:
    """Squares of numbers, one below the other, and whether blank lines or brackets set them apart."""
    text = re.sub(r"\A\s*+(?:np\.)?array\(|\)\s*+\Z|(?m:^#.*+)", "", text).strip()
    if text.startswith("["):
        text = re.sub(r"\] ?,?", "\n", re.sub(r"\s++", " ", text)).replace("[", " ").strip()
    text = re.sub(r"[,;]", " ", text).replace("−", "-")
    blocks = [block.split("\n") for block in re.split(r"\n\s*\n", text)]
    size, count = len(blocks[0][0].split()), sum(map(len, blocks))
    is_apart = all(len(block) == size for block in blocks)
    if size < 2 or count % size or count == size:
        return None
    try:
        return np.loadtxt([row for block in blocks for row in block]).reshape(-1, size, size), is_apart
    except ValueError:
        return None


def from_stack(stack: NDArray[Any], coding: str | None, direction: str | None, lags: str | None) -> Found:
    """Reads an array with a matrix for each lag."""
    size = stack.shape[1]
    check_size(size)
    if stack.dtype.kind in "US" or (stack.dtype.kind == "O" and isinstance(stack.flat[0], str)):
        return _from_marks(stack, lags)
    is_last, is_unclear = _lie_along_last_axis(stack, direction, lags)
    matrices = np.moveaxis(stack, 2, 0) if is_last else stack
    count = len(matrices)
    if lags is None:
        error = IsStack.of(
            f"This has 3 dimensions: a stack of {count:,} {'matrices' if count > 1 else 'matrix'}. If they "
            "are samples, score each with compare_many or “sidviz study”. Or is there one for each lag?"
        )
        error.matrices = matrices
        raise error
    usual = "binary" if np.isin(matrices, (0, 1)).all() else "weights"
    if coding not in (None, "binary", "weights"):
        raise GraphError("Matrices for each lag hold 0/1 or weights, not codes.")
    listed = (Matrix(*matrix_cells(each)) for each in matrices)
    parts = [decode_matrix(matrix, coding or usual, direction) for matrix in listed]
    fields = ("edges", "ends", "weights")
    joined = {name: np.concatenate([getattr(part, name) for part in parts]) for name in fields}
    found = next((part for part in parts if part.notes), parts[0])
    axis = "last" if is_last else "first"
    text = f"The matrices along the {axis} axis were read as lags 0 to {count - 1}."
    found.notes.assume("lag-matrices", text)
    if is_unclear:
        found.notes.doubt(
            "lag-axis",
            f"Variables and lags are equally many, and the lags were taken to be the {axis} axis. "
            "tigramite has them last and lingam first. To be sure, put them first and state the direction.",
        )
    each_lag = np.repeat(np.arange(count, dtype=np.float64), [len(part.edges) for part in parts])
    return replace(found, lags=each_lag, greatest_lag=count - 1, **joined)


def _lie_along_last_axis(stack: NDArray[Any], direction: str | None, lags: str | None) -> tuple[bool, bool]:
    """Whether the matrices lie along the last axis rather than the first, and whether that is unclear.

    Where the shape does not tell, it is the axis that leaves their diagonals empty, or that at lag 0.
    """
    if len(set(stack.shape)) > 1 or stack.size == 1:
        return stack.shape[1] != stack.shape[2], False
    first, last = stack.diagonal(0, 1, 2), stack.diagonal(0, 0, 1)  # Each is by lag, then by variable.
    if lags is None:
        return bool(first.any() and not last.any()), False
    # A variable often depends on its own past, and never on its own present.
    if first[0].any() == last[0].any() and not direction:
        return bool(np.count_nonzero(last) > np.count_nonzero(first)), True
    return bool(first[0].any() > last[0].any()), False


def _from_marks(stack: NDArray[Any], lags: str | None) -> Found:
    """Reads tigramite's array of marks."""
    if stack.shape[0] != stack.shape[1]:
        raise GraphError("An array of marks has the shape of tigramite's graph: variables, variables, lags.")
    if lags is None:
        raise NeedsLags.of("This array has 3 dimensions, like tigramite's graph with its lags.")
    cells = np.argwhere(stack.astype(str) != "").tolist()
    links = [(i, j, lag, str(stack[i, j, lag])) for i, j, lag in cells]
    found = tigramite.from_links(list(positions(len(stack))), links)
    return replace(found, named=False, greatest_lag=stack.shape[2] - 1)
