"""Graphs from the objects of other libraries: NumPy, SciPy, pandas and networkx."""

import sys
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.graph.core import Graph, GraphError, check_names, check_no_loops, check_size
from sidviz.graph.phrases import listing

Cells = tuple[NDArray[np.intp], NDArray[np.intp], NDArray[Any]]
"""Rows, columns and values of the non-zero cells of a matrix."""


def as_graph(value: Any) -> Graph:
    """``m[i, j] != 0`` is ``i -> j``, and both cells set is ``i -- j``."""
    if isinstance(value, Graph):
        return value
    if _is_a(value, "networkx", "Graph"):
        return _from_networkx(value)
    if _is_a(value, "pandas", "DataFrame"):
        return _from_frame(value)
    if not (isinstance(value, np.ndarray | list | tuple) or _is_sparse(value)):
        raise GraphError(
            f"Expected a Graph, a networkx graph, a matrix or a DataFrame, not {type(value).__name__}. "
            "Use read_graph for a file and parse_graph for text."
        )
    size, cells = matrix_cells(value)
    return _from_matrix(positions(size), cells, named=False)


@lru_cache(maxsize=8)
def positions(size: int) -> tuple[str, ...]:
    """The names of the nodes of a matrix without names."""
    return tuple(map(str, range(size)))


def check_square(shape: Sequence[int]) -> None:
    if len(shape) != 2:
        raise GraphError(f"An adjacency matrix has 2 dimensions, but this array has {len(shape)}.")
    rows, columns = shape
    if rows >= 2 * columns + 2 and columns > 1:
        raise GraphError(
            f"This looks like a data table ({rows:,} rows of {columns:,} variables), not a graph: "
            "an adjacency matrix is square. Estimate a graph from the data first."
        )
    if rows != columns:
        raise GraphError(f"The matrix is not square: it has {rows:,} rows and {columns:,} columns.")
    check_size(rows)


def matrix_cells(matrix: Any) -> tuple[int, Cells]:
    """The size and the non-zero cells of a square dense or sparse matrix."""
    if _is_sparse(matrix):
        check_square(matrix.shape)
        entries = _numeric(matrix).tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        return matrix.shape[0], (entries.row.astype(np.intp), entries.col.astype(np.intp), entries.data)
    try:
        array = np.asarray(matrix)
    except ValueError:
        raise GraphError("The matrix is not square: its rows differ in length.") from None
    check_square(array.shape)
    array = _numeric(array)
    # NumPy finds the non-zeros of a flat boolean array many times faster than those of a matrix.
    rows, columns = np.divmod(np.flatnonzero(array != 0), max(1, len(array)))
    return len(array), (rows, columns, array[rows, columns])


def check_finite(nodes: Sequence[str], cells: Cells) -> None:
    rows, columns, values = cells
    if values.dtype.kind == "f" and len(bad := np.flatnonzero(~np.isfinite(values))):
        where = listing((f"({nodes[rows[k]]}, {nodes[columns[k]]})" for k in bad[:4]), 4)
        raise GraphError(
            f"NaN, infinite or missing values, first at {where}. "
            "Write 0 where there is no edge; lingam uses NaN for a pair that it could not order."
        )


def mirrored(size: int, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.intp]:
    """For each cell, the position of the cell across the diagonal, or -1."""
    keys, wanted = rows * size + columns, columns * size + rows
    order = np.argsort(keys, kind="stable")
    found = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[found] == wanted, found, -1)


def from_cells(nodes: Sequence[str], cells: Cells, *, named: bool, notes: Iterable[str] = ()) -> Graph:
    """Cells are arrows, and a pair of opposite cells is an undirected edge."""
    rows, columns, values = cells
    check_finite(nodes, cells)
    check_no_loops(nodes, rows, columns)
    weights = values.astype(np.float64) if (values != 1).any() else None
    edges = np.stack([rows, columns], axis=1)
    graph = Graph.build(nodes, edges, weights=weights, named=named, notes=notes)
    if graph.is_acyclic:  # The usual case: no cell has an opposite, and scoring needs this order anyway.
        return graph
    both = mirrored(len(nodes), rows, columns) >= 0
    weights = None if weights is None else weights[~both]
    return Graph.build(nodes, edges[~both], edges[both], weights=weights, named=named, notes=graph.notes)


def _from_matrix(nodes: Sequence[str], cells: Cells, *, named: bool) -> Graph:
    graph = from_cells(nodes, cells, named=named)
    values = cells[2]
    if graph.weights is None:
        return graph
    if not len(graph.arrows) and np.isin(values, (-1, 1, 2, 3)).all():
        doubt = "The values look like the edge marks of causal-learn or pcalg"
    elif np.isin(values, (1, 2)).all():
        doubt = "The value 2 may be gadjid's code for an undirected edge"
    else:
        return graph
    note = f"{doubt}, but each non-zero cell of an array is read as an arrow. read_graph decodes such files."
    return from_cells(nodes, cells, named=named, notes=[note])


def _from_frame(frame: Any) -> Graph:
    check_square(frame.shape)
    columns, rows = [str(name) for name in frame.columns], [str(name) for name in frame.index]
    default = list(positions(len(rows)))
    if columns == default and set(rows) != set(default):
        columns = rows
    check_names(columns)
    if set(rows) == set(columns):
        place = {name: number for number, name in enumerate(rows)}
        frame = frame.iloc[[place[name] for name in columns]]
    elif rows != default:
        odd = listing(sorted(set(rows) ^ set(columns)))
        raise GraphError(f"The row and column names of the DataFrame differ: {odd}.")
    return _from_matrix(columns, matrix_cells(frame.to_numpy())[1], named=columns != default)


def _from_networkx(graph: Any) -> Graph:
    nodes = [str(node) for node in graph]
    check_names(nodes)
    index = {node: number for number, node in enumerate(graph)}
    edges = np.array([(index[a], index[b]) for a, b in graph.edges()], dtype=np.intp).reshape(-1, 2)
    if not graph.is_directed():
        return Graph.checked(nodes, (), edges)
    return from_cells(nodes, (edges[:, 0], edges[:, 1], np.ones(len(edges))), named=True)


def _numeric(array: Any) -> Any:
    if array.dtype.kind in "biuf":
        return array
    try:
        if array.dtype.kind == "O":
            return array.astype(np.float64)
    except (TypeError, ValueError):
        pass
    raise GraphError("An adjacency matrix holds real numbers or booleans, but this one holds something else.")


def _is_a(value: Any, module: str, name: str) -> bool:
    # A library that was never imported cannot have made the value, so it need not be loaded.
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name, ()))


def _is_sparse(value: Any) -> bool:
    return _is_a(value, "scipy.sparse", "sparray") or _is_a(value, "scipy.sparse", "spmatrix")
