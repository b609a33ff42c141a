"""What the numbers in an adjacency matrix mean."""

from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common import dense
from sidviz.formats.common.found import ARROW, CIRCLE, HEAD, LINE, TAIL, Found, unused
from sidviz.formats.common.matrices import Cells, check_finite, matrix_cells, mirrored, positions
from sidviz.formats.common.value_doubts import code_doubts
from sidviz.graph import GraphError
from sidviz.graph.core import check_names
from sidviz.graph.notes import Note, Notes, assumed
from sidviz.graph.phrases import isolated

CODINGS = {
    "binary": "0/1",
    "weights": "weights",
    "causal-learn": "causal-learn's edge marks",
    "gadjid": "gadjid's codes (2 is undirected)",
    "pcalg-pag": "pcalg's PAG marks",
    "pcalg-cpdag": "pcalg's codes (2 is ↔)",
    "notears": "the codes of NOTEARS and gCastle (-1 is undirected)",
    "miic": "miic's codes (2 and -2 are an arrow)",
}
CODES = (-2, -1, 1, 2, 3, 6)
"""The values that any of them has."""
DIRECTIONS = ("row-to-column", "column-to-row")

_MARKS = {
    "causal-learn": {-1: TAIL, 1: HEAD, 2: CIRCLE},
    "pcalg-pag": {1: CIRCLE, 2: HEAD, 3: TAIL},
    "miic": {2: HEAD, -2: TAIL, 1: TAIL, 6: HEAD},
}
_SPECIAL = {"gadjid": (2, LINE), "pcalg-cpdag": (2, (HEAD, HEAD)), "notears": (-1, LINE)}
"""The one code beside 1, and the edge that it stands for."""
_ALLOWED = {name: {1, code} for name, (code, _) in _SPECIAL.items()}
_ALLOWED |= {name: set(marks) for name, marks in _MARKS.items()}
_CONFLICT = "In a matrix from pcalg, 2 in both cells is a conflict (↔) instead: the coding “pcalg-cpdag”."
_NO_TAILS = (
    "Check that coding: with only 1 and 2, these may be causal-learn's marks, in which o-o and <-> change "
    "places, or gadjid's codes."
)


@dataclass
class Matrix:
    """A square matrix as a file gives it."""

    size: int
    content: Cells | NDArray[Any]
    """The non-zero cells, or the whole array."""
    names: Sequence[str] | None = None
    notes: Notes = field(default_factory=Notes)

    @cached_property
    def nodes(self) -> list[str]:
        return list(positions(self.size) if self.names is None else self.names)

    @cached_property
    def cells(self) -> Cells:
        return matrix_cells(self.content)[1] if isinstance(self.content, np.ndarray) else self.content


def decode_matrix(matrix: Matrix, coding: str | None, direction: str | None) -> Found:
    """The edges that a matrix stands for. A coding that is not given is guessed."""
    nodes, array = matrix.nodes, matrix.content
    check_names(nodes)
    if isinstance(array, np.ndarray) and (kind := dense.kind_of(array, coding)):
        oriented = array.T if direction == "column-to-row" else array
        found = dense.found_in(oriented, kind, nodes, matrix.names is not None, Notes(matrix.notes))
        if direction is None and (arrow := dense.first_arrow(array)):
            found.notes.append(assumed_direction(nodes[arrow[0]], nodes[arrow[1]]))
        found.direction = direction or "row-to-column"
    elif direction == "column-to-row" and len(confounded := _confounded(matrix)):
        found = _with_confounded(matrix, confounded, coding)
    else:
        found = _decoded(matrix, coding, direction)
    found.declares_order, found.direction_stated = True, found.direction and (direction or "")
    return found


def recoded(found: Found, coding: str | None) -> Found:
    """Reads codes that came as the weights of edges, as they do through networkx, as in a matrix."""
    values = found.weights
    if coding in ("weights", "binary") or not len(values):
        return found
    if np.isnan(values).any() or (found.ends != ARROW).any():
        return found
    if coding is None and (found.lags is not None or not np.isin(values, CODES).all()):
        return found
    size, (rows, columns) = len(found.nodes), found.edges.T
    if len(np.unique(rows * size + columns)) < len(rows):
        return found
    if coding is None:
        opposite = mirrored(size, rows, columns)
        likely = guess(set(values.tolist()), symmetric=bool(((opposite >= 0) & (rows != columns)).all()))
        if likely == "pcalg-pag" and (values != values[opposite]).any():
            found.notes.doubt("codes-as-weights", f"The weights may be {CODINGS[likely]}.", coding=likely)
        if likely not in ("causal-learn", "miic"):
            return found
    read = _decoded(Matrix(size, (rows, columns, values), found.nodes, found.notes), coding, "row-to-column")
    found = replace(found, edges=read.edges, ends=read.ends, weights=read.weights)
    return replace(found, notes=read.notes, coding=read.coding, feedback=False, lags=None)


def note_unapplied(found: Found, coding: str | None, direction: str | None) -> None:
    """Notes a coding or a direction that did nothing to edges which came as a list."""
    is_applied = coding in (None, found.coding) or (coding == "weights" and found.weighted)
    if not is_applied or direction == "column-to-row":
        text = "The direction or coding asked for was not applied, because this is no matrix."
        found.notes.append(unused(text))


