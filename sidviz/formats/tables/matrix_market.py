"""Matrix Market, coordinate or array.

NumPy parses the numbers. SciPy's reader is not used: it allocates what the header declares, and reads
“1,5” as 1 without a word.
"""

import io
import re
import warnings

import numpy as np

from sidviz.formats.common.codings import Matrix
from sidviz.formats.common.format import Format
from sidviz.formats.common.matrices import check_square, matrix_cells
from sidviz.graph import GraphError

_BANNER = re.compile(
    r"%%MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|(?:unsigned-)?integer|pattern)"
    r"\s+(general|(?:skew-)?symmetric)\b",
    re.IGNORECASE,
)
_SIZES = re.compile(r"^[ \t]*+(\d{1,18})[ \t]++(\d{1,18})(?:[ \t]++(\d{1,18}))?[ \t]*+$", re.MULTILINE)


def read(text: str) -> Matrix:
    from scipy.sparse import coo_array

    banner = _BANNER.search(text)
    sizes = banner and _SIZES.search(text, banner.end())
    if not banner or not sizes:
        raise GraphError("The Matrix Market header must declare a real matrix, its symmetry and its size.")
    layout, field, symmetry = (word.lower() for word in banner.groups())
    size = int(sizes[1])
    check_square((size, int(sizes[2])))
    with warnings.catch_warnings(action="ignore"):  # A matrix without entries is fine.
        table = np.loadtxt(io.StringIO(text[sizes.end() :].replace(",", ".")), comments="%", ndmin=2)
    skipped = int(symmetry == "skew-symmetric")  # Its diagonal is not stored.
    dense = size * size if symmetry == "general" else size * (size + 1) // 2 - skipped * size
    declared = dense if layout == "array" else int(sizes[3] or 0)
    columns = 1 if layout == "array" else 2 if field == "pattern" else 3
    if len(table) != declared or table.size != declared * columns:
        raise GraphError(
            f"The header declares {declared:,} entries of {columns} numbers, but {len(table):,} rows follow."
        )
    table = table.reshape(declared, columns)
    if layout == "array":
        across, down = (
            np.divmod(np.arange(dense), size) if symmetry == "general" else np.triu_indices(size, skipped)
        )
    elif np.isin(table[:, :2], np.arange(1, size + 1)).all():
        down, across = table[:, :2].astype(np.intp).T - 1
    else:
        raise GraphError(f"An entry lies outside the rows and columns 1 to {size:,}.")
    values = np.ones(declared) if field == "pattern" else table[:, -1]
    if len(np.unique(down * size + across)) < declared:
        raise GraphError("The same cell is listed twice.")
    matrix = coo_array((values, (down, across)), shape=(size, size))
    if symmetry != "general":
        mirror = np.where(down == across, 0, -values if skipped else values)
        matrix = matrix + coo_array((mirror, (across, down)), shape=(size, size))
    return Matrix(*matrix_cells(matrix))


FORMAT = Format("mtx", "Matrix Market", read, opening=re.compile(r"(?im)^[ \t]*+%%MatrixMarket").search)
