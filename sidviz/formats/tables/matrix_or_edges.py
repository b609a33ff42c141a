"""Telling an adjacency matrix from an edge list."""

import re
from itertools import chain

from sidviz.formats.common.codings import Matrix
from sidviz.formats.common.found import Found
from sidviz.formats.common.roles import Choices
from sidviz.formats.tables import edge_list, matrix
from sidviz.formats.tables.column_content import counts_rows
from sidviz.formats.tables.column_words import are_column_names
from sidviz.formats.tables.columns import ADJACENCY_LIST
from sidviz.formats.tables.header import keyword_header
from sidviz.formats.tables.table import Row, Table, number
from sidviz.graph import GraphError

_AMBIGUOUS = "These few rows of numbers could be a matrix or an edge list, and were read as {}."


def read(table: Table, limit: int, choices: Choices) -> Matrix | Found:
    table = _without_row_numbers(table) if not choices.columns else table
    head = table.head
    if choices.columns or keyword_header(table, choices.known) is not None:
        return edge_list.read(table, choices)
    if choices.has_lags and _are_numbered_lags(head):
        return edge_list.read(table, choices)
    if _is_adjacency_list(table):
        raise GraphError(ADJACENCY_LIST)
    if len(head) > 1 and _has_numbered_ends(head[1:]) and _is_no_matrix(table):
        return edge_list.read(table, choices)
    lower = [row for row in head[len(head) // 2 :] if row.filled > 1] or head[-1:]
    if 2 * sum(map(matrix.is_numeric, lower)) < len(lower) or _has_two_names(lower):
        return edge_list.read(table, choices)
    if not _could_be_numbered_edges(table):
        return matrix.read(table, limit, choices.header)
    if len(head) <= 5:
        try:
            square = matrix.read(table, limit, choices.header)
        except GraphError:
            return edge_list.read(table, choices)
        if not (square.cells[0] == square.cells[1]).any():
            square.notes.assume("matrix-or-edges", _AMBIGUOUS.format("a matrix"), format="edge-list")
            return square
        if any(number(row.cells[2]) == 0 for row in head if row.length > 2):
            return square
        found = edge_list.read(table, choices)
        found.notes.assume("matrix-or-edges", _AMBIGUOUS.format("an edge list"), format="matrix")
        return found
    return edge_list.read(table, choices)


def _without_row_numbers(table: Table) -> Table:
    """Takes row numbers off a matrix.

    In a tibble, or a frame that was saved twice, row numbers stand before the names of a matrix's rows.
    """
    top, *rows = table.head
    if len(rows) < 2 or (size := rows[0].length - 2) < len(rows) or not counts_rows(rows):
        return table
    names = top.cells[: top.length][-size:]
    if [(*row.cells, "")[1] for row in rows] != names[: len(rows)] or all(
        number(name) is not None for name in names
    ):
        return table
    return Table(
        chain([Row(top.line, ["", *names])], (Row(row.line, row.cells[1:]) for row in table.rows(1)))
    )


def _are_numbered_lags(rows: list[Row]) -> bool:
    """Whether the rows are from, to and lag, in which a pair may well repeat."""
    cells = [cell for row in rows for cell in row.cells]
    are_triples = all(row.length == 3 for row in rows) and all(cell.lstrip("-").isdecimal() for cell in cells)
    return are_triples and bool(len(rows) % 3 or set(cells) - {"0", "1"})


def _has_numbered_ends(rows: list[Row]) -> bool:
    """Whether the rows start with distinct pairs of numbers from one range, whatever columns follow."""
    pairs = [(row.cells[0], row.cells[1]) for row in rows if row.length > 2]
    if len(pairs) < len(rows) or not all(a.isdecimal() and b.isdecimal() for a, b in pairs):
        return False
    sources, targets = map(set, zip(*pairs))
    return len(set(pairs)) > 0.9 * len(pairs) and bool(sources & targets - {"0", "1"})


def _is_no_matrix(table: Table) -> bool:
    top = table.head[0]
    if are_column_names(top.cells):
        return True
    is_tall = len(table.head) > 2 * top.length + 2
    return is_tall and all(cell.isdecimal() for cell in top.cells[:2]) and top.length < 7


def _has_two_names(rows: list[Row]) -> bool:
    """Whether rows hold two names. A row of a matrix has one at most, however many numbers follow."""
    return all(sum(number(cell) is None for cell in row.cells[:3] if cell) > 1 for row in rows)


def _is_adjacency_list(table: Table) -> bool:
    """Whether each row starts with another node, and goes on with any number of nodes."""
    rows = [row.cells[: row.length] for row in table.head]
    firsts = {row[0] for row in rows}
    if len(rows) > 1 and all(first.endswith(":") for first in firsts):
        return not all(re.fullmatch(r"\d+:", first) for first in firsts) or len(set(map(len, rows))) > 1
    if len(firsts) < len(rows) or len(set(map(len, rows))) == 1 or max(map(len, rows)) < 3:
        return False
    is_closed = all(firsts.issuperset(row) and len(set(row)) == len(row) for row in rows)
    return is_closed and min(map(len, rows)) == 1


def _could_be_numbered_edges(table: Table) -> bool:
    """Whether the rows are distinct pairs of node numbers, perhaps with a weight or a row number."""
    rows = [row for row in table.head if row.filled > 1 and matrix.is_numeric(row)]
    width = max((row.length for row in rows), default=0)
    if not 2 <= width <= 4:
        return False
    pairs = [tuple(row.cells[width // 4 : width // 4 + 2]) for row in rows]
    if width == 4 and len(rows) <= 5:
        return False
    return (
        all(cell.isdecimal() for pair in pairs for cell in pair)
        and len(set(pairs)) > 0.9 * len(pairs)
        and (len(pairs) == 1 or any(cell not in "01" for pair in pairs for cell in pair))
    )