def _confounded(matrix: Matrix) -> NDArray[np.intp]:
    """The pairs with NaN in both cells, if there is no other NaN."""
    rows, columns, values = matrix.cells
    rows, columns = rows[np.isnan(values)], columns[np.isnan(values)]
    is_paired = ((mirrored(matrix.size, rows, columns) >= 0) & (rows != columns)).all()
    return np.stack([rows, columns], axis=1)[(rows < columns) & is_paired]


def _with_confounded(matrix: Matrix, pairs: NDArray[np.intp], coding: str | None) -> Found:
    rows, columns, values = matrix.cells
    known = ~np.isnan(values)
    rest = replace(matrix, content=(rows[known], columns[known], values[known]))
    found = _decoded(rest, coding, "column-to-row")
    found.notes.assume(
        "confounded", f"NaN in both cells was read as lingam's sign of a confounded pair: {len(pairs):,} ↔."
    )
    return found.with_bidirected(pairs)


def _decoded(matrix: Matrix, coding: str | None, direction: str | None) -> Found:
    """Reads a matrix cell by cell."""
    check_finite(matrix.nodes, matrix.cells)
    rows, columns, values = matrix.cells
    values = values.astype(np.float64)
    distinct = set(np.unique(values)[:6].tolist())
    opposite = mirrored(matrix.size, rows, columns)
    nodes, notes = matrix.nodes, Notes(matrix.notes)
    if coding is None:
        coding = guess(distinct, symmetric=bool((opposite >= 0).all()))
        if coding in _ALLOWED:
            notes.append(assumed_coding(coding))
        if coding == "pcalg-pag" and 3 not in distinct and (values == values[opposite]).any():
            notes.doubt("ambiguous-coding", _NO_TAILS, coding="causal-learn")
        if coding == "gadjid" and ((opposite >= 0) & (values[opposite] == 2))[values == 2].all():
            # gadjid needs only one of the cells, and has no other way to write an undirected edge.
            is_likely = direction == "column-to-row" or ((opposite >= 0) & (values == 1)).any()
            (notes.doubt if is_likely else notes.assume)("ambiguous-coding", _CONFLICT, coding="pcalg-cpdag")
        is_doubted = any(note.kind == "codes-as-weights" for note in notes)
        if coding == "weights" and distinct <= {-1, 1} and not is_doubted:
            notes += code_doubts({-1, 1}, one_way=True)
    if odd := distinct - _ALLOWED.get(coding, distinct):
        raise GraphError(f"The value {min(odd):g} is not among {CODINGS[coding]}.")
    weights = values if coding == "weights" else np.full(len(values), np.nan)
    edges = np.stack([rows, columns], axis=1)

    if coding in _MARKS:
        if len(alone := edges[opposite < 0]):
            a, b = (isolated(nodes[node]) for node in alone[0])
            raise GraphError(f"{CODINGS[coding]} come in pairs, but ({a}, {b}) is set and ({b}, {a}) is not.")
        if direction == "column-to-row":
            text = "The direction asked for was not applied, because edge marks state their own."
            notes.append(unused(text))
        marks = np.select([values == value for value in _MARKS[coding]], list(_MARKS[coding].values()))
        # causal-learn stores the mark at the row's node, pcalg that at the column's.
        ends = np.stack([marks, marks[opposite]][:: 1 if coding == "causal-learn" else -1], axis=1)
        order = np.array([0, 2, 1])[ends]  # Tail, circle, head: an edge is kept from its lesser end.
        once = (order[:, 0] < order[:, 1]) | ((order[:, 0] == order[:, 1]) & (rows <= columns))
        edges, ends, weights, direction = edges[once], ends[once], weights[once], ""
    else:
        code, special = _SPECIAL.get(coding, (0, ARROW))
        ends = np.where((values == code)[:, None], special, ARROW)
        if direction == "column-to-row":
            edges = edges[:, ::-1]
        is_one_way = (opposite < 0) & (values != code) if coding == "notears" else opposite < 0
        if direction is None and is_one_way.any():
            notes.append(assumed_direction(*(nodes[node] for node in edges[is_one_way.argmax()])))
        direction = direction or "row-to-column"
    ends, named = ends.astype(np.int8), matrix.names is not None
    return Found(nodes, edges, ends, weights, named, notes=notes, coding=coding, direction=direction)


def assumed_coding(coding: str) -> Note:
    return assumed("coding", f"The values were read as {CODINGS[coding]}, not as weights.")


def assumed_direction(a: str, b: str) -> Note:
    def wording(name: Callable[[str], str]) -> str:
        example = f"row {name(a)}, column {name(b)} is {name(a)} → {name(b)}"
        return f"The matrix was assumed to run from row to column: {example}."

    return assumed("direction", wording, direction="column-to-row")


def guess(values: Set[float], symmetric: bool) -> str:
    """The likeliest coding of these values. ``symmetric`` is whether each set cell has a set opposite."""
    if values <= {1}:
        return "binary"
    if symmetric and -1 in values and values <= _ALLOWED["causal-learn"]:
        return "causal-learn"
    if symmetric and {2, -2} <= values <= _ALLOWED["miic"]:
        return "miic"
    if symmetric and values != {2} and values <= _ALLOWED["pcalg-pag"]:
        return "pcalg-pag"
    return "gadjid" if values <= _ALLOWED["gadjid"] else "weights"
