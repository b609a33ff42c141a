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
    if (array := _numbers(data)) is not None:
        return Matrix(len(array), array)
    return _labelled(data) if len(data) > _LARGE else None


def _check_first_rows(data: bytes, limit: int) -> None:
    """Refuses a matrix that is too wide before the rest of it is parsed."""
    rows = [line.translate(_SPACED).split() for line in islice(io.BytesIO(data), 1, 4)]
    cells = b"".join(cell for row in rows for cell in row[1:])
    if len(set(map(len, rows))) == 1 and not cells.translate(None, _NUMERIC):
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
        are_names = all(map(_NAME.fullmatch, header)) and len(header) >= _SMALLEST
        if not are_names or (not has_labels and any(number(name) is not None for name in header)):
            return None
        with warnings.catch_warnings(action="ignore"):
            array = np.loadtxt(rows(has_labels), delimiter=",")
        names = [label.decode().strip('"') for label in labels] if has_labels else None
    except (ValueError, IndexError, csv.Error):
        return None
    if array.shape != (len(header),) * 2 or names not in (None, header, list(positions(len(header)))):
        return None
    return Matrix(len(array), array, matrix.node_names(header, names, Notes())[1])


def _is_bare(data: bytes) -> bool:
    """Whether there are only numbers, set apart by only one of comma, space and tab."""
    return not data.translate(None, _NUMERIC) and sum(mark in data for mark in (b",", b" ", b"\t")) <= 1


def _size_of(data: bytes) -> int:
    """The number of columns, if the first rows are equally many bare numbers. Otherwise 0."""
    rows = list(islice(io.BytesIO(data), _SMALLEST - 1))
    if len(rows) < _SMALLEST - 1 or not _is_bare(head := b"".join(rows)):
        return 0
    widths = {line.count(b",") + 1 if b"," in head else len(line.split()) for line in head.splitlines()}
    return widths.pop() if len(widths) == 1 else 0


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
    differences = np.count_nonzero(letters != np.frombuffer(line, np.uint8))
    return cells if differences == np.count_nonzero(cells) else None


def _numbers(data: bytes) -> NDArray[Any] | None:
    if (cells := binary(data)) is not None:
        return cells
    if (size := _size_of(data)) < _SMALLEST or not _is_bare(data):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            array = np.loadtxt(io.BytesIO(data), delimiter="," if b"," in data else None, max_rows=size + 1)
    except ValueError:
        return None
    return array if array.shape == (size, size) else None
