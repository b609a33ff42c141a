"""One matrix for each lag: VARLiNGAM's weights, or tigramite's array of marks."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.codings import Matrix, decode_matrix
from sidviz.formats.common.found import Found
from sidviz.formats.common.matrices import positions
from sidviz.formats.lagged import tigramite
from sidviz.formats.lagged.choice import NeedsLags
from sidviz.graph import GraphError
from sidviz.graph.core import check_size


class IsStack(NeedsLags):
    """The input is several matrices of numbers. A study scores each as a run."""

    matrices: NDArray[Any]


def is_stack(array: Any) -> bool:
    return (
        isinstance(array, np.ndarray)
        and array.ndim == 3
        and array.shape[1] in array.shape[::2]
        and array.size > 0
    )


def in_text(text: str) -> tuple[NDArray[np.float64], bool] | None:
    """Squares of numbers, one below the other, and whether blank lines or brackets set them apart."""
    text = re.sub(r"\A\s*+(?:np\.)?array\(|\)\s*+\Z|(?m:^#.*+)", "", text).strip()
    if text.startswith("["):
        text = re.sub(r"\] ?,?", "\n", re.sub(r"\s++", " ", text)).replace("[", " ").strip()
    blocks = [
        block.split("\n") for block in re.split(r"\n\s*\n", re.sub(r"[,;]", " ", text).replace("−", "-"))
    ]
    size, count = len(blocks[0][0].split()), sum(map(len, blocks))
    is_apart = all(len(block) == size for block in blocks)
    if size < 2 or count % size or count == size:
        return None
    try:
        return np.loadtxt([row for block in blocks for row in block]).reshape(-1, size, size), is_apart
    except ValueError:
        return None


def from_stack(stack: NDArray[Any], coding: str | None, direction: str | None, lags: str | None) -> Found:
    """Reads a matrix for each lag, along the first axis unless the array has marks or fits only the last.

    If variables and lags are equally many, they run along the axis that leaves the diagonal at lag 0 empty.
    """
    has_marks = stack.dtype.kind in "US" or (stack.dtype.kind == "O" and isinstance(stack.flat[0], str))
    is_last = stack.shape[0] == stack.shape[1] and (has_marks or stack.shape[1] != stack.shape[2])
    matrices = np.moveaxis(stack, 2, 0) if is_last else stack
    count, size = matrices.shape[:2]
    check_size(size)
    if has_marks and not is_last:
        raise GraphError("An array of marks has the shape of tigramite's graph: variables, variables, lags.")
    if lags is None and has_marks:
        raise NeedsLags.of("This array has 3 dimensions, like tigramite's graph with its lags.")
    if lags is None:
        error = IsStack.of(
            f"This has 3 dimensions: a stack of {count:,} {'matrices' if count > 1 else 'matrix'}. If they "
            "are samples, score each with compare_many or “sidviz study”. Or is there one for each lag?"
        )
        # Where the shape does not tell, the matrices lie along the axis that leaves their diagonals empty.
        is_turned = count == size and stack.diagonal(0, 1, 2).any() and not stack.diagonal(0, 0, 1).any()
        error.matrices = np.moveaxis(stack, 2, 0) if is_turned else matrices
        raise error
    is_unclear = False
    if count == size > 1 and not has_marks:
        first, last = stack.diagonal(0, 1, 2), stack.diagonal(0, 0, 1)  # Each is by lag, then by variable.
        is_unclear = first[0].any() == last[0].any() and not direction
        # A variable often depends on its own past, and never on its own present.
        is_last = (
            np.count_nonzero(last) > np.count_nonzero(first) if is_unclear else first[0].any() > last[0].any()
        )
        matrices = np.moveaxis(stack, 2, 0) if is_last else stack
    if has_marks:
        links = [
            (i, j, lag, str(stack[i, j, lag])) for i, j, lag in np.argwhere(stack.astype(str) != "").tolist()
        ]
        return replace(
            tigramite.from_links(list(positions(size)), links), named=False, greatest_lag=count - 1
        )
    usual = "binary" if np.isin(matrices, (0, 1)).all() else "weights"
    if coding not in (None, "binary", "weights"):
        raise GraphError("Matrices for each lag hold 0/1 or weights, not codes.")
    parts = [
        decode_matrix(Matrix(size, Matrix(size, each).cells), coding or usual, direction) for each in matrices
    ]
    joined = {
        name: np.concatenate([getattr(part, name) for part in parts]) for name in ("edges", "ends", "weights")
    }
    found = next((part for part in parts if part.notes), parts[0])
    axis = "last" if is_last else "first"
    found.notes.assume(
        "lag-matrices", f"The matrices along the {axis} axis were read as lags 0 to {count - 1}."
    )
    if is_unclear:
        found.notes.doubt(
            "lag-axis",
            f"Variables and lags are equally many, and the lags were taken to be the {axis} axis. "
            "tigramite has them last and lingam first. To be sure, put them first and state the direction.",
        )
    each_lag = np.repeat(np.arange(count, dtype=np.float64), [len(part.edges) for part in parts])
    return replace(found, lags=each_lag, greatest_lag=count - 1, **joined)
