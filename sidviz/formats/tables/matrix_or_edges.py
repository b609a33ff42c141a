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
    """Reads a table as a matrix or as an edge list, whichever it looks like."""
    table = table if choices.columns else _without_row_numbers(table)
    head = table.head
    is_stated = choices.columns or keyword_header(table, choices.known) is not None
    if is_stated or (choices.has_lags and _are_numbered_lags(head)):
        return edge_list.read(table, choices)
    if _is_adjacency_list(head):
        raise GraphError(ADJACENCY_LIST)
    if (_has_numbered_ends(head[1:]) and _is_no_matrix(head)) or _are_worded(head):
        return edge_list.read(table, choices)
    if not _could_be_numbered_edges(head):
        return matrix.read(table, limit, choices.header)
    return _either(table, limit, choices) if len(head) <= 5 else edge_list.read(table, choices)


def _either(table: Table, limit: int, choices: Choices) -> Matrix | Found:
    """Reads a few rows of numbers as a matrix, or as edges if that fails or gives self-loops."""
    try:
        square = matrix.read(table, limit, choices.header)
    except GraphError:
        return edge_list.read(table, choices)
    if not (square.cells[0] == square.cells[1]).any():
        square.notes.assume("matrix-or-edges", _AMBIGUOUS.format("a matrix"), format="edge-list")
        return square
    if any(number(row.cells[2]) == 0 for row in table.head if row.length > 2):
        return square  # No edge would be listed with the weight 0.
    found = edge_list.read(table, choices)
    found.notes.assume("matrix-or-edges", _AMBIGUOUS.format("an edge list"), format="matrix")
    return found


def _without_row_numbers(table: Table) -> Table:
    """Takes row numbers off a matrix.

    In a tibble, or a frame that was saved twice, row numbers stand before the names of a matrix's rows.
    """
    top, *rows = table.head
    if len(rows) < 2 or (size := rows[0].length - 2) < len(rows) or not counts_rows(rows):
        return table
    names = top.cells[: top.length][-size:]
    labels = [(*row.cells, "")[1] for row in rows]
    if labels != names[: len(rows)] or all(number(name) is not None for name in names):
        return table
    body = (Row(row.line, row.cells[1:]) for row in table.rows(1))
    return Table(chain([Row(top.line, ["", *names])], body))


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
    sources, targets = {a for a, _ in pairs}, {b for _, b in pairs}
    return len(set(pairs)) > 0.9 * len(pairs) and bool(sources & targets - {"0", "1"})


def _is_no_matrix(head: list[Row]) -> bool:
    """Whether the first row names the columns of an edge list, or starts a tall and narrow table."""
    top = head[0]
    is_tall = len(head) > 2 * top.length + 2 and top.length < 7
    return are_column_names(top.cells) or (is_tall and all(cell.isdecimal() for cell in top.cells[:2]))


def _are_worded(head: list[Row]) -> bool:
    """Whether the lower rows hold mostly words, or two names each. A row of a matrix has one at most."""
    rows = [row for row in head[len(head) // 2 :] if row.filled > 1] or head[-1:]
    have_two_names = all(sum(number(cell) is None for cell in row.cells[:3] if cell) > 1 for row in rows)
    return have_two_names or 2 * sum(map(matrix.is_numeric, rows)) < len(rows)


def _is_adjacency_list(head: list[Row]) -> bool:
    """Whether each row starts with another node, and goes on with any number of nodes."""
    rows = [row.cells[: row.length] for row in head]
    firsts, lengths = {row[0] for row in rows}, set(map(len, rows))
    if len(rows) > 1 and all(first.endswith(":") for first in firsts):
        return not all(re.fullmatch(r"\d+:", first) for first in firsts) or len(lengths) > 1
    if len(firsts) < len(rows) or min(lengths) > 1 or max(lengths) < 3:
        return False
    return all(firsts.issuperset(row) and len(set(row)) == len(row) for row in rows)


def _could_be_numbered_edges(head: list[Row]) -> bool:
    """Whether the rows are distinct pairs of node numbers, perhaps with a weight or a row number."""
    rows = [row for row in head if row.filled > 1 and matrix.is_numeric(row)]
    width = max((row.length for row in rows), default=0)
    if not 2 <= width <= 4 or (width == 4 and len(rows) <= 5):
        return False
    pairs = [tuple(row.cells[1:3] if width == 4 else row.cells[:2]) for row in rows]
    cells = [cell for pair in pairs for cell in pair]
    is_binary = len(pairs) > 1 and all(cell in "01" for cell in cells)
    return all(map(str.isdecimal, cells)) and len(set(pairs)) > 0.9 * len(pairs) and not is_binary
