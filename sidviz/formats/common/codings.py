"""What the numbers in an adjacency matrix mean."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.found import ARROW, CIRCLE, HEAD, LINE, TAIL, Found
from sidviz.formats.common.matrices import Cells, as_graph, check_finite, matrix_cells, mirrored, positions
from sidviz.graph import Graph, GraphError
from sidviz.graph.bits import members
from sidviz.graph.core import check_names
from sidviz.graph.notes import Note, Notes, assumed
from sidviz.graph.packed import MANY_EDGES, child_masks, from_masks, sibling_masks
from sidviz.graph.phrases import isolated

CODINGS = {
    "binary": "0/1",
    "weights": "weights",
    "causal-learn": "causal-learn's edge marks",
    "gadjid": "gadjid's codes (2 is undirected)",
    "pcalg-pag": "pcalg's PAG marks",
}
DIRECTIONS = ("row-to-column", "column-to-row")

_MARKS = {"causal-learn": {-1: TAIL, 1: HEAD, 2: CIRCLE}, "pcalg-pag": {1: CIRCLE, 2: HEAD, 3: TAIL}}
_ALLOWED = {"gadjid": {1, 2}} | {coding: set(marks) for coding, marks in _MARKS.items()}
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
    def cells(self) -> Cells:
        return matrix_cells(self.content)[1] if isinstance(self.content, np.ndarray) else self.content


@dataclass
class _FoundWhole(Found):
    """A dense 0/1 matrix, of which only the self-loops are listed. All its cells would take gigabytes."""

    whole: Graph = field(default_factory=Graph)

    @property
    def has_edges(self) -> bool:
        return True

    def graph(self, threshold: float | None = None, other_edges: str | None = None) -> Graph:
        notes = super().graph(threshold, other_edges).notes
        return from_masks(
            self.nodes, self.whole.parent_masks, sibling_masks(self.whole), named=self.named, notes=notes
        )


def decode_matrix(matrix: Matrix, coding: str | None, direction: str | None) -> Found:
    nodes = list(positions(matrix.size) if matrix.names is None else matrix.names)
    check_names(nodes)
    array = matrix.content
    if isinstance(array, np.ndarray) and coding in (None, "binary") and _is_dense_binary(array):
        return _dense(matrix, array, nodes, direction)
    check_finite(nodes, matrix.cells)
    rows, columns, values = matrix.cells
    values = values.astype(np.float64)
    distinct = set(np.unique(values)[:6].tolist())
    opposite = mirrored(matrix.size, rows, columns)
    notes = Notes(matrix.notes)
    if coding is None:
        coding = _guess(distinct, symmetric=bool((opposite >= 0).all()))
        if coding in _ALLOWED:
            notes.assume("coding", f"The values were read as {CODINGS[coding]}, not as weights.")
        if coding == "pcalg-pag" and 3 not in distinct and (values == values[opposite]).any():
            notes.doubt("ambiguous-coding", _NO_TAILS, coding="causal-learn")
    if odd := distinct - _ALLOWED.get(coding, distinct):
        raise GraphError(f"The value {min(odd):g} is not among {CODINGS[coding]}.")
    weights = values if coding == "weights" else np.full(len(values), np.nan)
    edges = np.stack([rows, columns], axis=1)

    if coding in _MARKS:
        if len(alone := edges[opposite < 0]):
            a, b = (isolated(nodes[node]) for node in alone[0])
            raise GraphError(f"{CODINGS[coding]} come in pairs, but ({a}, {b}) is set and ({b}, {a}) is not.")
        if direction == "column-to-row":
            notes.assume(
                "option-unused",
                "The direction asked for was not applied, because edge marks state their own.",
            )
        marks = np.select([values == value for value in _MARKS[coding]], list(_MARKS[coding].values()))
        # causal-learn stores the mark at the row's node, pcalg that at the column's.
        ends = np.stack([marks, marks[opposite]][:: 1 if coding == "causal-learn" else -1], axis=1)
        order = np.array([0, 2, 1])[ends]  # Tail, circle, head: an edge is kept from its lesser end.
        once = (order[:, 0] < order[:, 1]) | ((order[:, 0] == order[:, 1]) & (rows <= columns))
        edges, ends, weights, direction = edges[once], ends[once], weights[once], ""
    else:
        ends = np.where(((values == 2) & (coding == "gadjid"))[:, None], LINE, ARROW)
        if direction == "column-to-row":
            edges = edges[:, ::-1]
        if direction is None and len(one_way := edges[opposite < 0]):
            notes.append(assumed_direction(*(nodes[node] for node in one_way[0])))
        direction = direction or "row-to-column"
    named = matrix.names is not None
    return Found(
        nodes, edges, ends.astype(np.int8), weights, named, notes=notes, coding=coding, direction=direction
    )


def _is_dense_binary(array: NDArray[Any]) -> bool:
    return array.dtype.kind in "biuf" and MANY_EDGES < np.count_nonzero(array) == np.count_nonzero(array == 1)


def _dense(matrix: Matrix, array: NDArray[Any], nodes: list[str], direction: str | None) -> Found:
    loops = np.flatnonzero(array.diagonal())
    if len(loops):
        array = array.copy()
        np.fill_diagonal(array, 0)
    whole = as_graph(array.T if direction == "column-to-row" else array)
    notes = Notes(matrix.notes)
    if direction is None and any(children := child_masks(whole)):
        first = next(node for node, mask in enumerate(children) if mask)
        notes.append(assumed_direction(nodes[first], nodes[next(members(children[first]))]))
    return _FoundWhole(
        nodes,
        np.stack([loops, loops], axis=1),
        np.full((len(loops), 2), ARROW, np.int8),
        np.full(len(loops), np.nan),
        named=matrix.names is not None,
        notes=notes,
        coding="binary",
        direction=direction or "row-to-column",
        whole=whole,
    )


def assumed_direction(a: str, b: str) -> Note:
    return assumed(
        "direction",
        lambda name: (
            "The matrix was assumed to run from row to column: "
            f"row {name(a)}, column {name(b)} is {name(a)} → {name(b)}."
        ),
        direction="column-to-row",
    )


def _guess(values: set[float], symmetric: bool) -> str:
    if values <= {1}:
        return "binary"
    if symmetric and -1 in values and values <= _ALLOWED["causal-learn"]:
        return "causal-learn"
    if symmetric and values != {2} and values <= _ALLOWED["pcalg-pag"]:
        return "pcalg-pag"
    return "gadjid" if values <= _ALLOWED["gadjid"] else "weights"
