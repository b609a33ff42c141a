"""Matrices with so many non-zero cells that listing them all would take gigabytes."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.found import ARROW, Found, Threshold, both_directions, rounded_up, threshold_note
from sidviz.formats.common.matrices import ROWS_AT_ONCE, from_row_blocks
from sidviz.formats.common.value_doubts import codes_in
from sidviz.graph import Graph
from sidviz.graph.bits import slices, total_size
from sidviz.graph.core import changed
from sidviz.graph.notes import Notes
from sidviz.graph.packed import MANY_EDGES, has_lines, sibling_masks


def kind_of(array: NDArray[Any], coding: str | None) -> str | None:
    """The coding of a dense matrix that is plainly 0/1 or weights."""
    if array.dtype.kind not in "biuf" or (filled := np.count_nonzero(array)) <= MANY_EDGES:
        return None
    if coding in (None, "binary") and filled == np.count_nonzero(array == 1):
        return "binary"
    parts = slices(len(array), ROWS_AT_ONCE)
    is_weighted = coding in (None, "weights") and any(0 in codes_in(array[part]) for part in parts)
    return "weights" if is_weighted and np.isfinite(array).all() else None


def first_arrow(array: NDArray[Any]) -> tuple[int, int] | None:
    """The first cell that is set while its opposite is not."""
    for node, row in enumerate(array):
        if len(heads := np.flatnonzero((row != 0) & (array[:, node] == 0))):
            return node, int(heads[0])
    return None


def found_in(array: NDArray[Any], coding: str, nodes: list[str], named: bool, notes: Notes) -> Found:
    nothing = np.empty((0, 2), np.intp), np.empty((0, 2), np.int8), np.empty(0)
    return _Dense(nodes, *nothing, named, notes=notes, coding=coding, array=array)


@dataclass
class _Dense(Found):
    """A large matrix as found. It lists no edges until the threshold is known, and then only few."""

    array: NDArray[Any] = field(default_factory=lambda: np.empty((0, 0)))

    @property
    def has_edges(self) -> bool:
        return True

    @cached_property
    def weighted(self) -> bool:
        return self.coding == "weights"

    @cached_property
    def acyclic_threshold(self) -> float | None:
        """The smallest threshold that leaves no cycle.

        A cycle among the largest weights settles it, so those are tried first.
        """
        whole = from_row_blocks(self.nodes, self.array, named=self.named, above=0)
        if whole.is_acyclic and not has_lines(whole) and not self.array.diagonal().any():
            return 0.0
        sizes = np.sort(np.abs(self.array[:: 1 + len(self.array) // 200]), axis=None)[::-1]
        place = 1 + MANY_EDGES * len(sizes) // self.array.size
        while True:
            limit = float(sizes[place]) if place < len(sizes) else 0.0
            if (least := self._listed(self._cells_above(limit), Notes()).acyclic_threshold) or not limit:
                return least
            place *= 4

    def count_below(self, threshold: Threshold | None) -> int:
        limit = self.settled(threshold, Notes()) if self.weighted else None
        return int(np.count_nonzero(self.array) - np.count_nonzero(self._cells_above(limit or 0)))

    def shortened(self, threshold: float) -> float:
        blocks = (np.abs(self.array[part]) for part in slices(len(self.array), ROWS_AT_ONCE))
        above = (each[each > np.float64(threshold)].astype(float).min(initial=np.inf) for each in blocks)
        return rounded_up(threshold, min(above))

    def graph(self, threshold: Threshold | None = None, other_edges: str | None = None) -> Graph:
        notes = Notes(self.notes)
        asked = self.settled(threshold, notes)
        limit = (asked or 0) if self.weighted else 0
        is_kept = self._cells_above(limit)
        if (count := np.count_nonzero(is_kept)) <= 10 * MANY_EDGES and self.weighted:
            return self._listed(is_kept, notes).graph(asked, other_edges)
        loops = self._listed(np.diag(is_kept.diagonal()), notes)
        del is_kept
        said = Notes(loops.graph(asked, other_edges).notes)
        whole = from_row_blocks(self.nodes, self.array, named=self.named, above=limit)
        if self.weighted:
            total = threshold_note(asked, int(count), int(np.count_nonzero(self.array)))
            said = Notes(total if note.kind == total.kind else note for note in said)
            if lines := total_size(sibling_masks(whole)) // 2:
                said.append(both_directions(lines))
        return changed(whole, notes=(*said, *whole.notes), direction_stated=self.direction_stated)

    def _cells_above(self, limit: float) -> NDArray[np.bool_]:
        cells = np.empty(self.array.shape, np.bool_)
        for part in slices(len(cells), ROWS_AT_ONCE):
            cells[part] = np.abs(self.array[part]) > np.float64(limit)
        return cells

    def _listed(self, cells: NDArray[np.bool_], notes: Notes) -> Found:
        """These cells as edges that are listed."""
        rows, columns = np.divmod(np.flatnonzero(cells), len(cells))
        edges, ends = np.stack([rows, columns], axis=1), np.full((len(rows), 2), ARROW, np.int8)
        weights = self.array[rows, columns].astype(float) if self.weighted else np.full(len(rows), np.nan)
        found = Found(self.nodes, edges, ends, weights, self.named, notes=notes, coding=self.coding)
        found.declares_order, found.direction_stated = True, self.direction_stated
        found.cut = int(np.count_nonzero(self.array)) - len(edges)
        found.weighted = self.weighted
        return found
