"""Telling an adjacency matrix from an edge list."""

from sidviz.formats import edge_list, matrix
from sidviz.formats.codings import Matrix
from sidviz.formats.found import Found
from sidviz.formats.table import Table, number
from sidviz.graph import GraphError

_AMBIGUOUS = "These few rows of numbers could be a matrix or an edge list, and were read as {}."


def read(table: Table, limit: int) -> Matrix | Found:
    head = table.head
    if edge_list.keyword_header(table) is not None:
        return edge_list.read(table)
    lower = [row for row in head[len(head) // 2 :] if row.filled > 1] or head[-1:]
    if 2 * sum(map(matrix.is_numeric, lower)) < len(lower):
        return edge_list.read(table)
    if not _could_be_numbered_edges(table):
        return matrix.read(table, limit)
    if len(head) <= 5:
        try:
            square = matrix.read(table, limit)
        except GraphError:
            return edge_list.read(table)
        if not (square.cells[0] == square.cells[1]).any():
            square.notes.append(_AMBIGUOUS.format("a matrix"))
            return square
        if any(number(row.cells[2]) == 0 for row in head if row.length > 2):
            return square
        found = edge_list.read(table)
        found.notes.append(_AMBIGUOUS.format("an edge list"))
        return found
    return edge_list.read(table)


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
