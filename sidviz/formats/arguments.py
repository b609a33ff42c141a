"""Any Python object that holds a graph, with the same choices as a file."""

import os
from collections.abc import Iterator, Mapping, Set
from functools import partial
from typing import Any

import numpy as np

from sidviz.formats.common import codings, matrices
from sidviz.formats.common.found import ARROW, LINE, OTHER_EDGES, Found, Threshold, ends_of
from sidviz.formats.common.roles import Choices, Columns
from sidviz.formats.common.value_doubts import codes_in
from sidviz.formats.common.verdicts import judged
from sidviz.formats.lagged import stacks, tigramite
from sidviz.formats.lagged.choice import LAGS, NeedsLags, has_lagged_names, with_lags
from sidviz.formats.objects import edge_objects, libraries
from sidviz.formats.objects.libraries import comes_from
from sidviz.formats.reader import check_choice, check_columns, file_bytes, scan
from sidviz.graph import Graph, GraphError
from sidviz.graph.core import changed
from sidviz.graph.edit import with_notes
from sidviz.graph.notes import Note, Notes, assumed


def as_graph(
    value: Any,
    *,
    direction: str | None = None,
    coding: str | None = None,
    threshold: Threshold | None = None,
    other_edges: str | None = None,
    lags: str | None = None,
    columns: Mapping[str, str | int | None] | None = None,
) -> Graph:
    """Make a Graph of a Python object.

    Parameters
    ----------
    value
        A matrix, a DataFrame, a list of edges, a Path, or a graph of networkx, igraph, pgmpy or causal-learn.
        Also a fitted model of lingam, or what tigramite returns.
    direction
        For a matrix, ``"row-to-column"`` (the default: ``m[i, j]`` is ``i -> j``) or ``"column-to-row"``.
    coding, threshold, other_edges, lags, columns
        As in :func:`read_graph`. The weights of a library's graph count only under a threshold or a coding.

    Returns
    -------
    Graph
        Its ``notes`` say what had to be assumed.

    Examples
    --------
    >>> as_graph([[0, 0.02], [0.9, 0]], direction="column-to-row", threshold=0.3).directed
    (('0', '1'),)
    """
    check_choice("direction", direction, codings.DIRECTIONS)
    check_choice("coding", coding, codings.CODINGS)
    check_choice("other_edges", other_edges, OTHER_EDGES)
    check_choice("lags", lags, LAGS)
    check_columns(columns)
    if isinstance(value, os.PathLike):
        file = scan(file_bytes(value), coding=coding, direction=direction, columns=columns, lags=lags)
        return file.graph(threshold, other_edges)
    convert = partial(as_graph, coding=coding, threshold=threshold, other_edges=other_edges, lags=lags)
    if isinstance(value, np.ma.MaskedArray):
        notes = [assumed("masked", "Masked cells were read as no edge.")] if np.ma.is_masked(value) else []
        return _noted(convert(unwrapped(value), direction=direction), notes)
    if not isinstance(value, np.ndarray | Graph) and (fitted := libraries.fitted_lingam(value)):
        if lags is None and stacks.is_stack(fitted[0]):
            raise NeedsLags.of(f"This {type(value).__name__} has a matrix for each lag.")
        return _noted(convert(fitted[0], direction=direction or "column-to-row"), fitted[1])
    value = unwrapped(value)
    has_no_choices = threshold is None and (coding, other_edges, lags) == (None,) * 3
    if _is_plain(value) and has_no_choices and direction is None and columns is None:
        return matrices.plain_graph(value)
    weighted = threshold is not None or coding is not None
    if stacks.is_stack(value):
        found = with_lags(stacks.from_stack(value, coding, direction, lags), lags)
    elif listed := tigramite.from_dict(value, lags) or _listed_edges(value, weighted, lags, columns):
        found = judged(listed, columns)
        if coding or not isinstance(value, Graph):
            found = codings.recoded(found, coding)
        found = with_lags(found, lags)
        codings.note_unapplied(found, coding, direction)
    else:
        names, matrix = matrices.named_matrix(value)
        if has_no_choices and (graph := _plain_matrix(names, matrix, direction)):
            return graph
        found = with_lags(_matrix_edges(names, matrix, coding, direction, threshold is not None), lags)
    return found.graph(threshold, other_edges)


