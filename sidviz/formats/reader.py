"""The one way in: bytes or text, a detected or chosen format, and a Graph or a GraphError."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from sidviz.formats.common.codings import CODINGS, DIRECTIONS, Matrix, decode_matrix, note_unapplied, recoded
from sidviz.formats.common.found import MAX_BYTES, Found, Threshold, TooLarge, check_unpacked, unused
from sidviz.formats.common.roles import Choices, Columns
from sidviz.formats.common.text import decode, normalise
from sidviz.formats.common.verdicts import judged
from sidviz.formats.detect import binary_format, text_format
from sidviz.formats.lagged import stacks, tigramite
from sidviz.formats.lagged.choice import LAGS, with_lags
from sidviz.formats.registry import FORMATS, TITLES
from sidviz.formats.tables import edge_list, matrix, matrix_or_edges, numpy_files, plain, printouts, xlsx
from sidviz.formats.tables.printouts import Printed
from sidviz.formats.tables.table import Table, split
from sidviz.graph import MAX_NODES, Graph, GraphError
from sidviz.graph.core import check_size
from sidviz.graph.notes import Notes
from sidviz.graph.phrases import isolated, listing, shown

_TABLES = ("", "table", "matrix", "edge-list")  # Their text is split into cells first.
_NOTHING = {"none", "null", "nan", "error", "undefined"}  # What a failed run leaves in its output.
_EDGE_IN_NAME = re.compile(r"\w\W*?[-:,>]\W*+[^\W\d]")


class CannotOpen(GraphError):
    """A file could not be opened. Unlike the errors about its content, this one names the file."""


def read_graph(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    direction: str | None = None,
    threshold: Threshold | None = None,
    coding: str | None = None,
    other_edges: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    lags: str | None = None,
) -> Graph:
    """Read a graph from a file.

    Parameters
    ----------
    path
        The file. Its name plays no part in how it is read.
    format
        Such as ``"matrix"``, ``"edge-list"`` or ``"dot"``. Detected unless given; docs/formats.md lists all.
    direction
        For a matrix, ``"row-to-column"`` (the default: ``m[i, j]`` is ``i -> j``) or ``"column-to-row"``.
    threshold
        Keep the edges whose absolute weight is greater than this. ``"acyclic"`` is the smallest
        threshold that leaves no cycle.
    coding
        What the numbers in a matrix mean, such as ``"weights"``, ``"causal-learn"`` or ``"gadjid"``.
        Detected unless given.
    other_edges
        ``"drop"`` or ``"undirected"``, for bidirected and circle edges and two-node cycles. By default
        the marks of an ADMG, MAG or PAG are kept, and the rest raises an error that names it. Either
        choice drops self-loops.
    columns
        The roles of an edge list's columns, by name or counted from 0, such as
        ``{"from": "Gene1", "to": "Gene2", "weight": None}``. Roles left out are detected.
        ``{"accepted": "status"}`` keeps only the edges that this column or attribute says yes to.
    header
        Whether a table starts with a header. Detected unless given.
    sheet
        The sheet of a workbook or the array of an ``.npz``, by name or counted from 0.
    lags
        ``"nodes"`` for a node such as ``x_lag2`` at each lag, or ``"merge"`` for one edge for all lags.

    Returns
    -------
    Graph
        Its ``notes`` say what had to be assumed.

    Raises
    ------
    GraphError
        If the file holds no graph, or needs a choice. The message names the cause.

    Examples
    --------
    >>> read_graph("assets/samples/estimate_weights.csv", threshold=0.3).nodes[0]
    'season'
    """
    data = file_bytes(path)
    found = scan(data, format, coding, direction, columns=columns, header=header, sheet=sheet, lags=lags)
    del data  # Up to 200 MB, which making the graph does not need.
    return found.graph(threshold, other_edges)


def parse_graph(
    text: str | bytes,
    *,
    format: str | None = None,
    direction: str | None = None,
    threshold: Threshold | None = None,
    coding: str | None = None,
    other_edges: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    lags: str | None = None,
) -> Graph:
    """Read a graph from text, or from the bytes of a file.

    Parameters
    ----------
    text
        In any format that :func:`read_graph` takes. The simplest is arrows, as in ``a -> b -- c``.
    format, direction, threshold, coding, other_edges, columns, header, sheet, lags
        As in :func:`read_graph`. A matrix runs from row to column unless ``direction`` says otherwise.

    Returns
    -------
    Graph
        Its ``notes`` say what had to be assumed.

    Examples
    --------
    >>> parse_graph("a -> b <- c").directed
    (('a', 'b'), ('c', 'b'))
    """
    found = scan(text, format, coding, direction, columns=columns, header=header, sheet=sheet, lags=lags)
    return found.graph(threshold, other_edges)


def file_bytes(path: str | os.PathLike[str], name: str = "") -> bytes:
    """The content of a file. An error calls it by ``name``, if that is given."""
    try:
        check_unpacked(size := os.stat(os.fspath(path)).st_size)
        with open(path, "rb") as file:
            return file.read() if size else file.read(MAX_BYTES + 1)  # A pipe does not know its size.
    except GraphError:
        raise
    except TypeError:
        raise GraphError(f"Expected a path, not {type(path).__name__}. For text, use parse_graph.") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise CannotOpen(f"Cannot open {isolated(name or str(path))}: {cause}.") from None


def scan(
    content: str | bytes,
    format: str | None = None,
    coding: str | None = None,
    direction: str | None = None,
    limit: int = MAX_NODES,
    *,
    columns: Columns | None = None,
    header: bool | None = None,
    sheet: str | int | None = None,
    lags: str | None = None,
    known: Collection[str] = (),
) -> Found:
    """Parses the content of a file, up to the choices of threshold and other edges.

    ``known`` holds the names of the other graph, which help to tell a header from an edge.
    """
    check_columns(columns)
    if not isinstance(header, bool | None):
        raise GraphError("header is True or False: whether the table starts with one.")
    check_choice("format", format, FORMATS)
    check_choice("coding", coding, CODINGS)
    check_choice("lags", lags, LAGS)
    check_choice("direction", direction, DIRECTIONS)
    if not isinstance(content, str | bytes):
        raise GraphError(f"Expected text or bytes, not {type(content).__name__}. For a file, use read_graph.")
    check_unpacked(len(content))
    scanner = _Scanner(format, limit, Choices(columns, header, frozenset(known), bool(lags)), sheet, lags)
    try:
        result = scanner.run(content)
    except GraphError:
        raise
    except MemoryError:
        raise TooLarge("There is not enough memory to read the file.") from None
    except Exception as error:
        # The libraries behind the readers report a damaged file with errors of every kind.
        detail = " ".join(str(error).split())[:160] or type(error).__name__
        kind = TITLES.get(scanner.format, "a graph")
        raise GraphError(f"Cannot read this as {kind}: {isolated(detail)}") from error
    printed = scanner.printed
    if isinstance(result, Found):
        result = judged(result, columns)
    if isinstance(result, Matrix):
        check_size(result.size, limit)
        if stacks.is_stack(array := result.content):
            found = stacks.from_stack(np.asarray(array), coding, direction or printed.direction, lags)
        else:
            found = decode_matrix(result, coding or printed.coding, direction or printed.direction)
    else:
        check_size(len(result.nodes), limit)
        found = recoded(result, coding)
        note_unapplied(found, coding, direction)
    if not found.nodes and not format:
        kind = TITLES.get(scanner.format, "a table")
        raise GraphError(f"No graph was found: read as {kind}, this has no nodes.")
    if not (printed.direction and (direction or not found.direction)):
        found.notes[:0] = printed.notes
    if scanner.has_unused_choices:
        text = "The header or columns asked for were not applied, because this is no table."
        found.notes.append(unused(text))
    found.format = scanner.format
    if found.format == "table":
        found.format = "matrix" if isinstance(result, Matrix) else "edge-list"
    found.notes[:0] = scanner.notes
    found = with_lags(found, lags)
    check_size(len(found.nodes), limit)
    return found


class _Scanner:
    """Tries the formats in turn. It remembers which, so that a failure can name it."""

    def __init__(
        self, chosen: str | None, limit: int, choices: Choices, sheet: str | int | None, lags: str | None
    ) -> None:
        self.format, self.notes = chosen or "", Notes()
        self.printed = Printed("")
        self._limit, self._choices, self._sheet, self._lags = limit, choices, sheet, lags

    def run(self, content: str | bytes) -> Found | Matrix:
        if self.format in ("", "matrix") and self._sheet is None and not self.has_unused_choices:
            data = content if isinstance(content, bytes) else content.encode("utf-8", "replace")
            if quick := plain.read(data, self._limit):
                self.format = "matrix"
                return quick
        binary = binary_format(content) if isinstance(content, bytes) else None
        if binary is xlsx.FORMAT and self.format in ("", "xlsx", "matrix", "edge-list"):
            assert isinstance(content, bytes)
            self.format = self.format or "xlsx"
            rows, notes = xlsx.read(content, self._sheet)
            self.notes += notes
            return self._table(rows)
        if binary is numpy_files.NPZ and self.format in ("", "matrix", "npz"):
            assert isinstance(content, bytes)
            self.format = "npz"
            return numpy_files.read_npz(content, self._sheet)
        if self._sheet is not None:
            self.notes.append(unused("The sheet asked for was not looked up, because this is no workbook."))
        if binary and binary.reader and self.format in ("", "matrix", binary.name):
            self.format = binary.name
            return binary.reader(content)
        if binary or (self.format and FORMATS[self.format].signature):
            raise GraphError(f"This is not {TITLES[self.format]} but {binary.title if binary else 'text'}.")
        if isinstance(content, bytes):
            content, notes = decode(content)
            self.notes += notes
        text = normalise(content)
        if not text.strip() and self.format != "arrows":
            raise GraphError("The input is empty.")
        if not self.format and (found := tigramite.from_printout(text, self._lags)):
            self.format = "edge-list"
            return found
        return self._text_or_stack(text) if self.format in ("", "matrix") else self._text(text)

    def _text_or_stack(self, text: str) -> Found | Matrix:
        """Reads text that may be several matrices, one below the other.

        It is such a stack if lags are asked for and the matrices stand apart. If it is no single graph,
        either of the two is enough.
        """
        stack = stacks.squares_in(text) if self._lags else None
        if not (stack and stack[1]):
            try:
                return self._text(text)
            except GraphError as error:
                if not (self._lags or isinstance(error, TooLarge)):
                    stack = stacks.squares_in(text)
                if not (stack and (stack[1] or self._lags)):
                    raise
        self.format = "matrix"
        return Matrix(stack[0].shape[1], stack[0])

    def _text(self, text: str) -> Found | Matrix:
        self.printed = printouts.unwrap(text)
        if isinstance(self.printed.content, str):
            text = self.printed.content
        elif self.format in _TABLES:
            self.format = self.format or ("edge-list" if self.printed.has_header else "table")
            if self.printed.has_header:
                self._choices = replace(self._choices, header=True)
            return self._table(self.printed.content)
        is_guessed = not self.format
        self.format = self.format or text_format(text)
        if self.format == "arrows" and is_guessed and self._table_roles:
            self.format = "table"
        read = None if self.format in _TABLES else FORMATS[self.format].reader
        result = read(text) if read else self._table(split(text))
        if isinstance(result, Found) and self.format in ("arrows", "table") and is_guessed:
            _check_lone_nodes(result, text)
        return result

    def _table(self, rows: Table) -> Found | Matrix:
        choices, self._choices = self._choices, Choices()
        if self.format == "matrix":
            if choices.columns:
                self.notes.append(unused("The columns asked for were not applied, because this is a matrix."))
            return matrix.read(rows, self._limit, choices.header)
        if self.format == "edge-list":
            return edge_list.read(rows, choices)
        return matrix_or_edges.read(rows, self._limit, choices)

    @property
    def has_unused_choices(self) -> bool:
        """Whether a header or columns were asked for, and no table has taken them."""
        return bool(self._table_roles) or self._choices.header is not None

    @property
    def _table_roles(self) -> set[str]:
        """The chosen roles that only a table can have."""
        return set(self._choices.columns or ()) - {"accepted"}


def _check_lone_nodes(found: Found, text: str) -> None:
    """Checks a graph without edges whose format was guessed.

    One line of text, such as an error message or a path, is refused. Nodes that look like edges in another
    notation, as ``a:b``, are doubted.
    """
    if found.has_edges or (found.roles and found.roles.stated):
        return
    if len(found.nodes) == 1:
        name = found.nodes[0]
        is_plain = re.fullmatch(r"\w[\w./-]*", name) and name.lower() not in _NOTHING
        is_quoted = re.search(r"""^\s*+["'“]""", text, re.MULTILINE)
        if not (is_plain or is_quoted):
            advice = "Put it in quotes if it is a node."
            raise GraphError(f"No graph was found, only the text {shown(name)}. {advice}")
    elif odd := next((name for name in found.nodes if _EDGE_IN_NAME.search(name[:200])), None):
        found.notes.doubt("no-edges", f"No edge was found: {shown(odd)} was read as a node, unlike a -> b.")


def check_choice(name: str, value: str | None, allowed: Collection[str]) -> None:
    if value not in (None, *allowed):
        raise GraphError(f"Unknown {name} {shown(str(value))}. The choices are {listing(allowed, 20)}.")


def check_columns(columns: object) -> None:
    if not isinstance(columns, Mapping | None):
        raise GraphError("columns gives each role its column, as in {'from': 'Gene1', 'to': 'Gene2'}.")
