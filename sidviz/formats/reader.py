"""The one way in: bytes or text, a detected or chosen format, and a Graph or a GraphError."""

import os
from collections.abc import Iterable
from pathlib import Path

from sidviz.formats import (
    arrays,
    edge_list,
    matrix,
    table,
    tabular,
    xlsx,
)
from sidviz.formats.codings import CODINGS, DIRECTIONS, Matrix, decode_matrix
from sidviz.formats.detect import binary_format, text_format
from sidviz.formats.found import MAX_BYTES, Found, TooLarge, check_unpacked
from sidviz.formats.registry import FORMATS, TEXT_READERS
from sidviz.formats.roles import Choices
from sidviz.formats.text import decode, normalise
from sidviz.graph import MAX_NODES, Graph, GraphError
from sidviz.graph.core import check_size
from sidviz.graph.phrases import isolated, listing, shown

_BINARY = ("xlsx", "npy", "npz")


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    direction: str | None = None,
    threshold: float | None = None,
    coding: str | None = None,
    other_edges: str | None = None,
) -> Graph:
    """Read a graph from a file. What had to be assumed is in the graph's ``notes``.

    Parameters
    ----------
    format, coding
        Detected from the content unless given. docs/formats.md lists them.
    direction
        For a matrix, ``"row-to-column"`` (the default) or ``"column-to-row"``.
    threshold
        Keep the edges whose absolute weight is greater than this.
    other_edges
        ``"drop"`` or ``"undirected"``, for bidirected and circle edges and two-node cycles.
        By default they raise an error that names them.
    """
    return scan(file_bytes(path), format, coding, direction).graph(threshold, other_edges)


def parse_graph(
    text: str | bytes,
    *,
    format: str | None = None,
    direction: str | None = None,
    threshold: float | None = None,
    coding: str | None = None,
    other_edges: str | None = None,
) -> Graph:
    """Like :func:`read_graph`, for the content itself.

    >>> parse_graph("a -> b <- c").directed
    (('a', 'b'), ('c', 'b'))
    """
    return scan(text, format, coding, direction).graph(threshold, other_edges)


def file_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        check_unpacked(Path(path).stat().st_size)
        with open(path, "rb") as file:
            return file.read(MAX_BYTES + 1)  # A pipe does not know its size.
    except GraphError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise GraphError(f"Cannot open {isolated(str(path))}: {cause}.") from None


def scan(
    content: str | bytes,
    format: str | None = None,
    coding: str | None = None,
    direction: str | None = None,
    limit: int = MAX_NODES,
) -> Found:
    for name, value, allowed in (
        ("format", format, FORMATS),
        ("coding", coding, CODINGS),
        ("direction", direction, DIRECTIONS),
    ):
        _check_choice(name, value, allowed)
    if not isinstance(content, str | bytes):
        raise GraphError(f"Expected text or bytes, not {type(content).__name__}. For a file, use read_graph.")
    check_unpacked(len(content))
    scanner = _Scanner(format, limit)
    try:
        result = scanner.run(content)
    except GraphError:
        raise
    except MemoryError:
        raise TooLarge("There is not enough memory to read the file.") from None
    except Exception as error:
        # The libraries behind the readers report a damaged file with errors of every kind.
        detail = " ".join(str(error).split())[:160] or type(error).__name__
        kind = FORMATS.get(scanner.format, "a graph")
        raise GraphError(f"Cannot read this as {kind}: {isolated(detail)}") from error
    if isinstance(result, Matrix):
        check_size(result.size, limit)
        found = decode_matrix(result, coding, direction)
    else:
        found = result
        check_size(len(found.nodes), limit)
        if coding or direction == "column-to-row":
            found.notes.append(
                "The direction or coding asked for was not applied, because this is no matrix."
            )
    found.format = scanner.format
    if found.format == "table":
        found.format = "matrix" if isinstance(result, Matrix) else "edge-list"
    found.notes[:0] = scanner.notes
    return found


class _Scanner:
    """Remembers which format it was trying, so that a failure can name it."""

    def __init__(self, chosen: str | None, limit: int) -> None:
        self.format, self.notes, self._limit = chosen or "", list[str](), limit

    def run(self, content: str | bytes) -> Found | Matrix:
        binary = binary_format(content) if isinstance(content, bytes) else None
        if binary == "xlsx" and self.format in ("", "xlsx", "matrix", "edge-list"):
            assert isinstance(content, bytes)
            self.format = self.format or binary
            rows, self.notes = xlsx.read(content)
            return self._table(rows)
        if binary and self.format in ("", "matrix", binary):
            assert isinstance(content, bytes)
            self.format = binary
            return arrays.read_npy(content) if binary == "npy" else arrays.read_npz(content)
        if binary or self.format in _BINARY:
            raise GraphError(f"This is not {FORMATS[self.format]} but {FORMATS.get(binary or '', 'text')}.")
        if isinstance(content, bytes):
            content, self.notes = decode(content)
        text = normalise(content)
        if not text.strip() and self.format != "arrows":
            raise GraphError("The input is empty.")
        self.format = self.format or text_format(text)
        if self.format in TEXT_READERS:
            return TEXT_READERS[self.format](text)
        return self._table(table.split(text))

    def _table(self, rows: table.Table) -> Found | Matrix:
        if self.format == "matrix":
            return matrix.read(rows, self._limit)
        return (
            edge_list.read(rows, Choices())
            if self.format == "edge-list"
            else tabular.read(rows, self._limit, Choices())
        )


def _check_choice(name: str, value: str | None, allowed: Iterable[str]) -> None:
    if value is not None and value not in allowed:
        raise GraphError(f"Unknown {name} {shown(str(value))}. The choices are {listing(allowed, 20)}.")