def _is_plain(value: Any) -> bool:
    """Whether this is a Graph, or a graph of networkx of which only the nodes and edges matter."""
    if isinstance(value, Graph):
        return True
    if not matrices.is_a(value, "networkx", "Graph") or comes_from(value, "pgmpy"):
        return False
    return not (libraries.has_more_than_edges(value) or has_lagged_names([str(node) for node in value]))


def _noted(graph: Graph, notes: list[Note]) -> Graph:
    return with_notes(graph, [*notes, *graph.notes]) if notes else graph


def direction_was_assumed(graph: Graph) -> bool:
    """Whether the graph was a matrix, in Python or in a file, and nobody said which way it runs."""
    return graph.direction_assumed or any(note.kind == "direction" for note in graph.notes)


def unwrapped(value: Any) -> Any:
    """The graph inside an estimator's result, and containers in the form that the readers take."""
    if isinstance(value, np.ma.MaskedArray):
        return value.filled(value.dtype.type())
    if isinstance(value, np.ndarray | Graph):
        return value
    if comes_from(value, "causallearn"):
        return getattr(value, "G", value)
    if isinstance(value, dict) and comes_from(dict.get(value, "G"), "causallearn"):  # SciPy overrides get.
        return value["G"]  # From ges.
    if type(value) is dict and stacks.is_stack(value.get("graph")):
        return value["graph"]  # From PCMCI.
    if type(value) is dict and stacks.is_stack(value.get("p_matrix")):
        raise GraphError("These results of tigramite have no “graph”. Make one with get_graph_from_pmatrix.")
    if isinstance(value, list | tuple) and value and all(_is_matrix(each, value[0]) for each in value):
        return np.array([unwrapped(each) if isinstance(each, np.ndarray) else each for each in value])
    if isinstance(value, tuple) and value and comes_from(value[0], "causallearn"):
        return value[0]  # From fci.
    if matrices.is_a(value, "torch", "Tensor"):
        tensor = value.detach().cpu().to_dense()
        return (tensor.double() if tensor.is_floating_point() else tensor).numpy()  # NumPy has no bfloat16.
    if matrices.is_a(value, "pandas", "DataFrame"):
        return edge_objects.with_row_names(value)
    if isinstance(value, set | frozenset):
        return _Edges(sorted(value, key=str))  # The order of a set changes from one run to the next.
    if isinstance(value, Set | Iterator) and not _is_edge_view(value):
        return _Edges(value)
    return value


def _is_matrix(item: Any, like: Any) -> bool:
    """Whether an item of a list is a matrix, of the same size as ``like``."""
    if isinstance(item, np.ndarray):
        return item.ndim == 2 and item.shape == np.shape(like)
    is_nested = isinstance(item, list) and isinstance(like, list) and len(item) == len(like) > 0
    return is_nested and all(
        isinstance(row, list) and len(row) == len(like) and not any(isinstance(cell, list) for cell in row)
        for row in item
    )


class _Edges(list[Any]):
    """Items that came in a container that cannot be a matrix."""


def _is_edge_view(value: Any) -> bool:
    return type(value).__name__.endswith(("EdgeView", "EdgeDataView")) and comes_from(value, "networkx")


