"""NumPy's .npy and .npz files, dense or as SciPy saves a sparse matrix. Nothing is ever unpickled."""

import io
import math
import zipfile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sidviz.formats.common import refusals
from sidviz.formats.common.codings import Matrix
from sidviz.formats.common.format import Format
from sidviz.formats.common.found import check_unpacked, clean_name
from sidviz.formats.common.matrices import check_square, matrix_cells, positions
from sidviz.graph import GraphError
from sidviz.graph.phrases import listing, shown

_NO_ARRAY = "There is no array {}. The archive has {}."


class SeveralArrays(GraphError):
    """An archive holds more than one matrix, and the user has not said which is the graph."""


def open_archive(data: bytes) -> zipfile.ZipFile:
    """Opens a zip archive, unless it would be too large when unpacked."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    check_unpacked(sum(entry.file_size for entry in archive.infolist()))
    return archive


def read_npy(data: bytes) -> Matrix:
    return _whole(_array(data))


def array_names(data: bytes) -> list[str]:
    return [name.removesuffix(".npy") for name in open_archive(data).namelist() if name.endswith(".npy")]


def read_npz(data: bytes, chosen: str | int | None = None) -> Matrix:
    """The chosen array of an archive, by name or counted from 0, or else its only square one."""
    archive, names = open_archive(data), array_names(data)
    if chosen is None and {"format", "shape", "data"} <= set(names):
        return _sparse(data, _array(archive.read("shape.npy")).tolist())
    # Settings are often saved beside the graph as pickled objects, which are passed over unread.
    members = {name: archive.read(f"{name}.npy") for name in names}
    arrays = {name: _array(each) for name, each in members.items() if not _header(each)[1].hasobject}
    name = (
        _only_square(arrays, names) if chosen is None else names[sheet_number(str(chosen), names, _NO_ARRAY)]
    )
    matrix = _whole(arrays[name] if name in arrays else _array(members[name]))
    if len(names) > 1 and chosen is None:
        text = f"Of {len(names)} arrays the only square one, {shown(name)}, was read."
        matrix.notes.assume("array-chosen", text)
    labels = [key for key, each in arrays.items() if each.dtype.kind == "U" and each.shape == (matrix.size,)]
    if len(labels) == 1:
        matrix.names = [clean_name(label) for label in arrays[labels[0]].tolist()]
        matrix.notes.assume("names-from-array", f"The names come from the array {shown(labels[0])}.")
    return matrix


def _only_square(arrays: dict[str, NDArray[Any]], names: list[str]) -> str:
    """The name of the one matrix or stack. Without any, that of an array whose reading will say why."""
    square = [name for name, array in arrays.items() if _is_square(array.shape)]
    stacks = [name for name, array in arrays.items() if array.ndim == 3 and _is_square(array.shape[1:])]
    square = square or stacks
    if len(square) > 1:
        text = f"The file has several square matrices ({listing(square)}). Choose one as the sheet."
        error = SeveralArrays(text)
        error.remedies = [{"sheet": name} for name in square[:4]]
        raise error
    if not square and len(names) != 1 and len(arrays) == len(names):
        raise GraphError("The archive holds no square matrix, and is no xlsx workbook.")
    return (square or [name for name in names if name not in arrays] or names)[0]


def sheet_number(chosen: str | int, names: list[str], missing: str) -> int:
    """Which array or sheet was chosen, by name or else counted from 0. ``missing`` words the error."""
    if chosen in names:
        return names.index(str(chosen))
    if str(chosen) in positions(len(names)):
        return int(chosen)
    raise GraphError(missing.format(shown(str(chosen)), listing(map(shown, names), 20)))


def _is_square(shape: tuple[int, ...]) -> bool:
    return len(shape) >= 2 and shape[-1] == shape[-2] and math.prod(shape[:-2]) == 1


def _whole(array: NDArray[Any]) -> Matrix:
    """An array as a matrix, without its needless axes, or as a stack of matrices."""
    is_stack = array.ndim == 3 and array.shape[1] in array.shape[::2]
    if is_stack and (1 not in array.shape or array.dtype.kind == "U"):
        return Matrix(array.shape[1], array)  # Perhaps one for each lag.
    if array.ndim > 2 and array.shape.count(1) >= array.ndim - 2:
        array = array.squeeze() if array.size > 1 else array.reshape(1, -1)
    check_square(array.shape)
    return Matrix(len(array), array)


def _header(data: bytes) -> tuple[tuple[int, ...], np.dtype[Any]]:
    """The shape and the type that an array declares."""
    stream, npy = io.BytesIO(data), np.lib.format
    read = npy.read_array_header_1_0 if npy.read_magic(stream) == (1, 0) else npy.read_array_header_2_0
    shape, _, dtype = read(stream)
    return shape, dtype


def _array(data: bytes) -> NDArray[Any]:
    """Loads an array, having checked what its header declares before NumPy allocates it."""
    shape, dtype = _header(data)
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
    """Whether this is an archive that is not known to be something else."""
    refusals.check_archive(members or [])
    return members is not None


NPY = Format("npy", "NumPy array", read_npy, signature=lambda data, _: data.startswith(b"\x93NUMPY"))
NPZ = Format("npz", "NumPy archive", read_npz, signature=_is_npz)
