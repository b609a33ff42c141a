"""An adjacency matrix in a table, with or without row and column names."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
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
    body = _Body()
    rows = table.rows(start + 1)
    if len(head) - start - 1 > 2 * max(width, top.length) + 2:
        check_square((sum(1 for _ in rows), width))  # Before a column of words is taken for a slip.
    for row in rows:
        body.add(row)
        if len(body.lines) > 2 * max(width, top.length) + 2:
            check_square((len(body.lines) + sum(1 for _ in rows), width))
    width = max(body.width, top.length)
    below = len(body.lines)
    header, labelled = _layout(top, body, width)
    if has_header and header is None:
        labelled = below == width - 1
        header = top.cells[labelled:width]
    elif has_header is False:
        header, labelled = None, below == width - 2
    if header is None:
        body.add(top, first=True)
    elif len(header) + labelled != width:
        raise GraphError(f"Line {top.line} has {len(header)} names for {width - labelled} columns.")
    check_square((len(body.lines), width - labelled))
    size = len(body.lines)
    check_size(size, limit)
    row_of, names = node_names(header, body.labels if labelled else None, notes)
    if header is not None and not labelled and below == width and is_numeric(top):
        notes.assume(
            "header", f"Line {top.line} was read as names, because the rest is a square matrix.", header=False
        )
    if names is None and len(table.commented_header()) == size:
        notes.assume(
            "commented-header", f"Line {top.line - 1} is a comment. If it holds the names, remove its #."
        )
    return Matrix(size, body.cells(width, labelled, row_of, notes), names, notes)


def check_width(width: int, limit: int) -> None:
    if width > limit + 1:
        raise GraphError(f"The table has {width:,} columns; the limit here is {limit:,} nodes.")


def _is_title(row: Row, below: Sequence[Row], width: int) -> bool:
    if not below or all(number(cell) is not None for cell in row.cells[:200] if cell):
        return False
    if row.filled == 1:
        return bool(row.cells[0]) or width > 2
    return not is_numeric(below[0]) or (len(row.cells) < width - 1 or row.length > len(below[0].cells))


def _layout(top: Row, body: "_Body", width: int) -> tuple[list[str] | None, bool]:
    """The column names, if the top row holds them, and whether the first column holds row names."""
    below, cells = len(body.lines), top.cells[:width]
    worded = any(number(label) is None for label in body.labels if label)
    worded_top = any(number(cell) is None for cell in cells[1:] if cell)
    if len(top.cells) == width - 1 or (top.length == width - 1 and worded and below == width - 1):
        if below == width - 1 or worded_top:
            return top.cells[: width - 1], True  # R leaves out the corner.
    elif below == width - 1 and below and number(cells[0]) is None:
        # A blank corner above numbers may also be the start of a blank diagonal.
        corner = not cells[0] and not all(body.blanks)
        if corner or (worded and worded_top) or (cells[0] and set(cells[1:]) == set(body.labels)):
            return cells[1:], True
    if worded_top:
        return (cells[1:], True) if worded or not cells[0] else (cells, False)
    if below == width and not worded and len(set(cells)) == width and _are_names(cells):
        return cells, False
    return None, worded or (below == width - 2 >= 2 and _is_count([cells[0], *body.labels]))


def _are_names(cells: Sequence[str]) -> bool:
    return all(cell.isdigit() or number(cell) is None for cell in cells)


def _is_count(labels: Sequence[str]) -> bool:
    """Whether these are the row numbers that R or pandas write."""
    digits = [label.strip("[,]") for label in labels]
    return any(digits == [str(k + first) for k in range(len(digits))] for first in (0, 1))


def node_names(
    header: list[str] | None, labels: list[str] | None, notes: Notes
) -> tuple[list[int] | None, list[str] | None]:
    """The node of each row, if rows and columns are in different orders, and the names of the nodes."""
    columns, rows = (
        None if cells is None else [clean_name(cell_name(cell)) for cell in cells]
        for cells in (header, labels)
    )
    if columns is None or columns[:1] == ["[,1]"]:
        return None, None if rows is None or _is_count(rows) else rows
    check_names(columns)
    if rows is None or rows == columns:
        return None, columns
    check_names(rows)
    if set(rows) == set(columns):
        notes.assume(
            "row-order", "The rows are in another order than the columns, and were matched to them by name."
        )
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


@dataclass
class _Body:
    """The rows of numbers, kept sparse. The first cell of each stays text until its role is known."""

    lines: list[int] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    columns: list[NDArray[np.int32]] = field(default_factory=list)
    values: list[NDArray[Any]] = field(default_factory=list)
    blanks: list[list[int]] = field(default_factory=list)
    width: int = 0
    has_zeros: bool = False

    def add(self, row: Row, first: bool = False) -> None:
        cells = row.cells
        others = [k for k, cell in enumerate(cells) if cell not in _ZEROS and k]
        filled = [k for k in others if cells[k]]
        if cells[1:].count("1") == len(filled):
            values: NDArray[Any] = np.ones(len(filled), dtype=np.int8)
        else:
            values = np.array(_numbers(row.line, (cells[k] for k in filled)))
        self.has_zeros |= len(others) < len(cells) - 1 or bool((values == 0).any())
        self.width = max(self.width, row.length)
        at = 0 if first else len(self.lines)
        self.lines.insert(at, row.line)
        self.labels.insert(at, cells[0])
        self.lengths.insert(at, len(cells))
        self.columns.insert(at, np.array(filled, dtype=np.int32)[values != 0])
        self.values.insert(at, values[values != 0])
        self.blanks.insert(at, [k for k in others if not cells[k]][:2])

    def cells(
        self, width: int, labelled: bool, row_of: list[int] | None, notes: Notes
    ) -> Cells | NDArray[Any]:
        nodes = np.array(range(len(self.lines)) if row_of is None else row_of, dtype=np.intp)
        any_blank = False
        for line, length, blanks, label, node in zip(
            self.lines, self.lengths, self.blanks, self.labels, nodes
        ):
            if length < width:
                raise GraphError(f"The matrix is not square: line {line} has {length} cells, not {width}.")
            for column in [k for k in blanks if k < width] + [0] * (not label and not labelled):
                any_blank = True
                if self.has_zeros and column - labelled != node:
                    raise GraphError(
                        f"Line {line}, cell {column + 1} is blank while others hold 0, so it is a missing "
                        "value (NaN). Write 0 where there is no edge."
                    )
        if any_blank:
            notes.assume("blank-cells", "Blank cells were read as 0.")
        first = np.zeros(len(nodes))
        if not labelled:
            first[:] = [_numbers(line, [label or "0"])[0] for line, label in zip(self.lines, self.labels)]
        is_binary = np.isin(first, (0, 1)).all() and all((each == 1).all() for each in self.values)
        if is_binary and sum(map(len, self.columns)) > MANY_EDGES:
            array = np.zeros((len(nodes), len(nodes)), dtype=np.bool_)
            array[:, 0] = first
            for node, columns in zip(nodes, self.columns):
                array[node, columns - labelled] = True
            return array
        at = np.flatnonzero(first != 0)
        rows = np.repeat(nodes, [len(each) for each in self.columns])
        columns, values = np.concatenate(self.columns) - labelled, np.concatenate(self.values)
        return np.append(rows, at), np.append(columns, 0 * at), np.append(values, first[at])


def _numbers(line: int, cells: Iterable[str]) -> list[float]:
    values = []
    for cell in cells:
        if (value := number(cell)) is None:
            raise GraphError(f"Line {line}: {shown(cell)} stands in the matrix but is not a number.")
        values.append(value)
    return values


def write(graph: Graph) -> str:
    rows = ([name, *row.tolist()] for name, row in zip(graph.nodes, graph.to_numpy()))
    return csv_text([["", *graph.nodes]]) + csv_text(rows)


FORMAT = Format(
    "matrix",
    "adjacency matrix",
    read,
    Writer("Adjacency CSV", "csv", write, holds_hidden=False, holds_marks=False),
)
