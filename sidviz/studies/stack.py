"""Many matrices against one true DAG, as one batch for the kernel. No Graph is built for any of them.

Row i of SID depends only on the parents of i, so each node of each estimate is one query. They are ordered by
node and then by estimate: the bits of one cell, over all estimates, lie side by side. The same bits find the
estimates that are no DAGs, which are left to be scored one by one.
"""

from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.matrices import positions
from sidviz.graph import Graph, GraphError
from sidviz.graph.bits import masks_of, slices, unpack
from sidviz.graph.classes.equivalence import Kind, dag_to_cpdag, default_kind
from sidviz.graph.edit import with_nodes
from sidviz.graph.matching.order import has_accidental_order, sorted_orders
from sidviz.graph.notes import Note
from sidviz.graph.pacing import paced, pulse
from sidviz.graph.packed import from_masks
from sidviz.metrics.judging.kernel import BitQueries, judge
from sidviz.metrics.structural import shd
from sidviz.metrics.transposition import as_stated, hint_from_counts, is_much_better
from sidviz.studies.inputs import Loaded
from sidviz.studies.results import ScoreColumns
from sidviz.studies.runs import Options, random_sid

_MOST_NODES = 300  # Beyond, one estimate is a large batch by itself.
_CELLS_AT_ONCE = 1 << 21
_BIT_VALUES = 1 << np.arange(8, dtype=np.uint8)
_Flags = NDArray[np.bool_]


