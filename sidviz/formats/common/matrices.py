"""Graphs from plain matrices and networkx, fast and without choices. `arguments.py` reads the rest."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.value_doubts import TinyWeights, code_doubts, codes_in
from sidviz.graph import packed
from sidviz.graph.bits import masks_of, slices, total_size, transposed, unpack
from sidviz.graph.core import Graph, GraphError, changed, check_names, check_no_loops, check_size
from sidviz.graph.edit import with_notes
from sidviz.graph.notes import Note
from sidviz.graph.phrases import isolated, listing

ROWS_AT_ONCE = 256

Cells = tuple[NDArray[np.intp], NDArray[np.intp], NDArray[Any]]
"""Rows, columns and values of the non-zero cells of a matrix."""


class DataTable(GraphError):
    """The input has far more rows than columns, as samples have."""


def plain_graph(value: Any) -> Graph:
    """A Graph of a matrix or of networkx. ``m[i, j] != 0`` is ``i -> j``; both cells, ``i -- j``."""
    if isinstance(value, Graph):
        return value
    if is_a(value, "networkx", "Graph"):
        return _from_networkx(value)
    return from_matrix(*named_matrix(value))


def named_matrix(value: Any) -> tuple[list[str] | None, Any]:
    """The names, if there are any, and the square dense or sparse matrix of numbers."""
    if is_a(value, "pandas", "DataFrame"):
        return _labelled(value.to_numpy(), value.index, value.columns)
    if isinstance(value, np.ndarray) and all(hasattr(value, name) for name in ("index", "columns")):
        array: Any = value  # gCastle's Tensor.
        if array.index is not None and array.columns is not None:
            return _labelled(np.asarray(value), array.index, array.columns)
    if not (isinstance(value, np.ndarray | list | tuple) or _is_sparse(value)):
        raise GraphError(
            "Expected a Graph, a matrix, a DataFrame, a list of edges, a Path or a graph of networkx, "
            f"igraph, pgmpy or causal-learn, not {type(value).__name__}. "
            "Use read_graph for a file and parse_graph for text."
        )
    return None, square(value)


@lru_cache(maxsize=8)
def positions(size: int) -> tuple[str, ...]:
    """The names of the nodes of a matrix without names."""
    return tuple(map(str, range(size)))


def check_square(shape: Sequence[int]) -> None:
    if len(shape) != 2:
        raise GraphError(f"An adjacency matrix has 2 dimensions, but this array has {len(shape)}.")
    rows, columns = shape
    if rows >= 2 * columns + 2 and columns > 1:
        raise DataTable(
            f"This looks like a data table ({rows:,} rows of {columns:,} variables), not a graph: "
            "an adjacency matrix is square. Estimate a graph from the data first."
        )
    if rows != columns:
        hint = " If it is an edge_index, give its columns as the edges." * (rows == 2 < columns)
        raise GraphError(f"The matrix is not square: it has {rows:,} rows and {columns:,} columns.{hint}")
    check_size(rows)


def matrix_cells(matrix: Any) -> tuple[int, Cells]:
    """The size and the non-zero cells of a square dense or sparse matrix."""
    array = square(matrix)
    return array.shape[0], _cells(array)


def _cells(array: Any) -> Cells:
    if _is_sparse(array):
        entries = array.tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        return entries.row.astype(np.intp), entries.col.astype(np.intp), entries.data
    # NumPy finds the non-zeros of a flat boolean array many times faster than those of a matrix.
    rows, columns = np.divmod((array != 0).ravel().nonzero()[0], max(1, len(array)))
    return rows, columns, array[rows, columns]


def square(matrix: Any) -> Any:
    """The matrix as a dense or sparse array of numbers, which is checked to be square."""
    if not _is_sparse(matrix):
        try:
            matrix = np.asarray(matrix)
        except ValueError:
            raise GraphError("The matrix is not square: its rows differ in length.") from None
    check_square(matrix.shape)
    if matrix.dtype.kind in "biuf":
        return matrix
    if matrix.dtype.kind == "O":
        with suppress(TypeError, ValueError):
            return matrix.astype(np.float64)
    raise GraphError("An adjacency matrix holds real numbers or booleans, but this one holds something else.")


def check_finite(nodes: Sequence[str], cells: Cells) -> None:
    rows, columns, values = cells
    if values.dtype.kind == "f" and len(bad := np.flatnonzero(~np.isfinite(values))):
        where = listing((f"({isolated(nodes[rows[k]])}, {isolated(nodes[columns[k]])})" for k in bad[:4]), 4)
        raise GraphError(
            f"NaN, infinite or missing values, first at {where}. "
            "Write 0 where there is no edge. But lingam writes NaN in both cells of a confounded pair: read "
            "its matrix as it is, with the direction column-to-row, and those become ↔."
        )


def mirrored(size: int, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.intp]:
    """For each cell, the position of the cell across the diagonal, or -1."""
    if size * size < 8 * len(rows):  # A table of all cells is then smaller and faster than sorting.
        table = np.full(size * size, len(rows), dtype=np.uint32)
        np.minimum.at(table, rows * size + columns, np.arange(len(rows), dtype=np.uint32))
        opposite = table[columns * size + rows].astype(np.intp)
        opposite[opposite == len(rows)] = -1
        return opposite
    keys, wanted = rows * size + columns, columns * size + rows
    order = np.argsort(keys, kind="stable")
    found = order[np.searchsorted(keys[order], wanted).clip(max=len(keys) - 1)]
    return np.where(keys[found] == wanted, found, -1)


def from_cells(nodes: Sequence[str], cells: Cells, both: NDArray[np.bool_], *, named: bool) -> Graph:
    """A Graph of non-zero cells. Those whose opposite is set too (``both``) are undirected edges."""
    rows, columns, values = cells
    check_finite(nodes, cells)
    weights = values.astype(np.float64) if np.count_nonzero(values != 1) else None
    edges = np.array((rows, columns)).T
    if not np.count_nonzero(both):
        return Graph.build(nodes, edges, weights=weights, named=named)
    check_no_loops(nodes, rows, columns)
    weights = None if weights is None else weights[~both]
    return Graph.build(nodes, edges[~both], edges[both & (rows < columns)], weights=weights, named=named)


def from_matrix(names: Sequence[str] | None, matrix: Any) -> Graph:
    """A Graph of a matrix that :func:`square` has passed."""
    nodes, named = positions(matrix.shape[0]) if names is None else names, names is not None
    filled = matrix.nnz if _is_sparse(matrix) else np.count_nonzero(matrix)
    if filled > packed.MANY_EDGES:
        return from_row_blocks(nodes, matrix.tocsr() if _is_sparse(matrix) else matrix, named=named)
    rows, columns, _ = cells = _cells(matrix)
    both = mirrored(len(nodes), rows, columns) >= 0 if _is_sparse(matrix) else matrix[columns, rows] != 0
    graph = from_cells(nodes, cells, both, named=named)
    if graph.weights is None:
        return graph
    notes = cell_doubts(nodes, cells) if len(graph.lines) else code_doubts(codes_in(cells[2]), one_way=True)
    return with_notes(graph, notes) if notes else graph


def cell_doubts(nodes: Sequence[str], cells: Cells) -> list[Note]:
    """Notes on values that were read as weights, and may have been meant otherwise."""
    rows, columns, values = cells
    opposite = mirrored(len(nodes), rows, columns)
    both, tiny = opposite >= 0, TinyWeights()
    tiny.add(rows[both], columns[both], values[both], values[opposite[both]])
    return code_doubts(codes_in(values), one_way=not both.all()) or tiny.doubts(nodes)


def from_row_blocks(nodes: Sequence[str], matrix: Any, *, named: bool, above: float | None = None) -> Graph:
    """Reads a few rows at a time into bit sets, and never lists the cells.

    Given ``above``, it keeps the cells that are greater in size, and ignores the diagonal.
    """
    size = len(nodes)

    def blocks() -> Iterator[tuple[slice, NDArray[Any]]]:
        for part in slices(size, ROWS_AT_ONCE):
            block = matrix[part].toarray() if _is_sparse(matrix) else matrix[part]
            if above is not None:
                block = np.where(np.abs(block) > np.float64(above), block, 0)
                np.fill_diagonal(block[:, part], 0)
            yield part, block

    rows: list[int] = []
    codes: set[int] = set()
    bad: list[tuple[int, int]] = []
    for part, block in blocks():
        rows += masks_of(block != 0)
        codes |= set() if 0 in codes else codes_in(block)
        if block.dtype.kind == "f" and not np.isfinite(block).all():
            bad += [(part.start + row, column) for row, column in np.argwhere(~np.isfinite(block))[:4]]
    if bad:
        check_finite(nodes, (np.array(bad)[:, 0], np.array(bad)[:, 1], np.full(len(bad), np.nan)))
    if above is None:
        loops = np.flatnonzero(matrix.diagonal())
        check_no_loops(nodes, loops, loops)
    columns = transposed(rows, size)
    parents = [column & ~row for row, column in zip(rows, columns)]
    siblings = [column & row for row, column in zip(rows, columns)]
    if codes <= {1}:
        return packed.from_masks(nodes, parents, siblings, named=named)
    children = [row & ~column for row, column in zip(rows, columns)]
    weights, start, tiny = np.empty(total_size(children)), 0, TinyWeights()
    for part, block in blocks():
        values = block[unpack(children[part], size).view(np.bool_)]
        weights[start : start + len(values)] = values
        start += len(values)
        if any(siblings[part]):
            across = matrix[:, part].toarray() if _is_sparse(matrix) else matrix[:, part]
            here, there = np.nonzero(unpack(siblings[part], size))
            tiny.add(here + part.start, there, block[here, there], across[there, here])
    notes = code_doubts(codes, one_way=any(parents)) or tiny.doubts(nodes)
    return packed.from_masks(nodes, parents, siblings, weights=weights, named=named, notes=notes)


def _labelled(
    array: NDArray[Any], index: Iterable[Any], header: Iterable[Any]
) -> tuple[list[str] | None, Any]:
    """The names in a frame's labels, if they are more than positions, and its rows in that order."""
    check_square(array.shape)
    columns, rows = [str(name) for name in header], [str(name) for name in index]
    default = list(positions(len(rows)))
    if columns == default and set(rows) != set(default):
        columns = rows
    check_names(columns)
    if rows != columns and set(rows) == set(columns):
        place = {name: number for number, name in enumerate(rows)}
        array = array[[place[name] for name in columns]]
    elif rows not in (columns, default):
        odd = listing(sorted(set(rows) ^ set(columns)))
        raise GraphError(f"The row and column names of the DataFrame differ: {odd}.")
    return None if columns == default else columns, square(array)


def _from_networkx(graph: Any) -> Graph:
    nodes = [str(node) for node in graph]
    check_names(nodes)
    index = {node: number for number, node in enumerate(graph)}
    edges = np.array([(index[a], index[b]) for a, b in graph.edges()], dtype=np.intp).reshape(-1, 2)
    if graph.is_directed():
        both = mirrored(len(nodes), *edges.T) >= 0
        made = from_cells(nodes, (edges[:, 0], edges[:, 1], np.ones(len(edges))), both, named=True)
    else:
        made = Graph.checked(nodes, (), edges)
    return changed(made, declares_order=False)


def is_a(value: object, module: str, name: str) -> bool:
    """Whether the value is of the class with that name in that module."""
    # A library that was never imported cannot have made the value, so it need not be loaded.
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name, ()))


def _is_sparse(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return False
    return is_a(value, "scipy.sparse", "sparray") or is_a(value, "scipy.sparse", "spmatrix")
