"""Sets of small numbers held as the bits of one Python ``int``."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sidviz.graph.pacing import paced

_PAIRS_AT_ONCE = 1 << 20
_ROWS_AT_ONCE = 512
FEW_PAIRS = 250  # Up to here a Python loop over pairs beats the fixed cost of NumPy.
_FEW_PER_SET = 8  # Up to here a Python loop beats the fixed cost of NumPy.


def members(mask: int) -> Iterator[int]:
    """The numbers in the set, smallest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(numbers: Iterable[int]) -> int:
    mask = 0
    for number in numbers:
        mask |= 1 << number
    return mask


def total_size(masks: Iterable[int]) -> int:
    return sum(map(int.bit_count, masks))


def pack(rows: NDArray[np.intp], columns: NDArray[np.intp], height: int, width: int) -> list[int]:
    """One set per row, holding the columns that are paired with that row."""
    if len(rows) <= FEW_PAIRS:
        masks = [0] * height
        for row, column in zip(rows.tolist(), columns.tolist()):
            masks[row] |= 1 << column
        return masks
    stride = max(1, (width + 7) // 8)
    table = np.zeros(height * stride, dtype=np.uint8)
    for part in slices(len(rows)):
        bits = (1 << (columns[part] & 7)).astype(np.uint8)
        np.bitwise_or.at(table, rows[part] * stride + (columns[part] >> 3), bits)
    return _from_bytes(table.tobytes(), stride)


def slices(length: int, step: int = _PAIRS_AT_ONCE) -> Iterable[slice]:
    """Cuts a long array into parts, so that temporary arrays stay small and the work can be stopped."""
    return paced(slice(start, start + step) for start in range(0, length, step))


def transposed(masks: Sequence[int], width: int) -> list[int]:
    """For each number below ``width``, the positions of the sets that hold it."""
    if total_size(masks) <= _FEW_PER_SET * len(masks):
        columns = [0] * width
        for row, mask in enumerate(masks):
            for column in members(mask):
                columns[column] |= 1 << row
        return columns
    stride = (len(masks) + 7) // 8
    table = np.zeros((stride, width), dtype=np.uint8)
    for part in slices(len(masks), _ROWS_AT_ONCE):
        cells = unpack(masks[part], width)
        for bit in range(8):
            rows = cells[bit::8]
            table[part.start // 8 :][: len(rows)] |= rows * np.uint8(1 << bit)
    return _from_bytes(table.T.tobytes(), stride)


def renumbered(masks: Sequence[int], nodes: Sequence[int]) -> list[int]:
    """The links among ``nodes``, with each node numbered by its position there."""
    inside = mask_of(nodes)
    rows = [masks[node] & inside for node in nodes]
    if not any(rows):
        return rows
    if total_size(rows) <= _FEW_PER_SET * len(rows):
        place = {node: number for number, node in enumerate(nodes)}
        return [mask_of(place[other] for other in members(row)) for row in rows]
    columns = transposed(rows, len(masks))
    return transposed([columns[node] for node in nodes], len(nodes))


def pairs_of(masks: Sequence[int]) -> NDArray[np.intp]:
    """Each (position of a set, number in it), sorted."""
    total = total_size(masks)
    if total <= _FEW_PER_SET * len(masks):
        few = [(row, column) for row, mask in enumerate(masks) for column in members(mask)]
        return np.array(few, dtype=np.intp).reshape(-1, 2)
    pairs = np.empty((total, 2), dtype=np.intp)
    start = 0
    for row, mask in enumerate(paced(masks)):
        if mask:
            columns = numbers_in(mask)
            pairs[start : start + len(columns), 0] = row
            pairs[start : start + len(columns), 1] = columns
            start += len(columns)
    return pairs


def numbers_in(mask: int) -> NDArray[np.intp]:
    """Like :func:`members`, but faster for a large set."""
    raw = np.frombuffer(mask.to_bytes((mask.bit_length() + 7) // 8, "little"), dtype=np.uint8)
    return np.unpackbits(raw, bitorder="little").view(np.bool_).nonzero()[0]


def holds(masks: Sequence[int], rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.bool_]:
    """For sets of numbers below ``len(masks)``: whether each column is in the set of its row."""
    table = _as_bytes(masks, len(masks))
    return np.not_equal(table[rows, columns >> 3] >> (columns & 7) & 1, 0)


def masks_of(cells: NDArray[np.bool_]) -> list[int]:
    """One set per row of a matrix that has columns."""
    table = np.packbits(cells, axis=1, bitorder="little")
    return _from_bytes(table.tobytes(), table.shape[1])


def unpack(masks: Sequence[int], width: int) -> NDArray[np.uint8]:
    """A 0/1 matrix with one row per set."""
    return np.unpackbits(_as_bytes(masks, width), axis=1, count=width, bitorder="little")


def _as_bytes(masks: Sequence[int], width: int) -> NDArray[np.uint8]:
    stride = (width + 7) // 8
    raw = np.frombuffer(b"".join(mask.to_bytes(stride, "little") for mask in masks), dtype=np.uint8)
    return raw.reshape(len(masks), stride)


def _from_bytes(raw: bytes, stride: int) -> list[int]:
    read = int.from_bytes
    return [read(raw[start : start + stride], "little") for start in range(0, len(raw), stride)]


def linked(nodes: int, links: Sequence[int]) -> int:
    """All that one step along ``links`` reaches from any of the nodes."""
    found = 0
    for node in members(nodes):
        found |= links[node]
    return found


def closure(starts: int, links: Sequence[int], inside: int = -1) -> int:
    """The starts, and all that they reach along ``links`` without leaving ``inside``."""
    seen = frontier = starts
    while frontier:
        frontier = linked(frontier, links) & inside & ~seen
        seen |= frontier
    return seen


def components(mask: int, adjacent: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Each connected component of the subgraph on ``mask``, with every neighbour of its nodes."""
    while mask:
        component = frontier = mask & -mask
        neighbours = 0
        while frontier:
            for node in members(frontier):
                neighbours |= adjacent[node]
            frontier = neighbours & mask & ~component
            component |= frontier
        yield component, neighbours
        mask ^= component
