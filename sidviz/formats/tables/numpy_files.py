"""NumPy's .npy and .npz files, dense or as SciPy saves a sparse matrix. Nothing is ever unpickled."""

import io
import math
import zipfile
from typing import Any

import numpy as np

from sidviz.formats.common import refusals
from sidviz.formats.common.codings import Matrix
from sidviz.formats.common.format import Format
from sidviz.formats.common.found import check_unpacked, clean_name
from sidviz.formats.common.matrices import check_square, matrix_cells
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown


def open_archive(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(entry.file_size for entry in archive.infolist()))
    return archive


def read_npy(data: bytes) -> Matrix:
    return _whole(_array(data))


def read_npz(data: bytes) -> Matrix:
    archive = open_archive(data)
    arrays = {
        n.removesuffix(".npy"): _array(archive.read(n)) for n in archive.namelist() if n.endswith(".npy")
    }
    if {"format", "shape", "data"} <= arrays.keys():
        return _sparse(data, arrays["shape"].tolist())
    square = [name for name, array in arrays.items() if _is_square(array.shape)]
    if len(arrays) > 1 and len(square) > 1:
        raise GraphError(f"The file has several square matrices ({listing(square)}). Save the graph alone.")
    if len(arrays) != 1 and not square:
        raise GraphError("The archive holds no square matrix, and is no xlsx workbook.")
    name = (square or list(arrays))[0]
    matrix = _whole(arrays[name])
    if len(arrays) > 1:
        matrix.notes.assume(
            "array-chosen", f"Of {len(arrays)} arrays the only square one, {shown(name)}, was read."
        )
    labels = [
        key for key, array in arrays.items() if array.dtype.kind == "U" and array.shape == (matrix.size,)
    ]
    if len(labels) == 1:
        matrix.names = [clean_name(label) for label in arrays[labels[0]].tolist()]
        matrix.notes.assume("names-from-array", f"The names come from the array {shown(labels[0])}.")
    return matrix


def _is_square(shape: tuple[int, ...]) -> bool:
    return len(shape) >= 2 and shape[-1] == shape[-2] and math.prod(shape[:-2]) == 1


def _whole(array: Any) -> Matrix:
    if (
        array.ndim == 3
        and array.shape[1] in array.shape[::2]
        and (1 not in array.shape or array.dtype.kind == "U")
    ):
        return Matrix(array.shape[1], array)  # Perhaps one for each lag.
    if array.ndim > 2 and array.shape.count(1) >= array.ndim - 2:
        array = array.squeeze() if array.size > 1 else array.reshape(1, -1)
    check_square(array.shape)
    return Matrix(len(array), array)


def _array(data: bytes) -> Any:
    """Checks what the header declares before NumPy allocates it."""
    stream = io.BytesIO(data)
    first = np.lib.format.read_magic(stream) == (1, 0)
    shape, _, dtype = (np.lib.format.read_array_header_1_0 if first else np.lib.format.read_array_header_2_0)(
        stream
    )
    if dtype.hasobject:
        raise GraphError("The array holds pickled Python objects, which are never loaded. Save numbers.")
    if math.prod(shape) * max(1, dtype.itemsize) > len(data):
        raise GraphError(f"The file declares an array of shape {shape}, far more than it holds.")
    return np.load(io.BytesIO(data), allow_pickle=False)


def _sparse(data: bytes, shape: list[int]) -> Matrix:
    from scipy.sparse import load_npz

    check_square(shape)
    matrix = load_npz(io.BytesIO(data))
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    return Matrix(*matrix_cells(matrix))


def _is_npz(_: bytes, members: list[str] | None) -> bool:
    """Any archive that is not known to be something else."""
    refusals.check_archive(members or [])
    return members is not None


NPY = Format("npy", "NumPy array", read_npy, signature=lambda data, _: data.startswith(b"\x93NUMPY"))
NPZ = Format("npz", "NumPy archive", read_npz, signature=_is_npz)
