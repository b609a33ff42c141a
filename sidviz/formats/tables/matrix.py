"""An adjacency matrix in a table, with or without row and column names."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.codings import Matrix
from sidviz.formats.common.format import Format, Writer
from sidviz.formats.common.found import clean_name
from sidviz.formats.common.matrices import Cells, check_square
from sidviz.formats.tables.table import Row, Table, cell_name, csv_text, mostly_numbers, number
from sidviz.graph import Graph, GraphError
from sidviz.graph.core import check_names, check_size
from sidviz.graph.notes import Notes
from sidviz.graph.packed import MANY_EDGES
from sidviz.graph.phrases import listing, shown

_ZEROS = {"0", "0.0", "0.000000000000000000e+00", "FALSE", "False"}
_Nodes = NDArray[np.intp]
"""The node of each row."""


class _SparseRow:
    """A row of numbers without its zeros. The first cell stays text until its role is known."""

    def __init__(self, row: Row) -> None:
        cells = row.cells
        self.line, self.label, self.length, self.count = row.line, cells[0], row.length, len(cells)
        others = [k for k, cell in enumerate(cells) if cell not in _ZEROS and k]
        filled = [k for k in others if cells[k]]
        if cells[1:].count("1") == len(filled):
            values: NDArray[Any] = np.ones(len(filled), dtype=np.int8)
        else:
            values = _numbers(row.line, [cells[k] for k in filled])
        self.columns, self.values = np.array(filled, dtype=np.int32)[values != 0], values[values != 0]
        self.has_zeros = len(others) < len(cells) - 1 or len(self.values) < len(values)
        self.blanks = [k for k in others if not cells[k]][:2]  # Of two, one is off the diagonal.


def is_numeric(row: Row) -> bool:
    """Whether most cells after the first, which may be a name, hold numbers."""
    cells = [cell for cell in row.cells[1:200] if cell]
    return mostly_numbers(cells) or not cells


def read(table: Table, limit: int, has_header: bool | None = None) -> Matrix:
    head = table.head
    width = max(row.length for row in head[len(head) // 2 :])
    check_width(width, limit)
    start = next((k for k, row in enumerate(head) if not _is_title(row, head[k + 1 :], width)), 0)
    top = head[start]
    notes = Notes()
    if start:
        notes.assume("title", f"The text above line {top.line} was skipped as a title.")
    body, rows = list[_SparseRow](), table.rows(start + 1)
    most_rows = 2 * max(width, top.length) + 2
    if len(head) - start - 1 > most_rows:
        check_square((sum(1 for _ in rows), width))  # Before a column of words is taken for a slip.
    for row in rows:
        body.append(_SparseRow(row))
        if len(body) > most_rows:
            check_square((len(body) + sum(1 for _ in rows), width))
    below, width = len(body), max([top.length, *(each.length for each in body)])
    header, labelled = _layout(top, body, width)
    if has_header and header is None:
        labelled = below == width - 1 > 0
        header = top.cells[labelled:width]
    elif has_header is False:
        header, labelled = None, below == width - 2
    if header is None:
        body.insert(0, _SparseRow(top))
    elif len(header) + labelled != width:
        raise GraphError(f"Line {top.line} has {len(header)} names for {width - labelled} columns.")
    size = len(body)
    check_square((size, width - labelled))
    check_size(size, limit)
    row_of, names = node_names(header, [each.label for each in body] if labelled else None, notes)
    if header is not None and not labelled and below == width and is_numeric(top):
        text = f"Line {top.line} was read as names, because the rest is a square matrix."
        notes.assume("header", text, header=False)
    if names is None and len(table.commented_header()) == size:
        text = f"Line {top.line - 1} is a comment. If it holds the names, remove its #."
        notes.assume("commented-header", text)
    nodes = np.array(range(size) if row_of is None else row_of, dtype=np.intp)
    _check_blanks(body, nodes, width, labelled, notes)
    return Matrix(size, _content(body, nodes, labelled), names, notes)


def check_width(width: int, limit: int) -> None:
    if width > limit + 1:
        raise GraphError(f"The table has {width:,} columns; the limit here is {limit:,} nodes.")


def _is_title(row: Row, below: Sequence[Row], width: int) -> bool:
    if not below or all(number(cell) is not None for cell in row.cells[:200] if cell):
        return False
    if row.filled == 1:
        return bool(row.cells[0]) or width > 2
    return not is_numeric(below[0]) or (len(row.cells) < width - 1 or row.length > len(below[0].cells))


def _layout(top: Row, body: list[_SparseRow], width: int) -> tuple[list[str] | None, bool]:
    """The column names, if the top row holds them, and whether the first column holds row names."""
    below, cells, labels = len(body), top.cells[:width], [each.label for each in body]
    worded = any(number(label) is None for label in labels if label)
    worded_top = any(number(cell) is None for cell in cells[1:] if cell)
    if len(top.cells) == width - 1 or (top.length == width - 1 and worded and below == width - 1):
        if below == width - 1 or worded_top:
            return top.cells[: width - 1], True  # R leaves out the corner.
    elif below == width - 1 and below and number(cells[0]) is None:
        # A blank corner above numbers may also be the start of a blank diagonal.
        corner = not cells[0] and not all(each.blanks for each in body)
        if corner or (worded and worded_top) or (cells[0] and set(cells[1:]) == set(labels)):
            return cells[1:], True
    if worded_top:
        return (cells[1:], True) if worded or not cells[0] else (cells, False)
    are_names = len(set(cells)) == width and all(cell.isdigit() or number(cell) is None for cell in cells)
    if below == width and not worded and are_names:
        return cells, False
    return None, worded or (below == width - 2 >= 2 and _is_count([cells[0], *labels]))


def _is_count(labels: Sequence[str]) -> bool:
    """Whether these are the row numbers that R or pandas write."""
    digits = [label.strip("[,]") for label in labels]
    return any(digits == [str(k + first) for k in range(len(digits))] for first in (0, 1))


def _as_names(cells: list[str] | None) -> list[str] | None:
    return None if cells is None else [clean_name(cell_name(cell)) for cell in cells]


def node_names(
    header: list[str] | None, labels: list[str] | None, notes: Notes
) -> tuple[list[int] | None, list[str] | None]:
    """The node of each row, if rows and columns are in different orders, and the names of the nodes."""
    columns, rows = _as_names(header), _as_names(labels)
    if columns is None or columns[:1] == ["[,1]"]:
        return None, None if rows is None or _is_count(rows) else rows
    check_names(columns)
    if rows is None or rows == columns:
        return None, columns
    check_names(rows)
    if set(rows) == set(columns):
        text = "The rows are in another order than the columns, and were matched to them by name."
        notes.assume("row-order", text)
        place = {name: k for k, name in enumerate(columns)}
        return [place[name] for name in rows], columns
    if _is_count(rows):
        return None, columns
    # R's read.csv rewrites column names that are not identifiers, and leaves the row names alone.
    respelled = all(b in (mended := re.sub(r"[^\w.]", ".", a), f"X{mended}") for a, b in zip(rows, columns))
    respelled |= [name.casefold() for name in rows] == [name.casefold() for name in columns]
    if respelled or _is_count([name.removeprefix("V") for name in columns]):
        notes.assume("row-names", "The column names differ from the row names, which were used.")
        return None, rows
    odd = listing(shown(name) for name in sorted(set(rows) ^ set(columns)))
    raise GraphError(f"The row names and the column names differ: {odd}.")


def _check_blanks(body: list[_SparseRow], nodes: _Nodes, width: int, labelled: bool, notes: Notes) -> None:
    """Refuses short rows, and blank cells off the diagonal if others hold 0. Notes any other blanks."""
    has_zeros, has_blanks = any(row.has_zeros for row in body), False
    for row, node in zip(body, nodes):
        if row.count < width:
            raise GraphError(f"The matrix is not square: line {row.line} has {row.count} cells, not {width}.")
        for column in [k for k in row.blanks if k < width] + [0] * (not row.label and not labelled):
            has_blanks = True
            if has_zeros and column - labelled != node:
                raise GraphError(
                    f"Line {row.line}, cell {column + 1} is blank while others hold 0, so it is a missing "
                    "value (NaN). Write 0 where there is no edge."
                )
    if has_blanks:
        notes.assume("blank-cells", "Blank cells were read as 0.")


def _content(body: list[_SparseRow], nodes: _Nodes, labelled: bool) -> Cells | NDArray[np.bool_]:
    """The cells that are not 0, or the whole array if they are many and all 1."""
    first = np.zeros(len(body))
    if not labelled:
        first[:] = [_numbers(row.line, [row.label or "0"])[0] for row in body]
    counts = [len(row.columns) for row in body]
    is_binary = np.isin(first, (0, 1)).all() and all((row.values == 1).all() for row in body)
    if is_binary and sum(counts) > MANY_EDGES:
        array = np.zeros((len(body), len(body)), dtype=np.bool_)
        array[:, 0] = first
        for node, row in zip(nodes, body):
            array[node, row.columns - labelled] = True
        return array
    at = np.flatnonzero(first != 0)
    columns = np.concatenate([row.columns for row in body]) - labelled
    values = np.concatenate([row.values for row in body])
    return np.append(nodes.repeat(counts), at), np.append(columns, 0 * at), np.append(values, first[at])


def _numbers(line: int, cells: list[str]) -> NDArray[np.float64]:
    values = list(map(number, cells))
    if None in values:
        word = cells[values.index(None)]
        raise GraphError(f"Line {line}: {shown(word)} stands in the matrix but is not a number.")
    return np.array(values)


def write(graph: Graph) -> str:
    rows = ([name, *row.tolist()] for name, row in zip(graph.nodes, graph.to_numpy()))
    return csv_text([["", *graph.nodes]]) + csv_text(rows)


FORMAT = Format(
    "matrix",
    "adjacency matrix",
    read,
    Writer("Adjacency CSV", "csv", write, holds_hidden=False, holds_marks=False),
)
