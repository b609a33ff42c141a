"""A square of bare numbers, read at NumPy's speed. It is what most programs write, thousands at a time.

Whatever is read here, the general reader would read alike. Anything else is left to that.
"""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common.codings import Matrix
from sidviz.formats.common.matrices import positions
from sidviz.formats.tables import matrix
from sidviz.formats.tables.table import number
from sidviz.graph.notes import Notes

_SMALLEST = 5  # Fewer rows of numbers could be an edge list.
_LARGE = 1 << 20
_NAME = re.compile(r"\w[\w .-]*")
_SPACED = bytes.maketrans(b",;", b"  ")
_NUMERIC = b"0123456789.eE+-, \t\r\n"
_ZEROS = re.compile(rb"(0(?:\.0++(?:e\+00)?)?)([, \t])(?:\1\2)*\1\r?\n")


def read(data: bytes, limit: int) -> Matrix | None:
    if len(data) > _LARGE:
        _check_first_rows(data, limit)
    if (array := numbers(data)) is not None:
        return Matrix(len(array), array)
    return _labelled(data) if len(data) > _LARGE else None


def _check_first_rows(data: bytes, limit: int) -> None:
    rows = [line.translate(_SPACED).split() for line in islice(io.BytesIO(data), 1, 4)]
    if len(set(map(len, rows))) == 1 and not b"".join(cell for row in rows for cell in row[1:]).translate(
        None, _NUMERIC
    ):
        matrix.check_width(len(rows[0]), limit)


def _labelled(data: bytes) -> Matrix | None:
    """Reads a matrix as pandas and R write CSV: names above the columns, and perhaps before the rows."""
    stream, labels = io.BytesIO(data), list[bytes]()

    def rows(has_labels: bool) -> Iterator[bytes]:
        for line in stream:
            label, _, cells = line.partition(b",") if has_labels else (b"", b"", line)
            labels.append(label)
            if cells.translate(None, _NUMERIC) or len(labels) > len(header):
                raise ValueError
            yield cells

    try:
        header = next(csv.reader([stream.readline().decode()]))
        has_labels = not header[0]
        header = [name.strip() for name in header[has_labels:]]
        if (
            len(header) < _SMALLEST
            or not all(map(_NAME.fullmatch, header))
            or not (has_labels or all(number(name) is None for name in header))
        ):
            return None
        with warnings.catch_warnings(action="ignore"):
            array = np.loadtxt(rows(has_labels), delimiter=",")
        names = [label.decode().strip('"') for label in labels] if has_labels else None
    except (ValueError, IndexError, csv.Error):
        return None
    if array.shape != (len(header),) * 2 or names not in (None, header, list(positions(len(header)))):
        return None
    return Matrix(len(array), array, matrix.node_names(header, names, Notes())[1])


def _size_of(data: bytes) -> int:
    """The number of columns, if the first rows are of such a matrix. Otherwise 0."""
    ends = [0]
    while len(ends) < _SMALLEST and (end := data.find(b"\n", ends[-1]) + 1):
        ends.append(end)
    head = data[: ends[-1]]
    if (
        len(ends) < _SMALLEST
        or head.translate(None, _NUMERIC)
        or (b"," in head and (b" " in head or b"\t" in head))
    ):
        return 0
    if b"," in head:
        widths = {line.count(b",") + 1 for line in head.splitlines()}
    else:
        widths = {len(line.split()) for line in head.splitlines()}
    return widths.pop() if len(widths) == 1 and min(widths) >= _SMALLEST else 0


def binary(data: bytes) -> NDArray[np.bool_] | None:
    """Reads a 0/1 matrix without parsing: if all cells are equally wide, each stands at a known place."""
    line = data[: data.find(b"\n") + 1].replace(b"1", b"0")
    if not (zeros := _ZEROS.fullmatch(line)):
        return None
    step, size = len(zeros[1]) + 1, line.count(zeros[2]) + 1
    if size < _SMALLEST or len(data) != size * len(line):
        return None
    letters = np.frombuffer(data, np.uint8).reshape(size, -1)
    cells = letters[:, : size * step : step] == ord("1")
    return (
        cells
        if np.count_nonzero(letters != np.frombuffer(line, np.uint8)) == np.count_nonzero(cells)
        else None
    )


def numbers(data: bytes) -> NDArray[Any] | None:
    if (cells := binary(data)) is not None:
        return cells
    size, has_commas = _size_of(data), b"," in data
    if not size or data.translate(None, _NUMERIC) or (has_commas and (b" " in data or b"\t" in data)):
        return None
    if b" " in data and b"\t" in data:
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            array = np.loadtxt(io.BytesIO(data), delimiter="," if has_commas else None, max_rows=size + 1)
    except ValueError:
        return None
    return array if array.shape == (size, size) else None
