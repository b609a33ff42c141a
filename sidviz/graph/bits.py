"""Sets of small numbers held as the bits of one Python ``int``."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray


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


def pack(rows: NDArray[np.intp], columns: NDArray[np.intp], height: int, width: int) -> list[int]:
    """One set per row, holding the columns that are paired with that row."""
    stride = max(1, (width + 7) // 8)
    table = np.zeros(height * stride, dtype=np.uint8)
    np.bitwise_or.at(table, rows * stride + (columns >> 3), (1 << (columns & 7)).astype(np.uint8))
    raw, read = table.tobytes(), int.from_bytes
    return [read(raw[start : start + stride], "little") for start in range(0, len(raw), stride)]


def unpack(masks: Sequence[int], width: int) -> NDArray[np.uint8]:
    """A 0/1 matrix with one row per set."""
    stride = (width + 7) // 8
    raw = np.frombuffer(b"".join(mask.to_bytes(stride, "little") for mask in masks), dtype=np.uint8)
    return np.unpackbits(raw.reshape(len(masks), stride), axis=1, count=width, bitorder="little")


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