class StackScorer:
    """Gives the rows that :func:`runs.row_for` would, for unnamed matrices of one size."""

    def __init__(self, truth: Loaded, options: Options, notes: tuple[Note, ...], places: list[int]) -> None:
        self._true, self._options, self._places = truth.graph, options, places
        self._fingerprint = truth.fingerprint
        self._truth_notes = tuple(note.about("truth") for note in truth.graph.notes)
        self._match_notes = notes
        """Those that do not depend on the edges of an estimate."""
        self.names = dict(zip(positions(len(places)), truth.graph.names(places)))
        """What the rows of a matrix are called in the truth."""
        self._is_in_order = places == sorted(places)

    @classmethod
    def of(cls, truth: Loaded, size: int, options: Options) -> "StackScorer | None":
        """A scorer for this truth, or None if it or these options need more than a stack can give."""
        true = truth.graph
        if options.aid or options.hidden or options.estimate_kind or options.adjustment != "parents":
            return None
        if not 1 < size == true.size <= _MOST_NODES or true.hidden or default_kind(true) or not true.is_dag:
            return None
        if not true.named and options.match == "name":
            return cls(truth, options, (), list(range(size)))
        # Where the nodes of a chain end up shows how rows are matched.
        links = np.stack([np.arange(size - 1), np.arange(1, size)], 1)
        try:
            both = options.matched(true, Graph.build(positions(size), links, named=False))
        except GraphError:
            return None
        notes = tuple(note for note in both.notes if note.kind != "accidental-order")
        return cls(truth, options, notes, both.estimate.order) if both.true.nodes == true.nodes else None

    def scores(self, stack: _Flags) -> tuple[_Flags, ScoreColumns]:
        """Which estimates are DAGs, and the columns of their rows, which hold only for those."""
        true, size, count = self._true, self._true.size, len(stack)
        parts = [self._counts(stack[part]) for part in slices(count, max(8, _CELLS_AT_ONCE // size**2))]
        is_acyclic, sid, edges, along, against = np.concatenate(parts, axis=1)
        is_dag, shared, pairs = is_acyclic > 0, along + against, size * (size - 1)
        columns: ScoreColumns = {
            "kind": _repeated(str(Kind.DAG), count),
            "node_count": np.full(count, size),
            "sid_lower": sid,
            "sid_upper": sid.copy(),
            "exact": np.ones(count, dtype=np.bool_),
            "shd": true.edge_count + edges - shared - along,
            "dne": np.abs(edges - true.edge_count),
            "sid_lower_share": sid / pairs,
            "sid_upper_share": sid / pairs,
            "extensions": _repeated(1, count),
            "truth": _repeated(self._fingerprint, count),
            "same_arrows": along,
            "reversed_arrows": against,
            "edges": edges,
            "true_edges": np.full(count, true.edge_count),
        }
        with np.errstate(invalid="ignore"):
            for name, hits in (("adjacency", shared), ("arrowhead", along)):
                columns[f"{name}_precision"] = hits / edges
                columns[f"{name}_recall"] = hits / np.float64(true.edge_count)
                columns[f"{name}_f1"] = hits / ((edges + true.edge_count) / 2)
        if draws := self._options.baseline:
            means = {each: random_sid(true, true.nodes, each, draws) for each in set(edges[is_dag].tolist())}
            columns["sid_random"] = np.array([means.get(each) for each in edges.tolist()], dtype=float)
        if "cpdag" in self._options.shd:
            columns["shd_cpdag"] = np.full(count, np.nan)
            columns["shd_cpdag"][is_dag] = list(map(self._between_classes, paced(stack[is_dag])))
        if "double" in self._options.shd:
            columns["shd_double"] = columns["shd"] + against
        return is_dag, columns | {"notes": self._notes(stack, is_dag, columns)}

    def _notes(self, stack: _Flags, is_dag: _Flags, columns: ScoreColumns) -> NDArray[Any]:
        """The notes of each estimate. Those with nothing of their own to note share one tuple."""
        notes = _repeated((*self._truth_notes, *self._match_notes), len(stack))
        for k in paced(np.flatnonzero(is_dag & self._may_be_mismatched(stack, columns)).tolist()):
            estimate = Graph.build(positions(self._true.size), np.argwhere(stack[k]), named=False)
            notes[k] = (*self._truth_notes, *self._options.matched(self._true, estimate).notes)
        counts = np.stack([columns[key] for key in ("reversed_arrows", "same_arrows", "shd", "edges")])
        turned, hint_for = np.flatnonzero(is_much_better(*counts)), cache(hint_from_counts)
        for k, own in zip(turned.tolist(), counts.T[turned].tolist()):
            notes[k] += (hint_for(*own),)
        return notes

    def as_read(self, notes: tuple[Note, ...], own: tuple[Note, ...], direction: str) -> tuple[Note, ...]:
        """The notes of a run, with its ``own`` on how it was read, and for the direction that was stated."""
        later = notes[len(self._truth_notes) :]
        stated = (as_stated(note, direction) if note.kind == "transposed" else note for note in later)
        return (*self._truth_notes, *own, *stated)

    def _may_be_mismatched(self, stack: _Flags, columns: ScoreColumns) -> _Flags:
        """The estimates that must be matched one by one, because their edges may put the match in doubt.

        Under an order that the truth declares, these are the ones that fit far better with its names sorted.
        They include all that :func:`order.better_order` doubts.
        """
        true, differing_cells = self._true, columns["shd"] + columns["reversed_arrows"]
        found = np.full(len(stack), not self._is_in_order or has_accidental_order(true))
        orders = set(sorted_orders(true) if true.named else ())
        for names in orders - {true.nodes}:
            tails, heads = with_nodes(true, names).arrows.T
            left = true.edge_count + columns["edges"] - 2 * stack[:, tails, heads].sum(axis=1)
            found |= 2 * left < differing_cells
        return found

    @cached_property
    def _true_class(self) -> Graph:
        return dag_to_cpdag(self._true)

    def _between_classes(self, matrix: _Flags) -> int:
        """The SHD between the equivalence classes of the truth and of one estimate."""
        order = np.argsort(self._places)
        dag = from_masks(self._true.nodes, masks_of(matrix[np.ix_(order, order)].T))
        return shd(self._true_class, dag_to_cpdag(dag))

    def _counts(self, stack: _Flags) -> NDArray[np.int64]:
        """Rows for whether each is a DAG, its SID, its edges, and those along and against true ones."""
        pulse()
        true, size, count = self._true, self._true.size, len(stack)
        bits = _by_cell(stack)
        if not self._is_in_order:
            bits = bits[np.ix_(*[np.argsort(self._places)] * 2)]
        cells, width = np.unpackbits(bits, axis=2, bitorder="little"), 8 * bits.shape[2]
        adjusting = [int.from_bytes(plane.tobytes(), "little") for plane in bits]
        wrong = judge(true, BitQueries(np.repeat(np.arange(size), width), adjusting)).wrong()
        tails, heads = true.arrows.T
        summed = (unpack(wrong, size * width), cells, cells[tails, heads], cells[heads, tails])
        counter = np.uint16 if size < 256 else np.int64
        totals = [each.reshape(-1, width).sum(axis=0, dtype=counter) for each in summed]
        return np.array([_are_acyclic(bits), *totals], dtype=np.int64)[:, :count]


def _by_cell(stack: _Flags) -> NDArray[np.uint8]:
    """The stack by tail, head and estimate, with eight estimates in each byte.

    Packing before transposing moves an eighth of the bytes, and NumPy's ``packbits`` is slow along this axis.
    """
    eights = np.zeros((-(-len(stack) // 8), 8, *stack.shape[1:]), np.uint8)
    eights.reshape(-1, *stack.shape[1:])[: len(stack)] = stack
    return np.einsum("ebth,b->eth", eights, _BIT_VALUES).transpose(1, 2, 0).copy()


def _repeated(value: object, count: int) -> NDArray[Any]:
    """A column that has one object in every row. NumPy's ``full`` would unpack a tuple and cut bytes."""
    column = np.empty(count, dtype=object)
    column.fill(value)
    return column


def _are_acyclic(bits: NDArray[np.uint8]) -> _Flags:
    """Which of the graphs have no cycle.

    Peels the sources off all graphs at once. A loop or an undirected edge is a cycle here.
    """
    left = np.full(bits.shape[1:], 255, dtype=np.uint8)
    while True:
        with_parents = np.bitwise_or.reduce(bits & left[:, None], axis=0)
        if np.array_equal(with_parents, left):
            return np.unpackbits(np.bitwise_or.reduce(left, axis=0), bitorder="little") == 0
        left = with_parents


def as_binary(stack: NDArray[Any]) -> tuple[_Flags, _Flags, _Flags]:
    """The non-zero cells, which estimates hold only 0 and 1, and which either that or plainly weights."""
    cells, are_bits, are_weights = stack != 0, np.ones(len(stack), np.bool_), np.zeros(len(stack), np.bool_)
    for part in slices(len(stack), max(1, _CELLS_AT_ONCE // max(1, stack[0].size))):
        if stack.dtype != np.bool_ and not (is_bit := stack[part] == cells[part]).all():
            are_bits[part] = is_bit.all(axis=(1, 2))
            are_codes = np.isin(stack[part], range(-1, 6)).all(axis=(1, 2))  # As some tool might write them.
            are_weights[part] = ~are_codes & np.isfinite(stack[part]).all(axis=(1, 2))
    return cells, are_bits, are_bits | are_weights