def _listed_edges(value: Any, weighted: bool, lags: str | None, columns: Columns | None) -> Found | None:
    """The edges in an object that lists them.

    None for a matrix. The weight attributes of edges count only under a threshold or a coding.
    """
    if isinstance(value, np.ndarray):
        return None
    if isinstance(value, Graph):
        return _reopened(value)
    if matrices.is_a(value, "networkx", "Graph"):
        return libraries.from_networkx(value, weighted)
    if matrices.is_a(value, "igraph", "Graph"):
        return libraries.from_igraph(value, weighted)
    if comes_from(value, "causallearn") and hasattr(value, "get_nodes"):
        return libraries.from_causal_learn(value)
    if matrices.is_a(value, "pandas", "DataFrame") and edge_objects.frame_lists_edges(value):
        return edge_objects.from_frame(value, Choices(columns, has_lags=bool(lags)))
    if _is_edge_view(value):
        return edge_objects.from_view(value, weighted, lags)
    if isinstance(value, _Edges) and not all(map(edge_objects.is_edge, value)):
        raise GraphError("Each edge is a tuple of two nodes, and may have a weight as its third item.")
    if isinstance(value, _Edges) or (isinstance(value, list | tuple) and edge_objects.lists_edges(value)):
        return edge_objects.from_tuples(value, weighted, lags)
    return None


def _reopened(graph: Graph) -> Found:
    """A Graph as a reader would have found it, so that choices can be applied to it."""
    edges = np.concatenate([graph.arrows, graph.lines])
    ends = np.array([ARROW, LINE], dtype=np.int8).repeat([len(graph.arrows), len(graph.lines)], axis=0)
    if graph.marks:
        edges = np.vstack([edges, [(a, b) for a, _, b in graph.marks]])
        ends = np.vstack([ends, np.array([ends_of(symbol) for _, symbol, _ in graph.marks], dtype=np.int8)])
    weights = np.full(len(edges), np.nan)
    if graph.weights is not None:
        weights[: len(graph.arrows)] = graph.weights
    return Found(
        list(graph.nodes),
        edges,
        ends,
        weights,
        named=graph.named,
        notes=Notes(graph.notes),
        hidden=list(graph.hidden),
        kind=graph.declared_kind,
        declares_order=graph.declares_order,
    )


def _plain_matrix(names: list[str] | None, matrix: Any, direction: str | None) -> Graph | None:
    """Reads the usual matrix, which must be fast. None if it has edge marks, or lingam's NaN."""
    if direction == "column-to-row" and isinstance(matrix, np.ndarray) and np.isnan(matrix).any():
        return None
    graph = matrices.from_matrix(names, matrix.T if direction == "column-to-row" else matrix)
    # Edge marks come in pairs, so they leave no arrow here.
    if graph.weights is not None and not len(graph.weights) and marks_in(matrix):
        return None
    return changed(graph, direction_assumed=direction is None, direction_stated=direction or "")


def _matrix_edges(
    names: list[str] | None, matrix: Any, coding: str | None, direction: str | None, has_threshold: bool
) -> Found:
    """Reads any matrix. Unlike those in a file, its values are weights unless they are plainly marks."""
    content = matrix if isinstance(matrix, np.ndarray) else matrices.matrix_cells(matrix)[1]
    given = codings.Matrix(matrix.shape[0], content, names)
    if coding is None and (coding := marks_in(matrix)):
        given.notes.append(codings.assumed_coding(coding))
    elif coding is None:
        coding = "binary" if _codes(matrix) <= {1} else "weights"
        if coding == "weights" and not has_threshold:
            given.notes += matrices.cell_doubts(given.nodes, matrices.matrix_cells(matrix)[1])
    return codings.decode_matrix(given, coding, direction)


def _codes(matrix: Any) -> set[int]:
    if isinstance(matrix, np.ndarray) and 0 in (first := codes_in(matrix[:64])):
        return first  # They are weights, whatever follows.
    return codes_in(matrix if isinstance(matrix, np.ndarray) else matrix.tocoo().data)


def marks_in(matrix: Any) -> str | None:
    """The coding of a matrix that holds the edge marks of causal-learn or miic, or else None.

    These are the only codings whose values no weighted graph is likely to have.
    """
    coding = codings.guess(_codes(matrix), symmetric=True)
    is_paired = coding in ("causal-learn", "miic") and not ((matrix != 0) != (matrix.T != 0)).sum()
    return coding if is_paired else None
